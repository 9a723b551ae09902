"""Reporting what found no partner: locations in one kind of table, and entries of the settings."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence

import numpy as np

from ...common.arrays import Array
from ...common.cleaning import folded
from ...data.series import location_of
from ...messages import assembly_problems
from ...messages.catalogue import Message
from ...messages.problems import nearest, quoted
from ..log import Log
from .locations import renamed

MOST_REPORTED = 10
MOST_COMPARED = 3000


def report_unmatched(places: Array, partners: Array, lacks: Message, log: Log, taken: Array | None = None) -> None:
    """Warn of each location in `places` that is not in `partners`, and suggest a partner with a similar name.

    The places in `taken` are never suggested. By default they are `places`.
    """
    if not len(partners):
        return

    def locations_in(listed_places: Array) -> Array:
        return np.bincount(location_of(listed_places), minlength=len(log.locations)) > 0

    is_partner = locations_in(partners)
    is_taken = locations_in(places if taken is None else taken)
    unmatched = np.flatnonzero(locations_in(places) & ~is_partner)
    free = np.flatnonzero(is_partner & ~is_taken)
    names = [log.locations[number] for number in free[:MOST_COMPARED]]
    for number in unmatched[:MOST_REPORTED]:
        name = log.locations[number]
        if match := nearest(name, names):
            log.report(-1, assembly_problems.LACKS_PARTNER_NEAR(name=quoted(name), lacks=lacks, nearest=quoted(match)))
        else:
            log.report(-1, assembly_problems.LACKS_PARTNER(name=quoted(name), lacks=lacks))
    if len(unmatched) > MOST_REPORTED:
        log.report(-1, assembly_problems.MORE_LACK_PARTNERS(count=len(unmatched) - MOST_REPORTED, lacks=lacks))


def report_idle_settings(log: Log) -> None:
    """Warn of each option or config entry that matched nothing."""
    settings = log.settings
    names = log.locations[: 10 * MOST_COMPARED]
    folded_names = set(map(folded, log.locations)) if settings.location or settings.census_dates else set()
    for name in settings.location:
        if names and folded(renamed(name, log)) not in folded_names:
            hint = quoted(nearest(name, names))
            log.report(-1, assembly_problems.LOCATION_MATCHES_NOTHING(name=quoted(name), nearest=hint))
    files = [os.path.basename(file.name) for file in log.files[:MOST_COMPARED]]
    undated = [name for name in settings.census_dates if name != "*" and folded(renamed(name, log)) not in folded_names]
    columns = []
    for section in (vars(settings), settings.set, *settings.files.values()):
        columns += section.get("columns", {}).values()
    checks: list[tuple[str, Iterable[str], Message, Sequence[str]]] = [
        ("census_years", map(str, settings.census_years), assembly_problems.IDLE_CENSUS_YEAR, ()),
        ("kinds", settings.kinds, assembly_problems.IDLE_KIND, files),
        ("files", settings.files, assembly_problems.IDLE_FILE, files),
        ("columns", columns, assembly_problems.IDLE_COLUMN, ()),
        ("locations", settings.locations, assembly_problems.IDLE_LOCATION, names),
        ("census_dates", undated, assembly_problems.IDLE_LOCATION, names),
    ]
    for setting, keys, message, choices in checks:
        idle = [key for key in keys if (setting, key) not in log.matched]
        for key in idle[:MOST_REPORTED]:
            problem = message(name=key if setting == "census_years" else quoted(key), setting=setting)
            if match := nearest(key, choices):
                problem = assembly_problems.WITH_NEAREST_NAME(problem=problem, nearest=quoted(match))
            log.report(-1, problem)
        if len(idle) > MOST_REPORTED:
            log.report(-1, assembly_problems.MORE_IDLE_ENTRIES(count=len(idle) - MOST_REPORTED, setting=setting))
