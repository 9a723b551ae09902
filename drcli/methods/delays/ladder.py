"""The chain ladder, with an interval.

C(y, k) is the number of the deaths of year y that were registered by the end of year y + k.

    f(k) = sum of C(y, k + 1) / sum of C(y, k), over the years that have both
    eventual count = the year's latest C, times the remaining f

Arrays are (places, years, delays), or (places, delays) for the steps from k to k + 1.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.arrays import Array, and_over, group_rows
from ...data.series import Indicators

MOST_YEARS = 60  # before a place's last registrations
UNKNOWN_CHANGE = 0.2  # how much a step's size varies between years, where the table is too short to show it
TAIL_TO_MIND = 0.002  # a last step above this share of the deaths shows that registration is not over
SLOWEST_FALL = 0.75  # of each further step, over the one before


@dataclass(frozen=True)
class Ladder:
    place: Array
    year: Array  # (places, years)
    cumulative: Array  # C; NaN for what is not known yet, and throughout for a year that is absent or rejected
    is_rejected: Array  # (places, years)
    cutoff: Array  # the part of a calendar year at which each place's years of registration end

    @classmethod
    def of(cls, table: Indicators) -> Ladder:
        """Each location's registrations are taken to be whole up to the last year in which it has any."""
        series, first_rows = group_rows(table.place)
        registered = np.where(table.rejected, table.year, table.values["year_registered"])
        last = np.full(table.location.max() + 1, -np.inf)
        np.maximum.at(last, table.location, np.where(table.rejected, -np.inf, registered))
        last = np.where(np.isfinite(last), last, table.year.max())[table.location]
        years_ago = (last - table.year).astype(int)
        usable = (years_ago >= 0) & (years_ago < MOST_YEARS)
        size = int(years_ago[usable].max()) + 1
        row, delay = size - 1 - years_ago, np.maximum(registered - table.year, 0).astype(int)
        counts = np.zeros((len(first_rows), size, size))
        sound = usable & ~table.rejected
        np.add.at(counts, (series[sound], row[sound], delay[sound]), table.values["deaths"][sound])
        is_rejected = np.zeros(counts.shape[:2], dtype=bool)
        is_rejected[series[usable & table.rejected], row[usable & table.rejected]] = True
        has_passed = np.add.outer(np.arange(size), np.arange(size)) < size
        is_known = has_passed & (counts.any(axis=2) & ~is_rejected)[:, :, None]
        year = last[first_rows, None] + np.arange(1 - size, 1)
        cutoff = np.nan_to_num(table.scalar("cutoff"), nan=1)[first_rows]
        return cls(
            table.place[first_rows], year, np.where(is_known, counts.cumsum(axis=2), np.nan), is_rejected, cutoff
        )

    @property
    def delay_reached(self) -> Array:
        """(years): the latest k of each."""
        return np.arange(self.year.shape[1])[::-1]

    @cached_property
    def latest(self) -> Array:
        return np.asarray(self.cumulative[:, np.arange(self.year.shape[1]), self.delay_reached])

    @cached_property
    def _steps(self) -> tuple[Array, Array]:
        """The deaths that each year had before each step, and those that the step added. Zero where it is not known."""
        added = np.diff(self.cumulative, axis=2, append=np.nan)
        return np.where(np.isnan(added), 0, self.cumulative), np.nan_to_num(added)

    @cached_property
    def growth(self) -> Array:
        """f - 1. It is zero for the steps that no year has taken."""
        before, added = (counts.sum(axis=1) for counts in self._steps)
        return np.divide(added, before, out=np.zeros(added.shape), where=before > 0)

    @cached_property
    def steps_seen(self) -> Array:
        return np.asarray(np.count_nonzero(self._steps[0].sum(axis=1), axis=1))

    @cached_property
    def remaining(self) -> Array:
        """(places, delays): the product of the f from each k on."""
        return np.asarray(np.exp(and_over(np.log1p(self.growth))))

    @property
    def eventual(self) -> Array:
        return np.asarray(self.latest * self.remaining[:, self.delay_reached])

    @cached_property
    def change(self) -> tuple[Array, Array]:
        """The variance of a step's size between years, relative to its square, and that figure's degrees of freedom.

        It is what Pearson's statistic has beyond chance, by the method of moments.
        """
        before, added = self._steps
        growth, total = self.growth[:, None], before.sum(axis=1, keepdims=True)
        expected = before * growth
        weight = np.divide(before, total, out=np.zeros(before.shape), where=total > 0)
        chance = np.where(expected > 0, expected * (1 + growth), np.inf)
        pearson = ((added - expected) ** 2 / chance).sum(axis=(1, 2))
        freedom = (1 - weight) * (expected > 0)
        leverage = expected**2 / chance * freedom
        with np.errstate(all="ignore"):
            variance = np.maximum(pearson - freedom.sum(axis=(1, 2)), 0) / leverage.sum(axis=(1, 2))
            degrees = leverage.sum(axis=(1, 2)) ** 2 / (leverage**2 / np.maximum(freedom, 1e-9)).sum(axis=(1, 2))
        is_known = freedom.sum(axis=(1, 2)) > 0.5
        return np.where(is_known, variance, UNKNOWN_CHANGE**2), np.where(is_known, np.maximum(degrees, 2), 10)

    @cached_property
    def tail(self) -> Array:
        """The share that may come after the longest delay in the table, if the steps go on shrinking as they did."""
        places, last = np.arange(len(self.place)), np.maximum(self.steps_seen - 1, 0)
        last_step, step_before = self.growth[places, last], self.growth[places, np.maximum(last - 1, 0)]
        fall = np.minimum(last_step / np.maximum(step_before, 1e-12), SLOWEST_FALL)
        return np.where(last_step > TAIL_TO_MIND, last_step * fall / (1 - fall), 0)

    def interval(self) -> tuple[Array, Array]:
        """The ends of the 95% interval of the eventual count.

        Each step still to come adds chance in its own count, chance in its f, and the change between years. The ends
        are found on the scale of square roots, where small counts are nearly normal.
        """
        from scipy.special import stdtrit

        before, _ = self._steps
        total = before.sum(axis=1)
        is_seen, total = total > 0, np.maximum(total, 1)
        growth = np.maximum(self.growth, 0.5 / total) * is_seen  # a step that nobody took yet may still be taken
        eventual = self.eventual
        from_counts = and_over(growth / (1 + growth) * self.remaining)[:, self.delay_reached] * eventual
        from_factors = and_over(growth / (1 + growth) / total)[:, self.delay_reached] * eventual**2
        change, degrees = (values[:, None] for values in self.change)
        concentration = (before**2).sum(axis=1) / total**2
        relative = self.growth / (1 + self.growth) * np.sqrt(1 + concentration)
        # A slow year tends to be slow at every step, so the steps' changes are taken as half shared.
        spread = (and_over(relative**2) + and_over(relative) ** 2) / 2
        from_change = change * spread[:, self.delay_reached] * eventual**2
        variance = from_counts + from_factors + from_change
        share_of_change = from_change / np.maximum(variance, 1e-12)
        quantile = stdtrit(degrees / np.maximum(share_of_change, 1e-3) ** 2, 0.975)
        root = np.sqrt(eventual - self.latest + 3 / 8)
        margin = quantile * np.sqrt(variance) / (2 * root)
        low, high = (np.maximum(np.maximum(root + sign * margin, 0) ** 2 - 3 / 8, 0) for sign in (-1, 1))
        return self.latest + low, self.latest + high + 2 * self.tail[:, None] * eventual
