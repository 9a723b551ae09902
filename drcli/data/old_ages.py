"""Old age groups that no population could have. Counts are (censuses, age columns)."""

from __future__ import annotations

import numpy as np

from ..common.arrays import Array, and_over
from .series import age_column, column_ages

# By the open age: its people over those of the two groups before it. The highest is well above that of Japan's women.
OPEN_AGES = (75, 80, 85, 90, 95, 100)
USUAL_OPEN_RATIO = (0.6, 0.42, 0.3, 0.18, 0.12, 0.08)
HIGHEST_OPEN_RATIO = (2.4, 1.6, 1.05, 0.8, 0.7, 0.7)
HIGHEST_RISES, FIRST_CHECKED = (1.5, 1.15), 75  # of a closed group over the one before it, and the one before that
HIGHEST_CHANGE, YEARLY_CHANGE = 1.6, 0.06  # of the open group's ratio, from one census to the other
SIGMAS, FEWEST = 4, 30  # people beyond the limit, so that a small place does not pass it by chance


def impossible_open_groups(counts: Array, other: Array, interval: Array) -> tuple[Array, Array, Array]:
    """Which censuses have one, each census's last column with people, and the count that would be usual there.

    `other` is the period's other census.
    """
    last = counts.shape[1] - 1 - np.argmax(counts[:, ::-1] > 0, axis=1)
    rows, age = np.arange(len(counts)), column_ages(counts.shape[1])[last]
    before, before_in_other = (census[rows, last - 1] + census[rows, last - 2] for census in (counts, other))
    open_in_other = and_over(other)[rows, last]
    usual, highest = (np.interp(age, OPEN_AGES, ratios) for ratios in (USUAL_OPEN_RATIO, HIGHEST_OPEN_RATIO))
    comparable = (open_in_other > FEWEST) & (open_in_other < highest * before_in_other)
    in_other = np.divide(open_in_other, before_in_other, out=usual.copy(), where=comparable)
    after_change = np.maximum(in_other, 0.6 * usual) * (HIGHEST_CHANGE + YEARLY_CHANGE * interval)
    limit = before * np.where(comparable & (age <= 85), np.minimum(highest, after_change), highest)
    return (age >= OPEN_AGES[0]) & _clearly_above(counts[rows, last], limit), last, before * in_other


def impossible_closed_groups(counts: Array) -> Array:
    """The first age of each census's first such group; 0 where it has none."""
    ages, first = column_ages(counts.shape[1]), age_column(FIRST_CHECKED)
    if counts.shape[1] <= first + 1:
        return np.zeros(len(counts), dtype=int)
    limit = np.maximum(HIGHEST_RISES[0] * counts[:, first - 1 : -2], HIGHEST_RISES[1] * counts[:, first - 2 : -3])
    impossible = _clearly_above(counts[:, first:-1], limit) & (counts[:, first + 1 :] > 0)
    return np.where(impossible.any(axis=1), ages[first + impossible.argmax(axis=1)], 0)


def _clearly_above(counts: Array, limit: Array) -> Array:
    return np.asarray(counts > limit + SIGMAS * np.sqrt(2 * limit) + FEWEST)
