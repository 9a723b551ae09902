"""Districts that were split or merged between two censuses.

Such a district loses or gains alike in every cohort, and another appears or vanishes with as many people.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....common.arrays import Array, group_rows, split_groups
from ....data.series import Periods
from ....messages import assembly_problems, input_notes
from ....messages.problems import quoted
from ...log import Log
from .head_counts import HeadCounts
from .settling import Hierarchy

LARGEST_SHARED_CHANGE = 0.05  # in the log of the cohorts: what a change in the censuses' coverage usually explains
CLEAR_CHANGE = 0.1  # any place that changes by this much is suspect
LEAST_CHANGE, MATCHING = 0.04, 0.25  # a smaller one must also match the other place's people, within this share
MOST_REPORTED = 10


@dataclass(frozen=True)
class Balance:
    """What each location gained between two censuses beyond the usual, once its deaths are allowed for."""

    rows: Array  # the periods
    years: tuple[int, int]  # their positions in the head counts
    gained: Array  # people, by location. One that appears gains all its people, and one that vanishes loses them
    least_change: Array  # by location: the log change of the broad cohort that changed least; 0 if they disagree


def balances(periods: Periods, changes: Array, heads: HeadCounts, among: Array) -> Iterator[Balance]:
    """For each pair of census years that most of these locations share."""
    rows = np.flatnonzero(np.isin(periods.location, among) & np.isfinite(changes).any(axis=1))
    year1, year2 = (np.searchsorted(heads.years, np.floor(date[rows])) for date in (periods.date1, periods.date2))
    paired = np.unique(periods.location[rows])
    for members in split_groups(group_rows(year1, year2)[0]):
        shared, years = rows[members], (int(year1[members[0]]), int(year2[members[0]]))
        location = periods.location[shared]
        series = np.bincount(location, minlength=len(heads.people))
        if np.count_nonzero(series) <= len(paired) / 2:
            continue
        known = np.isfinite(changes[shared])
        cohorts = np.column_stack(
            [np.bincount(location, change, len(series)) for change in np.where(known, changes[shared], 0).T]
        )
        counted = np.column_stack([np.bincount(location, given, len(series)) for given in known.T])
        cohorts = np.divide(cohorts, counted, out=np.full(cohorts.shape, np.nan), where=counted > 0)[series > 0]
        usual = np.clip(np.median(np.nanmean(cohorts, axis=1)), -LARGEST_SHARED_CHANGE, LARGEST_SHARED_CHANGE)
        cohorts -= usual * (len(cohorts) > 2)
        before, after = heads.people[:, years[0]], heads.people[:, years[1]]
        gained, least = after * (before == 0) - before * (after == 0), np.zeros(len(series))
        gained[series > 0] = -after[series > 0] * np.expm1(-np.nanmean(cohorts, axis=1))
        least[series > 0] = np.maximum(np.nanmin(cohorts, axis=1), 0) + np.minimum(np.nanmax(cohorts, axis=1), 0)
        yield Balance(shared, years, gained, least)


def warn_of_changed_boundaries(
    periods: Periods, changes: Array, heads: HeadCounts, hierarchy: Hierarchy, log: Log
) -> None:
    districts = np.setdiff1d(np.flatnonzero(heads.size > 0), list(hierarchy.sums))
    counted = heads.people[districts] > 0
    if counted.all():
        return
    first, last = counted.argmax(axis=1), counted.shape[1] - 1 - counted[:, ::-1].argmax(axis=1)
    pairs = []
    for balance in balances(periods, changes, heads, districts):
        new, gone = districts[first == balance.years[1]], districts[last == balance.years[0]]
        for others, sign, note in ((new, -1, input_notes.PLACE_SPLIT), (gone, 1, input_notes.PLACE_MERGED)):
            partner = _partners(sign * balance.least_change, balance.gained, others, heads.size)
            names = np.full(len(periods), "", dtype=object)
            rows = balance.rows[partner[periods.location[balance.rows]] >= 0]
            names[rows] = [log.locations[other] for other in partner[periods.location[rows]]]
            periods.notes.add(names != "", note(other=names))
            pairs += [(location, int(partner[location])) for location in np.flatnonzero(partner >= 0).tolist()]
    joined = [set(hierarchy.sums[region]) for region in hierarchy.declared if region != hierarchy.total]
    for pair in [pair for pair in pairs if not any(set(pair) <= parts for parts in joined)][:MOST_REPORTED]:
        name, other = (log.locations[number] for number in pair)
        example = json.dumps({f"{name}+{other}": [name, other]}, ensure_ascii=False)
        log.report(-1, assembly_problems.BOUNDARY_CHANGED(name=quoted(name), other=quoted(other), example=example))


def _partners(change: Array, gained: Array, others: Array, size: Array) -> Array:
    """For each location whose change the `others` explain, the one that is nearest to it in people; else -1."""
    partner = np.full(len(change), -1)
    beyond_chance = change > LEAST_CHANGE + 2 / np.sqrt(np.maximum(size, 1))
    suspects = np.flatnonzero(beyond_chance & (np.abs(gained) < 1.5 * np.abs(gained[others]).sum()))
    if not len(suspects):
        return partner
    others = others[np.argsort(np.abs(gained[others]))]
    sizes, moved = np.log(np.abs(gained[others])), np.log(np.abs(gained[suspects]))
    closest = np.searchsorted((sizes[1:] + sizes[:-1]) / 2, moved)
    mismatch, is_clear = np.abs(moved - sizes[closest]), change[suspects] > CLEAR_CHANGE
    matching = np.flatnonzero(mismatch < MATCHING)
    matching = matching[np.lexsort((mismatch[matching], ~is_clear[matching]))]
    best = matching[group_rows(closest[matching])[1]]
    explained = is_clear | np.isin(np.arange(len(suspects)), best)
    partner[suspects[explained]] = others[closest[explained]]
    return partner
