"""Melting: turning a sheet's sections into one row for each count, with all its labels."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....common.arrays import Array, group_rows
from ....messages import layout_problems, phrases
from ....messages.problems import quoted
from ....settings.layouts import column_letters
from ...files.columns import Coded, joined_text
from ...files.sheets import Typed
from ...labels.ages import INVALID, TOTAL, UNKNOWN, Age, parse_age, parse_overrides
from ...labels.phrases import YEAR, is_total, mentions
from ..context import Context
from .dimensions import (
    Dimension,
    ages_of,
)
from .sections import Section


@dataclass(frozen=True)
class Melted:
    """Every array has a value for each count. The key of a dimension is its role, or its name if it has no role."""

    context: Context
    form: str
    separator: str
    counts: Coded  # of text
    file: Array
    line: Array
    column: Coded  # its name
    age: Coded  # of Ages
    age_labels: Coded
    dimensions: dict[str, Dimension]
    is_described: bool = False

    def __len__(self) -> int:
        return len(self.line)

    def take(self, rows: Array) -> Melted:
        dimensions = {
            name: replace(dimension, cells=dimension.cells[rows].in_use())
            for name, dimension in self.dimensions.items()
        }
        coded: dict[str, Any] = {
            name: getattr(self, name)[rows].in_use() for name in ("counts", "column", "age", "age_labels")
        }
        return replace(self, file=self.file[rows], line=self.line[rows], dimensions=dimensions, **coded)

    @classmethod
    def concat(cls, parts: Sequence[Melted]) -> Melted:
        if len(parts) == 1:
            return parts[0]
        earliest: dict[str, Dimension] = {}
        for part in reversed(parts):
            earliest |= part.dimensions
        dimensions = {}
        for name, dimension in earliest.items():
            cells = [
                part.dimensions[name].cells if name in part.dimensions else Coded.constant("", len(part))
                for part in parts
            ]
            dimensions[name] = replace(dimension, cells=joined_text(cells))
        return replace(
            parts[0],
            counts=joined_text([part.counts for part in parts]),
            column=joined_text([part.column for part in parts]),
            age=joined_text([part.age for part in parts]),
            age_labels=joined_text([part.age_labels for part in parts]),
            file=np.concatenate([part.file for part in parts]),
            line=np.concatenate([part.line for part in parts]),
            dimensions=dimensions,
        )


def melted_sections(sections: Sequence[tuple[Section, list[Dimension]]], context: Context) -> Melted:
    overrides = parse_overrides(context.given.ages)
    return Melted.concat([melted_section(section, dimensions, overrides, context) for section, dimensions in sections])


def melted_section(
    section: Section, dimensions: list[Dimension], overrides: dict[str, Age], context: Context
) -> Melted:
    """One row for each count of a section. The first of `dimensions` is the age."""
    sheet, rows = section.shape.sheet, section.rows
    width = len(section.counts)

    def each_count(cells: Coded, across: bool) -> Coded:
        small_codes = cells.codes.astype(np.min_scalar_type(-len(cells.values) - 1))
        return Coded(np.tile(small_codes, len(rows)) if across else np.repeat(small_codes, width), cells.values)

    age, *others = dimensions
    _tell_of_numbers(age, overrides, context)
    named: dict[str, Dimension] = {"age": age}
    for dimension in _best_of_each_role(others):
        name = (
            dimension.role
            if dimension.role in ("sex", "time", "month") and dimension.role not in named
            else dimension.name
        )
        named[name if name not in named else f"{name} {len(named)}"] = dimension
    names = [section.name(column) or column_letters(column) for column in section.counts]
    melted = Melted(
        context=context,
        form=sheet.form,
        separator=sheet.separator,
        counts=Coded(sheet.codes[rows[:, None], section.counts].ravel(), sheet.texts).in_use(),
        file=np.full(len(rows) * width, sheet.file, dtype=np.int32),
        line=np.repeat(sheet.lines[rows].astype(np.int32), width),
        column=each_count(Coded(np.arange(width), names), across=True),
        age=each_count(ages_of(age, overrides), age.across),
        age_labels=each_count(age.cells, age.across),
        dimensions={
            name: replace(dimension, cells=each_count(dimension.cells, dimension.across))
            for name, dimension in named.items()
        },
    )
    # A column with no heading, among columns that have one, is a spacer or a remark.
    filled_by_header_row = [dimension.cells.each(bool, bool) for dimension in dimensions if dimension.across]
    headed = np.any(filled_by_header_row or [np.ones(width, bool)], axis=0)
    for column in np.flatnonzero(~headed):
        context.log.report(sheet.file, layout_problems.UNHEADED_COLUMN(number=column_letters(section.counts[column])))
    return _with_wordless_ages(melted if headed.all() else melted.take(np.tile(headed, len(rows))))


def _tell_of_numbers(dimension: Dimension, overrides: dict[str, Age], context: Context) -> None:
    """Tell the user of age labels that were read from their numbers alone."""
    ages = ages_of(dimension, overrides)
    age_of_label = {dimension.cells.at(row): ages.at(row) for row in group_rows(dimension.cells.codes)[1].tolist()}
    labels = [
        label
        for label, age in age_of_label.items()
        if age.first >= 0 and parse_age(label) == INVALID and label not in overrides
    ]
    if labels:
        first, last = min(labels, key=age_of_label.__getitem__), max(labels, key=age_of_label.__getitem__)
        context.tell(
            layout_problems.AGES_BY_NUMBERS(
                first=quoted(first),
                youngest=str(age_of_label[first]),
                last=quoted(last),
                oldest=str(age_of_label[last]),
            )
        )


def _with_wordless_ages(melted: Melted) -> Melted:
    """Explain one or two labels in an unknown language by their counts.

    A label whose counts equal those of all ages is the total. One with very few is the unknown age.
    """
    invalid = melted.age.each(INVALID.__eq__, bool)
    labels = melted.age_labels[invalid].in_use().values
    if not 0 < len(labels) < 3 or any(label.isascii() or re.search(r"\d", label) for label in labels):
        return melted
    counts = melted.counts.each(
        lambda text: float(re.sub(r"\D", "", text)[:15] or 0) if not isinstance(text, Typed) else float(text), float
    )
    of_all_ages = counts[melted.age.each(lambda age: age.first >= 0, bool)].sum()
    meanings = {}
    for label in labels:
        share = counts[melted.age_labels.each(label.__eq__, bool)].sum() / max(of_all_ages, 1)
        if 0.99 < share < 1.1 or share < 0.02:
            meanings[label] = TOTAL if share > 0.5 else UNKNOWN
            meaning = phrases.THE_TOTAL if share > 0.5 else phrases.UNKNOWN_AGE
            melted.context.tell(layout_problems.LABEL_BY_SUMS(label=quoted(label), meaning=meaning))
    first_rows = group_rows(melted.age_labels.codes)[1].tolist()
    ages = {melted.age_labels.at(row): melted.age.at(row) for row in first_rows} | meanings
    return replace(melted, age=melted.age_labels.in_use().mapped(ages.__getitem__))


def _best_of_each_role(dimensions: list[Dimension]) -> list[Dimension]:
    """Of several dimensions of sex or of time, use the fullest, then the most exact. The rest become spare."""

    def merit(dimension: Dimension) -> tuple[object, ...]:
        labels = [label for label in dimension.cells.values if not is_total(label)]
        longest = max(map(len, labels), default=0)
        if dimension.role != "time":
            return len(labels), longest
        years = {year for label in labels for year in re.findall(YEAR, label)[:1]}
        has_decimals = any(label.count(".") == 1 for label in labels)
        return len(years), mentions(dimension.name, "time"), has_decimals, longest

    best, spare = [], []
    for role in ("sex", "time"):
        ranked = sorted((dimension for dimension in dimensions if dimension.role == role), key=merit, reverse=True)
        best += ranked[:1]
        spare += [replace(dimension, role="spare") for dimension in ranked[1:]]
    further = [dimension for dimension in dimensions if dimension.role not in ("sex", "time")]
    return [*best, *further, *spare]
