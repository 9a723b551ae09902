"""Reporting locations that one kind of table names and its partner does not."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..problems import nearest, quoted
from .log import Log

MOST_REPORTED = 10
MOST_COMPARED = 3000


def report_unmatched(places: Array, partners: Array, lacks: str, log: Log, known: Array | None = None) -> None:
    """Warn of each location in `places` that is not in `partners`. Those in `known` are no suggestion."""
    if not len(partners):
        return
    own, others, taken = (
        np.bincount(some // 3, minlength=len(log.locations)) > 0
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


def report_unmet_filter(log: Log) -> None:
    found = {name.casefold() for name in log.locations} if log.settings.location else set()
    for name in log.settings.location:
        if log.location_key(name) not in found and log.locations:
            hint = quoted(nearest(name, log.locations[: 10 * MOST_COMPARED]))
            log.report("warning", -1, f"--location {quoted(name)} matches nothing. The nearest name is {hint}.")
