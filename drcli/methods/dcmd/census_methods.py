"""15q60 from two censuses alone: the variable-r and survival models.

Both use the closed groups 60-64, 65-69 and 70-74, and assume no migration and equal coverage.
Arrays by age are (series, 3). The equations' numbers are those of Li, Mi, Gerland, Li and Sun (2018).
L60, L65 and L70 are the person-years of the three groups; the code writes them in lower case.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array
from ...data.series import Block
from ...lifetables.coefficients import for_each_sex

OLD_GROUPS = slice(12, 15)
A, B, WEIGHT = -0.29, 1.27, 0.5  # the model line S65 = A + B S60 (A.1), and the weight of A.5


@dataclass(frozen=True)
class VariableR:
    person_years: Array
    adjusted: Array
    heaped: Array  # whether the point lay above the model line
    q15_60: Array


def variable_r(block: Block, closure: str) -> VariableR:
    """The stationary population, from the censuses p1 and p2 and their growth rates r (equations 1 to 6).

        L(x) = sqrt(p1(x) p2(x)) exp(5 (the sum of r from 60 to below x) + 2.5 r(x))

    It is adjusted for age heaping, and then gives 15q60.
    """
    growth = block.growth_rate[:, OLD_GROUPS]
    person_years = block.mean_population[:, OLD_GROUPS] * np.exp(5 * np.cumsum(growth, axis=1) - 2.5 * growth)
    adjusted, heaped = adjust_for_heaping(person_years)
    q15_60 = _gompertz(adjusted) if closure == "gompertz" else _linear(adjusted)
    return VariableR(person_years, adjusted, heaped, q15_60)


def adjust_for_heaping(person_years: Array) -> tuple[Array, Array]:
    """The adjusted L, and whether each series lay above the model line S65 = A + B S60 (A.1).

    S60 = L65/L60 and S65 = L70/L65. A point above the line is taken to show heaping at ages 60 and 70.
    """
    l60, l65, l70 = person_years.T
    s60, s65 = l65 / l60, l70 / l65
    heaped = s65 > A + B * s60
    return np.where(heaped[:, None], _without_heaping(person_years), _towards_line(person_years, s60, s65)), heaped


def _without_heaping(person_years: Array) -> Array:
    """L60 - delta L60/L70, L65 + delta and L70 - delta, with the delta that puts them on the line (A.2, A.3)."""
    l60, l65, l70 = person_years.T
    ratio = l60 / l70
    quadratic = B - A * ratio - ratio
    linear = A * (l60 - ratio * l65) + 2 * B * l65 + 2 * l60
    constant = l65 * (A * l60 + B * l65) - l60 * l70
    # This form of the root stays accurate when `quadratic` is near 0.
    delta = -2 * constant / (linear + np.sqrt(linear**2 - 4 * quadratic * constant))
    return person_years + delta[:, None] * np.column_stack([-ratio, np.ones_like(ratio), -np.ones_like(ratio)])


def _towards_line(person_years: Array, s60: Array, s65: Array) -> Array:
    """Half-way to the L whose survival ratios are the nearest point on the line (A.4, A.5).

    That point has S60' = (S60 + B S65 - A B) / (1 + B^2). The level of its L is fitted by least squares.
    """
    nearest_s60 = (s60 + B * s65 - A * B) / (1 + B**2)
    shape = np.column_stack([np.ones_like(nearest_s60), nearest_s60, nearest_s60 * (A + B * nearest_s60)])
    level = (shape * person_years).sum(axis=1) / (shape**2).sum(axis=1)
    return WEIGHT * level[:, None] * shape + (1 - WEIGHT) * person_years


def _linear(person_years: Array) -> Array:
    """15q60, if the survivors are linear within each group (equations 5 and 6).

    15q60 = 1 - (L70 - (L65 + L70) s) / (L60 - (L60 + L65) s)        s = L65 / (L60 + 2 L65 + L70)
    """
    l60, l65, l70 = person_years.T
    scale = l65 / (l60 + 2 * l65 + l70)
    return 1 - (l70 - (l65 + l70) * scale) / (l60 - (l60 + l65) * scale)


def _gompertz(person_years: Array) -> Array:
    """15q60 from the hazard exp(level + slope (x - 60)) that gives both survival ratios; NaN if there is none.

    H(t) = exp(level) (exp(slope t) - 1) / slope        L = the integral of exp(-H)        15q60 = 1 - exp(-H(15))
    """
    nodes, weights = np.polynomial.legendre.leggauss(5)
    years_past_60 = 2.5 * (nodes + 1) + np.array([[0], [5], [10]])  # (groups, nodes of the integral)

    def log_hazards(years_lived: Array) -> Array:
        """ln(-ln S60) and ln(-ln S65), as (series, 2)."""
        return np.log(-np.diff(np.log(years_lived), axis=1))

    def cumulative_hazard(level: Array, slope: Array, time: Array | float) -> Array:
        return np.exp(level) * np.expm1(slope * time) / slope

    observed = log_hazards(person_years)

    def misfit(level: Array, slope: Array) -> Array:
        survivors = np.exp(-cumulative_hazard(level[:, None, None], slope[:, None, None], years_past_60))
        return log_hazards(survivors @ weights) - observed

    slope = (observed[:, 1] - observed[:, 0]) / 5 + 1e-9
    level = observed[:, 0] - np.log(5) - 5 * slope
    for _ in range(8):  # Newton's method. The misfit's derivatives by level and slope form the matrix [[a, b], [c, d]]
        gap = misfit(level, slope)
        a, c = (misfit(level + 1e-6, slope) - gap).T / 1e-6
        b, d = (misfit(level, slope + 1e-6) - gap).T / 1e-6
        determinant = a * d - b * c
        level = level - (d * gap[:, 0] - b * gap[:, 1]) / determinant
        slope = slope - (a * gap[:, 1] - c * gap[:, 0]) / determinant
    converged = np.abs(misfit(level, slope)).max(axis=1) < 1e-8
    return np.where(converged, -np.expm1(-cumulative_hazard(level, slope, 15.0)), np.nan)


def cohort_survival(block: Block) -> Array:
    """The ratios whose product is L70/L60 (equation 7): (series, 1) over ten years, (series, 2) over five."""
    start, end = (counts[:, OLD_GROUPS] for counts in block.censuses_at(block.centred_start))
    steps = block.window // 5
    return end[:, steps:] / start[:, :-steps]


def survival_model(survival: Array, sex: Array) -> Array:
    """15q60 from the ratios of `cohort_survival`, as (series) (equations 8 and 9).

    q = 1 - (L70/L60)^1.5        15q60 = q (c0 + c1 q + c2 q^2), with coefficients for each sex
    """
    q = 1 - survival.prod(axis=1) ** 1.5
    male_factor = 1.0153 - 0.0003 * q + 0.0002 * q**2
    female_factor = 1.021 - 0.0002 * q + 0.0002 * q**2
    return q * for_each_sex(male_factor, female_factor, sex)
