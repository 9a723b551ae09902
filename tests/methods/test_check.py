import numpy as np
import pandas as pd
import pytest

import drcli

from ..support import BRAZIL, CENSUSES, DEATHS, read, stable, write


def single_years(counts):
    census = pd.DataFrame({"location": "Simulated", "sex": "f", "age": np.arange(86), "population": counts})
    return pd.concat([census.assign(date=date) for date in (2000.5, 2010.5)])


def test_methods_and_why_not():
    assert drcli.check(BRAZIL)["methods"][0] == "icse ggb seg ggbseg dcmd estimate"
    row = drcli.check(stable(open_age=70)).iloc[0]
    assert "dcmd" not in row["methods"]
    assert "no dcmd: needs the closed age groups" in row["notes"]


@pytest.mark.parametrize("last_census", [2000.5, 2010.5])
@pytest.mark.parametrize("years", [(1985, 1986), (1995, 1996), (2015, 2016), (2025, 2026)])
@pytest.mark.parametrize("with_estimates", [False, True])
def test_annual_is_offered_where_it_gives_a_figure(last_census, years, with_estimates):
    period = stable().assign(date1=last_census - 10, date2=last_census)
    keys = period[["location", "sex", "age"]]
    tables = [period, pd.concat([keys.assign(year=year, deaths=period["deaths_total"] / 10) for year in years])]
    if with_estimates:
        tables.append(keys.assign(date=years[0] + 0.5, population=period["pop2"]))
    data = read(tables)
    has_figure = (drcli.annual(data)["status"] != "skipped").any()
    row = drcli.check(data).iloc[0]
    assert ("annual" in row["methods"].split()) == has_figure
    assert ("no annual: " in row["notes"]) != has_figure


def test_heaping_indices_at_their_known_extremes():
    even = drcli.check(single_years(np.full(86, 100))).iloc[0]
    assert list(even[["whipple1", "myers1", "age_ratio_score1"]]) == pytest.approx([100, 0, 0])
    heaped = drcli.check(single_years(np.where(np.arange(86) % 10, 0, 100))).iloc[0]
    assert list(heaped[["whipple2", "myers2"]]) == pytest.approx([500, 90])
    assert "ages heap" in heaped["notes"]
    assert drcli.check(BRAZIL)["whipple1"].isna().all()


def test_age_and_sex_ratio_scores():
    women = single_years(np.full(86, 100))
    men = single_years(np.where(np.arange(86) // 5 % 2, 100, 110)).assign(sex="m")
    row = drcli.check(pd.concat([men, women])).iloc[0]
    assert row["sex_ratio_score1"] == pytest.approx(10)
    assert row["age_ratio_score1"] == pytest.approx((7 * 100 / 11 + 6 * 10) / 13)


def test_cohorts_that_grow():
    table = stable()
    table.loc[table["age"] == 50, "pop2"] *= 1.2
    row = drcli.check(table).iloc[0]
    assert (row["growing_cohorts"], row["status"]) == ("40", "warning")


def test_a_jump_in_deaths():
    deaths = pd.read_csv(DEATHS)
    deaths["2004"] //= 2
    assert "deaths jump" in drcli.check([CENSUSES, deaths])["notes"][0]
    assert "deaths jump" not in drcli.check([CENSUSES, DEATHS])["notes"][0]


def test_details_say_how_each_file_was_read():
    write(pd.read_csv(BRAZIL).to_csv(sep=";", decimal=",", index=False).replace("1635916", "1.635.916"))
    said = list(drcli.check(read("table.csv", write("", "empty.csv")), details=True)["message"])
    assert said[0] == "period table (semicolon-separated)"
    assert "decimal comma" in said[1]
    assert said[2:] == ["rejected", "is empty. The file was left out."]
