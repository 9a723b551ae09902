"""Running a death distribution method on a block: its points, its range, its fit and its notes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.arrays import Array, and_over
from ...data.notes import SKIPPED, Notes
from ...data.series import Block, Periods, age_column, column_ages
from ...messages import method_notes
from ...settings.options import Ddm
from ..cohorts import check_interval, warn_of_move, years_moved
from . import balance, one_census, un2019
from .choices import Choices
from .fits import AUTO, FEWEST_POINTS, Fit, Fitter, best_range, within
from .lines import mean
from .seg import Generations

HIGHEST_OPEN_AGE = 95
PLAUSIBLE = (0.2, 1.2)
LARGE_COVERAGE_CHANGE = 0.05
POOR_FIT = 0.15  # residual, as a share of the points' spread (lines) or of the estimate (SEG)
FEW_DEATHS = 100


def usable_open_age(periods: Periods) -> Array:
    """The open age, lowered to 95 and then below any old age group in which a census counted nobody."""
    pop1, pop2 = periods.values["pop1"], periods.values["pop2"]
    ages, open_age = column_ages(pop1.shape[1]), np.minimum(periods.open_age, HIGHEST_OPEN_AGE)
    lowest_allowed = np.maximum(60, periods.first_age + 10)
    empty = ((pop1 == 0) | (pop2 == 0)) & (ages >= lowest_allowed[:, None]) & (ages <= open_age[:, None])
    rows = np.flatnonzero(empty.any(axis=1))
    first_empty_age = ages[empty[rows].argmax(axis=1)]
    first_empty_cells = np.arange(len(rows)), age_column(first_empty_age)
    nobody_above = (and_over(pop1[rows])[first_empty_cells] == 0) | (and_over(pop2[rows])[first_empty_cells] == 0)
    open_age[rows] = np.where(nobody_above, first_empty_age - 5, first_empty_age)
    return open_age


def warn_if_implausible(notes: Notes, completeness: Array) -> None:
    notes.add(completeness > PLAUSIBLE[1], method_notes.IMPLAUSIBLY_HIGH)
    notes.add(completeness < PLAUSIBLE[0], method_notes.IMPLAUSIBLY_LOW)


@dataclass(frozen=True)
class Outcome:
    fit: Fit
    completeness: Array  # as reported
    lower: Array  # the first and last age that were used
    upper: Array
    notes: Notes


@dataclass(frozen=True)
class Analysis:
    """One block under one choice of ranges. GGB is fitted once and reused by GGB-SEG; BGB by Preston-Coale."""

    block: Block
    options: Ddm
    choices: Choices

    @cached_property
    def ggb(self) -> Outcome:
        return self._run("ggb")

    @cached_property
    def bgb(self) -> Outcome:
        return self._run("bgb")

    def outcome(self, method: str) -> Outcome:
        if method == "ggb":
            return self.ggb
        if method == "bgb":
            return self.bgb
        return self._run(method)

    @cached_property
    def series_notes(self) -> Notes:
        block, periods = self.block, self.block.periods
        notes = block.notes_with_deaths()
        notes.add(np.nansum(block.deaths, axis=1) == 0, method_notes.NO_DEATHS_REGISTERED)
        nobody = (np.nansum(block.pop1, axis=1) == 0) | (np.nansum(block.pop2, axis=1) == 0)
        notes.add(nobody, method_notes.EMPTY_CENSUS)
        notes.add(periods.interval < 1 - 1e-9, method_notes.UNDER_A_YEAR)
        notes.add(
            np.minimum(periods.open_age, HIGHEST_OPEN_AGE) > block.open_age,
            method_notes.CLOSED_EARLY(age=block.open_age),
        )
        return notes

    def _run(self, method: str) -> Outcome:
        block, notes = self.block, self.series_notes[:]
        legacy = bool(self.options.preset) and method in un2019.METHODS
        notes.add(legacy, method_notes.PRESET_UN2019)
        valid, fitter = self._prepare(method, legacy, notes)
        lower, upper = self.choices.ranges(method, block)
        is_auto = lower == AUTO
        if legacy and method != "ggb":  # GGB's automatic range serves all three methods
            notes.carry(is_auto & self.ggb.notes.skipped, self.ggb.notes.lists, SKIPPED)
            lower, upper = np.where(is_auto, (self.ggb.lower, self.ggb.upper), (lower, upper))
        elif is_auto.any():
            best_ends = best_range(block.ages, valid, lambda used: fitter(used).residual)
            lower, upper = np.where(is_auto, best_ends, (lower, upper))
            notes.add(lower == AUTO, method_notes.NO_AUTOMATIC_RANGE)
        used = within(block.ages, lower, upper) & valid
        youngest, oldest = self._ends_used(used, lower, upper, notes)
        fit = fitter(used)
        completeness = un2019.reported_completeness(method, fit) if legacy else fit.completeness
        self._judge(method, fit, youngest, notes)
        return Outcome(fit, completeness, youngest, oldest, notes)

    def _ends_used(self, used: Array, lower: Array, upper: Array, notes: Notes) -> tuple[Array, Array]:
        """The first and last age that each series uses, with notes where its range lacks points."""
        block = self.block
        youngest = block.ages[used.argmax(axis=1)]
        oldest = block.ages[-1 - used[:, ::-1].argmax(axis=1)]
        count = used.sum(axis=1)
        notes.add(
            count < FEWEST_POINTS,
            method_notes.TOO_FEW_POINTS(lower=lower, upper=upper, first_age=block.first_age, open_age=block.open_age),
        )
        notes.add((youngest > lower) | (oldest < upper), method_notes.RANGE_SHORTENED(lower=lower, upper=upper))
        notes.add(5 * (count - 1) < oldest - youngest, method_notes.EMPTY_POINTS)
        return youngest, oldest

    def _prepare(self, method: str, legacy: bool, notes: Notes) -> tuple[Array, Fitter]:
        """A mask of the points that the method can use, and a function that fits it to any choice of them."""
        if method in balance.COHORT_METHODS:
            return self._cohort_method(method, notes)
        if method == "ggb":
            return self._generalized_growth_balance(legacy)
        if method == "bgb":
            return self._brass_growth_balance(notes)
        if method == "preston-coale":
            return self._preston_coale(notes)
        return self._extinct_generations(method, legacy, notes)

    def _cohort_method(self, method: str, notes: Notes) -> tuple[Array, Fitter]:
        block = self.block
        check_interval(block, notes)
        warn_of_move(notes, years_moved(block, block.centred_start))
        points = balance.cohort_survival(block, method)
        return points.valid, lambda used: points.fit(used, self.options.line or "ols")

    def _generalized_growth_balance(self, legacy: bool) -> tuple[Array, Fitter]:
        block, line = self.block, self.options.line or "rma"
        points = balance.generalized_growth_balance(block)
        if legacy:
            valid = un2019.valid_points(block, points.x + points.y)
            return valid, lambda used: un2019.growth_balance(block, points, used, line)
        return points.valid, lambda used: points.fit(used, line)

    def _brass_growth_balance(self, notes: Notes) -> tuple[Array, Fitter]:
        points = balance.brass_growth_balance(self.block)
        notes.add(self.single, method_notes.ONE_CENSUS_METHOD)
        notes.add(not self.single, method_notes.ASSUMES_STABLE)
        return points.valid, lambda used: points.fit(used, self.options.line or "rma")

    def _extinct_generations(self, method: str, legacy: bool, notes: Notes) -> tuple[Array, Fitter]:
        block = self.block
        compare = self.options.seg_compare or ("exact_age" if legacy else "age_group")
        census_ratio = np.full(len(block), np.nan)
        if method == "ggbseg":
            notes.add(self.ggb.notes.skipped, method_notes.NO_CENSUS_RATIO(reason=self.ggb.notes.lists))
            census_ratio = self.ggb.fit.census_ratio
        variant = un2019.LegacyGenerations if legacy else Generations
        generations = variant(block, compare == "exact_age", self.choices.open_expectancy(block), census_ratio)
        generations.explain(notes)
        ratios = generations.ratios()
        if method == "seg-delta":
            return generations.valid(ratios), generations.fit_delta
        return generations.valid(ratios), lambda used: generations.fit(ratios, used)

    def _preston_coale(self, notes: Notes) -> tuple[Array, Fitter]:
        block = self.block
        if self.options.growth_rate is None:
            notes.add(self.bgb.notes.skipped, method_notes.NO_GROWTH_RATE(reason=self.bgb.notes.lists))
            growth_rate = self.bgb.fit.intercept
        else:
            growth_rate = np.full(len(block), self.options.growth_rate)
        notes.add(True, method_notes.ONE_CENSUS_METHOD)
        generations = one_census.StableGenerations(
            block,
            exact_age=False,
            user_expectancy=self.choices.open_expectancy(block),
            census_ratio=np.full(len(block), np.nan),
            growth_rate=growth_rate,
        )
        generations.explain(notes)
        ratios = generations.ratios()
        return generations.valid(ratios), lambda used: generations.fit(ratios, used)

    @property
    def single(self) -> bool:
        """Whether the block holds single censuses."""
        return "lead" in self.block.periods.values

    def _judge(self, method: str, fit: Fit, youngest: Array, notes: Notes) -> None:
        """Add the notes that say why an estimate is skipped or doubtful."""
        block, completeness = self.block, fit.completeness
        deaths = np.where(block.ages >= youngest[:, None], block.deaths, 0).sum(axis=1) * block.periods.interval
        notes.add(deaths == 0, method_notes.NO_DEATHS_IN_RANGE)
        if method == "seg-delta":
            notes.add(np.isnan(completeness), method_notes.NO_LEVEL_RATIOS)
        centred_x = fit.x - mean(fit.x, fit.used)[:, None]
        rising = np.where(fit.used, centred_x * fit.y, 0).sum(axis=1) > 0
        notes.add(~np.isnan(fit.slope) & ~rising, method_notes.POINTS_DO_NOT_RISE)
        ratio = np.ones(len(block)) if method in ("seg", *one_census.METHODS) else fit.census_ratio
        sound = (completeness > 0) & (ratio > 0) & np.isfinite(completeness * ratio)
        notes.add(~sound, method_notes.NO_POSITIVE_ESTIMATE)
        notes.add(fit.misfit > POOR_FIT, method_notes.POOR_FIT)
        warn_if_implausible(notes, completeness)
        coverage_changed = np.abs(np.log(ratio)) > np.log1p(LARGE_COVERAGE_CHANGE)
        notes.add(coverage_changed, method_notes.COVERAGE_CHANGE)
        notes.add(deaths < FEW_DEATHS, method_notes.FEW_DEATHS_IN_RANGE(count=FEW_DEATHS))
        notes.add(block.periods.interval >= 15, method_notes.DISTANT_CENSUSES)
        notes.add((block.periods.interval < 3) & (not self.single), method_notes.CLOSE_CENSUSES)
