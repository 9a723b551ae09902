"""Finding what is wrong with a table. The flaw is reported later, when it is known whether a sound copy exists."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array, group_rows, split_groups
from ...data.kinds import Kind
from ...data.profiles import Heads
from ...data.series import SEXES, location_of, sex_of
from ...messages import assembly_problems, phrases
from ...messages.catalogue import Message
from ...messages.problems import quoted
from ..grids.numbers import is_missing
from ..labels.ages import OPEN, Age
from ..labels.sexes import NO_SEX, UNKNOWN_SEX
from ..layouts.long import Cells, Fault, LongRows
from ..log import Log
from .age_plans import AgePlan

LARGEST_COUNT = 1e15
SMALLEST_COUNT = 1e-30
HIGHEST_COMPLETENESS = 5


class Flaw(NamedTuple):
    file: int
    line: int
    column: str
    message: Message
    partial: bool  # the table lacks ages, but what it has is sound


class Rejections:
    """The first fault of each of a part's tables, as a position in `flaws`."""

    def __init__(self, part: LongRows, flaws: list[Flaw]) -> None:
        self.cells, self.flaws = part.cells, flaws
        self.flaw = np.full(len(part.heads), -1, dtype=np.int32)
        self.stray = part.heads.sex_label == NO_SEX  # rows that are no table

    @property
    def rejected(self) -> Array:
        return self.flaw >= 0

    def flag(self, faults: Iterable[Fault], partial: bool = False) -> None:
        for fault in faults:
            tables, positions = np.unique(self.cells.table[fault.rows], return_index=True)
            fresh = self.flaw[tables] < 0
            for table, row in zip(tables[fresh].tolist(), fault.rows[positions[fresh]].tolist(), strict=True):
                column = fault.column if isinstance(fault.column, str) else fault.column.at(row)
                self.flaw[table] = len(self.flaws)
                self.flaws.append(Flaw(self.cells.file[row], self.cells.line[row], column, fault.message(row), partial))

    def flag_tables(self, bad: Array, message: Message) -> None:
        if bad.any():
            self.flag([Fault(np.flatnonzero(bad[self.cells.table]), "", lambda row: message)])

    def flag_ages(self, cells: Cells, pattern: Array, plans: Sequence[AgePlan]) -> None:
        """Reject the tables whose ages make no plan, at the line of the age to blame."""
        bad = np.array([bool(plan.error) for plan in plans])[pattern] & ~self.rejected
        if not bad.any():
            return
        rows = np.flatnonzero(bad[cells.table])
        errors = {number: plan.error for number, plan in enumerate(plans) if plan.error}
        codes = {age: code for code, age in enumerate(cells.age.values)}
        culprit_by_plan = np.array([codes.get(plan.culprit, -1) for plan in plans])
        is_culprit = cells.age.codes[rows] == culprit_by_plan[pattern[cells.table[rows]]]
        # The last row with that age is blamed. A table with no such row is rejected at its first row.
        for blamed_rows in (rows[is_culprit][::-1], rows):
            self.flag([Fault(blamed_rows, "age", lambda row: errors[pattern[cells.table[row]]])], partial=True)


def name_of(heads: Heads, row: int, kind: Kind, log: Log) -> tuple[object, ...]:
    """As messages name a table: Egypt, f, 1976-1986."""
    sex = {NO_SEX: "", UNKNOWN_SEX: phrases.UNKNOWN_SEX}.get(heads.sex_label[row], SEXES[sex_of(heads.place[row])])
    time1, time2 = heads.time1[row], heads.time2[row]
    when = ""
    if time1 > 0 and not np.isnan(time2):
        when = f"{int(time1)}-{int(time2)}" if kind.is_of_two_dates else str(int(time1))
    location = log.locations[location_of(heads.place[row])]
    return tuple(filter(None, [location, sex, when])) or (phrases.THE_ROW,)


def report_flaws(heads: Heads, flaw_numbers: Array, shown: Array, kind: Kind, flaws: list[Flaw], log: Log) -> None:
    """Report each of the `shown` tables that has a flaw. All the years in one row of a wide table share one error."""
    alike: dict[tuple[Flaw, int], list[int]] = {}
    for row in np.flatnonzero(shown & (flaw_numbers >= 0)).tolist():
        alike.setdefault((flaws[flaw_numbers[row]], int(heads.place[row])), []).append(row)
    for (flaw, _), rows in alike.items():
        name: object = name_of(heads, rows[0], kind, log)
        if len(rows) > 1:
            name = phrases.TABLES_TO_YEAR(name=name, year=int(heads.time1[rows].max()))
        log.report(flaw.file, assembly_problems.TABLE_LEFT_OUT(fault=flaw.message, name=name), flaw.line, flaw.column)


def stray_rows(part: LongRows, unjoined: Array, rejections: Rejections) -> None:
    """Reject both halves of a series that a mistyped date, sex or location has split.

    The halves have no age in common. Without this, a series that lost its last row would
    pass, with the group before it taken as open. `unjoined` masks the tables that have no other piece.
    """
    heads = part.heads
    label_sets = part.cells.patterns[1]
    if len(label_sets) == 1:
        return
    dated = group_rows(heads.place, heads.sex_label, np.nan_to_num(heads.time1), np.nan_to_num(heads.time2))[0]
    has_rival = np.bincount(dated)[dated] > 1  # another version has the same date, so the date is not mistyped
    suspect = unjoined & (heads.sex_label != UNKNOWN_SEX) & ~has_rival
    ages = [frozenset(age for age in labels if age.first >= 0) for labels in label_sets]
    for pairs, reason in (
        (_split_by_date(part, suspect, ages), phrases.DATES_VARY),
        (_split_by_label(part, suspect, ages), phrases.LABELS_VARY),
    ):
        for stray, table in pairs:
            message = assembly_problems.SERIES_SPLIT(reason=reason, line=heads.line[stray])
            if rejections.flaw[table] < 0:
                rejections.flaw[table] = len(rejections.flaws)
                rejections.flaws.append(Flaw(heads.file[table], heads.line[table], "", message, False))
            rejections.stray[stray] = True


def _split_by_date(part: LongRows, suspect: Array, ages: list[frozenset[Age]]) -> Iterator[tuple[int, int]]:
    """Halves with one file, place and sex. Yields the stray half with each table to reject."""
    heads, pattern = part.heads, part.cells.patterns[0]
    series, first_tables = group_rows(heads.file, heads.place, heads.sex_label)
    differs_from_first = pattern != pattern[first_tables][series]
    mixed = np.flatnonzero(np.isin(series, series[differs_from_first]) & suspect)
    for members in split_groups(group_rows(series[mixed])[0]):
        tables = mixed[members]
        for pattern1, pattern2 in combinations(np.unique(pattern[tables]), 2):
            if _halves(ages[pattern1], ages[pattern2]):
                half1, half2 = tables[pattern[tables] == pattern1], tables[pattern[tables] == pattern2]
                small, large = (half1, half2) if len(ages[pattern1]) < len(ages[pattern2]) else (half2, half1)
                for table in [*large, *small]:
                    yield small[0], table


def _split_by_label(part: LongRows, suspect: Array, ages: list[frozenset[Age]]) -> Iterator[tuple[int, int]]:
    """Yields each fragment of one or two ages, with the table in the next or previous row that it would complete."""
    heads, cells, pattern = part.heads, part.cells, part.cells.patterns[0]
    is_fragment = np.array([0 < len(labels) < 3 for labels in ages])[pattern] & suspect
    if not is_fragment.any():
        return
    for row in np.flatnonzero(is_fragment[cells.table]):
        fragment = cells.table[row]
        for neighbour in cells.table[max(row - 1, 0) : row + 2]:
            in_same_file = heads.file[neighbour] == heads.file[fragment]
            if suspect[neighbour] and in_same_file and _halves(ages[pattern[fragment]], ages[pattern[neighbour]]):
                yield fragment, neighbour


def _halves(ages1: frozenset[Age], ages2: frozenset[Age]) -> bool:
    """Whether two sets of labels could make one table: no age starts in both, and only one is open."""
    both_open = all(any(age.last == OPEN for age in ages) for ages in (ages1, ages2))
    return bool(ages1 and ages2) and not both_open and not {age.first for age in ages1} & {age.first for age in ages2}


def count_faults(part: LongRows, role: str, in_plan: Array) -> tuple[list[Fault], Array]:
    """The faults of a count column, and the tables that leave it out altogether."""
    numbers, column = part.numbers[role], part.names[role]
    table = part.cells.table
    values = numbers.values
    absent = np.zeros(len(part.heads), dtype=bool)
    faults = []
    if values.dtype.kind == "f" and (blank := np.isnan(values)).any():
        junk = np.array([row for row, text in numbers.unread.items() if not is_missing(text)], dtype=int)
        faults.append(Fault(junk, column, lambda row: assembly_problems.NOT_A_COUNT(value=quoted(numbers.unread[row]))))
        if role not in ("pop1", "pop2"):
            absent[:] = True
            has_count = (~blank & in_plan) if part.kind.is_of_two_dates else ~blank
            absent[table[has_count]] = False
            absent[table[junk]] = False

        def missing(row: int) -> Message:
            if row in numbers.unread:
                return assembly_problems.COUNT_MISSING(value=quoted(numbers.unread[row]))
            return assembly_problems.COUNT_BLANK

        excused = absent | (part.heads.sex_label == UNKNOWN_SEX)
        faults.append(Fault(np.flatnonzero(blank & in_plan & ~excused[table]), column, missing))
    lowest = -LARGEST_COUNT if role.startswith("migrants") else 0
    wrong = (values > LARGEST_COUNT) | (values < lowest)
    if values.dtype.kind == "f":
        wrong |= (values > 0) & (values < SMALLEST_COUNT)

    def impossible(row: int) -> Message:
        fault = assembly_problems.COUNT_NEGATIVE if -np.inf < values[row] < 0 else assembly_problems.NOT_A_COUNT
        return fault(value=quoted(f"{values[row]:.12g}"))

    return [*faults, Fault(np.flatnonzero(wrong), column, impossible)], absent


def ratio_faults(part: LongRows, role: str, varying: Array | None = None) -> list[Fault]:
    """The faults of a column of probabilities, shares or totals. A blank cell is not a fault."""
    numbers, column = part.numbers[role], part.names[role]
    values = numbers.values
    junk = np.array([row for row, text in numbers.unread.items() if not is_missing(text)], dtype=int)
    if role.endswith("completeness"):
        wrong = (values < 0) | (values > HIGHEST_COMPLETENESS)
        remedy = phrases.A_RATIO
    elif role == "share_65":
        wrong = (values <= 0) | (values > 0.5)
        remedy = phrases.A_SHARE
    elif not role.startswith("q"):
        wrong = (values < 0) | np.isinf(values)
        if role != "registered_deaths":
            wrong |= values == 0
        remedy = phrases.A_POSITIVE_COUNT
    else:
        wrong = (values <= 0) | (values >= 1)
        remedy = phrases.A_PROBABILITY
    faults = [
        Fault(junk, column, lambda row: assembly_problems.NOT_A_FIGURE(value=quoted(numbers.unread[row]))),
        Fault(
            np.flatnonzero(wrong),
            column,
            lambda row: assembly_problems.FIGURE_OUT_OF_RANGE(value=f"{values[row]:.12g}", wanted=remedy),
        ),
    ]
    if varying is not None:
        faults.append(Fault(np.flatnonzero(varying), column, lambda row: assembly_problems.VALUE_VARIES))
    return faults
