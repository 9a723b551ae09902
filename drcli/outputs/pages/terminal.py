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
    cells = []
    for column, width in widths.items():
        padding = " " * (width - cell_len(row[column]))
        cells.append(row[column] + padding if column in table.left else padding + row[column])
    return "  ".join(cells) + "\n"


def text(page: Page) -> str:
    buffer = io.StringIO()
    _print(page, Console(file=buffer, width=TEXT_WIDTH, color_system=None, force_jupyter=False, legacy_windows=False))
    return "".join(line.rstrip() + "\n" for line in buffer.getvalue().splitlines())


def _parts(table: Table, room: int) -> Iterator[dict[int, int]]:
    """Split a table into parts that fit in `room` characters. A part is the width of each of its columns."""
    columns = range(len(table.headings))
    cell_widths = [max((cell_len(row[column]) for row in table.rows), default=0) for column in columns]
    heading_widths = [cell_len(heading) for heading in table.headings]
    least = [_least_width(table, column, cell_widths[column]) for column in columns]

    def spare(widths: dict[int, int]) -> int:
        return room + 1 - sum(widths.values()) - _GAP * len(widths)

    def widened(widths: dict[int, int]) -> dict[int, int]:
        """Spare room goes first to the cells and then to the headings, always to the narrowest column that wraps."""
        for full_widths in (cell_widths, heading_widths):
            while spare(widths) > 0:
                wrapping = [column for column in widths if widths[column] < full_widths[column]]
                if not wrapping:
                    break
                widths[min(wrapping, key=lambda column: widths[column])] += 1
        return dict(sorted(widths.items()))

    # Every part repeats the lead columns. Only the first part has the notes' marks.
    lead = {column: least[column] for column in columns[: table.lead]}
    part = dict(lead)
    other_columns = columns[table.lead :]
    if table.marked:
        part[columns[-1]] = least[-1]
        other_columns = other_columns[:-1]
    for column in other_columns:
        overflows = spare(part | {column: least[column]}) < 0
        has_figures = part.keys() - {columns[-1]} > lead.keys()
        if overflows and has_figures:
            yield widened(part)
            part = dict(lead)
        part[column] = least[column]
    yield widened(part)


def _least_width(table: Table, column: int, widest_cell: int) -> int:
    """A heading wraps only between its words, and a figure never wraps."""
    longest_word = max(map(cell_len, table.headings[column].split()), default=0)
    cell_width = min(widest_cell, _NARROWEST_WORDS) if column in table.left else widest_cell
    return max(longest_word, cell_width)


def _rich_table(table: Table, widths: dict[int, int]) -> RichTable:
    drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 0))
    for column, width in widths.items():
        heading = Text(table.headings[column])
        drawn.add_column(heading, justify="left" if column in table.left else "right", width=width, overflow="fold")
    for row in table.rows:
        drawn.add_row(*(Text(row[column]) for column in widths))
    return drawn
