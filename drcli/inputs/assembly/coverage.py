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
    """The coverage of each census, as (locations, census years). It is NaN where it is not known.

    A sum's figure serves the parts that have none. A sum without a figure gets that of its parts together:

        coverage = sum(counted) / sum(counted / coverage of the part)
    """
    coverage = np.full(heads.people.shape, np.nan)
    numbers = {folded(name): number for number, name in enumerate(log.locations)}
    figures = []
    for name, by_year in log.settings.census_coverage.items():
        number = numbers.get(folded(renamed(name, log)))
        if name == "*":
            figures.append((list(range(len(coverage))), by_year))
        elif number is not None:
            figures.append(([number, *_within(number, hierarchy)], by_year))
        else:
            problem = assembly_problems.IDLE_COVERAGE(name=quoted(name))
            hint = quoted(nearest(name, log.locations[:30_000]))
            log.report(-1, assembly_problems.WITH_NEAREST_NAME(problem=problem, nearest=hint))
    # The widest areas come first, so that a figure for a smaller area replaces theirs.
    for locations, by_year in sorted(figures, key=lambda figure: -len(figure[0])):
        for year, share in by_year.items():
            coverage[np.ix_(locations, heads.years == year)] = share
            if year not in heads.years:
                log.report(-1, assembly_problems.IDLE_COVERAGE(name=str(year)))
    for location, parts in hierarchy.sums.items():
        counted = heads.people[list(parts)]
        true_people = np.where(counted > 0, counted / coverage[list(parts)], 0).sum(axis=0)
        together = np.divide(
            counted.sum(axis=0), true_people, out=np.full(len(true_people), np.nan), where=true_people > 0
        )
        coverage[location] = np.where(np.isnan(coverage[location]), together, coverage[location])
    return coverage


def _within(location: int, hierarchy: Hierarchy) -> list[int]:
    """A sum's smallest parts, and the smaller sums that lie inside it."""
    parts = set(hierarchy.sums.get(location, ()))
    regions = [region for region, region_parts in hierarchy.sums.items() if set(region_parts) < parts]
    return [*parts, *regions]


def with_coverage(periods: Periods, coverage: Array, years: Array) -> Periods:
    """Give each period the coverage of its two censuses, and the coverage to assume for a census with no figure.

    That lies half-way between the mean of its location's figures and the usual coverage.
    """
    columns = {}
    for name, date in (("coverage1", periods.date1), ("coverage2", periods.date2)):
        year = np.minimum(np.searchsorted(years, np.floor(date)), len(years) - 1)
        columns[name] = coverage[periods.location, year]
    surveys = np.isfinite(coverage).sum(axis=1)
    mean_coverage = np.nansum(coverage, axis=1) / np.where(surveys > 0, surveys, np.nan)
    columns["coverage_assumed"] = (mean_coverage[periods.location] + 1 - USUAL_UNDERCOUNT) / 2
    return replace(periods, values=periods.values | columns)
