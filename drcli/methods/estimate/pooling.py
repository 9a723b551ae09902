"""Estimates for the districts of one country.

Internal migration cancels in the districts' sum, so what is left in its cohorts is the error that they share. That is
taken out of each district, and the sum's own uncertainty is kept in every interval. drcli then learns from all the
districts how large their migration and census errors tend to be, and they borrow from each other.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Array, group_rows
from ...common.threads import in_threads
from ...data.notes import OK, WARNING, Notes
from ...data.series import Block, Periods, close_ages, place_of, widen
from ...messages import estimate_notes
from ...messages.catalogue import Effect, Message
from ...messages.note_lists import NO_NOTES, note_list
from ...settings.options import Estimate
from .borrowing import borrow
from .cautions import TESTED_OPEN_AGE, note_width
from .constants import Constants
from .drafts import Draft, blocks, draft, estimated_alone, finished
from .identity import follow
from .recommended import Estimates, Recommended, collected

FEWEST_DISTRICTS = 3
PRIOR_SERIES = 100  # how many series the fitted shares of the kinds count for, against the batch's
LARGEST_ERROR = 1.0  # a series that tells less takes no part


@dataclass(frozen=True)
class _Sums:
    group: Array  # each series' sex and period; -1 for one that is not pooled
    periods: Periods
    completeness: Array
    error: Array


def pooled_estimates(periods: Periods, is_sum: Array, options: Estimate, constants: Constants) -> Iterator[Estimates]:
    alone = collected(len(periods), estimated_alone(periods, options, constants))
    unfit = ~is_sum & periods.notes.merged(periods.death_notes).have_effect(Effect.BLOCKS | Effect.MAY_BE_EITHER)
    lacks_ages = _has_too_few_ages(periods, ~is_sum & ~unfit)
    sums = _sums(periods, ~is_sum & ~unfit & ~lacks_ages, options, constants)
    outsiders = np.flatnonzero(sums.group < 0)
    for block in blocks(periods.take(outsiders)):
        index = outsiders[block.index]
        estimates = alone.of_block(replace(block, index=index))
        estimates.notes.add(unfit[index], estimate_notes.UNFIT_FOR_POOL)
        estimates.notes.add(lacks_ages[index], estimate_notes.AGES_TOO_FEW_FOR_POOL)
        estimates.notes.add(~unfit[index] & ~lacks_ages[index], estimate_notes.NOT_POOLED)
        yield estimates
    if (sums.group >= 0).any():
        yield from _of_members(periods, sums, alone, options, constants)


def _of_members(
    periods: Periods, sums: _Sums, alone: Recommended, options: Estimate, constants: Constants
) -> Iterator[Estimates]:
    rows = np.flatnonzero(sums.group >= 0)
    group = sums.group[rows]
    districts = replace(
        periods.take(rows), first_age=sums.periods.first_age[group], open_age=sums.periods.open_age[group]
    )

    def shared_errors(block: Block) -> Array:
        return _shared_errors(block, sums, group[block.index])

    drafts = list(in_threads(lambda block: draft(block, options, constants, shared_errors), blocks(districts)))
    learned = replace(constants, shares=_shares(drafts, constants.shares))
    level, error = np.full(len(rows), np.nan), np.full(len(rows), np.nan)
    for fits in drafts:
        completeness, error[fits.block.index] = fits.averaged(learned)
        unusable = fits.notes.skipped | (fits.adult_deaths == 0)
        level[fits.block.index] = np.log(np.where(unusable, np.nan, completeness))
    informative = np.isfinite(level) & (error < LARGEST_ERROR)
    if informative.any():
        period = group_rows(np.floor(districts.date1), np.floor(districts.date2))[0]
        labels = (districts.location[informative], period[informative], group_rows(group[informative])[0])
        level[informative], error[informative] = borrow(level[informative], error[informative], *labels)
    error = np.hypot(error, sums.error[group])
    for fits in drafts:
        index = fits.block.index
        fits.notes.add(True, estimate_notes.POOLED)
        among_all = replace(fits, block=replace(fits.block, index=rows[index]))
        pooled = finished(among_all, learned, (np.exp(level[index]), error[index]))
        note_own_figures(pooled, alone.take(rows[index]))
        yield pooled


def _has_too_few_ages(periods: Periods, eligible: Array) -> Array:
    """The pool closes at the lowest open age, so a few districts with a low one stay out."""
    group = periods.sex_and_years
    lacks_ages = eligible & ((periods.open_age < TESTED_OPEN_AGE) | (periods.first_age > 15))
    are_a_minority = np.bincount(group, lacks_ages) < np.bincount(group, eligible) / 2
    return np.asarray(lacks_ages & are_a_minority[group])


def note_own_figures(pooled: Recommended, alone: Recommended) -> None:
    """A pooled figure is judged as pooled. The notes on the figure that it replaces stay, marked as such.

    They are cautions only if pooling took the figure out of its own interval. A figure of its own above 120% still
    blocks the verdict, unless its interval reached down to 100%.
    """
    notes = pooled.notes
    note_width(alone.notes, alone.error)
    by_chance = alone.low < 1
    is_moved_far = (pooled.completeness < alone.low) | (pooled.completeness > alone.high)
    group, first_rows = group_rows(notes.lists, alone.notes.lists, by_chance, is_moved_far)

    def kept(note: Message, row: int) -> Message:
        if note.declaration.effect and not by_chance[row]:
            return note
        marked = estimate_notes.BEFORE_POOLING(note=note)
        return marked.extreme if is_moved_far[row] else marked

    lists = np.empty(len(first_rows), dtype=object)
    for number, row in enumerate(first_rows.tolist()):
        doubts = [note for note in alone.notes.lists[row].ranked if note.is_caution or note.declaration.is_graded]
        lists[number] = note_list(kept(note, row) for note in doubts if not notes.lists[row].has(note))
    has_cautions = np.array([bool(kept_notes.cautions) for kept_notes in lists])[group]
    notes.carry(has_cautions, lists[group], WARNING)
    notes.carry(~has_cautions & (lists[group] != NO_NOTES), lists[group], OK)


def _sums(periods: Periods, eligible: Array, options: Estimate, constants: Constants) -> _Sums:
    """For each sex and period, the sum of the districts that have deaths, and its estimate."""
    usable = eligible & ~periods.death_notes.skipped & ~periods.notes.skipped
    sex_and_years = periods.sex_and_years
    usable &= np.bincount(sex_and_years, usable)[sex_and_years] >= FEWEST_DISTRICTS
    rows = np.flatnonzero(usable)
    group, first_rows = group_rows(sex_and_years[rows])
    totals = _added_up(periods, rows, group, rows[first_rows])
    estimates = collected(len(totals), estimated_alone(totals, options, constants))
    completeness = np.where(estimates.notes.skipped, np.nan, estimates.completeness)
    group_of_period = np.full(len(periods), -1)
    group_of_period[rows] = np.where(np.isnan(completeness[group]), -1, group)
    return _Sums(group_of_period, totals, completeness, estimates.error)


def _added_up(periods: Periods, rows: Array, group: Array, first_rows: Array) -> Periods:
    """The sum of each group of rows, in the ages that they all have. Its dates are the mean of theirs."""
    width = max(counts.shape[1] for counts in periods.values.values() if counts.ndim == 2)
    counts = {name: np.nan_to_num(widen(periods.values[name], width)) for name in ("pop1", "pop2")}
    counts["deaths_total"] = widen(periods.annual_deaths(), width) * periods.interval[:, None]
    counts["migrants_total"] = widen(periods.values.get("migrants_total", 0 * counts["pop1"]), width)
    size = len(first_rows)
    first_age, open_age = np.zeros(size, dtype=int), np.full(size, 999)
    np.maximum.at(first_age, group, periods.first_age[rows])
    np.minimum.at(open_age, group, periods.open_age[rows])
    order = np.argsort(group, kind="stable")
    starts = np.searchsorted(group[order], np.arange(size))

    def by_group(by_period: Array) -> Array:
        if not size:
            return by_period[:0]
        return close_ages(np.add.reduceat(np.nan_to_num(by_period[rows[order]]), starts), open_age)

    return replace(
        periods.take(first_rows),
        values={name: by_group(by_period) for name, by_period in counts.items()},
        place=place_of(0, periods.sex[first_rows]),
        date1=np.bincount(group, periods.date1[rows]) / np.bincount(group),
        date2=np.bincount(group, periods.date2[rows]) / np.bincount(group),
        first_age=first_age,
        open_age=open_age,
        notes=Notes.blank(size),
        death_notes=Notes.blank(size),
    )


def _shared_errors(block: Block, sums: _Sums, group: Array) -> Array:
    """(series, cohorts): what the sum's cohorts lost beyond their deaths, as a share of their size."""
    position, first_rows = group_rows(group)
    needed = group[first_rows]
    cohorts = follow(replace(block, periods=sums.periods.take(needed), index=first_rows))
    unexplained = cohorts.fall - cohorts.deaths / sums.completeness[needed, None]
    return np.asarray((unexplained / cohorts.size)[position])


def _shares(drafts: list[Draft], shares: Array) -> Array:
    """How common each kind of series is in this batch, by expectation and maximisation."""
    of_blocks = [fits.slopes.log_likelihood for fits in drafts if fits.slopes]
    logs = np.vstack([np.zeros((0, len(shares))), *of_blocks])
    logs = logs[np.isfinite(logs).all(axis=1)]
    likelihood = np.exp(logs - logs.max(axis=1, keepdims=True))  # (series, kinds)
    learned = shares
    for _ in range(30):
        series_of_kind = learned * (likelihood.T @ (1 / (likelihood @ learned)))
        learned = (series_of_kind + PRIOR_SERIES * shares) / (len(logs) + PRIOR_SERIES)
    return learned
