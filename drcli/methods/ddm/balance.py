"""The methods that fit a line to rates over open-ended ages: growth balance and the cohort methods.

All assume that registration and census coverage do not vary by age. None uses the open group
as a point, but all need its counts.

In the equations, p1 and p2 are the censuses, t the years between them, and k1 and k2 their coverage. D and M are
annual deaths and net in-migrants. Capital P and a plus sign mean "x and over". Counts are (series, ages).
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

    x: Array  # (series, ages), as are `y` and `valid`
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
            completeness=completeness,
            census_ratio=ratio,
            slope=line.slope,
            intercept=line.intercept,
            x=self.x,
            y=self.y,
            fitted=fitted,
            used=used,
            residual=residual,
            misfit=residual / spread,
        )


def _points(block: Block, x: Array, y: Array, convert: Callable[[Line], tuple[Array, Array]]) -> Points:
    valid = np.isfinite(x + y) & (block.ages > 0) & (block.ages < block.open_age)
    return Points(x, y, valid, convert)


def birthdays(pop1: Array, pop2: Array) -> Array:
    """People who reach exact age x in a year: B(x) = sqrt(p1(x-5) p2(x)) / 5. NaN where a census counted nobody."""
    reaching = np.sqrt(older(pop1, -1) * pop2) / 5
    return np.where(reaching > 0, reaching, np.nan)


def stable_birthdays(population: Array) -> Array:
    """People who reach exact age x in a year, from one count p: B(x) = (p(x-5) + p(x)) / 10."""
    return (older(population, -1) + population) / 10


def generalized_growth_balance(block: Block) -> Points:
    """Hill (1987): the entry rate less the growth rate is a line in the death rate. With P = sqrt(P1(x+) P2(x+)):

        Y = (B(x) + M(x+)) / P - ln(P2(x+) / P1(x+)) / t        X = D(x+) / P

    The line Y = a + bX gives completeness = 1/b, and k1/k2 = exp(a t).
    """
    over1, over2 = and_over(block.pop1), and_over(block.pop2)
    exposure = np.sqrt(over1 * over2)
    entries = birthdays(block.pop1, block.pop2) + and_over(block.migrants)
    y = entries / exposure - np.log(over2 / over1) / block.interval

    def convert(line: Line) -> tuple[Array, Array]:
        return 1 / line.slope, np.exp(line.intercept * block.periods.interval)

    return _points(block, and_over(block.deaths) / exposure, y, convert)


def brass_growth_balance(block: Block) -> Points:
    """Brass (1975), for a stable population. With P the sums of sqrt(p1 p2):

        Y = (B(x) + M(x+)) / P(x+)        X = D(x+) / P(x+)

    The line Y = r + bX gives the growth rate r, and completeness = exp(r lead) / b. `lead` is the years by which
    a single census follows the middle of its deaths. It is 0 for a pair of censuses.
    """
    population = np.where(block.mean_population > 0, block.mean_population, np.nan)
    exposure = and_over(block.mean_population)
    y = (stable_birthdays(population) + and_over(block.migrants)) / exposure
    lead = np.nan_to_num(block.periods.scalar("lead"))

    def convert(line: Line) -> tuple[Array, Array]:
        return np.exp(line.intercept * lead) / line.slope, np.full(len(block), np.nan)

    return _points(block, and_over(block.deaths) / exposure, y, convert)


def cohort_conversion(method: str, intercept: Array, slope: Array) -> tuple[Array, Array]:
    """Completeness, c / sqrt(k1 k2), and the ratio k1/k2 of the moved censuses. c is the share of deaths registered.

    The line of each method is:

        trussell-menken:  intercept = 1 - k2/k1          slope = k2/c
        preston-hill:     intercept = k1/k2 - 1          slope = k1/c
        brass-survival:   intercept = about k1/k2 - 1    slope = about 1/completeness
    """
    if method == "trussell-menken":
        ratio = 1 / (1 - intercept)
        return 1 / (slope * np.sqrt(ratio)), ratio
    ratio = 1 + intercept
    if method == "preston-hill":
        return np.sqrt(ratio) / slope, ratio
    return 1 / slope, ratio


def cohort_survival(block: Block, method: str) -> Points:
    """The deaths that cohort survival implies, against those registered (Trussell and Menken 1979; Brass 1979).

    The censuses are moved to a centred window of n years. With A = P1(x+) plus the cohort's migrants,
    Z = P2((x+n)+), C the cohort's deaths, and W the mean of P1(x+) and P2(x+):

        trussell-menken (equation 28):     Y = (A - Z) / A                                 X = C / A
        preston-hill (equations 29, 31):   Y = (A - Z) / Z                                 X = C / Z
        brass-survival (Brass's eq. 1):    Y = (P1((x-n/2)+) - P2((x+n/2)+) + nM(x+)) / W  X = nD(x+) / W

    Moving the censuses turns their coverage ratio k into k^(n/t). The ratio that is reported is k.
    """
    years, steps = block.window, block.window // 5
    over1, over2 = (and_over(counts) for counts in block.censuses_at(block.centred_start))
    deaths, migrants = years * and_over(block.deaths), years * and_over(block.migrants)
    if method == "brass-survival":

        def centred(values: Array) -> Array:  # a five-year window's point is the group's midpoint
            return values if years == 10 else (values + older(values)) / 2

        fall = older(over1, 1 - steps) - older(over2) + centred(migrants)
        registered = centred(deaths)
        base = centred(over1 + over2) / 2
    else:
        start = over1 + cohort_events(migrants, years)
        end = older(over2, steps)
        fall = start - end
        registered = cohort_events(deaths, years)
        base = start if method == "trussell-menken" else end

    def convert(line: Line) -> tuple[Array, Array]:
        completeness, moved_ratio = cohort_conversion(method, line.intercept, line.slope)
        return completeness, moved_ratio ** (block.periods.interval / years)

    return _points(block, registered / base, fall / base, convert)
