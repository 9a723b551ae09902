"""Every note and problem is declared once: its code, its words, its gravity, and what it does to a verdict.

The rest of drcli handles a `Message`, which is a code with values. Words are made only on output, by `language.worded`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from enum import Flag, IntEnum
from importlib import import_module
from typing import Any, Literal

Level = Literal["error", "warning", "note"]
Kind = Literal["row", "problem", "phrase"]  # a note on a row of results; a finding about an input; a part of either
NOTE_MODULES = ("verdict_notes", "estimate_notes", "annual_notes", "registration_notes", "input_notes", "method_notes")
REACH_OF_A_CENSUS = 2.0  # a faulty census may halve or double a figure
PROBLEM_MODULES = (
    "file_problems",
    "layout_problems",
    "assembly_problems",
    "registration_problems",
    "setting_problems",
    "run_problems",
)


class Gravity(IntEnum):
    """How much a note matters, the gravest first. All above SKIP give a row the status `warning`."""

    MISFIT = 0  # the tables do not belong together
    IMPOSSIBLE = 1
    UNRELIABLE = 2
    WEAK = 3
    LOST = 4  # counts are missing
    GUESSED = 5
    WIDE = 6
    FEW = 7
    SHOCK = 8
    DISAGREEMENT = 9
    ROUGH = 10
    CAUTION = 11
    SKIP = 12  # the reason why a row has no figure
    REMARK = 13


class Effect(Flag):
    """What a note does to the verdict on its row."""

    NONE = 0
    MAY_BE_HIGH = 1  # the figure cannot show that the target is met
    MAY_BE_LOW = 2  # it cannot show that the target is missed
    MAY_BE_EITHER = 3
    BLOCKS = 4  # it cannot be judged at all


@dataclass(frozen=True)
class Declaration:
    code: str  # stable: scripts rely on it
    kind: Kind
    template: str
    advice: str = ""  # what it means and what to do, where the template does not say
    gravity: Gravity = Gravity.REMARK
    effect: Effect = Effect.NONE
    level: Level = "note"  # of a problem
    reach: float = math.inf  # the factor by which its fault could move the figure: a verdict beyond that stands
    is_graded: bool = False  # whether it is a remark, except in an extreme case


DECLARED: dict[str, Declaration] = {}


@dataclass(frozen=True)
class Message:
    """A code with its template's values. A value may be text, a number, another message, or a tuple of those."""

    code: str
    values: tuple[tuple[str, Any], ...] = ()
    is_extreme: bool = False  # of a graded note
    own_reach: float | None = None  # where the data tell more than the declaration does

    def __call__(self, **values: Any) -> Message:
        return replace(self, values=tuple(values.items()))

    @property
    def extreme(self) -> Message:
        """A graded note as a caution."""
        return replace(self, is_extreme=True)

    @property
    def reach(self) -> float:
        return self.own_reach or self.declaration.reach

    def value(self, name: str) -> Any:
        return dict(self.values)[name]

    def is_a(self, *others: Message) -> bool:
        return any(self.code == other.code for other in others)

    @property
    def declaration(self) -> Declaration:
        if self.code not in DECLARED:  # the message came from another process
            declarations()
        return DECLARED[self.code]

    @property
    def gravity(self) -> Gravity:
        is_mild = self.declaration.is_graded and not self.is_extreme
        return Gravity.REMARK if is_mild else self.declaration.gravity

    @property
    def is_caution(self) -> bool:
        """Whether it does more than inform."""
        return self.gravity < Gravity.REMARK

    def __format__(self, spec: str) -> str:
        raise TypeError(f"the message {self.code} has no words yet: use `worded` or `english`")


def declarations() -> list[Declaration]:
    """All of drcli's declarations. Importing a module declares its messages."""
    for module in (*NOTE_MODULES, *PROBLEM_MODULES, "phrases"):
        import_module(f"{__package__}.{module}")
    return list(DECLARED.values())


def declared_in(module: str) -> list[Declaration]:
    """The declarations of one module. A phrase counts only in `phrases`, even if another module imports it."""
    names = vars(import_module(f"{__package__}.{module}"))
    declared = [message.declaration for message in names.values() if isinstance(message, Message)]
    if module == "phrases":
        return [declaration for declaration in declared if declaration.kind == "phrase"]
    return [declaration for declaration in declared if declaration.kind != "phrase"]


def _declare(declaration: Declaration) -> Message:
    if DECLARED.setdefault(declaration.code, declaration) != declaration:
        raise ValueError(f"the code {declaration.code} is declared twice")
    return Message(declaration.code)


def remark(code: str, template: str, advice: str) -> Message:
    """A note that only informs. Its row stays `ok`."""
    return _declare(Declaration(code, "row", template, advice))


def caution(
    code: str, template: str, advice: str, gravity: Gravity, effect: Effect = Effect.NONE, reach: float = math.inf
) -> Message:
    """A note that gives its row the status `warning`."""
    return _declare(Declaration(code, "row", template, advice, gravity, effect, reach=reach))


def graded(code: str, template: str, advice: str, gravity: Gravity) -> Message:
    """A note on what the interval already shows. It is a remark, and its `extreme` is a caution of this gravity."""
    return _declare(Declaration(code, "row", template, advice, gravity, is_graded=True))


def reason(code: str, template: str, advice: str) -> Message:
    """Why a row is skipped."""
    return _declare(Declaration(code, "row", template, advice, Gravity.SKIP))


def error(code: str, template: str, advice: str = "") -> Message:
    """A problem for which something was left out, or nothing was done."""
    return _declare(Declaration(code, "problem", template, advice, level="error"))


def warning(code: str, template: str, advice: str = "") -> Message:
    return _declare(Declaration(code, "problem", template, advice, level="warning"))


def notice(code: str, template: str, advice: str = "") -> Message:
    """How an input was understood, where that is most likely right."""
    return _declare(Declaration(code, "problem", template, advice))


def phrase(code: str, template: str) -> Message:
    """Words that stand in another message, or around it."""
    return _declare(Declaration(code, "phrase", template))
