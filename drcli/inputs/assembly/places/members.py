"""Which parts a sum can take, so that its people and its deaths are those of the same places."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....common.arrays import Array, group_rows
from ....data.profiles import Profiles
from ....data.series import BOTH, SEXES, Periods, place_of
from ....messages import input_notes
from ...log import Log
from .boundaries import balances
from .head_counts import HeadCounts
from .settling import Hierarchy, names_of

BALANCED = 0.3  # if gains and losses cancel to within this share, people only moved among the places
NEGLIGIBLE = 0.005  # a fault in a smaller share of a sum's people or deaths does no harm
ABSENT = 0.03  # a part with less than this share of its expected deaths counts as having none
MOST_CHECKED = 200  # sums that are checked for absent deaths
_MISFITS = (input_notes.DEATHS_TOO_MANY, input_notes.DEATHS_CUT_SHORT, input_notes.DEATHS_REPORTED)


@dataclass(frozen=True)
class Trial:
    """The periods of all locations, as they would be without any sum."""

    periods: Periods
    changes: Array  # see `warn_if_incoherent`
    heads: HeadCounts
    deaths: Profiles


def usable_parts(parts: Array, trial: Trial) -> Array:
    """The parts that the sum can take. Each must have the tables that most of the others have, and they must agree."""
    heads, periods = trial.heads, trial.periods
    weights = heads.size[parts] / max(heads.size[parts].sum(), 1e-9)
    if not len(periods):  # one census, or deaths alone
        return np.asarray(parts[(weights > 0) & ~_lacks_deaths(parts, weights, trial)])
    has_table = ~np.isnan(heads.totals[parts])
    by_sex = has_table[..., :BOTH] | has_table[..., BOTH:]  # (parts, years, 2): a table of both sexes serves for each
    paired = np.isin(heads.years, np.floor([periods.date1, periods.date2]))
    needed = (np.tensordot(weights, by_sex, 1) > 0.5) & paired[:, None]
    lacking = needed & ~by_sex
    lacks_a_sex = np.any(lacking & by_sex.any(axis=2, keepdims=True), axis=(1, 2))
    misfit = np.isin(parts, periods.location[periods.death_notes.has(*_MISFITS)])
    deaths = np.bincount(periods.location, np.nansum(periods.annual_deaths(), axis=1), len(heads.size))[parts]
    misfit &= (weights > NEGLIGIBLE) | (deaths > NEGLIGIBLE * deaths.sum())
    sound = (weights > 0) & ~lacks_a_sex & ~misfit & ~_lacks_deaths(parts, weights, trial)
    changed = periods.notes.has(input_notes.CENSUSES_DIFFER, input_notes.PLACE_SPLIT, input_notes.PLACE_MERGED)
    absent = lacking.any(axis=(1, 2))
    for balance in balances(periods, trial.changes, heads, parts):
        gained = balance.gained[parts]
        notable = np.abs(gained) > NEGLIGIBLE * heads.size[parts].sum()
        changed_rows = balance.rows[changed[balance.rows]]
        flagged = np.isin(parts, periods.location[changed_rows])
        comes_or_goes = lacking[:, list(balance.years)].any(axis=(1, 2))
        suspect = sound & (comes_or_goes | (flagged & notable))
        sound &= ~_unbalanced(gained * sound, suspect)
        absent &= ~comes_or_goes | (gained == 0)
    return np.asarray(parts[sound & ~absent])


def _lacks_deaths(parts: Array, weights: Array, trial: Trial) -> Array:
    """Which parts have no deaths for a sex that over a quarter of the people have deaths for."""
    served = trial.periods.place[~trial.periods.death_notes.skipped]
    places = np.concatenate([trial.deaths.place[~trial.deaths.rejected], served])
    has_deaths = np.isin(place_of(parts[:, None], np.arange(len(SEXES))), places)
    by_sex = has_deaths[:, :BOTH] | has_deaths[:, BOTH:]
    return np.asarray(((weights @ by_sex > 0.25) & ~by_sex).any(axis=1))


def _unbalanced(gained: Array, suspect: Array) -> Array:
    """The suspects to leave out, until the rest's gains and losses cancel, among them or with the other places'."""
    kept = suspect.copy()
    gained_elsewhere = gained[~suspect].sum()
    while kept.any():
        net, moved = gained[kept].sum(), np.abs(gained[kept]).sum()
        if abs(net) <= BALANCED * moved or abs(net + gained_elsewhere) < BALANCED * abs(net):
            break
        rows = np.flatnonzero(kept)
        net_without_each = np.abs(net - gained[rows])
        kept[rows[np.argmin(net_without_each)]] = False
    return np.asarray(suspect & ~kept)


def warn_of_absent_deaths(deaths: Profiles, hierarchy: Hierarchy, heads: HeadCounts, log: Log) -> None:
    """Warn where some parts have almost no deaths, and the sum's deaths are too few to include theirs."""
    if not hierarchy.sums or not len(deaths):
        return
    year, first_rows = group_rows(deaths.sex, deaths.time1)
    totals = np.zeros((len(heads.size), len(first_rows)))
    totals[deaths.location, year] = deaths.totals()
    for location in np.intersect1d(list(hierarchy.sums), deaths.location)[:MOST_CHECKED]:
        parts = np.array(hierarchy.sums[location])
        if not heads.size[location]:  # drcli made it, and left out the places that have no deaths at all
            parts = np.intersect1d(parts, deaths.location)
        due = _least_shares(heads.people[parts])[:, None] * totals[location]  # (parts, years)
        has_sex = np.isin(place_of(parts[:, None], deaths.sex[first_rows]), deaths.place)
        has_both_sexes = np.isin(place_of(parts, BOTH), deaths.place)
        absent = (totals[parts] < ABSENT * due) & (has_sex | ~has_both_sexes[:, None])
        missing = (due * absent).sum(axis=0)
        room = totals[location] - totals[parts].sum(axis=0)
        lacking = (missing > 2 * NEGLIGIBLE * totals[location]) & (room < 0.25 * missing) & (missing > 30)
        names = names_of(parts[absent[:, lacking].any(axis=1)].tolist(), log)
        deaths.notes.add((deaths.location == location) & lacking[year], input_notes.SUM_LACKS_DEATHS(names=names))


def _least_shares(people: Array) -> Array:
    """Each part's smallest share of the people in any large census. `people` is (parts, census years).

    It is 0 for a district that one of those censuses lacks.
    """
    totals = people.sum(axis=0)
    people = people[:, totals > totals.max(initial=0) / 2]
    if not people.any():
        return np.zeros(len(people))
    return np.asarray((people / people.sum(axis=0)).min(axis=1, initial=1))
