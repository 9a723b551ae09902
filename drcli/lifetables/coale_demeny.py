"""Old-age life expectancy in the Coale-Demeny West tables, found from a ratio of deaths."""

from __future__ import annotations

import numpy as np

from ..common.arrays import Array
from .coefficients import by_sex, for_each_sex

AGES = tuple(range(60, 100, 5))
WEST, WEST_OF_DDM_1_0 = "coale_demeny_west.csv", "coale_demeny_west_ddm_1.0.csv"


def _tables(name: str) -> Array:
    """Rows of (ratio, e60, ..., e95), with the ratio rising."""
    return by_sex(name)[:, ::-1, 1:]


def life_expectancy(death_ratio: Array, sex: Array, age: int, table: str) -> Array:
    """e(age), as (series). It is linear in the ratio 30d10/20d40, and level beyond the table's ends.

    The ratio is that of Bennett and Horiuchi (1984): life table deaths at 10-39 over those at 40-59.
    """
    column = 1 + AGES.index(age)
    male, female = (np.interp(death_ratio, rows[:, 0], rows[:, column]) for rows in _tables(table))
    return for_each_sex(male, female, sex)


def beyond_table(death_ratio: Array, sex: Array, table: str) -> Array:
    male, female = ((death_ratio < rows[0, 0]) | (death_ratio > rows[-1, 0]) for rows in _tables(table))
    return np.choose(sex, [male, female, male | female])
