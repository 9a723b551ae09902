"""Results laid out for people: percentages, headings and footnotes, as a terminal table, text or Markdown."""

from __future__ import annotations

import pandas as pd

from .annex import annex_page
from .icse import errors_page, icse_page
from .model import Page
from .plain import plain_page

MOST_ROWS = 2000  # in a terminal or a text summary


def page(command: str, view: str, frame: pd.DataFrame, most_rows: int | None = MOST_ROWS) -> Page:
    """A page that leaves rows out says so."""
    if command == "classify" and not view:
        return annex_page(frame, most_rows)
    shown = frame.iloc[:most_rows]
    layout = {"icse": icse_page, "errors": errors_page}.get(command)
    blocks = layout(shown) if layout and not view else plain_page(command, view, shown)
    if len(shown) < len(frame):
        blocks.append(f"These are the first {len(shown):,} of {len(frame):,} rows. The CSV output has them all.")
    return blocks
