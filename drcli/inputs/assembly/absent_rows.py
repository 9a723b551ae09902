"""Rows that a table leaves out because their count is zero."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...common.arrays import Array, and_over, group_rows
from ...messages import layout_problems
from ..files.columns import Coded, joined_text
from ..grids.numbers import Numbers
from ..labels.ages import TOTAL, UNSTATED, Age
from ..labels.sexes import UNKNOWN_SEX
from ..layouts.long import Cells, LongRows
from ..log import Log
from .age_plans import plan_ages

# An absent row is no zero if the other tables suggest more deaths for it than this, and over 1% of its table.
MOST_ABSENT = 40


def with_absent_zeros(parts: list[LongRows], log: Log) -> list[LongRows]:
    """Add the absent rows. A table in several pieces gets none, since another piece may hold what one lacks."""
    if not parts or parts[0].kind.is_of_two_dates:
        return parts
    place = np.concatenate([part.heads.place for part in parts])
    sex_label = np.concatenate([part.heads.sex_label for part in parts])
    time = np.concatenate([part.heads.time1 for part in parts])
    table = group_rows(place, sex_label, np.nan_to_num(time))[0]
    in_one_piece = np.bincount(table)[table] == 1
    is_whole = in_one_piece & (sex_label != UNKNOWN_SEX)
    part_ends = np.cumsum([len(part.heads) for part in parts])
    filled_parts = []
    for part, whole_in_part in zip(parts, np.split(is_whole, part_ends[:-1]), strict=True):
        with_all_ages = _with_absent_single_ages(part, whole_in_part, log)
        filled_parts.append(_with_absent_deaths(with_all_ages, whole_in_part, log))
    return filled_parts


def _with_absent_deaths(part: LongRows, is_whole: Array, log: Log) -> LongRows:
    """Exports often leave out the rows of no deaths. Such a table shows no zero, and lacks rows only where few die."""
    cells = part.cells
    if not part.kind.is_of_a_year or any(len(fault.rows) for fault in part.faults) or len(cells.patterns[1]) < 2:
        return part
    numbers = next(iter(part.numbers.values()))
    ages = cells.age.in_use()
    stated = sorted(age for age in ages.values if age.first >= 0)
    if not (numbers.values > 0).all() or plan_ages(tuple(stated)).error or cells.file[0] != cells.file[-1]:
        return part
    if any(max(younger.last, younger.first) >= older.first for younger, older in pairwise(stated)):
        return part  # the tables have different groups
    deaths = np.zeros((len(part.heads), len(ages.values)))
    deaths[cells.table, ages.codes] = numbers.values
    is_stated = np.array([age.first >= 0 for age in ages.values])
    table, age = np.nonzero((deaths == 0) & is_stated)
    is_suspect = _would_hold_many(deaths, is_stated, part.heads.place, table, age)
    suspect_rows_by_table = np.bincount(table, is_suspect, len(deaths))
    is_zero = (suspect_rows_by_table[table] == 0) & is_whole[table]
    if not is_zero.any():
        return part
    return _with_zeros(part, table[is_zero], Coded(age[is_zero], ages.values), log)


def _would_hold_many(deaths: Array, is_stated: Array, place: Array, table: Array, age: Array) -> Array:
    """For each absent row, at `table` and `age`, whether too many deaths are expected there for it to be a zero.

        expected = the table's deaths * the share of that age in the tables that lack no row

    `deaths` is (tables, age labels), `is_stated` is (age labels,) and `place` is (tables,).
    """
    complete = deaths[(deaths[:, is_stated] > 0).all(axis=1)]
    standard = complete if len(complete) else deaths
    age_shares = standard.sum(axis=0) / standard.sum()
    table_deaths = deaths.sum(axis=1)[table]
    expected = table_deaths * age_shares[age]
    many_in_one_year = (expected > MOST_ABSENT) & (expected > 0.01 * table_deaths)

    place_and_age = group_rows(place[table], age)[0]
    years_absent = np.bincount(place_and_age)[place_and_age]
    years_of_place = np.bincount(place)[place[table]]
    expected_in_all_years = np.bincount(place_and_age, expected)[place_and_age]
    many_in_all_years = (years_absent == years_of_place) & (expected_in_all_years > 2 * MOST_ABSENT)
    return np.asarray(many_in_one_year | many_in_all_years)


def _with_absent_single_ages(part: LongRows, is_whole: Array, log: Log) -> LongRows:
    """A table by single years lacks only zeros if its rows add up to its total."""
    cells, ages = part.cells, part.cells.age
    if part.kind.is_of_two_dates or TOTAL not in ages.values or any(len(fault.rows) for fault in part.faults):
        return part
    stated = {age.first: age for age in ages.values if age.first >= 0}
    if len(stated) < 60 or any(age.last > age.first for age in ages.values) or cells.file[0] != cells.file[-1]:
        return part
    first_age = ages.each(lambda age: age.first, int)
    counts = next(iter(part.numbers.values())).values
    surplus = np.bincount(cells.table, np.where(first_age == TOTAL.first, -counts, counts))
    has_age = first_age >= 0
    present = np.zeros((len(surplus), max(stated) + 1), dtype=bool)
    present[cells.table[has_age], first_age[has_age]] = True
    below_oldest = and_over(present) > 0
    may_be_filled = (surplus == 0) & is_whole
    table, age = np.nonzero(~present & below_oldest & may_be_filled[:, None])
    labels = [stated.get(years, Age(years, UNSTATED)) for years in range(present.shape[1])]
    return _with_zeros(part, table, Coded(age, labels), log) if len(table) else part


def _with_zeros(part: LongRows, table: Array, age: Coded, log: Log) -> LongRows:
    """Add a zero at each `table` and `age`. It takes the file and line of its table's first row."""
    cells = part.cells
    role, numbers = next(iter(part.numbers.items()))
    log.report(int(cells.file[0]), layout_problems.ABSENT_ROWS_AS_ZEROS)
    first_rows = group_rows(cells.table)[1]
    rows = np.append(np.arange(len(cells)), first_rows[table])
    added = Cells(np.append(cells.table, table), joined_text([cells.age, age]), cells.file[rows], cells.line[rows])
    return replace(
        part,
        cells=added,
        numbers={role: Numbers(np.append(numbers.values, np.zeros(len(table))), numbers.unread)},
        names={role: part.names[role][rows]},
    )
