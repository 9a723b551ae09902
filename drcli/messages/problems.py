"""What can go wrong, as data and as exceptions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Level = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Problem:
    """One finding about an input. An error means that something was left out."""

    level: Level
    message: str
    file: str = ""
    line: int | None = None
    column: str = ""

    def __str__(self) -> str:
        place = [self.file, self.line and f"line {self.line}", self.column and f"column {self.column}"]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.message}" if where else self.message


class DrcliError(Exception):
    """The base of every error that drcli raises on purpose."""


class SettingsError(DrcliError, ValueError):
    """A wrong option or config."""


class InputError(DrcliError):
    """An input that cannot be used. `problems` holds the findings that led to it."""

    faulty = False  # a known table with a fault, rather than something that may be no table

    def __init__(
        self, message: str, line: int | None = None, column: str = "", problems: Iterable[Problem] = ()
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
    found = get_close_matches(word.casefold()[:200], list(folded), n=1, cutoff=cutoff)
    return folded[found[0]] if found else None


def quoted(value: object) -> str:
    """A user's value as a message shows it: in quotes, short, and with no control characters."""
    text = "".join(char if char.isprintable() else " " for char in str(value)[:61])
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'
