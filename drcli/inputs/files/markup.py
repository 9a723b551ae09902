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


@dataclass
class Worksheet:
    name: str
    rows: list[list[Any]] = field(default_factory=list)
    hidden: bool = False


class Book:
    """Places cells. Blank ones cost nothing until something follows them."""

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
            self.current += [None] * (self.column - len(self.current)) + [value] * times
        self.column += times

    def end_row(self, times: int = 1) -> None:
        if self.current and self.sheets:
            rows = self.sheets[-1].rows
            self.cells += self.row - len(rows) + times * len(self.current)
            if self.cells > limits.SHEET_CELLS or self.row + times > limits.SHEET_ROWS:
                raise too_many_cells()
            rows += [[]] * (self.row - len(rows)) + [self.current] * times
        self.row, self.column, self.current = self.row + times, 0, []


def _count(attributes: dict[str, str], name: str, otherwise: int = 1) -> int:
    return max(int(attributes.get(name) or otherwise), otherwise)


def _parse(data: bytes, reader: _OpenDocument | _Excel2003, encoding: str | None = None) -> list[Worksheet]:
    def refuse(*_: object) -> None:
        raise InputError(file_problems.XML_ENTITIES)

    if data.count(b"<") > limits.MARKUP_TAGS:
        raise InputError(file_problems.TOO_MANY_TAGS(limit=limits.MARKUP_TAGS))
    parser = expat.ParserCreate(encoding)
    parser.buffer_text, parser.EntityDeclHandler = True, refuse
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = lambda text: reader.text.append(text) if reader.inside else None
    parser.Parse(data, True)
    return reader.sheets


class _OpenDocument(Book):
    def __init__(self) -> None:
        super().__init__()
        self.text: list[str] = []
        self.inside = False
        self.cell: dict[str, str] = {}
        self.repeats, self.style = 1, ""
        self.hidden_styles: set[str] = set()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self.cell, self.text, self.inside = attributes, [], True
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
            cell, value = self.cell, "".join(self.text).strip()
            if cell.get("calcext:value-type") == "error" or value.startswith(("#", "Err:")):
                self.put(value or "#ERROR", _count(cell, "table:number-columns-repeated"))
            elif "office:value" in cell and cell.get("office:value-type") != "percentage":
                self.put(float(cell["office:value"]), _count(cell, "table:number-columns-repeated"))
            else:
                value = (
                    cell.get("office:date-value", "")[:10]
                    or value
                    or UNCALCULATED * ("table:formula" in cell and "office:value-type" not in cell)
                )
                self.put(value, _count(cell, "table:number-columns-repeated"))
            self.inside = False
        elif tag == "office:annotation":
            self.inside = True
        elif tag == "table:table-row":
            self.end_row(self.repeats)


class _Excel2003(Book):
    def __init__(self) -> None:
        super().__init__()
        self.text: list[str] = []
        self.inside = self.in_comment = False
        self.type, self.across = "", 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, own = tag.rpartition(":")[2], {name.rpartition(":")[2]: value for name, value in attributes.items()}
        if tag == "Worksheet":
            self.new_sheet(own.get("Name", ""))
        elif tag == "Row":
            self.row = _count(own, "Index", self.row + 1) - 1
        elif tag == "Cell":
            self.column, self.across = _count(own, "Index", self.column + 1) - 1, _count(own, "MergeAcross", 0)
            self.text, self.type = [], "Formula" if "Formula" in own else ""
        elif tag == "Sup":
            self.text.append(" (")
        elif tag == "Comment":
            self.in_comment = True
        elif tag in ("Data", "Visible") and not self.in_comment:
            self.text, self.inside, self.type = [], True, own.get("Type", "")

    def end(self, tag: str) -> None:
        tag, text = tag.rpartition(":")[2], "".join(self.text).strip()
        self.inside &= tag not in ("Data", "Visible")
        self.in_comment &= tag != "Comment"
        if tag == "Sup":  # a raised footnote mark is no digit
            self.text[len(self.text) - self.text[::-1].index(" (") - 1 :] = []
        if tag == "Cell":
            typed = {"DateTime": text[:10], "Formula": UNCALCULATED}.get(self.type, text)
            self.put(
                float(text) if self.type == "Number" and re.fullmatch(r"-?[0-9.]+(?:[eE][-+]?\d+)?", text) else typed
            )
            self.column += self.across
        elif tag == "Row":
            self.end_row()
        elif tag == "Visible" and self.sheets:
            self.sheets[-1].hidden = "Hidden" in text


def open_document(data: bytes) -> list[Worksheet]:
    return _parse(zipfile.ZipFile(io.BytesIO(data)).read("content.xml"), _OpenDocument())


def excel_2003(data: bytes) -> list[Worksheet]:
    return _parse(data.lstrip(), _Excel2003(), "utf-8")
