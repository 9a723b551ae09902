"""Choosing one version of each census, year and period. The order of the inputs never decides."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array, group_rows, split_groups
from ...data.profiles import COUNTED, ESTIMATED, REPORTED, SPLIT_NOTE, Profiles
from ...data.series import age_column, close_ages
from ...messages.language import noted
from ..labels.sexes import SEX_TOTAL, UNKNOWN_SEX
from ..log import Log
from .flaws import Flaw, name_of
from .pieces import COPIES, same_table

MATERIAL = 0.002  # versions that differ by less cannot move a figure by a point
USABLE_OPEN_AGE = 65
FEWEST_MISSED = 50  # deaths in a usual year, above which a year of none is no count
MOST_REPORTED = 20


def leave_out(table: Profiles, rows: Array, kind: str, reason: str, log: Log) -> Profiles:
    """The table without the masked rows, whose counts go into the account."""
    if not rows.any():
        return table
    gone = table.take(rows)
    log.book(kind, reason, gone.file, gone.totals())
    return table.take(~rows)


def without_reported_deaths(table: Profiles, log: Log) -> Profiles:
    """Deaths that households reported serve only a location that has no registered ones."""
    reported = table.source == REPORTED
    if not reported.any():
        return table
    mixed = reported & np.isin(table.location, table.location[~reported])
    message = "deaths that a census or survey reported were left out, since registered ones are given."
    log.report_each("note", table.file[mixed], message)
    return leave_out(table, mixed, "deaths", "reported in a census or survey", log)


def without_estimates_in_census_years(table: Profiles, log: Log) -> Profiles:
    estimated = table.source == ESTIMATED
    if not estimated.any():
        return table
    year = group_rows(table.place, np.floor(table.time1), table.time2, table.sex_label == UNKNOWN_SEX)[0]
    beside = estimated & (np.bincount(year, ~estimated & ~table.rejected) > 0)[year]
    log.report_each("note", table.file[beside], "estimates were passed over in the years that have a census.")
    return leave_out(table, beside, "census", "an estimate in a census year", log)


def without_empty_years(table: Profiles, log: Log) -> Profiles:
    """A year of no deaths among years of many is a missing year. One far below its neighbours gets a warning."""
    totals = table.totals()
    usable = ~table.rejected & (table.sex_label != UNKNOWN_SEX)
    years = np.bincount(table.place, usable & (totals > 0))
    usual = (np.bincount(table.place, totals * usable) / np.maximum(years, 1))[table.place]
    empty = usable & (totals == 0) & (usual > FEWEST_MISSED)
    for row in np.flatnonzero(empty)[:MOST_REPORTED]:
        message = f"{name_of(table, row, 'deaths', log)} has no deaths, though other years have about {usual[row]:,.0f}"
        log.report("warning", table.file[row], f"{message}. It was taken as missing.", table.line[row])
    if empty.sum() > MOST_REPORTED:
        log.report("warning", -1, f"{empty.sum() - MOST_REPORTED:,} more years of no deaths were taken as missing.")
    if (usable & ~empty & (totals < 0.6 * usual) & (usual > FEWEST_MISSED)).any():
        rows = np.flatnonzero(usable & ~empty)
        rows = rows[np.lexsort((table.time1[rows], table.place[rows]))]
        adjacent = (np.diff(table.place[rows]) == 0) & (np.diff(table.time1[rows]) == 1)
        before, after = (np.where(adjacent, own, np.nan) for own in (totals[rows[:-1]], totals[rows[1:]]))
        beside = np.full(len(table), np.nan)
        beside[rows] = np.fmin(np.append(np.nan, before), np.append(after, np.nan))
        low = (totals < beside / 2) & (beside > 2 * FEWEST_MISSED)
        table.notes.warn(
            low, "{:.0f} has under half the deaths of the years beside it: is it a whole year?", table.time1
        )
    return table.take(~empty) if empty.any() else table


def choose(table: Profiles, kind: str, flaws: list[Flaw], log: Log) -> Profiles:
    """One version of each table: the sound, then the whole, then the one that its publisher ranks highest."""
    key = same_table(table)
    rows = np.flatnonzero(np.bincount(key)[key] > 1)
    if not len(rows):
        return table
    judge = _Judge(table, kind, flaws, log)
    fates = np.full(len(table), "", dtype=object)
    for members in split_groups(group_rows(key[rows])[0]):
        best, *others = sorted(rows[members].tolist(), key=judge.merit, reverse=True)
        for row in others:
            fates[row] = judge.dismiss(row, best)
    for fate in set(fates) - {""}:
        log.book(kind, fate, table.file[fates == fate], judge.totals[fates == fate])
    return table.take(fates == "")


class _Judge:
    def __init__(self, table: Profiles, kind: str, flaws: list[Flaw], log: Log) -> None:
        self.table, self.kind, self.flaws, self.log = table, kind, flaws, log
        self.records, self.totals = list(log.records), table.totals()
        self.counts = [values for values in table.values.values() if values.ndim == 2]
        self.split = table.notes.mention(SPLIT_NOTE)

    def merit(self, row: int) -> tuple[object, ...]:
        table = self.table
        given = [own[row] for own in table.values.values() if own.dtype.kind == "f"]
        return (
            table.flaw[row] < 0,
            not table.mismatch[row],
            table.open_age[row] >= USABLE_OPEN_AGE and not self.split[row],
            table.first_age[row] == 0,
            table.source[row] == COUNTED,
            self.records[table.record[row]].rank,
            sum(not np.isnan(own).all() for own in given),
            table.sex_label[row] != SEX_TOTAL,
            table.open_age[row],
            table.infants[row],
            float(f"{self.totals[row]:.9g}"),  # of two revisions, the later is usually the fuller
            [np.nan_to_num(own).tolist() for own in given],
            sum(isinstance(own[row], np.ndarray) for own in table.values.values() if own.dtype.kind == "O"),
            table.notes.level[row],
            -table.file[row],
        )

    def gap(self, one: int, other: int) -> float:
        """How far two versions differ, as a share of their counts, in the ages and columns that both have."""
        table, rows = self.table, [one, other]
        open_age, start = np.full(2, table.open_age[rows].min()), max(age_column(table.first_age[rows].max()), 2)
        gaps = [0.0]
        for counts in self.counts:
            a, b = (np.append(own[:start].sum(), own[start:]) for own in close_ages(counts[rows], open_age))
            if not np.isnan(a + b).any():
                gaps.append(np.abs(a - b).sum() / max(np.abs(a).sum(), np.abs(b).sum(), 1e-9))
        return max(gaps)

    def dismiss(self, row: int, best: int) -> str:
        """Say why a version is not used, and return its fate in the account."""
        table, log = self.table, self.log
        name, taken, own = name_of(table, row, self.kind, log), *(self.records[table.record[r]] for r in (best, row))
        if table.flaw[row] >= 0:
            flaw = self.flaws[table.flaw[row]]
            harmless = bool(own.title) or (flaw.partial and table.flaw[best] < 0)
            message = f"{flaw.message} This version of {name} was left out."
            log.report("note" if harmless else "error", flaw.file, message, flaw.line, flaw.column)
            return "rejected"
        gap, found = self.gap(row, best), f"{name} is also in {log.files[table.file[best]].name}"
        if gap < 1e-5:
            log.report("note", table.file[row], f"{found}, and was read once.", table.line[row])
            return COPIES
        if taken.title:
            log.report("note", table.file[best], f"{name} has several records. Taken: {taken.title}.")
        else:
            message = f"{found}, with other figures. This one was left out."
            log.report("warning" if own.title else "error", table.file[row], message, table.line[row])
        if self.merit(row)[:6] == self.merit(best)[:6] or not taken.title:
            one = table.notes.view(slice(best, best + 1))
            add = one.warn if gap > MATERIAL else one.say
            add(True, noted(f"the inputs hold two versions of a {self.kind} table, and the fuller was taken"))
        return "another version was taken"
