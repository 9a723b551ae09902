"""Sections to one row for each count, with all its labels."""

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
from .shape import find_shape

_ROLES = {"location": "place", "date": "time", "year": "time", "age": "age", "sex": "sex", "month": "month"}


@dataclass(frozen=True)
class Melted:
    """Every array has a value for each count. `dimensions` are by role, or by name where they have none."""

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
        dimensions = {name: replace(own, cells=own.cells[rows].in_use()) for name, own in self.dimensions.items()}
        coded: dict[str, Any] = {
            name: getattr(self, name)[rows].in_use() for name in ("counts", "column", "age", "age_labels")
        }
        return replace(self, file=self.file[rows], line=self.line[rows], dimensions=dimensions, **coded)

    @classmethod
    def concat(cls, parts: Sequence[Melted]) -> Melted:
        if len(parts) == 1:
            return parts[0]
        dimensions = {}
        for name, example in {name: own for part in parts[::-1] for name, own in part.dimensions.items()}.items():
            cells = [p.dimensions[name].cells if name in p.dimensions else Coded.constant("", len(p)) for p in parts]
            dimensions[name] = replace(example, cells=joined_text(cells))
        coded: dict[str, Any] = {
            name: joined_text([getattr(p, name) for p in parts]) for name in ("counts", "column", "age", "age_labels")
        }
        file, line = (np.concatenate([getattr(part, name) for part in parts]) for name in ("file", "line"))
        return replace(parts[0], file=file, line=line, dimensions=dimensions, **coded)


def melt(sheet: Sheet, log: Log) -> Melted:
    """Raises InputError if no counts by age are found. Sections beside such counts are passed over, and named."""
    given = log.given(sheet.file)
    forced = {key(theirs): role for role, theirs in log.renames_of(sheet.file)}
    shape = find_shape(sheet)
    sections = find_sections(shape, forced)
    if not sections:
        raise InputError(layout_problems.NO_BLOCK)
    overrides = {label: parse_age(age) for label, age in given.ages.items()}
    unnamed = Context(sheet.file, [], log)
    found, passed = [], []
    for section in sections:
        try:
            found.append((section, section_dimensions(section, forced, overrides, unnamed)))
        except Obstacle as obstacle:
            passed.append((section, obstacle))
    if not found:
        raise max(passed, key=lambda entry: len(entry[0].rows))[1]
    if whole := [entry for entry in found if _reaches_old_age(entry[1][0], overrides)]:
        passed += [
            (entry[0], Obstacle(layout_problems.AGES_STOP_SHORT))
            for entry in found
            if not any(entry is own for own in whole)
        ]
        found = whole
    beside = None
    for width in {section.width for section, _ in found if section.width}:
        headed = any(section.width == width and section.name(width) for section, _ in found)
        problem = layout_problems.SECOND_TABLE if headed else layout_problems.UNHEADED_CELLS
        log.report(sheet.file, problem(column=column_letters(width)))
        beside = problem(column=column_letters(width)) if headed else beside
    for section, why in passed:
        first, last = sheet.lines[section.rows[[0, -1]]]
        message = layout_problems.LINES_PASSED_OVER(last=last, fault=why.fault)
        log.report(sheet.file, message, first, level=None if last - first > 7 else "note")
    for line in sheet.lines[shape.strays[:10]].tolist():
        stray = layout_problems.LINES_PASSED_OVER(last=line, fault=layout_problems.NO_AGE_LABELS)
        log.report(sheet.file, stray, line, level="note")
    above = [lines for section, _ in found for lines, _ in section.blocks]
    earlier = [line for own in sections[: sections.index(found[0][0])] for lines, _ in own.blocks for line in lines]
    titles, headings = titles_and_headings(above)
    footers = [line_of(shape, row) for row in shape.below]
    context = Context(sheet.file, [*sheet.titles, *earlier, *titles], log, footers, beside, _lost(found[0][0], passed))
    rest = iter(headings)
    parts = []
    for section, dimensions in found:
        own = list(_heading_dimensions(section, [next(rest) for _ in section.blocks]))
        parts.append(melted_section(section, [*dimensions, *own], overrides, context))
    log.matched |= {
        ("columns", theirs)
        for _, theirs in log.renames_of(sheet.file)
        if key(theirs) in set(map(key, sheet.texts[:5000]))
    }
    return Melted.concat(parts)


def _lost(read: Section, passed: Sequence[tuple[Section, Obstacle]]) -> Message | None:
    """A caution if a block that was passed over has the columns of the one that was read, and about its length."""
    for section, _ in passed:
        if section.counts[-2:] == read.counts[-2:] and len(section.rows) > max(7, 0.7 * len(read.blocks[0][1])):
            return input_notes.BLOCK_PASSED_OVER(line=int(read.shape.sheet.lines[section.rows[0]]))
    return None


def _reaches_old_age(age: Dimension, overrides: dict[str, Age]) -> bool:
    return any(own.first >= 60 or own.last == OPEN for own in ages_of(age, overrides).values)


def section_dimensions(
    section: Section, forced: dict[str, str], overrides: dict[str, Age], context: Context
) -> list[Dimension]:
    """The ages first. Other columns that restate them, such as their codes, are dropped."""
    line = int(section.shape.sheet.lines[section.blocks[0][1][0]])
    if not section.counts:
        names = [section.name(column) for column in section.labels]
        raise context.obstacle(layout_problems.NO_COUNT_COLUMN, line, columns={"deaths": names[-1] if names else "N"})
    found = []
    for own in (*column_dimensions(section), *header_dimensions(section)):
        if own.across:
            nouns = {name: role for name, role in forced.items() if role in ("deaths", "population")}
            own = replace(own, cells=own.cells.mapped(lambda text, nouns=nouns: nouns.get(key(text), text)))  # type: ignore[misc]
        role = _ROLES.get(forced.get(key(own.name), ""), "")
        role = role or "sex" * bool(
            context.given.sexes.keys() & set(own.cells.values)
            and len(own.cells.values) < 6
            and role_of(own, overrides) != "time"
            and (own.across or not any(map(str.isdecimal, own.cells.values)))
        )
        found += [replace(own, role=role, name=f"{own.name} ({role})")] if role else unpacked(own, overrides)
    roles = [role_of(own, overrides) for own in found]
    ages = [own for own, role in zip(found, roles, strict=True) if role == "age"]
    if not ages:
        raise _no_ages(found, overrides, line, context)
    age = max(ages, key=lambda own: (bool(own.role), age_score(own, overrides) or (0, 0)))
    others = [
        replace(own, role=role * (role != "age"))
        for own, role in zip(found, roles, strict=True)
        if own is not age and not (role == "age" and (own.across == age.across and mentions(own.name, "age")))
    ]
    return _without_twins([replace(age, role="age"), *others])


def _without_twins(dimensions: list[Dimension]) -> list[Dimension]:
    """One that maps one to one on the age, the sex or the time only says it again, as a code or a translation."""
    known = [dimension for dimension in dimensions if dimension.role in ("age", "sex", "time")]

    def is_twin(one: Dimension) -> bool:
        if one.role == "time":  # the year of birth
            return len(one.cells.values) > 10 and are_twins(one, dimensions[0])
        return not one.role and not mentions(one.name, "place") and any(are_twins(one, other) for other in known)

    return [dimension for dimension in dimensions if not is_twin(dimension)]


def _no_ages(found: list[Dimension], overrides: dict[str, Age], line: int, context: Context) -> Obstacle:
    numbered = [own for own in found if 8 < sum(bool(re.match(r"\d\d?\D", label)) for label in own.cells.values) < 200]
    for own in [*(own for own in found if mentions(own.name, "age") and len(own.cells.values) < 200), *numbered]:
        if odd := [label for label in own.cells.values if label and parse_age(label).first == -3]:
            return context.obstacle(
                layout_problems.NOT_AN_AGE(label=phrases.first_few(list(map(quoted, odd)), 4)),
                line,
                own.name,
                ages={odd[0][:60]: "0-4"},
            )
    return context.obstacle(layout_problems.NO_AGE_LABELS, line)


def _heading_dimensions(section: Section, headings: list[Heading]) -> Iterator[Dimension]:
    sizes = [len(rows) for _, rows in section.blocks]
    for slot in ("sex", "time", "measure", "part", "place"):
        if any(slot in own for own in headings):
            labels = Coded.of_cells(np.array([own.get(slot, "") for own in headings], dtype=object))
            named = slot == "place" and any("named" in own for own in headings)
            role = "place" if named else slot * (slot in ("sex", "time", "measure"))
            name = "heading" if slot == "place" else f"heading ({slot})"
            yield Dimension(name, phrases.HEADINGS, Coded(np.repeat(labels.codes, sizes), labels.values), role=role)


def melted_section(
    section: Section, dimensions: list[Dimension], overrides: dict[str, Age], context: Context
) -> Melted:
    sheet, rows, width = section.shape.sheet, section.rows, len(section.counts)

    def each_count(cells: Coded, across: bool) -> Coded:
        small = cells.codes.astype(np.min_scalar_type(-len(cells.values) - 1))
        return Coded(np.tile(small, len(rows)) if across else np.repeat(small, width), cells.values)

    age, *others = dimensions
    _tell_of_numbers(age, overrides, context)
    named: dict[str, Dimension] = {"age": age}
    for own in _best_of_each_role(others):
        name = own.role if own.role in ("sex", "time", "month") and own.role not in named else own.name
        named[name if name not in named else f"{name} {len(named)}"] = own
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
        dimensions={name: replace(own, cells=each_count(own.cells, own.across)) for name, own in named.items()},
    )
    # A column with no heading, among columns that have one, is a spacer or a remark.
    headed = np.any([own.cells.each(bool, bool) for own in dimensions if own.across] or [np.ones(width, bool)], axis=0)
    for column in np.flatnonzero(~headed):
        context.log.report(sheet.file, layout_problems.UNHEADED_COLUMN(number=column_letters(section.counts[column])))
    return _with_wordless_ages(melted if headed.all() else melted.take(np.tile(headed, len(rows))))


def _tell_of_numbers(age: Dimension, overrides: dict[str, Age], context: Context) -> None:
    ages = ages_of(age, overrides)
    read = {age.cells.at(row): ages.at(row) for row in group_rows(age.cells.codes)[1].tolist()}
    labels = [
        label
        for label, found in read.items()
        if found.first >= 0 and parse_age(label) == INVALID and label not in overrides
    ]
    if labels:
        first, last = min(labels, key=read.__getitem__), max(labels, key=read.__getitem__)
        context.tell(
            layout_problems.AGES_BY_NUMBERS(
                first=quoted(first), youngest=str(read[first]), last=quoted(last), oldest=str(read[last])
            )
        )


def _with_wordless_ages(melted: Melted) -> Melted:
    """Among ages, one or two labels in an unknown language: the total equals the rest, and the unknown are few."""
    invalid = melted.age.each(INVALID.__eq__, bool)
    labels = melted.age_labels[invalid].in_use().values
    if not 0 < len(labels) < 3 or any(label.isascii() or re.search(r"\d", label) for label in labels):
        return melted
    counts = melted.counts.each(
        lambda text: float(re.sub(r"\D", "", text)[:15] or 0) if not isinstance(text, Typed) else float(text), float
    )
    aged = counts[melted.age.each(lambda age: age.first >= 0, bool)].sum()
    meanings = {}
    for label in labels:
        share = counts[melted.age_labels.each(label.__eq__, bool)].sum() / max(aged, 1)
        if 0.99 < share < 1.1 or share < 0.02:
            meanings[label] = TOTAL if share > 0.5 else UNKNOWN
            meaning = phrases.THE_TOTAL if share > 0.5 else phrases.UNKNOWN_AGE
            melted.context.tell(layout_problems.LABEL_BY_SUMS(label=quoted(label), meaning=meaning))
    first = group_rows(melted.age_labels.codes)[1].tolist()
    ages = {melted.age_labels.at(row): melted.age.at(row) for row in first} | meanings
    return replace(melted, age=melted.age_labels.in_use().mapped(ages.__getitem__))


def _best_of_each_role(dimensions: list[Dimension]) -> list[Dimension]:
    """Of several dimensions of sex or time, the first here is used: the fullest, then the most exact."""

    def merit(own: Dimension) -> tuple[object, ...]:
        labels = [label for label in own.cells.values if not is_total(label)]
        if own.role != "time":
            return len(labels), max(map(len, labels), default=0)
        years = {year for label in labels for year in re.findall(YEAR, label)[:1]}
        decimal = any("." in label and label.count(".") == 1 for label in labels)
        return len(years), mentions(own.name, "time"), decimal, max(map(len, labels), default=0)

    ranked = [
        sorted((own for own in dimensions if own.role == role), key=merit, reverse=True) for role in ("sex", "time")
    ]
    spare = [replace(own, role="spare") for same in ranked for own in same[1:]]
    return [
        *(same[0] for same in ranked if same),
        *(own for own in dimensions if own.role not in ("sex", "time")),
        *spare,
    ]
