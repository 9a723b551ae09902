"""Workbooks that are markup: OpenDocument, and Excel's XML of 2003.

They are parsed as streams, and repeats are counted before they are made, so that a small file cannot fill the memory.
"""

from __future__ import annotations

import io
import re
import zipfile
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from ...common import limits
from ...messages import file_problems
from ...messages.problems import InputError
from .sheets import too_many_cells

UNCALCULATED = "=a formula with no value"
_RAISED = " ("  # marks where raised text starts among a cell's texts


@dataclass
class Worksheet:
    name: str
    rows: list[list[Any]] = field(default_factory=list)
    hidden: bool = False


class Book:
    """Builds worksheets cell by cell. Blank cells and rows take no memory unless something follows them."""

    def __init__(self) -> None:
        self.sheets: list[Worksheet] = []
        self.cells = self.elements = self.row = self.column = 0
        self.current: list[Any] = []

    def new_sheet(self, name: str, hidden: bool = False) -> None:
        if len(self.sheets) >= limits.SHEETS:
            raise InputError(file_problems.TOO_MANY_SHEETS(limit=limits.SHEETS))
        self.sheets.append(Worksheet(name, hidden=hidden))
        self.row = self.column = 0
        self.current = []

    def put(self, value: Any, times: int = 1) -> None:
        if value not in (None, ""):
            if self.column + times > limits.SHEET_COLUMNS:
                raise InputError(file_problems.TOO_MANY_COLUMNS(limit=limits.SHEET_COLUMNS))
            blanks = [None] * (self.column - len(self.current))
            self.current += blanks + [value] * times
        self.column += times

    def end_row(self, times: int = 1) -> None:
        if self.current and self.sheets:
            rows = self.sheets[-1].rows
            blank_rows = self.row - len(rows)
            self.cells += blank_rows + times * len(self.current)
            if self.cells > limits.SHEET_CELLS or self.row + times > limits.SHEET_ROWS:
                raise too_many_cells()
            rows += [[]] * blank_rows + [self.current] * times
        self.row += times
        self.column = 0
        self.current = []


def _count(attributes: dict[str, str], name: str, otherwise: int = 1) -> int:
    """A whole number from the attributes. It is never below `otherwise`."""
    return max(int(attributes.get(name) or otherwise), otherwise)


def _parse(data: bytes, reader: _OpenDocument | _Excel2003, encoding: str | None = None) -> list[Worksheet]:
    def refuse(*_: object) -> None:
        raise InputError(file_problems.XML_ENTITIES)

    if data.count(b"<") > limits.MARKUP_TAGS:
        raise InputError(file_problems.TOO_MANY_TAGS(limit=limits.MARKUP_TAGS))
    parser = expat.ParserCreate(encoding)
    parser.buffer_text = True
    parser.EntityDeclHandler = refuse
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = lambda text: reader.text.append(text) if reader.inside else None
    parser.Parse(data, True)
    return reader.sheets


class _OpenDocument(Book):
    def __init__(self) -> None:
        super().__init__()
        self.text: list[str] = []
        self.inside = False
        self.cell: dict[str, str] = {}
        self.repeats = 1
        self.style = ""
        self.hidden_styles: set[str] = set()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self.cell = attributes
            self.text = []
            self.inside = True
        elif tag in ("text:p", "text:s", "text:line-break") and self.inside:
            self.text.append(" ")
        elif tag == "office:annotation":
            self.inside = False
        elif tag == "table:table-row":
            self.repeats = _count(attributes, "table:number-rows-repeated")
        elif tag == "table:table":
            self.new_sheet(attributes.get("table:name", ""), attributes.get("table:style-name") in self.hidden_styles)
        elif tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)

    def end(self, tag: str) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self.put(self._cell_value(), _count(self.cell, "table:number-columns-repeated"))
            self.inside = False
        elif tag == "office:annotation":
            self.inside = True
        elif tag == "table:table-row":
            self.end_row(self.repeats)

    def _cell_value(self) -> str | float:
        cell = self.cell
        text = "".join(self.text).strip()
        if cell.get("calcext:value-type") == "error" or text.startswith(("#", "Err:")):
            return text or "#ERROR"
        if "office:value" in cell and cell.get("office:value-type") != "percentage":
            return float(cell["office:value"])
        if date := cell.get("office:date-value"):
            return date[:10]
        if not text and "table:formula" in cell and "office:value-type" not in cell:
            return UNCALCULATED
        return text


class _Excel2003(Book):
    def __init__(self) -> None:
        super().__init__()
        self.text: list[str] = []
        self.inside = self.in_comment = False
        self.type = ""
        self.across = 0  # the further columns that the cell is merged with

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]  # without its namespace
        attributes = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        if tag == "Worksheet":
            self.new_sheet(attributes.get("Name", ""))
        elif tag == "Row":
            self.row = _count(attributes, "Index", self.row + 1) - 1
        elif tag == "Cell":
            self.column = _count(attributes, "Index", self.column + 1) - 1
            self.across = _count(attributes, "MergeAcross", 0)
            self.text = []
            self.type = "Formula" if "Formula" in attributes else ""
        elif tag == "Sup":
            self.text.append(_RAISED)
        elif tag == "Comment":
            self.in_comment = True
        elif tag in ("Data", "Visible") and not self.in_comment:
            self.text = []
            self.inside = True
            self.type = attributes.get("Type", "")

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("Data", "Visible"):
            self.inside = False
        if tag == "Comment":
            self.in_comment = False
        elif tag == "Sup":  # a raised footnote mark must not join the digits before it
            raised_count = self.text[::-1].index(_RAISED) + 1
            del self.text[-raised_count:]
        elif tag == "Cell":
            self.put(self._cell_value())
            self.column += self.across
        elif tag == "Row":
            self.end_row()
        elif tag == "Visible" and self.sheets:
            self.sheets[-1].hidden = "Hidden" in "".join(self.text)

    def _cell_value(self) -> str | float:
        text = "".join(self.text).strip()
        if self.type == "Number" and re.fullmatch(r"-?[0-9.]+(?:[eE][-+]?\d+)?", text):
            return float(text)
        if self.type == "DateTime":
            return text[:10]
        return UNCALCULATED if self.type == "Formula" else text


def open_document(data: bytes) -> list[Worksheet]:
    return _parse(zipfile.ZipFile(io.BytesIO(data)).read("content.xml"), _OpenDocument())


def excel_2003(data: bytes) -> list[Worksheet]:
    return _parse(data.lstrip(), _Excel2003(), "utf-8")
