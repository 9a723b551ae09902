"""Counts of unknown sex, totals of both sexes, and partners that have only both."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows
from ...data.profiles import SUMMED, Profiles
from ...data.series import BOTH, FEMALE, MALE, age_column, close_ages, place_of
from ...messages import assembly_problems, input_notes, phrases
from ...messages.catalogue import Message
from ..labels.sexes import SEX_TOTAL, UNKNOWN_SEX
from ..log import Log
from .choosing import leave_out
from .profiles import NOUNS, say_spread

UNEXPLAINED = 0.005  # of a total of both sexes: less is rounding
TOTALS = "a total of both sexes"


def by_sex(table: Profiles) -> Array:
    """(times and locations, 4): the sound rows for men, women, both and unknown sex; -1 where there is none."""
    group, first = group_rows(table.location, table.time1, table.time2)
    rows, sound = np.full((len(first), 4), -1), np.flatnonzero(~table.rejected)
    rows[group[sound], np.where(table.sex_label == UNKNOWN_SEX, 3, table.sex)[sound]] = sound
    return rows


def spread_unknown_sex(table: Profiles, kind: str, log: Log) -> Profiles:
    """Share the counts of unknown sex between men and women, age by age, as their own counts are shared."""
    if (table.sex_label < BOTH).all() or (table.sex_label == BOTH).all():
        return table
    rows = by_sex(table)
    paired = np.asarray((rows[:, :2] >= 0).all(axis=1))
    for name, counts in table.values.items():
        if counts.ndim == 2 and not name.startswith("migrants"):
            what = NOUNS[name] if kind != "period" else name
            own = rows[paired & (rows[:, 3] >= 0)]
            _spread(table, counts, own[:, :2], counts[own[:, 3]], own[:, 3], what)
            if kind != "period":
                _check_totals(table, counts, rows[paired & (rows[:, 2] >= 0)], kind, what, log)
    unknown = table.sex_label == UNKNOWN_SEX
    lost = unknown.copy()
    lost[rows[paired & (rows[:, 3] >= 0), 3]] = False
    _warn_of_lost(table, rows[~paired & (rows[:, 3] >= 0)], log)
    spare = (table.sex_label == SEX_TOTAL) & paired[group_rows(table.location, table.time1, table.time2)[0]]
    log.book(kind, "of unknown sex, with no pair of sexes to share it", table.file[lost], table.totals()[lost])
    log.report_each(table.file[spare], assembly_problems.BOTH_SEXES_AS_CHECK)
    return leave_out(table.take(~unknown), spare[~unknown], kind, TOTALS, log)


def _spread(table: Profiles, counts: Array, pairs: Array, extra: Array, source: Array, what: Message | str) -> None:
    """Add `extra`, which has the ages of the `source` rows, to the pairs' counts."""
    if not len(pairs):
        return
    rows, column = np.column_stack([pairs, source]), np.arange(counts.shape[1])
    # The coarsest of the three groupings: each column points to the one that stands for its group.
    last = age_column(table.open_age[rows].min(axis=1))[:, None]
    first_age = table.first_age[rows].max(axis=1)
    start = np.where(first_age > 0, age_column(first_age), np.where(table.infants[rows].all(axis=1), 0, 2))[:, None]
    group = np.where(column < start, 0, np.minimum(column, last)) + counts.shape[1] * np.arange(len(rows))[:, None]

    def grouped(values: Array) -> Array:
        return np.bincount(group.ravel(), values.ravel(), values.size)[group]

    known, extra = counts[pairs[:, 0]] + counts[pairs[:, 1]], np.nan_to_num(extra)
    size, base = known.sum(axis=1), grouped(known)
    homeless = (extra * (base == 0)).sum(axis=1) + table.loose[source]  # at an age that neither sex has
    factor = 1 + np.divide(grouped(extra), base, out=np.zeros(base.shape), where=base > 0)
    placed = (known * factor).sum(axis=1)
    factor *= 1 + np.divide(homeless, placed, out=np.zeros(len(size)), where=placed > 0)[:, None]
    unknown, total = np.zeros(len(table)), np.zeros(len(table))
    for sex in (MALE, FEMALE):
        counts[pairs[:, sex]] *= factor
        table.loose[pairs[:, sex]] += np.where(placed > 0, 0, homeless / 2)
        unknown[pairs[:, sex]], total[pairs[:, sex]] = extra.sum(axis=1) + table.loose[source], size
    table.loose[source] = 0
    say_spread(table.notes, unknown, total, phrases.SEX, what)


def _check_totals(table: Profiles, counts: Array, rows: Array, kind: str, what: Message | str, log: Log) -> None:
    """Where a total beside the sexes exceeds them at every age, the rest are of unknown sex."""
    open_age = table.open_age[rows[:, :3]].min(axis=1)
    men, women, both = (close_ages(counts[rows[:, sex]], open_age) for sex in (MALE, FEMALE, BOTH))
    rest = both - men - women
    share = rest.sum(axis=1) / np.maximum(both.sum(axis=1), 1)
    off = (np.abs(share) > UNEXPLAINED) & (np.abs(rest.sum(axis=1)) > counts.shape[1] / 4)
    beside = table.sex_label[rows[:, BOTH]] == SEX_TOTAL
    hidden = off & beside & (share < 0.25) & (rest > -1e-6).all(axis=1)
    _spread(table, counts, rows[hidden, :2], rest[hidden], rows[hidden, BOTH], what)
    log.book(kind, TOTALS, table.file[rows[hidden, BOTH]], -rest[hidden].sum(axis=1))
    wrong = np.isin(np.arange(len(table)), rows[off & ~hidden, :3])
    table.notes.add(wrong, input_notes.SEXES_MISS_TOTAL(what=what))


def _warn_of_lost(table: Profiles, rows: Array, log: Log) -> None:
    totals, lacking = table.totals(), np.zeros(len(table), dtype=bool)
    rows = rows[(totals[rows[:, 3]] > 0) & (rows[:, BOTH] < 0)]
    message = assembly_problems.UNKNOWN_SEX_LOST
    log.report_each(table.file[rows[:, 3]], message)
    for own in (rows[rows[:, sex] >= 0][:, [sex, 3]] for sex in (MALE, FEMALE)):
        lacking[own[:, 0]] = totals[own[:, 1]] > 0.01 * totals[own[:, 0]]
    table.notes.add(lacking, input_notes.UNKNOWN_SEX_LEFT_OUT)


def only_both(table: Profiles) -> Array:
    """The locations that have a table for both sexes, and none for each at that time."""
    if not (table.sex == BOTH).any():
        return np.zeros(0, dtype=int)
    rows = by_sex(table)
    return np.unique(table.location[rows[(rows[:, BOTH] >= 0) & (rows[:, :2] < 0).all(axis=1), BOTH]])


def with_sums(table: Profiles, locations: Array) -> Profiles:
    """Add a table of both sexes wherever these locations have only one for each, or a tidy table asks."""
    wanted = np.isin(table.location, locations) | (asked := table.notes.has(input_notes.BOTH_SEXES_TOO))
    if not wanted.any():
        return table
    rows = by_sex(table)
    rows = rows[(rows[:, :2] >= 0).all(axis=1) & (rows[:, BOTH] < 0) & wanted[rows[:, 0]]]
    if not len(rows):
        return table
    men, women = table.take(rows[:, MALE]), table.take(rows[:, FEMALE])
    open_age, notes = np.minimum(men.open_age, women.open_age), men.notes.merged(women.notes)
    counted = [name for name, counts in table.values.items() if counts.ndim == 2]
    both = replace(
        men,
        values={name: close_ages(men.values[name] + women.values[name], open_age) for name in counted},
        place=place_of(men.location, BOTH),
        sex_label=np.full(len(men), SUMMED, dtype=np.int8),
        first_age=np.maximum(men.first_age, women.first_age),
        open_age=open_age,
        infants=men.infants & women.infants,
        notes=notes,
    )
    notes.add(~asked[rows[:, MALE]], input_notes.SEXES_ADDED)
    return Profiles.concat([table, both])
