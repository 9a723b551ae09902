"""Intercensal cohort survival evaluation (Li and Gerland 2019).

Both censuses are moved to the ends of a window of n = 5 or 10 years. For the cohort aged x at its start:

    completeness = d / (a(x) - b(x+n))        survival = b(x+n) / a(x)

a and b are the moved censuses, and d is the cohort's registered deaths in the window.
The method assumes no migration, and census errors that are small compared with the cohort's deaths.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np
import pandas as pd

from ..common.arrays import Array, and_over, finite, older
from ..common.threads import in_threads
from ..data.dataset import Dataset
from ..data.notes import Notes
from ..data.series import Block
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
    """The n years over which deaths are counted: at the first census, at the last, or centred between them."""

    name: str
    applies: Array  # (series): which series use this window
    start: Array  # (series): its first date
    deaths: Array  # (series, ages)
    pop1: Array  # (series, ages): the first census, moved to the window's start
    pop2: Array  # (series, ages): the second census, moved to its end


@dataclass(frozen=True)
class _Cohorts:
    """Each cohort at the start and end of a window, and its deaths: (series, ages)."""

    start: Array
    end: Array
    deaths: Array

    @property
    def survival(self) -> Array:
        """b(x+n) / a(x)."""
        return self.end / self.start

    @property
    def completeness(self) -> Array:
        """d / (a(x) - b(x+n)). It is NaN for a cohort that did not shrink."""
        return np.where(self.start > self.end, self.deaths / (self.start - self.end), np.nan)


def icse(data: Dataset, options: Icse, details: bool = False) -> pd.DataFrame:
    rows_of = _details if details else _ranges
    parts_by_block = in_threads(lambda block: list(rows_of(block, options)), data.periods.blocks())
    return period_table(data, chain.from_iterable(parts_by_block), DETAILS if details else SCHEMA)


def details(data: Dataset, options: Icse) -> pd.DataFrame:
    return icse(data, options, details=True)


def series_notes(block: Block, options: Icse) -> Notes:
    """The notes on each whole series, which include any reason to skip it."""
    notes = block.notes_with_deaths()
    check_interval(block, notes, options.max_interval)
    youngest = max(options.min_age, block.first_age)
    notes.add(
        youngest + block.window > block.open_age,
        method_notes.OPEN_AGE_TOO_LOW_FOR_COHORT(open_age=block.open_age, age=youngest),
    )
    return notes


def _windows(block: Block, notes: Notes) -> list[_Window]:
    """The first window starts with the first census's year, and the last ends with the second census's year.

    A series that has deaths for neither gets one window, centred on its period.
    """
    years, periods = block.window, block.periods
    has_first, has_last = periods.given(f"deaths{years}first"), periods.given(f"deaths{years}last")
    has_neither = ~has_first & ~has_last
    plans = [
        ("first", has_first, np.floor(periods.date1), block.counts(f"deaths{years}first")),
        ("last", has_last, np.floor(periods.date2) + 1 - years, block.counts(f"deaths{years}last")),
        ("centred", has_neither, block.centred_start, years * block.deaths),
    ]
    notes.add(has_neither, method_notes.CENTRED_WINDOW(years=years))
    is_explained = periods.death_notes.any
    notes.add(has_first & ~has_last & ~is_explained, method_notes.ONLY_FIRST_WINDOW)
    notes.add(has_last & ~has_first & ~is_explained, method_notes.ONLY_LAST_WINDOW)
    moves = [years_moved(block, start) * applies for _, applies, start, _ in plans]
    warn_of_move(notes, np.max(moves, axis=0))
    return [
        _Window(name, applies, start, deaths, *block.censuses_at(start))
        for name, applies, start, deaths in plans
        if applies.any()
    ]


def _cohorts(block: Block, window: _Window, open_ended: bool) -> _Cohorts:
    """A closed range must end below the open group; an open one may end in it."""
    if open_ended:
        start, end, deaths = and_over(window.pop1), and_over(window.pop2), and_over(window.deaths)
    else:
        is_closed = block.ages < block.open_age
        start = window.pop1
        end = np.where(is_closed, window.pop2, np.nan)
        deaths = np.where(is_closed, window.deaths, np.nan)
    return _Cohorts(start, older(end, block.window // 5), cohort_events(deaths, block.window))


def _mean_over_windows(block: Block, windows: list[_Window], open_ended: bool) -> tuple[Array, Array]:
    """Survival and completeness as (series, ages), each averaged over the windows that a series uses."""
    survival, completeness = [], []
    for window in windows:
        cohorts, applies = _cohorts(block, window, open_ended), window.applies[:, None]
        survival.append(np.where(applies, cohorts.survival, 0))
        completeness.append(np.where(applies, cohorts.completeness, 0))
    window_count = np.sum([window.applies for window in windows], axis=0)[:, None]
    return np.sum(survival, axis=0) / window_count, np.sum(completeness, axis=0) / window_count


def _ranges(block: Block, options: Icse) -> Iterator[Part]:
    """A row for each series and age range: first the closed ranges (60-74), then the open ones (60+)."""
    notes = series_notes(block, options)
    windows = _windows(block, notes)
    yield skipped_rows(block.index, notes)
    usable = ~notes.skipped
    youngest = max(options.min_age, block.first_age)
    for open_ended in (False, True):
        oldest = block.open_age - block.window - (0 if open_ended else 5)
        is_shown = (block.ages >= youngest) & (block.ages <= oldest)
        ages = block.ages[is_shown]
        survival, completeness = _mean_over_windows(block, windows, open_ended)
        shown_cells = np.ix_(usable, is_shown)
        survival, completeness = survival[shown_cells], completeness[shown_cells]
        low, high = completeness_range(completeness, survival, options.census_error)
        range_names = [f"{age}+" if open_ended else f"{age}-{age + block.window + 4}" for age in ages]
        labels = {"ages": np.array(range_names, dtype=object), "survival": finite(survival), "age": ages}
        figures = {"completeness": completeness, "low": low, "high": high, "informative": (low > 1) | (high < 1)}
        rows = spread(block.index[usable], notes[usable], len(ages), labels, figures)
        _judge(rows)
        yield rows


def _judge(rows: Part) -> None:
    notes, completeness = rows.notes, rows.figures["completeness"]
    notes.add(np.isnan(rows.labels["survival"]), method_notes.EMPTY_COHORT)
    notes.add(~np.isfinite(completeness), method_notes.COHORT_DID_NOT_SHRINK)
    notes.add(rows.labels["age"] < OLD_AGE, method_notes.YOUNG_COHORT)
    notes.add(completeness == 0, method_notes.NO_COHORT_DEATHS)
    notes.add(rows.labels["survival"] == 0, method_notes.EXTINCT_COHORT)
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
        for open_ended in (False, True):
            suffix = "_open" if open_ended else ""
            summed = and_over if open_ended else np.asarray
            cohorts = _cohorts(block, window, open_ended)
            figures |= {
                f"deaths{suffix}": summed(window.deaths),
                f"pop1_estimate{suffix}": summed(window.pop1),
                f"pop2_estimate{suffix}": summed(window.pop2),
                f"cohort_deaths{suffix}": cohorts.deaths,
                f"survival{suffix}": finite(cohorts.survival),
                f"completeness{suffix}": cohorts.completeness,
            }
        rows, _ = by_age(block, notes, shown & window.applies[:, None], figures, window=window.name)
        yield rows
