"""The files that hold one command's result."""

from __future__ import annotations

import pandas as pd

from .folder import Content
from .pages import page
from .pages.markdown import markdown
from .pages.terminal import text
from .records import csv_chunks


def table_name(command: str, view: str) -> str:
    return f"{command}_{view}" if view else command


def result_files(command: str, view: str, frame: pd.DataFrame) -> dict[str, Content]:
    """The CSV table and a readable summary; the category report also as Markdown, with every case."""
    name = table_name(command, view)
    files: dict[str, Content] = {f"{name}.csv": csv_chunks(frame), f"{name}.txt": text(page(command, view, frame))}
    if name == "classify":
        files["classify.md"] = markdown(page(command, view, frame, None))
    return files
