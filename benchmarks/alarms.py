"""How often the test that censuses and deaths belong together speaks up on real data: part of `make accuracy`."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import drcli
from drcli.common.arrays import Array
from drcli.messages.input_notes import CENSUSES_DIFFER, DEATHS_TOO_FEW, DEATHS_TOO_MANY

from .scenarios import REFERENCE
from .tables import print_table

SETS = {
    "Countries (known_truth)": ["known_truth.csv"],
    "Districts and countries, complete": ["complete/*.csv"],
    "The same, thinned": ["thinned/*.csv"],
    "Brazil's mesoregions": ["brazil_mesoregions_2000_2010.txt"],
    "Brazil's states": ["brazil_states/filelist.txt"],
    "Ecuador, Mozambique, South Africa": ["ecuador_*.csv", "mozambique_*.csv", "south_africa_*.csv"],
}
FAULTS: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
    "As they are": lambda table: table,
    "A 60% count": lambda table: table.assign(pop2=0.6 * table["pop2"]),
    "A third more territory": lambda table: table.assign(pop2=4 / 3 * table["pop2"]),
    "A census of one sex": lambda table: table.assign(pop1=table["pop1"] / 2),
    "A census in thousands": lambda table: table.assign(pop1=table["pop1"] / 1000),
    "Deaths in thousands": lambda table: table.assign(**table.filter(like="deaths") / 1000),
    "Deaths doubled": lambda table: table.assign(**table.filter(like="deaths") * 2),
}


def prepared(path: Path) -> pd.DataFrame:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", drcli.InputWarning)
        return drcli.prepare(path).drop(columns=["status", "notes"])


def alarms(table: pd.DataFrame) -> Array:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", drcli.InputWarning)
        periods = drcli.read(table).periods
    return np.asarray(periods.notes.has(CENSUSES_DIFFER) | periods.death_notes.has(DEATHS_TOO_FEW, DEATHS_TOO_MANY))


def main() -> None:
    if not REFERENCE.exists():
        print("The reference data are absent, so no alarms are counted.\n")
        return
    rows = []
    for name, patterns in SETS.items():
        tables = [prepared(path) for pattern in patterns for path in sorted(REFERENCE.glob(pattern))]
        alarms_by_fault = [np.concatenate([alarms(fault(table)) for table in tables]) for fault in FAULTS.values()]
        percentages = [f"{100 * has_alarm.mean():.1f}" for has_alarm in alarms_by_fault]
        rows.append([name, f"{len(alarms_by_fault[0]):,}", *percentages])
    print_table("Series with an alarm, %", ["Data", "Series", *FAULTS], rows)


if __name__ == "__main__":
    main()
