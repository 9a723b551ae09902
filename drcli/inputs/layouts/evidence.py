"""What is known of a table, for the rule in `privacy.py`: that it holds counts, or else which row is its header.

Each test looks for something that records cannot show. A table that passes none is treated as records.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...common.arrays import Array
from ...common.cleaning import key
from ...messages.problems import InputError
from ...settings.per_file import FileSettings
from ..files.columns import Mixed
from ..files.sheets import Sheet
from ..grids.grid import Grid
from ..grids.numbers import is_missing, looks_numeric
from ..grids.tables import SAMPLE_ROWS, Table
from ..labels import vocabulary
from ..labels.ages import INVALID, parse_age
from ..labels.headers import RATIOS, read_header
from ..labels.phrases import mentions
from ..labels.sexes import NO_SEX, sex_of_word
from ..log import Log
from ..privacy import CROWD, OF_COUNTS, Disclosure, shared_by_crowds
from .age_runs import MOST, OWN_TEXT, has_run_of_ages, is_series_of_one_age, is_whole_set
from .described import HEADER_SEARCH, for_sheet
from .record_columns import find_records
from .shipped import shipped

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


def disclosure_of_records(sample: Sheet) -> Disclosure:
    header = _known_header(sample)
    texts = {*shipped(), *(() if header is None else sample.row(header))}
    for column in sample.codes.T:
        codes, uses = np.unique(column, return_counts=True)
        texts.update(shared_by_crowds((sample.texts[code] for code in codes.tolist()), uses.tolist()))
    return Disclosure(header=header, texts=frozenset(texts))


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
    return any(not read_header(names).number_columns and not any(map(_is_datum, names)) for names in new_headers)


def _names_age(text: str) -> bool:
    return text[:1].isalpha() and "age" in read_header((text,)).roles


def _known_header(sample: Sheet) -> int | None:
    for row in range(min(len(sample.lines), HEADER_SEARCH)):
        if _has_known_names(sample.row(row)) or _differs_in_kind(sample, row):
            return row
    return None


def _has_known_names(cells: list[str]) -> bool:
    """Whether two cells are, whole, the names of columns, or two mention different roles and no cell is a datum."""
    names = [text for text in cells if text]
    if len(read_header(tuple(names)).roles) > 1:
        return True
    roles = {role for role in ("age", "sex", "time") if any(mentions(name, role) for name in names)}
    return len(roles) > 1 and not any(map(_is_datum, names))


def _differs_in_kind(sample: Sheet, row: int) -> bool:
    """Whether a row holds only words that never come again, and two of them stand over columns of figures."""
    names = {column: text for column, text in enumerate(sample.row(row)) if text}
    if len(set(names.values())) < 2 or any(map(_is_datum, names.values())):
        return False
    above, below = sample.codes[:row], sample.codes[row + 1 : row + 200]
    if (below == sample.codes[row])[:, list(names)].any() or ((above > 0).sum(axis=1) >= len(names)).any():
        return False
    return len({names[column] for column in _columns_of_figures(sample, below) if column in names}) > 1


def _columns_of_figures(sample: Sheet, codes: Array) -> Iterator[int]:
    for column, cells in enumerate(codes.T):
        texts = [sample.texts[code] for code in np.unique(cells).tolist() if code]
        if texts and all(map(_is_figure, texts)):
            yield column


def _is_figure(text: str) -> bool:
    """A number or a date."""
    return any(map(str.isdigit, text)) and not any(map(str.isalpha, text))


def _is_datum(text: str) -> bool:
    """Whether a cell is a figure, an age, a sex or a gap, as those of a record are."""
    is_gap = is_missing(text) or key(text) in vocabulary.keys("unknown")
    is_sex = len(text) == 1 or sex_of_word(text) != NO_SEX
    return _is_figure(text) or parse_age(text) != INVALID or is_sex or is_gap
