"""Verdicts follow the latest evidence. All data are simulated."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import drcli
from drcli.messages.note_lists import NO_NOTES
from drcli.methods.verdicts.change import Change, change_between

from ..support import read

ENDS = ["completeness", "low", "high"]


@cache
def country():
    return drcli.simulate(censuses=(2000.5, 2010.5, 2015.5), completeness=1, mortality_decline=0.01)


def registering(years, shares, *more, women=None):
    """Censuses of 2000 and 2010, and deaths up to 2015, of which these shares are registered."""
    deaths = country().deaths
    share = np.interp(deaths["year"], years, shares)
    share = share if women is None else np.where(deaths["sex"] == "f", women, share)
    return read(country().censuses.query("date < 2011"), deaths.assign(deaths=deaths["deaths"] * share), *more)


def verdict(data, **options):
    return drcli.verdicts(data, codes=True, **options).iloc[0]


@pytest.mark.parametrize(
    ("before", "after", "expected", "code"), [(0.95, 0.6, "below", "has-fallen"), (0.55, 1, "meets", "has-risen")]
)
def test_a_clear_change_moves_the_verdict_to_the_last_year(before, after, expected, code):
    data = registering([2011, 2012], [before, after])
    row = verdict(data)
    assert (row["date1"], row["date2"], row["verdict"]) == (2015, 2016, expected)
    assert row["completeness"] == pytest.approx(0.985 * after, abs=0.03)
    assert {code, "about-a-year"} <= set(row["codes"].split())
    by_year = drcli.annual(data, share=True, both_sexes=True).query("sex == 'b' and year == 2015").iloc[0]
    assert list(row[ENDS]) == pytest.approx(list(by_year[ENDS]))
    assert list(drcli.verdicts(data, details=True).query("sex == 'b'")["date1"]) == [2000.5, 2015]
    assert set(drcli.verdicts(data, sources=True)["date1"]) == {2015}


@pytest.mark.parametrize(("share", "expected"), [(0.6, "below"), (0.95, "meets")])
def test_a_steady_register_keeps_its_period(share, expected):
    row = verdict(registering([2000], [share]))
    assert (row["date1"], row["verdict"], row["status"]) == (2000.5, expected, "ok")


@pytest.mark.parametrize(
    ("years", "shares", "code"),
    [
        ([2010, 2015], [0.87, 0.74], "later-years-lower"),
        ([2010, 2015], [0.76, 0.86], "later-years-higher"),
        ([2014, 2015], [0.875, 0.775], "later-years-lower"),  # one year's drop may be late registration
    ],
)
def test_an_unclear_change_across_the_target_holds_the_verdict_back(years, shares, code):
    row = verdict(registering(years, shares))
    assert (row["date1"], row["verdict"]) == (2000.5, "uncertain")
    assert code in row["codes"]


@pytest.mark.parametrize(("before", "after", "first_year"), [(0.95, 0.4, 2014), (0.95, 0.72, 2014), (0.6, 1, 2014)])
def test_two_odd_last_years_neither_decide_nor_pass_unseen(before, after, first_year):
    """They may be a collapse or late registration; a new law, a backlog or a shock."""
    row = verdict(registering([first_year - 1, first_year], [before, after]))
    assert (row["date1"], row["verdict"]) == (2000.5, "uncertain")


def test_one_incomplete_last_year_leaves_the_verdict_and_is_named():
    row = verdict(registering([2014, 2015], [0.95, 0.4]))
    assert (row["verdict"], row["status"], "later-years-passed-over" in row["codes"]) == ("meets", "warning", True)


@pytest.mark.parametrize(
    ("last_census", "first_low_year", "last_year"), [(2015.5, 2020, 2022), (2015.5, 2021, 2023), (2005.5, 2017, 2019)]
)
def test_a_fall_speaks_in_the_pandemic_and_long_after_the_census(last_census, first_low_year, last_year):
    study = drcli.simulate(censuses=(last_census - 10, last_census, last_year + 0.5), completeness=0.95)
    deaths = study.deaths.assign(
        deaths=study.deaths["deaths"] * np.where(study.deaths["year"] < first_low_year, 1, 0.5)
    )
    assert verdict(read(study.censuses.query("date <= @last_census"), deaths))["verdict"] in ("below", "uncertain")


def test_years_of_shock_show_no_rise():
    study = drcli.simulate(censuses=(2005.5, 2015.5, 2022.5), completeness=0.7)
    factor = np.interp(study.deaths["year"], [2019, 2022], [1, 1.3])  # too slow for any one year to jump
    deaths = study.deaths.assign(deaths=study.deaths["deaths"] * factor)
    row = verdict(read(study.censuses.query("date < 2016"), deaths))
    assert (row["date1"], row["verdict"]) == (2005.5, "below")


def test_a_rise_is_dated_by_the_last_year_before_a_shock():
    study = drcli.simulate(censuses=(2005.5, 2015.5, 2022.5), completeness=1)
    deaths = study.deaths.assign(deaths=study.deaths["deaths"] * np.where(study.deaths["year"] < 2016, 0.55, 0.95))
    assert verdict(read(study.censuses.query("date < 2016"), deaths))["date1"] == 2019


def test_both_sexes_do_not_meet_the_target_on_years_that_one_sex_has_left_behind():
    deaths = country().deaths.query("sex == 'm' or year < 2012")
    fallen = deaths.assign(deaths=deaths["deaths"] * np.where(deaths["year"] < 2012, 0.95, 0.5))
    assert (
        list(drcli.verdicts(read(country().censuses.query("date < 2011"), fallen))["verdict"][:2]) == ["uncertain"] * 2
    )


def test_a_district_that_stops_registering_and_its_sum_no_longer_meet_the_target():
    study = drcli.simulate(
        districts=True,
        places=4,
        censuses=(2000.5, 2010.5, 2015.5),
        completeness=0.97,
        completeness_spread=0,
        exchange=0,
    )
    name = study.deaths.groupby("location")["deaths"].sum().sort_values().index[-2]
    deaths = study.deaths.query("location != @name or year < 2012")
    rows = drcli.verdicts(read(study.censuses.query("date < 2011"), deaths, total="Land")).query("sex == 'b'")
    assert set(rows.query("verdict != 'meets'")["location"]) == {name, "Land"}


def test_a_sudden_last_year_does_not_become_the_headline():
    row = verdict(registering([2014, 2015], [0.6, 0.9]))
    assert (row["date1"], row["verdict"]) == (2000.5, "uncertain")


def test_censuses_that_do_not_belong_together_show_no_change():
    censuses = country().censuses.query("date < 2011")
    halved = censuses.assign(population=censuses["population"] * np.where(censuses["date"] > 2010, 0.6, 1))
    row = verdict(read(halved, country().deaths))
    assert (row["date1"], row["verdict"]) == (2000.5, "unjudged")


def test_a_change_in_one_sex_moves_both():
    rows = drcli.verdicts(registering([2011, 2012], [0.95, 0.55], women=0.95), codes=True).set_index("sex")
    assert set(rows["date1"]) == {2015}
    assert ["has-fallen" in rows.loc[sex, "codes"] for sex in "mf"] == [True, False]


def test_the_year_is_for_all_ages_where_the_period_was():
    data = registering([2011, 2012], [0.95, 0.6], country().mortality)
    row = verdict(data)
    by_year = drcli.annual(data, share=True, all_ages=True, both_sexes=True)
    by_year = by_year.query("sex == 'b' and year == 2015 and source == 'all-ages'").iloc[0]
    assert (row["source"], row["date1"]) == ("all-ages", 2015)
    assert list(row[ENDS]) == pytest.approx(list(by_year[ENDS]))


def test_a_larger_undercount_lowers_the_year_too():
    rows = drcli.verdicts(registering([2011, 2012], [0.95, 0.6]), sensitivity=True).query("sex == 'm'")
    assert set(rows["date1"]) == {2015}
    assert list(rows["completeness"] / rows["completeness"].iloc[0]) == pytest.approx([1, 0.95 / 0.985, 0.9 / 0.985])


@pytest.mark.parametrize(
    ("latest", "expected"), [(0.74, Change.NONE), (0.66, Change.NONE), (0.76, Change.RISE), (0.64, Change.FALL)]
)
def test_a_change_must_pass_the_margin_of_the_difference(latest, expected):
    """Margins of 3 and 4 points give one of 5."""
    earlier = {"completeness": 0.7, "low": 0.67, "high": 0.73, "notes": NO_NOTES}
    assert change_between(earlier, {"completeness": latest, "low": latest - 0.04, "high": latest + 0.04}) == expected


def test_the_order_of_the_sources():
    """Linked lists, then the user's expected deaths, then the UN's, and last Adair and Lopez."""
    place = {"location": "Namibia", "sex": "b", "year": 2015}
    totals = pd.DataFrame([place | {"registered_deaths": 15_000, "population": 2.3e6, "share_65": 0.04, "q5_0": 0.05}])
    own = pd.DataFrame([place | {"expected_deaths": 20_000, "source": "office"}])
    linked = pd.DataFrame([place | {"both": 6000, "register_only": 9000, "other_only": 2000}])
    studies = (read(totals, own, linked, un=True), read(totals, own, un=True), read(totals, own), read(totals, un=True))
    assert [verdict(data)["source"] for data in studies] == ["linked", "office", "office", "un-wpp"]
    assert verdict(read(totals))["source"].startswith("adair-lopez")


def test_a_table_that_lacks_the_old_ages_gives_no_false_fall():
    """The register never changes. Deaths, most of them of the old, fall by 1.5% a year faster than the table shows."""
    study, slower = (
        drcli.simulate(censuses=(2000.5, 2010.5, 2019.99), completeness=0.9, mortality_decline=decline)
        for decline in (0.025, 0.01)
    )
    assert "q15_60" not in slower.mortality
    data = read(study.censuses.query("date < 2011"), study.deaths, slower.mortality)
    assert "has-fallen" not in verdict(data)["codes"].split()
    years = drcli.annual(data).query("source == 'censuses'")
    assert ((years["low"] < 0.9) & (years["high"] > 0.9)).all()


def test_each_figure_that_a_mortality_table_lacks_widens_the_later_years():
    full = country().mortality.assign(q15_60=lambda table: 1.5 * table["q45_15"])
    tables = full, full.drop(columns="q15_60"), full.drop(columns="q15_60").assign(q5_0=np.nan)
    last_years = [drcli.annual(registering([2000], [0.9], table)).query("year == 2015").iloc[0] for table in tables]
    assert (np.diff([year["high"] / year["low"] for year in last_years]) > 0.03).all()
