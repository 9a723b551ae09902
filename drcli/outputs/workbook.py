"""results.xlsx: a sheet for each table, with real numbers and a frozen header."""

from __future__ import annotations

import datetime as dt
import io
import math
from collections.abc import Mapping
from typing import Any

import pandas as pd
import xlsxwriter

from .wording import COLUMNS, PERCENT

SHEET_ROWS = 1_048_575  # below the header
_CHUNK_ROWS = 10_000


def too_long(tables: Mapping[str, pd.DataFrame]) -> dict[str, str]:
    """For each table that no sheet can hold, the words that stand in its place."""
    return {
        name: f"{name} has {len(frame):,} rows, more than a sheet holds, so it is only in {name}.csv."
        for name, frame in tables.items()
        if len(frame) > SHEET_ROWS
    }


def workbook(tables: Mapping[str, pd.DataFrame]) -> bytes:
    buffer, absent = io.BytesIO(), too_long(tables)
    large = sum(frame.size for frame in tables.values()) > 2_000_000  # then rows go through temporary files
    book = xlsxwriter.Workbook(buffer, {"constant_memory": large, "in_memory": not large})
    book.set_properties({"created": dt.datetime(2000, 1, 1)})  # the same input gives the same bytes
    bold, ratio = book.add_format({"bold": True, "bottom": 1}), book.add_format({"num_format": "0.000"})
    for name, frame in tables.items():
        sheet = book.add_worksheet(name)
        if name in absent:
            sheet.write_string(0, 0, absent[name])
            continue
        for column, heading in enumerate(frame.columns):
            width = {"location": 24, "notes": 80, "message": 80, "interpretation": 26}.get(heading, len(heading) + 4)
            is_ratio = COLUMNS.get(heading, ("", ""))[1] in (PERCENT, ".3f")
            sheet.set_column(column, column, max(width, 10), ratio if is_ratio else None)
            sheet.write_string(0, column, heading, bold)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(frame), frame.shape[1] - 1)
        _write_rows(sheet, frame)
    book.close()
    return buffer.getvalue()


def _write_rows(sheet: Any, frame: pd.DataFrame) -> None:
    """Text is written as text, so a label that starts with = is never a formula."""
    for start in range(0, len(frame), _CHUNK_ROWS):
        part = frame.iloc[start : start + _CHUNK_ROWS]
        for row, values in enumerate(zip(*(part[name].tolist() for name in part), strict=True), start + 1):
            for column, value in enumerate(values):
                if isinstance(value, str):
                    if value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter takes this for its own markup
                        sheet.write_rich_string(row, column, value[0], value[1], value[2:])
                    elif value:
                        sheet.write_string(row, column, value)
                elif isinstance(value, bool):
                    sheet.write_boolean(row, column, value)
                elif isinstance(value, int | float) and math.isfinite(value):
                    sheet.write_number(row, column, value)
                elif isinstance(value, float) and math.isinf(value):
                    sheet.write_string(row, column, str(value))
