"""Numbers in any convention. The decimal mark is decided by column and file, never by cell."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Array, slices
from ...messages import file_problems
from ...messages.problems import InputError, quoted
from ..files.columns import Coded, Mixed
from ..files.sheets import Typed
from ..labels import vocabulary
from ..labels.headers import read_header
from ..log import Log
from .grid import Grid, NotPlain

# Eurostat's flags, and footnote marks. After a missing value too: `: c`.
_FLAG = re.compile(r"(?<=[\d:])(?: [bcdefimnprsuz]{1,3}|[pr]| ?\*{1,3}| ?[(\[](?:[a-z]{1,2}|\d)[)\]])$")
_SLICE = 2**15
_OTHER = {".": ",", ",": "."}


def _number_form(decimal_mark: str) -> re.Pattern[str]:
    """The ways to write a number that has this decimal mark."""
    in_threes = rf"[1-9]\d{{0,2}}(?:[{_OTHER[decimal_mark]} ']\d{{3}})+"  # 1,234,567
    in_lakhs = r"[1-9]\d?(?:,\d\d)+,\d{3}"  # 12,34,567
    with_whole_part = rf"(?:\d+|{in_threes}|{in_lakhs})(?:[{decimal_mark}]\d*)?"
    fraction_alone = rf"[{decimal_mark}]\d+"
    return re.compile(rf"[-+]?(?:{with_whole_part}|{fraction_alone})(?:e[-+]?\d+)?%?", re.ASCII)


_FORMS = {mark: _number_form(mark) for mark in _OTHER}


@dataclass(frozen=True)
class Numbers:
    """A column's values, with NaN where there is none. `unread` holds, by row, the text that was not a number."""

    values: Array
    unread: dict[int, str]

    @property
    def sizes(self) -> Array:
        """For judging a table as a whole: zero where there is no possible count."""
        return np.where(np.abs(self.values) < 1e15, self.values, 0)

    def blanks_as_zero(self) -> Numbers:
        blank = np.isnan(self.values)
        blank[list(self.unread)] = False
        return Numbers(np.where(blank, 0.0, self.values), self.unread)

    @classmethod
    def blank(cls, size: int) -> Numbers:
        return cls(np.full(size, np.nan), {})

    @classmethod
    def concat(cls, parts: Sequence[Numbers]) -> Numbers:
        unread: dict[int, str] = {}
        start = 0
        for part in parts:
            unread |= {row + start: text for row, text in part.unread.items()}
            start += len(part.values)
        return cls(np.concatenate([part.values for part in parts]), unread)

    def by_file(self, file: Array) -> tuple[Array, Array]:
        """Each run of rows of one file, and the size of its counts."""
        runs, sums = [], []
        for rows in slices(len(file), 2**20):
            sizes = np.abs(self.values[rows], dtype=float)
            files = file[rows]
            starts = np.flatnonzero(np.append(True, files[1:] != files[:-1]))
            runs.append(files[starts])
            sums.append(np.add.reduceat(np.where(sizes < 1e30, sizes, 0), starts))
        return np.concatenate(runs), np.concatenate(sums)

    def at(self, rows: Array) -> Numbers:
        unread_positions = np.flatnonzero(np.isin(rows, list(self.unread))).tolist() if self.unread else []
        return Numbers(self.values[rows], {position: self.unread[rows[position]] for position in unread_positions})

    def take(self, keep: Array) -> Numbers:
        position = np.cumsum(keep) - 1
        return Numbers(self.values[keep], {int(position[row]): text for row, text in self.unread.items() if keep[row]})


def is_missing(text: str) -> bool:
    text = _tidy(text)
    return not text or text in vocabulary.phrases("missing")


def looks_numeric(text: str) -> bool:
    """A number under either convention, perhaps with a flag."""
    text = _tidy(text) if len(text) < 60 else ""
    return any(form.fullmatch(text) for form in _FORMS.values())


def read_cells(cells: Coded, line: Array, file: Array, separator: str, scaled: bool, log: Log) -> Numbers:
    """Counts that are all under one convention. `scaled` ones, such as thousands, may well have decimals."""
    values = cells.each(_plain_number, float)
    rows = np.flatnonzero(np.isnan(values))
    column = Mixed(values, rows, cells[rows].in_use(), any(isinstance(text, Typed) for text in cells.values))
    grid = Grid(read_header(("",)), [column], np.broadcast_to(file[0], len(line)), line, separator=separator)
    return read_numbers(grid, [0], [], log, whole=not scaled, scaled=scaled)[0]


def _plain_number(text: str) -> float:
    """The value of a cell that means the same under any convention; NaN for any other."""
    is_plain = isinstance(text, Typed) or (text.isascii() and text.isdigit() and len(text) < 16)
    return float(text) if is_plain else np.nan


def read_numbers(
    grid: Grid, columns: Sequence[int], dates: Sequence[int], log: Log, whole: bool = False, scaled: bool = False
) -> dict[int, Numbers]:
    """Parse the given columns. `dates` are only consulted for their decimal mark.

    `whole` says that people or deaths are counted one by one, and `scaled` that they are in thousands.
    """
    typed = {column: Mixed.of(grid.columns[column]) for column in columns}
    cells = {column: _tidied(mixed) for column, mixed in typed.items()}
    if grid.file[0] != grid.file[-1]:
        _require_plain(grid, cells)
    votes = {column: _votes(mixed) for column, mixed in cells.items()}
    as_text = grid.as_text
    for column, mixed in cells.items():
        # The parser took each point for a decimal one. Where that is not proven, go back to the text.
        if as_text and mixed.parsed_points and _winner(votes[column]) != ".":
            typed[column] = Mixed.of(as_text(column))
            cells[column] = _tidied(typed[column])
            votes[column] = _votes(cells[column])
    date_votes = _date_votes(grid, dates)
    file_mark = _winner(sum(votes.values(), Counter())) or _winner(date_votes)
    likely_mark = _likely_mark(grid, cells, scaled) if (whole or scaled) and not file_mark else None
    numbers = {}
    for column, mixed in cells.items():
        mark = _winner(votes[column]) or _unproven_mark(grid, column, cells, file_mark or likely_mark, log)
        if mark == "," and any("," in text or "." in text for text in mixed.text.values):
            log.report(grid.first_file, file_problems.DECIMAL_COMMA)
        numbers[column] = _convert(mixed, mark, log.settings.zeros, typed[column])
    return numbers


def _tidy(text: str) -> str:
    """The text in lower case and plain characters, without its flag or footnote mark."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub(r"(?<=\d) ?[¹²³⁰⁴-⁹†‡]+\)?$", "", text))
    text = text.replace("’", "'").replace("−", "-").strip().lower().replace(" %", "%")
    return text if text[-1:].isdigit() else _FLAG.sub("", text)


def _tidied(mixed: Mixed) -> Mixed:
    return replace(mixed, text=mixed.text.mapped(_tidy))


def _proves_point(values: Array) -> Array:
    """Parsed values that rule out points between thousands: 12.5, 0.125, 1234.567, 12345."""
    with np.errstate(all="ignore"):
        size = np.abs(values)
        odd_digits = np.abs(size * 1000 - np.round(size * 1000)) > 1e-6
        return odd_digits | (size >= 10_000) | ((size > np.floor(size)) & ((size < 1) | (size >= 1000)))


def _require_plain(grid: Grid, cells: dict[int, Mixed]) -> None:
    """Files parsed together may hold only numbers that each file alone would read alike."""
    starts = np.flatnonzero(np.diff(grid.file, prepend=-1))
    proven, fractions = np.zeros(len(starts), dtype=bool), np.zeros(len(starts), dtype=bool)
    for mixed in cells.values():
        if not all(re.fullmatch(r"|0?\.\d+", text) for text in mixed.text.values):
            raise NotPlain
        proven |= np.logical_or.reduceat(_proves_point(mixed.values), starts)
        fractions |= mixed.parsed_points
    if (fractions & ~proven).any():
        raise NotPlain


def _votes(mixed: Mixed) -> Counter[str]:
    """How many distinct cells can be read with only one of the two decimal marks."""
    votes: Counter[str] = Counter()
    for text in mixed.text.values:
        if not text.isdigit() and len(text) < 40:
            marks = [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
            if len(marks) == 1:
                votes[marks[0]] += 1
    if mixed.parsed_points:
        for rows in slices(len(mixed.values), _SLICE):
            votes["."] += int(_proves_point(mixed.values[rows]).sum())
    return votes


def _date_votes(grid: Grid, date_columns: Sequence[int]) -> Counter[str]:
    """How many distinct dates, such as 1996.5, have each decimal mark."""
    votes: Counter[str] = Counter()
    for column in date_columns:
        for text in grid.text(column).values:
            if date_match := re.fullmatch(r"\d{4}([.,])\d+", text):
                votes[date_match[1]] += 1
    return votes


def _winner(votes: Counter[str]) -> str | None:
    if votes["."] == votes[","]:
        return None
    return "." if votes["."] > votes[","] else ","


def _likely_mark(grid: Grid, cells: dict[int, Mixed], scaled: bool) -> str | None:
    """The likely decimal mark where every count with a mark is like 30.287, or None.

    Beside a bare 977, such a mark parts the thousands: real decimals would not all have three digits.
    """
    texts = [text for mixed in cells.values() for text in mixed.text.values]
    marked = [text for text in texts if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text)]
    if len(marked) < 3 or len({text[-4] for text in marked}) > 1:
        return None
    bare_in_text = [float(text) for text in texts if text.isascii() and text.isdigit()]
    bare_parsed = [mixed.values[mixed.values > 0] for mixed in cells.values()]
    bare = np.concatenate([bare_in_text, *bare_parsed])
    if (bare >= 1000).any():
        return None
    seen = marked[0][-4]
    if scaled:
        return None if len(bare) else seen
    return _OTHER[seen] if len(bare) or grid.separator != "," else None


def _unproven_mark(grid: Grid, column: int, cells: dict[int, Mixed], file_mark: str | None, log: Log) -> str:
    """The mark of a column whose own cells, such as 1.234, allow both. Raises InputError if nothing decides it."""
    mixed = cells[column]
    marked = [text for text in mixed.text.values if re.search("[.,]", text)]
    doubtful = [text for text in marked if any(form.fullmatch(text) for form in _FORMS.values())]
    if not doubtful:
        return file_mark or "."
    if log.settings.decimal:
        return "," if log.settings.decimal == "comma" else "."
    if file_mark:
        return file_mark
    seen = "," if "," in doubtful[0] else "."
    if any(map(_has_unmarked_thousands, cells.values())) and (seen == "." or grid.separator != ","):
        return seen  # this file does not mark its thousands
    has_bare_numbers = np.isfinite(mixed.values).any() or any(map(str.isdigit, mixed.text.values))
    if grid.separator == "," and (seen == "," or not has_bare_numbers):
        log.report(grid.first_file, file_problems.DECIMAL_POINT)
        return "."
    code = list(mixed.text.values).index(doubtful[0])
    row = mixed.rows[np.argmax(mixed.text.codes == code)]
    raise InputError(
        file_problems.AMBIGUOUS_MARK(value=quoted(doubtful[0])), int(grid.line[row]), grid.header.names[column]
    )


def _has_unmarked_thousands(mixed: Mixed) -> bool:
    return bool((mixed.values >= 1000).any()) or any(text.isdigit() and len(text) > 3 for text in mixed.text.values)


def _convert(mixed: Mixed, mark: str, zeros: Sequence[str], typed: Mixed) -> Numbers:
    """Read the column's text with this decimal mark. `typed` is the column before it was tidied, for messages."""
    zero_marks = {_tidy(zero) for zero in zeros} - {""}
    values = mixed.values
    if not len(mixed.rows):
        return Numbers(values, {})
    to_plain = str.maketrans({mark: ".", _OTHER[mark]: None, " ": None, "'": None, "%": None})

    def number(text: str) -> float:
        if text in zero_marks:
            return 0.0
        if len(text) >= 40 or not _FORMS[mark].fullmatch(text) or text.count(mark) > 1:
            return math.nan
        return float(text.translate(to_plain)) / (100 if text.endswith("%") else 1)

    values = values.copy()
    values[mixed.rows] = mixed.text.each(number, float)
    unread = np.flatnonzero(np.isnan(values[mixed.rows]) & mixed.text.each(bool, bool))
    return Numbers(values, {int(mixed.rows[cell]): typed.text.at(int(cell)).strip() for cell in unread})
