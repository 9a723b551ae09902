"""Dates as decimal years: year + (day of year - 1) / days in that year."""

from __future__ import annotations

import datetime as dt
import math
import re

from .cleaning import plain

FIRST_YEAR, LAST_YEAR = 1500, 2200
CENTURY_PIVOT = 40  # a two-digit year up to this is 20xx
_MONTH_NAMES = (
    "january enero janeiro janvier januar janner",
    "february febrero fevereiro fevrier februar",
    "march marzo marco mars marz",
    "april abril avril",
    "may mayo maio mai",
    "june junio junho juin juni",
    "july julio julho juillet juli",
    "august agosto aout",
    "september septiembre setiembre setembro septembre",
    "october octubre outubro octobre oktober",
    "november noviembre novembro novembre",
    "december diciembre dezembro decembre dezember",
)
_TIME = re.compile(r"[t ]\d\d?:\d\d.*$")
_DAY_AND_MONTH = re.compile(r"(\d\d?)[-/. ]+(\d\d?)[-/. ]+(\d{4}|\d\d)")


def month_number(word: str) -> int | None:
    months = {
        number
        for number, names in enumerate(_MONTH_NAMES, start=1)
        if len(word) >= 3 and any(name.startswith(word) for name in names.split())
    }
    return months.pop() if len(months) == 1 else None


def decimal_year(year: float, month: float, day: float) -> float:
    """NaN for a day that does not exist."""
    try:
        if not FIRST_YEAR <= year <= LAST_YEAR or year % 1 or month % 1 or day % 1:
            return math.nan
        date = dt.date(int(year), int(month), int(day))
    except (ValueError, OverflowError):
        return math.nan
    start = dt.date(date.year, 1, 1)
    return date.year + (date - start).days / (dt.date(date.year + 1, 1, 1) - start).days


def day_and_month(text: str) -> re.Match[str] | None:
    """Matches a date whose reading depends on the order of day and month."""
    return _DAY_AND_MONTH.fullmatch(_TIME.sub("", plain(text)))


def parse_date(text: str, order: str | None) -> float:
    """NaN if the text is no date."""
    text = _TIME.sub("", plain(text))
    if len(text) > 40:
        return math.nan
    if match := re.fullmatch(r"(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)|(\d{4})(\d\d)(\d\d)", text):
        return decimal_year(*(int(part) for part in match.groups() if part))
    if match := day_and_month(text):
        first, second, year = int(match[1]), int(match[2]), _full_year(match[3])
        if order is None and first != second and max(first, second) <= 12:
            return math.nan
        month_first = order == "mdy" or (order is None and second > 12)
        return decimal_year(year, first, second) if month_first else decimal_year(year, second, first)
    if match := re.fullmatch(r"(\d)[., ']?(\d{3})(?:[.,](\d+))?", text):
        return _plausible(float(f"{match[1]}{match[2]}.{match[3] or 0}"))
    if re.fullmatch(r"\d\.\d+e\+?0?3", text):
        return _plausible(float(text))
    if match := re.fullmatch(r"([1-7]\d{4})(?:[.,]\d+)?", text):  # an Excel day number
        date = dt.date(1899, 12, 30) + dt.timedelta(int(match[1]))
        return decimal_year(date.year, date.month, date.day)
    return _with_month_name(text)


def parse_year(text: str) -> tuple[float, float]:
    """A year or a span of years (1990-1994), and the moment that it stands for: its middle."""
    if match := re.fullmatch(r"(\d{4}) ?[-–/] ?(\d{4})", plain(text)):
        first, last = int(match[1]), int(match[2])
        middle = _plausible((first + last + 1) / 2) if first <= last else math.nan
        return middle, middle
    year = parse_date(text, None)
    return year, year + 0.5 if year % 1 == 0 else year


def _plausible(year: float) -> float:
    return year if FIRST_YEAR <= year <= LAST_YEAR else math.nan


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (2000 if year <= CENTURY_PIVOT else 1900)


def _with_month_name(text: str) -> float:
    months = [month for word in re.findall("[a-z]+", text) if (month := month_number(word))]
    numbers = re.findall("[0-9]+", text)
    if len(months) != 1 or len(numbers) != 2:
        return math.nan
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return decimal_year(_full_year(year), months[0], int(day))
