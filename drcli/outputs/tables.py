"""The files that hold one command's result."""

from __future__ import annotations

from collections.abc import Collection

import pandas as pd

from ..settings.options import Output
from .folder import Content
from .pages import MOST_ROWS, page
from .pages.annex import annex_page
from .pages.markdown import markdown
from .pages.terminal import text
from .publishing import published
from .records import csv_chunks


def table_name(command: str, view: str) -> str:
    return f"{command}_{view}" if view else command


def result_files(command: str, view: str, frame: pd.DataFrame, output: Output) -> dict[str, Content]:
    """The CSV table and a readable summary."""
    name = table_name(command, view)
    all_notes = output.cautions == "all"
    table = csv_chunks(published(frame, output.codes))
    if name == "classify":
        return {"classify.csv": table} | category_files(frame, all_notes)
    return {f"{name}.csv": table, f"{name}.txt": text(page(command, view, frame, all_notes=all_notes))}


def category_files(
    frame: pd.DataFrame, all_notes: bool, contradicted: Collection[tuple[str, str]] = ()
) -> dict[str, Content]:
    """The category report as text, and as Markdown with every case."""
    whole = annex_page(frame, None, all_notes, contradicted)
    short = annex_page(frame, MOST_ROWS, all_notes, contradicted) if len(frame) > MOST_ROWS else whole
    return {"classify.txt": text(short), "classify.md": markdown(whole)}
