"""The sheets, rows and columns that a description names."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase

import numpy as np

from ...common.cleaning import key
from ...messages import layout_problems
from ...messages.problems import InputError, quoted
from ...settings.layouts import Layout, block_of
from ..files.sheets import Sheet
from ..grids.grid import stem_of
from ..log import Log

HEADER_SEARCH = 30  # rows


def for_sheet(layouts: Sequence[Layout], file: int, log: Log) -> list[Layout]:
    """The layouts that name this sheet, or that name no sheet."""
    name = stem_of(log.files[file].name).strip().casefold()

    def fits(pattern: str) -> bool:
        return name == pattern.casefold() or fnmatchcase(name, pattern.casefold())

    return [layout for layout in layouts if not layout.sheet or any(map(fits, layout.sheet))]


def header_row(sheet: Sheet, layout: Layout) -> int | None:
    """The row that `header` gives, else the one with most of the names that the layout uses; None if it uses none."""
    if layout.header is not None:
        return row_at(sheet, layout.header) if layout.header else None
    names = [name for names in (*layout.columns, *layout.counts) for name in names.split("|")]
    rows = range(min(len(sheet.lines), HEADER_SEARCH))
    hits = [sum(bool(columns_named(sheet.row(row), name)) for name in names if len(name) > 1) for row in rows]
    return int(np.argmax(hits)) if any(hits) else None


def columns_of(sheet: Sheet, header: int | None, names: str) -> list[int]:
    """By name or pattern, else by letters such as `B` or `B:D`. Of names parted by `|`, the first that is there."""
    for name in names.split("|"):
        if header is not None and len(name) > 1 and (columns := columns_named(sheet.row(header), name)):
            return columns
        if (block := block_of(name)) and block[0] < (width := sheet.codes.shape[1]):
            first_column, last_column = block[:2]
            return list(range(first_column, width if last_column is None else min(last_column + 1, width)))
        if header is not None and (columns := columns_named(sheet.row(header), name)):
            return columns
    return []


def columns_named(cells: Sequence[str], name: str) -> list[int]:
    if re.search(r"[*?]|\[.-.\]", name):
        return [column for column, cell in enumerate(cells) if fnmatchcase(cell, name)]
    return [column for column, cell in enumerate(cells) if cell and (cell == name or key(cell) == key(name) != "")][:1]


def required_columns(sheet: Sheet, header: int | None, names: str) -> list[int]:
    if not (columns := columns_of(sheet, header, names)):
        raise InputError(layout_problems.NO_SUCH_COLUMN(name=quoted(names)))
    return columns


def row_at(sheet: Sheet, line: int) -> int:
    row = int(np.searchsorted(sheet.lines, line))
    if row == len(sheet.lines):
        raise InputError(layout_problems.NO_SUCH_ROW(row=line))
    return row
