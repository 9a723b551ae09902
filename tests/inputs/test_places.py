"""Sums, regions and changed boundaries, on simulated districts."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import drcli
from benchmarks.studies import summed

from ..support import DATA, read, reference

FIGURES = ["completeness", "low", "high"]


@cache
def districts(count=8):
    study = drcli.simulate(districts=True, places=count, censuses=(2000.5, 2010.5), noise=True, population=count * 5e5)
    return study.censuses, study.deaths, list(study.censuses["location"].unique())


def with_sums(sums, count=8):
    tables = districts(count)[:2]
    return [pd.concat([table, *(summed(table, parts, name) for name, parts in sums.items())]) for table in tables]


def sums_of(data):
    return {data.locations[whole]: sorted(data.locations[list(parts)]) for whole, parts in data.sums.items()}


@pytest.mark.slow
@pytest.mark.parametrize("count", [8, 40, 100])
def test_nested_sums_are_found_and_change_no_district(count):
    censuses, deaths, names = districts(count)
    sums = {"Nation": names, "Odd": names[1::2], "Even": names[::2], "Few": names[1:6:2]}
    sums = sums if count < 100 else {"Nation": names, "North": names[:37], "South": names[37:]}
    data, plain = read(with_sums(sums, count)), read(censuses, deaths)
    assert sums_of(data) == sums
    assert data.locations[data.total] == "Nation"
    for pool in (False, True):
        with_them, without = (drcli.estimate(dataset, pool=pool)[: 2 * count] for dataset in (data, plain))
        np.testing.assert_allclose(with_them[FIGURES], without[FIGURES], rtol=1e-9)


def test_a_region_of_one_district_counts_once():
    names = districts()[2]
    sums = {"Nation": names, "Capital region": names[:1], "Rest": names[1:]}
    data = read(with_sums(sums), total="All")
    assert len(sums_of(data)["All"]) == len(names)
    assert len(data.sums) == 4


def test_a_capital_with_half_the_people_is_no_sum():
    censuses, deaths, names = districts()
    people = censuses.groupby("location")["population"].sum()
    factor = np.where(censuses["location"] == names[0], people[names[1:]].sum() / people[names[0]], 1)
    assert not read(censuses.assign(population=censuses["population"] * factor), deaths).sums


@pytest.mark.slow
def test_real_districts_hold_no_false_sums():
    for path in [*sorted(reference("complete").glob("*.csv")), reference("brazil_states/filelist.txt")]:
        assert all("+" in name for name in sums_of(read(path))), path.name  # Sweden has two counties and their sum
    assert len(sums_of(read(reference("ecuador_provinces_2001_2010.csv")))["National"]) == 22


def test_regions_make_what_the_input_lacks_and_overrule_what_it_seems_to_hold():
    censuses, deaths, names = districts()
    regions = {"North": names[:3], "Land": ["North", *names[3:]]}
    made = drcli.estimate(read(censuses, deaths, regions=regions)).set_index("location")
    given = drcli.estimate(read(with_sums({"North": names[:3], "Land": names}))).set_index("location")
    np.testing.assert_allclose(made.loc[list(regions), FIGURES], given.loc[list(regions), FIGURES])
    assert not read(with_sums({"Land": names}), regions={"Land": []}).sums


@pytest.mark.parametrize(
    ("regions", "code"), [({"A": ["B"], "B": ["A"]}, "region-holds-itself"), ({"A": ["Simulate 1"]}, "unknown-part")]
)
def test_faulty_regions_are_refused(regions, code):
    with pytest.raises(drcli.SettingsError) as raised:
        read(districts()[:2], regions=regions)
    assert raised.value.codes == (code,)


@pytest.mark.parametrize("fault", ["no deaths", "no census", "thousands", "tenfold deaths"])
def test_a_sum_leaves_a_faulty_place_out_of_both_tables_and_names_it(fault):
    censuses, deaths, names = districts()
    in_deaths, in_census = (
        deaths["location"] == names[2],
        (censuses["location"] == names[2]) & (censuses["date"] > 2005),
    )
    tables = {
        "no deaths": (censuses, deaths[~in_deaths]),
        "no census": (censuses[~in_census], deaths),
        "thousands": (censuses.assign(population=censuses["population"] / np.where(in_census, 1000, 1)), deaths),
        "tenfold deaths": (censuses, deaths.assign(deaths=deaths["deaths"] * np.where(in_deaths, 10, 1))),
    }
    total = drcli.estimate(read(tables[fault], total="All")).query("location == 'All'")
    rest = drcli.estimate(read([summed(table, names[:2] + names[3:], "Rest") for table in (censuses, deaths)]))
    np.testing.assert_allclose(total["completeness"], rest["completeness"])
    assert (total["high"].to_numpy() > rest["high"]).all()
    assert total["notes"].str.contains(names[2]).all()


def test_a_districts_missing_years_do_not_lower_the_sum():
    censuses, deaths, names = districts()
    gappy = deaths[~deaths["location"].isin(names[:2]) | (deaths["year"] < 2006)]
    whole, filled = (
        drcli.estimate(read(censuses, yearly_deaths, total="All"), codes=True).iloc[-1]
        for yearly_deaths in (deaths, gappy)
    )
    assert filled["completeness"] == pytest.approx(whole["completeness"], abs=0.005)
    assert "sum-filled-in" in filled["codes"]


def test_a_split_is_noticed_and_its_parts_can_be_joined():
    source = DATA / "trials" / "pool-hides-split" / "filelist.txt"
    assert ("boundary-changed",) in [problem.codes for problem in read(source).problems]
    joined = drcli.estimate(read(source, regions={"P+Q": ["P", "K"]})).query("location == 'P+Q'")
    by_hand = [summed(pd.read_csv(source.with_name(name)), ["P", "K"], "PQ") for name in ("censuses.csv", "deaths.csv")]
    np.testing.assert_allclose(joined[FIGURES], drcli.estimate(read(by_hand))[FIGURES])
    assert "leaves out" not in "".join(drcli.estimate(read(source, total="All"))["notes"])


def test_pooling_removes_no_warning():
    study = drcli.simulate(districts=True, places=30, population=2e5, noise=True, censuses=(2000.5, 2010.5))
    alone, pooled = (
        drcli.estimate(read(study.censuses, study.deaths), pool=pool, codes=True) for pool in (False, True)
    )
    assert (alone["status"] == "warning").any()
    for before, after in zip(alone.itertuples(), pooled.itertuples(), strict=True):
        assert after.status == "skipped" or set(before.codes.split()) - {"poor-censuses"} <= set(after.codes.split())


def test_a_district_without_sexes_leaves_the_sum_without_them():
    censuses, deaths, names = districts()
    first = deaths["location"] == names[0]
    joined = deaths[first].groupby(["location", "age", "year"])["deaths"].sum().reset_index().assign(sex="b")
    mixed, whole = (drcli.verdicts(read(censuses, table, total="All")) for table in ([deaths[~first], joined], deaths))
    (row,) = mixed.query("location == 'All'").itertuples()
    assert row.completeness == pytest.approx(whole["completeness"].iloc[-3], abs=0.005)


def test_a_district_that_registers_nothing_stays_in_the_sum_and_one_with_no_table_is_missed():
    censuses, deaths, names = districts()
    nothing = deaths.assign(deaths=deaths["deaths"] * (deaths["location"] != names[0]))
    published = [with_sums({"All": names})[0], deaths[deaths["location"] != names[0]], summed(nothing, names, "All")]
    made, given = (
        drcli.verdicts(read(tables, total="All"), codes=True).iloc[-1] for tables in ([censuses, nothing], published)
    )
    assert made["completeness"] == pytest.approx(given["completeness"])
    assert all("sum-lacks-deaths" in row["codes"] and row["verdict"] != "below" for row in (made, given))


def test_deaths_cut_short_and_a_low_open_age_stay_out_of_the_pool():
    censuses, deaths, names = districts()
    cut = deaths[(deaths["location"] != names[0]) | (deaths["age"] <= 75)]
    cut = cut.assign(age=cut["age"].where(cut["location"] != names[1], cut["age"].clip(upper=65)))
    cut = cut.groupby(["location", "sex", "year", "age"])["deaths"].sum().reset_index()
    table = drcli.verdicts(read(censuses, cut), pool=True, codes=True).query("sex == 'b'").set_index("location")
    assert table.loc[names[0], "verdict"] == "unjudged" and "deaths-cut-short" in table.loc[names[0], "codes"]
    assert list(table.index[table["codes"].str.contains("low-open-age")]) == [names[1]]


def test_a_total_among_tables_without_ages():
    table = pd.DataFrame({"location": ["A", "B", "Total"], "registered_deaths": [70, 50, 120]}).assign(
        sex="b", year=2019
    )
    data = read(table.assign(expected_deaths=[80, 90, 170]))
    assert (sums_of(data), data.total) == ({"Total": ["A", "B"]}, 2)
    assert not read(table.assign(expected_deaths=[80, 90, 150])).sums
