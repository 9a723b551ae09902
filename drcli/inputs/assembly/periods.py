"""Periods, from period tables and from pairs of consecutive censuses."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array, group_rows, split_groups
from ...data.kinds import WINDOWS
from ...data.notes import Notes
from ...data.profiles import ESTIMATED, Profiles
from ...data.series import SEXES, Periods, location_of, sex_of
from ...messages import assembly_problems, input_notes
from ..log import Log
from .bare_deaths import bare_columns_are_totals

ANNUAL_GAP = 1.5  # counts this close together are annual estimates, not censuses
MOST_REPORTED = 20


def from_period_tables(table: Profiles, log: Log) -> tuple[Periods, Array]:
    """The periods, and each one's position in the input."""
    table = table.take(~table.rejected) if table.rejected.any() else table
    size = len(table)
    interval = (table.time2 - table.time1)[:, None]
    kept = ("pop1", "pop2", "q5_0", "q45_15", *WINDOWS)
    values = {name: table.usable(name) for name in table.values if name in kept}
    death_notes = Notes.blank(size)
    bare_is_total = bare_columns_are_totals(table, death_notes, log)[:, None]
    for name in ("deaths", "migrants"):
        factors = {f"{name}_total": 1.0, f"{name}_annual": interval, name: np.where(bare_is_total, 1, interval)}
        for column, factor in factors.items():
            if column in table.values:
                total = table.usable(column) * factor
                if (census1 := values.get(f"{name}_total")) is not None:
                    total = np.where(np.isnan(census1).all(axis=1, keepdims=True), total, census1)
                values[f"{name}_total"] = total
    periods = Periods(
        values=values,
        place=table.place,
        date1=table.time1,
        date2=table.time2,
        first_age=table.first_age.astype(int),
        open_age=table.open_age.astype(int),
        census_open_age=table.open_age.astype(int),
        infants=table.infants.copy(),
        notes=table.notes[:],
        death_notes=death_notes,
        mortality_notes=Notes.blank(size),
        year_notes=Notes.blank(size),
    )
    return periods, _position(table)


def _position(table: Profiles) -> Array:
    """One number that sorts the tables by file, and then by line."""
    return table.file.astype(np.int64) * 2**32 + table.line


def warn_of_lost_rows(table: Profiles) -> None:
    """Warn where the other sex has older ages. A table that lost its last rows would otherwise look valid."""
    if not len(table) or table.open_age.min() == table.open_age.max():
        return
    group, first_rows = group_rows(table.location, table.time1, table.time2)
    highest = np.zeros(len(first_rows), dtype=int)
    np.maximum.at(highest, group, table.open_age)
    table.notes.add(
        (table.open_age < highest[group]) & table.bare_top,
        input_notes.OTHER_SEX_GOES_ON(age=table.open_age, highest=highest[group]),
    )


def needless_estimates(table: Profiles, log: Log) -> Array:
    """The estimates of places with two or more sound censuses, unless --census-years names the years."""
    estimated = table.source == ESTIMATED
    if log.settings.census_years or not estimated.any():
        return np.zeros(len(table), dtype=bool)
    census_count = np.bincount(table.place, ~estimated & ~table.rejected)
    needless: Array = estimated & (census_count > 1)[table.place]
    log.report_each(table.file[needless], assembly_problems.ESTIMATES_NOT_PAIRED)
    return needless


def pair_censuses(table: Profiles, log: Log) -> tuple[Periods, Array, Array]:
    """Periods between consecutive censuses, their positions in the input, and the places with one census.

    A rejected census keeps its turn, so that its neighbours are never paired across it.
    """
    place, first_rows = group_rows(table.place)
    order = np.lexsort((table.time2, table.time1, place))
    order = order[_chosen_years(table, order, log)]
    census1, census2 = order[:-1], order[1:]
    same_territory = table.time2[census2] - table.time2[census1] < 2  # -1 is before a change, and 1 is after it
    paired = (place[census1] == place[census2]) & same_territory & (table.time1[census2] > table.time1[census1])

    sound = order[~table.rejected[order]]
    has_census = np.bincount(place[sound], minlength=len(first_rows)) > 0
    has_pair = np.bincount(place[census1[paired]], minlength=len(first_rows)) > 0
    lone = first_rows[has_census & ~has_pair]
    _report_lone_censuses(table, lone, log)

    paired &= ~table.rejected[census1] & ~table.rejected[census2]
    census1, census2 = census1[paired], census2[paired]
    first_of_place = first_rows[place[census1]]
    return _periods_between(table, census1, census2, log), _position(table)[first_of_place], table.place[lone]


def _report_lone_censuses(table: Profiles, lone: Array, log: Log) -> None:
    for row in lone[:MOST_REPORTED]:
        name = (log.locations[location_of(table.place[row])], SEXES[sex_of(table.place[row])])
        log.report(table.file[row], assembly_problems.LONE_CENSUS(name=name), table.line[row])
    if len(lone) > MOST_REPORTED:
        log.report(-1, assembly_problems.MORE_LONE_CENSUSES(count=len(lone) - MOST_REPORTED))


def _periods_between(table: Profiles, census1: Array, census2: Array, log: Log) -> Periods:
    open_age = np.minimum(table.open_age[census1], table.open_age[census2]).astype(int)
    people = table.usable("population")
    periods = Periods(
        values={"pop1": people[census1], "pop2": people[census2]},
        place=table.place[census1],
        date1=table.time1[census1],
        date2=table.time1[census2],
        first_age=np.maximum(table.first_age[census1], table.first_age[census2]).astype(int),
        open_age=open_age,
        census_open_age=open_age,
        infants=table.infants[census1] & table.infants[census2],
        notes=table.notes[census1].merged(table.notes[census2]),
        death_notes=Notes.blank(len(census1)),
        mortality_notes=Notes.blank(len(census1)),
        year_notes=Notes.blank(len(census1)),
    )
    concept = np.array([record.concept for record in log.records] or [""], dtype=object)[table.record]
    mixed = (concept[census1] != concept[census2]) & (concept[census1] != "") & (concept[census2] != "")
    periods.notes.add(mixed, input_notes.DE_FACTO_AND_DE_JURE)
    return periods


def _chosen_years(table: Profiles, order: Array, log: Log) -> Array:
    """Which of the ordered censuses to pair: those of --census-years, or every tenth of annual estimates."""
    date = table.time1[order]
    territory_changes = table.time2[order] != 0
    is_census = table.source[order] != ESTIMATED
    year = np.floor(date)
    if log.settings.census_years:
        chosen = np.isin(year, log.settings.census_years)
        log.matched |= {("census_years", str(int(census_year))) for census_year in np.unique(year[chosen])}
        spanned = (date > min(log.settings.census_years)) & (year < max(log.settings.census_years))
        return chosen | (spanned & territory_changes)
    place = group_rows(table.place[order])[0]
    close = (np.diff(place) == 0) & (np.diff(date) < ANNUAL_GAP)
    keep = np.ones(len(order), dtype=bool)
    table_count = np.bincount(place)
    close_count = np.bincount(place[1:][close], minlength=len(table_count))
    is_annual = (close_count > table_count / 2) & (table_count > 3)
    annual = np.flatnonzero(is_annual[place])
    for members in split_groups(group_rows(place[annual])[0]):
        rows = annual[members]
        keep[rows] = _spaced_years(year[rows], territory_changes[rows], is_census[rows])
        log.report(table.file[order[rows[0]]], assembly_problems.ANNUAL_POPULATIONS)
    return keep


def _spaced_years(year: Array, territory_changes: Array, is_census: Array) -> Array:
    """Of one place's annual estimates, choose every tenth year, or else every fifth, or else the first and last.

    The years in which the territory changed are always chosen. A tenth or fifth year close to one is passed over.
    """
    far_from_change = np.all(np.abs(year[:, None] - year[territory_changes]) >= 3, axis=1)
    anchor = year[is_census][0] if is_census.sum() == 1 else 0  # count from the one census among the estimates
    for step in (10, 5):
        chosen: Array = territory_changes | (far_from_change & ((year - anchor) % step == 0))
        if len(set(year[chosen])) > 1:
            return chosen
    chosen = territory_changes.copy()
    chosen[[0, -1]] = True
    return chosen


def in_input_order(tabled: tuple[Periods, Array], paired: tuple[Periods, Array], log: Log) -> Periods:
    """Join the periods of period tables and of census pairs. A pair that a period table already gives is dropped."""
    tabled_periods, tabled_position = tabled
    paired_periods, paired_position = paired
    periods = Periods.concat([tabled_periods, paired_periods])
    position = np.concatenate([tabled_position, paired_position])
    if not len(tabled_periods) or not len(paired_periods):
        order = np.argsort(position, kind="stable")
        return periods if (np.diff(order) > 0).all() else periods.take(order)
    group, first_rows = group_rows(periods.place, np.floor(periods.date1), np.floor(periods.date2))
    is_tabled = np.arange(len(periods)) < len(tabled_periods)
    keep = is_tabled | ~is_tabled[first_rows[group]]
    if not keep.all():
        log.report(-1, assembly_problems.PAIRS_IN_PERIOD_TABLE(count=(~keep).sum()))
    rows = np.flatnonzero(keep)
    return periods.take(rows[np.argsort(position[rows], kind="stable")])
