"""How adult mortality moves over time, as the log of a factor on a period's corrected rates."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array, interpolated, last_of_place, neighbours, years_outside
from ...data.series import Dataset, Indicators, Periods, column_ages
from ...data.un import PERIOD_YEARS
from ...data.years import PANDEMIC
from ...lifetables import log_quadratic

DECLINE_DOUBT = 0.008  # a year: how far a place's lasting decline may lie from the prior
DECLINE_CHANGE = 0.008  # a year: how far one decade's decline may lie from the lasting one
TABLE_DOUBT = 0.005  # a year: how far a mortality table's trend may be off
USUAL_Q5_0 = 0.03  # where a table gives 45q15 alone


@dataclass(frozen=True)
class Guide:
    """The path that mortality is expected to take: the mortality table's, and beyond it the prior decline."""

    place: Array
    time: Array
    level: Array
    decline: float
    borrowed: Array  # the places whose table is the UN's

    def beyond(self, place: Array, time: Array) -> Array:
        """The years by which each time lies after the place's table, or before it; NaN without a table."""
        return years_outside(self.place, self.time, place, time)

    def at(self, place: Array, time: Array) -> Array:
        level = interpolated(self.place, self.time, self.level, place, time)[0]
        return np.where(np.isnan(level), -self.decline * time, level - self.decline * self.beyond(place, time))


def guide(data: Dataset, periods: Periods, decline: float) -> Guide:
    """A table's level is the deaths that its model life table would cause in the place's latest census."""
    table = data.mortality.take(~data.mortality.rejected & ~np.isnan(data.mortality.scalar("q45_15")))
    guided = table.place[np.bincount(table.place)[table.place] > 1]
    un = data.un_mortality
    is_in_pandemic = np.abs(un.time - np.mean(PANDEMIC)) < PERIOD_YEARS / 2  # whose deaths are allowed for as a shock
    un = un.take(~np.isin(un.place, guided) & ~is_in_pandemic)
    table = Indicators.concat([table.take(np.isin(table.place, guided)), un])
    latest = last_of_place(periods.place, periods.date2, table.place)
    table, latest = table.take(latest >= 0), latest[latest >= 0]
    two = log_quadratic.two_inputs(
        np.nan_to_num(table.scalar("q5_0"), nan=USUAL_Q5_0), table.scalar("q45_15"), table.sex
    )
    rates = log_quadratic.three_inputs(two, table.scalar("q15_60")).rates
    people = np.nan_to_num(periods.values["pop2"][latest, : rates.shape[1]])
    adult = column_ages(people.shape[1]) >= 15
    level = np.log((people * rates[:, : people.shape[1]])[:, adult].sum(axis=1))
    known = np.isfinite(level)
    known &= np.bincount(table.place, known)[table.place] > 1
    return Guide(table.place[known], table.time[known], level[known], decline, un.place)


@dataclass(frozen=True)
class Departure:
    """How far the periods' corrected mortality departs from the guide: a line through the periods' middles."""

    place: Array
    middle: Array
    level: Array
    slopes: Array  # (2, periods): of the place, before its first middle and after its last

    def at(self, period: Array, time: Array) -> Array:
        place = self.place[period]
        level, distance = interpolated(self.place, self.middle, self.level, place, time)
        before, after = neighbours(self.place, self.middle, place, time)
        return np.asarray(
            level + distance * (self.slopes[1, period] * (after < 0) - self.slopes[0, period] * (before < 0))
        )


def outer_slopes(place: Array, middle: Array, level: Array, error: Array) -> Array:
    """The slopes between the first two periods and the last two, drawn towards none as far as they are unsure."""
    years = np.maximum(np.diff(middle), 1e-6)
    noise = (error[1:] ** 2 + error[:-1] ** 2) / years**2 / 2  # neighbours' errors are much alike
    weight = DECLINE_DOUBT**2 / (DECLINE_DOUBT**2 + DECLINE_CHANGE**2 + noise) * (np.diff(place) == 0)
    slopes = np.concatenate([[0], weight * np.diff(level) / years, [0]])
    first, last = (last_of_place(place, middle, place, end) for end in (False, True))
    return np.array([slopes[first + 1], slopes[last]])
