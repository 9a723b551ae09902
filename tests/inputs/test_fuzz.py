"""Damaged files and configs give results or clear errors, never another exception."""

import contextlib
import os
import random
from pathlib import Path

import pytest

import drcli
from drcli.outputs.pages import page
from drcli.outputs.pages.terminal import text
from drcli.outputs.records import csv_chunks
from drcli.study.analyses import compute

from ..support import BRAZIL, CENSUSES, DEATHS, ROOT, SAMPLES, YEARS, brazil, read, write
from .layouts import as_text, laid_out
from .test_downloads import hmd, undata, who
from .test_file_forms import FORMS
from .test_formats import FORMATS, RECORDS

pytestmark = pytest.mark.slow
TURNS = int(os.environ.get("DRCLI_FUZZ_TURNS", "40"))
SNIPPETS = [
    *(bytes([byte]) for byte in b",;\t\n\r\"'.-+ \0\xff#:[]{}&*!|0"),
    *b"NA ... inf 1e999 -1 Total Unknown 85+ 2000 1959- 31/02/2000 age sex deaths 0.5 1.234 m H b".split(),
    "٣²é北".encode(),
    b"9" * 400,
]


def damaged(data, chance):
    for _ in range(chance.randint(1, 4)):
        lines = data.splitlines(keepends=True) or [b""]
        at, line = chance.randrange(len(data) + 1), chance.choice([0, chance.randrange(len(lines))])
        cells = lines[line].split(b",")
        column, snippet = chance.randrange(len(cells)), chance.choice(SNIPPETS)
        data = chance.choice(
            [
                data[:at] + snippet + data[at:],
                data[:at] + data[at + chance.randint(1, 60) :],
                data[:at],
                data.replace(chance.choice(SNIPPETS), snippet),
                data.replace(cells[column].strip() or b",", snippet),
                b"".join(
                    [*lines[:line], b",".join([*cells[:column], snippet, *cells[column + 1 :]]), *lines[line + 1 :]]
                ),
                b"".join([*lines[:line], *lines[line + 1 :]]),
                b"".join([*lines, lines[line]]),
            ]
        )
    return data


def workbook():
    brazil().to_excel("book.xlsx", index=False)
    return "book.xlsx"


SEEDS = {
    "period": lambda: [BRAZIL],
    "census": lambda: [CENSUSES, DEATHS],
    "wide deaths": lambda: [DEATHS, CENSUSES],
    "long deaths": lambda: [write(YEARS), CENSUSES],
    "mortality": lambda: [
        write("location,sex,period,q5_0,q45_15\nBrazil,m,2000-2004,0.03,0.2\nBrazil,f,2005-2009,0.02,0.1\n"),
        BRAZIL,
    ],
    "completeness": lambda: [
        write("location,sex,year,completeness\n" + "".join(f"A,f,19{n}0,0.9{n}\n" for n in range(5)))
    ],
    "delays": lambda: [SAMPLES / "simulated" / "delays.csv"],
    "linked": lambda: [SAMPLES / "simulated" / "linked.csv"],
    "undata": lambda: [undata(), DEATHS],
    "who": lambda: [who(), CENSUSES],
    "hmd": lambda: [hmd(YEARS.rename(columns={"deaths": "count"}), "", "Deaths_5x1.txt"), CENSUSES],
    "tidy": lambda: [write(drcli.tidy([CENSUSES, DEATHS, brazil().assign(location="Other")]))],
    **{form: lambda make=make: [make(), CENSUSES] for form, make in FORMATS.items()},
    **{f"records, {form}": lambda form=form: [write(RECORDS[form][:600])] for form in RECORDS},
    **{f"layout {n}": lambda n=n: [write(as_text(laid_out(random.Random(n)).rows))] for n in range(8)},
    "workbook": lambda: [workbook()],
    "list": lambda: [write(f'# Tables\n{write(brazil())}\n"t*.csv"\n', "filelist.txt")],
    **{
        form: lambda form=form: [write(FORMS[form])]
        for form in ("aligned spaces", "points for thousands", "Spanish ages", "labels on first rows")
    },
}


@pytest.mark.parametrize("seed", SEEDS)
def test_damaged_tables(seed):
    first, *others = SEEDS[seed]()
    with open(first, "rb") as stream:
        original = stream.read()
    for turn in range(TURNS):
        chance = random.Random(f"{seed} {turn}")
        data = damaged(original, chance)
        if seed == "list":
            data = data.replace(b"/", b"")  # a list must name only this test's files
        command = chance.choice(
            ["icse", "ddm", "dcmd", "classify", "estimate", "check", "prepare", "lifetable", "tidy"]
        )
        if seed in ("delays", "linked"):
            command = chance.choice([seed, "verdicts"])
        try:
            dataset = read(write(data, "damaged" + (Path(first).suffix if seed in FORMATS else ".txt")), *others)
            assert all(problem.file and problem.message for problem in dataset.rejected)
            result = getattr(drcli, command)(dataset)
        except drcli.InputError as error:
            assert str(error)
        else:
            assert b"".join(csv_chunks(result)).count(b"\n") > len(result)
            assert text(page(command, "", compute(command, dataset, dataset.settings), 20))


def test_damaged_configs():
    example = (ROOT / "configs" / "drcli.yaml").read_text(encoding="utf-8")
    original = "\n".join(line.replace("# ", "", 1) for line in example.splitlines() if "##" not in line).encode()
    drcli.errors(config=write(original, "whole.yaml"))
    for turn in range(5 * TURNS):
        with contextlib.suppress(drcli.SettingsError, drcli.InputError):
            assert len(drcli.ddm(read(BRAZIL, config=write(damaged(original, random.Random(turn)), "drcli.yaml"))))
