import numpy as np
import pandas as pd
import pytest

import drcli

from .support import assert_same, read


def simulate(**options):
    return drcli.simulate(censuses=(2000.0, 2010.0), **options)


def first_census(study):
    return study.censuses.query("date == 2000").groupby("age")["population"].sum()


def test_the_seed_settles_everything():
    one, again, other = (simulate(seed=seed, noise=True).deaths for seed in (5, 5, 6))
    pd.testing.assert_frame_equal(one, again)
    assert not one.equals(other)


def test_people_are_conserved():
    """Those aged 10 and over are the survivors of all who were counted ten years before."""
    rows = simulate(completeness=1, migration=5).periods.query("sex == 'f'")
    first_groups = np.select([rows["age"] < 5, rows["age"] < 10], [0.25, 0.75], 1)
    change = (first_groups * (rows["migrants_total"] - rows["deaths_total"]))[rows["age"] > 0].sum()
    assert rows.loc[rows["age"] >= 10, "pop2"].sum() == pytest.approx(rows["pop1"].sum() + change, rel=0.002)


def test_planted_completeness_and_coverage():
    whole, partial = simulate(completeness=1), simulate(completeness=0.6, coverage=[0.9, 0.95])
    assert list(partial.deaths["deaths"]) == pytest.approx(list(0.6 * whole.deaths["deaths"]))
    assert first_census(partial).sum() == pytest.approx(0.9 * 5e6)
    assert list(partial.truth["completeness"]) == pytest.approx([0.6 / np.sqrt(0.9 * 0.95)] * 2)


def test_planted_trends_in_completeness():
    trending = simulate(completeness=0.7, completeness_trend=0.01, completeness_by_age=-0.02).deaths
    share = (
        (trending["deaths"] / simulate(completeness=1).deaths["deaths"])
        .groupby([trending["year"], trending["age"]])
        .mean()
    )
    assert share[2009, 60] - share[2000, 60] == pytest.approx(0.09, abs=0.001)
    assert share[2005, 70] - share[2005, 40] == pytest.approx(-0.06, abs=0.001)


@pytest.mark.parametrize(
    ("option", "age", "sign", "conserves"),
    [
        ("child_undercount", 1, -1, False),
        ("young_adult_undercount", 25, -1, False),
        ("heaping", 60, 1, True),
        ("census_exaggeration", 85, 1, True),
    ],
)
def test_planted_census_errors(option, age, sign, conserves):
    clean, seen = first_census(simulate()), first_census(simulate(**{option: 0.2}))
    assert sign * (seen[age] / clean[age] - 1) > 0.05
    assert (seen.sum() == pytest.approx(clean.sum())) == conserves


def test_exaggerated_ages_at_death_leave_the_censuses_alone():
    clean, seen = simulate(), simulate(death_exaggeration=0.3)
    pd.testing.assert_frame_equal(clean.censuses, seen.censuses)
    assert seen.deaths.query("age == 85")["deaths"].sum() > 1.1 * clean.deaths.query("age == 85")["deaths"].sum()


def test_migrants_are_young_adults_at_the_planted_rate():
    rows = simulate(migration=-4).periods.groupby("age")[["pop1", "pop2", "migrants_total"]].sum()
    assert rows["migrants_total"].idxmin() in (20, 25)
    assert rows["migrants_total"].sum() / (5 * (rows["pop1"] + rows["pop2"]).sum()) == pytest.approx(-0.004, rel=0.03)


def test_noise_is_poisson():
    expected, drawn = (simulate(places=5, noise=noise).deaths["deaths"] for noise in (False, True))
    assert ((drawn - expected) / np.sqrt(expected)).std() == pytest.approx(1, abs=0.05)


def test_the_raw_tables_join_into_the_period_table():
    study = drcli.simulate(name="Trial", censuses=(1990.3, 2000.7))
    assert set(study.truth["location"]) == {"Simulated Trial"}
    joined = drcli.prepare(read(study.censuses, study.deaths))
    assert_same(joined.drop(columns=["deaths10first", "deaths10last"]), study.periods.drop(columns="migrants_total"))
