"""--late: each year's registered deaths, with those that are still to be registered."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.arrays import Array, time_span
from ...data.notes import Notes
from ...data.series import BOTH, Dataset, Indicators, place_of
from ...data.years import odd_year_shares
from ...messages import input_notes, registration_notes
from ..delays.ladder import Ladder
from ..delays.tables import ladder_of, years_with_notes
from ..estimate.estimator import Z_95
from .years import SHARES, Yearly, registered_totals

SAME_COUNT = 0.01  # two tables whose counts differ by less were drawn at the same time


def with_late_deaths(data: Dataset) -> Dataset:
    return data.remembered("with late deaths", lambda: _raised(data))


def _raised(data: Dataset) -> Dataset:
    allowances = _allowances(data)

    def factor(place: Array, year: Array) -> Array:
        return np.nan_to_num(allowances.at("factor", place, year), nan=1)

    def raised(table: Indicators, name: str) -> Indicators:
        if name not in table.values:
            return table
        return replace(table, values=table.values | {name: table.values[name] * factor(table.place, table.year)})

    deaths, of_deaths = data.deaths, factor(data.deaths.place, data.deaths.time1)
    values = deaths.values | {"deaths": deaths.values["deaths"] * of_deaths[:, None]}
    deaths = replace(deaths, values=values, loose=deaths.loose * of_deaths, notes=deaths.notes[:])
    is_short = odd_year_shares(deaths.place, deaths.time1, deaths.totals(), data.settings.reading.shock_years) < 1
    mended = np.flatnonzero((of_deaths > 1) & ~is_short)
    deaths.notes[mended] = deaths.notes[mended].without(input_notes.PART_YEAR)
    return replace(
        data,
        deaths=deaths,
        summary=raised(data.summary, "registered_deaths"),
        expected=raised(data.expected, "registered_deaths"),
        delays=raised(data.delays, "deaths"),
    )


def _allowances(data: Dataset) -> Yearly:
    """For each place and year of deaths: the `factor`, and the `error` of its logarithm."""
    return data.remembered("late allowances", lambda: _compute_allowances(data))


def _compute_allowances(data: Dataset) -> Yearly:
    rows = registered_totals(data, whole=False).with_both_sexes()
    notes = Notes.blank(len(rows))
    factor, error = np.ones(len(rows)), np.zeros(len(rows))
    is_served = np.zeros(len(rows), dtype=bool)
    if (~data.delays.rejected).any():
        ladder = _with_both_sexes(data)
        positions = pd.Index(ladder.place)
        of_its_sex = positions.get_indexer(pd.Index(rows.place))
        series = np.where(of_its_sex >= 0, of_its_sex, positions.get_indexer(pd.Index(place_of(rows.location, BOTH))))
        delay, differs = _delays_reached(rows, ladder, series, of_its_sex >= 0)
        is_served = (series >= 0) & (ladder.steps_seen[series] > 0) & ((delay > 0) | (ladder.cutoff[series] == 1))
        factor = np.where(is_served, ladder.remaining[series, delay], 1)
        low, high = ladder.interval()
        error = np.nan_to_num(np.log(high / low)[series, -1 - delay] / (2 * Z_95)) * is_served
        positions_in_ladder, years, of_years = years_with_notes(ladder)
        of_ladder = Yearly(
            {}, positions_in_ladder, ladder.delay_reached[years].astype(float), of_years.only(~of_years.skipped)
        )
        notes = of_ladder.notes_at(series, delay.astype(float)).only(factor > 1.001)
        notes.add(is_served & differs & (factor > 1.005), registration_notes.DELAYS_OF_OTHER_COUNTS)
    notes.add(factor > 1.0005, registration_notes.LATE_DEATHS_ADDED(share=np.round(factor - 1, 3)))
    notes.add(~is_served, registration_notes.LATE_WITHOUT_DELAYS)
    return replace(rows, values={"factor": factor, "error": error}, notes=notes)


def _with_both_sexes(data: Dataset) -> Ladder:
    table = data.delays
    by_sex = table.take(~np.isin(place_of(table.location, BOTH), table.place))
    if not len(by_sex):
        return ladder_of(data)
    return Ladder.of(Indicators.concat([table, replace(by_sex, place=place_of(by_sex.location, BOTH))]))


def _delays_reached(rows: Yearly, ladder: Ladder, series: Array, same_sex: Array) -> tuple[Array, Array]:
    """For how many years each count has been open to registration, and where the delays' own counts disagree with it.

    A count that equals an earlier stage of the ladder was drawn then. Any other was drawn with the newer table.
    """
    longest = ladder.year.shape[1] - 1
    drawn = np.maximum(ladder.year[series, -1], time_span(rows.place, rows.year, rows.place)[1])
    delay = np.clip(drawn - rows.year, 0, longest).astype(int)
    year = (rows.year - ladder.year[series, 0]).astype(int)
    is_in_ladder = (year >= 0) & (year <= longest) & same_sex
    stages = ladder.cumulative[series, np.clip(year, 0, longest)]
    gaps = np.nan_to_num(np.abs(stages / np.maximum(rows.values["deaths"], 1)[:, None] - 1), nan=np.inf)
    nearest = longest - gaps[:, ::-1].argmin(axis=1)
    matches = is_in_ladder & (gaps.min(axis=1) < SAME_COUNT)
    return np.where(matches, nearest, delay), is_in_ladder & ~matches & np.isfinite(gaps.min(axis=1))


def with_late_notes(rows: Yearly, data: Dataset) -> Yearly:
    """A source's rows, with the allowance named, and its error added to their intervals."""
    allowances = _allowances(data)
    margin = Z_95 * np.nan_to_num(allowances.at("error", rows.place, rows.year))
    values = dict(rows.values)
    for (middle, low, high), ceiling in ((("completeness", "low", "high"), np.inf), (SHARES, 1)):
        figure = rows.scalar(middle)
        values[low] = figure - np.minimum(np.hypot(figure - rows.scalar(low), figure * margin), figure)
        values[high] = np.minimum(figure + np.hypot(rows.scalar(high) - figure, figure * margin), ceiling)
    return replace(rows, values=values, notes=rows.notes.merged(allowances.notes_at(rows.place, rows.year)))
