"""Each series' age range and open-age life expectancy: the run's, unless its location has its own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.arrays import Array
from ...data.series import SEXES, Block, Dataset, place_of
from ...messages import setting_problems
from ...messages.catalogue import Message
from ...messages.problems import nearest, quoted
from ...settings.options import Ddm
from ...settings.values import METHODS, AgeRange
from . import un2019
from .fits import AUTO

# On populations with known truth these older ranges err far less than the automatic choice.
DEFAULT_RANGES: dict[str, AgeRange] = {
    **dict.fromkeys(METHODS, (5, 55)),
    "ggb": (40, 70),
    "seg": (50, 80),
    "ggbseg": (40, 70),
    "seg-delta": (40, 70),
    "preston-coale": (15, 60),
}


@dataclass(frozen=True)
class Choices:
    ages: Mapping[str, AgeRange]
    expectancy: float | None
    overrides: Mapping[int, Mapping[str, Any]]  # by place

    def _own(self, block: Block) -> Iterator[tuple[int, Mapping[str, Any]]]:
        place = block.periods.place
        for row in np.flatnonzero(np.isin(place, list(self.overrides))) if self.overrides else ():
            yield int(row), self.overrides[place[row]]

    def ranges(self, method: str, block: Block) -> tuple[Array, Array]:
        ends = np.tile(_ends(self.ages[method]), (len(block), 1))
        for row, own in self._own(block):
            if method in own["ages"]:
                ends[row] = _ends(own["ages"][method][0])
        return ends[:, 0], ends[:, 1]

    def open_expectancy(self, block: Block) -> Array:
        values = np.full(len(block), self.expectancy or np.nan)
        for row, own in self._own(block):
            values[row] = own.get("open_expectancy", values[row])
        return values


def _ends(ages: AgeRange) -> tuple[int, int]:
    return (AUTO, AUTO) if isinstance(ages, str) else ages


def runs(data: Dataset, options: Ddm) -> Iterator[tuple[Choices, list[str]]]:
    """One choice for each range that was asked for, with the methods that it concerns."""
    defaults = DEFAULT_RANGES | dict.fromkeys(un2019.METHODS if options.preset else (), "auto")
    asked = {method: options.ages.get(method, (defaults[method],)) for method in METHODS}
    overrides = _by_place(data, options)
    for turn in range(max(len(asked[method]) for method in options.method)):
        ages = {method: ranges[min(turn, len(ranges) - 1)] for method, ranges in asked.items()}
        yield Choices(ages, options.open_expectancy, overrides), [m for m in options.method if turn < len(asked[m])]


def unmatched_overrides(data: Dataset, options: Ddm) -> list[Message]:
    """A warning for each override that names no location. A config may serve several lists."""
    names = set(data.locations) if options.overrides else set()
    return [
        setting_problems.IDLE_OVERRIDE(name=quoted(name), nearest=quoted(nearest(name, data.locations[:30000])))
        for name in options.overrides
        if name not in names and names
    ]


def _by_place(data: Dataset, options: Ddm) -> dict[int, dict[str, Any]]:
    found = {}
    for number, name in enumerate(data.locations if options.overrides else ()):
        for code, sex in enumerate(SEXES if (own := options.overrides.get(name, {})) else ()):
            by_sex = own.get(sex, {})
            found[place_of(number, code)] = own | by_sex | {"ages": own.get("ages", {}) | by_sex.get("ages", {})}
    return found
