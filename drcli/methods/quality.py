"""The usual signs of age misreporting and of changing coverage. Counts are (series, ages)."""

from __future__ import annotations

import numpy as np

from ..common.arrays import Array, group_rows, neighbours, older
from ..data.series import FEMALE, MALE, Block, Columns, Dataset, Periods

SCORED_GROUPS = 15  # ages 0-4 to 70-74


def _mean_of_known(values: Array) -> Array:
    known = np.isfinite(values)
    return np.where(known, values, 0).sum(axis=1) / known.sum(axis=1)


def age_ratio_score(counts: Array) -> Array:
    """The mean distance from 100 of each group's ratio to the mean of its neighbours, for ages 5 to 69."""
    return _mean_of_known(np.abs(200 * counts / (older(counts, -1) + older(counts)) - 100))


def sex_ratio_score(counts: Array, periods: Periods) -> Array:
    """The mean step between successive groups' men per 100 women, for ages 0 to 69; NaN without both sexes."""
    pair, first = group_rows(periods.location, periods.date1, periods.date2)
    by_sex = np.full((len(first), 3, SCORED_GROUPS - 1), np.nan)
    by_sex[pair, periods.sex] = counts[:, :-1]
    return _mean_of_known(np.abs(np.diff(100 * by_sex[:, MALE] / by_sex[:, FEMALE], axis=1)))[pair]


def whipple(single_years: Array) -> Array:
    """100 if ages ending in 0 and 5 hold their fifth of ages 23 to 62; 500 if they hold all."""
    return 500 * single_years[:, 25:61:5].sum(axis=1) / single_years[:, 23:63].sum(axis=1)


def myers(single_years: Array) -> Array:
    """Myers' blended index for ages 10 to 69: the share (0 to 90) who would have to change their last digit."""
    decades, digit = single_years[:, 10:70].reshape(-1, 6, 10), np.arange(10)
    blended = decades[:, :-1].sum(axis=1) * (digit + 1) + decades[:, 1:].sum(axis=1) * (9 - digit)
    return 50 * np.abs(blended / blended.sum(axis=1, keepdims=True) - 0.1).sum(axis=1)


def growing_cohorts(block: Block) -> Array:
    """Which closed cohorts, by age at the first census, are larger at the second."""
    start, end = block.censuses_at(block.centred_start)
    return older(np.where(block.ages < block.open_age, end, np.nan), block.window // 5) > start


def largest_jump(periods: Periods, annual: Columns) -> tuple[Array, Array, Array]:
    """Each period's largest relative change between two years' deaths, its later year, and its size in Poisson SDs."""
    jump, year, sigmas = (np.full(len(periods), np.nan) for _ in range(3))
    if len(annual) < 2:
        return jump, year, sigmas
    keys, deaths = annual.place * 4096.0 + annual.values["year"], annual.values["deaths"]
    change = np.where(np.diff(keys, prepend=0) == 1, deaths / np.roll(deaths, 1) - 1, np.nan)
    noise = np.abs(deaths - np.roll(deaths, 1)) / np.sqrt(deaths + np.roll(deaths, 1))
    start = np.searchsorted(keys, periods.place * 4096.0 + np.floor(periods.date1), side="right")
    stop = np.searchsorted(keys, periods.place * 4096.0 + np.floor(periods.date2), side="right")
    for step in range((stop - start).max(initial=0)):
        row = np.minimum(start + step, len(annual) - 1)
        larger = (start + step < stop) & np.isfinite(change[row]) & ~(np.abs(change[row]) <= np.abs(jump))
        row = row[larger]
        jump[larger], year[larger], sigmas[larger] = change[row], annual.values["year"][row], noise[row]
    return jump, year, sigmas


def single_years_at(data: Dataset, date: Array) -> Array:
    """The single ages of each period's census at `date`; NaN where its ages are grouped."""
    known = data.single_years
    if not len(known):
        return np.full((len(date), 70), np.nan)
    known = known.take(np.lexsort((known.values["date"], known.place)))
    row, after = neighbours(known.place, known.values["date"], data.periods.place, date)
    return np.where(((row >= 0) & (row == after))[:, None], known.values["counts"][row], np.nan)
