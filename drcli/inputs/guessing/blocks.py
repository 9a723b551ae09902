"""Finding the blocks of counts in a sheet, with the lines of text around them."""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np

from ...common.arrays import Array
from ...common.cleaning import without_marks
from ..files.sheets import Sheet
from ..labels.ages import INVALID, TOTAL, UNKNOWN, UNSTATED, parse_age
from ..labels.phrases import is_total
from ..layouts.unpivot.shape import (
    A_YEAR,
    BLANK,
    MISSING,
    NUMBER,
    TEXT,
    Block,
    Shape,
    cell_types,
)


def find_shape(sheet: Sheet) -> Shape:
    """A block is a run of rows of data with no row of text among them."""
    types = cell_types(sheet)
    types[_translated_rows(sheet, types)] = BLANK
    filled = (types != BLANK).sum(axis=1)
    is_data = ((types >= MISSING).any(axis=1)) & (filled > 1)
    shape = Shape(sheet, types, is_data)
    if not is_data.any():
        return shape
    _unmark_headers(shape)
    stray = _stray_rows(sheet, types, is_data)
    shape.strays = np.flatnonzero(stray).tolist()
    is_data |= _empty_rows(sheet, types, is_data, filled)
    is_data &= ~stray
    data_rows = np.flatnonzero(is_data)
    text_rows = np.flatnonzero(~is_data & (filled > 0))
    text_rows_above = np.searchsorted(text_rows, data_rows)
    block_starts = np.flatnonzero(np.diff(text_rows_above)) + 1
    runs = np.split(data_rows, block_starts) if len(data_rows) else []
    end = 0
    for rows in runs:
        shape.blocks.append(Block(list(range(end, rows[0])), rows))
        end = rows[-1] + 1
    shape.below = text_rows[text_rows >= end][:500].tolist()
    return shape


def _unmark_headers(shape: Shape) -> None:
    """Clear `is_data` for headers that hold numbers. Few rows can be such, and only those are looked at one by one."""
    sheet, is_data = shape.sheet, shape.is_data
    numbers = (shape.types >= NUMBER).sum(axis=1)
    years = (shape.types == A_YEAR).sum(axis=1)
    is_zero_or_one = np.array([text in ("0", "1", "-1", "(1)") for text in sheet.texts])
    after_text = np.append(True, ~is_data[:-1])
    has_only_years = (years == numbers) & (years > 0)
    may_count_up = (numbers > 2) & is_zero_or_one[sheet.codes].any(axis=1) & after_text
    suspects = np.flatnonzero(is_data & (has_only_years | may_count_up)).tolist()
    waiting = sorted({*suspects, int(np.argmax(is_data))}, reverse=True)
    first_data = len(is_data)
    while waiting:
        row = waiting.pop()
        if not is_data[row]:
            continue
        if not _is_header(shape, row, follows_data=row > 0 and bool(is_data[row - 1]), started=first_data < row):
            first_data = min(first_data, row)
            continue
        is_data[row] = False
        following = row + 1 + np.flatnonzero(is_data[row + 1 : row + 12])  # the header may go on
        if following.size and waiting[-1:] != [following[0]]:
            waiting.append(int(following[0]))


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
    is_empty_row = np.zeros(len(is_data), dtype=bool)
    is_near_data = np.convolve(is_data, np.ones(7), "same") > 0 if len(is_data) > 7 else is_data
    for row in np.flatnonzero(~is_data & (filled > 0) & is_near_data).tolist():
        ages = [age for text in sheet.row(row) if text and (age := parse_age(text)).first >= 0]
        is_empty_row[row] = len(ages) == 1 and (types[row] != A_YEAR).all() and is_data[max(row - 3, 0) : row].any()
    return is_empty_row


def _repeats_a_label_of_data(shape: Shape, row: int) -> bool:
    """Whether a word or a year of this row also stands in its column in a row of data not far above."""
    codes = shape.sheet.codes
    above = slice(max(row - 200, 0), row)
    data_above = codes[above][shape.is_data[above]]
    is_label = np.isin(shape.types[row], (TEXT, A_YEAR))
    return bool(((data_above == codes[row]) & is_label).any())


def _is_header(shape: Shape, row: int, follows_data: bool, started: bool) -> bool:
    """Whether a row's numbers are years, ages, the columns' numbers or facts about every column."""
    cells, types = shape.sheet.row(row), shape.types[row]
    numbers = [without_marks(text) for text, kind in zip(cells, types, strict=True) if kind >= NUMBER]
    ages = [parse_age(text) for text, kind in zip(cells, types, strict=True) if kind == TEXT]
    age_groups = [age for age in ages if age.first >= 0 and age.last != UNSTATED]
    if not numbers:
        return not started and not age_groups
    if (types[types >= NUMBER] == A_YEAR).all() and len(age_groups) != 1:
        steps = set(np.diff([int(text) for text in numbers]).tolist())
        regular = len(numbers) > 1 and len(steps) == 1 and abs(steps.pop()) in (1, 5, 10)
        if _repeats_a_label_of_data(shape, row):
            return False
        return not follows_data or (regular and not any(text and is_total(text) for text in cells[:2]))
    if follows_data:
        return False
    if len(age_groups) > 2:
        return True
    if not started and not age_groups and len(numbers) > 20 and len(set(numbers)) == 1:
        return numbers[0] != "0"
    if not all(re.fullmatch(r"-?\(?[0-9]{1,3}\)?", text) for text in numbers):
        return False
    integers = [abs(int(text.strip("()"))) for text in numbers]
    rises = [later - earlier for earlier, later in pairwise(integers) if later > earlier]
    if len(integers) > 2 and not age_groups and integers == list(range(integers[0], integers[0] + len(integers))):
        return integers[0] <= 2 or len(integers) > 20
    return (
        len(rises) > 6
        and integers[0] <= 15
        and max(integers) >= 60
        and sum(rise in (1, 4, 5, 10) for rise in rises) > 0.9 * len(rises)
    )
