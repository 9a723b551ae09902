"""Summing a deaths table over each period, as appendix B of Li and Gerland (2019) does.

A period has three sums: the first window, the last window, and the total between the census
dates. Only the best-founded of them are kept: a sum with a missing year is dropped if another
is whole, and is otherwise filled in and marked.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from ...common.arrays import Array, neighbours
from ...data.notes import WARNING, Notes
from ...data.profiles import Profiles
from ...data.series import BLOCK_SIZE, WINDOWS, Periods, widen, window_years
from ...data.years import years_text
from ...messages import input_notes
from ...messages.note_lists import NO_NOTES

WHOLE, INTERPOLATED, EXTENDED, LACKING = range(4)
LONGEST_GAP = 15  # years between two known years that may be interpolated
FARTHEST_COPY = 4  # years before the first known year, or after the last, that may copy it
MOST_CARRIED = 4
LEAST_PART = 0.05  # of a year: a period that holds less does not miss it


def attach_deaths(periods: Periods, table: Profiles) -> Periods:
    """Complete the periods that have no deaths. `table` is sorted by place and year."""
    lacking = ~np.any([periods.given(name) for name in ("deaths_total", *WINDOWS)], axis=0)
    if not len(table) or not len(periods):
        periods.death_notes.add(lacking, input_notes.NO_DEATHS_GIVEN)
        return periods
    width = max(periods.values["pop1"].shape[1], table.values["deaths"].shape[1])
    table = replace(table, values={"deaths": widen(table.usable("deaths"), width)})
    values = {name: widen(value, width) for name, value in periods.values.items()}
    for name, date in (("deaths_year1", periods.date1), ("deaths_year2", periods.date2)):
        row, after = neighbours(table.place, table.time1, periods.place, np.floor(date))
        usable = (row >= 0) & (row == after) & ~table.rejected[row] & (table.open_age[row] >= 75)
        values[name] = np.where(usable[:, None], table.values["deaths"][row], np.nan)
        if (warned := usable & (table.notes.level[row] > 0)).any():
            periods.year_notes.carry(warned, table.notes.lists[row], WARNING)
    periods = replace(periods, values=values, open_age=periods.open_age.copy())
    keep = np.ones(len(periods), dtype=bool)
    waiting = np.flatnonzero(lacking)
    for start in range(0, len(waiting), BLOCK_SIZE):
        rows = waiting[start : start + BLOCK_SIZE]
        keep[rows] = _Years(periods, rows, table).fill()
    return periods if keep.all() else periods.take(keep)


class _Years:
    """Every calendar year that some periods need, each with the table's rows on either side of it."""

    def __init__(self, periods: Periods, rows: Array, table: Profiles) -> None:
        self.periods, self.rows, self.table = periods, rows, table
        date1, date2 = periods.date1[rows], periods.date2[rows]
        self.window = window_years(date2 - date1)
        begin = np.minimum(np.floor(date1), np.floor(date2) - self.window + 1)
        count = (np.maximum(np.floor(date2), np.floor(date1) + self.window - 1) - begin + 1).astype(int)
        self.starts = np.cumsum(count) - count
        self.owner = owner = np.repeat(np.arange(len(rows)), count)
        self.year = year = begin[owner] + np.arange(len(owner)) - self.starts[owner]
        after_first, before_last = year - np.floor(date1)[owner], np.floor(date2)[owner] - year
        self.weights = {
            "first": (after_first >= 0) & (after_first < self.window[owner]),
            "last": (before_last >= 0) & (before_last < self.window[owner]),
            "total": np.clip(np.minimum(year + 1, date2[owner]) - np.maximum(year, date1[owner]), 0, None),
        }
        before, after = neighbours(table.place, table.time1, periods.place[rows][owner], year)
        self.low, self.high = np.where(before < 0, after, before), np.where(after < 0, before, after)
        gap, distance = table.time1[self.high] - table.time1[self.low], year - table.time1[self.low]
        self.share = np.divide(distance, gap, out=np.zeros(len(gap)), where=gap > 0)
        self.quality = np.select(
            [
                self.low < 0,
                distance == 0,
                (gap > 0) & (gap <= LONGEST_GAP),
                (gap == 0) & (np.abs(distance) <= FARTHEST_COPY),
            ],
            [LACKING, WHOLE, INTERPOLATED, EXTENDED],
            LACKING,
        )

    def most(self, values: Array, where: Array, otherwise: float = 0) -> Array:
        """The largest value among each period's chosen years."""
        return np.maximum.reduceat(np.where(where, values, otherwise), self.starts)

    def fill(self) -> Array:
        """Write the sums into the periods; returns which periods rest on no rejected year."""
        periods, rows, table = self.periods, self.rows, self.table
        quality = {name: self.most(self.quality, weight > 0) for name, weight in self.weights.items()}
        best = np.min(list(quality.values()), axis=0)
        kept = {name: (level == best) & (best < LACKING) for name, level in quality.items()}
        used = np.any([(self.weights[name] > 0) & kept[name][self.owner] for name in kept], axis=0)
        deaths = table.values["deaths"]
        annual = deaths[self.low]
        if (between := np.flatnonzero(self.share)).size:
            annual[between] += (deaths[self.high[between]] - annual[between]) * self.share[between, None]
        for name, weight in self.weights.items():
            weighted = annual * weight[:, None]
            weighted[weight == 0] = 0  # a year that is not used may lack some ages
            sums = np.add.reduceat(weighted, self.starts)
            for years in (5, 10):
                chosen = kept[name] & (self.window == years)
                if chosen.any():
                    column = "deaths_total" if name == "total" else f"deaths{years}{name}"
                    if column not in periods.values:
                        periods.values[column] = np.full((len(periods), deaths.shape[1]), np.nan)
                    periods.values[column][rows[chosen]] = sums[chosen]

        def of_rows(values: Array, otherwise: float) -> Array:
            return self.most(np.maximum(values[self.low], values[self.high]), used, otherwise)

        low_open = np.minimum(table.open_age[self.low], table.open_age[self.high])
        open_age = np.minimum(periods.open_age[rows], -self.most(-low_open, used, -999).astype(int))
        first_age = np.maximum(periods.first_age[rows], of_rows(table.first_age, 0))
        overlap = open_age >= first_age + 10
        periods.open_age[rows[overlap]], periods.first_age[rows[overlap]] = open_age[overlap], first_age[overlap]
        periods.infants[rows] &= self.most(~(table.infants[self.low] & table.infants[self.high]), used) == 0
        self._explain(kept, best, used, overlap)
        return of_rows(table.rejected, 0) == 0

    def _explain(self, kept: dict[str, Array], best: Array, used: Array, overlap: Array) -> None:
        notes = self.periods.death_notes[self.rows]
        missing = self.quality > WHOLE
        years = self._listed(missing & (used | (best == LACKING)[self.owner]))
        passed_over = self._listed(missing & ~used & (self.weights["total"] > LEAST_PART))
        notes.add(self.most(self.low, self.low >= 0, -1) < 0, input_notes.NO_DEATHS_GIVEN)
        notes.add(best == LACKING, input_notes.DEATHS_NOT_INTERPOLABLE(years=years))
        notes.add(~overlap, input_notes.AGES_NOT_SHARED)
        notes.add(best == INTERPOLATED, input_notes.DEATHS_INTERPOLATED(years=years))
        notes.add(best == EXTENDED, input_notes.DEATHS_EXTENDED(years=years))
        notes.add(passed_over != "", input_notes.YEARS_WITHOUT_DEATHS(years=passed_over))
        notes.add(kept["first"] & ~kept["last"], input_notes.FIRST_WINDOW_ALONE)
        notes.add(kept["last"] & ~kept["first"], input_notes.LAST_WINDOW_ALONE)
        notes.add(kept["total"] & ~kept["first"] & ~kept["last"], input_notes.NO_WHOLE_WINDOW)
        for carried in self._remarks(used):
            notes = notes.merged(carried)
        self.periods.death_notes[self.rows] = notes

    def _listed(self, chosen: Array) -> Array:
        """Each period's chosen years, as text."""
        texts = np.full(len(self.rows), "", dtype=object)
        ends = np.append(self.starts[1:], len(chosen))
        text_of = cache(years_text)
        for row in np.unique(self.owner[chosen]).tolist():
            span = slice(self.starts[row], ends[row])
            texts[row] = text_of(tuple(self.year[span][chosen[span]].astype(int).tolist()))
        return texts

    def _remarks(self, used: Array) -> Iterator[Notes]:
        """The distinct remarks on the years that were used, the weightiest first."""
        table, size = self.table, len(self.table)
        lists, rank = table.notes.lists[self.low], table.notes.level[self.low].astype(np.int64)
        waiting = used & (lists != NO_NOTES)
        for _ in range(MOST_CARRIED):
            if not waiting.any():
                return
            remark = self.most(rank * size + self.low, waiting, -1)
            yield table.notes[remark % size].only(remark >= 0)
            waiting &= lists != table.notes.lists[remark % size][self.owner]
