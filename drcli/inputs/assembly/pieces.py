"""Joining the pieces of one table, and telling apart the twins that share their labels.

Nearly always a census or year is one piece in one file. Only the others come through here, row by row.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from ...common.arrays import Array, group_rows, split_groups
from ...data.profiles import Heads
from ...messages import assembly_problems
from ..files.columns import Coded, joined_text
from ..grids.numbers import Numbers
from ..labels.ages import INVALID, OPEN, TOTAL, UNKNOWN, Age
from ..labels.sexes import NO_SEX, UNKNOWN_SEX
from ..layouts.long import Cells, Fault, LongRows
from ..log import Log
from .age_plans import plan_ages

Piece: TypeAlias = dict[Age, int]  # each age's row
NEAR = 0.02  # twins in a plain table must be this close to pass for two versions of one count
COPIES = "a copy"


def same_table(heads: Heads) -> Array:
    """One number for all the versions and pieces of a census, year or period."""
    alone = (heads.sex_label == NO_SEX) | np.isnan(heads.time1 + heads.time2)
    apart = np.where(alone, np.arange(len(heads)) + 2, heads.sex_label == UNKNOWN_SEX)
    return group_rows(heads.place, heads.time1, heads.time2, apart)[0]


def join_pieces(parts: list[LongRows], log: Log) -> list[tuple[LongRows, Array]]:
    """The parts of one kind, each with a mask of the tables that remain in it; then one part of the rebuilt ones."""
    if not parts:
        return []
    sets: dict[tuple[Age, ...], int] = {}
    patterns = [part.cells.patterns for part in parts]
    pattern = np.concatenate([np.array([sets.setdefault(own, len(sets)) for own in p[1]])[p[0]] for p in patterns])
    key = same_table(Heads.concat([part.heads for part in parts]))
    example = np.zeros(key.max() + 1, dtype=int)
    example[key] = pattern
    repeats = np.array([len(set(ages)) < len(ages) for ages in sets])
    contested = (np.bincount(key, repeats[pattern] | (pattern != example[key])) > 0)[key]
    masks = np.split(contested, np.cumsum([len(part.heads) for part in parts])[:-1])
    found = [(part, ~mask) for part, mask in zip(parts, masks, strict=True)]
    if contested.any():
        rebuilt = _Rebuilder(_gathered([(part, mask) for part, mask in zip(parts, masks, strict=True) if mask.any()]))
        rows = rebuilt.rows(log)
        found.append((rows, np.ones(len(rows.heads), dtype=bool)))
    return found


def _taken(part: LongRows, rows: Array, heads: Heads, table: Array) -> LongRows:
    """Some of a part's rows, in rising order, under other heads."""
    cells = part.cells
    faults = [
        Fault(
            np.flatnonzero(np.isin(rows, fault.rows)),
            fault.column[rows] if isinstance(fault.column, Coded) else fault.column,
            lambda row, fault=fault: fault.message(rows[row]),  # type: ignore[misc]
        )
        for fault in part.faults
    ]
    return LongRows(
        part.kind,
        heads,
        Cells(table, cells.age[rows], cells.file[rows], cells.line[rows]),
        {name: numbers.at(rows) for name, numbers in part.numbers.items()},
        {name: column[rows] for name, column in part.names.items()},
        faults,
    )


def _gathered(chosen: list[tuple[LongRows, Array]]) -> LongRows:
    parts, faults, tables, start = [], [], 0, 0
    for part, mask in chosen:
        rows = np.flatnonzero(mask[part.cells.table])
        own = _taken(part, rows, part.heads.take(mask), (np.cumsum(mask) - 1 + tables)[part.cells.table[rows]])
        for fault in own.faults:
            column = fault.column if isinstance(fault.column, str) else ""
            faults.append(Fault(fault.rows + start, column, lambda r, f=fault, s=start: f.message(r - s)))  # type: ignore[misc]
        parts.append(own)
        tables, start = tables + len(own.heads), start + len(rows)
    roles = list(dict.fromkeys(role for part in parts for role in part.numbers))
    cells = [part.cells for part in parts]
    table, file, line = (np.concatenate([getattr(own, name) for own in cells]) for name in ("table", "file", "line"))
    return LongRows(
        parts[0].kind,
        Heads.concat([part.heads for part in parts]),
        Cells(table, joined_text([own.age for own in cells]), file, line),
        {r: Numbers.concat([p.numbers.get(r) or Numbers.blank(len(p.cells)) for p in parts]) for r in roles},
        {r: joined_text([p.names.get(r) or Coded.constant(r, len(p.cells)) for p in parts]) for r in roles},
        faults,
    )


class _Rebuilder:
    def __init__(self, part: LongRows) -> None:
        self.part = part
        self.ages: list[Age] = [part.cells.age.values[code] for code in part.cells.age.codes.tolist()]
        counts = np.column_stack([numbers.values.astype(float) for numbers in part.numbers.values()])
        self.size = np.where(np.abs(counts) < 1e30, np.abs(counts), 0).sum(axis=1)
        self.counts = [tuple(row) for row in np.nan_to_num(counts, nan=-0.5).tolist()]

    def rows(self, log: Log) -> LongRows:
        part, records = self.part, list(log.records)
        members = split_groups(part.cells.table)
        tables: list[list[int]] = []
        for rivals in split_groups(same_table(part.heads)):
            by_record: dict[int, list[int]] = defaultdict(list)
            for table in rivals.tolist():
                by_record[int(part.heads.record[table])].append(table)
            by_basis: dict[tuple[int, str], list[Piece]] = defaultdict(list)
            for number, own in by_record.items():
                record, pieces = records[number], []
                for table in own:
                    twins = self.twins(members[table].tolist(), labelled=bool(record.title))
                    pieces += twins
                    tables += [] if twins else [members[table].tolist()]
                by_basis[record.source, record.basis] += self.joined(pieces)
            for pieces in by_basis.values():
                whole = any(map(_is_whole, pieces))
                tables += [list(piece.values()) for piece in (pieces if whole else self.joined(pieces))]
        table = np.full(len(part.cells), -1, dtype=np.int32)
        for number, rows in enumerate(tables):
            table[rows] = number
        log.book(part.kind, COPIES, part.cells.file[table < 0], self.size[table < 0])
        repeated = (table < 0) & (self.size > 0)
        log.report_each(part.cells.file[repeated], assembly_problems.ROWS_REPEATED)
        kept = np.flatnonzero(table >= 0)
        return _taken(part, kept, self.heads(tables), table[kept])

    def heads(self, tables: list[list[int]]) -> Heads:
        """Each table takes the head of its first row, and the notes of all its pieces."""
        old, owner = self.part.heads, self.part.cells.table
        first = np.array([min(rows) for rows in tables])
        heads = old.take(owner[first])
        notes = heads.notes
        sources = [np.unique(owner[rows]) for rows in tables]
        for turn in range(1, max(map(len, sources))):
            notes = notes.merged(old.notes[np.array([own[min(turn, len(own) - 1)] for own in sources])])
        return replace(heads, line=self.part.cells.line[first], notes=notes)

    def twins(self, rows: list[int], labelled: bool) -> list[Piece]:
        """One piece for each time that the ages stand; none if they cannot be told apart."""
        by_age: dict[Age, dict[tuple[float, ...], int]] = defaultdict(dict)
        for row in rows:
            by_age[self.ages[row]].setdefault(self.counts[row], row)
        versions = {age: list(own.values()) for age, own in by_age.items()}
        most = max((len(own) for age, own in versions.items() if age not in (UNKNOWN, INVALID)), default=0)
        if most <= 1:
            # Rows that all hold one count, such as 1, are records of their own rather than copies.
            alike = len(rows) > len(versions) > 2 and len({self.counts[row] for row in rows}) == 1
            single = all(len(own) == 1 for own in versions.values()) and not (alike and self.size[rows[0]])
            return [{age: own[0] for age, own in versions.items()}] if single else []
        varying = [own for own in versions.values() if len(own) > 1]
        if not labelled and (mended := self._without_faulty(versions)):
            return [mended]
        if any(len(own) != most for own in varying) or 2 * len(varying) < len(versions):
            return self._by_position(rows) if labelled else []
        shared = {age: own[0] for age, own in versions.items() if len(own) == 1}
        if sum(self.size[row] for row in shared.values()) and not self._shared_rows_repeat(rows, shared):
            return self._by_position(rows) if labelled else []
        orders = [{age: sorted(own, key=self.size.__getitem__) for age, own in versions.items()}, versions]
        tries = [self._dealt(order, rows, most) for order in orders]
        best = min(tries, key=lambda pieces: round(sum(map(self._off_total, pieces))))
        sums = [sum(self.size[row] for row in piece.values()) for piece in best]
        return best if labelled or max(sums) <= (1 + NEAR) * min(sums) else []

    def _without_faulty(self, versions: dict[Age, list[int]]) -> Piece | None:
        """Two copies in one file that differ only where one has no count."""
        sound = {age: [row for row in own if min(self.counts[row]) >= 0] or own for age, own in versions.items()}
        return {age: own[0] for age, own in sound.items()} if all(len(own) == 1 for own in sound.values()) else None

    def _shared_rows_repeat(self, rows: list[int], shared: Piece) -> bool:
        ages = [self.ages[row] for row in rows]
        return all(ages.count(age) > 1 or not self.size[row] for age, row in shared.items())

    def _dealt(self, versions: dict[Age, list[int]], rows: list[int], count: int) -> list[Piece]:
        """A row for each twin. Where they agree on an age, each still has a row of its own."""
        same = {age: [row for row in rows if self.ages[row] == age] for age, own in versions.items() if len(own) == 1}
        return [{age: own[n] for age, own in (versions | same).items() if n < len(own)} for n in range(count)]

    def _by_position(self, rows: list[int]) -> list[Piece]:
        pieces: list[Piece] = []
        for row in rows:
            if (piece := next((own for own in pieces if self.ages[row] not in own), None)) is None:
                pieces.append(piece := {})
            piece[self.ages[row]] = row
        return pieces

    def _off_total(self, piece: Piece) -> float:
        counted = [*plan_ages(tuple(sorted(piece))).columns, UNKNOWN]
        ages = sum(self.size[piece[age]] for age in counted if age in piece)
        return abs(self.size[piece[TOTAL]] - ages) if TOTAL in piece else 0

    def joined(self, pieces: list[Piece]) -> list[Piece]:
        """Pieces that agree wherever they meet are one table. The order of the files does not matter."""
        tables: list[Piece] = []
        for piece in sorted(pieces, key=lambda p: (-len(p), sorted((age, self.counts[row]) for age, row in p.items()))):
            if (table := next((own for own in tables if self._agree(own, piece)), None)) is None:
                tables.append(table := {})
            table |= {age: min(row, table.get(age, row)) for age, row in piece.items()}
        return tables

    def _agree(self, one: Piece, other: Piece) -> bool:
        shared = one.keys() & other.keys()
        if any(self.counts[one[age]] != self.counts[other[age]] for age in shared):
            return False
        return any(age.first >= 0 for age in shared) or not (_is_whole(one) and _is_whole(other))


def _is_whole(piece: Piece) -> bool:
    plan = plan_ages(tuple(sorted(piece)))
    return not plan.error and min(plan.columns).first <= 0 and (max(piece).last == OPEN or plan.open_age >= 75)
