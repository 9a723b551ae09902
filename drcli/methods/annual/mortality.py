"""A place's probability of dying at any time: from the user's tables, else from the UN's."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...common.arrays import Array, interpolated, years_outside
from ...data.series import BOTH, FEMALE, MALE, Dataset, location_of, place_of, sex_of
from ...messages import registration_notes
from ...messages.catalogue import Message

FARTHEST_MORTALITY = 5  # years beyond a table
BOYS = 0.512  # of births
EXCESS_OF_BOYS = 1.18  # their 5q0 over that of girls


class Probability(NamedTuple):
    value: Array  # NaN if no table is near
    beyond: Array  # the years by which the time lies outside the table; NaN for a place that has none
    is_borrowed: Array


def probability_at(data: Dataset, name: str, place: Array, time: Array) -> Probability:
    """`name` is q5_0 or q45_15."""
    table, periods, un = data.mortality.take(~data.mortality.rejected), data.periods, data.un_mortality
    untabled = ~np.isin(periods.place, table.place)
    value, beyond = _looked_up(
        np.concatenate([table.place, periods.place[untabled]]),
        np.concatenate([table.time, (periods.date1 + periods.date2)[untabled] / 2]),
        np.concatenate([table.scalar(name), periods.given_probability(name)[untabled]]),
        place,
        time,
    )
    un_value, un_beyond = _looked_up(un.place, un.time, un.scalar(name), place, time)
    is_borrowed = np.isnan(value) & ~np.isnan(un_value)
    return Probability(np.where(is_borrowed, un_value, value), np.where(is_borrowed, un_beyond, beyond), is_borrowed)


def _looked_up(place: Array, time: Array, values: Array, at_place: Array, at_time: Array) -> Array:
    """(2, queries): the value and the years beyond. Both sexes without a row take the mean of boys' and girls'."""
    place, time, values = (column[~np.isnan(values)] for column in (place, time, values))

    def of_places(places: Array) -> Array:
        beyond = np.abs(years_outside(place, time, places, at_time))
        value = np.exp(interpolated(place, time, np.log(values), places, at_time)[0])
        return np.array([np.where(beyond <= FARTHEST_MORTALITY, value, np.nan), beyond])

    direct = of_places(at_place)
    boys, girls = (of_places(place_of(location_of(at_place), sex)) for sex in (MALE, FEMALE))
    return np.where((sex_of(at_place) == BOTH) & np.isnan(direct[1]), BOYS * boys + (1 - BOYS) * girls, direct)


def borrowed_5q0(data: Dataset, place: Array) -> Message:
    return registration_notes.BORROWED_FROM_UN(figure="5q0", country=data.country_of(location_of(place)))


def child_probability_at(data: Dataset, place: Array, time: Array) -> tuple[Probability, Array]:
    """5q0, and where it was made from the user's figure for both sexes. That comes before the UN's for each."""
    of_its_sex = probability_at(data, "q5_0", place, time)
    of_both = probability_at(data, "q5_0", place_of(location_of(place), BOTH), time)
    is_shared = (np.isnan(of_its_sex.value) | of_its_sex.is_borrowed) & ~np.isnan(of_both.value) & ~of_both.is_borrowed
    of_girls = of_both.value / (BOYS * EXCESS_OF_BOYS + 1 - BOYS)
    shared = of_both._replace(value=of_girls * np.where(sex_of(place) == MALE, EXCESS_OF_BOYS, 1))
    return Probability(*(np.where(is_shared, *pair) for pair in zip(shared, of_its_sex, strict=True))), is_shared
