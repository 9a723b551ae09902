"""A saved description reads its file with no guess about the layout, and gives the same bytes."""

from contextlib import suppress

import pytest
import yaml

import drcli
from drcli.inputs import choice

from ..support import DATA, SAMPLES, SHARED, read, write

GUESSERS = ("guessed_tables", "special_layouts", "find_records", "plainness_of", "recognised")
NO_TABLES = ("filelist.txt", "run", "cases.csv")
LARGEST = 300_000  # bytes
# drcli reads these, but offers no description. The first has lines that are passed over with a warning, which a
# description would lift. The headings of the others have a code beside each name.
NOT_DESCRIBED = (
    "row-of-marks-ends-table/census2019.csv",
    "offices/redatam_cambodia_rural.csv",
    "redatam-area-blocks/censo.csv",
)


def files_in(folder):
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file() and path.stat().st_size < LARGEST)
    return [
        path
        for path in paths
        if path.name not in NO_TABLES and path.suffix not in (".md", ".yaml", ".json", ".geojson", ".py")
    ]


def outputs(path, **options):
    data, texts = read(path, **options), {}
    for command in (drcli.tidy, drcli.prepare):
        with suppress(drcli.InputError):
            texts[command] = command(data).to_csv()
    return texts


def refuse(*arguments):
    raise AssertionError("a described file was guessed at")


def is_read_alike_without_guessing(path, monkeypatch):
    """None if drcli cannot read the file."""
    try:
        guessed = outputs(path)
    except drcli.InputError:
        return None
    description = drcli.describe(path)
    if not all(entry and "layout" in entry for entry in yaml.safe_load(description)["files"].values()):
        return False
    with monkeypatch.context() as patch:
        for name in GUESSERS:
            patch.setattr(choice, name, refuse)
        return outputs(path, config=write(description, "described.yaml")) == guessed


@pytest.mark.slow
@pytest.mark.parametrize(
    "folder",
    [SAMPLES, DATA / "cases", SHARED / "cases", SHARED / "reference"],
    ids=lambda path: "/".join(path.parts[-2:]),
)
def test_a_saved_description_needs_no_guesser(folder, monkeypatch):
    if not folder.is_dir():
        pytest.skip("the shared data (../shared) are not here")
    results = {path: is_read_alike_without_guessing(path, monkeypatch) for path in files_in(folder)}
    assert any(results.values())
    unlike = [f"{path.parent.name}/{path.name}" for path, is_alike in results.items() if is_alike is False]
    assert set(unlike) <= set(NOT_DESCRIBED)


def test_a_description_keeps_the_order_of_a_plain_table(monkeypatch):
    assert is_read_alike_without_guessing(SAMPLES / "simulated" / "deaths.csv", monkeypatch)


def test_a_saved_description_lifts_no_warning():
    ages = [f"{age}-{age + 4}" for age in range(0, 80, 5)] + ["80+"]
    counts = [f"{age},{9000 - 400 * row},{9100 - 390 * row}" for row, age in enumerate(ages)]
    unreadable = [f"group {chr(97 + row)},{700 + row},{800 + row}" for row in range(len(ages))]
    path = write("\n".join(["Census 2010", "Age,Male,Female", *counts, "", "Class,Men,Women", *unreadable]))
    as_it_stands = drcli.tidy(path, codes=True)
    assert as_it_stands["codes"].str.contains("block-passed-over").all()
    assert drcli.tidy(path, codes=True, config=write(drcli.describe(path), "described.yaml")).equals(as_it_stands)
