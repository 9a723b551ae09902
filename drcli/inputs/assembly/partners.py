"""Reporting what found no partner: locations in one kind of table, and entries of the settings."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence

import numpy as np

from ...common.arrays import Array
from ...common.cleaning import folded
from ...data.series import location_of
from ...messages.problems import nearest, quoted
from ..log import Log
from .locations import renamed

MOST_REPORTED = 10
MOST_COMPARED = 3000


def report_unmatched(places: Array, partners: Array, lacks: str, log: Log, known: Array | None = None) -> None:
    """Warn of each location in `places` that is not in `partners`. Those in `known` are no suggestion."""
    if not len(partners):
        return
    own, others, taken = (
        np.bincount(location_of(some), minlength=len(log.locations)) > 0
        for some in (places, partners, places if known is None else known)
    )
    unmatched, free = np.flatnonzero(own & ~others), np.flatnonzero(others & ~taken)
    names = [log.locations[number] for number in free[:MOST_COMPARED]]
    for number in unmatched[:MOST_REPORTED]:
        name = log.locations[number]
        match = nearest(name, names)
        hint = f" The nearest name is {quoted(match)}: if they are one, join them under `locations`." if match else ""
        log.report("warning" if match else "note", -1, f"{quoted(name)} has {lacks}.{hint}")
    if len(unmatched) > MOST_REPORTED:
        log.report("note", -1, f"{len(unmatched) - MOST_REPORTED:,} more locations have {lacks}.")


def report_idle_settings(log: Log) -> None:
    """Warn of each option or config entry that matched nothing."""
    settings, names = log.settings, log.locations[: 10 * MOST_COMPARED]
    found = set(map(folded, log.locations)) if settings.location or settings.census_dates else set()
    for name in settings.location if names else ():
        if folded(renamed(name, log)) not in found:
            hint = quoted(nearest(name, names))
            log.report("warning", -1, f"--location {quoted(name)} matches nothing. The nearest name is {hint}.")
    files = [os.path.basename(file.name) for file in log.files[:MOST_COMPARED]]
    undated = [name for name in settings.census_dates if name != "*" and folded(renamed(name, log)) not in found]
    columns = [
        name
        for own in (vars(settings), settings.set, *settings.files.values())
        for name in own.get("columns", {}).values()
    ]
    entries: list[tuple[str, Iterable[str], str, Sequence[str]]] = [
        ("census_years", map(str, settings.census_years), "--census-years {} matches no census.", ()),
        ("kinds", settings.kinds, "`kinds` names {}, which matches no table of counts.", files),
        ("files", settings.files, "`files` names {}, which matches no input.", files),
        ("columns", columns, "`columns` names {}, which no table has.", ()),
        ("locations", settings.locations, "`locations` names {}, which is not in the input.", names),
        ("census_dates", undated, "`census_dates` names {}, which is not in the input.", names),
    ]
    for setting, given, message, choices in entries:
        idle = [entry for entry in given if (setting, entry) not in log.matched]
        for entry in idle[:MOST_REPORTED]:
            hint = f" The nearest name is {quoted(match)}." if (match := nearest(entry, choices)) else ""
            log.report("warning", -1, message.format(entry if setting == "census_years" else quoted(entry)) + hint)
        if len(idle) > MOST_REPORTED:
            log.report("warning", -1, f"{len(idle) - MOST_REPORTED:,} more entries of `{setting}` match nothing.")
