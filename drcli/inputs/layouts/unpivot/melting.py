"""Melting: turning a sheet's sections into one row for each count, with all its labels."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....common.arrays import Array, group_rows
from ....common.cleaning import key
from ....messages import input_notes, layout_problems, phrases
from ....messages.catalogue import Message
from ....messages.problems import InputError, quoted
from ....settings.layouts import column_letters
from ...files.columns import Coded, joined_text
from ...files.sheets import Sheet, Typed
from ...labels.ages import INVALID, OPEN, TOTAL, UNKNOWN, Age, parse_age
from ...labels.phrases import YEAR, is_total, mentions
from ...log import Log
from ..context import Context, Obstacle
from .dimensions import (
    Dimension,
    age_score,
    ages_of,
    are_twins,
    column_dimensions,
    header_dimensions,
    role_of,
    unpacked,
)
from .headings import Heading, titles_and_headings
from .sections import Section, find_sections, line_of
from .shape import Shape, find_shape

_ROLES = {"location": "place", "date": "time", "year": "time", "age": "age", "sex": "sex", "month": "month"}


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


Readable = tuple[Section, list[Dimension]]  # a section with its dimensions, the ages first
PassedOver = tuple[Section, Obstacle]  # a section with the reason why it is not read


def melt(sheet: Sheet, log: Log) -> Melted:
    """Raises InputError if no counts by age are found. Sections beside such counts are passed over, and named."""
    file_settings = log.given(sheet.file)
    forced = {key(theirs): role for role, theirs in log.renames_of(sheet.file)}
    shape = find_shape(sheet)
    sections = find_sections(shape, forced)
    if not sections:
        raise InputError(layout_problems.NO_BLOCK)
    overrides = {label: parse_age(age) for label, age in file_settings.ages.items()}
    readable, passed_over = _sort_sections(sections, forced, overrides, Context(sheet.file, [], log))
    sections_read = [section for section, _ in readable]
    beside = _report_cells_beside(sections_read, sheet.file, log)
    _report_lines_passed_over(passed_over, shape, log)

    earlier_sections = sections[: sections.index(sections_read[0])]
    earlier_lines = [line for section in earlier_sections for lines, _ in section.blocks for line in lines]
    titles, headings = titles_and_headings([lines for section in sections_read for lines, _ in section.blocks])
    footers = [line_of(shape, row) for row in shape.below]
    caution = _lost(sections_read[0], passed_over)
    context = Context(sheet.file, [*sheet.titles, *earlier_lines, *titles], log, footers, beside, caution)
    remaining_headings = iter(headings)
    parts = []
    for section, dimensions in readable:
        from_headings = _heading_dimensions(section, [next(remaining_headings) for _ in section.blocks])
        parts.append(melted_section(section, [*dimensions, *from_headings], overrides, context))
    log.matched |= {
        ("columns", theirs)
        for _, theirs in log.renames_of(sheet.file)
        if key(theirs) in set(map(key, sheet.texts[:5000]))
    }
    return Melted.concat(parts)


def _sort_sections(
    sections: list[Section], forced: dict[str, str], overrides: dict[str, Age], context: Context
) -> tuple[list[Readable], list[PassedOver]]:
    """A section is read if it has counts by age. If some sections reach old age, only those are read."""
    readable, passed_over = [], []
    for section in sections:
        try:
            readable.append((section, section_dimensions(section, forced, overrides, context)))
        except Obstacle as obstacle:
            passed_over.append((section, obstacle))
    if not readable:
        _, obstacle_of_longest = max(passed_over, key=lambda pair: len(pair[0].rows))
        raise obstacle_of_longest
    whole, short = [], []
    for section, dimensions in readable:
        if _reaches_old_age(dimensions[0], overrides):
            whole.append((section, dimensions))
        else:
            short.append((section, Obstacle(layout_problems.AGES_STOP_SHORT)))
    return (whole, passed_over + short) if whole else (readable, passed_over)


def _report_cells_beside(sections: list[Section], file: int, log: Log) -> Message | None:
    """Report what stands to the right of the table. Returns the message if that is a second table."""
    second_table = None
    for width in {section.width for section in sections if section.width}:
        if any(section.width == width and section.name(width) for section in sections):
            second_table = layout_problems.SECOND_TABLE(column=column_letters(width))
            log.report(file, second_table)
        else:
            log.report(file, layout_problems.UNHEADED_CELLS(column=column_letters(width)))
    return second_table


def _report_lines_passed_over(passed_over: list[PassedOver], shape: Shape, log: Log) -> None:
    sheet = shape.sheet
    for section, obstacle in passed_over:
        first_line, last_line = sheet.lines[section.rows[[0, -1]]]
        message = layout_problems.LINES_PASSED_OVER(last=last_line, fault=obstacle.fault)
        log.report(sheet.file, message, first_line, level=None if last_line - first_line > 7 else "note")
    for line in sheet.lines[shape.strays[:10]].tolist():
        message = layout_problems.LINES_PASSED_OVER(last=line, fault=layout_problems.NO_AGE_LABELS)
        log.report(sheet.file, message, line, level="note")


def _lost(read: Section, passed_over: Sequence[PassedOver]) -> Message | None:
    """A caution if a block that was passed over has the columns of the one that was read, and about its length."""
    for section, _ in passed_over:
        if section.counts[-2:] == read.counts[-2:] and len(section.rows) > max(7, 0.7 * len(read.blocks[0][1])):
            return input_notes.BLOCK_PASSED_OVER(line=int(read.shape.sheet.lines[section.rows[0]]))
    return None


def _reaches_old_age(dimension: Dimension, overrides: dict[str, Age]) -> bool:
    return any(age.first >= 60 or age.last == OPEN for age in ages_of(dimension, overrides).values)


def section_dimensions(
    section: Section, forced: dict[str, str], overrides: dict[str, Age], context: Context
) -> list[Dimension]:
    """The ages come first. Other columns that restate them, such as their codes, are dropped."""
    line = int(section.shape.sheet.lines[section.blocks[0][1][0]])
    if not section.counts:
        names = [section.name(column) for column in section.labels]
        raise context.obstacle(layout_problems.NO_COUNT_COLUMN, line, columns={"deaths": names[-1] if names else "N"})
    nouns = {name: role for name, role in forced.items() if role in ("deaths", "population")}
    dimensions = []
    for dimension in (*column_dimensions(section), *header_dimensions(section)):
        if dimension.across:
            dimension = replace(dimension, cells=dimension.cells.mapped(lambda text: nouns.get(key(text), text)))
        if role := _role_from_settings(dimension, forced, overrides, context):
            dimensions.append(dimension.having(dimension.cells, role))
        else:
            dimensions += unpacked(dimension, overrides)
    with_roles = [(dimension, role_of(dimension, overrides)) for dimension in dimensions]
    ages = [dimension for dimension, role in with_roles if role == "age"]
    if not ages:
        raise _no_ages(dimensions, overrides, line, context)
    age = max(ages, key=lambda dimension: (bool(dimension.role), age_score(dimension, overrides) or (0, 0)))
    others = []
    for dimension, role in with_roles:
        restates_age = role == "age" and dimension.across == age.across and mentions(dimension.name, "age")
        if dimension is not age and not restates_age:
            others.append(replace(dimension, role="" if role == "age" else role))
    return _without_twins([replace(age, role="age"), *others])


def _role_from_settings(
    dimension: Dimension, forced: dict[str, str], overrides: dict[str, Age], context: Context
) -> str:
    """The role that `columns` gives it; or sex, if `sexes` explains one of its labels; else blank."""
    if role := _ROLES.get(forced.get(key(dimension.name), ""), ""):
        return role
    labels = dimension.cells.values
    is_sex = (
        context.given.sexes.keys() & set(labels)
        and len(labels) < 6
        and role_of(dimension, overrides) != "time"
        and (dimension.across or not any(map(str.isdecimal, labels)))
    )
    return "sex" if is_sex else ""


def _without_twins(dimensions: list[Dimension]) -> list[Dimension]:
    """Drop a dimension that maps one to one on the age, sex or time. It is only their code or their translation."""
    main_dimensions = [dimension for dimension in dimensions if dimension.role in ("age", "sex", "time")]

    def is_twin(candidate: Dimension) -> bool:
        if candidate.role == "time":  # the year of birth
            return len(candidate.cells.values) > 10 and are_twins(candidate, dimensions[0])
        return (
            not candidate.role
            and not mentions(candidate.name, "place")
            and any(are_twins(candidate, main) for main in main_dimensions)
        )

    return [dimension for dimension in dimensions if not is_twin(dimension)]


def _no_ages(dimensions: list[Dimension], overrides: dict[str, Age], line: int, context: Context) -> Obstacle:
    """The refusal. It quotes the labels that were not understood, if some dimension seems meant as ages."""
    named, numbered = [], []
    for dimension in dimensions:
        labels = dimension.cells.values
        if mentions(dimension.name, "age") and len(labels) < 200:
            named.append(dimension)
        if 8 < sum(bool(re.match(r"\d\d?\D", label)) for label in labels) < 200:
            numbered.append(dimension)
    for dimension in named + numbered:
        if unread := [label for label in dimension.cells.values if label and parse_age(label).first == INVALID.first]:
            message = layout_problems.NOT_AN_AGE(label=phrases.first_few(list(map(quoted, unread)), 4))
            return context.obstacle(message, line, dimension.name, ages={unread[0][:60]: "0-4"})
    return context.obstacle(layout_problems.NO_AGE_LABELS, line)


def _heading_dimensions(section: Section, headings: list[Heading]) -> Iterator[Dimension]:
    sizes = [len(rows) for _, rows in section.blocks]
    for slot in ("sex", "time", "measure", "part", "place"):
        if any(slot in heading for heading in headings):
            labels = Coded.of_cells(np.array([heading.get(slot, "") for heading in headings], dtype=object))
            is_named_place = slot == "place" and any("named" in heading for heading in headings)
            role = slot if is_named_place or slot in ("sex", "time", "measure") else ""
            name = "heading" if slot == "place" else f"heading ({slot})"
            yield Dimension(name, phrases.HEADINGS, Coded(np.repeat(labels.codes, sizes), labels.values), role=role)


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
