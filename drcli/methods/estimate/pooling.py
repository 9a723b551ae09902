"""Estimates for the districts of one country.

Internal migration cancels in the districts' sum, so what is left in its cohorts is the error that they share. That is
taken out of each district, and the sum's own uncertainty is kept in every interval. The batch then tells which kinds
of series its districts are, and they borrow from each other.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Array, group_rows
from ...data.notes import WARNING, Notes
from ...data.series import Block, Periods, close_ages, place_of, widen
from ...messages import estimate_notes
from ...messages.catalogue import Effect
from ...messages.note_lists import NO_NOTES, note_list
from ...settings.options import Estimate
from .borrowing import borrow
from .constants import Constants
from .estimator import TESTED_OPEN_AGE, Draft, Estimates, Recommended, blocks, collected, draft, finished
from .identity import follow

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
    alone = collected(
        len(periods), (finished(draft(block, options, constants), constants) for block in blocks(periods))
    )
    unfit = ~is_sum & periods.notes.merged(periods.death_notes).have_effect(Effect.BLOCKS | Effect.MAY_BE_EITHER)
    short = _has_too_few_ages(periods, ~is_sum & ~unfit)
    sums = _sums(periods, ~is_sum & ~unfit & ~short, options, constants)
    member = sums.group >= 0
    others = np.flatnonzero(~member)
    for block in blocks(periods.take(others)):
        found = alone.take(index := others[block.index])
        found.notes.add(unfit[index], estimate_notes.UNFIT_FOR_POOL)
        found.notes.add(short[index], estimate_notes.AGES_TOO_FEW_FOR_POOL)
        found.notes.add(~unfit[index] & ~short[index], estimate_notes.NOT_POOLED)
        yield Estimates(found.completeness, found.error, found.notes, found.shared_error, replace(block, index=index))
    if not member.any():
        return
    rows = np.flatnonzero(member)
    districts, group = periods.take(rows), sums.group[rows]
    districts = replace(districts, first_age=sums.periods.first_age[group], open_age=sums.periods.open_age[group])
    drafts = [
        draft(block, options, constants, lambda own: _shared_errors(own, sums, group[own.index]))
        for block in blocks(districts)
    ]
    constants = replace(constants, shares=_shares(drafts, constants.shares))
    level, error = np.full(len(rows), np.nan), np.full(len(rows), np.nan)
    for own in drafts:
        completeness, spread = own.averaged(constants)
        level[own.block.index] = np.log(np.where(own.notes.skipped | (own.adult_deaths == 0), np.nan, completeness))
        error[own.block.index] = spread
    if (known := np.isfinite(level) & (error < LARGEST_ERROR)).any():
        period = group_rows(np.floor(districts.date1), np.floor(districts.date2))[0]
        labels = (districts.location[known], period[known], group_rows(group[known])[0])
        level[known], error[known] = borrow(level[known], error[known], *labels)
    error = np.hypot(error, sums.error[group])
    for own in drafts:
        index = own.block.index
        own.notes.add(True, estimate_notes.POOLED)
        own = replace(own, block=replace(own.block, index=rows[index]))
        pooled = finished(own, constants, (np.exp(level[index]), error[index]))
        _keep_warnings(pooled.notes, alone.take(rows[index]))
        yield replace(pooled, shared_error=sums.error[group[index]])


def _has_too_few_ages(periods: Periods, eligible: Array) -> Array:
    """The pool closes at the lowest open age, so a few districts with a low one stay out."""
    group = group_rows(periods.sex, np.floor(periods.date1), np.floor(periods.date2))[0]
    short = eligible & ((periods.open_age < TESTED_OPEN_AGE) | (periods.first_age > 15))
    return np.asarray(short & (np.bincount(group, short) < np.bincount(group, eligible) / 2)[group])


def _keep_warnings(notes: Notes, alone: Recommended) -> None:
    """Pooling removes no warning. Those on the figure that it replaces are marked as such.

    A figure above 120% still blocks the verdict, unless its own interval reached down to 100%.
    """
    by_chance = alone.low < 1
    group, first = group_rows(notes.lists, alone.notes.lists, by_chance)
    lost = np.empty(len(first), dtype=object)
    for number, row in enumerate(first.tolist()):
        missing = [note for note in alone.notes.lists[row].cautions.messages if not notes.lists[row].has(note)]
        lost[number] = note_list(
            note if note.declaration.effect and not by_chance[row] else estimate_notes.BEFORE_POOLING(note=note)
            for note in missing
        )
    notes.carry(lost[group] != NO_NOTES, lost[group], WARNING)


def _sums(periods: Periods, eligible: Array, options: Estimate, constants: Constants) -> _Sums:
    """For each sex and period, the sum of the districts that have deaths, and its estimate."""
    width = max(counts.shape[1] for counts in periods.values.values() if counts.ndim == 2)
    counts = {name: np.nan_to_num(widen(periods.values[name], width)) for name in ("pop1", "pop2")}
    counts["deaths_total"] = widen(periods.annual_deaths(), width) * periods.interval[:, None]
    counts["migrants_total"] = widen(periods.values.get("migrants_total", 0 * counts["pop1"]), width)
    group = group_rows(periods.sex, np.floor(periods.date1), np.floor(periods.date2))[0]
    usable = eligible & ~periods.death_notes.skipped & ~periods.notes.skipped
    usable &= np.bincount(group, usable)[group] >= FEWEST_DISTRICTS
    rows = np.flatnonzero(usable)
    own, first = group_rows(group[rows])
    first_age, open_age = np.zeros(len(first), dtype=int), np.full(len(first), 999)
    np.maximum.at(first_age, own, periods.first_age[rows])
    np.minimum.at(open_age, own, periods.open_age[rows])
    order = np.argsort(own, kind="stable")
    starts = np.searchsorted(own[order], np.arange(len(first)))
    values = {
        name: close_ages(np.add.reduceat(np.nan_to_num(values[rows[order]]), starts), open_age)
        if len(rows)
        else values[:0]
        for name, values in counts.items()
    }
    total = periods.take(rows[first])
    total = replace(total, values=values, place=place_of(0, total.sex), first_age=first_age, open_age=open_age)
    total = replace(total, notes=Notes.blank(len(first)), death_notes=Notes.blank(len(first)))
    completeness, error = np.full(len(first), np.nan), np.full(len(first), np.nan)
    for block in blocks(total):
        found = finished(draft(block, options, constants), constants)
        completeness[block.index] = np.where(found.notes.skipped, np.nan, found.completeness)
        error[block.index] = found.error
    numbers = np.full(len(periods), -1)
    numbers[rows] = np.where(np.isnan(completeness[own]), -1, own)
    return _Sums(numbers, total, completeness, error)


def _shared_errors(block: Block, sums: _Sums, group: Array) -> Array:
    """What the sum's cohorts lost beyond their deaths, in the block's age groups, for each of its series."""
    own, first = group_rows(group)
    cohorts = follow(replace(block, periods=sums.periods.take(group[first]), index=first))
    return np.asarray(((cohorts.fall - cohorts.deaths / sums.completeness[group[first], None]) / cohorts.size)[own])


def _shares(drafts: list[Draft], shares: Array) -> Array:
    """How common each kind of series is in this batch, by expectation and maximisation."""
    logs = np.vstack([np.zeros((0, len(shares))), *(own.slopes.log_likelihood for own in drafts if own.slopes)])
    logs = logs[np.isfinite(logs).all(axis=1)]
    likelihood, learned = np.exp(logs - logs.max(axis=1, keepdims=True)), shares
    for _ in range(30):
        counts = learned * (likelihood.T @ (1 / (likelihood @ learned)))
        learned = (counts + PRIOR_SERIES * shares) / (len(logs) + PRIOR_SERIES)
    return learned
