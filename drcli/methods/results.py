"""Putting the results of blocks of series together as one table, in input order."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Array, frame_of_objects
from ..data.dataset import Dataset
from ..data.notes import STATUSES, Notes
from ..data.series import SEXES, Block, Periods, location_of, sex_of

TEXT, WHOLE, FLAG, REAL = "text", "whole", "flag", "real"
Schema = Mapping[str, str]


def reals(*names: str) -> dict[str, str]:
    return dict.fromkeys(names, REAL)


@dataclass(frozen=True)
class Part:
    """Result rows. A skipped row shows only its `labels`; its `figures` are blanked."""

    index: Array  # each row's series
    notes: Notes
    labels: dict[str, Any]
    figures: dict[str, Any]

    def take(self, rows: Array) -> Part:
        def taken(columns: dict[str, Any]) -> dict[str, Any]:
            return {name: value[rows] if np.ndim(value) else value for name, value in columns.items()}

        return Part(self.index[rows], self.notes[rows], taken(self.labels), taken(self.figures))


def spread(index: Array, notes: Notes, count: int, labels: dict[str, Any], figures: dict[str, Any]) -> Part:
    """`count` rows for each series, from values that broadcast to (series, count)."""

    def flat(columns: dict[str, Any]) -> dict[str, Any]:
        shape = (len(index), count)
        return {name: np.broadcast_to(v, shape).ravel() if np.ndim(v) else v for name, v in columns.items()}

    series = np.repeat(np.arange(len(index)), count)
    return Part(index[series], notes[series], flat(labels), flat(figures))


def by_age(block: Block, notes: Notes, shown: Array, figures: dict[str, Any], **labels: Any) -> list[Part]:
    """A row for each series and shown age; one row alone for a skipped series."""
    rows = spread(block.index, notes, len(block.ages), labels, {"age": block.ages, **figures})
    wanted = np.broadcast_to(shown, (len(block), len(block.ages))) & ~notes.skipped[:, None]
    return [rows.take(wanted.ravel()), skipped_rows(block.index, notes, **labels)]


def skipped_rows(index: Array, notes: Notes, **labels: Any) -> Part:
    return Part(index, notes, labels, {}).take(notes.skipped)


def place_keys(data: Dataset, place: Array) -> dict[str, Array]:
    return {"location": data.locations[location_of(place)], "sex": SEXES[sex_of(place)]}


def period_table(data: Dataset, parts: Iterable[Part], schema: Schema, *more: Periods) -> pd.DataFrame:
    """The series are the dataset's periods, and then any `more`."""
    every = (data.periods, *more)
    place = np.concatenate([periods.place for periods in every])
    date1 = np.concatenate([periods.date1 for periods in every])
    date2 = np.concatenate([periods.date2 for periods in every])
    return table(place_keys(data, place) | {"date1": date1, "date2": date2}, parts, schema)


def table(keys: Mapping[str, Array], parts: Iterable[Part], schema: Schema) -> pd.DataFrame:
    """`keys` hold one value for each series; `schema` names the columns between them and the status."""
    with np.errstate(all="ignore"):  # a method marks each figure that is not finite with its reason
        every_part = [Part(np.zeros(0, dtype=int), Notes.blank(0), {}, {}), *parts]
    index = np.concatenate([part.index for part in every_part])
    order = np.argsort(index, kind="stable")
    notes = Notes.concat([part.notes for part in every_part])[order]
    columns = {name: values[index[order]] for name, values in keys.items()}
    for name, kind in schema.items():
        columns[name] = _typed(_gather(every_part, name, kind)[order], kind)
    return frame_of_objects(columns | {"status": STATUSES[notes.level], "notes": notes.lists})


def _gather(parts: Sequence[Part], name: str, kind: str) -> Array:
    blank = None if kind == TEXT else np.nan
    values = np.full(sum(len(part.index) for part in parts), blank, dtype=object if kind == TEXT else float)
    start = 0
    for part in parts:
        cells = values[start : start + len(part.index)]
        start += len(part.index)
        if name in part.labels:
            cells[:] = part.labels[name]
        elif name in part.figures:
            cells[:] = part.figures[name]
            cells[part.notes.skipped] = blank
    return values


def _typed(values: Array, kind: str) -> Any:
    if kind in (TEXT, REAL):
        return values
    missing = np.isnan(values)
    known = np.where(missing, 0, values)
    if kind == FLAG:
        return pd.arrays.BooleanArray(known.astype(bool), missing)
    return pd.arrays.IntegerArray(known.astype(np.int64), missing)
