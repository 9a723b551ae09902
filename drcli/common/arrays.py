"""Small array operations that several layers share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[Any]
Mask = Array | np.bool_ | bool  # a choice of rows, or of all or none


def slices(size: int, step: int = 2**16) -> Iterator[slice]:
    """Work on a long array a slice at a time, so that its temporaries stay small."""
    return (slice(start, start + step) for start in range(0, size, step))


def frame_of_objects(columns: Mapping[Any, Any]) -> pd.DataFrame:
    """A table whose text stays Python objects. Converting it to pandas' strings and back is a tenth of a large run."""
    as_series = {name: pd.Series(values, dtype=values.dtype, copy=False) for name, values in columns.items()}
    return pd.DataFrame(as_series, copy=False)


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
    # One number sorts by place and then time, since no year reaches 4096.
    keys = place * 4096.0 + time
    wanted = at_place * 4096.0 + at_time
    before = np.searchsorted(keys, wanted, side="right") - 1
    after = np.where(keys[before] == wanted, before, before + 1)
    has_after = (after < len(keys)) & (place[np.minimum(after, len(keys) - 1)] == at_place)
    return np.where((before >= 0) & (place[before] == at_place), before, -1), np.where(has_after, after, -1)


def interpolated(place: Array, time: Array, values: Array, at_place: Array, at_time: Array) -> tuple[Array, Array]:
    """Linear between a place's rows and level beyond them, and the years to the nearest row. NaN for no such place."""
    if not len(place):
        return np.full((len(at_place), *values.shape[1:]), np.nan), np.full(len(at_place), np.nan)
    order = np.lexsort((time, place))
    place, time, values = place[order], time[order], values[order]
    before, after = neighbours(place, time, at_place, at_time)
    low, high = np.where(before < 0, after, before), np.where(after < 0, before, after)
    span = time[high] - time[low]
    share = np.where(low < 0, np.nan, np.divide(at_time - time[low], span, out=np.zeros(len(low)), where=span > 0))
    distance = np.where(low < 0, np.nan, np.minimum(np.abs(at_time - time[low]), np.abs(at_time - time[high])))
    share = share.reshape(-1, *[1] * (values.ndim - 1))  # the same at every age
    return values[low] + (values[high] - values[low]) * share, distance


def last_of_place(place: Array, time: Array, at_place: Array, latest: bool = True) -> Array:
    """The row of each place's latest time, or of its earliest; -1 if it has none."""
    order = np.lexsort((time, place))
    beyond_all_rows = np.full(len(at_place), 4000.0 if latest else 0.0)
    before, after = neighbours(place[order], time[order], at_place, beyond_all_rows)
    return np.append(order, -1)[before if latest else after]


def time_span(place: Array, time: Array, at_place: Array) -> tuple[Array, Array]:
    """Each place's earliest and latest time; NaN if it has none."""
    times = np.append(time, np.nan)
    return times[last_of_place(place, time, at_place, latest=False)], times[last_of_place(place, time, at_place)]


def years_outside(place: Array, time: Array, at_place: Array, at_time: Array) -> Array:
    """How far each time lies after its place's rows, or before them (negative); NaN for no such place."""
    return np.asarray(at_time - np.clip(at_time, *time_span(place, time, at_place)))
