"""Censuses and deaths tables become periods."""

import numpy as np
import pandas as pd
import pytest

import drcli

from ..support import BRAZIL, CENSUSES, DEATHS, YEARS, assert_same, brazil, messages, read, write


def long_deaths():
    return YEARS.rename(columns=str.lower).astype({"year": int})


def test_raw_tables_give_table_b1():
    prepared, expected = drcli.prepare([CENSUSES, DEATHS]), brazil()
    for name in ("pop1", "pop2", "deaths10first", "deaths10last"):
        assert list(prepared[name]) == pytest.approx(list(expected[name]), abs=3)


def test_census_years_are_prorated():
    years = long_deaths().pivot_table("deaths", ["sex", "age"], "year", sort=False)
    expected = years.sum(axis=1) - 0.59 * years[2000] - 0.29 * years[2010]
    assert list(drcli.prepare([CENSUSES, DEATHS])["deaths_total"]) == pytest.approx(list(expected))


def test_long_and_wide_deaths_agree():
    assert_same([CENSUSES, write(long_deaths())], [CENSUSES, DEATHS])


def test_deaths_complete_a_period_table():
    assert_same([brazil().drop(columns=["deaths10first", "deaths10last"]), DEATHS], [CENSUSES, DEATHS])


def test_a_prepared_table_reads_back():
    assert_same(write(drcli.prepare([CENSUSES, DEATHS])), [CENSUSES, DEATHS])


def test_tables_close_at_the_highest_common_open_age():
    deaths = long_deaths().assign(age=lambda rows: rows["age"].clip(upper=75))
    prepared = drcli.prepare([CENSUSES, deaths.groupby(["location", "sex", "age", "year"], as_index=False).sum()])
    assert prepared["age"].max() == 75
    assert prepared["pop1"].sum() == brazil()["pop1"].sum()


def test_unknown_ages_are_spread():
    censuses = pd.read_csv(CENSUSES)
    unknown = censuses.groupby(["location", "sex", "date"], as_index=False)["population"].sum()
    unknown = unknown.assign(age="Unknown", population=unknown["population"] / 50)
    assert_same([pd.concat([censuses, unknown]), DEATHS], [censuses.eval("population = population * 1.02"), DEATHS])


def test_single_years_are_grouped():
    censuses = pd.read_csv(CENSUSES)
    width = censuses["age"].map({0: 1, 1: 4, 85: 1}).fillna(5).astype(int)
    single = censuses.assign(population=censuses["population"] / width).loc[censuses.index.repeat(width)]
    single["age"] += single.groupby(level=0).cumcount()
    assert_same([single, DEATHS], [CENSUSES, DEATHS])


def test_a_window_that_lacks_a_year_gives_way_to_the_other():
    prepared = drcli.prepare([CENSUSES, long_deaths().query("year != 2010")])
    assert "deaths10last" not in prepared
    assert "deaths_total" not in prepared
    assert "the last window lacks a year" in prepared["notes"][0]


def test_a_gap_in_both_windows_is_interpolated():
    deaths = long_deaths()
    years = deaths.pivot_table("deaths", ["sex", "age"], "year", sort=False).astype(float)
    years[2005] = (years[2004] + years[2006]) / 2
    prepared = drcli.prepare([CENSUSES, deaths.query("year != 2005")])
    assert list(prepared["deaths10first"]) == pytest.approx(list(years.drop(columns=2010).sum(axis=1)))
    assert (prepared["status"][0], prepared["notes"][0]) == ("warning", "deaths for 2005 were interpolated")


def test_too_few_years_give_no_result():
    assert set(drcli.icse([CENSUSES, long_deaths().query("year < 2004")])["status"]) == {"skipped"}


def test_a_rejected_census_is_not_bridged():
    study = drcli.simulate()
    censuses = study.censuses.copy()
    censuses.loc[(censuses["date"] == 1990.5) & (censuses["age"] == 40), "population"] = -1
    assert set(drcli.icse(read(censuses, study.deaths))["date1"]) == {2000.5}


def test_a_trailing_period_is_dropped_so_that_periods_pool():
    earlier = brazil().assign(location="Brazil (1991-2000)", date1=1991.67, date2=2000.59)
    assert list(read(earlier, BRAZIL).locations) == ["Brazil"]


def test_names_are_joined_by_the_config_or_reported():
    deaths = long_deaths().assign(location="Brasil")
    assert 'The nearest name is "Brasil"' in messages(CENSUSES, deaths)
    assert_same([CENSUSES, deaths], [CENSUSES, DEATHS], config={"locations": {"Brasil": "Brazil"}})


def test_location_and_sex_filter():
    table = pd.concat([brazil(), brazil().assign(location="Other")])
    assert set(map(tuple, drcli.ddm(table, location="other", sex="f")[["location", "sex"]].to_numpy())) == {
        ("Other", "f")
    }
    assert 'The nearest name is "Other"' in messages(table, location="Otter")


@pytest.mark.parametrize(
    ("years", "windows", "flag", "said"),
    [
        (10.12, True, None, "period totals, since they match"),
        (1, True, None, "annual averages, since they match"),
        (10.12, False, None, "far too many"),
        (1, False, None, "--deaths annual"),
        (1, False, "annual", ""),
        (10.12, False, "total", ""),
    ],
)
def test_a_bare_deaths_column(years, windows, flag, said):
    table = brazil()
    annual = (table["deaths10first"] + table["deaths10last"]) / 20
    table = (table if windows else table.drop(columns=["deaths10first", "deaths10last"])).assign(deaths=annual * years)
    assert np.allclose(drcli.prepare(read(table, deaths=flag))["deaths_total"], annual * 10.12)
    assert said in messages(table, deaths=flag) if said else not messages(table, deaths=flag)
