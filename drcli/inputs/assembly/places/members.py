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

BALANCED = 0.3  # of the people that some places gained or lost: if less is left over, they only moved among them
NEGLIGIBLE = 0.005  # of a sum's people or deaths: a smaller fault does no harm
ABSENT = 0.03  # of a part's due share of the deaths
MOST_CHECKED = 200  # sums
_MISFITS = (input_notes.DEATHS_TOO_MANY, input_notes.DEATHS_CUT_SHORT, input_notes.DEATHS_REPORTED)


@dataclass(frozen=True)
class Trial:
    """The periods of all locations, as they would be without any sum."""

    periods: Periods
    changes: Array  # see `warn_if_incoherent`
    heads: HeadCounts
    deaths: Profiles


def usable_parts(parts: Array, trial: Trial) -> Array:
    """A part needs the tables that most people's places have, and they must fit together."""
    heads, periods = trial.heads, trial.periods
    weights = heads.size[parts] / max(heads.size[parts].sum(), 1e-9)
    if not len(periods):  # one census, or deaths alone
        return np.asarray(parts[(weights > 0) & ~_lacks_deaths(parts, weights, trial)])
    given = ~np.isnan(heads.totals[parts])
    by_sex = given[..., :BOTH] | given[..., BOTH:]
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
        flagged = np.isin(parts, periods.location[balance.rows[changed[balance.rows]]])
        comes_or_goes = lacking[:, list(balance.years)].any(axis=(1, 2))
        sound &= ~_unbalanced(gained * sound, sound & (comes_or_goes | (flagged & notable)))
        absent &= ~comes_or_goes | (gained == 0)
    return np.asarray(parts[sound & ~absent])


def _lacks_deaths(parts: Array, weights: Array, trial: Trial) -> Array:
    served = trial.periods.place[~trial.periods.death_notes.skipped]
    places = np.concatenate([trial.deaths.place[~trial.deaths.rejected], served])
    given = np.isin(place_of(parts[:, None], np.arange(len(SEXES))), places)
    by_sex = given[:, :BOTH] | given[:, BOTH:]
    return np.asarray(((weights @ by_sex > 0.25) & ~by_sex).any(axis=1))


def _unbalanced(gained: Array, suspect: Array) -> Array:
    """The suspects to leave out, until the rest's gains and losses cancel, among them or with the other places'."""
    kept, others = suspect.copy(), gained[~suspect].sum()
    while kept.any():
        net, moved = gained[kept].sum(), np.abs(gained[kept]).sum()
        if abs(net) <= BALANCED * moved or abs(net + others) < BALANCED * abs(net):
            break
        rows = np.flatnonzero(kept)
        kept[rows[np.argmin(np.abs(net - gained[rows]))]] = False
    return np.asarray(suspect & ~kept)


def warn_of_absent_deaths(deaths: Profiles, hierarchy: Hierarchy, heads: HeadCounts, log: Log) -> None:
    """Where a sum's own deaths leave no room for those of the parts that have next to none."""
    if not hierarchy.sums or not len(deaths):
        return
    year, first = group_rows(deaths.sex, deaths.time1)
    totals = np.zeros((len(heads.size), len(first)))
    totals[deaths.location, year] = deaths.totals()
    for location in np.intersect1d(list(hierarchy.sums), deaths.location)[:MOST_CHECKED]:
        parts = np.array(hierarchy.sums[location])
        if not heads.size[location]:  # drcli made it, and left out the places that have no deaths at all
            parts = np.intersect1d(parts, deaths.location)
        people = heads.people[parts]
        people = people[:, people.sum(axis=0) > people.sum(axis=0).max(initial=0) / 2]
        weights = (people / people.sum(axis=0)).min(axis=1, initial=1) * people.any()  # 0 for a new district
        has_sex = np.isin(place_of(parts[:, None], deaths.sex[first]), deaths.place)
        due = weights[:, None] * totals[location]
        absent = (totals[parts] < ABSENT * due) & (has_sex | ~np.isin(place_of(parts, BOTH), deaths.place)[:, None])
        missing, room = (due * absent).sum(axis=0), totals[location] - totals[parts].sum(axis=0)
        lacking = (missing > 2 * NEGLIGIBLE * totals[location]) & (room < 0.25 * missing) & (missing > 30)
        names = names_of(parts[absent[:, lacking].any(axis=1)].tolist(), log)
        deaths.notes.add((deaths.location == location) & lacking[year], input_notes.SUM_LACKS_DEATHS(names=names))
