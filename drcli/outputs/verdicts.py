"""One verdict for a place, from its interval. None says "complete": an interval can only fail to show a shortfall."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..messages import annual_notes
from ..messages.catalogue import Effect, Message
from ..messages.language import later, tr
from ..messages.note_lists import note_list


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
    completeness: float | None, low: float | None, high: float | None, cautions: Sequence[Message], target: float
) -> Verdict:
    """A figure with no interval decides alone."""
    if completeness is None or note_list(cautions).effect & Effect.BLOCKS:
        return UNJUDGED
    if (completeness if high is None else high) < target:
        return BELOW
    blind = note_list(cautions).has(annual_notes.MODEL_IS_BLIND, annual_notes.ADULT_MORTALITY_HIGH)
    return MEETS if (completeness if low is None else low) >= target and not blind else UNCERTAIN
