"""Guesses that propose a description."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.arrays import Array
from ...common.cleaning import key
from ...data.series import FEMALE, MALE
from ...settings.layouts import Layout, column_letters
from ..files.sheets import Sheet
from ..labels.ages import INVALID, parse_age
from ..labels.phrases import mentions
from ..labels.sexes import NO_SEX, sex_of_word
from ..log import Log
from .unpivot.dimensions import Dimension, are_twins, column_dimensions, header_dimensions, is_time, role_of, unpacked
from .unpivot.further import find_place
from .unpivot.headings import titles_and_headings
from .unpivot.sections import Section, find_sections
from .unpivot.shape import A_YEAR, BLANK, MISSING, NUMBER, TEXT, Shape, cell_types, find_shape

FEWEST_HEADINGS = 8
_WEEK = re.compile(r"\d{4}-?[WMQ]\d\d?")
_ROLE_NAMES = {"time": "year", "place": "location", "": "other"}


def special_layouts(sheet: Sheet, log: Log) -> list[Layout]:
    """For ages that stand as headings or in a title, and for a header that is repeated among the rows."""
    types = _with_counts_like_years(cell_types(sheet))
    filled, counted = (types != BLANK).sum(axis=1), (types[:, 1:] >= MISSING).sum(axis=1)
    is_data = (counted > 0) & (filled > 1) & ((types == NUMBER) | (types == MISSING)).any(axis=1)
    is_data &= types[:, 0] != MISSING  # a legend, such as ": not available"
    if is_data.sum() < 1 or len(is_data) > 200_000:
        return []
    first = int(np.argmax(is_data))
    lone = np.flatnonzero((filled == 1) & np.append(is_data[1:], False))
    texts = {row: next(filter(None, sheet.row(row))) for row in lone[:5000].tolist()}
    ages = [row for row, text in texts.items() if parse_age(text).first >= 0 and not text.isdecimal()]
    if len(ages) >= FEWEST_HEADINGS and len(ages) > len(texts) / 2:
        top = first - 1 if first - 1 in texts else first
        return _block(sheet, types, is_data, top, log, headings=("age",))
    if cells := _titled_roles(sheet, first):
        return _block(sheet, types, is_data, first, log, cells=cells)
    return _under_sexes(sheet, types, is_data, log)


def _with_counts_like_years(types: Array) -> Array:
    """A count such as 1949 is no year if a number stands to its left, in a row that starts with its own label."""
    follows_number = np.cumsum(types >= NUMBER, axis=1) > 1
    is_row_of_years = (types == A_YEAR).sum(axis=1, keepdims=True) > 3
    return np.where((types == A_YEAR) & follows_number & ~is_row_of_years, NUMBER, types)


def _titled_roles(sheet: Sheet, first: int) -> dict[str, str]:
    """Lines such as `Age class | 0-4`, if one of them gives the age."""
    cells = {}
    for row in range(min(first, 30)):
        texts = [(column, text) for column, text in enumerate(sheet.row(row)) if text]
        if len(texts) == 2 and len(texts[0][1]) < 40:
            name, value = texts[0][1], re.sub(r"\s*\[.*\]$", "", texts[1][1])
            role = "age" if mentions(name, "age") and parse_age(value) != INVALID else "sex" * mentions(name, "sex")
            if role:
                cells[f"{column_letters(texts[1][0])}{sheet.lines[row]}"] = (
                    role if value == texts[1][1] else f"{{{role}}} [{{ignore}}]"
                )
    return cells if any("age" in role for role in cells.values()) else {}


def _under_sexes(sheet: Sheet, types: Array, is_data: Array, log: Log) -> list[Layout]:
    """Rows that hold only a sex, over the counts, and head long blocks under a repeated header."""
    rows = np.flatnonzero(~is_data & (types[:, 0] == BLANK) & (types == TEXT).any(axis=1))[:500].tolist()
    words = [set(filter(None, sheet.row(row))) for row in rows]
    sexes = {row: sex_of_word(min(texts)) for row, texts in zip(rows, words, strict=True) if len(texts) == 1}
    heads = [row for row, sex in sexes.items() if sex != NO_SEX]
    if (
        not {MALE, FEMALE} <= set(sexes.values())
        or heads[0] + 1 >= len(types)
        or (types[heads[0] + 1] == A_YEAR).sum() < 3
    ):
        return []
    years = np.flatnonzero(types[heads[0] + 1] == A_YEAR)
    counts = f"{column_letters(years[0])}{sheet.lines[heads[0]]}:{column_letters(years[-1])}"
    return [
        Layout(counts=(counts,), rows={str(sheet.lines[heads[0] + 1]): "year"}, columns={"A": "age"}, headings=("sex",))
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
    """The role that each of a section's rows and columns seems to have."""
    sheet = section.shape.sheet
    overrides = {label: parse_age(age) for label, age in log.given(sheet.file).ages.items()}
    sources = [*map(_named_by_lowest_cell(section), column_dimensions(section)), *header_dimensions(section)]
    roles = []
    for source in sources:
        parts = unpacked(source, overrides)
        role = role_of(source, overrides) if len(parts) == 1 and not parts[0].role else "mixed"
        role = role_of(parts[0], overrides) if role == "" else role
        roles.append("" if role == "age" and not named_ages else role)
    if place := find_place([source for source, role in zip(sources, roles, strict=True) if not role]):
        roles = [
            "place" if any(source is used or (not role and are_twins(source, used)) for used in place[1]) else role
            for source, role in zip(sources, roles, strict=True)
        ]
    names = [_ROLE_NAMES.get(role, role) for role in roles]
    first, last = sheet.lines[[section.rows[0] if top is None else top, section.rows[-1]]]
    span = range(section.counts[0], section.counts[-1] + 1)
    columns = {
        column_letters(column): "ignore"
        for column in span
        if column not in section.counts and section.shape.types[section.rows, column].any()
    }
    columns |= {
        column_letters(source.source): name for source, name in zip(sources, names, strict=True) if not source.across
    }
    rows = {str(sheet.lines[source.source]): name for source, name in zip(sources, names, strict=True) if source.across}
    counts = f"{column_letters(span[0])}{first}:{column_letters(span[-1])}{last}"
    return Layout(counts=(counts,), rows=rows, columns=columns)


def _named_by_lowest_cell(section: Section) -> Callable[[Dimension], Dimension]:
    """The cells above a column of labels may name the header's rows instead: `GEO` stands over a column of years."""

    def renamed(dimension: Dimension) -> Dimension:
        has_years = all(is_time(label) or not label or _WEEK.fullmatch(label) for label in dimension.cells.values)
        return replace(dimension, name="") if has_years and len(section.header) else dimension

    return renamed


def proposed_layouts(sheet: Sheet, log: Log) -> list[Layout]:
    """One for each section. Those whose rows have no ages are left out, unless no section has any."""
    if special := special_layouts(sheet, log):
        return special
    forced = {key(theirs): role for role, theirs in log.renames_of(sheet.file)}
    sections = [section for section in find_sections(find_shape(sheet), forced) if section.counts]
    layouts = []
    for section in sections:
        _, headings = titles_and_headings([lines for lines, _ in section.blocks])
        slots = [slot for slot in ("sex", "time", "part", "place") if any(slot in heading for heading in headings)]
        roles = tuple({"part": "other"}.get(slot, _ROLE_NAMES.get(slot, slot)) for slot in slots)
        layouts.append(replace(layout_of(section, log, section.rows[0] - len(roles)), headings=roles))
    aged = [layout for layout in layouts if {"age", "mixed"} & {*layout.rows.values(), *layout.columns.values()}]
    return aged or layouts[:1]
