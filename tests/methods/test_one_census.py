"""Brass's growth balance and Preston and Coale's method, from one census."""

import numpy as np
import pandas as pd
import pytest

import drcli
from drcli.common.arrays import older
from drcli.methods.ddm import balance

from ..support import BRAZIL, DATA, cli, csv_of, read, stable, write

BOTH = "bgb,preston-coale"
EL_SALVADOR = pd.read_csv(DATA / "el_salvador_1961_inputs.csv").assign(
    location="El Salvador", sex="f", date="1961-05-05"
)


def one_census(growth, completeness, lead=0.0):
    """An exact stable population, counted `lead` years after the middle of 2000, and that year's deaths."""
    table = stable(growth, years=1, completeness=completeness, open_age=85)
    census = table[["location", "sex", "age"]].assign(date=2000.5 + lead)
    deaths = table[["location", "sex", "age"]].assign(year=2000, deaths=table["deaths_total"])
    return census.assign(population=table["pop1"] * np.exp(growth * (0.5 + lead))), deaths


@pytest.mark.parametrize(("growth", "lead"), [(0.0, 0), (0.01, -0.4), (0.025, 0), (0.025, 1.7)])
def test_a_stable_populations_completeness_comes_back(growth, lead):
    rows = drcli.ddm(read(*one_census(growth, 0.7, lead)), method=BOTH)
    assert rows["completeness"].tolist() == pytest.approx([0.7, 0.7], abs=0.01)
    assert (rows["status"] == "warning").all()
    assert rows["notes"].str.contains("stable population").all()


def test_el_salvador_gives_an_independent_calculations_figures(monkeypatch):
    """That took the geometric mean of neighbouring groups, where drcli follows Brass's arithmetic one."""
    data = read(EL_SALVADOR)
    rows = drcli.ddm(data, method="preston-coale", growth_rate=0.0287, open_expectancy=7.525)
    assert rows["completeness"].item() == pytest.approx(0.820, abs=0.001)
    monkeypatch.setattr(balance, "stable_birthdays", lambda people: np.sqrt(older(people, -1) * people) / 5)
    rows = drcli.ddm(data, method="bgb", ages="5-70,5-65")
    assert rows["completeness"].tolist() == pytest.approx([0.925, 0.816], abs=0.001)


def test_all_keeps_its_eight_methods():
    assert drcli.ddm(BRAZIL, method="all")["method"].nunique() == 8
    assert drcli.ddm(BRAZIL, method="all,preston-coale")["method"].nunique() == 9


def test_deaths_far_from_the_census_are_not_used():
    rows = drcli.ddm(read(*one_census(0.02, 0.7, lead=4)), method=BOTH)
    assert rows["notes"].str.contains("within two years").all()


@pytest.mark.slow
@pytest.mark.parametrize("view", ["--details", "--sensitivity", "--summary"])
def test_the_command_names_the_methods_and_has_every_view(view):
    assert BOTH in cli("ddm", write(EL_SALVADOR), code=1).stderr
    assert set(csv_of(cli("ddm", "table.csv", "--method", BOTH, view, "--plots", "plots").stdout)["method"]) == set(
        BOTH.split(",")
    )
