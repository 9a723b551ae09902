"""Record the sample studies' figures under the present version: `make figures`. A test compares them with today's."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import drcli

ROOT = Path(__file__).resolve().parents[1]
PATH = ROOT / "tests" / "data" / "figures_of_version.csv"
_DATES = ["date1", "date2", "year"]


def _tables() -> Iterator[tuple[str, pd.DataFrame]]:
    with warnings.catch_warnings(action="ignore", category=drcli.InputWarning):
        study, districts = (drcli.read(ROOT / "sample_data" / name) for name in ("filelist.txt", "districts.txt"))
    for command in (drcli.estimate, drcli.annual, drcli.verdicts, drcli.icse, drcli.ddm, drcli.dcmd, drcli.classify):
        yield command.__name__, command(study)
    yield "verdicts --pool", drcli.verdicts(districts, pool=True)


def figures() -> pd.DataFrame:
    """The sum of each column of figures, for each command and sex. It moves when any of the figures does."""
    rows = []
    for command, table in _tables():
        sums = table.drop(columns=_DATES, errors="ignore").select_dtypes("float").groupby(table["sex"]).sum()
        rows += [(drcli.__version__, command, *labels, value) for labels, value in sums.unstack().items()]
    return pd.DataFrame(rows, columns=["version", "command", "column", "sex", "sum"])


def main() -> None:
    if PATH.exists() and pd.read_csv(PATH, dtype=str)["version"][0] == drcli.__version__:
        sys.exit(f"The figures of {drcli.__version__} are recorded already. Raise the version in drcli/__init__.py.")
    figures().to_csv(PATH, index=False, float_format="%.7g", lineterminator="\n")


if __name__ == "__main__":
    main()
