"""ICSE's results and its error table, after tables 2 and 1 of Li and Gerland (2019)."""

from __future__ import annotations

from ...messages.language import number, tr
from ..wording import SEX_NAMES, cell, heading, percent, period, sex_name, span
from .model import Footnotes, Page, Row, Table, grouped


def icse_page(rows: list[Row], notes: Footnotes) -> Page:
    return [
        tr("Completeness of death registration (%), by intercensal cohort survival"),
        *(_period_table(own, notes) for own in grouped(rows, "location", "date1", "date2").values()),
        tr(
            "sx is the cohort's survival ratio. The range allows for the stated undercount of either census. "
            "* marks an informative estimate: one whose range excludes 100%."
        ),
    ]


def _period_table(rows: list[Row], notes: Footnotes) -> Table:
    sexes = [sex for sex in SEX_NAMES if any(row["sex"] == sex for row in rows)]
    lines = []
    by_ages = {str(ages or ""): own for (ages,), own in grouped(rows, "ages").items()}
    for ages in sorted(by_ages, key=lambda ages: (ages.endswith("+"), int(ages.rstrip("+").split("-")[0] or 0))):
        by_sex = {row["sex"]: row for row in by_ages[ages]}
        cells = [text for sex in sexes for text in _cells(by_sex.get(sex))]
        lines.append([ages or tr("all"), *cells, notes.marks(*by_ages[ages])])
    headings = [
        heading("ages"),
        *(text for sex in sexes for text in (sex_name(sex), tr("Range"), "sx")),
        heading("notes"),
    ]
    width = len(headings) - (not any(line[-1] for line in lines))
    title = f"{rows[0]['location']}, {period(rows[0])}"
    return Table(
        title, headings[:width], [line[:width] for line in lines], (0, len(headings) - 1), marked=width == len(headings)
    )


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
    for own in grouped(rows, "u1", "u2").values():
        errors = {row["survival"]: percent(row["completeness_error"]) for row in own}
        lines.append(
            [*(number(100 * own[0][name], "g") for name in ("u1", "u2")), *(errors.get(ratio, "") for ratio in ratios)]
        )
    title = tr("Relative error of completeness (%), by survival ratio")
    legend = tr(
        "u1 and u2 are the shares (%) that the first and the second census miss. inf: the cohort does not shrink."
    )
    return [Table(title, ["u1", "u2", *(number(ratio, "g") for ratio in ratios)], lines, (), 2), legend]
