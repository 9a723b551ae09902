"""Synthetic extinct generations (Bennett and Horiuchi 1981, 1984).

The people at an age are those who will die above it, so deaths, grown by each age's rate, give
a second count of the population. Its ratio to the censuses' count is the completeness. The
method assumes equal coverage of the censuses, and needs the life expectancy at the open age.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from ...common.arrays import Array, and_over, older
from ...data.notes import Notes
from ...data.series import Block
from ...lifetables import coale_demeny
from ...messages import method_notes
from .balance import birthdays
from .fits import Fit
from .lines import fit_line, mean, rms

CHILDREN_TO_YOUTHS = 2 / 3  # deaths at 10-14 over those at 15-19. They are under a tenth of those at 10-39


@dataclass(frozen=True)
class Generations:
    """SEG for one block. Counts, growth rates and ratios are (series, ages).

    In the equations, p1 and p2 are the censuses, D and M are annual deaths and net in-migrants, and A is the open age.
    """

    TABLE: ClassVar[str] = coale_demeny.WEST

    block: Block
    exact_age: bool  # whether to compare the two counts at exact ages, or in age groups
    user_expectancy: Array  # (series); NaN where the model's is wanted
    census_ratio: Array  # (series); the coverage change to take out, or NaN for none

    @property
    def shift(self) -> Array:
        """ln(k1/k2) / t, as (series, 1): what the change in census coverage hides of every growth rate."""
        return np.nan_to_num(np.log(self.census_ratio))[:, None] / self.block.interval

    def growth(self) -> Array:
        """g(x) = r(x) - M(x) / sqrt(p1 p2) + ln(k1/k2) / t, where r is the growth rate between the censuses.

        The last term makes this GGB-SEG (Hill, You and Choi 2009). It is 0 for plain SEG.
        """
        return self.block.growth_rate - self.block.migrants / self.block.mean_population + self.shift

    def death_ratio(self, growth: Array) -> Array:
        """Life table deaths at 10-39 over those at 40-59, as (series). It shows the level of mortality.

        life table deaths at x = D(x) exp(5 (the sum of g below x) + 2.5 g(x))
        """
        growth = np.nan_to_num(growth[:, :12], posinf=0, neginf=0)
        deaths = self.block.deaths[:, :12] * np.exp(5 * np.cumsum(growth, axis=1) - 2.5 * growth)
        if self.block.first_age == 15:
            deaths[:, 2] = CHILDREN_TO_YOUTHS * deaths[:, 3]
        return deaths[:, 2:8].sum(axis=1) / deaths[:, 8:12].sum(axis=1)

    def expectancy(self, growth: Array) -> Array:
        """e(A), as (series): the user's, or else that of the Coale-Demeny West table with the same death ratio."""
        block = self.block
        if block.open_age < coale_demeny.AGES[0]:
            return self.user_expectancy
        model = coale_demeny.life_expectancy(self.death_ratio(growth), block.periods.sex, block.open_age, self.TABLE)
        return np.where(np.isnan(self.user_expectancy), model, self.user_expectancy)

    def open_group(self, deaths: Array, z: Array) -> Array:
        """People who reach the open age in a year: N(A) = D(A) (exp(z) - z^2/6), where z = e(A) g(A)."""
        return deaths * (np.exp(z) - z**2 / 6)

    def ratios(self) -> Array:
        """The count from deaths over the count from the censuses, at each age below the open group.

            N(x) = N(x+5) exp(5 g(x)) + D(x) exp(2.5 g(x))

        The ratio is 2.5 (N(x) + N(x+5)) / sqrt(p1 p2), or at exact ages N(x) over the censuses' birthdays.
        """
        block, growth = self.block, self.growth()
        # Each age's deaths are put on the scale of the open age, so that one cumulative sum does the recursion.
        growth_to_open_age = 5 * (and_over(growth) - growth[:, -1:])
        scaled_deaths = block.deaths * np.exp(-growth_to_open_age + 2.5 * growth)
        z = self.expectancy(growth) * growth[:, -1]
        scaled_deaths[:, -1] = self.open_group(block.deaths[:, -1], z)
        reaching = and_over(scaled_deaths) * np.exp(growth_to_open_age)
        if self.exact_age:
            return reaching / birthdays(block.pop1, block.pop2)
        return 2.5 * (reaching + older(reaching)) / block.mean_population

    def valid(self, ratios: Array) -> Array:
        return np.isfinite(ratios) & (self.block.ages > 0) & (self.block.ages < self.block.open_age)

    def fit(self, ratios: Array, used: Array) -> Fit:
        """Completeness is the mean of the used ratios."""
        completeness = mean(ratios, used)
        fitted = np.broadcast_to(completeness[:, None], ratios.shape)
        residual = rms(ratios - fitted, used)
        no_line = np.full(len(ratios), np.nan)
        return Fit(
            completeness=completeness,
            census_ratio=self.census_ratio,
            slope=no_line,
            intercept=no_line,
            x=np.broadcast_to(self.block.ages, ratios.shape),
            y=ratios,
            fitted=fitted,
            used=used,
            residual=residual,
            misfit=residual / completeness,
        )

    def fit_delta(self, used: Array) -> Fit:
        """Dorrington's variant: a constant, delta, is added to every growth rate, so that the ratios have no trend.

        The census ratio is then k1/k2 = exp(delta t).
        """
        ages = np.broadcast_to(self.block.ages.astype(float), used.shape)

        def trial(delta: Array) -> tuple[Generations, Array, Array]:
            shifted = replace(self, census_ratio=np.exp(delta * self.block.periods.interval))
            ratios = shifted.ratios()
            return shifted, ratios, fit_line(ages, ratios, used, "ols").slope / mean(ratios, used)

        previous_delta = np.zeros(len(used))
        _, _, previous_trend = trial(previous_delta)
        delta = np.full(len(used), 0.002)
        for _ in range(40):  # secant steps; a series that has converged stays where it is
            shifted, ratios, trend = trial(delta)
            moving = np.abs(trend) > 1e-14
            if not moving.any():
                break
            secant_step = trend * (delta - previous_delta) / (trend - previous_trend)
            step = np.clip(np.nan_to_num(secant_step), -0.02, 0.02)
            previous_delta, previous_trend = delta, trend
            delta = np.where(moving, delta - step, delta)
        fit = shifted.fit(ratios, used)
        return replace(fit, completeness=np.where(np.abs(trend) < 1e-9, fit.completeness, np.nan))

    def explain(self, notes: Notes) -> None:
        """Add the notes on the life expectancy, where it comes from the model."""
        block, modelled = self.block, np.isnan(self.user_expectancy)
        notes.add(modelled & (block.open_age < coale_demeny.AGES[0]), method_notes.OPEN_AGE_UNDER_60)
        notes.add(modelled & (block.first_age > 15), method_notes.EXPECTANCY_NEEDS_YOUTHS)
        notes.add(modelled & (block.first_age == 15), method_notes.CHILDREN_ASSUMED)
        ratio = self.death_ratio(self.growth())
        notes.add(modelled & np.isnan(ratio), method_notes.EXPECTANCY_NEEDS_DEATHS)
        notes.add(
            modelled & coale_demeny.beyond_table(ratio, block.periods.sex, self.TABLE),
            method_notes.EXPECTANCY_AT_END,
        )
