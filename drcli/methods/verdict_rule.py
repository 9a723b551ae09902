"""The one rule for a verdict. None says "complete": an interval can only fail to show a shortfall."""

from __future__ import annotations

import numpy as np

from ..common.arrays import Array
from ..data.notes import Notes
from ..data.verdicts import BELOW, MEETS, UNCERTAIN, UNJUDGED, VERDICTS
from ..messages import estimate_notes
from ..messages.catalogue import Effect
from ..messages.note_lists import NoteList


def judge(completeness: Array, low: Array, high: Array, notes: Notes, target: float) -> Array:
    """Each row's verdict, as a position in VERDICTS. Where there is no interval, the figure itself decides.

    A doubt moves an end of the interval outward, as far as its fault can reach. Most faults have no such limit.
    """
    with np.errstate(invalid="ignore"):  # 0 times no limit is no number, and is not below the target
        lowest = np.where(np.isnan(low), completeness, low) / notes.reach(Effect.MAY_BE_HIGH)
        highest = np.where(np.isnan(high), completeness, high) * notes.reach(Effect.MAY_BE_LOW)
    conditions = {
        UNJUDGED: notes.skipped | np.isnan(completeness) | notes.have_effect(Effect.BLOCKS),
        BELOW: highest < target,
        MEETS: lowest >= target,
    }
    positions = [VERDICTS.index(verdict) for verdict in conditions]
    return np.select(list(conditions.values()), positions, default=VERDICTS.index(UNCERTAIN))


def may_be_quoted(notes: NoteList) -> bool:
    """Whether a sentence may give the row's figure, or rest a trend on it."""
    return not notes.effect and not notes.has(estimate_notes.TOO_WIDE)
