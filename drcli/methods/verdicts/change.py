"""Whether registration has risen or fallen, and what a period's later years do to its verdict.

A year's figure shares its period's error, so a change from the period is judged by the year's own error alone. The
test is therefore the same at every level of completeness, and however wide the period's interval is.
"""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum
from typing import Any

import numpy as np

from ...common.arrays import group_rows, last_of_place, time_span
from ...data.series import location_of
from ...messages import annual_notes, verdict_notes
from ...messages.catalogue import Effect
from .candidates import DECIDE_NOTHING, Candidates

CLEAR_SIGMAS = 2.5  # of a year's own error, beyond which it differs from its period
RECENT_YEARS = 3
OVERTAKEN = (verdict_notes.LATER_YEARS_LOWER, verdict_notes.LATER_YEARS_HIGHER)  # these doubt no figure
_SHOCKS = (*DECIDE_NOTHING, annual_notes.SHOCK_TAKEN_AS_REAL)
_UNCONFIRMED = (annual_notes.YEAR_JUMPS, annual_notes.YEAR_DROPS)  # until a further year stays at the new level


class Change(Enum):
    FALL = -1
    NONE = 0
    RISE = 1


def change_between(earlier: Mapping[str, Any], latest: Mapping[str, Any]) -> Change:
    """Whether two rows of verdicts differ by more than the margin of error of their difference.

    margin = sqrt(w1^2 + w2^2) / 2, where w1 and w2 are the widths of the two 95% intervals.
    """
    if earlier["low"] is None or latest["low"] is None:
        return Change.NONE
    w1, w2 = earlier["high"] - earlier["low"], latest["high"] - latest["low"]
    difference = latest["completeness"] - earlier["completeness"]
    if abs(difference) <= np.hypot(w1, w2) / 2:
        return Change.NONE
    return Change.RISE if difference > 0 else Change.FALL


def change_since_period(latest: Mapping[str, Any]) -> Change:
    """For a verdict that is about a year because that differs from its period; for any other, no change."""
    if latest["notes"].has(verdict_notes.HAS_RISEN):
        return Change.RISE
    return Change.FALL if latest["notes"].has(verdict_notes.HAS_FALLEN) else Change.NONE


def years_that_decide(years: Candidates, periods: Candidates) -> Candidates:
    """The last sound year of each location in which that year clearly differs from the period, for either sex.

    All the location's sexes move to that year together, so that both sexes stay between men and women.
    """
    periods = periods.take(~periods.notes.skipped)
    years = _after_mid_period(years, periods)
    last_period = last_of_place(periods.place, periods.date2, years.place)
    years = years.take(~periods.notes.have_effect(Effect.BLOCKS)[last_period])  # faulty tables give false trends
    years = years.take(~years.notes.has(*_UNCONFIRMED))
    location_year, _ = group_rows(years.location, years.date1)
    sexes_with_period = np.bincount(location_of(np.unique(periods.place)), minlength=years.location.max(initial=0) + 1)
    years = years.take(np.bincount(location_year)[location_year] >= sexes_with_period[years.location])
    _, last_year = time_span(years.location, years.date1, years.location)
    years = years.take(years.date1 == last_year)
    change = years.scalar("change")
    is_clear = np.abs(change) > CLEAR_SIGMAS * years.scalar("change_error")
    years.notes.add(is_clear & (change > 0), verdict_notes.HAS_RISEN)
    years.notes.add(is_clear & (change < 0), verdict_notes.HAS_FALLEN)
    has_changed = np.isin(years.location, years.location[is_clear])
    years.notes.add(has_changed, verdict_notes.ABOUT_A_YEAR(year=years.date1))
    return years.take(has_changed)


def warn_if_overtaken(latest: Candidates, adults: Candidates, years: Candidates, target: float) -> None:
    """Hold back a firm verdict where the years since lie on the other side of the target.

    They do if the mean of the last three does, or if the last one does after a sudden jump or drop. The years'
    intervals play no part, so a wider one cannot lift the warning. `latest` may be for all ages: it is taken to move
    as the same rows of `adults` do.
    """
    years = _after_mid_period(years, adults.take((adults.source == 0) & ~adults.notes.skipped))
    if not len(years):
        return
    _, last_year = time_span(years.place, years.date1, years.place)
    recent = years.take(years.date1 > last_year - RECENT_YEARS)
    shares, size = recent.scalar("completeness"), latest.place.max() + 1
    last_row = last_of_place(recent.place, recent.date1, latest.place)
    sudden_share = np.append(np.where(recent.notes.has(*_UNCONFIRMED), shares, np.nan), np.nan)[last_row]
    with np.errstate(all="ignore"):
        mean_share = (np.bincount(recent.place, shares, size) / np.bincount(recent.place, minlength=size))[latest.place]
        to_latest = latest.scalar("completeness") / adults.scalar("completeness")
    is_lower = (latest.scalar("low") >= target) & (to_latest * np.fmin(mean_share, sudden_share) < target)
    is_higher = (latest.scalar("high") < target) & (to_latest * np.fmax(mean_share, sudden_share) >= target)
    latest.notes.add(is_lower, verdict_notes.LATER_YEARS_LOWER(year=recent.date1[last_row]))
    latest.notes.add(is_higher, verdict_notes.LATER_YEARS_HIGHER(year=recent.date1[last_row]))


def _after_mid_period(years: Candidates, periods: Candidates) -> Candidates:
    """The years that have a figure and no shock, and begin after the middle of their place's last period."""
    _, middle = time_span(periods.place, periods.middle, years.place)
    return years.take((years.date1 > middle) & ~years.notes.skipped & ~years.notes.has(*_SHOCKS))
