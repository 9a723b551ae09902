"""The share of all true deaths that was registered, from the figure that is relative to the censuses.

With z = ln(relative figure * the censuses' coverage), and s the standard deviation of z:

    share = min(exp z, 1)        low = exp(min(z, 0) - 1.96 s)        high = min(exp(z + 1.96 s), 1)

Nothing here may favour a level of completeness. A prior that is higher near 100%, or a ceiling that shifts a whole
pool, scores well on nearly complete registers and makes every other one look better than it is.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array
from ...data.notes import Notes
from ...data.series import USUAL_UNDERCOUNT, Periods
from ...messages import estimate_notes, method_notes
from .recommended import Z_95, Recommended

UNDERCOUNT_DOUBT = 0.02  # the standard deviation of a census's coverage of adults, where it is assumed
SURVEY_DOUBT = 0.01  # the same, where a post-enumeration survey gives it
FAR_ABOVE = 0.1  # in logs: a share so far over 1 says that something is wrong


@dataclass(frozen=True)
class Level:
    """The log of the share and its standard deviation, before the ceiling is applied."""

    centre: Array
    error: Array

    def warn_if_above_ceiling(self, notes: Notes) -> None:
        """The second note keeps a wider interval from turning a figure that cannot be judged into one that meets."""
        is_far_above = (self.centre > FAR_ABOVE) & ~notes.has(method_notes.IMPLAUSIBLY_HIGH)
        is_beyond_doubt = self.centre > 2.5 * self.error
        notes.add(is_far_above & is_beyond_doubt, estimate_notes.ABOVE_CEILING)
        notes.add(is_far_above & ~is_beyond_doubt, estimate_notes.MAY_BE_ABOVE_CEILING)

    def share(self) -> tuple[Array, Array, Array]:
        """The share, and the ends of its 95% interval."""
        capped, margin = np.minimum(self.centre, 0), Z_95 * self.error
        return np.exp(capped), np.exp(capped - margin), np.exp(np.minimum(self.centre + margin, 0))


def levels(periods: Periods, relative: Recommended, undercount: float | None = None) -> Level:
    """Of each period. An `undercount` takes the place of the coverage that is given or assumed."""
    share_surveyed = np.mean([~np.isnan(periods.scalar(name)) for name in ("coverage1", "coverage2")], axis=0)
    coverage = np.log(periods.coverage).mean(axis=0) if undercount is None else np.log(1 - undercount)
    unsurveyed = np.hypot(UNDERCOUNT_DOUBT, np.nan_to_num(periods.scalar("coverage_assumed") - 1 + USUAL_UNDERCOUNT))
    doubt = unsurveyed + (SURVEY_DOUBT - unsurveyed) * share_surveyed
    with np.errstate(all="ignore"):
        return Level(np.log(relative.completeness) + coverage, np.hypot(relative.error, doubt))


def note_assumed_coverage(notes: Notes, periods: Periods) -> None:
    undercount = np.round(1 - periods.coverage[0], 3)
    notes.add(~periods.has_given_coverage, estimate_notes.SHARE_RESTS_ON_PRIOR(share=undercount))
