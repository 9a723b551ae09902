"""Tables of delays and of linked lists. A faulty row rejects its place and year, and the others run."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows, split_groups
from ...data.kinds import LINKED_COUNTS
from ...data.series import BOTH, FEMALE, MALE, SEXES, Indicators, no_indicators, place_of
from ...messages import assembly_problems, registration_problems
from ..labels.sexes import UNKNOWN_SEX
from ..layouts.long import Fault, LongRows
from ..log import Log
from .flaws import Flaw, Rejections, count_faults, report_flaws
from .locations import wanted_places

MOST_REPORTED = 20


def join_delays(parts: list[LongRows], log: Log) -> Indicators:
    """Deaths from before a location's first year of registration are left out."""
    table = _joined(parts, ("deaths",), log)
    first_year = np.full(len(log.locations), np.inf)
    np.fmin.at(first_year, table.location, np.where(table.rejected, np.nan, table.scalar("year_registered")))
    starts = first_year[table.location]
    starts = np.where(table.scalar("cutoff") < 1, starts - 1, starts)
    is_older = (table.year < starts) & np.isfinite(starts)
    if is_older.any():
        log.report(-1, registration_problems.YEARS_BEFORE_REGISTRATIONS(year=int(starts[is_older].min())))
    return _with_both_sexes(_without_unfinished_years(table.take(~is_older), log), always=False)


def _without_unfinished_years(table: Indicators, log: Log) -> Indicators:
    """Drop the last years of registration if they have only a few records.

    If they were kept, it would seem that no other deaths were registered in those years.
    """
    keep = np.ones(len(table), dtype=bool)
    warnings = 0
    registered, deaths = table.scalar("year_registered"), table.scalar("deaths")
    sound = np.flatnonzero(~table.rejected & (deaths > 0))
    if not len(sound):
        return table.take(keep)
    for members in split_groups(group_rows(table.location[sound])[0]):
        rows = sound[members]
        end = _first_unfinished_year(table.year[rows], registered[rows], deaths[rows])
        late = rows[registered[rows] >= end]
        if not len(late):
            continue
        location = table.location[rows[0]]
        keep[(table.location == location) & ~table.rejected & (registered >= end)] = False
        warnings += 1
        if warnings <= MOST_REPORTED:
            name = log.locations[location]
            message = registration_problems.LAST_REGISTRATIONS_FEW(name=name, year=int(end), count=deaths[late].sum())
            log.report(int(table.values["file"][late[0]]), message, int(table.values["line"][late[0]]))
    return table.take(keep)


def _first_unfinished_year(year: Array, registered: Array, deaths: Array) -> float:
    """After the last year with a usual number of registrations, a year counts only if it has the usual late ones."""

    def falls_short(count: float, usual: float, share: float) -> bool:
        return bool(count < share * usual - 3 * np.sqrt(usual))

    first_year = registered.min()
    totals = np.bincount((registered - first_year).astype(int), deaths)  # by year of registration
    last_usual = len(totals) - 1
    while True:
        earlier = totals[:last_usual]
        earlier = earlier[earlier > 0.05 * totals.max()]
        if not len(earlier) or not falls_short(totals[last_usual], earlier[-3:].min(), 0.7):
            break
        last_usual -= 1
    last_usual_year = first_year + last_usual
    usual_delays = np.where(registered == last_usual_year, registered - year, -1)
    for later in range(last_usual + 1, len(totals)):
        has_new_deaths = (year[registered == first_year + later] > last_usual_year).any()
        usually_as_late = deaths[usual_delays >= later - last_usual].sum()
        if has_new_deaths or falls_short(totals[later], usually_as_late, 0.5):
            return float(first_year + later)
    return np.inf


def join_linked(parts: list[LongRows], log: Log) -> Indicators:
    """Join the tables of linked lists. A place and year with no death in both lists is rejected."""
    table = _with_both_sexes(_joined(parts, LINKED_COUNTS, log), always=True)
    if not len(table):
        return table
    cell, first_rows = group_rows(table.place, table.year)
    in_both_lists = np.bincount(cell, np.nan_to_num(table.values["both"]))
    rejected_rows = np.bincount(cell, table.rejected)
    is_apart = (in_both_lists == 0) & (rejected_rows == 0)
    for row in first_rows[is_apart][:MOST_REPORTED]:
        name = (log.locations[table.location[row]], SEXES[table.sex[row]], str(int(table.year[row])))
        message = assembly_problems.TABLE_LEFT_OUT(fault=registration_problems.NO_OVERLAP, name=name)
        log.report(int(table.values["file"][row]), message, int(table.values["line"][row]))
    titles = np.array([record.title for record in log.records], dtype=object)
    values = table.values | {"stratum": titles[table.values["stratum"]]}
    return replace(table, values=values, rejected=table.rejected | is_apart[cell])


def _joined(parts: list[LongRows], counts: tuple[str, ...], log: Log) -> Indicators:
    """Join the parts. A copy of a file is read once, and a cell that two different files give is rejected."""
    tables: list[Indicators] = []
    for part in parts:
        table = _checked(part, counts, log)
        if not any(_are_copies(table, earlier) for earlier in tables):
            tables.append(table)
    joined = Indicators.concat([no_indicators(), *tables])
    if len(tables) > 1:
        keys = (joined.place, joined.year, joined.values["stratum"], np.nan_to_num(joined.scalar("year_registered")))
        cell, first_rows = group_rows(*keys)
        files = joined.values["file"]
        in_another_file = files != files[first_rows][cell]
        twice = np.bincount(cell, in_another_file)[cell] > 0
        for file in np.unique(files[twice]):
            log.report(int(file), registration_problems.CELLS_IN_TWO_FILES)
        joined = replace(joined, rejected=joined.rejected | twice)
    return joined


def _are_copies(table1: Indicators, table2: Indicators) -> bool:
    def figures(table: Indicators) -> list[Array]:
        names = sorted(table.values.keys() - {"file", "line"})
        return [table.place, table.year, *(table.values[name] for name in names)]

    return np.array_equal(figures(table1), figures(table2), equal_nan=True)


def _checked(part: LongRows, counts: tuple[str, ...], log: Log) -> Indicators:
    heads = part.heads
    flaws: list[Flaw] = []
    rejections = Rejections(part, flaws)
    rejections.flag(part.faults)
    for role in counts:
        faults, _ = count_faults(part, role, np.ones(len(heads), dtype=bool))
        rejections.flag(faults)
        blank = np.flatnonzero(np.isnan(part.numbers[role].values))
        rejections.flag([Fault(blank, part.names[role], lambda row: assembly_problems.COUNT_BLANK)])
    is_chosen = wanted_places(heads, log)
    shown = is_chosen & (np.cumsum(is_chosen & rejections.rejected) <= MOST_REPORTED)
    report_flaws(heads, rejections.flaw, shown, part.kind, flaws, log)
    values = {role: numbers.values.astype(float) for role, numbers in part.numbers.items()}
    values |= {"stratum": heads.record, "file": heads.file, "line": heads.line}
    values["sex_is_unknown"] = heads.sex_label == UNKNOWN_SEX
    table = Indicators(values, heads.place, heads.time1, heads.time1 + 0.5, rejections.rejected)
    return table.take(is_chosen & ~rejections.stray & ~np.isnan(heads.time1))


def _with_both_sexes(table: Indicators, always: bool) -> Indicators:
    """Copy the men's and women's rows to both sexes, where a location has no rows for both.

    This is done where there are deaths of unknown sex, since those count only among both sexes. With `always`, it
    is also done wherever there are rows for each sex.
    """
    if not len(table):
        return table
    is_unknown = table.values["sex_is_unknown"].astype(bool)
    has_both = np.isin(table.location, table.location[(table.sex == BOTH) & ~is_unknown])
    needs_both = np.isin(table.location, table.location[is_unknown])
    if always:
        has_men = np.isin(place_of(table.location, MALE), table.place)
        has_women = np.isin(place_of(table.location, FEMALE), table.place)
        needs_both |= has_men & has_women
    copies = table.take(needs_both & ~has_both & (table.sex != BOTH))
    values = copies.values | {"copied_sex": copies.sex.astype(float)}
    copies = replace(copies, values=values, place=place_of(copies.location, BOTH))
    return Indicators.concat([table.take(~(is_unknown & has_both)), copies])
