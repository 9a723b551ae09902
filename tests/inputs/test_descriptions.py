"""Descriptions: what users write, what drcli proposes, and what it ships. All counts here are made up."""

import contextlib
import random

import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

import drcli

from ..support import BRAZIL, SAMPLES, cli, read, reference, write
from .layouts import as_text, as_xlsx, laid_out
from .test_fuzz import TURNS, damaged

AGES = [f"{age}-{age + 4}" for age in range(0, 80, 5)] + ["80+"]
MEN = [300, 40, 35, 90, 130, 150, 180, 220, 290, 390, 520, 700, 900, 1100, 1300, 1400, 2600]
WOMEN = [count - 11 for count in MEN]
ROWS = list(zip(AGES, MEN, WOMEN, strict=True))
BY_SEX = {"m": sum(MEN), "f": sum(WOMEN)}
DEATHS_OF_2015 = {"kind": "deaths", "year": 2015}


def sums(name, entry=None, by="sex", **options):
    table = drcli.tidy(read(name, files={name: entry} if entry else None, **options))
    return table.groupby(by)["count"].sum().round(6).to_dict()


def problem_codes(name, entry=None):
    try:
        problems = read(name, files={name: entry} if entry else None).problems
    except drcli.InputError as error:
        problems = error.problems
    return {code for problem in problems for code in problem.codes}


DESCRIBED = {
    "side by side": (
        [["A", "", "", "B", ""], *([age, men, "", age, women] for age, men, women in ROWS)],
        {"sexes": {"A": "m", "B": "f"}},
        [
            {"counts": "B2:B", "columns": {"A": "age"}, "cells": {"A1": "sex"}},
            {"counts": "E2:E", "columns": {"D": "age"}, "cells": {"D1": "sex"}},
        ],
    ),
    "a pattern": (
        [[f"x {age} [{sex}]" for sex in "mf" for age in AGES], MEN + WOMEN],
        {},
        {"counts": "A2:", "rows": {1: "x {age} [{sex}]"}},
    ),
    "headings": (
        [["Men"], *(row[:2] for row in ROWS), ["Women"], *(row[::2] for row in ROWS)],
        {},
        {"counts": "B1:B", "columns": {"A": "age"}, "headings": "sex"},
    ),
    "a further dimension, by names": (
        [["g", "why", "m", "f"], *([age, why, men, women] for age, men, women in ROWS for why in "pq")],
        {"keep": {"cause": "p"}},
        {"counts": ["m", "f"], "rows": {1: "sex"}, "columns": {"g": "age", "why": "cause"}},
    ),
}  # fmt: skip


@pytest.mark.parametrize("shape", DESCRIBED)
def test_a_description_reads_what_it_says(shape):
    rows, settings, layout = DESCRIBED[shape]
    assert sums(write(as_text(rows)), DEATHS_OF_2015 | settings | {"layout": layout}) == BY_SEX


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"columns": {"Z": "age"}}, "no-such-column"),
        ({"rows": {900: "sex"}}, "no-such-row"),
        ({"columns": {}}, "no-described-age"),
        ({"rows": {1: "{sex}#{year}"}}, "pattern-misfit"),
    ],
)
def test_a_wrong_description_is_named(change, code):
    layout = {"counts": "B2:C", "rows": {1: "sex"}, "columns": {"A": "age"}} | change
    assert code in problem_codes(write(as_text([["", "m", "f"], *ROWS])), DEATHS_OF_2015 | {"layout": layout})


RECORDS = {  # a man of 67, an infant girl, and a woman of 102
    "brazil-sim": "TIPOBITO,DTOBITO,IDADE,SEXO,CODMUNRES,PESO|2,15032016,467,1,120040,|2,16032016,211,2,120040,2790|2,17032016,502,2,120040,|1,18032016,,2,120040,900",  # noqa: E501
    "mexico-inegi": "ent_resid,sexo,edad,anio_ocur|9,1,4067,2016|9,2,3011,2016|9,2,4102,2016",
    "colombia-dane": "ANO,SEXO,GRU_ED1,CODPTORE|2016,1,21,5|2016,2,6,5|2016,2,28,5",
    "chile-deis": "FECHA_DEF,SEXO_NOMBRE,EDAD_TIPO,EDAD_CANT,NOMBRE_REGION|2016-03-15,Hombre,1,67,Maule|2016-03-16,Mujer,2,11,Maule|2016-03-17,Mujer,1,102,Maule",  # noqa: E501
    "peru-sinadef": "SEXO,EDAD,TIEMPO EDAD,FECHA,DEPARTAMENTO DOMICILIO|MASCULINO,67,AÑOS,2016-03-15,LIMA|FEMENINO,11,MESES,2016-03-16,LIMA|FEMENINO,102,AÑOS,2016-03-17,LIMA",  # noqa: E501
}


@pytest.mark.parametrize("name", RECORDS)
def test_shipped_descriptions_are_recognised_and_decode_ages(name):
    header, *rows = RECORDS[name].split("|")
    file = write("\n".join([header, *rows * 20]) + "\n")
    counts = {key: count for key, count in sums(file, by=["sex", "age"]).items() if count}
    assert counts == {("m", 65): 20, ("f", 0): 20, ("f", 100): 20}
    assert yaml.safe_load(drcli.describe(file))["files"][file]["layout"] == name


@pytest.mark.slow
@given(seed=st.integers(0, 10**6))
def test_a_proposal_given_back_reads_the_file_alike(seed):
    name = write(as_text(laid_out(random.Random(seed)).rows))
    config = yaml.safe_load(drcli.describe(name))
    columns = ["kind", "location", "sex", "year", "age"]
    assert sums(name, by=columns, config=config) == sums(name, by=columns)


@pytest.mark.slow
def test_nearly_every_table_that_is_read_gets_a_layout():
    names = [write(as_text(laid_out(random.Random(seed)).rows), f"{seed}.csv") for seed in range(30)]
    entries = yaml.safe_load(drcli.describe(*names))["files"].values()
    assert sum("layout" in entry for entry in entries) >= 24


def test_a_refused_file_gets_a_proposal_and_no_invented_value():
    name = write(as_text([["Edad", "Hombres", "Mujeres"], *ROWS]))
    text = cli("describe", name).stdout
    entry = yaml.safe_load(text)["files"][name]
    assert "    # year:\n" in text
    assert "year" not in entry
    assert sums(name, entry | DEATHS_OF_2015) == BY_SEX


def test_describe_names_a_missing_file_and_describes_the_rest():
    done = cli("describe", "absent.csv", BRAZIL, SAMPLES / "brazil" / "obitos.csv", "--language", "pt", code=3)
    assert "absent.csv" in done.stderr
    assert list(yaml.safe_load(done.stdout)["files"]) == [BRAZIL.name, "obitos.csv"]


def test_the_page_shows_no_record():
    people = [
        f"Person{number},{20 + number % 70},{'MF'[number % 2]},2015-03-{10 + number % 18}" for number in range(300)
    ]
    for header, size in (("name,age,sex,date of death", 300), ("jina,umri,jinsia,tarehe", 30)):
        drcli.describe(write("\n".join([header, *people[:size]])), page="page.html")
        with open("page.html", encoding="utf-8") as page:
            text = page.read()
        assert header.split(",")[1] in text
        assert "Person1" not in text


@pytest.mark.slow
def test_damaged_descriptions_give_results_or_clear_errors():
    outcomes = set()
    for shape, (rows, settings, layout) in DESCRIBED.items():
        name = write(as_text(rows))
        config = yaml.safe_dump(
            {"files": {name: DEATHS_OF_2015 | settings | {"layout": layout}}}, default_flow_style=None
        )
        for turn in range(2 * TURNS):
            write(damaged(config.encode(), random.Random(f"{shape} {turn}")), "drcli.yaml")
            try:
                outcomes.add(type(read(name, config="drcli.yaml")))
            except (drcli.SettingsError, drcli.InputError) as error:
                outcomes.add(type(error))
    assert outcomes == {drcli.Dataset, drcli.SettingsError, drcli.InputError}


@pytest.mark.slow
def test_damaged_files_can_be_described():
    described = 0
    for turn in range(TURNS):
        chance = random.Random(turn)
        name = write(damaged(as_text(laid_out(chance).rows).encode(), chance))
        with contextlib.suppress(drcli.InputError):
            described += name in yaml.safe_load(drcli.describe(name, page="page.html"))["files"]
    assert described > TURNS / 2


def test_a_vast_block_costs_no_more_than_the_table():
    layout = {"counts": "B2:ZZZ99999999", "rows": {1: "sex", "19-99999999": "ignore"}, "columns": {"A": "age"}}
    assert sums(write(as_text([["", "m", "f"], *ROWS, ["Note"]])), DEATHS_OF_2015 | {"layout": layout}) == BY_SEX


def test_upper_limits_that_the_next_group_starts_with_are_left_out():
    labels = [f"{age} tot {age + 5} jaar" for age in range(0, 80, 5)] + ["80 jaar of ouder"]
    name = write(as_text([["Leeftijd", "Mannen"], *zip(labels, MEN, strict=True)]))
    assert list(sums(name, DEATHS_OF_2015, by="age").values()) == MEN


def test_daily_deaths_are_summed_and_monthly_populations_are_not():
    days = pd.date_range("2015-01-01", "2015-12-31").strftime("%d/%m/%Y")
    assert sums(write(as_text([["Date", *AGES], *([day, *MEN] for day in days)]), "deaths.csv")) == {
        "b": 365 * sum(MEN)
    }
    months = [["Month", *AGES], *([f"2015-{month:02}", *range(9000, 500, -500)] for month in range(1, 13))]
    assert "population-by-month" in problem_codes(write(as_text(months), "population.csv"))


def test_numbered_sheets_of_men_and_women_are_one_place():
    sheets = {
        f"Table {number}": [[f"{sex} deaths"], ["Age", 2015], *zip(AGES, counts, strict=True)]
        for number, sex, counts in ((4, "Male", MEN), (5, "Female", WOMEN))
    }
    assert sums(write(as_xlsx(sheets), "Norland.xlsx"), by=["location", "sex"]) == {
        ("Norland", sex): count for sex, count in BY_SEX.items()
    }


def test_a_block_that_was_passed_over_warns_on_the_rows():
    def block(sex, name):
        return [[sex, name, 2015, 2016], *(["", 5 * place, count, count + 1] for place, count in enumerate(MEN[:12]))]

    rows = [["Deaths"], ["", "Age", "Year", ""], *block("S1", "")]
    rows += [["", age, 700, 701] for age in (60, 65, 70, 75, 80)] + block("S2", "")
    table = drcli.tidy(read(write(as_text(rows))), codes=True)
    assert table["codes"].str.contains("block-passed-over").all()


# What a file does not state, or a description. The totals were taken from the files by the reference's makers.
OFFICES = {
    "1990-2021.xlsx": {
        "layout": {"counts": "B5:", "rows": {3: "sex", 4: "age"}, "columns": {"A": "location"}, "headings": "year"}
    },
    "Country projection by population group, sex and age (2002-2020).xlsx": {"keep": {"Population Group": "*"}},
    "population_malaysia.csv": {"scale": 1000},
}
OWN_NAMES = {"Russian Federation": "Российская Федерация", "Hokkaido": "北海道", "Australia": "AUS: Australia"}
# These totals include people whom the file's rows do not list: infants under a month, and those of unknown age.
SHORT_OF_THEIR_TOTAL = {"tabela1378.xlsx": 0.002, "c03.csv": 0.006}


@pytest.mark.slow
@pytest.mark.parametrize("number", range(16))
def test_real_files_of_more_offices(number):
    row = pd.read_csv(reference("more_offices/totals.csv"), keep_default_na=False).iloc[number]
    files = {row["file"]: OFFICES.get(row["file"], {})}
    table = drcli.tidy(read(reference("more_offices") / row["file"], files=files))
    table = table[(table["kind"] == row["kind"]) & (table["sex"] == row["sex"]) & (table["year"] == row["year"])]
    if row["place"]:
        table = table[table["location"] == OWN_NAMES.get(row["place"], row["place"])]
    assert table["count"].sum() == pytest.approx(row["total"], rel=SHORT_OF_THEIR_TOTAL.get(row["file"], 1e-6))
    assert row["file"] not in SHORT_OF_THEIR_TOTAL or set(table["status"]) == {"warning"}
    assert set(table["age"]) - {1} == set(range(0, max(table["age"].max(), 80) + 1, 5))


def row_codes(name, entry=None):
    table = drcli.tidy(read(name, files={name: entry} if entry else None), codes=True)
    return set(" ".join(table["codes"]).split())


def test_the_first_heading_may_stand_above_the_block():
    name = write(as_text([["Age", "m", "f"], [2018], *ROWS, [2019], *ROWS]))
    layout = {"counts": "B3:C", "rows": {1: "sex"}, "columns": {"A": "age"}, "headings": "year"}
    assert sums(name, {"kind": "deaths", "layout": layout}, by="year") == dict.fromkeys([2018, 2019], sum(MEN + WOMEN))


def test_a_header_that_changes_within_a_description_is_refused():
    name = write(as_text([[2018], ["Age", "Male", "Female"], *ROWS, [2019], ["Age", "Female", "Male"], *ROWS]))
    layout = {"counts": "B1:C", "rows": {2: "sex"}, "columns": {"A": "age"}, "headings": "year"}
    assert "header-changes" in problem_codes(name, {"kind": "deaths", "layout": layout})


@pytest.mark.parametrize(
    ("title", "code"),
    [
        ("Deaths in January-June 2019", "months-missing"),
        ("Defunciones de enero a noviembre de 2019", "months-missing"),
        ("Deaths from malignant neoplasms 2019", "only-a-part"),
        ("Deaths in January-December 2019 including COVID-19", None),
    ],
)
def test_a_title_that_limits_the_deaths_warns(title, code):
    codes = row_codes(write(as_text([[title], ["Age", "Male", "Female"], *ROWS])))
    assert codes & {"months-missing", "only-a-part"} == ({code} if code else set())


@pytest.mark.parametrize(("unit", "scale"), [("in hundreds", 100), ("10 000 persons", 10_000)])
def test_other_units_are_multiplied_out(unit, scale):
    name = write(as_text([[f"Deaths 2019 ({unit})"], ["Age", "Male", "Female"], *ROWS]))
    assert sums(name)["m"] == scale * sum(MEN)


@pytest.mark.parametrize("months", [7, 12])
def test_records_without_stillbirths_and_with_a_warning_for_a_part_year(months):
    chance = random.Random(1)
    rows = [
        [chance.randrange(40, 95), "MF"[n % 2], f"2019-{n % months + 1:02}-15", "Death" if n % 10 else "Stillbirth"]
        for n in range(1000)
    ]
    name = write(as_text([["age", "sex", "date of death", "type"], *rows]))
    assert sum(sums(name).values()) == 900
    assert ("months-missing" in row_codes(name)) == (months < 12)
