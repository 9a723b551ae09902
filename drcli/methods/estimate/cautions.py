"""The warnings on a block's estimates."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array
from ...data.series import USUAL_UNDERCOUNT
from ...messages import estimate_notes
from ..ddm.analysis import FEW_DEATHS, warn_if_implausible
from .recommended import Z_95, Estimates

TESTED_OPEN_AGE = 75  # the accuracy was measured from here up
TOO_WIDE = 0.15  # the interval's half-width, as a share of the estimate
WIDEST = 2.0
DISAGREEING = 0.15  # the highest of GGB, SEG and GGB-SEG less the lowest, as a share of their mean
UNLIKE_AGES = 0.2  # in logs, beyond the estimate's error: how far young adults' completeness may lie from it
_AGES_15_TO_59, _AGES_60_AND_OVER = slice(3, 12), slice(12, None)


def add_cautions(estimates: Estimates, adult_deaths: Array, disagreement: Array) -> None:
    block, notes, completeness = estimates.block, estimates.notes, estimates.completeness
    width = estimates.high - estimates.low
    notes.add(adult_deaths == 0, estimate_notes.NO_ADULT_DEATHS)
    notes.add(~np.isfinite(completeness * estimates.error), estimate_notes.TOO_FEW_OLD)
    notes.add(completeness <= 0, estimate_notes.COHORTS_DID_NOT_SHRINK)
    notes.add(Z_95 * estimates.error > 0.95, estimate_notes.NO_UPPER_END)
    notes.add(width > WIDEST, estimate_notes.INTERVAL_USELESS)
    notes.add(width > 2 * TOO_WIDE * completeness, estimate_notes.TOO_WIDE)
    notes.add(disagreement > DISAGREEING, estimate_notes.METHODS_DISAGREE)
    coverage1, coverage2 = block.periods.coverage
    warn_if_implausible(notes, completeness * np.sqrt(coverage1 * coverage2) / (1 - USUAL_UNDERCOUNT))
    of_coverage = estimate_notes.COVERAGE_GIVEN(first=np.round(coverage1, 3), second=np.round(coverage2, 3))
    notes.add(block.periods.has_given_coverage, of_coverage)
    _compare_young_adults(estimates)
    notes.add(adult_deaths < FEW_DEATHS, estimate_notes.FEW_ADULT_DEATHS(count=FEW_DEATHS))
    notes.add(block.open_age < TESTED_OPEN_AGE, estimate_notes.LOW_OPEN_AGE(age=TESTED_OPEN_AGE))


def _compare_young_adults(estimates: Estimates) -> None:
    """A given 45q15 tells the completeness at 15-59, while the estimate rests mostly on the old.

        completeness at 15-59 = 5 * (sum of the registered rates) / -ln(1 - 45q15)

    Where the two differ, the error grows by half their difference, times the young adults' share of true deaths.
    """
    block = estimates.block
    if "q45_15" not in block.periods.values or block.open_age < 60:
        return
    registered_hazard = 5 * (block.deaths / block.mean_population)[:, _AGES_15_TO_59].sum(axis=1)
    true_hazard = -np.log1p(-block.periods.given_probability("q45_15"))
    young_completeness = registered_hazard / true_hazard
    young_deaths = block.deaths[:, _AGES_15_TO_59].sum(axis=1)
    chance = 2 / np.sqrt(young_deaths * block.periods.interval)
    log_ratio = np.log(young_completeness / estimates.completeness)
    unlike = np.abs(log_ratio) > UNLIKE_AGES + np.hypot(estimates.error, chance)
    estimates.notes.add(unlike, estimate_notes.AGES_REGISTERED_UNLIKE(share=np.round(young_completeness, 2)))
    true_young_deaths = young_deaths / young_completeness
    true_old_deaths = block.deaths[:, _AGES_60_AND_OVER].sum(axis=1) / estimates.completeness
    young_share = true_young_deaths / (true_young_deaths + true_old_deaths)
    estimates.error[unlike] = np.hypot(estimates.error, young_share * log_ratio / 2)[unlike]
