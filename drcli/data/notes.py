"""The status and notes of many rows at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..common.arrays import Array, Mask, group_rows

OK, WARNING, SKIPPED = 0, 1, 2
STATUSES = np.array(["ok", "warning", "skipped"], dtype=object)
SEPARATOR = "; "


@dataclass(frozen=True)
class Notes:
    """A text and a level for each row. A skipped row keeps only its first reason.

    A message may be a `str.format` template, filled from arrays with one value per row.
    Each distinct message is built once, so round the values first.
    """

    text: Array
    level: Array

    @classmethod
    def blank(cls, size: int) -> Notes:
        return cls(np.full(size, "", dtype=object), np.zeros(size, dtype=np.int8))

    @classmethod
    def concat(cls, parts: Sequence[Notes]) -> Notes:
        return cls(np.concatenate([p.text for p in parts]), np.concatenate([p.level for p in parts]))

    def __getitem__(self, rows: Array | slice) -> Notes:
        return Notes(self.text[rows].copy(), self.level[rows].copy())

    def view(self, rows: slice) -> Notes:
        """These rows, shared: what is added to them is added here."""
        return Notes(self.text[rows], self.level[rows])

    def only(self, where: Array) -> Notes:
        """A copy that is blank elsewhere."""
        return Notes(np.where(where, self.text, ""), self.level * where)

    def mention(self, words: str) -> Array:
        """Which rows' notes hold these words."""
        rows = np.flatnonzero(self.text != "")
        group, first = group_rows(self.text[rows])
        found = np.zeros(len(self.text), dtype=bool)
        found[rows] = np.array([words in text for text in self.text[rows[first]]], dtype=bool)[group]
        return found

    @property
    def skipped(self) -> Array:
        return self.level == SKIPPED

    def say(self, where: Mask, message: str, *values: Array) -> None:
        self._add(OK, where, message, values)

    def warn(self, where: Mask, message: str, *values: Array) -> None:
        self._add(WARNING, where, message, values)

    def skip(self, where: Mask, message: str, *values: Array) -> None:
        self._add(SKIPPED, where, message, values)

    def merged(self, other: Notes) -> Notes:
        """These notes followed by the other's, row by row."""
        result = self[:]
        news = (other.text != "") & ((other.text != self.text) | (other.level > self.level))
        for level in (OK, WARNING, SKIPPED):
            result._add(level, news & (other.level == level), "{}", (other.text,))
        return result

    def _add(self, level: int, where: Mask, message: str, values: tuple[Array, ...]) -> None:
        if not np.any(where) or not len(rows := np.flatnonzero(where & ~self.skipped)):
            return
        group, first = group_rows(self.text[rows], *(value[rows] for value in values))
        texts = []
        for row in rows[first]:
            new = message.format(*(value[row] for value in values)) if values else message
            texts.append(new if level == SKIPPED else _append(self.text[row], new))
        self.text[rows] = np.array(texts, dtype=object)[group]
        self.level[rows] = np.maximum(self.level[rows], level)


def _append(old: str, new: str) -> str:
    if not old:
        return new
    return SEPARATOR.join(dict.fromkeys([*old.split(SEPARATOR), *new.split(SEPARATOR)]))
