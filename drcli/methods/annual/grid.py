"""The adult deaths that are expected in each year of a period, and in the years after it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array, finite, group_rows
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.series import Periods
from ..estimate.drafts import blocks
from ..years import Yearly
from . import trend
from .population import populations
from .population_estimates import NEAR_ESTIMATE, factor_of_estimates, population_estimates

FIRST_ADULT = 15
PROJECTED, WITH_ESTIMATES = 10, 20  # the most years after a census, without and with the user's populations


@dataclass(frozen=True)
class Grid:
    """A row for each period and year, from its first census to its place's last deaths."""

    period: Array
    year: Array
    deaths: Array  # at the period's corrected rates, with no trend
    uses_estimate: Array  # whether the population is the user's estimate
    mean_deaths: Array  # (periods): the corrected adult deaths of a mean year
    census_deaths: Array  # (2, periods): the deaths that the corrected rates would cause in each census

    def rows_at(self, period: Array, year: Array) -> Array:
        """The row of each period and year; -1 where there is none."""
        return Yearly({}, self.period, self.year, Notes.blank(len(self.year))).rows_at(period, year)


def grid_of(data: Dataset, periods: Periods, completeness: Array, last_year: Array, decline: float) -> Grid:
    """The deaths at each period's corrected rates m, in the population N at the middle of each year y.

        m(x) = D(x) / (completeness sqrt(p1(x) p2(x)))        deaths(y) = the sum over adults of m(x) N(x, y)

    D is the mean annual registered deaths, and p1 and p2 the censuses. `completeness` and `last_year`, which is
    that of the place's deaths, are (periods).
    """
    estimates = population_estimates(data)
    first_year = np.floor(periods.date1)
    last_year = _last_years(periods, last_year, np.isin(periods.place, estimates.place))
    mean_deaths, census_deaths = np.zeros(len(periods)), np.zeros((2, len(periods)))
    columns_by_block = []
    for block in blocks(periods):
        index = block.index
        is_adult = block.ages >= max(block.first_age, FIRST_ADULT)
        corrected_deaths = block.deaths / completeness[index, None]
        rates = finite(corrected_deaths / block.mean_population, 0)
        mean_deaths[index] = corrected_deaths[:, is_adult].sum(axis=1)
        census_deaths[:, index] = [(rates * people)[:, is_adult].sum(axis=1) for people in (block.pop1, block.pop2)]

        longest_span = (last_year[index] - first_year[index]).max()
        years = first_year[index, None] + np.arange(longest_span + 1)  # (series, times)
        times = np.minimum(years, last_year[index, None]) + 0.5
        adult_rates = rates * is_adult
        deaths = np.einsum("sta,sa->st", populations(block, rates, decline, times), adult_rates)
        factor, uses_estimate = factor_of_estimates(estimates, block, adult_rates, times, deaths)
        kept = years <= last_year[index, None]
        series, _ = np.nonzero(kept)
        columns_by_block.append([index[series], years[kept], (deaths * factor)[kept], uses_estimate[kept]])
    period, year, deaths, uses_estimate = map(np.concatenate, zip(*columns_by_block, strict=True))
    return Grid(period, year, deaths, uses_estimate, mean_deaths, census_deaths)


def _last_years(periods: Periods, last_year_of_deaths: Array, has_estimates: Array) -> Array:
    """The last year that each period serves. A period that another one follows stops at its second census."""
    census_year = np.floor(periods.date2)
    reach = np.where(has_estimates, WITH_ESTIMATES, PROJECTED)
    last_year = np.clip(last_year_of_deaths, census_year, census_year + reach)
    is_followed = (np.diff(periods.place) == 0) & (periods.date1[1:] <= periods.date2[:-1] + 0.5)
    return np.where(np.append(is_followed, False), census_year, last_year)


def deaths_with_trend(grid: Grid, periods: Periods, period_error: Array, guide: trend.Guide) -> Array:
    """The grid's deaths, on a trend through the periods. The result has a value for each row of the grid.

        expected(y) = deaths(y) exp(guide(y) + departure(y)) K

    The guide is the expected path of mortality, and the departure is how far the periods lie from it.
    The constant K of each period makes the mean of its years equal its corrected deaths.
    """
    period, time = grid.period, grid.year + 0.5
    overlap = np.minimum(grid.year + 1, periods.date2[period]) - np.maximum(grid.year, periods.date1[period])
    weights = np.maximum(overlap, 0) / periods.interval[period]

    def period_means(values: Array) -> Array:
        return np.bincount(period, weights * values)

    def log_shortfall(deaths: Array) -> Array:
        return np.asarray(np.log(grid.mean_deaths / period_means(deaths)))

    chain, log_scale = _chains(grid, periods)
    _, first_period_of_chain = group_rows(chain)
    path = guide.at(periods.place[period], time)
    path_at_chain_start = period_means(path)[first_period_of_chain]
    chain_of_row = chain[period]
    path -= path_at_chain_start[chain_of_row]
    guided_deaths = grid.deaths * np.exp(log_scale[period] + path)

    middle = (periods.date1 + periods.date2) / 2
    level = log_shortfall(guided_deaths)
    has_table = np.abs(guide.beyond(periods.place, periods.date2)) < NEAR_ESTIMATE
    slopes = trend.outer_slopes(chain, middle, level, period_error) * ~has_table  # a table gives the slope itself
    deaths = guided_deaths * np.exp(trend.Departure(chain, middle, level, slopes).at(period, time))
    return np.asarray(deaths * np.exp(log_shortfall(deaths))[period])


def _chains(grid: Grid, periods: Periods) -> tuple[Array, Array]:
    """Periods that share a census form a chain. Returns each period's chain, and the log of a factor on its rates.

    With that factor, two neighbours' rates would cause the same deaths in the census that they share.
    """
    shares_census = (np.diff(periods.place) == 0) & (np.abs(periods.date1[1:] - periods.date2[:-1]) < 1)
    chain = np.cumsum(np.append(0, ~shares_census))
    at_first_census, at_second_census = grid.census_deaths
    steps = np.where(shares_census, np.log(at_second_census[:-1] / at_first_census[1:]), 0)
    return chain, np.cumsum(np.append(0, steps))
