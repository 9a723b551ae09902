"""The category report, after the annex of Li, Mi and Tang."""

from __future__ import annotations

from collections.abc import Collection
from itertools import zip_longest

import pandas as pd

from ...messages import method_notes
from ...messages.language import number, tr, worded
from ...methods.classify.tables import CATEGORIES
from ..wording import CATEGORY_MEANINGS, CATEGORY_NAMES, cell, heading, percent, sex_name, word
from .model import Footnotes, Page, Row, Table, cut_short, rows_of


def is_doubtful(case: Row, contradicted: Collection[tuple[str, str]] = ()) -> bool:
    """Whether a case of category IV must not be called complete."""
    is_weak = case["notes"].has(method_notes.WEAK_EVIDENCE, method_notes.TWO_VALUES)
    is_contradicted = (case["location"], case["sex"]) in contradicted
    return case["category"] == "IV" and (is_weak or is_contradicted)


def annex_page(
    frame: pd.DataFrame, most_rows: int | None, all_notes: bool = False, contradicted: Collection[tuple[str, str]] = ()
) -> Page:
    """The counts cover every case, even where the lists are cut short."""
    rows = rows_of(frame.iloc[:most_rows])
    notes = Footnotes(rows, all_notes)
    page: Page = [tr("Probabilistic evaluation of death registration at ages 60 to 74")]
    # A kind of case is its category, and whether it is doubtful.
    titles = {
        (category, False): tr("Category {category}: {name}", category=category, name=word(name))
        for category, name in CATEGORIES.items()
    }
    titles["IV", True] = tr("Category IV, but the evidence is weak or the estimate disagrees")
    for kind, title in titles.items():
        cases = [row for row in rows if (row["category"], is_doubtful(row, contradicted)) == kind]
        for sexes in ("fm", "b"):
            sides = {sex: [row for row in cases if row["sex"] == sex] for sex in sexes}
            if any(sides.values()):
                page.append(_category_table(title, sides, notes))
    if not_evaluated := [row for row in rows if not row["category"]]:
        page.append(_not_evaluated_table(not_evaluated))
    if len(rows) < len(frame):
        page.append(cut_short(len(rows), len(frame)))
    return [*page, *category_summary(frame), *notes.paragraphs()]


def _not_evaluated_table(rows: list[Row]) -> Table:
    headings = [heading("location"), heading("sex"), "n", tr("What it lacks")]
    reasons = {notes: worded(notes) for notes in {row["notes"] for row in rows}}
    lines = [[row["location"], row["sex"], str(row["n"]), reasons[row["notes"]]] for row in rows]
    return Table(tr("Not evaluated"), headings, lines, left=(0, 1, 3), lead=2)


def _category_table(title: str, sides: dict[str, list[Row]], notes: Footnotes) -> Table:
    """The cases of each sex stand side by side, in five columns each."""

    def cells(row: Row | None) -> list[str]:
        if row is None:
            return [""] * 5
        marks = notes.marks(row)
        name = f"{row['location']} ({marks})" if marks else row["location"]
        return [name, str(row["n"]), percent(row["completeness"]), cell("t", row["t"]), row["category"]]

    lines = []
    for side_by_side in zip_longest(*sides.values()):
        lines.append([text for row in side_by_side for text in cells(row)])
    headings = [text for sex in sides for text in (sex_name(sex), "n", heading("mean"), "T", "Cat.")]
    return Table(title, headings, lines, left=(0, 4, 5, 9), lead=0)


def category_summary(frame: pd.DataFrame) -> Page:
    counts = {category: int((frame["category"] == category).sum()) for category in CATEGORIES}
    total = sum(counts.values())
    successes = counts["II"] + counts["IV"]
    if not total:
        return [tr("No case has enough values to be evaluated.")]
    lines = [[tr(CATEGORY_NAMES[category]), number(n), percent(n / total)] for category, n in counts.items()]
    figures = {"count": number(successes), "total": number(total), "share": percent(successes / total)}
    return [
        Table(tr("Cases by category"), [heading("category"), tr("Cases"), "%"], lines),
        tr("Successful evaluations (II and IV): {count} of {total}, or {share}%.", **figures),
        *(f"{category}. {tr(meaning)}" for category, meaning in CATEGORY_MEANINGS.items()),
    ]
