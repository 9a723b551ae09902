"""Tables, populations with a known truth, and ways to run drcli."""

import io
import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import drcli

from .forking import CAN_FORK, run_forked

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
DATA, SAMPLES = ROOT / "tests" / "data", ROOT / "sample_data"
BRAZIL, CENSUSES, DEATHS = (
    SAMPLES / "brazil" / name for name in ("brazil_2000_2010.csv", "censuses.csv", "deaths.csv")
)
YEARS = pd.read_csv(DEATHS).melt(["Location", "Sex", "Age"], var_name="Year", value_name="deaths")
COMMAND = [sys.executable, "-m", "drcli"]
# Li and Gerland (2019), table 2, in percent.
ICSE_AGES = ["60-74", "65-79", "70-84", "60+", "65+", "70+", "75+"]
ICSE_BRAZIL = [105.4, 100.5, 96.3, 100.3, 99.2, 98.8, 100.1, 96.0, 91.3, 92.8, 96.6, 96.7, 98.1, 100.3]


def reference(name):
    path = SHARED / "reference" / name
    if not path.exists():
        if os.environ.get("CI") and SHARED.is_dir():
            pytest.fail(f"../shared is here, but it lacks reference/{name}")
        pytest.skip("the reference data (../shared/reference) are not here")
    return path


def brazil():
    """Table B1, under drcli's own column names."""
    names = {"Location": "location", "date1dec": "date1", "date2dec": "date2"}
    return pd.read_csv(BRAZIL).rename(columns=names).assign(location="Brazil")


def with_cell(column, value, row=25):
    table = brazil().astype(object)
    table.loc[row, column] = value
    return table


def labelled(labels):
    """A copy of Brazil under each label."""
    return pd.concat([brazil().assign(location=label) for label in labels])


def read(*inputs, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", drcli.InputWarning)
        return drcli.read(*inputs, **options)


def write(content, name="table.csv", encoding="utf-8"):
    content = content.to_csv(index=False, lineterminator="\n") if isinstance(content, pd.DataFrame) else content
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(content.encode(encoding) if isinstance(content, str) else content)
    return name


def messages(*inputs, **options):
    """Everything that reading reports, whether or not anything is usable."""
    try:
        return "\n".join(map(str, read(*inputs, **options).problems))
    except drcli.InputError as error:
        return "\n".join(map(str, error.problems))


def assert_same(inputs, expected, **options):
    """Two inputs give the same period table, with nothing rejected."""
    data = inputs if isinstance(inputs, drcli.Dataset) else read(inputs, **options)
    assert not data.rejected
    tables = [drcli.prepare(dataset).drop(columns=["status", "notes"]) for dataset in (data, read(expected))]
    keys = ["location", "sex", "date1", "age"]
    pd.testing.assert_frame_equal(*(table.sort_values(keys, ignore_index=True) for table in tables), rtol=1e-9)


def assert_explained(frame, column):
    assert (frame[column].isna() == (frame["status"] == "skipped")).all()
    assert (frame.loc[frame["status"] != "ok", "notes"] != "").all()


def cli(*arguments, code=0, env=None, **options):
    """With `env`, or an option other than `cwd`, the command gets an interpreter of its own."""
    words = list(map(str, arguments))
    environment = os.environ | {"COLUMNS": "80", "PYTHONIOENCODING": "utf-8"} | (env or {})
    if CAN_FORK and not env and options.keys() <= {"cwd"}:
        done = run_forked(words, options.get("cwd", Path.cwd()), environment)
    else:
        done = subprocess.run(
            [*COMMAND, *words], capture_output=True, encoding="utf-8", env=environment, check=False, **options
        )
    assert "Traceback" not in done.stderr
    assert done.returncode in np.atleast_1d(code), done.stderr
    return done


def csv_of(text):
    return pd.read_csv(io.StringIO(text), dtype={"location": str})


def stable(growth=0.0, years=10, completeness=1.0, k1=1.0, k2=1.0, migration=0.0, open_age=95, level=1.0):
    """An exact stable population under a Makeham law, integrated on a fine grid. Simulated.

    `migration` is the yearly net inflow at age 25, as a share of the people of that age.
    """
    step = 0.01
    age = np.arange(0, 125, step) + step / 2
    hazard = level * (0.002 + 0.00008 * np.exp(0.088 * age))
    inflow = migration * np.exp(-(((age - 25) / 15) ** 2))
    change = (inflow - hazard - growth) * step
    density = 1e5 * np.exp(np.cumsum(change) - change / 2)
    ages = np.arange(0, open_age + 1, 5)

    def grouped(values):
        return np.add.reduceat(values * step, np.rint(ages / step).astype(int))

    exposure = np.expm1(growth * years) / growth if growth else years
    table = pd.DataFrame({"location": "Simulated", "sex": "f", "age": ages, "date1": 2000.0, "date2": 2000.0 + years})
    table["pop1"], table["pop2"] = k1 * grouped(density), k2 * grouped(density) * np.exp(growth * years)
    table["deaths_total"] = completeness * grouped(density * hazard) * exposure
    return table.assign(migrants_total=grouped(density * inflow) * exposure) if migration else table
