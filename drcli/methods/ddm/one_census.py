"""The methods for one census and one year's deaths. Both assume a stable population, and so are fragile."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Array, group_rows, neighbours
from ...data.notes import Notes
from ...data.profiles import REPORTED
from ...data.series import Dataset, Periods, close_ages, widen
from ...messages import method_notes
from .fits import Fit
from .lines import rms
from .seg import Generations

METHODS = ("bgb", "preston-coale")
FARTHEST_YEARS = 2.5  # between a census and the middle of its deaths


def single_censuses(data: Dataset) -> Periods:
    """Each census of a place that has no period with deaths, beside the nearest year's deaths.

    The dates are those of the deaths, both populations are the census, and `lead` is the census date less the middle
    of the deaths. Deaths that households reported in the census are those of the twelve months before it.
    """
    periods, deaths = data.periods, data.deaths
    table = data.censuses.take(~np.isin(data.censuses.place, periods.place[~periods.death_notes.skipped]))
    before, after = neighbours(deaths.place, deaths.time1 + 0.5, table.place, table.time1)
    middles = np.append(deaths.time1 + 0.5, np.inf)
    year = np.where(np.abs(table.time1 - middles[before]) <= np.abs(table.time1 - middles[after]), before, after)
    near = np.abs(table.time1 - middles[year]) <= FARTHEST_YEARS
    # A place with no such year keeps one row, which says so.
    lacking = np.isin(np.arange(len(table)), group_rows(table.place)[1]) & ~np.isin(table.place, table.place[near])
    kept = near | (lacking & ~np.isin(table.place, periods.place))
    table, year, near = table.take(kept), year[kept], near[kept]

    def of_year(values: Array, otherwise: Array | float) -> Array:
        return np.where(near, np.append(values, 0)[year], otherwise)

    reported = (of_year(deaths.source, 0) == REPORTED) & (of_year(deaths.time1, 0) == np.floor(table.time1))
    start = np.where(reported, table.time1 - 1, of_year(deaths.time1, np.floor(table.time1)))
    open_age = np.minimum(table.open_age, of_year(deaths.open_age, 999)).astype(int)
    width = max(table.values["population"].shape[1], deaths.values["deaths"].shape[1])
    people, dead = widen(table.usable("population"), width), np.full((len(table), width), np.nan)
    dead[near] = widen(deaths.usable("deaths")[year[near]], width)
    death_notes = Notes.concat([deaths.notes, Notes.blank(1)])[np.where(near, year, -1)]
    death_notes.add(~near, method_notes.NO_DEATHS_NEAR_CENSUS)
    people = close_ages(people, open_age)
    return Periods(
        values={"pop1": people, "pop2": people, "deaths_total": dead, "lead": table.time1 - start - 0.5},
        place=table.place,
        date1=start,
        date2=start + 1,
        first_age=np.maximum(table.first_age, of_year(deaths.first_age, 0)).astype(int),
        open_age=open_age,
        census_open_age=table.open_age.astype(int),
        infants=table.infants,
        notes=table.notes[:],
        death_notes=death_notes,
        mortality_notes=Notes.blank(len(table)),
        year_notes=Notes.blank(len(table)),
    )


@dataclass(frozen=True)
class StableGenerations(Generations):
    """Preston and Coale (Preston, Coale, Trussell and Weinstein 1980): SEG with one growth rate at all ages."""

    growth_rate: Array

    def growth(self) -> Array:
        return np.broadcast_to(self.growth_rate[:, None], self.block.pop1.shape)

    def fit(self, ratios: Array, used: Array) -> Fit:
        """The trimean of the ratios, moved from the census date to that of the deaths."""
        ratios = ratios * np.exp(self.growth_rate * np.nan_to_num(self.block.periods.scalar("lead")))[:, None]
        ordered, last = (
            np.sort(np.where(used, ratios, np.nan), axis=1),
            np.maximum(used.sum(axis=1, keepdims=True) - 1, 0),
        )
        position = last * np.array([0.25, 0.5, 0.75])
        low, high = (np.take_along_axis(ordered, end(position).astype(int), axis=1) for end in (np.floor, np.ceil))
        completeness = (low + (high - low) * (position % 1)) @ np.array([0.25, 0.5, 0.25])
        residual = rms(ratios - completeness[:, None], used)
        fitted = np.broadcast_to(completeness[:, None], ratios.shape)
        found = super().fit(ratios, used)
        return replace(
            found, completeness=completeness, fitted=fitted, residual=residual, misfit=residual / completeness
        )
