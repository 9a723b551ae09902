"""Turning a grid into one row for each count, by its description. Only what the description leaves open is guessed."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...common.arrays import Array
from ...messages import layout_problems, phrases
from ...messages.problems import InputError, quoted
from ...settings.layouts import Layout, block_of, column_letters, role_name, run_of
from ..files.columns import Coded
from ..files.sheets import Sheet
from ..grids.grid import stem_of
from ..labels.ages import INVALID, parse_age, parse_overrides
from ..labels.phrases import sex_in, sex_label, take_apart, time_label
from ..labels.sexes import NO_SEX, sex_of_word
from ..log import Log
from .addresses import columns_named, columns_of, header_row, required_columns, row_at
from .context import Context, keyed
from .unpivot.dimensions import Dimension, column_dimensions, header_dimensions, is_time, role_of, unpacked
from .unpivot.melting import Melted, melted_section
from .unpivot.sections import Section, line_of
from .unpivot.shape import BLANK, MISSING, NUMBER, Shape, cell_types

_DIMENSION_ROLES = {"year": "time", "location": "place", **{name: name for name in ("age", "sex", "measure", "month")}}
MISFIT = "\0"  # stands for each part of a label that does not fit its pattern. Its counts are passed over


def described(sheet: Sheet, layouts: Sequence[Layout], log: Log) -> Melted:
    """Several tables of one sheet, such as those that stand side by side, are read as one."""
    shape = Shape(sheet, cell_types(sheet), np.zeros(len(sheet.lines), dtype=bool))
    parts = [_Table(shape, layout, log).melted() for layout in layouts]
    return Melted.concat(_with_own_titles(parts, [layout.title for layout in layouts]))


def _with_own_titles(parts: list[Melted], titles: list[str]) -> list[Melted]:
    """Joined tables keep only the first one's titles, so what their own titles say differently becomes a dimension."""
    said = {
        "sex": [sex_label(title) if sex_in(title) != NO_SEX else "" for title in titles],
        "time": [take_apart(title).year for title in titles],
        "place": [keyed(title, "place") for title in titles],
    }
    for role, labels in said.items():
        for part, label in zip(parts, labels, strict=True):
            lacks_role = all(dimension.role != role for dimension in part.dimensions.values())
            if label and lacks_role and len(set(labels)) > 1:
                part.dimensions[role] = Dimension(role, phrases.TITLE, Coded.constant(label, len(part)), role=role)
    return parts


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
        self.overrides = parse_overrides(log.given(self.sheet.file).ages)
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
        row_at(self.sheet, run.start)
        return np.flatnonzero((self.sheet.lines >= run.start) & (self.sheet.lines < run.stop)).tolist()

    def block(self) -> tuple[list[int], Array]:
        """The columns of counts, and the rows that they span."""
        sheet = self.sheet
        header_rows = [row for row, role in self.row_roles.items() if role != "ignore"]
        if self.header is not None:
            header_rows.append(self.header)
        columns: list[int] = []
        within = np.zeros(len(sheet.lines), dtype=bool)
        for text in self.layout.counts:
            columns += columns_of(sheet, self.header, text)
            is_name = self.header is not None and len(text) > 1 and columns_named(sheet.row(self.header), text)
            block = None if is_name else block_of(text)
            top, bottom = block[2:] if block else (None, None)
            below = sheet.lines >= top if top else np.arange(len(within)) > max(header_rows, default=-1)
            within |= below & (sheet.lines <= (bottom or np.inf))
        within[[*self.row_roles, *header_rows]] = False
        filled = (self.shape.types[within] != BLANK).any(axis=0)
        counts = sorted(set(columns) - self.column_roles.keys())
        return [column for column in counts if filled[column] or self._is_headed(column)], np.flatnonzero(within)

    def _is_headed(self, column: int) -> bool:
        return any(self.shape.types[row, column] != BLANK for row in self.row_roles)

    def melted(self) -> Melted:
        sheet = self.sheet
        counts, rows = self.block()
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
        dimensions = [dimension for source, role in sources for dimension in self._with_role(source, role)]
        ages = [dimension for dimension in dimensions if dimension.role == "age"]
        if not ages:
            raise InputError(layout_problems.NO_DESCRIBED_AGE)
        others = [dimension for dimension in dimensions if dimension.role != "age"]
        if not header and self.header is not None and len(counts) == 1:  # the column's name may say what it counts
            others.append(Dimension("measure", phrases.HEADER, Coded.constant(names[counts[0]], 1), True, "measure"))
        context = self._context(rows[0], data[-1], counts)
        melted = melted_section(section, [ages[0], *others], self.overrides, context)
        fits = [dimension.cells.each(MISFIT.__ne__, bool) for dimension in melted.dimensions.values()]
        fitting = np.asarray(np.all(fits, axis=0))
        return replace(melted if fitting.all() else melted.take(fitting), is_described=True)

    def _context(self, first_row: int, last_row: int, counts: list[int]) -> Context:
        """The lines of text above the block are its titles, and those below are its footnotes."""
        sheet = self.sheet
        described_rows = {*self.row_roles, self.header}
        lines_above = [
            line_of(self.shape, row)
            for row in range(first_row)
            if row not in described_rows and self.shape.types[row, counts].max() < NUMBER
        ]
        lines_below = [line_of(self.shape, row) for row in range(last_row + 1, min(last_row + 30, len(sheet.lines)))]
        titles = [*sheet.titles, *filter(None, [self.layout.title, *lines_above[:30]])]
        return Context(sheet.file, titles, self.log, list(filter(None, lines_below)))

    def _data_and_headings(
        self, rows: Array, counts: list[int], labels: list[int], header: list[int]
    ) -> tuple[Array, Array]:
        """The rows of data, and the rows of headings. A repeated header is neither.

        A row with an age and no counts is data, if it stands between rows of data.
        """
        codes, types = self.sheet.codes, self.shape.types
        for row in header if self.header is None else {*header, self.header}:
            rows = rows[(codes[rows][:, counts] != codes[row, counts]).any(axis=1)]
        is_data = np.asarray((types[rows][:, counts] >= MISSING).any(axis=1))
        if labels:
            is_data &= (types[rows][:, labels] != BLANK).any(axis=1)
        for column in (column for column in labels if self.column_roles[column] == "age"):
            aged = self.sheet.column(column, rows).each(lambda text: parse_age(text).first >= 0, bool)
            has_data_above = np.cumsum(is_data) > 0
            has_data_below = np.cumsum(is_data[::-1])[::-1] > 0
            is_data |= aged & has_data_above & has_data_below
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
        other_headers = rows_of_text[np.isin(codes[rows_of_text], labels).sum(axis=1) > 1]
        if len(other_headers):
            raise InputError(layout_problems.HEADER_CHANGES, int(self.sheet.lines[other_headers[0]]))

    def _constants(self, size: int) -> Iterator[tuple[Dimension, str]]:
        for address, role in self.layout.cells.items():
            column, _, line, _ = block_of(address) or (0, 0, 1, 1)
            cells = self.sheet.row(row_at(self.sheet, line or 1))
            if column >= len(cells):
                raise InputError(layout_problems.NO_SUCH_COLUMN(name=column_letters(column)))
            yield Dimension(address, phrases.TITLE, Coded.constant(cells[column], size)), role
        if self.layout.sheet_name:
            name = stem_of(self.log.files[self.sheet.file].name)
            yield Dimension("sheet", phrases.SHEETS, Coded.constant(name, size)), self.layout.sheet_name

    def _headings(
        self, heading_rows: Array, data: Array, counts: list[int], header: list[int]
    ) -> Iterator[tuple[Dimension, str]]:
        """A heading goes to the first role that can read it, and holds until the next of that role.

        A sex or a year may also stand at the left of the header, each time that the header is repeated.
        """
        if not (roles := self.layout.headings):
            return
        codes = self.sheet.codes[:, counts]
        headers: set[int] = set()  # the header's rows, and their repeats
        for row in header:
            headers.update(np.flatnonzero((codes == codes[row]).all(axis=1)).tolist())
        rows = np.array(sorted({*heading_rows.tolist(), *headers}), dtype=int)
        texts, roles_of_texts = [], []
        for row in rows:
            cells = self.sheet.row(row)[: counts[0]] if row in headers else self.sheet.row(row)
            text = next(filter(None, cells), "")
            possible = [role for role in roles if text and (row not in headers or role in ("sex", "year"))]
            texts.append(text)
            roles_of_texts.append(next((role for role in possible if self._can_be(text, role)), None))
        for role in roles:
            positions = [position for position, role_of_text in enumerate(roles_of_texts) if role_of_text == role]
            headings_above = np.searchsorted(rows[positions], data)
            labels = Coded(headings_above, ["", *(texts[position] for position in positions)])
            yield Dimension("heading", phrases.HEADINGS, labels.in_use().mapped(str)), role

    def _can_be(self, text: str, role: str) -> bool:
        if "{" in role:
            return _pattern(role).fullmatch(text) is not None
        file_settings = self.log.given(self.sheet.file)
        tests = {
            "age": text in file_settings.ages or parse_age(text) != INVALID,
            "sex": text in file_settings.sexes or sex_in(text) != NO_SEX or sex_of_word(text) != NO_SEX,
            "year": is_time(time_label(text)),
        }
        return tests.get(role, True)

    def _with_role(self, dimension: Dimension, role: str) -> list[Dimension]:
        if "{" in role:
            return [inner for piece, name in _pieces(dimension, role) for inner in self._with_role(piece, name)]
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
            explained = self.log.given(self.sheet.file).sexes
            labels = dimension.cells.mapped(lambda text: text if text in explained else sex_label(text))
            dimension = replace(dimension, cells=labels)
        return [replace(dimension, role=_DIMENSION_ROLES[role])]


@lru_cache(maxsize=64)
def _pattern(role: str) -> re.Pattern[str]:
    """The regular expression for a pattern such as `{sex}_{age}`, with a group for each part."""
    pieces = re.split(r"\{\w+\}", role)
    # A part cannot hold the mark that ends it. It may hold spaces, unless many parts would make the search slow.
    has_many_parts = len(pieces) > 4
    separators = [piece.strip() or (piece if has_many_parts else "") for piece in pieces[1:-1]]
    stops = [re.escape(separator[:1]) for separator in separators]
    stops.append(stops[-1] if stops and not pieces[-1] else "")
    expression = re.escape(pieces[0])
    for stop, text_after in zip(stops, pieces[1:], strict=True):
        group = f"([^{stop}]{{1,80}}?)" if stop else "(.{1,80}?)"
        expression += group + re.escape(text_after)
    return re.compile(expression)


def _pieces(dimension: Dimension, role: str) -> Iterator[tuple[Dimension, str]]:
    names = re.findall(r"\{(\w+)\}", role)
    matches = {label: _pattern(role).fullmatch(label) for label in dimension.cells.values}
    if not any(matches.values()):
        raise InputError(layout_problems.PATTERN_MISFIT(label=quoted(dimension.cells.values[0]), pattern=quoted(role)))
    for number, name in enumerate(names, 1):
        parts = {label: match[number].strip() if match else MISFIT for label, match in matches.items()}
        yield replace(dimension, cells=dimension.cells.mapped(parts.__getitem__)), role_name(name)
