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
    """The rates from the open age up, as (series, ages), and the slope d.

    The arguments are (series): m(A - 5), the open group's rate, and its growth rate.
    """
    years = AGES[open_age <= AGES] - open_age
    last_closed = np.minimum(last_closed, 0.9)
    start_logit = np.log(last_closed / (1 - last_closed))[:, None]
    discount = np.exp(-growth_rate[:, None] * years)

    def rates_at(slope: Array) -> Array:
        return np.asarray(1 / (1 + np.exp(-start_logit - slope[:, None] * (years + 5))))

    slope = np.full(len(start_logit), np.mean(SLOPES))
    step = np.ptp(SLOPES) / 4
    for _ in range(24):  # bisection
        rates = rates_at(slope)
        surviving = np.exp(-np.cumsum(hazard(rates[:, :-1]), axis=1))
        dying = -np.diff(surviving, axis=1, prepend=1, append=0) * discount
        mean_rate = dying.sum(axis=1) / (dying / rates).sum(axis=1)
        slope = slope + step * np.sign(open_rate - mean_rate)
        step = step / 2
    return rates_at(slope), slope
