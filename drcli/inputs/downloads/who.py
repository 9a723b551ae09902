"""The WHO Mortality Database's raw files, and its table of country names."""

from __future__ import annotations

import re
import unicodedata

import numpy as np

from ...arrays import Array, group_rows
from ...problems import InputError
from ..columns import Coded, Mixed
from ..grid import Grid, one_file
from ..headers import read_header
from ..log import Log
from ..numbers import read_numbers

ALL_CAUSES = {
    "07A": "A000", "08A": "A000", "07B": "B000", "08B": "B000", "09A": "B00", "09B": "B00", "09N": "B00",
    "09C": "C001", "101": "1000", "103": "AAA", "104": "AAA", "10M": "AAA", "UE1": "CH00",
}  # fmt: skip
OPEN_AGES = {0: 95, 1: 85, 2: 85, 3: 75, 4: 75, 5: 70, 6: 65}  # by Frmat
_AGES = (0, 1, 2, 3, 4, *range(5, 100, 5))  # of Deaths2 to Deaths25


def _code(text: str) -> str:
    """A code as WHO wrote it, before a spreadsheet formatted it as a number."""
    text = unicodedata.normalize("NFKC", text).upper()
    if re.fullmatch(r"\d[.,]\d{3,}E\+?0?3", text):
        return f"{float(text.replace(',', '.')):g}"
    if re.fullmatch(r"\d[., ']\d{3}(?:[.,]00?)?", text):
        return text[0] + text[2:5]
    return re.sub(r"[.,]00?$", "", text)


def country_names(grid: Grid) -> dict[str, str]:
    country, name = grid.named("country"), grid.named("name")
    return {_code(country.at(row)): name.at(row) for row in range(len(grid)) if name.at(row)}


def national_totals(grid: Grid, log: Log) -> Grid:
    """The rows for all causes, whole countries, each sex and five-year ages."""
    lists, cause = grid.named("list").mapped(_code), grid.named("cause").mapped(_code)
    national = ~grid.named("admin1").each(bool, bool) & ~grid.named("subdiv").each(bool, bool)
    national &= grid.named("sex").each(lambda sex: _code(sex) in ("1", "2"), bool)
    national &= lists.each(ALL_CAUSES.__contains__, bool)
    wanted = national & (lists.each(ALL_CAUSES.get, object) == cause.each(str, object))
    for name in sorted({name for name in lists.values if name} - ALL_CAUSES.keys()):
        log.report(
            "warning", grid.first_file, f"rows of List {name[:20]} were left out: its all-cause code is unknown."
        )
    grouped = grid.named("frmat").each(_open_age, int) > 0
    _warn_of_years(grid, wanted & ~grouped, "ten-year age groups or no ages", "Frmat", log)
    if not (wanted & grouped).any():
        raise InputError("this WHO file has no national rows for all causes in five-year age groups.")
    group = group_rows(*(grid.named(name).mapped(_code).codes for name in ("country", "year", "sex")))[0]
    _warn_of_years(grid, national & ~np.isin(group, group[wanted]), "no all-cause row for a sex", "Cause", log)
    rows = np.flatnonzero(wanted & grouped)
    first = group_rows(group[rows])[1]
    if len(first) < len(rows):
        log.report("warning", grid.first_file, "some years stand more than once; the first row of each was read.")
    return grid.take(rows[first])


def _warn_of_years(grid: Grid, rows: Array, fault: str, column: str, log: Log) -> None:
    country, year = grid.named("country"), grid.named("year")
    left_out: dict[str, dict[str, int]] = {}
    for row in np.flatnonzero(rows).tolist():
        left_out.setdefault(country.at(row), {}).setdefault(year.at(row), int(grid.line[row]))
    for code, years in left_out.items():
        message = f"country {code} has {fault} in {', '.join(years)}; those years were left out."
        log.report("warning", grid.first_file, message, min(years.values()), column)


def _open_age(frmat: str) -> int:
    return OPEN_AGES.get(int(_code(frmat)), 0) if _code(frmat).isdecimal() and len(frmat) < 9 else 0


def reshape(grid: Grid, names: dict[str, str], log: Log) -> Grid:
    """One row for each age. Merged groups sit in their first column, so the rest are blank."""
    keys = grid.header.keys
    if lacking := [n for n in range(1, 27) if f"deaths{n}" not in keys]:
        raise InputError(f"this WHO file lacks the column Deaths{lacking[0]}. Download it again.")
    columns = [keys.index(f"deaths{number}") for number in range(1, 27)]
    numbers = read_numbers(grid, columns, [], log)
    cells = np.column_stack([numbers[column].values for column in columns]).astype(object)
    for place, column in enumerate(columns):
        cells[list(numbers[column].unread), place] = list(numbers[column].unread.values())
    open_age = grid.named("frmat").each(_open_age, int)[:, None]
    ages = np.array([-1, *_AGES, -1])
    blank = cells != cells  # NaN
    empty = blank | (cells == 0)
    # Ages 2 to 4 merge into age 1, or all of 1 to 4 into age 0; the open group takes what is above it.
    merged = (ages >= 2) & (ages <= 4) & blank[:, 3:6].all(axis=1, keepdims=True)
    merged |= (ages == 1) & blank[:, 2:6].all(axis=1, keepdims=True)
    row, position = np.nonzero(~merged & ~((ages > open_age) & empty) & ~((ages < 0) & blank))
    country = grid.named("country").mapped(lambda code: names.get(_code(code), _code(code)))
    if not names:
        log.report("note", grid.first_file, "countries are WHO's codes. List WHO's country,name file to name them.")
    labels = Coded(position, ["Total", *map(str, _AGES), "Unknown"])
    return Grid(
        read_header(("location", "sex", "year", "age", "deaths")),
        [country[row], grid.named("sex")[row], grid.named("year")[row], labels, Mixed.of_cells(cells[row, position])],
        one_file(grid.first_file, len(row)),
        grid.line[row],
        form="WHO Mortality Database file",
    )
