"""Each row's dates, from one column or from three."""

from __future__ import annotations

import math
import re
from collections.abc import Callable

import numpy as np

from ...common.arrays import Array, group_rows
from ...common.cleaning import plain
from ...common.dates import day_and_month, decimal_year, month_number, parse_date, parse_year
from ...data.kinds import Kind
from ...messages import input_notes, layout_problems, phrases
from ...messages.catalogue import Message
from ...messages.note_lists import NoteList
from ..files.columns import Coded
from ..grids.grid import Grid
from ..labels.dates import AmbiguousDate, date_order
from ..log import Log
from .long import EXACT, JANUARY, MIDYEAR, Time
from .stored import stored_notes

TIME_ROLES = ("period", *(unit + suffix for unit in ("date", "year", "month", "day") for suffix in ("", "1", "2")))
Flag = Callable[[str, Array, Message], None]  # a role, its bad rows, and what they should have been
_DATED = ("HMD file", "tidy table")  # their whole years are 1 January
NO_TIME = Time(0.0)
_YEAR_ALONE = re.compile(r"\d\W?\d{3}(?:[.,]0+)?|\d\.\d+[eE]\+?0?3")


def read_times(grid: Grid, kind: Kind, labels: dict[str, Coded], fault: Flag, log: Log) -> tuple[Coded, Coded]:
    """The two Times that, with the place, tell one table from another."""
    no_time = Coded.constant(NO_TIME, len(grid))
    dating_of_dates = EXACT if grid.form in _DATED else JANUARY  # for a bare year in a column of dates
    if kind.is_of_two_dates:
        order = _order(grid, labels, log)
        return _dates(labels, "1", order, fault, dating_of_dates), _dates(labels, "2", order, fault, dating_of_dates)
    if grid.header.years:
        return no_time, no_time
    preferred_roles = ("date", "year", "period") if kind.is_of_a_date else ("period", "year", "date")
    role = next(role for role in preferred_roles if role in labels)
    if kind.is_of_a_date:
        # The HMD writes 1959- and 1959+ for the population before and after a change of territory.
        territory = labels[role].mapped(lambda text: Time({"-": -1.0, "+": 1.0}.get(text[4:], 0.0)))
        labels = labels | {role: labels[role].mapped(lambda text: re.sub(r"^(\d{4})[-+]$", r"\1", text))}
        if grid.form == "tidy table":
            territory = stored_notes(grid).mapped(_territory)
        dating = dating_of_dates if "date" in labels else MIDYEAR
        return _dates(labels, "", _order(grid, labels, log), fault, dating), territory
    if kind.is_of_a_year:
        role = "year" if "year" in labels else role
        if role == "date" and grid.header.kind is Kind.CENSUS:
            log.report(grid.first_file, layout_problems.DEATHS_OF_CENSUS_YEAR)
            dates = _dates(labels, "", _order(grid, labels, log), fault, EXACT)
            return dates.mapped(lambda date: Time(date.value // 1)), no_time
        years = labels[role].mapped(lambda text: year if (year := parse_date(text, None)) % 1 == 0 else math.nan)
        fault(role, years.each(math.isnan, bool), phrases.A_CALENDAR_YEAR)
        return years.mapped(Time), no_time
    years = labels[role].mapped(parse_year)
    fault(role, years.each(lambda pair: math.isnan(pair[0]), bool), phrases.A_YEAR_OR_PERIOD)
    return years.mapped(lambda pair: Time(pair[0])), years.mapped(lambda pair: Time(pair[1]))


def _territory(notes: NoteList) -> Time:
    """-1 before a change of territory, 1 after it, and otherwise 0."""
    after = 1.0 if notes.has(input_notes.AFTER_TERRITORY_CHANGE) else 0.0
    before = 1.0 if notes.has(input_notes.BEFORE_TERRITORY_CHANGE) else 0.0
    return Time(after - before)


def year_alone(year: float, dating: int) -> Time:
    return Time(year + 0.5 if dating == MIDYEAR else year, dating)


def census_time(text: str, order: str | None, dating: int) -> Time:
    """`dating` says what a year alone stands for."""
    date = parse_date(text, order)
    return year_alone(date, dating) if date % 1 == 0 and _YEAR_ALONE.fullmatch(text) else Time(date)


def _order(grid: Grid, labels: dict[str, Coded], log: Log) -> str | None:
    roles = [role for role in ("date", "date1", "date2") if role in labels]
    texts = {text: role for role in roles for text in labels[role].values if day_and_month(text)}
    if not texts or log.settings.date_order:
        return log.settings.date_order
    grid.require_one_file()
    try:
        order = date_order(texts)
    except AmbiguousDate as error:
        role = texts[error.text]
        error.line = int(grid.line[np.argmax(labels[role].each(error.text.__eq__, bool))])
        error.column = grid.header.names[grid.header.roles[role]]
        raise
    if order:
        log.report(grid.first_file, layout_problems.DAY_FIRST if order == "dmy" else layout_problems.MONTH_FIRST)
    return order


def _dates(labels: dict[str, Coded], suffix: str, order: str | None, fault: Flag, dating: int) -> Coded:
    role = f"date{suffix}" if f"date{suffix}" in labels else f"year{suffix}"
    in_parts = role.startswith("year") and f"month{suffix}" in labels
    dates = labels[role].mapped(lambda text: census_time(text, order, EXACT if in_parts else dating))
    fault(role, dates.each(lambda time: math.isnan(time.value), bool), phrases.A_DATE)
    if not in_parts:
        return dates
    days = dates_of_parts(dates, labels[f"month{suffix}"], labels.get(f"day{suffix}"))
    fault(f"month{suffix}", days.each(lambda time: math.isnan(time.value), bool), phrases.A_MONTH)
    return days


def dates_of_parts(years: Coded, months: Coded, days: Coded | None) -> Coded:
    """Times from the Times of years and the labels of months and days. Without days, it is the 15th."""
    month = months.mapped(lambda text: month_number(plain(text)) or _whole(text))
    day = (days or Coded.constant("15", len(years.codes))).mapped(_whole)
    group, first_rows = group_rows(years.codes, month.codes, day.codes)
    dates = [decimal_year(years.at(row).value // 1, month.at(row), day.at(row)) for row in first_rows]
    return Coded(group, dates).mapped(Time)


def _whole(text: str) -> float:
    return float(match[1]) if (match := re.fullmatch(r"([0-9]{1,2})(?:[.,]0*)?", text)) else math.nan
