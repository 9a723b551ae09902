"""Stata, SPSS, dBase and Parquet files. Only the columns that a layout asks for are loaded."""

from __future__ import annotations

import importlib
import io
import re
import struct
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from ...common import limits
from ...common.cleaning import key
from ...common.code_pages import DBASE_CODE_PAGES
from ...messages import file_problems
from ...messages.problems import InputError
from ..files.columns import cell_text
from ..files.sheets import too_many_cells
from ..labels import vocabulary
from ..labels.headers import read_header
from ..labels.phrases import years_in
from .tables import FrameTable

Load = Callable[[Sequence[int], int | None], pd.DataFrame]
Opened = tuple[list[str], int, Load, list[str]]  # names, rows, the loader, titles
_STATA_CHUNK = 2**18


@contextmanager
def damage_named(form: str) -> Iterator[None]:
    """The libraries raise many kinds of error for a damaged file. Their words may quote it, and so are not shown."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(file_problems.DAMAGED_FILE(form=form, reason=type(error).__name__)) from None


def data_table(data: bytes, form: str, file: int, encoding: str | None) -> FrameTable:
    with damage_named(form):
        names, size, load, titles = _OPENERS[form](data, encoding)

    def guarded(columns: Sequence[int], rows: int | None) -> pd.DataFrame:
        with damage_named(form):
            return load(columns, rows)

    if size > limits.SHEET_CELLS:
        raise too_many_cells()
    return FrameTable(names, size, guarded, file, form, titles)


def _extra(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise InputError(file_problems.EXTRA_NEEDED(extra=extra, package=package)) from None


def _labelled(cells: pd.Series, labels: dict[Any, Any]) -> pd.Series:
    """Values by their labels, where they have one: ages often have a label only for `100 and over`."""
    codes, values = pd.factorize(cells, use_na_sentinel=False)
    positions, distinct = pd.factorize(np.array([labels.get(value, value) for value in values], dtype=object))
    return (
        pd.Series(pd.Categorical.from_codes(positions[codes], pd.Index(distinct)))
        if labels
        else cells.reset_index(drop=True)
    )


def _told_apart(labels: dict[Any, Any]) -> dict[Any, Any]:
    """Two codes with one label stay two, unless the label is for what is unknown."""
    uses = Counter(labels.values())
    twice = {label for label, count in uses.items() if count > 1 and key(str(label)) not in vocabulary.keys("unknown")}
    return {code: f"{label} ({cell_text(code)})" if label in twice else label for code, label in labels.items()}


def _telling_names(names: list[str], labels: Sequence[str | None]) -> list[str]:
    """A variable such as v12 goes by its label."""
    return [
        label
        if label
        and re.fullmatch(r"[A-Za-z]{1,3}_?\d+[a-z]?", name)
        and not read_header((name,)).roles
        and not years_in(name)
        else name
        for name, label in zip(names, labels, strict=True)
    ]


def _stata(data: bytes, encoding: str | None) -> Opened:
    def reader() -> Any:
        return pd.read_stata(io.BytesIO(data), iterator=True, convert_categoricals=False)

    with reader() as stata:
        names, title = list(stata.variable_labels()), stata.data_label
        size, sets = stata._nobs, dict(zip(names, stata._lbllist, strict=True))  # pandas has no public names for these
        if size > len(data):
            raise ValueError("more rows than bytes")
        titles, is_old = stata.variable_labels(), stata._format_version < 118
        labels = {name: _told_apart(of_values) for name, of_values in stata.value_labels().items()}

    def decoded(text: Any) -> Any:
        """Old files do not name their encoding, and pandas takes it for Latin-1."""
        return (
            text.encode("latin-1", "replace").decode(encoding, "replace")
            if is_old and encoding and isinstance(text, str)
            else text
        )

    def load(columns: Sequence[int], rows: int | None) -> pd.DataFrame:
        wanted, count = [names[column] for column in columns], min(size, rows or size)
        with reader() as stata:
            parts = [stata.read(min(_STATA_CHUNK, count - at), columns=wanted) for at in range(0, count, _STATA_CHUNK)]
        frame = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=wanted)
        frame = pd.DataFrame({name: _labelled(frame[name], labels.get(sets[name], {})) for name in wanted})
        return frame.map(decoded) if is_old and encoding else frame

    return _telling_names(names, [decoded(titles[name]) for name in names]), size, load, [decoded(title)]


def _spss(data: bytes, encoding: str | None) -> Opened:
    read = _extra("pyreadstat", "spss").read_sav
    about = read(io.BytesIO(data), metadataonly=True, encoding=encoding)[1]
    names, labels = list(about.column_names), about.variable_value_labels

    def load(columns: Sequence[int], rows: int | None) -> pd.DataFrame:
        wanted = [names[column] for column in columns]
        frame = read(io.BytesIO(data), usecols=wanted, row_limit=rows or 0, encoding=encoding)[0]
        return pd.DataFrame({name: _labelled(frame[name], _told_apart(labels.get(name, {}))) for name in wanted})

    return (
        _telling_names(names, about.column_labels),
        about.number_rows or len(data) // max(len(names), 1),
        load,
        [about.file_label or ""],
    )


def _parquet(data: bytes, encoding: str | None) -> Opened:
    parquet = _extra("pyarrow.parquet", "parquet").ParquetFile(io.BytesIO(data))
    names, about = [name for name in parquet.schema_arrow.names if not name.startswith("__index")], parquet.metadata
    if sum(about.row_group(n).total_byte_size for n in range(about.num_row_groups)) > limits.FILE_BYTES:
        raise InputError(file_problems.CONTENT_TOO_LARGE(limit=limits.size(limits.FILE_BYTES)))

    def load(columns: Sequence[int], rows: int | None) -> pd.DataFrame:
        wanted = [names[column] for column in columns]
        table = next(parquet.iter_batches(rows, columns=wanted)) if rows and about.num_rows else parquet.read(wanted)
        frame = table.to_pandas(strings_to_categorical=True, date_as_object=False, ignore_metadata=True)[wanted]
        return frame.astype({column.name: float for column in table.schema if str(column.type).startswith("decimal")})

    return names, about.num_rows, load, []


def _dbase(data: bytes, encoding: str | None) -> Opened:
    """Fixed-width records after a list of fields. Slicing them with NumPy is far faster than the dBase libraries."""
    size, start, width = struct.unpack_from("<IHH", data, 4)
    fields, offset = [], 1  # each record starts with its mark of deletion
    for at in range(32, start - 31, 32):
        if data[at] == 0x0D:
            break
        kind, length = chr(data[at + 11]), data[at + 16]
        fields.append((data[at : at + 11].split(b"\0")[0].decode("latin-1"), kind, offset, length))
        offset += length
    if offset > width or start + size * width > len(data) or not fields:
        raise ValueError("the fields do not fit the records")
    records = np.frombuffer(data, np.uint8, size * width, start).reshape(size, width)
    kept = np.flatnonzero(records[:, 0] != ord("*"))

    def value(raw: bytes, kind: str) -> str | float:
        if kind == "I":
            return float(int.from_bytes(raw.ljust(4, b"\0"), "little", signed=True))
        if kind == "B" and len(raw) <= 8:
            return float(struct.unpack("<d", raw.ljust(8, b"\0"))[0])
        if kind == "Y":
            return int.from_bytes(raw.ljust(8, b"\0"), "little", signed=True) / 10_000
        try:
            text = raw.decode("utf-8").strip()
        except UnicodeDecodeError:
            text = raw.decode(encoding or DBASE_CODE_PAGES.get(data[29], "cp1252"), "replace").strip()
        return float(text) if kind in "NF" and text.lstrip("-").replace(".", "", 1).isdecimal() else text

    def load(columns: Sequence[int], rows: int | None) -> pd.DataFrame:
        found = {}
        for column in columns:
            _, kind, first, length = fields[column]
            raw, codes = np.unique(records[kept[:rows], first : first + length].view(f"S{length}"), return_inverse=True)
            found[column] = _labelled(
                pd.Series(codes.ravel()), {n: value(own, kind) for n, own in enumerate(raw.tolist())}
            )
        return pd.DataFrame(found)

    return [name for name, *_ in fields], len(kept), load, []


_OPENERS = {"Stata file": _stata, "SPSS file": _spss, "Parquet file": _parquet, "dBase file": _dbase}
