"""What censuses and registers make of a true population. Arrays are (places, sex, single ages)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Array
from .projection import AGES


@dataclass(frozen=True)
class Errors:
    """Arrays of (places), or of (places, censuses) for what each census does."""

    completeness: Array
    completeness_trend: Array
    completeness_by_age: Array
    coverage: Array  # by census
    child_undercount: Array  # by census
    young_adult_undercount: Array  # by census
    heaping: Array
    census_exaggeration: Array
    death_exaggeration: Array
    misreporting: str = "none"  # a published pattern, for all places
    child_completeness: float | None = None  # under age 5, for all places


def _column(values: Array) -> Array:
    return values[:, None, None]


def counted(population: Array, errors: Errors, census: int) -> Array:
    """The people whom a census finds, at their true ages. Young men are missed more than young women."""
    children = _column(errors.child_undercount[:, census]) * np.exp(-((AGES / 6) ** 2))
    young = _column(errors.young_adult_undercount[:, census]) * np.exp(-(((AGES - 25) / 9) ** 2))
    return population * _column(errors.coverage[:, census]) * (1 - children) * (1 - young * np.array([[1.0], [0.5]]))


def registered(deaths: Array, errors: Errors, years_from_middle: float) -> Array:
    """The deaths that are registered. The share changes linearly with time, and with each decade of age from 60."""
    level = errors.completeness + errors.completeness_trend * years_from_middle
    share = _column(level) + _column(errors.completeness_by_age) * (np.minimum(AGES, 90) - 60) / 10
    if errors.child_completeness is not None:
        share = np.where(AGES < 5, errors.child_completeness, share)
    return deaths * np.clip(share, 0, _column(np.maximum(errors.completeness, 1)))


def misreported(counts: Array, heaping: Array, exaggeration: Array) -> Array:
    """Raise some old people's ages by one to ten years, then round some adults' ages."""
    raised = counts * _column(exaggeration) * np.clip((AGES - 45) / 30, 0, 1)
    counts = counts - raised + raised @ _RAISE
    rounded = counts * _column(heaping) * np.clip((AGES - 12) / 18, 0, 1)
    return counts - rounded + rounded @ _ROUND


def _moves(*targets: tuple[Array, float]) -> Array:
    """The matrix of shares by true and reported age. Each target is the age that every age moves to, and a share."""
    matrix = np.zeros((len(AGES), len(AGES)))
    for target, share in targets:
        np.add.at(matrix, (AGES, np.minimum(target, AGES[-1])), share)
    return matrix


_RAISE = _moves(*((AGES + years, (11 - years) / 55) for years in range(1, 11)))  # small rises are the likeliest
_NEAREST_FIVE = (AGES + 2) // 5 * 5
_NEAREST_TEN = np.where(AGES % 10 == 5, AGES, (AGES + 5) // 10 * 10)  # an age that ends in 5 stays
_ROUND = _moves((_NEAREST_FIVE, 0.6), (_NEAREST_TEN, 0.4))
