"""The WHO Mortality Database's raw files of deaths and of population, and its table of country names."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows
from ...data.kinds import Kind
from ...data.profiles import COUNTED, ESTIMATED
from ...messages import layout_problems, phrases
from ...messages.catalogue import Message
from ...messages.problems import InputError
from ..files.columns import Coded, Mixed
from ..grids.grid import Grid, one_file
from ..grids.numbers import read_numbers
from ..labels.headers import read_header
from ..log import Log, Record
from .long import EXACT, MIDYEAR, STATED, LongRows
from .named import read_named
from .named_labels import WHO_FORM

ALL_CAUSES = {
    "07A": "A000", "08A": "A000", "07B": "B000", "08B": "B000", "09A": "B00", "09B": "B00", "09N": "B00",
    "09C": "C001", "101": "1000", "103": "AAA", "104": "AAA", "10M": "AAA", "UE1": "CH00",
}  # fmt: skip
OPEN_AGES = {0: 95, 1: 85, 2: 85, 3: 75, 4: 75, 5: 70, 6: 65, 7: 75, 8: 65}  # by Frmat
FIRST_IN_DECADES = 7  # the formats from this one have 5-14, 15-24 and so on
_AGES = (0, 1, 2, 3, 4, *range(5, 100, 5))  # of Deaths2 to Deaths25


def _code(text: str) -> str:
    """A code as WHO wrote it, before a spreadsheet formatted it as a number."""
    text = unicodedata.normalize("NFKC", text).upper()
    if re.fullmatch(r"\d[.,]\d{3,}E\+?0?3", text):
        return f"{float(text.replace(',', '.')):g}"
    if re.fullmatch(r"\d[., ']\d{3}(?:[.,]00?)?", text):
        return text[0] + text[2:5]
    return re.sub(r"[.,]00?$", "", text)


def read_names(grid: Grid, log: Log) -> Iterator[LongRows]:
    country, name = grid.named("country"), grid.named("name")
    log.code_names |= {_code(country.at(row)): name.at(row) for row in range(len(grid)) if name.at(row)}
    log.update_file(grid.first_file, read_as="WHO's country names")
    return iter(())


def read_who(grid: Grid, log: Log) -> Iterator[LongRows]:
    """The rows for whole countries and, in a file of deaths, for all causes."""
    kind = Kind.DEATHS if "deaths1" in grid.header.keys else Kind.CENSUS
    country = grid.named("country").mapped(_code)
    rows = grid.named("sex").each(lambda sex: _code(sex) in ("1", "2", "9"), bool)
    national = rows & ~grid.named("admin1").each(bool, bool) & ~grid.named("subdiv").each(bool, bool)
    regional = rows & ~np.isin(country.codes, country.codes[national])
    _warn_of_years(grid, regional, phrases.ONLY_REGIONS, "Admin1", log)
    to_read = _all_causes(grid, national, log) if kind is Kind.DEATHS else national
    grouped = grid.named("frmat").each(_format, int) >= 0
    sexed = grid.named("sex").each(lambda sex: _code(sex) != "9", bool)
    _warn_of_years(grid, to_read & ~grouped & sexed, phrases.WITHOUT_AGES, "Frmat", log)
    if not (to_read & grouped).any():
        raise InputError(
            layout_problems.WHO_WITHOUT_ALL_CAUSES if kind is Kind.DEATHS else layout_problems.WHO_WITHOUT_AGES
        )
    grid = grid.take(to_read & (grouped | ~sexed))
    long, row = _by_age(grid, "deaths" if kind is Kind.DEATHS else "pop", log)
    source = COUNTED if kind is Kind.DEATHS else ESTIMATED
    records = grid.named("list").mapped(lambda name: _record(source, name))
    for long_rows in read_named(long, kind, log, records[row]):
        dating = np.where(long_rows.heads.dating == MIDYEAR, STATED, EXACT)  # WHO's populations are those of mid-year
        yield replace(long_rows, heads=replace(long_rows.heads, dating=dating.astype(np.int8)))


def _record(source: int, cause_list: str) -> Record:
    title = f"WHO's list {cause_list}" if cause_list else ""
    return Record(source, title, cause_list, (cause_list,))


def _all_causes(grid: Grid, national: Array, log: Log) -> Array:
    lists, cause = grid.named("list").mapped(_code), grid.named("cause").mapped(_code)
    for name in sorted({name for name in lists[national].in_use().values if name} - ALL_CAUSES.keys()):
        message = layout_problems.WHO_LIST_UNKNOWN(name=name[:20])
        log.report(grid.first_file, message)
    national = national & lists.each(ALL_CAUSES.__contains__, bool)
    of_all_causes: Array = national & (lists.each(ALL_CAUSES.get, object) == cause.each(str, object))
    group = group_rows(*(grid.named(name).mapped(_code).codes for name in ("country", "year", "sex")))[0]
    _warn_of_years(grid, national & ~np.isin(group, group[of_all_causes]), phrases.NO_ALL_CAUSE_ROW, "Cause", log)
    return of_all_causes


def _warn_of_years(grid: Grid, rows: Array, fault: Message, column: str, log: Log) -> None:
    country, year = grid.named("country"), grid.named("year")
    left_out: dict[str, dict[str, int]] = {}
    for row in np.flatnonzero(rows).tolist():
        left_out.setdefault(country.at(row), {}).setdefault(year.at(row), int(grid.line[row]))
    for code, years in left_out.items():
        message = layout_problems.WHO_YEARS_LEFT_OUT(fault=fault, years=tuple(years))
        log.coded_warnings.append((_code(code), grid.first_file, message, min(years.values()), column))


def _format(frmat: str) -> int:
    code = _code(frmat)
    return int(code) if code.isdecimal() and len(code) < 9 and int(code) in OPEN_AGES else -1


def _by_age(grid: Grid, prefix: str, log: Log) -> tuple[Grid, Array]:
    """One row for each age, and the row that each came from. Merged groups sit in their first column."""
    keys = grid.header.keys
    if lacking := [number for number in range(1, 27) if f"{prefix}{number}" not in keys]:
        raise InputError(layout_problems.WHO_COLUMN_MISSING(prefix=prefix.capitalize(), number=lacking[0]))
    columns = [keys.index(f"{prefix}{number}") for number in range(1, 27)]
    numbers = read_numbers(grid, columns, [], log)
    cells = np.column_stack([numbers[column].values for column in columns]).astype(object)
    for position_of_column, column in enumerate(columns):
        cells[list(numbers[column].unread), position_of_column] = list(numbers[column].unread.values())
    frmat = grid.named("frmat").each(_format, int)[:, None]
    has_no_ages = frmat[:, 0] < 0
    cells[has_no_ages, -1] = cells[has_no_ages, 0]  # the whole total is then of unknown age
    open_age = np.array([*OPEN_AGES.values(), -1])[frmat]
    ages = np.array([-1, *_AGES, -1])  # the first column is the total, and the last is the unknown age
    blank = cells != cells  # NaN
    empty = blank | (cells == 0)
    # Ages 2 to 4 merge into age 1, or all of 1 to 4 into age 0; the open group takes what is above it.
    merged = (ages >= 2) & (ages <= 4) & blank[:, 3:6].all(axis=1, keepdims=True)
    merged |= (ages == 1) & blank[:, 2:6].all(axis=1, keepdims=True)
    second_halves = (ages > 5) & (ages % 10 == 0) & (ages < open_age)
    in_decades = (frmat >= FIRST_IN_DECADES) & (empty | ~second_halves).all(axis=1, keepdims=True)
    merged |= in_decades & second_halves
    merged |= (ages > open_age) & empty
    row, position = np.nonzero(~merged & ~((ages < 0) & blank))
    labels = Coded(position, ["Total", *map(str, _AGES), "Unknown"])
    places = [grid.named(name).mapped(_code)[row] for name in ("country", "sex")]
    long = Grid(
        read_header(("location", "sex", "year", "age", "deaths" if prefix == "deaths" else "population")),
        [*places, grid.named("year")[row], labels, Mixed.of_cells(cells[row, position])],
        one_file(grid.first_file, len(row)),
        grid.line[row],
        form=WHO_FORM,
    )
    return long, row
