"""The tables of a sheet that has no description: the sections that hold counts by age, with their dimensions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...common.cleaning import key
from ...messages import input_notes, layout_problems, phrases
from ...messages.catalogue import Message
from ...messages.problems import InputError
from ...settings.layouts import column_letters
from ..files.columns import Coded
from ..files.sheets import Sheet
from ..labels.ages import OPEN, Age, parse_overrides
from ..layouts.context import Context, Obstacle
from ..layouts.unpivot.dimensions import (
    Dimension,
    ages_of,
)
from ..layouts.unpivot.sections import Section, line_of
from ..layouts.unpivot.shape import Shape
from ..log import Log
from .blocks import find_shape
from .headings import Heading, titles_and_headings
from .roles import forced_roles, section_dimensions
from .sections import find_sections

Readable = tuple[Section, list[Dimension]]  # a section with its dimensions, the ages first
PassedOver = tuple[Section, Obstacle]  # a section with the reason why it is not read


def guessed_tables(sheet: Sheet, log: Log) -> tuple[list[Readable], Context]:
    """Raises InputError if no counts by age are found. Sections beside such counts are passed over, and named."""
    forced = forced_roles(sheet.file, log)
    shape = find_shape(sheet)
    sections = find_sections(shape, forced)
    if not sections:
        raise InputError(layout_problems.NO_BLOCK)
    overrides = parse_overrides(log.given(sheet.file).ages)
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
    tables = []
    for section, dimensions in readable:
        from_headings = _heading_dimensions(section, [next(remaining_headings) for _ in section.blocks])
        tables.append((section, [*dimensions, *from_headings]))
    log.matched |= {
        ("columns", theirs)
        for _, theirs in log.renames_of(sheet.file)
        if key(theirs) in set(map(key, sheet.texts[:5000]))
    }
    return tables, context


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


def _heading_dimensions(section: Section, headings: list[Heading]) -> Iterator[Dimension]:
    sizes = [len(rows) for _, rows in section.blocks]
    for slot in ("sex", "time", "measure", "part", "place"):
        if any(slot in heading for heading in headings):
            labels = Coded.of_cells(np.array([heading.get(slot, "") for heading in headings], dtype=object))
            is_named_place = slot == "place" and any("named" in heading for heading in headings)
            role = slot if is_named_place or slot in ("sex", "time", "measure") else ""
            name = "heading" if slot == "place" else f"heading ({slot})"
            yield Dimension(name, phrases.HEADINGS, Coded(np.repeat(labels.codes, sizes), labels.values), role=role)
