"""The empirical model's inputs: from a summary table, or else from populations, deaths and 5q0."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, and_over, group_rows, interpolated, last_of_place, time_span
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.series import BOTH, age_column, place_of, widen
from ...lifetables import log_quadratic
from ...messages import annual_notes, method_notes
from ..years import Yearly, first_of_each, registered_by_age
from .mortality import borrowed_5q0, probability_at

FARTHEST_CARRIED = 2.6  # years from a place's population, if it has only one
FARTHEST_PROJECTED = 10.6  # years beyond a place's populations, if it has several
HIGH_K = 2  # of the log-quadratic model: adult mortality far above the usual for the 5q0


def summaries(data: Dataset) -> Yearly:
    """`deaths`, `population`, `share_65`, `q5_0` and `under5_completeness`, wherever there is a population and 5q0."""
    rows = _from_summary_table(data)
    has_5q0 = len(data.mortality) or len(data.un_mortality) or "q5_0" in data.periods.values
    if has_5q0 and len(data.deaths):
        rows = first_of_each([rows, _derived(data)])
    rows.notes.add(rows.scalar("deaths") == 0, method_notes.NO_DEATHS_REGISTERED)
    rows.notes.add(rows.scalar("deaths") > 0.1 * rows.scalar("population"), annual_notes.IMPOSSIBLE_DEATH_RATE)
    q45_15 = probability_at(data, "q45_15", rows.place, rows.year + 0.5).value
    has_45q15 = ~np.isnan(q45_15) & ~rows.notes.skipped
    k = np.zeros(len(rows))
    k[has_45q15] = log_quadratic.two_inputs(rows.scalar("q5_0")[has_45q15], q45_15[has_45q15], rows.sex[has_45q15]).k
    rows.notes.add(k > HIGH_K, annual_notes.ADULT_MORTALITY_HIGH)
    return rows


def _from_summary_table(data: Dataset) -> Yearly:
    """A blank 5q0 is taken from the mortality tables."""
    table = data.summary.take(~data.summary.rejected)
    table = table.take(~np.isnan(table.scalar("population")) | ~np.isnan(table.scalar("share_65")))
    values = {name: table.scalar(name) for name in ("population", "share_65", "q5_0", "under5_completeness")}
    values["deaths"] = table.scalar("registered_deaths")
    lacks_5q0 = np.isnan(values["q5_0"])
    looked_up = probability_at(data, "q5_0", table.place, table.year + 0.5)
    values["q5_0"] = np.where(lacks_5q0, looked_up.value, values["q5_0"])
    notes = Notes.blank(len(table))
    notes.add(lacks_5q0 & looked_up.is_borrowed, borrowed_5q0(data, table.place))
    notes.add(table.year % 1 != 0, annual_notes.NOT_ONE_YEAR)
    required = [values[name] for name in ("deaths", "population", "share_65", "q5_0")]
    notes.add(np.isnan(required).any(axis=0), annual_notes.SUMMARY_INCOMPLETE)
    return Yearly(values, table.place, table.year, notes)


def populations(data: Dataset) -> Yearly:
    """Everyone, those under 5 and those of 65 and over, in each census or estimate. Their `year` is their date."""
    censuses, periods = data.censuses, data.periods
    tables = [(censuses.place, censuses.time1, censuses.usable("population"), censuses.open_age, censuses.notes)]
    if len(data.period_tables):
        for name, date in (("pop1", periods.date1), ("pop2", periods.date2)):
            tables.append((periods.place, date, periods.values[name], periods.census_open_age, periods.notes))
    totals = []
    for place, date, counts, open_age, notes in tables:
        over = and_over(widen(counts, age_column(65) + 1))
        values = {"all": over[:, 0], "under5": over[:, 0] - over[:, 2], "old": over[:, age_column(65)]}
        is_usable = (open_age >= 65) & (values["old"] * values["under5"] > 0)
        totals.append(Yearly(values, place, np.round(date, 3), notes).take(is_usable))
    return first_of_each(totals).with_both_sexes()


def population_at(people: Yearly, place: Array, time: Array) -> tuple[Array, Array, Array]:
    """The counts of `populations` as (3, queries), the years beyond their dates, and whether a place has only one.

    Beyond the dates, each count goes on growing as it did in the nearest ten years.
    """
    logs = np.log(np.column_stack(list(people.values.values())))
    first_date, last_date = time_span(people.place, people.year, place)
    nearest_date = np.clip(time, first_date, last_date)
    outside = time - nearest_date
    inner_date = np.clip(nearest_date - 10 * np.sign(outside), first_date, last_date)
    at_nearest, _ = interpolated(people.place, people.year, logs, place, nearest_date)
    at_inner, _ = interpolated(people.place, people.year, logs, place, inner_date)
    span = nearest_date - inner_date
    spans_outside = np.divide(outside, span, out=np.zeros(len(place)), where=span != 0)
    counts = np.exp(at_nearest + (at_nearest - at_inner) * spans_outside[:, None])
    return counts.T, outside, first_date == last_date


def _derived(data: Dataset) -> Yearly:
    """The inputs from tables of deaths, populations and 5q0. With m the registered death rate under age 5:

        under5_completeness = (5 m / (1 + 4 m)) / 5q0

    The numerator is the registered 5q0, if children who die live about a year. Each sex takes both sexes' figure.
    """
    by_sex = registered_by_age(data)
    rows, people = by_sex.with_both_sexes(), populations(data)
    is_sum_of_sexes = np.arange(len(rows)) >= len(by_sex)
    q5_0, beyond, is_borrowed = probability_at(data, "q5_0", rows.place, rows.year + 0.5)
    rows = replace(rows, notes=rows.notes[:])
    rows.notes.add(is_borrowed, borrowed_5q0(data, rows.place))
    has_inputs = np.isin(rows.place, people.place) & ~np.isnan(beyond)
    rows = rows.take(has_inputs)
    is_sum_of_sexes, q5_0, beyond = is_sum_of_sexes[has_inputs], q5_0[has_inputs], beyond[has_inputs]
    if not len(rows):
        return rows
    (everyone, children, old), outside, is_single = population_at(people, rows.place, rows.year + 0.5)
    notes = rows.notes.merged(people.notes[last_of_place(people.place, people.year, rows.place)])
    notes.add(np.isnan(rows.values["deaths"]), annual_notes.DEATHS_LACK_AGES)
    is_far = np.abs(outside) > np.where(is_single, FARTHEST_CARRIED, FARTHEST_PROJECTED)
    notes.add(is_far, annual_notes.NO_NEAR_POPULATION)
    notes.add(np.isnan(q5_0), annual_notes.NO_NEAR_MORTALITY)
    notes.add((np.abs(outside) > 0.5) & ~is_single, annual_notes.POPULATION_EXTENDED)
    notes.add((np.abs(outside) > 1) & is_single, annual_notes.POPULATION_OF_OTHER_YEAR)
    notes.add(beyond > 0.5, annual_notes.NEAREST_5Q0)
    under5_rate = rows.values["under5"] / children
    registered_5q0 = 5 * under5_rate / (1 + 4 * under5_rate)
    values = {"deaths": rows.values["deaths"], "population": everyone, "share_65": old / everyone, "q5_0": q5_0}
    rows = replace(rows, values=values | {"under5_completeness": registered_5q0 / q5_0}, notes=notes)
    rows.values["under5_completeness"] = rows.at("under5_completeness", place_of(rows.location, BOTH), rows.year)
    # Both sexes get rows of their own only where 5q0 is not given by sex.
    location, _ = group_rows(rows.location)
    rows_by_sex = np.bincount(location, ~is_sum_of_sexes)[location]
    return rows.take(~is_sum_of_sexes | (rows_by_sex == 0))
