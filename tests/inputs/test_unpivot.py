"""Any publisher's layout gives its counts or a refusal, and never other counts."""

import os
import random
import re

import numpy as np
import pandas as pd
import pytest

import drcli
from drcli.inputs.labels.ages import parse_age

from ..support import CENSUSES, DEATHS, SAMPLES, YEARS, assert_same, cli, csv_of, messages, read, reference, write
from .layouts import as_xlsx, laid_out, saved

TURNS = int(os.environ.get("DRCLI_LAYOUT_TURNS", "300"))


def outcome(seed):
    chance = random.Random(seed)
    layout = laid_out(chance)
    name = saved(layout, chance)
    try:
        data = read(name)
    except drcli.InputError as error:
        return "refused", f"{layout.about}: {error}"
    table = drcli.tidy(data)
    if len(places := {key[0] for key in layout.truth}) == 1:  # a lone place may go by the name of its file
        table["location"] = table["location"].replace(["table", "Sheet1"], places.pop())
    counts_read = table.groupby(["location", "sex", "year", "age"])["count"].sum().to_dict()
    if set(table["kind"]) != {layout.kind} or any(
        layout.truth.get(key) != pytest.approx(n) for key, n in counts_read.items()
    ):
        return "wrong", f"{layout.about}: {next(iter(counts_read.items()))}"
    if len(counts_read) < len(layout.truth):
        return ("refused" if data.rejected else "wrong"), f"{layout.about}: {data.problems[-1:]}"
    return "returned", ""


@pytest.mark.slow
def test_random_layouts_give_the_counts_or_a_refusal():
    outcomes = pd.DataFrame(map(outcome, range(TURNS)), columns=["outcome", "about"])
    assert outcomes.query("outcome == 'wrong'")["about"].to_dict() == {}
    share = (outcomes["outcome"] == "returned").mean()
    print(f"{share:.1%} of {TURNS} layouts were returned")
    assert share > 0.95


OFFICES = {  # the place that totals.csv means, as the file names it; the number of places; the open age
    "tabnet_obitosRS2019.csv": ("Rio Grande do Sul", 1, 80),
    "tabnet_censo_2010.csv": ("tabnet", 1, 80),
    "sidra_tabela9514.xlsx": ("Paraná", 2, 100),
    "DDW-0000C-14.xls": ("India", 36, 80),
    "demo_pjan_1_Data.csv": ("European Union - 27 countries (from 2020)", 1, 100),
    "wonder_gender_mortality2016.txt": ("wonder_gender_mortality2016", 1, 100),
    "Spain2019age.csv": ("Total", 1, 100),
    "px-x-0102030000_101.px": ("px-x-0102030000_101", 1, 95),
    "scb_deaths.csv": ("00 Riket", 1, 100),
    "scb_population.csv": ("scb_population", 1, 110),
    "MAN05221_20230712-131721.csv.zip": ("Total", 1, 105),
    "VSD349201_20181209_054420_13.csv": ("VSD349201_20181209_054420_13", 1, 100),
    "TABLECODE8001_Data.csv": ("Total, New Zealand by regional council/area unit", 1, 100),
    "POP_PROJ_04062016225548685.csv": ("Netherlands", 1, 85),
    "redatam_cambodia_rural.csv": ("Banteay Meanchey", 25, 80),
    "WPP2019_PopulationByAgeSex_Medium.csv": ("Brazil", 331, 100),
    "pop_statisticaloffice_2021.ods": ("Österreich", 10, 100),
    "census_LA.csv": ("Brazil", 22, 95),
    "3101059.xlsx": ("3101059", 1, 100),
    "nc-est2019-agesex-res.csv": ("nc-est2019-agesex-res", 1, 100),
    "wonder_ucd_1999-2020.csv": ("wonder_ucd", 1, 100),
    "indec_proyecciones_prov.xls": ("Total del país", 25, 100),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", OFFICES)
def test_the_offices_files_give_their_totals(name):
    right = pd.read_csv(reference("offices/totals.csv"), index_col="file").loc[name]
    place, places, open_age = OFFICES[name]
    table = drcli.tidy(read(reference(f"offices/{name}"), set={"year": 2011} if name.startswith("DDW") else None))
    rows = table[(table["location"] == place) & (table["kind"] == right["kind"]) & (table["year"] == right["year"])]
    rows = rows if right["sex"] == "b" else rows[rows["sex"] == right["sex"]]
    assert rows["count"].sum() == pytest.approx(right["total"], rel=0.003)
    assert (table["location"].nunique(), rows["age"].max()) == (places, open_age)


LONG = YEARS.astype({"Year": int})
ONE_YEAR = LONG.query("Year == 2005")


def divided(name, shares, table=LONG):
    return pd.concat([table.assign(**{name: label}, deaths=table["deaths"] * share) for label, share in shares.items()])


@pytest.mark.parametrize(
    ("name", "shares"),
    [
        ("Residence", {"Urban": 3, "Rural": 1}),
        ("Residence", {"Urban": 3, "Rural": 1, "Total": 4}),
        ("Nationality", {"Brazilian": 3, "Foreign": 1}),
        ("Cause", {"A00-Y89": 4, "A00-B99": 1, "C00-Y89": 3}),
        ("Cause", {"Cancer": 1, "Other causes": 3}),
        ("Quarter", dict.fromkeys(["Q1", "Q2", "Q3", "Q4"], 1)),
        ("Unit", {"Number": 4, "Percent": 0.01}),
    ],
)
def test_a_further_dimension_gives_its_total_or_its_sum(name, shares):
    assert_same([CENSUSES, write(divided(name, shares))], [CENSUSES, LONG.eval("deaths = 4 * deaths")])


def remedy(*inputs):
    """The settings that `describe` leaves blank for the user."""
    return re.findall(r"^    # (\w+):$", drcli.describe(*inputs), flags=re.MULTILINE)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Variant", "Cause", "Kategori"])
def test_a_dimension_that_is_no_partition_stops_and_its_remedy_works(name):
    file = write(divided(name, {"Alpha": 1, "Beta": 2}))
    assert "`keep`" in messages(file)
    assert remedy(file) == ["keep"]
    assert_same([CENSUSES, file], [CENSUSES, DEATHS], set=f"keep.{name}=Alpha")
    assert_same([CENSUSES, file], [CENSUSES, LONG.eval("deaths = 3 * deaths")], set=f"keep.{name}=*")


def test_missing_months_and_a_lone_part_warn():
    for table, said in (
        (divided("Month", {"Jan": 1, "Feb": 1}), "some months"),
        (divided("Area", {"Rural": 1}), "Rural"),
    ):
        tidy = drcli.tidy(read(write(table)))
        assert set(tidy["status"]) == {"warning"}
        assert said in tidy["notes"][0]


@pytest.mark.parametrize(
    "text",
    [
        "Death rates per 100,000, 2005\n"
        + ONE_YEAR.drop(columns="Year").rename(columns={"deaths": "Value"}).to_csv(index=False),
        ONE_YEAR.assign(deaths=ONE_YEAR.groupby("Sex")["deaths"].transform(lambda n: 100 * n / n.sum())).to_csv(
            index=False
        ),
        ONE_YEAR.rename(columns={"deaths": "Crude rate"}).to_csv(index=False),
        "Live births by age of mother\n" + ONE_YEAR.rename(columns={"deaths": "Value"}).to_csv(index=False),
    ],
    ids=["title", "shares", "header", "births"],
)
def test_rates_shares_and_other_events_are_refused(text):
    with pytest.raises(drcli.InputError, match="`files`"):
        read(write(text))


def test_a_title_that_contradicts_the_ages_is_refused():
    text = "Population\n" + pd.read_csv(DEATHS).to_csv(index=False)
    assert remedy(write(text)) == ["kind"]


def test_files_and_set_say_what_a_file_does_not():
    for (year, sex), of_year in LONG.groupby(["Year", "Sex"]):
        table = of_year.assign(Alder=of_year["Age"].replace(0, "Nyfödd"), N=of_year["deaths"] / 10)[["Alder", "N"]]
        write(table, f"in/{sex}{year % 100}.csv")
    files = {"in/*": {"kind": "deaths", "scale": 10, "ages": {"Nyfödd": 0}, "columns": {"age": "Alder"}}}
    files |= {f"{sex}*.csv": {"sex": sex} for sex in "mf"} | {f"?{n}.csv": {"year": 2000 + n} for n in range(11)}
    assert_same([CENSUSES, "in/*.csv"], [CENSUSES, DEATHS], config={"files": files}, set=["location=Brazil"])
    shown = cli("tidy", "in/f5.csv", "--set", "year=2005", "--set", "ages.Nyfödd=0", "--set", "scale=10").stdout
    assert csv_of(shown)["count"].sum() == pytest.approx(ONE_YEAR.query("Sex == 'f'")["deaths"].sum())
    assert "nearest valid key is year" in cli("tidy", "in/f5.csv", "--set", "yaer=2005", code=2).stderr
    assert '`files` names "other.csv"' in messages(DEATHS, config={"files": {"other.csv": {"year": 2000}}})


def test_settings_beat_the_file_but_never_merge_its_labels():
    tidy = drcli.tidy(read(write(ONE_YEAR), set={"year": 2006, "location": "Elsewhere"}))
    assert (set(tidy["year"]), set(tidy["location"])) == ({2006}, {"Elsewhere"})
    for setting in ({"year": 2006}, {"sex": "m"}):
        assert "the table has several" in messages(write(LONG), set=setting)


@pytest.mark.parametrize(("total", "zero"), [(0, True), (40, False)])
def test_a_dash_is_zero_only_if_the_total_says_so(total, zero):
    table = ONE_YEAR.query("Sex == 'f'").astype(object)
    rest = table.query("Age != 10")["deaths"].sum()
    table.loc[table["Age"] == 10, "deaths"] = "-"
    file = write(pd.concat([table, table[:1].assign(Age="Total", deaths=rest + total)]))
    assert ('"-" is not a count' in messages(file)) != zero


def test_sheets_are_a_dimension():
    parts = {name: LONG.eval(f"deaths = {share} * deaths") for name, share in (("Urban", 3), ("Rural", 1))}
    file = write(
        as_xlsx({name: [list(sheet), *sheet.to_numpy().tolist()] for name, sheet in parts.items()}), "book.xlsx"
    )
    assert_same([CENSUSES, file], [CENSUSES, LONG.eval("deaths = 4 * deaths")])


@pytest.mark.parametrize(
    ("labels", "ages"),
    [
        ("Y_LT1|Less than one year|Menores de un año|unter 1 Jahr|moins d'un an|In 1st year", (0, 0)),
        ("Y5-9|Y5T9|five to nine years|5 bis unter 10 Jahre|De 5 a 9 años|de cinq à neuf ans|5-9 (1)", (5, 9)),
        ("Y_GE85|85 Jahre und älter|85 ans ou plus|ochenta y cinco y más|85+¹|eighty-five and over", (85, 999)),
        ("0 a 6 dias|1-11 months|28 days to under 1 year|moins de 24 heures", (0, 0)),
    ],
)
def test_age_labels(labels, ages):
    assert {label: parse_age(label)[:2] for label in labels.split("|")} == dict.fromkeys(labels.split("|"), ages)


def test_ten_year_groups_keep_their_sums_and_widen_the_interval():
    decades = LONG.assign(Age=np.where(LONG["Age"].between(5, 84), (LONG["Age"] - 5) // 10 * 10 + 5, LONG["Age"]))
    decades = decades.groupby(["Location", "Sex", "Year", "Age"], as_index=False, sort=False).sum()
    counts_read = drcli.tidy(read(decades)).query("sex == 'f' and year == 2005").set_index("age")["count"]
    true = ONE_YEAR.query("Sex == 'f'").set_index("Age")["deaths"]
    assert counts_read[65] + counts_read[70] == pytest.approx(true[65] + true[70])
    assert list(counts_read.loc[25:]) == pytest.approx(list(true.loc[25:]), rel=0.06)
    split, whole = (drcli.estimate(read(CENSUSES, deaths)) for deaths in (decades, LONG))
    assert split["notes"].str.contains("ten-year").all()
    again = drcli.estimate(read(drcli.prepare(read(CENSUSES, decades))))
    assert list(again["high"]) == pytest.approx(list(split["high"]))
    unmarked = drcli.estimate(read(drcli.prepare(read(CENSUSES, decades)).drop(columns="notes")))
    assert (split["high"] - split["low"] > unmarked["high"] - unmarked["low"]).all()
    assert list(split["completeness"]) == pytest.approx(list(whole["completeness"]), abs=0.015)


def test_the_samples_publisher_table():
    assert_same([CENSUSES, SAMPLES / "brazil" / "obitos.csv"], [CENSUSES, DEATHS])
