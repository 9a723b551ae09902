"""A bad series or file is named and left out, and the rest run."""

import gzip

import pandas as pd
import pytest

import drcli
from drcli.common import limits
from drcli.inputs.files import pieces, sources

from ..support import BRAZIL, assert_same, brazil, labelled, messages, read, with_cell, write


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (with_cell("pop2", "n/a"), 'line 27, column pop2: "n/a" is not a count'),
        (with_cell("pop2", "12x"), 'line 27, column pop2: "12x" is not a count'),
        (with_cell("pop1", -5), 'line 27, column pop1: "-5" is negative'),
        (with_cell("pop1", "inf"), "line 27, column pop1"),
        *((with_cell("deaths10last", mark), "line 27, column deaths10last") for mark in ("...", "-", "NA", "")),
        (with_cell("age", 20), "age 20 stands twice"),
        (with_cell("age", "old"), 'line 27, column age: "old" is not an age'),
        (brazil().drop(25), "age 25 is missing"),
        (with_cell("date2", 2011.71), "vary within the series"),
        (with_cell("date2", 2011.71, row=37), "vary within the series"),
        (with_cell("date1", "soon"), 'line 27, column date1: "soon" is not a date'),
        (brazil().assign(date1=lambda rows: rows["date1"] + 20 * (rows["sex"] == "f")), "not after the first"),
    ],
)
def test_a_bad_series_is_named_and_the_rest_run(table, said):
    data = read(write(table))
    assert said in "\n".join(map(str, data.rejected))
    assert all(str(problem).startswith("table.csv, line") for problem in data.rejected)
    assert_same(drcli.prepare(data), brazil().query("sex == 'm'"))


def test_a_mark_means_zero_only_if_the_config_says_so():
    assert_same(write(with_cell("deaths10last", "-")), with_cell("deaths10last", 0), config={"zeros": ["-"]})


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "is empty"),
        ("location,sex,age,pop1,pop2,date1,date2\n", "no rows"),
        ("location,sex,age,pop1,date1,date2\nA,m,0,1,2000,2010\n", "lacks pop2"),
        ("age,pop1,pop1,pop2,date1,date2\n0,1,1,1,2000,2010\n", "two columns have this name"),
        ('location,age,pop1,pop2,date1,date2\n"A,0,1,1,2000,2010\n', "never closed"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(32)) * 9, "not a text table"),
        (gzip.compress(b"age\n" * 999)[:-12], "damaged gzip"),
        (b"PK\x03\x04 and no more", "zip"),
        ("x" * (limits.LINE_BYTES + 9), "a line is longer than the limit"),
        ("a," * (limits.COLUMNS + 1) + "\n", "limit of 1,000 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_bad_file_is_named_and_the_rest_run(content, said):
    data = read(write(content), BRAZIL)
    assert [problem.file for problem in data.rejected] == ["table.csv"]
    assert said in data.rejected[0].message
    assert len(data.periods) == 2


def test_sizes_past_the_limits_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2000)
    assert "more than the limit" in messages(write(gzip.compress(BRAZIL.read_bytes()), "table.csv.gz"))
    monkeypatch.setattr(limits, "FILE_BYTES", 2000)
    assert "larger than the limit" in messages(BRAZIL)


def test_a_total_is_checked_and_never_added():
    table = brazil()
    total = (
        table.query("sex == 'm'")
        .iloc[:1]
        .assign(age="Total", pop1=1e6, pop2=None, deaths10first=None, deaths10last=None)
    )
    assert "the Total is 1,000,000 but the ages add up to" in messages(write(pd.concat([table, total])))
    assert_same(write(pd.concat([table, total])), BRAZIL)


def test_a_table_cut_short_is_noticed():
    assert "check for lost rows" in drcli.icse(brazil().iloc[:-1]).iloc[-1]["notes"]


def test_the_library_warns_or_raises():
    with pytest.warns(drcli.InputWarning, match="not a count"):
        drcli.read(with_cell("pop1", "x"))
    with pytest.raises(drcli.InputError, match="not a count"):
        drcli.read(with_cell("pop1", "x"), strict=True)
    with pytest.raises(drcli.InputError, match="nothing usable"):
        drcli.read("absent.csv")


def test_a_file_read_in_pieces_gives_the_same_result_and_lines(monkeypatch):
    names = ["011", "NA", 'Two\nlines, "quoted"', *map(str, range(30))]
    table = labelled(names).reset_index(drop=True).astype(object)
    table.loc[700, "pop1"], table.loc[900, "pop2"] = "?", 1234567.5
    whole = read(write(table))
    monkeypatch.setattr(pieces, "PIECE_BYTES", 1500)
    monkeypatch.setattr(sources, "STREAM_BYTES", 1500)
    in_pieces = read("table.csv")
    pd.testing.assert_frame_equal(drcli.prepare(in_pieces), drcli.prepare(whole))
    assert (in_pieces.problems, in_pieces.files) == (whole.problems, whole.files)
    assert [problem.line for problem in in_pieces.rejected] == [702 + 38]


def test_spaces_after_commas_in_only_some_pieces(monkeypatch):
    table = labelled([f"Place, {number}" for number in range(6)])
    lines = table.to_csv(index=False).splitlines()
    moved = table[[*table.columns[1:], table.columns[0]]].to_csv(index=False).splitlines()
    spaced = [line.replace(',"', ', "') for line in moved[150:]]
    monkeypatch.setattr(pieces, "PIECE_BYTES", 1500)
    assert_same(write("\n".join([*moved[:150], *spaced]), "spaced.csv"), write("\n".join(lines)))


def test_one_bad_file_among_many_small_ones():
    names = [
        write((with_cell("pop1", "x") if n == 17 else brazil()).assign(location=f"P{n}"), f"{n}.csv") for n in range(40)
    ]
    data = read(names)
    assert [(problem.file, problem.line) for problem in data.rejected] == [("17.csv", 27)]
    assert list(drcli.dcmd(data)["location"].unique()) == [f"P{n}" for n in range(40)]
