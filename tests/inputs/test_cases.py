"""Awkward inputs whose right result is known, or is that of the clean tables. A case without one gives no `ok` row."""

import csv
import shlex
from functools import cache

import pytest

import drcli

from ..support import DATA, cli, csv_of

with (DATA / "cases" / "cases.csv").open(encoding="utf-8") as file:
    CASES = list(csv.DictReader(file))


@cache
def clean():
    table = drcli.estimate(sorted((DATA / "cases" / "clean").glob("*.csv")))
    return dict(zip(table["sex"], table["completeness"], strict=True))


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["case"])
def test_case(case):
    done = cli(*shlex.split(case["arguments"]), "--format", "csv", cwd=DATA / "cases" / case["case"], code=(0, 1, 3))
    if case["right"]:
        rows = csv_of(done.stdout).query("status != 'skipped'")
        pairs = [pair.split("=") for pair in case["right"].split()]
        right = clean() if case["right"] == "clean" else {sex: float(value) for sex, value in pairs}
        assert len(rows) == len(right)
        assert dict(zip(rows["sex"], rows["completeness"], strict=True)) == pytest.approx(
            right, abs=float(case["within"])
        )
    else:
        assert "ok" not in {row["status"] for row in csv.DictReader(done.stdout.splitlines())}
        assert done.stdout or "error: " in done.stderr
