"""The dates of censuses: those that the config gives, and those that differ only by rounding."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows, split_groups
from ...common.cleaning import folded
from ...common.dates import parse_date
from ...data.profiles import COUNTED, Heads, Profiles
from ...data.series import BOTH
from ...messages import assembly_problems, input_notes, phrases
from ..layouts.long import EXACT, JANUARY, MIDYEAR, LongRows
from ..log import Log
from .locations import renamed

ROUNDING = 0.0551  # the most years between a date rounded to one decimal and the same date rounded to two


def settle_dates(parts: list[LongRows], log: Log) -> list[LongRows]:
    """The parts with their final dates. They are all of one kind: census or period."""
    if not parts:
        return parts
    heads = Heads.concat([part.heads for part in parts])
    times = np.column_stack([heads.time1, heads.time2])
    dating = heads.dating.copy()
    date_count = 2 if parts[0].kind.is_of_two_dates else 1
    if log.settings.census_dates:
        for column in range(date_count):
            _from_config(heads.location, times[:, column], dating[:, column], log)
    _join_roundings(heads, times, dating, date_count)
    ends = np.cumsum([len(part.heads) for part in parts])[:-1]
    return [
        replace(part, heads=replace(part.heads, time1=part_times[:, 0], time2=part_times[:, 1], dating=part_dating))
        for part, part_times, part_dating in zip(parts, np.split(times, ends), np.split(dating, ends), strict=True)
    ]


def _from_config(location: Array, time: Array, dating: Array, log: Log) -> None:
    """Write the config's dates into `time` and `dating`, for the censuses that have only a year."""
    configured = {}
    for name, texts in log.settings.census_dates.items():
        for text in texts:
            date = parse_date(text, None)
            configured[folded(renamed(name, log)), int(date)] = (name, date)
    rows = np.flatnonzero((dating != EXACT) & ~np.isnan(time))
    census, first_rows = group_rows(location[rows], np.floor(time[rows]))
    dates = np.full(len(first_rows), np.nan)
    for number, row in enumerate(rows[first_rows]):
        year = int(time[row])
        folded_name = folded(log.locations[location[row]])
        if setting := configured.get((folded_name, year)) or configured.get(("*", year)):
            name, dates[number] = setting
            log.matched.add(("census_dates", name))
    row_dates = dates[census]
    has_date = ~np.isnan(row_dates)
    time[rows[has_date]] = row_dates[has_date]
    dating[rows[has_date]] = EXACT


def _join_roundings(heads: Heads, times: Array, dating: Array, date_count: int) -> None:
    """Give the copies of a census or period the most exact of their dates."""
    group, first_rows = group_rows(heads.location, *times.T, *dating.T)
    order = first_rows[np.lexsort((times[first_rows, 0], heads.location[first_rows]))]
    near = (np.diff(heads.location[order]) == 0) & (np.diff(times[order, 0]) < 1)
    if not near.any():
        return
    target = np.arange(len(first_rows))
    for members in split_groups(np.cumsum(np.append(False, ~near))):
        standing: list[int] = []
        for row in sorted(order[members].tolist(), key=lambda row: _exactness(times[row], dating[row])):
            same_census = (
                exact_row for exact_row in standing if _same(times[row], dating[row], times[exact_row], date_count)
            )
            exact_row = next(same_census, None)
            if exact_row is None:
                standing.append(row)
            else:
                target[group[row]] = group[exact_row]
    # Only copies move: the men's date is no reason to change the women's.
    row_target = target[group]
    copies = group_rows(heads.place, heads.sex_label > BOTH, row_target)[0]
    has_exact_copy = np.bincount(copies, row_target == group) > 0
    moved = has_exact_copy[copies] | (dating != EXACT).any(axis=1)
    source = first_rows[row_target[moved]]
    times[moved], dating[moved] = times[source], dating[source]


def _exactness(times: Array, dating: Array) -> tuple[object, ...]:
    """A key that sorts the most exact dates first: full dates before bare years, and then those with more digits."""
    digits = sum(len(f"{time:.6f}".rstrip("0")) for time in times)
    return int(dating.sum()), -digits, *times.tolist()


def _same(times: Array, dating: Array, exact_times: Array, date_count: int) -> bool:
    """Whether `times` may be a less exact way to write `exact_times`."""
    close = np.abs(times - exact_times) <= ROUNDING
    close |= (dating >= JANUARY) & (np.floor(times) == np.floor(exact_times))
    close |= (dating == JANUARY) & (times == np.round(exact_times))
    return bool(close[:date_count].all() and (times == exact_times)[date_count:].all())


def warn_of_undated(table: Profiles, log: Log) -> None:
    """Name the censuses that still have only a year."""
    times = np.column_stack([table.time1, table.time2])
    for dating, day in ((JANUARY, phrases.FIRST_OF_JANUARY), (MIDYEAR, phrases.MID_YEAR)):
        rows, column = np.nonzero((table.dating == dating) & ~table.rejected[:, None])
        for members in split_groups(group_rows(table.file[rows])[0]):
            years = np.unique(times[rows[members], column[members]]).astype(int)
            listed = phrases.SOME_AND_MORE(some=tuple(years[:8])) if len(years) > 8 else tuple(years)
            message = assembly_problems.CENSUSES_UNDATED(years=listed, day=day)
            log.report(table.file[rows[members[0]]], message)
    guessed = (table.dating == MIDYEAR).any(axis=1) & (table.source == COUNTED)
    table.notes.add(guessed, input_notes.CENSUS_UNDATED)
