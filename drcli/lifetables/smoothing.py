"""Death rates for small places: an age group with few deaths leans on a smooth curve, and one with many stays as it is.

The curve is a standard schedule times a penalised linear spline (TOPALS: de Beer 2012; Gonzaga and Schmertmann 2016).
"""

from __future__ import annotations

import numpy as np

from ..common.arrays import Array
from . import log_quadratic

KNOTS = (5, 20, 40, 60, 80, 100)
STIFFNESS = 4.0  # neighbouring knots differ by about a half, in logs
MANY_DEATHS = 50
PRIOR_DEATHS = 25  # what the curve counts for in an age group with none
STANDARD_Q5_0 = 0.02


def smoothed(deaths: Array, exposure: Array, ages: Array, sex: Array) -> tuple[Array, Array]:
    """The rates, and which series were smoothed. Counts are (series, ages), for ages from 5 or above.

        rate = (D + P) / (N + P / curve)

    D is deaths and N exposure. The curve counts for P deaths: PRIOR_DEATHS where the group has and expects none,
    falling to 0 at MANY_DEATHS.
    """
    rates = deaths / exposure
    has_thin_group = ((deaths < MANY_DEATHS) | (exposure == 0)).any(axis=1)
    is_small = has_thin_group & (deaths.sum(axis=1) > 0)
    if is_small.any():
        counted = np.where(exposure > 0, deaths, 0)[is_small]
        person_years = exposure[is_small]
        curve = _curve(counted, person_years, ages, sex[is_small])
        group_size = np.maximum(counted, curve * person_years)
        prior = PRIOR_DEATHS * np.maximum(1 - group_size / MANY_DEATHS, 0)
        rates[is_small] = (counted + prior) / (person_years + prior / curve)
    return rates, is_small


def _curve(deaths: Array, exposure: Array, ages: Array, sex: Array) -> Array:
    """The rates standard(x) exp(B(x) offsets), as (series, ages). B interpolates linearly between the KNOTS.

    The offsets maximise the Poisson log likelihood, less STIFFNESS / 2 times the squared steps between them.
    """
    rates_by_sex = log_quadratic.two_inputs(np.full(3, STANDARD_Q5_0), np.full(3, np.nan), np.arange(3)).rates
    standard = rates_by_sex[:, ages // 5 + 1][sex]
    standard[:, -1] = 0.5 * standard[:, -1] ** 0.5  # an open group's rate is about that of its mean age
    standard *= (deaths.sum(axis=1) / (standard * exposure).sum(axis=1))[:, None]
    basis = np.column_stack([np.interp(ages, KNOTS, at_one_knot) for at_one_knot in np.eye(len(KNOTS))])
    steps = np.diff(np.eye(len(KNOTS)), axis=0)
    penalty = STIFFNESS * steps.T @ steps + 1e-6 * np.eye(len(KNOTS))
    offsets = np.zeros((len(deaths), len(KNOTS)))
    for _ in range(8):  # Newton's steps on the Poisson likelihood
        fitted = np.nan_to_num(exposure * standard * np.exp(offsets @ basis.T))
        curvature = (basis.T * fitted[:, None]) @ basis + penalty
        gradient = (deaths - fitted) @ basis - offsets @ penalty
        newton_step = np.linalg.solve(curvature, gradient[..., None])[..., 0]
        offsets += np.clip(newton_step, -1, 1)
    return np.asarray(standard * np.exp(offsets @ basis.T))
