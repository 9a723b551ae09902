"""Reading boundaries, and matching them to the locations."""

import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
import shapefile
from hypothesis import given
from hypothesis import strategies as st

import drcli
from drcli.outputs.maps import read_map

from ..support import BRAZIL, cli, labelled, read, reference, write

NAMES = ["São Paulo", "Pará", "Acre"]


def ring(x, y=0):
    return [[x, y], [x, y + 1], [x + 1, y + 1], [x + 1, y], [x, y]]


def squares(names, starts=None, **more):
    features = [
        {
            "properties": {"area": n / 2, "name": name} | {key: values[n] for key, values in more.items()},
            "geometry": {"type": "Polygon", "coordinates": [ring(starts[n] if starts else n)]},
        }
        for n, name in enumerate(names)
    ]
    return write(json.dumps({"type": "FeatureCollection", "features": features}), "map.geojson")


def zipped(layers, encoding="utf-8", suffixes=("shp", "dbf")):
    with zipfile.ZipFile("map.zip", "w") as archive:
        for number, names in enumerate(layers):
            parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
            with shapefile.Writer(**parts, encoding=encoding) as writer:
                writer.field("NOME", "C", 40)
                for n, name in enumerate(names):
                    writer.poly([ring(n)])
                    writer.record(name)
            for suffix in suffixes:
                archive.writestr(f"folder/level{number}.{suffix.upper()}", parts[suffix].getvalue())
    return "map.zip"


def owners(path, locations, key=None):
    return [shape.location for shape in read_map(path, key, locations).shapes]


@pytest.mark.parametrize(
    ("labels", "locations"),
    [
        (["SAO PAULO", "para"], NAMES[:2]),
        ([11, 12.0], ["011", "012"]),
        (["0114", "Vallentuna"], ["0114 Upplands Väsby", "0115 Vallentuna"]),
        (["Pará", "Para"], ["Pará", "Para"]),
    ],
)
def test_names_and_codes_match_loosely(labels, locations):
    assert owners(squares(labels), locations) == locations


def test_an_ambiguous_name_or_property_is_not_guessed():
    assert owners(squares(["Bonito", "Acre"]), ["01 Bonito", "02 Bonito", "Acre"]) == [None, "Acre"]
    path = squares(["1", "2"], row=[2, 1])
    with pytest.raises(drcli.InputError, match="--map-key"):
        owners(path, ["1", "2"])
    assert owners(path, ["1", "2"], "ROW") == ["2", "1"]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_shapefile_gives_the_same_map_from_its_best_layer(encoding):
    boundaries = read_map(zipped([["Brasil"], NAMES], encoding), None, NAMES)
    assert boundaries.shapes == read_map(squares(NAMES), None, NAMES).shapes


def test_a_country_across_the_date_line_stays_together():
    across, plain = (read_map(squares(NAMES, starts), None, NAMES) for starts in ([178, 179, -180], [0, 1, 2]))
    assert across.shapes == plain.shapes


def test_what_found_no_match_is_listed():
    done = cli("run", write(labelled(NAMES)), "--map", squares(["Acre", "Pará", "Pará", "Bahia"]))
    report = Path("results/report.html").read_text(encoding="utf-8")
    assert "São Paulo" in done.stderr
    for title, name in (("Not on the map", "São Paulo"), ("no data", "Bahia"), ("several shapes", "Pará")):
        assert f"{title} (1)</summary><bdi>{name}" in report
    assert json.loads(Path("results/manifest.json").read_text(encoding="utf-8"))["inputs"][-1]["read_as"] == "map"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: "absent.json", "cannot be read"),
        (lambda: write('{\n"features": [', "cut.json"), "line 2"),
        (lambda: write('{"type": "Topology"}', "topo.json"), "damaged"),
        (lambda: zipped([NAMES], suffixes=["shp"]), "no .dbf"),
        (lambda: squares(NAMES), '"name" ("São Paulo")'),
    ],
)
def test_a_map_that_cannot_be_used_costs_nothing_else(make, words):
    assert words in cli("run", BRAZIL, "--map", make(), "--strict", code=1).stderr
    assert not Path("results").exists()
    assert words in cli("run", BRAZIL, "--map", make(), code=3).stderr
    assert Path("results/report.html").exists()


@given(st.booleans(), st.integers(0, 10**6), st.binary(max_size=6))
def test_a_damaged_map_is_read_or_refused(archive, position, junk):
    content = Path(zipped([NAMES]) if archive else squares(NAMES)).read_bytes()
    cut = position % len(content)
    try:
        assert read_map(write(content[:cut] + junk + content[cut + 3 :], "damaged"), None, NAMES).shapes
    except drcli.InputError as error:
        assert str(error).endswith(".")


def test_brazils_states_are_all_on_a_small_map():
    folder = reference("brazil_states")
    study = drcli.run(read(folder / "filelist.txt", total="Brasil"), pool=True, map=folder / "boundaries.geojson")
    assert not study.problems
    assert study.report.read_text(encoding="utf-8").count('"><title>') == 27
    assert study.report.stat().st_size < 8e6


def test_topojson_gives_the_same_map_as_geojson():
    shapes = [{"type": "Polygon", "arcs": [[n]], "properties": {"name": name}} for n, name in enumerate(NAMES)]
    layer = {"type": "GeometryCollection", "geometries": shapes}
    topology = {"type": "Topology", "arcs": [ring(n) for n in range(3)], "objects": {"states": layer}}
    ours, theirs = (read_map(file, None, NAMES) for file in (write(json.dumps(topology), "map.json"), squares(NAMES)))
    assert replace(ours, file=theirs.file) == theirs
