"""The counts that were read, as one long table that drcli reads back."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..common.arrays import Array, group_rows
from ..data.dataset import Dataset
from ..data.kinds import Kind
from ..data.notes import STATUSES, Notes
from ..data.profiles import OF_PERIODS, SUMMED, Profiles
from ..data.series import BOTH, age_column, close_ages, column_ages
from ..messages import input_notes
from .results import place_keys

COLUMNS = ("location", "sex", "kind", "year", "date", "age", "count", "file", "status", "notes")
_ROUNDING = 0.005


def tidy(data: Dataset) -> pd.DataFrame:
    """Censuses, then deaths, then period tables: each as its censuses, followed by its own counts."""
    parts = []
    for kind, table in ((Kind.CENSUS, data.censuses), (Kind.DEATHS, data.deaths)):
        table = _without_totals(table)
        date = table.time1 if kind.is_of_a_date else np.full(len(table), np.nan)
        if table.time2.any():
            table.notes.add(table.time2 < 0, input_notes.BEFORE_TERRITORY_CHANGE)
            table.notes.add(table.time2 > 0, input_notes.AFTER_TERRITORY_CHANGE)
        parts.append(_rows(data, table, kind.value, table.values[kind.figure], np.floor(table.time1), date))
    parts.append(_period_rows(data))
    frame = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
    return frame[list(COLUMNS)].astype({"year": "Int64", "age": "Int64"})


def account(data: Dataset) -> pd.DataFrame:
    """For each file and kind of table: the counts read, those kept, and the rest by the reason for leaving them out."""
    rows = [(tally.file, tally.kind, tally.fate, tally.amount) for tally in data.account]
    return pd.DataFrame(rows, columns=["file", "kind", "fate", "count"])


def _without_totals(table: Profiles) -> Profiles:
    """Drop the rows for both sexes that equal the sum of men and women. A note lets drcli add them up again."""
    group, _ = group_rows(table.location, table.time1, table.time2)
    totals, is_both = table.totals(), table.sex == BOTH
    sum_of_sexes = np.bincount(group, totals * ~is_both)[group]
    total_of_both = np.bincount(group, totals * is_both)[group]
    has_each_sex = np.bincount(group, ~is_both)[group] == 2
    adds_up = has_each_sex & (np.abs(total_of_both - sum_of_sexes) <= _ROUNDING * sum_of_sexes)
    was_summed = np.bincount(group, table.sex_label == SUMMED)[group] > 0
    notes = table.notes[:]
    notes.add(adds_up & ~is_both & ~was_summed, input_notes.BOTH_SEXES_TOO)
    return replace(table, notes=notes).take(~(adds_up & is_both))


def _rows(data: Dataset, table: Profiles, kind: str, counts: Array, year: Array, date: Array) -> pd.DataFrame:
    ages = column_ages(counts.shape[1])
    counts = close_ages(counts, table.open_age)
    shown = (ages <= table.open_age[:, None]) & ((ages >= table.first_age[:, None]) | (counts > 0))
    shown[:, age_column(1)] &= table.infants
    counts[~table.infants, 0] += counts[~table.infants, 1]
    row, column = np.nonzero(shown & ~np.isnan(counts))
    names = np.array([file.name for file in data.files], dtype=object)
    notes = table.notes
    labels = {"kind": kind, "year": year[row], "date": date[row], "age": ages[column], "count": counts[row, column]}
    labels |= {"file": names[table.file[row]], "status": STATUSES[notes.level[row]], "notes": notes.lists[row]}
    return pd.DataFrame(place_keys(data, table.place[row]) | labels | {"table": row})


def _period_rows(data: Dataset) -> pd.DataFrame:
    """A period's own counts have the year of its first census and the date of its second."""
    table = data.period_tables
    period_columns = [name for name in OF_PERIODS if name in table.values]
    # The notes are written with the period's own counts, if it has any.
    censuses = replace(table, notes=Notes.blank(len(table))) if period_columns else table
    is_new = _is_new_census(table)
    parts = []
    for end, (name, date) in enumerate((("pop1", table.time1), ("pop2", table.time2))):
        rows = _rows(data, censuses, "census", table.values[name], np.floor(date), date)
        parts.append(rows[is_new[rows["table"].to_numpy(), end]])
    for name in period_columns:
        counts = table.values[name]
        if counts.ndim == 1:  # a probability is written once, at the first age
            is_first_age = column_ages(table.values["pop1"].shape[1]) == table.first_age[:, None]
            at_first_age = np.where(is_first_age, counts[:, None], 0)
            rows = _rows(data, table, name, at_first_age, np.floor(table.time1), table.time2)
            parts.append(rows[rows["count"] > 0])
        else:
            parts.append(_rows(data, table, name, counts, np.floor(table.time1), table.time2))
    return pd.concat([part for part in parts if len(part)] or parts[:1]).sort_values("table", kind="stable")


def _is_new_census(table: Profiles) -> Array:
    """(periods, 2): False for a census that is repeated, as when it ends one period and starts the next."""
    dates = np.column_stack([table.time1, table.time2]).ravel()
    width = table.values["pop1"].shape[1]
    counts = np.stack([np.nan_to_num(table.values[name]) for name in ("pop1", "pop2")], axis=1)
    checksums = counts.reshape(len(dates), width) @ np.sqrt(np.arange(1, width + 1))
    group, _ = group_rows(np.repeat(table.place, 2), np.repeat(table.file, 2), dates)
    order = np.argsort(group, kind="stable")
    is_new = np.ones(len(dates), dtype=bool)
    is_new[order[1:]] = (np.diff(group[order]) != 0) | (np.diff(checksums[order]) != 0)
    return is_new.reshape(-1, 2)
