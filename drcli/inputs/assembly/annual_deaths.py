"""Summing a deaths table over each period, as appendix B of Li and Gerland (2019) does.

A period has three sums: the first window, the last window, and the total between the census
dates. A sum with a missing year is dropped if another sum is whole. Otherwise the year is
filled in, and the period gets a note.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from ...common.arrays import Array, neighbours
from ...data.kinds import WINDOWS
from ...data.notes import WARNING, Notes
from ...data.profiles import Profiles
from ...data.series import BLOCK_SIZE, Periods, widen, window_years
from ...data.years import years_text
from ...messages import input_notes
from ...messages.note_lists import NO_NOTES

WHOLE, INTERPOLATED, EXTENDED, LACKING = range(4)
LONGEST_GAP = 15  # years between two known years that may be interpolated
FARTHEST_COPY = 4  # years before the first known year, or after the last, that may copy it
MOST_CARRIED = 4  # different lists of notes that a period takes from its years
LEAST_PART = 0.05  # a missing year is not reported if less than this share of it lies in the period


def attach_deaths(periods: Periods, table: Profiles) -> Periods:
    """Complete the periods that have no deaths. `table` is sorted by place and year."""
    lacking = ~np.any([periods.given(name) for name in ("deaths_total", *WINDOWS)], axis=0)
    if not len(table) or not len(periods):
        periods.death_notes.add(lacking, input_notes.NO_DEATHS_GIVEN)
        return periods
    width = max(periods.values["pop1"].shape[1], table.values["deaths"].shape[1])
    table = replace(table, values={"deaths": widen(table.usable("deaths"), width)})
    values = {name: widen(counts, width) for name, counts in periods.values.items()}
    for name, date in (("deaths_year1", periods.date1), ("deaths_year2", periods.date2)):
        row, next_row = neighbours(table.place, table.time1, periods.place, np.floor(date))
        usable = (row >= 0) & (row == next_row) & ~table.rejected[row] & (table.open_age[row] >= 75)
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
    """The calendar years that some periods need, one period after another.

    These arrays have one value for each of those years:

    - `owner` is the period that needs the year;
    - `weights` say how much of the year goes into each of the three sums;
    - `low` and `high` are the rows of the deaths table at or before the year, and at or after it;
    - `share` is how far the year lies from `low` towards `high`;
    - `quality` says how its deaths are known.
    """

    def __init__(self, periods: Periods, rows: Array, table: Profiles) -> None:
        self.periods, self.rows, self.table = periods, rows, table
        date1, date2 = periods.date1[rows], periods.date2[rows]
        year1, year2 = np.floor(date1), np.floor(date2)
        self.window = window_years(date2 - date1)
        first_year = np.minimum(year1, year2 - self.window + 1)
        last_year = np.maximum(year2, year1 + self.window - 1)
        year_count = (last_year - first_year + 1).astype(int)
        self.starts = np.cumsum(year_count) - year_count
        self.owner = owner = np.repeat(np.arange(len(rows)), year_count)
        self.year = year = first_year[owner] + np.arange(len(owner)) - self.starts[owner]
        after_first = year - year1[owner]
        before_last = year2[owner] - year
        self.weights = {
            "first": (after_first >= 0) & (after_first < self.window[owner]),
            "last": (before_last >= 0) & (before_last < self.window[owner]),
            "total": np.clip(np.minimum(year + 1, date2[owner]) - np.maximum(year, date1[owner]), 0, None),
        }
        before, after = neighbours(table.place, table.time1, periods.place[rows][owner], year)
        self.low = np.where(before < 0, after, before)
        self.high = np.where(after < 0, before, after)
        gap = table.time1[self.high] - table.time1[self.low]
        distance = year - table.time1[self.low]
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
        """Write the sums into the periods. Returns which periods rest on no rejected year."""
        quality = {name: self.most(self.quality, weight > 0) for name, weight in self.weights.items()}
        best = np.min(list(quality.values()), axis=0)
        kept = {name: (level == best) & (best < LACKING) for name, level in quality.items()}
        is_summed = np.any([(self.weights[name] > 0) & kept[name][self.owner] for name in kept], axis=0)
        self._write_sums(kept)
        overlap = self._narrow_ages(is_summed)
        self._explain(kept, best, is_summed, overlap)
        return self._most_in_table(self.table.rejected, is_summed) == 0

    def _most_in_table(self, values: Array, is_summed: Array) -> Array:
        """The largest value among the rows of the deaths table that each period draws on."""
        return self.most(np.maximum(values[self.low], values[self.high]), is_summed)

    def _write_sums(self, kept: dict[str, Array]) -> None:
        """Add up each period's deaths by age.

            D(year) = D(low) + (D(high) - D(low)) * share
            sum = the sum of weight(year) * D(year) over the period's years

        D is (years, age columns), and each sum is (periods, age columns). Li and Gerland (2019), appendix B.
        """
        periods, rows = self.periods, self.rows
        deaths = self.table.values["deaths"]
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

    def _narrow_ages(self, is_summed: Array) -> Array:
        """Keep the ages that the censuses and all the years share. Returns which periods have enough of them."""
        periods, rows, table = self.periods, self.rows, self.table
        open_age_by_year = np.minimum(table.open_age[self.low], table.open_age[self.high])
        lowest_open_age = -self.most(-open_age_by_year, is_summed, -999).astype(int)
        open_age = np.minimum(periods.open_age[rows], lowest_open_age)
        first_age = np.maximum(periods.first_age[rows], self._most_in_table(table.first_age, is_summed))
        overlap: Array = open_age >= first_age + 10
        periods.open_age[rows[overlap]] = open_age[overlap]
        periods.first_age[rows[overlap]] = first_age[overlap]
        lacks_infants = ~(table.infants[self.low] & table.infants[self.high])
        periods.infants[rows] &= self.most(lacks_infants, is_summed) == 0
        return overlap

    def _explain(self, kept: dict[str, Array], best: Array, is_summed: Array, overlap: Array) -> None:
        notes = self.periods.death_notes[self.rows]
        missing = self.quality > WHOLE
        years = self._listed(missing & (is_summed | (best == LACKING)[self.owner]))
        passed_over = self._listed(missing & ~is_summed & (self.weights["total"] > LEAST_PART))
        has_no_year = self.most(self.low, self.low >= 0, -1) < 0
        notes.add(has_no_year, input_notes.NO_DEATHS_GIVEN)
        notes.add(best == LACKING, input_notes.DEATHS_NOT_INTERPOLABLE(years=years))
        notes.add(~overlap, input_notes.AGES_NOT_SHARED)
        notes.add(best == INTERPOLATED, input_notes.DEATHS_INTERPOLATED(years=years))
        notes.add(best == EXTENDED, input_notes.DEATHS_EXTENDED(years=years))
        notes.add(passed_over != "", input_notes.YEARS_WITHOUT_DEATHS(years=passed_over))
        notes.add(kept["first"] & ~kept["last"], input_notes.FIRST_WINDOW_ALONE)
        notes.add(kept["last"] & ~kept["first"], input_notes.LAST_WINDOW_ALONE)
        notes.add(kept["total"] & ~kept["first"] & ~kept["last"], input_notes.NO_WHOLE_WINDOW)
        for carried in self._remarks(is_summed):
            notes = notes.merged(carried)
        self.periods.death_notes[self.rows] = notes

    def _listed(self, chosen: Array) -> Array:
        """Each period's chosen years, as text."""
        texts = np.full(len(self.rows), "", dtype=object)
        ends = np.append(self.starts[1:], len(chosen))
        text_of = cache(years_text)
        for row in np.unique(self.owner[chosen]).tolist():
            span = slice(self.starts[row], ends[row])
            years = self.year[span][chosen[span]]
            texts[row] = text_of(tuple(years.astype(int).tolist()))
        return texts

    def _remarks(self, is_summed: Array) -> Iterator[Notes]:
        """The different notes on each period's years, the most serious first."""
        notes, size = self.table.notes, len(self.table)
        lists = notes.lists[self.low]
        level = notes.level[self.low].astype(np.int64)
        waiting = is_summed & (lists != NO_NOTES)
        for _ in range(MOST_CARRIED):
            if not waiting.any():
                return
            # One number holds the level and the row, so that the largest is the row with the most serious notes.
            level_and_row = self.most(level * size + self.low, waiting, -1)
            row = level_and_row % size
            yield notes[row].only(level_and_row >= 0)
            waiting &= lists != notes.lists[row][self.owner]
