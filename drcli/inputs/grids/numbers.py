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
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:e[-+]?\d+)?%?",
        re.ASCII,
    )
    for mark, other in _OTHER.items()
}


@dataclass(frozen=True)
class Numbers:
    """A column's values, NaN where there is none, and the text of the rows that gave none."""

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
        starts = np.cumsum([0, *(len(part.values) for part in parts)]).tolist()
        unread = {
            row + start: text for part, start in zip(parts, starts, strict=False) for row, text in part.unread.items()
        }
        return cls(np.concatenate([part.values for part in parts]), unread)

    def by_file(self, file: Array) -> tuple[Array, Array]:
        """Each run of rows of one file, and the size of its counts."""
        runs, sums = [], []
        for part in slices(len(file), 2**20):
            sizes, starts = np.abs(self.values[part], dtype=float), np.flatnonzero(np.diff(file[part], prepend=-1))
            runs.append(file[part][starts])
            sums.append(np.add.reduceat(np.where(sizes < 1e30, sizes, 0), starts))
        return np.concatenate(runs), np.concatenate(sums)

    def at(self, rows: Array) -> Numbers:
        found = np.flatnonzero(np.isin(rows, list(self.unread))).tolist() if self.unread else []
        return Numbers(self.values[rows], {position: self.unread[rows[position]] for position in found})

    def take(self, keep: Array) -> Numbers:
        position = np.cumsum(keep) - 1
        return Numbers(self.values[keep], {int(position[r]): text for r, text in self.unread.items() if keep[r]})


def is_missing(text: str) -> bool:
    return not (text := _tidy(text)) or text in vocabulary.phrases("missing")


def looks_numeric(text: str) -> bool:
    """A number under either convention, perhaps with a flag."""
    text = _tidy(text) if len(text) < 60 else ""
    return any(form.fullmatch(text) for form in _FORMS.values())


def read_cells(cells: Coded, line: Array, file: Array, separator: str, scaled: bool, log: Log) -> Numbers:
    """Counts that are all under one convention. `scaled` ones, such as thousands, may well have decimals."""
    typed = [isinstance(text, Typed) or (text.isascii() and text.isdigit() and len(text) < 16) for text in cells.values]
    values = np.array([float(text) if own else np.nan for text, own in zip(cells.values, typed, strict=True)])[
        cells.codes
    ]
    rows = np.flatnonzero(np.isnan(values))
    column = Mixed(values, rows, cells[rows].in_use(), any(isinstance(text, Typed) for text in cells.values))
    grid = Grid(read_header(("",)), [column], np.broadcast_to(file[0], len(line)), line, separator=separator)
    return read_numbers(grid, [0], [], log, whole=not scaled, scaled=scaled)[0]


def read_numbers(
    grid: Grid, columns: Sequence[int], dates: Sequence[int], log: Log, whole: bool = False, scaled: bool = False
) -> dict[int, Numbers]:
    """Parse the given columns. `dates` are only consulted for their decimal mark.

    `whole` says that people or deaths are counted one by one, and `scaled` that they are in thousands.
    """
    typed = {column: Mixed.of(grid.columns[column]) for column in columns}
    cells = {column: _tidied(part) for column, part in typed.items()}
    if grid.file[0] != grid.file[-1]:
        _require_plain(grid, cells)
    votes = {column: _votes(part) for column, part in cells.items()}
    as_text = grid.as_text
    for column, part in cells.items():
        if as_text and part.parsed_points and _winner(votes[column]) != ".":
            typed[column] = Mixed.of(as_text(column))
            cells[column] = _tidied(typed[column])
            votes[column] = _votes(cells[column])
    dated = Counter(m[1] for c in dates for text in grid.text(c).values if (m := re.fullmatch(r"\d{4}([.,])\d+", text)))
    of_file = _winner(sum(votes.values(), Counter())) or _winner(dated)
    likely = _likely_mark(grid, cells, scaled) if (whole or scaled) and not of_file else None
    result = {}
    for column, part in cells.items():
        mark = _winner(votes[column]) or _unproven_mark(grid, column, cells, of_file or likely, log)
        if mark == "," and any("," in text or "." in text for text in part.text.values):
            log.report(grid.first_file, file_problems.DECIMAL_COMMA)
        result[column] = _convert(part, mark, log.settings.zeros, typed[column])
    return result


def _tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub(r"(?<=\d) ?[¹²³⁰⁴-⁹†‡]+\)?$", "", text))
    text = text.replace("’", "'").replace("−", "-").strip().lower().replace(" %", "%")
    return text if text[-1:].isdigit() else _FLAG.sub("", text)


def _tidied(part: Mixed) -> Mixed:
    return replace(part, text=part.text.mapped(_tidy))


def _proves_point(values: Array) -> Array:
    """Parsed values that rule out points between thousands: 12.5, 0.125, 1234.567, 12345."""
    with np.errstate(all="ignore"):
        size = np.abs(values)
        odd_digits = np.abs(size * 1000 - np.round(size * 1000)) > 1e-6
        return odd_digits | (size >= 10_000) | ((size % 1 > 0) & ((size < 1) | (size >= 1000)))


def _require_plain(grid: Grid, cells: dict[int, Mixed]) -> None:
    """Files parsed together may hold only numbers that each file alone would read alike."""
    starts = np.flatnonzero(np.diff(grid.file, prepend=-1))
    proven, fractions = np.zeros(len(starts), dtype=bool), np.zeros(len(starts), dtype=bool)
    for part in cells.values():
        if not all(re.fullmatch(r"|0?\.\d+", text) for text in part.text.values):
            raise NotPlain
        proven |= np.logical_or.reduceat(_proves_point(part.values), starts)
        fractions |= part.parsed_points
    if (fractions & ~proven).any():
        raise NotPlain


def _votes(part: Mixed) -> Counter[str]:
    """How many distinct cells can be read with only one of the two decimal marks."""
    votes: Counter[str] = Counter()
    for text in part.text.values:
        if not text.isdigit() and len(text) < 40:
            marks = [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
            votes.update(marks if len(marks) == 1 else ())
    for start in range(0, len(part.values) if part.parsed_points else 0, _SLICE):
        votes["."] += int(_proves_point(part.values[start : start + _SLICE]).sum())
    return votes


def _winner(votes: Counter[str]) -> str | None:
    return None if votes["."] == votes[","] else max(".,", key=votes.__getitem__)


def _likely_mark(grid: Grid, cells: dict[int, Mixed], scaled: bool) -> str | None:
    """Where every marked count is like 30.287. Real decimals would not all have three digits beside a bare 977."""
    texts = [text for part in cells.values() for text in part.text.values]
    marked = [text for text in texts if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text)]
    if len(marked) < 3 or len({text[-4] for text in marked}) > 1:
        return None
    bare = np.concatenate(
        [[float(t) for t in texts if t.isascii() and t.isdigit()], *(p.values[p.values > 0] for p in cells.values())]
    )
    if (bare >= 1000).any():
        return None
    seen = marked[0][-4]
    if scaled:
        return None if len(bare) else seen
    return _OTHER[seen] if len(bare) or grid.separator != "," else None


def _unproven_mark(grid: Grid, column: int, cells: dict[int, Mixed], of_file: str | None, log: Log) -> str:
    """The mark of a column whose own cells, such as 1.234, allow both."""
    part = cells[column]
    doubtful = [t for t in part.text.values if re.search("[.,]", t) and any(f.fullmatch(t) for f in _FORMS.values())]
    if not doubtful:
        return of_file or "."
    if log.settings.decimal:
        return "," if log.settings.decimal == "comma" else "."
    if of_file:
        return of_file
    seen = "," if "," in doubtful[0] else "."
    texts = [text for other in cells.values() for text in other.text.values]
    unmarked = any((other.values >= 1000).any() for other in cells.values())
    unmarked |= any(text.isdigit() and len(text) > 3 for text in texts)
    if unmarked and (seen == "." or grid.separator != ","):
        return seen  # this file does not mark its thousands
    if grid.separator == "," and (
        seen == "," or not (np.isfinite(part.values).any() or any(map(str.isdigit, part.text.values)))
    ):
        log.report(grid.first_file, file_problems.DECIMAL_POINT)
        return "."
    row = part.rows[np.argmax(part.text.codes == list(part.text.values).index(doubtful[0]))]
    raise InputError(
        file_problems.AMBIGUOUS_MARK(value=quoted(doubtful[0])),
        int(grid.line[row]),
        grid.header.names[column],
    )


def _convert(part: Mixed, mark: str, zeros: Sequence[str], typed: Mixed) -> Numbers:
    zero_marks = {_tidy(zero) for zero in zeros} - {""}
    values = part.values
    if not len(part.rows):
        return Numbers(values, {})
    drop = str.maketrans({mark: ".", _OTHER[mark]: None, " ": None, "'": None, "%": None})

    def number(text: str) -> float:
        if text in zero_marks:
            return 0.0
        if len(text) >= 40 or not _FORMS[mark].fullmatch(text) or text.count(mark) > 1:
            return math.nan
        return float(text.translate(drop)) / (100 if text.endswith("%") else 1)

    values = values.copy()
    values[part.rows] = part.text.each(number, float)
    unread = np.flatnonzero(np.isnan(values[part.rows]) & part.text.each(bool, bool))
    return Numbers(values, {int(part.rows[cell]): typed.text.at(int(cell)).strip() for cell in unread})
