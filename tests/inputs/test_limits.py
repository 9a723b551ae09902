"""Each limit lets through what is at it, and refuses by name what is past it."""

import gzip
import io
import zipfile

import pytest

import drcli
from drcli.common import limits

from ..support import BRAZIL, brazil, messages, read, write

TEXT = BRAZIL.read_text()


def zipped(members):
    with zipfile.ZipFile("tables.zip", "w") as archive:
        for number in range(members):
            archive.writestr(f"{number}.csv", TEXT)
    return "tables.zip"


def lists(depth):
    for number in range(depth):
        write(f"list{number + 1}.txt" if number + 1 < depth else str(BRAZIL), f"list{number}.txt")
    return "list0.txt"


def padded(size):
    return TEXT + "\n" * (size - len(TEXT))


FILES = {
    "FILE_BYTES": (4096, lambda n: write(padded(n)), "limit of 4 KiB"),
    "UNPACKED_BYTES": (4096, lambda n: write(gzip.compress(padded(n).encode())), "limit of 4 KiB"),
    "ARCHIVE_MEMBERS": (3, zipped, "limit of 3 files"),
    "LINE_BYTES": (None, lambda n: write("x" * n + "\n" + TEXT), "limit of 128 KiB"),
    "COLUMNS": (None, lambda n: write(TEXT.replace("\n", "," * (n - 9) + "\n")), "limit of 1,000 columns"),
    "LIST_DEPTH": (None, lists, "at most 5 deep"),
    "HEADER_LINES": (None, lambda n: write("A title\n" * n + TEXT), "limit of 200 title lines"),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", FILES)
def test_limits_of_files(name, monkeypatch):
    lowered, make, said = FILES[name]
    if lowered:
        monkeypatch.setattr(limits, name, lowered)
    assert len(read(make(getattr(limits, name))).periods) == 2
    assert said in messages(make(getattr(limits, name) + 1))


def test_the_size_of_a_zip_once_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2 * len(TEXT))
    assert len(read(zipped(2)).periods) == 2
    assert "more than the limit" in messages(zipped(3))


def test_the_cells_of_a_workbook(monkeypatch):
    brazil().to_excel("book.xlsx", index=False)
    monkeypatch.setattr(limits, "SHEET_CELLS", 39 * 9)
    assert len(read("book.xlsx").periods) == 2
    monkeypatch.setattr(limits, "SHEET_CELLS", 39 * 9 - 1)
    monkeypatch.setattr("openpyxl.load_workbook", None)  # refused before any cell is loaded
    assert "limit of 350 cells" in messages("book.xlsx")


def test_a_workbook_of_few_cells_far_apart(monkeypatch):
    brazil().to_excel(buffer := io.BytesIO(), index=False)
    rows = "".join(f'<row r="{n}"><c r="XFD{n}"><v>1</v></c></row>' for n in range(1, 3100))
    with zipfile.ZipFile(buffer) as source, zipfile.ZipFile("book.xlsx", "w") as target:
        for name in source.namelist():
            target.writestr(name, f"<sheetData>{rows}</sheetData>" if "sheet1" in name else source.read(name))
    monkeypatch.setattr("openpyxl.load_workbook", None)
    assert "limit of 50,000,000 cells" in messages("book.xlsx")


CONFIGS = {
    "CONFIG_BYTES": (None, lambda n: "#" * n, "at most 2 MiB"),
    "YAML_VALUES": (50, lambda n: f"zeros: [{'x, ' * (n - 3)}]", "limit of 50 values"),
    "YAML_ALIASES": (20, lambda n: f"zeros: [&a x, {'*a, ' * n}]", "20 aliases"),
    "YAML_DEPTH": (
        4,
        lambda n: "ddm: {overrides: {A: " + ("{ages: auto}" if n == 4 else "{f: {ages: auto}}") + "}}",
        "nest 4",
    ),
}


@pytest.mark.parametrize("name", CONFIGS)
def test_limits_of_a_config(name, monkeypatch):
    lowered, make, said = CONFIGS[name]
    if lowered:
        monkeypatch.setattr(limits, name, lowered)
    assert len(drcli.errors(config=write(make(getattr(limits, name)), "drcli.yaml")))
    with pytest.raises(drcli.SettingsError, match=said):
        drcli.errors(config=write(make(getattr(limits, name) + 1), "drcli.yaml"))
