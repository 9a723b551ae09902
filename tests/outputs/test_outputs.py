"""Numbers keep their value, and labels stay text, in every kind of output."""

import csv
import io
import json
import math
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import drcli
from drcli.outputs import workbook
from drcli.outputs.folder import write_files
from drcli.outputs.records import csv_chunks, json_chunks

from ..support import brazil, cli, labelled, read, write

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@cmd"]
LABELS = [
    *FORMULAS,
    "[bold red]x[/]",
    "a|b *c* `d`",
    "<r><img src=x></r>",
    "$x^$ {0}",
    "../../up",
    "北京市",
    "القاهرة",
    "011",
]


@settings(max_examples=200)
@given(st.lists(st.floats(), min_size=1))
def test_numbers_keep_twelve_digits(values):
    frame = pd.DataFrame({"x": values, "label": "a"})
    cells = [line.split(",")[0] for line in b"".join(csv_chunks(frame)).decode().splitlines()[1:]]
    assert [float(cell or "nan") for cell in cells] == pytest.approx(values, rel=1e-11, abs=0, nan_ok=True)
    rows = json.loads(b"".join(json_chunks(frame)))
    assert [row["x"] is None for row in rows] == [not math.isfinite(value) for value in values]


def test_labels_in_csv_are_no_formulas_and_read_back():
    shown = cli("prepare", write(labelled(LABELS))).stdout
    labels_shown = list(dict.fromkeys(row[0] for row in csv.reader(io.StringIO(shown))))[1:]
    assert labels_shown == ["'" + label if label in FORMULAS else label for label in LABELS]
    assert set(read(write(shown, "again.csv")).locations) == set(LABELS)


def test_labels_in_json_the_terminal_and_markdown():
    shown = {
        form: cli("icse", write(labelled(LABELS)), "--format", form).stdout for form in ("json", "table", "markdown")
    }
    assert {row["location"] for row in json.loads(shown["json"])} == set(LABELS)
    assert all(f"{label}, 2000-2010" in shown["table"] for label in LABELS)
    assert r"a\|b \*c\* \`d\`" in shown["markdown"]
    assert "<img" not in shown["markdown"]


def test_control_characters_never_reach_the_terminal():
    done = cli("dcmd", write(labelled(["\x1b[31mRed\x07"])), "absent\x1b[2J.csv", "--format", "table", code=3)
    assert "Red" in done.stdout
    assert not {"\x1b", "\x07"} & set(done.stdout + done.stderr)


def test_the_workbook_holds_text_and_real_numbers():
    result = drcli.ddm(labelled(LABELS))
    sheet = openpyxl.load_workbook(io.BytesIO(workbook.workbook({"ddm": result})))["ddm"]
    assert sheet.freeze_panes == "A2"
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(label, "s") for label in result["location"]]
    assert [cell.value for cell in sheet["F"][1:]] == pytest.approx(list(result["completeness"]))


def test_a_table_too_long_for_a_sheet_is_not_cut(monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 10)
    study = drcli.run(brazil(), max_places=0)
    rows = list(openpyxl.load_workbook("results/results.xlsx")["icse"].values)
    assert rows == [("icse has 14 rows, more than a sheet holds, so it is only in icse.csv.",)]
    assert "icse has 14 rows" in study.remarks[0]


@pytest.mark.slow
@pytest.mark.parametrize("form", ["png", "svg"])
def test_labels_in_figures_and_their_file_names(form):
    labels = ["$x^$ {0}", "../../up", "a/b", "A:B", "北京市"]
    cli("estimate", write(labelled(labels)), "--plots", "deep/plots", "--plot-format", form)
    stems = ["x-0", "up", "a-b", "A-B-2", "北京市"]
    expected = {f"{stem}_completeness.{form}" for stem in stems} | {f"sexes-estimate.{form}"}
    assert (
        {path.name for path in Path().rglob(f"*.{form}")} == {p.name for p in Path("deep/plots").iterdir()} == expected
    )
    if form == "svg":
        assert "$x^$ {0}: Completeness" in Path("deep/plots/x-0_completeness.svg").read_text(encoding="utf-8")


def test_an_interrupted_write_leaves_earlier_files_whole():
    def interrupted():
        yield b"half"
        raise KeyboardInterrupt

    write_files({Path("a"): "old", Path("b"): "old"})
    with pytest.raises(KeyboardInterrupt):
        write_files({Path("a"): "new", Path("b"): interrupted()})
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"a": "old", "b": "old"}


@pytest.mark.parametrize("links", [True, False])
def test_a_file_that_cannot_be_replaced_leaves_the_earlier_run_whole(monkeypatch, links):
    write_files({Path(name): "earlier" for name in ("a.csv", "open.xlsx")})
    replace = Path.replace

    def refuse(*paths):
        raise PermissionError(13, "in use")

    monkeypatch.setattr(Path, "replace", lambda old, new: (refuse if new.name == "open.xlsx" else replace)(old, new))
    if not links:
        monkeypatch.setattr("os.link", refuse)
    with pytest.raises(drcli.OutputError, match=r"open\.xlsx.*close the file"):
        write_files({Path(name): "later" for name in ("a.csv", "new.csv", "open.xlsx")})
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"a.csv": "earlier", "open.xlsx": "earlier"}


@pytest.mark.slow
def test_every_command_names_leftovers_and_expands_the_home_folder(tmp_path):
    home = {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path)}
    write(brazil(), "data/table.csv")
    config = ["--config", "~/" + write("inputs: [~/data/table.csv]", "study/mine.yaml"), "--out", "~/out"]
    assert "not from this run" not in cli("dcmd", "--details", *config, env=home).stderr
    assert "not from this run: dcmd_details.csv, dcmd_details.txt." in cli("dcmd", *config, env=home).stderr
    assert Path("out/dcmd.csv").exists()
