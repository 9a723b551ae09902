"""The dates of censuses: those that the config gives, and those that differ only by rounding."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows, split_groups
from ...common.cleaning import folded
from ...common.dates import parse_date
from ...data.profiles import COUNTED, Heads, Profiles
from ...messages import assembly_problems, input_notes, phrases
from ..layouts.long import EXACT, JANUARY, MIDYEAR, LongRows
from ..log import Log
from .locations import renamed

ROUNDING = 0.0551  # years: a date to one decimal, beside the same to two


def settle_dates(parts: list[LongRows], log: Log) -> list[LongRows]:
    """For the parts of one kind, census or period."""
    if not parts:
        return parts
    heads = Heads.concat([part.heads for part in parts])
    times, dating = np.column_stack([heads.time1, heads.time2]), heads.dating.copy()
    dated = 2 if parts[0].kind == "period" else 1
    for column in range(dated if log.settings.census_dates else 0):
        _from_config(heads.location, times[:, column], dating[:, column], log)
    _join_roundings(heads, times, dating, dated)
    ends = np.cumsum([len(part.heads) for part in parts])[:-1]
    return [
        replace(part, heads=replace(part.heads, time1=own[:, 0], time2=own[:, 1], dating=how))
        for part, own, how in zip(parts, np.split(times, ends), np.split(dating, ends), strict=True)
    ]


def _from_config(location: Array, time: Array, dating: Array, log: Log) -> None:
    known = {
        (folded(renamed(name, log)), int(date)): (name, date)
        for name, texts in log.settings.census_dates.items()
        for date in (parse_date(text, None) for text in texts)
    }
    rows = np.flatnonzero((dating != EXACT) & ~np.isnan(time))
    group, first = group_rows(location[rows], np.floor(time[rows]))
    dates = np.full(len(first), np.nan)
    for number, row in enumerate(rows[first]):
        year = int(time[row])
        if found := known.get((folded(log.locations[location[row]]), year)) or known.get(("*", year)):
            log.matched.add(("census_dates", found[0]))
            dates[number] = found[1]
    given = ~np.isnan(dates[group])
    time[rows[given]], dating[rows[given]] = dates[group][given], EXACT


def _join_roundings(heads: Heads, times: Array, dating: Array, dated: int) -> None:
    """Give the copies of a census or period the most exact of their dates."""
    group, first = group_rows(heads.location, *times.T, *dating.T)
    order = first[np.lexsort((times[first, 0], heads.location[first]))]
    near = (np.diff(heads.location[order]) == 0) & (np.diff(times[order, 0]) < 1)
    if not near.any():
        return
    target = np.arange(len(first))
    for members in split_groups(np.cumsum(np.append(False, ~near))):
        standing: list[int] = []
        for row in sorted(order[members].tolist(), key=lambda row: _exactness(times[row], dating[row])):
            same = (other for other in standing if _same(times[row], dating[row], times[other], dated))
            if (other := next(same, None)) is None:
                standing.append(row)
            else:
                target[group[row]] = group[other]
    # Only copies move: the men's date is no reason to change the women's.
    shared = group_rows(heads.place, heads.sex_label > 2, target[group])[0]
    moved = (np.bincount(shared, target[group] == group) > 0)[shared] | (dating != EXACT).any(axis=1)
    source = first[target[group]][moved]
    times[moved], dating[moved] = times[source], dating[source]


def _exactness(times: Array, dating: Array) -> tuple[object, ...]:
    return int(dating.sum()), -sum(len(f"{time:.6f}".rstrip("0")) for time in times), *times.tolist()


def _same(times: Array, dating: Array, others: Array, dated: int) -> bool:
    close = (np.abs(times - others) <= ROUNDING) | ((dating >= JANUARY) & (np.floor(times) == np.floor(others)))
    close |= (dating == JANUARY) & (times == np.round(others))
    return bool(close[:dated].all() and (times == others)[dated:].all())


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
