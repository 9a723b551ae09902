"""UNdata, HMD and WHO layouts: small files written from Brazil's tables, then the real specimens."""

import pandas as pd
import pytest

import drcli

from ..support import CENSUSES, DEATHS, ICSE_BRAZIL, YEARS, assert_same, messages, read, reference, write

PEOPLE = pd.read_csv(CENSUSES)
HMD_PEOPLE = PEOPLE.rename(columns={"sex": "Sex", "age": "Age", "population": "count"}).assign(
    Year=PEOPLE["date"].astype(int)
)
ALL_CAUSES = {"07A": "A000", "07B": "B000", "08A": "A000", "08B": "B000", "09A": "B00", "09B": "B00", "09N": "B00"}
ALL_CAUSES |= {"09C": "C001", "101": "1000", "103": "AAA", "104": "AAA", "10M": "AAA", "UE1": "CH00"}
WHO_NAMES = "country,name\n2070,Brazil\n"


def label(age, dash):
    return {0: "0", 1: f"1{dash}4", 85: "85" + dash.replace("-", "+").rstrip()}.get(age, f"{age}{dash}{age + 4}")


def undata():
    rows = []
    for (sex, date), census in PEOPLE.groupby(["sex", "date"]):
        counts = dict(zip((label(age, " - ") for age in census["age"]), census["population"], strict=True))
        counts |= {"0 - 4": counts["0"] + counts["1 - 4"], "Total": census["population"].sum(), "Unknown": 0, "7": 1234}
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
    for (year, age), of_age in table.groupby(["Year", "Age"], sort=False):
        female, male = (of_age.loc[of_age["Sex"] == sex, "count"].item() for sex in "fm")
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
    infants = drcli.prepare(read(hmd(table, "", "Land/Population5.txt"))).query("sex == 'm' and age == 0")
    assert (infants[["pop1", "pop2"]] / census["count"].iloc[0]).to_numpy().tolist() == [[1, 2], [3, 4]]


def who(frmat="02", code_list="104", cause="AAA"):
    rows = []
    for (year, sex), of_year in YEARS.groupby(["Year", "Sex"]):
        deaths = list(of_year["deaths"])
        cells = [sum(deaths), *deaths[:2], "", "", "", *deaths[2:], "", "", 0]
        for admin, its_cause, its_sex in (
            ("", cause, "12"[sex == "f"]),
            ("", "C50", "1"),
            ("901", cause, "1"),
        ):
            rows.append([2070, admin, "", year, code_list, its_cause, its_sex, frmat, "08", *cells])
    names = ["Country", "Admin1", "SubDiv", "Year", "List", "Cause", "Sex", "Frmat", "IM_Frmat"]
    return write(pd.DataFrame(rows, columns=names + [f"Deaths{n}" for n in range(1, 27)]), "Morticd10_part1")


@pytest.mark.parametrize(
    ("code_list", "cause"),
    list(ALL_CAUSES.items()),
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


# The first ages of each format's groups, from the documentation of the WHO Mortality Database.
FORMATS = {
    "00": [0, 1, 2, 3, 4, *range(5, 100, 5)],
    "01": [0, 1, 2, 3, 4, *range(5, 90, 5)],
    "02": [0, 1, *range(5, 90, 5)],
    "03": [0, 1, 2, 3, 4, *range(5, 80, 5)],
    "04": [0, 1, *range(5, 80, 5)],
    "05": [0, 1, *range(5, 75, 5)],
    "06": [0, 1, *range(5, 70, 5)],
    "07": [0, 1, *range(5, 80, 10)],
    "08": [0, 1, *range(5, 70, 10)],
}


def who_row(frmat, filler, prefix="Deaths", **labels):
    """A thousand in each group. WHO leaves the other columns blank, but some tools write zeros above age 4."""
    cells = [1000 if age in FORMATS[frmat] else filler if age > 4 else "" for age in FORMATS["00"]]
    row = {"Country": 2070, "Admin1": "", "SubDiv": "", "Year": 2000, "Sex": 1, "Frmat": frmat}
    row |= {"List": "104", "Cause": "AAA"} if prefix == "Deaths" else {}
    counts = [1000 * len(FORMATS[frmat]), *cells, 0]
    return pd.DataFrame([row | labels | {f"{prefix}{n}": count for n, count in enumerate(counts, start=1)}])


@pytest.mark.parametrize("frmat", FORMATS)
@pytest.mark.parametrize("filler", ["", 0])
@pytest.mark.parametrize(("prefix", "kind"), [("Deaths", "deaths"), ("Pop", "census")])
def test_each_who_age_format(frmat, filler, prefix, kind):
    tidy, ages = drcli.tidy(read(write(who_row(frmat, filler, prefix)))), FORMATS[frmat]
    assert list(tidy["age"]) == [0, 1, *range(5, ages[-1] + 1, 5)]
    groups = tidy.groupby(
        pd.cut(tidy["age"], [*(age for age in ages if age not in (2, 3, 4)), 200], right=False), observed=True
    )
    assert list(groups["count"].sum()) == pytest.approx(
        [1000, 4000 if 2 in ages else 1000, *[1000] * (len(groups) - 2)]
    )
    assert set(tidy["kind"]) == {kind}
    assert set(tidy["status"]) == {"warning" if frmat > "06" else "ok"}


def test_who_years_without_ages_and_countries_with_only_regions_are_named():
    rows = [who_row("02", ""), who_row("02", "", Year=2001, Frmat="09"), who_row("02", "", Country=3068, Admin1=901)]
    said = messages(write(pd.concat(rows)), write(WHO_NAMES + "3068,China\n", "country_codes"))
    assert "country 2070 (Brazil) has no ages in 2001" in said
    assert "country 3068 (China) has only rows for regions" in said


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
