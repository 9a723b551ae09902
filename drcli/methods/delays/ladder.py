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


def _last_year_of_registration(table: Indicators) -> Array:
    """For each row, that of its location. A location with only rejected rows takes the table's last year of death."""
    by_location = np.full(table.location.max() + 1, -np.inf)
    np.maximum.at(by_location, table.location, np.where(table.rejected, -np.inf, table.values["year_registered"]))
    return np.where(np.isfinite(by_location), by_location, table.year.max())[table.location]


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
        year_registered = np.where(table.rejected, table.year, table.values["year_registered"])
        last_year = _last_year_of_registration(table)
        years_ago = (last_year - table.year).astype(int)
        usable = (years_ago >= 0) & (years_ago < MOST_YEARS)
        size = int(years_ago[usable].max()) + 1
        year_position = size - 1 - years_ago
        delay = np.maximum(year_registered - table.year, 0).astype(int)

        sound, rejected = usable & ~table.rejected, usable & table.rejected
        counts = np.zeros((len(first_rows), size, size))
        np.add.at(counts, (series[sound], year_position[sound], delay[sound]), table.values["deaths"][sound])
        is_rejected = np.zeros(counts.shape[:2], dtype=bool)
        is_rejected[series[rejected], year_position[rejected]] = True
        has_passed = np.add.outer(np.arange(size), np.arange(size)) < size  # (years, delays)
        is_sound_year = counts.any(axis=2) & ~is_rejected
        cumulative = np.where(has_passed & is_sound_year[:, :, None], counts.cumsum(axis=2), np.nan)
        year = last_year[first_rows, None] + np.arange(1 - size, 1)
        cutoff = np.nan_to_num(table.scalar("cutoff"), nan=1)[first_rows]
        return cls(table.place[first_rows], year, cumulative, is_rejected, cutoff)

    @property
    def delay_reached(self) -> Array:
        """(years): the longest delay k that each year has reached. It is 0 for the last year."""
        return np.arange(self.year.shape[1])[::-1]

    @cached_property
    def latest(self) -> Array:
        """(places, years): the deaths that are registered so far."""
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
        """(places): how many steps at least one year has taken."""
        return np.asarray(np.count_nonzero(self._steps[0].sum(axis=1), axis=1))

    @cached_property
    def remaining(self) -> Array:
        """(places, delays): the product of the f from each k on."""
        return np.asarray(np.exp(and_over(np.log1p(self.growth))))

    @property
    def eventual(self) -> Array:
        """(places, years): the deaths that will be registered in the end."""
        return np.asarray(self.latest * self.remaining[:, self.delay_reached])

    @cached_property
    def change(self) -> tuple[Array, Array]:
        """The variance of a step's size between years, relative to its square, and its degrees of freedom: (places).

        By the method of moments, it is the part of Pearson's statistic that chance does not explain. With E = C (f - 1)
        a step's expected count, V = E f its variance by chance, and w the year's share of the step's C:

            variance = (sum of (added - E)^2 / V - sum of (1 - w)) / sum of (1 - w) E^2 / V
        """
        before, added = self._steps
        growth = self.growth[:, None]
        total = before.sum(axis=1, keepdims=True)
        expected = before * growth
        year_share = np.divide(before, total, out=np.zeros(before.shape), where=total > 0)
        chance_variance = np.where(expected > 0, expected * (1 + growth), np.inf)
        pearson = ((added - expected) ** 2 / chance_variance).sum(axis=(1, 2))
        freedom = (1 - year_share) * (expected > 0)
        leverage = expected**2 / chance_variance * freedom
        with np.errstate(all="ignore"):
            variance = np.maximum(pearson - freedom.sum(axis=(1, 2)), 0) / leverage.sum(axis=(1, 2))
            degrees = leverage.sum(axis=(1, 2)) ** 2 / (leverage**2 / np.maximum(freedom, 1e-9)).sum(axis=(1, 2))
        is_known = freedom.sum(axis=(1, 2)) > 0.5
        return np.where(is_known, variance, UNKNOWN_CHANGE**2), np.where(is_known, np.maximum(degrees, 2), 10)

    @cached_property
    def tail(self) -> Array:
        """(places): the share that may come after the longest delay in the table, if the steps go on shrinking.

        With g the last step's f - 1, and r its ratio to the step before: tail = g r / (1 - r).
        """
        places = np.arange(len(self.place))
        last = np.maximum(self.steps_seen - 1, 0)
        last_step, step_before = self.growth[places, last], self.growth[places, np.maximum(last - 1, 0)]
        fall = np.minimum(last_step / np.maximum(step_before, 1e-12), SLOWEST_FALL)
        return np.where(last_step > TAIL_TO_MIND, last_step * fall / (1 - fall), 0)

    def interval(self) -> tuple[Array, Array]:
        """The ends of the 95% interval of the eventual count, as (places, years).

        They are found on the scale of square roots, where small counts are nearly normal. With R the deaths still to
        be registered, and t the quantile of Student's distribution:

            ends of R = (sqrt(R + 3/8) ± t sqrt(variance) / (2 sqrt(R + 3/8)))^2 - 3/8

        Twice the tail is added to the upper end.
        """
        from scipy.special import stdtrit

        eventual = self.eventual
        from_chance, from_change = self._variances(eventual)
        variance = from_chance + from_change
        share_of_change = from_change / np.maximum(variance, 1e-12)
        _, degrees_of_change = self.change
        degrees = degrees_of_change[:, None] / np.maximum(share_of_change, 1e-3) ** 2
        root = np.sqrt(eventual - self.latest + 3 / 8)
        margin = stdtrit(degrees, 0.975) * np.sqrt(variance) / (2 * root)
        fewest_to_come = np.maximum(np.maximum(root - margin, 0) ** 2 - 3 / 8, 0)
        most_to_come = np.maximum(np.maximum(root + margin, 0) ** 2 - 3 / 8, 0)
        return self.latest + fewest_to_come, self.latest + most_to_come + 2 * self.tail[:, None] * eventual

    def _variances(self, eventual: Array) -> tuple[Array, Array]:
        """The eventual count's variance from chance, and from the change between years: (places, years).

        Each step still to come adds chance in its own count, and chance in the estimate of its f.
        """
        before, _ = self._steps
        total = before.sum(axis=1)
        is_seen = total > 0
        total = np.maximum(total, 1)
        growth = np.maximum(self.growth, 0.5 / total) * is_seen  # a step that added no deaths yet may still add some
        from_counts = and_over(growth / (1 + growth) * self.remaining)[:, self.delay_reached] * eventual
        from_factors = and_over(growth / (1 + growth) / total)[:, self.delay_reached] * eventual**2

        concentration = (before**2).sum(axis=1) / total**2
        relative_step = self.growth / (1 + self.growth) * np.sqrt(1 + concentration)
        # A slow year tends to be slow at every step, so the steps' changes are taken as half shared.
        spread = (and_over(relative_step**2) + and_over(relative_step) ** 2) / 2
        change, _ = self.change
        return from_counts + from_factors, change[:, None] * spread[:, self.delay_reached] * eventual**2
