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
from ...messages import method_notes, phrases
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
    """One set for each block. Only the censuses are used, so the open age of the deaths does not matter."""
    for block in periods.blocks(np.full(len(periods), 75)):
        yield _estimate(block, options)


def _estimate(block: Block, options: Dcmd) -> Estimates:
    periods = block.periods
    notes = periods.notes.merged(periods.mortality_notes)
    counted = block.mean_population[:, OLD_GROUPS]
    lacks_old_groups = (periods.census_open_age < 75) | np.isnan(counted).any(axis=1)
    notes.add(lacks_old_groups, method_notes.CENSUSES_LACK_60_74)
    check_long_interval(block, notes, options.max_interval)
    notes.add((counted == 0).any(axis=1), method_notes.NOBODY_AT_60_74)
    ratios = cohort_survival(block)
    notes.add((ratios >= 1).any(axis=1), method_notes.COHORT_GREW)
    by_growth = variable_r(block, options.closure)
    by_survival = survival_model(ratios, periods.sex)
    for name, component in ((phrases.VARIABLE_R, by_growth.q15_60), (phrases.SURVIVAL, by_survival)):
        notes.add(~((component > 0) & (component < 1)), method_notes.IMPOSSIBLE_15Q60(component=name))
    warn_of_move(notes, years_moved(block, block.centred_start))

    q5_0, q45_15 = periods.scalar("q5_0"), periods.scalar("q45_15")
    has_mortality = ~np.isnan(q5_0 + q45_15)
    model = log_quadratic.two_inputs(np.where(has_mortality, q5_0, np.nan), q45_15, periods.sex)
    components = np.column_stack([by_growth.q15_60, by_survival, model.q15_60])
    modelled = ~np.isnan(components[:, 2])
    weights = np.where(np.isnan(components), 0, options.weights)
    notes.add(weights.sum(axis=1) == 0, method_notes.ONLY_MODEL_WEIGHTED)
    notes.add(~has_mortality, method_notes.CENSUS_COMPONENTS_ONLY)
    notes.add(has_mortality & ~modelled, method_notes.MODEL_OUT_OF_REACH)
    log_quadratic.explain(model, notes, modelled)
    components_in_use = np.where(weights > 0, components, np.nan)
    spread = np.fmax.reduce(components_in_use, axis=1) / np.fmin.reduce(components_in_use, axis=1)
    notes.add(spread > WIDE_DISAGREEMENT, method_notes.COMPONENTS_DISAGREE)
    mean = (np.nan_to_num(components) * weights).sum(axis=1) / weights.sum(axis=1)
    return Estimates(block, by_growth, by_survival, model, np.where(notes.skipped, np.nan, mean), notes)


def by_period(periods: Periods, options: Dcmd) -> tuple[Array, Notes]:
    """15q60 and its notes, in the order of the periods."""
    q15_60, notes = np.full(len(periods), np.nan), Notes.blank(len(periods))
    with np.errstate(all="ignore"):
        for estimate in estimates(periods, options):
            index = estimate.block.index
            q15_60[index], notes[index] = estimate.q15_60, estimate.notes
    return q15_60, notes
