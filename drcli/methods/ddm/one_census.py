"""The methods for one census and one year's deaths. Both assume a stable population, and so are fragile."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Array, group_rows, neighbours
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.profiles import REPORTED, Profiles
from ...data.series import Periods, close_ages, widen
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
    deaths = data.deaths
    censuses, death_row, has_deaths = _censuses_with_nearest_deaths(data)

    def of_deaths(values: Array, otherwise: Array | float) -> Array:
        return np.where(has_deaths, np.append(values, 0)[death_row], otherwise)

    census_year = np.floor(censuses.time1)
    reported = (of_deaths(deaths.source, 0) == REPORTED) & (of_deaths(deaths.time1, 0) == census_year)
    start = np.where(reported, censuses.time1 - 1, of_deaths(deaths.time1, census_year))
    open_age = np.minimum(censuses.open_age, of_deaths(deaths.open_age, 999)).astype(int)
    width = max(censuses.values["population"].shape[1], deaths.values["deaths"].shape[1])
    population = close_ages(widen(censuses.usable("population"), width), open_age)
    death_counts = np.full((len(censuses), width), np.nan)
    death_counts[has_deaths] = widen(deaths.usable("deaths")[death_row[has_deaths]], width)
    death_notes = Notes.concat([deaths.notes, Notes.blank(1)])[np.where(has_deaths, death_row, -1)]
    death_notes.add(~has_deaths, method_notes.NO_DEATHS_NEAR_CENSUS)
    return Periods(
        values={
            "pop1": population,
            "pop2": population,
            "deaths_total": death_counts,
            "lead": censuses.time1 - start - 0.5,
        },
        place=censuses.place,
        date1=start,
        date2=start + 1,
        first_age=np.maximum(censuses.first_age, of_deaths(deaths.first_age, 0)).astype(int),
        open_age=open_age,
        census_open_age=censuses.open_age.astype(int),
        infants=censuses.infants,
        notes=censuses.notes[:],
        death_notes=death_notes,
        mortality_notes=Notes.blank(len(censuses)),
        year_notes=Notes.blank(len(censuses)),
    )


def _censuses_with_nearest_deaths(data: Dataset) -> tuple[Profiles, Array, Array]:
    """The single censuses, the row of each one's nearest year of deaths, and whether that year is near enough."""
    periods, deaths = data.periods, data.deaths
    places_with_period = periods.place[~periods.death_notes.skipped]
    censuses = data.censuses.take(~np.isin(data.censuses.place, places_with_period))
    place, date = censuses.place, censuses.time1
    before, after = neighbours(deaths.place, deaths.time1 + 0.5, place, date)
    middles = np.append(deaths.time1 + 0.5, np.inf)  # row -1 means "no such year"
    death_row = np.where(np.abs(date - middles[before]) <= np.abs(date - middles[after]), before, after)
    is_near = np.abs(date - middles[death_row]) <= FARTHEST_YEARS
    # A place with no such year and no period keeps one row, which says so.
    _, first_rows = group_rows(place)
    is_first = np.isin(np.arange(len(censuses)), first_rows)
    is_unserved = ~np.isin(place, place[is_near]) & ~np.isin(place, periods.place)
    kept = is_near | (is_first & is_unserved)
    return censuses.take(kept), death_row[kept], is_near[kept]


@dataclass(frozen=True)
class StableGenerations(Generations):
    """Preston and Coale (Preston, Coale, Trussell and Weinstein 1980): SEG with one growth rate at all ages."""

    growth_rate: Array

    def growth(self) -> Array:
        return np.broadcast_to(self.growth_rate[:, None], self.block.pop1.shape)

    def fit(self, ratios: Array, used: Array) -> Fit:
        """Completeness is the trimean of the ratios, times exp(r lead), which moves the census to the deaths' date."""
        lead = np.nan_to_num(self.block.periods.scalar("lead"))
        ratios = ratios * np.exp(self.growth_rate * lead)[:, None]
        completeness = _trimean(ratios, used)
        residual = rms(ratios - completeness[:, None], used)
        return replace(
            super().fit(ratios, used),
            completeness=completeness,
            fitted=np.broadcast_to(completeness[:, None], ratios.shape),
            residual=residual,
            misfit=residual / completeness,
        )


def _trimean(values: Array, used: Array) -> Array:
    """Q1/4 + median/2 + Q3/4 of each series' used values: (series, ages) gives (series)."""
    ordered = np.sort(np.where(used, values, np.nan), axis=1)
    last_position = np.maximum(used.sum(axis=1, keepdims=True) - 1, 0)
    position = last_position * np.array([0.25, 0.5, 0.75])
    below = np.take_along_axis(ordered, np.floor(position).astype(int), axis=1)
    above = np.take_along_axis(ordered, np.ceil(position).astype(int), axis=1)
    quartiles = below + (above - below) * (position % 1)
    return quartiles @ np.array([0.25, 0.5, 0.25])
