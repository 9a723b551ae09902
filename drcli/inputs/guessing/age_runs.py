"""Whether a sheet has the shape of counts by age: an unbroken run of ages, each as often as the others, beside numbers.

Records fail this even if they are sorted by age. Their ages have gaps, some are commoner than others, and their rows
have cells of their own, such as names and dates.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array, group_rows
from ..files.columns import Coded
from ..files.sheets import Sheet
from ..labels.ages import OPEN, UNSTATED, parse_age, parse_overrides
from ..labels.phrases import YEAR, mentions
from ..layouts.unpivot.dimensions import ages_of, column_dimensions, header_dimensions, unpacked
from ..layouts.unpivot.shape import NUMBER, TEXT, cell_types
from ..log import Log
from .blocks import find_shape
from .proposals import special_layouts
from .sections import find_sections

FEWEST_GROUPS = 5  # such as 5-9
FEWEST_STEPS = 8  # bare ages such as 0, 5, 10
FEWEST_SINGLE_AGES = 50  # bare single years, which a few records might happen to have
SHORTEST_SPAN = 40  # years, of a run that does not start at birth
MOST = 0.7  # the share of labels that must pass a test: tables have subtotals, and a few faults
OWN_TEXT = 0.6  # different texts for each row, above which a column may hold names
MOST_HEADER_ROWS = 60
_PERIOD = re.compile(rf"{YEAR}(?:-?[WMQ]\d\d?)?")


class _Labels(NamedTuple):
    """Labels that may be ages: a column of them, or a row."""

    ages: Coded
    positions: Array  # their rows, or their columns if they run across
    across: bool
    is_named: bool  # a cell above them speaks of age


def has_run_of_ages(sheet: Sheet, log: Log) -> bool:
    types = cell_types(sheet)
    return any(_label_counts(labels, sheet, types) for labels in _candidates(sheet, log))


def is_whole_set(ages: Coded) -> bool:
    """Whether these ages, in any order, have no gaps and are equally common."""
    ages = ages[ages.each(lambda age: age.first >= 0, bool)].in_use()
    return _is_unbroken(ages) and _is_even(ages)


def is_series_of_one_age(sheet: Sheet, log: Log) -> bool:
    """Whether a title gives the age of the whole table, and years or weeks head its rows or columns, each once."""
    if not any(layout.cells for layout in special_layouts(sheet, log)):
        return False
    is_period = np.array([bool(_PERIOD.fullmatch(text)) for text in sheet.texts])[sheet.codes]
    is_word = np.array([len(text) > 2 for text in sheet.texts])[sheet.codes] & (cell_types(sheet) == TEXT)
    down = is_period[:, 0] & ~is_word[:, 1:].any(axis=1)
    headers = (is_period | (sheet.codes == 0))[:, 1:].all(axis=1)
    runs = [sheet.codes[down, 0], *(sheet.codes[row, is_period[row]] for row in np.flatnonzero(headers))]
    return any(1 < len(periods) == len(set(periods.tolist())) for periods in runs)


def _candidates(sheet: Sheet, log: Log) -> Iterator[_Labels]:
    """The columns and the top rows as they stand, and then the labels that are packed with others, as in `Male; 0`."""
    rows, columns = (np.arange(size) for size in sheet.codes.shape)
    for column in columns.tolist():
        cells = sheet.column(column, rows)
        if len(cells.values) < 500:
            is_named = any(mentions(text, "age") for text in cells.values[:10])
            yield _Labels(cells.mapped(parse_age), rows, False, is_named)
    for row in rows[:MOST_HEADER_ROWS].tolist():
        yield _Labels(Coded(columns, sheet.row(row)).mapped(parse_age), columns, True, False)
    overrides = parse_overrides(log.given(sheet.file).ages)
    for section in find_sections(find_shape(sheet), {})[:20]:
        for packed in (*column_dimensions(section), *header_dimensions(section)) if section.counts else ():
            positions = np.array(section.counts) if packed.across else section.rows
            for dimension in unpacked(packed, overrides):
                ages, is_named = ages_of(dimension, overrides), mentions(packed.name, "age")
                if len(ages.values) >= FEWEST_SINGLE_AGES and not is_named:  # `Case 17` is no age, whatever follows it
                    ages = dimension.cells.mapped(parse_age)
                yield _Labels(ages, positions, packed.across, is_named)


def _label_counts(labels: _Labels, sheet: Sheet, types: Array) -> bool:
    has_age = labels.ages.each(lambda age: age.first >= 0, bool)
    ages, positions = labels.ages[has_age].in_use(), labels.positions[has_age]
    if not (_is_unbroken(ages) and (_is_in_order(ages) or _repeat_alike(ages)) and _is_even(ages)):
        return False
    codes = (sheet.codes.T if labels.across else sheet.codes)[positions]
    kinds = (types.T if labels.across else types)[positions]
    if _may_number_the_rows(ages) and not labels.is_named:
        profiles = ([sheet.texts[code] for code in column] for column in codes.T.tolist())
        if not any(map(_is_profile, profiles)):
            return False
    if labels.across:
        is_large = np.array([text not in ("0", "1") for text in sheet.texts])  # a tally of records has only these
        bare_ages = ages.each(lambda age: age.last == UNSTATED, bool).sum()
        return bool(((kinds >= NUMBER) & is_large[codes]).sum() > bare_ages + len(positions) / 2)
    rows_with_numbers = (types >= NUMBER).any(axis=1).sum()
    return bool(0 < 0.4 * rows_with_numbers <= len(positions)) and not _has_own_text(codes, kinds, ages, sheet)


def _is_unbroken(ages: Coded) -> bool:
    """Whether the ages span many years, and nearly every one is followed by the next."""
    first_ages = sorted({age.first for age in ages.values})
    if not first_ages or (first_ages[0] > 0 and first_ages[-1] - first_ages[0] < SHORTEST_SPAN):
        return False
    groups = [age for age in ages.values if age.last > age.first]
    if len(groups) >= FEWEST_GROUPS:
        is_joined = [age.last == OPEN or age.last + 1 in first_ages or age.last in first_ages for age in groups]
        return bool(np.mean(is_joined) >= MOST)
    steps = np.diff(first_ages).tolist()
    step, fewest = (5, FEWEST_STEPS) if steps.count(5) > steps.count(1) else (1, FEWEST_SINGLE_AGES)
    return bool(steps.count(step) >= max(fewest, MOST * len(steps)))


def _is_in_order(ages: Coded) -> bool:
    """Whether most changes of label are to the age before or after. Labels that are sorted as text pass too."""
    first, last = ages.each(lambda age: age.first, int), ages.each(lambda age: age.last, int)
    steps = np.abs(np.diff(np.unique(first, return_inverse=True)[1]))
    is_next = (steps == 1) | (first[1:] == last[:-1] + 1)
    return bool(is_next[steps > 0].mean() >= 0.6)


def _repeat_alike(ages: Coded) -> bool:
    """Whether all ages stand the same number of times, and more than once, as in a shuffled export of a database."""
    uses = np.bincount(ages.codes)
    return bool(uses.min() == uses.max() > 1)


def _is_even(ages: Coded) -> bool:
    """Whether most ages stand exactly as often as the next. A sample's end, or a change of groups, may break that."""
    first_rows, uses = np.unique(ages.codes, return_index=True, return_counts=True)[1:]
    uses = uses[np.argsort(first_rows)]
    return bool((np.diff(uses) == 0).mean() >= MOST)


def _may_number_the_rows(ages: Coded) -> bool:
    return all(age.last == UNSTATED for age in ages.values) and len(ages.values) >= FEWEST_SINGLE_AGES


def _is_profile(texts: list[str]) -> bool:
    """Whether numbers change little from each to the next, as counts by age do, but are neither a series nor sorted."""
    digits = ["".join(filter(str.isdecimal, text.partition(".")[0]))[:15] for text in texts]
    if not all(text[:1].isdecimal() and not set(text) & set("-/") for text in texts):
        return False
    numbers = np.array(digits, dtype=float)
    steps = np.diff(numbers)
    far_apart = np.abs(numbers - np.roll(numbers, len(numbers) // 4))
    is_smooth = np.abs(steps).mean() < 0.4 * far_apart.mean()
    return bool(is_smooth and (steps < 0).mean() > 0.2 and len(set(steps.tolist())) > 10)


def _has_own_text(codes: Array, kinds: Array, ages: Coded, sheet: Sheet) -> bool:
    """Whether a column has words or dates that change from row to row, and do not just restate the age."""
    for column, of_text in zip(codes.T, (kinds == TEXT).T, strict=True):
        distinct = np.unique(column[of_text])
        if len(distinct) > OWN_TEXT * len(column):
            first_rows = group_rows(column)[1].tolist()
            restating = [str(ages.at(row).first) in sheet.texts[column[row]] for row in first_rows]
            if np.mean(restating) < 0.7:
                return True
    return False
