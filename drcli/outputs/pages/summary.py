"""A whole study in a few lines: each place's latest estimate, and the commonest cautions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ...notes import SEPARATOR
from ..wording import CATEGORY_NAMES, percent, period, span
from .model import Page, Row, Table, grouped

MOST_PLACES = 30
MOST_CAUTIONS = 5


def summary_page(answers: Sequence[Row], rejected: int) -> Page:
    latest = [
        max(rows, key=lambda row: (row["completeness"] is not None, row["date2"] or 0))
        for rows in grouped(answers, "location", "sex").values()
    ]
    lines = [
        [
            row["location"],
            row["sex"],
            period(row),
            ("!" if row["status"] == "warning" else "") + (percent(row["completeness"]) or "-"),
            span(row["low"], row["high"]),
            CATEGORY_NAMES.get(row["category"], ""),
        ]
        for row in latest[:MOST_PLACES]
    ]
    headings = ["Location", "Sex", "Period", "Estimate", "95% interval", "Category"]
    page: Page = [Table("Completeness of death registration (%), latest period", headings, lines, (0, 1, 2, 5), 2)]
    if len(latest) > MOST_PLACES:
        page.append(f"These are the first {MOST_PLACES} of {len(latest):,} places and sexes.")
    flagged = [row for row in answers if row["status"] != "ok"]
    if cautions := Counter(remark for row in flagged for remark in row["notes"].split(SEPARATOR)):
        listed = [f"- {remark} ({count:,})" for remark, count in cautions.most_common(MOST_CAUTIONS)]
        intro = f"{len(flagged):,} of {len(answers):,} series have a caution (!) or no estimate (-). The commonest:"
        page.append("\n".join([intro, *listed]))
    if rejected:
        page.append(f"Files or series that were left out: {rejected:,}. The report lists them.")
    return page
