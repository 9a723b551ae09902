"""Result tables for programs: CSV and JSON, as chunks of UTF-8."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from ..common.arrays import Array, group_rows
from ..common.threads import in_threads
from .digits import number_bytes, padded

_CHUNK_ROWS = 2**14
_CHUNK_BYTES = 2**24
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_chunks(frame: pd.DataFrame) -> Iterator[bytes]:
    yield (",".join(frame.columns) + "\n").encode()
    yield from _rows(frame, ["", *[","] * (frame.shape[1] - 1), "\n"], _csv_cell, "", None)


def json_chunks(frame: pd.DataFrame) -> Iterator[bytes]:
    """A list of objects, one on each line. JSON has no infinity, so that is null too."""
    joints = [f", {json.dumps(name)}: " for name in frame.columns]
    joints = [",\n{" + joints[0].removeprefix(", "), *joints[1:], "}"]
    rows = _rows(frame, joints, lambda value: json.dumps(value, ensure_ascii=False), "null", "null")
    yield b"[" + next(rows, b"").removeprefix(b",")
    yield from rows
    yield b"\n]\n"


def _csv_cell(value: object) -> str:
    """A leading apostrophe keeps a spreadsheet from running a label as a formula."""
    text = str(value)
    if text.startswith(FORMULA_STARTS):
        text = "'" + text
    if "," in text or '"' in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text


def _rows(
    frame: pd.DataFrame, joints: Sequence[str], cell: Callable[[object], str], missing: str, infinite: str | None
) -> Iterator[bytes]:
    """The rows, with `joints` before, between and after their cells."""
    width = 1

    def encode(column: pd.Series) -> Callable[[slice], Array]:
        nonlocal width
        if column.dtype.kind in "iuf":
            numbers = column.to_numpy(dtype=float, na_value=np.nan)
            return lambda rows: number_bytes(numbers[rows], missing, infinite)
        codes, values = _distinct(column)
        texts = [missing if blank else cell(value) for value, blank in zip(values, pd.isna(values), strict=True)]
        width += max(map(len, texts), default=0)
        return lambda rows: _looked_up(texts, codes[rows])

    columns = [encode(frame[name]) for name in frame.columns]
    step = min(_CHUNK_ROWS, max(_CHUNK_BYTES // width, 1))

    def chunk(start: int) -> bytes:
        cells = [column(slice(start, start + step)) for column in columns]
        between = [np.broadcast_to(np.frombuffer(j.encode(), np.uint8), (len(cells[0]), len(j))) for j in joints]
        pieces = [piece for pair in zip(between, cells, strict=False) for piece in pair]
        matrix = np.hstack([*pieces, between[-1]]).ravel()
        return matrix[matrix != 0].tobytes()

    return in_threads(chunk, range(0, len(frame), step))


def _distinct(column: pd.Series) -> tuple[Array, Array]:
    """Each row's position among the column's objects. Rows share their labels, so addresses tell them apart."""
    if getattr(column.dtype, "storage", "") == "pyarrow":  # which holds no objects
        codes, distinct = pd.factorize(column, use_na_sentinel=False)
        return codes, distinct.to_numpy(dtype=object)
    objects = np.asarray(column.array if column.dtype.kind == "O" else column.to_numpy(dtype=object), dtype=object)
    codes, first = group_rows(np.frombuffer(objects.tobytes(), dtype=np.intp))
    return codes, objects[first]


def _looked_up(texts: Sequence[str], codes: Array) -> Array:
    positions, used = pd.factorize(codes)
    return padded([texts[code] for code in used])[positions]
