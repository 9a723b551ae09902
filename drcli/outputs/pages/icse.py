"""ICSE's results and its error table, after tables 2 and 1 of Li and Gerland (2019)."""

from __future__ import annotations

import pandas as pd

from ..wording import SEX_NAMES, cell, percent, period, span
from .model import Footnotes, Page, Row, Table, grouped, rows_of

_LEGEND = (
    "sx is the cohort's survival ratio. The range allows for the stated undercount of either census. "
    "* marks an informative estimate: one whose range excludes 100%."
)


def icse_page(frame: pd.DataFrame) -> Page:
    notes = Footnotes()
    groups = grouped(rows_of(frame), "location", "date1", "date2").values()
    tables = [_period_table(rows, notes) for rows in groups]
    return [
        "Completeness of death registration (%), by intercensal cohort survival",
        *tables,
        _LEGEND,
        *notes.paragraphs(),
    ]


def _period_table(rows: list[Row], notes: Footnotes) -> Table:
    sexes = [sex for sex in SEX_NAMES if any(row["sex"] == sex for row in rows)]
    lines = []
    by_ages = {str(ages or ""): own for (ages,), own in grouped(rows, "ages").items()}
    for ages in sorted(by_ages, key=lambda ages: (ages.endswith("+"), int(ages.rstrip("+").split("-")[0] or 0))):
        by_sex = {row["sex"]: row for row in by_ages[ages]}
        cells = [text for sex in sexes for text in _cells(by_sex.get(sex))]
        lines.append([ages or "all", *cells, notes.marks(*by_ages[ages])])
    headings = ["Ages", *(text for sex in sexes for text in (SEX_NAMES[sex], "Range", "sx")), "Notes"]
    width = len(headings) - (not any(line[-1] for line in lines))
    title = f"{rows[0]['location']}, {period(rows[0])}"
    return Table(title, headings[:width], [line[:width] for line in lines], (0, len(headings) - 1))


def _cells(row: Row | None) -> list[str]:
    if row is None:
        return ["", "", ""]
    figure = percent(row["completeness"]) or "-"
    return [
        ("*" if row["informative"] else "") + figure,
        span(row["low"], row["high"]),
        cell("survival", row["survival"]),
    ]


def errors_page(frame: pd.DataFrame) -> Page:
    rows = rows_of(frame)
    ratios = list(dict.fromkeys(row["survival"] for row in rows))
    lines = []
    for own in grouped(rows, "u1", "u2").values():
        errors = {row["survival"]: percent(row["completeness_error"]) for row in own}
        lines.append(
            [f"{100 * own[0]['u1']:g}", f"{100 * own[0]['u2']:g}", *(errors.get(ratio, "") for ratio in ratios)]
        )
    title = "Relative error of completeness (%), by survival ratio"
    legend = "u1 and u2 are the shares (%) that the first and the second census miss. inf: the cohort does not shrink."
    return [Table(title, ["u1", "u2", *(f"{ratio:g}" for ratio in ratios)], lines, (), 2), legend]
