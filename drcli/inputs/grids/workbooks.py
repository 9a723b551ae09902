"""Workbooks, and the other formats that are not delimited text, as tables."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ...common import limits
from ...messages import file_problems
from ...messages.problems import InputError, quoted
from ..files import cubes, markup
from ..files.html import html_tables
from ..files.markup import UNCALCULATED, Worksheet
from ..files.sheets import too_many_cells
from ..files.sources import Stored
from ..files.xlsx_markup import inspect, without_raised_marks
from ..log import Log
from .data_files import damage_named, data_table
from .tables import FrameTable, RowsTable, Table

_CUBES = {"PC-Axis file": cubes.pc_axis, "JSON-stat file": cubes.json_stat}


def is_workbook(stored: Stored) -> bool:
    return stored.form in _WORKBOOKS


def single_table(stored: Stored, log: Log) -> Table:
    if stored.form not in _CUBES:
        return data_table(stored.data, stored.form, stored.file, log.settings.encoding)
    with damage_named(stored.form):
        frame, titles = _CUBES[stored.form](stored.data)
    return FrameTable.of(frame, stored.file, stored.form, titles)


def sheet_tables(book: Stored, log: Log) -> list[Table]:
    """Every visible sheet that has cells, or the one that is named."""
    with damage_named("workbook"):
        sheets = [sheet for sheet in _WORKBOOKS[book.form](book.data) if any(sheet.rows)]
    if not sheets:
        raise InputError(file_problems.NO_CELLS)
    tables: list[Table] = []
    for sheet in _chosen_sheets(sheets, book.file, log):
        if line := next((line for line, row in enumerate(sheet.rows, start=1) if UNCALCULATED in row), None):
            message = file_problems.UNCALCULATED_FORMULAS(name=quoted(sheet.name))
            log.report(book.file, message, line)
        if book.form == "html":
            file = book.file
        else:  # each sheet counts as a file
            book_file = log.files[book.file]
            file = log.add_file(f"{book_file.name} [{sheet.name}]", book_file.sha256)
        tables.append(RowsTable(sheet.rows, file))
    log.update_file(book.file, read_as="workbook")
    return tables


def _chosen_sheets(sheets: list[Worksheet], file: int, log: Log) -> list[Worksheet]:
    if name := log.given(file).sheet or log.settings.sheet:
        named = [sheet for sheet in sheets if sheet.name.strip().casefold() == name.casefold()]
        if not named:
            names = ", ".join(quoted(sheet.name) for sheet in sheets)
            raise InputError(file_problems.NO_SUCH_SHEET(name=quoted(name), names=names))
        return named
    hidden_names = [quoted(sheet.name) for sheet in sheets if sheet.hidden]
    if 0 < len(hidden_names) < len(sheets):
        log.report(file, file_problems.HIDDEN_SHEETS(names=", ".join(hidden_names[:10])))
        return [sheet for sheet in sheets if not sheet.hidden]
    return sheets


def _xlsx(data: bytes) -> Iterator[Worksheet]:
    import openpyxl

    uncalculated = inspect(data)
    book = openpyxl.load_workbook(
        io.BytesIO(without_raised_marks(data)), read_only=True, data_only=True, keep_links=False
    )
    cells = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state them wrongly
        rows = []
        for values in sheet.iter_rows(values_only=True):
            cells += max(len(values), 1)
            if cells > limits.SHEET_CELLS:
                raise too_many_cells()
            row = list(values)
            while row and row[-1] is None:
                row.pop()
            rows.append(row)
        for line, column in uncalculated.get(sheet._worksheet_path.lstrip("/"), ()):
            rows[line] += [None] * (column + 1 - len(rows[line]))
            rows[line][column] = UNCALCULATED
        yield Worksheet(sheet.title, rows, sheet.sheet_state != "visible")


def _xls(data: bytes) -> Iterator[Worksheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return "#ERROR" if cell.ctype in (xlrd.XL_CELL_ERROR, xlrd.XL_CELL_BOOLEAN) else cell.value

    for sheet in book.sheets():
        yield Worksheet(sheet.name, [[value(cell) for cell in row] for row in sheet.get_rows()], bool(sheet.visibility))


_WORKBOOKS: dict[str, Callable[[bytes], Iterable[Worksheet]]] = {
    "xlsx": _xlsx,
    "xls": _xls,
    "ods": markup.open_document,
    "xml": markup.excel_2003,
    "html": html_tables,
}
