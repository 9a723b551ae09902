"""Abridged life tables from the registered rates over the recommended completeness."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.arrays import Array, and_over
from ...data.dataset import Dataset
from ...data.series import Block
from ...lifetables import log_quadratic
from ...lifetables.arithmetic import AGES, RADIX, LifeTable, life_table
from ...lifetables.closing import SLOPES, extended
from ...lifetables.smoothing import MANY_DEATHS, smoothed
from ...messages import estimate_notes, registration_notes
from ...settings.options import Estimate
from .. import lifetable
from ..results import Part, period_table, reals
from .estimator import by_block
from .identity import FIRST_AGE
from .recommended import Z_95, Estimates

SCHEMA = lifetable.SCHEMA | reals("ex_low", "ex_high")
STAND_IN = 0.01  # for rates and 5q0 below a table's first age, which are not shown


def life_tables(data: Dataset, options: Estimate) -> pd.DataFrame:
    countries = data.country_of(data.periods.location)

    def parts() -> Iterator[Part]:
        for estimates in by_block(data, options):
            if estimates.notes.skipped.all():
                yield Part(estimates.block.index, estimates.notes, {}, {})
            else:
                yield from _tables(estimates, countries)

    return period_table(data, parts(), SCHEMA)


def _tables(estimates: Estimates, countries: Array) -> list[Part]:
    block, notes = estimates.block, estimates.notes
    start = max(block.first_age, FIRST_AGE)
    shown_ages = slice(start // 5, None)
    deaths = np.nan_to_num(block.deaths[:, shown_ages]) * block.interval
    exposure = np.nan_to_num(block.mean_population[:, shown_ages]) * block.interval
    rates, small = smoothed(deaths, exposure, block.ages[shown_ages], block.periods.sex)
    q5_0 = block.periods.scalar("q5_0") if start == FIRST_AGE else np.full(len(block), np.nan)
    life, slope = _table(block, rates / estimates.completeness[:, None], q5_0)
    shortest, _ = _table(block, rates / estimates.low[:, None], q5_0)
    longest, _ = _table(block, rates / estimates.high[:, None], q5_0)
    notes.add(~np.isfinite(life.ex).all(axis=1), estimate_notes.RATES_MAKE_NO_TABLE)
    first = np.where(np.isnan(q5_0), start, 0)
    notes.add(first > 0, estimate_notes.TABLE_STARTS_LATE(age=first))
    notes.add(first == 0, estimate_notes.CHILDREN_FOLLOW_5Q0)
    borrowed = registration_notes.BORROWED_FROM_UN(figure="5q0", country=countries[block.index])
    notes.add((first == 0) & (block.periods.scalar("borrowed_q5_0") == 1), borrowed)
    notes.add(small, estimate_notes.RATES_SMOOTHED(count=MANY_DEATHS))
    notes.add(True, estimate_notes.OPEN_GROUP_EXTENDED(age=block.open_age))
    notes.add(estimates.completeness > 1, estimate_notes.RATES_LOWERED)
    notes.add(slope > SLOPES[1] - 0.01, estimate_notes.OPEN_RATE_TOO_HIGH)

    chance = _chance(life, deaths, start)
    bounds = {
        "ex_low": np.maximum(life.ex - np.hypot(life.ex - shortest.ex, Z_95 * chance), 0),
        "ex_high": life.ex + np.hypot(longest.ex - life.ex, Z_95 * chance),
    }
    scale = RADIX / life.lx[np.arange(len(block)), np.searchsorted(AGES, first), None]
    life = replace(life, lx=life.lx * scale, dx=life.dx * scale, Lx=life.Lx * scale, Tx=life.Tx * scale)
    return lifetable.life_table_rows(block.index, life, notes, first[:, None] <= AGES, bounds)


def _table(block: Block, rates: Array, q5_0: Array) -> tuple[LifeTable, Array]:
    """`rates` run from the first age that is shown to the open group."""
    growth_rate = np.clip(np.nan_to_num(block.growth_rate[:, -1]), -0.1, 0.1)
    oldest, slope = extended(rates[:, -2], rates[:, -1], growth_rate, block.open_age)
    known, sex = np.column_stack([rates[:, :-1], oldest]), block.periods.sex
    every = np.pad(known, ((0, 0), (len(AGES) - known.shape[1], 0)), constant_values=STAND_IN / 5)
    if (given := ~np.isnan(q5_0)).any():
        every[given, 0] = log_quadratic.two_inputs(q5_0[given], np.full(given.sum(), np.nan), sex[given]).rates[:, 0]
    return life_table(every, np.where(given, q5_0, STAND_IN), sex), slope


def _chance(life: LifeTable, deaths: Array, start: int) -> Array:
    """The standard deviation of each life expectancy that comes from counting deaths, after Chiang.

    variance of e(x) = sum over the ages from x of (years of life lost)² / (deaths counted), over l(x)²
    """
    lost = life.dx * np.column_stack([(life.ex[:, :-1] + life.ex[:, 1:]) / 2, life.ex[:, -1]])
    counts = np.full(lost.shape, np.inf)
    first = int(np.searchsorted(AGES, start))
    last = first + deaths.shape[1] - 1
    counts[:, first:last], counts[:, last:] = np.maximum(deaths[:, :-1], 1), np.maximum(deaths[:, -1:], 1)
    is_closed = np.arange(len(AGES)) < last
    of_closed_groups = and_over((lost * is_closed) ** 2 / counts)
    of_open_group = and_over(lost * ~is_closed / np.sqrt(counts)) ** 2  # its ages share one count, and so one error
    return np.asarray(np.sqrt(of_closed_groups + of_open_group) / life.lx)
