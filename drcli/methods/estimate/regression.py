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
_SERIES_AT_ONCE = 384  # more outgrow the processor's cache, and fewer keep the threads waiting for each other


@dataclass(frozen=True)
class Slopes:
    """All deaths per registered death, under each kind of series. Arrays are (series, kinds)."""

    slope: Array
    variance: Array
    log_likelihood: Array

    def weights(self, shares: Array) -> Array:
        """How likely each kind is once the cohorts are seen: its share beforehand, times its likelihood."""
        weights = shares * np.exp(self.log_likelihood - self.log_likelihood.max(axis=1, keepdims=True))
        return np.asarray(weights / weights.sum(axis=1, keepdims=True))

    def averaged(self, shares: Array) -> tuple[Array, Array]:
        """Each series' completeness, and its standard deviation as a share of it.

        The slope is the kinds' weighted mean. Its variance adds their spread to their own mean variance.
        """
        weights = self.weights(shares)
        slope = (weights * self.slope).sum(axis=1)
        variance = (weights * (self.variance + (self.slope - slope[:, None]) ** 2)).sum(axis=1)
        return 1 / slope, np.sqrt(variance) / np.abs(slope)


def fit(cohorts: Cohorts, constants: Constants, shared: Array | None = None) -> Slopes:
    """`shared` errors of the cohorts, if they are known, stand in for the usual leanings of misreported ages."""

    def fit_rows(rows: slice) -> Array:
        with np.errstate(all="ignore"):
            return _fit(cohorts[rows], constants, None if shared is None else shared[rows])

    fits = list(in_threads(fit_rows, slices(len(cohorts.start), _SERIES_AT_ONCE)))
    return Slopes(*np.concatenate(fits, axis=1))


def _fit(cohorts: Cohorts, constants: Constants, shared: Array | None) -> Array:
    """The slope, its variance and the log likelihood, as (3, series, kinds).

    With x the share of each of n cohorts that is thought to have died, y its fall less the expected errors, V the
    errors' covariance, and f the degrees of freedom:

        slope = x'V⁻¹y / x'V⁻¹x                  squares = y'V⁻¹y - (x'V⁻¹y)² / x'V⁻¹x
        variance = (f + squares) / (f + n - 3) / x'V⁻¹x
        log likelihood = -ln|V| / 2 - ln(x'V⁻¹x) / 2 - (f + n - 1) / 2 * ln(1 + squares / f)
    """
    scale = first_guess(cohorts)
    dying = cohorts.deaths * scale / cohorts.size
    errors = covariances(cohorts, dying, scale)
    expected_errors = constants.leanings @ errors.leanings if shared is None else shared[:, None]
    falling = (cohorts.fall / cohorts.size)[:, None] - expected_errors
    x_and_y = np.empty((len(scale), len(constants.sizes), 2, len(cohorts.ages)))
    x_and_y[:, :, 0], x_and_y[:, :, 1] = dying[:, None], falling
    products, half_log_determinant = _whitened(errors.mixed(constants.sizes), x_and_y)
    xx, xy, yy = products[..., 0, 0], products[..., 0, 1], products[..., 1, 1]
    n = len(cohorts.ages)
    squares = np.maximum(yy - xy**2 / xx, 0)
    variance = (FREEDOM + squares) / (FREEDOM + n - 3) / xx
    misfit = (FREEDOM + n - 1) / 2 * np.log1p(squares / FREEDOM)
    log_likelihood = -half_log_determinant - np.log(xx) / 2 - misfit
    return np.stack([xy / xx * scale, variance * scale**2, log_likelihood])


def first_guess(cohorts: Cohorts) -> Array:
    """All deaths per registered death, from the old cohorts. It only sizes the errors that grow with deaths."""
    old = cohorts.ages >= min(OLD_COHORTS, cohorts.ages[-1])

    def of_the_old(counts: Array) -> Array:
        return np.asarray(counts[:, old].sum(axis=1, keepdims=True))

    least_fall = 0.01 * cohorts.interval * of_the_old(cohorts.size)
    deaths = of_the_old(cohorts.deaths)
    return np.maximum(of_the_old(cohorts.fall), least_fall) / np.where(deaths > 0, deaths, np.nan)


def _whitened(matrices: Array, columns: Array) -> tuple[Array, Array]:
    """The columns' inner products under the inverse of each covariance matrix, and half its log determinant.

    `matrices` is (series, kinds, n, n), and `columns` is (series, kinds, 2, n). The Cholesky factor of a matrix
    that has the columns as two further rows holds their triangular solution in those rows. It is built a column at a
    time for all the matrices together, which takes under half the time of NumPy's one by one. A series with a figure
    that is not finite gives NaN, and leaves the others alone.
    """
    series, kinds, _, n = columns.shape
    factor = np.empty((n + 2, n, series * kinds))
    factor[:n] = matrices.reshape(-1, n, n).transpose(1, 2, 0)
    factor[n:] = columns.reshape(-1, 2, n).transpose(1, 2, 0)
    for column in range(n):
        below = factor[column:, column]
        below -= np.einsum("ikm,km->im", factor[column:, :column], factor[column, :column])
        below /= np.sqrt(below[0])
    products = np.einsum("ikm,jkm->mij", factor[n:], factor[n:])
    half_log_determinant = np.log(np.einsum("iim->im", factor[:n])).sum(axis=0)
    return products.reshape(series, kinds, 2, 2), half_log_determinant.reshape(series, kinds)
