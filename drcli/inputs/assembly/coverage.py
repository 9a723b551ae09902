"""The share of people that each census counted, where the settings give it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array
from ...common.cleaning import folded
from ...data.series import USUAL_UNDERCOUNT, Periods
from ...messages import assembly_problems
from ...messages.problems import nearest, quoted
from ..log import Log
from .locations import renamed
from .places.head_counts import HeadCounts
from .places.settling import Hierarchy


def coverage_table(heads: HeadCounts, hierarchy: Hierarchy, log: Log) -> Array:
    """(locations, census years); NaN where it is not known.

    A sum's figure serves its parts, unless they have their own. A sum without one gets that of its parts together.
    """
    coverage = np.full(heads.people.shape, np.nan)
    numbers = {folded(name): number for number, name in enumerate(log.locations)}
    entries = []
    for name, by_year in log.settings.census_coverage.items():
        number = numbers.get(folded(renamed(name, log)))
        if name == "*":
            entries.append((list(range(len(coverage))), by_year))
        elif number is not None:
            entries.append(([number, *_within(number, hierarchy)], by_year))
        else:
            problem = assembly_problems.IDLE_COVERAGE(name=quoted(name))
            hint = quoted(nearest(name, log.locations[:30_000]))
            log.report(-1, assembly_problems.WITH_NEAREST_NAME(problem=problem, nearest=hint))
    for locations, by_year in sorted(entries, key=lambda entry: -len(entry[0])):
        for year, share in by_year.items():
            coverage[np.ix_(locations, heads.years == year)] = share
            if year not in heads.years:
                log.report(-1, assembly_problems.IDLE_COVERAGE(name=str(year)))
    for location, parts in hierarchy.sums.items():
        counted = heads.people[list(parts)]
        true = np.where(counted > 0, counted / coverage[list(parts)], 0).sum(axis=0)
        together = np.divide(counted.sum(axis=0), true, out=np.full(len(true), np.nan), where=true > 0)
        coverage[location] = np.where(np.isnan(coverage[location]), together, coverage[location])
    return coverage


def _within(location: int, hierarchy: Hierarchy) -> list[int]:
    parts = set(hierarchy.sums.get(location, ()))
    return [*parts, *(region for region, inner in hierarchy.sums.items() if parts and set(inner) < parts)]


def with_coverage(periods: Periods, coverage: Array, years: Array) -> Periods:
    dates = {"coverage1": periods.date1, "coverage2": periods.date2}
    positions = {
        name: np.minimum(np.searchsorted(years, np.floor(date)), len(years) - 1) for name, date in dates.items()
    }
    given = {name: coverage[periods.location, position] for name, position in positions.items()}
    surveys = np.isfinite(coverage).sum(axis=1)
    surveyed = np.nansum(coverage, axis=1) / np.where(surveys > 0, surveys, np.nan)
    given["coverage_assumed"] = (surveyed[periods.location] + 1 - USUAL_UNDERCOUNT) / 2  # for its other censuses
    return replace(periods, values=periods.values | given)
