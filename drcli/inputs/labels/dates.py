"""Whether a file's dates put the day or the month first."""

from __future__ import annotations

from collections.abc import Iterable

from ...common.dates import day_and_month
from ...messages import layout_problems
from ...messages.problems import InputError, quoted


class AmbiguousDate(InputError):
    def __init__(self, text: str) -> None:
        super().__init__(layout_problems.AMBIGUOUS_DATE(value=quoted(text)))
        self.text = text


def date_order(texts: Iterable[str]) -> str | None:
    """The order that a file's dates show; None if it does not matter."""
    pairs = {text: (int(match[1]), int(match[2])) for text in texts if (match := day_and_month(text))}
    day_first = any(second <= 12 < first for first, second in pairs.values())
    month_first = any(first <= 12 < second for first, second in pairs.values())
    if day_first != month_first:
        return "dmy" if day_first else "mdy"
    for text, (first, second) in pairs.items():
        if first != second and min(first, second) <= 12:
            raise AmbiguousDate(text)
    return None
