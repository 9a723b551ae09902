"""The recommended completeness, and mortality corrected by it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.arrays import Array, finite
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.series import Block
from ...lifetables.arithmetic import probability
from ...messages import estimate_notes
from ...settings.options import Estimate
from ..results import WHOLE, Part, by_age, period_table, reals
from .estimator import by_block, recommended
from .identity import FIRST_AGE
from .share import levels, note_assumed_coverage

_SPANS = {"q45_15": (15, 60), "q15_60": (60, 75)}
SCHEMA = reals("completeness", "low", "high", *(f"{q}_{kind}" for q in _SPANS for kind in ("registered", "adjusted")))
DETAILS = {"age": WHOLE} | reals(
    "population", "deaths", "completeness", "rate_registered", "rate_adjusted", "rate_low", "rate_high"
)
UNPOOLED = reals("completeness_own", "low_own", "high_own")


def _rates(block: Block) -> Array:
    return finite(block.deaths / block.mean_population)


def _shown(data: Dataset, options: Estimate) -> Array:
    """(3, periods): the figure and its interval, as the share or relative to the censuses."""
    relative = recommended(data, options)
    with np.errstate(all="ignore"):
        if options.share:
            return np.array(levels(data.periods, relative).share())
        return np.array([relative.completeness, relative.low, relative.high])


def estimate(data: Dataset, options: Estimate) -> pd.DataFrame:
    shown = _shown(data, options)
    of_share = Notes.blank(len(data.periods))
    if options.share:
        note_assumed_coverage(of_share, data.periods)
        levels(data.periods, recommended(data, options)).warn_if_above_ceiling(of_share)

    def parts() -> Iterator[Part]:
        for estimates in by_block(data, options):
            block, every_rate = estimates.block, _rates(estimates.block)
            figures = dict(zip(("completeness", "low", "high"), shown[:, block.index], strict=True))
            for name, (first, end) in _SPANS.items():
                has_ages = end <= block.open_age
                rates = every_rate[:, first // 5 : end // 5] if has_ages else np.full((len(block), 1), np.nan)
                figures[f"{name}_registered"] = probability(rates)
                figures[f"{name}_adjusted"] = probability(rates / estimates.completeness[:, None])
                lacking = estimate_notes.PROBABILITY_LACKS_AGES(width=end - first, first=first, last=end - 1)
                estimates.notes.add(np.isnan(rates).any(axis=1), lacking)
            yield Part(block.index, estimates.notes.merged(of_share[block.index]), {}, figures)

    return period_table(data, parts(), SCHEMA)


def details(data: Dataset, options: Estimate) -> pd.DataFrame:
    """Annual death rates from age 5. Young children's deaths are registered differently, and are left out.

    With --pool, each series' own figure stands beside the pooled one.
    """
    completeness = _shown(data, options)[0]
    alone = replace(options, pool=False)
    unpooled = np.where(recommended(data, alone).notes.skipped, np.nan, _shown(data, alone))

    def parts() -> Iterator[Part]:
        for estimates in by_block(data, options):
            block, rates = estimates.block, _rates(estimates.block)
            figures = {
                "population": block.mean_population,
                "deaths": block.deaths,
                "completeness": completeness[block.index, None],
                "rate_registered": rates,
                "rate_adjusted": rates / estimates.completeness[:, None],
                "rate_low": rates / estimates.high[:, None],
                "rate_high": rates / estimates.low[:, None],
            }
            figures |= dict(zip(UNPOOLED, unpooled[:, block.index, None], strict=True))
            shown = block.ages >= max(block.first_age, FIRST_AGE)
            estimates.notes.add(np.isnan(rates[:, shown]).any(axis=1), estimate_notes.EMPTY_GROUP_NO_RATE)
            yield from by_age(block, estimates.notes, shown, figures)

    return period_table(data, parts(), DETAILS | UNPOOLED if options.pool else DETAILS)
