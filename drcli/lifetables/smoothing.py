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
    """From counts as (series, ages), for ages from 5 or above: the rates, and which series were smoothed."""
    rates, small = deaths / exposure, ((deaths < MANY_DEATHS) | (exposure == 0)).any(axis=1) & (deaths.sum(axis=1) > 0)
    if small.any():
        counted, years = np.where(exposure > 0, deaths, 0)[small], exposure[small]
        curve = _curve(counted, years, ages, sex[small])
        prior = PRIOR_DEATHS * np.maximum(1 - np.maximum(counted, curve * years) / MANY_DEATHS, 0)
        rates[small] = (counted + prior) / (years + prior / curve)
    return rates, small


def _curve(deaths: Array, exposure: Array, ages: Array, sex: Array) -> Array:
    model = log_quadratic.two_inputs(np.full(3, STANDARD_Q5_0), np.full(3, np.nan), np.arange(3)).rates
    standard = model[:, ages // 5 + 1][sex]
    standard[:, -1] = 0.5 * standard[:, -1] ** 0.5  # an open group's rate is about that of its mean age
    standard *= (deaths.sum(axis=1) / (standard * exposure).sum(axis=1))[:, None]
    basis = np.column_stack([np.interp(ages, KNOTS, own) for own in np.eye(len(KNOTS))])
    steps = np.diff(np.eye(len(KNOTS)), axis=0)
    penalty = STIFFNESS * steps.T @ steps + 1e-6 * np.eye(len(KNOTS))
    offsets = np.zeros((len(deaths), len(KNOTS)))
    for _ in range(8):  # Newton's steps on the Poisson likelihood
        fitted = np.nan_to_num(exposure * standard * np.exp(offsets @ basis.T))
        curvature = (basis.T * fitted[:, None]) @ basis + penalty
        pull = (deaths - fitted) @ basis - offsets @ penalty
        offsets += np.clip(np.linalg.solve(curvature, pull[..., None])[..., 0], -1, 1)
    return np.asarray(standard * np.exp(offsets @ basis.T))
