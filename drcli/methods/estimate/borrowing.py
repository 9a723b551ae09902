"""Letting a district's series borrow from each other and from the other districts.

In logs, a series' completeness is the mean of its sex and period, plus an effect of its place, one of its place in
that period, and one of its own. The means have no prior. The effects' sizes are learned from all the districts.
Any of the three may be far larger in a few places, so that strong evidence of failure stays where it is. The errors of
one place's series are correlated, since the same migrants mislead them all.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array, group_rows, split_groups

SAME_PLACE, SAME_PERIOD = 0.2, 0.55  # the correlation of errors within a place, and within its period
USUAL = np.log([0.12, 0.04, 0.03, 1.0])  # the three effects' standard deviations, and a factor on the errors
DOUBT = np.array([1.0, 1.0, 1.0, 0.15])  # how far each of those logs may be off
# What is added to the three effects in a few places.
EXCEPTIONS = np.array([[0, 0, 0], [0.6, 0, 0], [0, 0.4, 0], [0, 0, 0.3]])
EXCEPTION_SHARES = np.array([0.75, 0.2, 0.03, 0.02])
MOST_PLACES = 600  # enough to learn four numbers from
MOST_SERIES = 24  # of a place that borrow from each other


class _Weighed(NamedTuple):
    """Each array starts with (places, exceptions)."""

    true: Array  # the covariance of the true figures
    precision: Array  # the inverse of the estimates' covariance
    pull: Array  # that, times the estimates' deviations from their means
    log_probability: Array


@dataclass(frozen=True)
class _Places:
    """Places with equally many series. Arrays are (places, series), or (places, series, series)."""

    rows: Array
    same_period: Array
    errors: Array

    def covariances(self, sizes: Array) -> tuple[Array, Array]:
        """Of the true figures and of the estimates, as (places, exceptions, series, series)."""
        variances = sizes[:3] ** 2 + EXCEPTIONS**2  # (exceptions, effects)
        of_place, of_period, of_series = variances.T[:, None, :, None, None]
        true = of_place + of_period * self.same_period[:, None] + of_series * np.eye(self.rows.shape[1])
        return true, true + sizes[3] ** 2 * self.errors[:, None]

    def weighed(self, sizes: Array, deviation: Array) -> _Weighed:
        true, seen = self.covariances(sizes)
        precision = np.linalg.inv(seen)
        deviations = deviation[self.rows][:, None, :, None]
        pull = precision @ deviations
        misfit = np.linalg.slogdet(seen)[1] + (pull * deviations).sum(axis=(2, 3))
        return _Weighed(true, precision, pull, np.log(EXCEPTION_SHARES) - misfit / 2)


def _places(location: Array, period: Array, error: Array, rows: Array) -> list[_Places]:
    """The places of these rows, by their number of series. One with too many is taken as several."""
    order = rows[np.lexsort((period[rows], location[rows]))]
    rank_in_location = np.arange(len(order)) - np.searchsorted(location[order], location[order])
    place = group_rows(location[order], rank_in_location // MOST_SERIES)[0]
    series_in_place = np.bincount(place)[place]
    groups = []
    for members in split_groups(group_rows(series_in_place)[0]):
        count = series_in_place[members[0]]
        series = order[members].reshape(-1, count)
        same_period = period[series][:, :, None] == period[series][:, None, :]
        correlation = SAME_PLACE + (SAME_PERIOD - SAME_PLACE) * same_period + (1 - SAME_PERIOD) * np.eye(count)
        covariance = correlation * error[series][:, :, None] * error[series][:, None, :]
        groups.append(_Places(series, same_period, covariance))
    return groups


def borrow(level: Array, error: Array, location: Array, period: Array, group: Array) -> tuple[Array, Array]:
    """From the logs of the estimates and their standard errors, the same once they have borrowed.

    `group` numbers each sex and period. With T the covariance of a place's true figures, and S that of its estimates:

        gain = T S⁻¹        pooled = mean + gain (level - mean)        covariance = T - gain T

    These are averaged over the EXCEPTIONS, each by its probability.
    """
    from scipy.special import softmax

    place = group_rows(location)[0]
    sizes = _learned_sizes(level, error, place, period, group)
    mean, mean_variance = _means(level, error, group, float(np.linalg.norm(sizes[:3])))
    pooled, variance = np.empty(len(level)), np.empty(len(level))
    for places in _places(place, period, error, np.arange(len(level))):
        true, precision, pull, log_probability = places.weighed(sizes, level - mean)
        weights = softmax(log_probability, axis=1)[:, :, None]
        gain = true @ precision
        shifts = (true @ pull)[..., 0]
        from_the_mean = (1 - gain.sum(axis=3)) ** 2 * mean_variance[places.rows][:, None]
        variances = np.einsum("peii->pei", true - gain @ true) + from_the_mean
        shift = (weights * shifts).sum(axis=1)
        pooled[places.rows] = mean[places.rows] + shift
        variance[places.rows] = (weights * (variances + (shifts - shift[:, None]) ** 2)).sum(axis=1)
    return pooled, np.sqrt(variance)


def _means(level: Array, error: Array, group: Array, spread: float) -> tuple[Array, Array]:
    """Each series' group mean, in which an outlier counts less, and that mean's variance."""
    weights = precision = 1 / (error**2 + spread**2)
    for _ in range(6):
        mean = (np.bincount(group, weights * level) / np.bincount(group, weights))[group]
        weights = precision * np.minimum(1, 4 / (1e-9 + precision * (level - mean) ** 2))
    return mean, 1 / np.bincount(group, weights)[group]


def _learned_sizes(level: Array, error: Array, place: Array, period: Array, group: Array) -> Array:
    """The most probable values of what USUAL holds, given this batch."""
    from scipy.optimize import minimize
    from scipy.special import logsumexp

    ranked = np.argsort(np.bincount(place, level))  # for a sample that the order of the input does not change
    sampled = ranked[:: len(ranked) // MOST_PLACES + 1]
    sample = _places(place, period, error, np.flatnonzero(np.isin(place, sampled)))
    deviation = level - _means(level, error, group, float(np.exp(USUAL[0])))[0]

    def loss(log_sizes: Array) -> float:
        fits = [places.weighed(np.exp(log_sizes), deviation).log_probability for places in sample]
        log_likelihood = sum(logsumexp(fit, axis=1).sum() for fit in fits)
        return float((((log_sizes - USUAL) / DOUBT) ** 2).sum() / 2 - log_likelihood)

    bounds = [*zip(USUAL[:3] - 2, USUAL[:3] + 3, strict=True), (-0.3, 0.7)]
    return np.asarray(np.exp(minimize(loss, USUAL, method="L-BFGS-B", bounds=bounds).x))
