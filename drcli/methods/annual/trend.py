"""How adult mortality moves over time, as the log of a factor on a period's corrected rates."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array, interpolated, last_of_place, neighbours, years_outside
from ...data.dataset import Dataset
from ...data.series import Indicators, Periods, column_ages
from ...data.un import PERIOD_YEARS
from ...data.years import PANDEMIC
from ...lifetables import log_quadratic

DECLINE_DOUBT = 0.008  # a year: how far a place's lasting decline may lie from the prior
DECLINE_CHANGE = 0.008  # a year: how far one decade's decline may lie from the lasting one
DOUBT_WITHOUT_TABLE = 0.8 * np.hypot(DECLINE_DOUBT, DECLINE_CHANGE)  # a year
TABLE_DOUBT = 0.005  # a year: how far a mortality table's trend may be off
# A year: how far the model's trend lies from that of the full table, over decades of the UN's tables for 1990-2020.
DOUBT_WITHOUT_15Q60, DOUBT_OF_45Q15_ALONE = 0.0075, 0.0105
USUAL_Q5_0 = 0.03  # where a table gives 45q15 alone


@dataclass(frozen=True)
class Guide:
    """The path that mortality is expected to take: the mortality table's, and beyond it the prior decline."""

    place: Array
    time: Array
    level: Array  # the log of adult mortality, at each place and time of the tables
    doubt: Array  # a year: how far the trend through each of these levels may be off
    decline: float  # a year
    borrowed: Array  # the places whose table is the UN's

    def beyond(self, place: Array, time: Array) -> Array:
        """The years by which each time lies after the place's table, or before it; NaN without a table."""
        return years_outside(self.place, self.time, place, time)

    def doubt_of(self, place: Array) -> Array:
        """The doubt of the least complete row of each place's table; 0 without a table."""
        by_place = np.zeros(max(place.max(initial=0), self.place.max(initial=0)) + 1)
        np.maximum.at(by_place, self.place, self.doubt)
        return np.asarray(by_place[place])

    def at(self, place: Array, time: Array) -> Array:
        """The log of adult mortality. Only its changes within a place have a meaning."""
        level, _ = interpolated(self.place, self.time, self.level, place, time)
        return np.where(np.isnan(level), -self.decline * time, level - self.decline * self.beyond(place, time))


def guide(data: Dataset, periods: Periods, decline: float) -> Guide:
    """A table's level is the log of the adult deaths that its model life table would cause in the latest census."""
    table, borrowed = _mortality_tables(data)
    latest = last_of_place(periods.place, periods.date2, table.place)
    table, latest = table.take(latest >= 0), latest[latest >= 0]
    q5_0 = np.nan_to_num(table.scalar("q5_0"), nan=USUAL_Q5_0)
    model = log_quadratic.two_inputs(q5_0, table.scalar("q45_15"), table.sex)
    rates = log_quadratic.three_inputs(model, table.scalar("q15_60")).rates
    people = np.nan_to_num(periods.values["pop2"][latest, : rates.shape[1]])
    deaths = people * rates[:, : people.shape[1]]
    is_adult = column_ages(people.shape[1]) >= 15
    level = np.log(deaths[:, is_adult].sum(axis=1))
    has_level = np.isfinite(level)
    levels_of_place = np.bincount(table.place, has_level)[table.place]
    kept = has_level & (levels_of_place > 1)
    return Guide(table.place[kept], table.time[kept], level[kept], _doubt_of_trend(table)[kept], decline, borrowed)


def _doubt_of_trend(table: Indicators) -> Array:
    """Most adult deaths are at old ages, whose trend the model must guess where the table lacks 15q60."""
    doubt_of_model = np.where(np.isnan(table.scalar("q5_0")), DOUBT_OF_45Q15_ALONE, DOUBT_WITHOUT_15Q60)
    return np.asarray(np.hypot(TABLE_DOUBT, doubt_of_model * np.isnan(table.scalar("q15_60"))))


def _mortality_tables(data: Dataset) -> tuple[Indicators, Array]:
    """The user's rows where a place has 45q15 at two dates or more, and else the UN's; and the places of the UN's."""
    users = data.mortality.take(~data.mortality.rejected & ~np.isnan(data.mortality.scalar("q45_15")))
    rows_of_place = np.bincount(users.place)[users.place]
    users = users.take(rows_of_place > 1)
    un = data.un_mortality
    # The pandemic's deaths are allowed for as a shock, so they must not be in the trend too.
    is_in_pandemic = np.abs(un.time - np.mean(PANDEMIC)) < PERIOD_YEARS / 2
    un = un.take(~np.isin(un.place, users.place) & ~is_in_pandemic)
    return Indicators.concat([users, un]), un.place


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
        slope_if_later = self.slopes[1, period] * (after < 0)
        slope_if_earlier = self.slopes[0, period] * (before < 0)
        return np.asarray(level + distance * (slope_if_later - slope_if_earlier))


def outer_slopes(place: Array, middle: Array, level: Array, error: Array) -> Array:
    """The slopes between a place's first two periods and its last two. An uncertain slope is drawn towards 0.

        slope = w (level2 - level1) / years        w = DECLINE_DOUBT^2 / (DECLINE_DOUBT^2 + DECLINE_CHANGE^2 + noise)

    `noise` is the variance that the two periods' errors give the slope. The arguments are (periods), in order of
    place and date. The result is (2, periods).
    """
    years = np.maximum(np.diff(middle), 1e-6)
    noise = (error[1:] ** 2 + error[:-1] ** 2) / years**2 / 2  # halved, since neighbours' errors are much alike
    is_same_place = np.diff(place) == 0
    weight = DECLINE_DOUBT**2 / (DECLINE_DOUBT**2 + DECLINE_CHANGE**2 + noise) * is_same_place
    slope_into = np.concatenate([[0], weight * np.diff(level) / years, [0]])  # from the period before to this one
    first_period = last_of_place(place, middle, place, latest=False)
    last_period = last_of_place(place, middle, place)
    return np.array([slope_into[first_period + 1], slope_into[last_period]])
