"""Guesses that propose a description."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.arrays import Array
from ...data.series import FEMALE, MALE
from ...messages.problems import InputError
from ...settings.layouts import Layout, column_letters, column_number
from ..files.sheets import Sheet
from ..labels.ages import INVALID, Age, parse_age, parse_overrides
from ..labels.phrases import mentions
from ..labels.sexes import NO_SEX, sex_of_word
from ..layouts.unpivot.dimensions import (
    Dimension,
    are_twins,
    column_dimensions,
    header_dimensions,
    is_time,
    role_of,
    unpacked,
)
from ..layouts.unpivot.places import find_place
from ..layouts.unpivot.sections import Section
from ..layouts.unpivot.shape import A_YEAR, BLANK, MISSING, NUMBER, TEXT, Shape, cell_types, without_marks_on_years
from ..log import Log
from .blocks import find_shape
from .headings import titles_and_headings
from .roles import forced_roles
from .sections import find_sections
from .tables import guessed_tables

FEWEST_HEADINGS = 8
_WEEK = re.compile(r"\d{4}-?[WMQ]\d\d?")
_ROLE_NAMES = {"time": "year", "place": "location", "": "other"}


def special_layouts(sheet: Sheet, log: Log) -> list[Layout]:
    """For ages that stand as headings or in a title, and for a header that is repeated among the rows."""
    types = _with_counts_like_years(cell_types(sheet))
    filled = (types != BLANK).sum(axis=1)
    counted = (types[:, 1:] >= MISSING).sum(axis=1)
    is_data = (counted > 0) & (filled > 1) & ((types == NUMBER) | (types == MISSING)).any(axis=1)
    is_data &= types[:, 0] != MISSING  # a legend, such as ": not available"
    if is_data.sum() < 1 or len(is_data) > 200_000:
        return []
    first_data_row = int(np.argmax(is_data))
    lone_rows = np.flatnonzero((filled == 1) & np.append(is_data[1:], False))
    texts = {row: next(filter(None, sheet.row(row))) for row in lone_rows[:5000].tolist()}
    ages = [row for row, text in texts.items() if parse_age(text).first >= 0 and not text.isdecimal()]
    if len(ages) >= FEWEST_HEADINGS and len(ages) > len(texts) / 2:
        top = first_data_row - 1 if first_data_row - 1 in texts else first_data_row
        return _block(sheet, types, is_data, top, log, headings=("age",))
    if cells := _titled_roles(sheet, first_data_row):
        return _block(sheet, types, is_data, first_data_row, log, cells=cells)
    return _under_sexes(sheet, types, is_data, log)


def _with_counts_like_years(types: Array) -> Array:
    """A count such as 1949 is no year if a number stands to its left, in a row that starts with its own label."""
    follows_number = np.cumsum(types >= NUMBER, axis=1) > 1
    is_row_of_years = (types == A_YEAR).sum(axis=1, keepdims=True) > 3
    return np.where((types == A_YEAR) & follows_number & ~is_row_of_years, NUMBER, types)


def _titled_roles(sheet: Sheet, first_data_row: int) -> dict[str, str]:
    """The roles of cells in lines such as `Age class | 0-4`, by their addresses. Empty if none gives the age."""
    roles = {}
    for row in range(min(first_data_row, 30)):
        filled = [(column, text) for column, text in enumerate(sheet.row(row)) if text]
        if len(filled) != 2:
            continue
        (_, name), (column, text) = filled
        if len(name) >= 40:
            continue
        without_code = re.sub(r"\s*\[.*\]$", "", text)
        if mentions(name, "age") and parse_age(without_code) != INVALID:
            role = "age"
        elif mentions(name, "sex"):
            role = "sex"
        else:
            continue
        address = f"{column_letters(column)}{sheet.lines[row]}"
        roles[address] = role if without_code == text else f"{{{role}}} [{{ignore}}]"
    return roles if any("age" in role for role in roles.values()) else {}


def _under_sexes(sheet: Sheet, types: Array, is_data: Array, log: Log) -> list[Layout]:
    """For a sheet with a block for each sex. Each starts with a row that holds only the sex, over a row of years."""
    rows = np.flatnonzero(~is_data & (types[:, 0] == BLANK) & (types == TEXT).any(axis=1))[:500].tolist()
    words = [set(filter(None, sheet.row(row))) for row in rows]
    sexes = {row: sex_of_word(min(texts)) for row, texts in zip(rows, words, strict=True) if len(texts) == 1}
    if not {MALE, FEMALE} <= set(sexes.values()):
        return []
    row_of_sex = next(row for row, sex in sexes.items() if sex != NO_SEX)
    row_of_years = row_of_sex + 1
    if row_of_years >= len(types) or (types[row_of_years] == A_YEAR).sum() < 3:
        return []
    years = np.flatnonzero(types[row_of_years] == A_YEAR)
    counts = f"{column_letters(years[0])}{sheet.lines[row_of_sex]}:{column_letters(years[-1])}"
    return [
        Layout(counts=(counts,), rows={str(sheet.lines[row_of_years]): "year"}, columns={"A": "age"}, headings=("sex",))
    ]


def _block(sheet: Sheet, types: Array, is_data: Array, top: int, log: Log, **more: Any) -> list[Layout]:
    """The counts from row `top` down, under the rows that have cells over them."""
    data = np.flatnonzero(is_data)
    numeric = ((types[data] == NUMBER) | (types[data] == MISSING)).mean(axis=0) > 0.3
    counts = np.flatnonzero(numeric).tolist()
    labels = [column for column in range(min(counts, default=0)) if types[data, column].any()]
    header: list[int] = []
    for row in reversed(range(top)):
        if types[row, counts].any():
            header.insert(0, row)
        elif header:
            break
    if not counts:
        return []
    section = Section(Shape(sheet, types, is_data), header, counts, labels, [([], data)])
    return [replace(layout_of(section, log, top, named_ages=False), **more)]


def layout_of(section: Section, log: Log, top: int | None = None, named_ages: bool = True) -> Layout:
    """A description with the role that each of a section's rows and columns seems to have."""
    sheet = section.shape.sheet
    overrides = parse_overrides(log.given(sheet.file).ages)
    dimensions = [*map(_named_by_lowest_cell(section), column_dimensions(section)), *header_dimensions(section)]
    span = range(section.counts[0], section.counts[-1] + 1)
    columns = {
        column_letters(column): "ignore"
        for column in span
        if column not in section.counts and section.shape.types[section.rows, column].any()
    }
    rows = {}
    for dimension, role in zip(dimensions, _likely_roles(dimensions, overrides, named_ages), strict=True):
        if dimension.across:
            rows[str(sheet.lines[dimension.source])] = _ROLE_NAMES.get(role, role)
        else:
            columns[column_letters(dimension.source)] = _ROLE_NAMES.get(role, role)
    first_line = sheet.lines[section.rows[0] if top is None else top]
    last_line = sheet.lines[section.rows[-1]]
    counts = f"{column_letters(span[0])}{first_line}:{column_letters(span[-1])}{last_line}"
    return Layout(counts=(counts,), rows=rows, columns=columns)


def _likely_roles(dimensions: list[Dimension], overrides: dict[str, Age], named_ages: bool) -> list[str]:
    """`named_ages` is false if the ages stand elsewhere, so that none of these can be the age."""
    roles = []
    for dimension in dimensions:
        parts = unpacked(dimension, overrides)
        if len(parts) == 1 and not parts[0].role:
            role = role_of(dimension, overrides) or role_of(parts[0], overrides)
        else:
            role = "mixed"
        roles.append("" if role == "age" and not named_ages else role)
    without_role = [dimension for dimension, role in zip(dimensions, roles, strict=True) if not role]
    if places_and_dimensions := find_place(without_role):
        _, of_places = places_and_dimensions
        for position, dimension in enumerate(dimensions):
            is_twin = not roles[position] and any(are_twins(dimension, place) for place in of_places)
            if dimension.is_among(of_places) or is_twin:
                roles[position] = "place"
    return roles


def _named_by_lowest_cell(section: Section) -> Callable[[Dimension], Dimension]:
    """The cells above a column of labels may name the header's rows instead: `GEO` stands over a column of years."""

    def renamed(dimension: Dimension) -> Dimension:
        has_years = all(is_time(label) or not label or _WEEK.fullmatch(label) for label in dimension.cells.values)
        return replace(dimension, name="") if has_years and len(section.header) else dimension

    return renamed


def _with_headings(section: Section, log: Log) -> Layout:
    _, headings = titles_and_headings([lines for lines, _ in section.blocks])
    slots = [slot for slot in ("sex", "time", "part", "place") if any(slot in heading for heading in headings)]
    roles = tuple({"part": "other"}.get(slot, _ROLE_NAMES.get(slot, slot)) for slot in slots)
    return replace(layout_of(section, log, section.rows[0] - len(roles)), headings=roles)


def _as_reading_decides(section: Section, dimensions: list[Dimension], log: Log) -> Layout:
    """Ignore the columns that reading drops because they restate another, and give the rest their names.

    A further column is understood by its name, as `Variant` or `day` is, so the layout must say where the names are.
    """
    layout = _with_headings(section, log)
    sources = {dimension.source for dimension in dimensions if not dimension.across}
    columns = {
        letters: role if column_number(letters) in sources else "ignore" for letters, role in layout.columns.items()
    }
    needs_names = bool({"other", "mixed"} & set(columns.values())) and len(section.header) == 1
    header = int(section.shape.sheet.lines[section.header[0]]) if needs_names else None
    return replace(layout, columns=columns, header=header)


def proposed_layouts(sheet: Sheet, log: Log) -> list[Layout]:
    """One for each section that reading uses. If it uses none, those that seem to have ages, or else the first."""
    if special := special_layouts(sheet, log):
        return special
    sheet = without_marks_on_years(sheet)
    try:
        with log.trial(keep=False):
            tables, _ = guessed_tables(sheet, log)
    except InputError:
        sections = find_sections(find_shape(sheet), forced_roles(sheet.file, log))
        layouts = [_with_headings(section, log) for section in sections if section.counts]
    else:
        layouts = [_as_reading_decides(section, dimensions, log) for section, dimensions in tables]
    aged = [layout for layout in layouts if {"age", "mixed"} & {*layout.rows.values(), *layout.columns.values()}]
    return aged or layouts[:1]
