"""The verdicts as people read them."""

from __future__ import annotations

from ..data.verdicts import BELOW, MEETS, UNCERTAIN, UNJUDGED
from ..messages.language import later, tr

VERDICT_NAMES = {
    BELOW: later("Below the target"),
    UNCERTAIN: later("Uncertain"),
    MEETS: later("Meets the target"),
    UNJUDGED: later("Cannot be judged"),
}


def verdict_name(verdict: str) -> str:
    return tr(VERDICT_NAMES[verdict])
