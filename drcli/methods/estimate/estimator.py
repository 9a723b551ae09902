"""Each series' recommended completeness, once its neighbours and its single ages have been looked at too."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...data.dataset import Dataset
from ...data.series import Periods
from ...messages import estimate_notes
from ...settings.options import Estimate
from ..cohorts import LONGEST_INTERVAL, VERY_LONGEST
from ..quality import single_years_at, whipple
from .additions import widened_error
from .cautions import note_width
from .censuses import as_estimated, warn_of_shared_censuses
from .comparisons import compare_districts, compare_sexes, compare_young_adults
from .constants import Constants, fitted
from .drafts import blocks, estimated_alone
from .pooling import pooled_estimates
from .recommended import Estimates, Recommended, collected

NOTABLE_ROUNDING = 0.05  # of people: a change in the share who round their age


def recommended(data: Dataset, options: Estimate) -> Recommended:
    """Relative to the censuses, whatever `options.share` says."""
    options = replace(options, share=False)
    return data.remembered(options, lambda: judged(data, options))


def judged(data: Dataset, options: Estimate, constants: Constants | None = None) -> Recommended:
    """The same, computed anew, and with other constants if they are given."""
    constants = (constants or fitted()).with_coverage(options.census_error)
    periods = as_estimated(data.periods)
    if options.pool:
        estimates = pooled_estimates(periods, data.is_sum(periods.location), options, constants)
    else:
        estimates = estimated_alone(periods, options, constants)
    figures = collected(len(periods), estimates)
    if not len(periods):
        return figures
    with np.errstate(all="ignore"):
        warn_of_shared_censuses(data.periods, figures.completeness, figures.low, figures.notes)
        compare_young_adults(periods, figures)
        compare_sexes(periods, figures)
        compare_districts(data, figures, options.pool)
        if len(data.single_years):
            periods = _with_change_in_rounding(data, periods)
            figures.notes.add(periods.values["change_in_rounding"] > 0, estimate_notes.HEAPING_DIFFERS)
        figures = replace(figures, error=widened_error(periods, figures))
        note_width(figures.notes, figures.error)
    return figures


def _with_change_in_rounding(data: Dataset, periods: Periods) -> Periods:
    """Whipple's index runs from 100, where nobody rounds their age, to 500, where everybody does."""
    whipple1 = whipple(single_years_at(data, periods.date1))
    whipple2 = whipple(single_years_at(data, periods.date2))
    change = np.abs(whipple1 - whipple2) / 400
    notable_change = np.where(change > NOTABLE_ROUNDING, change, 0)
    return replace(periods, values=periods.values | {"change_in_rounding": notable_change})


def with_long_periods(data: Dataset, options: Estimate) -> Recommended:
    """A later census is a better guide than none, so long periods serve too, unless the user set a limit."""
    usual = recommended(data, options)
    is_long = data.periods.interval >= LONGEST_INTERVAL
    if options.max_interval != LONGEST_INTERVAL or not is_long.any():
        return usual
    lenient = recommended(data, replace(options, max_interval=VERY_LONGEST))
    return Recommended(
        completeness=np.where(is_long, lenient.completeness, usual.completeness),
        error=np.where(is_long, lenient.error, usual.error),
        notes=usual.notes.only(~is_long).merged(lenient.notes.only(is_long)),
    )


def by_block(data: Dataset, options: Estimate) -> Iterator[Estimates]:
    """The recommended figures beside each block's counts. Its notes may be added to."""
    return map(recommended(data, options).of_block, blocks(as_estimated(data.periods)))
