"""Formats other than text and Excel, and individual records."""

import datetime as dt
import struct
import sys

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import drcli
from drcli.common import limits

from ..support import CENSUSES, DATA, DEATHS, YEARS, assert_same, cli, messages, read, write
from .layouts import as_html, as_json_stat, as_ods, as_xml

LONG = YEARS.astype({"Year": int}).sort_values(["Sex", "Age", "Year"])[["Location", "Sex", "Age", "Year", "deaths"]]
ROWS = [list(LONG), *LONG.to_numpy().tolist()]
CODED = LONG.assign(Sex=LONG["Sex"].map({"m": 7, "f": 8}))


def dbase(frame):
    fields = b"".join(
        struct.pack("<11sc4xB15x", name.encode(), b"N" if frame[name].dtype.kind == "i" else b"C", 12) for name in frame
    )
    rows = b"".join(b" " + "".join(f"{cell:<12}" for cell in row).encode("cp1252") for row in frame.to_numpy())
    return struct.pack("<B3xIHH20x", 3, len(frame), 33 + len(fields), 1 + 12 * frame.shape[1]) + fields + b"\r" + rows


def stata(version):
    CODED.to_stata("table.dta", write_index=False, version=version, value_labels={"Sex": {7: "Male", 8: "Female"}})
    return "table.dta"


def spss():
    pyreadstat.write_sav(CODED, "table.sav", variable_value_labels={"Sex": {7: "Male", 8: "Female"}})
    return "table.sav"


def parquet():
    LONG.to_parquet("table.parquet")
    return "table.parquet"


FORMATS = {
    "ods": lambda: write(as_ods(ROWS), "table.ods"),
    "xml": lambda: write(as_xml(ROWS), "table.xls"),
    "html": lambda: write(as_html(ROWS), "table.xls", "utf-16"),
    "json-stat": lambda: write(as_json_stat(LONG, "Deaths"), "table.json"),
    "px": lambda: write((DATA / "cases" / "px-file" / "deaths.px").read_bytes(), "table.px"),
    "stata 10": lambda: stata(114),
    "stata 14": lambda: stata(118),
    "spss": spss,
    "dbase": lambda: write(dbase(LONG), "table.dbf"),
    "parquet": parquet,
}


@pytest.mark.parametrize("form", FORMATS)
def test_each_format_gives_the_same_table(form):
    assert_same([CENSUSES, FORMATS[form]()], [CENSUSES, DEATHS])


@pytest.mark.parametrize("form", FORMATS)
def test_each_format_has_a_limit_of_cells(form, monkeypatch):
    monkeypatch.setattr(limits, "SHEET_CELLS", 1000)
    assert "limit of 1,000 cells" in messages(FORMATS[form]())


@pytest.mark.parametrize(
    ("name", "form"),
    [
        ("MARKUP_TAGS", "ods"),
        ("MARKUP_TAGS", "xml"),
        ("HTML_TAGS", "html"),
        ("JSON_VALUES", "json-stat"),
        ("SHEETS", "ods"),
        ("SHEET_COLUMNS", "xml"),
        ("SHEET_ROWS", "html"),
    ],
)
def test_the_other_limits_of_formats(name, form, monkeypatch):
    monkeypatch.setattr(limits, name, 0)
    assert "more than the limit" in messages(FORMATS[form]())


def test_small_files_that_claim_to_be_huge_are_refused():
    cell = '<table:table-cell table:number-columns-repeated="16000"><text:p>1</text:p></table:table-cell>'
    rows = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    assert "limit of 50,000,000 cells" in messages(write(as_ods([], rows), "table.ods"))
    labels = ",".join(f'"{n}"' for n in range(1000))
    cube = 'STUB="a","b";\nHEADING="c";\n' + "".join(f'VALUES("{name}")={labels};\n' for name in "abc") + "DATA=1;"
    assert "limit of 50,000,000 cells" in messages(write(cube, "table.px"))
    assert "entities" in messages(write('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><Workbook/>', "table.xls"))


def test_merged_html_cells():
    head = "<tr><th rowspan=2>Age<th colspan=2>2005<sup>1</sup><tr><th>Male<th>Female"
    wide = LONG.query("Year == 2005").pivot_table("deaths", "Age", "Sex").astype(int)
    body = "".join(f"<tr><td>{age}<td>{row['m']:,}<td>{row['f']:,}" for age, row in wide.iterrows())
    tidy = drcli.tidy(read(write(f"<html><h1>Deaths</h1><table>{head}{body}</table>", "Brazil.xls")))
    assert tidy.groupby(["location", "year", "sex"])["count"].sum().to_dict() == {
        ("Brazil", 2005, sex): n for sex, n in wide.sum().items()
    }


@pytest.mark.parametrize(("form", "module"), [("spss", "pyreadstat"), ("parquet", "pyarrow.parquet")])
def test_a_missing_extra_names_its_install_command(form, module, monkeypatch):
    file = FORMATS[form]()
    monkeypatch.setitem(sys.modules, module, None)
    assert f"pip install {module.partition('.')[0]}" in messages(file)


def people():
    """A simulated record for each hundred of Brazil's deaths in 2004 and 2005, each on the eve of a birthday."""
    counts = LONG.query("Year in (2004, 2005)").assign(deaths=lambda rows: rows["deaths"] // 100)
    rows = counts.loc[counts.index.repeat(counts["deaths"])].sample(frac=1, random_state=1).reset_index(drop=True)
    random = np.random.default_rng(1)
    rows["Age"] += random.integers(0, rows["Age"].map({0: 1, 1: 4}).fillna(5).astype(int))
    days = [
        dt.date(year, 3, 1) + dt.timedelta(int(day))
        for year, day in zip(rows["Year"], random.integers(0, 300, len(rows)), strict=True)
    ]
    rows["died"], rows["born"] = (
        days,
        [day.replace(day.year - age - 1) + dt.timedelta(1) for day, age in zip(days, rows["Age"], strict=True)],
    )
    rows["name"] = [f"Secret {number}" for number in range(len(rows))]
    return rows, counts.set_index(["Sex", "Year", "Age"])["deaths"].to_dict()


PEOPLE, COUNTS = people()
RECORDS = {
    "age and year": PEOPLE[["name", "Sex", "Age", "Year"]].reset_index(names="id"),
    "dates": PEOPLE[["name", "Sex", "born", "died"]].rename(columns={"born": "Date of birth", "died": "date_of_death"}),
    "Brazil's SIM": pd.DataFrame(
        {
            "DTOBITO": [day.strftime("%d%m%Y") for day in PEOPLE["died"]],
            "IDADE": np.where(PEOPLE["Age"] == 0, 305, 400 + PEOPLE["Age"]),
            "SEXO": PEOPLE["Sex"].map({"m": 1, "f": 2}),
        }
    ),
    "a count of one": PEOPLE[["Sex", "Age", "Year"]].assign(deaths=1),
}


def counted(file, **options):
    return drcli.tidy(read(file, **options)).set_index(["sex", "year", "age"])["count"].to_dict()


@pytest.mark.parametrize("form", RECORDS)
def test_individual_records(form):
    assert counted(write(RECORDS[form])) == COUNTS


def test_weighted_records_in_a_data_file():
    RECORDS["age and year"].assign(weight=2.5).to_parquet("table.parquet")
    assert counted("table.parquet") == {key: 2.5 * count for key, count in COUNTS.items()}


@pytest.mark.slow
def test_no_message_or_output_shows_another_field():
    table = RECORDS["age and year"].astype(object)
    table.loc[5, "Age"] = table.loc[6, "Sex"] = table.loc[7, "Year"] = "Secret"
    for command in (["tidy"], ["check", "--details"]):
        done = cli(*command, write(table))
        assert "Secret" not in done.stdout + done.stderr
        assert "1 records have no date" in done.stderr
    assert "Secret" not in messages(write(table.assign(weight="Secret")))
    assert "Secret" not in messages(write(table), set={"records": False})


def test_a_table_of_counts_under_an_unknown_name_is_no_records():
    table = LONG.rename(columns={"deaths": "Antal"}).query("Sex == 'f' or Year > 2005")
    assert sum(counted(write(table)).values()) == table["Antal"].sum()
