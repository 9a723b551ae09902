"""Each year's registered adult deaths over those expected from the periods' corrected rates and the population."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, and_over, last_of_place, neighbours
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.profiles import Profiles
from ...data.series import USUAL_UNDERCOUNT, Periods, age_column
from ...messages import annual_notes, estimate_notes, input_notes, method_notes, registration_notes
from ...settings import Settings
from ..ddm.analysis import FEW_DEATHS, warn_if_implausible
from ..estimate.cautions import note_width
from ..estimate.censuses import as_estimated
from ..estimate.estimator import with_long_periods
from ..estimate.recommended import Z_95, Recommended
from ..estimate.share import Level, levels
from ..years import SHARES, Yearly, warn_of_shocks
from . import trend
from .grid import FIRST_ADULT, PROJECTED, Grid, deaths_with_trend, grid_of
from .population_estimates import NEAR_ESTIMATE, population_estimates
from .shocks import Shocks

YEARLY_NOISE = 0.018  # of true deaths about their trend: epidemics and winters
PROJECTION_ERROR = 0.003  # a year
SHOCK_ROUNDS = 3  # the trend and the jumps are found in turn
LARGE_JUMP, UNLIKELY_SIGMAS = 0.1, 4


def from_censuses(data: Dataset, settings: Settings) -> Yearly:
    """A row for each year of deaths of the places that have a period.

    Beside the figures, `change` is the log of each over its period's, and `change_error` its standard deviation.
    """
    deaths = data.deaths.take(np.isin(data.deaths.place, data.periods.place))
    all_estimates = with_long_periods(data, settings.estimate)
    rows = Yearly({}, deaths.place, deaths.time1, Notes.blank(len(deaths)))
    usable = _usable_periods(data.periods, all_estimates, rows)
    if not len(usable):
        return rows
    periods, estimates = as_estimated(data.periods).take(usable), all_estimates.take(usable)
    period = _period_of_each_year(periods, rows)
    last_year = rows.year[last_of_place(rows.place, rows.year, periods.place)]
    grid = grid_of(data, periods, estimates.completeness, last_year, settings.annual.decline)
    grid_row = grid.rows_at(period, rows.year)
    uses_estimate = grid.uses_estimate[grid_row]
    is_beyond_projection = rows.year - np.floor(periods.date2[period]) > PROJECTED
    rows.notes.add((grid_row < 0) | (is_beyond_projection & ~uses_estimate), annual_notes.TOO_LONG_AFTER_CENSUS)

    first_age = np.maximum(periods.first_age[period], FIRST_ADULT)
    registered = _registered_from(first_age, deaths, rows.notes)
    guide = trend.guide(data, periods, settings.annual.decline)
    shocks = Shocks.among(rows, registered, data)
    expected, shocks = _expected_with_shocks(grid, grid_row, periods, estimates.error, guide, shocks)
    completeness = registered / expected
    rows.notes.add(~(completeness > 0), estimate_notes.NO_ADULT_DEATHS)

    middle = rows.year + 0.5
    has_table = np.abs(guide.beyond(rows.place, middle)) < NEAR_ESTIMATE
    since_census = np.maximum(middle - periods.date2[period], 0)
    from_mid_period = np.abs(middle - (periods.date1 + periods.date2)[period] / 2)
    drift = periods.notes.number("share", input_notes.TOO_MANY_OLD)
    tilt = drift[period] * np.minimum(from_mid_period / periods.interval[period], 0.5)
    trend_doubt = np.where(has_table, guide.doubt_of(rows.place), trend.DOUBT_WITHOUT_TABLE)
    own_error = np.hypot(_own_error(registered, since_census, trend_doubt * from_mid_period), tilt)
    error = np.hypot(estimates.error[period], own_error)
    level = _level_of_share(data, all_estimates, usable[period], completeness, error)
    values = {"completeness": completeness, "deaths_registered": registered, "deaths_expected": expected}
    values |= {"low": completeness * np.exp(-Z_95 * error), "high": completeness * np.exp(Z_95 * error)}
    values |= dict(zip(SHARES, level.share(), strict=True))
    values["share_error"] = level.error
    values["change_error"] = np.hypot(own_error, np.nan_to_num(periods.scalar("gap_error"))[period])
    values["change"] = np.log(completeness / estimates.completeness[period])

    rows.notes.add(True, annual_notes.COVERS_ADULTS(age=first_age))
    rows.notes.add(uses_estimate, annual_notes.OWN_POPULATION)
    rows.notes.add(~uses_estimate & (since_census > 0.5), annual_notes.PROJECTED_POPULATION)
    _note_trend(rows, data, guide, has_table)
    period_notes = estimates.notes.without(estimate_notes.TOO_WIDE)[period]  # each year has its own width
    rows = replace(rows, values=values, notes=rows.notes.merged(deaths.notes).merged(period_notes))
    rows.notes.add(shocks.factor > 1, annual_notes.SHOCK_TAKEN_AS_REAL)
    warn_of_shocks(rows, data.settings.reading.shock_years, shocks.factor == 1)
    mean_coverage = np.sqrt(periods.coverage.prod(axis=0))
    _judge(rows, error, mean_coverage[period])
    level.warn_if_above_ceiling(rows.notes)
    return rows


def places_with_a_year(data: Dataset, settings: Settings) -> Array:
    """The places to which `from_censuses` gives a figure. Their populations are projected only where that decides."""
    deaths = data.deaths.take(np.isin(data.deaths.place, data.periods.place))
    if not len(deaths):
        return deaths.place
    rows = Yearly({}, deaths.place, deaths.time1, deaths.notes[:])
    periods = data.periods.take(_usable_periods(data.periods, with_long_periods(data, settings.estimate), rows))
    if not len(periods):
        return periods.place
    period = _period_of_each_year(periods, rows)
    registered = _registered_from(np.maximum(periods.first_age[period], FIRST_ADULT), deaths, rows.notes)
    is_usable = ~rows.notes.skipped & (registered > 0)
    is_near = rows.year - np.floor(periods.date2[period]) <= PROJECTED
    places = rows.place[is_usable & is_near]
    only_later_years = np.setdiff1d(rows.place[is_usable], places)
    if np.isin(only_later_years, population_estimates(data).place).any():
        rows = from_censuses(data, settings)
        return rows.place[~rows.notes.skipped]
    return places


def _usable_periods(periods: Periods, estimates: Recommended, rows: Yearly) -> Array:
    """The periods that have an estimate and yearly deaths, by place and date. Rows with no such period are skipped."""
    usable = np.flatnonzero(~estimates.notes.skipped & np.isin(periods.place, rows.place))
    order = np.lexsort((periods.date2[usable], periods.date1[usable], periods.place[usable]))
    latest = last_of_place(periods.place, periods.date2, rows.place)
    has_period = np.isin(rows.place, periods.place[usable])
    rows.notes.add(~has_period, method_notes.NO_PERIOD_ESTIMATED(reason=estimates.notes.lists[latest]))
    return usable[order]


def _period_of_each_year(periods: Periods, rows: Yearly) -> Array:
    """The last period to start by the middle of the year, or else the place's first."""
    before, after = neighbours(periods.place, periods.date1, rows.place, rows.year + 0.5)
    period = np.where(before < 0, after, before)
    rows.notes.add(rows.year < np.floor(periods.date1[period]), annual_notes.BEFORE_FIRST_CENSUS)
    return period


def _registered_from(first_age: Array, deaths: Profiles, notes: Notes) -> Array:
    """Each year's deaths at `first_age` and over."""
    notes.add(deaths.first_age > first_age, annual_notes.YEAR_LACKS_ADULTS)
    deaths_over = and_over(np.nan_to_num(deaths.values["deaths"]))
    return deaths_over[np.arange(len(deaths)), age_column(first_age)]


def _expected_with_shocks(
    grid: Grid, grid_row: Array, periods: Periods, period_error: Array, guide: trend.Guide, shocks: Shocks
) -> tuple[Array, Shocks]:
    """Each year's expected deaths, and the shocks that they include."""
    expected = deaths_with_trend(grid, periods, period_error, guide)[grid_row]
    if not shocks.possible.any():
        return expected, shocks
    for _ in range(SHOCK_ROUNDS):
        shocks = shocks.refitted(expected)
        factor = shocks.factor_at(periods.place[grid.period], grid.year)
        raised_grid = replace(grid, deaths=grid.deaths * factor)
        expected = deaths_with_trend(raised_grid, periods, period_error, guide)[grid_row]
    return expected, shocks


def _own_error(registered: Array, since_census: Array, trend_error: Array) -> Array:
    """What each year adds to the standard deviation of its period's log. The four parts are taken as independent."""
    yearly_noise = np.full(len(registered), YEARLY_NOISE)
    counting_error = 1 / np.sqrt(registered)
    projection_error = PROJECTION_ERROR * since_census
    return np.linalg.norm([yearly_noise, counting_error, projection_error, trend_error], axis=0)


def _level_of_share(data: Dataset, estimates: Recommended, period: Array, completeness: Array, error: Array) -> Level:
    """A year's figure becomes a share of true deaths by the same shift, and the same added variance, as its period's.

    `estimates` are those of all the dataset's periods, and `period` is each year's row among them.
    """
    period_levels = levels(data.periods, estimates)
    shift = period_levels.centre - np.log(estimates.completeness)
    share_error = np.sqrt(error**2 - estimates.error[period] ** 2 + period_levels.error[period] ** 2)
    return Level(np.log(completeness) + shift[period], share_error)


def _note_trend(rows: Yearly, data: Dataset, guide: trend.Guide, has_table: Array) -> None:
    is_borrowed = np.isin(rows.place, guide.borrowed)
    rows.notes.add(has_table & ~is_borrowed, annual_notes.TREND_FROM_TABLE)
    rows.notes.add(has_table & is_borrowed, registration_notes.TREND_FROM_UN(country=data.country_of(rows.location)))
    rows.notes.add(~has_table, annual_notes.TREND_FROM_PRIOR(decline=100 * guide.decline))


def _judge(rows: Yearly, error: Array, coverage: Array) -> None:
    completeness, registered = rows.values["completeness"], rows.values["deaths_registered"]
    sound = rows.take(~rows.notes.skipped)
    change = completeness / sound.at("completeness", rows.place, rows.year - 1) - 1
    sudden = (np.abs(change) > LARGE_JUMP) & (np.abs(change) > UNLIKELY_SIGMAS * np.sqrt(2 / registered))
    rows.notes.add(sudden & (change > 0), annual_notes.YEAR_JUMPS)
    rows.notes.add(sudden & (change < 0), annual_notes.YEAR_DROPS)
    note_width(rows.notes, error)
    rows.notes.add(registered < FEW_DEATHS, estimate_notes.FEW_ADULT_DEATHS(count=FEW_DEATHS))
    warn_if_implausible(rows.notes, completeness * coverage / (1 - USUAL_UNDERCOUNT))
