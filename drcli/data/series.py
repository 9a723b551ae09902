"""The data that methods receive: every series at once, as arrays.

Counts are stored by series and age column. The columns are ages 0, 1, 5, 10 and so on.
A count holds NaN below its first age and zeros above its own open group; where it does not
tell infants apart, the first column holds ages 0 to 4. A row of NaN means "not given".
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..common.arrays import Array, and_over, group_rows, split_groups
from .notes import Notes

SEXES = np.array(["m", "f", "b"], dtype=object)
MALE, FEMALE, BOTH = 0, 1, 2
USUAL_UNDERCOUNT = 0.015  # of adults in a census whose coverage is not given
BLOCK_SIZE = 4096  # series per block: bounds memory, and keeps the working arrays in cache


def place_of(location: Any, sex: Any) -> Any:
    """One number for a location and a sex."""
    return len(SEXES) * location + sex


def location_of(place: Any) -> Any:
    return place // len(SEXES)


def sex_of(place: Any) -> Any:
    return place % len(SEXES)


def age_column(age: Any) -> Any:
    """The column that holds the group starting at `age`."""
    return age // 5 + (age > 0)


def total(counts: Array, ages: tuple[int, int | None]) -> Array:
    """Each row's stored counts from the first age to just under the second, or to the end."""
    first, end = ages
    return np.asarray(counts[:, age_column(first) : None if end is None else age_column(end)].sum(axis=1))


def column_ages(width: int) -> Array:
    return np.array([0, 1, *range(5, 5 * width, 5)])[:width]


def window_years(interval: Array) -> Array:
    """The multiple of the age groups' width that stands in for an intercensal interval."""
    return np.where(interval < 7.5, 5, 10)


def close_ages(counts: Array, open_age: Array) -> Array:
    """Sum each row's counts from its `open_age` up into one open group."""
    column, last = np.arange(counts.shape[1]), age_column(open_age)[:, None]
    closed = np.where(column < last, counts, 0.0)
    np.put_along_axis(closed, last, np.where(column >= last, counts, 0.0).sum(axis=1, keepdims=True), axis=1)
    return closed


def widen(counts: Array, width: int) -> Array:
    if counts.ndim == 1 or counts.shape[1] >= width:
        return counts
    return np.pad(counts, ((0, 0), (0, width - counts.shape[1])))


def _annual_deaths(counts: Callable[[str], Array], interval: Array, windows: Sequence[int]) -> Array:
    """(series, ages): the intercensal total over the interval, or else the mean of the first and the last window.

    `counts` gives a count by its name. `windows` are the lengths to try, in years.
    """
    annual = counts("deaths_total") / interval
    for years in windows:
        absent = np.isnan(annual[:, -1:])
        if absent.any():
            first, last = counts(f"deaths{years}first"), counts(f"deaths{years}last")
            both = np.where(np.isnan(first), last, first) + np.where(np.isnan(last), first, last)
            annual = np.where(absent, both / (2 * years), annual)
    return np.asarray(annual)


@dataclass(frozen=True)
class Columns:
    """Arrays of one length: `values` holds the optional ones by name."""

    values: dict[str, Array]
    place: Array  # see `place_of`

    def __len__(self) -> int:
        return len(self.place)

    @property
    def location(self) -> Array:
        return location_of(self.place)

    @property
    def sex(self) -> Array:
        return sex_of(self.place)

    def scalar(self, name: str) -> Array:
        return self.values[name] if name in self.values else np.full(len(self), np.nan)

    def take(self, rows: Array) -> Self:
        taken = {f.name: getattr(self, f.name)[rows] for f in fields(self) if f.name != "values"}
        return replace(self, values={name: value[rows] for name, value in self.values.items()}, **taken)

    @classmethod
    def concat(cls, parts: Sequence[Self]) -> Self:
        parts = [part for part in parts if len(part)] or parts[:1]
        if len(parts) == 1:
            return parts[0]
        joined: dict[str, Any] = {}
        for name in (f.name for f in fields(cls) if f.name != "values"):
            items = [getattr(part, name) for part in parts]
            joined[name] = Notes.concat(items) if isinstance(items[0], Notes) else np.concatenate(items)
        examples = {name: value for part in parts for name, value in part.values.items()}
        width = max((v.shape[1] for part in parts for v in part.values.values() if v.ndim == 2), default=0)

        def filled(part: Self, name: str) -> Array:
            if name in part.values:
                return widen(part.values[name], width)
            return np.full((len(part), width) if examples[name].ndim == 2 else len(part), np.nan)

        values = {name: np.concatenate([filled(part, name) for part in parts]) for name in examples}
        return cls(values=values, **joined)


@dataclass(frozen=True)
class Periods(Columns):
    """One row for each location, sex and census pair.

    `values` has `pop1` and `pop2` and, where any series has them, `deaths_total`,
    `deaths5first`, `deaths5last`, `deaths10first`, `deaths10last`, `migrants_total`,
    the census years' `deaths_year1` and `deaths_year2`, and `q5_0` and `q45_15`. `coverage1` and `coverage2`
    are those of the settings. `gap_error` is the standard deviation that missing and part years add to the
    logarithm of the deaths.
    """

    date1: Array
    date2: Array
    first_age: Array
    open_age: Array  # the highest that censuses and deaths share
    census_open_age: Array
    infants: Array  # whether age 0 stands apart from ages 1 to 4
    notes: Notes  # about the censuses
    death_notes: Notes  # about the deaths; skipped where there are none
    mortality_notes: Notes  # about 5q0 and 45q15; skipped where they were rejected
    year_notes: Notes  # about the census years' deaths

    @property
    def interval(self) -> Array:
        return self.date2 - self.date1

    @property
    def sex_and_years(self) -> Array:
        """A number that the series of one sex and one pair of census years share."""
        return group_rows(self.sex, np.floor(self.date1), np.floor(self.date2))[0]

    @property
    def coverage(self) -> Array:
        """(2, series): the share of people that each census counted, as it is given or else assumed."""
        given = np.array([self.scalar("coverage1"), self.scalar("coverage2")])
        return np.where(
            np.isnan(given), np.nan_to_num(self.scalar("coverage_assumed"), nan=1 - USUAL_UNDERCOUNT), given
        )

    @property
    def has_given_coverage(self) -> Array:
        """Which series have the coverage of either census from the settings."""
        return np.asarray(~np.isnan(self.scalar("coverage1")) | ~np.isnan(self.scalar("coverage2")))

    def on_one_coverage(self) -> Self:
        """With both censuses at their mean coverage, where the settings give it."""
        if "coverage1" not in self.values:
            return self
        factor = np.sqrt(self.coverage[1] / self.coverage[0])[:, None]
        return replace(
            self, values=self.values | {"pop1": self.values["pop1"] * factor, "pop2": self.values["pop2"] / factor}
        )

    def given(self, name: str) -> Array:
        """Which series have the named count."""
        if name not in self.values:
            return np.zeros(len(self), dtype=bool)
        return ~np.isnan(self.values[name][np.arange(len(self)), age_column(self.open_age)])

    def given_probability(self, name: str) -> Array:
        """5q0 or 45q15 as the user gave it; NaN where it is the UN's."""
        return np.where(self.scalar(f"borrowed_{name}") == 1, np.nan, self.scalar(name))

    def annual_deaths(self) -> Array:
        """Average annual deaths in the stored age columns, for sums and checks. NaN where there are none.

        `Block.deaths` is the same in five-year groups, but it prefers the windows that its methods use.
        """
        not_given = np.full(self.values["pop1"].shape, np.nan)
        return _annual_deaths(lambda name: self.values.get(name, not_given), self.interval[:, None], (10, 5))

    def blocks(self, open_age: Array | None = None, window: Array | None = None) -> Iterator[Block]:
        """The series in blocks that share their ages and window, closed at `open_age` if given."""
        open_age = self.open_age if open_age is None else open_age
        window = window_years(self.interval) if window is None else window
        for rows in split_groups(group_rows(self.first_age, open_age, window)[0]):
            for start in range(0, len(rows), BLOCK_SIZE):
                index = rows[start : start + BLOCK_SIZE]
                first = index[0]
                ages = np.arange(0, open_age[first] + 1, 5)
                yield Block(self.take(index), index, ages, int(self.first_age[first]), int(window[first]))


@dataclass(frozen=True)
class Block:
    """Series with the same five-year age groups. Count arrays are (series, ages)."""

    periods: Periods
    index: Array  # each series' row in the whole set
    ages: Array  # 0, 5, ..., the open age
    first_age: int
    window: int

    def __len__(self) -> int:
        return len(self.index)

    @property
    def open_age(self) -> int:
        return int(self.ages[-1])

    def counts(self, name: str) -> Array:
        """A stored count in five-year groups; NaN where it is not given."""
        if name not in self.periods.values:
            return np.full((len(self), len(self.ages)), np.nan)
        stored = widen(self.periods.values[name], len(self.ages) + 1)
        grouped = stored[:, 1 : len(self.ages) + 1].copy()
        grouped[:, 0] += stored[:, 0]
        grouped[:, -1] = and_over(stored[:, len(self.ages) :])[:, 0]
        return grouped

    @cached_property
    def interval(self) -> Array:
        """Years between the censuses, as a column."""
        return self.periods.interval[:, None]

    @cached_property
    def pop1(self) -> Array:
        return self.counts("pop1")

    @cached_property
    def pop2(self) -> Array:
        return self.counts("pop2")

    @cached_property
    def mean_population(self) -> Array:
        return np.sqrt(self.pop1 * self.pop2)

    @cached_property
    def growth_rate(self) -> Array:
        """Annual growth of each age group; NaN where either census counted nobody."""
        counted = (self.pop1 > 0) & (self.pop2 > 0)
        ratio = np.divide(self.pop2, self.pop1, out=np.full(self.pop1.shape, np.nan), where=counted)
        return np.log(ratio) / self.interval

    @cached_property
    def deaths(self) -> Array:
        """Average annual deaths. Without an intercensal total, windows of the block's own length come first."""
        return _annual_deaths(self.counts, self.interval, (5, 10) if self.window == 5 else (10, 5))

    @cached_property
    def migrants(self) -> Array:
        """Average annual net in-migrants; zero where not given."""
        return np.nan_to_num(self.counts("migrants_total")) / self.interval

    def notes_with_deaths(self) -> Notes:
        return self.periods.notes.merged(self.periods.death_notes)

    def censuses_at(self, start: Array) -> tuple[Array, Array]:
        """The two censuses moved, by each group's growth rate, to `start` and one window later."""
        rate = np.nan_to_num(self.growth_rate)
        return (
            self.pop1 * np.exp(rate * (start - self.periods.date1)[:, None]),
            self.pop2 * np.exp(rate * (start + self.window - self.periods.date2)[:, None]),
        )

    @property
    def centred_start(self) -> Array:
        """The start of the window that is centred on the period."""
        return (self.periods.date1 + self.periods.date2 - self.window) / 2


@dataclass(frozen=True)
class Indicators(Columns):
    """One row for each location, sex and year of a table that has no ages."""

    year: Array  # as given; a period's midpoint
    time: Array  # the moment that the row stands for
    rejected: Array


def no_indicators() -> Indicators:
    return Indicators({}, np.zeros(0, dtype=int), np.zeros(0), np.zeros(0), np.zeros(0, dtype=bool))
