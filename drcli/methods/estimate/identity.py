"""The cohort identity: what a cohort lost between the censuses is its registered deaths over the completeness.

Cohorts are five years wide, from age 5 at the first census; the last is open. They are followed for the
exact interval t: with n the nearest multiple of 5, the ages at both ends move outward by (t - n)/2.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...common.arrays import Array, and_over
from ...data.series import Block

FIRST_AGE = 5
MORTALITY_DECLINE = 0.01  # a year; it only tilts the deaths within the period


@dataclass(frozen=True)
class Cohorts:
    """Arrays are (series, cohorts), or (series, boundaries) for the boundaries between age groups."""

    boundaries: Array  # from the first cohort's age to the open age
    steps: int  # the boundaries that a cohort crosses
    interval: Array  # as a column
    start: Array
    end: Array
    deaths: Array
    migrants: Array
    densities: Array  # per year of age at each boundary, stacked: both censuses, and annual deaths
    open_error: Array  # (series): see `Covariances`

    def __getitem__(self, rows: slice) -> Cohorts:
        return replace(
            self,
            interval=self.interval[rows],
            start=self.start[rows],
            end=self.end[rows],
            deaths=self.deaths[rows],
            migrants=self.migrants[rows],
            densities=self.densities[:, rows],
            open_error=self.open_error[rows],
        )

    @property
    def ages(self) -> Array:
        """Each cohort's middle age in mid-period."""
        return self.boundaries[: -self.steps] + 2.5 * (1 + self.steps)

    @property
    def fall(self) -> Array:
        """What the cohort lost: with perfect censuses, all its deaths."""
        return self.start + self.migrants - self.end

    @cached_property
    def size(self) -> Array:
        """An empty cohort counts as half a person, and so has almost no weight."""
        mean = (self.start + self.end) / 2
        return np.maximum(mean, np.minimum(0.5, 1e-3 * mean.sum(axis=1, keepdims=True)))


def closed(over: Array) -> Array:
    """The inverse of `and_over`, along the second axis."""
    groups = over.copy()
    groups[:, :-1] -= over[:, 1:]
    return groups


def follow(block: Block) -> Cohorts:
    """With N1 and N2 the censuses and D the annual deaths, each at an age and over, and s = (t - n)/2:

        start = N1(x - s)        end = N2(x + n + s)        deaths = integral of D from x - s to x + n + s

    Differences between neighbouring x then give the five-year cohorts.
    """
    steps = block.window // 5
    first = max(block.first_age, FIRST_AGE) // 5
    shift = (block.interval - block.window) / 2
    over1, over2, deaths, migrants = (
        and_over(counts[:, first:]) for counts in (block.pop1, block.pop2, block.deaths, block.migrants)
    )

    def along_cohorts(annual: Array) -> Array:
        """The integral of events at x+ over the cohort's ages: the trapezoid rule, with its end corrections."""
        slope = _slope(annual)
        integral = 5 * np.cumsum(annual, axis=1) - 2.5 * annual - 25 / 12 * slope
        young, old = (integral + years * annual + years**2 / 2 * slope for years in (-shift, shift))
        return old[:, steps:] - young[:, :-steps]

    # Deaths grow with their age group, so a cohort meets fewer early in the period and more late in it.
    growth = np.clip(np.nan_to_num(block.growth_rate[:, first:]), -0.2, 0.2) - MORTALITY_DECLINE
    tilt = and_over(block.deaths[:, first:] * growth)
    tilted = along_cohorts(deaths) + block.interval**2 / 12 * (tilt[:, steps:] - tilt[:, :-steps])
    return Cohorts(
        boundaries=block.ages[first:],
        steps=steps,
        interval=block.interval,
        start=closed(_at_older_age(over1, -shift)[:, :-steps]),
        end=closed(_at_older_age(over2, shift)[:, steps:]),
        deaths=closed(tilted),
        migrants=closed(along_cohorts(migrants)),
        densities=np.abs([_slope(counts) for counts in (over1, over2, deaths)]),
        open_error=np.nan_to_num(block.periods.scalar("open_error")),
    )


def _slope(values: Array) -> Array:
    return np.gradient(values, 5, axis=1, edge_order=2)


def _at_older_age(over: Array, years: Array) -> Array:
    """The population at (x + years)+, from a local parabola in its logarithm."""
    level = np.log(over)
    curvature = np.pad(np.diff(level, 2, axis=1), ((0, 0), (1, 1)), mode="edge") / 25
    return np.exp(level + years * _slope(level) + years**2 / 2 * curvature)
