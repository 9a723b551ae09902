"""The population between two censuses and after the second, moved along cohorts a year at a time."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array
from ...data.series import Block

AGEING = 0.09  # the yearly rise of adults' death rates, within an age group
HIGHEST_RATE = 1.0
PERSISTENCE = 0.5  # the share of the last period's unexplained gains and losses that is taken to go on


def _single_years(counts: Array) -> Array:
    """From (series, age groups) to (series, single ages). The open group stays whole.

    Within a closed group, the logs of the counts follow the slope between its neighbours.
    """
    slope = np.gradient(np.log(counts[:, :-1] + 0.5), 5, axis=1)
    shares = np.exp(slope[:, :, None] * np.arange(-2, 3))
    single = counts[:, :-1, None] * shares / shares.sum(axis=2, keepdims=True)
    return np.column_stack([single.reshape(len(counts), -1), counts[:, -1]])


def _grouped(single: Array) -> Array:
    """From (series, single ages) to (series, age groups), by adding."""
    group_count = single.shape[1] // 5 + 1
    membership = _each_age(np.eye(group_count))  # (age groups, single ages): 1 where the group holds the age
    return single @ membership.T


def _each_age(groups: Array) -> Array:
    """Each group's value, repeated for its five ages. The open group has one column."""
    return np.repeat(groups, 5, axis=1)[:, :-4]


def _rates_by_single_age(rates: Array, single: Array) -> Array:
    """m(x + i) = K exp(AGEING i) for i from 0 to 4, where K keeps the group's mean rate in the population `single`."""
    years_into_group = np.arange(single.shape[1]) % 5
    rise = np.exp(AGEING * years_into_group)[None]
    weights = single + 1e-9
    rate_at_start = rates * _grouped(weights) / _grouped(weights * rise)
    return _each_age(rate_at_start) * rise


def _project(single: Array, rates: Array, level: Array, gains: Array | float = 0.0) -> list[Array]:
    """The population at the start and after each year, each as (series, single ages).

        N(x+1, y+1) = N(x, y) exp(gains(x) - level(y) (m(x) + m(x+1)) / 2)

    `level` is (series, years), a factor on the rates m. The number at age 0 stays as it is.
    """
    path = [single]
    between_closed_ages = (rates[:, :-2] + rates[:, 1:-1]) / 2
    into_open_group = rates[:, -2] * (1 + AGEING / 2)
    cohort_rates = np.column_stack([between_closed_ages, into_open_group, rates[:, -1]])
    for factor in level.T:
        year_rates = np.minimum(cohort_rates * factor[:, None], HIGHEST_RATE)
        alive = path[-1] * np.exp(gains - year_rates)
        path.append(np.column_stack([single[:, 0], alive[:, :-2], alive[:, -2] + alive[:, -1]]))
    return path


def _groups_at(groups_by_year: list[Array], years: Array) -> Array:
    """The age groups at `years` (series, times) since the start, as (series, times, ages).

    Each whole year's counts are (series, ages). Counts are linear between whole years, and beyond the ends.
    """
    path = np.stack(groups_by_year, axis=1)
    before = np.clip(np.floor(years), 0, path.shape[1] - 2).astype(int)
    series = np.arange(len(path))[:, None]
    earlier, later = path[series, before], path[series, before + 1]
    fraction = (years - before)[:, :, None]
    return np.asarray(np.maximum(earlier + (later - earlier) * fraction, 0))


def populations(block: Block, rates: Array, decline: float, times: Array) -> Array:
    """People by age group at `times`, as (series, times, ages). `rates` are the period's corrected ones.

    The first census is carried forward at those rates. What each cohort then lacks against the second, through
    migration or errors, is spread evenly over the period. Afterwards the second census is carried forward.
    """
    # Ages below the first that was counted are filled with its values.
    columns = np.maximum(np.arange(len(block.ages)), block.first_age // 5)
    pop1, pop2, rates = block.pop1[:, columns], block.pop2[:, columns], rates[:, columns]
    single1, single2 = _single_years(pop1), _single_years(pop2)
    interval = block.interval

    # The rates are those of the period's middle, and fall by `decline` a year.
    year_ends = np.arange(1, int(np.ceil(interval.max())) + 1)
    level_in_period = np.exp(-decline * (year_ends - 0.5 - interval / 2))
    forward = _project(single1, _rates_by_single_age(rates, single1), level_in_period)
    reached = _groups_at([_grouped(people) for people in forward], interval)[:, 0]
    yearly_gain = _each_age(np.log((pop2 + 0.5) / (reached + 0.5))) / interval  # by age at the second census

    def gain_of_cohorts(years_left: Array) -> Array:
        """The yearly gain, by the cohort's age `years_left` before the second census."""
        ages = np.arange(single1.shape[1])
        age_at_census = np.clip(ages + np.rint(years_left).astype(int), 0, ages[-1])
        return np.take_along_axis(yearly_gain, age_at_census, axis=1)

    between = [
        _grouped(people * np.exp(year * gain_of_cohorts(interval - year))) for year, people in enumerate(forward)
    ]

    since_census = times - block.periods.date2[:, None]
    years_ahead = np.arange(max(int(np.ceil(since_census.max())), 1))
    level_ahead = np.exp(-decline * (years_ahead + 0.5 + interval / 2))
    gains_ahead = PERSISTENCE * gain_of_cohorts(interval / 2)
    projected = _project(single2, _rates_by_single_age(rates, single2), level_ahead, gains_ahead)
    after = [_grouped(people) for people in projected]
    return np.where(
        since_census[:, :, None] > 0, _groups_at(after, since_census), _groups_at(between, since_census + interval)
    )
