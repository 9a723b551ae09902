"""Finding the locations that are sums of others.

Size alone proves nothing, since a capital may hold half of a country. A sum also has its parts' pattern by age, sex and
date, far more closely than any place of its own would. Sets of parts are proposed in three ways, and each is tested so.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import Literal

import numpy as np

from ....common.arrays import Array, group_rows, split_groups
from ....common.threads import in_threads
from ....data.series import BOTH, FEMALE, MALE, Indicators
from .head_counts import HeadCounts

Sums = dict[int, set[int]]
MOST_YEARS = 4  # only the commonest census years are compared
MOST_SEARCHED = 40  # the parts of this many of the largest locations are sought everywhere
MOST_FOR_EACH_CENSUS = 2000  # with more locations, the censuses are not searched one by one
MOST_RUNS = 6000  # runs of neighbouring locations that are tested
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

    def extended(self, known_sums: Sums, no_sums: Collection[int]) -> Sums:
        """One level of sums after another, until no more are found."""
        sums = dict(known_sums)
        unproven: set[int] = set()
        while True:
            free = np.flatnonzero((self.size > 0) & ~np.isin(np.arange(len(self.size)), list(sums)))
            new_sums: Sums = {}
            for location, parts in self._proposals(free):
                if location not in new_sums and location not in no_sums and (fit := self.fit(location, parts)):
                    new_sums[location] = set(parts.tolist())
                    if fit == "in proportion":
                        unproven.add(location)
            if not new_sums:
                break
            sums |= new_sums
        # A sum that fits only in size is kept if there is also a sum of all the places.
        has_grand_total = any(smallest_parts(location, sums) >= set(free.tolist()) for location in sums)
        if has_grand_total or not unproven:
            return sums
        return {location: sums[location] for location in sums.keys() - unproven}

    def fit(self, location: int, parts: Array) -> Literal["exact", "in proportion"] | None:
        """Whether the location is the sum of these parts. With p the share of each cell in the parts together,

            distance = sqrt(sum((the location's share of the cell - p)^2 / p))
            chance = sqrt(2 * sum(((a part's count - its size * p) / the size of all the parts)^2 / p))

        The fit is "exact" if the distance is far below chance. Where all the places have one pattern, that proves
        nothing. The fit is then "in proportion" if both people and deaths add up.
        """
        ratio = self.size[location] / max(self.size[parts].sum(), 1e-9)
        if len(parts) < 2 or not LOOSE_SIZES[0] < ratio < LOOSE_SIZES[1]:
            return None
        whole, part_counts = self.counts[location], self.counts[parts]
        added = part_counts.sum(axis=0)
        pattern = added / added.sum()
        weights = np.divide(1, pattern, out=np.zeros(len(pattern)), where=pattern > 0)
        distance = np.sqrt(weights @ (whole / whole.sum() - pattern) ** 2)
        departures = (part_counts - self.size[parts, None] * pattern) / added.sum()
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
        """Possible sums with their parts: all smaller places, runs of neighbours, and places that regression picks."""
        if len(free) < 3:
            return
        largest = free[np.argsort(-self.size[free], kind="stable")[:MOST_SEARCHED]].tolist()
        for location in largest[:3]:  # a table may hold its total twice
            yield location, self._smaller(location, free)
        yield from islice(self._runs(free, largest), MOST_RUNS)
        if len(free) <= 3 * self.counts.shape[1]:
            candidates = free.tolist() if len(free) <= self.counts.shape[1] else largest
            for location in candidates:
                yield location, self._by_regression(location, self._smaller(location, free))

    def _smaller(self, location: int, free: Array) -> Array:
        return np.asarray(free[self.size[free] < (1 - 1e-6) * self.size[location]])

    def _runs(self, free: Array, largest: list[int]) -> Iterator[tuple[int, Array]]:
        """Runs of locations that stand together in the input, and whose people add up to those of another.

        A run must lie just after or just before its sum. For the largest locations, it may lie anywhere.
        """
        sizes = self.size[free]
        position = np.arange(len(free))
        running_size = np.append(0, np.cumsum(sizes))
        # A second check: the counts must also add up when each cell has a different weight.
        weighted = self.counts[free] @ np.linspace(0, 2, self.counts.shape[1])
        running_weighted = np.append(0, np.cumsum(weighted))

        def matches(whole: Array, anchor: Array, direction: int) -> Iterator[tuple[int, Array]]:
            """The runs that start at `anchor`, go in `direction`, and add up to the location at `whole`."""
            target = running_size[anchor] + direction * sizes[whole]
            tolerance = RUN_TOLERANCE * sizes[whole]
            end = np.minimum(np.searchsorted(running_size, target - tolerance), len(free))
            size_gap = np.abs(running_size[end] - target)
            weighted_run = np.abs(running_weighted[end] - running_weighted[anchor])
            weighted_whole = running_weighted[whole + 1] - running_weighted[whole]
            fits = np.maximum(size_gap, np.abs(weighted_run - weighted_whole)) <= tolerance
            for row in np.flatnonzero(fits & (np.abs(end - anchor) > 1)).tolist():
                start, stop = sorted((anchor[row], end[row]))
                yield int(free[whole[row]]), free[start:stop]

        yield from matches(position, position + 1, 1)
        yield from matches(position, position, -1)

        def anywhere(whole: int) -> list[tuple[int, Array]]:
            return list(islice(matches(np.full(len(free), whole), position, 1), 5))

        wholes = np.searchsorted(free, largest).tolist()
        runs = in_threads(anywhere, wholes) if len(free) > MOST_FOR_EACH_CENSUS else map(anywhere, wholes)
        yield from chain.from_iterable(runs)

    def _by_regression(self, location: int, smaller: Array) -> Array:
        """The places whose coefficients are 1 when they are fitted to the location's counts."""
        scale = np.sqrt(self.counts[location] + 1)
        predictors = (self.counts[smaller] / scale).T
        whole = self.counts[location] / scale
        if len(smaller) < 2 or self.size[smaller].sum() < LOOSE_SIZES[0] * self.size[location]:
            return smaller[:0]
        if len(smaller) < len(whole):
            coefficients = np.linalg.lstsq(predictors, whole, rcond=1e-10)[0]
            return np.asarray(smaller[coefficients > 0.5])
        from scipy.optimize import nnls

        with suppress(RuntimeError, np.linalg.LinAlgError):  # it did not converge
            return np.asarray(smaller[nnls(predictors, whole)[0] > 0.5])
        return smaller[:0]


def smallest_parts(location: int, sums: Mapping[int, Collection[int]]) -> set[int]:
    """The locations inside a sum that are not sums themselves."""
    parts = set()
    seen = {location}
    waiting = list(sums[location])
    while waiting:
        part = waiting.pop()
        if part not in sums:
            parts.add(part)
        elif part not in seen:
            seen.add(part)
            waiting += sums[part]
    return parts


def find_sums(heads: HeadCounts, deaths: Array, known_sums: Sums, no_sums: Collection[int]) -> Sums:
    """All censuses are searched together, and then each alone, since one district's table may be wrong or missing."""
    has_table = ~np.isnan(heads.totals)
    if has_table.any(axis=(1, 2)).sum() < 3:
        return known_sums
    locations_by_year = has_table.any(axis=2).sum(axis=0)
    years = np.argsort(-locations_by_year, kind="stable")[:MOST_YEARS]
    only_both = has_table[..., BOTH] & ~has_table[..., :BOTH].any(axis=2)
    sexes = [BOTH] if only_both.any() else [MALE, FEMALE]
    tables = [heads.table(year, sex) for year in years for sex in sexes]
    together = np.hstack(tables)
    if len(together) > MOST_FOR_EACH_CENSUS:
        return _Search(together, deaths).extended(known_sums, no_sums)
    sums = _Search(together, deaths).extended(known_sums | _copies(together, known_sums, no_sums), no_sums)
    for table in tables:
        sums = _Search(table, None).extended(sums, no_sums)
    return sums


def _copies(counts: Array, known_sums: Sums, no_sums: Collection[int]) -> Sums:
    """A region of one district repeats it. In a table that has other sums, such a copy is a sum too."""
    free = [location for location in np.flatnonzero(counts.any(axis=1)).tolist() if location not in known_sums]
    groups = []
    for rows in split_groups(group_rows(*counts[free].T)[0]):
        if len(rows) > 1:
            groups.append([free[row] for row in rows])
    if not groups:
        return {}

    def copies_of(original: int) -> Sums:
        """Take the location at this position in each group for the district, and the others for its sums."""
        copies = {}
        for group in groups:
            for copy in set(group) - {group[original], *no_sums}:
                copies[copy] = {group[original]}
        return copies

    sums = _Search(counts, None).extended(known_sums | copies_of(0), no_sums)
    true_sums = [whole for whole, parts in sums.items() if len(parts) > 1]
    if not true_sums:
        return {}
    sums_follow_parts = np.mean([whole > max(sums[whole]) for whole in true_sums]) > 0.5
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
    fits = _Search(counts, None).fit(largest, others) == "exact"
    return int(free[largest]), times if fits else 0


def sum_among_totals(tables: Sequence[Indicators], locations: int) -> Sums:
    """Without tables by age, only a location that equals all the others in every count and year is taken for a sum."""
    table = Indicators.concat(tables)
    names = [name for name in ("registered_deaths", "expected_deaths", "population") if name in table.values]
    if not names:
        return {}
    counts = np.nan_to_num(np.column_stack([table.values[name] for name in names]))
    size = np.bincount(table.location, counts.sum(axis=1), locations)
    largest = int(np.argmax(size))
    year = group_rows(table.sex, table.year)[0]
    signs = np.where(table.location == largest, 1, -1)
    for count in counts.T:
        largest_less_others = np.bincount(year, signs * count)
        if (np.abs(largest_less_others) > RUN_TOLERANCE * np.bincount(year, count)).any():
            return {}
    parts = set(np.flatnonzero(size).tolist()) - {largest}
    return {largest: parts} if len(parts) > 1 else {}
