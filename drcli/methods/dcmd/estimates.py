"""The DCMD estimate of each period: the weighted mean of its three components."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array
from ...data.notes import Notes
from ...data.series import Block, Periods
from ...lifetables import log_quadratic
from ...lifetables.log_quadratic import Model
from ...messages.language import noted
from ...settings.options import Dcmd
from ..cohorts import check_long_interval, warn_of_move, years_moved
from .census_methods import OLD_GROUPS, VariableR, cohort_survival, survival_model, variable_r

WIDE_DISAGREEMENT = 1.5  # the largest component over the smallest


@dataclass(frozen=True)
class Estimates:
    block: Block
    variable_r: VariableR
    survival: Array
    model: Model  # the two-input one
    q15_60: Array  # NaN where skipped
    notes: Notes


def estimates(periods: Periods, options: Dcmd) -> Iterator[Estimates]:
    """Only the censuses matter here, so a low open age of the deaths does not."""
    for block in periods.blocks(np.full(len(periods), 75)):
        yield _estimate(block, options)


def _estimate(block: Block, options: Dcmd) -> Estimates:
    periods = block.periods
    notes = periods.notes.merged(periods.mortality_notes)
    counted = block.mean_population[:, OLD_GROUPS]
    lacking = (periods.census_open_age < 75) | np.isnan(counted).any(axis=1)
    notes.skip(lacking, "needs the closed age groups 60-64, 65-69 and 70-74 in both censuses")
    check_long_interval(block, notes, options.max_interval)
    notes.skip((counted == 0).any(axis=1), "a census counted nobody in an age group within 60-74")
    ratios = cohort_survival(block)
    notes.skip((ratios >= 1).any(axis=1), "a cohort grew between the censuses: migration or census errors")
    by_growth, by_survival = variable_r(block, options.closure), survival_model(ratios, periods.sex)
    for name, q in ((noted("variable-r"), by_growth.q15_60), (noted("survival"), by_survival)):
        notes.skip(~((q > 0) & (q < 1)), f"the {name} estimate is not between 0 and 1: the censuses are inconsistent")
    warn_of_move(notes, years_moved(block, block.centred_start))

    q5_0, q45_15 = periods.scalar("q5_0"), periods.scalar("q45_15")
    given = ~np.isnan(q5_0 + q45_15)
    model = log_quadratic.two_inputs(np.where(given, q5_0, np.nan), q45_15, periods.sex)
    components = np.column_stack([by_growth.q15_60, by_survival, model.q15_60])
    modelled = ~np.isnan(components[:, 2])
    weights = np.where(np.isnan(components), 0, options.weights)
    notes.skip(weights.sum(axis=1) == 0, "all the weight is on the model, which needs usable 5q0 and 45q15")
    notes.say(~given, "without 5q0 and 45q15, only the two census components are used")
    notes.warn(given & ~modelled, "5q0 and 45q15 are outside the model's reach, so only the census components are used")
    log_quadratic.explain(model, notes, modelled)
    weighed = np.where(weights > 0, components, np.nan)
    spread = np.fmax.reduce(weighed, axis=1) / np.fmin.reduce(weighed, axis=1)
    notes.warn(spread > WIDE_DISAGREEMENT, "the components disagree widely: suspect age errors or a coverage change")
    mean = (np.nan_to_num(components) * weights).sum(axis=1) / weights.sum(axis=1)
    return Estimates(block, by_growth, by_survival, model, np.where(notes.skipped, np.nan, mean), notes)


def by_period(periods: Periods, options: Dcmd) -> tuple[Array, Notes]:
    """15q60 and its notes, in the order of the periods."""
    q15_60, notes = np.full(len(periods), np.nan), Notes.blank(len(periods))
    with np.errstate(all="ignore"):
        for found in estimates(periods, options):
            index = found.block.index
            q15_60[index], notes.text[index], notes.level[index] = found.q15_60, found.notes.text, found.notes.level
    return q15_60, notes
