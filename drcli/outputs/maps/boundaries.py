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
    """The layers that have polygons. An archive may hold several, such as a country's provinces and its districts."""
    try:
        layers = list(_in_archive(content)) if content.startswith(b"PK") else _geojson(content)
    except _MALFORMED:
        raise InputError(run_problems.MAP_DAMAGED) from None
    polygon_layers = []
    for layer in layers:
        if polygons := [feature for feature in layer if feature.rings]:
            polygon_layers.append(polygons)
    if not polygon_layers:
        raise InputError(run_problems.MAP_WITHOUT_POLYGONS)
    return polygon_layers


def _geojson(content: bytes) -> list[list[Feature]]:
    """The layers of a GeoJSON or TopoJSON file."""
    document = _parse_json(content)
    if document.get("type") == "Topology":
        return list(_topojson_layers(document))
    features = []
    for feature in document.get("features", [document]):
        rings = list(_rings(feature.get("geometry") or {}))
        features.append(_feature(_properties(feature), rings))
    return [features]


def _parse_json(content: bytes) -> Any:
    try:
        try:
            return json.loads(content)
        except UnicodeDecodeError:
            return json.loads(content.decode("cp1252", "replace"))
    except json.JSONDecodeError as error:
        raise InputError(run_problems.NOT_GEOJSON(reason=error.msg), error.lineno, str(error.colno)) from None


def _topojson_layers(topology: dict[str, Any]) -> Iterator[list[Feature]]:
    arcs = _arcs(topology)
    for layer in topology["objects"].values():
        yield [_of_topology(shape, arcs) for shape in layer.get("geometries", [layer])]


def _properties(feature: Mapping[str, Any]) -> dict[str, Any]:
    return {"id": feature.get("id")} | (feature.get("properties") or {})


def _arcs(topology: dict[str, Any]) -> list[Array]:
    """With a transform, TopoJSON stores each arc as steps on a grid."""
    arcs = [np.array([point[:2] for point in arc], dtype=float) for arc in topology["arcs"]]
    if transform := topology.get("transform"):
        return [np.cumsum(arc, axis=0) * transform["scale"] + transform["translate"] for arc in arcs]
    return arcs


def _of_topology(shape: Mapping[str, Any], arcs: list[Array]) -> Feature:
    """A ring is a list of arcs' numbers. A negative number n stands for the arc -n - 1, run backwards."""
    rings = []
    for arc_numbers in _rings({"type": shape.get("type"), "coordinates": shape.get("arcs", ())}):
        ring_arcs = [arcs[number] if number >= 0 else arcs[-number - 1][::-1] for number in arc_numbers]
        rings.append(np.vstack(ring_arcs))
    return _feature(_properties(shape), rings)


def _rings(geometry: Mapping[str, Any]) -> Iterator[Any]:
    for member in geometry.get("geometries", ()):
        yield from _rings(member)
    coordinates = geometry.get("coordinates", ())
    polygons_by_type = {"Polygon": [coordinates], "MultiPolygon": coordinates}
    for polygon in polygons_by_type.get(geometry.get("type", ""), ()):
        yield from polygon


def _feature(properties: Mapping[str, Any], rings: list[Any]) -> Feature:
    texts = {
        clean(name): _property_text(value) for name, value in properties.items() if isinstance(value, str | int | float)
    }
    flat_rings = [_flat_points(ring) for ring in rings if len(ring) > 2]
    if not all(ring.shape[1] == 2 and (np.abs(ring) < 1e12).all() for ring in flat_rings):
        raise ValueError
    return Feature(texts, flat_rings)


def _property_text(value: str | float) -> str:
    """A code that is stored as 12.0 is read as 12."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return clean(str(value))


def _flat_points(ring: Any) -> Array:
    """A ring as (points, 2), without the points' heights."""
    if isinstance(ring, list):
        ring = [point[:2] for point in ring]
    return np.array(ring, dtype=float)[:, :2]


def _in_archive(content: bytes) -> Iterator[list[Feature]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            raise InputError(run_problems.MAP_UNPACKS_TOO_LARGE(limit=LARGEST_UNPACKED >> 20))
        names = {name.lower(): name for name in archive.namelist() if "__MACOSX" not in name}
        for name, stored_name in names.items():
            stem, _, suffix = name.rpartition(".")
            if suffix in ("json", "geojson"):
                with contextlib.suppress(InputError, *_MALFORMED):  # the file may only describe the map
                    yield from _geojson(archive.read(stored_name))
            elif suffix == "shp":
                files = {
                    extension: archive.read(names[f"{stem}.{extension}"])
                    for extension in ("shp", "dbf", "cpg")
                    if f"{stem}.{extension}" in names
                }
                yield _shapefile(files)


def _shapefile(files: Mapping[str, bytes]) -> list[Feature]:
    import shapefile

    if "dbf" not in files:
        raise InputError(run_problems.SHAPEFILE_WITHOUT_DBF)
    code_page = DBASE_CODE_PAGES.get(files["dbf"][29], "cp1252")
    for encoding in (*_declared(files.get("cpg", b"")), "utf-8", code_page, "latin-1"):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                reader = shapefile.Reader(shp=io.BytesIO(files["shp"]), dbf=io.BytesIO(files["dbf"]), encoding=encoding)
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
    """The encoding that a .cpg file names, if Python knows it."""
    name = text.decode("ascii", "replace").strip().removeprefix("ANSI ")
    try:
        return [codecs.lookup(f"cp{name}" if name.isdecimal() else name).name]
    except LookupError:
        return []
