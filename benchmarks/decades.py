"""What splitting ten-year age groups costs the recommended estimate, on real series: part of `make accuracy`."""

from __future__ import annotations

import warnings

import numpy as np
import pandas as pd

import drcli

from .scenarios import REFERENCE
from .tables import print_table

KEYS = ["location", "sex", "date1", "date2"]


def through_decades(table: pd.DataFrame, columns: list[str], start: int) -> pd.DataFrame:
    """These columns added up into ten-year groups from `start`, and split again by drcli."""
    top = table.groupby(KEYS)["age"].transform("max")
    last = top - (top - start) % 10
    age = np.where(
        (table["age"] >= start) & (table["age"] < last), (table["age"] - start) // 10 * 10 + start, table["age"]
    )
    wide = table.assign(age=age).groupby([*KEYS, "age"], as_index=False, sort=False).sum()
    split = drcli.prepare(wide)
    return table.drop(columns=columns).merge(split[[*KEYS, "age", *columns]], on=[*KEYS, "age"])


def main() -> None:
    if not REFERENCE.exists():
        print("The reference data are absent, so the cost of ten-year groups is not measured.\n")
        return
    warnings.simplefilter("ignore", drcli.InputWarning)
    rows = []
    for name in ("countries", "spain_provinces", "russia_regions"):
        table = drcli.prepare(REFERENCE / "complete" / f"{name}.csv").drop(columns=["status", "notes"])
        whole, cells = drcli.estimate(table)["completeness"], []
        for columns in (["deaths_total"], ["pop1", "pop2"], ["pop1", "pop2", "deaths_total"]):
            gaps = [
                100 * (drcli.estimate(through_decades(table, columns, start))["completeness"] / whole - 1)
                for start in (15, 20)
            ]
            cells.append(f"{np.sqrt((pd.concat(gaps) ** 2).mean()):.1f} ({pd.concat(gaps).mean():+z.1f})")
        rows.append([name.replace("_", " ").capitalize(), *cells])
    print_table("Change in the estimate, %: RMS (mean)", ["Data", "Deaths split", "Censuses split", "Both"], rows)


if __name__ == "__main__":
    main()
