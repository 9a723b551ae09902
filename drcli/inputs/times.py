"""Each row's dates, from one column, from three, or from a year and the config."""

from __future__ import annotations

import math
import re
from collections.abc import Callable

import numpy as np

from ..arrays import Array, group_rows
from ..problems import InputError
from .calendar import date_order, day_and_month, decimal_year, month_number, parse_date, parse_year
from .columns import Coded
from .grid import Grid
from .log import Log
from .words import plain

TIME_ROLES = ("period", *(part + n for part in ("date", "year", "month", "day") for n in ("", "1", "2")))
Flag = Callable[[str, Array, str], None]  # a role, its bad rows, and what they should have been


def read_times(
    grid: Grid, kind: str, labels: dict[str, Coded], location: Coded, fault: Flag, log: Log
) -> tuple[Coded, Coded]:
    """The two keys that, with the place, tell one series of a table from another."""
    none = Coded.constant(0.0, len(grid))
    if kind == "period":
        order = _order(grid, labels, log)
        return _dates(labels, "1", order, fault), _dates(labels, "2", order, fault)
    if grid.header.years:
        return none, none
    role = next(role for role in ("date", "year", "period")[:: 1 if kind == "census" else -1] if role in labels)
    if kind == "census":
        # The HMD writes 1959- and 1959+ for the population before and after a change of territory.
        territory = labels[role].mapped(lambda text: {"-": -1.0, "+": 1.0}.get(text[4:], 0.0))
        labels = labels | {role: labels[role].mapped(lambda text: re.sub(r"^(\d{4})[-+]$", r"\1", text))}
        dates = _dates(labels, "", _order(grid, labels, log), fault)
        if "date" not in labels and "month" not in labels:
            grid.require_one_file()
            group, first = group_rows(location.codes, dates.codes)
            pairs = [(location.at(row), dates.at(row)) for row in first]
            dates = Coded(group, census_dates(pairs, grid.first_file, log)).mapped(lambda date: date)
        return dates, territory
    if kind == "deaths":
        role = "year" if "year" in labels else role
        years = labels[role].mapped(lambda text: year if (year := parse_date(text, None)) % 1 == 0 else math.nan)
        fault(role, years.each(math.isnan, bool), "a single calendar year.")
        return years, none
    years = labels[role].mapped(parse_year)
    fault(role, years.each(lambda pair: math.isnan(pair[0]), bool), "a year or a period such as 1990-1994.")
    return years.mapped(lambda pair: pair[0]), years.mapped(lambda pair: pair[1])


def census_dates(censuses: list[tuple[int, float]], file: int, log: Log) -> list[float]:
    """The dates of censuses known by location and year: from the config, else mid-year."""
    known: dict[tuple[str, int], float] = {}
    for name, texts in log.settings.census_dates.items():
        known |= {(log.location_name(name), int(date)): date for date in (parse_date(t, None) for t in texts)}
    dates, assumed = [], set()
    for location, year in censuses:
        if year % 1 != 0:  # already a date, or unreadable
            dates.append(year)
            continue
        date = known.get((log.locations[location], int(year))) or known.get(("*", int(year)))
        dates.append(date or year + 0.5)
        assumed |= set() if date else {int(year)}
    if assumed:
        years = ", ".join(map(str, sorted(assumed)[:8])) + (" and more" if len(assumed) > 8 else "")
        message = f"the censuses of {years} have no date, so mid-year was taken. Give `census_dates` in the config."
        log.report("warning", file, message)
    return dates


def _order(grid: Grid, labels: dict[str, Coded], log: Log) -> str | None:
    roles = [role for role in ("date", "date1", "date2") if role in labels]
    texts = {text: role for role in roles for text in labels[role].values if day_and_month(text)}
    if not texts or log.settings.date_order:
        return log.settings.date_order
    grid.require_one_file()
    try:
        order = date_order(texts)
    except InputError as error:
        text, role = next(((t, r) for t, r in texts.items() if t in str(error)), next(iter(texts.items())))
        line = int(grid.line[np.argmax(labels[role].each(text.__eq__, bool))])
        raise InputError(str(error), line, grid.header.names[grid.header.roles[role]]) from None
    if order:
        log.report("note", grid.first_file, f"dates were read {'day' if order == 'dmy' else 'month'}-first.")
    return order


def _dates(labels: dict[str, Coded], suffix: str, order: str | None, fault: Flag) -> Coded:
    role = f"date{suffix}" if f"date{suffix}" in labels else f"year{suffix}"
    dates = labels[role].mapped(lambda text: parse_date(text, order))
    fault(role, dates.each(math.isnan, bool), "a date. Write it like 2010-08-01 or 2010.58.")
    if role.startswith("date") or f"month{suffix}" not in labels:
        return dates
    month = labels[f"month{suffix}"].mapped(lambda text: month_number(plain(text)) or _whole(text))
    day = labels.get(f"day{suffix}", Coded.constant("15", len(dates.codes))).mapped(_whole)
    group, first = group_rows(dates.codes, month.codes, day.codes)
    days = Coded(group, [decimal_year(dates.at(row), month.at(row), day.at(row)) for row in first])
    fault(f"month{suffix}", days.each(math.isnan, bool), "a month that makes a date with the row's year and day.")
    return days.mapped(lambda date: date)


def _whole(text: str) -> float:
    return float(match[1]) if (match := re.fullmatch(r"([0-9]{1,2})(?:[.,]0*)?", text)) else math.nan
