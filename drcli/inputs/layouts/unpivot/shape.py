"""What each cell of a sheet is, and which rows hold counts."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

import numpy as np

from ....common.arrays import Array
from ....common.cleaning import without_marks
from ...files.sheets import Sheet
from ...grids.numbers import is_missing, looks_numeric
from ...labels.phrases import YEAR

# The types of a cell. Their order matters: those from MISSING on can stand among counts.
BLANK, TEXT, MISSING, NUMBER, A_YEAR = range(5)
_YEAR = re.compile(YEAR)


@dataclass
class Block:
    above: list[int]  # the rows of text since the previous block, blank ones included
    rows: Array


@dataclass
class Shape:
    sheet: Sheet
    types: Array  # of each cell
    is_data: Array  # of each row
    blocks: list[Block] = field(default_factory=list)
    below: list[int] = field(default_factory=list)
    strays: list[int] = field(default_factory=list)  # rows with a number that belongs to no block


def _type(text: str) -> int:
    if text.isascii() and text.isdigit():
        return A_YEAR if _YEAR.fullmatch(text) else NUMBER
    if not text:
        return BLANK
    if _YEAR.fullmatch(without_marks(text)):
        return A_YEAR
    if looks_numeric(text):
        return NUMBER
    return MISSING if is_missing(text) else TEXT


def cell_types(sheet: Sheet) -> Array:
    return np.asarray(np.array([_type(text) for text in sheet.texts], dtype=np.int8)[sheet.codes])


def without_marks_on_years(sheet: Sheet) -> Sheet:
    """In a row of years, `20101` between 2009 and 2011 is 2010 with a footnote."""
    is_year = np.array([bool(_YEAR.fullmatch(text)) for text in sheet.texts], dtype=bool)[sheet.codes]
    is_marked = np.array([bool(re.fullmatch(rf"{YEAR}\d", text)) for text in sheet.texts], dtype=bool)[sheet.codes]
    rows = np.flatnonzero((is_year.sum(axis=1) > 1) & is_marked.any(axis=1))
    codes, texts = sheet.codes, list(sheet.texts)
    for row in rows[:200].tolist():
        columns = np.flatnonzero(is_year[row] | is_marked[row])
        years = [sheet.row(row)[column][:4] for column in columns]
        if len(years) > 2 and set(np.diff(list(map(int, years)))) in ({1}, {-1}, {5}, {10}):
            texts += [year for year in years if year not in texts]
            codes = codes.astype(np.int32)
            codes[row, columns] = [texts.index(year) for year in years]
    return replace(sheet, codes=codes, texts=texts)
