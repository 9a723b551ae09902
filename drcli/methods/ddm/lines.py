"""Straight lines through each series' chosen points.

`x`, `y` and `values` are (series, ages), and the mask `used` chooses the points. Results are (series).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array


@dataclass(frozen=True)
class Line:
    intercept: Array
    slope: Array

    def at(self, x: Array) -> Array:
        return self.intercept[:, None] + self.slope[:, None] * x


def mean(values: Array, used: Array) -> Array:
    return np.where(used, values, 0).sum(axis=1) / used.sum(axis=1)


def rms(values: Array, used: Array) -> Array:
    """The root mean square."""
    return np.sqrt(mean(values**2, used))


def fit_line(x: Array, y: Array, used: Array, method: str) -> Line:
    """The line y = a + b x. With Sxx, Syy and Sxy the sums of squares and products about the means:

        rma (reduced major axis):        b = sqrt(Syy / Sxx)
        ols (ordinary least squares):    b = Sxy / Sxx
        tls (orthogonal least squares):  b = (Syy - Sxx + sqrt((Syy - Sxx)^2 + 4 Sxy^2)) / (2 Sxy)

    These three pass through the means. `tukey` is the resistant line.
    """
    if method == "tukey":
        return _resistant(x, y, used)
    x_mean, y_mean = mean(x, used), mean(y, used)
    dx, dy = np.where(used, x - x_mean[:, None], 0), np.where(used, y - y_mean[:, None], 0)
    xx = np.einsum("ij,ij->i", dx, dx)
    yy = np.einsum("ij,ij->i", dy, dy)
    xy = np.einsum("ij,ij->i", dx, dy)
    if method == "rma":
        slope = np.sqrt(yy / xx)
    elif method == "ols":
        slope = xy / xx
    else:
        slope = (yy - xx + np.sqrt((yy - xx) ** 2 + 4 * xy**2)) / (2 * xy)
    return Line(y_mean - slope * x_mean, slope)


def _resistant(x: Array, y: Array, used: Array) -> Line:
    """Tukey's line: the slope that leaves the outer thirds of the points with equal median residuals.

    Tukey's own iteration can oscillate. The gap between the medians falls as the slope rises, so bisection is used.
    """
    order = np.argsort(np.where(used, x, np.inf), axis=1, kind="stable")
    rank = np.argsort(order, axis=1)
    count = used.sum(axis=1, keepdims=True)
    third = (count + 1) // 3
    left, right = used & (rank < third), used & (rank >= count - third)
    x_gap = np.where(right, x, np.inf).min(axis=1) - np.where(left, x, -np.inf).max(axis=1)
    step = np.where(used, np.abs(y), 0).max(axis=1) / x_gap
    slope = np.zeros(len(x))
    for _ in range(56):
        residual = y - slope[:, None] * x
        median_gap = _median(residual, right) - _median(residual, left)
        slope = slope + step * np.sign(median_gap)
        step = step / 2
    return Line(_median(y - slope[:, None] * x, used), slope)


def _median(values: Array, used: Array) -> Array:
    ordered = np.sort(np.where(used, values, np.nan), axis=1)
    rows, count = np.arange(len(values)), used.sum(axis=1)
    return (ordered[rows, (count - 1) // 2] + ordered[rows, count // 2]) / 2
