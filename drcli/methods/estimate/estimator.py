"""Each series' recommended completeness, its interval and its cautions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Array
from ...data.notes import SKIPPED, Notes, for_each_list
from ...data.series import USUAL_UNDERCOUNT, Block, Dataset, Periods, window_years
from ...messages import estimate_notes, input_notes, phrases
from ...messages.note_lists import NO_NOTES, note_list
from ...settings.options import Ddm, Estimate
from ..cohorts import LONGEST_INTERVAL, VERY_LONGEST, check_long_interval
from ..ddm.analysis import FEW_DEATHS, Analysis, usable_open_age, warn_if_implausible
from ..ddm.choices import DEFAULT_RANGES, Choices
from ..quality import single_years_at, whipple
from . import regression
from .censuses import as_estimated, signs_of_poor_censuses, warn_of_shared_censuses
from .constants import Constants, fitted
from .identity import FIRST_AGE, Cohorts, follow

Z_95 = 1.96
FEWEST_COHORTS = 3
LOWEST_OPEN_AGE = 50
TESTED_OPEN_AGE = 75  # the accuracy was measured from here up
TOO_WIDE = 0.15  # the interval's half-width, as a share of the estimate
WIDEST = 2.0
DISAGREEING = 0.15  # the highest of GGB, SEG and GGB-SEG less the lowest, as a share of their mean
# What the interval adds for errors that the fit cannot see, as shares of the estimate. docs/estimator.md explains.
UNSEEN, OF_DISAGREEMENT, LONG_PERIOD = 0.009, 0.15, 0.015
OF_BAD_CENSUS, OF_ROUNDING, NOTABLE_ROUNDING = 0.15, 0.3, 0.05
OF_MIGRATION, OF_OWN_MIGRATION = 0.25, 0.15  # alone; and pooled, once the country's is taken out
UNLIKE_AGES = 0.2  # in logs, beyond the estimate's error: how far young adults' completeness may lie from it
SPLITTING_ERRORS = {
    phrases.PEOPLE: 0.03,
    phrases.DEATHS: 0.006,
}  # of ten-year groups: benchmarks/decades.py measures them


@dataclass(frozen=True)
class Recommended:
    """A figure for each period."""

    completeness: Array
    error: Array  # the standard deviation of its logarithm
    notes: Notes
    shared_error: Array  # the part of the error that all the districts of its pool have in common; else 0

    @property
    def low(self) -> Array:
        return self.completeness * np.exp(-Z_95 * self.error)

    @property
    def high(self) -> Array:
        return self.completeness * np.exp(Z_95 * self.error)

    def take(self, rows: Array) -> Recommended:
        return Recommended(self.completeness[rows], self.error[rows], self.notes[rows], self.shared_error[rows])


@dataclass(frozen=True)
class Estimates(Recommended):
    """Those of one block."""

    block: Block


@dataclass(frozen=True)
class Draft:
    """A block's fits under each kind of series. They are None if no series can be served."""

    block: Block
    notes: Notes
    disagreement: Array
    cohorts: Cohorts | None = None
    slopes: regression.Slopes | None = None
    shared: Array | None = None

    @property
    def adult_deaths(self) -> Array:
        block = self.block
        return np.asarray(block.deaths[:, max(block.first_age, 15) // 5 :].sum(axis=1) * block.periods.interval)

    def shares(self, constants: Constants) -> Array:
        """Pooled districts learn theirs from the batch.

        Over 20 years or more, the approximations of following a cohort look like a poor census, so none is supposed.
        """
        if self.block.window >= 20:
            return constants.shares * (1 - constants.poor)
        return constants.shares_given(signs_of_poor_censuses(self.block)) if self.shared is None else constants.shares

    def averaged(self, constants: Constants) -> tuple[Array, Array]:
        """The completeness, and its error with the additions. The districts' sum carries those that they share."""
        if self.slopes is None or self.cohorts is None:
            return np.full(len(self.block), np.nan), np.full(len(self.block), np.nan)
        completeness, error = self.slopes.averaged(self.shares(constants))
        moved = _migration_in_middle_age(self.cohorts, completeness, self.shared)
        if self.shared is None:
            unseen = UNSEEN * np.sqrt(np.maximum(10 / self.block.periods.interval, 1))
            parts = [error, OF_MIGRATION * moved, unseen, OF_DISAGREEMENT * self.disagreement]
        else:
            parts = [error, OF_OWN_MIGRATION * moved]
        parts.append(LONG_PERIOD * (self.block.periods.interval >= LONGEST_INTERVAL))
        return completeness, np.linalg.norm(parts, axis=0)


def estimates(data: Dataset, options: Estimate, constants: Constants | None = None) -> Iterator[Estimates]:
    constants = (constants or fitted()).with_coverage(options.census_error)
    periods = as_estimated(data.periods)
    if options.pool:
        from .pooling import pooled_estimates

        return pooled_estimates(periods, data.is_sum(periods.location), options, constants)
    return (finished(draft(block, options, constants), constants) for block in blocks(periods))


def collected(size: int, parts: Iterable[Estimates]) -> Recommended:
    every = Recommended(np.full(size, np.nan), np.full(size, np.nan), Notes.blank(size), np.zeros(size))
    with np.errstate(all="ignore"):
        for part in parts:
            index = part.block.index
            every.completeness[index], every.error[index] = part.completeness, part.error
            every.notes[index], every.shared_error[index] = part.notes, part.shared_error
    return every


def judged(data: Dataset, options: Estimate, constants: Constants | None = None) -> Recommended:
    every = collected(len(data.periods), estimates(data, options, constants))
    with np.errstate(all="ignore"):
        warn_of_shared_censuses(data.periods, every.completeness, every.low, every.notes)
    doubted = every.notes.has(
        input_notes.CENSUSES_DIFFER, estimate_notes.SHARES_SUSPECT_CENSUS, estimate_notes.CENSUS_SUSPECT
    )
    every.error[doubted] = np.hypot(every.error[doubted], OF_BAD_CENSUS)
    if len(data.single_years):
        with np.errstate(all="ignore"):
            first, second = (whipple(single_years_at(data, date)) for date in (data.periods.date1, data.periods.date2))
        rounding = np.nan_to_num(np.abs(first - second)) / 400  # the change in the share of people who round their age
        every.notes.add(differs := rounding > NOTABLE_ROUNDING, estimate_notes.HEAPING_DIFFERS)
        every.error[differs] = np.hypot(every.error, OF_ROUNDING * rounding * 10 / data.periods.interval)[differs]
    return every


def recommended(data: Dataset, options: Estimate) -> Recommended:
    """Relative to the censuses, whatever `options.share` says."""
    options = replace(options, share=False)
    return data.remembered(options, lambda: judged(data, options))


def with_long_periods(data: Dataset, options: Estimate) -> Recommended:
    """A later census is a better guide than none, so long periods serve too, unless the user set a limit."""
    usual, long = recommended(data, options), data.periods.interval >= LONGEST_INTERVAL
    if options.max_interval != LONGEST_INTERVAL or not long.any():
        return usual
    other = recommended(data, replace(options, max_interval=VERY_LONGEST))
    completeness, error = np.where(long, [other.completeness, other.error], [usual.completeness, usual.error])
    notes = usual.notes.only(~long).merged(other.notes.only(long))
    return Recommended(completeness, error, notes, np.where(long, other.shared_error, usual.shared_error))


def by_block(data: Dataset, options: Estimate) -> Iterator[Estimates]:
    """The recommended figures beside each block's counts. Its notes may be added to."""
    every = recommended(data, options)
    for block in blocks(as_estimated(data.periods)):
        own = every.take(block.index)
        yield Estimates(own.completeness, own.error, own.notes, own.shared_error, block)


def blocks(periods: Periods) -> Iterator[Block]:
    """Cohorts cross as many age groups as a long period needs."""
    if not len(periods):
        return iter(())
    long = np.minimum(5 * np.round(periods.interval / 5), 50).astype(int)
    window = np.where(periods.interval < LONGEST_INTERVAL, window_years(periods.interval), long)
    return periods.blocks(usable_open_age(periods), window)


def draft(
    block: Block, options: Estimate, constants: Constants, shared: Callable[[Block], Array] | None = None
) -> Draft:
    """`shared` gives the errors to take out of the block's cohorts."""
    analysis = Analysis(block, Ddm(), Choices(DEFAULT_RANGES, None, {}))
    notes = analysis.series_notes[:]
    check_long_interval(block, notes, options.max_interval)
    impossible = for_each_list(notes.lists, lambda row: note_list(row.matching(input_notes.SURVIVAL_IMPOSSIBLE)))
    notes.carry(impossible != NO_NOTES, impossible, SKIPPED)
    notes.add(block.open_age < LOWEST_OPEN_AGE, estimate_notes.OPEN_AGE_UNDER_50(age=LOWEST_OPEN_AGE))
    count = (block.open_age - max(block.first_age, FIRST_AGE) - block.window) // 5 + 1
    notes.add(
        count < FEWEST_COHORTS, estimate_notes.TOO_FEW_COHORTS(first_age=block.first_age, open_age=block.open_age)
    )
    if notes.skipped.all():
        return Draft(block, notes, np.zeros(len(block)))
    cohorts, errors = follow(block), shared(block) if shared else None
    disagreement = np.zeros(len(block)) if shared else _spread_of_methods(analysis)
    return Draft(block, notes, disagreement, cohorts, regression.fit(cohorts, constants, errors), errors)


def finished(own: Draft, constants: Constants, figures: tuple[Array, Array] | None = None) -> Estimates:
    """With the draft's own figures, unless pooling gave others."""
    completeness, error = figures or own.averaged(constants)
    for what, cost in SPLITTING_ERRORS.items():
        error = np.hypot(error, cost * own.notes.holds(input_notes.DECADES_SPLIT(what=what)))
    error = np.hypot(error, np.nan_to_num(own.block.periods.scalar("gap_error")))
    found = Estimates(completeness, error, own.notes, np.zeros(len(error)), own.block)
    _judge(found, own)
    if own.slopes is not None and own.shared is None:
        own.notes.add(own.slopes.weights(own.shares(constants)) @ constants.poor > 0.5, estimate_notes.POOR_CENSUSES)
    return found


def _migration_in_middle_age(cohorts: Cohorts, completeness: Array, shared: Array | None) -> Array:
    """What cohorts aged 35 to 64 gained or lost beyond their deaths, beside the deaths of the oldest three.

    Where it is large, migration probably lasts into old age too, and there it looks just like deaths.
    """
    dead = cohorts.deaths / completeness[:, None]
    unexplained = cohorts.fall - dead - (0 if shared is None else shared * cohorts.size)
    middle = (cohorts.ages >= 35) & (cohorts.ages < 65)
    moved = np.nan_to_num(unexplained[:, middle].sum(axis=1) / cohorts.size[:, middle].sum(axis=1))
    return np.asarray(np.abs(moved) * cohorts.size[:, -3:].sum(axis=1) / dead[:, -3:].sum(axis=1))


def _spread_of_methods(analysis: Analysis) -> Array:
    """The range of the default methods' estimates over their mean; 0 where fewer than two have one."""
    outcomes = [analysis.outcome(method) for method in Ddm().method]
    values = np.array([np.where(outcome.notes.skipped, np.nan, outcome.completeness) for outcome in outcomes])
    highest, lowest = np.fmax.reduce(values), np.fmin.reduce(values)
    return np.nan_to_num(2 * (highest - lowest) / (highest + lowest))


def _judge(found: Estimates, own: Draft) -> None:
    block, notes, deaths = found.block, found.notes, own.adult_deaths
    notes.add(deaths == 0, estimate_notes.NO_ADULT_DEATHS)
    notes.add(~np.isfinite(found.completeness * found.error), estimate_notes.TOO_FEW_OLD)
    notes.add(found.completeness <= 0, estimate_notes.COHORTS_DID_NOT_SHRINK)
    notes.add(Z_95 * found.error > 0.95, estimate_notes.NO_UPPER_END)
    notes.add(found.high - found.low > WIDEST, estimate_notes.INTERVAL_USELESS)
    notes.add(found.high - found.low > 2 * TOO_WIDE * found.completeness, estimate_notes.TOO_WIDE)
    notes.add(own.disagreement > DISAGREEING, estimate_notes.METHODS_DISAGREE)
    first, second = block.periods.coverage
    warn_if_implausible(notes, found.completeness * np.sqrt(first * second) / (1 - USUAL_UNDERCOUNT))
    given = ~np.isnan(np.fmin(block.periods.scalar("coverage1"), block.periods.scalar("coverage2")))
    notes.add(given, estimate_notes.COVERAGE_GIVEN(first=np.round(first, 3), second=np.round(second, 3)))
    _compare_young_adults(found)
    notes.add(deaths < FEW_DEATHS, estimate_notes.FEW_ADULT_DEATHS(count=FEW_DEATHS))
    notes.add(block.open_age < TESTED_OPEN_AGE, estimate_notes.LOW_OPEN_AGE(age=TESTED_OPEN_AGE))


def _compare_young_adults(found: Estimates) -> None:
    """A given 45q15 tells the completeness at 15-59, while the estimate rests mostly on the old."""
    block = found.block
    if "q45_15" not in block.periods.values or block.open_age < 60:
        return
    registered = 5 * (block.deaths / block.mean_population)[:, 3:12].sum(axis=1)
    young = registered / -np.log1p(-block.periods.given_probability("q45_15"))
    chance = 2 / np.sqrt(block.deaths[:, 3:12].sum(axis=1) * block.periods.interval)
    unlike = np.abs(np.log(young / found.completeness)) > UNLIKE_AGES + np.hypot(found.error, chance)
    found.notes.add(unlike, estimate_notes.AGES_REGISTERED_UNLIKE(share=np.round(young, 2)))
    young_deaths = block.deaths[:, 3:12].sum(axis=1)
    weight = young_deaths / young / (young_deaths / young + block.deaths[:, 12:].sum(axis=1) / found.completeness)
    found.error[unlike] = np.hypot(found.error, weight * np.log(young / found.completeness) / 2)[unlike]
