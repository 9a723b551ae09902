"""Excel workbooks: every sheet that holds a known table, or the one that is named."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ... import limits
from ...problems import InputError, quoted
from ...text.cleaning import clean
from ..log import Log
from .columns import cell_text
from .grid import Grid, find_header, grid_of_rows
from .sources import XLS, Workbook
from .xlsx_markup import inspect, too_many_cells

UNCALCULATED = "=a formula with no value"


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[list[Any]]
    hidden: bool = False


def sheet_grids(workbook: Workbook, log: Log) -> list[Grid]:
    wanted = log.settings.sheet
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            found = _xls(workbook.data) if workbook.data.startswith(XLS) else _xlsx(workbook.data)
            sheets = {sheet.name: sheet for sheet in found}
    except InputError:
        raise
    except Exception as error:  # the two libraries raise many kinds for a damaged file
        raise InputError(f"cannot be opened as a workbook ({quoted(error)}). Save it again as .xlsx.") from None
    chosen = [name for name in sheets if wanted is None or name.strip().casefold() == wanted.casefold()]
    if not chosen:
        raise InputError(f"has no sheet {quoted(wanted)}. Give --sheet one of: {', '.join(map(quoted, sheets))}.")
    if wanted is None and (hidden := [name for name in chosen if sheets[name].hidden]) and hidden != chosen:
        message = f"hidden sheets were passed over: {', '.join(map(quoted, hidden))}. --sheet reads one."
        log.report("note", workbook.file, message)
        chosen = [name for name in chosen if name not in hidden]
    grids, passed = [], {}
    for name in chosen:
        rows = sheets[name].rows
        head = [[cell_text(cell) for cell in row] for row in rows[: limits.HEADER_LINES + 1]]
        try:
            position, header = find_header(enumerate(head, start=1), log.renames, len(rows) > len(head))
        except InputError as error:
            passed[name] = error
            continue
        if formulas := [line for line, row in enumerate(rows, start=1) if UNCALCULATED in row]:
            message = (
                f"sheet {quoted(name)} has formulas that were never calculated. Open and save it in a spreadsheet."
            )
            log.report("warning", workbook.file, message, formulas[0])
        file = log.add_file(f"{log.files[workbook.file].name} [{name}]", log.files[workbook.file].sha256)
        grid = grid_of_rows(header, rows[position + 1 :], range(position + 2, len(rows) + 1), file)
        title = clean(" ".join(cell for row in head[:position] for cell in row if cell))
        # Cells beside a sheet's table are remarks: unlike a stray separator, they shift nothing.
        if len(grid):
            grids.append(replace(grid, title=title, form="workbook sheet", overflow=None))
        else:
            log.reject_file(file, InputError("has a header but no rows."))
    if len(passed) == len(chosen):
        name, reason = max(passed.items(), key=lambda item: item[1].line is not None)
        raise InputError(f"in sheet {quoted(name)}, {reason}", reason.line, reason.column)
    for name, reason in passed.items():
        if reason.line:
            log.report("warning", workbook.file, f"sheet {quoted(name)} was passed over: {reason}", reason.line)
        else:
            log.report("note", workbook.file, f"sheet {quoted(name)} holds no known table.")
    log.update_file(workbook.file, read_as="workbook")
    return grids


def _xlsx(data: bytes) -> Iterator[Sheet]:
    import openpyxl

    uncalculated = inspect(data)
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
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
        yield Sheet(sheet.title, rows, sheet.sheet_state != "visible")


def _xls(data: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return "#ERROR" if cell.ctype in (xlrd.XL_CELL_ERROR, xlrd.XL_CELL_BOOLEAN) else cell.value

    for sheet in book.sheets():
        yield Sheet(sheet.name, [[value(cell) for cell in row] for row in sheet.get_rows()], bool(sheet.visibility))
