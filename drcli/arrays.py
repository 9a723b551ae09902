"""Small array operations that several layers share."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[Any]
Mask = Array | np.bool_ | bool  # a choice of rows, or of all or none


def slices(size: int, step: int = 2**16) -> Iterator[slice]:
    """Work on a long array a slice at a time, so that its temporaries stay small."""
    return (slice(start, start + step) for start in range(0, size, step))


def and_over(counts: Array) -> Array:
    """Sums from each age up, along the last axis: x becomes x+."""
    return np.cumsum(counts[..., ::-1], axis=-1)[..., ::-1]


def older(values: Array, steps: int = 1) -> Array:
    """At each age, the value `steps` groups older (younger if negative); NaN where there is none."""
    moved = np.full(values.shape, np.nan)
    if steps >= 0:
        moved[..., : max(values.shape[-1] - steps, 0)] = values[..., steps:]
    else:
        moved[..., -steps:] = values[..., :steps]
    return moved


def finite(values: Array, otherwise: float = np.nan) -> Array:
    return np.where(np.isfinite(values), values, otherwise)


def group_rows(*keys: Array) -> tuple[Array, Array]:
    """Number the distinct combinations of keys as they first appear.

    Returns each row's group and each group's first row. Runs of equal rows, as in a
    sorted file, are hashed once.
    """
    size = len(keys[0])
    starts_run = np.zeros(size, dtype=bool)
    starts_run[:1] = True
    for key in keys:
        starts_run[1:] |= key[1:] != key[:-1]
    starts = np.flatnonzero(starts_run)
    group = pd.factorize(keys[0][starts], use_na_sentinel=False)[0]
    for key in keys[1:]:
        codes, distinct = pd.factorize(key[starts], use_na_sentinel=False)
        group = pd.factorize(group * len(distinct) + codes)[0] if len(distinct) > 1 else group
    first = starts[np.flatnonzero(np.diff(np.maximum.accumulate(group), prepend=-1))]
    return np.repeat(group.astype(np.int32), np.diff(starts, append=size)), first


def split_groups(group: Array) -> list[Array]:
    """The rows of each group that `group_rows` numbered."""
    order = np.argsort(group, kind="stable")
    return np.split(order, np.cumsum(np.bincount(group))[:-1]) if len(group) else []


def neighbours(place: Array, time: Array, at_place: Array, at_time: Array) -> tuple[Array, Array]:
    """For each query, the rows of its place at or before, and at or after, its time; -1 if none.

    `place` and `time` must be sorted by place, then time.
    """
    if not len(place):
        return np.full(len(at_place), -1), np.full(len(at_place), -1)
    keys, wanted = place * 4096.0 + time, at_place * 4096.0 + at_time
    before = np.searchsorted(keys, wanted, side="right") - 1
    after = np.where(keys[before] == wanted, before, before + 1)
    has_after = (after < len(keys)) & (place[np.minimum(after, len(keys) - 1)] == at_place)
    return np.where((before >= 0) & (place[before] == at_place), before, -1), np.where(has_after, after, -1)
