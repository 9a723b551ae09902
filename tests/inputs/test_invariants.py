"""However the same rows are filed, the figures are the same; and no count vanishes."""

import itertools
import random

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import drcli

from ..support import BRAZIL, CENSUSES, DATA, DEATHS, SAMPLES, YEARS, brazil, read, write

PEOPLE = pd.read_csv(CENSUSES)
EXPORTS = [DATA / "cases" / name for name in ("undata-open-group-lost/export.csv", "undata-two-files/export_a.csv")]
NAMES = itertools.count()


def with_unknowns(table, count, seed=0):
    chance = random.Random(seed)
    sexless = table[table.iloc[:, 1:3].isin(["m"]).any(axis=1)].copy()
    sexless["Sex" if "Sex" in table else "sex"], sexless[count] = "Unknown", sexless[count] // 30
    ageless = table[table.iloc[:, 1:3].isin([0]).any(axis=1)].astype(object)
    ageless["Age" if "Age" in table else "age"] = "Unknown"
    return pd.concat([table, sexless.sample(frac=0.8, random_state=chance.randrange(99)), ageless])


MIXED_YEARS = pd.read_csv(DATA / "trials" / "undata-years-mixed" / "UNdata.csv")
STUDIES = {
    "undata, with records that differ by year": [MIXED_YEARS],
    "long": [with_unknowns(PEOPLE, "population"), with_unknowns(YEARS, "deaths")],
    "wide": [PEOPLE, pd.read_csv(DEATHS)],
    "period": [brazil()],
    "undata": [pd.concat(map(pd.read_csv, EXPORTS)), pd.read_csv(DATA / "cases/undata-two-files/deaths.csv")],
}


def refiled(tables, chance):
    """Each table cut into files at random, with rows shuffled and some repeated, in any order."""
    files = []
    for table in tables:
        rows = list(range(len(table)))
        if chance.random() < 0.5:
            chance.shuffle(rows)
        cuts = [0, *sorted(chance.sample(range(1, len(rows)), chance.randrange(4))), len(rows)]
        pieces = [rows[a:b] for a, b in itertools.pairwise(cuts)]
        pieces += chance.choices([*pieces, rows], k=chance.randrange(3))
        if chance.random() < 0.3:
            pieces[:2] = [sum(pieces[:2], [])]  # noqa: RUF017
        files += [write(table.iloc[piece], f"{next(NAMES)}.csv") for piece in pieces]
    chance.shuffle(files)
    return files


def figures(inputs):
    table = drcli.prepare(read(*inputs)).drop(columns="notes")
    return table.sort_values(["sex", "date1", "age"], ignore_index=True)


@pytest.mark.slow
@pytest.mark.parametrize("study", STUDIES)
@given(seed=st.integers(0, 10**6))
def test_splitting_concatenating_reordering_and_repeating_change_no_figure(study, seed):
    files = refiled(STUDIES[study], random.Random(seed))
    pd.testing.assert_frame_equal(figures(files), figures(STUDIES[study]), rtol=1e-9)
    assert not read(*files).rejected


def spoiled(table, count, chance):
    table = table.astype(object).reset_index(drop=True)
    age, sex = (next(name for name in table if name.lower() == role) for role in ("age", "sex"))
    for _ in range(chance.randrange(4)):
        row = chance.randrange(len(table))
        column, value = chance.choice(
            [(count, "?"), (count, 7), (age, "Total"), (age, "60-64"), (sex, "b"), (sex, "x")]
        )
        table.loc[row, column] = value
    return table


@pytest.mark.slow
@settings(max_examples=60)
@given(seed=st.integers(0, 10**6), sex=st.sampled_from([None, "f"]))
def test_counts_read_equal_those_kept_and_those_left_out(seed, sex):
    chance = random.Random(seed)
    people, deaths = STUDIES["long"]
    tables = [spoiled(table, count, chance) for table, count in [(people, "population"), (deaths, "deaths")] * 2]
    files = refiled(tables[: chance.choice([2, 4])], chance)
    data = read(*files, sex=sex)
    account, kept = drcli.tidy(data, details=True), drcli.tidy(data)
    written = pd.concat(map(pd.read_csv, files))
    for kind, count in (("census", "population"), ("deaths", "deaths")):
        of_kind = account[account["kind"] == kind]
        left_out = of_kind.query("fate not in ('read', 'kept')")["count"].sum()
        in_files = pd.to_numeric(written[count], errors="coerce").sum()
        assert of_kind.query("fate == 'read'")["count"].sum() == pytest.approx(in_files, rel=1e-12)
        assert kept.query("kind == @kind")["count"].sum() + left_out == pytest.approx(in_files, rel=1e-12)


def with_both(table, count):
    keys = [name for name in table if name not in (count, "sex", "Sex")]
    both = table.groupby(keys, as_index=False, sort=False)[count].sum()
    return pd.concat([table, both.assign(**{"sex" if "sex" in table else "Sex": "b"})])


ROUND_TRIPS = {
    **STUDIES,
    "samples": [SAMPLES / "simulated" / "censuses.csv", SAMPLES / "simulated" / "deaths.csv", BRAZIL],
    "three sexes": [with_both(PEOPLE, "population"), with_both(YEARS, "deaths")],
    "periods with migrants": [drcli.simulate(migration=3).periods.assign(q5_0=0.05, q45_15=0.2)],
    "periods that differ on a census": [pd.concat([brazil(), brazil().assign(date1=2010.71, date2=2020.5)])],
    "wide first group": [DATA / "cases/wide-first-group" / name for name in ("censuses_0_14.csv", "deaths.csv")],
    "estimates": [*EXPORTS, DATA / "cases/undata-two-files/deaths.csv"],
}


@pytest.mark.slow
@pytest.mark.parametrize("study", ROUND_TRIPS)
def test_the_tidy_table_gives_the_same_results(study):
    data = read(*ROUND_TRIPS[study])
    again = read(write(drcli.tidy(data)))
    assert not again.rejected
    for command in (drcli.estimate, drcli.icse, drcli.dcmd, drcli.classify):
        given_back, expected = (
            command(dataset).drop(columns="notes").sort_values(["location", "sex"], kind="stable", ignore_index=True)
            for dataset in (again, data)
        )
        pd.testing.assert_frame_equal(given_back, expected, rtol=1e-7)


def test_tidy_reads_a_single_file():
    table = drcli.tidy(DEATHS)
    assert list(table) == ["location", "sex", "kind", "year", "date", "age", "count", "file", "status", "notes"]
    assert (
        table.groupby("year")["count"].sum().to_dict()
        == YEARS.groupby(YEARS["Year"].astype(int))["deaths"].sum().to_dict()
    )
    assert table["date"].isna().all()
