"""The table that `drcli tidy` writes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.arrays import Array
from ...data.kinds import ONE_COUNT_BY_AGE, Kind
from ...data.profiles import COUNTED, ESTIMATED, OF_PERIODS, REPORTED
from ...messages import input_notes, layout_problems
from ...messages.note_lists import NoteList
from ...messages.problems import InputError, quoted
from ..files.columns import Coded, Column, Mixed
from ..grids.grid import Grid
from ..grids.numbers import read_numbers
from ..labels.headers import read_header
from ..log import Log, Record
from .long import LongRows
from .named import read_named
from .stored import stored_notes


def read_tidy(grid: Grid, log: Log) -> Iterator[LongRows]:
    kind = grid.named("kind").mapped(str.lower)
    grid = replace(grid, form="tidy table")
    if (is_unknown := ~kind.each(lambda name: name in (*ONE_COUNT_BY_AGE, "", "kind", *OF_PERIODS), bool)).any():
        row = int(np.argmax(is_unknown))
        raise InputError(layout_problems.UNKNOWN_KIND(value=quoted(kind.at(row))), int(grid.line[row]), "kind")
    censuses = kind.each(Kind.CENSUS.__eq__, bool)
    if (of_periods := kind.each(OF_PERIODS.__contains__, bool)).any():
        periods, in_periods = _periods(grid, kind, censuses, of_periods, log)
        censuses &= ~in_periods
        yield from read_named(periods, Kind.PERIOD, log)
    for name, rows, names in (
        (Kind.CENSUS, censuses, {"count": "population", "year": "-"}),
        (Kind.DEATHS, kind.each(Kind.DEATHS.__eq__, bool), {"count": "deaths", "date": "-"}),
    ):
        if rows.any():
            names |= {"kind": "-", "file": "-"}
            header = read_header(tuple(names.get(key, key) for key in grid.header.keys))
            of_kind = replace(grid.take(rows), header=header)
            yield from read_named(of_kind, name, log, stored_notes(of_kind).mapped(_record))


def _record(notes: NoteList) -> Record:
    if notes.has(input_notes.POPULATION_IS_ESTIMATE):
        return Record(ESTIMATED)
    return Record(REPORTED if notes.has(input_notes.DEATHS_REPORTED) else COUNTED)


def _periods(grid: Grid, kind: Coded, censuses: Array, of_periods: Array, log: Log) -> tuple[Grid, Array]:
    """The periods as a wide table, and which census rows went into it.

    In a tidy table, a period's deaths and migrants have the year of its first census and the date of its second.
    """
    column = grid.header.keys.index("count")
    labels = {name: grid.named(name).each(str, object) for name in ("location", "sex", "file", "age", "date", "year")}
    frame = pd.DataFrame(labels | {"kind": kind.each(str, object), "row": np.arange(len(grid))})
    frame["count"] = read_numbers(grid, [column], [], log)[column].values
    keys = ["location", "sex", "file", "age"]
    wide = frame[of_periods].groupby([*keys, "year", "date"], sort=False, as_index=False)[["row"]].min()
    for name, of_kind in frame[of_periods].groupby("kind", sort=False):
        counts = of_kind[[*keys, "year", "date", "count"]].rename(columns={"count": name})
        wide = wide.merge(counts, how="left")
    counted = frame[censuses].assign(at=frame["row"])
    in_periods = np.zeros(len(grid), dtype=bool)
    wide = wide.sort_values("row", kind="stable")
    for number, time in (("1", "year"), ("2", "date")):  # of several versions of a census, the last before the period
        census = counted[[*keys, time, "row", "at", "count"]].assign(**{f"date{number}": counted["date"]})
        census = census.rename(columns={"count": f"pop{number}", "at": f"at{number}"})
        wide = pd.merge_asof(wide, census, on="row", by=[*keys, time])
        in_periods[wide[f"at{number}"].dropna().to_numpy(dtype=int)] = True
    rows = wide["row"].to_numpy()
    names = [name for name in ("pop1", "pop2", *OF_PERIODS) if name in wide]
    columns: list[Column] = [grid.named(name)[rows] for name in ("location", "sex", "age", "status", "notes")]
    columns += [Coded.of_cells(wide[name].to_numpy(dtype=object)) for name in ("date1", "date2")]
    columns += [Mixed(wide[name].to_numpy(dtype=float), rows[:0], Coded(rows[:0], []), False) for name in names]
    header = read_header(("location", "sex", "age", "status", "notes", "date1", "date2", *names))
    return Grid(header, columns, grid.file[rows], grid.line[rows], form=grid.form), in_periods
