"""The same counts give the same rows, whichever layout they stand in, and a description reads as its file did."""

from collections import Counter

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import drcli
from drcli.inputs.grids import delimited

from ..support import BRAZIL, CENSUSES, DATA, DEATHS, SAMPLES, messages, read, write

TRIALS = DATA / "trials"
AGES = [f"{age}-{age + 4}" for age in range(0, 80, 5)] + ["80+"]
LINKED = TRIALS / "linked-age-groups-differ" / "linked.csv"
BY_NAMES = {
    BRAZIL: drcli.prepare,
    SAMPLES / "simulated" / "mortality.csv": drcli.lifetable,
    TRIALS / "plain-ratio" / "own.csv": drcli.annual,
    TRIALS / "late-with-total" / "delays.csv": drcli.delays,
    LINKED: drcli.linked,
}


@pytest.mark.parametrize("path", BY_NAMES, ids=lambda path: path.name)
def test_a_table_that_is_read_by_its_names_gets_a_description_that_reads_it_alike(path):
    config = write(drcli.describe(path), "described.yaml")
    assert "table:" in drcli.describe(path)
    pd.testing.assert_frame_equal(BY_NAMES[path](read(path, config=config)), BY_NAMES[path](read(path)))


def test_such_a_description_can_be_edited_and_is_checked():
    path = write(pd.read_csv(LINKED).rename(columns={"both": "A y B"}), "linked.csv")

    def described(table, **names):
        return {"files": {"linked.csv": {"layout": {"table": table, "names": names}}}}

    figures = drcli.linked(read(path, **described("linked", both="A y B")))["completeness"]
    assert list(figures) == list(drcli.linked(read(LINKED))["completeness"])
    assert "another kind of table" in messages(path, **described("delays", both="A y B"))
    assert "does not have" in messages(path, **described("linked", both="A y B", sex="Sexo"))


def test_each_place_of_linked_lists_may_have_its_own_age_groups():
    table = pd.read_csv(LINKED)
    alone = [drcli.linked(read(rows))["completeness"][0] for _, rows in table.groupby("location")]
    assert list(drcli.linked(read(table))["completeness"]) == pytest.approx(alone)


@given(st.sets(st.integers(0, len(AGES) - 2), min_size=1, max_size=3))
def test_blanks_are_zeros_on_request_in_long_and_in_wide_tables(blanks):
    counts = ["" if row in blanks else 20 + row**2 for row in range(len(AGES))]
    labels = {"location": "A", "sex": "f", "year": 2010}
    long = write(pd.DataFrame(labels | {"age": AGES, "deaths": counts}), "long deaths.csv")
    wide = write(pd.DataFrame([labels | dict(zip(AGES, counts, strict=True))]), "wide deaths.csv")
    for path in (long, wide):
        assert list(drcli.tidy(read(path, zeros=[""]))["count"]) == [count or 0 for count in counts]


@pytest.mark.parametrize(("titles", "column", "labels"), [
    (("Men, 2010", "Women, 2010"), "sex", ["m", "f"]),
    (("Women, 2010", "Women, 2011"), "year", [2010, 2011]),
    (("Province: North", "Province: South"), "location", ["North", "South"]),
])  # fmt: skip
def test_each_layout_of_a_list_has_its_own_title(titles, column, labels):
    path = write("".join(f"{age},{20 + row**2},{30 + row**2}\n" for row, age in enumerate(AGES)), "deaths 2010.csv")
    tables = [
        {"header": 0, "counts": letter, "columns": {"A": "age"}, "title": title}
        for letter, title in zip("BC", titles, strict=True)
    ]
    sums = drcli.tidy(read(path, set={"layout": tables})).groupby(column)["count"].sum()
    assert sums[labels[1]] - sums[labels[0]] == 10 * len(AGES)


@pytest.mark.parametrize("parts", [["year", "month", "day"], ["year", "month"]])
def test_a_census_keeps_its_date_when_it_is_divided(parts):
    divided = pd.read_csv(TRIALS / "date-lost-with-residence" / "divided.csv")
    whole = divided.groupby(["location", "sex", "age", *parts], as_index=False)["population"].sum()
    dates = (set(drcli.tidy(read(table))["date"]) for table in (divided[[*whole, "residence"]], whole))
    assert next(dates) == next(dates)


def test_a_shipped_description_serves_a_header_that_looks_plain():
    records = pd.DataFrame({"DTOBITO": "01062019", "IDADE": [440 + n % 50 for n in range(200)], "SEXO": 1})
    table = records.assign(CODMUNRES=120040, year=2020, age=1, deaths=1)
    assert "brazil-sim" in messages(write(table))


@pytest.mark.parametrize(
    "path",
    [BRAZIL, CENSUSES, DEATHS, SAMPLES / "brazil" / "obitos.csv", TRIALS / "date-lost-with-residence" / "divided.csv"],
    ids=lambda path: path.name,
)
def test_a_table_of_counts_is_parsed_at_most_twice(path, monkeypatch):
    """Once below the names of its header, and once as bare cells."""
    calls, parse = Counter(), delimited.read_columns
    monkeypatch.setattr(delimited, "read_columns", lambda *arguments: calls.update([path]) or parse(*arguments))
    read(path)
    assert 1 <= calls[path] <= 2
