"""15q60 from two censuses alone: the variable-r and survival models.

Both use the closed groups 60-64, 65-69 and 70-74, and assume no migration and equal coverage.
Arrays by age are (series, 3).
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
    """Equations 1 to 6."""
    growth = block.growth_rate[:, OLD_GROUPS]
    person_years = block.mean_population[:, OLD_GROUPS] * np.exp(5 * np.cumsum(growth, axis=1) - 2.5 * growth)
    adjusted, heaped = adjust_for_heaping(person_years)
    return VariableR(person_years, adjusted, heaped, (_gompertz if closure == "gompertz" else _linear)(adjusted))


def adjust_for_heaping(person_years: Array) -> tuple[Array, Array]:
    """Above the model line, take heaping at 60 and 70 out (A.2, A.3); below it, go half-way to it (A.4, A.5)."""
    l60, l65, l70 = person_years.T
    s60, s65, ratio = l65 / l60, l70 / l65, l60 / l70
    quadratic = B - A * ratio - ratio
    linear = A * (l60 - ratio * l65) + 2 * B * l65 + 2 * l60
    constant = l65 * (A * l60 + B * l65) - l60 * l70
    delta = -2 * constant / (linear + np.sqrt(linear**2 - 4 * quadratic * constant))  # sound as `quadratic` nears 0
    unheaped = person_years + delta[:, None] * np.column_stack([-ratio, np.ones_like(ratio), -np.ones_like(ratio)])

    nearest = (s60 + B * s65 - A * B) / (1 + B**2)
    shape = np.column_stack([np.ones_like(nearest), nearest, nearest * (A + B * nearest)])
    level = (shape * person_years).sum(axis=1) / (shape**2).sum(axis=1)
    moved = WEIGHT * level[:, None] * shape + (1 - WEIGHT) * person_years
    heaped = s65 > A + B * s60
    return np.where(heaped[:, None], unheaped, moved), heaped


def _linear(person_years: Array) -> Array:
    """Equations 5 and 6."""
    l60, l65, l70 = person_years.T
    scale = l65 / (l60 + 2 * l65 + l70)
    return 1 - (l70 - (l65 + l70) * scale) / (l60 - (l60 + l65) * scale)


def _gompertz(person_years: Array) -> Array:
    """Fit the hazard exp(level + slope (x - 60)) to the two survival ratios, by Newton's method."""
    nodes, weights = np.polynomial.legendre.leggauss(5)
    years = 2.5 * (nodes + 1) + np.array([[0], [5], [10]])
    wanted = np.log(-np.diff(np.log(person_years), axis=1))

    def cumulated(level: Array, slope: Array, time: Array | float) -> Array:
        return np.exp(level) * np.expm1(slope * time) / slope

    def miss(level: Array, slope: Array) -> Array:
        fitted = np.exp(-cumulated(level[:, None, None], slope[:, None, None], years)) @ weights
        return np.log(-np.diff(np.log(fitted), axis=1)) - wanted

    slope = (wanted[:, 1] - wanted[:, 0]) / 5 + 1e-9
    level = wanted[:, 0] - np.log(5) - 5 * slope
    for _ in range(8):
        now = miss(level, slope)
        (a, c), (b, d) = ((miss(level + 1e-6, slope) - now).T / 1e-6, (miss(level, slope + 1e-6) - now).T / 1e-6)
        level = level - (d * now[:, 0] - b * now[:, 1]) / (a * d - b * c)
        slope = slope - (a * now[:, 1] - c * now[:, 0]) / (a * d - b * c)
    fits = np.abs(miss(level, slope)).max(axis=1) < 1e-8
    return np.where(fits, -np.expm1(-cumulated(level, slope, 15.0)), np.nan)


def cohort_survival(block: Block) -> Array:
    """The ratios whose product is L70/L60 (equation 7): (series, 1) over ten years, (series, 2) over five."""
    start, end = (counts[:, OLD_GROUPS] for counts in block.censuses_at(block.centred_start))
    steps = block.window // 5
    return end[:, steps:] / start[:, :-steps]


def survival_model(survival: Array, sex: Array) -> Array:
    """Equations 8 and 9."""
    q = 1 - survival.prod(axis=1) ** 1.5
    return q * for_each_sex(1.0153 - 0.0003 * q + 0.0002 * q**2, 1.021 - 0.0002 * q + 0.0002 * q**2, sex)
