"""15q60 at any date, by local linear regression of ln(-ln(1 - 15q60)) on the periods' midpoints."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array
from ...data.series import Periods


class Trend:
    """The usable periods of every place, sorted by place. `level` is each one's ln(-ln(1 - 15q60))."""

    def __init__(self, periods: Periods, q15_60: Array, least_bandwidth: float) -> None:
        rows = np.flatnonzero(~np.isnan(q15_60))
        rows = rows[np.argsort(periods.place[rows], kind="stable")]
        self.least_bandwidth = least_bandwidth
        self.place = periods.place[rows]
        self.date1, self.date2 = periods.date1[rows], periods.date2[rows]
        self.level = np.log(-np.log1p(-q15_60[rows]))

    def count(self, place: Array) -> Array:
        """The number of each place's usable periods."""
        return np.searchsorted(self.place, place, side="right") - np.searchsorted(self.place, place)

    def span(self, place: Array) -> tuple[Array, Array]:
        """Each place's first and last census; NaN if it has no usable period."""
        size = max(self.place.max(initial=0), place.max(initial=0)) + 1
        first_census, last_census = np.full(size, np.inf), np.full(size, -np.inf)
        np.minimum.at(first_census, self.place, self.date1)
        np.maximum.at(last_census, self.place, self.date2)
        has_period = np.isfinite(first_census[place])
        return np.where(has_period, first_census[place], np.nan), np.where(has_period, last_census[place], np.nan)

    def in_year(self, place: Array, year: Array) -> Array:
        """15q60 at mid-year, or at the first or last census if mid-year lies beyond it; NaN for years outside them."""
        first_census, last_census = self.span(place)
        time = np.clip(year + 0.5, first_census, last_census)
        is_covered = (year >= np.floor(first_census)) & (year <= np.floor(last_census))
        period_count = np.where(is_covered, self.count(place), 0)
        first_period = np.searchsorted(self.place, place)
        q15_60 = np.full(len(place), np.nan)
        # Places with the same number of periods are fitted together, in chunks that bound the memory.
        for count in np.unique(period_count[period_count > 0]):
            queries = np.flatnonzero(period_count == count)
            for chunk in np.array_split(queries, 1 + len(queries) * count // 2**20):
                rows = first_period[chunk, None] + np.arange(count)
                offset = (self.date1[rows] + self.date2[rows]) / 2 - time[chunk, None]
                level = self._local_fit(offset, self.level[rows])
                q15_60[chunk] = -np.expm1(-np.exp(level))
        return q15_60

    def _local_fit(self, offset: Array, level: Array) -> Array:
        """The weighted line's value at offset 0. `offset`, in years, and `level` are (queries, periods).

            weight = (1 - (|offset| / bandwidth)^3)^3, not below 0

        The bandwidth is 1.5 times the distance to the third nearest period, or the least bandwidth if that is larger.
        """
        distance = np.abs(offset)
        third_nearest = np.sort(distance, axis=1)[:, min(2, offset.shape[1] - 1)]
        bandwidth = np.maximum(self.least_bandwidth, 1.5 * third_nearest)[:, None]
        weight = np.clip(1 - (distance / bandwidth) ** 3, 0, None) ** 3
        weight /= weight.sum(axis=1, keepdims=True)
        mean_offset, mean_level = (weight * offset).sum(axis=1), (weight * level).sum(axis=1)
        deviation = offset - mean_offset[:, None]
        variance = (weight * deviation**2).sum(axis=1)
        covariance = (weight * deviation * level).sum(axis=1)
        # Midpoints under a year apart are versions of one period, and show no trend.
        slope = np.divide(covariance, variance, out=np.zeros(len(mean_level)), where=variance > 0.25)
        return mean_level - mean_offset * slope
