"""The usual signs of age misreporting and of changing coverage. Counts are (series, ages)."""

from __future__ import annotations

import numpy as np

from ..common.arrays import Array, group_rows, neighbours, older
from ..data.dataset import Dataset
from ..data.series import FEMALE, MALE, Block, Columns, Periods

SCORED_GROUPS = 15  # ages 0-4 to 70-74


def _mean_of_known(values: Array) -> Array:
    is_finite = np.isfinite(values)
    return np.where(is_finite, values, 0).sum(axis=1) / is_finite.sum(axis=1)


def age_ratio_score(counts: Array) -> Array:
    """The mean of |100 p(x) / ((p(x-5) + p(x+5)) / 2) - 100|, over ages 5 to 69. The result is (series)."""
    return _mean_of_known(np.abs(200 * counts / (older(counts, -1) + older(counts)) - 100))


def sex_ratio_score(counts: Array, periods: Periods) -> Array:
    """The mean step between successive groups' men per 100 women, for ages 0 to 69; NaN without both sexes."""
    pair, first_rows = group_rows(periods.location, periods.date1, periods.date2)
    by_sex = np.full((len(first_rows), 3, SCORED_GROUPS - 1), np.nan)
    by_sex[pair, periods.sex] = counts[:, :-1]
    sex_ratio = 100 * by_sex[:, MALE] / by_sex[:, FEMALE]
    return _mean_of_known(np.abs(np.diff(sex_ratio, axis=1)))[pair]


def whipple(single_years: Array) -> Array:
    """Whipple's index: 500 (p(25) + p(30) + ... + p(60)) / (p(23) + p(24) + ... + p(62)).

    It is 100 with no heaping, and 500 if all ages end in 0 or 5. The counts are (series, single ages).
    """
    return 500 * single_years[:, 25:61:5].sum(axis=1) / single_years[:, 23:63].sum(axis=1)


def myers(single_years: Array) -> Array:
    """Myers' blended index for ages 10 to 69: the percentage (0 to 90) who would have to change their last digit.

    B(d) = (d + 1) (those aged 10-59 with last digit d) + (9 - d) (those aged 20-69 with last digit d)
    index = 50 (the sum of |B(d) / the sum of B - 0.1|)
    """
    decades = single_years[:, 10:70].reshape(-1, 6, 10)  # (series, decades, last digits)
    digit = np.arange(10)
    blended = decades[:, :-1].sum(axis=1) * (digit + 1) + decades[:, 1:].sum(axis=1) * (9 - digit)
    return 50 * np.abs(blended / blended.sum(axis=1, keepdims=True) - 0.1).sum(axis=1)


def growing_cohorts(block: Block) -> Array:
    """Which closed cohorts, by age at the first census, are larger at the second."""
    start, end = block.censuses_at(block.centred_start)
    closed_groups_at_end = np.where(block.ages < block.open_age, end, np.nan)
    return older(closed_groups_at_end, block.window // 5) > start


def largest_jump(periods: Periods, annual: Columns) -> tuple[Array, Array, Array]:
    """Each period's largest relative change between two years' deaths, its later year, and its size in Poisson SDs."""
    jump, year, sigmas = (np.full(len(periods), np.nan) for _ in range(3))
    if len(annual) < 2:
        return jump, year, sigmas
    keys = annual.place * 4096.0 + annual.values["year"]  # one number that sorts by place and then by year
    deaths = annual.values["deaths"]
    previous_deaths = np.roll(deaths, 1)
    follows_previous_year = np.diff(keys, prepend=0) == 1
    change = np.where(follows_previous_year, deaths / previous_deaths - 1, np.nan)
    change_in_sigmas = np.abs(deaths - previous_deaths) / np.sqrt(deaths + previous_deaths)
    start = np.searchsorted(keys, periods.place * 4096.0 + np.floor(periods.date1), side="right")
    stop = np.searchsorted(keys, periods.place * 4096.0 + np.floor(periods.date2), side="right")
    for step in range((stop - start).max(initial=0)):
        row = np.minimum(start + step, len(annual) - 1)
        beats_jump = ~(np.abs(change[row]) <= np.abs(jump))  # also where the jump is still NaN
        is_larger = (start + step < stop) & np.isfinite(change[row]) & beats_jump
        row = row[is_larger]
        jump[is_larger] = change[row]
        year[is_larger] = annual.values["year"][row]
        sigmas[is_larger] = change_in_sigmas[row]
    return jump, year, sigmas


def single_years_at(data: Dataset, date: Array) -> Array:
    """The single ages of each period's census at `date`; NaN where its ages are grouped."""
    censuses = data.single_years
    if not len(censuses):
        return np.full((len(date), 70), np.nan)
    censuses = censuses.take(np.lexsort((censuses.values["date"], censuses.place)))
    row, after = neighbours(censuses.place, censuses.values["date"], data.periods.place, date)
    has_single_years = (row >= 0) & (row == after)
    return np.where(has_single_years[:, None], censuses.values["counts"][row], np.nan)
