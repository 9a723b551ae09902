"""What a Dataset holds, in a few lines."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..common.arrays import Array
from .analyses import ANALYSES, missing_input
from .series import SEXES, Columns
from .tables import Tables

MOST_NAMED = 5


def contents(data: Tables) -> Iterator[str]:
    more = f" and {len(data.locations) - MOST_NAMED:,} more" if len(data.locations) > MOST_NAMED else ""
    lines = {"Locations": ", ".join(data.locations[:MOST_NAMED]) + more}
    periods = data.periods
    tables = {
        "Periods": (periods, np.append(periods.date1, periods.date2)),
        "Censuses": (data.censuses, data.censuses.time1),
        "Deaths": (data.deaths, data.deaths.time1),
    }
    for name, (table, years) in [*tables.items(), *_without_ages(data)]:
        if len(table) and (known := years[years > 0]).size:
            span = "-".join(dict.fromkeys(str(int(year)) for year in (known.min(), known.max())))
            lines[name] = f"{len(table):,} by place and time, {span}, sex {', '.join(SEXES[np.unique(table.sex)])}"
    lines["Allows"] = ", ".join(name for name in ANALYSES if not missing_input(name, data))
    if notable := [*data.rejected, *(problem for problem in data.problems if problem.level == "warning")]:
        lines["Problems"] = f"{len(notable):,} (see .problems). The first: {notable[0]}"
    return (f"  {name + ':':<14}{text}" for name, text in lines.items())


def _without_ages(data: Tables) -> Iterator[tuple[str, tuple[Columns, Array]]]:
    tables = {
        "Mortality": data.mortality,
        "Completeness": data.completeness,
        "Expected": data.expected,
        "Summary": data.summary,
        "Delays": data.delays,
        "Linked": data.linked,
    }
    return ((name, (table, table.year)) for name, table in tables.items())
