"""Splitting ten-year age groups smoothly, with their sums kept."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array, and_over
from ...data.series import age_column
from .age_plans import AgePlan

SMALLEST_HALF = 0.2


def split_decades(counts: Array, plan: AgePlan) -> Array:
    """`counts` hold each decade in its first column. The counts at x+ are interpolated, in their logarithm.

    That curve is smooth for people and deaths alike, and takes in the open group. Its cubic spline gives the
    value half-way through each decade.
    """
    from scipy.interpolate import CubicSpline

    starts = np.array(plan.decades)
    knots = np.setdiff1d(np.arange(max(plan.first_age, 5), plan.open_age + 1, 5), starts + 5)
    whole = counts[:, age_column(starts)]
    over = and_over(np.abs(counts))
    floor = 1e-3 * over[:, :1] / len(knots) + 1e-9  # small places have empty groups
    weights = CubicSpline(knots, np.eye(len(knots)))(starts + 5)
    middle = np.exp(np.log(over[:, age_column(knots)] + floor) @ weights.T) - floor
    share = np.divide(over[:, age_column(starts)] - middle, np.abs(whole), out=np.zeros(whole.shape), where=whole != 0)
    split = counts.copy()
    split[:, age_column(starts)] = whole * np.clip(share, SMALLEST_HALF, 1 - SMALLEST_HALF)
    split[:, age_column(starts + 5)] = whole - split[:, age_column(starts)]
    return split
