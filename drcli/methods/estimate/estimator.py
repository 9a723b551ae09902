"""Each series' recommended completeness, its interval and its cautions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...notes import Notes
from ...profiles import SPLIT_NOTE
from ...series import Block, Periods
from ...settings.options import Ddm, Estimate
from ..cohorts import check_interval
from ..ddm.analysis import FEW_DEATHS, Analysis, usable_open_age, warn_if_implausible
from ..ddm.choices import DEFAULT_RANGES, Choices
from . import regression
from .constants import Constants, fitted
from .identity import FIRST_AGE, follow

Z_95 = 1.96
FEWEST_COHORTS = 3
LOWEST_OPEN_AGE = 50
TESTED_OPEN_AGE = 75  # the accuracy was measured from here up
TOO_WIDE = 0.15  # the interval's half-width, as a share of the estimate
SPLITTING_ERRORS = {"people": 0.03, "deaths": 0.006}  # of ten-year groups: benchmarks/decades.py measures them
DISAGREEING = 0.15  # the highest of GGB, SEG and GGB-SEG less the lowest, as a share of their mean


@dataclass(frozen=True)
class Estimates:
    block: Block
    completeness: Array
    error: Array  # the relative standard deviation of 1 / completeness
    notes: Notes

    @property
    def low(self) -> Array:
        return self.completeness / (1 + Z_95 * self.error)

    @property
    def high(self) -> Array:
        return self.completeness / (1 - Z_95 * self.error)


def estimates(periods: Periods, options: Estimate, constants: Constants | None = None) -> Iterator[Estimates]:
    for block in periods.blocks(usable_open_age(periods)):
        yield _estimate(block, options, constants or fitted())


def _estimate(block: Block, options: Estimate, constants: Constants) -> Estimates:
    analysis = Analysis(block, Ddm(), Choices(DEFAULT_RANGES, None, {}))
    notes = analysis.series_notes[:]
    check_interval(block, notes)
    notes.skip(block.open_age < LOWEST_OPEN_AGE, f"the open age group must start at {LOWEST_OPEN_AGE} or above")
    count = (block.open_age - max(block.first_age, FIRST_AGE) - block.window) // 5 + 1
    notes.skip(count < FEWEST_COHORTS, f"ages {block.first_age} to {block.open_age}+ hold fewer than three cohorts")
    if notes.skipped.all():
        none = np.full(len(block), np.nan)
        return Estimates(block, none, none, notes)
    completeness, error = regression.fit(follow(block), constants, options.census_error)
    spread = _spread_of_methods(analysis)
    error = np.sqrt(error**2 + (constants.disagreement * spread) ** 2 + constants.residual**2)
    for what, cost in SPLITTING_ERRORS.items():
        error = np.hypot(error, cost * notes.mention(f"{SPLIT_NOTE} ({what})"))
    found = Estimates(block, completeness, error, notes)
    _judge(found, spread)
    return found


def _spread_of_methods(analysis: Analysis) -> Array:
    """The range of the default methods' estimates over their mean; 0 where fewer than two have one."""
    outcomes = [analysis.outcome(method) for method in Ddm().method]
    values = np.array([np.where(outcome.notes.skipped, np.nan, outcome.completeness) for outcome in outcomes])
    highest, lowest = np.fmax.reduce(values), np.fmin.reduce(values)
    return np.nan_to_num(2 * (highest - lowest) / (highest + lowest))


def _judge(found: Estimates, spread: Array) -> None:
    block, notes = found.block, found.notes
    deaths = block.deaths[:, max(block.first_age, 15) // 5 :].sum(axis=1) * block.periods.interval
    notes.skip(deaths == 0, "no adult deaths were registered")
    notes.skip(~np.isfinite(found.completeness * found.error), "too few old people or registered deaths among them")
    notes.skip(found.completeness <= 0, "the cohorts did not shrink: migration or census errors outweigh their deaths")
    notes.skip(Z_95 * found.error > 0.95, "the interval has no upper end: the data cannot tell the completeness")
    notes.warn(found.high - found.low > 2 * TOO_WIDE * found.completeness, "the interval is too wide to be of use")
    notes.warn(spread > DISAGREEING, "GGB, SEG and GGB-SEG disagree widely: suspect migration, ages or coverage")
    warn_if_implausible(notes, found.completeness)
    notes.warn(deaths < FEW_DEATHS, f"fewer than {FEW_DEATHS} adult deaths")
    notes.warn(
        block.open_age < TESTED_OPEN_AGE, f"the open age is below {TESTED_OPEN_AGE}, so most old deaths have no age"
    )
