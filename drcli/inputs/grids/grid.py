"""A table's cells below its header, whatever they were read from."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...common import limits
from ...common.arrays import Array
from ...messages import file_problems
from ...messages.problems import InputError
from ..files.columns import Coded, Column, Mixed, cell_text
from ..labels.headers import Header, Renames, read_header


class NotPlain(Exception):
    """Files that were parsed together hold something that must be decided file by file."""


@dataclass(frozen=True)
class Grid:
    header: Header
    columns: Sequence[Column]
    file: Array  # each row's file: small files with one header are parsed together
    line: Array
    titles: tuple[str, ...] = ()
    form: str = ""  # how it was stored, in words
    separator: str = ""
    overflow: Array | None = None  # rows with more cells than the header has names
    as_text: Callable[[int], Coded] | None = None  # a column again, as it was typed

    def __len__(self) -> int:
        return len(self.line)

    @property
    def title(self) -> str:
        return " ".join(self.titles)

    @property
    def first_file(self) -> int:
        return int(self.file[0])

    @property
    def files(self) -> list[int]:
        return [self.first_file] if self.file[0] == self.file[-1] else np.unique(self.file).tolist()

    def require_one_file(self) -> None:
        if self.file[0] != self.file[-1]:
            raise NotPlain

    def text(self, column: int) -> Coded:
        cells = self.columns[column]
        if isinstance(cells, Coded):
            return cells
        return Coded.of_cells(cells.cells() if isinstance(cells, Mixed) else cells)

    def named(self, name: str) -> Coded:
        """A download's text column by its key, stripped; blank if there is none."""
        keys = self.header.keys
        return self.text(keys.index(name)).mapped(str.strip) if name in keys else Coded.constant("", len(self))

    def take(self, rows: Array) -> Grid:
        as_text = self.as_text
        return replace(
            self,
            columns=[column[rows] for column in self.columns],
            file=self.file[rows],
            line=self.line[rows],
            overflow=None if self.overflow is None else self.overflow[rows],
            as_text=None if as_text is None else lambda column: as_text(column)[rows],
        )


def one_file(file: int, size: int) -> Array:
    return np.broadcast_to(np.int32(file), size)


def stem_of(name: str) -> str:
    """A file's name without its folder and suffixes; for a sheet, the sheet's name."""
    if match := re.search(r" \[(.*)\]$", name):
        return match[1]
    base_name = re.split(r"[/\\]", name)[-1]
    return re.sub(r"(\.[A-Za-z]\w{1,3})?(\.gz)?$", "", base_name, flags=re.IGNORECASE)


def find_header(
    candidates: Iterable[tuple[int, Sequence[str]]], renames: Renames, more: bool = False
) -> tuple[int, Header]:
    """The position and header of the first candidate that makes a known table.

    A candidate is a line's number and its cells. `more` says that the file goes on after the last candidate.
    """
    nearest_miss: tuple[int, Header] | None = None
    most_roles = 1
    for position, (line, cells) in enumerate(candidates):
        if len(cells) > limits.COLUMNS:
            raise InputError(file_problems.TOO_MANY_COLUMNS(limit=limits.COLUMNS), line)
        header = read_header(tuple(cell.strip() for cell in cells), renames)
        if header.kind:
            if header.repeated:
                raise InputError(file_problems.COLUMN_TWICE, line, header.repeated[0])
            return position, header
        if len(header.roles) > most_roles:
            most_roles = len(header.roles)
            nearest_miss = line, header
    if nearest_miss:
        line, header = nearest_miss
        raise InputError(file_problems.HEADER_LACKS(columns=header.lacks), line)
    raise InputError(file_problems.NO_HEADER_IN_REACH(limit=limits.HEADER_LINES) if more else file_problems.NO_HEADER)


def grid_of_rows(header: Header, rows: Sequence[Sequence[Any]], lines: Sequence[int], file: int) -> Grid:
    """A grid from lists of cells, which may be ragged."""
    width = len(header.names)
    cells = np.full((len(rows), width), "", dtype=object)
    for number, row in enumerate(rows):
        cells[number, : min(len(row), width)] = row[:width]
    overflow = np.array([any(cell_text(cell).strip() for cell in row[width:]) for row in rows], dtype=bool)
    counts = header.number_columns
    columns = [
        Mixed.of_cells(column) if number in counts else Coded.of_cells(column) for number, column in enumerate(cells.T)
    ]
    return Grid(header, columns, one_file(file, len(rows)), np.array(lines, dtype=np.int32), overflow=overflow)


def grid_of_frame(frame: pd.DataFrame, header: Header, file: int) -> Grid:
    """A DataFrame's grid. Its rows are numbered as in a CSV file, from 2."""
    counts = header.number_columns
    columns: list[Column] = []
    for number in range(frame.shape[1]):
        cells = frame.iloc[:, number]
        if number not in counts:
            columns.append(Coded.of_cells(cells))
        elif cells.dtype.kind in "iuf":
            columns.append(cells.to_numpy(dtype=float, na_value=np.nan, copy=True))
        else:
            columns.append(Mixed.of_cells(cells.to_numpy(dtype=object)))
    return Grid(header, columns, one_file(file, len(frame)), np.arange(len(frame)) + 2, form="DataFrame")
