"""The one verdict, and what gaps and shocks in time do to it. All data are simulated."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import drcli
from benchmarks import studies

from ..support import DATA, SAMPLES, cli, read

TRIALS = DATA / "trials"


@cache
def country():
    return drcli.simulate(censuses=(2000.5, 2010.5), completeness=0.85)


@pytest.mark.slow
def test_whole_studies_with_mixed_faults():
    wrong, decided = studies.scores(studies.outcomes(range(100)))
    assert wrong < 0.01
    assert decided >= 0.8


def test_the_command_the_file_and_the_report_agree():
    shown = cli("verdicts", SAMPLES / "filelist.txt", "--target", "0.9").stdout
    study = drcli.run(read(SAMPLES / "filelist.txt"), target=0.9)
    assert Path("results/verdicts.csv").read_text(encoding="utf-8") == shown
    report = study.report.read_text(encoding="utf-8")
    for row in study.tables["verdicts"].query("sex == 'b'").itertuples():
        line = next(line for line in report.splitlines() if f"<bdi>{row.location}</bdi></button>" in line)
        assert f'<td class="{row.verdict}">' in line


def test_other_sources_do_not_deny_the_censuses_beside_them():
    table = drcli.verdicts(read(SAMPLES / "filelist.txt"), sources=True, codes=True)
    denials = table[table["codes"].str.contains("from-another-source")]
    assert set(denials["location"]) == {"Simulated Islands"}


def test_both_sexes_need_both():
    censuses, deaths = country().censuses, country().deaths
    table = drcli.verdicts(read(censuses, deaths.query("sex == 'f'")), target=0.7, codes=True).set_index("sex")
    assert table["verdict"].to_dict() == {"b": "unjudged", "m": "unjudged", "f": "meets"}
    assert table.loc["b", "codes"] == "needs-men no-deaths-given"


def test_the_findings_name_a_sex_that_is_below():
    said = " ".join(cli("run", TRIALS / "sexes-opposite" / "filelist.txt").stdout.split())
    assert "For women, registration is clearly below the target in Opposite (6" in said


@pytest.mark.parametrize("missing", [[2004, 2005], [2010], [2008, 2009, 2010], [2000, 2001]])
def test_missing_years_are_named_and_widen_the_interval(missing):
    whole = drcli.estimate(read(country().censuses, country().deaths)).iloc[0]
    data = read(country().censuses, country().deaths.query("year not in @missing"))
    row = drcli.estimate(data).iloc[0]
    assert row["status"] == "warning"
    assert f"{missing[0]}" in row["notes"] and f"{missing[-1]}" in row["notes"]
    assert row["high"] / row["low"] > whole["high"] / whole["low"]
    assert row["low"] < 0.85 < row["high"]
    assert drcli.estimate(read(drcli.prepare(data)))["high"][0] == pytest.approx(row["high"])


def test_a_part_year_decides_nothing_under_any_source():
    study = country()
    deaths = study.deaths.assign(deaths=study.deaths["deaths"] * np.where(study.deaths["year"] == 2010, 0.6, 1))
    expected = (study.deaths.groupby(["location", "sex", "year"])["deaths"].sum() / 0.85).rename("expected_deaths")
    table = drcli.annual(read(study.censuses, deaths, study.mortality, expected.reset_index()), codes=True)
    part = table["codes"].str.contains("year-incomplete")
    assert (part == (table["year"] == 2010)).all()
    assert table.loc[part, "source"].nunique() == 4
    assert set(table.loc[part, "meets_target"]) == {"uncertain"}
    latest = drcli.verdicts(read(deaths, expected.reset_index())).iloc[0]
    assert (latest["date1"], latest["verdict"]) == (2009, "meets")


def test_a_named_shock_leaves_the_other_years_alone():
    tables = [pd.read_csv(TRIALS / "pandemic-lowers-other-years" / name) for name in ("censuses.csv", "deaths.csv")]
    earlier = [
        tables[0].assign(date=pd.to_datetime(tables[0]["date"]) - pd.DateOffset(years=20)),
        tables[1].assign(year=tables[1]["year"] - 20),
    ]
    unnamed, named = (
        drcli.annual(read(earlier, shock_years=years)).query("year < 1999") for years in (None, "2000-2001")
    )
    assert unnamed["completeness"].min() < 0.78
    assert named["completeness"].between(0.81, 0.89).all()


@pytest.mark.parametrize("factors", [{2005: 0.4, 2006: 0.4}, {2009: 0.6, 2010: 0.6}, {2004: 2}])
def test_odd_years_are_flagged_and_the_interval_holds_the_truth(factors):
    deaths = country().deaths
    deaths = deaths.assign(deaths=deaths["deaths"] * deaths["year"].map(factors).fillna(1))
    row = drcli.estimate(read(country().censuses, deaths)).iloc[0]
    assert all(f"{year} has" in row["notes"] for year in factors)
    assert row["low"] < 0.85 < row["high"]


def test_an_old_period_does_not_stand_against_newer_evidence():
    study = drcli.simulate(censuses=(2000.5, 2010.5, 2019.5), completeness=0.95)
    fallen = study.deaths.assign(deaths=study.deaths["deaths"] * np.where(study.deaths["year"] > 2010, 0.5, 1))
    by_years = drcli.verdicts(read(study.censuses.query("date < 2011"), fallen), codes=True).iloc[0]
    assert (by_years["verdict"], by_years["date1"], "has-fallen" in by_years["codes"]) == ("below", 2019, True)
    by_men = drcli.verdicts(read(study.censuses, fallen.query("sex == 'm' or year < 2011")))
    assert list(by_men["verdict"][:2]) == ["unjudged", "below"]


def test_a_pandemic_that_the_expected_deaths_ignore_meets_no_target():
    table = pd.DataFrame({"year": [2018, 2019, 2020], "registered_deaths": [7000, 7000, 9000]}).assign(sex="b")
    for expected, verdict in ((10_000, "uncertain"), ([8000, 8000, 10_300], "yes")):
        assert drcli.annual(read(table.assign(location="A", expected_deaths=expected)))["meets_target"][2] == verdict
