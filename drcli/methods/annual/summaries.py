"""The empirical model's inputs: from a summary table, or else from populations, deaths and 5q0."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, and_over, group_rows, interpolated, last_of_place, time_span
from ...data.notes import Notes
from ...data.series import BOTH, Dataset, age_column, place_of, widen
from ...lifetables import log_quadratic
from ...messages import annual_notes, method_notes
from .mortality import borrowed_5q0, probability_at
from .years import Yearly, first_of_each, registered_by_age

FARTHEST_CARRIED, FARTHEST_PROJECTED = 2.6, 10.6  # years beyond a place's one population, and beyond several
HIGH_K = 2  # of the log-quadratic model: adult mortality far above the usual for the 5q0


def summaries(data: Dataset) -> Yearly:
    """`deaths`, `population`, `share_65`, `q5_0` and `under5_completeness`, wherever there is a population and 5q0."""
    table = data.summary.take(~data.summary.rejected)
    table = table.take(~np.isnan(table.scalar("population")) | ~np.isnan(table.scalar("share_65")))
    values = {name: table.scalar(name) for name in ("population", "share_65", "q5_0", "under5_completeness")}
    given = Yearly(
        values | {"deaths": table.scalar("registered_deaths")}, table.place, table.year, Notes.blank(len(table))
    )
    tabled, is_blank = probability_at(data, "q5_0", given.place, given.year + 0.5), np.isnan(values["q5_0"])
    given.values["q5_0"] = np.where(is_blank, tabled.value, values["q5_0"])
    given.notes.add(is_blank & tabled.is_borrowed, borrowed_5q0(data, given.place))
    given.notes.add(given.year % 1 != 0, annual_notes.NOT_ONE_YEAR)
    lacking = np.isnan([given.values[name] for name in ("deaths", "population", "share_65", "q5_0")]).any(axis=0)
    given.notes.add(lacking, annual_notes.SUMMARY_INCOMPLETE)
    with_children = len(data.mortality) or len(data.un_mortality) or "q5_0" in data.periods.values
    rows = first_of_each([given, _derived(data)]) if with_children and len(data.deaths) else given
    rows.notes.add(rows.scalar("deaths") == 0, method_notes.NO_DEATHS_REGISTERED)
    rows.notes.add(rows.scalar("deaths") > 0.1 * rows.scalar("population"), annual_notes.IMPOSSIBLE_DEATH_RATE)
    adult = probability_at(data, "q45_15", rows.place, rows.year + 0.5).value
    known = np.flatnonzero(~np.isnan(adult) & ~rows.notes.skipped)
    k = np.zeros(len(rows))
    k[known] = log_quadratic.two_inputs(rows.scalar("q5_0")[known], adult[known], rows.sex[known]).k
    rows.notes.add(k > HIGH_K, annual_notes.ADULT_MORTALITY_HIGH)
    return rows


def populations(data: Dataset) -> Yearly:
    """Everyone, those under 5 and those of 65 and over, in each census or estimate. Their `year` is their date."""
    censuses, periods = data.censuses, data.periods
    tables = [(censuses.place, censuses.time1, censuses.usable("population"), censuses.open_age, censuses.notes)]
    for name, date in (("pop1", periods.date1), ("pop2", periods.date2)) if len(data.period_tables) else ():
        tables.append((periods.place, date, periods.values[name], periods.census_open_age, periods.notes))
    parts = []
    for place, date, counts, open_age, notes in tables:
        over = and_over(widen(counts, age_column(65) + 1))
        values = {"all": over[:, 0], "under5": over[:, 0] - over[:, 2], "old": over[:, age_column(65)]}
        parts.append(
            Yearly(values, place, np.round(date, 3), notes).take(
                (open_age >= 65) & (values["old"] * values["under5"] > 0)
            )
        )
    return first_of_each(parts).with_both_sexes()


def population_at(people: Yearly, place: Array, time: Array) -> tuple[Array, Array, Array]:
    """The counts of `populations` as (3, queries), the years beyond their dates, and whether a place has only one.

    Beyond the dates, each count goes on growing as it did in the nearest ten years.
    """
    logs = np.log(np.column_stack(list(people.values.values())))
    first, last = time_span(people.place, people.year, place)
    nearest = np.clip(time, first, last)
    outside = time - nearest
    inward = np.clip(nearest - 10 * np.sign(outside), first, last)
    at_end, within = (interpolated(people.place, people.year, logs, place, date)[0] for date in (nearest, inward))
    stretch = np.divide(outside, nearest - inward, out=np.zeros(len(place)), where=nearest != inward)
    return np.exp(at_end + (at_end - within) * stretch[:, None]).T, outside, first == last


def _derived(data: Dataset) -> Yearly:
    by_sex = registered_by_age(data)
    rows, people = by_sex.with_both_sexes(), populations(data)
    added = np.arange(len(rows)) >= len(by_sex)
    q5_0, beyond, is_borrowed = probability_at(data, "q5_0", rows.place, rows.year + 0.5)
    rows = replace(rows, notes=rows.notes[:])
    rows.notes.add(is_borrowed, borrowed_5q0(data, rows.place))
    wanted = np.isin(rows.place, people.place) & ~np.isnan(beyond)
    rows, added, q5_0, beyond = rows.take(wanted), added[wanted], q5_0[wanted], beyond[wanted]
    if not len(rows):
        return rows
    (everyone, children, old), outside, is_single = population_at(people, rows.place, rows.year + 0.5)
    notes = rows.notes.merged(people.notes[last_of_place(people.place, people.year, rows.place)])
    notes.add(np.isnan(rows.values["deaths"]), annual_notes.DEATHS_LACK_AGES)
    far = np.abs(outside) > np.where(is_single, FARTHEST_CARRIED, FARTHEST_PROJECTED)
    notes.add(far, annual_notes.NO_NEAR_POPULATION)
    notes.add(np.isnan(q5_0), annual_notes.NO_NEAR_MORTALITY)
    notes.add((np.abs(outside) > 0.5) & ~is_single, annual_notes.POPULATION_EXTENDED)
    notes.add((np.abs(outside) > 1) & is_single, annual_notes.POPULATION_OF_OTHER_YEAR)
    notes.add(beyond > 0.5, annual_notes.NEAREST_5Q0)
    rate = rows.values["under5"] / children
    caught = 5 * rate / (1 + 4 * rate) / q5_0  # children who die live about a year
    values = {"deaths": rows.values["deaths"], "population": everyone, "share_65": old / everyone, "q5_0": q5_0}
    rows = replace(rows, values=values | {"under5_completeness": caught}, notes=notes)
    rows.values["under5_completeness"] = rows.at("under5_completeness", place_of(rows.location, BOTH), rows.year)
    # Both sexes get rows of their own only where 5q0 is not given by sex.
    location = group_rows(rows.location)[0]
    return rows.take(~added | (np.bincount(location, ~added)[location] == 0))
