"""What may be shown of a table of records: its header, where that is known, and the values that many rows share."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...common.arrays import Array
from ...common.cleaning import key
from ..files.sheets import Sheet
from ..grids.numbers import is_missing
from ..labels import vocabulary
from ..labels.ages import INVALID, parse_age
from ..labels.headers import read_header
from ..labels.phrases import mentions
from ..labels.sexes import NO_SEX, sex_of_word
from ..privacy import Disclosure, shared_by_crowds
from .addresses import HEADER_SEARCH
from .shipped import shipped


def disclosure_of_records(sample: Sheet) -> Disclosure:
    header = _known_header(sample)
    texts = {*shipped(), *(() if header is None else sample.row(header))}
    for column in sample.codes.T:
        codes, uses = np.unique(column, return_counts=True)
        texts.update(shared_by_crowds((sample.texts[code] for code in codes.tolist()), uses.tolist()))
    return Disclosure(header=header, texts=frozenset(texts))


def _known_header(sample: Sheet) -> int | None:
    for row in range(min(len(sample.lines), HEADER_SEARCH)):
        if _has_known_names(sample.row(row)) or _differs_in_kind(sample, row):
            return row
    return None


def _has_known_names(cells: list[str]) -> bool:
    """Whether two cells are, whole, the names of columns, or two mention different roles and no cell is a datum."""
    names = [text for text in cells if text]
    if len(read_header(tuple(names)).roles) > 1:
        return True
    roles = {role for role in ("age", "sex", "time") if any(mentions(name, role) for name in names)}
    return len(roles) > 1 and not any(map(is_datum, names))


def _differs_in_kind(sample: Sheet, row: int) -> bool:
    """Whether a row holds only words that never come again, and two of them stand over columns of figures."""
    names = {column: text for column, text in enumerate(sample.row(row)) if text}
    if len(set(names.values())) < 2 or any(map(is_datum, names.values())):
        return False
    above, below = sample.codes[:row], sample.codes[row + 1 : row + 200]
    if (below == sample.codes[row])[:, list(names)].any() or ((above > 0).sum(axis=1) >= len(names)).any():
        return False
    return len({names[column] for column in _columns_of_figures(sample, below) if column in names}) > 1


def _columns_of_figures(sample: Sheet, codes: Array) -> Iterator[int]:
    for column, cells in enumerate(codes.T):
        texts = [sample.texts[code] for code in np.unique(cells).tolist() if code]
        if texts and all(map(_is_figure, texts)):
            yield column


def _is_figure(text: str) -> bool:
    """A number or a date."""
    return any(map(str.isdigit, text)) and not any(map(str.isalpha, text))


def is_datum(text: str) -> bool:
    """Whether a cell is a figure, an age, a sex or a gap, as those of a record are."""
    is_gap = is_missing(text) or key(text) in vocabulary.keys("unknown")
    is_sex = len(text) == 1 or sex_of_word(text) != NO_SEX
    return _is_figure(text) or parse_age(text) != INVALID or is_sex or is_gap
