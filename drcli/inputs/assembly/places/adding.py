"""Making the tables of a sum that the input lacks. Internal migration cancels in them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....common.arrays import Array, group_rows, time_span
from ....data.notes import Notes
from ....data.profiles import SUMMED, Profiles
from ....data.series import BOTH, SEXES, close_ages, place_of
from ....messages import assembly_problems, input_notes
from ....messages.problems import quoted
from ...log import Log
from ..sexes import only_both, with_sums
from .head_counts import HeadCounts
from .members import Trial, usable_parts
from .settling import Hierarchy, names_of

NOTABLE_SHARE = 0.05  # of a sum's counts: warnings on less do not pass to it
LEAST_FILLED = 0.005  # of a year's deaths: less is filled in without a word
FEW_DEATHS = 5  # an age group with no more than these follows the trend of all ages
MOST_LEFT_OUT = 1 / 3  # of the people, for the rest to stand for all
_PART_YEARS = (input_notes.PART_YEAR, input_notes.MONTHS_MISSING)


def with_declared_sums(
    tables: dict[str, Profiles], hierarchy: Hierarchy, trial: Trial, log: Log
) -> dict[str, Profiles]:
    """A sum that has people or deaths of its own keeps them, and gets the other kind only from all its parts."""
    made = {kind: [table] for kind, table in tables.items()}
    for location in hierarchy.declared:
        has = {kind: bool((table.location == location).any()) for kind, table in tables.items()}
        wanted = [
            kind for kind in tables if not has[kind] and not has["period"] and (kind != "period" or not has["census"])
        ]
        parts = np.array(hierarchy.sums[location], dtype=int)
        kinds = {kind: np.isin(parts, tables[kind].location) for kind in ("census", "period")}
        commoner = max(kinds, key=lambda kind: trial.heads.size[parts[kinds[kind]]].sum())
        wanted = [kind for kind in wanted if kind in (commoner, "deaths")]
        used = usable_parts(parts, trial)
        used = used[np.isin(used, parts[kinds[commoner]])] if kinds[commoner].any() else used
        left_out = np.setdiff1d(parts, used)
        if not len(used) or (len(left_out) and any(has.values())):
            if not any(has.values()):
                log.report(-1, assembly_problems.SUM_OF_NOTHING(name=quoted(log.locations[location])))
            continue
        in_both = np.isin(used, np.concatenate([only_both(table) for table in tables.values()])).any()
        for kind in wanted:
            rows = tables[kind].take(np.isin(tables[kind].location, used) & ~tables[kind].rejected)
            if in_both and len(rows):
                rows = with_sums(rows, used)
                rows = rows.take(rows.sex == BOTH)
            if len(rows):
                summed = _summed(rows, kind, trial.heads, log)
                _name_left_out(summed, left_out, parts, trial, log)
                position = {"file": tables[kind].file.max(), "line": tables[kind].line.max() + len(made[kind])}
                labels = {name: np.full(len(summed), value) for name, value in position.items()}
                made[kind].append(
                    replace(summed, place=place_of(location, summed.sex), file=labels["file"], line=labels["line"])
                )
    return {kind: Profiles.concat(parts) for kind, parts in made.items()}


def _name_left_out(summed: Profiles, left_out: Array, parts: Array, trial: Trial, log: Log) -> None:
    if not len(left_out):
        return
    people = trial.heads.people.max(axis=1)  # a census in thousands must not hide a place
    deaths = np.bincount(trial.deaths.location, trial.deaths.totals(), len(people))
    uncounted = left_out[people[left_out] == 0]
    share = people[left_out].sum() / people[parts].sum() + deaths[uncounted].sum() / max(deaths[parts].sum(), 1)
    note = input_notes.SUM_LEAVES_OUT_MOST if share > MOST_LEFT_OUT else input_notes.SUM_LEAVES_OUT
    summed.notes.add(True, note(names=names_of(left_out.tolist(), log), share=max(round(float(share), 2), 0.01)))


def _summed(rows: Profiles, kind: str, heads: HeadCounts, log: Log) -> Profiles:
    """A table for each sex and time that the parts can give."""
    group = group_rows(rows.sex, np.floor(rows.time1), np.floor(rows.time2))[0]
    rows = rows.take(np.argsort(group, kind="stable"))
    group, first = group_rows(rows.sex, np.floor(rows.time1), np.floor(rows.time2))
    notes = Notes.blank(len(first))
    if kind == "deaths":
        rows, whole = _filled_in(rows, group, first, heads, notes, log)
    else:
        whole = _is_whole(rows, group, first, heads)
    sizes, count = rows.totals(), np.bincount(group)
    for warning in dict.fromkeys(note for lists in dict.fromkeys(rows.notes.lists) for note in lists.cautions.messages):
        if warning.is_a(input_notes.PART_YEAR, input_notes.YEAR_SPIKES):
            continue  # the sum's own years are judged
        holders = np.bincount(group, sizes * rows.notes.holds(warning))
        notes.add(holders > NOTABLE_SHARE * np.bincount(group, sizes), warning)
    open_age = np.minimum.reduceat(rows.open_age, first)
    counted = {name: counts for name, counts in rows.values.items() if counts.ndim == 2}
    summed = replace(
        rows.take(first),
        values={name: close_ages(np.add.reduceat(counts, first), open_age) for name, counts in counted.items()},
        time1=np.round(np.bincount(group, rows.time1) / count, 9),
        time2=np.round(np.bincount(group, rows.time2) / count, 9),
        sex_label=np.full(len(first), SUMMED, dtype=np.int8),
        first_age=np.maximum.reduceat(rows.first_age, first),
        open_age=open_age,
        infants=np.logical_and.reduceat(rows.infants, first),
        notes=notes,
    )
    return summed.take(whole)


def _is_whole(rows: Profiles, group: Array, first: Array, heads: HeadCounts) -> Array:
    """Which censuses hold all the places. One that only some years count was split from or merged with the rest."""
    places = np.unique(rows.location)
    people = heads.people[places]
    year = np.searchsorted(heads.years, np.floor(rows.time1[first]))
    expected = (people > 0).sum(axis=0)[year]
    widespread = heads.size[places] @ (people > 0) > 0.5 * heads.size[places].sum()
    throughout = (people[:, widespread] > 0).all(axis=1)
    has_the_rest = (people[throughout] > 0).all(axis=0)
    return np.asarray((np.bincount(group) >= expected) & (widespread & has_the_rest)[year])


def _filled_in(
    rows: Profiles, group: Array, first: Array, heads: HeadCounts, notes: Notes, log: Log
) -> tuple[Profiles, Array]:
    """Each year's first row also gets the usual deaths of the places that lack that year, or have a part of it.

    Also returns the years in which most deaths are known.
    """
    places, member = np.unique(rows.location, return_inverse=True)
    counts, partial = np.nan_to_num(rows.values["deaths"]), rows.notes.has(*_PART_YEARS)
    series, sex = len(SEXES) * member + rows.sex, rows.sex[first]
    usual = np.column_stack(
        [_usual_deaths(at_age, ~partial, series, group, len(SEXES) * len(places)) for at_age in counts.T]
    )
    usual = usual.reshape(len(places), len(SEXES), -1)
    given, sound = np.zeros((2, len(places), len(first)), dtype=bool)
    given[member, group], sound[member, group] = True, ~partial
    existed = given | _existed(rows, member, places, heads, rows.time1[first])
    due = usual.sum(axis=2)[:, sex] * existed
    mostly_sound = (due * sound).sum(axis=0) > 0.5 * due.sum(axis=0)
    taken = np.where(mostly_sound, sound, given)  # a year that is short everywhere stays short
    absent = (due > 0) & ~taken
    share = (due * absent).sum(axis=0) / np.maximum(due.sum(axis=0), 1e-9)
    counts *= taken[member, group, None]
    open_age = rows.open_age.copy()
    for year in np.flatnonzero(absent.any(axis=0)).tolist():
        present, lacking = (usual[chosen[:, year], sex[year]].sum(axis=0) for chosen in (taken, absent))
        known = counts[group == year].sum(axis=0)
        overall = known.sum() / max(present.sum(), 1e-9)
        counts[first[year]] += lacking * (known + overall * FEW_DEATHS) / (present + FEW_DEATHS)
        open_age[first[year]] = rows.open_age[absent[member, year] | (group == year)].min()
    whole = share < 0.5
    filled = whole & (share > LEAST_FILLED)
    names, most = names_of(places[absent[:, filled].any(axis=1)].tolist(), log), share[filled].max(initial=0.01)
    notes.add(filled, input_notes.SUM_FILLED_IN(names=names, share=round(float(most), 2)))
    return replace(rows, values={"deaths": counts}, open_age=open_age), whole


def _usual_deaths(deaths: Array, known: Array, series: Array, year: Array, size: int) -> Array:
    """Each series' deaths at one age in a mean year, from the fit deaths = usual(series) * level(year)."""
    level, deaths = np.ones(year.max() + 1), deaths * known
    for _ in range(10):
        usual = np.bincount(series, deaths, size) / np.maximum(np.bincount(series, known * level[year], size), 1e-9)
        level = (np.bincount(year, deaths) + FEW_DEATHS) / (np.bincount(year, known * usual[series]) + FEW_DEATHS)
    return np.asarray(usual)


def _existed(rows: Profiles, member: Array, places: Array, heads: HeadCounts, years: Array) -> Array:
    """(places, years). A place that misses the first census began with its first deaths, and likewise at the end."""
    start, end = time_span(member, rows.time1, np.arange(len(places)))
    counted = heads.people[places] > 0
    counted = counted[:, heads.size[places] @ counted > 0.5 * heads.size[places].sum()]
    if not counted.size:
        return np.ones((len(places), len(years)), dtype=bool)
    return np.asarray((counted[:, :1] | (years >= start[:, None])) & (counted[:, -1:] | (years <= end[:, None])))
