"""The share of all true deaths that was registered, from the figure that is relative to the censuses.

    share = relative figure * the censuses' coverage,  and the share is at most 1

In logs, the product's error is Student's t with four degrees of freedom. The prior is flat, but for a step just
under 1, where many registers lie. The heavy tails matter: a figure far above 1 gives a wide interval, not a sure 99%.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Array, split_groups
from ...data.notes import Notes
from ...data.series import USUAL_UNDERCOUNT, Dataset, Periods
from ...messages import estimate_notes, method_notes
from .recommended import Recommended

UNDERCOUNT_DOUBT, SURVEY_DOUBT = 0.02, 0.01  # of the censuses' coverage: assumed, and from a survey
SCALE = 0.7  # of the t distribution, in standard deviations
FAR_ABOVE = 0.1  # in logs
NEARLY_ALL = 0.99  # an interval that ends above this does not rule out a complete register
STEP, STEP_HEIGHT = 0.94, 4  # the prior is this much higher from here up to 1
# A district may read high through its own migration, and those near the ceiling often do so together. So each is given
# this further error, and all of them together count as so many witnesses of the error that the pool shares.
OWN_DOUBT, WITNESSES = 0.04, 1.5
_SHIFTS = np.linspace(-5, 5, 41)  # of the shared error, in standard deviations


@dataclass(frozen=True)
class Level:
    """The log of the share and its standard deviation, before the ceiling is applied."""

    centre: Array
    error: Array

    def prior_mass(self) -> tuple[Array, Array]:
        """The integral of the prior times the error's density: up to the step, and in all."""
        at_step, at_one = (_cdf((end - self.centre) / (SCALE * self.error)) for end in (np.log(STEP), 0))
        return at_step, at_step + STEP_HEIGHT * (at_one - at_step)

    def warn_if_above_ceiling(self, notes: Notes) -> None:
        beyond = (self.centre > FAR_ABOVE) & (self.centre > 2.5 * self.error)
        notes.add(beyond & ~notes.has(method_notes.IMPLAUSIBLY_HIGH), estimate_notes.ABOVE_CEILING)

    def share(self) -> tuple[Array, Array, Array]:
        """The median, and the ends of the 95% interval."""
        scale, (at_step, total) = SCALE * self.error, self.prior_mass()

        def quantile(probability: float) -> Array:
            mass = probability * total
            below = np.where(mass < at_step, mass, at_step + (mass - at_step) / STEP_HEIGHT)
            return np.asarray(np.exp(np.minimum(self.centre + scale * _quantile(below), 0)))

        high = quantile(0.975)
        return quantile(0.5), quantile(0.025), np.where(high > NEARLY_ALL, 1, high)


def _cdf(t: Array) -> Array:
    """Of Student's t with four degrees of freedom."""
    u = t / np.sqrt(4 + t**2)
    return np.asarray((1 + u) ** 2 * (2 - u) / 4)


def _quantile(probability: Array) -> Array:
    """The inverse of `_cdf` (Shaw 2006)."""
    root = np.sqrt(4 * probability * (1 - probability))
    return np.asarray(2 * np.sign(probability - 0.5) * np.sqrt(np.maximum(np.cos(np.arccos(root) / 3) / root - 1, 0)))


def levels(data: Dataset, relative: Recommended, undercount: float | None = None) -> Level:
    """Of each period. An `undercount` takes the place of the coverage that is given or assumed."""
    periods = data.periods
    share_surveyed = np.mean([~np.isnan(periods.scalar(name)) for name in ("coverage1", "coverage2")], axis=0)
    coverage = np.log(periods.coverage).mean(axis=0) if undercount is None else np.log(1 - undercount)
    unsurveyed = np.hypot(UNDERCOUNT_DOUBT, np.nan_to_num(periods.scalar("coverage_assumed") - 1 + USUAL_UNDERCOUNT))
    doubt = unsurveyed + (SURVEY_DOUBT - unsurveyed) * share_surveyed
    with np.errstate(all="ignore"):
        centre = np.log(relative.completeness) + coverage
        level = Level(centre, np.hypot(relative.error, doubt))
        return _with_shared_ceiling(level, data, relative, doubt) if relative.shared_error.any() else level


def _with_shared_ceiling(level: Level, data: Dataset, relative: Recommended, doubt: Array) -> Level:
    """No district can pass 100%. If the best of a pool read above that, the error that they share raised them all."""
    periods, centre, error = data.periods, level.centre.copy(), level.error.copy()
    pooled = (relative.shared_error > 0) & ~relative.notes.skipped
    for rows in split_groups(periods.sex_and_years):
        if not len(districts := rows[pooled[rows]]):
            continue
        of_the_sum = relative.shared_error[districts[0]]
        shifts = _SHIFTS * np.hypot(of_the_sum, doubt[districts].mean())
        rows = rows[pooled[rows] | data.is_sum(periods.location[rows])]
        separate = np.sqrt(np.maximum(relative.error[rows] ** 2 - of_the_sum**2, 0.01**2))
        shifted = Level(centre[rows, None] - shifts, np.hypot(separate, OWN_DOUBT)[:, None])
        prior = shifted.prior_mass()[1][pooled[rows]]  # (districts, shifts)
        near_ceiling = np.count_nonzero(centre[districts] > np.log(STEP))
        evidence = np.log(prior).sum(axis=0) * WITNESSES / max(near_ceiling, WITNESSES)
        density_of_t = (1 + (_SHIFTS / SCALE) ** 2 / 4) ** -2.5
        weights = np.exp(evidence - evidence.max()) * density_of_t
        shift = np.average(shifts, weights=weights)
        centre[rows] -= shift
        error[rows] = np.hypot(separate, np.sqrt(np.average((shifts - shift) ** 2, weights=weights)))
    return Level(centre, error)


def note_assumed_coverage(notes: Notes, periods: Periods) -> None:
    undercount = np.round(1 - periods.coverage[0], 3)
    notes.add(~periods.has_given_coverage, estimate_notes.SHARE_RESTS_ON_PRIOR(share=undercount))
