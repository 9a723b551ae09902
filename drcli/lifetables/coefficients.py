"""The published tables that ship with the package.

log_quadratic.csv: Wilmoth, Zureick, Canudas-Romo, Inoue and Sawyer (2012), "A flexible
two-dimensional mortality model for use in indirect estimation", Population Studies 66(1),
to four decimals as public copies give them. Age 1 is blank by design.

coale_demeny_west.csv: life expectancy at ages 60 to 95 in the West family of Coale, Demeny and
Vaughan (1983), with the death ratio 30d10/20d40 of Bennett and Horiuchi (1984), by level.

coale_demeny_west_ddm_1.0.csv: the same as R's DDM 1.0 computes it. A mistyped constant puts its male
e(75) 7 to 13% too low, so it serves only to replicate that program.
"""

from __future__ import annotations

from functools import cache
from pathlib import Path

import numpy as np

from ..common.arrays import Array


@cache
def by_sex(name: str) -> Array:
    """A table's numbers as (sex, rows, columns), males first."""
    lines = (Path(__file__).parent / name).read_text(encoding="ascii").split()[1:]
    rows = [line.split(",") for line in lines]
    tables = []
    for sex in "mf":
        rows_of_sex = [row[1:] for row in rows if row[0] == sex]
        tables.append([[float(cell or "nan") for cell in row] for row in rows_of_sex])
    return np.array(tables)


def for_each_sex(male: Array, female: Array, sex: Array) -> Array:
    """The value for each series' sex. A series of both sexes takes the mean of the two."""
    return np.choose(sex, [male, female, (male + female) / 2])
