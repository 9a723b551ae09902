"""A table's cells as they stand, with no header assumed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...common import limits
from ...common.arrays import Array
from ...common.cleaning import clean
from ...messages import file_problems
from ...messages.problems import InputError
from .columns import Coded, cell_text


class Typed(str):
    """A number that a workbook or data file stores as such, so that its point is surely a decimal one."""

    __slots__ = ()


@dataclass(frozen=True)
class Sheet:
    codes: Array  # (rows, columns): positions in `texts`, whose first is blank
    texts: Sequence[str]
    lines: Array
    file: int
    form: str
    separator: str = ""
    titles: Sequence[str] = ()  # that a format keeps apart from its cells

    @classmethod
    def of_columns(cls, columns: Sequence[Coded], lines: Array, file: int, form: str, **more: Any) -> Sheet:
        numbers: dict[tuple[str, bool], int] = {("", False): 0}
        codes = np.zeros((len(lines), len(columns)), dtype=np.int32)
        for position, column in enumerate(columns):
            keys = ((text, True) if isinstance(text, Typed) else (clean(text), False) for text in column.values)
            new_codes = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
            codes[:, position] = new_codes[column.codes]
        return cls(codes, [text for text, _ in numbers], lines, file, form, **more)

    @classmethod
    def of_rows(cls, rows: Sequence[Sequence[Any]], file: int, form: str) -> Sheet:
        cells = np.full((len(rows), max(map(len, rows), default=0)), "", dtype=object)
        for number, row in enumerate(rows):
            cells[number, : len(row)] = row
        return cls.of_columns([typed_column(column) for column in cells.T], np.arange(len(rows)) + 1, file, form)

    def row(self, row: int) -> list[str]:
        return [self.texts[code] for code in self.codes[row].tolist()]

    def column(self, column: int, rows: Array) -> Coded:
        codes, text_codes = pd.factorize(self.codes[rows, column])
        return Coded(codes, [self.texts[code] for code in text_codes.tolist()])


def typed_column(cells: Any) -> Coded:
    """A column as text, in which the stored numbers that have decimals are marked as `Typed`."""
    codes, values = pd.factorize(cells, use_na_sentinel=False)
    texts = []
    for value in values:
        text = cell_text(value)
        texts.append(Typed(text) if isinstance(value, float | np.floating) and "." in text else text)
    return Coded(codes, texts)


def too_many_cells() -> InputError:
    return InputError(file_problems.TOO_MANY_CELLS(limit=limits.SHEET_CELLS))
