"""A grid and its description to one row for each count. Nothing is guessed that the description does not leave open."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import lru_cache

import numpy as np

from ...common.arrays import Array
from ...common.cleaning import key
from ...messages import layout_problems, phrases
from ...messages.problems import InputError, quoted
from ...settings.layouts import Layout, block_of, column_letters, role_name, run_of
from ..files.columns import Coded
from ..files.sheets import Sheet
from ..grids.grid import stem_of
from ..labels.ages import INVALID, parse_age
from ..labels.phrases import sex_in, sex_label, time_label
from ..labels.sexes import NO_SEX, sex_of_word
from ..log import Log
from .context import Context
from .unpivot.dimensions import Dimension, column_dimensions, header_dimensions, is_time, role_of, unpacked
from .unpivot.melting import Melted, melted_section
from .unpivot.sections import Section, line_of
from .unpivot.shape import BLANK, MISSING, NUMBER, Shape, cell_types

_DIMENSION_ROLES = {"year": "time", "location": "place", **{name: name for name in ("age", "sex", "measure", "month")}}
HEADER_SEARCH = 30  # rows


def for_sheet(layouts: Sequence[Layout], file: int, log: Log) -> list[Layout]:
    name = stem_of(log.files[file].name).strip().casefold()
    return [
        layout
        for layout in layouts
        if not layout.sheet or any(name == own or fnmatchcase(name, own) for own in map(str.casefold, layout.sheet))
    ]


def header_row(sheet: Sheet, layout: Layout) -> int | None:
    """The row that `header` gives, else the one with most of the names that the layout uses; None if it uses none."""
    if layout.header is not None:
        return _row_at(sheet, layout.header) if layout.header else None
    names = [name for names in (*layout.columns, *layout.counts) for name in names.split("|")]
    rows = range(min(len(sheet.lines), HEADER_SEARCH))
    hits = [sum(bool(_named(sheet.row(row), name)) for name in names if len(name) > 1) for row in rows]
    return int(np.argmax(hits)) if any(hits) else None


def columns_of(sheet: Sheet, header: int | None, names: str) -> list[int]:
    """By name or pattern, else by letters such as `B` or `B:D`. Of names parted by `|`, the first that is there."""
    for name in names.split("|"):
        if header is not None and len(name) > 1 and (found := _named(sheet.row(header), name)):
            return found
        if (block := block_of(name)) and block[0] < (width := sheet.codes.shape[1]):
            return list(range(block[0], min(width if block[1] is None else block[1] + 1, width)))
        if header is not None and (found := _named(sheet.row(header), name)):
            return found
    return []


def _named(cells: Sequence[str], name: str) -> list[int]:
    if re.search(r"[*?]|\[.-.\]", name):
        return [column for column, cell in enumerate(cells) if fnmatchcase(cell, name)]
    return [column for column, cell in enumerate(cells) if cell and (cell == name or key(cell) == key(name) != "")][:1]


def required_columns(sheet: Sheet, header: int | None, names: str) -> list[int]:
    if not (columns := columns_of(sheet, header, names)):
        raise InputError(layout_problems.NO_SUCH_COLUMN(name=quoted(names)))
    return columns


def _row_at(sheet: Sheet, line: int) -> int:
    row = int(np.searchsorted(sheet.lines, line))
    if row == len(sheet.lines):
        raise InputError(layout_problems.NO_SUCH_ROW(row=line))
    return row


def described(sheet: Sheet, layouts: Sequence[Layout], log: Log) -> Melted:
    """Several tables of one sheet, such as those that stand side by side, are read as one."""
    shape = Shape(sheet, cell_types(sheet), np.zeros(len(sheet.lines), dtype=bool))
    return Melted.concat([_Table(shape, layout, log).melted() for layout in layouts])


def in_letters(sheet: Sheet, layout: Layout, log: Log) -> Layout:
    """The same table, with one closed block of counts, and with letters and numbers in place of names and runs."""
    table = _Table(Shape(sheet, cell_types(sheet), np.zeros(len(sheet.lines), dtype=bool)), layout, log)
    counts, rows = table.block()
    roles = table.column_roles
    block: tuple[str, ...] = ()
    if counts and len(rows):
        first, last = sheet.lines[rows[[0, -1]]]
        block = (f"{column_letters(counts[0])}{first}:{column_letters(counts[-1])}{last}",)
        roles = {column: "ignore" for column in range(counts[0], counts[-1]) if column not in counts} | roles
    return replace(
        layout,
        counts=block,
        header=layout.header if table.header is None else int(sheet.lines[table.header]),
        columns={column_letters(column): role for column, role in sorted(roles.items())},
        rows={str(sheet.lines[row]): role for row, role in table.row_roles.items()},
    )


class _Table:
    def __init__(self, shape: Shape, layout: Layout, log: Log) -> None:
        self.shape, self.sheet, self.layout, self.log = shape, shape.sheet, layout, log
        self.header = header_row(self.sheet, layout)
        self.overrides = {label: parse_age(age) for label, age in log.given(self.sheet.file).ages.items()}
        self.row_roles = {row: role for lines, role in layout.rows.items() for row in self._rows(lines)}
        self.column_roles = {
            column: role
            for names, role in layout.columns.items()
            for column in required_columns(self.sheet, self.header, names)
        }

    def _rows(self, lines: str) -> list[int]:
        """Row 0 is the header, wherever it stands."""
        run = run_of(lines) or range(0)
        if run.start == 0:
            return [self.header or 0]
        _row_at(self.sheet, run.start)
        return np.flatnonzero((self.sheet.lines >= run.start) & (self.sheet.lines < run.stop)).tolist()

    def block(self) -> tuple[list[int], Array]:
        """The columns of counts, and the rows that they span."""
        sheet, columns = self.sheet, list[int]()
        above = [row for row, role in self.row_roles.items() if role != "ignore"] + [self.header or 0] * (
            self.header is not None
        )
        within = np.zeros(len(sheet.lines), dtype=bool)
        for text in self.layout.counts:
            columns += columns_of(sheet, self.header, text)
            is_name = self.header is not None and len(text) > 1 and _named(sheet.row(self.header), text)
            top, bottom = (None, None) if is_name else (block_of(text) or (None,) * 4)[2:]
            below = sheet.lines >= top if top else np.arange(len(within)) > max(above, default=-1)
            within |= below & (sheet.lines <= (bottom or np.inf))
        within[[*self.row_roles, *above]] = False
        filled = (self.shape.types[within] != BLANK).any(axis=0)
        counts = sorted(set(columns) - self.column_roles.keys())
        return [column for column in counts if filled[column] or self._is_headed(column)], np.flatnonzero(within)

    def _is_headed(self, column: int) -> bool:
        return any(self.shape.types[row, column] != BLANK for row in self.row_roles)

    def melted(self) -> Melted:
        sheet, (counts, rows) = self.sheet, self.block()
        header = sorted(row for row, role in self.row_roles.items() if role != "ignore")
        labels = sorted(column for column, role in self.column_roles.items() if role != "ignore")
        data, headings = self._data_and_headings(rows, counts, labels, header)
        if not len(data):
            raise InputError(layout_problems.NO_DESCRIBED_COUNTS)
        self._require_one_header(headings[(headings > data[0]) & (headings < data[-1])], counts, header)
        headings = np.append(self._first_headings(int(rows[0]), counts), headings)
        section = Section(self.shape, header, counts, labels, [([], data)])
        names = sheet.row(self.header) if self.header is not None else [""] * sheet.codes.shape[1]
        sources = [
            (replace(dimension, name=names[column] or column_letters(column)), self.column_roles[column])
            for dimension, column in zip(column_dimensions(section), labels, strict=True)
        ]
        sources += [(dimension, self.row_roles[dimension.source]) for dimension in header_dimensions(section)]
        sources += self._constants(len(data))
        sources += self._headings(headings, data, counts, header)
        dimensions = [found for dimension, role in sources for found in self._with_role(dimension, role)]
        ages = [dimension for dimension in dimensions if dimension.role == "age"]
        if not ages:
            raise InputError(layout_problems.NO_DESCRIBED_AGE)
        used = {*self.row_roles, self.header}
        titles = [
            line_of(self.shape, row)
            for row in range(rows[0])
            if row not in used and not self.shape.types[row, counts].max() >= NUMBER
        ]
        footers = [line_of(self.shape, row) for row in range(data[-1] + 1, min(data[-1] + 30, len(sheet.lines)))]
        context = Context(
            sheet.file,
            [*sheet.titles, *filter(None, [self.layout.title, *titles[:30]])],
            self.log,
            list(filter(None, footers)),
        )
        others = [dimension for dimension in dimensions if dimension.role != "age"]
        if not header and self.header is not None and len(counts) == 1:  # the column's name may say what it counts
            others.append(Dimension("measure", phrases.HEADER, Coded.constant(names[counts[0]], 1), True, "measure"))
        melted = melted_section(section, [ages[0], *others], self.overrides, context)
        fits = [dimension.cells.each(MISFIT.__ne__, bool) for dimension in melted.dimensions.values()]
        fitting = np.asarray(np.all(fits, axis=0))
        return replace(melted if fitting.all() else melted.take(fitting), is_described=True)

    def _data_and_headings(
        self, rows: Array, counts: list[int], labels: list[int], header: list[int]
    ) -> tuple[Array, Array]:
        """A repeated header is neither. A row with an age and no counts is data, unless ages are headings."""
        codes, types = self.sheet.codes, self.shape.types
        for row in {*header, *[self.header or 0] * (self.header is not None)}:
            rows = rows[(codes[rows][:, counts] != codes[row, counts]).any(axis=1)]
        is_data = np.asarray((types[rows][:, counts] >= MISSING).any(axis=1))
        if labels:
            is_data &= (types[rows][:, labels] != BLANK).any(axis=1)
        for column in (column for column in labels if self.column_roles[column] == "age"):
            aged = self.sheet.column(column, rows).each(lambda text: parse_age(text).first >= 0, bool)
            is_data |= aged & (np.cumsum(is_data) > 0) & (np.cumsum(is_data[::-1])[::-1] > 0)
        has_numbers = (types[rows][:, counts] >= NUMBER).any(axis=1)
        return rows[is_data], rows[~is_data & ~has_numbers & (types[rows] != BLANK).any(axis=1)]

    def _first_headings(self, top: int, counts: list[int]) -> Array:
        """The headings of the first rows of counts may stand just above the block."""
        above = range(max(top - len(self.layout.headings), 0), top)
        free = [row for row in above if row not in self.row_roles and row != self.header]
        return np.array([row for row in free if not (self.shape.types[row, counts] >= NUMBER).any()], dtype=int)

    def _require_one_header(self, rows_of_text: Array, counts: list[int], header: list[int]) -> None:
        codes = self.sheet.codes[:, counts]
        labels = np.setdiff1d(codes[header], [0])
        for row in rows_of_text[np.isin(codes[rows_of_text], labels).sum(axis=1) > 1][:1]:
            raise InputError(layout_problems.HEADER_CHANGES, int(self.sheet.lines[row]))

    def _constants(self, size: int) -> Iterator[tuple[Dimension, str]]:
        for address, role in self.layout.cells.items():
            column, _, line, _ = block_of(address) or (0, 0, 1, 1)
            cells = self.sheet.row(_row_at(self.sheet, line or 1))
            if column >= len(cells):
                raise InputError(layout_problems.NO_SUCH_COLUMN(name=column_letters(column)))
            yield Dimension(address, phrases.TITLE, Coded.constant(cells[column], size)), role
        if self.layout.sheet_name:
            name = stem_of(self.log.files[self.sheet.file].name)
            yield Dimension("sheet", phrases.SHEETS, Coded.constant(name, size)), self.layout.sheet_name

    def _headings(
        self, lone: Array, data: Array, counts: list[int], header: list[int]
    ) -> Iterator[tuple[Dimension, str]]:
        """A heading goes to the first role that can read it, and holds until the next of that role.

        A sex or a year may also stand at the left of the header, each time that the header is repeated.
        """
        if not (roles := self.layout.headings):
            return
        codes = self.sheet.codes[:, counts]
        headers = {row for first in header for row in np.flatnonzero((codes == codes[first]).all(axis=1)).tolist()}
        rows = np.array(sorted({*lone.tolist(), *headers}), dtype=int)
        texts = [next(filter(None, self.sheet.row(row)[: counts[0] if row in headers else None]), "") for row in rows]
        owners = []
        for row, text in zip(rows, texts, strict=True):
            possible = [role for role in roles if text and (row not in headers or role in ("sex", "year"))]
            owners.append(next((role for role in possible if self._can_be(text, role)), None))
        for role in roles:
            own = [number for number, owner in enumerate(owners) if owner == role]
            latest = np.searchsorted(rows[own], data)
            yield (
                Dimension(
                    "heading", phrases.HEADINGS, Coded(latest, ["", *(texts[n] for n in own)]).in_use().mapped(str)
                ),
                role,
            )

    def _can_be(self, text: str, role: str) -> bool:
        if "{" in role:
            return _pattern(role).fullmatch(text) is not None
        given = self.log.given(self.sheet.file)
        tests = {
            "age": text in given.ages or parse_age(text) != INVALID,
            "sex": text in given.sexes or sex_in(text) != NO_SEX or sex_of_word(text) != NO_SEX,
            "year": is_time(time_label(text)),
        }
        return tests.get(role, True)

    def _with_role(self, dimension: Dimension, role: str) -> list[Dimension]:
        if "{" in role:
            return [found for piece, name in _pieces(dimension, role) for found in self._with_role(piece, name)]
        if role == "mixed":
            return [replace(part, role=role_of(part, self.overrides)) for part in unpacked(dimension, self.overrides)]
        if role == "ignore":
            return []
        if role not in _DIMENSION_ROLES:
            return [replace(dimension, name=dimension.name if role == "other" else role, role="further")]
        if role == "year":
            by_month = unpacked(dimension, self.overrides)
            if [part.role for part in by_month] == ["time", "month"]:
                return by_month
            dimension = replace(dimension, cells=dimension.cells.mapped(time_label))
        if role == "sex":
            given = self.log.given(self.sheet.file).sexes
            dimension = replace(
                dimension, cells=dimension.cells.mapped(lambda text: text if text in given else sex_label(text))
            )
        return [replace(dimension, role=_DIMENSION_ROLES[role])]


MISFIT = "\0"  # in place of the parts of a label that does not fit its pattern. Its counts are passed over


@lru_cache(maxsize=64)
def _pattern(role: str) -> re.Pattern[str]:
    pieces = re.split(r"\{\w+\}", role)
    # A part cannot hold the mark that ends it. It may hold spaces, unless many parts would make the search slow.
    stops = [*(re.escape((piece.strip() or piece * (len(pieces) > 4))[:1]) for piece in pieces[1:-1]), ""]
    stops[-1] = stops[-2] if len(stops) > 1 and not pieces[-1] else ""
    groups = (f"([^{stop}]{{1,80}}?)" if stop else "(.{1,80}?)" for stop in stops)
    return re.compile(
        re.escape(pieces[0]) + "".join(group + re.escape(text) for group, text in zip(groups, pieces[1:], strict=True))
    )


def _pieces(dimension: Dimension, role: str) -> Iterator[tuple[Dimension, str]]:
    names = re.findall(r"\{(\w+)\}", role)
    matches = {label: _pattern(role).fullmatch(label) for label in dimension.cells.values}
    if not any(matches.values()):
        raise InputError(layout_problems.PATTERN_MISFIT(label=quoted(dimension.cells.values[0]), pattern=quoted(role)))
    for number, name in enumerate(names, 1):
        parts = {label: match[number].strip() if match else MISFIT for label, match in matches.items()}
        yield replace(dimension, cells=dimension.cells.mapped(parts.__getitem__)), role_name(name)
