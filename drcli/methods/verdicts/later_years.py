"""The doubts that later years cast on a verdict, where they are too unsure to take its place.

The years' intervals play no part, so a wider one cannot lift a doubt.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, last_of_place, time_span
from ...data.dataset import Dataset
from ...data.series import BOTH, FEMALE, MALE, place_of
from ...messages import annual_notes, input_notes, verdict_notes
from ...messages.catalogue import Message
from .candidates import DECIDE_NOTHING, Candidates
from .change import after_mid_period, is_unconfirmed

RECENT_YEARS = 3
YEARS_WITHOUT_DEATHS = 2  # from which a district's silence is not just lateness
# These doubt the verdict, and not the figure.
OVERTAKEN = (verdict_notes.LATER_YEARS_LOWER, verdict_notes.LATER_YEARS_HIGHER, verdict_notes.DEATHS_STOP)


def warn_if_overtaken(latest: Candidates, adults: Candidates, years: Candidates, target: float) -> None:
    """Hold back a firm verdict where the years since lie on the other side of the target.

    A low year counts even in a shock, which could only have raised it, and so do several years that seem incomplete.
    `latest` may be for all ages: it is taken to move as the same rows of `adults` do.
    """
    years = after_mid_period(_with_years_beyond_reach(years), adults.take((adults.source == 0) & ~adults.notes.skipped))
    is_beyond_reach = years.notes.has(annual_notes.TOO_LONG_AFTER_CENSUS)
    has_figure = ~years.notes.skipped & ~years.notes.has(annual_notes.SHOCK_TAKEN_AS_REAL)
    is_lone_part_year = _is_lone_part_year(years)
    latest.notes.add(np.isin(latest.place, years.place[is_lone_part_year]), verdict_notes.LATER_YEARS_PASSED_OVER)
    with np.errstate(all="ignore"):
        to_latest = latest.scalar("completeness") / adults.scalar("completeness")

    lowest, _, year = _recent(years.take((has_figure | is_beyond_reach) & ~is_lone_part_year), latest.place)
    is_lower = (latest.scalar("low") >= target) & (to_latest * lowest < target)
    _warn_with_both_sexes(latest, is_lower, year, verdict_notes.LATER_YEARS_LOWER)
    _, highest, year = _recent(years.take(has_figure & ~years.notes.has(*DECIDE_NOTHING)), latest.place)
    is_higher = (latest.scalar("high") < target) & (to_latest * highest >= target)
    _warn_with_both_sexes(latest, is_higher, year, verdict_notes.LATER_YEARS_HIGHER)


def _with_years_beyond_reach(years: Candidates) -> Candidates:
    """A year too long after the census has no figure. It gets the last one, times the change in registered deaths."""
    known = years.take(~years.notes.skipped & ~years.notes.has(*DECIDE_NOTHING, annual_notes.SHOCK_TAKEN_AS_REAL))
    last_row = last_of_place(known.place, known.date1, years.place)
    with np.errstate(all="ignore"):
        share_per_death = np.append(known.scalar("completeness") / known.scalar("deaths"), np.nan)[last_row]
    is_beyond_reach = years.notes.has(annual_notes.TOO_LONG_AFTER_CENSUS)
    share = np.where(is_beyond_reach, share_per_death * years.scalar("deaths"), years.scalar("completeness"))
    return replace(years, values={"completeness": share})


def _is_lone_part_year(years: Candidates) -> Array:
    """A last year that seems incomplete, after one that does not. Its file was most likely made before it was over."""
    is_incomplete = years.notes.has(annual_notes.YEAR_INCOMPLETE)
    _, last_year = time_span(years.place, years.date1, years.place)
    has_others = np.isin(years.place, years.place[is_incomplete & (years.date1 == last_year - 1)])
    return np.asarray(is_incomplete & (years.date1 == last_year) & ~has_others)


def _recent(years: Candidates, place: Array) -> tuple[Array, Array, Array]:
    """For each place: the lower and the higher of its recent shares, and its last year. NaN where it has none.

    The two shares are the mean of the last three years, and the last year if that follows a sudden change.
    """
    _, last_year = time_span(years.place, years.date1, years.place)
    years = years.take(years.date1 > last_year - RECENT_YEARS)
    shares, size = years.scalar("completeness"), place.max(initial=0) + 1
    with np.errstate(invalid="ignore"):
        mean = (np.bincount(years.place, shares, size) / np.bincount(years.place, minlength=size))[place]
    is_sudden = is_unconfirmed(years) | years.notes.has(annual_notes.YEAR_INCOMPLETE)
    last_row = last_of_place(years.place, years.date1, place)
    sudden = np.append(np.where(is_sudden, shares, np.nan), np.nan)[last_row]
    return np.fmin(mean, sudden), np.fmax(mean, sudden), np.append(years.date1, np.nan)[last_row]


def _warn_with_both_sexes(latest: Candidates, is_overtaken: Array, year: Array, note: Message) -> None:
    """Both sexes together share one sex's doubt, if their own years end sooner."""
    latest.notes.add(is_overtaken, note(year=year))
    for sex in (MALE, FEMALE):
        rows = np.flatnonzero(is_overtaken & (latest.sex == sex))
        _, year_of_sex = time_span(place_of(latest.location[rows], BOTH), year[rows], latest.place)
        ends_sooner = ~np.isnan(year_of_sex) & ~(year >= year_of_sex)
        latest.notes.add(ends_sooner & ~latest.notes.has(note), note(year=year_of_sex))


def warn_if_deaths_stop(latest: Candidates, years: Candidates, data: Dataset) -> None:
    """Doubt a district whose deaths end well before those of its sum, and a sum whose last year was much filled in."""
    deaths = data.deaths.take(~data.deaths.rejected)
    _, last_year = time_span(deaths.location, deaths.time1, latest.location)
    for location, parts in data.sums.items():
        last_year_of_sum = deaths.time1[np.isin(deaths.location, [location, *parts])].max(initial=0)
        stops = np.isin(latest.location, parts) & (last_year <= last_year_of_sum - YEARS_WITHOUT_DEATHS)
        latest.notes.add(stops, verdict_notes.DEATHS_STOP(year=last_year))
    years = years.take(~years.notes.skipped)
    is_filled = np.append(years.notes.has(input_notes.SUM_RESTS_ON_FILLING), False)
    is_last_year_filled = is_filled[last_of_place(years.place, years.date1, latest.place)]
    latest.notes.add(is_last_year_filled, input_notes.SUM_RESTS_ON_FILLING)
