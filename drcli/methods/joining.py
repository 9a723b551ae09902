"""The completeness of two groups together: of men and women, or of children and adults."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..common.arrays import Array, group_rows
from ..data.series import SEXES


class Group(NamedTuple):
    registered: Array  # deaths
    completeness: Array
    expected: Array | float = np.nan  # its true deaths, for the rows in which none were registered

    @property
    def true_deaths(self) -> Array:
        with np.errstate(all="ignore"):
            return np.where(self.registered > 0, self.registered / self.completeness, self.expected)


def rows_by_sex(sex: Array, *keys: Array) -> tuple[Array, Array]:
    """Each row's group by the keys; and as (groups, SEXES), each group's row of each sex, or -1 if it has none."""
    group, first_rows = group_rows(*keys)
    row_of_sex = np.full((len(first_rows), len(SEXES)), -1)
    row_of_sex[group, sex] = np.arange(len(sex))
    return group, row_of_sex


def together(one: Group, other: Group) -> Array:
    """c = (D1 + D2) / (D1 / c1 + D2 / c2), where D is registered deaths."""
    with np.errstate(all="ignore"):
        return np.asarray((one.registered + other.registered) / (one.true_deaths + other.true_deaths))
