"""The result tables of DCMD."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...common.arrays import Array, group_rows
from ...data.notes import WARNING, Notes
from ...data.series import SEXES, Dataset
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
    for found in estimates(data.periods, options):
        three = log_quadratic.three_inputs(found.model, found.q15_60)
        failed = np.isnan(three.q15_60) & ~np.isnan(found.model.q15_60)
        found.notes.add(failed, method_notes.NO_LIFE_TABLE)
        yield found, three


def dcmd(data: Dataset, options: Dcmd) -> pd.DataFrame:
    def parts() -> Iterator[Part]:
        for found, three in _with_models(data, options):
            life = three.life_table()
            values = (found.variable_r.q15_60, found.survival, found.model.q15_60, found.q15_60)
            figures = dict(zip(SCHEMA, (*values, life.expectancy(0), life.expectancy(60)), strict=True))
            yield Part(found.block.index, found.notes, {}, figures)

    return period_table(data, parts(), SCHEMA)


def details(data: Dataset, options: Dcmd) -> pd.DataFrame:
    def parts() -> Iterator[Part]:
        for found, three in _with_models(data, options):
            block, growth = found.block, found.variable_r
            branch = np.where(growth.heaped, "heaping", "nearest point").astype(object)
            figures = {
                "age": block.ages[OLD_GROUPS],
                "growth_rate": block.growth_rate[:, OLD_GROUPS],
                "L": growth.person_years,
                "L_adjusted": growth.adjusted,
                "branch": branch[:, None],
                "q5_0": block.periods.scalar("q5_0")[:, None],
                "q45_15": block.periods.scalar("q45_15")[:, None],
                "k": np.where(np.isnan(found.model.q15_60), np.nan, three.k)[:, None],
                "alpha": three.alpha[:, None],
            }
            rows = spread(block.index, found.notes, 3, {}, figures)
            yield rows.take(~rows.notes.skipped)
            yield skipped_rows(block.index, found.notes)

    return period_table(data, parts(), DETAILS)


def life_tables(data: Dataset, options: Dcmd, inputs: int = 3) -> pd.DataFrame:
    """Each period's three-input life table, or the two-input one that it departs from."""

    def parts() -> Iterator[Part]:
        for found, three in _with_models(data, options):
            notes = found.notes
            notes.add(np.isnan(found.model.q5_0), method_notes.LIFE_TABLE_NEEDS_MORTALITY)
            notes.add(np.isnan(three.q15_60), method_notes.THREE_INPUTS_OUT_OF_REACH)
            model = three if inputs == 3 else found.model
            yield from lifetable.life_table_rows(found.block.index, model.life_table(), notes)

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
    first, last = (np.floor(date) for date in trend.span(place))
    count = np.nan_to_num(last - first).astype(int) + 1
    index = np.repeat(np.arange(len(place)), count)
    year = first[index] + np.arange(len(index)) - (np.cumsum(count) - count)[index]
    part = Part(index, notes[index], {}, {"year": year, "q15_60": trend.in_year(place[index], year)})
    return table(place_keys(data, place), [part], ANNUAL)


def summary(data: Dataset, options: Dcmd) -> pd.DataFrame:
    """Equation 22: how far DCMD lies from the two-input model, by sex and then over all series."""
    differences, sex = np.full((len(data.periods), 3), np.nan), data.periods.sex
    with np.errstate(all="ignore"):
        for found, three in _with_models(data, options):
            own, model = three.life_table(), found.model.life_table()
            gaps = [found.q15_60 - found.model.q15_60, *(own.expectancy(x) - model.expectancy(x) for x in (0, 60))]
            differences[found.block.index] = np.column_stack(gaps)
        usable = ~np.isnan(differences).any(axis=1)
        codes = np.unique(sex)
        groups: list[Array] = [usable & (sex == code) for code in codes] + [usable] * (len(codes) > 1)
        count = np.array([group.sum() for group in groups])
        rmsd = np.sqrt(np.array([(differences[group] ** 2).sum(axis=0) for group in groups]) / count[:, None])
    notes = Notes.blank(len(groups))
    notes.add(count == 0, method_notes.NOTHING_TO_COMPARE)
    sexes = np.array([*SEXES[codes], "b"][: len(groups)], dtype=object)
    notes.add(np.arange(len(groups)) == len(codes), method_notes.ALL_SERIES)
    figures = dict(zip(list(SUMMARY)[1:], rmsd.T, strict=True))
    keys = {"location": np.full(len(groups), "All", dtype=object), "sex": sexes}
    return table(keys, [Part(np.arange(len(groups)), notes, {"n": count}, figures)], SUMMARY)
