"""Letting a district's series borrow from each other and from the other districts.

In logs, a series' completeness is the mean of its sex and period, plus an effect of its place, one of its place in
that period, and one of its own. The batch tells how large each is, and the means have no prior. Any of the three may
be far larger in a few places, so that strong evidence of failure stays where it is. The errors of one place's series
are correlated, since the same migrants mislead them all.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array, group_rows, split_groups

SAME_PLACE, SAME_PERIOD = 0.2, 0.55  # the correlation of errors within a place, and within its period
USUAL = np.log([0.12, 0.04, 0.03, 1.0])  # the three effects' standard deviations, and a factor on the errors
DOUBT = np.array([1.0, 1.0, 1.0, 0.15])  # how far each of those logs may be off
EXCEPTIONS = np.array(
    [[0, 0, 0], [0.6, 0, 0], [0, 0.4, 0], [0, 0, 0.3]]
)  # what is added to the effects in a few places
EXCEPTION_SHARES = np.array([0.75, 0.2, 0.03, 0.02])
MOST_PLACES = 600  # enough to learn four numbers from
MOST_SERIES = 24  # of a place that borrow from each other


@dataclass(frozen=True)
class _Places:
    """Places with equally many series. Arrays are (places, series), or (places, series, series)."""

    rows: Array
    same_period: Array
    errors: Array

    def covariances(self, sizes: Array) -> tuple[Array, Array]:
        """Of the true figures and of the estimates, as (places, exceptions, series, series)."""
        place, period, own = (sizes[:3] ** 2 + EXCEPTIONS**2).T[:, None, :, None, None]
        true = place + period * self.same_period[:, None] + own * np.eye(self.rows.shape[1])
        return true, true + sizes[3] ** 2 * self.errors[:, None]

    def weighed(self, sizes: Array, deviation: Array) -> tuple[Array, Array, Array, Array]:
        """The true figures' covariance, the estimates' precision, the pull of the estimates, and log probabilities."""
        true, seen = self.covariances(sizes)
        precision, values = np.linalg.inv(seen), deviation[self.rows][:, None, :, None]
        pull = precision @ values
        logs = np.log(EXCEPTION_SHARES) - (np.linalg.slogdet(seen)[1] + (pull * values).sum(axis=(2, 3))) / 2
        return true, precision, pull, logs


def _places(location: Array, period: Array, error: Array, rows: Array) -> list[_Places]:
    order = rows[np.lexsort((period[rows], location[rows]))]
    turn = np.arange(len(order)) - np.searchsorted(location[order], location[order])
    place = group_rows(location[order], turn // MOST_SERIES)[0]
    counts, found = np.bincount(place)[place], []
    for members in split_groups(group_rows(counts)[0]):
        own = order[members].reshape(-1, counts[members[0]])
        same = period[own][:, :, None] == period[own][:, None, :]
        correlation = SAME_PLACE + (SAME_PERIOD - SAME_PLACE) * same + (1 - SAME_PERIOD) * np.eye(own.shape[1])
        found.append(_Places(own, same, correlation * error[own][:, :, None] * error[own][:, None, :]))
    return found


def borrow(level: Array, error: Array, location: Array, period: Array, group: Array) -> tuple[Array, Array]:
    """From the logs of the estimates and their standard errors, the same once they have borrowed.

    `group` numbers each sex and period.
    """
    from scipy.optimize import minimize
    from scipy.special import logsumexp, softmax

    def means(spread: float) -> tuple[Array, Array]:
        """Each group's mean, in which an outlier counts less, and that mean's variance."""
        weights = first = 1 / (error**2 + spread**2)
        for _ in range(6):
            mean = (np.bincount(group, weights * level) / np.bincount(group, weights))[group]
            weights = first * np.minimum(1, 4 / (1e-9 + first * (level - mean) ** 2))
        return mean, 1 / np.bincount(group, weights)[group]

    place = group_rows(location)[0]
    ranked = np.argsort(np.bincount(place, level))  # a sample that the order of the input does not change
    sample = _places(place, period, error, np.flatnonzero(np.isin(place, ranked[:: len(ranked) // MOST_PLACES + 1])))
    deviation = level - means(float(np.exp(USUAL[0])))[0]

    def loss(logs: Array) -> float:
        fit = sum(logsumexp(own.weighed(np.exp(logs), deviation)[3], axis=1).sum() for own in sample)
        return float((((logs - USUAL) / DOUBT) ** 2).sum() / 2 - fit)

    bounds = [*zip(USUAL[:3] - 2, USUAL[:3] + 3, strict=True), (-0.3, 0.7)]
    sizes = np.exp(minimize(loss, USUAL, method="L-BFGS-B", bounds=bounds).x)
    mean, mean_variance = means(float(np.linalg.norm(sizes[:3])))
    pooled, variance = np.empty(len(level)), np.empty(len(level))
    for own in _places(place, period, error, np.arange(len(level))):
        true, precision, pull, logs = own.weighed(sizes, level - mean)
        weights, gain = softmax(logs, axis=1)[:, :, None], true @ precision
        shifts = (true @ pull)[..., 0]
        spreads = (
            np.einsum("peii->pei", true - gain @ true) + (1 - gain.sum(axis=3)) ** 2 * mean_variance[own.rows][:, None]
        )
        shift = (weights * shifts).sum(axis=1)
        pooled[own.rows] = mean[own.rows] + shift
        variance[own.rows] = (weights * (spreads + (shifts - shift[:, None]) ** 2)).sum(axis=1)
    return pooled, np.sqrt(variance)
