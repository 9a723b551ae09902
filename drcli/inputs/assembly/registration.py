"""Tables of delays and of linked lists. A faulty row rejects its place and year, and the others run."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows, split_groups
from ...data.series import BOTH, FEMALE, MALE, SEXES, Indicators, no_indicators, place_of
from ...messages import assembly_problems, registration_problems
from ..labels.headers import LINKED_COUNTS
from ..labels.sexes import UNKNOWN_SEX
from ..layouts.long import Fault, LongRows
from ..log import Log
from .flaws import Flaw, Rejections, count_faults, report_flaws
from .locations import wanted_places

MOST_REPORTED = 20


def join_delays(parts: list[LongRows], log: Log) -> Indicators:
    """Deaths from before a location's first year of registration are left out."""
    table = _joined(parts, ("deaths",), log)
    first = np.full(len(log.locations), np.inf)
    np.fmin.at(first, table.location, np.where(table.rejected, np.nan, table.scalar("year_registered")))
    starts = first[table.location] - (table.scalar("cutoff") < 1)
    is_older = (table.year < starts) & np.isfinite(starts)
    if is_older.any():
        log.report(-1, registration_problems.YEARS_BEFORE_REGISTRATIONS(year=int(starts[is_older].min())))
    return _with_both_sexes(_without_unfinished_years(table.take(~is_older), log), always=False)


def _without_unfinished_years(table: Indicators, log: Log) -> Indicators:
    """A few registrations in a later year would make it seem that nobody else came in that year."""
    keep, warnings = np.ones(len(table), dtype=bool), 0
    registered, deaths = table.scalar("year_registered"), table.scalar("deaths")
    sound = np.flatnonzero(~table.rejected & (deaths > 0))
    for members in split_groups(group_rows(table.location[sound])[0]) if len(sound) else ():
        rows = sound[members]
        end = _first_unfinished_year(table.year[rows], registered[rows], deaths[rows])
        if len(late := rows[registered[rows] >= end]):
            keep[(table.location == table.location[rows[0]]) & ~table.rejected & (registered >= end)] = False
            warnings += 1
        if len(late) and warnings <= MOST_REPORTED:
            name = log.locations[table.location[rows[0]]]
            message = registration_problems.LAST_REGISTRATIONS_FEW(name=name, year=int(end), count=deaths[late].sum())
            log.report(int(table.values["file"][late[0]]), message, int(table.values["line"][late[0]]))
    return table.take(keep)


def _first_unfinished_year(year: Array, registered: Array, deaths: Array) -> float:
    """After the last year with a usual number of registrations, a year counts only if it has the usual late ones."""

    def falls_short(count: float, usual: float, share: float) -> bool:
        return bool(count < share * usual - 3 * np.sqrt(usual))

    first = registered.min()
    totals = np.bincount((registered - first).astype(int), deaths)
    last = len(totals) - 1
    while len(before := totals[:last][totals[:last] > 0.05 * totals.max()]) and falls_short(
        totals[last], before[-3:].min(), 0.7
    ):
        last -= 1
    delays_in_last = np.where(registered == first + last, registered - year, -1)
    for later in range(last + 1, len(totals)):
        has_new_deaths = (year[registered == first + later] > first + last).any()
        if has_new_deaths or falls_short(totals[later], deaths[delays_in_last >= later - last].sum(), 0.5):
            return float(first + later)
    return np.inf


def join_linked(parts: list[LongRows], log: Log) -> Indicators:
    table = _with_both_sexes(_joined(parts, LINKED_COUNTS, log), always=True)
    if not len(table):
        return table
    cell, first_rows = group_rows(table.place, table.year)
    is_apart = (np.bincount(cell, np.nan_to_num(table.values["both"])) == 0) & (np.bincount(cell, table.rejected) == 0)
    for row in first_rows[is_apart][:MOST_REPORTED]:
        name = (log.locations[table.location[row]], SEXES[table.sex[row]], str(int(table.year[row])))
        message = assembly_problems.TABLE_LEFT_OUT(fault=registration_problems.NO_OVERLAP, name=name)
        log.report(int(table.values["file"][row]), message, int(table.values["line"][row]))
    titles = np.array([record.title for record in log.records], dtype=object)
    values = table.values | {"stratum": titles[table.values["stratum"]]}
    return replace(table, values=values, rejected=table.rejected | is_apart[cell])


def _joined(parts: list[LongRows], counts: tuple[str, ...], log: Log) -> Indicators:
    tables: list[Indicators] = []
    for table in (_checked(part, counts, log) for part in parts):
        if not any(_are_copies(table, earlier) for earlier in tables):
            tables.append(table)
    joined = Indicators.concat([no_indicators(), *tables])
    if len(tables) > 1:
        keys = (joined.place, joined.year, joined.values["stratum"], np.nan_to_num(joined.scalar("year_registered")))
        cell, first_rows = group_rows(*keys)
        files = joined.values["file"]
        twice = np.bincount(cell, files != files[first_rows][cell])[cell] > 0
        for file in np.unique(files[twice]):
            log.report(int(file), registration_problems.CELLS_IN_TWO_FILES)
        joined = replace(joined, rejected=joined.rejected | twice)
    return joined


def _are_copies(one: Indicators, other: Indicators) -> bool:
    def figures(table: Indicators) -> list[Array]:
        return [
            table.place,
            table.year,
            *(table.values[name] for name in sorted(table.values.keys() - {"file", "line"})),
        ]

    return np.array_equal(figures(one), figures(other), equal_nan=True)


def _checked(part: LongRows, counts: tuple[str, ...], log: Log) -> Indicators:
    heads, flaws = part.heads, list[Flaw]()
    rejections = Rejections(part, flaws)
    rejections.flag(part.faults)
    for role in counts:
        rejections.flag(count_faults(part, role, np.ones(len(heads), dtype=bool))[0])
        blank = np.flatnonzero(np.isnan(part.numbers[role].values))
        rejections.flag([Fault(blank, part.names[role], lambda row: assembly_problems.COUNT_BLANK)])
    wanted = wanted_places(heads, log)
    shown = wanted & (np.cumsum(wanted & rejections.rejected) <= MOST_REPORTED)
    report_flaws(heads, rejections.flaw, shown, part.kind, flaws, log)
    values = {role: numbers.values.astype(float) for role, numbers in part.numbers.items()}
    values |= {"stratum": heads.record, "file": heads.file, "line": heads.line}
    values["sex_is_unknown"] = heads.sex_label == UNKNOWN_SEX
    table = Indicators(values, heads.place, heads.time1, heads.time1 + 0.5, rejections.rejected)
    return table.take(wanted & ~rejections.stray & ~np.isnan(heads.time1))


def _with_both_sexes(table: Indicators, always: bool) -> Indicators:
    """Those of unknown sex count only among both sexes, which the men's and women's rows are copied to."""
    if not len(table):
        return table
    is_unknown = table.values["sex_is_unknown"].astype(bool)
    has_own_rows = np.isin(table.location, table.location[(table.sex == BOTH) & ~is_unknown])
    has_each = np.isin(place_of(table.location, MALE), table.place) & np.isin(
        place_of(table.location, FEMALE), table.place
    )
    wanted = (has_each if always else False) | np.isin(table.location, table.location[is_unknown])
    copies = table.take(wanted & ~has_own_rows & (table.sex != BOTH))
    values = copies.values | {"copied_sex": copies.sex.astype(float)}
    copies = replace(copies, values=values, place=place_of(copies.location, BOTH))
    return Indicators.concat([table.take(~(is_unknown & has_own_rows)), copies])
