"""The methods that fit a line to rates over open-ended ages: growth balance and the cohort methods.

All assume that registration and census coverage do not vary by age. None uses the open group
as a point, but all need its counts.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array, and_over, older
from ...data.series import Block
from ..cohorts import cohort_events
from .fits import Fit
from .lines import Line, fit_line, mean, rms

COHORT_METHODS = ("trussell-menken", "preston-hill", "brass-survival")


@dataclass(frozen=True)
class Points:
    """A method's diagram, and how its line turns into completeness and the census ratio."""

    x: Array
    y: Array
    valid: Array
    convert: Callable[[Line], tuple[Array, Array]]

    def fit(self, used: Array, method: str) -> Fit:
        line = fit_line(self.x, self.y, used, method)
        fitted = line.at(self.x)
        residual = rms(self.y - fitted, used)
        spread = rms(self.y - mean(self.y, used)[:, None], used)
        completeness, ratio = self.convert(line)
        return Fit(
            completeness, ratio, line.slope, line.intercept, self.x, self.y, fitted, used, residual, residual / spread
        )


def _points(block: Block, x: Array, y: Array, convert: Callable[[Line], tuple[Array, Array]]) -> Points:
    return Points(x, y, np.isfinite(x + y) & (block.ages > 0) & (block.ages < block.open_age), convert)


def birthdays(pop1: Array, pop2: Array) -> Array:
    """People who reach each exact age in a year; NaN where a census counted nobody."""
    reaching = np.sqrt(older(pop1, -1) * pop2) / 5
    return np.where(reaching > 0, reaching, np.nan)


def stable_birthdays(population: Array) -> Array:
    return (older(population, -1) + population) / 10


def generalized_growth_balance(block: Block) -> Points:
    """Hill (1987): entry rate less growth rate = ln(k1/k2)/t + death rate / completeness."""
    over1, over2 = and_over(block.pop1), and_over(block.pop2)
    exposure = np.sqrt(over1 * over2)
    entries = birthdays(block.pop1, block.pop2) + and_over(block.migrants)
    y = entries / exposure - np.log(over2 / over1) / block.interval

    def convert(line: Line) -> tuple[Array, Array]:
        return 1 / line.slope, np.exp(line.intercept * block.periods.interval)

    return _points(block, and_over(block.deaths) / exposure, y, convert)


def brass_growth_balance(block: Block) -> Points:
    """Brass (1975), for a stable population: entry rate = growth rate + death rate / completeness."""
    population = np.where(block.mean_population > 0, block.mean_population, np.nan)
    exposure = and_over(block.mean_population)
    y = (stable_birthdays(population) + and_over(block.migrants)) / exposure
    lead = np.nan_to_num(block.periods.scalar("lead"))  # of a single census, over the middle of its deaths

    def convert(line: Line) -> tuple[Array, Array]:
        return np.exp(line.intercept * lead) / line.slope, np.full(len(block), np.nan)

    return _points(block, and_over(block.deaths) / exposure, y, convert)


def cohort_conversion(method: str, intercept: Array, slope: Array) -> tuple[Array, Array]:
    """Completeness, and the coverage ratio of the censuses as the line saw them."""
    if method == "trussell-menken":  # 1 - k2/k1 and k2/c
        ratio = 1 / (1 - intercept)
        return 1 / (slope * np.sqrt(ratio)), ratio
    ratio = 1 + intercept  # k1/k2 - 1, and k1/c for Preston and Hill
    return (np.sqrt(ratio) if method == "preston-hill" else 1) / slope, ratio


def cohort_survival(block: Block, method: str) -> Points:
    """Trussell and Menken (1979): deaths implied by cohort survival against those registered."""
    years, steps = block.window, block.window // 5
    over1, over2 = (and_over(counts) for counts in block.censuses_at(block.centred_start))
    deaths, migrants = years * and_over(block.deaths), years * and_over(block.migrants)
    if method == "brass-survival":

        def centred(values: Array) -> Array:  # a five-year window's point is the group's midpoint
            return values if years == 10 else (values + older(values)) / 2

        fall = older(over1, 1 - steps) - older(over2) + centred(migrants)
        registered, base = centred(deaths), centred(over1 + over2) / 2
    else:
        start, end = over1 + cohort_events(migrants, years), older(over2, steps)
        fall, registered = start - end, cohort_events(deaths, years)
        base = start if method == "trussell-menken" else end

    def convert(line: Line) -> tuple[Array, Array]:
        completeness, moved_ratio = cohort_conversion(method, line.intercept, line.slope)
        return completeness, moved_ratio ** (block.periods.interval / years)

    return _points(block, registered / base, fall / base, convert)
