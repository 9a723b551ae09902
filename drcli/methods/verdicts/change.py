"""Whether registration has risen or fallen, and which year then takes its period's place.

A year's figure shares its period's error, so a change from the period is judged by the year's own error alone. The
test is therefore the same at every level of completeness, and however wide the period's interval is.
"""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum
from typing import Any

import numpy as np

from ...common.arrays import Array, group_rows, last_of_place, time_span
from ...data.series import location_of
from ...messages import annual_notes, verdict_notes
from ...messages.catalogue import Effect
from ..years import Yearly
from .candidates import DECIDE_NOTHING, Candidates

CLEAR_SIGMAS = 2.5  # of a year's own error, beyond which it differs from its period
_SUDDEN = (annual_notes.YEAR_JUMPS, annual_notes.YEAR_DROPS)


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
    years = after_mid_period(years, periods)
    last_period = last_of_place(periods.place, periods.date2, years.place)
    has_faulty_tables = periods.notes.have_effect(Effect.BLOCKS)[last_period]  # they give false trends
    is_clear = np.abs(years.scalar("change")) > CLEAR_SIGMAS * years.scalar("change_error")
    falls_in_spite_of_shock = is_clear & (years.scalar("change") < 0) & ~years.notes.has(annual_notes.YEAR_INCOMPLETE)
    is_sound = ~years.notes.has(*DECIDE_NOTHING, annual_notes.SHOCK_TAKEN_AS_REAL) | falls_in_spite_of_shock
    years = years.take(is_sound & ~years.notes.skipped & ~is_unconfirmed(years) & ~has_faulty_tables)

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


def is_unconfirmed(years: Candidates) -> Array:
    """The year of a sudden change, and the next. A backlog, a shock or late registration can last that long."""
    sudden = years.take(years.notes.has(*_SUDDEN))
    by_year = Yearly({}, sudden.place, sudden.date1, sudden.notes)
    return (by_year.rows_at(years.place, years.date1) >= 0) | (by_year.rows_at(years.place, years.date1 - 1) >= 0)


def after_mid_period(years: Candidates, periods: Candidates) -> Candidates:
    """The years that begin after the middle of their place's last period."""
    _, middle = time_span(periods.place, periods.middle, years.place)
    return years.take(years.date1 > middle)
