"""Each year's registered adult deaths over those expected from the periods' corrected rates and the population."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import (
    Array,
    and_over,
    finite,
    group_rows,
    interpolated,
    last_of_place,
    neighbours,
    years_outside,
)
from ...data.notes import Notes
from ...data.series import USUAL_UNDERCOUNT, Block, Dataset, Periods, age_column, close_ages, widen
from ...messages import annual_notes, estimate_notes, method_notes, registration_notes
from ...settings import Settings
from ..ddm.analysis import FEW_DEATHS, warn_if_implausible
from ..estimate.censuses import as_estimated
from ..estimate.estimator import TOO_WIDE, Z_95, Recommended, blocks, with_long_periods
from ..estimate.share import Level, levels
from . import trend
from .population import populations
from .shocks import Shocks
from .years import SHARES, Yearly, warn_of_shocks

FIRST_ADULT = 15
PROJECTED, WITH_ESTIMATES = 10, 20  # the most years after a census, without and with the user's populations
YEARLY_NOISE = 0.018  # of true deaths about their trend: epidemics and winters
PROJECTION_ERROR = 0.003  # a year
NEAR_ESTIMATE = 2.6  # years: how far from a year one of the user's populations may lie
SHOCK_ROUNDS = 3  # the trend and the jumps are found in turn
LARGE_JUMP, UNLIKELY_SIGMAS = 0.1, 4


@dataclass(frozen=True)
class _Grid:
    """A row for each period and year, from its first census to its place's last deaths."""

    period: Array
    year: Array
    deaths: Array  # at the period's corrected rates, with no trend
    own_population: Array  # whether it is the user's estimate
    total: Array  # (periods): the adult deaths of a mean year, corrected
    ends: Array  # (2, periods): the deaths that those rates would cause in each census


def from_censuses(data: Dataset, settings: Settings) -> Yearly:
    """A row for each year of deaths of the places that have a period."""
    table = data.deaths.take(np.isin(data.deaths.place, data.periods.place))
    every_period = found = with_long_periods(data, settings.estimate)
    rows = Yearly({}, table.place, table.time1, Notes.blank(len(table)))
    usable = np.flatnonzero(~found.notes.skipped & np.isin(data.periods.place, table.place))
    usable = usable[np.lexsort((data.periods.date2[usable], data.periods.date1[usable], data.periods.place[usable]))]
    periods = as_estimated(data.periods).take(usable)
    latest = last_of_place(data.periods.place, data.periods.date2, table.place)
    rows.notes.add(
        ~np.isin(table.place, periods.place), method_notes.NO_PERIOD_ESTIMATED(reason=found.notes.lists[latest])
    )
    if not len(periods):
        return rows
    found, middle = found.take(usable), table.time1 + 0.5
    before, after = neighbours(periods.place, periods.date1, table.place, middle)
    period = np.where(before < 0, after, before)
    rows.notes.add(table.time1 < np.floor(periods.date1[period]), annual_notes.BEFORE_FIRST_CENSUS)
    last_year = table.time1[last_of_place(table.place, table.time1, periods.place)]
    grid = _grid(data, periods, found, last_year, settings.annual.decline)
    guide = trend.guide(data, periods, settings.annual.decline)
    at = Yearly({}, grid.period, grid.year, Notes.blank(len(grid.year))).rows_at(period, table.time1)
    own_population = grid.own_population[at]
    since = np.maximum(middle - periods.date2[period], 0)
    too_late = (at < 0) | ((table.time1 - np.floor(periods.date2[period]) > PROJECTED) & ~own_population)
    rows.notes.add(too_late, annual_notes.TOO_LONG_AFTER_CENSUS)

    first_age = np.maximum(periods.first_age[period], FIRST_ADULT)
    rows.notes.add(table.first_age > first_age, annual_notes.YEAR_LACKS_ADULTS)
    registered = and_over(np.nan_to_num(table.values["deaths"]))[np.arange(len(table)), age_column(first_age)]
    shocks = Shocks.among(rows, registered, data)
    expected = _with_trend(grid, periods, found, guide)[at]
    for _ in range(SHOCK_ROUNDS if shocks.possible.any() else 0):
        shocks = shocks.refitted(expected)
        raised = shocks.factor_at(periods.place[grid.period], grid.year)
        expected = _with_trend(replace(grid, deaths=grid.deaths * raised), periods, found, guide)[at]
    completeness = registered / expected
    rows.notes.add(~(completeness > 0), estimate_notes.NO_ADULT_DEATHS)
    guided = np.abs(guide.beyond(table.place, middle)) < NEAR_ESTIMATE
    drift = np.where(guided, trend.TABLE_DOUBT, np.hypot(trend.DECLINE_DOUBT, trend.DECLINE_CHANGE) * 0.8)
    parts = [found.error[period], np.full(len(table), YEARLY_NOISE), 1 / np.sqrt(registered), PROJECTION_ERROR * since]
    distance = np.abs(middle - (periods.date1 + periods.date2)[period] / 2)
    error = np.linalg.norm([*parts, drift * distance], axis=0)
    values = {"completeness": completeness, "deaths_registered": registered, "deaths_expected": expected}
    values |= {"low": completeness * np.exp(-Z_95 * error), "high": completeness * np.exp(Z_95 * error)}

    of_periods = levels(data, every_period)
    adjustment = (of_periods.centre - np.log(every_period.completeness))[usable][period]
    share_error = np.sqrt(error**2 - found.error[period] ** 2 + of_periods.error[usable][period] ** 2)
    level = Level(np.log(completeness) + adjustment, share_error)
    values |= dict(zip(SHARES, level.share(), strict=True))

    rows.notes.add(True, annual_notes.COVERS_ADULTS(age=first_age))
    rows.notes.add(own_population, annual_notes.OWN_POPULATION)
    rows.notes.add(~own_population & (since > 0.5), annual_notes.PROJECTED_POPULATION)
    is_borrowed = np.isin(table.place, guide.borrowed)
    rows.notes.add(guided & ~is_borrowed, annual_notes.TREND_FROM_TABLE)
    rows.notes.add(guided & is_borrowed, registration_notes.TREND_FROM_UN(country=data.country_of(table.location)))
    prior = annual_notes.TREND_FROM_PRIOR(decline=100 * settings.annual.decline)
    rows.notes.add(~guided, prior)
    rows = replace(rows, values=values, notes=rows.notes.merged(table.notes).merged(found.notes[period]))
    rows.notes.add(shocks.factor > 1, annual_notes.SHOCK_TAKEN_AS_REAL)
    warn_of_shocks(rows, data.settings.reading.shock_years, shocks.factor == 1)
    _judge(rows, error, np.sqrt(periods.coverage.prod(axis=0))[period])
    level.warn_if_above_ceiling(rows.notes)
    return rows


def _grid(data: Dataset, periods: Periods, found: Recommended, last_year: Array, decline: float) -> _Grid:
    first, census_year = np.floor(periods.date1), np.floor(periods.date2)
    estimates = _estimates(data)
    reach = np.where(np.isin(periods.place, estimates.place), WITH_ESTIMATES, PROJECTED)
    last = np.clip(last_year, census_year, census_year + reach)
    follows = np.append((np.diff(periods.place) == 0) & (periods.date1[1:] <= periods.date2[:-1] + 0.5), False)
    last = np.where(follows, census_year, last)
    total, ends, columns = np.zeros(len(periods)), np.zeros((2, len(periods))), []
    for block in blocks(periods):
        index, adult = block.index, block.ages >= max(block.first_age, FIRST_ADULT)
        deaths = block.deaths / found.completeness[index, None]
        rates = finite(deaths / block.mean_population, 0)
        years = first[index, None] + np.arange((last - first)[index].max() + 1)
        times = np.minimum(years, last[index, None]) + 0.5
        expected = np.einsum("sta,sa->st", populations(block, rates, decline, times), rates * adult)
        factor, own = _own_populations(estimates, block, rates * adult, times, expected)
        total[index] = deaths[:, adult].sum(axis=1)
        ends[:, index] = [(rates * people)[:, adult].sum(axis=1) for people in (block.pop1, block.pop2)]
        kept = years <= last[index, None]
        columns.append([index[np.nonzero(kept)[0]], years[kept], (expected * factor)[kept], own[kept]])
    period, year, expected, own = map(np.concatenate, zip(*columns, strict=True))
    return _Grid(period, year, expected, own, total, ends)


def _estimates(data: Dataset) -> Yearly:
    """The populations that are no period's census. Their `year` is their date."""
    table, periods = data.censuses, data.periods
    dates = np.round(np.concatenate([periods.date1, periods.date2]), 3)
    paired = Yearly({}, np.tile(periods.place, 2), dates, Notes.blank(len(dates)))
    table = table.take(paired.rows_at(table.place, np.round(table.time1, 3)) < 0)
    values = {"population": table.usable("population"), "open_age": table.open_age}
    return Yearly(values, table.place, table.time1, table.notes)


def _own_populations(estimates: Yearly, block: Block, rates: Array, times: Array, moved: Array) -> tuple[Array, Array]:
    """The factor by which the user's populations change the deaths of the `moved` ones, and where they serve.

    Estimates are often raised for an undercount, which the rates know nothing of. So they give only the change since
    the census, if one lies near it.
    """
    factor, periods = np.ones(times.shape), block.periods
    table = estimates.take(np.isin(estimates.place, periods.place) & (estimates.values["open_age"] >= 65))
    if not len(table):
        return factor, np.zeros(times.shape, dtype=bool)
    open_age = min(block.open_age, int(table.values["open_age"].min()))
    count = open_age // 5 + 1
    counts = close_ages(widen(table.values["population"], count + 1), np.full(len(table), open_age))[:, 1 : count + 1]
    old = block.pop2[:, count - 1 :]
    rates = np.column_stack([rates[:, : count - 1], (rates[:, count - 1 :] * old).sum(axis=1) / old.sum(axis=1)])
    place = np.repeat(periods.place, times.shape[1])
    people, distance = interpolated(table.place, table.year, counts, place, times.ravel())
    people = np.where(rates[:, None] > 0, people.reshape(*times.shape, count), 0)
    outside = years_outside(table.place, table.year, place, times.ravel()).reshape(times.shape)
    ratio = np.einsum("sta,sa->st", people, rates) / moved
    own = (distance.reshape(times.shape) < NEAR_ESTIMATE) & (np.abs(outside) < 0.55) & (ratio > 0)
    since, series = times - periods.date2[:, None], np.arange(len(times))[:, None]
    nearest = np.where(own, np.abs(since), np.inf).argmin(axis=1)[:, None]
    linked = (own & (np.abs(since) < NEAR_ESTIMATE))[series, nearest]
    ratio = np.where(own, ratio / np.where(linked, ratio[series, nearest], 1), 1)
    # Years between the census and a later estimate move towards it, and those after the last keep its factor.
    row, column = np.nonzero(own & (since > 0))
    knots = np.concatenate([row, series[:, 0]]), np.concatenate([since[row, column], np.zeros(len(times))])
    later = interpolated(*knots, np.append(ratio[row, column], np.ones(len(times))), *_flat(series, since))[0]
    throughout = (own | (since > -1) | (times < periods.date1[:, None] + 1.1)).all(axis=1, keepdims=True)
    before = np.where(throughout, ratio, 1)
    return np.where(since > 0, later.reshape(times.shape), before), own & (throughout | (since > 0))


def _flat(series: Array, since: Array) -> tuple[Array, Array]:
    return np.broadcast_to(series, since.shape).ravel(), np.maximum(since, 0).ravel()


def _with_trend(grid: _Grid, periods: Periods, found: Recommended, guide: trend.Guide) -> Array:
    """The grid's deaths on a trend through the periods. Each period's years sum to its corrected deaths."""
    period, time = grid.period, grid.year + 0.5
    inside = np.minimum(grid.year + 1, periods.date2[period]) - np.maximum(grid.year, periods.date1[period])
    weights = np.maximum(inside, 0) / periods.interval[period]
    # Each period's rates are set on the scale of the period before, by the deaths that both would cause in the census.
    joined = (np.diff(periods.place) == 0) & (np.abs(periods.date1[1:] - periods.date2[:-1]) < 1)
    chain = np.cumsum(np.append(0, ~joined))
    scale = np.cumsum(np.append(0, np.where(joined, np.log(grid.ends[1, :-1] / grid.ends[0, 1:]), 0)))
    path = guide.at(periods.place[period], time)
    path -= np.bincount(period, weights * path)[group_rows(chain)[1]][chain][period]
    guided = grid.deaths * np.exp(scale[period] + path)

    def shortfall(deaths: Array) -> Array:
        return np.asarray(np.log(grid.total / np.bincount(period, weights * deaths)))

    middle, level = (periods.date1 + periods.date2) / 2, shortfall(guided)
    tabled = np.abs(guide.beyond(periods.place, periods.date2)) < NEAR_ESTIMATE
    slopes = trend.outer_slopes(chain, middle, level, found.error) * ~tabled
    deaths = guided * np.exp(trend.Departure(chain, middle, level, slopes).at(period, time))
    return np.asarray(deaths * np.exp(shortfall(deaths))[period])


def _judge(rows: Yearly, error: Array, coverage: Array) -> None:
    completeness, registered = rows.values["completeness"], rows.values["deaths_registered"]
    sound = rows.take(~rows.notes.skipped)
    change = completeness / sound.at("completeness", rows.place, rows.year - 1) - 1
    sudden = (np.abs(change) > LARGE_JUMP) & (np.abs(change) > UNLIKELY_SIGMAS * np.sqrt(2 / registered))
    rows.notes.add(sudden & (change > 0), annual_notes.YEAR_JUMPS)
    rows.notes.add(sudden & (change < 0), annual_notes.YEAR_DROPS)
    rows.notes.add(np.sinh(Z_95 * error) > TOO_WIDE, estimate_notes.TOO_WIDE)
    rows.notes.add(registered < FEW_DEATHS, estimate_notes.FEW_ADULT_DEATHS(count=FEW_DEATHS))
    warn_if_implausible(rows.notes, completeness * coverage / (1 - USUAL_UNDERCOUNT))
