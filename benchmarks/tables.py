"""Measurements as Markdown, ready for the docs."""

from __future__ import annotations

from collections.abc import Sequence

from drcli.outputs.pages.markdown import markdown
from drcli.outputs.pages.model import Table


def print_table(title: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(markdown([Table(title, headings, rows)]), flush=True)
