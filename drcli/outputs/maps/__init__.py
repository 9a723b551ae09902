"""The report's map: boundaries read from a file, matched to the locations, and drawn as SVG paths."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...data.tables import InputFile
from ...messages import run_problems
from ...messages.problems import InputError
from .boundaries import read_layers
from .drawing import outlines
from .matching import best_match

LARGEST_FILE = 500 * 2**20


@dataclass(frozen=True)
class Shape:
    label: str  # as the file gives it
    location: str | None
    path: str


@dataclass(frozen=True)
class Map:
    file: InputFile
    shapes: Sequence[Shape]
    width: int
    height: int
    unmatched: Sequence[str]  # the locations with no shape
    shared: Sequence[str]  # the locations that several shapes name


def read_map(path: str, key: str | None, locations: Sequence[str]) -> Map:
    try:
        if Path(path).stat().st_size > LARGEST_FILE:
            raise InputError(run_problems.MAP_TOO_LARGE(limit=LARGEST_FILE >> 20))
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(run_problems.MAP_UNREADABLE(reason=error.strerror)) from None
    features, key, feature_locations = best_match(read_layers(content), key, locations)
    paths, width, height = outlines([feature.rings for feature in features])
    shapes = [
        Shape(feature.properties.get(key, ""), location, outline)
        for feature, location, outline in zip(features, feature_locations, paths, strict=True)
    ]
    shape_count = Counter(feature_locations)
    file = InputFile(path, hashlib.sha256(content).hexdigest(), path, "map")
    return Map(
        file,
        shapes,
        width,
        height,
        unmatched=[location for location in locations if not shape_count[location]],
        shared=[location for location in locations if shape_count[location] > 1],
    )
