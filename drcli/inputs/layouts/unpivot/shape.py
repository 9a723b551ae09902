"""Finding the blocks of counts in a sheet, with their header rows and the lines of text around them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from ....common.arrays import Array
from ....common.cleaning import without_marks
from ...files.sheets import Sheet
from ...grids.numbers import is_missing, looks_numeric
from ...labels.ages import INVALID, TOTAL, UNKNOWN, UNSTATED, parse_age
from ...labels.phrases import YEAR, is_total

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
    return NUMBER if looks_numeric(text) else MISSING if is_missing(text) else TEXT


def cell_types(sheet: Sheet) -> Array:
    return np.asarray(np.array([_type(text) for text in sheet.texts], dtype=np.int8)[sheet.codes])


def find_shape(sheet: Sheet) -> Shape:
    types = cell_types(sheet)
    types[_translated_rows(sheet, types)] = BLANK
    filled = (types != BLANK).sum(axis=1)
    numbers, years = (types >= NUMBER).sum(axis=1), (types == A_YEAR).sum(axis=1)
    is_data = ((types >= MISSING).any(axis=1)) & (filled > 1)
    shape = Shape(sheet, types, is_data)
    if not is_data.any():
        return shape
    smallest = np.array([text in ("0", "1", "-1", "(1)") for text in sheet.texts])[sheet.codes].any(axis=1)
    after_text = np.append(True, ~is_data[:-1])
    started = False
    # Only a few rows can be headers that hold numbers, so only those are looked at one by one.
    suspects = is_data & (((years == numbers) & (years > 0)) | ((numbers > 2) & smallest & after_text))
    waiting = sorted({*np.flatnonzero(suspects).tolist(), int(np.argmax(is_data))}, reverse=True)
    first_data = len(is_data)
    while waiting:
        row = waiting.pop()
        started = first_data < row
        if is_data[row] and _is_header(shape, row, follows_data=row > 0 and bool(is_data[row - 1]), started=started):
            is_data[row] = False
            if (following := np.flatnonzero(is_data[row + 1 : row + 12])).size and waiting[-1:] != [
                row + 1 + following[0]
            ]:
                waiting.append(row + 1 + int(following[0]))
        elif is_data[row]:
            first_data = min(first_data, row)
    stray = _stray_rows(sheet, types, is_data)
    shape.strays = np.flatnonzero(stray).tolist()
    is_data |= _empty_rows(sheet, types, is_data, filled)
    is_data &= ~stray
    data, text = np.flatnonzero(is_data), np.flatnonzero(~is_data & (filled > 0))
    runs = np.split(data, np.flatnonzero(np.diff(np.searchsorted(text, data))) + 1) if len(data) else []
    end = 0
    for rows in runs:
        shape.blocks.append(Block(list(range(end, rows[0])), rows))
        end = rows[-1] + 1
    shape.below = text[text >= end][:500].tolist()
    return shape


def _translated_rows(sheet: Sheet, types: Array) -> list[int]:
    """Rows that hold only `Total` or `Unknown`, above a row with the same in another language and its counts."""
    lone = np.flatnonzero(((types[:-1] != BLANK).sum(axis=1) == 1) & (types[1:] == NUMBER).any(axis=1))
    rows = []
    for row in lone[:2000].tolist():
        column = int(np.argmax(types[row] != BLANK))
        label, below = sheet.row(row)[column], sheet.row(row + 1)[column]
        if label != below and parse_age(label) == parse_age(below) in (TOTAL, UNKNOWN):
            rows.append(row)
    return rows


def without_marks_on_years(sheet: Sheet) -> Sheet:
    """In a row of years, `20101` between 2009 and 2011 is 2010 with a footnote."""
    kinds = [bool(_YEAR.fullmatch(text)) + 2 * bool(re.fullmatch(rf"{YEAR}\d", text)) for text in sheet.texts]
    kind = np.array(kinds, dtype=np.int8)[sheet.codes]
    rows = np.flatnonzero(((kind == 1).sum(axis=1) > 1) & (kind == 2).any(axis=1))
    codes, texts = sheet.codes, list(sheet.texts)
    for row in rows[:200].tolist():
        columns = np.flatnonzero(kind[row])
        years = [sheet.row(row)[column][:4] for column in columns]
        if len(years) > 2 and set(np.diff(list(map(int, years)))) in ({1}, {-1}, {5}, {10}):
            texts += [year for year in years if year not in texts]
            codes = codes.astype(np.int32)
            codes[row, columns] = [texts.index(year) for year in years]
    return replace(sheet, codes=codes, texts=texts)


def _stray_rows(sheet: Sheet, types: Array, is_data: Array) -> Array:
    """Rows of a word and one number, after a blank row, below a table that is wider: `NSA: 12`."""
    numbers = (types >= MISSING).sum(axis=1)
    follows_text = np.append(True, (types != BLANK).any(axis=1)[:-1] & (np.diff(sheet.lines) == 1))
    alone = is_data & (numbers == 1) & ~follows_text & ~np.append(is_data[1:], False)
    for row in np.flatnonzero(alone).tolist():
        alone[row] = parse_age(next(filter(None, sheet.row(row)))) == INVALID
    return np.asarray(alone & (np.median(numbers[is_data]) > 1 if is_data.any() else False))


def _empty_rows(sheet: Sheet, types: Array, is_data: Array, filled: Array) -> Array:
    """Rows that have an age and no count belong to their block."""
    found = np.zeros(len(is_data), dtype=bool)
    beside = np.convolve(is_data, np.ones(7), "same") > 0 if len(is_data) > 7 else is_data
    for row in np.flatnonzero(~is_data & (filled > 0) & beside).tolist():
        ages = [age for text in sheet.row(row) if text and (age := parse_age(text)).first >= 0]
        found[row] = len(ages) == 1 and (types[row] != A_YEAR).all() and is_data[max(row - 3, 0) : row].any()
    return found


def _is_header(shape: Shape, row: int, follows_data: bool, started: bool) -> bool:
    """Whether a row's numbers are years, ages, the columns' numbers or facts about every column."""
    cells, types = shape.sheet.row(row), shape.types[row]
    numbers = [without_marks(text) for text, kind in zip(cells, types, strict=True) if kind >= NUMBER]
    ages = [parse_age(text) for text, kind in zip(cells, types, strict=True) if kind == TEXT]
    stated = [age for age in ages if age.first >= 0 and age.last != UNSTATED]
    if not numbers:
        return not started and not stated
    if (types[types >= NUMBER] == A_YEAR).all() and len(stated) != 1:
        steps = set(np.diff([int(text) for text in numbers]).tolist())
        regular = len(numbers) > 1 and len(steps) == 1 and abs(steps.pop()) in (1, 5, 10)
        codes = shape.sheet.codes
        labelled = ((codes[max(row - 200, 0) : row] == codes[row]) & np.isin(types, (TEXT, A_YEAR)))[
            shape.is_data[max(row - 200, 0) : row]
        ].any()
        return not labelled and (
            not follows_data or (regular and not any(text and is_total(text) for text in cells[:2]))
        )
    if follows_data:
        return False
    if len(stated) > 2:
        return True
    if not started and not stated and len(numbers) > 20 and len(set(numbers)) == 1:
        return numbers[0] != "0"
    if not all(re.fullmatch(r"-?\(?[0-9]{1,3}\)?", text) for text in numbers):
        return False
    whole = [abs(int(text.strip("()"))) for text in numbers]
    rises = [later - earlier for earlier, later in pairwise(whole) if later > earlier]
    if len(whole) > 2 and not stated and whole == list(range(whole[0], whole[0] + len(whole))):
        return whole[0] <= 2 or len(whole) > 20
    return (
        len(rises) > 6
        and whole[0] <= 15
        and max(whole) >= 60
        and sum(rise in (1, 4, 5, 10) for rise in rises) > 0.9 * len(rises)
    )
