"""Registered deaths at all ages over those that the UN expects."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array, group_rows
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.series import BOTH, location_of, place_of
from ...data.un import FIRST_PROJECTED_YEAR, WIDER_THAN_THE_REGISTER
from ...messages import annual_notes, input_notes, registration_notes
from ..years import Yearly, registered_totals
from .expected import warn_if_far

UN = "un-wpp"
# 95% of WHO's and GBD's expected deaths lie within this log ratio of the UN's, in the data of Karlinsky (2024).
# The agencies agree better where registration is complete, since they then share its figures.
COMPLETENESS, MARGINS = (0.88, 0.98), (0.40, 0.19)


def margin(completeness: Array) -> Array:
    """Half the width of the 95% interval of the UN's expected deaths, in logs."""
    return np.asarray(np.interp(completeness, COMPLETENESS, MARGINS))


def from_un(data: Dataset) -> Yearly:
    """A row for both sexes in each year of a country's deaths; one skipped row for a country that has no such year.

    completeness = registered / expected
    interval = completeness * exp(±sqrt(margin^2 + 4 / expected))
    """
    totals = registered_totals(data).with_both_sexes()
    rows = totals.take((totals.sex == BOTH) & np.isin(totals.location, list(data.countries)))
    registered = rows.values["deaths"]
    un_totals = Yearly(
        data.un_totals.values, data.un_totals.place, data.un_totals.year, Notes.blank(len(data.un_totals))
    )
    expected = un_totals.at("deaths", rows.place, rows.year)
    completeness = registered / expected
    notes = Notes.blank(len(rows))
    notes.add(rows.year % 1 != 0, annual_notes.NOT_ONE_YEAR)
    notes.add(np.isnan(expected), registration_notes.UN_LACKS_YEAR)
    notes.add(True, annual_notes.COVERS_ALL_AGES)
    notes.add(True, registration_notes.UN_EXPECTED_DEATHS(country=data.country_of(rows.location)))
    notes.add(rows.year >= FIRST_PROJECTED_YEAR, registration_notes.UN_PROJECTION)
    notes = notes.merged(rows.notes)
    warn_if_far(notes, completeness)
    country = data.country_of(rows.location)
    has_wider_territory = np.isin(country, WIDER_THAN_THE_REGISTER)
    notes.add(has_wider_territory, registration_notes.UN_TERRITORY_DIFFERS(country=country))
    notes.add(np.isin(rows.year, data.settings.reading.shock_years), annual_notes.SHOCK_YEAR)
    notes.add(notes.has(input_notes.SUM_LEAVES_OUT), annual_notes.REGISTERED_LACKS_PLACES)
    spread = np.exp(np.hypot(margin(completeness), 2 / np.sqrt(expected)))
    values = {"completeness": completeness, "low": completeness / spread, "high": completeness * spread}
    values |= {"deaths_registered": registered, "deaths_expected": expected}
    return Yearly.concat([Yearly(values, rows.place, rows.year, notes), _unserved(data, rows)])


def _unserved(data: Dataset, served: Yearly) -> Yearly:
    locations = location_of(np.concatenate([data.deaths.place, data.summary.place, data.delays.place]))
    _, first_rows = group_rows(locations)
    locations = locations[first_rows]
    locations = locations[np.isin(locations, list(data.countries)) & ~np.isin(locations, served.location)]
    notes = Notes.blank(len(locations))
    notes.add(True, registration_notes.UN_NEEDS_BOTH_SEXES)
    return Yearly({}, place_of(locations, BOTH), np.full(len(locations), np.nan), notes)
