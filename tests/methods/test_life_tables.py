"""Corrected life tables: their arithmetic, their closing, and a known truth."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import drcli
from benchmarks.annual import life_expectancy_errors
from drcli.lifetables.arithmetic import infant_probability, life_table, separation_factors
from drcli.lifetables.closing import extended

from ..support import DATA, assert_explained, cli, csv_of, read, reference, stable
from .test_all_methods import small_areas


def tables(*inputs):
    return drcli.estimate(read(*inputs), life_tables=True)


@pytest.mark.parametrize("example", ["UN 1982 p.34", "MORTPAK 1988 p.82"])
def test_the_arithmetic_gives_published_life_expectancies(example):
    table = pd.read_csv(DATA / "life_table_examples.csv").query("example == @example")
    rates, sex = table["mx"].to_numpy()[None], np.array([int(table["sex"].iloc[0] == "f")])
    children = 4 * rates[:, 1] / (1 + (4 - separation_factors(rates[:, 0], sex)[1]) * rates[:, 1])
    q5_0 = 1 - (1 - infant_probability(rates[:, 0], sex)) * (1 - children)
    assert np.abs(life_table(rates, q5_0, sex).ex[0] - table["published_ex"]).max() < 0.05


def test_the_closing_curve_matches_the_open_group():
    rates, slope = extended(np.array([0.0399]), np.array([0.091]), np.array([0.05042]), 80)
    life = life_table(np.column_stack([np.full((1, 17), 0.002), rates]), np.array([0.01]), np.array([0]))
    assert slope[0] == pytest.approx(0.0949, abs=5e-5)
    assert life.expectancy(80)[0] == pytest.approx(9.73, abs=0.005)


def test_life_expectancy_at_60_is_near_the_hmds():
    reference("hmd_life_table_indicators.csv")
    errors = life_expectancy_errors()
    assert len(errors) > 100
    assert errors["error"].abs().mean() <= 0.25


@pytest.mark.parametrize("open_age", [70, 80, 95])
@pytest.mark.parametrize("completeness", [0.6, 1.1])
def test_an_exact_populations_life_expectancy_comes_back(open_age, completeness):
    age = np.arange(5, 125, 0.01) + 0.005
    truth = np.exp(-np.cumsum(0.002 + 0.00008 * np.exp(0.088 * age)) * 0.01).sum() * 0.01
    first = tables(stable(0.02, completeness=completeness, open_age=open_age)).iloc[0]
    assert (first["age"], first["lx"]) == (5, pytest.approx(100_000))
    assert first["ex_low"] < truth < first["ex_high"]
    assert first["ex"] == pytest.approx(truth, abs=0.25)
    assert ("censuses' undercount" in first["notes"]) == (completeness > 1)


def test_a_given_5q0_starts_the_table_at_birth():
    table = stable(completeness=0.7).assign(q5_0=0.05)
    life, rates = tables(table).set_index("age"), drcli.estimate(table, details=True).set_index("age")
    assert life.loc[5, "lx"] == pytest.approx(95_000)
    assert np.allclose(life.loc[5:90, "mx"], rates.loc[5:90, "rate_adjusted"])


def test_small_places_have_no_zero_rates():
    table = stable(0.01, open_age=85)
    counts = ["pop1", "pop2", "deaths_total"]
    table[counts] = np.random.default_rng(1).poisson(table[counts] / 2000)
    table.loc[table["age"] == 10, "deaths_total"] = 0
    data = read(table)
    rows = drcli.estimate(data, life_tables=True).dropna(subset="ex")
    assert (drcli.estimate(data, details=True)["rate_adjusted"] == 0).any()
    assert (rows["mx"] > 0).all()
    assert rows["ex"].between(rows["ex_low"], rows["ex_high"]).all()
    assert rows["notes"].str.contains("smoothed").all()


@pytest.mark.slow
@given(st.integers(0, 10**6))
def test_small_areas_give_a_table_or_a_reason(seed):
    assert_explained(tables(small_areas(seed)), "ex_low")


def test_rates_that_fall_in_old_age_warn():
    life = csv_of(cli("lifetable", "--sex", "m", "--q5-0", 0.2, "--q45-15", 0.8, "--q15-60", 0.4).stdout)
    assert set(life["status"]) == {"warning"}
    table = stable()
    table.loc[table["age"] == 70, "deaths_total"] /= 2
    assert tables(table)["notes"].str.contains("fall with age").all()
