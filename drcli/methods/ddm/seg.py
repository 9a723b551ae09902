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
    TABLE: ClassVar[str] = coale_demeny.WEST

    block: Block
    exact_age: bool
    own_expectancy: Array  # (series); NaN where the model's is wanted
    census_ratio: Array  # (series); the coverage change to take out, or NaN for none

    @property
    def shift(self) -> Array:
        """What the coverage change takes from every growth rate, as a column."""
        return np.nan_to_num(np.log(self.census_ratio))[:, None] / self.block.interval

    def growth(self) -> Array:
        """Growth net of migration, with the coverage change taken out."""
        return self.block.growth_rate - self.block.migrants / self.block.mean_population + self.shift

    def death_ratio(self, growth: Array) -> Array:
        """Life table deaths at 10-39 over those at 40-59, which indexes the level of mortality."""
        growth = np.nan_to_num(growth[:, :12], posinf=0, neginf=0)
        deaths = self.block.deaths[:, :12] * np.exp(5 * np.cumsum(growth, axis=1) - 2.5 * growth)
        if self.block.first_age == 15:
            deaths[:, 2] = CHILDREN_TO_YOUTHS * deaths[:, 3]
        return deaths[:, 2:8].sum(axis=1) / deaths[:, 8:12].sum(axis=1)

    def expectancy(self, growth: Array) -> Array:
        block = self.block
        if block.open_age < coale_demeny.AGES[0]:
            return self.own_expectancy
        model = coale_demeny.life_expectancy(self.death_ratio(growth), block.periods.sex, block.open_age, self.TABLE)
        return np.where(np.isnan(self.own_expectancy), model, self.own_expectancy)

    def open_group(self, deaths: Array, z: Array) -> Array:
        """People who reach the open age, where z is its life expectancy times its growth rate."""
        return deaths * (np.exp(z) - z**2 / 6)

    def ratios(self) -> Array:
        """The count from deaths over the count from the censuses, at each age below the open group."""
        block, growth = self.block, self.growth()
        grown = 5 * (and_over(growth) - growth[:, -1:])  # from each age up to the open age
        reaching = block.deaths * np.exp(-grown + 2.5 * growth)
        reaching[:, -1] = self.open_group(block.deaths[:, -1], self.expectancy(growth) * growth[:, -1])
        reaching = and_over(reaching) * np.exp(grown)
        if self.exact_age:
            return reaching / birthdays(block.pop1, block.pop2)
        return 2.5 * (reaching + older(reaching)) / block.mean_population

    def valid(self, ratios: Array) -> Array:
        return np.isfinite(ratios) & (self.block.ages > 0) & (self.block.ages < self.block.open_age)

    def fit(self, ratios: Array, used: Array) -> Fit:
        completeness, none = mean(ratios, used), np.full(len(ratios), np.nan)
        fitted = np.broadcast_to(completeness[:, None], ratios.shape)
        residual = rms(ratios - fitted, used)
        x = np.broadcast_to(self.block.ages, ratios.shape)
        return Fit(
            completeness, self.census_ratio, none, none, x, ratios, fitted, used, residual, residual / completeness
        )

    def fit_delta(self, used: Array) -> Fit:
        """Dorrington's variant: add the constant to every growth rate that leaves the ratios level."""
        ages = np.broadcast_to(self.block.ages.astype(float), used.shape)

        def trial(delta: Array) -> tuple[Generations, Array, Array]:
            shifted = replace(self, census_ratio=np.exp(delta * self.block.periods.interval))
            ratios = shifted.ratios()
            return shifted, ratios, fit_line(ages, ratios, used, "ols").slope / mean(ratios, used)

        previous, delta = np.zeros(len(used)), np.full(len(used), 0.002)
        before = trial(previous)[2]
        for _ in range(40):  # secant steps; a series that has converged stays where it is
            shifted, ratios, trend = trial(delta)
            moving = np.abs(trend) > 1e-14
            if not moving.any():
                break
            step = np.clip(np.nan_to_num(trend * (delta - previous) / (trend - before)), -0.02, 0.02)
            previous, before, delta = delta, trend, np.where(moving, delta - step, delta)
        fit = shifted.fit(ratios, used)
        return replace(fit, completeness=np.where(np.abs(trend) < 1e-9, fit.completeness, np.nan))

    def explain(self, notes: Notes) -> None:
        block, modelled = self.block, np.isnan(self.own_expectancy)
        notes.add(modelled & (block.open_age < coale_demeny.AGES[0]), method_notes.OPEN_AGE_UNDER_60)
        notes.add(modelled & (block.first_age > 15), method_notes.EXPECTANCY_NEEDS_YOUTHS)
        notes.add(modelled & (block.first_age == 15), method_notes.CHILDREN_ASSUMED)
        ratio = self.death_ratio(self.growth())
        notes.add(modelled & np.isnan(ratio), method_notes.EXPECTANCY_NEEDS_DEATHS)
        notes.add(
            modelled & coale_demeny.beyond_table(ratio, block.periods.sex, self.TABLE),
            method_notes.EXPECTANCY_AT_END,
        )
