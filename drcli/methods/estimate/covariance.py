"""What else makes a cohort shrink or grow: the covariance that each error leaves, at a size of 1.

Errors are shares of the cohort's size. `dying` is the share of each cohort that is thought to have died.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array
from .identity import Cohorts, closed

MIGRATIONS = ("young migrants", "students", "families", "all ages", "retirement")
PATTERNED = ("heaping", "exaggeration", "exaggeration at death", "jitter", "completeness by age", "unseen")
SEPARATE = ("noise", "counting", "movers", "chance in deaths", "open cohort")
ERRORS = ("coverage", *MIGRATIONS, *PATTERNED, *SEPARATE)
LEANINGS = ("ages are raised", "ages at death are raised")  # errors that have a usual direction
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
        """The sum for each kind of series, as (series, kinds, cohorts, cohorts). `sizes` is (kinds, ERRORS).

        V = coverage² + decades² * Σ size² * migration + Σ size² * patterned + diagonal(Σ size² * separate)
        """
        series, _, count = self.separate.shape
        coverage, migrations, patterned, separate = np.split(sizes**2, _CUTS, axis=1)
        decades = self.decades[:1] if np.ptp(self.decades) == 0 else self.decades  # one length needs one matrix
        total = patterned @ self.patterned.reshape(series, len(PATTERNED), -1)  # each matrix is flat
        total += decades[:, None, None] ** 2 * (migrations @ self.migrations.reshape(len(MIGRATIONS), -1))
        total += coverage
        diagonal = total[:, :, :: count + 1]
        diagonal += separate @ self.separate
        diagonal[:, :, -1] += self.open_error[:, None] ** 2
        return np.asarray(total.reshape(series, len(sizes), count, count))

    def traces(self, matrices: Array) -> Array:
        """The inverse of `mixed`, for fitting: each error's inner product with such matrices, as (kinds, errors)."""
        series, kinds, count, _ = matrices.shape
        flat = matrices.reshape(series, kinds, -1)
        coverage = flat.sum(axis=(0, 2))[:, None]
        migrations = np.tensordot(self.decades**2, flat, 1) @ self.migrations.reshape(len(MIGRATIONS), -1).T
        patterned = flat @ self.patterned.reshape(series, len(PATTERNED), -1).swapaxes(1, 2)
        separate = flat[:, :, :: count + 1] @ self.separate.swapaxes(1, 2)
        return np.hstack([coverage, migrations, patterned.sum(axis=0), separate.sum(axis=0)])


_CUTS = np.cumsum([1, len(MIGRATIONS), len(PATTERNED)])


def covariances(cohorts: Cohorts, dying: Array, scale: Array) -> Covariances:
    """`dying` is (series, cohorts). `scale` is (series, 1), and turns registered deaths into all."""
    ages, size = cohorts.ages, cohorts.size
    mean_age = (cohorts.deaths * ages).sum(axis=1, keepdims=True) / cohorts.deaths.sum(axis=1, keepdims=True)
    of_misreported_ages, leanings = _age_errors(cohorts, scale)
    of_completeness_by_age = (dying * (ages - mean_age) / 10)[:, :, None]
    of_unseen_errors = dying[:, :, None]
    patterned = np.empty((len(size), len(PATTERNED), len(ages), len(ages)))
    # Each effect is (series, cohorts, independent causes), so that its covariance is effect @ effect'.
    for number, effect in enumerate([*of_misreported_ages, of_completeness_by_age, of_unseen_errors]):
        np.matmul(effect, effect.swapaxes(1, 2), out=patterned[:, number])
    share_moving = (_young(ages, 15) + 0.1) * cohorts.interval / 10
    variances = {
        "noise": np.ones_like(size),
        "counting": 1 / size,
        "movers": share_moving / size,
        "chance in deaths": np.abs(dying) / size,
        "open cohort": np.ones_like(size) * (ages == ages[-1]),
    }
    separate = np.stack([variances[error] for error in SEPARATE], axis=1)
    decades = cohorts.interval[:, 0] / 10
    return Covariances(decades, _migrations(ages), patterned, separate, leanings, cohorts.open_error)


def _correlation(ages: Array, reach: float) -> Array:
    return np.exp(-np.abs(ages[:, None] - ages) / reach)


def _young(ages: Array, fall: float) -> Array:
    """Greatest at 25, and falling by a factor of e in this many years of age."""
    return np.exp(np.where(ages < 25, (ages - 25) / 15, (25 - ages) / fall))


def _migrations(ages: Array) -> Array:
    """Unrecorded net migration: profiles by age, each with the years of age over which it keeps its sign."""
    profiles = {
        "young migrants": (_young(ages, 13), 30),
        "students": (_young(ages, 8), 5),
        "families": (np.clip((85 - ages) / 50, 0, 1), 150),
        "all ages": (np.ones(len(ages)), 25),
        "retirement": (np.exp(-(((ages - 63) / 10) ** 2)), 30),
    }
    in_order = [profiles[name] for name in MIGRATIONS]
    return np.array([np.outer(profile, profile) * _correlation(ages, reach) for profile, reach in in_order])


def _age_errors(cohorts: Cohorts, scale: Array) -> tuple[list[Array], Array]:
    """Misreported ages move people across the boundaries of age groups.

    Returns the effects of each error's independent causes, and those of the LEANINGS.
    """
    ages, steps = cohorts.boundaries, cohorts.steps
    identity = np.eye(len(ages))
    # (cohorts, boundaries): the boundary that each cohort has reached after each step.
    reached = [identity[step : len(ages) - steps + step] for step in range(steps + 1)]
    along = (np.sum(reached, axis=0) - (reached[0] + reached[-1]) / 2) / steps
    at_start, at_end, on_the_way = closed(np.stack([reached[0], reached[-1], along]))
    # (series, cohorts, boundaries): the effect on each cohort of ages that are a year too high at each boundary.
    density1, density2, deaths = cohorts.densities[:, :, None, :]
    per_person = 1 / cohorts.size[:, :, None]
    in_census1 = at_start * density1 * per_person
    in_census2 = -at_end * density2 * per_person
    in_register = -on_the_way * (deaths * (scale * cohorts.interval)[:, :, None]) * per_person
    in_all = in_census1 + in_census2 + in_register
    # By how many years each error moves the ages at each boundary.
    adult = 5 * np.clip((ages - 5) / 25, 0, 1)
    heaping = np.column_stack([adult * (-1.0) ** (ages // 5), adult])
    raised = np.clip((ages - 40) / 35, 0, 1.5)
    exaggeration = raised[:, None] * np.linalg.cholesky(_correlation(ages, EXAGGERATION_REACH))
    jitter = 5 * np.concatenate([in_census1, in_census2], axis=2)
    effects = [in_all @ heaping, in_all @ exaggeration, in_register @ exaggeration, jitter]
    return effects, np.stack([in_all @ raised, in_register @ raised], axis=1)
