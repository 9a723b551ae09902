"""Spreading counts of unknown sex, checking totals of both sexes, and adding the sexes up where that is needed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows
from ...data.kinds import Kind
from ...data.profiles import SUMMED, Profiles
from ...data.series import BOTH, FEMALE, MALE, age_column, close_ages, place_of
from ...messages import assembly_problems, input_notes, phrases
from ...messages.catalogue import Message
from ..labels.sexes import SEX_TOTAL, UNKNOWN_SEX
from ..log import Log
from .choosing import leave_out
from .profiles import NOUNS, say_spread

UNEXPLAINED = 0.005  # a smaller share of a total of both sexes is put down to rounding
TOTALS = "a total of both sexes"


def by_sex(table: Profiles) -> Array:
    """The sound rows of each location and time, with -1 where there is none.

    The four columns are MALE, FEMALE, BOTH and UNKNOWN_SEX.
    """
    group, first_rows = group_rows(table.location, table.time1, table.time2)
    sex = np.where(table.sex_label == UNKNOWN_SEX, UNKNOWN_SEX, table.sex)
    sound = np.flatnonzero(~table.rejected)
    rows = np.full((len(first_rows), 4), -1)
    rows[group[sound], sex[sound]] = sound
    return rows


def spread_unknown_sex(table: Profiles, kind: Kind, log: Log) -> Profiles:
    """Share the counts of unknown sex between men and women, age by age, as their own counts are shared."""
    if (table.sex_label < BOTH).all() or (table.sex_label == BOTH).all():
        return table
    rows = by_sex(table)
    paired = np.asarray((rows[:, :BOTH] >= 0).all(axis=1))
    has_unknown = rows[:, UNKNOWN_SEX] >= 0
    pairs = rows[paired & has_unknown, :BOTH]
    sources = rows[paired & has_unknown, UNKNOWN_SEX]
    for name, counts in table.values.items():
        if counts.ndim == 2 and not name.startswith("migrants"):
            what = NOUNS[name] if kind.is_one_count_by_age else name
            _spread(table, counts, pairs, counts[sources], sources, what)
            if kind.is_one_count_by_age:
                _check_totals(table, counts, rows[paired & (rows[:, BOTH] >= 0)], kind, what, log)
    unknown = table.sex_label == UNKNOWN_SEX
    lost = unknown.copy()
    lost[sources] = False
    _warn_of_lost(table, rows[~paired & has_unknown], log)
    group = group_rows(table.location, table.time1, table.time2)[0]
    spare = (table.sex_label == SEX_TOTAL) & paired[group]
    log.book(kind, "of unknown sex, with no pair of sexes to share it", table.file[lost], table.totals()[lost])
    log.report_each(table.file[spare], assembly_problems.BOTH_SEXES_AS_CHECK)
    return leave_out(table.take(~unknown), spare[~unknown], kind, TOTALS, log)


def _spread(table: Profiles, counts: Array, pairs: Array, extra: Array, source: Array, what: Message | str) -> None:
    """Add `extra` to the counts of the men's and women's rows in `pairs`.

        count(x) *= 1 + extra(x) / (men(x) + women(x))

    `pairs` is (pairs, 2). `extra` is (pairs, age columns), and has the age groups of the `source` rows. Counts of
    unknown age, or at an age that neither sex has, are then spread over all ages.
    """
    if not len(pairs):
        return
    group = _shared_age_groups(table, np.column_stack([pairs, source]), counts.shape[1])

    def group_sums(values: Array) -> Array:
        return np.bincount(group.ravel(), values.ravel(), values.size)[group]

    extra = np.nan_to_num(extra)
    of_known_sex = counts[pairs[:, MALE]] + counts[pairs[:, FEMALE]]
    base = group_sums(of_known_sex)
    factor = 1 + np.divide(group_sums(extra), base, out=np.zeros(base.shape), where=base > 0)
    placed = (of_known_sex * factor).sum(axis=1)
    unplaced = (extra * (base == 0)).sum(axis=1) + table.loose[source]
    factor *= 1 + np.divide(unplaced, placed, out=np.zeros(len(pairs)), where=placed > 0)[:, None]

    known_in_pair = of_known_sex.sum(axis=1)
    unknown_by_row, known_by_row = np.zeros(len(table)), np.zeros(len(table))
    for sex in (MALE, FEMALE):
        rows = pairs[:, sex]
        counts[rows] *= factor
        table.loose[rows] += np.where(placed > 0, 0, unplaced / 2)
        unknown_by_row[rows] = extra.sum(axis=1) + table.loose[source]
        known_by_row[rows] = known_in_pair
    table.loose[source] = 0
    say_spread(table.notes, unknown_by_row, known_by_row, phrases.SEX, what)


def _shared_age_groups(table: Profiles, rows: Array, width: int) -> Array:
    """Number the coarsest age groups of each set of `rows`, as (sets, age columns). No two sets share a number."""
    column = np.arange(width)
    open_column = age_column(table.open_age[rows].min(axis=1))
    first_age = table.first_age[rows].max(axis=1)
    joined_under_five = np.where(table.infants[rows].all(axis=1), 0, 2)
    joined_young = np.where(first_age > 0, age_column(first_age), joined_under_five)  # columns that form one group
    group = np.where(column < joined_young[:, None], 0, np.minimum(column, open_column[:, None]))
    return group + width * np.arange(len(rows))[:, None]


def _check_totals(table: Profiles, counts: Array, rows: Array, kind: Kind, what: Message | str, log: Log) -> None:
    """Where a total beside the sexes exceeds them at every age, the rest are of unknown sex."""
    open_age = table.open_age[rows[:, :3]].min(axis=1)
    men, women, both = (close_ages(counts[rows[:, sex]], open_age) for sex in (MALE, FEMALE, BOTH))
    rest = both - men - women
    share = rest.sum(axis=1) / np.maximum(both.sum(axis=1), 1)
    differs = (np.abs(share) > UNEXPLAINED) & (np.abs(rest.sum(axis=1)) > counts.shape[1] / 4)
    is_total_row = table.sex_label[rows[:, BOTH]] == SEX_TOTAL
    holds_unknown = differs & is_total_row & (share < 0.25) & (rest > -1e-6).all(axis=1)
    _spread(table, counts, rows[holds_unknown, :2], rest[holds_unknown], rows[holds_unknown, BOTH], what)
    log.book(kind, TOTALS, table.file[rows[holds_unknown, BOTH]], -rest[holds_unknown].sum(axis=1))
    wrong = np.isin(np.arange(len(table)), rows[differs & ~holds_unknown, :3])
    table.notes.add(wrong, input_notes.SEXES_MISS_TOTAL(what=what))


def _warn_of_lost(table: Profiles, rows: Array, log: Log) -> None:
    """Warn of counts of unknown sex that have no pair of sexes to share them. `rows` comes from `by_sex`."""
    totals = table.totals()
    rows = rows[(totals[rows[:, UNKNOWN_SEX]] > 0) & (rows[:, BOTH] < 0)]
    log.report_each(table.file[rows[:, UNKNOWN_SEX]], assembly_problems.UNKNOWN_SEX_LOST)
    lacking = np.zeros(len(table), dtype=bool)
    for sex in (MALE, FEMALE):
        has_sex = rows[:, sex] >= 0
        sex_rows, unknown_rows = rows[has_sex, sex], rows[has_sex, UNKNOWN_SEX]
        lacking[sex_rows] = totals[unknown_rows] > 0.01 * totals[sex_rows]
    table.notes.add(lacking, input_notes.UNKNOWN_SEX_LEFT_OUT)


def only_both(table: Profiles) -> Array:
    """The locations that have a table for both sexes, and none for each at that time."""
    if not (table.sex == BOTH).any():
        return np.zeros(0, dtype=int)
    rows = by_sex(table)
    has_only_both = (rows[:, BOTH] >= 0) & (rows[:, :BOTH] < 0).all(axis=1)
    return np.unique(table.location[rows[has_only_both, BOTH]])


def with_sums(table: Profiles, locations: Array) -> Profiles:
    """Add a table of both sexes wherever these locations have only one for each, or a tidy table asks."""
    asked = table.notes.has(input_notes.BOTH_SEXES_TOO)
    needs_both = np.isin(table.location, locations) | asked
    if not needs_both.any():
        return table
    rows = by_sex(table)
    has_each_sex = (rows[:, :BOTH] >= 0).all(axis=1)
    rows = rows[has_each_sex & (rows[:, BOTH] < 0) & needs_both[rows[:, MALE]]]
    if not len(rows):
        return table
    men, women = table.take(rows[:, MALE]), table.take(rows[:, FEMALE])
    open_age = np.minimum(men.open_age, women.open_age)
    notes = men.notes.merged(women.notes)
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
