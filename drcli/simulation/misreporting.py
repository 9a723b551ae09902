"""Published patterns of misreported ages. Each is a matrix whose row for a true age gives the reported ages' shares."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import numpy as np

from ..common.arrays import Array
from .projection import AGES

# Costa Rica (Palloni, Beltrán-Sánchez and Pinto): the sizes of over- and understatement, from 1 to 10 years.
_OVER = np.array([0.621, 0.191, 0.079, 0.040, 0.023, 0.015, 0.009, 0.007, 0.005, 0.009])
_UNDER = np.array([0.510, 0.128, 0.091, 0.052, 0.041, 0.035, 0.028, 0.026, 0.013, 0.060])


@cache
def pattern(name: str) -> Array:
    return _costa_rica() if name == "costa-rica" else _by_age_group(name)


def _costa_rica() -> Array:
    """At a true age y from 55, and tapering to nothing at 40 (Palloni, Beltrán-Sánchez and Pinto):

    logit P(overstated) = -2.127 + 0.014 y        logit P(understated) = -1.846 + 0.002 y
    """
    taper = np.clip((AGES - 40) / 15, 0, 1)
    over = taper / (1 + np.exp(2.127 - 0.014 * AGES))
    under = taper / (1 + np.exp(1.846 - 0.002 * AGES))
    matrix = np.diag(1 - over - under)
    for years in range(1, 11):
        np.add.at(matrix, (AGES, np.minimum(AGES + years, AGES[-1])), over * _OVER[years - 1] / _OVER.sum())
        np.add.at(matrix, (AGES, np.maximum(AGES - years, 0)), under * _UNDER[years - 1] / _UNDER.sum())
    return matrix


def _by_age_group(name: str) -> Array:
    """Bhat (1990, table 3) for Indian men, or Preston, Elo and Stewart (1999, table 2) for black women in the US.

    Both are from Schmertmann's transcription. Ages above a table's last group move as that group does.
    """
    table = np.loadtxt(Path(__file__).with_name(f"misreporting_{name}.csv"), delimiter=",", skiprows=1)
    group = np.minimum(AGES // 5 * 5, table[:, 0].max())
    matrix = np.zeros((len(AGES), len(AGES)))
    for true_group, reported_group, probability in table:
        ages = AGES[group == true_group]
        reported_ages = np.clip(ages + int(reported_group - true_group), 0, AGES[-1])
        np.add.at(matrix, (ages, reported_ages), probability)
    return np.asarray(matrix / matrix.sum(axis=1, keepdims=True))
