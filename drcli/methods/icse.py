"""Intercensal cohort survival evaluation (Li and Gerland 2019).

Completeness is a cohort's registered deaths over its fall between the censuses,
d / (a(x) - b(x+n)), with both censuses moved to the ends of a window of n = 5 or 10 years.
It assumes no migration, and censuses whose errors are small beside the cohort's deaths.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..common.arrays import Array, and_over, finite, older
from ..data.notes import Notes
from ..data.series import Block, Dataset
from ..messages import method_notes
from ..settings.options import Icse
from .census_error import completeness_range
from .cohorts import check_interval, cohort_events, warn_of_move, years_moved
from .results import FLAG, TEXT, WHOLE, Part, by_age, period_table, reals, skipped_rows, spread

OLD_AGE = 60
IMPLAUSIBLE = 1.2
SCHEMA = {"ages": TEXT, **reals("survival", "completeness", "low", "high"), "informative": FLAG}
DETAILS = {"window": TEXT, "age": WHOLE} | reals(
    "date_start", "date_end", "deaths", "growth_rate", "pop1_estimate", "pop2_estimate", "cohort_deaths",
    "survival", "completeness", "deaths_open", "pop1_estimate_open", "pop2_estimate_open",
    "cohort_deaths_open", "survival_open", "completeness_open",
)  # fmt: skip


@dataclass(frozen=True)
class _Window:
    name: str
    used: Array  # (series)
    start: Array  # (series)
    deaths: Array  # (series, ages), as are the moved censuses
    pop1: Array
    pop2: Array


@dataclass(frozen=True)
class _Cohorts:
    """Each cohort at the start and end of a window, and its deaths: (series, ages)."""

    start: Array
    end: Array
    deaths: Array

    @property
    def survival(self) -> Array:
        return self.end / self.start

    @property
    def completeness(self) -> Array:
        return np.where(self.start > self.end, self.deaths / (self.start - self.end), np.nan)


def icse(data: Dataset, options: Icse, details: bool = False) -> pd.DataFrame:
    rows = _details if details else _ranges
    parts = (part for block in data.periods.blocks() for part in rows(block, options))
    return period_table(data, parts, DETAILS if details else SCHEMA)


def series_notes(block: Block, options: Icse) -> Notes:
    """Why a series cannot be served at all, if so."""
    notes = block.notes_with_deaths()
    check_interval(block, notes, options.max_interval)
    youngest = max(options.min_age, block.first_age)
    notes.add(
        youngest + block.window > block.open_age,
        method_notes.OPEN_AGE_TOO_LOW_FOR_COHORT(open_age=block.open_age, age=youngest),
    )
    return notes


def _windows(block: Block, notes: Notes) -> list[_Window]:
    years, periods = block.window, block.periods
    first, last = periods.given(f"deaths{years}first"), periods.given(f"deaths{years}last")
    plans = [
        ("first", first, np.floor(periods.date1), block.counts(f"deaths{years}first")),
        ("last", last, np.floor(periods.date2) + 1 - years, block.counts(f"deaths{years}last")),
        ("centred", ~first & ~last, block.centred_start, years * block.deaths),
    ]
    notes.add(~first & ~last, method_notes.CENTRED_WINDOW(years=years))
    explained = periods.death_notes.any
    notes.add(first & ~last & ~explained, method_notes.ONLY_FIRST_WINDOW)
    notes.add(last & ~first & ~explained, method_notes.ONLY_LAST_WINDOW)
    warn_of_move(notes, np.max([years_moved(block, start) * used for _, used, start, _ in plans], axis=0))
    return [
        _Window(name, used, start, deaths, *block.censuses_at(start))
        for name, used, start, deaths in plans
        if used.any()
    ]


def _cohorts(block: Block, window: _Window, open_ended: bool) -> _Cohorts:
    """A closed range must end below the open group; an open one may end in it."""
    if open_ended:
        start, end, deaths = and_over(window.pop1), and_over(window.pop2), and_over(window.deaths)
    else:
        start, end, deaths = window.pop1, *(np.where(block.ages < block.open_age, counts, np.nan)
                                            for counts in (window.pop2, window.deaths))  # fmt: skip
    return _Cohorts(start, older(end, block.window // 5), cohort_events(deaths, block.window))


def _ranges(block: Block, options: Icse) -> Iterator[Part]:
    notes = series_notes(block, options)
    windows = _windows(block, notes)
    yield skipped_rows(block.index, notes)
    usable = ~notes.skipped
    for open_ended in (False, True):
        last = block.open_age - block.window - (0 if open_ended else 5)
        chosen = (block.ages >= max(options.min_age, block.first_age)) & (block.ages <= last)
        ages = block.ages[chosen]
        cohorts = [(window.used[:, None], _cohorts(block, window, open_ended)) for window in windows]
        count = sum(used.astype(int) for used, _ in cohorts)
        survival = np.sum([np.where(used, c.survival, 0) for used, c in cohorts], axis=0) / count
        completeness = np.sum([np.where(used, c.completeness, 0) for used, c in cohorts], axis=0) / count
        survival, completeness = survival[usable][:, chosen], completeness[usable][:, chosen]
        low, high = completeness_range(completeness, survival, options.census_error)
        names = np.array([f"{x}+" if open_ended else f"{x}-{x + block.window + 4}" for x in ages], dtype=object)
        part = spread(
            block.index[usable],
            notes[usable],
            len(ages),
            {"ages": names, "survival": finite(survival), "age": ages},
            {"completeness": completeness, "low": low, "high": high, "informative": (low > 1) | (high < 1)},
        )
        _judge(part)
        yield part


def _judge(part: Part) -> None:
    notes, completeness = part.notes, part.figures["completeness"]
    notes.add(np.isnan(part.labels["survival"]), method_notes.EMPTY_COHORT)
    notes.add(~np.isfinite(completeness), method_notes.COHORT_DID_NOT_SHRINK)
    notes.add(part.labels["age"] < OLD_AGE, method_notes.YOUNG_COHORT)
    notes.add(completeness == 0, method_notes.NO_COHORT_DEATHS)
    notes.add(part.labels["survival"] == 0, method_notes.EXTINCT_COHORT)
    notes.add(completeness > IMPLAUSIBLE, method_notes.COHORT_IMPLAUSIBLE)


def _details(block: Block, options: Icse) -> Iterator[Part]:
    """The working columns of the paper's tables B3 and B4, for each window."""
    notes = series_notes(block, options)
    windows = _windows(block, notes)
    yield skipped_rows(block.index, notes)
    shown = block.ages >= max(options.min_age, block.first_age)
    for window in windows:
        figures = {"date_start": window.start[:, None], "date_end": window.start[:, None] + block.window}
        figures["growth_rate"] = block.growth_rate
        for suffix, summed in (("", np.asarray), ("_open", and_over)):
            cohorts = _cohorts(block, window, bool(suffix))
            figures |= {
                f"deaths{suffix}": summed(window.deaths),
                f"pop1_estimate{suffix}": summed(window.pop1),
                f"pop2_estimate{suffix}": summed(window.pop2),
                f"cohort_deaths{suffix}": cohorts.deaths,
                f"survival{suffix}": finite(cohorts.survival),
                f"completeness{suffix}": cohorts.completeness,
            }
        yield by_age(block, notes, shown & window.used[:, None], figures, window=window.name)[0]
