"""The layout of most results: one table for all series, or one for each where a series has many rows."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from ..wording import SEX_NAMES, cell, heading, period, printable
from .model import Footnotes, Page, Row, Table, grouped, rows_of

_TITLES = {
    ("ddm", ""): "Completeness of death registration, by the death distribution methods",
    ("ddm", "summary"): "Completeness across series",
    ("dcmd", ""): "Probability of dying between 60 and 75: three components and their mean",
    ("dcmd", "summary"): "Root mean squared difference between DCMD and the two-input model",
    ("estimate", ""): "Recommended completeness of death registration, with its 95% interval",
    ("check", ""): "Methods that each series supports, and signs of its quality",
    ("check", "details"): "How each file was read",
    ("tidy", "details"): "What became of the counts",
    ("simulate", ""): "The truth behind the simulated tables",
}
_LEGENDS = {
    "ddm": "Completeness is relative to the censuses' mean coverage. k1/k2 is the first census's coverage over the "
    "second's.",
    "estimate": "Completeness is that of adult deaths, relative to the censuses' mean coverage.",
}
_KEYS = ("location", "sex", "date1", "date2", "status", "notes")
_ONLY_IN_DATA = ("age_lower", "age_upper", "slope", "intercept", "completeness_census1", "completeness_census2")
_SUBGROUPS = ("window", "method", "kind", "source")


def plain_page(command: str, view: str, frame: pd.DataFrame) -> Page:
    rows, notes = rows_of(frame), Footnotes()
    names = [name for name in frame.columns if name not in (*_KEYS, *_ONLY_IN_DATA, "sha256")]
    if "age_lower" in frame:
        names.insert(names.index("completeness") + 1, "ages")
        for row in rows:
            row["ages"] = row["age_lower"] and f"{row['age_lower']}-{row['age_upper']}"
    title = _TITLES.get((command, view))
    if title:
        for row in rows:
            row["period"] = period(row) or None
        keys = [name for name in ("location", "sex", "period") if any(row.get(name) for row in rows)]
        tables = [_table(title, rows, keys + names, max(len(keys), 1), notes)]
    else:
        extra = [
            name for name in (*_SUBGROUPS, *(["year"] if command in ("lifetable", "tidy") else [])) if name in names
        ]
        names = [name for name in names if name not in extra]
        groups = grouped(rows, "location", "sex", "date1", "date2", *extra).values()
        tables = [_table(_series_title(group[0], extra), group, names, 1, notes) for group in groups]
    legend = [_LEGENDS[command]] if command in _LEGENDS and not view else []
    return [*tables, *legend, *notes.paragraphs()]


def _series_title(row: Row, extra: Sequence[str]) -> str:
    parts = [row["location"], SEX_NAMES[row["sex"]].lower(), period(row), *(cell(name, row[name]) for name in extra)]
    return ", ".join(part for part in parts if part)


def _table(title: str, rows: list[Row], names: Sequence[str], lead: int, notes: Footnotes) -> Table:
    """Columns that are blank throughout are left out. A note on every row of a series goes in its title."""
    names = [name for name in names if any(row[name] is not None for row in rows)] or names[:1]
    left = [position for position, name in enumerate(names) if any(isinstance(row[name], str) for row in rows)]
    cells = [[printable(cell(name, row[name])) for name in names] for row in rows]
    headings = [heading(name) for name in names]
    marks = [notes.marks(row) if "notes" in row else "" for row in rows]
    if len(set(marks)) == 1 and marks[0] and len(rows) > 1:
        title += f" (notes {marks[0]})"
    elif any(marks):
        cells = [[*own, mark] for own, mark in zip(cells, marks, strict=True)]
        left, headings = [*left, len(names)], [*headings, "Notes"]
    return Table(title, headings, cells, left, lead)
