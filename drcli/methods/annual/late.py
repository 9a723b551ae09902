"""--late: each year's registered deaths, with those that are still to be registered."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.arrays import Array, time_span
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.series import BOTH, Indicators, place_of
from ...data.years import odd_year_shares
from ...messages import input_notes, registration_notes
from ..delays.ladder import Ladder
from ..delays.tables import ladder_of, years_with_notes
from ..estimate.recommended import Z_95
from ..years import ENDS, SHARES, Yearly, registered_totals

SAME_COUNT = 0.01  # two tables whose counts differ by less were extracted at the same time


def with_late_deaths(data: Dataset) -> Dataset:
    """The dataset with every table of deaths raised by those that are still to be registered."""
    return data.remembered("with late deaths", lambda: _raised(data))


def _raised(data: Dataset) -> Dataset:
    allowances = _allowances(data)

    def factor(place: Array, year: Array) -> Array:
        return np.nan_to_num(allowances.at("factor", place, year), nan=1)

    def raised(table: Indicators, name: str) -> Indicators:
        if name not in table.values:
            return table
        return replace(table, values=table.values | {name: table.values[name] * factor(table.place, table.year)})

    deaths = data.deaths
    year_factor = factor(deaths.place, deaths.time1)
    values = deaths.values | {"deaths": deaths.values["deaths"] * year_factor[:, None]}
    deaths = replace(deaths, values=values, loose=deaths.loose * year_factor, notes=deaths.notes[:])
    is_short = odd_year_shares(deaths.place, deaths.time1, deaths.totals(), data.settings.reading.shock_years) < 1
    no_longer_short = np.flatnonzero((year_factor > 1) & ~is_short)
    deaths.notes[no_longer_short] = deaths.notes[no_longer_short].without(input_notes.PART_YEAR)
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
    if data.delays.rejected.all():
        rows = replace(rows, values={"factor": np.ones(len(rows)), "error": np.zeros(len(rows))})
        notes = Notes.blank(len(rows))
        is_served = np.zeros(len(rows), dtype=bool)
    else:
        rows, is_served = _allowances_from_ladder(rows, _ladder_with_both_sexes(data))
        notes = rows.notes
    factor = rows.values["factor"]
    notes.add(factor > 1.0005, registration_notes.LATE_DEATHS_ADDED(share=np.round(factor - 1, 3)))
    notes.add(~is_served, registration_notes.LATE_WITHOUT_DELAYS)
    return replace(rows, notes=notes)


def _allowances_from_ladder(rows: Yearly, ladder: Ladder) -> tuple[Yearly, Array]:
    """The rows with their `factor`, `error` and the ladder's notes; and a mask of those that the ladder can serve."""
    ladder_places = pd.Index(ladder.place)
    of_its_sex = ladder_places.get_indexer(pd.Index(rows.place))
    of_both_sexes = ladder_places.get_indexer(pd.Index(place_of(rows.location, BOTH)))
    series = np.where(of_its_sex >= 0, of_its_sex, of_both_sexes)
    delay, counts_differ = _delays_reached(rows, ladder, series, of_its_sex >= 0)
    has_ladder = (series >= 0) & (ladder.steps_seen[series] > 0)
    is_served = has_ladder & ((delay > 0) | (ladder.cutoff[series] == 1))
    factor = np.where(is_served, ladder.remaining[series, delay], 1)
    low, high = ladder.interval()
    log_width = np.log(high / low)[series, -1 - delay]  # the ladder's last year has a delay of 0
    error = np.nan_to_num(log_width / (2 * Z_95)) * is_served

    ladder_series, years, year_notes = years_with_notes(ladder)
    year_delay = ladder.delay_reached[years].astype(float)
    by_delay = Yearly({}, ladder_series, year_delay, year_notes.only(~year_notes.skipped))
    notes = by_delay.notes_at(series, delay.astype(float)).only(factor > 1.001)
    notes.add(is_served & counts_differ & (factor > 1.005), registration_notes.DELAYS_OF_OTHER_COUNTS)
    return replace(rows, values={"factor": factor, "error": error}, notes=notes), is_served


def _ladder_with_both_sexes(data: Dataset) -> Ladder:
    table = data.delays
    by_sex = table.take(~np.isin(place_of(table.location, BOTH), table.place))
    if not len(by_sex):
        return ladder_of(data)
    return Ladder.of(Indicators.concat([table, replace(by_sex, place=place_of(by_sex.location, BOTH))]))


def _delays_reached(rows: Yearly, ladder: Ladder, series: Array, same_sex: Array) -> tuple[Array, Array]:
    """The years of late registration that each count includes, and a mask of counts that the ladder contradicts.

    A count that equals the ladder's count at some delay was extracted at that delay. Any other is taken to have been
    extracted in the last year of the deaths or of the ladder, whichever is later.
    """
    longest = ladder.year.shape[1] - 1
    _, last_year_of_deaths = time_span(rows.place, rows.year, rows.place)
    year_extracted = np.maximum(ladder.year[series, -1], last_year_of_deaths)
    assumed_delay = np.clip(year_extracted - rows.year, 0, longest).astype(int)

    year_position = (rows.year - ladder.year[series, 0]).astype(int)
    is_in_ladder = (year_position >= 0) & (year_position <= longest) & same_sex
    counts_by_delay = ladder.cumulative[series, np.clip(year_position, 0, longest)]  # (rows, delays)
    registered = np.maximum(rows.values["deaths"], 1)[:, None]
    gaps = np.nan_to_num(np.abs(counts_by_delay / registered - 1), nan=np.inf)
    smallest_gap = gaps.min(axis=1)
    nearest_delay = longest - gaps[:, ::-1].argmin(axis=1)  # the longest, if several are equally near
    matches = is_in_ladder & (smallest_gap < SAME_COUNT)
    return np.where(matches, nearest_delay, assumed_delay), is_in_ladder & ~matches & np.isfinite(smallest_gap)


def with_late_notes(rows: Yearly, data: Dataset) -> Yearly:
    """A source's rows, with the allowance named, and its error added to their intervals."""
    allowances = _allowances(data)
    margin = Z_95 * np.nan_to_num(allowances.at("error", rows.place, rows.year))
    values = dict(rows.values)
    for (middle, low, high), ceiling in ((ENDS, np.inf), (SHARES, 1)):
        figure = rows.scalar(middle)
        margin_below = np.hypot(figure - rows.scalar(low), figure * margin)
        margin_above = np.hypot(rows.scalar(high) - figure, figure * margin)
        values[low] = figure - np.minimum(margin_below, figure)
        values[high] = np.minimum(figure + margin_above, ceiling)
    return replace(rows, values=values, notes=rows.notes.merged(allowances.notes_at(rows.place, rows.year)))
