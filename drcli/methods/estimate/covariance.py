"""What else makes a cohort shrink or grow: the covariance of each error, as (series, cohorts, cohorts).

Errors are shares of the cohort's size. `dying` is the share of each cohort that is thought to have died.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from .constants import Constants
from .identity import Cohorts, closed

PEAK_AGE = 25
EXAGGERATION_REACH = 60  # years of age over which exaggeration stays alike


def _gram(effects: Array) -> Array:
    """The covariance that independent causes of unit variance leave, from their effects along the last axis."""
    return effects @ effects.swapaxes(-1, -2)


def _correlation(ages: Array, reach: float) -> Array:
    return np.exp(-np.abs(ages[:, None] - ages) / reach)


def migration(cohorts: Cohorts, constants: Constants) -> Array:
    """Unrecorded net migration: greatest in young adults, alike in neighbouring cohorts."""
    offset = cohorts.ages - PEAK_AGE
    shape = np.exp(np.where(offset < 0, offset / 15, -offset / constants.migration_fall))
    profile = constants.migration_floor + constants.migration_peak * shape
    pattern = np.outer(profile, profile) * _correlation(cohorts.ages, constants.migration_reach)
    return pattern * (cohorts.interval[:, :, None] / 10) ** 2


def age_errors(cohorts: Cohorts, scale: Array, constants: Constants) -> Array:
    """Misreported ages move people across the boundaries of age groups. `scale` turns registered deaths into all."""
    ages, steps = cohorts.boundaries, cohorts.steps
    each = np.eye(len(ages))
    crossed = [each[step : len(ages) - steps + step] for step in range(steps + 1)]
    along = (np.sum(crossed, axis=0) - (crossed[0] + crossed[-1]) / 2) / steps
    at_start, at_end, on_the_way = closed(np.stack([crossed[0], crossed[-1], along]))
    # The effect on each cohort of ages that are a year too high at each boundary.
    density1, density2, deaths = (density[:, None, :] for density in cohorts.densities)
    share = 1 / cohorts.size[:, :, None]
    first, second = at_start * density1 * share, -at_end * density2 * share
    register = -on_the_way * (deaths * (scale * cohorts.interval)[:, :, None]) * share

    adult = 5 * constants.heaping * np.clip((ages - 5) / 25, 0, 1)
    old = np.clip((ages - 40) / 35, 0, 1.5)[:, None] * np.linalg.cholesky(_correlation(ages, EXAGGERATION_REACH))
    alike = np.column_stack([adult * (-1.0) ** (ages // 5), adult, old * constants.exaggeration])
    effects = [
        (first + second + register) @ alike,
        register @ (old * constants.death_exaggeration),
        5 * constants.jitter * first,
        5 * constants.jitter * second,
    ]
    return _gram(np.concatenate(effects, axis=2))


def noise(cohorts: Cohorts, dying: Array, scale: Array, constants: Constants) -> Array:
    """Each cohort's own error, chance in small counts, and completeness that drifts with age."""
    mean_age = (cohorts.deaths * cohorts.ages).sum(axis=1, keepdims=True) / cohorts.deaths.sum(axis=1, keepdims=True)
    covariance = _gram((dying * (cohorts.ages - mean_age) / 10 * constants.tilt)[:, :, None])
    chance = constants.count_noise * (1 + np.abs(dying) * scale) / cohorts.size
    each = np.arange(len(cohorts.ages))
    covariance[:, each, each] += constants.noise**2 + (constants.death_noise * dying) ** 2 + chance
    return covariance
