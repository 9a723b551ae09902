"""The dates of individual records, and the years that the records cover."""

from __future__ import annotations

import datetime as dt
import math

import numpy as np

from ...common.arrays import Array
from ...common.dates import parse_date
from ...data.kinds import Kind
from ...messages import input_notes, layout_problems
from ...messages.catalogue import Message
from ...messages.problems import InputError
from ..files.columns import Coded
from ..labels.dates import date_order
from ..log import Log
from .context import Context
from .long import Time

STRAY_YEAR = 0.1  # a year with under this share of the fullest year's records is not covered by the file


def read_dates(cells: Coded, log: Log) -> Coded:
    """Decimal years, with a year alone as a negative number. Eight digits may be yyyymmdd or ddmmyyyy."""
    texts = [text.zfill(8) if text.isdecimal() and len(text) == 7 else text for text in cells.values]
    packed = list(filter(_is_packed, texts[:2000]))
    if sum(math.isnan(parse_date(text, None)) for text in packed) > len(packed) / 2:
        texts = [f"{text[4:]}-{text[2:4]}-{text[:2]}" if _is_packed(text) else text for text in texts]
    try:
        order = log.settings.date_order or date_order(texts)
    except InputError:
        raise InputError(layout_problems.AMBIGUOUS_DATES) from None
    dates = []
    for text in texts:
        date = parse_date(text, order)
        is_year_alone = len(text) < 7 and date % 1 == 0 and len(text) != 5
        dates.append(-date if is_year_alone else date)
    return Coded(cells.codes, dates)


def _is_packed(text: str) -> bool:
    return len(text) == 8 and text.isdecimal()


def day_number(date: float) -> int:
    """The date as yyyymmdd, or 0 if the day is not known. An age is the difference of two, divided by 10,000."""
    if not date > 0:
        return 0
    start = dt.date(int(date), 1, 1)
    days_in_year = (dt.date(start.year + 1, 1, 1) - start).days
    day = start + dt.timedelta(round(date % 1 * days_in_year))
    return day.year * 10_000 + day.month * 100 + day.day


def times_of_records(
    dates: Coded | None, weights: Array, kind: Kind, context: Context, size: int
) -> tuple[Coded, list[Message]]:
    """Each record's Time, and the warnings. It is NaN for a record with no date, or in a year with very few."""
    if dates is None:
        return Coded.constant(context.time(kind)[0], size), []
    years = dates.mapped(lambda date: abs(date) // 1 if not math.isnan(date) else 0)
    counts = np.bincount(years.codes, weights, len(years.values))
    count_by_year = dict(zip(years.values, counts.tolist(), strict=True))
    fullest = max((count for year, count in count_by_year.items() if year), default=0)
    stray_years = sorted(year for year, count in count_by_year.items() if year and count < STRAY_YEAR * fullest)
    if stray_years:
        count = sum(count_by_year[year] for year in stray_years)
        context.tell(layout_problems.STRAY_YEARS(count=count, first=stray_years[0], last=stray_years[-1]))
    if undated := count_by_year.get(0, 0):
        context.tell(layout_problems.RECORDS_UNDATED(count=undated))
    census_days = {}
    if kind.is_of_a_date and len(dates.values) == len(years.values):  # each year has only one date
        census_days = {int(date): date for date in dates.values if date > 0}

    def time(year: float) -> Time:
        if not year or year in stray_years:
            return Time(math.nan)
        return Time(census_days[int(year)]) if year in census_days else context.of_year(year, kind)

    many_are_undated = undated > 0.005 * sum(count_by_year.values())
    return years.mapped(time), [input_notes.UNDATED_RECORDS] if many_are_undated else []


def years_with_empty_months(dates: Coded, weights: Array) -> set[int]:
    """The years in which a month has under a fifth of the usual deaths, and far too few for chance."""
    days = np.array(dates.values, dtype=float)
    deaths = np.bincount(dates.codes, weights, len(days))
    is_exact = days > 0
    years = set()
    for year in np.unique(days[is_exact] // 1).tolist():
        in_year = is_exact & (days // 1 == year)
        months = [day_number(day) // 100 % 100 - 1 for day in days[in_year].tolist()]
        by_month = np.bincount(months, deaths[in_year], 12)
        usual = np.median(by_month[by_month > 0]) if by_month.any() else 0
        if usual >= 15 and by_month.min() < usual / 5 and in_year.sum() > 1:
            years.add(int(year))
    return years
