"""The result tables of `delays`."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...common.arrays import Array
from ...data.notes import Notes
from ...data.series import Dataset, Indicators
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
    """The positions of the places and years that the table has."""
    series, year = np.nonzero(~np.isnan(ladder.latest) | ladder.is_rejected)
    notes = Notes.blank(len(series))
    notes.add(ladder.is_rejected[series, year], registration_notes.DELAYS_YEAR_REJECTED)
    is_last = ladder.delay_reached[year] == 0
    notes.add(is_last & (ladder.cutoff[series] < 1), registration_notes.DELAYS_YEAR_UNFINISHED)
    notes.add(ladder.steps_seen[series] <= (ladder.cutoff[series] < 1), registration_notes.DELAYS_NEED_TWO_YEARS)
    notes.add(ladder.tail[series] > 0, registration_notes.DELAYS_OUTLAST_TABLE(years=ladder.steps_seen[series]))
    is_open = ladder.eventual[series, year] > 1.005 * ladder.latest[series, year]
    notes.add(is_open & (ladder.change[0][series] > LARGE_CHANGE**2), registration_notes.DELAYS_UNSTEADY)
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
    figures = (ladder.latest, in_time, ladder.eventual, low, high)
    columns = {name: values[series, year] for name, values in zip(list(SCHEMA)[1:], figures, strict=True)}
    return table(
        place_keys(data, ladder.place), [Part(series, notes, {"year": ladder.year[series, year]}, columns)], SCHEMA
    )


def _in_time_by_years(ladder: Ladder) -> Array:
    """C(y, 1) over the eventual count; for the last year, what the factors lead one to expect."""
    second = min(1, ladder.year.shape[1] - 1)
    seen = ladder.cumulative[:, :, second] / ladder.eventual
    return np.where(np.isnan(seen), 1 / ladder.remaining[:, [second]], seen)


def _in_time_by_days(rows: Indicators, ladder: Ladder, limit: int) -> tuple[Array, Array]:
    """The share registered within the limit, and which years are too recent to show it and take that of the others."""
    rows = rows.take(~np.isnan(rows.scalar("days")))
    series = pd.Index(ladder.place).get_indexer(pd.Index(rows.place))
    year = (rows.year - ladder.year[series, 0]).astype(int)
    dated, in_time = np.zeros((2, *ladder.year.shape))
    for sums, wanted in ((dated, year >= 0), (in_time, (year >= 0) & (rows.scalar("days") <= limit))):
        np.add.at(sums, (series[wanted], year[wanted]), rows.scalar("deaths")[wanted])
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
