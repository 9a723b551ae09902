"""The share of all deaths, census coverage, and censuses that are poor or impossible."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import drcli
from benchmarks import accuracy, districts, ladder
from drcli.data.series import USUAL_UNDERCOUNT
from drcli.methods.estimate import share
from drcli.methods.estimate.constants import fitted
from drcli.simulation.misreporting import pattern

from ..support import DATA, SAMPLES, read, reference, stable

ENDS = ["completeness", "low", "high"]


@pytest.mark.parametrize(
    ("relative", "expected"), [(0.5, (0.5, 0.4110, 0.6083)), (0.9, (0.9, 0.7398, 1)), (1.1, (1, 0.8220, 1))]
)
def test_the_share_is_only_cut_at_one(relative, expected):
    """With s = 0.1, the interval reaches a factor of exp(0.196) = 1.2165 to each side."""
    assert np.ravel(share.Level(np.log([relative]), np.array([0.1])).share()) == pytest.approx(expected, abs=1e-4)


@given(st.integers(2000, 11_900), st.floats(0.5, 0.99), st.floats(1.01, 2))
def test_a_ratio_to_expected_deaths_is_never_altered(registered, fewest, most):
    table = pd.DataFrame({"location": ["A"], "sex": "b", "year": 2018, "registered_deaths": registered})
    expected = {"expected_deaths": 10_000, "expected_high": 10_000 * most, "expected_low": 10_000 * fewest}
    row = drcli.verdicts(read(table.assign(**expected))).iloc[0]
    assert list(row[ENDS]) == pytest.approx([min(registered / deaths, 1) for deaths in expected.values()])


def test_the_share_never_passes_one_and_leaves_the_corrected_mortality_alone():
    data = read(SAMPLES / "filelist.txt")
    relative, shares = (drcli.estimate(data, share=flag) for flag in (False, True))
    assert relative["high"].max() > 1 >= max(shares["high"].max(), drcli.annual(data, share=True)["high"].max())
    pd.testing.assert_frame_equal(relative.filter(like="q"), shares.filter(like="q"))
    assert drcli.annual(data)["meets_target"].equals(drcli.annual(data, share=True)["meets_target"])


def test_a_figure_far_above_100_is_no_sure_99():
    row = drcli.verdicts(read(stable(completeness=1.4))).iloc[-1]
    assert row["verdict"] == "unjudged"
    assert row["low"] < 0.97


@pytest.mark.parametrize("coverage", [(0.9, 0.9), (0.98, 0.91), (0.8, 0.8)])
@pytest.mark.parametrize("truth", [0.6, 0.85, 0.98])
def test_a_given_coverage_gives_the_true_share(coverage, truth):
    study = drcli.simulate(censuses=(2000.5, 2010.5), coverage=coverage, completeness=truth, noise=True)
    data = read(study.censuses, study.deaths, census_coverage={"Simulated": {2000: coverage[0], 2010: coverage[1]}})
    assert drcli.verdicts(data)["completeness"].to_numpy() == pytest.approx(truth, abs=0.02)
    assert "unjudged" not in set(drcli.verdicts(data)["verdict"])
    assert drcli.annual(data, share=True)["completeness"].mean() == pytest.approx(truth, abs=0.02)
    assert drcli.estimate(data)["completeness"].to_numpy() == pytest.approx(study.truth["completeness"], abs=0.02)


def test_a_nations_coverage_serves_its_districts_and_a_wrong_year_is_reported():
    study = drcli.simulate(districts=True, places=4, censuses=(2000.5, 2010.5))
    by_name, by_year = (
        read(study.censuses, study.deaths, total="Land", census_coverage=coverage)
        for coverage in ({"Land": {2000: 0.9, 2010: 0.95}}, {2000: 0.9, 2010: 0.95, 2011: 0.9})
    )
    pd.testing.assert_frame_equal(drcli.verdicts(by_name), drcli.verdicts(by_year))
    assert [("idle-coverage",) in [p.codes for p in data.problems] for data in (by_name, by_year)] == [False, True]


def test_the_verdict_under_a_larger_undercount():
    study = drcli.simulate(censuses=(2000.5, 2010.5), completeness=0.76, coverage=0.9)
    table = drcli.verdicts(read(study.censuses, study.deaths), sensitivity=True).query("sex == 'b'")
    assert list(table["undercount"][1:]) == [0.05, 0.1]
    assert table["completeness"].iloc[-1] == pytest.approx(0.76, abs=0.01)
    drcli.run(read(study.censuses, study.deaths))
    assert "if they missed 10%, it would be 76%" in " ".join(
        Path("results/run.txt").read_text(encoding="utf-8").split()
    )


def test_districts_above_the_ceiling_leave_the_rest_alone():
    trial = districts.simulated(3, completeness=0.85, completeness_spread=0.15, coverage=0.88, coverage_error=0.005)
    relative, shares = (drcli.estimate(trial.data, pool=True, share=flag)["completeness"] for flag in (False, True))
    assert relative.max() > 1.05
    assert list(shares) == pytest.approx(list(np.minimum(relative * (1 - USUAL_UNDERCOUNT), 1)))


def test_the_published_patterns():
    matrix = pattern("costa-rica")[80]
    assert [matrix[:80].sum(), matrix[80], matrix[81:].sum()] == pytest.approx([0.156, 0.576, 0.268], abs=1e-3)
    assert pattern("bhat")[2, [2, 7]] == pytest.approx([0.898, 0.102])
    plain, moved = (drcli.simulate(misreporting=name).censuses["population"] for name in ("none", "preston"))
    assert moved.sum() == pytest.approx(plain.sum()) and not np.allclose(moved, plain)


def test_check_names_the_census_to_distrust():
    folder = DATA / "trials" / "bad-middle-census"
    notes = drcli.check(read(folder / "censuses.csv", folder / "deaths.csv"))["notes"]
    assert notes.str.contains("the census of 2000").all()
    mistyped = stable()
    mistyped.loc[mistyped["age"] == 80, "pop2"] *= 10
    assert "census of 2010: it has far too many people aged 80-84" in drcli.check(read(mistyped))["notes"][0]


def test_real_censuses_that_cannot_be():
    table = drcli.check(read(reference("flawed/countries.csv")))
    named = table["notes"].str.extract(r"distrust the census of (\d+): it has")[0]
    assert set(zip(table["location"][named.notna()], named.dropna(), strict=True)) == {
        ("Colombia", "1993"),
        ("Ecuador", "2001"),
    }


def test_young_and_old_adults_registered_unlike():
    for by_age, warned in ((0, False), (-0.15, True)):
        study = drcli.simulate(censuses=(2000.5, 2010.5), completeness=0.6, completeness_by_age=by_age)
        table = drcli.estimate(read(study.censuses, study.deaths, study.mortality), life_tables=True, codes=True)
        assert set(table["codes"].str.contains("ages-registered-unlike")) == {warned}


@pytest.mark.slow
def test_the_ladder():
    """With the shipped constants, which have seen these sets."""
    reference("flawed")
    rungs = ladder.climbed()
    for censuses, (error, score, warned) in {"Flawed": (5.6, 27, 25), "Good": (2.5, 14, 10)}.items():
        means = rungs.loc[censuses].mean()
        assert means["Error"] <= error and means["Interval score"] <= score and means["Warned, %"] <= warned
    assert (rungs["Bias"].abs() <= 3).all()
    assert (rungs["Coverage, %"] >= 90).all()
    assert (rungs["Wrong, %"] <= 1.5).all()


@pytest.mark.parametrize(("name", "error"), [("countries_thinned", 8.1), ("mexico_states_thinned", 5.45)])
def test_the_relative_figure_on_flawed_censuses(name, error):
    reference("flawed")
    trial = districts.flawed(name)
    known = ~np.isnan(trial.truth)
    scores = districts.scores(accuracy.estimator(trial, fitted())[:, known], trial.truth[known])
    assert scores["Error"] <= error and scores["Coverage, %"] >= 85


def test_mexico_at_70_percent_meets_no_target():
    table = pd.read_csv(reference("flawed/mexico_states.csv"))
    data = read(table.assign(deaths_total=0.7 * table["deaths_total"]), total="Nation")
    verdicts = drcli.verdicts(data, pool=True).set_index(["location", "sex"])
    assert "meets" not in set(verdicts["verdict"])
    assert 0.64 <= verdicts.loc[("Nation", "b"), "completeness"] <= 0.74


def test_a_census_that_misses_the_old_is_told_from_a_true_change():
    study = drcli.simulate(censuses=(1990.5, 2000.5, 2010.5), completeness=0.72)
    missed = np.clip((study.censuses["age"] - 50) / 35, 0, 1) * 0.15 * (study.censuses["date"] == 2000.5)
    faulty = study.censuses.assign(population=study.censuses["population"] * (1 - missed))
    improved = study.deaths.assign(deaths=study.deaths["deaths"] * np.where(study.deaths["year"] > 2000, 1.35, 1))
    assert "census-suspect" in drcli.verdicts(read(faulty, study.deaths), codes=True)["codes"][0]
    assert drcli.verdicts(read(study.censuses, improved))["verdict"][0] == "meets"
