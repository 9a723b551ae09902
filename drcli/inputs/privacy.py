"""The rule of counts or crowds: a cell is shown only if its table is known to hold counts, or ten rows share its value.

The names in a row that is known to be a header are shown too. Every table gets a `Disclosure`, and the page, the
messages, the notes and the names of places all ask it. `guessing/evidence.py` finds out what is known of a table.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, is_dataclass, replace
from functools import cached_property
from numbers import Real

from ..data.series import SEXES
from ..messages import phrases
from ..messages.catalogue import Message
from ..messages.note_lists import NoteList, note_list
from ..messages.problems import Problem, quoted
from ..settings.roles import ROLES

CROWD = 10  # rows
# The fields of messages that drcli fills with its own words. Any other field is taken to quote a cell.
_OWN_FIELDS = frozenset({"setting", "role", "kind", "form", "file", "limit", "extra", "package", "reason"})
_OWN_WORDS = frozenset({"", *ROLES, *SEXES})
# Outside quotation marks, a column's letters or number and a table's years are drcli's own names for them.
_OWN_NAME = re.compile(r"[A-Z]{1,2}|column \d+|(?:(?:1[89]|20)\d\d(?:, |-|$))+")


@dataclass(frozen=True)
class Disclosure:
    """What may be shown of one table. By default that is nothing."""

    holds_counts: bool = False
    header: int | None = None  # the row that is known to name the columns
    texts: frozenset[str] = frozenset()  # the header's names, and the values that a crowd shares
    lists_people: bool = False  # below a table of counts, so that its column of places may hold their names

    def including(self, texts: Iterable[str]) -> Disclosure:
        """With texts that are known from elsewhere, such as the settings."""
        return self if self.holds_counts else replace(self, texts=self.texts.union(texts))

    def shows(self, text: str) -> bool:
        return self.holds_counts or text in self.texts or text in _OWN_WORDS

    def screened(self, message: Message) -> Message:
        """The message with a mark in place of each text that may not be shown."""
        if self.holds_counts:
            return message
        values = {name: value if name in _OWN_FIELDS else self._screened(value) for name, value in message.values}
        return message(**values)

    def screened_problem(self, problem: Problem) -> Problem:
        if self.holds_counts:
            return problem
        column = problem.column if self.shows(problem.column) else ""
        return Problem.of(self.screened(problem.said), problem.file, problem.line, column, problem.level)

    @cached_property
    def _quotations(self) -> frozenset[str]:
        return frozenset(map(quoted, self.texts))

    def _screened(self, value: object) -> object:
        if isinstance(value, Message):
            return self.screened(value)
        if isinstance(value, NoteList):
            return note_list(map(self.screened, value.messages))
        if isinstance(value, tuple) and not hasattr(value, "_fields"):  # a named tuple has its own text
            return tuple(map(self._screened, value))
        if isinstance(value, Real):  # a tally, a line or a year
            return value
        text = str(value)
        is_shown = self.shows(text) or text in self._quotations or _OWN_NAME.fullmatch(text)
        return value if is_shown else phrases.HIDDEN


OF_COUNTS = Disclosure(holds_counts=True)


def shared_by_crowds(values: Iterable[str], uses: Iterable[int]) -> list[str]:
    """Those of a column's values that enough rows share. `uses` has the number of rows of each."""
    return [value for value, rows in zip(values, uses, strict=False) if rows >= CROWD]


def texts_in(setting: object) -> Iterator[str]:
    """Every key and value of the settings. The user wrote them, so they are no secret."""
    if is_dataclass(setting):
        yield from texts_in(list(vars(setting).values()))
    elif isinstance(setting, Mapping):
        yield from texts_in(list(setting.items()))
    elif isinstance(setting, list | tuple):
        for part in setting:
            yield from texts_in(part)
    elif isinstance(setting, str):
        yield setting
