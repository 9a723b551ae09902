"""The category report, after the annex of Li, Mi and Tang."""

from __future__ import annotations

from itertools import zip_longest

import pandas as pd

from ...methods.classify.tables import CATEGORIES
from ..wording import CATEGORY_MEANINGS, SEX_NAMES, percent
from .model import Footnotes, Page, Row, Table, rows_of


def annex_page(frame: pd.DataFrame, most_rows: int | None) -> Page:
    """The counts cover every case, even where the lists are cut short."""
    rows, notes = rows_of(frame.iloc[:most_rows]), Footnotes()
    page: Page = ["Probabilistic evaluation of death registration at ages 60 to 74"]
    for category, name in CATEGORIES.items():
        for sexes in ("fm", "b"):
            sides = {sex: [row for row in rows if (row["category"], row["sex"]) == (category, sex)] for sex in sexes}
            if any(sides.values()):
                page.append(_category_table(f"Category {category}: {name}", sides, notes))
    lacking = [[row["location"], row["sex"], str(row["n"]), row["notes"]] for row in rows if not row["category"]]
    if lacking:
        page.append(Table("Not evaluated", ["Location", "Sex", "n", "What it lacks"], lacking, (0, 1, 3), 2))
    if len(rows) < len(frame):
        page.append(f"The lists hold the first {len(rows):,} of {len(frame):,} cases. The CSV output has them all.")
    return [*page, *category_summary(frame), *notes.paragraphs()]


def _category_table(title: str, sides: dict[str, list[Row]], notes: Footnotes) -> Table:
    def cells(row: Row | None) -> list[str]:
        if row is None:
            return [""] * 5
        marks = notes.marks(row)
        name = f"{row['location']} ({marks})" if marks else row["location"]
        return [name, str(row["n"]), percent(row["completeness"]), f"{row['t']:z.2f}", row["category"]]

    lines = [[text for row in pair for text in cells(row)] for pair in zip_longest(*sides.values())]
    headings = [text for sex in sides for text in (SEX_NAMES[sex], "n", "Mean %", "T", "Cat.")]
    return Table(title, headings, lines, (0, 4, 5, 9), 0)


def category_summary(frame: pd.DataFrame) -> Page:
    counts = {category: int((frame["category"] == category).sum()) for category in CATEGORIES}
    total, successes = sum(counts.values()), counts["II"] + counts["IV"]
    if not total:
        return ["No case has enough values to be evaluated."]
    lines = [[category, CATEGORIES[category], f"{n:,}", percent(n / total)] for category, n in counts.items()]
    return [
        Table("Cases by category", ["Category", "Meaning", "Cases", "Share %"], lines, (0, 1)),
        f"Successful evaluations (II and IV): {successes:,} of {total:,}, or {percent(successes / total)}%.",
        *(f"{category}. {meaning}" for category, meaning in CATEGORY_MEANINGS.items()),
    ]
