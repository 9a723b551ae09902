"""Splitting ten-year age groups smoothly, with their sums kept."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array, and_over
from ...data.series import age_column
from .age_plans import AgePlan

SMALLEST_HALF = 0.2  # each half of a decade gets at least this share of it


def split_decades(counts: Array, plan: AgePlan) -> Array:
    """Split each decade of the plan into two five-year groups.

        N(x to x+4) = N(x+) - N((x+5)+)

    N((x+5)+) is read from a cubic spline through ln N(x+) at the ages where that is known. This curve is smooth for
    people and deaths alike, and takes in the open group. `counts` is (tables, age columns), and holds each decade
    in the first of its two columns.
    """
    from scipy.interpolate import CubicSpline

    starts = np.array(plan.decades)
    knots = np.setdiff1d(np.arange(max(plan.first_age, 5), plan.open_age + 1, 5), starts + 5)
    decades = counts[:, age_column(starts)]
    over = and_over(np.abs(counts))
    floor = 1e-3 * over[:, :1] / len(knots) + 1e-9  # small places have empty groups
    weights = CubicSpline(knots, np.eye(len(knots)))(starts + 5)
    log_at_knots = np.log(over[:, age_column(knots)] + floor)
    over_middle = np.exp(log_at_knots @ weights.T) - floor
    first_half = over[:, age_column(starts)] - over_middle
    share = np.divide(first_half, np.abs(decades), out=np.zeros(decades.shape), where=decades != 0)
    split = counts.copy()
    split[:, age_column(starts)] = decades * np.clip(share, SMALLEST_HALF, 1 - SMALLEST_HALF)
    split[:, age_column(starts + 5)] = decades - split[:, age_column(starts)]
    return split
