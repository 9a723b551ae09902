"""Estimating one block of series: a draft of its fits, and then its figures."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array
from ...common.threads import in_threads
from ...data.notes import SKIPPED, Notes, for_each_list
from ...data.series import Block, Periods, window_years
from ...messages import estimate_notes, input_notes
from ...messages.note_lists import NO_NOTES, note_list
from ...settings.options import Ddm, Estimate
from ..cohorts import LONGEST_INTERVAL, check_long_interval
from ..ddm.analysis import Analysis, usable_open_age
from ..ddm.choices import DEFAULT_RANGES, Choices
from . import regression
from .cautions import add_cautions
from .censuses import youth
from .constants import Constants
from .identity import FIRST_AGE, Cohorts, follow
from .recommended import Estimates

FEWEST_COHORTS = 3
LOWEST_OPEN_AGE = 50


@dataclass(frozen=True)
class Draft:
    """A block's fits under each kind of series. They are None if no series can be served."""

    block: Block
    notes: Notes
    disagreement: Array  # among GGB, SEG and GGB-SEG
    cohorts: Cohorts | None = None
    slopes: regression.Slopes | None = None
    shared: Array | None = None  # (series, cohorts): the errors that pooled districts have in common

    @property
    def adult_deaths(self) -> Array:
        first_group = max(self.block.first_age, 15) // 5
        return np.asarray(self.block.deaths[:, first_group:].sum(axis=1) * self.block.periods.interval)

    def shares(self, constants: Constants) -> Array:
        """How likely each kind of series is beforehand. Pooled districts learn this from the batch.

        Over 20 years or more, the approximations of following a cohort look like a poor census, so none is supposed.
        """
        if self.block.window >= 20:
            return constants.shares * (1 - constants.poor)
        return constants.shares_given(youth(self.block)) if self.shared is None else constants.shares

    def averaged(self, constants: Constants) -> tuple[Array, Array]:
        """The completeness, and the error of its fit."""
        if self.slopes is None:
            return np.full(len(self.block), np.nan), np.full(len(self.block), np.nan)
        return self.slopes.averaged(self.shares(constants))


def blocks(periods: Periods) -> Iterator[Block]:
    """Cohorts cross as many age groups as a long period needs."""
    if not len(periods):
        return iter(())
    long_window = np.minimum(5 * np.round(periods.interval / 5), 50).astype(int)
    window = np.where(periods.interval < LONGEST_INTERVAL, window_years(periods.interval), long_window)
    return periods.blocks(usable_open_age(periods), window)


def estimated_alone(periods: Periods, options: Estimate, constants: Constants) -> Iterator[Estimates]:
    """Each series from its own counts."""
    return in_threads(lambda block: finished(draft(block, options, constants), constants), blocks(periods))


def draft(
    block: Block, options: Estimate, constants: Constants, shared_errors: Callable[[Block], Array] | None = None
) -> Draft:
    """`shared_errors` gives the errors to take out of the block's cohorts."""
    analysis = Analysis(block, Ddm(), Choices(DEFAULT_RANGES, None, {}))
    notes = analysis.series_notes[:]
    check_long_interval(block, notes, options.max_interval)
    impossible = for_each_list(notes.lists, lambda row: note_list(row.matching(input_notes.SURVIVAL_IMPOSSIBLE)))
    notes.carry(impossible != NO_NOTES, impossible, SKIPPED)
    notes.add(block.open_age < LOWEST_OPEN_AGE, estimate_notes.OPEN_AGE_UNDER_50(age=LOWEST_OPEN_AGE))
    cohort_count = (block.open_age - max(block.first_age, FIRST_AGE) - block.window) // 5 + 1
    too_few = estimate_notes.TOO_FEW_COHORTS(first_age=block.first_age, open_age=block.open_age)
    notes.add(cohort_count < FEWEST_COHORTS, too_few)
    if notes.skipped.all():
        return Draft(block, notes, np.zeros(len(block)))
    cohorts = follow(block)
    if shared_errors is None:
        return Draft(block, notes, _spread_of_methods(analysis), cohorts, regression.fit(cohorts, constants))
    shared = shared_errors(block)
    return Draft(block, notes, np.zeros(len(block)), cohorts, regression.fit(cohorts, constants, shared), shared)


def finished(fits: Draft, constants: Constants, pooled_figures: tuple[Array, Array] | None = None) -> Estimates:
    """With the draft's own completeness and error, unless pooling gave others."""
    completeness, error = pooled_figures or fits.averaged(constants)
    migration = None if fits.cohorts is None else _migration_in_middle_age(fits.cohorts, completeness)
    estimates = Estimates(completeness, error, fits.notes, fits.block, migration=migration)
    add_cautions(estimates, fits.adult_deaths, fits.disagreement)
    if fits.slopes is not None and fits.shared is None:
        chance_of_poor_censuses = fits.slopes.weights(fits.shares(constants)) @ constants.poor
        fits.notes.add(chance_of_poor_censuses > 0.5, estimate_notes.POOR_CENSUSES)
    return estimates


def _migration_in_middle_age(cohorts: Cohorts, completeness: Array) -> Array:
    """What cohorts aged 35 to 64 gained or lost beyond their deaths, beside the deaths of the oldest three.

    Where it is large, migration probably lasts into old age too, and there it looks just like deaths.
    """
    true_deaths = cohorts.deaths / completeness[:, None]
    unexplained = cohorts.fall - true_deaths
    middle_aged = (cohorts.ages >= 35) & (cohorts.ages < 65)
    share_moved = np.nan_to_num(unexplained[:, middle_aged].sum(axis=1) / cohorts.size[:, middle_aged].sum(axis=1))
    old_movers = np.abs(share_moved) * cohorts.size[:, -3:].sum(axis=1)
    return np.asarray(old_movers / true_deaths[:, -3:].sum(axis=1))


def _spread_of_methods(analysis: Analysis) -> Array:
    """The range of the default methods' estimates over their mean; 0 where fewer than two have one."""
    outcomes = [analysis.outcome(method) for method in Ddm().method]
    values = np.array([np.where(outcome.notes.skipped, np.nan, outcome.completeness) for outcome in outcomes])
    highest, lowest = np.fmax.reduce(values), np.fmin.reduce(values)
    return np.nan_to_num(2 * (highest - lowest) / (highest + lowest))
