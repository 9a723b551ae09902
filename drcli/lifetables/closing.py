"""Extending death rates past the open age, with a logistic curve that matches the open group's rate.

    logit m(x) = logit m(A - 5) + d (x - A + 5)

for the groups from the open age A to 110. The slope d is such that the mean of m(x), weighted by L(x) exp(-g (x - A)),
is the open group's rate, where g is that group's growth rate.
"""

from __future__ import annotations

import numpy as np

from ..common.arrays import Array
from .arithmetic import AGES, hazard

SLOPES = (-0.05, 0.5)


def extended(last_closed: Array, open_rate: Array, growth_rate: Array, open_age: int) -> tuple[Array, Array]:
    """The rates from the open age up, as (series, ages), and the slope."""
    years = AGES[open_age <= AGES] - open_age
    last_closed = np.minimum(last_closed, 0.9)
    start, discount = np.log(last_closed / (1 - last_closed))[:, None], np.exp(-growth_rate[:, None] * years)

    def rates_at(slope: Array) -> Array:
        return np.asarray(1 / (1 + np.exp(-start - slope[:, None] * (years + 5))))

    slope, step = np.full(len(start), np.mean(SLOPES)), np.ptp(SLOPES) / 4
    for _ in range(24):
        rates = rates_at(slope)
        surviving = np.exp(-np.cumsum(hazard(rates[:, :-1]), axis=1))
        dying = -np.diff(surviving, axis=1, prepend=1, append=0) * discount
        slope, step = slope + step * np.sign(open_rate - dying.sum(axis=1) / (dying / rates).sum(axis=1)), step / 2
    return rates_at(slope), slope
