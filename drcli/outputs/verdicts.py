"""One verdict for a place, from its interval. None says "complete": an interval can only fail to show a shortfall."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..messages.language import later, tr
from .cautions import UNUSABLE, rank

_BLIND = ("hardly sees", "figure is too high")  # cautions under which a high figure shows nothing


@dataclass(frozen=True)
class Verdict:
    name: str
    words: str

    @property
    def short(self) -> str:
        return tr(self.words)


BELOW = Verdict("below", later("Below the target"))
UNCERTAIN = Verdict("uncertain", later("Uncertain"))
MEETS = Verdict("meets", later("Meets the target"))
UNJUDGED = Verdict("unjudged", later("Cannot be judged"))
VERDICTS = (BELOW, UNCERTAIN, MEETS, UNJUDGED)


def verdict(
    completeness: float | None, low: float | None, high: float | None, cautions: Sequence[str], target: float
) -> Verdict:
    """A figure with no interval decides alone."""
    if completeness is None or any(rank(note) < UNUSABLE for note in cautions):
        return UNJUDGED
    if (completeness if high is None else high) < target:
        return BELOW
    blind = any(words in note for note in cautions for words in _BLIND)
    return MEETS if (completeness if low is None else low) >= target and not blind else UNCERTAIN
