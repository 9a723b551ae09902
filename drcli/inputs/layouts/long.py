"""The long table that every layout yields.

A row is a count with its kind, location, sex, age span, time, record labels, file and line. The labels that the
rows of one table by age share are stored once, in its head. A period table has several counts on each row.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array, group_rows, slices
from ...data.kinds import Kind
from ...data.notes import OK, WARNING, Notes, for_each_list
from ...data.profiles import ESTIMATED, REPORTED, Heads
from ...data.series import BOTH, place_of
from ...messages import input_notes
from ...messages.catalogue import Message
from ...messages.note_lists import NO_NOTES, NoteList, note_list
from ..files.columns import Coded
from ..grids.numbers import Numbers
from ..labels.ages import Age
from ..log import Record

# How a time is known. EXACT is a full date. The rest are bare years: with STATED the table says which day is meant,
# and with JANUARY and MIDYEAR drcli assumes it.
EXACT, STATED, JANUARY, MIDYEAR = range(4)


class Time(NamedTuple):
    value: float
    dating: int = EXACT


@dataclass(frozen=True)
class Fault:
    """Rows that are wrong in one way."""

    rows: Array
    column: str | Coded
    message: Callable[[int], Message]


@dataclass(frozen=True)
class Cells:
    """Each row's table, age and origin. The columns of a wide table share one of these."""

    table: Array
    age: Coded
    file: Array
    line: Array

    def __len__(self) -> int:
        return len(self.table)

    @cached_property
    def patterns(self) -> tuple[Array, list[tuple[Age, ...]]]:
        """Each table's position among the distinct sets of age labels, and those sets.

        A sum of random numbers stands for each set, since sorting the rows would take as long as parsing them.
        """
        salt = np.random.default_rng(0).integers(0, 2**63, len(self.age.values), dtype=np.uint64)
        signature = np.zeros(int(self.table.max()) + 1, dtype=np.uint64)
        for chunk in slices(len(self)):
            np.add.at(signature, self.table[chunk], salt[self.age.codes[chunk]])
        pattern, examples = group_rows(signature)
        members: dict[int, list[Age]] = {int(example): [] for example in examples}
        is_example = np.zeros(len(signature), dtype=bool)
        is_example[examples] = True
        for row in np.flatnonzero(is_example[self.table]).tolist():
            members[int(self.table[row])].append(self.age.at(row))
        return pattern, [tuple(sorted(labels)) for labels in members.values()]


@dataclass(frozen=True)
class LongRows:
    kind: Kind
    heads: Heads  # until assembly, a place holds the number of a label, not of a location
    cells: Cells
    numbers: dict[str, Numbers]
    names: dict[str, Coded]  # each count's column, as the file names it
    faults: Sequence[Fault] = ()

    def of_sex(self, sex: int) -> LongRows:
        heads = self.heads
        labels = np.full(len(heads), sex, dtype=np.int8)
        return replace(self, heads=replace(heads, place=_places(heads.location, labels), sex_label=labels))

    def at_time(self, time: Time) -> LongRows:
        dating = np.tile(np.array([time.dating, EXACT], dtype=np.int8), (len(self.heads), 1))
        return replace(self, heads=replace(self.heads, time1=np.full(len(self.heads), time.value), dating=dating))


@dataclass(frozen=True)
class Labels:
    """Each row's labels, as a layout found them."""

    file: Array
    line: Array
    location: Coded  # of label numbers
    sex: Coded
    age: Coded
    times: tuple[Coded, Coded]
    record: Coded  # of Records
    notes: Sequence[Coded] = ()  # of Messages or NoteLists, and None where there is none


def long_rows(
    kind: Kind, labels: Labels, records: dict[Record, int], faults: Sequence[Fault] = (), by_age: bool = True
) -> LongRows:
    """Rows that still lack their counts. `records` numbers the record labels, and gains the new ones."""
    if by_age:
        keys = (labels.location, labels.sex, *labels.times, labels.record)
        table, first_rows = group_rows(labels.file, *(column.codes for column in keys if len(column.values) > 1))
    else:
        table = first_rows = np.arange(len(labels.line))  # each row is a table by itself
    sex = labels.sex[first_rows].each(int, np.int8)
    versions = labels.record[first_rows]
    times = [column[first_rows] for column in labels.times]
    source = versions.each(lambda record: record.source, np.int8)
    notes = Notes.blank(len(first_rows))
    notes.add(source == ESTIMATED, input_notes.POPULATION_IS_ESTIMATE)
    notes.add(source == REPORTED, input_notes.DEATHS_REPORTED)
    for column in labels.notes:
        lists = column[first_rows].each(_as_list, object)
        warned = for_each_list(lists, lambda row_notes: bool(row_notes.cautions), bool)
        notes.carry(warned, lists, WARNING)
        notes.carry(~warned & (lists != NO_NOTES), lists, OK)
    heads = Heads(
        values={},
        place=_places(labels.location[first_rows].each(int, np.int64), sex),
        file=labels.file[first_rows],
        line=labels.line[first_rows],
        time1=times[0].each(lambda time: time.value, float),
        time2=times[1].each(lambda time: time.value, float),
        dating=np.column_stack([column.each(lambda time: time.dating, np.int8) for column in times]),
        sex_label=sex,
        record=versions.each(lambda record: records.setdefault(record, len(records)), np.int32),
        source=source,
        notes=notes,
    )
    return LongRows(kind, heads, Cells(table, labels.age, labels.file, labels.line), {}, {}, faults)


def _places(location: Array, sex_label: Array) -> Array:
    return place_of(location, np.where((sex_label >= 0) & (sex_label < BOTH), sex_label, BOTH))


def _as_list(note: Message | NoteList | None) -> NoteList:
    return note_list([note]) if isinstance(note, Message) else note or NO_NOTES
