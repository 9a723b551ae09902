"""Polygons and their properties, from GeoJSON, TopoJSON or a zipped shapefile."""

from __future__ import annotations

import codecs
import contextlib
import io
import json
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.arrays import Array
from ...common.cleaning import clean
from ...common.code_pages import DBASE_CODE_PAGES
from ...messages import run_problems
from ...messages.problems import InputError

LARGEST_UNPACKED = 1000 * 2**20
_MALFORMED = (
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    RuntimeError,
    EOFError,
    struct.error,
    zlib.error,
    zipfile.BadZipFile,
)


@dataclass(frozen=True)
class Feature:
    properties: dict[str, str]
    rings: list[Array]  # each is (points, 2)


def read_layers(content: bytes) -> list[list[Feature]]:
    """An archive may hold several, such as a country's provinces and its districts."""
    try:
        layers = list(_in_archive(content)) if content.startswith(b"PK") else _geojson(content)
    except _MALFORMED:
        raise InputError(run_problems.MAP_DAMAGED) from None
    if not (layers := [own for layer in layers if (own := [feature for feature in layer if feature.rings])]):
        raise InputError(run_problems.MAP_WITHOUT_POLYGONS)
    return layers


def _geojson(content: bytes) -> list[list[Feature]]:
    try:
        try:
            found = json.loads(content)
        except UnicodeDecodeError:
            found = json.loads(content.decode("cp1252", "replace"))
    except json.JSONDecodeError as error:
        raise InputError(run_problems.NOT_GEOJSON(reason=error.msg), error.lineno, str(error.colno)) from None
    if found.get("type") == "Topology":
        arcs = _arcs(found)
        return [
            [_of_topology(shape, arcs) for shape in layer.get("geometries", [layer])]
            for layer in found["objects"].values()
        ]
    features = found.get("features", [found])
    return [[_feature(_properties(feature), list(_rings(feature.get("geometry") or {}))) for feature in features]]


def _properties(feature: Mapping[str, Any]) -> dict[str, Any]:
    return {"id": feature.get("id")} | (feature.get("properties") or {})


def _arcs(topology: dict[str, Any]) -> list[Array]:
    """With a transform, TopoJSON stores each arc as steps on a grid."""
    arcs = [np.array([point[:2] for point in arc], dtype=float) for arc in topology["arcs"]]
    if transform := topology.get("transform"):
        return [np.cumsum(arc, axis=0) * transform["scale"] + transform["translate"] for arc in arcs]
    return arcs


def _of_topology(shape: Mapping[str, Any], arcs: list[Array]) -> Feature:
    rings = _rings({"type": shape.get("type"), "coordinates": shape.get("arcs", ())})
    joined = [np.vstack([arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in ring]) for ring in rings]
    return _feature(_properties(shape), joined)


def _rings(geometry: Mapping[str, Any]) -> Iterator[Any]:
    for part in geometry.get("geometries", ()):
        yield from _rings(part)
    points = geometry.get("coordinates", ())
    for polygon in {"Polygon": [points], "MultiPolygon": points}.get(geometry.get("type", ""), ()):
        yield from polygon


def _feature(properties: Mapping[str, Any], rings: list[Any]) -> Feature:
    texts = {
        clean(name): clean(str(int(value) if isinstance(value, float) and value.is_integer() else value))
        for name, value in properties.items()
        if isinstance(value, str | int | float)
    }
    arrays = [
        np.array([point[:2] for point in ring] if isinstance(ring, list) else ring, dtype=float)[:, :2]
        for ring in rings
        if len(ring) > 2
    ]
    if not all(ring.shape[1] == 2 and (np.abs(ring) < 1e12).all() for ring in arrays):
        raise ValueError
    return Feature(texts, arrays)


def _in_archive(content: bytes) -> Iterator[list[Feature]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            raise InputError(run_problems.MAP_UNPACKS_TOO_LARGE(limit=LARGEST_UNPACKED >> 20))
        names = {name.lower(): name for name in archive.namelist() if "__MACOSX" not in name}
        for name, stored in names.items():
            stem, _, suffix = name.rpartition(".")
            if suffix in ("json", "geojson"):
                with contextlib.suppress(InputError, *_MALFORMED):  # it may be about the map, and no map itself
                    yield from _geojson(archive.read(stored))
            elif suffix == "shp":
                parts = {
                    own: archive.read(names[f"{stem}.{own}"])
                    for own in ("shp", "dbf", "cpg")
                    if f"{stem}.{own}" in names
                }
                yield _shapefile(parts)


def _shapefile(parts: Mapping[str, bytes]) -> list[Feature]:
    import shapefile

    if "dbf" not in parts:
        raise InputError(run_problems.SHAPEFILE_WITHOUT_DBF)
    code_page = DBASE_CODE_PAGES.get(parts["dbf"][29], "cp1252")
    for encoding in (*_declared(parts.get("cpg", b"")), "utf-8", code_page, "latin-1"):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                reader = shapefile.Reader(shp=io.BytesIO(parts["shp"]), dbf=io.BytesIO(parts["dbf"]), encoding=encoding)
                pairs = [(shape, reader.record(number)) for number, shape in enumerate(reader.shapes())]
        except (UnicodeDecodeError, shapefile.ShapefileException):
            continue
        return [
            _feature(record.as_dict(), np.split(np.array(shape.points), list(shape.parts[1:])))
            for shape, record in pairs
            if record is not None and shape.shapeType in (shapefile.POLYGON, shapefile.POLYGONZ, shapefile.POLYGONM)
        ]
    raise ValueError


def _declared(text: bytes) -> list[str]:
    name = text.decode("ascii", "replace").strip().removeprefix("ANSI ")
    try:
        return [codecs.lookup(f"cp{name}" if name.isdecimal() else name).name]
    except LookupError:
        return []
