"""Age profiles: every census, year of deaths and period that was read, before any pairing."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..common.arrays import Array
from .kinds import WINDOWS
from .notes import Notes
from .series import Columns, column_ages

COUNTED, ESTIMATED, REPORTED = range(3)  # by a census or register; by projection; by households, of their dead
OF_PERIODS = (*WINDOWS, "deaths_total", "migrants_total", "q5_0", "q45_15")  # beside its two censuses
SUMMED = 5  # a `sex_label`: the two sexes added up by drcli, and so no count that was read


@dataclass(frozen=True)
class Heads(Columns):
    """What tells one table by age from another, and where it starts."""

    file: Array
    line: Array
    time1: Array  # a census's date, a year of deaths, or a period's first date
    time2: Array  # a period's second date; for a census, -1 and 1 before and after a change of territory
    dating: Array  # (tables, 2): how each of the times is known
    sex_label: Array  # the sex as the table gives it, which may be unknown or a total
    record: Array  # the number of the publisher's record labels
    source: Array  # COUNTED, ESTIMATED or REPORTED
    notes: Notes


@dataclass(frozen=True)
class Profiles(Heads):
    """`values` has `population`, `deaths`, or a period's columns. Ages below `first_age` share one column."""

    first_age: Array
    open_age: Array
    infants: Array
    bare_top: Array  # whether only its place at the end says that the last group is open
    loose: Array  # counts of unknown sex and age, until they are spread
    mismatch: Array  # whether the ages miss the table's own total
    flaw: Array  # the number of the reason for rejecting it, or -1

    @property
    def rejected(self) -> Array:
        return self.flaw >= 0

    def usable(self, name: str) -> Array:
        """The named counts, with NaN below each table's first five-year group."""
        counts = self.values[name]
        if counts.ndim == 1 or not self.first_age.any():
            return counts
        return np.where(column_ages(counts.shape[1]) < self.first_age[:, None], np.nan, counts)

    def totals(self) -> Array:
        """Each table's counts, over all ages and columns. Net outflows count by their size."""
        sums = self.loose.copy()
        for name, counts in self.values.items():
            if counts.ndim == 2:
                counts = np.abs(counts) if name.startswith("migrants") else counts
                sums += counts.sum(axis=1, where=counts > 0)
        return sums


def no_profiles() -> Profiles:
    whole, real, flag = np.zeros(0, dtype=int), np.zeros(0), np.zeros(0, dtype=bool)
    values = {name: np.zeros((0, 4)) for name in ("pop1", "pop2", "population", "deaths")}
    heads = (whole, whole, whole, real, real, np.zeros((0, 2), dtype=int), whole, whole, whole, Notes.blank(0))
    return Profiles(values, *heads, whole, whole, flag, flag, real, flag, whole)


class Entry(NamedTuple):
    """A line of the account of all counts. `fate` is `read`, `kept`, or the reason for leaving them out."""

    kind: str
    file: str
    fate: str
    amount: float
