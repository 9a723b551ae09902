"""Rows that a table leaves out because their count is zero."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...common.arrays import Array, group_rows
from ...messages import layout_problems
from ..files.columns import Coded, joined_text
from ..grids.numbers import Numbers
from ..labels.ages import TOTAL, UNSTATED, Age
from ..labels.sexes import UNKNOWN_SEX
from ..layouts.long import Cells, LongRows
from ..log import Log
from .age_plans import plan_ages

MOST_ABSENT = 40  # deaths that the other tables suggest for a row, for its absence to mean none; or 1% of all


def with_absent_zeros(parts: list[LongRows], log: Log) -> list[LongRows]:
    """Only a table that stands in one piece is filled in, since another piece may hold what it lacks."""
    if not parts or parts[0].kind == "period":
        return parts
    keys = [np.concatenate([getattr(part.heads, name) for part in parts]) for name in ("place", "sex_label", "time1")]
    table = group_rows(*map(np.nan_to_num, keys))[0]
    is_whole = (np.bincount(table)[table] == 1) & (keys[1] != UNKNOWN_SEX)
    of_each_part = np.split(is_whole, np.cumsum([len(part.heads) for part in parts])[:-1])
    return [
        _with_absent_deaths(_with_absent_single_ages(part, whole, log), whole, log)
        for part, whole in zip(parts, of_each_part, strict=True)
    ]


def _with_absent_deaths(part: LongRows, is_whole: Array, log: Log) -> LongRows:
    """Exports often leave out the rows of no deaths. Such a table shows no zero, and lacks rows only where few die."""
    cells = part.cells
    if part.kind != "deaths" or any(len(fault.rows) for fault in part.faults) or len(cells.patterns[1]) < 2:
        return part
    numbers, ages = next(iter(part.numbers.values())), cells.age.in_use()
    stated = sorted(age for age in ages.values if age.first >= 0)
    if not (numbers.values > 0).all() or plan_ages(tuple(stated)).error or cells.file[0] != cells.file[-1]:
        return part
    if any(max(one.last, one.first) >= other.first for one, other in pairwise(stated)):
        return part  # the tables have different groups
    given = np.zeros((len(part.heads), len(ages.values)))
    given[cells.table, ages.codes] = numbers.values
    is_stated = np.array([age.first >= 0 for age in ages.values])
    table, age = np.nonzero((given == 0) & is_stated)
    complete = given[(given[:, is_stated] > 0).all(axis=1)]
    pattern = complete if len(complete) else given
    expected = given.sum(axis=1)[table] * (pattern.sum(axis=0) / pattern.sum())[age]
    many = (expected > MOST_ABSENT) & (expected > 0.01 * given.sum(axis=1)[table])
    cell = group_rows(part.heads.place[table], age)[0]
    always_absent = np.bincount(cell)[cell] == np.bincount(part.heads.place)[part.heads.place[table]]
    many |= always_absent & (np.bincount(cell, expected)[cell] > 2 * MOST_ABSENT)
    few = (np.bincount(table, many, len(given))[table] == 0) & is_whole[table]
    table, age = table[few], age[few]
    if not len(table):
        return part
    return _with_zeros(part, table, Coded(age, ages.values), log)


def _with_absent_single_ages(part: LongRows, is_whole: Array, log: Log) -> LongRows:
    """A table by single years lacks only zeros if its rows add up to its total."""
    cells, ages = part.cells, part.cells.age
    if part.kind == "period" or TOTAL not in ages.values or any(len(fault.rows) for fault in part.faults):
        return part
    stated = {age.first: age for age in ages.values if age.first >= 0}
    if len(stated) < 60 or any(age.last > age.first for age in ages.values) or cells.file[0] != cells.file[-1]:
        return part
    first, counts = ages.each(lambda age: age.first, int), next(iter(part.numbers.values())).values
    surplus = np.bincount(cells.table, np.where(first == TOTAL.first, -counts, counts))
    present = np.zeros((len(surplus), max(stated) + 1), dtype=bool)
    present[cells.table[first >= 0], first[first >= 0]] = True
    below_oldest = np.cumsum(present[:, ::-1], axis=1)[:, ::-1] > 0
    table, age = np.nonzero(~present & below_oldest & ((surplus == 0) & is_whole)[:, None])
    labels = [stated.get(years, Age(years, UNSTATED)) for years in range(present.shape[1])]
    return _with_zeros(part, table, Coded(age, labels), log) if len(table) else part


def _with_zeros(part: LongRows, table: Array, age: Coded, log: Log) -> LongRows:
    cells, (role, numbers) = part.cells, next(iter(part.numbers.items()))
    log.report(int(cells.file[0]), layout_problems.ABSENT_ROWS_AS_ZEROS)
    rows = np.append(np.arange(len(cells)), group_rows(cells.table)[1][table])
    added = Cells(np.append(cells.table, table), joined_text([cells.age, age]), cells.file[rows], cells.line[rows])
    return replace(
        part,
        cells=added,
        numbers={role: Numbers(np.append(numbers.values, np.zeros(len(table))), numbers.unread)},
        names={role: part.names[role][rows]},
    )
