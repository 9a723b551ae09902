"""A whole study in a few lines: the findings, and a verdict for each place."""

from __future__ import annotations

from ...messages.language import number, tr
from ...messages.note_lists import note_list
from ..answers import Answers
from ..findings import findings, general_cautions
from ..verdicts import verdict_name
from ..wording import heading, percent, span
from .model import Footnotes, Page, Table

MOST_PLACES = 30


def summary_page(answers: Answers, every: bool = False) -> Page:
    shown, notes = answers.ranked[:MOST_PLACES], Footnotes([], every)
    lines = [
        [
            own.name,
            own.when,
            percent(own.completeness, 0) or "-",
            span(own.low, own.high, 0),
            verdict_name(own.verdict),
            notes.marks(
                {"status": "warning", "notes": note_list(own.cautions if every else answers.own_cautions(own))}
            ),
        ]
        for own in shown
    ]
    headings = [heading("location"), heading("period"), "%", heading("interval"), tr("Verdict"), heading("notes")]
    table = Table(
        tr("Completeness of death registration, latest estimates"), headings, lines, (0, 1, 4, 5), marked=True
    )
    page: Page = ["\n".join(findings(answers)), table]
    if len(shown) < len(answers.ranked):
        page.append(
            tr(
                "These are the first {shown} of {total} places. The report has more.",
                shown=number(len(shown)),
                total=number(len(answers.ranked)),
            )
        )
    return [*page, *(["\n".join(general)] if (general := general_cautions(answers)) else []), *notes.paragraphs()]
