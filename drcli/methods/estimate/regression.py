"""Generalised least squares on the cohort identity, averaged over the kinds of series.

    fall / size = (registered deaths / size) / completeness + errors

Each kind, with its own sizes of the errors, gives a slope, and is weighted by how well it explains the series.
The slope has a flat prior: nothing pulls it towards 100%.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array, slices
from ...common.threads import in_threads
from .constants import Constants
from .covariance import covariances
from .identity import Cohorts

FREEDOM = 8  # of the Student's t errors: a poor fit widens the interval
OLD_COHORTS = 55
_SERIES_AT_ONCE = 128  # their matrices stay in cache


@dataclass(frozen=True)
class Slopes:
    """All deaths per registered death, under each kind of series. Arrays are (series, kinds)."""

    slope: Array
    variance: Array
    log_likelihood: Array

    def weights(self, shares: Array) -> Array:
        weights = shares * np.exp(self.log_likelihood - self.log_likelihood.max(axis=1, keepdims=True))
        return np.asarray(weights / weights.sum(axis=1, keepdims=True))

    def averaged(self, shares: Array) -> tuple[Array, Array]:
        """Each series' completeness, and its standard deviation as a share of it."""
        weights = self.weights(shares)
        slope = (weights * self.slope).sum(axis=1)
        variance = (weights * (self.variance + (self.slope - slope[:, None]) ** 2)).sum(axis=1)
        return 1 / slope, np.sqrt(variance) / np.abs(slope)


def fit(cohorts: Cohorts, constants: Constants, shared: Array | None = None) -> Slopes:
    """`shared` errors of the cohorts, if they are known, stand in for the usual leanings of misreported ages."""

    def some(rows: slice) -> Array:
        with np.errstate(all="ignore"):
            return _fit(cohorts[rows], constants, None if shared is None else shared[rows])

    return Slopes(*np.concatenate(list(in_threads(some, slices(len(cohorts.start), _SERIES_AT_ONCE))), axis=1))


def _fit(cohorts: Cohorts, constants: Constants, shared: Array | None) -> Array:
    scale = first_guess(cohorts)
    dying = cohorts.deaths * scale / cohorts.size
    errors = covariances(cohorts, dying, scale)
    known = constants.leanings @ errors.leanings if shared is None else shared[:, None]
    columns = np.stack(np.broadcast_arrays(dying[:, None], (cohorts.fall / cohorts.size)[:, None] - known), axis=2)
    products, log_determinant = _whitened(errors.mixed(constants.sizes), columns)
    count, xx, xy, yy = len(cohorts.ages), products[..., 0, 0], products[..., 0, 1], products[..., 1, 1]
    squares = np.maximum(yy - xy**2 / xx, 0)
    misfit = (FREEDOM + count - 1) / 2 * np.log1p(squares / FREEDOM)
    variance = (FREEDOM + squares) / (FREEDOM + count - 3) / xx
    return np.stack([xy / xx * scale, variance * scale**2, -log_determinant - np.log(xx) / 2 - misfit])


def first_guess(cohorts: Cohorts) -> Array:
    """All deaths per registered death, from the old cohorts. It only sizes the errors that grow with deaths."""
    old = cohorts.ages >= min(OLD_COHORTS, cohorts.ages[-1])
    fall, size, deaths = (v[:, old].sum(axis=1, keepdims=True) for v in (cohorts.fall, cohorts.size, cohorts.deaths))
    return np.maximum(fall, 0.01 * cohorts.interval * size) / np.where(deaths > 0, deaths, np.nan)


def _whitened(matrices: Array, columns: Array) -> tuple[Array, Array]:
    """The columns' inner products under the inverse of each matrix, and half its log determinant.

    The Cholesky factor of a matrix, bordered by the columns, holds their triangular solution. A series
    with a figure that is not finite gives NaN, and leaves the others alone.
    """
    size, total = matrices.shape[2], matrices.shape[2] + columns.shape[2]
    bordered = np.zeros((*matrices.shape[:2], total, total))
    bordered[..., :size, :size], bordered[..., size:, :size] = matrices, columns
    bordered[..., size:, size:] = 1e30 * np.eye(total - size)
    unsound = ~(np.einsum("skii->s", matrices) + np.abs(columns).sum(axis=(1, 2, 3)) < 1e6)
    bordered[unsound] = np.eye(total)
    factor = np.linalg.cholesky(bordered)
    solved = np.where(unsound[:, None, None, None], np.nan, factor[..., size:, :size])
    return solved @ solved.swapaxes(2, 3), np.log(np.einsum("skii->ski", factor)[..., :size]).sum(axis=2)
