"""A table's column: Coded text, an array of numbers, or Mixed numbers and text."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Array


@dataclass(frozen=True)
class Coded:
    """A column as each row's position in a list of distinct values."""

    codes: Array
    values: Sequence[Any]

    @classmethod
    def constant(cls, value: Any, size: int) -> Coded:
        return cls(np.broadcast_to(np.int8(0), size), [value])

    @classmethod
    def of_cells(cls, cells: Any) -> Coded:
        codes, values = pd.factorize(cells, use_na_sentinel=False)
        return cls(codes, [cell_text(value) for value in values])

    def __getitem__(self, rows: Array) -> Coded:
        return Coded(self.codes[rows], self.values)

    def at(self, row: int) -> Any:
        return self.values[self.codes[row]]

    def each(self, function: Callable[[Any], Any], dtype: Any) -> Array:
        """A function of each row's value, worked out once per distinct value."""
        by_value = np.array([function(value) for value in self.values], dtype=dtype)
        if dtype is bool and not by_value.any():
            return np.zeros(len(self.codes), dtype=bool)
        return by_value[self.codes]

    def mapped(self, function: Callable[[Any], Any]) -> Coded:
        """The function applied to the values, with equal results merged."""
        numbers: dict[Any, int] = {}
        codes = [numbers.setdefault(function(value), len(numbers)) for value in self.values]
        if len(numbers) == len(codes):
            return Coded(self.codes, list(numbers))
        smallest_type = np.min_scalar_type(-len(numbers) - 1)
        return Coded(np.array(codes, dtype=smallest_type)[self.codes], list(numbers))

    def in_use(self) -> Coded:
        """Without the values that no row has."""
        is_used = np.zeros(len(self.values), dtype=bool)
        is_used[self.codes] = True
        if is_used.all():
            return self
        values = [value for value, keep in zip(self.values, is_used, strict=True) if keep]
        new_codes = np.cumsum(is_used, dtype=np.int32) - 1
        return Coded(new_codes[self.codes], values)


@dataclass(frozen=True)
class Mixed:
    """A column of counts: what is plainly a number, and the text that remains."""

    values: Array  # NaN at the text
    rows: Array  # of the text, rising
    text: Coded
    parsed_points: bool  # whether the parser met decimal points, which may really mark thousands

    @classmethod
    def of(cls, column: Column) -> Mixed:
        if isinstance(column, Mixed):
            return column
        if isinstance(column, Coded):
            return cls(np.full(len(column.codes), np.nan), np.arange(len(column.codes)), column.in_use(), False)
        no_rows = np.zeros(0, dtype=int)
        return cls(column, no_rows, Coded(no_rows, []), column.dtype.kind == "f")

    @classmethod
    def of_cells(cls, cells: Array) -> Mixed:
        """From Python objects. Bare digits mean the same under any convention."""
        type_codes, types = pd.factorize(np.asarray(np.frompyfunc(type, 1, 1)(cells)))

        def whose_type(test: Callable[[type], bool]) -> Array:
            return np.array([test(cell_type) for cell_type in types], dtype=bool)[type_codes]

        plain = whose_type(lambda cell_type: issubclass(cell_type, int | float | np.number) and cell_type is not bool)
        is_text = whose_type(lambda cell_type: cell_type is str)
        plain[is_text] = [text.isdigit() and text.isascii() and len(text) < 16 for text in cells[is_text].tolist()]
        values = np.full(len(cells), np.nan)
        try:
            values[plain] = cells[plain].astype(float)
        except OverflowError:
            plain[:] = False
        rows = np.flatnonzero(~plain)
        parsed = whose_type(lambda cell_type: cell_type is float) & ~np.isnan(values)
        return cls(values, rows, Coded.of_cells(cells[rows]), bool(parsed.any()))

    def __getitem__(self, rows: Array) -> Mixed:
        position = np.full(len(self.values), -1, dtype=np.int32)
        position[self.rows] = np.arange(len(self.rows))
        position = position[rows]
        kept = np.flatnonzero(position >= 0)
        return Mixed(self.values[rows], kept, self.text[position[kept]].in_use(), self.parsed_points)

    def cells(self) -> Array:
        cells = self.values.astype(object)
        cells[self.rows] = self.text.each(str, object)
        return cells


Column = Coded | Mixed | Array


def size_of(column: Column) -> int:
    if isinstance(column, Coded):
        return len(column.codes)
    return len(column.values if isinstance(column, Mixed) else column)


def joined(parts: Sequence[Column]) -> Column:
    """The parts of one column, end to end."""
    if len(parts) == 1:
        return parts[0]
    coded = [part for part in parts if isinstance(part, Coded)]
    if len(coded) == len(parts):
        return joined_text(coded)
    arrays = [part for part in parts if isinstance(part, np.ndarray)]
    if len(arrays) == len(parts):
        return np.concatenate(arrays)
    mixed = [Mixed.of(part) for part in parts]
    starts = np.cumsum([0, *map(size_of, mixed[:-1])])
    return Mixed(
        np.concatenate([part.values for part in mixed]),
        np.concatenate([part.rows + start for part, start in zip(mixed, starts, strict=True)]),
        joined_text([part.text for part in mixed]),
        any(part.parsed_points for part in mixed),
    )


def joined_text(parts: Sequence[Coded]) -> Coded:
    """Coded columns end to end, with one list of distinct values."""
    numbers: dict[Any, int] = {}
    recoded = [[numbers.setdefault(value, len(numbers)) for value in part.values] for part in parts]
    smallest_type = np.min_scalar_type(-len(numbers) - 1)
    codes = [
        np.array(new_codes, dtype=smallest_type)[part.codes] for new_codes, part in zip(recoded, parts, strict=True)
    ]
    return Coded(np.concatenate(codes), list(numbers))


def cell_text(cell: Any) -> str:
    """A workbook's or DataFrame's cell as a person would type it."""
    if isinstance(cell, str):
        return cell
    if cell is None or cell is pd.NA or cell is pd.NaT or (isinstance(cell, float | np.floating) and np.isnan(cell)):
        return ""
    if isinstance(cell, np.datetime64):
        return "" if np.isnat(cell) else str(cell)[:10]
    if isinstance(cell, dt.date):
        return cell.isoformat()[:10]
    if isinstance(cell, float | np.floating) and float(cell).is_integer() and abs(float(cell)) < 1e15:
        return str(int(cell))
    return str(cell)
