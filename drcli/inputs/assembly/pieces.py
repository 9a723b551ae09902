"""Joining the pieces of one table, and telling apart twins: two versions of a table under the same labels.

Nearly always a census or year is one piece in one file. Only the other tables are rebuilt here, row by row.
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
from ..log import Log, Record
from .age_plans import plan_ages

Piece: TypeAlias = dict[Age, int]  # each age's row
NEAR = 0.02  # twins in a plain table must be this close to pass for two versions of one count
COPIES = "a copy"


def same_table(heads: Heads) -> Array:
    """One number for all the versions and pieces of a census, year or period."""
    alone = (heads.sex_label == NO_SEX) | np.isnan(heads.time1 + heads.time2)
    # A table with no sex or no date gets a number of its own, above the 0 and 1 of known and unknown sex.
    apart = np.where(alone, np.arange(len(heads)) + 2, heads.sex_label == UNKNOWN_SEX)
    return group_rows(heads.place, heads.time1, heads.time2, apart)[0]


def join_pieces(parts: list[LongRows], log: Log) -> list[tuple[LongRows, Array]]:
    """The parts of one kind, each with a mask of the tables that stay in it. A last part holds the rebuilt tables."""
    if not parts:
        return []
    contested = _contested(parts)
    masks = np.split(contested, np.cumsum([len(part.heads) for part in parts])[:-1])
    masked_parts = [(part, ~mask) for part, mask in zip(parts, masks, strict=True)]
    if contested.any():
        gathered = _gathered([(part, mask) for part, mask in zip(parts, masks, strict=True) if mask.any()])
        rebuilt = _Rebuilder(gathered).rows(log)
        masked_parts.append((rebuilt, np.ones(len(rebuilt.heads), dtype=bool)))
    return masked_parts


def _contested(parts: list[LongRows]) -> Array:
    """The tables of each census, year or period in which an age stands twice, or whose pieces have different ages."""
    label_sets: dict[tuple[Age, ...], int] = {}
    patterns = []
    for part in parts:
        part_pattern, part_label_sets = part.cells.patterns
        numbers = np.array([label_sets.setdefault(labels, len(label_sets)) for labels in part_label_sets])
        patterns.append(numbers[part_pattern])
    pattern = np.concatenate(patterns)
    key = same_table(Heads.concat([part.heads for part in parts]))
    last_pattern = np.zeros(key.max() + 1, dtype=int)
    last_pattern[key] = pattern
    repeats_an_age = np.array([len(set(labels)) < len(labels) for labels in label_sets])
    is_irregular = repeats_an_age[pattern] | (pattern != last_pattern[key])
    return (np.bincount(key, is_irregular) > 0)[key]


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


def _gathered(masked_parts: list[tuple[LongRows, Array]]) -> LongRows:
    """One part that holds the masked tables of all these parts."""
    parts, faults = [], []
    table_count = row_count = 0
    for part, mask in masked_parts:
        rows = np.flatnonzero(mask[part.cells.table])
        new_numbers = np.cumsum(mask) - 1 + table_count
        taken = _taken(part, rows, part.heads.take(mask), new_numbers[part.cells.table[rows]])
        faults += [_shifted(fault, row_count) for fault in taken.faults]
        parts.append(taken)
        table_count += len(taken.heads)
        row_count += len(rows)
    cells = Cells(
        table=np.concatenate([part.cells.table for part in parts]),
        age=joined_text([part.cells.age for part in parts]),
        file=np.concatenate([part.cells.file for part in parts]),
        line=np.concatenate([part.cells.line for part in parts]),
    )
    numbers, names = {}, {}
    for role in dict.fromkeys(role for part in parts for role in part.numbers):
        numbers[role] = Numbers.concat([part.numbers.get(role) or Numbers.blank(len(part.cells)) for part in parts])
        names[role] = joined_text([part.names.get(role) or Coded.constant(role, len(part.cells)) for part in parts])
    return LongRows(parts[0].kind, Heads.concat([part.heads for part in parts]), cells, numbers, names, faults)


def _shifted(fault: Fault, rows_before: int) -> Fault:
    """The fault, for a part whose rows now come after some others."""
    column = fault.column if isinstance(fault.column, str) else ""
    return Fault(fault.rows + rows_before, column, lambda row: fault.message(row - rows_before))


class _Rebuilder:
    """Sorts the rows of contested tables into new tables, in which each age stands once."""

    def __init__(self, part: LongRows) -> None:
        self.part = part
        self.ages: list[Age] = [part.cells.age.values[code] for code in part.cells.age.codes.tolist()]
        counts = np.column_stack([numbers.values.astype(float) for numbers in part.numbers.values()])
        self.size = np.where(np.abs(counts) < 1e30, np.abs(counts), 0).sum(axis=1)
        self.counts = [tuple(row) for row in np.nan_to_num(counts, nan=-0.5).tolist()]

    def rows(self, log: Log) -> LongRows:
        """The rebuilt tables. Rows that only repeat others are left out."""
        part, records = self.part, list(log.records)
        table_rows = split_groups(part.cells.table)
        tables: list[list[int]] = []
        for rivals in split_groups(same_table(part.heads)):
            tables += self._rebuilt(rivals.tolist(), table_rows, records)
        table = np.full(len(part.cells), -1, dtype=np.int32)
        for number, rows in enumerate(tables):
            table[rows] = number
        log.book(part.kind, COPIES, part.cells.file[table < 0], self.size[table < 0])
        repeated = (table < 0) & (self.size > 0)
        log.report_each(part.cells.file[repeated], assembly_problems.ROWS_REPEATED)
        kept = np.flatnonzero(table >= 0)
        return _taken(part, kept, self.heads(tables), table[kept])

    def _rebuilt(self, rivals: list[int], table_rows: list[Array], records: list[Record]) -> list[list[int]]:
        """The rows of each new table of one census, year or period.

        Pieces of one record are joined first. Records with one source and basis are joined only if none is whole.
        """
        by_record: dict[int, list[int]] = defaultdict(list)
        for table in rivals:
            by_record[int(self.part.heads.record[table])].append(table)
        tables: list[list[int]] = []
        by_basis: dict[tuple[int, str], list[Piece]] = defaultdict(list)
        for number, record_tables in by_record.items():
            record = records[number]
            pieces = []
            for table in record_tables:
                rows = table_rows[table].tolist()
                if twins := self.twins(rows, labelled=bool(record.title)):
                    pieces += twins
                else:
                    tables.append(rows)
            by_basis[record.source, record.basis] += self.joined(pieces)
        for pieces in by_basis.values():
            if not any(map(_is_whole, pieces)):
                pieces = self.joined(pieces)
            tables += [list(piece.values()) for piece in pieces]
        return tables

    def heads(self, tables: list[list[int]]) -> Heads:
        """Each table takes the head of its first row, and the notes of all its pieces."""
        old_heads, old_table = self.part.heads, self.part.cells.table
        first_rows = np.array([min(rows) for rows in tables])
        heads = old_heads.take(old_table[first_rows])
        notes = heads.notes
        sources = [np.unique(old_table[rows]) for rows in tables]
        for turn in range(1, max(map(len, sources))):
            next_pieces = np.array([pieces[min(turn, len(pieces) - 1)] for pieces in sources])
            notes = notes.merged(old_heads.notes[next_pieces])
        return replace(heads, line=self.part.cells.line[first_rows], notes=notes)

    def twins(self, rows: list[int], labelled: bool) -> list[Piece]:
        """One piece for each version that the rows hold. The list is empty if the versions cannot be told apart."""
        versions = self._versions(rows)
        twin_count = max(
            (len(age_rows) for age, age_rows in versions.items() if age not in (UNKNOWN, INVALID)), default=0
        )
        if twin_count <= 1:
            # Rows that all hold one count, such as 1, are separate records and not copies.
            all_alike = len(rows) > len(versions) > 2 and len({self.counts[row] for row in rows}) == 1
            are_records = all_alike and self.size[rows[0]]
            piece = _only_piece(versions)
            return [] if piece is None or are_records else [piece]
        if not labelled and (mended := self._without_faulty(versions)):
            return [mended]
        if not self._can_be_dealt(rows, versions, twin_count):
            return self._by_position(rows) if labelled else []
        by_size = {age: sorted(age_rows, key=lambda row: self.size[row]) for age, age_rows in versions.items()}
        deals = [self._dealt(order, rows, twin_count) for order in (by_size, versions)]
        best = min(deals, key=lambda pieces: round(sum(map(self._off_total, pieces))))
        totals = [sum(self.size[row] for row in twin.values()) for twin in best]
        return best if labelled or max(totals) <= (1 + NEAR) * min(totals) else []

    def _versions(self, rows: list[int]) -> dict[Age, list[int]]:
        """For each age, the first row of each different count."""
        by_age: dict[Age, dict[tuple[float, ...], int]] = defaultdict(dict)
        for row in rows:
            by_age[self.ages[row]].setdefault(self.counts[row], row)
        return {age: list(by_count.values()) for age, by_count in by_age.items()}

    def _can_be_dealt(self, rows: list[int], versions: dict[Age, list[int]], twin_count: int) -> bool:
        """Whether most ages have a count for each twin, and the other ages repeat one count."""
        varying = [age_rows for age_rows in versions.values() if len(age_rows) > 1]
        if any(len(age_rows) != twin_count for age_rows in varying) or 2 * len(varying) < len(versions):
            return False
        shared = {age: age_rows[0] for age, age_rows in versions.items() if len(age_rows) == 1}
        return not sum(self.size[row] for row in shared.values()) or self._shared_rows_repeat(rows, shared)

    def _without_faulty(self, versions: dict[Age, list[int]]) -> Piece | None:
        """Make one table of two copies that differ only where one of them has no count."""
        sound = {}
        for age, age_rows in versions.items():
            sound[age] = [row for row in age_rows if min(self.counts[row]) >= 0] or age_rows
        return _only_piece(sound)

    def _shared_rows_repeat(self, rows: list[int], shared: Piece) -> bool:
        ages = [self.ages[row] for row in rows]
        return all(ages.count(age) > 1 or not self.size[row] for age, row in shared.items())

    def _dealt(self, versions: dict[Age, list[int]], rows: list[int], twin_count: int) -> list[Piece]:
        """Deal each age's rows to the twins in turn. Where they agree on an age, each still gets a row."""
        twins: list[Piece] = [{} for _ in range(twin_count)]
        for age, age_rows in versions.items():
            if len(age_rows) == 1:
                age_rows = [row for row in rows if self.ages[row] == age]
            for twin, row in zip(twins, age_rows, strict=False):
                twin[age] = row
        return twins

    def _by_position(self, rows: list[int]) -> list[Piece]:
        """Each row joins the first piece that still lacks its age."""
        pieces: list[Piece] = []
        for row in rows:
            piece = next((piece for piece in pieces if self.ages[row] not in piece), None)
            if piece is None:
                piece = {}
                pieces.append(piece)
            piece[self.ages[row]] = row
        return pieces

    def _off_total(self, piece: Piece) -> float:
        """How far the piece's ages are from adding up to its Total row."""
        counted = [*plan_ages(tuple(sorted(piece))).columns, UNKNOWN]
        added = sum(self.size[piece[age]] for age in counted if age in piece)
        return abs(self.size[piece[TOTAL]] - added) if TOTAL in piece else 0

    def joined(self, pieces: list[Piece]) -> list[Piece]:
        """Pieces that agree wherever they meet are one table. The order of the files does not matter."""

        def longest_first(piece: Piece) -> tuple[object, ...]:
            return -len(piece), sorted((age, self.counts[row]) for age, row in piece.items())

        tables: list[Piece] = []
        for piece in sorted(pieces, key=longest_first):
            table = next((table for table in tables if self._agree(table, piece)), None)
            if table is None:
                table = {}
                tables.append(table)
            table |= {age: min(row, table.get(age, row)) for age, row in piece.items()}
        return tables

    def _agree(self, table: Piece, piece: Piece) -> bool:
        shared = table.keys() & piece.keys()
        if any(self.counts[table[age]] != self.counts[piece[age]] for age in shared):
            return False
        return any(age.first >= 0 for age in shared) or not (_is_whole(table) and _is_whole(piece))


def _only_piece(versions: dict[Age, list[int]]) -> Piece | None:
    """The piece that these rows make, if each age has just one."""
    if any(len(rows) != 1 for rows in versions.values()):
        return None
    return {age: rows[0] for age, rows in versions.items()}


def _is_whole(piece: Piece) -> bool:
    plan = plan_ages(tuple(sorted(piece)))
    return not plan.error and min(plan.columns).first <= 0 and (max(piece).last == OPEN or plan.open_age >= 75)
