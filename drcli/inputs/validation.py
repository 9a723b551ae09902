"""Finding what is wrong with a series, and naming it once."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence

import numpy as np

from ..arrays import Array, group_rows, split_groups
from ..problems import quoted
from ..series import SEXES
from .ages import Age, AgePlan
from .log import Log
from .numbers import is_missing
from .rows import Fault, Rows

LARGEST_COUNT = 1e15
SMALLEST_COUNT = 1e-30
HIGHEST_COMPLETENESS = 5


def wanted_places(place: Array, log: Log) -> Array:
    """Which places pass --location and --sex."""
    wanted = np.ones(len(place), dtype=bool)
    if log.settings.sex:
        wanted &= np.isin(SEXES, log.settings.sex)[place % 3]
    if log.settings.location:
        numbers = [n for n in np.unique(place // 3) if log.locations[n].casefold() in log.wanted_locations]
        wanted &= np.isin(place // 3, numbers)
    return wanted


class Rejections:
    """The first fault of each group of rows."""

    def __init__(self, rows: Rows, group: Array, first: Array, log: Log) -> None:
        self.rows, self.group, self.first, self.log = rows, group, first, log
        self.wanted = wanted_places(rows.place(first), log)
        self.rejected = np.zeros(len(first), dtype=bool)
        self.unplaced = rows.sex[first].each(lambda code: code < 0, bool)  # stray rows that are no series
        self._found: list[tuple[int, int, str, str]] = []

    def continued(self) -> Rejections:
        """A copy that keeps the rejections but will report only its own."""
        other = copy.copy(self)
        other.rejected, other._found = self.rejected.copy(), []
        return other

    def flag(self, faults: Iterable[Fault]) -> None:
        for fault in faults:
            groups, positions = np.unique(self.group[fault.rows], return_index=True)
            fresh = ~self.rejected[groups]
            for group, row in zip(groups[fresh], fault.rows[positions[fresh]], strict=True):
                self._found.append((group, row, fault.column, fault.message(row)))
            self.rejected[groups] = True

    def flag_groups(self, bad: Array, message: str) -> None:
        self.flag([Fault(self.first[bad], "", lambda row: message)])

    def flag_ages(self, pattern: Array, plans: Sequence[AgePlan]) -> None:
        """Reject the groups whose ages make no plan, at the line of the age to blame."""
        bad = np.array([bool(plan.error) for plan in plans])[pattern] & ~self.rejected
        if not bad.any():
            return
        rows = np.flatnonzero(bad[self.group])
        codes = {age: code for code, age in enumerate(self.rows.age.values)}
        culprit = np.array([codes.get(plan.culprit, -1) for plan in plans])[pattern[self.group[rows]]]
        blamed = rows[self.rows.age.codes[rows] == culprit][::-1]
        for chosen in (blamed, rows):
            self.flag([Fault(chosen, "age", lambda row: plans[pattern[self.group[row]]].error)])

    def report(self, time1: Array, time2: Array) -> None:
        for group, row, column, message in self._found:
            if self.wanted[group]:
                sex = self.rows.sex.at(row)
                parts = [self.log.locations[self.rows.location.at(row)], SEXES[sex] if sex >= 0 else ""]
                parts.append(when(self.rows.kind, time1[group], time2[group]))
                name = ", ".join(part for part in parts if part) or "The row"
                file, line = int(self.rows.file[row]), self.rows.line[row]
                self.log.report("error", file, f"{message} {name} was left out.", line, column)


def when(kind: str, time1: float, time2: float) -> str:
    if not time1 > 0 or np.isnan(time2):
        return ""
    return f"{int(time1)}-{int(time2)}" if kind == "period" else str(int(time1))


def stray_rows(rejections: Rejections, pattern: Array, labels: Sequence[tuple[Age, ...]]) -> None:
    """Reject both halves of a series that a mistyped date, sex or location has split.

    The halves have no age in common. Without this, a series that lost its last row would
    pass, with the group before it taken as open.
    """
    if len(labels) == 1:
        return
    rows, group, first = rejections.rows, rejections.group, rejections.first
    ages = [frozenset(age for age in entry if age.first >= 0) for entry in labels]
    pairs = []
    place, example = group_rows(rows.file[first], rows.location.codes[first], rows.sex.codes[first])
    mixed = np.flatnonzero(np.isin(place, place[pattern != pattern[example][place]]))
    for members in split_groups(group_rows(place[mixed])[0]):
        kinds = np.unique(pattern[mixed[members]])
        apart = [(a, b) for a in kinds for b in kinds if a < b and ages[a] and ages[b] and not ages[a] & ages[b]]
        for a, b in apart:
            halves = [mixed[members][pattern[mixed[members]] == kind] for kind in (a, b)]
            small, large = halves if len(ages[a]) < len(ages[b]) else halves[::-1]
            pairs += [(small[0], other, "the dates vary within the series") for other in [*large, *small]]
    fragment = np.array([0 < len(entry) < 3 for entry in ages])[pattern]
    for row in np.flatnonzero(fragment[group]):
        for other in group[max(row - 1, 0) : row + 2]:
            if not ages[pattern[other]] & ages[pattern[group[row]]] and rows.file[first[other]] == rows.file[row]:
                pairs.append((group[row], other, "the location, sex or dates vary within the series"))
    for stray, other, reason in pairs:
        rejections.unplaced[stray] = True
        message = f"{reason}: see line {rows.line[first[stray]]}. Give all its rows the same ones."
        rejections.flag([Fault(first[[other]], "", lambda row, text=message: text)])  # type: ignore[misc]
    rejections.rejected[[stray for stray, _, _ in pairs]] = True


def count_faults(rows: Rows, name: str, group: Array, used: Array, role: str) -> tuple[list[Fault], Array]:
    """The faults of a count column, and the groups that leave it out altogether."""
    numbers, column = rows.numbers[name], rows.names[name]
    values = numbers.values
    absent = np.zeros(int(group.max()) + 1, dtype=bool)
    faults = []
    if values.dtype.kind == "f" and (blank := np.isnan(values)).any():
        junk = np.array([row for row, text in numbers.unread.items() if not is_missing(text)], dtype=int)
        faults.append(Fault(junk, column, lambda row: f"{quoted(numbers.unread[row])} is not a count."))
        if not role.startswith("pop"):
            absent[:] = True
            absent[group[used & ~blank]] = False
            absent[group[junk]] = False

        def missing(row: int) -> str:
            found = f"{quoted(numbers.unread[row])} is not a count" if row in numbers.unread else "the cell is blank"
            return f"{found}. Fill it in or, if it means zero, list it under `zeros` in the config."

        faults.append(Fault(np.flatnonzero(blank & used & ~absent[group]), column, missing))
    wrong = (values > LARGEST_COUNT) | (values < (-LARGEST_COUNT if role.startswith("migrants") else 0))
    if values.dtype.kind == "f":
        wrong |= (values > 0) & (values < SMALLEST_COUNT)

    def impossible(row: int) -> str:
        kind = "is negative, and so not a count" if -np.inf < values[row] < 0 else "is not a count"
        return f'"{values[row]:.12g}" {kind}.'

    return [*faults, Fault(np.flatnonzero(wrong), column, impossible)], absent


def ratio_faults(rows: Rows, role: str, varying: Array | None = None) -> list[Fault]:
    """The faults of a column of probabilities or of completeness. A blank is none."""
    numbers, column = rows.numbers[role], rows.names[role]
    values = numbers.values
    junk = np.array([row for row, text in numbers.unread.items() if not is_missing(text)], dtype=int)
    if role == "completeness":
        wrong, remedy = (values < 0) | (values > HIGHEST_COMPLETENESS), "a ratio. Write 95% as 0.95"
    else:
        wrong = (values <= 0) | (values >= 1)
        remedy = "a probability between 0 and 1. If it is per 1,000, divide it by 1,000"
    faults = [
        Fault(junk, column, lambda row: f"{quoted(numbers.unread[row])} is not a number."),
        Fault(np.flatnonzero(wrong), column, lambda row: f"{values[row]:.12g} is not {remedy}."),
    ]
    if varying is not None:
        faults.append(Fault(np.flatnonzero(varying), column, lambda row: "the value varies within the series."))
    return faults
