"""Years of shock, in which a jump in registered deaths is put down to mortality and not to the register."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Array, interpolated
from ...data.dataset import Dataset
from ...data.years import is_shock
from ..years import Yearly, in_part_year

LEAST_JUMP, SIGMAS = 0.03, 2  # a jump must exceed the usual noise of a year, and that of counting
REACH = 2  # a steady year's level is the median of the years this near it


@dataclass(frozen=True)
class Shocks:
    rows: Yearly
    registered: Array
    possible: Array  # the years of shock
    steady: Array  # the other sound years
    factor: Array  # by which each year's true deaths exceed the trend

    @classmethod
    def among(cls, rows: Yearly, registered: Array, data: Dataset) -> Shocks:
        sound = ~rows.notes.skipped & (registered > 0)
        shock = is_shock(rows.year, data.settings.reading.shock_years)
        steady = sound
        if shock.any():
            steady = sound & ~shock & ~in_part_year(rows, data)
        return cls(rows, registered, sound & shock, steady, np.ones(len(rows)))

    def refitted(self, expected: Array) -> Shocks:
        """New factors, from `expected` deaths that include the present ones.

            level = ln(registered / expected without the factor)        jump = level - the level of nearby steady years

        The factor is exp(jump) in a year of shock whose jump is too large for chance, and otherwise 1.
        """
        place, year = self.rows.place, self.rows.year
        level = np.log(self.registered * self.factor / expected)
        steady = Yearly({"level": level}, place, year, self.rows.notes).take(self.steady)
        nearby_levels = [steady.at("level", steady.place, steady.year + step) for step in range(-REACH, REACH + 1)]
        smooth = np.nanmedian(nearby_levels, axis=0)
        usual, _ = interpolated(steady.place, steady.year, smooth, place, year)
        jump = level - usual
        is_real = self.possible & (jump > np.hypot(LEAST_JUMP, SIGMAS / np.sqrt(self.registered)))
        return replace(self, factor=np.where(is_real, np.exp(jump), 1))

    def factor_at(self, place: Array, year: Array) -> Array:
        return np.append(self.factor, 1)[self.rows.rows_at(place, year)]
