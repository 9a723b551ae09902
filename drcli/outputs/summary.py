"""A whole study in a few lines: the findings, and a verdict for each place."""

from __future__ import annotations

from ..messages.language import number, tr
from ..messages.note_lists import note_list
from .answers import Answers
from .findings import findings, general_cautions
from .pages.model import Footnotes, Page, Table
from .verdicts import verdict_name
from .wording import heading, percent, span

MOST_PLACES = 30


def summary_page(answers: Answers, all_notes: bool = False) -> Page:
    shown = answers.ranked[:MOST_PLACES]
    notes = Footnotes([], all_notes)
    lines = []
    for place in shown:
        cautions = place.cautions if all_notes else answers.own_cautions(place)
        marks = notes.marks({"status": "warning", "notes": note_list(cautions)})
        figure = percent(place.completeness, 0) or "-"
        interval = span(place.low, place.high, 0)
        lines.append([place.name, place.when, figure, interval, verdict_name(place.verdict), marks])
    headings = [heading("location"), heading("period"), "%", heading("interval"), tr("Verdict"), heading("notes")]
    title = tr("Completeness of death registration, latest estimates")
    page: Page = ["\n".join(findings(answers)), Table(title, headings, lines, left=(0, 1, 4, 5), marked=True)]
    if len(shown) < len(answers.ranked):
        page.append(
            tr(
                "These are the first {shown} of {total} places. The report has more.",
                shown=number(len(shown)),
                total=number(len(answers.ranked)),
            )
        )
    if general := general_cautions(answers):
        page.append("\n".join(general))
    return page + notes.paragraphs()
