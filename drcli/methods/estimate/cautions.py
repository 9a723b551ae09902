"""The warnings on a block's estimates."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array
from ...data.notes import Notes
from ...data.series import USUAL_UNDERCOUNT
from ...messages import estimate_notes
from ..ddm.analysis import FEW_DEATHS, warn_if_implausible
from .recommended import Z_95, Estimates

TESTED_OPEN_AGE = 75  # the accuracy was measured from here up
# Each pair is where a remark begins, and where it becomes a caution.
WIDE = (0.15, 0.4)  # the interval's half-width, as a share of the estimate
DISAGREEING = (0.15, 0.5)  # the highest of GGB, SEG and GGB-SEG less the lowest, as a share of their mean
WIDEST = 2.0  # of an interval that is given at all


def add_cautions(estimates: Estimates, adult_deaths: Array, disagreement: Array) -> None:
    block, notes, completeness = estimates.block, estimates.notes, estimates.completeness
    notes.add(adult_deaths == 0, estimate_notes.NO_ADULT_DEATHS)
    notes.add(~np.isfinite(completeness * estimates.error), estimate_notes.TOO_FEW_OLD)
    notes.add(completeness <= 0, estimate_notes.COHORTS_DID_NOT_SHRINK)
    notes.add(Z_95 * estimates.error > 0.95, estimate_notes.NO_UPPER_END)
    notes.add(estimates.high - estimates.low > WIDEST, estimate_notes.INTERVAL_USELESS)
    notes.add_graded(disagreement, DISAGREEING, estimate_notes.METHODS_DISAGREE)
    coverage1, coverage2 = block.periods.coverage
    warn_if_implausible(notes, completeness * np.sqrt(coverage1 * coverage2) / (1 - USUAL_UNDERCOUNT))
    of_coverage = estimate_notes.COVERAGE_GIVEN(first=np.round(coverage1, 3), second=np.round(coverage2, 3))
    notes.add(block.periods.has_given_coverage, of_coverage)
    notes.add(adult_deaths < FEW_DEATHS, estimate_notes.FEW_ADULT_DEATHS(count=FEW_DEATHS))
    notes.add(block.open_age < TESTED_OPEN_AGE, estimate_notes.LOW_OPEN_AGE(age=TESTED_OPEN_AGE))


def note_width(notes: Notes, error: Array) -> None:
    """`error` is the standard deviation of the figure's log."""
    notes.add_graded(np.sinh(Z_95 * error), WIDE, estimate_notes.TOO_WIDE)
