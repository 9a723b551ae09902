"""What can go wrong, as data and as exceptions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import ClassVar

from . import phrases
from .catalogue import Level, Message
from .language import english


@dataclass(frozen=True)
class Problem:
    """One finding about an input. An error means that something was left out. `message` is in English."""

    level: Level
    message: str
    file: str = ""
    line: int | None = None
    column: str = ""

    _said: ClassVar[Message | None] = None  # not a field of the dataclass, so that its fields stay plain data

    @classmethod
    def of(
        cls, said: Message, file: str = "", line: int | None = None, column: str = "", level: Level | None = None
    ) -> Problem:
        """The problem that a message describes. A `level` overrules the level in the message's declaration."""
        problem = cls(level or _first_problem(said).declaration.level, english(said), file, line, column)
        object.__setattr__(problem, "_said", said)
        return problem

    @property
    def codes(self) -> tuple[str, ...]:
        """Its stable name, and then those of its causes."""
        return problem_codes(self.said)

    @property
    def said(self) -> Message:
        """The message in a form that can be translated."""
        return self._said or phrases.VERBATIM(text=self.message)

    @property
    def located(self) -> Message:
        """The message after its file, line and column."""
        line = self.line and phrases.LINE(number=self.line)
        column = self.column and phrases.COLUMN(name=self.column)
        where = tuple(part for part in (self.file, line, column) if part)
        return phrases.TOPIC_AND_TEXT(topic=where, text=self.said) if where else self.said

    def __str__(self) -> str:
        return english(self.located)


def _problems_in(message: Message) -> Iterator[Message]:
    if message.declaration.kind == "problem":
        yield message
    for _, value in message.values:
        if isinstance(value, Message):
            yield from _problems_in(value)


def _first_problem(message: Message) -> Message:
    return next(_problems_in(message), message)


def problem_codes(message: Message) -> tuple[str, ...]:
    return tuple(dict.fromkeys(problem.code for problem in _problems_in(message)))


class DrcliError(Exception):
    """The base of every error that drcli raises on purpose. Its text is in English; `said` can be translated."""

    def __init__(self, message: Message | str = "", *details: object) -> None:
        super().__init__(english(message) if isinstance(message, Message) else message, *details)
        self.said = message if isinstance(message, Message) else phrases.VERBATIM(text=message)

    @property
    def codes(self) -> tuple[str, ...]:
        return problem_codes(self.said)


class SettingsError(DrcliError, ValueError):
    """A wrong option or config."""

    language: str | None = None  # that of the faulty config, if it names one


class BadValue(DrcliError, ValueError):
    """A value that its option does not take. Whoever knows the option's name makes it a SettingsError."""


class InputError(DrcliError):
    """An input that cannot be used. `problems` holds the findings that led to it."""

    faulty = False  # True for a known kind of table with a fault; False for a file that may not be a table

    def __init__(
        self, message: Message | str, line: int | None = None, column: str = "", problems: Iterable[Problem] = ()
    ) -> None:
        super().__init__(message)
        self.line = line
        self.column = column
        self.problems = tuple(problems)


class OutputError(DrcliError):
    """Results could not be written. Earlier results are whole."""


class InputWarning(UserWarning):
    """The library read its inputs, but left some out or had to assume something."""


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.0) -> str | None:
    """The choice most like `word`, ignoring case."""
    from difflib import get_close_matches

    folded = {choice.casefold(): choice for choice in choices}
    closest = get_close_matches(word.casefold()[:200], list(folded), n=1, cutoff=cutoff)
    return folded[closest[0]] if closest else None


def quoted(value: object) -> str:
    """A user's value as a message shows it: in quotes, short, and with no control characters."""
    text = "".join(char if char.isprintable() else " " for char in str(value)[:61])
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'
