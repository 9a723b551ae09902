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
    """A balance for each pair of census years that most of the locations in `among` share.

        gained = P2 * (1 - exp(-change))

    P2 is a location's people at the second census. `change` is the mean of its cohorts' `changes`, which are
    (periods, cohorts), less the median of all the locations.
    """
    rows = np.flatnonzero(np.isin(periods.location, among) & np.isfinite(changes).any(axis=1))
    year1 = np.searchsorted(heads.years, np.floor(periods.date1[rows]))
    year2 = np.searchsorted(heads.years, np.floor(periods.date2[rows]))
    paired_locations = np.unique(periods.location[rows])
    location_count = len(heads.people)
    for members in split_groups(group_rows(year1, year2)[0]):
        period_rows = rows[members]
        years = int(year1[members[0]]), int(year2[members[0]])
        location = periods.location[period_rows]
        has_period = np.bincount(location, minlength=location_count) > 0
        if np.count_nonzero(has_period) <= len(paired_locations) / 2:
            continue
        cohorts = _mean_by_location(changes[period_rows], location, location_count)[has_period]
        if len(cohorts) > 2:
            median_change = np.median(np.nanmean(cohorts, axis=1))
            cohorts -= np.clip(median_change, -LARGEST_SHARED_CHANGE, LARGEST_SHARED_CHANGE)
        before, after = heads.people[:, years[0]], heads.people[:, years[1]]
        gained = np.where(before == 0, after, 0) - np.where(after == 0, before, 0)
        gained[has_period] = -after[has_period] * np.expm1(-np.nanmean(cohorts, axis=1))
        least_gain = np.maximum(np.nanmin(cohorts, axis=1), 0)
        least_loss = np.minimum(np.nanmax(cohorts, axis=1), 0)
        least_change = np.zeros(location_count)
        least_change[has_period] = least_gain + least_loss
        yield Balance(period_rows, years, gained, least_change)


def _mean_by_location(changes: Array, location: Array, location_count: int) -> Array:
    """Each cohort's mean change over a location's sexes, as (locations, cohorts). It is NaN where none is known."""
    is_finite = np.isfinite(changes)
    sums = np.column_stack(
        [np.bincount(location, cohort, location_count) for cohort in np.where(is_finite, changes, 0).T]
    )
    counts = np.column_stack([np.bincount(location, cohort, location_count) for cohort in is_finite.T])
    return np.asarray(np.divide(sums, counts, out=np.full(sums.shape, np.nan), where=counts > 0))


def warn_of_changed_boundaries(
    periods: Periods, changes: Array, heads: HeadCounts, hierarchy: Hierarchy, log: Log
) -> None:
    districts = np.setdiff1d(np.flatnonzero(heads.size > 0), list(hierarchy.sums))
    counted = heads.people[districts] > 0
    if counted.all():
        return
    first_census = counted.argmax(axis=1)
    last_census = counted.shape[1] - 1 - counted[:, ::-1].argmax(axis=1)
    pairs = []
    for balance in balances(periods, changes, heads, districts):
        new = districts[first_census == balance.years[1]]
        gone = districts[last_census == balance.years[0]]
        for candidates, sign, note in ((new, -1, input_notes.PLACE_SPLIT), (gone, 1, input_notes.PLACE_MERGED)):
            partner = _partners(sign * balance.least_change, balance.gained, candidates, heads.size)
            has_partner = partner[periods.location[balance.rows]] >= 0
            rows = balance.rows[has_partner]
            names = np.full(len(periods), "", dtype=object)
            names[rows] = [log.locations[number] for number in partner[periods.location[rows]]]
            periods.notes.add(names != "", note(other=names))
            pairs += [(location, int(partner[location])) for location in np.flatnonzero(partner >= 0).tolist()]
    _suggest_regions(pairs, hierarchy, log)


def _suggest_regions(pairs: list[tuple[int, int]], hierarchy: Hierarchy, log: Log) -> None:
    """Show how to join each pair of districts, unless a region of the settings already holds both."""
    regions = [set(hierarchy.sums[region]) for region in hierarchy.declared if region != hierarchy.total]
    unjoined = [pair for pair in pairs if not any(set(pair) <= parts for parts in regions)]
    for district, partner in unjoined[:MOST_REPORTED]:
        name, partner_name = log.locations[district], log.locations[partner]
        example = json.dumps({f"{name}+{partner_name}": [name, partner_name]}, ensure_ascii=False)
        log.report(
            -1, assembly_problems.BOUNDARY_CHANGED(name=quoted(name), other=quoted(partner_name), example=example)
        )


def _partners(change: Array, gained: Array, candidates: Array, size: Array) -> Array:
    """For each location, the new or vanished place among `candidates` that explains its change, or -1.

    That is the one whose people are nearest in number to those that the location gained or lost.
    """
    partner = np.full(len(change), -1)
    beyond_chance = change > LEAST_CHANGE + 2 / np.sqrt(np.maximum(size, 1))
    suspects = np.flatnonzero(beyond_chance & (np.abs(gained) < 1.5 * np.abs(gained[candidates]).sum()))
    if not len(suspects):
        return partner
    candidates = candidates[np.argsort(np.abs(gained[candidates]))]
    sizes = np.log(np.abs(gained[candidates]))
    moved = np.log(np.abs(gained[suspects]))
    closest = np.searchsorted((sizes[1:] + sizes[:-1]) / 2, moved)
    mismatch = np.abs(moved - sizes[closest])
    is_clear = change[suspects] > CLEAR_CHANGE
    matching = np.flatnonzero(mismatch < MATCHING)
    matching = matching[np.lexsort((mismatch[matching], ~is_clear[matching]))]
    first_for_candidate = group_rows(closest[matching])[1]
    best = matching[first_for_candidate]
    explained = is_clear | np.isin(np.arange(len(suspects)), best)
    partner[suspects[explained]] = candidates[closest[explained]]
    return partner
