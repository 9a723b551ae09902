"""Abridged life tables. Arrays are (series, ages), for ages 0, 1, 5, 10, ..., 110+."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Array, and_over
from .coefficients import for_each_sex

AGES = np.array([0, 1, *range(5, 115, 5)])
RADIX = 100_000
ADULT, OLD = (AGES >= 15) & (AGES < 60), (AGES >= 60) & (AGES < 75)


@dataclass(frozen=True)
class LifeTable:
    mx: Array
    qx: Array
    ax: Array
    lx: Array
    dx: Array
    Lx: Array
    Tx: Array
    ex: Array

    def expectancy(self, age: int) -> Array:
        return self.ex[:, list(AGES).index(age)]


def hazard(rates: Array) -> Array:
    """-ln(1 - 5qx) = 5 m + m^2. This formula of Reed and Merrell keeps 5qx below 1 at any rate m."""
    return 5 * rates + rates**2


def probability(rates: Array) -> Array:
    """The probability of dying within consecutive five-year groups: 1 - exp(-the sum of their hazards), as (series)."""
    return -np.expm1(-hazard(rates).sum(axis=1))


def separation_factors(infant_rate: Array, sex: Array) -> tuple[Array, Array]:
    """a0 and a1: the years lived in the group by those who die at age 0 and at 1 to 4 (Coale-Demeny West)."""
    is_high = infant_rate >= 0.107
    male_a0 = np.where(is_high, 0.330, 0.045 + 2.684 * infant_rate)
    female_a0 = np.where(is_high, 0.350, 0.053 + 2.800 * infant_rate)
    male_a1 = np.where(is_high, 1.352, 1.651 - 2.816 * infant_rate)
    female_a1 = np.where(is_high, 1.361, 1.522 - 1.518 * infant_rate)
    return for_each_sex(male_a0, female_a0, sex), for_each_sex(male_a1, female_a1, sex)


def infant_probability(rate: Array, sex: Array) -> Array:
    """q0 = m0 / (1 + (1 - a0) m0)."""
    a0, _ = separation_factors(rate, sex)
    return rate / (1 + (1 - a0) * rate)


def life_table(rates: Array, q5_0: Array, sex: Array) -> LifeTable:
    """The life table from the rates at age 0 and from 5 up, of which the last is open. `q5_0` and `sex` are (series).

    4q1 = 1 - (1 - 5q0) / (1 - q0)        L = d / m        a = 1/m - n (1 - q) / q, in a group of n years
    """
    ages = AGES[: rates.shape[1]]
    mx, qx = rates.copy(), -np.expm1(-hazard(rates))
    a0, a1 = separation_factors(mx[:, 0], sex)
    qx[:, 0] = infant_probability(mx[:, 0], sex)
    qx[:, 1] = 1 - (1 - q5_0) / (1 - qx[:, 0])
    qx[:, -1] = 1
    mx[:, 1] = qx[:, 1] / (4 - (4 - a1) * qx[:, 1])
    lx = RADIX * np.cumprod(np.column_stack([np.ones(len(qx)), 1 - qx[:, :-1]]), axis=1)
    dx = lx * qx
    person_years = dx / mx
    ax = 1 / mx - np.diff(ages, append=ages[-1]) * (1 - qx) / qx
    ax[:, 0], ax[:, 1] = a0, a1
    person_years_above = and_over(person_years)
    return LifeTable(mx, qx, ax, lx, dx, person_years, person_years_above, person_years_above / lx)
