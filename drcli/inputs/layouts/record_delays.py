"""Records with dates of death and of registration, as a table of delays."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows
from ...data.kinds import Kind
from ...data.series import BOTH
from ...messages import registration_problems
from ..files.columns import Coded
from ..grids.numbers import Numbers
from ..labels.ages import TOTAL
from ..labels.sexes import NO_SEX
from ..log import Record
from .context import Context
from .long import Labels, LongRows, Time, long_rows
from .times import NO_TIME

NEARLY_THE_END = 0.96  # of a year: records that run to mid-December cover it


def delays_of_records(
    place: Coded,
    sex: Coded,
    death_dates: Coded,
    registration_dates: Coded,
    weights: Array,
    lines: Array,
    context: Context,
) -> list[LongRows]:
    """Count the deaths by place, sex, year of death, year of registration and days of delay.

    The dates are decimal years, with a year alone as a negative number. If the records end within a year, every year
    of registration is taken to end on that day, so that the last is as long as the others. `cutoff` is that part
    of the year.
    """
    died, registered = death_dates.each(float, float), registration_dates.each(float, float)
    days = np.where((died > 0) & (registered > 0), _day_count(registration_dates) - _day_count(death_dates), np.nan)
    year = np.floor(np.abs(died))
    is_undated = np.isnan(died + registered) & (weights > 0)
    is_early = (days < 0) | (np.floor(np.abs(registered)) < year)
    for rows, message in (
        (is_undated, registration_problems.RECORDS_LACK_A_DATE),
        (is_early, registration_problems.RECORDS_REGISTERED_EARLY),
    ):
        if rows.any():
            context.log.report(context.file, message(count=int(rows.sum())), lines[np.argmax(rows)])
    rows = np.flatnonzero(~is_undated & ~is_early & (weights > 0))
    if not len(rows):
        return []
    cutoff = _cutoff(registered[rows])
    year_registered = np.floor(np.abs(registered[rows]))
    year_registered[registered[rows] % 1 > cutoff] += 1
    cell, first_rows = group_rows(
        place.codes[rows], sex.codes[rows], year[rows], year_registered, np.nan_to_num(days[rows], nan=-1)
    )
    examples = rows[first_rows]
    size = len(examples)
    labels = Labels(
        file=np.full(size, context.file, dtype=np.int32),
        line=lines[examples],
        location=place[examples].in_use().mapped(context.log.label_number),
        sex=sex[examples].mapped(lambda label: BOTH if label == NO_SEX else label),
        age=Coded.constant(TOTAL, size),
        times=(death_dates[examples].mapped(lambda date: Time(abs(date) // 1)), Coded.constant(NO_TIME, size)),
        record=Coded.constant(Record(), size),
    )
    values = {
        "deaths": np.bincount(cell, weights[rows]),
        "year_registered": year_registered[first_rows],
        "days": days[examples],
        "cutoff": np.full(size, cutoff),
    }
    numbers = {name: Numbers(column, {}) for name, column in values.items()}
    cells = long_rows(Kind.DELAYS, labels, context.log.records, by_age=False)
    return [replace(cells, numbers=numbers, names={"deaths": Coded.constant("", size)})]


def _day_count(dates: Coded) -> Array:
    """Days since 1970."""
    decimal = np.nan_to_num(np.abs(np.array(dates.values, dtype=float)), nan=1970)
    years = (np.floor(decimal) - 1970).astype(int).astype("datetime64[Y]")
    start = years.astype("datetime64[D]").astype(float)
    end = (years + 1).astype("datetime64[D]").astype(float)
    days = np.round(start + decimal % 1 * (end - start))
    return np.asarray(days[dates.codes])


def _cutoff(registered: Array) -> float:
    """How much of the last year the registrations cover. It is 1 if they are too few to show a clear end."""
    last = registered.max()
    if registered.min() < 0 or last % 1 > NEARLY_THE_END:
        return 1.0
    in_last_months = np.count_nonzero(registered > last - 0.25)
    expected_in_the_rest = (1 - last % 1) / 0.25 * in_last_months
    return float(last % 1) if expected_in_the_rest > 5 else 1.0
