"""UNdata, HMD and WHO layouts: small files written from Brazil's tables, then the real specimens."""

import pandas as pd
import pytest

import drcli

from .support import CENSUSES, DEATHS, ICSE_BRAZIL, YEARS, assert_same, messages, read, reference, write

PEOPLE = pd.read_csv(CENSUSES)
HMD_PEOPLE = PEOPLE.rename(columns={"sex": "Sex", "age": "Age", "population": "count"}).assign(
    Year=PEOPLE["date"].astype(int)
)
WHO_NAMES = "country,name\n2070,Brazil\n"


def label(age, dash):
    return {0: "0", 1: f"1{dash}4", 85: "85" + dash.replace("-", "+").rstrip()}.get(age, f"{age}{dash}{age + 4}")


def undata():
    rows = []
    for (sex, date), own in PEOPLE.groupby(["sex", "date"]):
        counts = dict(zip((label(age, " - ") for age in own["age"]), own["population"], strict=True))
        counts |= {"0 - 4": counts["0"] + counts["1 - 4"], "Total": own["population"].sum(), "Unknown": 0, "7": 1234}
        for area, record, reliability, factor in (
            ("Total", "Census - de jure - complete tabulation", "Final figure, complete", 2),
            ("Total", "Census - de facto - complete tabulation", "Final figure, complete", 1),
            ("Total", "Census - de facto - complete tabulation", "Provisional figure", 3),
            ("Total", "Estimate - de facto", "Final figure, complete", 4),
            ("Urban", "Census - de facto - complete tabulation", "Final figure, complete", 5),
        ):
            key = ["Brazil", int(date), area, {"m": "Male", "f": "Female"}[sex]]
            rows += [[*key, age, record, reliability, 2012, count * factor, "1"] for age, count in counts.items()]
    header = "Country or Area,Year,Area,Sex,Age,Record Type,Reliability,Source Year,Value,Value Footnotes"
    table = pd.DataFrame(rows, columns=header.split(",")).to_csv(index=False, quoting=1)
    return write(table + '\n"footnoteSeqID","Footnote"\n"1","A note, with a comma."\n', "UNdata_Export.csv")


def test_undata_takes_the_final_de_facto_census():
    config = {"census_dates": {"Brazil": [2000.59, 2010.71]}}
    assert_same([undata(), DEATHS], [CENSUSES, DEATHS], config=config)
    assert "Taken: Census - de facto - complete tabulation; Final figure" in messages(undata(), config=config)


def test_undata_without_dates_takes_mid_year_and_warns():
    assert set(drcli.prepare(read(undata()))["date1"]) == {2000.5}
    assert "mid-year was taken" in messages(undata())


def hmd(table, title, name):
    lines = (
        [title, "", "  Year     Age      Female      Male       Total"] if title else ["Year  Age  Female  Male  Total"]
    )
    for (year, age), own in table.groupby(["Year", "Age"], sort=False):
        female, male = (own.loc[own["Sex"] == sex, "count"].item() for sex in "fm")
        lines.append(f"  {year:<6}{label(age, '-'):>6} {female:14.2f} {male:14.2f} {female + male:14.2f}")
    return write("\n".join(lines), name)


@pytest.mark.parametrize("titled", [True, False])
def test_hmd(titled):
    titles = [
        f"Brazil, {what}\tLast modified: 1 Jan 2020" * titled for what in ("Population size", "Deaths (period 5x1),")
    ]
    files = [
        hmd(HMD_PEOPLE, titles[0], "Brazil/Population5.txt"),
        hmd(YEARS.rename(columns={"deaths": "count"}), titles[1], "Brazil/Deaths_5x1.txt"),
    ]
    assert_same(files, [PEOPLE.assign(date=PEOPLE["date"].astype(int)), DEATHS])


def test_hmd_periods_never_span_a_change_of_territory():
    census = HMD_PEOPLE.query("date < 2001")
    years = {"1949": 1, "1959-": 2, "1959+": 3, "1969": 4}
    table = pd.concat([census.assign(Year=year, count=census["count"] * factor) for year, factor in years.items()])
    found = drcli.prepare(read(hmd(table, "", "Land/Population5.txt"))).query("sex == 'm' and age == 0")
    assert (found[["pop1", "pop2"]] / census["count"].iloc[0]).to_numpy().tolist() == [[1, 2], [3, 4]]


def who(frmat="02", code_list="104", cause="AAA"):
    rows = []
    for (year, sex), own in YEARS.groupby(["Year", "Sex"]):
        deaths = list(own["deaths"])
        cells = [sum(deaths), *deaths[:2], "", "", "", *deaths[2:], "", "", 0]
        for admin, its_cause, its_sex in (
            ("", cause, "12"[sex == "f"]),
            ("", "C50", "1"),
            ("901", cause, "1"),
            ("", cause, "9"),
        ):
            rows.append([2070, admin, "", year, code_list, its_cause, its_sex, frmat, "08", *cells])
    names = ["Country", "Admin1", "SubDiv", "Year", "List", "Cause", "Sex", "Frmat", "IM_Frmat"]
    return write(pd.DataFrame(rows, columns=names + [f"Deaths{n}" for n in range(1, 27)]), "Morticd10_part1")


@pytest.mark.parametrize(
    ("code_list", "cause"), [("104", "AAA"), ("09B", "B00"), ("101", "1000"), ("07A", "A000"), ("UE1", "CH00")]
)
def test_who(code_list, cause):
    assert_same([CENSUSES, who("02", code_list, cause), write(WHO_NAMES, "country_codes")], [CENSUSES, DEATHS])


@pytest.mark.parametrize("code", ["2070.0", "2,070", "2.070", "2 070", "2.070E+03", "２０７０"])
def test_who_codes_that_a_spreadsheet_formatted(code):
    table = pd.read_csv(who("02", "101", "1,000"), dtype=str).assign(Country=code)
    assert_same([CENSUSES, write(table, "who.csv"), write(WHO_NAMES, "country_codes")], [CENSUSES, DEATHS])


def test_a_who_year_without_its_all_cause_row_is_named():
    table = pd.read_csv(who(), dtype=str)
    assert "all-cause" not in messages(write(table, "whole.csv"))
    lacking = table.query("not (Year == '2003' and Sex == '1' and Cause == 'AAA')")
    assert "no all-cause row for a sex in 2003;" in messages(write(lacking, "lacking.csv"))


def test_an_hmd_title_with_no_break_spaces_still_names_the_country():
    title = "New Land, Population size  Last modified: 1 Jan 2020".replace(" ", "\u00a0")
    file = hmd(HMD_PEOPLE, title, "download.txt")
    assert set(drcli.prepare(read(file))["location"]) == {"New Land"}


def test_who_ten_year_groups_are_left_out_with_a_reason():
    assert "ten-year age groups" in messages(who("07"))


def test_the_who_specimen_gives_table_b2_and_the_icse_check_values():
    inputs = [CENSUSES, reference("formats/who_layout_brazil.csv"), write(WHO_NAMES, "country_codes")]
    assert_same(inputs, [CENSUSES, DEATHS])
    assert list(100 * drcli.icse(inputs)["completeness"]) == pytest.approx(ICSE_BRAZIL, abs=0.15)


def test_the_undata_specimen():
    path = reference("formats/undata_china_censuses.csv")
    data, raw = read(path), pd.read_csv(path, dtype=str)
    total = raw.query("Year == '2010' and Area == 'Total' and Sex == 'Male' and Age == 'Total'")["Value"]
    assert not data.rejected
    assert drcli.prepare(data).query("sex == 'm' and date2 == 2010.5")["pop2"].sum() == pytest.approx(
        float(total.iloc[0])
    )


def test_the_hmd_specimens():
    people, deaths = (
        read(reference("formats/hmd_usa_Population5.txt")),
        read(reference("formats/hmd_canada_Deaths_5x1.txt")),
    )
    assert not people.rejected + deaths.rejected
    assert drcli.dcmd(people)["q15_60"].between(0.1, 0.6).all()
    raw = pd.read_csv(reference("formats/hmd_canada_Deaths_5x1.txt"), sep=r"\s+", skiprows=2)
    assert deaths.annual_deaths.values["deaths"].sum() == pytest.approx(raw["Total"].sum())
