"""What a page is made of, whatever it is printed as."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...notes import SEPARATOR

Row = dict[str, Any]


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Sequence[int] = (0,)  # the columns of words; the rest align right
    lead: int = 1  # how many columns to repeat if the table must be split


Page = list[Table | str]


class Footnotes:
    """Numbers each distinct remark, so that a row needs room only for the numbers."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def marks(self, *rows: Row) -> str:
        remarks = [remark for row in rows for remark in row["notes"].split(SEPARATOR) if remark]
        numbers = {self._numbers.setdefault(remark, len(self._numbers) + 1) for remark in remarks}
        flag = "!" if any(row["status"] == "warning" for row in rows) else ""
        return flag + ",".join(map(str, sorted(numbers)))

    def paragraphs(self) -> Page:
        lines = [f"{number}. {remark[0].upper()}{remark[1:]}." for remark, number in self._numbers.items()]
        return ["Notes (! marks a warning):", "\n".join(lines)] if lines else []


def rows_of(frame: pd.DataFrame) -> list[Row]:
    """The rows as dicts, with None for a missing value."""
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def grouped(rows: Iterable[Row], *names: str) -> dict[tuple[Hashable, ...], list[Row]]:
    groups: dict[tuple[Hashable, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row.get(name) for name in names), []).append(row)
    return groups
