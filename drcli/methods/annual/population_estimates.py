"""The user's estimates of the population, which take the place of drcli's projection where they exist."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array, interpolated, years_outside
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.series import Block, close_ages, widen
from ..years import Yearly

NEAR_ESTIMATE = 2.6  # years: how far from a year one of the user's populations may lie


def population_estimates(data: Dataset) -> Yearly:
    """The populations that are not the census of any period. Their `year` is their date."""
    table, periods = data.censuses, data.periods
    dates = np.round(np.concatenate([periods.date1, periods.date2]), 3)
    paired = Yearly({}, np.tile(periods.place, 2), dates, Notes.blank(len(dates)))
    table = table.take(paired.rows_at(table.place, np.round(table.time1, 3)) < 0)
    values = {"population": table.usable("population"), "open_age": table.open_age}
    return Yearly(values, table.place, table.time1, table.notes)


def factor_of_estimates(
    estimates: Yearly, block: Block, rates: Array, times: Array, projected_deaths: Array
) -> tuple[Array, Array]:
    """The factor by which the user's populations change the projected deaths, and a mask of where they are used.

        factor = (the sum over ages of rate * estimated population) / projected deaths

    Estimates are often raised for an undercount, but the rates are not. So if an estimate lies near the second
    census, the factor is scaled to be 1 there. `rates` is (series, ages); the other arrays are (series, times).
    """
    periods = block.periods
    estimates = estimates.take(np.isin(estimates.place, periods.place) & (estimates.values["open_age"] >= 65))
    if not len(estimates):
        return np.ones(times.shape), np.zeros(times.shape, dtype=bool)
    deaths, is_covered = _deaths_in_estimates(estimates, block, rates, times)
    factor = deaths / projected_deaths
    has_estimate = is_covered & (factor > 0)

    since_census = times - periods.date2[:, None]
    distance = np.where(has_estimate, np.abs(since_census), np.inf)
    nearest_cell = np.arange(len(times)), distance.argmin(axis=1)
    factor_at_census = np.where(distance[nearest_cell] < NEAR_ESTIMATE, factor[nearest_cell], 1)
    factor = np.where(has_estimate, factor / factor_at_census[:, None], 1)

    # Between the censuses, estimates are used only if they cover all the years but those next to a census.
    is_inner_year = (since_census <= -1) & (times >= periods.date1[:, None] + 1.1)
    covers_period = (has_estimate | ~is_inner_year).all(axis=1, keepdims=True)
    factor_before = np.where(covers_period, factor, 1)
    factor_after = _after_census(factor, has_estimate, since_census)
    is_after = since_census > 0
    return np.where(is_after, factor_after, factor_before), has_estimate & (covers_period | is_after)


def _deaths_in_estimates(estimates: Yearly, block: Block, rates: Array, times: Array) -> tuple[Array, Array]:
    """The deaths that the rates would cause in the estimates, and where an estimate is near: (series, times)."""
    open_age = min(block.open_age, int(estimates.values["open_age"].min()))
    group_count = open_age // 5 + 1
    counts = close_ages(widen(estimates.values["population"], group_count + 1), np.full(len(estimates), open_age))
    counts = counts[:, 1 : group_count + 1]  # without the infants' column; children's rates are 0 here
    last_group = group_count - 1
    oldest_people = block.pop2[:, last_group:]
    open_rate = (rates[:, last_group:] * oldest_people).sum(axis=1) / oldest_people.sum(axis=1)
    rates = np.column_stack([rates[:, :last_group], open_rate])

    place = np.repeat(block.periods.place, times.shape[1])
    people, distance = interpolated(estimates.place, estimates.year, counts, place, times.ravel())
    people = np.where(rates[:, None] > 0, people.reshape(*times.shape, group_count), 0)
    outside = years_outside(estimates.place, estimates.year, place, times.ravel())
    is_covered = (distance < NEAR_ESTIMATE) & (np.abs(outside) < 0.55)
    return np.einsum("sta,sa->st", people, rates), is_covered.reshape(times.shape)


def _after_census(factor: Array, has_estimate: Array, since_census: Array) -> Array:
    """The factor is 1 at the census, linear from there through the later estimates, and level after the last."""
    series_count, time_count = factor.shape
    series = np.arange(series_count)
    row, column = np.nonzero(has_estimate & (since_census > 0))
    knot_series = np.append(row, series)
    knot_times = np.append(since_census[row, column], np.zeros(series_count))
    knot_factors = np.append(factor[row, column], np.ones(series_count))
    at_series, at_times = np.repeat(series, time_count), np.maximum(since_census, 0).ravel()
    factors, _ = interpolated(knot_series, knot_times, knot_factors, at_series, at_times)
    return factors.reshape(factor.shape)
