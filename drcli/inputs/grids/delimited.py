"""Text tables: finding the header and the separator, and parsing the rows."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np
import pandas as pd

from ...common import limits
from ...common.arrays import Array
from ...common.cleaning import clean
from ...messages import file_problems
from ...messages.problems import InputError
from ..files.columns import Coded, Column, size_of
from ..files.pieces import read_columns
from ..files.sheets import Sheet, too_many_cells
from ..files.sources import Text
from ..labels.headers import Header, Renames, read_header
from .grid import Grid, NotPlain, find_header, grid_of_rows, one_file
from .numbers import looks_numeric

SEPARATORS = {",": "comma-separated", ";": "semicolon-separated", "\t": "tab-separated", "|": "bar-separated"}
_WIDE_GAPS, _GAPS = "  ", " "  # these stand for two or more spaces, and for any white space
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+)')


@dataclass(frozen=True)
class Layout:
    header: Header
    separator: str
    line: int  # of the header, from 1
    titles: tuple[str, ...]
    width: int  # of the widest row seen
    only: Sequence[int] | None = None  # the columns to load


def find_layout(head: Sequence[str], renames: Renames) -> Layout:
    """Find the header and the separator in a file's first lines."""
    declared = re.fullmatch(r'"?sep=(.)"?\W*', head[0], flags=re.IGNORECASE)
    separators = [declared[1]] if declared and declared[1].isascii() else [*SEPARATORS, _WIDE_GAPS, _GAPS]
    candidates = [
        (number, separator)
        for number, line in enumerate(head[: limits.HEADER_LINES + 1], start=1)
        for separator in separators
        if separator in line and not line.startswith("# ") and not _are_only_words(line, separator)
    ]
    splits = ((number, _split(head[number - 1], separator)) for number, separator in candidates)
    position, header = find_header(splits, renames, len(head) > limits.HEADER_LINES + 1)
    number, separator = candidates[position]
    rows = [_split(line, separator) for line in head[number : number + 40] if line.strip()]
    if separator == _WIDE_GAPS:
        header = _finer_header(header, head[number - 1], renames)
    header = _with_row_names(header, rows, renames)
    above = (line for line in head[: number - 1] if not line.lower().startswith("sep="))
    titles = tuple(filter(None, (clean(line).strip(f'" {separator}') for line in above)))
    return Layout(header, separator, number, titles, max([len(header.names), *map(len, rows)]))


def _finer_header(header: Header, line: str, renames: Renames) -> Header:
    """Some names may be only one space apart. Split at every space, if that leaves no more names unexplained."""
    words = _split(line, _GAPS)
    if len(words) <= len(header.names):
        return header
    finer = read_header(tuple(words), renames)
    return finer if finer.kind and len(finer.unused) <= len(header.unused) else header


def _with_row_names(header: Header, rows: list[list[str]], renames: Renames) -> Header:
    """R's write.table starts each row with its number, and gives that column no heading. Add a blank one."""
    width = len(header.names)
    while width > 1 and not header.names[width - 1]:  # a separator at the header's end names no column
        width -= 1
    row_names = [row[0] for row in rows if len(row) == width + 1 and row[-1].strip()]
    if len(row_names) > len(rows) / 2 and len(set(row_names)) == len(row_names) and all(map(str.isdigit, row_names)):
        return read_header(("", *header.names[:width]), renames)
    return header


def _are_only_words(line: str, separator: str) -> bool:
    """A wide header with spaces in its names has more words than any table has columns."""
    return separator == _GAPS and line.count(_GAPS) >= limits.COLUMNS and any(mark in line for mark in SEPARATORS)


def _split(line: str, separator: str) -> list[str]:
    if separator == _WIDE_GAPS:
        return [cell.strip('"') for cell in re.split(r"\s{2,}|\t", line.strip())]
    if separator == _GAPS:
        return [word or text.replace('""', '"') for text, word in _WORD.findall(line)]
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except (csv.Error, ValueError):
        return [line]


def parse_text(text: Text, renames: Renames) -> Grid:
    layout = find_layout(text.head(), renames)
    if layout.separator in (_WIDE_GAPS, _GAPS):
        return replace(_parse_aligned(text, layout), titles=layout.titles, form="space-separated")
    return _parse(text, layout)


def parse_together(texts: Sequence[Text], renames: Renames) -> Grid:
    """Small files that start with the same header line, as one grid."""
    first_text = texts[0]
    layout = find_layout(first_text.head(), renames)
    if layout.line != 1 or layout.separator not in SEPARATORS or layout.width > len(layout.header.names):
        raise NotPlain
    header_end = first_text.data.index(b"\n") + 1
    sizes = np.array([text.lines - 1 for text in texts])
    data = b"".join([first_text.data[:header_end], *(text.data[header_end:] for text in texts)])
    grid = _parse(Text(first_text.file, data, int(sizes.sum()) + 1), layout)
    if len(grid) != sizes.sum() or grid.overflow is not None or not sizes.all():
        raise NotPlain
    first_rows = np.cumsum(sizes) - sizes
    line = np.arange(len(grid)) - np.repeat(first_rows, sizes) + 2
    return replace(grid, file=np.repeat([text.file for text in texts], sizes), line=line)


def _columns(text: Text, layout: Layout, counts: list[int]) -> tuple[list[Column], Array]:
    """The columns below the header, and each row's line."""
    try:
        columns = _read(text, layout, counts)
    except pd.errors.ParserError:
        # Some row may be wider than those that were seen.
        widths = [width for _, width in _records(text, layout)]
        layout = replace(layout, width=max([layout.width, *widths]))
        try:
            columns = _read(text, layout, counts)
        except pd.errors.ParserError:
            last = max((line for line, _ in _records(text, layout)), default=None)
            raise InputError(file_problems.OPEN_QUOTATION, last) from None
    size = size_of(columns[0])
    line = np.arange(layout.line + 1, layout.line + 1 + size, dtype=np.int32)
    if size != text.lines - layout.line:  # some cell holds a line break
        starts = [start for start, _ in _records(text, layout)]
        line = np.array(starts, dtype=np.int32) if len(starts) == size else line
    return columns, line


def _parse(text: Text, layout: Layout) -> Grid:
    columns, line = _columns(text, layout, layout.header.number_columns)
    layout = replace(layout, width=len(columns))
    width = len(layout.header.names)
    extra = [cells.each(str.strip, bool) for cells in columns[width:] if isinstance(cells, Coded)]
    retyped: list[Column] = []

    def as_text(column: int) -> Coded:
        if not retyped:
            retyped.extend(_read(text, layout, []))
        cells = retyped[column]
        assert isinstance(cells, Coded)
        return cells

    return Grid(
        layout.header,
        columns[:width],
        one_file(text.file, len(line)),
        line,
        titles=layout.titles,
        form=SEPARATORS.get(layout.separator, "delimited"),
        separator=layout.separator,
        overflow=np.any(extra, axis=0) if extra else None,
        as_text=as_text,
    )


def _read(text: Text, layout: Layout, numeric: list[int], whole: bool = False) -> list[Column]:
    if layout.width > limits.COLUMNS:
        raise InputError(file_problems.TOO_MANY_COLUMNS(limit=limits.COLUMNS))
    with text.open() as stream:
        for _ in range(layout.line):
            stream.readline()
        try:
            return read_columns(stream, layout.separator, layout.width, numeric, whole, layout.only)
        except pd.errors.ParserError:
            if whole:
                raise
    return _read(text, layout, numeric, whole=True)  # a stray quotation mark may have misplaced a cut


def _records(text: Text, layout: Layout) -> Iterator[tuple[int, int]]:
    """The first line and the width of each record below the header."""
    with io.TextIOWrapper(text.open(), encoding="utf-8", newline="") as stream:
        reader = csv.reader(islice(stream, layout.line, None), delimiter=layout.separator, skipinitialspace=True)
        start = layout.line + 1
        try:
            for record in reader:
                yield start, len(record)
                start = layout.line + reader.line_num + 1
        except csv.Error:
            raise InputError(file_problems.OPEN_QUOTATION, start) from None


def _parse_aligned(text: Text, layout: Layout) -> Grid:
    with text.open() as stream:
        lines = stream.read().decode().split("\n")
    numbers = [number for number in range(layout.line + 1, len(lines) + 1) if lines[number - 1].strip()]
    rows = [_aligned_cells(lines[number - 1], lines[layout.line - 1], layout.header) for number in numbers]
    return grid_of_rows(layout.header, rows, numbers, text.file)


def _aligned_cells(line: str, header_line: str, header: Header) -> list[str]:
    """One row's cells, where labels may hold single spaces and leading labels may be left blank."""
    width = len(header.names)
    cells = _split(line, _WIDE_GAPS)
    if len(cells) == width and '"' not in line:
        return cells
    if 1 < len(cells) < width and line[0] == " ":
        indent = len(line) - len(line.lstrip())
        blank_count = sum(name.end() <= indent for name in _WORD.finditer(header_line))
        if blank_count + len(cells) == width:
            return [""] * blank_count + cells
    # If there are too many words, they may belong to the name of the location.
    words = _split(line, _GAPS)
    surplus = len(words) - width
    start = header.roles.get("location", -1)
    end = start + surplus + 1
    if surplus > 0 and start >= 0 and not any(word.isdigit() for word in words[start + 1 : end]):
        return [*words[:start], " ".join(words[start:end]), *words[end:]]
    return words


def parse_cells(text: Text) -> Sheet:
    """Every cell as text, under the separator that yields the most numbers."""
    head = text.head()
    declared = re.fullmatch(r'"?sep=([\x01-\x7f])"?\W*', head[0], flags=re.IGNORECASE)
    separator = declared[1] if declared else max([*SEPARATORS, _WIDE_GAPS], key=partial(_merit, head))
    if separator == _WIDE_GAPS:
        return _aligned_sheet(text)
    width = max(len(_split(line, separator)) for line in head)
    columns, lines = _columns(text, _bare_layout(separator, 1 if declared else 0, width), [])
    cells = [column for column in columns if isinstance(column, Coded)]
    return Sheet.of_columns(cells, lines, text.file, SEPARATORS.get(separator, "delimited"), separator=separator)


def _aligned_sheet(text: Text) -> Sheet:
    with text.open() as stream:
        rows = [_split(line, _WIDE_GAPS) for line in stream.read().decode().split("\n")]
    usual_width = Counter(map(len, rows)).most_common(1)[0][0]
    if usual_width > limits.COLUMNS or len(rows) * max(map(len, rows)) > limits.SHEET_CELLS:
        raise too_many_cells()
    # A short row, such as a header over the counts alone, is moved to the right. A title of one cell is not.
    rows = [[""] * (usual_width - len(row)) + row if len(row) > 1 else row for row in rows]
    return Sheet.of_rows(rows, text.file, "space-separated")


def parse_some(text: Text, sample: Sheet, header: int, positions: Sequence[int]) -> tuple[list[Coded], Array]:
    """The columns at these positions, as text, below the sample's row `header`."""
    first_row = min(header + 1, len(sample.lines) - 1)
    layout = _bare_layout(sample.separator, int(sample.lines[first_row]) - 1, sample.codes.shape[1])
    columns, lines = _columns(text, replace(layout, only=sorted(positions)), [])
    by_position = dict(zip(sorted(positions), columns, strict=True))
    in_order = [by_position[position] for position in positions]
    return [column for column in in_order if isinstance(column, Coded)], lines


def _bare_layout(separator: str, line: int, width: int) -> Layout:
    return Layout(read_header(()), separator, line, (), width)


def _merit(head: Sequence[str], separator: str) -> tuple[float, int]:
    """How well a separator suits: by the numbers and the rows of one width that it yields, and then by that width.

    Spaces must do clearly better than a true separator. `1,5;2,5` is two numbers, and not three.
    """
    split_lines = [_split(line, separator) for line in head[-120:]]
    rows = [cells for cells in split_lines if len(cells) > 1]
    usual_width, usual_rows = Counter(map(len, rows)).most_common(1)[0] if rows else (0, 0)
    rival_separators = set(";\t|") - {separator}
    clean_rows = [cells for cells in rows if not rival_separators & set("".join(cells))]
    numbers = sum(looks_numeric(cell.strip()) for cells in clean_rows for cell in cells[:50])
    weight = 0.8 if separator == _WIDE_GAPS else 1
    return (numbers + usual_rows) * weight, usual_width
