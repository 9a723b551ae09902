"""Finding the locations that are sums of others.

Size alone proves nothing, since a capital may hold half of a country. A sum also has its parts' pattern by age, sex and
date, far more closely than any place of its own would. Sets of parts are proposed in three ways, and each is tested so.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Literal

import numpy as np

from ....common.arrays import Array, group_rows, split_groups
from ....data.series import BOTH, FEMALE, MALE, Indicators
from .head_counts import HeadCounts

Sums = dict[int, set[int]]
MOST_YEARS, MOST_SEARCHED = 4, 40  # the commonest years; the largest locations, whose parts are sought everywhere
MOST_FOR_EACH_CENSUS, MOST_RUNS = 2000, 6000  # locations and trials, beyond which a search is cut short
SIZE_TOLERANCE, RUN_TOLERANCE = 0.005, 2e-4
# A sum may hold people of no district. It must then have the pattern of the rest still more closely.
LOOSE_SIZES = (0.98, 1.25)
CLOSE, VERY_CLOSE = 0.25, 0.1  # shares of the distance that chance would leave
DEATHS_TOLERANCE = 0.05


@dataclass(frozen=True)
class _Search:
    counts: Array  # (locations, cells)
    deaths: Array | None  # by location. With them, a sum is accepted even where all places have one pattern

    @cached_property
    def size(self) -> Array:
        return np.asarray(self.counts.sum(axis=1))

    def extended(self, known: Sums, no_sums: Collection[int]) -> Sums:
        """One level of sums after another, until no more are found."""
        sums, unproven = dict(known), set[int]()
        while True:
            free = np.flatnonzero((self.size > 0) & ~np.isin(np.arange(len(self.size)), list(sums)))
            found: Sums = {}
            for location, parts in self._proposals(free):
                if location not in found and location not in no_sums and (fit := self.fit(location, parts)):
                    found[location] = set(parts.tolist())
                    unproven |= {location} if fit == "in proportion" else set()
            if not found:
                break
            sums |= found
        # Sums that only their size speaks for stand if one of all the places crowns them.
        crowned = any(smallest_parts(location, sums) >= set(free.tolist()) for location in sums)
        return sums if crowned or not unproven else {whole: sums[whole] for whole in sums.keys() - unproven}

    def fit(self, location: int, parts: Array) -> Literal["exact", "in proportion"] | None:
        whole, each = self.counts[location], self.counts[parts]
        added = each.sum(axis=0)
        ratio = whole.sum() / max(added.sum(), 1e-9)
        if len(parts) < 2 or not LOOSE_SIZES[0] < ratio < LOOSE_SIZES[1]:
            return None
        pattern = added / added.sum()
        weights = np.divide(1, pattern, out=np.zeros(len(pattern)), where=pattern > 0)
        distance = np.sqrt(weights @ (whole / whole.sum() - pattern) ** 2)
        departures = (each - self.size[parts, None] * pattern) / added.sum()
        chance = np.sqrt(2 * (departures**2 @ weights).sum())
        same_size = abs(ratio - 1) < SIZE_TOLERANCE
        if chance > 1e-6 and distance < (CLOSE if same_size else VERY_CLOSE) * chance:
            return "exact"
        within_rounding = distance**2 * added.sum() < 0.1 * len(pattern) and abs(ratio - 1) < RUN_TOLERANCE
        if self.deaths is None or not within_rounding:
            return None
        gap = abs(self.deaths[location] - self.deaths[parts].sum())
        return None if gap > DEATHS_TOLERANCE * self.deaths[location] else "in proportion"

    def _proposals(self, free: Array) -> Iterator[tuple[int, Array]]:
        if len(free) < 3:
            return
        largest = free[np.argsort(-self.size[free], kind="stable")[:MOST_SEARCHED]].tolist()
        for location in largest[:3]:  # a table may hold its total twice
            yield location, self._smaller(location, free)
        yield from islice(self._runs(free, largest), MOST_RUNS)
        if len(free) <= 3 * self.counts.shape[1]:
            for location in free.tolist() if len(free) <= self.counts.shape[1] else largest:
                yield location, self._by_regression(location, self._smaller(location, free))

    def _smaller(self, location: int, free: Array) -> Array:
        return np.asarray(free[self.size[free] < (1 - 1e-6) * self.size[location]])

    def _runs(self, free: Array, largest: list[int]) -> Iterator[tuple[int, Array]]:
        """Neighbours in the input whose people add up: just after or before a location, or any for the largest."""
        sizes, position = self.size[free], np.arange(len(free))
        running = np.append(0, np.cumsum(sizes))
        keys = np.append(0, np.cumsum(self.counts[free] @ np.linspace(0, 2, self.counts.shape[1])))  # a second check

        def matches(whole: Array, anchor: Array, direction: int) -> Iterator[tuple[int, Array]]:
            wanted = running[anchor] + direction * sizes[whole]
            end = np.minimum(np.searchsorted(running, wanted - RUN_TOLERANCE * sizes[whole]), len(free))
            key_gap = np.abs(keys[end] - keys[anchor]) - (keys[whole + 1] - keys[whole])
            fits = np.maximum(np.abs(running[end] - wanted), np.abs(key_gap)) <= RUN_TOLERANCE * sizes[whole]
            for row in np.flatnonzero(fits & (np.abs(end - anchor) > 1)).tolist():
                yield int(free[whole[row]]), free[min(anchor[row], end[row]) : max(anchor[row], end[row])]

        yield from matches(position, position + 1, 1)
        yield from matches(position, position, -1)
        for whole in np.searchsorted(free, largest).tolist():
            yield from islice(matches(np.full(len(free), whole), position, 1), 5)

    def _by_regression(self, location: int, smaller: Array) -> Array:
        """The places whose coefficients are 1 when they are fitted to the location's counts."""
        scale = np.sqrt(self.counts[location] + 1)
        each, whole = (self.counts[smaller] / scale).T, self.counts[location] / scale
        if len(smaller) < 2 or self.size[smaller].sum() < LOOSE_SIZES[0] * self.size[location]:
            return smaller[:0]
        if len(smaller) < len(whole):
            coefficients = np.linalg.lstsq(each, whole, rcond=1e-10)[0]
            return np.asarray(smaller[coefficients > 0.5])
        from scipy.optimize import nnls

        with suppress(RuntimeError, np.linalg.LinAlgError):  # it did not converge
            return np.asarray(smaller[nnls(each, whole)[0] > 0.5])
        return smaller[:0]


def smallest_parts(location: int, sums: Mapping[int, Collection[int]]) -> set[int]:
    parts, seen, waiting = set(), {location}, list(sums[location])
    while waiting:
        if (part := waiting.pop()) not in sums:
            parts.add(part)
        elif part not in seen:
            seen.add(part)
            waiting += sums[part]
    return parts


def find_sums(heads: HeadCounts, deaths: Array, known: Sums, no_sums: Collection[int]) -> Sums:
    """All censuses are searched together, and then each alone, since one district's table may be wrong or missing."""
    given = ~np.isnan(heads.totals)
    if given.any(axis=(1, 2)).sum() < 3:
        return known
    years = np.argsort(-given.any(axis=2).sum(axis=0), kind="stable")[:MOST_YEARS]
    only_both = given[..., BOTH] & ~given[..., :BOTH].any(axis=2)
    sexes = [BOTH] if only_both.any() else [MALE, FEMALE]
    tables = [heads.table(year, sex) for year in years for sex in sexes]
    together = np.hstack(tables)
    if len(together) > MOST_FOR_EACH_CENSUS:
        return _Search(together, deaths).extended(known, no_sums)
    sums = _Search(together, deaths).extended(known | _copies(together, known, no_sums), no_sums)
    for table in tables:
        sums = _Search(table, None).extended(sums, no_sums)
    return sums


def _copies(counts: Array, known: Sums, no_sums: Collection[int]) -> Sums:
    """A region of one district repeats it. In a table that has other sums, such a copy is a sum too."""
    free = [location for location in np.flatnonzero(counts.any(axis=1)).tolist() if location not in known]
    groups = [[free[row] for row in rows] for rows in split_groups(group_rows(*counts[free].T)[0]) if len(rows) > 1]

    def copies_of(original: int) -> Sums:
        return {copy: {group[original]} for group in groups for copy in set(group) - {group[original], *no_sums}}

    sums = _Search(counts, None).extended(known | copies_of(0), no_sums) if groups else {}
    others = [whole for whole, parts in sums.items() if len(parts) > 1]
    if not others:
        return {}
    sums_follow_parts = np.mean([whole > max(sums[whole]) for whole in others]) > 0.5
    return copies_of(0 if sums_follow_parts else -1)


def levels(heads: HeadCounts, free: Array) -> tuple[int, int]:
    """The largest of these locations, and how many times the others add up to it, age by age; else 0."""
    year = int(np.argmax((heads.people > 0).sum(axis=0)))
    counts = heads.table(year, BOTH)[free]
    largest = int(np.argmax(counts.sum(axis=1)))
    times = round(counts.sum() / max(counts[largest].sum(), 1)) - 1
    if not 2 <= times <= 4:
        return int(free[largest]), 0
    counts[largest] *= times
    others = np.flatnonzero(np.arange(len(free)) != largest)
    return int(free[largest]), times * (_Search(counts, None).fit(largest, others) == "exact")


def sum_among_totals(tables: Sequence[Indicators], locations: int) -> Sums:
    """Without tables by age, only a location that equals all the others in every count and year is taken for a sum."""
    table = Indicators.concat(tables)
    names = [name for name in ("registered_deaths", "expected_deaths", "population") if name in table.values]
    if not names:
        return {}
    counts = np.nan_to_num(np.column_stack([table.values[name] for name in names]))
    size = np.bincount(table.location, counts.sum(axis=1), locations)
    largest, year = int(np.argmax(size)), group_rows(table.sex, table.year)[0]
    signs = np.where(table.location == largest, 1, -1)
    for count in counts.T:
        if (np.abs(np.bincount(year, signs * count)) > RUN_TOLERANCE * np.bincount(year, count)).any():
            return {}
    parts = set(np.flatnonzero(size).tolist()) - {largest}
    return {largest: parts} if len(parts) > 1 else {}
