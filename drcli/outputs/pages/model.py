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

    Without `all_notes`, a note that most rows have is said once for all, and a row marks only its worst note.
    """

    def __init__(self, rows: Sequence[Row], all_notes: bool) -> None:
        self._numbers: dict[Message, int] = {}
        self._all_notes = all_notes
        self._some_are_hidden = False
        notes_by_row = [row["notes"].ranked for row in rows if row.get("status") in ("ok", "warning")]
        self._row_count = len(notes_by_row)
        self._common = {} if all_notes else common(notes_by_row)

    def marks(self, *rows: Row) -> str:
        """The mark of a line that shows these rows, such as `!2+`: a warning, note 2, and more notes not shown."""
        of_skipped_rows = joined_notes(row["notes"] for row in rows if row["status"] == "skipped").ranked
        ranked = joined_notes(row["notes"] for row in rows).ranked
        notes = [note for note in ranked if note not in self._common or note in of_skipped_rows]
        shown = notes if self._all_notes else (of_skipped_rows or notes[:1])
        numbers = sorted(self._numbers.setdefault(note, len(self._numbers) + 1) for note in shown)
        mark = ",".join(map(str, numbers))
        if any(row["status"] == "warning" for row in rows) and any(note.is_caution for note in notes):
            mark = "!" + mark
        if len(shown) < len(notes):
            self._some_are_hidden = True
            mark += "+"
        return mark

    def paragraphs(self) -> Page:
        """The text below the tables. Call this after the last call of `marks`."""
        page: Page = []
        if self._common:
            page.append("\n".join(said_once(note, count, self._row_count) for note, count in self._common.items()))
        if self._numbers:
            lines = [f"{position}. {sentence(note)}" for note, position in self._numbers.items()]
            page.append("\n".join([tr("Notes (! marks a warning):"), *lines]))
        if self._some_are_hidden or any(count < self._row_count for count in self._common.values()):
            page.append(tr("A row shows its worst note, and + if it has more. For all of them, give --cautions all."))
        return page


def said_once(note: Message, count: int, total: int) -> str:
    """A note that `count` of the `total` rows have."""
    if count == total:
        where = tr("All rows")
    else:
        where = tr("{count} of {total} rows", count=number(count), total=number(total))
    text = tr("{topic}: {text}", topic=where, text=sentence(note))
    return f"! {text}" if note.is_caution else text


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
    """The rows, grouped by their values in the named columns."""
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row.get(name) for name in names), []).append(row)
    return groups
