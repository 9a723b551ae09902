"""The completeness values that each place is tested on.

A value is ln(1 - registered 15q60) / ln(1 - DCMD 15q60), where the numerator is -5 times the sum
of the death rates at 60-64, 65-69 and 70-74.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array, group_rows
from ...data.notes import WARNING, Notes
from ...data.series import Columns, Dataset, age_column
from ...messages import method_notes, registration_notes
from ...settings import Settings
from ..dcmd.annual import Trend
from ..dcmd.estimates import by_period

BASES = np.array(["given", "census-year", "period"], dtype=object)
GIVEN, CENSUS_YEAR, PERIOD = range(3)
_OLD_COLUMNS = slice(age_column(60), age_column(75))


@dataclass(frozen=True)
class Values(Columns):
    """`values` has `completeness` and, unless it was given, `q15_60_registered` and `q15_60_dcmd`."""

    basis: Array
    year: Array
    notes: Notes  # skipped where there is no value


def candidates(data: Dataset, settings: Settings) -> Values:
    """The values on every basis."""
    periods = data.periods
    q15_60, dcmd_notes = by_period(periods, settings.dcmd)
    with np.errstate(all="ignore"):
        parts = [_given(data), _census_years(data, q15_60, dcmd_notes, settings), _periods(data, q15_60, dcmd_notes)]
    found = Values.concat(parts)
    values = {name: found.scalar(name) for name in ("completeness", "q15_60_registered", "q15_60_dcmd")}
    raised = 1 + settings.classify.undercount
    values["completeness"] = values["completeness"] / raised
    values["q15_60_registered"] = 1 - (1 - values["q15_60_registered"]) ** (1 / raised)
    return Values(values, found.place, found.basis, found.year, found.notes)


def _given(data: Dataset) -> Values:
    table = data.completeness.take(~data.completeness.rejected)
    notes = Notes.blank(len(table))
    notes.add(np.isnan(table.scalar("completeness")), method_notes.BLANK_VALUE)
    values = {"completeness": table.scalar("completeness")}
    return Values(values, table.place, np.full(len(table), GIVEN), table.year, notes)


def _compared(place: Array, basis: int, year: Array, rates: Array, q15_60: Array, notes: Notes) -> Values:
    hazard = 5 * rates
    values = {
        "completeness": hazard / -np.log1p(-q15_60),
        "q15_60_registered": -np.expm1(-hazard),
        "q15_60_dcmd": q15_60,
    }
    notes.add(~np.isfinite(values["completeness"]), method_notes.NOBODY_AT_60_74)
    return Values(values, place, np.full(len(place), basis), year, notes)


def _census_years(data: Dataset, q15_60: Array, dcmd_notes: Notes, settings: Settings) -> Values:
    periods = data.periods
    ends = []
    for number in "12":
        deaths = periods.values.get(f"deaths_year{number}", np.full_like(periods.values["pop1"], np.nan))
        known = ~np.isnan(deaths[:, _OLD_COLUMNS]).any(axis=1) & (periods.census_open_age >= 75)
        rates = deaths[:, _OLD_COLUMNS] / periods.values[f"pop{number}"][:, _OLD_COLUMNS]
        ends.append((known, rates.sum(axis=1)))
    known, rates = (np.concatenate(pair) for pair in zip(*ends, strict=True))
    period, year = np.tile(np.arange(len(periods)), 2), np.floor(np.concatenate([periods.date1, periods.date2]))
    order = np.argsort(~known, kind="stable")  # a census ends one period and starts the next: take it once
    rows = order[group_rows(periods.place[period][order], year[order])[1]]
    period, year, place = period[rows], year[rows], periods.place[period[rows]]
    smoothed = Trend(periods, q15_60, settings.dcmd.bandwidth).in_year(place, year)
    notes = Notes.blank(len(rows))
    notes.add(np.isnan(smoothed), method_notes.NO_DCMD(reason=dcmd_notes.lists[period]))
    notes.add(~known[rows], method_notes.NO_CENSUS_YEAR_DEATHS)
    doubtful = np.isin(place, periods.place[dcmd_notes.level == WARNING])
    for own in (periods.notes[period], periods.year_notes[period]):
        notes.carry(own.level == WARNING, own.lists, WARNING)
    notes.add(doubtful, method_notes.DCMD_WARNS)
    unmodelled = np.isnan(periods.scalar("q5_0") + periods.scalar("q45_15"))[period]
    notes.add(unmodelled, method_notes.DCMD_WITHOUT_MODEL)
    notes = notes.merged(periods.mortality_notes.keeping(registration_notes.BORROWED_FROM_UN)[period])
    return _compared(place, CENSUS_YEAR, year, rates[rows], smoothed, notes)


def _periods(data: Dataset, q15_60: Array, dcmd_notes: Notes) -> Values:
    periods = data.periods
    rates = np.full(len(periods), np.nan)
    for block in periods.blocks(np.full(len(periods), 75)):
        rates[block.index] = (block.deaths / block.mean_population)[:, 12:15].sum(axis=1)
    notes = periods.death_notes[:]
    notes.add(dcmd_notes.skipped, method_notes.NO_DCMD(reason=dcmd_notes.lists))
    notes.add(periods.open_age < 75, method_notes.DEATHS_LACK_60_74)
    notes.carry(periods.notes.level == WARNING, periods.notes.lists, WARNING)
    notes.add(dcmd_notes.level == WARNING, method_notes.DCMD_WARNS)
    unmodelled = np.isnan(periods.scalar("q5_0") + periods.scalar("q45_15"))
    notes.add(unmodelled, method_notes.DCMD_WITHOUT_MODEL)
    notes = notes.merged(periods.mortality_notes.keeping(registration_notes.BORROWED_FROM_UN))
    return _compared(periods.place, PERIOD, (periods.date1 + periods.date2) / 2, rates, q15_60, notes)
