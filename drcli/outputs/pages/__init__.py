"""Results laid out for people: percentages, headings and footnotes, as a terminal table, text or Markdown."""

from __future__ import annotations

import pandas as pd

from ...messages.language import worded
from ..publishing import published
from .annex import annex_page
from .icse import errors_page, icse_page
from .model import Footnotes, Page, cut_short, rows_of
from .plain import plain_page

MOST_ROWS = 2000  # in a terminal or a text summary


def page(
    command: str, view: str, frame: pd.DataFrame, most_rows: int | None = MOST_ROWS, all_notes: bool = False
) -> Page:
    """A page that leaves rows out says so. With `all_notes`, each row marks all its notes."""
    if command == "classify" and not view:
        return annex_page(frame, most_rows, all_notes)
    frame = published(frame, words=worded) if "message" in frame else frame
    rows = rows_of(frame.iloc[:most_rows])
    if command == "errors":
        return errors_page(rows)
    notes = Footnotes(rows, all_notes)
    if command == "icse" and not view:
        blocks = icse_page(rows, notes)
    else:
        blocks = plain_page(command, view, list(frame.columns), rows, notes)
    blocks += notes.paragraphs()
    if len(rows) < len(frame):
        blocks.append(cut_short(len(rows), len(frame)))
    return blocks
