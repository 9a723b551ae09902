"""Tables without ages: one row for each place and year, and for expected deaths each source."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows, interpolated, years_outside
from ...data.kinds import Kind
from ...data.notes import Notes
from ...data.profiles import Heads
from ...data.series import FEMALE, MALE, Indicators, Periods, no_indicators
from ...messages import assembly_problems, input_notes, registration_notes, registration_problems
from ..labels.sexes import UNKNOWN_SEX
from ..layouts.long import LongRows
from ..log import Log
from .flaws import Flaw, Rejections, ratio_faults, report_flaws
from .locations import wanted_places

FARTHEST_YEARS = 5  # how far beyond a mortality table its nearest row may serve


def join_indicators(parts: list[LongRows], kind: Kind, log: Log) -> Indicators:
    """Join all the tables of a kind. Where two files differ on a place and year, the higher figures are kept."""
    tables = [_indicators(part, log) for part in parts]
    table = _each_once(Indicators.concat([no_indicators(), *tables]), kind, log)
    if "source" in table.values:
        titles = np.array([record.title for record in log.records], dtype=object)
        table.values["source"] = titles[table.values["source"]]
    return table


def _each_once(table: Indicators, kind: Kind, log: Log) -> Indicators:
    # Each rejected row gets a negative year of its own, so that it is never taken for a repeat.
    year = np.where(table.rejected, -np.arange(len(table)) - 1, table.year)
    group, first_rows = group_rows(table.place, year, np.nan_to_num(table.scalar("source")))
    if len(first_rows) == len(table):
        return table
    figures = np.nan_to_num([table.values[name] for name in sorted(table.values)], nan=-1)
    figure_count = (figures >= 0).sum(axis=0)
    order = np.lexsort((*figures, figure_count, group))
    is_last_of_group = np.append(np.diff(group[order]) > 0, True)
    best = order[is_last_of_group]
    differs_from_best = (figures != figures[:, best[group]]).any(axis=0)
    if differing := int(differs_from_best.sum()):
        log.report(-1, assembly_problems.INDICATOR_REPEATED(count=differing, kind=kind))
    return table.take(best)


def _indicators(part: LongRows, log: Log) -> Indicators:
    heads = part.heads
    flaws: list[Flaw] = []
    rejections = Rejections(part, flaws)
    rejections.flag(part.faults)
    for role in part.numbers:
        rejections.flag(ratio_faults(part, role))
    values = {role: numbers.values.astype(float) for role, numbers in part.numbers.items()}
    values["by_registration"] = heads.notes.has(registration_notes.YEAR_OF_REGISTRATION).astype(float)
    if part.kind is Kind.EXPECTED:
        values["source"] = heads.record
    group = group_rows(heads.file, heads.place, heads.time1, heads.record)[0]
    figures = [np.nan_to_num(column, nan=-1) for column in values.values()]
    distinct_rows = group_rows(group, *figures)[1]
    twice = np.bincount(group[distinct_rows])[group] > 1
    rejections.flag_tables(twice, assembly_problems.PLACE_AND_YEAR_TWICE)
    if "registered_deaths" in values:
        values["registered_deaths"] = _with_unknown_sex(heads, values["registered_deaths"], rejections.rejected, log)
    is_chosen = wanted_places(heads, log)
    report_flaws(heads, rejections.flaw, is_chosen, part.kind, flaws, log)
    table = Indicators(values, heads.place, heads.time1, heads.time2, rejections.rejected)
    return table.take(is_chosen & ~rejections.stray & (heads.sex_label != UNKNOWN_SEX))


def _with_unknown_sex(heads: Heads, deaths: Array, rejected: Array, log: Log) -> Array:
    """Deaths of unknown sex are shared between men and women in proportion."""
    is_unknown = (heads.sex_label == UNKNOWN_SEX) & (deaths > 0) & ~rejected
    if not is_unknown.any():
        return deaths
    cell = group_rows(heads.location, heads.time1, heads.record)[0]
    has_sex = np.isin(heads.sex_label, (MALE, FEMALE))
    counts = np.nan_to_num(deaths)
    of_unknown_sex = np.bincount(cell, np.where(is_unknown, counts, 0))[cell]
    of_known_sex = np.bincount(cell, np.where(has_sex, counts, 0))[cell]
    log.report_each(heads.file[is_unknown], registration_problems.UNKNOWN_SEX_SHARED)
    return np.where(has_sex, deaths * (1 + of_unknown_sex / np.maximum(of_known_sex, 1)), deaths)


def attach_mortality(periods: Periods, table: Indicators) -> Periods:
    """Give periods that lack them 5q0 and 45q15, interpolated to their midpoints."""
    if not len(table):
        return periods
    middle = (periods.date1 + periods.date2) / 2
    notes = Notes.blank(len(periods))
    values = dict(periods.values)
    for name in ("q5_0", "q45_15"):
        needed = np.isnan(periods.scalar(name))
        rows = np.flatnonzero(~np.isnan(table.scalar(name)) & ~table.rejected)
        notes.add(
            needed & np.isin(periods.place, table.place[table.rejected]),
            input_notes.MORTALITY_ROW_REJECTED,
        )
        if len(rows):
            place, time = table.place[rows], table.time[rows]
            at_middle = interpolated(place, time, table.values[name][rows], periods.place, middle)[0]
            beyond = np.abs(years_outside(place, time, periods.place, middle))
            near = beyond <= FARTHEST_YEARS
            notes.add(needed & near & (beyond > 0), input_notes.MORTALITY_OF_NEAREST_YEAR)
            notes.add(needed & (beyond > FARTHEST_YEARS), input_notes.MORTALITY_TOO_FAR)
            values[name] = np.where(needed & near & ~notes.skipped, at_middle, periods.scalar(name))
    return replace(periods, values=values, mortality_notes=notes)
