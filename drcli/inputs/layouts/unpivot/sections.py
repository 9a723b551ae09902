"""A sheet's sections: the blocks under one header, with their columns of labels and of counts."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ....common.arrays import Array
from ...labels.phrases import mentions
from .shape import Shape

LETTERED = re.compile(r"([mfht])(?:[ _.-]?(?=\d)|_)(.+)|(.*\d\+?)[ _.-]?([mfht])", re.IGNORECASE)  # M_0_4, 2010f


@dataclass
class Section:
    shape: Shape
    header: list[int]  # rows
    counts: list[int]  # columns
    labels: list[int]
    blocks: list[tuple[list[str], Array]] = field(default_factory=list)  # the lines above each, and its rows
    width: int | None = None  # where the table ends, if something else stands to its right

    @property
    def rows(self) -> Array:
        return np.concatenate([rows for _, rows in self.blocks])

    def name(self, column: int) -> str:
        """A column's heading, from the header's rows."""
        sheet = self.shape.sheet
        texts = [text for row in self.header if (text := sheet.texts[sheet.codes[row, column]])]
        return " ".join(text for text in texts if not re.fullmatch(r"-?\(?\d\d?\)?", text))


def line_of(shape: Shape, row: int, width: int | None = None) -> str:
    """A row as a line of text. Two cells may be a key and its value."""
    cells = [text for text in shape.sheet.row(row)[:width] if text]
    if len(cells) > 1 and len(cells[0]) < 30 and mentions(cells[0], "place", "sex", "time") and ":" not in cells[0]:
        return f"{cells[0]}: {', '.join(cells[1:])}"
    return ", ".join(cells).replace(":, ", ": ")


def numbers_columns(section: Section, row: int) -> bool:
    """Whether a row of the header only numbers the columns: (1), (2), (3)."""
    cells = [text.strip("()-") for text in section.shape.sheet.row(row) if text]
    return (
        len(section.header) > 1
        and cells[:1] != ["0"]
        and all(map(str.isdecimal, cells))
        and len(cells) > 1
        and {int(right) - int(left) for left, right in pairwise(cells)} == {1}
        and len(cells[0]) < 3
    )
