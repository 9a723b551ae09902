"""A page as Markdown."""

from __future__ import annotations

import re
from collections.abc import Iterable

from .model import Page, Table

_MARKUP = re.compile(r"[\\`*_\[\]|~$#]|!(?=\[)|:(?=//)|(?<=www)\.")


def markdown(page: Page) -> str:
    return "\n\n".join(_table(block) if isinstance(block, Table) else _escaped(block) for block in page) + "\n"


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _table(table: Table) -> str:
    def line(cells: Iterable[str]) -> str:
        return "| " + " | ".join(_escaped(text.strip()) for text in cells) + " |"

    rule = line("---" if column in table.left else "---:" for column in range(len(table.headings)))
    return "\n".join([f"### {_escaped(table.title)}", "", line(table.headings), rule, *map(line, table.rows)])
