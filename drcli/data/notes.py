"""The status and notes of many rows at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common.arrays import Array, Mask, group_rows
from ..messages.catalogue import Effect, Gravity, Message
from ..messages.note_lists import NO_NOTES, NoteList, note_list

OK, WARNING, SKIPPED = 0, 1, 2
STATUSES = np.array(["ok", "warning", "skipped"], dtype=object)


def for_each_list(lists: Array, function: Callable[[NoteList], Any], dtype: type = object) -> Array:
    """A function's result for each row's notes. It is called once for each distinct list."""
    group, first = group_rows(lists)
    results: Array = np.empty(len(first), dtype=dtype)
    results[:] = [function(notes) for notes in lists[first]]
    return results[group]


@dataclass(frozen=True)
class Notes:
    """A NoteList and a level for each row. A skipped row keeps only its first reason."""

    lists: Array
    level: Array

    @classmethod
    def blank(cls, size: int) -> Notes:
        return cls(np.full(size, NO_NOTES, dtype=object), np.zeros(size, dtype=np.int8))

    @classmethod
    def concat(cls, parts: Sequence[Notes]) -> Notes:
        return cls(np.concatenate([p.lists for p in parts]), np.concatenate([p.level for p in parts]))

    def __getitem__(self, rows: Array | slice) -> Notes:
        return Notes(self.lists[rows].copy(), self.level[rows].copy())

    def __setitem__(self, rows: Array | slice, other: Notes) -> None:
        self.lists[rows], self.level[rows] = other.lists, other.level

    def view(self, rows: slice) -> Notes:
        """These rows, shared: what is added to them is added here."""
        return Notes(self.lists[rows], self.level[rows])

    def only(self, where: Array) -> Notes:
        """A copy that is blank elsewhere."""
        return Notes(np.where(where, self.lists, np.array(NO_NOTES)), self.level * where)

    @property
    def any(self) -> Array:
        return np.asarray(self.lists != NO_NOTES)

    @property
    def skipped(self) -> Array:
        return self.level == SKIPPED

    def has(self, *kinds: Message) -> Array:
        return for_each_list(self.lists, lambda notes: notes.has(*kinds), bool)

    def holds(self, message: Message) -> Array:
        """Unlike `has`, it asks for the message's values too."""
        return for_each_list(self.lists, lambda notes: message in notes.messages, bool)

    def number(self, name: str, *kinds: Message) -> Array:
        """The largest such value in each row's notes of these kinds; 0 if none has one. A stored note may hold text."""

        def of_list(notes: NoteList) -> float:
            values = [dict(note.values).get(name) for note in notes.matching(*kinds)]
            return max((value for value in values if isinstance(value, int | float)), default=0)

        return for_each_list(self.lists, of_list, float)

    def have_effect(self, effect: Effect) -> Array:
        """Which rows have a note that does any of this to a verdict."""
        return for_each_list(self.lists, lambda notes: bool(notes.effect & effect), bool)

    def reach(self, effect: Effect) -> Array:
        """For each row, the factor by which its faults of this effect could move its figure; 1 if it has none."""
        return for_each_list(self.lists, lambda notes: notes.reach(effect), float)

    def add_graded(self, measure: Array, thresholds: tuple[float, float], message: Message) -> None:
        """A remark where the measure is over the first threshold, and a caution where it is over the second."""
        notable, extreme = thresholds
        self.add((measure > notable) & (measure <= extreme), message)
        self.add(measure > extreme, message.extreme)

    def add(self, where: Mask, message: Message) -> None:
        """Its gravity sets the level. A value that is an array has an entry for each row, so round it first."""
        if not np.any(where):
            return
        by_row = {name: value for name, value in message.values if isinstance(value, np.ndarray)}

        def of_row(row: int) -> NoteList:
            values = dict(message.values) | {name: value.item(row) for name, value in by_row.items()}
            return note_list([message(**values)])

        level = {Gravity.REMARK: OK, Gravity.SKIP: SKIPPED}.get(message.gravity, WARNING)
        self._append(level, where, of_row, list(by_row.values()))

    def carry(self, where: Mask, lists: Array, level: int) -> None:
        """Add each row's list of notes from elsewhere, at this level."""
        self._append(level, where, lists.__getitem__, [lists])

    def without(self, *kinds: Message) -> Notes:
        """A copy without these notes. A row that loses its last caution is `ok` again."""
        lists = for_each_list(self.lists, lambda notes: notes.without(*kinds))
        has_cautions = for_each_list(lists, lambda notes: bool(notes.cautions), bool)
        return Notes(lists, np.where((self.level == WARNING) & ~has_cautions, OK, self.level).astype(np.int8))

    def keeping(self, *kinds: Message) -> Notes:
        """A copy with only these remarks."""
        lists = for_each_list(self.lists, lambda notes: note_list(notes.matching(*kinds)))
        return Notes(lists, np.zeros(len(lists), dtype=np.int8))

    def merged(self, other: Notes) -> Notes:
        """These notes followed by the other's, row by row."""
        result = self[:]
        news = other.any & ((other.lists != self.lists) | (other.level > self.level))
        for level in (OK, WARNING, SKIPPED):
            result.carry(news & (other.level == level), other.lists, level)
        return result

    def _append(self, level: int, where: Mask, of_row: Callable[[int], NoteList], keys: list[Array]) -> None:
        """Rows that agree in their notes and `keys` share the work."""
        if not np.any(where) or not len(rows := np.flatnonzero(where & ~self.skipped)):
            return
        group, first = group_rows(self.lists[rows], *(key[rows] for key in keys))
        lists = [of_row(row) if level == SKIPPED else self.lists[row] + of_row(row) for row in rows[first].tolist()]
        self.lists[rows] = np.array(lists, dtype=object)[group]
        self.level[rows] = np.maximum(self.level[rows], level)
