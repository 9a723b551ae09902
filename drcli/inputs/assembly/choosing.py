"""Choosing one version of each census, year and period. The order of the inputs never decides."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array, group_rows, split_groups
from ...data.profiles import COUNTED, ESTIMATED, REPORTED, Profiles
from ...data.series import age_column, close_ages
from ...messages import assembly_problems, input_notes, phrases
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
    message = assembly_problems.REPORTED_DEATHS_LEFT_OUT
    log.report_each(table.file[mixed], message)
    return leave_out(table, mixed, "deaths", "reported in a census or survey", log)


def without_estimates_in_census_years(table: Profiles, log: Log) -> Profiles:
    estimated = table.source == ESTIMATED
    if not estimated.any():
        return table
    year = group_rows(table.place, np.floor(table.time1), table.time2, table.sex_label == UNKNOWN_SEX)[0]
    beside = estimated & (np.bincount(year, ~estimated & ~table.rejected) > 0)[year]
    log.report_each(table.file[beside], assembly_problems.ESTIMATES_PASSED_OVER)
    return leave_out(table, beside, "census", "an estimate in a census year", log)


def without_empty_years(table: Profiles, log: Log) -> Profiles:
    """A year of no deaths among years of many is a missing year."""
    totals = table.totals()
    usable = ~table.rejected & (table.sex_label != UNKNOWN_SEX)
    years = np.bincount(table.place, usable & (totals > 0))
    usual = (np.bincount(table.place, totals * usable) / np.maximum(years, 1))[table.place]
    empty = usable & (totals == 0) & (usual > FEWEST_MISSED)
    for row in np.flatnonzero(empty)[:MOST_REPORTED]:
        message = assembly_problems.EMPTY_YEAR(name=name_of(table, row, "deaths", log), usual=usual[row])
        log.report(table.file[row], message, table.line[row])
    if empty.sum() > MOST_REPORTED:
        log.report(-1, assembly_problems.MORE_EMPTY_YEARS(count=empty.sum() - MOST_REPORTED))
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
        self.split = table.notes.has(input_notes.DECADES_SPLIT)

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
            message = assembly_problems.VERSION_LEFT_OUT(fault=flaw.message, name=name)
            log.report(flaw.file, message, flaw.line, flaw.column, "note" if harmless else None)
            return "rejected"
        gap, other_file = self.gap(row, best), log.files[table.file[best]].name
        if gap < 1e-5:
            log.report(table.file[row], assembly_problems.COPY_READ_ONCE(name=name, file=other_file), table.line[row])
            return COPIES
        if taken.title:
            log.report(table.file[best], assembly_problems.RECORD_CHOSEN(name=name, record=taken.title))
        else:
            message = assembly_problems.OTHER_VERSION_LEFT_OUT(name=name, file=other_file)
            log.report(table.file[row], message, table.line[row], level="warning" if own.title else None)
        if self.merit(row)[:6] == self.merit(best)[:6] or not taken.title:
            versions = input_notes.TWO_VERSIONS if gap > MATERIAL else input_notes.TWO_CLOSE_VERSIONS
            table.notes.view(slice(best, best + 1)).add(True, versions(kind=phrases.term(self.kind)))
        return "another version was taken"
