"""What an .xlsx file's markup shows before its cells are loaded: its size, and formulas that have no value."""

from __future__ import annotations

import io
import re
import zipfile

from ...common import limits
from .sheets import too_many_cells

_CELL = re.compile(rb'c r="([A-Z]{1,3})')
_FORMULA = re.compile(
    rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"([^>/]*)><(?:\w+:)?f[ >/](?:[^<]*</(?:\w+:)?f>|[^<]*)(?:<(?:\w+:)?v>([^<]*))?'
)
_SAMPLE = 2**22


def inspect(data: bytes) -> dict[str, list[tuple[int, int]]]:
    """For each sheet's part, the row and column (from 0) of each formula that was never calculated.

    Raises InputError for too many cells: counting them in the markup takes seconds, and loading them minutes.
    """
    archive = zipfile.ZipFile(io.BytesIO(data))
    names = archive.namelist()
    stale = "xl/workbook.xml" in names and b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    sheet_names = [name for name in names if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)]
    cells = 0
    uncalculated = {}
    for name in sheet_names:
        markup = archive.read(name)
        cells += _cells(markup)
        if cells > limits.SHEET_CELLS:
            raise too_many_cells()
        formulas = _FORMULA.findall(markup) if re.search(rb"[<:]f[ >]", markup) else []
        # Some programs store 0 for every formula, and ask Excel to calculate them on opening.
        blank = (b"", b"0") if stale and all(value in (b"", b"0") for *_, value in formulas) else (b"",)
        uncalculated[name] = [
            (int(row) - 1, _column(letters) - 1)
            for letters, row, attributes, value in formulas
            if value in blank and b't="str"' not in attributes
        ]
    return uncalculated


def _cells(markup: bytes) -> int:
    """The cells that are written, or those that the rows span if that is more, as judged from both ends."""
    written = sum(markup.count(tag) for tag in (b"<c ", b"<c>", b"<c/>", b":c "))
    if written > limits.SHEET_CELLS:
        return written
    ends = markup[:_SAMPLE] + markup[-_SAMPLE:] if len(markup) > 2 * _SAMPLE else markup
    widths = []
    for row in ends.split(b"row>"):
        last_cell_start = max(row.rfind(b'c r="'), 0)
        if last_cell := _CELL.match(row, last_cell_start):
            widths.append(_column(last_cell[1]))
    return max(written, markup.count(b"row>") * sum(widths) // max(len(widths), 1))


def _column(letters: bytes) -> int:
    """A column's number from its letters: A is 1, and AA is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def without_raised_marks(data: bytes) -> bytes:
    """The workbook without its superscript runs of text, which would otherwise join the digits before them."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {name: archive.read(name) for name in archive.namelist() if re.match(r"xl/(worksheets/|sharedStr)", name)}
    if not any(b"superscript" in markup for markup in parts.values()):
        return data
    run = re.compile(
        rb"(?<=</r>)<r><rPr>(?:<[^<>]*/>){0,20}?<vertAlign val=.superscript.\s*/>"
        rb"(?:<[^<>]*/>){0,20}</rPr><t[^<>]*>[^<]*</t></r>"
    )
    cleaned = io.BytesIO()
    with zipfile.ZipFile(cleaned, "w") as book:
        for name in archive.namelist():
            book.writestr(name, run.sub(b"", parts[name]) if name in parts else archive.read(name))
    return cleaned.getvalue()
