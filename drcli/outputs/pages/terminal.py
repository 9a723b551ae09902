"""A page as Rich tables. Words wrap and wide tables are split: a figure is never cut."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import IO

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segment, Segments
from rich.table import Table as RichTable
from rich.text import Text

from .model import Page, Table

TEXT_WIDTH = 100
_NARROWEST_WORDS = 14  # a column of words wraps rather than the table being split, down to this width
_GAP = 2


def show(page: Page, stream: IO[str]) -> None:
    console = Console(file=stream)
    with console.capture() as captured:  # Rich would turn a closed pipe into a failure
        _print(page, console)
    stream.write(captured.get())


def _print(page: Page, console: Console) -> None:
    for number, block in enumerate(page):
        if number:
            console.line()
        if isinstance(block, str):
            console.print(Text(block))
            continue
        console.print(Text(block.title, style="bold"))
        for part, widths in enumerate(_parts(block, console.width)):
            if part:
                console.line()
            if all(cell_len(row[column]) <= width for column, width in widths.items() for row in block.rows):
                console.print(_rich_table(replace(block, rows=[]), widths))
                console.print(Segments([Segment(_line(block, row, widths)) for row in block.rows]), end="", crop=False)
            else:
                console.print(_rich_table(block, widths))


def _line(table: Table, row: Sequence[str], widths: dict[int, int]) -> str:
    """A row that needs no wrapping. Rich would lay out each of its cells, which is slow for long tables."""
    cells = ((row[column], " " * (width - cell_len(row[column])), column) for column, width in widths.items())
    return "  ".join(text + room if column in table.left else room + text for text, room, column in cells) + "\n"


def text(page: Page) -> str:
    buffer = io.StringIO()
    _print(page, Console(file=buffer, width=TEXT_WIDTH, color_system=None, force_jupyter=False, legacy_windows=False))
    return "".join(line.rstrip() + "\n" for line in buffer.getvalue().splitlines())


def _parts(table: Table, room: int) -> Iterator[dict[int, int]]:
    """The columns of each part of the table, with their widths."""
    columns = range(len(table.headings))
    content = [max((cell_len(row[column]) for row in table.rows), default=0) for column in columns]
    words = [max(map(cell_len, heading.split()), default=0) for heading in table.headings]
    least = [max(words[c], min(content[c], _NARROWEST_WORDS) if c in table.left else content[c]) for c in columns]

    def spare(widths: dict[int, int]) -> int:
        return room + 1 - sum(widths.values()) - _GAP * len(widths)

    def widened(widths: dict[int, int]) -> dict[int, int]:
        for wanted in (content, [cell_len(heading) for heading in table.headings]):
            while spare(widths) > 0 and (short := [column for column in widths if widths[column] < wanted[column]]):
                widths[min(short, key=widths.__getitem__)] += 1
        return dict(sorted(widths.items()))

    lead = {column: least[column] for column in columns[: table.lead]}
    part = lead | {column: least[column] for column in columns[-1:] if table.marked}
    for column in columns[table.lead : len(columns) - table.marked]:
        if spare(part | {column: least[column]}) < 0 and part.keys() - {columns[-1]} > lead.keys():
            yield widened(part)
            part = dict(lead)
        part[column] = least[column]
    yield widened(part)


def _rich_table(table: Table, widths: dict[int, int]) -> RichTable:
    drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 0))
    for column, width in widths.items():
        heading = Text(table.headings[column])
        drawn.add_column(heading, justify="left" if column in table.left else "right", width=width, overflow="fold")
    for row in table.rows:
        drawn.add_row(*(Text(row[column]) for column in widths))
    return drawn
