"""What else a place's tables allow beyond the methods for periods, and what one more table would add."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..common.arrays import Array
from ..data.dataset import Dataset
from ..data.series import BOTH, location_of, place_of
from ..messages import annual_notes, phrases
from ..messages.catalogue import Message
from ..messages.note_lists import NO_NOTES, note_list
from ..settings import Settings
from .annual.censuses import places_with_a_year
from .annual.children import UNDER_5, children_by_year
from .annual.tables import other_sources
from .ddm import one_census
from .ddm.tables import outcomes


def prospects(data: Dataset, settings: Settings, place: Array) -> Iterator[tuple[str, Array]]:
    """For each further method, what each place lacks for it: blank if nothing, None if it is not worth saying."""

    def among(places: Array) -> Array:
        return np.asarray(np.isin(place, places) | np.isin(place_of(location_of(place), BOTH), places))

    def reasons(served: Array, *wants: tuple[Array | bool, Message]) -> Array:
        lacking = np.full(len(place), None, dtype=object)
        for where, reason in reversed(wants):
            lacking[np.broadcast_to(where, lacking.shape)] = note_list([reason])
        lacking[served] = NO_NOTES
        return lacking

    has_period = np.isin(place, data.periods.place)
    has_census = np.isin(place, data.censuses.place) | has_period
    has_deaths_by_age = np.isin(place, data.deaths.place)
    has_yearly_deaths = among(np.concatenate([data.deaths.place, data.summary.place]))
    has_5q0 = np.isin(location_of(place), [*data.mortality.location, *data.countries])

    served_by = _places_of_sources(data, settings)
    has_source = among(np.concatenate(list(served_by.values())))
    wants = [(~has_yearly_deaths, annual_notes.NEEDS_YEARS), (~has_period, annual_notes.NEEDS_SOURCE)]
    wants.append((has_period, phrases.ADD_YEARS_NEAR_PERIOD))
    yield "annual", reasons(has_source, *wants)
    for name, table in (("delays", data.delays), ("linked", data.linked)):
        yield name, reasons(np.isin(place, table.place[~table.rejected]))
    wants = [
        (has_yearly_deaths & has_census & ~has_5q0, phrases.ADD_MORTALITY),
        (has_yearly_deaths & ~has_census & has_5q0, phrases.ADD_POPULATION),
    ]
    yield "adair-lopez", reasons(among(served_by.get("adair-lopez-2", place[:0])), *wants)
    wants = [
        (has_census & ~has_period, phrases.ADD_DEATHS_NEAR_CENSUS),
        (has_deaths_by_age & ~has_census, phrases.ADD_CENSUS_NEAR_DEATHS),
    ]
    for method, places in _places_of_one_census_methods(data, settings).items():
        yield method, reasons(np.isin(place, places), *wants)


def _places_of_sources(data: Dataset, settings: Settings) -> dict[str, Array]:
    """The places that each source of `annual` serves. All ages need the censuses, and so add no place."""
    sources = dict(other_sources(data, settings))
    if settings.annual.all_ages and len(data.deaths):
        sources[UNDER_5] = children_by_year(data)
    places = {name: rows.place[~rows.notes.skipped] for name, rows in sources.items()}
    return places | {"censuses": places_with_a_year(data, settings)}


def _places_of_one_census_methods(data: Dataset, settings: Settings) -> dict[str, list[int]]:
    places: dict[str, list[int]] = {method: [] for method in one_census.METHODS}
    for block, _, method, outcome in outcomes(data, replace(settings.ddm, method=one_census.METHODS), paired=False):
        places[method] += block.periods.place[~outcome.notes.skipped].tolist()
    return places
