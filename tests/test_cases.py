"""Small made-up inputs with a known right result. Each row of cases.csv is a command and what must be true of it."""

import csv
import io
import re
import shlex
from collections import Counter

import pytest

from .support import DATA, cli, write

FOLDER = DATA / "trials"
with (FOLDER / "cases.csv").open(encoding="utf-8") as file:
    CASES = list(csv.DictReader(file))


class Outcome:
    """Its public names are those that a case's expression may use."""

    def __init__(self, arguments, folder, out):
        self._folder, self._out = folder, out
        words = shlex.split(arguments)
        words += ["--out", out, "--format", "table"] if words[0] == "run" else ["--format", "csv"]
        done = cli(*words, cwd=folder, code=(0, 1, 3))
        self.code, self._said = done.returncode, " ".join((done.stdout + done.stderr).split())
        self._printed = done.stdout
        self._rows = [row for row in csv.DictReader(io.StringIO(done.stdout)) if row.get("status")]
        self.places = {row["location"] for row in self._rows}

    def rows(self, **where):
        wanted = {name: str(value) for name, value in where.items()}.items()
        return [row for row in self._rows if row["status"] != "skipped" and wanted <= row.items()]

    def said(self, pattern):
        return re.search(pattern, self._said, re.IGNORECASE) is not None

    def other(self, arguments):
        return Outcome(arguments, self._folder, self._out)

    def as_config(self, arguments):
        """What was printed is a description, and as the config it gives this other command the same rows."""
        config = write(self._printed, self._out / "described.yaml")
        described, plain = self.other(f"{arguments} --config '{config}'"), self.other(arguments)
        return "layout:" in self._printed and described.rows() == plain.rows() != []

    def value(self, **where):
        return float(self.rows(**where)[0]["completeness"])

    def covers(self, value, **where):
        rows = self.rows(**where)
        return bool(rows) and all(float(row["low"]) <= value <= float(row["high"]) for row in rows)

    def flagged(self, **where):
        return not self.rows(status="ok", **where)

    def figure(self, value, within, **where):
        errors = [abs(float(row["completeness"]) - value) for row in self.rows(**where)]
        return bool(errors) and max(errors) <= within

    def verdict(self, location, sex="b"):
        return {(row["location"], row["sex"]): row["verdict"] for row in self._rows}.get((location, sex))

    def total(self, count, **where):
        sums = Counter()
        for row in self.rows(**where):
            sums[row["kind"], row["location"], row["year"]] += float(row["count"])
        return pytest.approx(count, rel=0.002) in list(sums.values())

    def sexes(self, men, women, **where):
        return self.total(men, sex="m", **where) and self.total(women, sex="f", **where)


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["case"])
def test_case(case, tmp_path):
    outcome = Outcome(case["arguments"], FOLDER / case["case"], tmp_path)
    names = {name: getattr(outcome, name) for name in dir(outcome) if not name.startswith("_")}
    assert eval(case["right"], names), case["about"]
