"""Which notes hold for most rows, so that they can be said once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from ..messages.catalogue import Message

FEWEST_ROWS = 3  # for a note to be said once


def common(rows: Sequence[Iterable[Message]]) -> dict[Message, int]:
    """The notes of more than half the rows, the gravest first, with the number of rows that have each."""
    counts = Counter(note for notes in rows for note in notes)
    frequent = [note for note, count in counts.items() if count > len(rows) / 2 and count >= FEWEST_ROWS]
    return {note: counts[note] for note in sorted(frequent, key=lambda note: note.gravity)}
