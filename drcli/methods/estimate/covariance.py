"""What else makes a cohort shrink or grow: the covariance that each error leaves, at a size of 1.

Errors are shares of the cohort's size. `dying` is the share of each cohort that is thought to have died.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array
from .identity import Cohorts, closed

MIGRATIONS = ("young migrants", "students", "families", "all ages", "retirement", "care of the old")
PATTERNED = ("heaping", "exaggeration", "exaggeration at death", "jitter", "completeness by age", "unseen")
SEPARATE = ("noise", "noise in deaths", "counting", "movers", "ages of the dead", "missed deaths", "open cohort")
ERRORS = ("coverage", *MIGRATIONS, *PATTERNED, *SEPARATE)
LEANINGS = ("ages heap", "ages are raised", "ages at death are raised")  # errors that have a usual direction
EXAGGERATION_REACH = 60  # years of age over which exaggeration stays alike


@dataclass(frozen=True)
class Covariances:
    decades: Array  # (series): the period's length, by which migration grows
    migrations: Array  # (errors, cohorts, cohorts), in ten years
    patterned: Array  # (series, errors, cohorts, cohorts)
    separate: Array  # (series, errors, cohorts): variances of errors that no two cohorts share
    leanings: Array  # (series, errors, cohorts): what each does to the cohorts
    open_error: Array  # (series): a further error of the open cohort, in every kind

    def mixed(self, sizes: Array) -> Array:
        """The sum for each kind of series, as (series, kinds, cohorts, cohorts)."""
        series, _, count = self.separate.shape
        coverage, migrations, patterned, separate = np.split(sizes**2, _CUTS, axis=1)
        total = patterned @ self.patterned.reshape(series, len(PATTERNED), -1)
        total += self.decades[:, None, None] ** 2 * (migrations @ self.migrations.reshape(len(MIGRATIONS), -1))
        total += coverage
        total[:, :, :: count + 1] += separate @ self.separate
        total[:, :, -1] += self.open_error[:, None] ** 2
        return np.asarray(total.reshape(series, len(sizes), count, count))

    def traces(self, matrices: Array) -> Array:
        """The inverse of `mixed`, for fitting: each error's inner product with such matrices, as (kinds, errors)."""
        series, kinds, count, _ = matrices.shape
        flat = matrices.reshape(series, kinds, -1)
        parts = [
            flat.sum(axis=(0, 2))[:, None],
            np.tensordot(self.decades**2, flat, 1) @ self.migrations.reshape(len(MIGRATIONS), -1).T,
            (flat @ self.patterned.reshape(series, len(PATTERNED), -1).swapaxes(1, 2)).sum(axis=0),
            (flat[:, :, :: count + 1] @ self.separate.swapaxes(1, 2)).sum(axis=0),
        ]
        return np.hstack(parts)


_CUTS = np.cumsum([1, len(MIGRATIONS), len(PATTERNED)])


def covariances(cohorts: Cohorts, dying: Array, scale: Array) -> Covariances:
    """`scale` turns registered deaths into all."""
    ages, size = cohorts.ages, cohorts.size
    mean_age = (cohorts.deaths * ages).sum(axis=1, keepdims=True) / cohorts.deaths.sum(axis=1, keepdims=True)
    by_age, leanings = _age_errors(cohorts, scale)
    effects = [*by_age, (dying * (ages - mean_age) / 10)[:, :, None], dying[:, :, None]]
    patterned = np.empty((len(size), len(PATTERNED), len(ages), len(ages)))
    for number, effect in enumerate(effects):
        np.matmul(effect, effect.swapaxes(1, 2), out=patterned[:, number])
    # A complete register adds no chance to the identity. The deaths that it misses do, and so does
    # sharing each age group's deaths among the cohorts that pass through it.
    deaths = np.abs(dying)
    movers = (_young(ages, 15) + 0.1) * cohorts.interval / 10
    separate = [np.ones_like(size), dying**2, 1 / size, movers / size, deaths / size]
    separate.append(deaths * np.maximum(scale - 1, 0.02) / size)
    separate.append(np.ones_like(size) * (ages == ages[-1]))
    decades = cohorts.interval[:, 0] / 10
    return Covariances(decades, _migrations(ages), patterned, np.stack(separate, axis=1), leanings, cohorts.open_error)


def _correlation(ages: Array, reach: float) -> Array:
    return np.exp(-np.abs(ages[:, None] - ages) / reach)


def _young(ages: Array, fall: float) -> Array:
    """Greatest at 25, and falling by a factor of e in this many years of age."""
    return np.exp(np.where(ages < 25, (ages - 25) / 15, (25 - ages) / fall))


def _migrations(ages: Array) -> Array:
    """Unrecorded net migration: profiles by age, each with the years of age over which it keeps its sign."""
    profiles = [
        (_young(ages, 13), 30),
        (_young(ages, 8), 5),
        (np.clip((85 - ages) / 50, 0, 1), 150),
        (np.ones(len(ages)), 25),
        (np.exp(-(((ages - 63) / 10) ** 2)), 30),
        (np.clip((ages - 60) / 25, 0, 1.2), 30),
    ]
    return np.array([np.outer(profile, profile) * _correlation(ages, reach) for profile, reach in profiles])


def _age_errors(cohorts: Cohorts, scale: Array) -> tuple[list[Array], Array]:
    """Misreported ages move people across the boundaries of age groups.

    Returns the effects of each error's independent causes, and those of the LEANINGS.
    """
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

    adult = 5 * np.clip((ages - 5) / 25, 0, 1)
    raised = np.clip((ages - 40) / 35, 0, 1.5)
    old = raised[:, None] * np.linalg.cholesky(_correlation(ages, EXAGGERATION_REACH))
    alike = first + second + register
    heaping = np.column_stack([adult * (-1.0) ** (ages // 5), adult])
    effects = [alike @ heaping, alike @ old, register @ old, 5 * np.concatenate([first, second], axis=2)]
    return effects, np.stack([alike @ adult / 5, alike @ raised, register @ raised], axis=1)
