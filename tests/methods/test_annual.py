"""Completeness by year, against known truths and the published predictions."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import drcli
from benchmarks import annual as benchmark
from drcli.data.notes import Notes
from drcli.data.verdicts import VERDICTS
from drcli.methods.verdict_rule import judge

from ..support import BRAZIL, CENSUSES, DEATHS, SAMPLES, assert_explained, cli, csv_of, messages, read, reference, write
from .test_all_methods import small_areas

COLUMNS = "location sex year source completeness low high deaths_registered deaths_expected meets_target status notes"
SUMMARY = pd.DataFrame(
    {"location": "Nowhere", "sex": "b", "year": [2010], "registered_deaths": 50_000, "population": 10**7}
).assign(share_65=0.06, q5_0=0.04, under5_completeness=0.7)
EXPECTED = pd.DataFrame({"location": "Brazil", "sex": "f", "year": [2005, 2006], "expected_deaths": [5e5, 6e5]})


def annual(*inputs, source=None, **options):
    table = drcli.annual(read(*inputs), **options)
    assert_explained(table, "completeness")
    return table[table["source"] == source] if source else table


def simulated(last_census=2010.5, last_year=2020, **options):
    study = drcli.simulate(censuses=(1990.5, 2000.5, 2010.5, last_year + 0.5), **options)
    return study, study.censuses[study.censuses["date"] <= last_census]


def test_real_registers_thinned_by_year():
    reference("thinned_by_year")
    scores = benchmark.real()
    assert scores.loc["between censuses", "error"] <= 1.7
    assert scores.loc["1 to 5 years after", "error"] <= 4.0
    assert (scores["coverage"] >= 90).all()


@pytest.mark.parametrize("path", benchmark.PATHS)
def test_completeness_that_moves_fast_is_followed(path):
    scores = benchmark.simulated(path, places=5)
    assert scores.loc["between censuses", "error"] < 2
    assert scores.loc["1 to 5 years after", "error"] < 4
    assert (scores["coverage"] >= 90).all()


@pytest.mark.parametrize("pool", [False, True])
def test_a_periods_years_agree_with_its_estimate(pool):
    study = drcli.simulate(censuses=(1990, 2000, 2011), places=4, districts=True, completeness_trend=0.01, noise=True)
    data = read(study.censuses.assign(date=study.censuses["date"] + 1e-4), study.deaths)
    years = drcli.annual(data, pool=pool)
    assert " ".join(years.columns) == COLUMNS
    for row in drcli.estimate(data, pool=pool).itertuples():
        of_period = years.query(
            "location == @row.location and sex == @row.sex and @row.date1 < year + 0.5 < @row.date2"
        )
        assert of_period["deaths_registered"].sum() / of_period["deaths_expected"].sum() == pytest.approx(
            row.completeness, abs=1e-3
        )


def test_the_interval_grows_and_the_projection_ends_after_ten_years():
    study, censuses = simulated(last_year=2023)
    later = annual(censuses, study.deaths).query("sex == 'f' and year >= 2010").set_index("year")
    assert (np.diff((later["high"] / later["low"]).dropna()) > 0).all()
    assert later["completeness"].dropna().index[-1] == 2020
    assert "over ten years" in later.loc[2021, "notes"]
    assert "pandemic" in later.loc[2020, "notes"]
    assert later.loc[2019, "notes"].startswith("covers adults")


def test_a_mortality_table_gives_the_trend():
    study, censuses = simulated(mortality_decline=-0.01, last_census=2000.5, last_year=2015)
    without, guided = (
        annual(censuses, study.deaths, *more, source="censuses").query("year == 2009")["completeness"]
        for more in ([], [study.mortality])
    )
    assert (guided - 0.8).abs().max() < 0.06 < (without - 0.8).abs().min()


@pytest.mark.parametrize("undercount", [1, 1.05])
def test_own_population_estimates_replace_the_projection(undercount):
    """From 2011, migrants swell the people and their deaths alike. Estimates may be raised for an undercount."""
    study = drcli.simulate(censuses=(2000.5, *np.arange(2010.5, 2024)))
    people, deaths = study.censuses.copy(), study.deaths.copy()
    people["population"] *= 1.03 ** np.maximum(people["date"] - 2011.5, 0) * undercount ** (people["date"] > 2011)
    deaths["deaths"] *= 1.03 ** np.maximum(deaths["year"] - 2011, 0)
    later_years = drcli.annual(read(people, deaths, census_years=[2000, 2010])).query("year > 2011")
    assert later_years["notes"].str.contains("your own estimate").all()
    assert np.allclose(later_years["completeness"], 0.8, atol=0.05)


@pytest.mark.slow
@given(st.integers(0, 10**6))
def test_small_areas_give_a_figure_or_a_reason(seed):
    periods, random = small_areas(seed), np.random.default_rng(seed)
    years = [
        periods[["location", "sex", "age"]].assign(year=year, deaths=random.poisson(periods["deaths_total"] / 8))
        for year in (1999, 2003, 2012, 2025)
    ]
    by_year = annual(periods, pd.concat(years))
    assert set(by_year["location"]) == set(drcli.check(read(periods, pd.concat(years)))["location"])
    assert (by_year["low"] < by_year["high"]).sum() == by_year["completeness"].count()


def test_a_jump_in_deaths_warns():
    study, censuses = simulated()
    deaths = study.deaths.assign(deaths=study.deaths["deaths"] * np.where(study.deaths["year"] == 2013, 1.2, 1))
    assert set(annual(censuses, deaths).query("notes.str.contains('jump')")["year"]) == {2013}


def test_every_published_prediction_comes_back():
    published = pd.read_csv(path := reference("expected/adair_lopez.csv")).rename(columns={"country": "location"})
    predicted = (
        annual(path).pivot_table("completeness", ["location", "sex", "year"], "source").reset_index().merge(published)
    )
    errors = np.abs([predicted[f"adair-lopez-{n}"] - predicted[f"published_model{n}"] for n in (1, 2)])
    assert errors.size == 14_066
    assert errors.max() <= 0.0003


def test_the_model_is_blind_at_low_mortality():
    table = pd.read_csv(reference("expected/adair_lopez.csv")).query("q5_0 < 0.02 and reference_completeness > 0.99")
    thinned_years = annual(table.assign(registered_deaths=0.7 * table["registered_deaths"]), source="adair-lopez-1")
    assert thinned_years["completeness"].median() > 0.93
    assert thinned_years["notes"].str.contains("hardly sees").all()


def test_the_country_effect_follows_the_name_or_the_config():
    def logit(location, **options):
        row = annual(SUMMARY.assign(location=location), source="adair-lopez-1", **options).iloc[0]
        values = np.log(row[["completeness", "high"]].astype(float) / (1 - row[["completeness", "high"]].astype(float)))
        return values.iloc[0], np.diff(values)[0] / 1.96, row["notes"]

    none, named = logit("Nowhere"), logit("ALBANIA")
    assert (named[0] - none[0], named[1], none[1]) == pytest.approx((0.2, 0.82, 1.06))
    assert "effect of Albania" in named[2]
    assert logit("Tirana", config={"annual": {"country": "Albania"}}) == named
    assert logit("Albania", country="none") == none
    assert logit("Brasil") == logit("Brazil") != none
    with pytest.raises(drcli.SettingsError, match="Albania"):
        logit("Tirana", country="Albanai")


def test_the_model_gives_the_same_from_tables_by_age():
    study = drcli.simulate(censuses=(2000.5, 2010.5))
    in_2010 = annual(study.censuses, study.deaths, study.mortality, source="adair-lopez-2").query("year == 2010")
    people = study.censuses.query("date > 2010")
    total, old = (counted.groupby("sex")["population"].sum() for counted in (people, people.query("age >= 65")))
    summary = study.mortality.query("year == 2010")[["location", "sex", "year", "q5_0"]].set_index("sex")
    summary = summary.assign(population=total, share_65=old / total)
    summary["registered_deaths"] = study.deaths.query("year == 2010").groupby("sex")["deaths"].sum()
    direct = annual(summary.reset_index()).set_index(["source", "sex"])
    assert (direct.loc["adair-lopez-1", "status"] == "skipped").all()
    assert np.allclose(in_2010["completeness"], direct.loc["adair-lopez-2"].loc[in_2010["sex"], "completeness"])


def test_sources_of_expected_deaths_stand_side_by_side():
    un, who = write(EXPECTED, "un.csv"), EXPECTED.assign(source="WHO", expected_low=4e5, expected_high=7e5)
    by_source = annual(CENSUSES, DEATHS, un, who).query("sex == 'f' and year == 2006").set_index("source")
    registered = pd.read_csv(DEATHS).query("Sex == 'f'")["2006"].sum()
    assert list(by_source.index) == ["censuses", "un", "WHO"]
    assert list(by_source["meets_target"]) == ["yes", "no", "uncertain"]
    assert by_source.loc["WHO", ["completeness", "low", "high"]].tolist() == pytest.approx(
        registered / np.array([6e5, 7e5, 4e5])
    )
    assert by_source.loc["un", "notes"].startswith("covers all ages")


def test_expected_deaths_of_both_sexes_meet_the_sum_of_the_registered():
    by_year = annual(DEATHS, EXPECTED.assign(sex="b"))
    assert by_year["deaths_registered"].tolist() == pd.read_csv(DEATHS)[["2005", "2006"]].sum().tolist()
    assert annual(DEATHS, EXPECTED.assign(expected_deaths=[5e5, None]))["status"].tolist() == ["ok", "skipped"]
    assert annual(EXPECTED.assign(deaths=4e5))["completeness"].tolist() == pytest.approx([0.8, 2 / 3])


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (SUMMARY.assign(share_65=6), "column share_65: 6 is not a share"),
        (SUMMARY.assign(q5_0=40), "per 1,000"),
        (EXPECTED.assign(expected_deaths=[0, 1]), "line 2, column expected_deaths"),
        (EXPECTED.assign(year=2005), "stand twice"),
    ],
)
def test_bad_rows_are_named(table, words):
    assert words in messages(write(table))


@given(st.floats(0, 1), st.floats(0, 0.5), st.floats(0, 1))
def test_the_verdict_follows_the_interval(low, width, target):
    (verdict,) = judge(*np.array([[low + width / 2], [low], [low + width]]), Notes.blank(1), target)
    assert VERDICTS[verdict] == ("meets" if low >= target else "below" if low + width < target else "uncertain")


def test_the_command_says_what_is_lacking():
    assert csv_of(cli("annual", BRAZIL).stdout)["notes"].str.contains("deaths by calendar year").all()
    assert "summary table" in cli("annual", DEATHS, code=1).stderr
    by_year = csv_of(cli("annual", SAMPLES / "filelist.txt", "--target", "0.5", "--location", "Simulated East").stdout)
    assert set(by_year.query("source == 'censuses' and 1990 < year < 2020")["meets_target"]) == {"yes"}


@pytest.mark.parametrize(
    ("inputs", "methods", "advice"),
    [
        ([BRAZIL], "estimate", "deaths by calendar year"),
        ([CENSUSES, DEATHS], "estimate annual", "mortality table with 5q0"),
        ([SUMMARY], "annual adair-lopez", "two would add estimate"),
        ([DEATHS], "", "add a census"),
        ([SAMPLES / "simulated" / "one_census.csv"], "bgb preston-coale", "a second would add"),
    ],
)
def test_check_tells_what_one_more_table_would_add(inputs, methods, advice):
    row = drcli.check(read(*inputs)).iloc[0]
    assert row["methods"].endswith(methods)
    assert advice in row["notes"]
