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
from typing import Any, NamedTuple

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
_STATA_CHUNK = 2**18


class Opened(NamedTuple):
    names: list[str]  # of the columns
    size: int  # the number of rows
    load: Load
    titles: list[str]


@contextmanager
def damage_named(form: str) -> Iterator[None]:
    """Turn any error of a library into one about a damaged file. Its text may quote the file, and so is not shown."""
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
    """Import an optional package, or tell the user which extra to install."""
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise InputError(file_problems.EXTRA_NEEDED(extra=extra, package=package)) from None


def _labelled(cells: pd.Series, labels: dict[Any, Any]) -> pd.Series:
    """Values by their labels, where they have one: ages often have a label only for `100 and over`."""
    if not labels:
        return cells.reset_index(drop=True)
    codes, values = pd.factorize(cells, use_na_sentinel=False)
    positions, distinct = pd.factorize(np.array([labels.get(value, value) for value in values], dtype=object))
    return pd.Series(pd.Categorical.from_codes(positions[codes], pd.Index(distinct)))


def _told_apart(labels: dict[Any, Any]) -> dict[Any, Any]:
    """Where two codes have one label, add the code to it. Labels that mean "unknown" may be shared."""
    uses = Counter(labels.values())
    twice = {label for label, count in uses.items() if count > 1 and key(str(label)) not in vocabulary.keys("unknown")}
    return {code: f"{label} ({cell_text(code)})" if label in twice else label for code, label in labels.items()}


def _telling_names(names: list[str], labels: Sequence[str | None]) -> list[str]:
    """A variable such as v12 goes by its label."""

    def says_nothing(name: str) -> bool:
        is_numbered = re.fullmatch(r"[A-Za-z]{1,3}_?\d+[a-z]?", name)
        return bool(is_numbered) and not read_header((name,)).roles and not years_in(name)

    return [label if label and says_nothing(name) else name for name, label in zip(names, labels, strict=True)]


def _stata(data: bytes, encoding: str | None) -> Opened:
    def reader() -> Any:
        return pd.read_stata(io.BytesIO(data), iterator=True, convert_categoricals=False)

    with reader() as stata:
        variable_labels = stata.variable_labels()
        names = list(variable_labels)
        title = stata.data_label
        # pandas has no public names for the next three.
        size = stata._nobs
        label_set_of = dict(zip(names, stata._lbllist, strict=True))
        is_old = stata._format_version < 118
        if size > len(data):
            raise ValueError("more rows than bytes")
        label_sets = {name: _told_apart(labels) for name, labels in stata.value_labels().items()}

    def decoded(text: Any) -> Any:
        """Old files do not name their encoding, and pandas takes it for Latin-1."""
        if is_old and encoding and isinstance(text, str):
            return text.encode("latin-1", "replace").decode(encoding, "replace")
        return text

    def load(columns: Sequence[int], rows: int | None) -> pd.DataFrame:
        chosen_names = [names[column] for column in columns]
        row_count = min(size, rows or size)
        chunk_sizes = [min(_STATA_CHUNK, row_count - start) for start in range(0, row_count, _STATA_CHUNK)]
        with reader() as stata:
            chunks = [stata.read(chunk_size, columns=chosen_names) for chunk_size in chunk_sizes]
        frame = pd.concat(chunks, ignore_index=True) if chunks else pd.DataFrame(columns=chosen_names)
        labelled = {name: _labelled(frame[name], label_sets.get(label_set_of[name], {})) for name in chosen_names}
        frame = pd.DataFrame(labelled)
        return frame.map(decoded) if is_old and encoding else frame

    telling_names = _telling_names(names, [decoded(variable_labels[name]) for name in names])
    return Opened(telling_names, size, load, [decoded(title)])


def _spss(data: bytes, encoding: str | None) -> Opened:
    read = _extra("pyreadstat", "spss").read_sav
    metadata = read(io.BytesIO(data), metadataonly=True, encoding=encoding)[1]
    names, labels = list(metadata.column_names), metadata.variable_value_labels

    def load(columns: Sequence[int], rows: int | None) -> pd.DataFrame:
        chosen_names = [names[column] for column in columns]
        frame = read(io.BytesIO(data), usecols=chosen_names, row_limit=rows or 0, encoding=encoding)[0]
        return pd.DataFrame({name: _labelled(frame[name], _told_apart(labels.get(name, {}))) for name in chosen_names})

    size = metadata.number_rows or len(data) // max(len(names), 1)  # some files do not state it
    return Opened(_telling_names(names, metadata.column_labels), size, load, [metadata.file_label or ""])


def _parquet(data: bytes, encoding: str | None) -> Opened:
    parquet = _extra("pyarrow.parquet", "parquet").ParquetFile(io.BytesIO(data))
    names = [name for name in parquet.schema_arrow.names if not name.startswith("__index")]
    metadata = parquet.metadata
    unpacked_bytes = sum(metadata.row_group(group).total_byte_size for group in range(metadata.num_row_groups))
    if unpacked_bytes > limits.FILE_BYTES:
        raise InputError(file_problems.CONTENT_TOO_LARGE(limit=limits.size(limits.FILE_BYTES)))

    def load(columns: Sequence[int], rows: int | None) -> pd.DataFrame:
        chosen_names = [names[column] for column in columns]
        if rows and metadata.num_rows:
            table = next(parquet.iter_batches(rows, columns=chosen_names))
        else:
            table = parquet.read(chosen_names)
        frame = table.to_pandas(strings_to_categorical=True, date_as_object=False, ignore_metadata=True)
        decimals = [column.name for column in table.schema if str(column.type).startswith("decimal")]
        return frame[chosen_names].astype(dict.fromkeys(decimals, float))

    return Opened(names, metadata.num_rows, load, [])


class _Field(NamedTuple):
    """A column of a dBase file."""

    name: str
    kind: str  # a letter, such as N for a number
    offset: int  # in bytes, from the start of a record
    length: int


def _dbase(data: bytes, encoding: str | None) -> Opened:
    """Fixed-width records after a list of fields. Slicing them with NumPy is far faster than the dBase libraries."""
    size, header_bytes, width = struct.unpack_from("<IHH", data, 4)
    fields = _dbase_fields(data, header_bytes)
    if not fields or fields[-1].offset + fields[-1].length > width or header_bytes + size * width > len(data):
        raise ValueError("the fields do not fit the records")
    records = np.frombuffer(data, np.uint8, size * width, header_bytes).reshape(size, width)
    not_deleted = np.flatnonzero(records[:, 0] != ord("*"))
    code_page = encoding or DBASE_CODE_PAGES.get(data[29], "cp1252")

    def load(columns: Sequence[int], rows: int | None) -> pd.DataFrame:
        loaded = {}
        for column in columns:
            field = fields[column]
            cells = records[not_deleted[:rows], field.offset : field.offset + field.length].view(f"S{field.length}")
            distinct, codes = np.unique(cells, return_inverse=True)
            values = {code: _dbase_value(raw, field.kind, code_page) for code, raw in enumerate(distinct.tolist())}
            loaded[column] = _labelled(pd.Series(codes.ravel()), values)
        return pd.DataFrame(loaded)

    return Opened([field.name for field in fields], len(not_deleted), load, [])


def _dbase_fields(data: bytes, header_bytes: int) -> list[_Field]:
    """Each field is described in 32 bytes of the header. A carriage return ends the list."""
    fields = []
    offset = 1  # each record starts with its mark of deletion
    for start in range(32, header_bytes - 31, 32):
        if data[start] == ord("\r"):
            break
        name = data[start : start + 11].split(b"\0")[0].decode("latin-1")
        length = data[start + 16]
        fields.append(_Field(name, chr(data[start + 11]), offset, length))
        offset += length
    return fields


def _dbase_value(raw: bytes, kind: str, code_page: str) -> str | float:
    if kind == "I":  # a binary integer
        return float(int.from_bytes(raw.ljust(4, b"\0"), "little", signed=True))
    if kind == "B" and len(raw) <= 8:  # a binary float
        return float(struct.unpack("<d", raw.ljust(8, b"\0"))[0])
    if kind == "Y":  # currency, with four decimals
        return int.from_bytes(raw.ljust(8, b"\0"), "little", signed=True) / 10_000
    try:
        text = raw.decode("utf-8").strip()
    except UnicodeDecodeError:
        text = raw.decode(code_page, "replace").strip()
    return float(text) if kind in "NF" and text.lstrip("-").replace(".", "", 1).isdecimal() else text


_OPENERS = {"Stata file": _stata, "SPSS file": _spss, "Parquet file": _parquet, "dBase file": _dbase}
