"""Running a death distribution method on a block: its points, its range, its fit and its notes."""

from __future__ import annotations

from dataclasses import dataclass, replace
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
    floor = np.maximum(60, periods.first_age + 10)
    empty = ((pop1 == 0) | (pop2 == 0)) & (ages >= floor[:, None]) & (ages <= open_age[:, None])
    rows = np.flatnonzero(empty.any(axis=1))
    lowest = ages[empty[rows].argmax(axis=1)]
    at = np.arange(len(rows)), age_column(lowest)
    nobody_above = (and_over(pop1[rows])[at] == 0) | (and_over(pop2[rows])[at] == 0)
    open_age[rows] = lowest - 5 * nobody_above
    return open_age


def warn_if_implausible(notes: Notes, completeness: Array) -> None:
    notes.add(completeness > PLAUSIBLE[1], method_notes.IMPLAUSIBLY_HIGH)
    notes.add(completeness < PLAUSIBLE[0], method_notes.IMPLAUSIBLY_LOW)


@dataclass(frozen=True)
class Outcome:
    fit: Fit
    completeness: Array  # as reported
    lower: Array
    upper: Array
    notes: Notes


@dataclass(frozen=True)
class Analysis:
    """One block under one choice of ranges. GGB is fitted once, and serves GGB-SEG, as BGB does Preston-Coale."""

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
        return self.ggb if method == "ggb" else self.bgb if method == "bgb" else self._run(method)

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
        if legacy and method != "ggb":  # one automatic range serves all three
            notes.carry((lower == AUTO) & self.ggb.notes.skipped, self.ggb.notes.lists, SKIPPED)
            lower, upper = np.where(lower == AUTO, (self.ggb.lower, self.ggb.upper), (lower, upper))
        elif (lower == AUTO).any():
            found = best_range(block.ages, valid, lambda used: fitter(used).residual)
            lower, upper = np.where(lower == AUTO, found, (lower, upper))
            notes.add(lower == AUTO, method_notes.NO_AUTOMATIC_RANGE)
        used = within(block.ages, lower, upper) & valid
        first, last = block.ages[used.argmax(axis=1)], block.ages[::-1][used[:, ::-1].argmax(axis=1)]
        count = used.sum(axis=1)
        given = {"first_age": block.first_age, "open_age": block.open_age}
        notes.add(count < FEWEST_POINTS, method_notes.TOO_FEW_POINTS(lower=lower, upper=upper, **given))
        notes.add((first > lower) | (last < upper), method_notes.RANGE_SHORTENED(lower=lower, upper=upper))
        notes.add(5 * (count - 1) < last - first, method_notes.EMPTY_POINTS)
        fit = fitter(used)
        completeness = un2019.reported_completeness(method, fit) if legacy else fit.completeness
        self._judge(method, fit, first, notes)
        return Outcome(fit, completeness, first, last, notes)

    def _prepare(self, method: str, legacy: bool, notes: Notes) -> tuple[Array, Fitter]:
        """The points that the method can use, and its fit to any choice of them."""
        block, line = self.block, self.options.line
        if method in balance.COHORT_METHODS:
            check_interval(block, notes)
            warn_of_move(notes, years_moved(block, block.centred_start))
            points = balance.cohort_survival(block, method)
            return points.valid, lambda used: points.fit(used, line or "ols")
        if method in ("ggb", "bgb"):
            points = (balance.brass_growth_balance if method == "bgb" else balance.generalized_growth_balance)(block)
            if legacy:
                valid = un2019.valid_points(block, points.x + points.y)
                return valid, lambda used: un2019.growth_balance(block, points, used, line or "rma")
            if method == "bgb":
                notes.add(self.single, method_notes.ONE_CENSUS_METHOD)
                notes.add(not self.single, method_notes.ASSUMES_STABLE)
            return points.valid, lambda used: points.fit(used, line or "rma")
        if method == "preston-coale":
            return self._preston_coale(notes)
        compare = self.options.seg_compare or ("exact_age" if legacy else "age_group")
        generations = (un2019.LegacyGenerations if legacy else Generations)(
            block, compare == "exact_age", self.choices.open_expectancy(block), np.full(len(block), np.nan)
        )
        if method == "ggbseg":
            notes.add(self.ggb.notes.skipped, method_notes.NO_CENSUS_RATIO(reason=self.ggb.notes.lists))
            generations = replace(generations, census_ratio=self.ggb.fit.census_ratio)
        generations.explain(notes)
        ratios = generations.ratios()
        if method == "seg-delta":
            return generations.valid(ratios), generations.fit_delta
        return generations.valid(ratios), lambda used: generations.fit(ratios, used)

    def _preston_coale(self, notes: Notes) -> tuple[Array, Fitter]:
        block, none = self.block, np.full(len(self.block), np.nan)
        if self.options.growth_rate is None:
            notes.add(self.bgb.notes.skipped, method_notes.NO_GROWTH_RATE(reason=self.bgb.notes.lists))
        growth_rate = (
            self.bgb.fit.intercept
            if self.options.growth_rate is None
            else np.full(len(block), self.options.growth_rate)
        )
        notes.add(True, method_notes.ONE_CENSUS_METHOD)
        generations = one_census.StableGenerations(block, False, self.choices.open_expectancy(block), none, growth_rate)
        generations.explain(notes)
        ratios = generations.ratios()
        return generations.valid(ratios), lambda used: generations.fit(ratios, used)

    @property
    def single(self) -> bool:
        """Whether the block holds single censuses."""
        return "lead" in self.block.periods.values

    def _judge(self, method: str, fit: Fit, first: Array, notes: Notes) -> None:
        block, completeness = self.block, fit.completeness
        deaths = np.where(block.ages >= first[:, None], block.deaths, 0).sum(axis=1) * block.periods.interval
        notes.add(deaths == 0, method_notes.NO_DEATHS_IN_RANGE)
        if method == "seg-delta":
            notes.add(np.isnan(completeness), method_notes.NO_LEVEL_RATIOS)
        rising = np.where(fit.used, (fit.x - mean(fit.x, fit.used)[:, None]) * fit.y, 0).sum(axis=1) > 0
        notes.add(~np.isnan(fit.slope) & ~rising, method_notes.POINTS_DO_NOT_RISE)
        ratio = np.ones(len(block)) if method in ("seg", *one_census.METHODS) else fit.census_ratio
        sound = (completeness > 0) & (ratio > 0) & np.isfinite(completeness * ratio)
        notes.add(~sound, method_notes.NO_POSITIVE_ESTIMATE)
        notes.add(fit.misfit > POOR_FIT, method_notes.POOR_FIT)
        warn_if_implausible(notes, completeness)
        change = np.abs(np.log(ratio)) > np.log1p(LARGE_COVERAGE_CHANGE)
        notes.add(change, method_notes.COVERAGE_CHANGE)
        notes.add(deaths < FEW_DEATHS, method_notes.FEW_DEATHS_IN_RANGE(count=FEW_DEATHS))
        notes.add(block.periods.interval >= 15, method_notes.DISTANT_CENSUSES)
        notes.add((block.periods.interval < 3) & (not self.single), method_notes.CLOSE_CENSUSES)
