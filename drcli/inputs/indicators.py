"""Mortality and completeness tables: one row for each place and year."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Array, group_rows, neighbours
from ..notes import Notes
from ..series import Indicators, Periods
from .log import Log
from .rows import Fault, Rows
from .validation import Rejections, ratio_faults

FARTHEST_YEARS = 5  # how far beyond a mortality table its nearest row may serve


def no_indicators() -> Indicators:
    return Indicators({}, np.zeros(0, dtype=int), np.zeros(0), np.zeros(0), np.zeros(0, dtype=bool))


def build_indicators(rows: Rows, log: Log) -> Indicators:
    each = np.arange(len(rows))
    rejections = Rejections(rows, each, each, log)
    rejections.flag(rows.faults)
    for role in rows.numbers:
        rejections.flag(ratio_faults(rows, role))
    year, time = (column.each(float, float) for column in rows.times)
    place = rows.place(each)
    values = {role: numbers.values.astype(float) for role, numbers in rows.numbers.items()}
    group = group_rows(rows.file, place, year)[0]
    twice = np.flatnonzero(np.bincount(group)[group] > 1)
    rejections.flag([Fault(twice, "", lambda row: "this place and year stand twice. Keep one row.")])
    rejections.report(year, time)
    return Indicators(values, place, year, time, rejections.rejected).take(rejections.wanted & ~rejections.unplaced)


def join_indicators(parts: list[Indicators], kind: str, log: Log) -> Indicators:
    """All tables of a kind. Where two give the same place and year, the first stands."""
    table = Indicators.concat([no_indicators(), *parts])
    first = group_rows(table.place, np.where(table.rejected, -np.arange(len(table)) - 1, table.year))[1]
    if len(first) < len(table):
        message = f"{len(table) - len(first)} rows of {kind} tables repeat a place and year of an earlier file"
        log.report("warning", -1, f"{message}, and were passed over.")
    return table.take(first)


def attach_mortality(periods: Periods, table: Indicators) -> Periods:
    """Give periods that lack them 5q0 and 45q15, interpolated to their midpoints."""
    if not len(table):
        return periods
    middle, notes = (periods.date1 + periods.date2) / 2, Notes.blank(len(periods))
    values = dict(periods.values)
    for name in ("q5_0", "q45_15"):
        needed = np.isnan(periods.scalar(name))
        rows = np.flatnonzero(~np.isnan(table.scalar(name)) & ~table.rejected)
        rows = rows[np.lexsort((table.time[rows], table.place[rows]))]
        notes.skip(
            needed & np.isin(periods.place, table.place[table.rejected]),
            "this place's mortality table has a rejected row: correct it, or leave the table out",
        )
        if len(rows):
            found, beyond = _interpolate(table.take(rows), name, periods.place, middle)
            near = beyond <= FARTHEST_YEARS
            notes.say(needed & near & (beyond > 0), "5q0 and 45q15 are those of the table's nearest year")
            notes.warn(needed & (beyond > FARTHEST_YEARS), "the mortality table does not reach this period")
            values[name] = np.where(needed & near & ~notes.skipped, found, periods.scalar(name))
    return replace(periods, values=values, mortality_notes=notes)


def _interpolate(table: Indicators, name: str, place: Array, time: Array) -> tuple[Array, Array]:
    """The value at each time, and the years by which it lies outside the table (NaN for no such place)."""
    before, after = neighbours(table.place, table.time, place, time)
    low, high = np.where(before < 0, after, before), np.where(after < 0, before, after)
    span = table.time[high] - table.time[low]
    share = np.divide(time - table.time[low], span, out=np.zeros(len(time)), where=span > 0)
    beyond = np.where(low < 0, np.nan, np.where(span > 0, 0.0, np.abs(time - table.time[low])))
    return table.values[name][low] * (1 - share) + table.values[name][high] * share, beyond
