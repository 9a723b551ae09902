"""What is known of a table, for the rule in `privacy.py`: that it holds counts, or else which row is its header.

Each test looks for something that records cannot show. A table that passes none is treated as records.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...common.arrays import Array
from ...messages.problems import InputError
from ...settings.per_file import FileSettings
from ..files.columns import Mixed
from ..files.sheets import Sheet
from ..grids.grid import Grid
from ..grids.numbers import looks_numeric
from ..grids.tables import SAMPLE_ROWS, Table
from ..labels.ages import INVALID, parse_age
from ..labels.headers import RATIOS, read_header
from ..layouts.addresses import for_sheet
from ..layouts.record_privacy import (
    disclosure_of_records,
    is_datum,
)
from ..layouts.shipped import shipped
from ..log import Log
from ..privacy import CROWD, OF_COUNTS, Disclosure
from .age_runs import MOST, OWN_TEXT, has_run_of_ages, is_series_of_one_age, is_whole_set
from .records import find_records

_YEARS = (1800, 2100)  # a column named `death` may hold the year of each


def disclosure_of(table: Table, log: Log) -> Disclosure:
    said = _said_to_hold_counts(log.given(table.file), table.file, log)
    if said:
        return OF_COUNTS
    with log.trial(keep=False):
        is_seen = said is None and _seen_to_hold_counts(table, log)
    with suppress(InputError):
        if is_seen and _has_a_second_list(table.sheet()):
            return replace(disclosure_of_records(table.sample), lists_people=True)
    if is_seen:
        return OF_COUNTS
    try:
        return disclosure_of_records(table.sample)
    except InputError:
        return Disclosure()


def names_counts(grid: Grid) -> bool:
    """Whether a known header names ratios, or names counts of which some are too large to be about one person.

    A register may have a column such as `death` too. So a table by age that has names or serial numbers must also have
    a whole set of ages.
    """
    header = grid.header
    rows = np.arange(min(len(grid), SAMPLE_ROWS))
    if header.kind == "names":  # WHO's codes of countries, or a list of people and their countries
        codes = grid.text(header.keys.index("country")).values
        return sum(map(str.isdecimal, codes)) > len(codes) / 2
    if header.has(*RATIOS) and not header.has("age"):
        return True
    counts = [Mixed.of(grid.columns[column][rows]) for column in _counts_of(grid)]
    if not any(map(_has_a_crowd, counts)):
        return False
    if "age" not in header.roles:
        return True
    free_columns = [*header.unused, *(column for role, column in header.roles.items() if role == "location")]
    may_be_people = all(map(_is_serial, counts)) or any(_has_names(grid, column, rows) for column in free_columns)
    return not may_be_people or is_whole_set(grid.text(header.roles["age"]).mapped(parse_age))


def is_one_table(grid: Grid) -> bool:
    """A second header would put a word that is no age into the column of ages."""
    ages = grid.text(grid.header.roles["age"]).values if "age" in grid.header.roles else ()
    return not any(text[:1].isalpha() and parse_age(text) == INVALID for text in ages)


def _is_serial(figures: Mixed) -> bool:
    return len(figures.values) >= CROWD and bool((np.diff(np.sort(figures.values)) == 1).mean() > MOST)


def _has_names(grid: Grid, column: int, rows: Array) -> bool:
    """Whether most rows have words or a date of their own in this column, as people have names."""
    texts = {text for text in Mixed.of(grid.columns[column][rows]).text.values if text and not looks_numeric(text)}
    return len(texts) > OWN_TEXT * len(rows)


def _counts_of(grid: Grid) -> list[int]:
    is_download = grid.header.kind == "undata"
    return [grid.header.keys.index("value")] if is_download else grid.header.number_columns


def _has_a_crowd(figures: Mixed) -> bool:
    is_year = (figures.values >= _YEARS[0]) & (figures.values <= _YEARS[1])
    written = [text for text in figures.text.values if looks_numeric(text)]
    return bool(((figures.values >= CROWD) & ~is_year).any()) or any(len(text) > 1 for text in written)


def _said_to_hold_counts(given: FileSettings, file: int, log: Log) -> bool | None:
    """None if the settings say neither this nor that the rows are records."""
    layouts = shipped()[given.layout].entry["layout"] if isinstance(given.layout, str) else given.layout
    layouts = for_sheet(layouts, file, log)
    if given.records or any(layout.records for layout in layouts):
        return False
    return True if given.records is False or any(layout.counts for layout in layouts) else None


def _seen_to_hold_counts(table: Table, log: Log) -> bool:
    with suppress(InputError):
        if find_records(table, log):
            return False
        if is_series_of_one_age(table.sample, log) or has_run_of_ages(table.sample, log):
            return True
    with suppress(InputError):
        return names_counts(table.grid(log.renames_of(table.file)))
    return False


def _has_a_second_list(sheet: Sheet) -> bool:
    """Whether another header, which names no counts, follows the first. Its rows may be people."""
    names_age = np.array([_names_age(text) for text in sheet.texts])
    rows = [sheet.row(row) for row in np.flatnonzero(names_age[sheet.codes].any(axis=1))[:SAMPLE_ROWS].tolist()]
    headers = [names for row in rows if len(read_header(names := tuple(filter(None, row))).roles) > 1]
    new_headers = [names for names in headers[1:] if not set(names) <= set(headers[0])]
    return any(not read_header(names).number_columns and not any(map(is_datum, names)) for names in new_headers)


def _names_age(text: str) -> bool:
    return text[:1].isalpha() and "age" in read_header((text,)).roles
