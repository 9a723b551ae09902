"""Parsing delimited rows with pandas, a piece of the file at a time.

Pieces are parsed on all cores, and a stray word slows only its own piece.
"""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator, Sequence
from typing import IO, Any

import numpy as np
import pandas as pd

from ...common.threads import in_threads
from .columns import Coded, Column, Mixed, joined

PIECE_BYTES = 2**23
_LEAD = "label"


def read_columns(
    stream: IO[bytes],
    separator: str,
    width: int,
    numeric: Sequence[int],
    whole: bool,
    only: Sequence[int] | None = None,
) -> list[Column]:
    """The stream's remaining rows. Raises pandas' ParserError for a row wider than `width`, or an open quote."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # text among numbers is handled by cell
        warnings.simplefilter("error", pd.errors.ParserWarning)
        pieces = iter([stream.read()]) if whole else _pieces(stream)
        parsed = list(in_threads(lambda piece: _parse(piece, separator, width, numeric, only), pieces))
    # Each column is taken out of its pieces, so that their memory is freed as it is joined.
    return [joined([columns.pop(0) for columns in parsed]) for _ in only or range(width)]


def _pieces(stream: IO[bytes]) -> Iterator[bytes]:
    """Whole lines, never ending within a quoted cell. There is always one piece."""
    blocks = []
    quotes = 0
    has_yielded = False
    while block := stream.read(PIECE_BYTES):
        rest_of_line = stream.readline()
        blocks += [block, rest_of_line]
        quotes += sum(data.count(b'"') for data in (block, rest_of_line) if b'"' in data)
        if quotes % 2 == 0:
            yield b"".join(blocks)
            blocks = []
            has_yielded = True
    if blocks or not has_yielded:
        yield b"".join(blocks)


def _parse(
    piece: bytes, separator: str, width: int, numeric: Sequence[int], only: Sequence[int] | None
) -> list[Column]:
    # A made-up first row keeps each label column text: newer pandas would turn 011 into 11.
    lead = separator.join("0" if column in numeric else _LEAD for column in range(width))
    blanks: dict[Any, list[str]] = {column: [""] for column in numeric}
    try:
        frame = pd.read_csv(
            io.BytesIO(f"{lead}\n".encode() + piece),
            sep=separator,
            header=None,
            names=range(width),
            usecols=None if only is None else list(only),
            index_col=False,
            dtype={column: "category" for column in range(width) if column not in numeric},
            keep_default_na=False,
            na_values=blanks,
            skip_blank_lines=False,
            skipinitialspace=_has_leading_spaces(piece, separator),
            low_memory=len(piece) > 2 * PIECE_BYTES,
        )
    except pd.errors.ParserWarning as warning:
        raise pd.errors.ParserError(str(warning)) from None
    except OverflowError:  # an integer of hundreds of digits
        return _parse(piece, separator, width, [], only)
    return [_column(cells) for _, cells in frame.items()]


def _has_leading_spaces(piece: bytes, separator: str) -> bool:
    """Whether a cell starts with a space. pandas parses a quarter faster when it need not skip them."""
    data = np.frombuffer(piece, np.uint8)
    before_spaces = data[np.flatnonzero(data[1:] == ord(" "))]
    return piece.startswith(b" ") or bool(np.isin(before_spaces, list(f"{separator}\r\n".encode())).any())


def _column(cells: pd.Series) -> Column:
    """A parsed column without its made-up first row."""
    if isinstance(cells.dtype, pd.CategoricalDtype):
        codes, values = cells.array.codes, cells.array.categories.tolist()
        lead = codes[0]
        codes = codes[1:]
        if (codes == lead).any():
            return Coded(codes, values)
        # No real row has the made-up label, so it is dropped, and the codes above it move down by one.
        return Coded(codes - (codes > lead), values[:lead] + values[lead + 1 :])
    if cells.dtype.kind not in "iuf":
        return Mixed.of_cells(cells.to_numpy(dtype=object)[1:])
    numbers = cells.to_numpy()[1:]
    fits_32_bits = numbers.dtype.kind == "i" and numbers.min(initial=0) > -(2**31) and numbers.max(initial=0) < 2**31
    return numbers.astype(np.int32) if fits_32_bits else numbers
