"""Figures by place and year: finding them, and the rows that every source yields."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array, group_rows, neighbours
from ...data.notes import Notes
from ...data.series import BOTH, FEMALE, MALE, Columns, Dataset, place_of
from ...messages import annual_notes

PANDEMIC = (2020, 2022)


@dataclass(frozen=True)
class Yearly(Columns):
    """`values` has the figures of each place and year."""

    year: Array
    notes: Notes

    def rows_at(self, place: Array, year: Array) -> Array:
        """The row of each place and year; -1 where there is none."""
        order = np.lexsort((self.year, self.place))
        before, after = neighbours(self.place[order], self.year[order], place, year)
        return np.append(order, -1)[np.where(before == after, before, -1)]

    def at(self, name: str, place: Array, year: Array) -> Array:
        return np.append(self.scalar(name), np.nan)[self.rows_at(place, year)]

    def notes_at(self, place: Array, year: Array) -> Notes:
        return Notes.concat([self.notes, Notes.blank(1)])[self.rows_at(place, year)]

    def with_both_sexes(self) -> Yearly:
        """With the sums of men's and women's counts, where both sexes have no row of their own."""
        women = self.rows_at(place_of(self.location, FEMALE), self.year)
        lacking = self.rows_at(place_of(self.location, BOTH), self.year) < 0
        men = np.flatnonzero((self.sex == MALE) & (women >= 0) & lacking)
        sums = Yearly(
            {name: own[men] + own[women[men]] for name, own in self.values.items()},
            place_of(self.location[men], BOTH),
            self.year[men],
            self.notes[men].merged(self.notes[women[men]]),
        )
        return Yearly.concat([self, sums])


def first_of_each(parts: list[Yearly]) -> Yearly:
    """For each place and year, the row of the first part that has one."""
    every = Yearly.concat(parts)
    return every.take(group_rows(every.place, every.year)[1])


def registered_by_age(data: Dataset) -> Yearly:
    """`deaths` at all ages, and `under5`, from the tables by age. NaN where a table lacks the children."""
    table = data.deaths
    counts = table.usable("deaths")
    whole = np.where(table.first_age == 0, table.totals(), np.nan)
    values = {"deaths": whole, "under5": counts[:, :2].sum(axis=1)}
    return Yearly(values, table.place, table.time1, table.notes)


def in_pandemic(year: Array) -> Array:
    return (year >= PANDEMIC[0]) & (year <= PANDEMIC[1])


def warn_of_pandemic(rows: Yearly) -> None:
    rows.notes.add(in_pandemic(rows.year), annual_notes.PANDEMIC_YEAR)
