"""The population between two censuses and after the second, moved along cohorts a year at a time."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array
from ...data.series import Block

AGEING = 0.09  # the yearly rise of adults' death rates, within an age group
HIGHEST_RATE = 1.0
PERSISTENCE = 0.5  # the share of the last period's unexplained gains and losses that is taken to go on


def _single_years(counts: Array) -> Array:
    """Closed groups split by the slope between their neighbours. The open group stays whole."""
    slope = np.gradient(np.log(counts[:, :-1] + 0.5), 5, axis=1)
    shares = np.exp(slope[:, :, None] * np.arange(-2, 3))
    single = counts[:, :-1, None] * shares / shares.sum(axis=2, keepdims=True)
    return np.column_stack([single.reshape(len(counts), -1), counts[:, -1]])


def _grouped(single: Array) -> Array:
    return single @ _each_age(np.eye(single.shape[1] // 5 + 1)).T


def _each_age(groups: Array) -> Array:
    return np.repeat(groups, 5, axis=1)[:, :-4]


def _rates_by_year(rates: Array, single: Array) -> Array:
    shape = np.exp(AGEING * (np.arange(single.shape[1]) % 5))[None]
    weights = single + 1e-9
    return _each_age(rates * _grouped(weights) / _grouped(weights * shape)) * shape


def _project(single: Array, rates: Array, level: Array, gains: Array | float = 0.0) -> list[Array]:
    """The population at the start and after each year. `level` is (series, years), a factor on the rates."""
    path = [single]
    on_the_way = np.column_stack([(rates[:, :-2] + rates[:, 1:-1]) / 2, rates[:, -2] * (1 + AGEING / 2), rates[:, -1]])
    for factor in level.T:
        alive = path[-1] * np.exp(gains - np.minimum(on_the_way * factor[:, None], HIGHEST_RATE))
        path.append(np.column_stack([single[:, 0], alive[:, :-2], alive[:, -2] + alive[:, -1]]))
    return path


def _at(path: Array, years: Array) -> Array:
    """From (series, whole years, ages), the same at `years`, which is (series, times). Linear beyond the ends."""
    before = np.clip(np.floor(years), 0, path.shape[1] - 2).astype(int)
    series = np.arange(len(path))[:, None]
    low, high = path[series, before], path[series, before + 1]
    return np.asarray(np.maximum(low + (high - low) * (years - before)[:, :, None], 0))


def populations(block: Block, rates: Array, decline: float, times: Array) -> Array:
    """People by age group at `times`, as (series, times, ages). `rates` are the period's corrected ones.

    The first census is carried forward at those rates. What each cohort then lacks against the second, through
    migration or errors, is spread evenly over the period. Afterwards the second census is carried forward.
    """
    first = block.first_age // 5
    pop1, pop2, rates = (own[:, np.maximum(np.arange(own.shape[1]), first)] for own in (block.pop1, block.pop2, rates))
    interval, single1, single2 = block.interval, _single_years(pop1), _single_years(pop2)
    steps, last = np.arange(int(np.ceil(interval.max())) + 1), single1.shape[1] - 1
    forward = _project(single1, _rates_by_year(rates, single1), np.exp(-decline * (steps[1:] - 0.5 - interval / 2)))
    reached = _at(np.stack([_grouped(own) for own in forward], axis=1), interval)[:, 0]
    gained = _each_age(np.log((pop2 + 0.5) / (reached + 0.5))) / interval

    def of_cohorts(years_left: Array) -> Array:
        at_end = np.clip(np.arange(last + 1) + np.rint(years_left).astype(int), 0, last)
        return np.take_along_axis(gained, at_end, axis=1)

    between = [_grouped(own * np.exp(step * of_cohorts(interval - step))) for step, own in enumerate(forward)]
    since = times - block.periods.date2[:, None]
    ahead = np.arange(max(int(np.ceil(since.max())), 1))
    level = np.exp(-decline * (ahead + 0.5 + interval / 2))
    after = _project(single2, _rates_by_year(rates, single2), level, PERSISTENCE * of_cohorts(interval / 2))
    return np.where(
        since[:, :, None] > 0,
        _at(np.stack([_grouped(own) for own in after], axis=1), since),
        _at(np.stack(between, axis=1), since + interval),
    )
