"""Periods, from period tables and from pairs of consecutive censuses."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array, group_rows, split_groups
from ...data.notes import Notes
from ...data.profiles import ESTIMATED, Profiles
from ...data.series import SEXES, WINDOWS, Periods, location_of, sex_of
from ...messages import assembly_problems, input_notes
from ..log import Log
from .bare_deaths import bare_columns_are_totals

ANNUAL_GAP = 1.5  # counts this close together are annual estimates, not censuses
MOST_REPORTED = 20


def from_period_tables(table: Profiles, log: Log) -> tuple[Periods, Array]:
    """The periods, and each one's position in the input."""
    table = table.take(~table.rejected) if table.rejected.any() else table
    size, interval = len(table), (table.time2 - table.time1)[:, None]
    kept = ("pop1", "pop2", "q5_0", "q45_15", *WINDOWS)
    values = {name: table.usable(name) for name in table.values if name in kept}
    death_notes = Notes.blank(size)
    bare_is_total = bare_columns_are_totals(table, death_notes, log)[:, None]
    for name in ("deaths", "migrants"):
        factors = {f"{name}_total": 1.0, f"{name}_annual": interval, name: np.where(bare_is_total, 1, interval)}
        for column, factor in factors.items():
            if column in table.values:
                total = table.usable(column) * factor
                if (earlier := values.get(f"{name}_total")) is not None:
                    total = np.where(np.isnan(earlier).all(axis=1, keepdims=True), total, earlier)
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
    return table.file.astype(np.int64) * 2**32 + table.line


def warn_of_lost_rows(table: Profiles) -> None:
    """A table cut short looks valid, as its last group passes for open; the other sex gives it away."""
    if not len(table) or table.open_age.min() == table.open_age.max():
        return
    group, first = group_rows(table.location, table.time1, table.time2)
    highest = np.zeros(len(first), dtype=int)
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
    needless: Array = estimated & (np.bincount(table.place, ~estimated & ~table.rejected) > 1)[table.place]
    log.report_each(table.file[needless], assembly_problems.ESTIMATES_NOT_PAIRED)
    return needless


def pair_censuses(table: Profiles, log: Log) -> tuple[Periods, Array, Array]:
    """Periods between consecutive censuses, their positions in the input, and the places with one census.

    A rejected census keeps its turn, so that its neighbours are never paired across it.
    """
    place, first = group_rows(table.place)
    order = np.lexsort((table.time2, table.time1, place))
    order = order[_chosen_years(table, order, log)]
    one, two = order[:-1], order[1:]
    paired = (place[one] == place[two]) & (table.time2[two] - table.time2[one] < 2)
    paired &= table.time1[two] > table.time1[one]
    seen, in_pair = (
        np.bincount(place[rows], minlength=len(first)) > 0 for rows in (order[~table.rejected[order]], one[paired])
    )
    lone = first[seen & ~in_pair]
    for row in lone[:MOST_REPORTED]:
        name = f"{log.locations[location_of(table.place[row])]}, {SEXES[sex_of(table.place[row])]}"
        log.report(
            table.file[row],
            assembly_problems.LONE_CENSUS(name=name),
            table.line[row],
        )
    if len(lone) > MOST_REPORTED:
        log.report(-1, assembly_problems.MORE_LONE_CENSUSES(count=len(lone) - MOST_REPORTED))
    paired &= ~table.rejected[one] & ~table.rejected[two]
    one, two = one[paired], two[paired]
    open_age, counts = np.minimum(table.open_age[one], table.open_age[two]).astype(int), table.usable("population")
    periods = Periods(
        values={"pop1": counts[one], "pop2": counts[two]},
        place=table.place[one],
        date1=table.time1[one],
        date2=table.time1[two],
        first_age=np.maximum(table.first_age[one], table.first_age[two]).astype(int),
        open_age=open_age,
        census_open_age=open_age,
        infants=table.infants[one] & table.infants[two],
        notes=table.notes[one].merged(table.notes[two]),
        death_notes=Notes.blank(len(one)),
        mortality_notes=Notes.blank(len(one)),
        year_notes=Notes.blank(len(one)),
    )
    concept = np.array([record.concept for record in log.records] or [""], dtype=object)[table.record]
    mixed = (concept[one] != concept[two]) & (concept[one] != "") & (concept[two] != "")
    periods.notes.add(mixed, input_notes.DE_FACTO_AND_DE_JURE)
    return periods, _position(table)[first[place[one]]], table.place[lone]


def _chosen_years(table: Profiles, order: Array, log: Log) -> Array:
    """Which of the ordered censuses to pair: those of --census-years, or every tenth of annual estimates."""
    date, territory, counted = table.time1[order], table.time2[order], table.source[order] != ESTIMATED
    year = np.floor(date)
    if log.settings.census_years:
        chosen = np.isin(year, log.settings.census_years)
        log.matched |= {("census_years", str(int(own))) for own in np.unique(year[chosen])}
        spanned = (date > min(log.settings.census_years)) & (year < max(log.settings.census_years))
        return chosen | (spanned & (territory != 0))
    place = group_rows(table.place[order])[0]
    close = (np.diff(place) == 0) & (np.diff(date) < ANNUAL_GAP)
    keep = np.ones(len(order), dtype=bool)
    counts = np.bincount(place)
    annual = np.flatnonzero(((np.bincount(place[1:][close], minlength=len(counts)) > counts / 2) & (counts > 3))[place])
    for members in split_groups(group_rows(place[annual])[0]):
        rows = annual[members]
        breaks = territory[rows] != 0
        clear = np.all(np.abs(year[rows, None] - year[rows][breaks]) >= 3, axis=1)
        ends = np.isin(rows, rows[[0, -1]])
        anchor = year[rows][counted[rows]][0] if counted[rows].sum() == 1 else 0  # the one census among estimates
        tries = [breaks | (clear & ((year[rows] - anchor) % step == 0)) for step in (10, 5)]
        keep[rows] = next((chosen for chosen in tries if len(set(year[rows][chosen])) > 1), ends | breaks)
        message = assembly_problems.ANNUAL_POPULATIONS
        log.report(table.file[order[rows[0]]], message)
    return keep


def in_input_order(tabled: tuple[Periods, Array], paired: tuple[Periods, Array], log: Log) -> Periods:
    """Both kinds together. A census pair that a period table already gives is passed over."""
    periods = Periods.concat([tabled[0], paired[0]])
    if not len(tabled[0]) or not len(paired[0]):
        order = np.argsort(np.concatenate([tabled[1], paired[1]]), kind="stable")
        return periods if (np.diff(order) > 0).all() else periods.take(order)
    group, first = group_rows(periods.place, np.floor(periods.date1), np.floor(periods.date2))
    rows = np.arange(len(periods))
    keep = (rows < len(tabled[0])) | (first[group] >= len(tabled[0]))
    if not keep.all():
        log.report(-1, assembly_problems.PAIRS_IN_PERIOD_TABLE(count=(~keep).sum()))
    position = np.concatenate([tabled[1], paired[1]])
    return periods.take(rows[keep][np.argsort(position[keep], kind="stable")])
