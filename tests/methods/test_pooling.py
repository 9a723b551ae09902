"""Districts: pooled estimates, and the sum of the locations."""

import numpy as np
import pandas as pd
import pytest

import drcli
from benchmarks import accuracy, districts
from drcli.methods.estimate.constants import fitted

from ..support import BRAZIL, cli, csv_of, read, reference, write

COUNTRY = drcli.simulate(places=30, districts=True, censuses=(1990.5, 2000.5, 2010.5), population=3e6, noise=True)
TABLES = [COUNTRY.censuses, COUNTRY.deaths]
FIGURES = ["completeness", "low", "high"]


@pytest.mark.slow
@pytest.mark.parametrize(("pool", "error", "score"), [(False, 3.8, 23), (True, 3.3, 19)])
def test_the_real_sets(pool, error, score):
    reference("thinned")
    trials = list(map(districts.real, districts.SETS))
    scores = pd.DataFrame(
        districts.scores(accuracy.estimator(t, fitted(), pool and t.name != "countries"), t.truth) for t in trials
    )
    assert scores["Error"].mean() <= error
    assert scores["Interval score"].mean() <= score
    assert scores["Coverage, %"].mean() >= 92
    assert scores["Coverage, %"].min() >= 85


@pytest.mark.slow
def test_complete_districts_and_the_linkage():
    reference("complete")
    assert accuracy.pooled_coverage(districts.real(name, thinned=False) for name in list(districts.SETS)[:-1]) >= 90
    assert min(map(accuracy.rank_against_linkage, (False, True))) >= 0.71


@pytest.mark.slow
def test_a_shared_change_of_coverage_stays_in_the_intervals():
    assert accuracy.pooled_coverage(accuracy.changed_coverage()) >= 90


@pytest.mark.slow
def test_failing_districts_are_found_and_not_pulled_to_the_rest():
    every, halved, noticed = accuracy.failing_districts()
    assert min(every, halved) >= 90
    assert noticed >= 85


def test_pooling_helps_and_assumes_no_level():
    alone, pooled = (drcli.estimate(TABLES, pool=pool) for pool in (False, True))
    errors = [(estimates["completeness"] - COUNTRY.truth["completeness"]).abs().mean() for estimates in (alone, pooled)]
    assert errors[1] < errors[0]
    assert (pooled["high"] - pooled["low"]).median() < (alone["high"] - alone["low"]).median()
    halved = drcli.estimate([COUNTRY.censuses, COUNTRY.deaths.eval("deaths = deaths / 2")], pool=True)
    assert (halved["completeness"] / pooled["completeness"]).median() == pytest.approx(0.5, rel=0.01)


def test_without_pool_a_series_is_the_same_alone_and_pooling_ignores_the_order():
    batch, one = drcli.estimate(TABLES), drcli.estimate(TABLES, location="Simulated 07")
    assert one[FIGURES].to_numpy() == pytest.approx(batch.query("location == 'Simulated 07'")[FIGURES].to_numpy())
    forward, backward = (
        drcli.estimate([table[::step] for table in TABLES], pool=True).sort_values(["location", "sex", "date1"])
        for step in (1, -1)
    )
    assert backward[FIGURES].to_numpy() == pytest.approx(forward[FIGURES].to_numpy(), rel=1e-4)


def test_details_show_each_series_own_figure():
    rows = drcli.estimate(TABLES, pool=True, details=True).query("age == 60")
    assert list(rows["completeness_own"]) == pytest.approx(list(drcli.estimate(TABLES)["completeness"]))
    assert list(rows["completeness"]) == pytest.approx(list(drcli.estimate(TABLES, pool=True)["completeness"]))


def test_too_few_districts_are_not_pooled():
    write("estimate: {pool: true}", "drcli.yaml")
    printed = csv_of(cli("estimate", BRAZIL).stdout)
    assert printed["notes"].str.contains("not pooled").all()
    assert list(printed["completeness"]) == pytest.approx(list(drcli.estimate(BRAZIL)["completeness"]))


def test_simulated_districts_exchange_migrants():
    moved = COUNTRY.periods.groupby(["sex", "age", "date1"])["migrants_total"]
    assert moved.sum().abs().max() < 1e-6 * moved.max().max()
    shared = drcli.simulate(places=20, districts=True, coverage_error=0.03, seed=3).truth.groupby("date1")[
        "census_ratio"
    ]
    assert shared.mean().std() > 2 * shared.std().mean() / np.sqrt(20)


@pytest.mark.parametrize("inputs", [TABLES, [COUNTRY.periods]], ids=["tables", "periods"])
def test_the_total_is_the_sum_of_the_locations(inputs):
    table = drcli.prepare(inputs, total="Country")
    sums = table.groupby([table["location"] == "Country", "sex", "date1", "age"])[
        ["pop1", "pop2", "deaths_total"]
    ].sum()
    pd.testing.assert_frame_equal(sums.loc[True], sums.loc[False])
    alone = drcli.estimate(inputs, total="Country", location="Country")
    pooled = drcli.estimate(inputs, total="Country", pool=True).groupby(lambda row: row >= 120)["completeness"]
    assert list(pooled.get_group(True)) == pytest.approx(list(alone["completeness"]))
    assert list(pooled.get_group(False)) == pytest.approx(
        list(drcli.estimate(inputs, pool=True)["completeness"]), rel=1e-4
    )


def test_a_total_names_what_it_lacks_and_never_adds_a_total():
    lacking = COUNTRY.deaths.query("location != 'Simulated 01'")
    assert "leaves out Simulated 01" in drcli.estimate(read(COUNTRY.censuses, lacking, total="All"))["notes"].iloc[-1]
    twice = (
        drcli.prepare(read(drcli.prepare(TABLES, total="Published"), total="Ours")).groupby("location")["pop1"].sum()
    )
    assert twice["Ours"] == pytest.approx(twice["Published"])
