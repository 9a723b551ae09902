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
    points = np.rint(points * GRID / max(points.max(), 1e-12)).astype(int) + DOT
    snapped = iter(np.split(points, np.cumsum([len(ring) for ring in rings])[:-1]))
    width, height = points.max(axis=0) + DOT
    return [_path([next(snapped) for _ in shape]) for shape in shapes], int(width), int(height)


def _projected(points: Array) -> Array:
    """Degrees are scaled for the middle latitude, and kept together across the date line. Others are taken as flat."""
    x, y = points.T
    if np.abs(x).max() <= 360 and np.abs(y).max() <= 90.01:
        x = x % 360 if np.ptp(x % 360) < np.ptp(x) - 20 else x
        x = x * np.cos(np.radians((y.min() + y.max()) / 2))
    return np.column_stack([x, -y])


def _path(rings: list[Array]) -> str:
    every = np.vstack(rings)
    if np.ptp(every, axis=0).max() < DOT:
        x, y = every.mean(axis=0).astype(int)
        return f"M{x - DOT} {y}l{DOT} -{DOT} {DOT} {DOT} -{DOT} {DOT}z"
    parts = []
    for ring in rings:
        steps = np.diff(ring, axis=0)
        if len(steps := steps[steps.any(axis=1)]) > 1:
            parts.append(f"M{ring[0, 0]} {ring[0, 1]}l{' '.join(map(str, steps.ravel().tolist()))}z")
    return "".join(parts).replace(" -", "-")
