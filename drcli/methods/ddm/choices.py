"""Each series' age range and life expectancy at the open age. A location's overrides come before the run's options."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.arrays import Array
from ...data.dataset import Dataset
from ...data.series import SEXES, Block, place_of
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

    def _overridden_rows(self, block: Block) -> Iterator[tuple[int, Mapping[str, Any]]]:
        if not self.overrides:
            return
        place = block.periods.place
        for row in np.flatnonzero(np.isin(place, list(self.overrides))):
            yield int(row), self.overrides[place[row]]

    def ranges(self, method: str, block: Block) -> tuple[Array, Array]:
        """The first and last age of each series' range."""
        ends = np.tile(_ends(self.ages[method]), (len(block), 1))
        for row, override in self._overridden_rows(block):
            if method in override["ages"]:
                ends[row] = _ends(override["ages"][method][0])
        return ends[:, 0], ends[:, 1]

    def open_expectancy(self, block: Block) -> Array:
        """The user's life expectancy at the open age, for each series; NaN where there is none."""
        expectancy = np.full(len(block), self.expectancy or np.nan)
        for row, override in self._overridden_rows(block):
            expectancy[row] = override.get("open_expectancy", expectancy[row])
        return expectancy


def _ends(ages: AgeRange) -> tuple[int, int]:
    return (AUTO, AUTO) if isinstance(ages, str) else ages


def runs(data: Dataset, options: Ddm) -> Iterator[tuple[Choices, list[str]]]:
    """The user may ask for several ranges. Run n has each method's nth range, and lists the methods that have one."""
    defaults = dict(DEFAULT_RANGES)
    if options.preset:
        defaults |= dict.fromkeys(un2019.METHODS, "auto")
    ranges_by_method = {method: options.ages.get(method, (defaults[method],)) for method in METHODS}
    overrides = _overrides_by_place(data, options)
    run_count = max(len(ranges_by_method[method]) for method in options.method)
    for run in range(run_count):
        ages = {method: ranges[min(run, len(ranges) - 1)] for method, ranges in ranges_by_method.items()}
        methods = [method for method in options.method if run < len(ranges_by_method[method])]
        yield Choices(ages, options.open_expectancy, overrides), methods


def unmatched_overrides(data: Dataset, options: Ddm) -> list[Message]:
    """A warning for each override that names no location. It is no error, since a config may serve other files."""
    names = set(data.locations) if options.overrides else set()
    return [
        setting_problems.IDLE_OVERRIDE(name=quoted(name), nearest=quoted(nearest(name, data.locations[:30000])))
        for name in options.overrides
        if name not in names and names
    ]


def _overrides_by_place(data: Dataset, options: Ddm) -> dict[int, dict[str, Any]]:
    """An override for one sex comes before that for its whole location."""
    if not options.overrides:
        return {}
    overrides = {}
    for location, name in enumerate(data.locations):
        for_location = options.overrides.get(name)
        if not for_location:
            continue
        for sex, sex_name in enumerate(SEXES):
            for_sex = for_location.get(sex_name, {})
            ages = for_location.get("ages", {}) | for_sex.get("ages", {})
            overrides[place_of(location, sex)] = for_location | for_sex | {"ages": ages}
    return overrides
