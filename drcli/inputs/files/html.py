"""A web page's tables, one under the other, with the text between them as rows of its own."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ...common import limits
from ...messages import file_problems
from ...messages.problems import InputError
from .markup import Book, Worksheet

_SILENT = ("script", "style", "sup", "title")
_UNSEEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden|vertical-align\s*:\s*super", re.IGNORECASE)


class _Page:
    """lxml calls its methods as it parses, so that no tree is built."""

    def __init__(self) -> None:
        self.book = Book()
        self.book.new_sheet("Page")
        self.text: list[str] = []
        self.cell: dict[str, str] | None = None
        self.covered: dict[int, int] = {}  # by column, the row up to which a cell above reaches
        self.silent: list[bool] = [False]  # for each open element, whether its text is left out

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        is_footnote_link = (
            tag == "a" and attributes.get("href", "").startswith("#") and "".join(self.text).strip()[-1:].isdigit()
        )
        unseen = tag not in ("table", "tr", "td", "th") and (
            "hidden" in attributes or _UNSEEN.search(attributes.get("style", ""))
        )
        self.silent.append(bool(self.silent[-1] or tag in _SILENT or unseen or is_footnote_link))
        if tag in ("td", "th", "tr", "table"):
            self.flush(ends_row=tag in ("tr", "table"))
        if tag in ("td", "th"):
            self.cell = {name: value for name, value in attributes.items() if value.isdecimal() and len(value) < 8}
        elif tag in ("br", "p", "div"):
            self.text.append(" ")

    def end(self, tag: str) -> None:
        if len(self.silent) > 1:
            self.silent.pop()
        if tag in ("td", "th", "tr", "table") or (self.cell is None and re.fullmatch(r"h\d|p|div|caption", tag)):
            self.flush(ends_row=tag not in ("td", "th"))
        if tag == "table":
            self.covered.clear()

    def data(self, text: str) -> None:
        if not self.silent[-1]:
            self.text.append(text)

    def close(self) -> list[Worksheet]:
        self.flush(ends_row=True)
        return self.book.sheets

    def flush(self, ends_row: bool) -> None:
        """Write the text so far into its cell. Text outside a table gets a row of its own."""
        book = self.book
        text = " ".join("".join(self.text).split())
        if self.cell is not None:
            while self.covered.get(book.column, 0) > book.row:
                book.column += 1
            across = min(max(int(self.cell.get("colspan", 1)), 1), limits.COLUMNS)
            down = int(self.cell.get("rowspan", 1))
            if down > 1:
                self.covered |= dict.fromkeys(range(book.column, book.column + across), book.row + down)
            if len(self.covered) > limits.SHEET_COLUMNS:
                raise InputError(file_problems.TOO_MANY_COLUMNS(limit=limits.SHEET_COLUMNS))
            book.put(text)
            book.column += across - 1
        elif text and not book.column:
            book.put(text)
            book.end_row()
        if ends_row and book.column:
            book.end_row()
        self.text = []
        self.cell = None


def html_tables(data: bytes) -> list[Worksheet]:
    from lxml import etree

    if data.count(b"<") > limits.HTML_TAGS:
        raise InputError(file_problems.TOO_MANY_TAGS(limit=limits.HTML_TAGS))
    return list(etree.fromstring(data, etree.HTMLParser(target=_Page(), encoding="utf-8", no_network=True)))
