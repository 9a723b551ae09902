"""The layout of most results: one table for all series, or one for each where a series has many rows."""

from __future__ import annotations

from collections.abc import Sequence

from ...messages.language import later, number, tr
from ..wording import cell, heading, period, printable, sex_name, span
from .model import Footnotes, Page, Row, Table, grouped

_TITLES = {
    ("ddm", ""): later("Completeness of death registration, by the death distribution methods"),
    ("ddm", "summary"): later("Completeness across series"),
    ("dcmd", ""): later("Probability of dying between 60 and 75: three components and their mean"),
    ("dcmd", "summary"): later("Root mean squared difference between DCMD and the two-input model"),
    ("estimate", ""): later("Recommended completeness of death registration"),
    ("verdicts", ""): later("Completeness of death registration, latest estimates"),
    ("verdicts", "details"): later("Completeness over time"),
    ("verdicts", "sensitivity"): later("The verdicts, if the censuses missed more people"),
    ("verdicts", "sources"): later("The latest figure from each source"),
    ("linked", ""): later("Completeness from two linked lists"),
    ("check", ""): later("Methods that each series supports"),
    ("check", "details"): later("How each file was read"),
    ("tidy", "details"): later("What became of the counts"),
    ("simulate", ""): later("The truth behind the simulated tables"),
}
# Where a second table starts, and its title.
_SECOND = {
    "estimate": ("q45_15_registered", later("Probabilities of dying at 15-59 and 60-74")),
    "check": ("age_ratio_score1", later("Signs of quality")),
}
_LEGENDS = {
    "ddm": later(
        "Completeness is relative to the censuses' mean coverage. k1/k2 is the first census's coverage over the "
        "second's."
    ),
    "estimate": later(
        "Completeness is that of adult deaths, relative to the censuses' mean coverage unless --share is given."
    ),
    "verdicts": later("Completeness is the share of all true deaths that was registered."),
    "check": later("Age and sex ratios above 10 are uneven. Whipple's index above 125 shows ages heaped on 0 and 5."),
}
_KEYS = ("location", "sex", "date1", "date2", "status", "notes")
_ONLY_IN_DATA = (
    "age_lower",
    "age_upper",
    "slope",
    "intercept",
    "completeness_census1",
    "completeness_census2",
    "low",
    "high",
)
_SUBGROUPS = ("window", "method", "kind", "source")


def plain_page(command: str, view: str, columns: Sequence[str], rows: list[Row], notes: Footnotes) -> Page:
    names = _shown_columns(command, columns)
    for row in rows:
        _add_ranges(command, row)
    if (command, view) in _TITLES:
        page = _tables_of_all_series(command, view, names, rows, notes)
    else:
        page = _table_for_each_series(command, names, rows, notes)
    if command in _LEGENDS and not view:
        page.append(tr(_LEGENDS[command]))
    return page


def _shown_columns(command: str, columns: Sequence[str]) -> list[str]:
    """The two ends of a range of ages, or of an interval, become one column after the main figure."""
    names = [name for name in columns if name not in (*_KEYS, *_ONLY_IN_DATA)]
    main_figure = "deaths_eventual" if command == "delays" else "completeness"
    for lower_end, range_name in (("age_lower", "ages"), ("low", "interval")):
        if lower_end in columns:
            names.insert(names.index(main_figure) + 1, range_name)
    return names


def _add_ranges(command: str, row: Row) -> None:
    """Give a row its period, its interval and its ages, each as one text."""
    row["period"] = period(row) or None
    row["interval"] = span(row.get("low"), row.get("high")) or None
    if command == "delays" and row["interval"]:  # an interval of deaths, not of percentages
        row["interval"] = f"{number(row['low'])}-{number(row['high'])}"
    if "age_lower" in row:
        row["ages"] = row["age_lower"] and f"{row['age_lower']}-{row['age_upper']}"


def _table_for_each_series(command: str, names: list[str], rows: list[Row], notes: Footnotes) -> Page:
    subgroups = (*_SUBGROUPS, "year") if command in ("lifetable", "tidy") else _SUBGROUPS
    in_title = [name for name in subgroups if name in names]
    in_table = [name for name in names if name not in in_title]
    groups = grouped(rows, "location", "sex", "date1", "date2", *in_title).values()
    return [_table(_series_title(group[0], in_title), group, [], in_table, notes) for group in groups]


def _tables_of_all_series(command: str, view: str, names: list[str], rows: list[Row], notes: Footnotes) -> Page:
    """One table, or two if the command has a second set of columns."""
    keys = [name for name in ("location", "sex", "period") if any(row.get(name) for row in rows)]
    if view == "sources":
        names.remove("source")
        keys.append("source")
    second_start, second_title = _SECOND.get(command, ("", ""))
    cut = names.index(second_start) if second_start in names else len(names)
    first_columns, second_columns = names[:cut], names[cut:]
    tables: Page = [_table(tr(_TITLES[command, view]), rows, keys, first_columns, notes)]
    if second_rows := [row for row in rows if any(row[name] is not None for name in second_columns)]:
        tables.append(_table(tr(second_title), second_rows, keys, second_columns, None))
    return tables


def _series_title(row: Row, subgroups: Sequence[str]) -> str:
    parts = [row["location"], sex_name(row["sex"]).lower(), period(row), *(cell(name, row[name]) for name in subgroups)]
    return ", ".join(part for part in parts if part)


def _table(title: str, rows: list[Row], keys: list[str], names: list[str], notes: Footnotes | None) -> Table:
    """Columns that are blank throughout are left out. A note on every row of a series goes in its title."""
    names = [name for name in keys + names if any(row[name] not in (None, "") for row in rows)] or names[:1]
    left = [
        position
        for position, name in enumerate(names)
        if name != "interval" and any(isinstance(row[name], str) for row in rows)
    ]
    cells = [[printable(cell(name, row[name])) for name in names] for row in rows]
    headings = [heading(name) for name in names]
    marks = [notes.marks(row) if notes and "notes" in row else "" for row in rows]
    lead = max(len(keys), 1)
    if len(set(marks)) == 1 and marks[0] and len(rows) > 1:
        return Table(tr("{title} (notes {marks})", title=title, marks=marks[0]), headings, cells, left, lead)
    if any(marks):
        cells = [[*row_cells, mark] for row_cells, mark in zip(cells, marks, strict=True)]
        left.append(len(names))
        headings.append(heading("notes"))
    return Table(title, headings, cells, left, lead, marked=any(marks))
