"""The result tables of DCMD."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...common.arrays import Array, group_rows
from ...data.dataset import Dataset
from ...data.notes import WARNING, Notes
from ...data.series import SEXES
from ...lifetables import log_quadratic
from ...lifetables.log_quadratic import Model
from ...messages import method_notes
from ...settings.options import Dcmd
from .. import lifetable
from ..results import TEXT, WHOLE, Part, period_table, place_keys, reals, skipped_rows, spread, table
from .annual import Trend
from .census_methods import OLD_GROUPS
from .estimates import Estimates, by_period, estimates

SCHEMA = reals("q15_60_variable_r", "q15_60_survival", "q15_60_model", "q15_60", "e0", "e60")
DETAILS = (
    {"age": WHOLE, **reals("growth_rate", "L", "L_adjusted"), "branch": TEXT}
    | reals("q5_0", "q45_15", "k", "alpha")
)  # fmt: skip
ANNUAL = {"year": WHOLE, **reals("q15_60")}
SUMMARY = {"n": WHOLE, **reals("rmsd_q15_60", "rmsd_e0", "rmsd_e60")}


def _with_models(data: Dataset, options: Dcmd) -> Iterator[tuple[Estimates, Model]]:
    """Each block's estimates, with the three-input model that they give."""
    for estimate in estimates(data.periods, options):
        three_input = log_quadratic.three_inputs(estimate.model, estimate.q15_60)
        failed = np.isnan(three_input.q15_60) & ~np.isnan(estimate.model.q15_60)
        estimate.notes.add(failed, method_notes.NO_LIFE_TABLE)
        yield estimate, three_input


def dcmd(data: Dataset, options: Dcmd) -> pd.DataFrame:
    def parts() -> Iterator[Part]:
        for estimate, three_input in _with_models(data, options):
            life = three_input.life_table()
            figures = {
                "q15_60_variable_r": estimate.variable_r.q15_60,
                "q15_60_survival": estimate.survival,
                "q15_60_model": estimate.model.q15_60,
                "q15_60": estimate.q15_60,
                "e0": life.expectancy(0),
                "e60": life.expectancy(60),
            }
            yield Part(estimate.block.index, estimate.notes, {}, figures)

    return period_table(data, parts(), SCHEMA)


def details(data: Dataset, options: Dcmd) -> pd.DataFrame:
    def parts() -> Iterator[Part]:
        for estimate, three_input in _with_models(data, options):
            block, variable_r = estimate.block, estimate.variable_r
            branch = np.where(variable_r.heaped, "heaping", "nearest point").astype(object)
            figures = {
                "age": block.ages[OLD_GROUPS],
                "growth_rate": block.growth_rate[:, OLD_GROUPS],
                "L": variable_r.person_years,
                "L_adjusted": variable_r.adjusted,
                "branch": branch[:, None],
                "q5_0": block.periods.scalar("q5_0")[:, None],
                "q45_15": block.periods.scalar("q45_15")[:, None],
                "k": np.where(np.isnan(estimate.model.q15_60), np.nan, three_input.k)[:, None],
                "alpha": three_input.alpha[:, None],
            }
            rows = spread(block.index, estimate.notes, 3, {}, figures)
            yield rows.take(~rows.notes.skipped)
            yield skipped_rows(block.index, estimate.notes)

    return period_table(data, parts(), DETAILS)


def life_tables(data: Dataset, options: Dcmd, inputs: int = 3) -> pd.DataFrame:
    """Each period's three-input life table, or the two-input one that it departs from."""

    def parts() -> Iterator[Part]:
        for estimate, three_input in _with_models(data, options):
            notes = estimate.notes
            notes.add(np.isnan(estimate.model.q5_0), method_notes.LIFE_TABLE_NEEDS_MORTALITY)
            notes.add(np.isnan(three_input.q15_60), method_notes.THREE_INPUTS_OUT_OF_REACH)
            model = three_input if inputs == 3 else estimate.model
            yield from lifetable.life_table_rows(estimate.block.index, model.life_table(), notes)

    return period_table(data, parts(), lifetable.SCHEMA)


def annual(data: Dataset, options: Dcmd) -> pd.DataFrame:
    periods = data.periods
    q15_60, period_notes = by_period(periods, options)
    trend = Trend(periods, q15_60, options.bandwidth)
    group, first_rows = group_rows(periods.place)
    place = periods.place[first_rows]
    notes = Notes.blank(len(place))
    notes.add(trend.count(place) == 0, method_notes.NO_PERIOD_ESTIMATED(reason=period_notes.lists[first_rows]))
    notes.add(trend.count(place) == 1, method_notes.ONE_PERIOD)
    notes.add(np.bincount(group, period_notes.skipped) > 0, method_notes.SOME_PERIODS_SKIPPED)
    notes.add(np.bincount(group, period_notes.level == WARNING) > 0, method_notes.SOME_PERIODS_WARN)
    first_year, last_year = np.floor(trend.span(place))
    year_count = np.nan_to_num(last_year - first_year).astype(int) + 1
    index = np.repeat(np.arange(len(place)), year_count)  # each row's place
    first_row_of_place = np.cumsum(year_count) - year_count
    year = first_year[index] + np.arange(len(index)) - first_row_of_place[index]
    part = Part(index, notes[index], {}, {"year": year, "q15_60": trend.in_year(place[index], year)})
    return table(place_keys(data, place), [part], ANNUAL)


def summary(data: Dataset, options: Dcmd) -> pd.DataFrame:
    """How far DCMD lies from the two-input model, by sex and then over all series (equation 22).

    RMSD = sqrt(the mean of (DCMD - two-input model)^2), for 15q60, e0 and e60
    """
    differences = _differences_from_two_inputs(data, options)
    usable = ~np.isnan(differences).any(axis=1)
    sex_codes = np.unique(data.periods.sex)
    groups = [usable & (data.periods.sex == code) for code in sex_codes]
    sexes = list(SEXES[sex_codes])
    if len(sex_codes) > 1:
        groups.append(usable)
        sexes.append("b")
    count = np.array([group.sum() for group in groups])
    with np.errstate(all="ignore"):
        squares = np.array([(differences[group] ** 2).sum(axis=0) for group in groups])
        rmsd = np.sqrt(squares / count[:, None])
    notes = Notes.blank(len(groups))
    notes.add(count == 0, method_notes.NOTHING_TO_COMPARE)
    notes.add(np.arange(len(groups)) == len(sex_codes), method_notes.ALL_SERIES)
    figures = dict(zip(("rmsd_q15_60", "rmsd_e0", "rmsd_e60"), rmsd.T, strict=True))
    keys = {"location": np.full(len(groups), "All", dtype=object), "sex": np.array(sexes, dtype=object)}
    return table(keys, [Part(np.arange(len(groups)), notes, {"n": count}, figures)], SUMMARY)


def _differences_from_two_inputs(data: Dataset, options: Dcmd) -> Array:
    """(periods, 3): in 15q60, e0 and e60."""
    differences = np.full((len(data.periods), 3), np.nan)
    with np.errstate(all="ignore"):
        for estimate, three_input in _with_models(data, options):
            dcmd_table, two_input_table = three_input.life_table(), estimate.model.life_table()
            in_q15_60 = estimate.q15_60 - estimate.model.q15_60
            in_expectancy = [dcmd_table.expectancy(age) - two_input_table.expectancy(age) for age in (0, 60)]
            differences[estimate.block.index] = np.column_stack([in_q15_60, *in_expectancy])
    return differences
