"""ICSE's results and its error table, after tables 2 and 1 of Li and Gerland (2019)."""

from __future__ import annotations

from ...messages.language import number, tr
from ..wording import SEX_NAMES, cell, heading, percent, period, sex_name, span
from .model import Footnotes, Page, Row, Table, grouped


def icse_page(rows: list[Row], notes: Footnotes) -> Page:
    return [
        tr("Completeness of death registration (%), by intercensal cohort survival"),
        *(_period_table(period_rows, notes) for period_rows in grouped(rows, "location", "date1", "date2").values()),
        tr(
            "sx is the cohort's survival ratio. The range allows for the stated undercount of either census. "
            "* marks an informative estimate: one whose range excludes 100%."
        ),
    ]


def _period_table(rows: list[Row], notes: Footnotes) -> Table:
    sexes = [sex for sex in SEX_NAMES if any(row["sex"] == sex for row in rows)]
    by_ages = {str(ages or ""): age_rows for (ages,), age_rows in grouped(rows, "ages").items()}
    lines = []
    for ages in sorted(by_ages, key=_age_order):
        by_sex = {row["sex"]: row for row in by_ages[ages]}
        cells = [text for sex in sexes for text in _cells(by_sex.get(sex))]
        lines.append([ages or tr("all"), *cells, notes.marks(*by_ages[ages])])
    sex_headings = [text for sex in sexes for text in (sex_name(sex), tr("Range"), "sx")]
    headings = [heading("ages"), *sex_headings, heading("notes")]
    notes_column = len(headings) - 1
    has_notes = any(line[notes_column] for line in lines)
    if not has_notes:
        headings = headings[:notes_column]
        lines = [line[:notes_column] for line in lines]
    title = f"{rows[0]['location']}, {period(rows[0])}"
    return Table(title, headings, lines, left=(0, notes_column), marked=has_notes)


def _age_order(ages: str) -> tuple[bool, int]:
    """Closed ranges such as 60-64 come before open ones such as 60+. Each kind is in the order of its first age."""
    first_age = ages.rstrip("+").split("-")[0]
    return ages.endswith("+"), int(first_age or 0)


def _cells(row: Row | None) -> list[str]:
    if row is None:
        return ["", "", ""]
    figure = percent(row["completeness"]) or "-"
    return [
        ("*" if row["informative"] else "") + figure,
        span(row["low"], row["high"]),
        cell("survival", row["survival"]),
    ]


def errors_page(rows: list[Row]) -> Page:
    ratios = list(dict.fromkeys(row["survival"] for row in rows))
    lines = []
    for undercounts, error_rows in grouped(rows, "u1", "u2").items():
        error_by_ratio = {row["survival"]: percent(row["completeness_error"]) for row in error_rows}
        undercount_cells = [number(100 * undercount, "g") for undercount in undercounts]
        error_cells = [error_by_ratio.get(ratio, "") for ratio in ratios]
        lines.append(undercount_cells + error_cells)
    title = tr("Relative error of completeness (%), by survival ratio")
    legend = tr(
        "u1 and u2 are the shares (%) that the first and the second census miss. inf: the cohort does not shrink."
    )
    headings = ["u1", "u2", *(number(ratio, "g") for ratio in ratios)]
    return [Table(title, headings, lines, left=(), lead=2), legend]
