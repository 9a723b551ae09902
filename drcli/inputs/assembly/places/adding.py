"""Making the tables of a sum that the input lacks. Internal migration cancels in them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....common.arrays import Array, group_rows, time_span
from ....data.kinds import Kind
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

NOTABLE_SHARE = 0.05  # a sum takes over a warning if the parts that have it hold more than this share of its counts
LEAST_FILLED = 0.005  # a smaller share of a year's deaths is filled in without a note
MOST_FILLED = 0.3  # years of deaths, in all: in a decade, more could move the figure by three points
FEW_DEATHS = 5  # an age group with no more than these follows the trend of all ages
MOST_LEFT_OUT = 1 / 3  # if a larger share of the people is left out, the rest cannot stand for all
_PART_YEARS = (input_notes.PART_YEAR, input_notes.MONTHS_MISSING)


def with_declared_sums(
    tables: dict[Kind, Profiles], hierarchy: Hierarchy, trial: Trial, log: Log
) -> dict[Kind, Profiles]:
    """The tables, with those that the declared sums lack."""
    extended = {kind: [table] for kind, table in tables.items()}
    for location in hierarchy.declared:
        parts = np.array(hierarchy.sums[location], dtype=int)
        for kind, summed in _tables_of_sum(location, parts, tables, trial, log):
            # The new tables stand after the last line of the input.
            file = np.full(len(summed), tables[kind].file.max())
            line = np.full(len(summed), tables[kind].line.max() + len(extended[kind]))
            extended[kind].append(replace(summed, place=place_of(location, summed.sex), file=file, line=line))
    return {kind: Profiles.concat(pieces) for kind, pieces in extended.items()}


def _tables_of_sum(
    location: int, parts: Array, tables: dict[Kind, Profiles], trial: Trial, log: Log
) -> Iterator[tuple[Kind, Profiles]]:
    """Each kind of table that one sum lacks, added up from its parts.

    A sum that has people or deaths in the input keeps them. It gets the other kind only if no part is left out.
    """
    sum_has = {kind: bool((table.location == location).any()) for kind, table in tables.items()}
    part_has = {kind: np.isin(parts, tables[kind].location) for kind in (Kind.CENSUS, Kind.PERIOD)}
    commoner_kind = max(part_has, key=lambda kind: trial.heads.size[parts[part_has[kind]]].sum())
    members = usable_parts(parts, trial)
    if part_has[commoner_kind].any():
        members = members[np.isin(members, parts[part_has[commoner_kind]])]
    left_out = np.setdiff1d(parts, members)
    is_in_input = any(sum_has.values())
    if not len(members) and not is_in_input:
        log.report(-1, assembly_problems.SUM_OF_NOTHING(name=quoted(log.locations[location])))
    if not len(members) or (len(left_out) and is_in_input) or sum_has[Kind.PERIOD]:
        return
    with_only_both = np.concatenate([only_both(table) for table in tables.values()])
    must_join_sexes = np.isin(members, with_only_both).any()
    of_events = [kind for kind in tables if kind.is_of_a_year and kind.traits.is_summed_over_places]
    for kind in (commoner_kind, *of_events):
        if sum_has[kind] or (kind is Kind.PERIOD and sum_has[Kind.CENSUS]):
            continue
        rows = tables[kind].take(np.isin(tables[kind].location, members) & ~tables[kind].rejected)
        if must_join_sexes and len(rows):
            rows = with_sums(rows, members)
            rows = rows.take(rows.sex == BOTH)
        if len(rows):
            summed = _summed(rows, kind, trial.heads, log)
            _name_left_out(summed, left_out, parts, trial, log)
            yield kind, summed


def _name_left_out(summed: Profiles, left_out: Array, parts: Array, trial: Trial, log: Log) -> None:
    if not len(left_out):
        return
    people = trial.heads.people.max(axis=1)  # a census in thousands must not hide a place
    deaths = np.bincount(trial.deaths.location, trial.deaths.totals(), len(people))
    uncounted = left_out[people[left_out] == 0]
    share_of_people = people[left_out].sum() / people[parts].sum()
    share_uncounted = deaths[uncounted].sum() / max(deaths[parts].sum(), 1)  # with no census, its deaths give its size
    share = share_of_people + share_uncounted
    note = input_notes.SUM_LEAVES_OUT_MOST if share > MOST_LEFT_OUT else input_notes.SUM_LEAVES_OUT
    summed.notes.add(True, note(names=names_of(left_out.tolist(), log), share=max(round(float(share), 2), 0.01)))


def _summed(rows: Profiles, kind: Kind, heads: HeadCounts, log: Log) -> Profiles:
    """A table for each sex and time that the parts can give."""
    group = group_rows(rows.sex, np.floor(rows.time1), np.floor(rows.time2))[0]
    rows = rows.take(np.argsort(group, kind="stable"))
    group, first_rows = group_rows(rows.sex, np.floor(rows.time1), np.floor(rows.time2))
    notes = Notes.blank(len(first_rows))
    if kind.is_of_a_year:
        rows, whole = _filled_in(rows, group, first_rows, heads, notes, log)
    else:
        whole = _is_whole(rows, group, first_rows, heads)
    _pass_on_warnings(rows, group, notes)
    count = np.bincount(group)
    open_age = np.minimum.reduceat(rows.open_age, first_rows)
    counted = {name: counts for name, counts in rows.values.items() if counts.ndim == 2}
    summed = replace(
        rows.take(first_rows),
        values={name: close_ages(np.add.reduceat(counts, first_rows), open_age) for name, counts in counted.items()},
        time1=np.round(np.bincount(group, rows.time1) / count, 9),
        time2=np.round(np.bincount(group, rows.time2) / count, 9),
        sex_label=np.full(len(first_rows), SUMMED, dtype=np.int8),
        first_age=np.maximum.reduceat(rows.first_age, first_rows),
        open_age=open_age,
        infants=np.logical_and.reduceat(rows.infants, first_rows),
        notes=notes,
    )
    return summed.take(whole)


def _pass_on_warnings(rows: Profiles, group: Array, notes: Notes) -> None:
    """Add to the sum's `notes` each warning that a notable share of its counts has."""
    sizes = rows.totals()
    distinct_lists = dict.fromkeys(rows.notes.lists)
    warnings = dict.fromkeys(note for note_list in distinct_lists for note in note_list.cautions.messages)
    for warning in warnings:
        if warning.is_a(input_notes.PART_YEAR, input_notes.YEAR_SPIKES):
            continue  # the sum's own years are judged
        warned_size = np.bincount(group, sizes * rows.notes.holds(warning))
        notes.add(warned_size > NOTABLE_SHARE * np.bincount(group, sizes), warning)


def _is_whole(rows: Profiles, group: Array, first_rows: Array, heads: HeadCounts) -> Array:
    """Which censuses hold all the places.

    A place that only some censuses count is taken to have been split from the others, or merged with them.
    """
    places = np.unique(rows.location)
    people = heads.people[places]
    year = np.searchsorted(heads.years, np.floor(rows.time1[first_rows]))
    places_counted = (people > 0).sum(axis=0)[year]
    widespread = heads.size[places] @ (people > 0) > 0.5 * heads.size[places].sum()
    throughout = (people[:, widespread] > 0).all(axis=1)
    has_the_rest = (people[throughout] > 0).all(axis=0)
    return np.asarray((np.bincount(group) >= places_counted) & (widespread & has_the_rest)[year])


def _filled_in(
    rows: Profiles, group: Array, first_rows: Array, heads: HeadCounts, notes: Notes, log: Log
) -> tuple[Profiles, Array]:
    """Fill in the deaths of the places that lack a year, or have only a part of it. At each age,

        filled in = U(absent) * (D + level * FEW_DEATHS) / (U(present) + FEW_DEATHS)

    U is the usual deaths of the absent or present places. D is the year's deaths in the present places, and `level`
    is D / U(present) over all ages. What is filled in is added to the year's first row.

    `group` numbers the years, each sex apart. Also returns the years in which most deaths are known.
    """
    places, member = np.unique(rows.location, return_inverse=True)
    counts = np.nan_to_num(rows.values["deaths"])
    is_full_year = ~rows.notes.has(*_PART_YEARS)
    series = len(SEXES) * member + rows.sex
    sex = rows.sex[first_rows]
    usual_by_age = [_usual_deaths(at_age, is_full_year, series, group, len(SEXES) * len(places)) for at_age in counts.T]
    usual = np.column_stack(usual_by_age).reshape(len(places), len(SEXES), -1)

    # These arrays are (places, years).
    has_year, has_full_year = np.zeros((2, len(places), len(first_rows)), dtype=bool)
    has_year[member, group] = True
    has_full_year[member, group] = is_full_year
    existed = has_year | _existed(rows, member, places, heads, rows.time1[first_rows])
    due = usual.sum(axis=2)[:, sex] * existed
    mostly_full = (due * has_full_year).sum(axis=0) > 0.5 * due.sum(axis=0)
    present = np.where(mostly_full, has_full_year, has_year)  # a year that is short everywhere stays short
    absent = (due > 0) & ~present

    counts *= present[member, group, None]
    open_age = rows.open_age.copy()
    for year in np.flatnonzero(absent.any(axis=0)).tolist():
        usual_present = usual[present[:, year], sex[year]].sum(axis=0)
        usual_absent = usual[absent[:, year], sex[year]].sum(axis=0)
        deaths = counts[group == year].sum(axis=0)
        level = deaths.sum() / max(usual_present.sum(), 1e-9)
        counts[first_rows[year]] += usual_absent * (deaths + level * FEW_DEATHS) / (usual_present + FEW_DEATHS)
        open_age[first_rows[year]] = rows.open_age[absent[member, year] | (group == year)].min()

    absent_share = (due * absent).sum(axis=0) / np.maximum(due.sum(axis=0), 1e-9)
    mostly_known = absent_share < 0.5
    noted = mostly_known & (absent_share > LEAST_FILLED)
    names = names_of(places[absent[:, noted].any(axis=1)].tolist(), log)
    largest_share = absent_share[noted].max(initial=0.01)
    notes.add(noted, input_notes.SUM_FILLED_IN(names=names, share=round(float(largest_share), 2)))
    years_filled = np.bincount(sex, absent_share * noted)[sex]
    notes.add(noted & (years_filled > MOST_FILLED), input_notes.SUM_RESTS_ON_FILLING)
    return replace(rows, values={"deaths": counts}, open_age=open_age), mostly_known


def _usual_deaths(deaths: Array, is_full_year: Array, series: Array, year: Array, size: int) -> Array:
    """Each series' deaths at one age in a mean year, from the fit deaths = usual(series) * level(year)."""
    deaths = deaths * is_full_year
    level = np.ones(year.max() + 1)
    for _ in range(10):  # fit each factor in turn, with the other one fixed
        sum_of_levels = np.bincount(series, is_full_year * level[year], size)
        usual = np.bincount(series, deaths, size) / np.maximum(sum_of_levels, 1e-9)
        usual_in_year = np.bincount(year, is_full_year * usual[series])
        level = (np.bincount(year, deaths) + FEW_DEATHS) / (usual_in_year + FEW_DEATHS)
    return np.asarray(usual)


def _existed(rows: Profiles, member: Array, places: Array, heads: HeadCounts, years: Array) -> Array:
    """Whether each place existed in each year, as (places, years).

    A place that misses the first census began with its first deaths. One that misses the last ended with its last.
    """
    start, end = time_span(member, rows.time1, np.arange(len(places)))
    counted = heads.people[places] > 0
    widespread = heads.size[places] @ counted > 0.5 * heads.size[places].sum()
    counted = counted[:, widespread]
    if not counted.size:
        return np.ones((len(places), len(years)), dtype=bool)
    had_begun = counted[:, :1] | (years >= start[:, None])
    had_not_ended = counted[:, -1:] | (years <= end[:, None])
    return np.asarray(had_begun & had_not_ended)
