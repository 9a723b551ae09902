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
        """An axis that holds the intervals, the target and 100%. Its ends are multiples of 20%."""
        lows = [place.low or place.completeness or 1 for place in places]
        highs = [place.high or place.completeness or 1 for place in places]
        lowest = min([target - 0.05, *lows])
        highest = max([1.05, *highs])
        return cls(low=max(math.floor(5 * lowest) / 5, 0), high=min(math.ceil(5 * highest) / 5, HIGHEST))

    @property
    def ticks(self) -> list[float]:
        return [n / 5 for n in range(round(5 * self.low), round(5 * self.high) + 1)]

    def at(self, value: float) -> float:
        """A value's position, as a percentage of the axis's length. A value beyond the axis is drawn at its end."""
        on_axis = min(max(value, self.low), self.high)
        return round(100 * (on_axis - self.low) / (self.high - self.low), 1)


@dataclass(frozen=True)
class Classes:
    """The map's classes of completeness: three below the target, and three at or above it."""

    target: float

    @property
    def edges(self) -> list[float]:
        step = min(0.1, self.target / 3)
        room = max(1 - self.target, 0.04)  # between the target and 100%
        edges = (
            self.target - 2 * step,
            self.target - step,
            self.target,
            self.target + room / 2,
            self.target + 3 * room / 4,
        )
        return [round(edge, 2) for edge in edges]

    def of(self, completeness: float) -> int:
        """The number of a figure's class. The figure is first rounded, as it is for showing."""
        return bisect_right(self.edges, round(completeness, 2))

    @property
    def labels(self) -> list[str]:
        edges = [percent(edge, 0) for edge in self.edges]
        between = (f"{low}–{percent(high - 0.01, 0)}" for low, high in zip(edges, self.edges[1:], strict=False))
        return [tr("under {value}", value=edges[0]), *between, tr("{value} or more", value=edges[-1])]
