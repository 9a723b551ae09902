"""Finding what is wrong with a table. It is named later, once it is known whether a sound copy exists."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array, group_rows, split_groups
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
        culprit = np.array([codes.get(plan.culprit, -1) for plan in plans])[pattern[cells.table[rows]]]
        for chosen in (rows[cells.age.codes[rows] == culprit][::-1], rows):
            self.flag([Fault(chosen, "age", lambda row: errors[pattern[cells.table[row]]])], partial=True)


def name_of(heads: Heads, row: int, kind: str, log: Log) -> tuple[object, ...]:
    """As messages name a table: Egypt, f, 1976-1986."""
    sex = {NO_SEX: "", UNKNOWN_SEX: phrases.UNKNOWN_SEX}.get(heads.sex_label[row], SEXES[sex_of(heads.place[row])])
    time1, time2 = heads.time1[row], heads.time2[row]
    known = time1 > 0 and not np.isnan(time2)
    when = (f"{int(time1)}-{int(time2)}" if kind == "period" else str(int(time1))) if known else ""
    return tuple(filter(None, [log.locations[location_of(heads.place[row])], sex, when])) or (phrases.THE_ROW,)


def report_flaws(heads: Heads, flaw: Array, shown: Array, kind: str, flaws: list[Flaw], log: Log) -> None:
    """One error for each of the `shown` tables that has a flaw; but one for all the years of a wide table's row."""
    rows = np.flatnonzero(shown & (flaw >= 0)).tolist()
    alike: dict[tuple[Flaw, int], list[int]] = {}
    for row in rows:
        alike.setdefault((flaws[flaw[row]], int(heads.place[row])), []).append(row)
    for (found, _), own in alike.items():
        name: object = name_of(heads, own[0], kind, log)
        if len(own) > 1:
            name = phrases.TABLES_TO_YEAR(name=name, year=int(heads.time1[own].max()))
        log.report(
            found.file, assembly_problems.TABLE_LEFT_OUT(fault=found.message, name=name), found.line, found.column
        )


def stray_rows(part: LongRows, own: Array, rejections: Rejections) -> None:
    """Reject both halves of a series that a mistyped date, sex or location has split.

    The halves have no age in common. Without this, a series that lost its last row would
    pass, with the group before it taken as open. `own` masks the tables that found no other piece.
    """
    heads, cells, (pattern, labels) = part.heads, part.cells, part.cells.patterns
    if len(labels) == 1:
        return
    dated = group_rows(heads.place, heads.sex_label, np.nan_to_num(heads.time1), np.nan_to_num(heads.time2))[0]
    has_rival = np.bincount(dated)[dated] > 1  # another version of its census or year, so its date is no slip
    own = own & (heads.sex_label != UNKNOWN_SEX) & ~has_rival
    ages: list[frozenset[Age]] = [frozenset(age for age in entry if age.first >= 0) for entry in labels]
    pairs = []
    place, example = group_rows(heads.file, heads.place, heads.sex_label)
    mixed = np.flatnonzero(np.isin(place, place[pattern != pattern[example][place]]) & own)
    for members in split_groups(group_rows(place[mixed])[0]):
        kinds = np.unique(pattern[mixed[members]])
        for a, b in ((a, b) for a in kinds for b in kinds if a < b and _halves(ages[a], ages[b])):
            halves = [mixed[members][pattern[mixed[members]] == kind] for kind in (a, b)]
            small, large = halves if len(ages[a]) < len(ages[b]) else halves[::-1]
            pairs += [(small[0], other, phrases.DATES_VARY) for other in [*large, *small]]
    fragment = np.array([0 < len(entry) < 3 for entry in ages])[pattern] & own
    for row in np.flatnonzero(fragment[cells.table]) if fragment.any() else ():
        table = cells.table[row]
        for other in cells.table[max(row - 1, 0) : row + 2]:
            if (
                own[other]
                and heads.file[other] == heads.file[table]
                and _halves(*(ages[pattern[t]] for t in (table, other)))
            ):
                pairs.append((table, other, phrases.LABELS_VARY))
    for stray, other, reason in pairs:
        message = assembly_problems.SERIES_SPLIT(reason=reason, line=heads.line[stray])
        if rejections.flaw[other] < 0:
            rejections.flaw[other] = len(rejections.flaws)
            rejections.flaws.append(Flaw(heads.file[other], heads.line[other], "", message, False))
        rejections.stray[stray] = True


def _halves(one: frozenset[Age], other: frozenset[Age]) -> bool:
    """Whether two sets of labels could make one table: no age starts in both, and only one is open."""
    both_open = all(any(age.last == OPEN for age in ages) for ages in (one, other))
    return bool(one and other) and not both_open and not {age.first for age in one} & {age.first for age in other}


def count_faults(part: LongRows, role: str, used: Array) -> tuple[list[Fault], Array]:
    """The faults of a count column, and the tables that leave it out altogether."""
    numbers, column, table = part.numbers[role], part.names[role], part.cells.table
    values = numbers.values
    absent = np.zeros(len(part.heads), dtype=bool)
    faults = []
    if values.dtype.kind == "f" and (blank := np.isnan(values)).any():
        junk = np.array([row for row, text in numbers.unread.items() if not is_missing(text)], dtype=int)
        faults.append(Fault(junk, column, lambda row: assembly_problems.NOT_A_COUNT(value=quoted(numbers.unread[row]))))
        if role not in ("pop1", "pop2"):
            absent[:] = True
            absent[table[~blank & used if part.kind == "period" else ~blank]] = False
            absent[table[junk]] = False

        def missing(row: int) -> Message:
            if row in numbers.unread:
                return assembly_problems.COUNT_MISSING(value=quoted(numbers.unread[row]))
            return assembly_problems.COUNT_BLANK

        excused = absent | (part.heads.sex_label == UNKNOWN_SEX)
        faults.append(Fault(np.flatnonzero(blank & used & ~excused[table]), column, missing))
    wrong = (values > LARGEST_COUNT) | (values < (-LARGEST_COUNT if role.startswith("migrants") else 0))
    if values.dtype.kind == "f":
        wrong |= (values > 0) & (values < SMALLEST_COUNT)

    def impossible(row: int) -> Message:
        fault = assembly_problems.COUNT_NEGATIVE if -np.inf < values[row] < 0 else assembly_problems.NOT_A_COUNT
        return fault(value=quoted(f"{values[row]:.12g}"))

    return [*faults, Fault(np.flatnonzero(wrong), column, impossible)], absent


def ratio_faults(part: LongRows, role: str, varying: Array | None = None) -> list[Fault]:
    """The faults of a column of probabilities, shares or totals. A blank is none."""
    numbers, column = part.numbers[role], part.names[role]
    values = numbers.values
    junk = np.array([row for row, text in numbers.unread.items() if not is_missing(text)], dtype=int)
    if role.endswith("completeness"):
        wrong, remedy = (values < 0) | (values > HIGHEST_COMPLETENESS), phrases.A_RATIO
    elif role == "share_65":
        wrong, remedy = (values <= 0) | (values > 0.5), phrases.A_SHARE
    elif not role.startswith("q"):
        wrong, remedy = (
            (values < 0) | np.isinf(values) | ((values == 0) & (role != "registered_deaths")),
            phrases.A_POSITIVE_COUNT,
        )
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
