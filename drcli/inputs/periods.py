"""Periods, from period tables and from pairs of consecutive censuses."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, and_over, group_rows, split_groups
from ..notes import Notes
from ..series import SEXES, Periods, age_column
from .headers import WINDOWS
from .log import Log
from .profiles import Profiles
from .validation import when

ANNUAL_GAP = 1.5  # counts this close together are annual estimates, not censuses


def no_profiles() -> Profiles:
    whole, real, flag = np.zeros(0, dtype=int), np.zeros(0), np.zeros(0, dtype=bool)
    values = {name: np.zeros((0, 4)) for name in ("pop1", "pop2", "population", "deaths")}
    return Profiles(values, whole, whole, whole, real, real, whole, whole, flag, flag, Notes.blank(0))


def join_profiles(parts: list[Profiles], kind: str, log: Log) -> Profiles:
    """All profiles of a kind, each once. Where two files hold the same one, the first stands."""
    table = Profiles.concat([no_profiles(), *parts])
    parts.clear()  # frees the pieces
    if (np.diff(table.file) < 0).any():  # small files wait for others with their header
        table = table.take(np.argsort(table.file, kind="stable"))
    group, first = group_rows(table.place, table.time1, table.time2)
    if len(first) == len(table):
        return table
    for row in np.flatnonzero((first[group] != np.arange(len(table))) & ~table.rejected):
        other = first[group[row]]
        same = all(np.allclose(v[row], v[other], equal_nan=True) for v in table.values.values())
        name = f"{_place_name(table.place[row], log)}, {when(kind, table.time1[row], table.time2[row])}"
        found = f"{name} is also in {log.files[table.file[other]].name}"
        message = f"{found}, and was read once." if same else f"{found}, with other figures. This one was left out."
        log.report("note" if same else "error", int(table.file[row]), message, table.line[row])
    return table.take(first)


def _place_name(place: int, log: Log) -> str:
    return f"{log.locations[place // 3]}, {SEXES[place % 3]}"


def from_period_tables(table: Profiles, log: Log) -> tuple[Periods, Array]:
    """The periods, and each one's position in the input."""
    table = table.take(~table.rejected) if table.rejected.any() else table
    size, interval = len(table), (table.time2 - table.time1)[:, None]
    kept = ("pop1", "pop2", "q5_0", "q45_15", *WINDOWS)
    values = {name: value for name, value in table.values.items() if name in kept}
    death_notes = Notes.blank(size)
    bare_is_total = _settle_bare_columns(table, death_notes, log)[:, None]
    for name in ("deaths", "migrants"):
        factors = {f"{name}_total": 1.0, f"{name}_annual": interval, name: np.where(bare_is_total, 1, interval)}
        for column, factor in factors.items():
            if column in table.values:
                total = table.values[column] * factor
                earlier = values.get(f"{name}_total", total)
                values[f"{name}_total"] = np.where(np.isnan(earlier).all(axis=1, keepdims=True), total, earlier)
    _warn_of_lost_rows(table, table.notes)
    periods = Periods(
        values=values,
        place=table.place,
        date1=table.time1,
        date2=table.time2,
        first_age=table.first_age,
        open_age=table.open_age,
        census_open_age=table.open_age,
        infants=table.infants,
        notes=table.notes,
        death_notes=death_notes,
        mortality_notes=Notes.blank(size),
    )
    return periods, _position(table)


def _position(table: Profiles) -> Array:
    return table.file.astype(np.int64) * 2**32 + table.line


def _warn_of_lost_rows(table: Profiles, notes: Notes) -> None:
    """A table cut short looks valid, as its last group passes for open; the other sex gives it away."""
    group, first = group_rows(table.place // 3, table.time1, table.time2)
    highest = np.zeros(len(first), dtype=int)
    np.maximum.at(highest, group, table.open_age)
    notes.warn(
        table.open_age < highest[group],
        "the last age group, {}, was taken as open, though the other sex goes on to {}: check for lost rows",
        table.open_age,
        highest[group],
    )


def _settle_bare_columns(table: Profiles, notes: Notes, log: Log) -> Array:
    """For each series, whether its file's bare `deaths` and `migrants` are period totals."""

    def has(name: str) -> Array:
        if name not in table.values:
            return np.zeros(len(table), dtype=bool)
        return ~np.isnan(table.values[name][np.arange(len(table)), age_column(table.open_age)])

    def per_file(values: Array) -> Array:
        return np.bincount(table.file, weights=np.nan_to_num(values))[table.file]

    def tell(rows: Array, message: str, warning: bool = False) -> None:
        for file in np.unique(table.file[rows]):
            log.report("warning" if warning else "note", int(file), message)

    explicit = has("deaths_total") | has("deaths_annual")
    bare = has("deaths") & ~explicit
    migrants = has("migrants") & ~bare
    if log.settings.deaths or not (bare | migrants).any():
        return np.full(len(table), log.settings.deaths == "total")
    is_total = ~has("deaths_annual")
    tell(migrants & is_total, "bare migrants were read as period totals. If annual, give --deaths annual.", True)
    tell(migrants & ~is_total, "bare migrants were read as annual, like the deaths.")
    if not bare.any():
        return is_total

    deaths, interval = table.values["deaths"], table.time2 - table.time1
    by_window = np.full(len(table), np.nan)
    for name in (name for name in WINDOWS if name in table.values):
        annual = np.nansum(table.values[name], axis=1) / (5 if "5" in name else 10)
        by_window = np.where(has(name), annual, by_window)
    compared = bare & (by_window > 0)
    windowed = per_file(compared) > 0
    typed = np.nansum(deaths, axis=1) * compared
    like_total = per_file(typed) > per_file(by_window * np.sqrt(interval) * compared)
    registered, expected = _old_age_balance(table)
    too_many = per_file(registered * bare) > 2 * per_file(expected * bare)
    as_total = np.where(windowed, like_total, too_many & (per_file(expected * bare) > 0))

    tell(bare & windowed & as_total, "deaths were read as period totals, since they match the window columns.")
    tell(bare & windowed & ~as_total, "deaths were read as annual averages, since they match the window columns.")
    tell(bare & ~windowed & as_total, "deaths were read as period totals: as annual ones they would be far too many.")
    guessed = bare & ~windowed & ~as_total
    tell(guessed, "deaths were read as annual averages. Say so with --deaths annual, or give --deaths total.", True)
    notes.warn(guessed, "deaths were taken as annual averages (settle it with --deaths)")
    return np.where(bare, as_total, is_total)


def _old_age_balance(table: Profiles) -> tuple[Array, Array]:
    """Bare deaths from about age 50 up, and the annual deaths that the censuses imply: entries less growth."""
    rows, interval = np.arange(len(table)), table.time2 - table.time1
    column = age_column(np.clip(50, np.maximum(table.first_age + 5, 10), table.open_age - 5))
    pop1, pop2, deaths = (np.nan_to_num(table.values[name]) for name in ("pop1", "pop2", "deaths"))
    entries = np.sqrt(pop1[rows, column - 1] * pop2[rows, column]) / 5
    growth = and_over(pop2 - pop1)[rows, column] / interval
    return and_over(deaths)[rows, column], entries - growth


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
    lone = np.flatnonzero(seen & ~in_pair)
    for row in first[lone][:20]:
        message = f"{_place_name(table.place[row], log)} has only one census, and so no period. Add another."
        log.report("warning", int(table.file[row]), message, table.line[row])
    if len(lone) > 20:
        log.report("warning", -1, f"{len(lone) - 20} more places have only one census.")
    paired &= ~table.rejected[one] & ~table.rejected[two]
    one, two = one[paired], two[paired]
    _warn_of_lost_rows(table, table.notes)
    open_age = np.minimum(table.open_age[one], table.open_age[two])
    periods = Periods(
        values={"pop1": table.values["population"][one], "pop2": table.values["population"][two]},
        place=table.place[one],
        date1=table.time1[one],
        date2=table.time1[two],
        first_age=np.maximum(table.first_age[one], table.first_age[two]),
        open_age=open_age,
        census_open_age=open_age,
        infants=table.infants[one] & table.infants[two],
        notes=table.notes[one].merged(table.notes[two]),
        death_notes=Notes.blank(len(one)),
        mortality_notes=Notes.blank(len(one)),
    )
    return periods, _position(table)[first[place[one]]], table.place[first[lone]]


def _chosen_years(table: Profiles, order: Array, log: Log) -> Array:
    """Which of the ordered censuses to pair: those of --census-years, or every tenth of annual estimates."""
    date, territory = table.time1[order], table.time2[order]
    year = np.floor(date)
    if log.settings.census_years:
        chosen = np.isin(year, log.settings.census_years)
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
        tries = [breaks | (clear & (year[rows] % step == 0)) for step in (10, 5)]
        keep[rows] = next((chosen for chosen in tries if len(set(year[rows][chosen])) > 1), ends | breaks)
        message = "the populations are annual, so only some years were paired. Choose them with --census-years."
        log.report("warning", int(table.file[order[rows[0]]]), message)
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
        log.report("note", -1, f"{(~keep).sum()} census pairs are in a period table too, which was used for them.")
    position = np.concatenate([tabled[1], paired[1]])
    return periods.take(rows[keep][np.argsort(position[keep], kind="stable")])
