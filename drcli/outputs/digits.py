"""Numbers as text, a whole column at a time: formatting them one by one would take most of a large run.

A column becomes a matrix of bytes with a row for each value. NUL bytes are padding, to be dropped.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..common.arrays import Array

SIGNIFICANT = 12
_DECIMALS = 16
_POWERS = 10 ** np.arange(_DECIMALS + 1, dtype=np.int64)


def padded(texts: Sequence[str]) -> Array:
    encoded = np.array([text.encode("utf-8", "replace") for text in texts], dtype=bytes)
    return encoded.view(np.uint8).reshape(len(texts), encoded.itemsize)


@cache
def _groups() -> tuple[Array, Array]:
    """0000 to 9999 as four bytes each; then again without leading zeros, or without trailing ones."""
    digits = np.arange(10_000)[:, None] // np.array([1000, 100, 10, 1]) % 10
    started, unfinished = np.cumsum(digits, axis=1) > 0, np.cumsum(digits[:, ::-1], axis=1)[:, ::-1] > 0
    text = (digits + ord("0")).astype(np.uint8)
    leading, trailing = (np.vstack([text, text * keep]).view(np.uint32).ravel() for keep in (started, unfinished))
    return leading, trailing


def number_bytes(values: Array, missing: str, infinite: str | None = None) -> Array:
    """Each value at twelve significant digits. `infinite` replaces inf and -inf, if given."""
    if len(values) > 1 and (values == values[0]).all():  # as a column of dates often is
        return number_bytes(values[:1], missing, infinite).repeat(len(values), axis=0)
    size = np.abs(values)
    plain = ((size >= 1e-5) & (size < 1e12)) | (size == 0)
    size = np.where(plain, size, 0)
    decimals = np.clip(SIGNIFICANT - 1 - np.floor(np.log10(np.maximum(size, 1e-5))), 0, _DECIMALS).astype(np.intp)
    scale = _POWERS[decimals]
    whole, fraction = np.divmod(np.rint(size * scale).astype(np.int64), scale)
    fraction *= _POWERS[_DECIMALS - decimals]
    sign, point = (values < 0) * np.uint8(ord("-")), (fraction > 0) * np.uint8(ord("."))
    matrix = np.hstack([sign[:, None], _whole_bytes(whole), point[:, None], _fraction_bytes(fraction)])
    if plain.all():
        return matrix
    rare = np.flatnonzero(~plain & ~np.isnan(values))
    texts = [infinite if infinite and np.isinf(value) else f"{value:.{SIGNIFICANT}g}" for value in values[rare]]
    others = padded([missing, *texts])
    matrix = np.pad(matrix, ((0, 0), (0, max(others.shape[1] - matrix.shape[1], 0))))
    matrix[~plain] = 0
    matrix[~plain, : others.shape[1]] = others[0]
    matrix[rare, : others.shape[1]] = others[1:]
    return matrix


def _whole_bytes(whole: Array) -> Array:
    width = len(str(whole.max(initial=0)))
    groups, rest = np.empty((len(whole), (width + 3) // 4), dtype=np.uint32), whole
    for column in reversed(range(groups.shape[1])):
        higher = rest // 10_000
        groups[:, column] = _groups()[0][rest - higher * 10_000 + 10_000 * (higher == 0)]
        rest = higher
    text = groups.view(np.uint8)[:, -width:]
    text[:, -1] |= ord("0")  # zero keeps its one digit
    return text


def _fraction_bytes(fraction: Array) -> Array:
    groups = np.zeros((len(fraction), _DECIMALS // 4), dtype=np.uint32)
    count = 0
    while fraction.any():
        unit = _POWERS[_DECIMALS - 4 * (count + 1)]
        group = fraction // unit
        fraction = fraction - group * unit
        groups[:, count] = _groups()[1][group + 10_000 * (fraction == 0)]
        count += 1
    return groups.view(np.uint8)[:, : 4 * count]
