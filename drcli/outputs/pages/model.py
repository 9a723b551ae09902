"""What a page is made of, whatever it is printed as."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...messages.catalogue import Message
from ...messages.language import number, tr
from ...messages.note_lists import joined_notes
from ..cautions import common
from ..wording import sentence

Row = dict[str, Any]


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Sequence[int] = (0,)  # the columns of words; the rest align right
    lead: int = 1  # how many columns to repeat if the table must be split
    marked: bool = False  # whether the last column marks the notes: it stays with the first figures


Page = list[Table | str]


class Footnotes:
    """Numbers the notes, so that a row needs room only for the numbers.

    Unless `every` note is wanted, one that most rows have is said once, and a row marks only its worst.
    """

    def __init__(self, rows: Sequence[Row], every: bool) -> None:
        self._numbers: dict[Message, int] = {}
        self._every, self._more = every, False
        self._rows = [row["notes"].ranked for row in rows if row.get("status") in ("ok", "warning")]
        self._common = {} if every else common(self._rows)

    def marks(self, *rows: Row) -> str:
        skipped = joined_notes(row["notes"] for row in rows if row["status"] == "skipped").ranked
        ranked = joined_notes(row["notes"] for row in rows).ranked
        notes = [note for note in ranked if note not in self._common or note in skipped]
        shown = notes if self._every else skipped or notes[:1]
        numbers = sorted(self._numbers.setdefault(note, len(self._numbers) + 1) for note in shown)
        flag = any(row["status"] == "warning" for row in rows) and any(note.is_caution for note in notes)
        self._more |= len(shown) < len(notes)
        return "!" * flag + ",".join(map(str, numbers)) + "+" * (len(shown) < len(notes))

    def paragraphs(self) -> Page:
        once = [said_once(note, count, len(self._rows)) for note, count in self._common.items()]
        lines = [f"{position}. {sentence(note)}" for note, position in self._numbers.items()]
        hidden = self._more or any(count < len(self._rows) for count in self._common.values())
        return [
            *(["\n".join(once)] if once else []),
            *([tr("Notes (! marks a warning):") + "\n" + "\n".join(lines)] if lines else []),
            *([tr("A row shows its worst note, and + if it has more. For all of them, give --cautions all.")] * hidden),
        ]


def said_once(note: Message, count: int, total: int) -> str:
    where = (
        tr("All rows") if count == total else tr("{count} of {total} rows", count=number(count), total=number(total))
    )
    return "! " * note.is_caution + tr("{topic}: {text}", topic=where, text=sentence(note))


def cut_short(shown: int, total: int) -> str:
    return tr(
        "These are the first {shown} of {total} rows. The CSV output has them all.",
        shown=number(shown),
        total=number(total),
    )


def rows_of(frame: pd.DataFrame) -> list[Row]:
    """The rows as dicts, with None for a missing value."""
    columns = [
        np.where(column.isna(), np.array(None), column.to_numpy(dtype=object)).tolist() for _, column in frame.items()
    ]
    names = list(frame.columns)
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def grouped(rows: Iterable[Row], *names: str) -> dict[tuple[Any, ...], list[Row]]:
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row.get(name) for name in names), []).append(row)
    return groups
