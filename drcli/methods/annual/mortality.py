"""A place's probability of dying at any time: from the user's tables, else from the UN's."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...common.arrays import Array, interpolated, years_outside
from ...data.dataset import Dataset
from ...data.series import BOTH, FEMALE, MALE, location_of, place_of, sex_of
from ...messages import registration_notes
from ...messages.catalogue import Message

FARTHEST_MORTALITY = 5  # years beyond a table
BOYS = 0.512  # of births
EXCESS_OF_BOYS = 1.18  # boys' 5q0 over that of girls


class Probability(NamedTuple):
    value: Array  # NaN if no table is near
    beyond: Array  # the years by which the time lies outside the table; NaN for a place that has none
    is_borrowed: Array  # whether the value is the UN's


def probability_at(data: Dataset, name: str, place: Array, time: Array) -> Probability:
    """`name` is q5_0 or q45_15. A place with no mortality table takes the figures of its periods, at their middles."""
    table = data.mortality.take(~data.mortality.rejected)
    periods, un = data.periods, data.un_mortality
    lacks_table = ~np.isin(periods.place, table.place)
    value, beyond = _looked_up(
        np.concatenate([table.place, periods.place[lacks_table]]),
        np.concatenate([table.time, (periods.date1 + periods.date2)[lacks_table] / 2]),
        np.concatenate([table.scalar(name), periods.given_probability(name)[lacks_table]]),
        place,
        time,
    )
    un_value, un_beyond = _looked_up(un.place, un.time, un.scalar(name), place, time)
    is_borrowed = np.isnan(value) & ~np.isnan(un_value)
    return Probability(np.where(is_borrowed, un_value, value), np.where(is_borrowed, un_beyond, beyond), is_borrowed)


def _looked_up(place: Array, time: Array, values: Array, at_place: Array, at_time: Array) -> Array:
    """(2, queries): the value and the years beyond. Both sexes without a row take the mean of boys' and girls'."""
    is_given = ~np.isnan(values)
    place, time, values = place[is_given], time[is_given], values[is_given]

    def of_places(places: Array) -> Array:
        beyond = np.abs(years_outside(place, time, places, at_time))
        log_value, _ = interpolated(place, time, np.log(values), places, at_time)
        value = np.exp(log_value)
        return np.array([np.where(beyond <= FARTHEST_MORTALITY, value, np.nan), beyond])

    direct = of_places(at_place)
    boys = of_places(place_of(location_of(at_place), MALE))
    girls = of_places(place_of(location_of(at_place), FEMALE))
    lacks_table = np.isnan(direct[1])
    return np.where((sex_of(at_place) == BOTH) & lacks_table, BOYS * boys + (1 - BOYS) * girls, direct)


def borrowed_5q0(data: Dataset, place: Array) -> Message:
    return registration_notes.BORROWED_FROM_UN(figure="5q0", country=data.country_of(location_of(place)))


def child_probability_at(data: Dataset, place: Array, time: Array) -> tuple[Probability, Array]:
    """5q0, and a mask of where it was derived from the user's figure for both sexes.

    That figure is preferred to the UN's for each sex. With b the boys' share of births and e their excess:

        girls' 5q0 = both sexes' 5q0 / (b e + 1 - b)        boys' 5q0 = e * girls' 5q0
    """
    of_its_sex = probability_at(data, "q5_0", place, time)
    of_both = probability_at(data, "q5_0", place_of(location_of(place), BOTH), time)
    user_gave_its_sex = ~np.isnan(of_its_sex.value) & ~of_its_sex.is_borrowed
    user_gave_both = ~np.isnan(of_both.value) & ~of_both.is_borrowed
    is_shared = user_gave_both & ~user_gave_its_sex
    of_girls = of_both.value / (BOYS * EXCESS_OF_BOYS + 1 - BOYS)
    derived = of_girls * np.where(sex_of(place) == MALE, EXCESS_OF_BOYS, 1)
    probability = Probability(
        value=np.where(is_shared, derived, of_its_sex.value),
        beyond=np.where(is_shared, of_both.beyond, of_its_sex.beyond),
        is_borrowed=np.where(is_shared, of_both.is_borrowed, of_its_sex.is_borrowed),
    )
    return probability, is_shared
