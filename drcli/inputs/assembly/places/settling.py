"""Settling which locations are sums: by `regions` and --total, and else by the censuses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

import numpy as np

from ....common.arrays import Array
from ....common.cleaning import clean, folded
from ....data.kinds import Kind
from ....data.profiles import Profiles
from ....data.series import BOTH, SEXES
from ....messages import assembly_problems, phrases, setting_problems
from ....messages.problems import SettingsError, nearest, quoted
from ...log import Log
from ..locations import renamed
from .finding import Sums, find_sums, levels, smallest_parts
from .head_counts import HeadCounts

MOST_REPORTED, MOST_NAMED = 10, 3


@dataclass(frozen=True)
class Hierarchy:
    sums: dict[int, tuple[int, ...]]  # with their smallest parts
    total: int | None
    declared: list[int]  # the sums that the settings name: the tables that they lack are to be made


def number_declared(log: Log) -> tuple[Sums, int | None]:
    """The regions of the settings, and the total. Those that the input lacks are added to the locations."""
    settings = log.settings
    if not settings.regions and not settings.total:
        return {}, None
    exact = {name: number for number, name in enumerate(log.locations)}
    loose = {folded(name): number for name, number in exact.items()}

    def number_of(name: str) -> int | None:
        name = renamed(clean(name), log)
        return exact.get(name, loose.get(folded(name)))

    for name in filter(None, [*settings.regions, settings.total]):
        if number_of(name) is None:
            loose[folded(renamed(clean(name), log))] = len(log.locations)
            log.locations.append(renamed(clean(name), log))

    def part_of(region: str, name: str) -> int:
        if (number := number_of(name)) is None:
            hint = quoted(nearest(name, log.locations[:30_000]))
            raise SettingsError(setting_problems.UNKNOWN_PART(name=quoted(name), region=quoted(region), nearest=hint))
        return number

    regions = {}
    for name, parts in settings.regions.items():
        regions[part_of(name, name)] = {part_of(name, part) for part in parts}
    try:
        TopologicalSorter(regions).prepare()
    except CycleError as error:
        cycle = error.args[1]
        raise SettingsError(setting_problems.REGION_HOLDS_ITSELF(name=quoted(log.locations[cycle[0]]))) from None
    return regions, number_of(settings.total) if settings.total else None


def settle_sums(regions: Sums, total: int | None, heads: HeadCounts, deaths: Array, log: Log) -> Hierarchy:
    """Join the sums of the settings with those that the censuses show. `deaths` are each location's in a mean year."""
    declared = {region: parts for region, parts in regions.items() if parts}
    named_parts = set().union(*declared.values())
    no_sums = regions.keys() - declared.keys()
    sums = find_sums(heads, deaths, declared, no_sums)
    present = set(np.flatnonzero((heads.size > 0) | (deaths > 0)).tolist())
    free = present - sums.keys()
    with_people = set(np.flatnonzero(heads.size > 0).tolist())
    counted = np.array(sorted(free & with_people))
    if len(counted) > 2:
        largest, times = levels(heads, counted)
        outweighs = 2 * heads.size[largest] > heads.size[counted].sum()
        may_be_sum = largest not in no_sums | named_parts
        if times and may_be_sum:
            log.report(-1, assembly_problems.UNKNOWN_LEVELS(times=times + 1, name=quoted(log.locations[largest])))
            free = free - {largest}
            sums[largest] = free
        elif total is not None and total not in present and outweighs and may_be_sum:
            log.report(-1, assembly_problems.MAY_BE_SUM(name=quoted(log.locations[largest])))
    if total is not None and total not in sums and free - {total}:
        sums[total] = free - {total}
    parts = {location: tuple(sorted(smallest_parts(location, sums))) for location in sorted(sums)}
    _report([location for location in parts if location not in declared and location != total], parts, log)
    to_make = list(declared)
    if total is None:
        total = _sum_of_all((free & with_people) or set().union(*parts.values()), parts)
    elif total in sums and total not in declared:
        to_make.append(total)
    return Hierarchy(parts, total, to_make)


def _sum_of_all(places: set[int], sums: Mapping[int, Sequence[int]]) -> int | None:
    """The first sum that holds all these places."""
    if not places:
        return None
    return next((location for location, parts in sums.items() if places <= set(parts)), None)


def names_of(locations: Sequence[int], log: Log) -> object:
    """The first few names, for a message."""
    return phrases.first_few([log.locations[number] for number in locations], MOST_NAMED)


def _report(discovered: list[int], parts: Mapping[int, Sequence[int]], log: Log) -> None:
    for location in discovered[:MOST_REPORTED]:
        name = quoted(log.locations[location])
        log.report(-1, assembly_problems.SUM_FOUND(name=name, parts=names_of(parts[location], log)))
    if len(discovered) > MOST_REPORTED:
        log.report(-1, assembly_problems.MORE_SUMS(count=len(discovered) - MOST_REPORTED))


def yearly_deaths(tables: Mapping[Kind, Profiles], locations: int) -> Array:
    """Each location's deaths in a mean year or period; NaN where it has none."""
    deaths, period = tables[Kind.DEATHS], tables[Kind.PERIOD]
    in_periods = [np.nansum(counts, axis=1) for name, counts in period.values.items() if name.startswith("deaths")]
    place = np.concatenate([deaths.place, period.place])
    amounts = np.concatenate([deaths.totals(), sum(in_periods, np.zeros(len(period)))])
    sums = np.bincount(place, amounts, len(SEXES) * locations)
    counts = np.bincount(place, amounts > 0, len(SEXES) * locations)
    means = (sums / np.maximum(counts, 1)).reshape(locations, len(SEXES))
    both = np.where(means[:, BOTH] > 0, means[:, BOTH], means.sum(axis=1))
    return np.where(both > 0, both, np.nan)
