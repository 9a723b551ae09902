"""The counts that were read, as one long table that drcli reads back."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..common.arrays import Array, group_rows
from ..data.notes import STATUSES, Notes
from ..data.profiles import OF_PERIODS, SUMMED, Profiles
from ..data.series import BOTH, Dataset, age_column, close_ages, column_ages
from ..messages import input_notes
from .results import place_keys

COLUMNS = ("location", "sex", "kind", "year", "date", "age", "count", "file", "status", "notes")
_ROUNDING = 0.005


def tidy(data: Dataset) -> pd.DataFrame:
    """Censuses, then deaths, then period tables: each as its censuses, followed by its own counts."""
    parts = []
    for kind, table, name in (("census", data.censuses, "population"), ("deaths", data.deaths, "deaths")):
        table = _without_totals(table, name)
        date = table.time1 if kind == "census" else np.full(len(table), np.nan)
        if table.time2.any():
            table.notes.add(table.time2 < 0, input_notes.BEFORE_TERRITORY_CHANGE)
            table.notes.add(table.time2 > 0, input_notes.AFTER_TERRITORY_CHANGE)
        parts.append(_rows(data, table, kind, table.values[name], np.floor(table.time1), date))
    parts.append(_period_rows(data))
    frame = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
    return frame[list(COLUMNS)].astype({"year": "Int64", "age": "Int64"})


def account(data: Dataset) -> pd.DataFrame:
    """For each file and kind of table: the counts read, those kept, and the rest by the reason for leaving them out."""
    entries = [(entry.file, entry.kind, entry.fate, entry.amount) for entry in data.account]
    return pd.DataFrame(entries, columns=["file", "kind", "fate", "count"])


def _without_totals(table: Profiles, name: str) -> Profiles:
    """Both sexes are a total wherever they equal the sum of each. A note lets them be analysed again."""
    group, size = group_rows(table.location, table.time1, table.time2)[0], table.totals()
    both, notes = table.sex == BOTH, table.notes[:]
    each, whole = (np.bincount(group, size * rows)[group] for rows in (~both, both))
    paired = (np.bincount(group, ~both)[group] == 2) & (np.abs(whole - each) <= _ROUNDING * each)
    summed = np.bincount(group, table.sex_label == SUMMED)[group] > 0
    notes.add(paired & ~both & ~summed, input_notes.BOTH_SEXES_TOO)
    return replace(table, notes=notes).take(~(paired & both))


def _rows(data: Dataset, table: Profiles, kind: str, counts: Array, year: Array, date: Array) -> pd.DataFrame:
    ages = column_ages(counts.shape[1])
    counts = close_ages(counts, table.open_age)
    shown = (ages <= table.open_age[:, None]) & ((ages >= table.first_age[:, None]) | (counts > 0))
    shown[:, age_column(1)] &= table.infants
    counts[~table.infants, 0] += counts[~table.infants, 1]
    row, column = np.nonzero(shown & ~np.isnan(counts))
    names, notes = np.array([file.name for file in data.files], dtype=object), table.notes
    labels = {"kind": kind, "year": year[row], "date": date[row], "age": ages[column], "count": counts[row, column]}
    labels |= {"file": names[table.file[row]], "status": STATUSES[notes.level[row]], "notes": notes.lists[row]}
    return pd.DataFrame(place_keys(data, table.place[row]) | labels | {"table": row})


def _period_rows(data: Dataset) -> pd.DataFrame:
    """A period's own counts have the year of its first census and the date of its second."""
    table = data.period_tables
    pops = [np.nan_to_num(table.values[name]) for name in ("pop1", "pop2")]
    dates = np.column_stack([table.time1, table.time2]).ravel()
    sizes = np.stack(pops, axis=1).reshape(len(dates), pops[0].shape[1]) @ np.sqrt(np.arange(1, pops[0].shape[1] + 1))
    keys = (np.repeat(table.place, 2), np.repeat(table.file, 2), dates)
    group = group_rows(*keys)[0]
    order = np.argsort(group, kind="stable")
    fresh = np.ones(len(dates), dtype=bool)  # a census that ends one period and starts the next is written once
    fresh[order[1:]] = (np.diff(group[order]) != 0) | (np.diff(sizes[order]) != 0)
    quiet = replace(table, notes=Notes.blank(len(table)))
    own = [name for name in OF_PERIODS if name in table.values]
    parts = []
    for turn, (name, date) in enumerate((("pop1", table.time1), ("pop2", table.time2))):
        rows = _rows(data, quiet if own else table, "census", table.values[name], np.floor(date), date)
        parts.append(rows[fresh[turn::2][rows["table"].to_numpy()]])
    for name in own:
        counts = table.values[name]
        if counts.ndim == 1:  # a probability stands once, at the first age
            first = column_ages(pops[0].shape[1]) == table.first_age[:, None]
            rows = _rows(data, table, name, np.where(first, counts[:, None], 0), np.floor(table.time1), table.time2)
            parts.append(rows[rows["count"] > 0])
        else:
            parts.append(_rows(data, table, name, counts, np.floor(table.time1), table.time2))
    return pd.concat([part for part in parts if len(part)] or parts[:1]).sort_values("table", kind="stable")
