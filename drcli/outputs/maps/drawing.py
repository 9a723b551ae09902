"""Rings as short SVG paths. Points snap to one grid, so neighbours keep their common border."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...common.arrays import Array

GRID = 1200  # steps along the map's longer side
DOT = 5  # the radius of a shape that would be too small to see


def outlines(shapes: Sequence[Sequence[Array]]) -> tuple[list[str], int, int]:
    """A path for each shape, and the map's width and height."""
    rings = [ring for shape in shapes for ring in shape]
    points = _projected(np.vstack(rings))
    points -= points.min(axis=0)
    longer_side = max(points.max(), 1e-12)
    points = np.rint(points * GRID / longer_side).astype(int) + DOT
    ring_ends = np.cumsum([len(ring) for ring in rings])
    snapped_rings = iter(np.split(points, ring_ends[:-1]))
    paths = []
    for shape in shapes:
        paths.append(_path([next(snapped_rings) for _ in shape]))
    width, height = points.max(axis=0) + DOT
    return paths, int(width), int(height)


def _projected(points: Array) -> Array:
    """Points for drawing, as (points, 2). Coordinates that cannot be degrees are taken as already flat."""
    x, y = points.T
    if np.abs(x).max() <= 360 and np.abs(y).max() <= 90.01:
        crosses_date_line = np.ptp(x % 360) < np.ptp(x) - 20
        if crosses_date_line:
            x = x % 360
        middle_latitude = (y.min() + y.max()) / 2
        x = x * np.cos(np.radians(middle_latitude))
    return np.column_stack([x, -y])


def _path(rings: list[Array]) -> str:
    points = np.vstack(rings)
    if np.ptp(points, axis=0).max() < DOT:
        x, y = points.mean(axis=0).astype(int)
        return f"M{x - DOT} {y}l{DOT} -{DOT} {DOT} {DOT} -{DOT} {DOT}z"
    ring_paths = []
    for ring in rings:
        steps = np.diff(ring, axis=0)
        steps = steps[steps.any(axis=1)]  # without the steps of length zero
        if len(steps) > 1:
            ring_paths.append(f"M{ring[0, 0]} {ring[0, 1]}l{' '.join(map(str, steps.ravel().tolist()))}z")
    return "".join(ring_paths).replace(" -", "-")
