"""The completeness values that each place is tested on (Li, Mi and Tang).

    completeness = ln(1 - registered 15q60) / ln(1 - DCMD 15q60)

The numerator is -5 times the sum of the registered death rates at 60-64, 65-69 and 70-74.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array, group_rows
from ...data.dataset import Dataset
from ...data.notes import WARNING, Notes
from ...data.series import Columns, Periods, age_column
from ...messages import method_notes, registration_notes
from ...settings import Settings
from ..dcmd.annual import Trend
from ..dcmd.census_methods import OLD_GROUPS
from ..dcmd.estimates import by_period

BASES = np.array(["given", "census-year", "period"], dtype=object)
GIVEN, CENSUS_YEAR, PERIOD = range(3)
_OLD_COLUMNS = slice(age_column(60), age_column(75))
_CENSUS_YEAR_DEATHS = ("deaths_year1", "deaths_year2")


@dataclass(frozen=True)
class Values(Columns):
    """`values` has `completeness` and, unless it was given, `q15_60_registered` and `q15_60_dcmd`."""

    basis: Array
    year: Array
    notes: Notes  # skipped where there is no value


def candidates(data: Dataset, settings: Settings) -> Values:
    """The values on every basis. An undercount u multiplies the populations under the registered rates by 1 + u."""
    periods = data.periods
    q15_60, dcmd_notes = by_period(periods, settings.dcmd)
    with np.errstate(all="ignore"):
        by_basis = [_given(data), _census_years(data, q15_60, dcmd_notes, settings), _periods(data, q15_60, dcmd_notes)]
    rows = Values.concat(by_basis)
    values = {name: rows.scalar(name) for name in ("completeness", "q15_60_registered", "q15_60_dcmd")}
    population_factor = 1 + settings.classify.undercount
    values["completeness"] = values["completeness"] / population_factor
    values["q15_60_registered"] = 1 - (1 - values["q15_60_registered"]) ** (1 / population_factor)
    return Values(values, rows.place, rows.basis, rows.year, rows.notes)


def _given(data: Dataset) -> Values:
    table = data.completeness.take(~data.completeness.rejected)
    notes = Notes.blank(len(table))
    notes.add(np.isnan(table.scalar("completeness")), method_notes.BLANK_VALUE)
    values = {"completeness": table.scalar("completeness")}
    return Values(values, table.place, np.full(len(table), GIVEN), table.year, notes)


def _compared(place: Array, basis: int, year: Array, sum_of_rates: Array, q15_60: Array, notes: Notes) -> Values:
    hazard = 5 * sum_of_rates
    values = {
        "completeness": hazard / -np.log1p(-q15_60),
        "q15_60_registered": -np.expm1(-hazard),
        "q15_60_dcmd": q15_60,
    }
    notes.add(~np.isfinite(values["completeness"]), method_notes.NOBODY_AT_60_74)
    return Values(values, place, np.full(len(place), basis), year, notes)


def _census_years(data: Dataset, q15_60: Array, dcmd_notes: Notes, settings: Settings) -> Values:
    """A value for each census: its year's registered rates, against DCMD's trend in that year."""
    periods = data.periods
    period, year, has_deaths, sum_of_rates = _rates_at_censuses(periods)
    place = periods.place[period]
    smoothed = Trend(periods, q15_60, settings.dcmd.bandwidth).in_year(place, year)
    notes = Notes.blank(len(period))
    notes.add(np.isnan(smoothed), method_notes.NO_DCMD(reason=dcmd_notes.lists[period]))
    notes.add(~has_deaths, method_notes.NO_CENSUS_YEAR_DEATHS)
    doubtful = np.isin(place, periods.place[dcmd_notes.level == WARNING])
    for input_notes in (periods.notes[period], periods.year_notes[period]):
        notes.carry(input_notes.level == WARNING, input_notes.lists, WARNING)
    notes.add(doubtful, method_notes.DCMD_WARNS)
    unmodelled = np.isnan(periods.scalar("q5_0") + periods.scalar("q45_15"))[period]
    notes.add(unmodelled, method_notes.DCMD_WITHOUT_MODEL)
    notes = notes.merged(periods.mortality_notes.keeping(registration_notes.BORROWED_FROM_UN)[period])
    return _compared(place, CENSUS_YEAR, year, sum_of_rates, smoothed, notes)


def _rates_at_censuses(periods: Periods) -> tuple[Array, Array, Array, Array]:
    """For each census: its period, its year, whether that year has deaths at 60-74, and the sum of their rates."""
    no_deaths = np.full_like(periods.values["pop1"], np.nan)
    deaths = np.concatenate([periods.values.get(name, no_deaths)[:, _OLD_COLUMNS] for name in _CENSUS_YEAR_DEATHS])
    people = np.concatenate([periods.values[name][:, _OLD_COLUMNS] for name in ("pop1", "pop2")])
    period = np.tile(np.arange(len(periods)), 2)
    year = np.floor(np.concatenate([periods.date1, periods.date2]))
    has_deaths = ~np.isnan(deaths).any(axis=1) & (periods.census_open_age[period] >= 75)
    sum_of_rates = (deaths / people).sum(axis=1)
    # A census may end one period and start the next. It is taken once, from the period that has its deaths.
    order = np.argsort(~has_deaths, kind="stable")
    _, first_in_order = group_rows(periods.place[period[order]], year[order])
    rows = order[first_in_order]
    return period[rows], year[rows], has_deaths[rows], sum_of_rates[rows]


def _periods(data: Dataset, q15_60: Array, dcmd_notes: Notes) -> Values:
    """A value for each period, from its mean annual deaths over the geometric mean of its censuses."""
    periods = data.periods
    sum_of_rates = np.full(len(periods), np.nan)
    for block in periods.blocks(np.full(len(periods), 75)):
        sum_of_rates[block.index] = (block.deaths / block.mean_population)[:, OLD_GROUPS].sum(axis=1)
    notes = periods.death_notes[:]
    notes.add(dcmd_notes.skipped, method_notes.NO_DCMD(reason=dcmd_notes.lists))
    notes.add(periods.open_age < 75, method_notes.DEATHS_LACK_60_74)
    notes.carry(periods.notes.level == WARNING, periods.notes.lists, WARNING)
    notes.add(dcmd_notes.level == WARNING, method_notes.DCMD_WARNS)
    unmodelled = np.isnan(periods.scalar("q5_0") + periods.scalar("q45_15"))
    notes.add(unmodelled, method_notes.DCMD_WITHOUT_MODEL)
    notes = notes.merged(periods.mortality_notes.keeping(registration_notes.BORROWED_FROM_UN))
    return _compared(periods.place, PERIOD, (periods.date1 + periods.date2) / 2, sum_of_rates, q15_60, notes)
