"""Estimating one block of series: a draft of its fits, and then its figures."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.arrays import Array
from ...common.threads import in_threads
from ...data.notes import SKIPPED, Notes, for_each_list
from ...data.series import Block, Periods, window_years
from ...messages import estimate_notes, input_notes, phrases
from ...messages.note_lists import NO_NOTES, note_list
from ...settings.options import Ddm, Estimate
from ..cohorts import LONGEST_INTERVAL, check_long_interval
from ..ddm.analysis import Analysis, usable_open_age
from ..ddm.choices import DEFAULT_RANGES, Choices
from . import regression
from .cautions import add_cautions
from .censuses import signs_of_poor_censuses
from .constants import Constants
from .identity import FIRST_AGE, Cohorts, follow
from .recommended import Estimates

FEWEST_COHORTS = 3
LOWEST_OPEN_AGE = 50
# What the interval adds for errors that the fit cannot see, as shares of the estimate. docs/estimator.md explains.
UNSEEN, OF_DISAGREEMENT, LONG_PERIOD = 0.009, 0.15, 0.015
OF_MIGRATION, OF_OWN_MIGRATION = 0.25, 0.15  # alone; and pooled, once the country's is taken out
# What splitting ten-year age groups adds. benchmarks/decades.py measures it.
SPLITTING_ERRORS = {phrases.PEOPLE: 0.03, phrases.DEATHS: 0.006}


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

    @cached_property
    def signs(self) -> Array:
        return signs_of_poor_censuses(self.block)

    def shares(self, constants: Constants) -> Array:
        """How likely each kind of series is beforehand. Pooled districts learn this from the batch.

        Over 20 years or more, the approximations of following a cohort look like a poor census, so none is supposed.
        """
        if self.block.window >= 20:
            return constants.shares * (1 - constants.poor)
        return constants.shares_given(self.signs) if self.shared is None else constants.shares

    def averaged(self, constants: Constants) -> tuple[Array, Array]:
        """The completeness, and its error with the additions. The districts' sum carries those that they share."""
        if self.slopes is None or self.cohorts is None:
            return np.full(len(self.block), np.nan), np.full(len(self.block), np.nan)
        interval = self.block.periods.interval
        completeness, error_of_fit = self.slopes.averaged(self.shares(constants))
        migration = _migration_in_middle_age(self.cohorts, completeness, self.shared)
        if self.shared is None:
            unseen = UNSEEN * np.sqrt(np.maximum(10 / interval, 1))
            errors = [error_of_fit, OF_MIGRATION * migration, unseen, OF_DISAGREEMENT * self.disagreement]
        else:
            errors = [error_of_fit, OF_OWN_MIGRATION * migration]
        errors.append(np.where(interval >= LONGEST_INTERVAL, LONG_PERIOD, 0))
        return completeness, np.linalg.norm(errors, axis=0)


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
    for what, cost in SPLITTING_ERRORS.items():
        was_split = fits.notes.holds(input_notes.DECADES_SPLIT(what=what))
        error = np.hypot(error, np.where(was_split, cost, 0))
    error = np.hypot(error, np.nan_to_num(fits.block.periods.scalar("gap_error")))
    estimates = Estimates(completeness, error, fits.notes, fits.block)
    add_cautions(estimates, fits.adult_deaths, fits.disagreement)
    if fits.slopes is not None and fits.shared is None:
        chance_of_poor_censuses = fits.slopes.weights(fits.shares(constants)) @ constants.poor
        fits.notes.add(chance_of_poor_censuses > 0.5, estimate_notes.POOR_CENSUSES)
    return estimates


def _migration_in_middle_age(cohorts: Cohorts, completeness: Array, shared: Array | None) -> Array:
    """What cohorts aged 35 to 64 gained or lost beyond their deaths, beside the deaths of the oldest three.

    Where it is large, migration probably lasts into old age too, and there it looks just like deaths.
    """
    true_deaths = cohorts.deaths / completeness[:, None]
    unexplained = cohorts.fall - true_deaths - (0 if shared is None else shared * cohorts.size)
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
