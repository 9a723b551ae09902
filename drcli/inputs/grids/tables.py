"""A table, whatever it is stored as, in the forms that the layouts ask for."""

from __future__ import annotations

import io
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...common import limits
from ...common.arrays import Array
from ...common.cleaning import clean
from ...messages import file_problems
from ...messages.problems import InputError
from ..files.columns import Coded, cell_text, joined_text
from ..files.sheets import Sheet, too_many_cells, typed_column
from ..files.sources import Text
from ..labels.headers import Renames, read_header
from . import delimited
from .grid import Grid, find_header, grid_of_frame, grid_of_rows

SAMPLE_ROWS = 3000


class Table(ABC):
    file: int

    @abstractmethod
    def grid(self, renames: Renames) -> Grid:
        """The cells below a header of known names. Raises InputError if there is none."""

    @abstractmethod
    def sheet(self, rows: int | None = None) -> Sheet:
        """All cells, or those of the first rows."""

    @cached_property
    def sample(self) -> Sheet:
        """The first rows, by which the table is recognised."""
        return self.sheet(SAMPLE_ROWS)

    def columns(self, header: int, positions: Sequence[int]) -> tuple[list[Coded], Array]:
        """Some columns below this row, and their lines. The others need not be loaded."""
        sheet = self.sheet()
        rows = np.arange(header + 1, len(sheet.lines))
        return [sheet.column(column, rows) for column in positions], sheet.lines[rows]


@dataclass
class TextTable(Table):
    """It keeps what it has parsed, since several layouts may be tried on it."""

    text: Text
    file: int
    _grids: dict[Renames, Grid] = field(default_factory=dict)

    def grid(self, renames: Renames) -> Grid:
        if renames not in self._grids:
            self._grids[renames] = delimited.parse_text(self.text, renames)
        return self._grids[renames]

    @cached_property
    def _whole(self) -> Sheet:
        return delimited.parse_cells(self.text)

    def sheet(self, rows: int | None = None) -> Sheet:
        text = self.text
        if rows is None or text.lines <= rows:
            return self._whole
        start = text.data[: text.data.rfind(b"\n", 0, 2**20) + 1]
        data = b"".join(io.BytesIO(start).readlines()[:rows])
        lines = data.count(b"\n")
        if data.count(b'"') % 2:  # the cut fell inside a quoted cell
            data += b'"\n'
        return delimited.parse_cells(Text(text.file, data, lines))

    def columns(self, header: int, positions: Sequence[int]) -> tuple[list[Coded], Array]:
        sample = self.sample
        if sample.separator not in delimited.SEPARATORS:
            return super().columns(header, positions)
        return delimited.parse_some(self.text, sample, header, positions)


@dataclass
class RowsTable(Table):
    """A workbook's sheet."""

    rows: Sequence[Sequence[Any]]
    file: int

    def grid(self, renames: Renames) -> Grid:
        head = [[cell_text(cell) for cell in row] for row in self.rows[: limits.HEADER_LINES + 1]]
        position, header = find_header(enumerate(head, start=1), renames, len(self.rows) > len(head))
        width = min(max(map(len, self.rows[position : position + 50])), limits.COLUMNS)
        header = read_header(header.names + ("",) * (width - len(header.names)), renames)
        grid = grid_of_rows(header, self.rows[position + 1 :], range(position + 2, len(self.rows) + 1), self.file)
        titles = [clean(" ".join(filter(None, row))) for row in head[:position]]
        # Cells beside a sheet's table are remarks: unlike a stray separator, they shift nothing.
        return replace(grid, titles=tuple(filter(None, titles)), form="workbook sheet", overflow=None)

    def sheet(self, rows: int | None = None) -> Sheet:
        if len(self.rows) * max(map(len, self.rows), default=0) > limits.SHEET_CELLS:
            raise too_many_cells()
        return Sheet.of_rows(self.rows[:rows], self.file, "workbook sheet")


@dataclass
class FrameTable(Table):
    """A DataFrame or a data file. `load` takes positions of columns, and a number of rows or None."""

    names: Sequence[str]
    size: int
    load: Callable[[Sequence[int], int | None], pd.DataFrame]
    file: int
    form: str
    titles: Sequence[str] = ()

    @classmethod
    def of(cls, frame: pd.DataFrame, file: int, form: str, titles: Sequence[str] = ()) -> FrameTable:
        if any(name is not None and name not in frame.columns for name in frame.index.names):
            frame = frame.reset_index()
        headings = (name if isinstance(name, tuple) else (name,) for name in frame.columns)
        names = [" ".join(map(cell_text, levels)).strip() for levels in headings]
        return cls(names, len(frame), lambda columns, rows: frame.iloc[:rows, list(columns)], file, form, titles)

    def _loaded(self, columns: Sequence[int], rows: int | None = None) -> pd.DataFrame:
        if len(self.names) > limits.COLUMNS:
            raise InputError(file_problems.TOO_MANY_COLUMNS(limit=limits.COLUMNS))
        if self.form != "DataFrame" and min(self.size, rows or self.size) * len(columns) > limits.SHEET_CELLS:
            raise too_many_cells()
        return self.load(columns, rows)

    def grid(self, renames: Renames) -> Grid:
        header = find_header([(1, self.names)], renames)[1]
        grid = grid_of_frame(self._loaded(range(len(self.names))), header, self.file)
        return replace(grid, form=self.form, titles=tuple(self.titles))

    def sheet(self, rows: int | None = None) -> Sheet:
        frame = self._loaded(range(len(self.names)), rows)
        columns = [
            joined_text([Coded.constant(name, 1), typed_column(frame.iloc[:, position])])
            for position, name in enumerate(self.names)
        ]
        return Sheet.of_columns(columns, np.arange(len(frame) + 1) + 1, self.file, self.form, titles=self.titles)

    def columns(self, header: int, positions: Sequence[int]) -> tuple[list[Coded], Array]:
        frame = self._loaded(positions)
        return [typed_column(cells) for _, cells in frame.items()], np.arange(len(frame), dtype=np.int32) + 2
