"""15q60 at any date, by local linear regression of ln(-ln(1 - 15q60)) on the periods' midpoints."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array
from ...data.series import Periods


class Trend:
    """The usable periods of every place."""

    def __init__(self, periods: Periods, q15_60: Array, least_bandwidth: float) -> None:
        rows = np.flatnonzero(~np.isnan(q15_60))
        rows = rows[np.argsort(periods.place[rows], kind="stable")]
        self.least_bandwidth = least_bandwidth
        self.place = periods.place[rows]
        self.date1, self.date2 = periods.date1[rows], periods.date2[rows]
        self.level = np.log(-np.log1p(-q15_60[rows]))

    def count(self, place: Array) -> Array:
        return np.searchsorted(self.place, place, side="right") - np.searchsorted(self.place, place)

    def span(self, place: Array) -> tuple[Array, Array]:
        """Each place's first and last census; NaN if it has no usable period."""
        size = max(self.place.max(initial=0), place.max(initial=0)) + 1
        first, last = np.full(size, np.inf), np.full(size, -np.inf)
        np.minimum.at(first, self.place, self.date1)
        np.maximum.at(last, self.place, self.date2)
        known = np.isfinite(first[place])
        return np.where(known, first[place], np.nan), np.where(known, last[place], np.nan)

    def in_year(self, place: Array, year: Array) -> Array:
        """The mid-year value, going no further than the first and last census; NaN for other years."""
        first, last = self.span(place)
        time = np.clip(year + 0.5, first, last)
        count = np.where((year >= np.floor(first)) & (year <= np.floor(last)), self.count(place), 0)
        start, result = np.searchsorted(self.place, place), np.full(len(place), np.nan)
        for size in np.unique(count[count > 0]):
            wanted = np.flatnonzero(count == size)
            for chunk in np.array_split(wanted, 1 + len(wanted) * size // 2**20):
                rows = start[chunk, None] + np.arange(size)
                offset = (self.date1[rows] + self.date2[rows]) / 2 - time[chunk, None]
                result[chunk] = -np.expm1(-np.exp(self._local_fit(offset, self.level[rows])))
        return result

    def _local_fit(self, offset: Array, level: Array) -> Array:
        """Tricube weights, over the larger of the least bandwidth and 1.5 times the third nearest distance."""
        distance = np.abs(offset)
        third = np.sort(distance, axis=1)[:, min(2, offset.shape[1] - 1)]
        weight = np.clip(1 - (distance / np.maximum(self.least_bandwidth, 1.5 * third)[:, None]) ** 3, 0, None) ** 3
        weight /= weight.sum(axis=1, keepdims=True)
        centre, mean = (weight * offset).sum(axis=1), (weight * level).sum(axis=1)
        deviation = offset - centre[:, None]
        variance = (weight * deviation**2).sum(axis=1)
        trend = (weight * deviation * level).sum(axis=1)
        # Midpoints under a year apart are versions of one period, and show no trend.
        return mean - centre * np.divide(trend, variance, out=np.zeros(len(mean)), where=variance > 0.25)
