"""Which of a row's notes matter most, and which hold for most rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

from ..data.notes import SEPARATOR

# Words of notes, the gravest first. The first two kinds leave no figure to judge by.
_GRAVEST = (
    "do not count the same population|do not fit the censuses|are they of one sex|check their units",
    "implausibly (high|far)",
    "implausibly low|hardly sees|stable population, and",
    "weak evidence|two values give",
    "were not used|were left out, since|lost rows|do not add up|has only .* locations|whole year|not registered",
    "settle it with|beside V|taken as calendar",
    "too wide",
    "fewer than",
    "pandemic|jump|drop from",
    "disagree widely",
    "were interpolated|ten-year age|years apart",
)
UNUSABLE = 2
# Words of the notes that only inform. Any other is a caution.
_REMARKS = re.compile(
    r"^no [a-z-]+: |^covers |pooled|window lacks|windows lack|window, centred|window's deaths|table's nearest year"
    r"|spread in proportion|^wide age groups|were added up|is an estimate|both sexes (were|together|is)"
    r"|country effect|fails where|^the population is (your|projected|extended)|^the trend in|have no interval|would add"
    r"|^some values are|^significantly above|^just under|^likely cause|share a census|rests on the censuses"
    r"|^without 5q0|gives a constant|series (together|have no|has no st)|^closed at|^preset|was shortened|^assumes a"
    r"|two thirds|is held at|table starts at|follow (the given|a curve)|were smoothed|rates are lowered|has no rate"
    r"|needs people in|change of territory"
)
INFORMS = len(_GRAVEST) + 1
FEWEST_ROWS = 3  # for a note to be said once


@lru_cache(maxsize=4096)
def rank(note: str) -> int:
    """0 for the gravest caution, and INFORMS for a note that is none."""
    if _REMARKS.search(note):
        return INFORMS
    return next((number for number, words in enumerate(_GRAVEST) if re.search(words, note)), len(_GRAVEST))


@lru_cache(maxsize=4096)
def ranked(*texts: str) -> Sequence[str]:
    """The distinct notes in these texts, the gravest first."""
    return tuple(sorted(dict.fromkeys(note for text in texts for note in text.split(SEPARATOR) if note), key=rank))


def common(rows: Sequence[Iterable[str]]) -> dict[str, int]:
    """The notes of more than half the rows, the gravest first, with the number of rows that have each."""
    counts = Counter(note for notes in rows for note in notes)
    most = [note for note, count in counts.items() if count > len(rows) / 2 and count >= FEWEST_ROWS]
    return {note: counts[note] for note in sorted(most, key=rank)}
