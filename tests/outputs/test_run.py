import json
import os
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import drcli

from ..methods.test_all_methods import small_areas
from ..methods.test_classify import table_of
from ..support import BRAZIL, SAMPLES, brazil, cli, read, reference, stable, write

TABLES = ["estimate", "classify", "icse", "ddm", "dcmd", "check", "verdicts", "estimate_life_tables"]


def test_run_writes_the_whole_study_and_the_same_bytes_again():
    def files():
        return {path.name: path.read_bytes() for path in Path("results").iterdir()}

    assert cli("run", BRAZIL).stdout.endswith(f"{Path('results/report.html')}\n")
    first = files()
    others = ["classify.md", "classify.txt", "run.txt", "results.xlsx", "report.html", "manifest.json"]
    assert set(first) == {*(f"{name}.csv" for name in TABLES), *others}
    assert set(json.loads(first["manifest.json"])["outputs"]) == set(first) - {"manifest.json"}
    assert openpyxl.load_workbook("results/results.xlsx").sheetnames == TABLES
    assert first["ddm.csv"].decode() == cli("ddm", BRAZIL).stdout
    cli("run", BRAZIL)
    assert files() == first


def test_the_report_runs_from_the_answer_to_the_sources():
    bad = brazil().assign(location="Elsewhere", pop1=-1)
    cli("run", BRAZIL, write(bad), "--max-places", "0", code=3)
    report = Path("results/report.html").read_text(encoding="utf-8")
    marks = [
        "Brazil: in 2000-2010",
        "2 files or series",
        "<h2>Each place",
        "<h2>Method",
        "Elsewhere, m",
        "Li &amp; Gerland",
    ]
    assert sorted(marks, key=report.index) == marks


def test_files_of_an_earlier_run_are_kept_and_named():
    write("old", "results/ddm_details.csv")
    assert "ddm_details.csv" in drcli.run(BRAZIL, max_places=0).remarks[0]
    assert not drcli.run(BRAZIL, max_places=0, details=True).remarks


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "names"),
    [
        ("icse", "completeness icse-ages icse-error"),
        ("ddm", "completeness ggb seg sensitivity"),
        ("dcmd", "old-age death-rates"),
        ("classify", "old-age quadrants sexes-classify"),
    ],
)
def test_each_command_draws_its_figures(command, names):
    cli(command, SAMPLES / "filelist.txt", "--location", "Simulated East", "--plots", "plots", "--max-places", "0")
    assert {Path(name).stem.removeprefix("Simulated-East_") for name in os.listdir("plots")} == set(names.split())


def test_the_error_table_has_a_figure():
    cli("errors", "--plots", "plots")
    assert Path("plots/errors.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
@pytest.mark.parametrize(
    "inputs",
    [
        lambda: small_areas(3, 4),
        lambda: stable().drop(columns="deaths_total").assign(sex="b"),
        lambda: table_of({("A", "f"): [0.8, 0.8, 0.8], ("A", "m"): [1, 1.02, 0.97], ("B", "f"): [0.9]}),
        lambda: pd.read_csv(SAMPLES / "brazil" / "censuses.csv").query("date < 2001"),
    ],
    ids=["small areas", "no deaths", "only completeness", "one census"],
)
def test_run_does_what_the_inputs_allow(inputs):
    data = read(inputs())
    study = drcli.run(data, method="ggb,seg-delta,preston-hill")
    assert all(f"<bdi>{name}</bdi>" in study.report.read_text(encoding="utf-8") for name in data.locations)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["brazil_mesoregions_2000_2010.txt", "thinned/sweden_municipalities.csv"])
def test_large_reports_are_small(name):
    assert drcli.run(read(reference(name))).report.stat().st_size < 10e6


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "table"), [("summary", "annual"), ("one_census", "ddm_one_census"), ("../filelist.txt", "annual")]
)
def test_run_writes_the_yearly_and_one_census_tables(name, table):
    path = (SAMPLES / "simulated" / name).with_suffix(".txt" if "." in name else ".csv")
    cli("run", path, "--plots", "plots", "--max-places", "1")
    assert pd.read_csv(f"results/{table}.csv")["completeness"].notna().any()
    assert table in openpyxl.load_workbook("results/results.xlsx").sheetnames
    assert table != "annual" or list(Path("plots").glob("*_years.png"))
