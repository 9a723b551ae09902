"""Generalised least squares on the cohort identity, averaged over how large the errors may be.

    fall / size = (registered deaths / size) / completeness + coverage change + other errors

Migration, age errors and the coverage change are each tried at several sizes. Every combination gives a slope,
and is weighted by how well it explains the series. The slope has a flat prior: nothing pulls it towards 100%.
"""

from __future__ import annotations

from itertools import product

import numpy as np

from ...arrays import Array
from ...threads import in_threads
from . import covariance
from .constants import Constants
from .identity import Cohorts

MIGRATION_SIZES = (0.5, 2)  # multiples of the standard deviations in the constants
AGE_ERROR_SIZES = (1 / 3, 1, 3)
COVERAGE_SIZES = (1 / 3, 1, 3)
FREEDOM = 4  # of the Student's t errors: a poor fit widens the interval
OLD_COHORTS = 55
_SERIES_AT_ONCE = 512  # their matrices stay in cache


def fit(cohorts: Cohorts, constants: Constants, census_error: float | None) -> tuple[Array, Array]:
    """Each series' completeness, and the standard deviation of its inverse as a share of that inverse."""

    def some(start: int) -> Array:
        with np.errstate(all="ignore"):
            return _fit(cohorts[start : start + _SERIES_AT_ONCE], constants, census_error)

    completeness, error = np.hstack(list(in_threads(some, range(0, len(cohorts.start), _SERIES_AT_ONCE))))
    return completeness, error


def _fit(cohorts: Cohorts, constants: Constants, census_error: float | None) -> Array:
    scale = _first_guess(cohorts)
    dying = cohorts.deaths * scale / cohorts.size
    columns = np.stack([dying, cohorts.fall / cohorts.size, np.ones_like(dying)], axis=1)
    noise = covariance.noise(cohorts, dying, scale, constants)
    migration, ages = covariance.migration(cohorts, constants), covariance.age_errors(cohorts, scale, constants)
    coverages = [constants.coverage * size for size in COVERAGE_SIZES] if census_error is None else [census_error]
    found = []
    for migration_size, age_size in product(MIGRATION_SIZES, AGE_ERROR_SIZES):
        products, log_determinant = _whitened(noise + migration_size**2 * migration + age_size**2 * ages, columns)
        found += [_slope(products, log_determinant, coverage, len(cohorts.ages)) for coverage in coverages]
    slopes, variances, log_likelihoods = np.stack(found, axis=1)
    weights = np.exp(log_likelihoods - log_likelihoods.max(axis=0))
    weights /= weights.sum(axis=0)
    slope = (weights * slopes).sum(axis=0)
    variance = (weights * (variances + (slopes - slope) ** 2)).sum(axis=0)
    return np.stack([1 / (slope * scale[:, 0]), np.sqrt(variance) / np.abs(slope)])


def _first_guess(cohorts: Cohorts) -> Array:
    """All deaths per registered death, from the old cohorts. It only sizes the errors that grow with deaths."""
    old = cohorts.ages >= min(OLD_COHORTS, cohorts.ages[-1])
    fall, size, deaths = (v[:, old].sum(axis=1, keepdims=True) for v in (cohorts.fall, cohorts.size, cohorts.deaths))
    return np.maximum(fall, 0.01 * cohorts.interval * size) / np.where(deaths > 0, deaths, np.nan)


def _whitened(matrix: Array, columns: Array) -> tuple[Array, Array]:
    """The columns' inner products under the inverse of the matrix, and half its log determinant.

    The Cholesky factor of the matrix, bordered by the columns, holds their triangular solution. A series
    with a figure that is not finite gives NaN, and leaves the others alone.
    """
    size, total = matrix.shape[1], matrix.shape[1] + columns.shape[1]
    bordered = np.zeros((len(matrix), total, total))
    bordered[:, :size, :size], bordered[:, size:, :size] = matrix, columns
    bordered[:, size:, size:] = 1e30 * np.eye(total - size)
    unsound = ~(np.abs(bordered[:, :, :size]).sum(axis=(1, 2)) < 1e8)
    bordered[unsound] = np.eye(total)
    factor = np.linalg.cholesky(bordered)
    solved = np.where(unsound[:, None, None], np.nan, factor[:, size:, :size])
    return solved @ solved.swapaxes(1, 2), np.log(np.einsum("sii->si", factor)[:, :size]).sum(axis=1)


def _slope(products: Array, log_determinant: Array, coverage: float, cohorts: int) -> Array:
    """The slope, its variance and the log likelihood, once a coverage change of this size is allowed for."""
    inflation = 1 + coverage**2 * products[:, 2, 2]
    xx, xy, yy = (
        products[:, a, b] - coverage**2 * products[:, a, 2] * products[:, b, 2] / inflation
        for a, b in ((0, 0), (0, 1), (1, 1))
    )
    squares = np.maximum(yy - xy**2 / xx, 0)
    misfit = (FREEDOM + cohorts - 1) / 2 * np.log1p(squares / FREEDOM)
    variance = (FREEDOM + squares) / (FREEDOM + cohorts - 3) / xx
    return np.stack([xy / xx, variance, -log_determinant - np.log(inflation * xx) / 2 - misfit])
