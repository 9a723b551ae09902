"""The result tables of `delays`."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...common.arrays import Array
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.series import Indicators
from ...messages import registration_notes
from ...settings.options import Delays
from ..results import WHOLE, Part, place_keys, reals, table
from .ladder import Ladder

SCHEMA = {"year": WHOLE, **reals("deaths_registered", "share_in_time", "deaths_eventual", "low", "high")}
DETAILS = {"delay": WHOLE, **reals("factor", "share_registered")}
LARGE_CHANGE = 0.5  # of a step's size between years


def ladder_of(data: Dataset) -> Ladder:
    return data.remembered("ladder", lambda: Ladder.of(data.delays))


def years_with_notes(ladder: Ladder) -> tuple[Array, Array, Notes]:
    """For each place and year that the table has: their positions in the ladder, and the notes."""
    series, year = np.nonzero(~np.isnan(ladder.latest) | ladder.is_rejected)
    notes = Notes.blank(len(series))
    notes.add(ladder.is_rejected[series, year], registration_notes.DELAYS_YEAR_REJECTED)
    is_last = ladder.delay_reached[year] == 0
    notes.add(is_last & (ladder.cutoff[series] < 1), registration_notes.DELAYS_YEAR_UNFINISHED)
    steps_needed = np.where(ladder.cutoff[series] < 1, 2, 1)
    notes.add(ladder.steps_seen[series] < steps_needed, registration_notes.DELAYS_NEED_TWO_YEARS)
    notes.add(ladder.tail[series] > 0, registration_notes.DELAYS_OUTLAST_TABLE(years=ladder.steps_seen[series]))
    is_open = ladder.eventual[series, year] > 1.005 * ladder.latest[series, year]
    variance_of_change, _ = ladder.change
    notes.add(is_open & (variance_of_change[series] > LARGE_CHANGE**2), registration_notes.DELAYS_UNSTEADY)
    return series, year, notes


def delays(data: Dataset, options: Delays) -> pd.DataFrame:
    ladder = ladder_of(data)
    series, year, notes = years_with_notes(ladder)
    low, high = ladder.interval()
    by_days, is_carried = _in_time_by_days(data.delays, ladder, options.limit)
    has_days = ~np.isnan(by_days)
    notes.add(has_days[series, year], registration_notes.IN_TIME_BY_DAYS(days=options.limit))
    notes.add(~has_days[series, year], registration_notes.IN_TIME_BY_YEARS)
    notes.add((has_days & is_carried)[series, year], registration_notes.IN_TIME_OF_EARLIER_YEARS)
    in_time = np.where(has_days, by_days, _in_time_by_years(ladder))
    by_place_and_year = {
        "deaths_registered": ladder.latest,
        "share_in_time": in_time,
        "deaths_eventual": ladder.eventual,
        "low": low,
        "high": high,
    }
    figures = {name: values[series, year] for name, values in by_place_and_year.items()}
    part = Part(series, notes, {"year": ladder.year[series, year]}, figures)
    return table(place_keys(data, ladder.place), [part], SCHEMA)


def _in_time_by_years(ladder: Ladder) -> Array:
    """C(y, 1) over the eventual count; for the last year, what the factors lead one to expect."""
    one_year_late = min(1, ladder.year.shape[1] - 1)
    observed = ladder.cumulative[:, :, one_year_late] / ladder.eventual
    return np.where(np.isnan(observed), 1 / ladder.remaining[:, [one_year_late]], observed)


def _in_time_by_days(rows: Indicators, ladder: Ladder, limit: int) -> tuple[Array, Array]:
    """The share registered within `limit` days, and a mask of the years too recent to show it: (places, years).

    Those years take the share of the earlier ones.
    """
    rows = rows.take(~np.isnan(rows.scalar("days")))
    series = pd.Index(ladder.place).get_indexer(pd.Index(rows.place))
    year = (rows.year - ladder.year[series, 0]).astype(int)

    def deaths_by_year(is_counted: Array) -> Array:
        sums = np.zeros(ladder.year.shape)
        np.add.at(sums, (series[is_counted], year[is_counted]), rows.scalar("deaths")[is_counted])
        return sums

    dated = deaths_by_year(year >= 0)
    in_time = deaths_by_year((year >= 0) & (rows.scalar("days") <= limit))
    is_recent = ladder.delay_reached - 1 + ladder.cutoff[:, None] < limit / 366
    with np.errstate(all="ignore"):
        eventual = np.nan_to_num(dated * ladder.eventual / ladder.latest)
        usual = (in_time * ~is_recent).sum(axis=1, keepdims=True) / (eventual * ~is_recent).sum(axis=1, keepdims=True)
        return np.where(is_recent, usual, in_time / eventual), is_recent


def details(data: Dataset, options: Delays) -> pd.DataFrame:
    """For each delay in years: the factor to the next, and the share of the eventual deaths that is in by its end."""
    ladder = ladder_of(data)
    series, delay = np.nonzero(np.arange(ladder.year.shape[1]) <= ladder.steps_seen[:, None])
    notes = Notes.blank(len(series))
    notes.add(ladder.steps_seen[series] == 0, registration_notes.DELAYS_NEED_TWO_YEARS)
    factor = np.where(delay < ladder.steps_seen[series], 1 + ladder.growth[series, delay], np.nan)
    figures = {"factor": factor, "share_registered": 1 / ladder.remaining[series, delay]}
    return table(place_keys(data, ladder.place), [Part(series, notes, {"delay": delay}, figures)], DETAILS)
