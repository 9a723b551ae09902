import numpy as np
import pandas as pd
import pytest

import drcli
from benchmarks import accuracy, scenarios
from drcli.methods.estimate.constants import fitted

from ..support import BRAZIL, brazil, read, reference, stable


def width(table, **options):
    row = drcli.estimate(table, **options).iloc[0]
    return (row["high"] - row["low"]) / row["completeness"]


def rmse(errors):
    return np.sqrt((errors**2).mean(skipna=False))


@pytest.mark.parametrize("completeness", [0.25, 0.7, 1, 1.4])
@pytest.mark.parametrize("years", [5, 7, 10, 12])
def test_nothing_pulls_it_towards_any_value(completeness, years):
    row = drcli.estimate(stable(0.015, years, completeness)).iloc[0]
    assert row["completeness"] == pytest.approx(completeness, rel=0.01)
    assert row["low"] < completeness < row["high"]


def test_halving_the_deaths_halves_the_estimate():
    table = brazil()
    halved = table.assign(deaths10first=table["deaths10first"] / 2, deaths10last=table["deaths10last"] / 2)
    ratio = drcli.estimate(halved)["completeness"] / drcli.estimate(table)["completeness"]
    assert list(ratio) == pytest.approx([0.5, 0.5], rel=0.005)


def test_it_is_relative_to_the_mean_coverage():
    row = drcli.estimate(stable(0.01, completeness=0.7, k1=0.92, k2=0.96)).iloc[0]
    assert row["completeness"] == pytest.approx(0.7 / np.sqrt(0.92 * 0.96), rel=0.015)


def test_the_interval_widens_where_the_data_deserve_it():
    table = stable(0.01, open_age=85)
    counts = ["pop1", "pop2", "deaths_total"]
    worse = {
        "a short period": stable(0.01, 4, open_age=85),
        "few deaths": table.assign(**{name: table[name] / 300 for name in counts}),
        "a low open age": stable(0.01, open_age=60),
        "methods that disagree": stable(0.01, open_age=85, k1=0.92),
    }
    assert [name for name, flawed in worse.items() if not width(flawed) > 1.03 * width(table)] == []
    healthy = stable(0.01, open_age=85, level=0.3)  # the same errors of counting hide fewer deaths more easily
    healthy[counts] *= worse["few deaths"]["pop1"].sum() / healthy["pop1"].sum()
    assert width(healthy) > 1.03 * width(worse["few deaths"])


def test_what_the_user_knows_is_used():
    assert width(BRAZIL, census_error=0) < width(BRAZIL, census_error=0.05)
    table = stable(0.01, completeness=0.8, migration=-0.03)
    assert drcli.estimate(table)["completeness"][0] == pytest.approx(0.8, rel=0.01)
    assert width(table) < width(table.drop(columns="migrants_total"))


def test_a_useless_interval_is_called_so():
    table = stable()
    table[["pop1", "pop2", "deaths_total"]] /= 30_000
    row = drcli.estimate(table, codes=True).iloc[0]
    assert "too-wide" in row["codes"] and row["status"] == "warning"


def test_adjusted_mortality_finds_the_simulated_truth():
    study = drcli.simulate(places=3, completeness=0.6)
    result, rates = drcli.estimate(study.periods), drcli.estimate(study.periods, details=True)
    for name in ("q45_15", "q15_60"):
        assert list(result[f"{name}_adjusted"]) == pytest.approx(list(study.truth[name]), rel=0.02)
        assert (result[f"{name}_registered"] < 0.75 * study.truth[name]).all()
    assert list(rates["rate_adjusted"]) == pytest.approx(list(rates["deaths"] / rates["population"] / 0.6), rel=0.015)
    assert ((rates["rate_low"] < rates["rate_adjusted"]) & (rates["rate_adjusted"] < rates["rate_high"])).all()


def test_a_low_open_age_explains_the_missing_probability():
    row = drcli.estimate(stable(open_age=70)).iloc[0]
    assert np.isnan(row["q15_60_adjusted"])
    assert "15q60 needs" in row["notes"]


def assert_honest_intervals(scores):
    assert 0.92 <= scores["covered"].mean() <= 0.98
    assert scores["half_width"].median() <= 7


@pytest.mark.slow
def test_accuracy_on_simulated_scenarios_that_were_not_fitted():
    trials = scenarios.simulated(scenarios.REPORTING_SEED, accuracy.PLACES)
    scores = {trial.name: accuracy.scores(trial, accuracy.estimator(trial, fitted())) for trial in trials}
    every = pd.concat(scores.values())
    assert rmse(every["estimate"]) < rmse(every["mean of ggb, seg, ggbseg"])
    assert rmse(scores["clean"]["estimate"]) <= 1.2
    assert_honest_intervals(every)


def test_accuracy_on_real_populations():
    """With the shipped constants, which have seen them. `make accuracy` leaves each country out."""
    reference("known_truth.csv")
    with_truth = drcli.estimate(read(reference("known_truth.csv"))).merge(
        pd.read_csv(reference("expected/known_truth.csv"))
    )
    assert rmse(100 * (with_truth["completeness"] - with_truth["truth"])) <= 2.8
    assert 0.92 <= with_truth["truth"].between(with_truth["low"], with_truth["high"]).mean() <= 0.99


@pytest.mark.parametrize("years", [15, 20, 25])
@pytest.mark.parametrize(("command", "column"), [(drcli.estimate, "completeness"), (drcli.dcmd, "q15_60")])
def test_long_periods_are_served_on_request(years, command, column):
    study = drcli.simulate(places=20, censuses=(1990.5, 1990.5 + years))
    assert command(study.periods)["notes"].str.contains("--max-interval").all()
    rows = command(study.periods, max_interval=25)
    assert rows["notes"].str.contains(f"{years}.0 years apart").all()
    assert set(rows["status"]) == {"warning"}
    assert (rows[column] / study.truth[column] - 1).abs().median() < (0.01 if column == "completeness" else 0.1)
    assert set(command(study.periods.assign(date2=2017), max_interval=50)["status"]) == {"skipped"}


def test_seg_serves_tables_that_start_at_15():
    whole, adults = (
        drcli.ddm(table, method="seg")["completeness"] for table in (brazil(), brazil().query("age >= 15"))
    )
    assert list(adults) == pytest.approx(list(whole), abs=0.001)
