"""What scripts and stored files of release cf5b5bd rely on still holds."""

import json

import pandas as pd
import pytest
import typer.main

import drcli
from drcli.cli.commands import app
from drcli.settings import load
from drcli.settings.resolving import config_keys

from .support import DATA, cli, csv_of

STORED = DATA / "release_cf5b5bd"
INTERFACE = json.loads((STORED / "interface.json").read_text())
INPUTS = [STORED / name for name in ("censuses.csv", "deaths.csv", "mortality.csv")]


def test_flags_keys_and_names_remain():
    commands = typer.main.get_command(app).commands
    for name, flags in INTERFACE["flags"].items():
        assert set(flags.split()) <= {
            flag for own in commands[name].params for flag in (*own.opts, *own.secondary_opts)
        }
    assert set(INTERFACE["config_keys"].split()) <= config_keys().keys()
    assert all(getattr(drcli, name) for name in INTERFACE["names"].split())


@pytest.mark.parametrize("view", INTERFACE["columns"])
def test_views_keep_their_columns(view):
    command, _, flag = view.partition(" --")
    table = getattr(drcli, command)(INPUTS, **({flag.replace("-", "_"): True} if flag else {}))
    assert ",".join(table.columns) == INTERFACE["columns"][view]


@pytest.mark.parametrize("name", INTERFACE["commands"])
def test_figures_hold(name):
    """But for men's SEG, whose Coale-Demeny table was wrong, and `estimate`, which may grow more accurate."""
    found, stored = (
        csv_of(cli(*INTERFACE["commands"][name].split(), *INPUTS).stdout),
        pd.read_csv(STORED / f"{name}.csv"),
    )
    assert list(found.columns) == list(stored.columns)
    if name == "estimate":
        assert found["completeness"].between(stored["low"], stored["high"]).all()
        found, stored = (table.drop(columns=table.filter(regex="comp|low|high|adjusted")) for table in (found, stored))
    if name == "check":  # the list of methods may grow at its end
        found["methods"] = [new[: len(old)] for new, old in zip(found["methods"], stored["methods"], strict=True)]
    if name == "ddm":
        corrected = (stored["sex"] == "m") & stored["method"].str.contains("seg")
        assert (found["completeness"] - stored["completeness"])[corrected].between(0.001, 0.02).all()
        found, stored = found[~corrected], stored[~corrected]
    pd.testing.assert_frame_equal(found.drop(columns="notes"), stored.drop(columns="notes"), rtol=1e-9)


def test_a_stored_config_opens_whole():
    settings = load(STORED / "every_key.yaml")
    assert settings.reading.census_dates == {"China": ("2000-11-01", "2010-11-01")}
    assert settings.reading.kinds == {"table3.csv": "census"}
    assert settings.ddm.overrides["Brazil"]["f"]["open_expectancy"] == 6.1
    assert (settings.output.out, settings.estimate.census_error, settings.simulate.seed) == ("results", 0.01, 1)


@pytest.mark.parametrize("name", ["prepare", "icse", "dcmd"])
def test_a_stored_prepared_table_opens_whole(name):
    found, stored = csv_of(cli(name, STORED / "prepare.csv").stdout), pd.read_csv(STORED / f"{name}.csv")
    pd.testing.assert_frame_equal(found.drop(columns="notes"), stored.drop(columns="notes"), rtol=1e-8)
