"""What scripts and stored files of each earlier release rely on still holds."""

import dataclasses
import inspect
import json
import os

import pandas as pd
import pytest
import typer.main

import drcli
from drcli.cli.commands import app
from drcli.messages.catalogue import declarations
from drcli.settings import load
from drcli.settings.resolving import config_keys
from scripts import record_figures

from .support import DATA, cli, csv_of, read

RELEASES = {release: DATA / f"release_{release}" for release in ("cf5b5bd", "3a04fd5", "4e94312")}
INTERFACES = {release: json.loads((folder / "interface.json").read_text()) for release, folder in RELEASES.items()}
ESTIMATED = "comp|low|high|adjusted|expected|meets|verdict"  # the columns that rest on `estimate`


def inputs(release):
    return [RELEASES[release] / name for name in ("censuses.csv", "deaths.csv", "mortality.csv")]


def each(part):
    return [(release, name) for release, interface in INTERFACES.items() for name in interface.get(part, ())]


@pytest.mark.parametrize("release", RELEASES)
def test_flags_keys_and_names_remain(release):
    commands, interface = typer.main.get_command(app).commands, INTERFACES[release]
    for name, flags in interface["flags"].items():
        today = {flag for parameter in commands[name].params for flag in (*parameter.opts, *parameter.secondary_opts)}
        assert set(flags.split()) <= today
    assert set(interface["config_keys"].split()) <= config_keys().keys()
    assert all(getattr(drcli, name) for name in interface["names"].split())
    assert set(interface.get("codes", "").split()) <= {entry.code for entry in declarations()}


@pytest.mark.parametrize(("release", "function"), each("keywords"))
def test_functions_keep_their_keywords_and_the_order_of_their_arguments(release, function):
    released = INTERFACES[release]["keywords"][function].split()
    today = inspect.signature(getattr(drcli, function)).parameters
    assert set(released) <= today.keys()
    positional = [name for name, parameter in today.items() if parameter.kind != parameter.KEYWORD_ONLY]
    assert released[: len(positional)] == positional


@pytest.mark.parametrize("release", list(RELEASES)[1:])
def test_run_keeps_its_files_and_its_classes_their_fields(release):
    interface, study = INTERFACES[release], drcli.run(read(inputs(release)))
    assert set(interface["run_files"].split()) <= set(os.listdir("results"))
    for kind in (drcli.Problem, type(study)):
        assert [field.name for field in dataclasses.fields(kind)] == interface["attributes"][kind.__name__].split()


@pytest.mark.parametrize(("release", "view"), each("columns"))
def test_views_keep_their_columns(release, view):
    command, _, flag = view.partition(" --")
    table = getattr(drcli, command)(read(inputs(release)), **({flag.replace("-", "_"): True} if flag else {}))
    assert ",".join(table.columns) == INTERFACES[release]["columns"][view]


@pytest.mark.parametrize(("release", "name"), each("commands"))
def test_figures_hold(release, name):
    """But for cf5b5bd's SEG for men, whose Coale-Demeny table was wrong, and `estimate`, which may improve."""
    arguments = [*INTERFACES[release]["commands"][name].split(), *(path.name for path in inputs(release))]
    printed = csv_of(cli(*arguments, cwd=RELEASES[release]).stdout)
    stored = pd.read_csv(RELEASES[release] / f"{name}.csv")
    assert list(printed.columns) == list(stored.columns)
    if name in ("estimate", "annual", "verdicts"):
        assert (printed["completeness"].between(stored["low"], stored["high"]) == stored["low"].notna()).all()
        printed, stored = (table.drop(columns=table.filter(regex=ESTIMATED)) for table in (printed, stored))
    if name == "check":  # the list of methods may grow at its end
        printed["methods"] = [new[: len(old)] for new, old in zip(printed["methods"], stored["methods"], strict=True)]
    if (release, name) == ("cf5b5bd", "ddm"):
        corrected = (stored["sex"] == "m") & stored["method"].str.contains("seg")
        assert (printed["completeness"] - stored["completeness"])[corrected].between(0.001, 0.02).all()
        printed, stored = printed[~corrected], stored[~corrected]
    pd.testing.assert_frame_equal(printed.drop(columns="notes"), stored.drop(columns="notes"), rtol=1e-9)


@pytest.mark.parametrize("release", RELEASES)
def test_a_stored_config_opens_whole(release):
    settings = load(RELEASES[release] / "every_key.yaml")
    assert settings.reading.census_dates == {"China": ("2000-11-01", "2010-11-01")}
    assert settings.reading.kinds == {"table3.csv": "census"}
    assert settings.ddm.overrides["Brazil"]["f"]["open_expectancy"] == 6.1
    assert (settings.output.out, settings.estimate.census_error, settings.simulate.seed) == ("results", 0.01, 1)


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("name", ["prepare", "icse", "dcmd"])
def test_a_stored_prepared_table_opens_whole(release, name):
    printed = csv_of(cli(name, RELEASES[release] / "prepare.csv").stdout)
    stored = pd.read_csv(RELEASES[release] / f"{name}.csv")
    shared = ["notes", *["status"] * (name == "dcmd")]  # a prepared row has one status, for censuses and deaths alike
    pd.testing.assert_frame_equal(printed.drop(columns=shared), stored.drop(columns=shared), rtol=1e-8)


@pytest.mark.parametrize("release", list(RELEASES)[1:])
def test_a_stored_tidy_table_opens_whole_and_its_notes_get_their_codes(release):
    folder = RELEASES[release]
    tidy = drcli.tidy(read(folder / "tidy.csv"), codes=True)
    stored = pd.read_csv(folder / "tidy.csv")
    kept = ["location", "sex", "kind", "year", "date", "age", "count", "status"]
    pd.testing.assert_frame_equal(tidy[kept], stored[kept], check_dtype=False)
    assert set(tidy.query("kind == 'census'")["codes"]) == {"unknown-spread"}
    assert "deaths-interpolated" in drcli.prepare(read(folder / "prepare.csv"), codes=True)["codes"][0]


def test_the_figures_change_only_with_the_version():
    """This checks no figure. It makes sure that one version always gives the same ones, so that it can be cited."""
    recorded = pd.read_csv(record_figures.PATH, dtype={"version": str})
    assert set(recorded["version"]) == {drcli.__version__}, "Run `make figures` for the new version."
    remedy = "The sample study's figures have changed. Raise the version, and run `make figures`"
    pd.testing.assert_frame_equal(record_figures.figures(), recorded, check_dtype=False, rtol=1e-4, obj=remedy)


def test_a_version_is_recorded_only_once(monkeypatch, tmp_path):
    monkeypatch.setattr(record_figures, "PATH", tmp_path / "figures.csv")
    record_figures.main()
    with pytest.raises(SystemExit, match=drcli.__version__):
        record_figures.main()
