"""The ranked chart's axis, and the map's classes."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from ...messages.language import tr
from ..answers import Answer
from ..wording import percent

HIGHEST = 1.4


@dataclass(frozen=True)
class Axis:
    low: float
    high: float

    @classmethod
    def around(cls, places: Sequence[Answer], target: float) -> Axis:
        lows, highs = (
            [own.low or own.completeness or 1 for own in places],
            [own.high or own.completeness or 1 for own in places],
        )
        return cls(
            max(math.floor(5 * min([target - 0.05, *lows])) / 5, 0),
            min(math.ceil(5 * max([1.05, *highs])) / 5, HIGHEST),
        )

    @property
    def ticks(self) -> list[float]:
        return [n / 5 for n in range(round(5 * self.low), round(5 * self.high) + 1)]

    def at(self, value: float) -> float:
        """As a percentage of its length. What lies beyond is drawn at the end."""
        return round(100 * (min(max(value, self.low), self.high) - self.low) / (self.high - self.low), 1)


@dataclass(frozen=True)
class Classes:
    """Three below the target, and three from it up."""

    target: float

    @property
    def edges(self) -> list[float]:
        step, room = min(0.1, self.target / 3), max(1 - self.target, 0.04)
        edges = (
            self.target - 2 * step,
            self.target - step,
            self.target,
            self.target + room / 2,
            self.target + 3 * room / 4,
        )
        return [round(edge, 2) for edge in edges]

    def of(self, completeness: float) -> int:
        """By the figure as it is shown."""
        return bisect_right(self.edges, round(completeness, 2))

    @property
    def labels(self) -> list[str]:
        edges = [percent(edge, 0) for edge in self.edges]
        between = (f"{low}–{percent(high - 0.01, 0)}" for low, high in zip(edges, self.edges[1:], strict=False))
        return [tr("under {value}", value=edges[0]), *between, tr("{value} or more", value=edges[-1])]
