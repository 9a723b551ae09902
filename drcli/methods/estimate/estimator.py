"""Each series' recommended completeness, once its neighbours and its single ages have been looked at too."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...data.series import Dataset
from ...messages import estimate_notes, input_notes
from ...settings.options import Estimate
from ..cohorts import LONGEST_INTERVAL, VERY_LONGEST
from ..quality import single_years_at, whipple
from .censuses import as_estimated, warn_of_shared_censuses
from .constants import Constants, fitted
from .drafts import blocks, estimated_alone
from .pooling import pooled_estimates
from .recommended import Estimates, Recommended, collected

# What the interval adds for a doubted census, and for heaping that differs between the censuses.
OF_BAD_CENSUS, OF_ROUNDING, NOTABLE_ROUNDING = 0.15, 0.3, 0.05
_DOUBTS = (input_notes.CENSUSES_DIFFER, estimate_notes.SHARES_SUSPECT_CENSUS, estimate_notes.CENSUS_SUSPECT)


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
    with np.errstate(all="ignore"):
        warn_of_shared_censuses(data.periods, figures.completeness, figures.low, figures.notes)
        doubted = figures.notes.has(*_DOUBTS)
        figures.error[doubted] = np.hypot(figures.error[doubted], OF_BAD_CENSUS)
        if len(data.single_years):
            _allow_for_change_in_heaping(data, figures)
    return figures


def _allow_for_change_in_heaping(data: Dataset, figures: Recommended) -> None:
    """Whipple's index runs from 100, where nobody rounds their age, to 500, where everybody does."""
    periods = data.periods
    whipple1 = whipple(single_years_at(data, periods.date1))
    whipple2 = whipple(single_years_at(data, periods.date2))
    change_in_rounding = np.nan_to_num(np.abs(whipple1 - whipple2)) / 400
    differs = change_in_rounding > NOTABLE_ROUNDING
    figures.notes.add(differs, estimate_notes.HEAPING_DIFFERS)
    added_error = OF_ROUNDING * change_in_rounding * 10 / periods.interval
    figures.error[differs] = np.hypot(figures.error, added_error)[differs]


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
