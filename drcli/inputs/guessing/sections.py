"""Finding each block's header, and telling its columns of labels from those of counts."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from ...common import limits
from ...common.arrays import Array
from ...common.cleaning import key
from ...messages import layout_problems
from ...messages.problems import InputError
from ..files.columns import Coded
from ..labels.ages import INVALID, parse_age
from ..labels.headers import role_named
from ..labels.phrases import is_total, measure_of, mentions, take_apart, words
from ..labels.sexes import NO_SEX, sex_of_word
from ..layouts.unpivot.sections import LETTERED, Section, line_of, numbers_columns
from ..layouts.unpivot.shape import A_YEAR, BLANK, MISSING, NUMBER, TEXT, Block, Shape

_FOOTNOTE = re.compile(
    r"\W*(?:sources?|fontes?|fuentes?|quelle|q|notes?|notas?)\b\s*[:.\d]|\*|\(?\d\)|\d/|\W*(?:contin\w*|cont'?d?|conclu\w*|suite|fortsetzung)\W*$"
)
_CODE = re.compile(r"\b(?:id|code|codes|cod|codigo|flags?|span|interv|start|notes?|status|mult|decimals|index)\b")


def find_sections(shape: Shape, forced: dict[str, str]) -> list[Section]:
    """`forced` maps the keys of column names to the roles that the config gives them."""
    if len(shape.blocks) > limits.BLOCKS:
        raise InputError(layout_problems.TOO_MANY_BLOCKS(limit=limits.BLOCKS))
    headers: list[list[int]] = []
    blocks_by_header: list[list[Block]] = []
    for block in shape.blocks:
        previous = headers[-1] if headers else None
        header = _header_rows(shape, block, previous)
        if previous is None and (header or block.rows)[0] > limits.HEADER_LINES:
            raise InputError(layout_problems.NO_TABLE_IN_REACH(limit=limits.HEADER_LINES))
        if previous is None or (header and not np.array_equal(shape.sheet.codes[header], shape.sheet.codes[previous])):
            headers.append(header)
            blocks_by_header.append([])
        rows_of_text = [row for row in block.above if row not in header]
        blocks_by_header[-1].append(Block(rows_of_text, block.rows))
    return [_section(shape, header, blocks, forced) for header, blocks in zip(headers, blocks_by_header, strict=True)]


def _section(shape: Shape, header: list[int], blocks: list[Block], forced: dict[str, str]) -> Section:
    section = Section(shape, header, counts=[], labels=[], blocks=[([], block.rows) for block in blocks])
    _sort_columns(section, forced)
    for (lines, _), block in zip(section.blocks, blocks, strict=True):
        texts = (line_of(shape, row, section.width) for row in block.above)
        lines += [line for line in texts if line and not _FOOTNOTE.match(words(line))]
    return section


def _header_rows(shape: Shape, block: Block, previous: list[int] | None) -> list[int]:
    """The rows just above a block that have cells over its numbers. `previous` is the header before this one."""
    types = shape.types
    numeric = (types[block.rows[:200]] >= MISSING).mean(axis=0) > 0.5
    # A heading stands in the first columns, which may hold numbers too: bare ages, or years.
    first_column = np.argmax((types[block.rows[:200]] != BLANK).any(axis=0))
    holds_counts = numeric & (np.arange(len(numeric)) > first_column)
    header: list[int] = []
    for row in reversed(block.above):
        filled = types[row] != BLANK
        if (filled & holds_counts).any():
            header.append(row)
        elif header and not _has_header_above(shape, row, holds_counts, block):
            break
        elif header:
            header.append(row)
    header = header[: limits.HEADER_ROWS][::-1]
    is_first_block = previous is None
    if previous and np.array_equal(shape.sheet.codes[header[-len(previous) :]], shape.sheet.codes[previous]):
        return header[-len(previous) :]
    if not is_first_block and holds_counts.sum() > 1 and all((types[row] != BLANK).sum() == 1 for row in header):
        return []
    fewest_rows = 1 if is_first_block else 0
    while len(header) > fewest_rows and _is_line(shape, header[0]):
        header.pop(0)
    while len(header) > 1 and _is_heading(shape, header[-1], holds_counts):
        header.pop()
    return header


def _has_header_above(shape: Shape, row: int, holds_counts: Array, block: Block) -> bool:
    """Whether a row with nothing over the counts lies within the header. Only labels reach across a blank row."""
    if row <= block.above[0]:
        return False
    above = [
        text
        for text, is_over_counts in zip(shape.sheet.row(row - 1), holds_counts, strict=True)
        if is_over_counts and text
    ]
    return len(above) > 1 and (bool(shape.types[row].any()) or all(map(_names_counts, above)))


def _is_line(shape: Shape, row: int) -> bool:
    """A sentence alone on the top row is a title, wherever it stands."""
    cells = [text for text in shape.sheet.row(row) if text] or [""]
    cut_at_commas = len(cells[0].split()) > 6 and bool(shape.types[row, 0]) and len(cells) < 5
    return cut_at_commas or (len(cells) == 1 and (len(cells[0].split()) > 4 or ":" in cells[0]))


def _is_heading(shape: Shape, row: int, holds_counts: Array) -> bool:
    """A sex or a place, alone on the row below the header, heads the first block."""
    cells = [text for text in shape.sheet.row(row) if text]
    return len(cells) == 1 and holds_counts.sum() > 1 and not measure_of(cells[0]).known and key(cells[0]) != "persons"


def _sort_columns(section: Section, forced: dict[str, str]) -> None:
    """Put each column among the section's labels or its counts, and stop where a second table starts."""
    shape, rows = section.shape, section.rows
    sample = rows[:: max(len(rows) // 5000, 1)] if len(rows) > 5000 else rows
    types = shape.types[sample]
    numbers, texts = (types >= NUMBER).sum(axis=0), (types == TEXT).sum(axis=0)
    last_text = max(np.flatnonzero((texts > numbers) & (texts > len(sample) / 4)).tolist(), default=-1)
    is_filled = (shape.types[rows] != BLANK).any(axis=0)
    header = [row for row in section.header if not numbers_columns(section, row)]
    uses_in_lowest_row = Counter(shape.sheet.row(header[-1]) if header else ())  # names do not repeat
    for column in range(types.shape[1]):
        name = section.name(column)
        role = forced.get(key(name), "")
        above = [shape.sheet.texts[shape.sheet.codes[row, column]] for row in header]
        follows_gap = is_filled[column] and section.counts and not is_filled[column - 1]
        if follows_gap and ((not any(above) and _rest_is_unheaded(section, column)) or _starts_again(section, column)):
            section.width = column
            break
        if not is_filled[column]:
            if column > last_text and any(take_apart(text).year or parse_age(text).first >= 0 for text in above):
                section.counts.append(column)  # a year with no figures yet still has its place in the header
        elif texts[column] > numbers[column] + (types[:, column] == MISSING).sum():
            section.labels.append(column)
        elif role in ("deaths", "population", "count"):
            section.counts.append(column)
        elif role:
            section.labels.append(column)
        else:
            cells = shape.sheet.column(column, rows[:20_000])
            repeated = bool(above and above[-1]) and uses_in_lowest_row[above[-1]] > 2
            is_label = (
                not repeated
                and not any(map(_names_counts, above))
                and _is_label(name, cells, types[:, column], bool(column < last_text), bool(section.counts))
            )
            if is_label:
                section.labels.append(column)
            else:
                section.counts.append(column)


def _starts_again(section: Section, column: int) -> bool:
    """Whether a second table stands here, whose columns of labels repeat the first one's names."""
    return bool(section.name(column)) and section.name(column) in map(section.name, section.labels)


def _rest_is_unheaded(section: Section, column: int) -> bool:
    return bool((section.shape.types[section.header, column:] != BLANK).sum() == 0)


def _names_counts(cell: str) -> bool:
    """Whether a header's cell is a label, such as a year or a sex, rather than the name of a dimension."""
    if len(pieces := re.split("[;|]", cell)) > 1:
        return any(_names_counts(piece.strip()) for piece in pieces)
    parts = take_apart(cell)
    if LETTERED.fullmatch(cell):
        return True
    if cell and (parse_age(cell) != INVALID or parts.sex != NO_SEX or sex_of_word(cell) != NO_SEX or is_total(cell)):
        return True
    return bool(parts.year) and not mentions(parts.rest, "age", "sex", "place")


def _is_label(name: str, cells: Coded, types: Array, before_text: bool, after_counts: bool) -> bool:
    """Whether a column of numbers holds labels: years, ages or codes."""
    measure = measure_of(name)
    of_years = bool((types[types != BLANK] == A_YEAR).all())
    if (measure.known and not of_years and not _CODE.search(words(name))) or key(name) in ("m", "f", "h"):
        return False
    if (
        mentions(name, "age", "sex", "time", "place", "month")
        or role_named(name) == "day"
        or _CODE.search(words(name))
        or (of_years and not after_counts)
    ):
        return True
    values = np.array([int(text) if text.isdecimal() and len(text) < 10 else -1 for text in cells.values])
    ages = np.sort(values[(values >= 0) & (values <= 130)])
    if len(ages) > max(7, 0.9 * len(values)) and ages[-1] >= 60 and np.isin(np.diff(ages), (1, 4, 5, 10)).all():
        uses = np.bincount(cells.codes)
        return bool(uses.max() <= 2 * np.median(uses))
    steady = len(cells.codes) > 10 and np.count_nonzero(np.diff(cells.codes)) < len(cells.codes) / 5
    counter = len(values) > 3 and bool((np.diff(values[cells.codes]) == 1).all())
    return bool(counter or (not after_counts and (before_text or (steady and values.max() > 0))))
