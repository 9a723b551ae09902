"""Old-age life expectancy in the Coale-Demeny West tables, found from a ratio of deaths."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from .coefficients import by_sex, for_each_sex

AGES = tuple(range(60, 100, 5))


def _tables() -> Array:
    """Rows of (ratio, e60, ..., e95), with the ratio rising."""
    return by_sex("coale_demeny_west.csv")[:, ::-1, 1:]


def life_expectancy(death_ratio: Array, sex: Array, age: int) -> Array:
    """Linear in the ratio 30d10/20d40, and held at the table's ends."""
    male, female = (np.interp(death_ratio, rows[:, 0], rows[:, 1 + AGES.index(age)]) for rows in _tables())
    return for_each_sex(male, female, sex)


def beyond_table(death_ratio: Array, sex: Array) -> Array:
    male, female = ((death_ratio < rows[0, 0]) | (death_ratio > rows[-1, 0]) for rows in _tables())
    return for_each_sex(male * 1.0, female * 1.0, sex) > 0
