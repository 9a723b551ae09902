"""Choosing among versions, spreading unknowns, and doubting tables that cannot belong together."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import drcli
from benchmarks import alarms

from ..support import CENSUSES, DEATHS, YEARS, assert_same, brazil, messages, read, reference, stable, write

PEOPLE = pd.read_csv(CENSUSES)
CLEAN = [CENSUSES, DEATHS]


def notes(*inputs, command=drcli.estimate, **options):
    rows = command(read(*inputs, **options))
    return "; ".join(rows.loc[rows["status"] == "warning", "notes"])


@pytest.mark.parametrize(("share", "warned"), [(0.02, False), (0.2, True)])
def test_unknown_sex_is_spread_age_by_age(share, warned):
    unknown = YEARS.groupby(["Location", "Age", "Year"], as_index=False)["deaths"].sum()
    lost = share * (1 + unknown["Age"] / 100), share * (1 + YEARS["Age"] / 100)
    table = pd.concat(
        [YEARS.eval("deaths = deaths * (1 - @lost[1])"), unknown.assign(Sex="9", deaths=unknown["deaths"] * lost[0])]
    )
    assert_same([CENSUSES, table], CLEAN)
    assert ("no known sex" in notes(CENSUSES, table)) == warned
    assert_same(read(CENSUSES, table, sex="f"), drcli.prepare(CLEAN, sex="f"))


def test_unknown_sex_beside_one_sex_is_reported():
    table = YEARS.assign(Sex=YEARS["Sex"].replace("m", "unknown"))
    assert "unknown sex were left out" in notes(CENSUSES, table)


def test_a_total_above_the_sexes_holds_those_of_unknown_sex():
    wide = YEARS.pivot_table("deaths", ["Location", "Year", "Age"], "Sex").reset_index()
    wide = wide.assign(Total=wide["m"] + wide["f"], m=0.96 * wide["m"], f=0.96 * wide["f"])
    assert_same([CENSUSES, write(wide, "deaths.csv")], CLEAN)


def test_the_sexes_are_summed_for_deaths_of_both():
    both = YEARS.groupby(["Location", "Age", "Year"], as_index=False)["deaths"].sum().assign(Sex="b")
    people = PEOPLE.groupby(["location", "age", "date"], as_index=False)["population"].sum().assign(sex="b")
    assert_same(drcli.prepare(read(CENSUSES, both, sex="b")), [people, both])


@pytest.mark.parametrize("turn", [1, -1])
def test_of_two_versions_the_fuller_stands_with_a_warning(turn):
    files = [write(PEOPLE.eval("population = population * 0.97"), "early.csv"), CENSUSES][::turn]
    assert_same(drcli.prepare(read(*files, DEATHS)), CLEAN)
    assert "two versions" in notes(*files, DEATHS)
    assert [problem.file for problem in read(*files).rejected] == ["early.csv"] * 4


def test_two_tables_under_one_name_are_not_taken_for_versions():
    assert "stands twice" in messages(pd.concat([PEOPLE, PEOPLE.eval("population = population // 3")]))


def test_rounded_dates_are_one_census_with_the_most_exact():
    assert_same([PEOPLE.round({"date": 1}), PEOPLE.assign(date=PEOPLE["date"] // 1), *CLEAN], CLEAN)


def test_spellings_are_one_place_unless_they_collide():
    data = read(PEOPLE.assign(location="São Paulo"), YEARS.assign(Location="SAOPAULO"))
    assert list(drcli.icse(data)["completeness"]) == list(drcli.icse(CLEAN)["completeness"])
    assert list(read(brazil().assign(location="Pará"), brazil().assign(location="Para")).locations) == ["Pará", "Para"]


def test_each_year_has_its_own_ages():
    wide = pd.read_csv(DEATHS).astype({"Age": str, "2003": float}).replace({"Age": {"85": "85+", "80": "80-84"}})
    last = wide[wide["Age"] == "80-84"].assign(Age="80+", **{str(year): np.nan for year in range(2000, 2011)})
    last["2003"] = wide[wide["Age"].isin(["80-84", "85+"])].groupby("Sex", sort=False)["2003"].sum().to_numpy()
    wide.loc[wide["Age"].isin(["80-84", "85+"]), "2003"] = np.nan
    tidy = drcli.tidy(read(write(pd.concat([wide, last]), "deaths.csv")))
    assert tidy.groupby("year")["age"].max().to_dict() == dict.fromkeys(range(2000, 2011), 85) | {2003: 80}
    assert tidy["count"].sum() == YEARS["deaths"].sum()


def test_an_empty_row_right_after_a_bare_age_warns():
    table = PEOPLE.assign(population=PEOPLE["population"].where(PEOPLE["age"] < 85))
    assert "rows after age 80 are empty" in notes(table, DEATHS)


def test_whole_years_take_the_configs_dates_or_warn():
    table = brazil().drop(columns=["date1", "date2"]).assign(year1=2000, year2=2010)
    assert_same(table, brazil(), config={"census_dates": {"Brazil": [2000.59, 2010.71]}})
    assert set(drcli.prepare(read(table))["date1"]) == {2000}
    assert "so 1 January was taken" in messages(table)
    assert not messages(brazil().assign(date1="2000-01-01", date2="2010-01-01"))


def test_a_year_of_no_deaths_is_missing_and_half_a_year_warns():
    wide = pd.read_csv(DEATHS)
    assert "2005 has no deaths" in messages(CENSUSES, wide.assign(**{"2005": 0}))
    assert "deaths for 2005 were interpolated" in notes(CENSUSES, wide.assign(**{"2005": 0}))
    assert "2010 has only 3" in notes(CENSUSES, wide.assign(**{"2010": wide["2010"] // 3}))


@pytest.mark.parametrize("name", ["late", "", "population"])
def test_unused_counts_are_reported(name):
    table = pd.read_csv(DEATHS).assign(**{name: np.arange(38) ** 2 + 1000})
    assert "holds counts but was not used" in messages(write(table, "deaths.csv"))


def test_hidden_sheets_and_empty_formulas_are_named():
    with pd.ExcelWriter("book.xlsx", engine="openpyxl") as book:
        for name in ("Deaths", "Draft"):
            pd.read_csv(DEATHS).to_excel(book, sheet_name=name, index=False)
    book = openpyxl.load_workbook("book.xlsx")
    book["Draft"].sheet_state, book["Deaths"]["F5"] = "hidden", "=2*2"
    book.save("book.xlsx")
    said = messages("book.xlsx")
    assert 'hidden sheets were passed over: "Draft"' in said
    assert 'line 5, column 2002: "=a formula with no value" is not a count' in said


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"census_years": [2000, 2010, 2011]}, "--census-years 2011 matches no census"),
        ({"config": {"kinds": {"death.csv": "deaths"}}}, '`kinds` names "death.csv"'),
        ({"config": {"columns": {"age": "Edad"}}}, '`columns` names "Edad"'),
        ({"config": {"locations": {"Brasil": "X"}}}, '`locations` names "Brasil"'),
        ({"config": {"census_dates": {"Brasil": [2000.5]}}}, '`census_dates` names "Brasil"'),
    ],
)
def test_a_setting_that_matches_nothing_warns(options, said):
    (problem,) = read(*CLEAN, **options).problems
    assert (problem.level, problem.message[: len(said)]) == ("warning", said)


def test_settings_that_match_are_quiet():
    config = {"kinds": {"deaths.csv": "deaths"}, "columns": {"age": "Age"}, "locations": {"Brazil": "X"}}
    assert not messages(*CLEAN, config=config, census_years=[2000, 2010])


@pytest.mark.parametrize("command", [drcli.estimate, drcli.icse, drcli.ddm, drcli.dcmd, drcli.check, drcli.classify])
@pytest.mark.parametrize("factor", [0.6, 0.001, 2, 1.4])
def test_every_method_doubts_censuses_that_differ(command, factor):
    study = drcli.simulate()
    people = study.censuses.assign(
        population=lambda rows: rows["population"] * np.where(rows["date"] > 2010, factor, 1)
    )
    rows = command(read(people, study.deaths)).query("status != 'skipped'")
    rows = rows.query("date2 > 2010") if "date2" in rows else rows
    assert rows["notes"].str.contains("do not count the same population|no DCMD estimate").all()


@pytest.mark.parametrize(("factor", "said"), [(1000, "too many"), (2, "too many"), (0.001, "too few")])
def test_deaths_that_cannot_be_the_censuses(factor, said):
    assert said in notes(CENSUSES, YEARS.eval(f"deaths = deaths * {factor}"), command=drcli.icse)


def test_deaths_of_no_stated_sex_at_half_the_level():
    people = PEOPLE.groupby(["location", "age", "date"], as_index=False)["population"].sum()
    assert "about half those expected" in notes(people, YEARS.query("Sex == 'm'").drop(columns="Sex"))


@pytest.mark.parametrize("fault", [{"migration": 0.03}, {"migration": -0.03}, {"k2": 0.93}, {"completeness": 0.2}])
def test_ordinary_faults_raise_no_alarm(fault):
    assert not alarms.alarms(stable(**fault).drop(columns="migrants_total", errors="ignore")).any()


@pytest.mark.slow
def test_alarms_are_rare_on_real_data():
    tables = [alarms.prepared(path) for path in sorted(reference("complete").glob("*.csv"))]
    assert np.concatenate([alarms.alarms(table) for table in tables]).mean() < 0.01
