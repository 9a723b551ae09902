"""What every death distribution method returns, and the choice of its age range."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array

FEWEST_POINTS = 3
AUTO_AGES = (15, 75)
AUTO_POINTS = 8
AUTO = -1  # stands for an end of a range that is to be searched for


@dataclass(frozen=True)
class Fit:
    """`x`, `y`, `fitted` and `used` are (series, ages); the rest are (series)."""

    completeness: Array  # relative to the censuses' mean coverage
    census_ratio: Array  # k1/k2; NaN where the method gives none
    slope: Array
    intercept: Array
    x: Array
    y: Array
    fitted: Array
    used: Array
    residual: Array  # root mean square, over the used points
    misfit: Array  # the residual as a share of what the method measures


Fitter = Callable[[Array], Fit]  # takes a mask of the points to use


def within(ages: Array, lower: Array | int, upper: Array | int) -> Array:
    """A (series, ages) mask of the ages in each series' range, with both ends included."""
    return (ages >= np.reshape(lower, (-1, 1))) & (ages <= np.reshape(upper, (-1, 1)))


def admissible_ranges(last_point: int) -> Iterator[tuple[int, int]]:
    """Runs of eight or more points within 15-75: the longest first, then the youngest."""
    youngest, oldest = AUTO_AGES[0], min(AUTO_AGES[1], last_point)
    for span in range(oldest - youngest, 5 * (AUTO_POINTS - 1) - 1, -5):
        for lower in range(youngest, oldest - span + 1, 5):
            yield lower, lower + span


def best_range(ages: Array, valid: Array, residual_of: Callable[[Array], Array]) -> tuple[Array, Array]:
    """Each series' range with the smallest residual; AUTO where it has no run of valid points."""
    lower, upper = np.full(len(valid), AUTO), np.full(len(valid), AUTO)
    smallest = np.full(len(valid), np.inf)
    for first_age, last_age in admissible_ranges(int(ages[-1])):
        run = within(ages, first_age, last_age)
        has_every_point = (valid | ~run).all(axis=1)
        if has_every_point.any():
            run_residual = residual_of(run & valid)
            # If two residuals are equal but for rounding, the earlier range is kept.
            better = has_every_point & (run_residual < smallest * (1 - 1e-9) - 1e-14)
            lower[better], upper[better] = first_age, last_age
            smallest[better] = run_residual[better]
    return lower, upper
