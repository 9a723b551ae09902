"""The recommended figures: a completeness, its error and its notes for each series."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ...common.arrays import Array
from ...data.notes import Notes
from ...data.series import Block

Z_95 = 1.96


@dataclass(frozen=True)
class Recommended:
    """A figure for each period."""

    completeness: Array
    error: Array  # the standard deviation of its logarithm
    notes: Notes
    # How far migration in middle age would move the figure's log, if it lasted into old age.
    migration: Array | None = field(default=None, kw_only=True)

    @property
    def low(self) -> Array:
        return self.completeness * np.exp(-Z_95 * self.error)

    @property
    def high(self) -> Array:
        return self.completeness * np.exp(Z_95 * self.error)

    def take(self, rows: Array) -> Recommended:
        migration = None if self.migration is None else self.migration[rows]
        return Recommended(self.completeness[rows], self.error[rows], self.notes[rows], migration=migration)

    def of_block(self, block: Block) -> Estimates:
        rows = self.take(block.index)
        return Estimates(rows.completeness, rows.error, rows.notes, block, migration=rows.migration)


@dataclass(frozen=True)
class Estimates(Recommended):
    """Those of one block."""

    block: Block


def collected(size: int, blocks: Iterable[Estimates]) -> Recommended:
    """The blocks' figures, back in the order of the periods."""
    migration = np.zeros(size)
    every = Recommended(np.full(size, np.nan), np.full(size, np.nan), Notes.blank(size), migration=migration)
    with np.errstate(all="ignore"):
        for estimates in blocks:
            index = estimates.block.index
            every.completeness[index] = estimates.completeness
            every.error[index] = estimates.error
            every.notes[index] = estimates.notes
            migration[index] = estimates.migration
    return every
