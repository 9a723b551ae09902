"""Making the tables of a sum that the input lacks. Internal migration cancels in them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....common.arrays import Array, group_rows, time_span
from ....data.notes import Notes
from ....data.profiles import SUMMED, Profiles
from ....data.series import SEXES, close_ages, place_of
from ....messages import assembly_problems, input_notes
from ....messages.problems import quoted
from ...log import Log
from ..sexes import only_both, with_sums
from .head_counts import HeadCounts
from .members import Trial, usable_parts
from .settling import Hierarchy, names_of

NOTABLE_SHARE = 0.05  # of a sum's counts: warnings on less do not pass to it
LEAST_FILLED = 0.005  # of a year's deaths: less is filled in without a word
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
            rows = with_sums(rows, used) if in_both and len(rows) else rows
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
        factor, whole = _filling(rows, group, first, heads, notes, log)
    else:
        factor, whole = np.ones(len(rows)), _is_whole(rows, group, first, heads)
    sizes, count = rows.totals() * (factor > 0), np.bincount(group)
    for warning in dict.fromkeys(note for lists in dict.fromkeys(rows.notes.lists) for note in lists.cautions.messages):
        if warning.is_a(input_notes.PART_YEAR):
            continue  # the sum's own years are judged
        holders = np.bincount(group, sizes * rows.notes.holds(warning))
        notes.add(holders > NOTABLE_SHARE * np.bincount(group, sizes), warning)
    open_age = np.minimum.reduceat(rows.open_age, first)
    counted = {name: counts for name, counts in rows.values.items() if counts.ndim == 2}
    summed = replace(
        rows.take(first),
        values={
            name: close_ages(np.add.reduceat(counts * factor[:, None], first), open_age)
            for name, counts in counted.items()
        },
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


def _filling(
    rows: Profiles, group: Array, first: Array, heads: HeadCounts, notes: Notes, log: Log
) -> tuple[Array, Array]:
    """Each row's factor, by which the places that have a whole year stand in for those that lack it.

    Also returns the years that have enough places for that.
    """
    places, member = np.unique(rows.location, return_inverse=True)
    totals, partial = rows.totals(), rows.notes.has(*_PART_YEARS)
    series = len(SEXES) * member + rows.sex
    usual = _usual_deaths(totals * ~partial, series, group, len(SEXES) * len(places))
    expected = usual.reshape(len(places), len(SEXES))[:, rows.sex[first]] * _existed(
        rows, member, places, heads, rows.time1[first]
    )
    expected[member, group] = usual[series]
    given, sound = np.zeros((2, *expected.shape), dtype=bool)
    given[member, group], sound[member, group] = True, ~partial
    mostly_sound = (expected * sound).sum(axis=0) > 0.5 * expected.sum(axis=0)
    taken = np.where(mostly_sound, sound, given)  # a year that is short everywhere stays short
    covered = (expected * taken).sum(axis=0) / np.maximum(expected.sum(axis=0), 1e-9)
    whole = covered > 0.5
    filled = whole & (covered < 1 - LEAST_FILLED)
    lacking = places[((expected > 0) & ~taken)[:, filled].any(axis=1)]
    notes.add(filled, input_notes.SUM_FILLED_IN(names=names_of(lacking.tolist(), log)))
    return taken[member, group] / np.maximum(covered, 0.5)[group], whole


def _usual_deaths(deaths: Array, series: Array, year: Array, size: int) -> Array:
    """Each series' deaths in a mean year, from the fit deaths = usual(series) * level(year) to its whole years."""
    level, known = np.ones(year.max() + 1), deaths > 0
    for _ in range(10):
        usual = np.bincount(series, deaths, size) / np.maximum(np.bincount(series, known * level[year], size), 1e-9)
        level = np.bincount(year, deaths) / np.maximum(np.bincount(year, known * usual[series]), 1e-9)
    return np.asarray(usual)


def _existed(rows: Profiles, member: Array, places: Array, heads: HeadCounts, years: Array) -> Array:
    """(places, years). A place that misses the first census began with its first deaths, and likewise at the end."""
    start, end = time_span(member, rows.time1, np.arange(len(places)))
    counted = heads.people[places] > 0
    counted = counted[:, heads.size[places] @ counted > 0.5 * heads.size[places].sum()]
    if not counted.size:
        return np.ones((len(places), len(years)), dtype=bool)
    return np.asarray((counted[:, :1] | (years >= start[:, None])) & (counted[:, -1:] | (years <= end[:, None])))
