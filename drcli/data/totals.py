"""Telling the sum of some locations from the locations themselves."""

from __future__ import annotations

import numpy as np

from ..common.arrays import Array


def are_sums(group: Array, sizes: Array) -> Array:
    """The rows that are as large as all the others of their group together, where those are two or more.

    A table may hold its total twice, once as published and once from --total, so that is tried too.
    """
    whole, count = np.bincount(group, sizes)[group], np.bincount(group, sizes > 0)[group]
    found = np.zeros(len(group), dtype=bool)
    for copies in (1, 2):
        fits = (np.abs((copies + 1) * sizes - whole) < 0.002 * whole) & (count > copies + 1)
        found |= fits & (np.bincount(group, fits)[group] == copies)
    return found
