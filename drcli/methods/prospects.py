"""What else a place's tables allow beyond the methods for periods, and what one more table would add."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..common.arrays import Array
from ..data.series import BOTH, Dataset, location_of, place_of
from ..messages import annual_notes, phrases
from ..messages.catalogue import Message
from ..messages.note_lists import NO_NOTES, note_list
from ..settings import Settings
from .annual.tables import by_source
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

    served = {name: among(rows.place[~rows.notes.skipped]) for name, rows in by_source(data, settings).items()}
    none, paired = np.zeros(len(place), dtype=bool), np.isin(place, data.periods.place)
    counted = np.isin(place, data.censuses.place) | paired
    by_age, yearly = np.isin(place, data.deaths.place), among(np.concatenate([data.deaths.place, data.summary.place]))
    yield (
        "annual",
        reasons(
            np.any([none, *served.values()], axis=0),
            (~yearly, annual_notes.NEEDS_YEARS),
            (~paired, annual_notes.NEEDS_SOURCE),
        ),
    )
    for name, table in (("delays", data.delays), ("linked", data.linked)):
        yield name, reasons(np.isin(place, table.place[~table.rejected]))
    children = np.isin(location_of(place), [*data.mortality.location, *data.countries])
    wants = [(yearly & counted & ~children, phrases.ADD_MORTALITY)]
    wants.append((yearly & ~counted & children, phrases.ADD_POPULATION))
    yield "adair-lopez", reasons(served.get("adair-lopez-2", none), *wants)
    single: dict[str, list[Array]] = {method: [place[:0]] for method in one_census.METHODS}
    for block, _, method, outcome in outcomes(data, replace(settings.ddm, method=one_census.METHODS), paired=False):
        single[method].append(block.periods.place[~outcome.notes.skipped])
    for method, places in single.items():
        wants = [(counted & ~paired, phrases.ADD_DEATHS_NEAR_CENSUS)]
        wants.append((by_age & ~counted, phrases.ADD_CENSUS_NEAR_DEATHS))
        yield method, reasons(np.isin(place, np.concatenate(places)), *wants)
