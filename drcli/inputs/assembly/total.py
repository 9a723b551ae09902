"""The sum of the locations as one more, in which internal migration cancels."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import group_rows
from ...common.cleaning import clean, folded
from ...data.notes import WARNING, Notes
from ...data.profiles import SUMMED, Profiles
from ...data.series import close_ages, place_of
from ...data.totals import are_sums
from ...messages import assembly_problems, input_notes
from ...messages.problems import SettingsError, quoted
from ..log import Log

NOTABLE_SHARE = 0.05  # of a total's counts: warnings on less do not pass to it


def with_totals(tables: dict[str, Profiles], log: Log) -> dict[str, Profiles]:
    name = clean(log.settings.total or "")
    if folded(name) in map(folded, log.locations):
        raise SettingsError(assembly_problems.TOTAL_NAME_TAKEN(name=quoted(name)))
    log.locations.append(name)
    # The censuses and the deaths must be those of the same places.
    joined = np.unique(np.concatenate([tables[kind].location for kind in ("census", "deaths")]))
    expected = {"period": np.unique(tables["period"].location), "census": joined, "deaths": joined}
    return {kind: _with_total(table, len(expected[kind]), log) for kind, table in tables.items()}


def _with_total(table: Profiles, expected: int, log: Log) -> Profiles:
    parts = table.take(~table.rejected)
    if not len(parts):
        return table
    keys = (parts.sex, np.floor(parts.time1), np.floor(parts.time2))
    group = group_rows(*keys)[0]
    sums = np.isin(parts.location, parts.location[are_sums(group, parts.totals())])
    for location in np.unique(parts.location[sums]):
        log.report(-1, assembly_problems.SUM_LEFT_OUT(name=quoted(log.locations[location])))
        expected -= 1
    parts = parts.take(np.flatnonzero(~sums)[np.argsort(group[~sums], kind="stable")])
    if not len(parts):
        return table
    group, first = group_rows(parts.sex, np.floor(parts.time1), np.floor(parts.time2))
    open_age, sizes, count = np.minimum.reduceat(parts.open_age, first), parts.totals(), np.bincount(group)
    notes, warned = Notes.blank(len(first)), parts.notes.level == WARNING
    notes.add(
        count < expected,
        input_notes.TOTAL_LACKS_PLACES(count=count, expected=np.full(len(count), expected)),
    )
    example = np.maximum.reduceat(np.where(warned, np.arange(len(parts)), 0), first)
    notes.carry(
        np.bincount(group, sizes * warned) > NOTABLE_SHARE * np.bincount(group, sizes),
        parts.notes.lists[example],
        WARNING,
    )
    total = parts.take(first)
    total = replace(
        total,
        values={
            n: close_ages(np.add.reduceat(own, first), open_age) for n, own in parts.values.items() if own.ndim == 2
        },
        place=place_of(len(log.locations) - 1, total.sex),
        file=np.full(len(first), table.file.max()),
        line=np.full(len(first), table.line.max() + 1),
        time1=np.round(np.bincount(group, parts.time1) / count, 9),
        time2=np.round(np.bincount(group, parts.time2) / count, 9),
        sex_label=np.full(len(first), SUMMED, dtype=np.int8),
        first_age=np.maximum.reduceat(parts.first_age, first),
        open_age=open_age,
        infants=np.logical_and.reduceat(parts.infants, first),
        notes=notes,
    )
    return Profiles.concat([table, total])
