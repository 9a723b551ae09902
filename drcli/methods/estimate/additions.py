"""What the interval adds for errors that the fit cannot see. docs/estimator.md gives the reason for each."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array
from ...data.series import Periods, total
from ...messages import estimate_notes, input_notes, phrases
from ...messages.catalogue import Message
from ..cohorts import LONGEST_INTERVAL
from .comparisons import YOUNG_ADULTS, completeness_of_young_adults
from .recommended import Recommended

_DOUBTS = (input_notes.CENSUSES_DIFFER, estimate_notes.SHARES_SUSPECT_CENSUS, estimate_notes.CENSUS_SUSPECT)
_LEFT_OUT = (input_notes.SUM_LEAVES_OUT, input_notes.SUM_LEAVES_OUT_MOST)
Measure = Callable[[Periods, Recommended], Array]


class Addition(NamedTuple):
    cause: str
    size: float  # a standard deviation of the figure's log, where the measure is 1
    measure: Measure


def _shift_by_young_adults(periods: Periods, figures: Recommended) -> Array:
    """How far the log of the figure would move if ages 15-59 had the completeness that the mortality table implies."""
    is_unlike = figures.notes.has(estimate_notes.AGES_REGISTERED_UNLIKE)
    if not is_unlike.any():
        return np.zeros(len(periods))
    young_completeness = completeness_of_young_adults(periods)
    deaths = periods.annual_deaths()
    true_young_deaths = total(deaths, YOUNG_ADULTS) / young_completeness
    true_old_deaths = total(deaths, (60, None)) / figures.completeness
    young_share = true_young_deaths / (true_young_deaths + true_old_deaths)
    return np.where(is_unlike, young_share * np.log(young_completeness / figures.completeness), 0)


def _migration(periods: Periods, figures: Recommended) -> Array:
    return np.zeros(len(periods)) if figures.migration is None else figures.migration


def _was_split(what: Message) -> Measure:
    return lambda periods, figures: figures.notes.holds(input_notes.DECADES_SPLIT(what=what))


def _share_in(*kinds: Message) -> Measure:
    """The share that a note on the tables gives. A prepared table keeps it too."""
    return lambda periods, figures: figures.notes.number("share", *kinds)


ADDITIONS = (
    Addition("errors that look like deaths", 0.009, lambda periods, _: np.sqrt(np.maximum(10 / periods.interval, 1))),
    Addition("migration that may last into old age", 0.12, _migration),
    Addition("a long period", 0.015, lambda periods, _: periods.interval >= LONGEST_INTERVAL),
    Addition("ten-year groups of people", 0.03, _was_split(phrases.PEOPLE)),
    Addition("ten-year groups of deaths", 0.006, _was_split(phrases.DEATHS)),
    Addition("a doubted census", 0.15, lambda _, figures: figures.notes.has(*_DOUBTS)),
    Addition("too many old people", 0.7, _share_in(input_notes.TOO_MANY_OLD)),
    Addition("a change in heaping", 3.0, lambda periods, _: periods.scalar("change_in_rounding") / periods.interval),
    Addition("young adults registered unlike the old", 0.5, _shift_by_young_adults),
    Addition("places that a sum leaves out", 0.2, _share_in(*_LEFT_OUT)),
    Addition("deaths that were filled in for a sum", 0.05, _share_in(input_notes.SUM_FILLED_IN)),
)


def widened_error(periods: Periods, figures: Recommended) -> Array:
    """error = sqrt(the fit's error² + the sum of (size * measure)²) + the error of gaps in the deaths

    A gap moves the figure too, so its error is added whole: a missing year must not make a verdict firmer.
    """
    added = [addition.size * np.nan_to_num(addition.measure(periods, figures)) for addition in ADDITIONS]
    return np.asarray(np.linalg.norm([figures.error, *added], axis=0) + np.nan_to_num(periods.scalar("gap_error")))
