"""Checks on what was read, in any layout: counts that look like thousands, and impossible age patterns."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array
from ...data.kinds import Kind
from ...data.profiles import Profiles
from ...data.series import age_column
from ...messages import input_notes, phrases
from ..layouts.long import LongRows
from ..log import Log

FEWEST = 200  # a table with no more people or deaths than this is too small to judge
_SAMPLE = 5000


def warn_of_fractions(part: LongRows, log: Log) -> None:
    """Counts in thousands, and rates, have a decimal or two throughout. Estimates that are not rounded have many."""
    if part.kind.is_of_two_dates or log.given(int(part.heads.file[0])).scale:
        return
    values = next(iter(part.numbers.values())).values[:_SAMPLE].astype(float)
    values = values[np.isfinite(values)]
    fractional = values % 1 != 0
    rounded = np.abs(values * 100 - np.round(values * 100)) < 1e-6
    if len(values) and fractional.mean() > 0.5 and (rounded.all() or values.max() < 1):
        part.heads.notes.add(~part.heads.notes.has(input_notes.COUNTS_NOT_WHOLE), input_notes.COUNTS_NOT_WHOLE)


def warn_of_age_patterns(table: Profiles, kind: Kind) -> None:
    """Most who die are infants or over 35, and most who live are not very old."""
    counts = table.values.get(kind.figure)
    if kind.is_of_two_dates or counts is None or not len(table):
        return

    def aged(first: int, end: int = 1000) -> Array:
        return np.asarray(np.nansum(counts[:, age_column(first) : age_column(end)], axis=1))

    total = aged(0)
    whole = (table.first_age == 0) & ~table.rejected
    too_young = aged(35) == 0
    if kind is Kind.DEATHS:
        impossible = too_young | ((table.open_age >= 60) & (aged(5, 25) > 0.6 * total))
    else:
        impossible = too_young | ((table.open_age >= 70) & (aged(70) > 0.5 * total) & (total > 20 * FEWEST))
    note = input_notes.AGES_IMPLAUSIBLE(what=phrases.DEATHS if kind is Kind.DEATHS else phrases.PEOPLE)
    table.notes.add(whole & (total > FEWEST) & impossible, note)
