"""Choosing one version of each census, year and period. The order of the inputs never decides."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array, group_rows, split_groups
from ...data.kinds import Kind
from ...data.profiles import COUNTED, ESTIMATED, REPORTED, Profiles
from ...data.series import age_column, close_ages
from ...messages import assembly_problems, input_notes, phrases
from ..labels.sexes import SEX_TOTAL, UNKNOWN_SEX
from ..log import Log
from .flaws import Flaw, name_of
from .pieces import COPIES, same_table

MATERIAL = 0.002  # versions that differ by less cannot move a figure by a point
USABLE_OPEN_AGE = 65
FEWEST_MISSED = 50  # where a usual year has more deaths than this, a year of no deaths is a missing year
MOST_REPORTED = 20


def leave_out(table: Profiles, rows: Array, kind: Kind, reason: str, log: Log) -> Profiles:
    """The table without the masked rows. Their counts go into the account, with the reason."""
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
    return leave_out(table, mixed, Kind.DEATHS, "reported in a census or survey", log)


def without_estimates_in_census_years(table: Profiles, log: Log) -> Profiles:
    estimated = table.source == ESTIMATED
    if not estimated.any():
        return table
    year = group_rows(table.place, np.floor(table.time1), table.time2, table.sex_label == UNKNOWN_SEX)[0]
    has_census = np.bincount(year, ~estimated & ~table.rejected) > 0
    beside_census = estimated & has_census[year]
    log.report_each(table.file[beside_census], assembly_problems.ESTIMATES_PASSED_OVER)
    return leave_out(table, beside_census, Kind.CENSUS, "an estimate in a census year", log)


def without_empty_years(table: Profiles, log: Log) -> Profiles:
    """A year of no deaths among years of many is a missing year."""
    totals = table.totals()
    usable = ~table.rejected & (table.sex_label != UNKNOWN_SEX)
    years = np.bincount(table.place, usable & (totals > 0))
    mean_by_place = np.bincount(table.place, totals * usable) / np.maximum(years, 1)
    usual = mean_by_place[table.place]
    empty = usable & (totals == 0) & (usual > FEWEST_MISSED)
    for row in np.flatnonzero(empty)[:MOST_REPORTED]:
        message = assembly_problems.EMPTY_YEAR(name=name_of(table, row, Kind.DEATHS, log), usual=usual[row])
        log.report(table.file[row], message, table.line[row])
    if empty.sum() > MOST_REPORTED:
        log.report(-1, assembly_problems.MORE_EMPTY_YEARS(count=empty.sum() - MOST_REPORTED))
    return table.take(~empty) if empty.any() else table


def choose(table: Profiles, kind: Kind, flaws: list[Flaw], log: Log) -> Profiles:
    """Keep one version of each table. `_Judge.merit` says which is the best."""
    key = same_table(table)
    rows = np.flatnonzero(np.bincount(key)[key] > 1)
    if not len(rows):
        return table
    judge = _Judge(table, kind, flaws, log)
    fates = np.full(len(table), "", dtype=object)
    for versions in split_groups(group_rows(key[rows])[0]):
        best, *worse = sorted(rows[versions].tolist(), key=judge.merit, reverse=True)
        for row in worse:
            fates[row] = judge.dismiss(row, best)
    for fate in set(fates) - {""}:
        log.book(kind, fate, table.file[fates == fate], judge.totals[fates == fate])
    return table.take(fates == "")


class _Judge:
    """Compares the versions of a table, and explains each choice."""

    def __init__(self, table: Profiles, kind: Kind, flaws: list[Flaw], log: Log) -> None:
        self.table, self.kind, self.flaws, self.log = table, kind, flaws, log
        self.records = list(log.records)
        self.totals = table.totals()
        self.counts = [values for values in table.values.values() if values.ndim == 2]
        self.split = table.notes.has(input_notes.DECADES_SPLIT)

    def merit(self, row: int) -> tuple[object, ...]:
        """What makes a version good, the most important first. The version with the largest tuple is kept."""
        table = self.table
        columns = [values[row] for values in table.values.values() if values.dtype.kind == "f"]
        single_years = [values[row] for values in table.values.values() if values.dtype.kind == "O"]
        return (
            table.flaw[row] < 0,
            not table.mismatch[row],
            table.open_age[row] >= USABLE_OPEN_AGE and not self.split[row],
            table.first_age[row] == 0,
            table.source[row] == COUNTED,
            self.records[table.record[row]].rank,
            sum(not np.isnan(column).all() for column in columns),
            table.sex_label[row] != SEX_TOTAL,
            table.open_age[row],
            table.infants[row],
            float(f"{self.totals[row]:.9g}"),  # of two revisions, the later is usually the fuller
            [np.nan_to_num(column).tolist() for column in columns],
            sum(isinstance(counts, np.ndarray) for counts in single_years),
            table.notes.level[row],
            -table.file[row],
        )

    def gap(self, row: int, best: int) -> float:
        """How far two versions differ, as a share of their counts, in the ages and columns that both have.

            gap = sum(|a - b|) / max(sum(|a|), sum(|b|))

        a and b are their counts by age, with the children in one group. The column with the largest gap decides.
        """
        table, rows = self.table, [row, best]
        open_age = np.full(2, table.open_age[rows].min())
        children = max(age_column(table.first_age[rows].max()), 2)  # the number of their columns
        gaps = [0.0]
        for counts in self.counts:
            versions = close_ages(counts[rows], open_age)
            a, b = (np.append(by_age[:children].sum(), by_age[children:]) for by_age in versions)
            if not np.isnan(a + b).any():
                gaps.append(np.abs(a - b).sum() / max(np.abs(a).sum(), np.abs(b).sum(), 1e-9))
        return max(gaps)

    def dismiss(self, row: int, best: int) -> str:
        """Say why a version is not used, and return its fate in the account."""
        table, log = self.table, self.log
        name = name_of(table, row, self.kind, log)
        record, best_record = self.records[table.record[row]], self.records[table.record[best]]
        if table.flaw[row] >= 0:
            flaw = self.flaws[table.flaw[row]]
            harmless = bool(record.title) or (flaw.partial and table.flaw[best] < 0)
            message = assembly_problems.VERSION_LEFT_OUT(fault=flaw.message, name=name)
            log.report(flaw.file, message, flaw.line, flaw.column, "note" if harmless else None)
            return "rejected"
        gap = self.gap(row, best)
        best_file = log.files[table.file[best]].name
        if gap < 1e-5:
            log.report(table.file[row], assembly_problems.COPY_READ_ONCE(name=name, file=best_file), table.line[row])
            return COPIES
        if best_record.title:
            log.report(table.file[best], assembly_problems.RECORD_CHOSEN(name=name, record=best_record.title))
        else:
            message = assembly_problems.OTHER_VERSION_LEFT_OUT(name=name, file=best_file)
            log.report(table.file[row], message, table.line[row], level="warning" if record.title else None)
        equally_ranked = self.merit(row)[:6] == self.merit(best)[:6]  # up to the publisher's rank
        if equally_ranked or not best_record.title:
            versions = input_notes.TWO_VERSIONS if gap > MATERIAL else input_notes.TWO_CLOSE_VERSIONS
            table.notes.view(slice(best, best + 1)).add(True, versions(kind=phrases.term(self.kind)))
        return "another version was taken"
