"""Removing further dimensions, such as urban and rural.

A further dimension is removed by reading only its total, by summing its parts, or by the user's choice.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....common.arrays import Array, group_rows
from ....common.cleaning import folded, key, plain
from ....messages import input_notes, layout_problems, phrases
from ....messages.problems import nearest, quoted
from ...files.columns import Coded
from ...labels import vocabulary
from ...labels.phrases import is_total, mentions, words
from ..context import Context
from .dimensions import Dimension
from .melting import Melted
from .places import (
    _NOT_PLACES,
    count_of_months,
    is_further,
    wordiness,
)

MOST_LISTED = 6
MOST_LABELS = 200  # a dimension with more may be a person's name, which no message may show


def kept(melted: Melted, context: Context) -> Melted:
    """Apply the config's `keep`. Several labels of one dimension are summed."""
    for name, labels in context.given.keep.items():
        labels_to_keep = set(map(folded, labels))
        keeps_all = "*" in labels_to_keep
        dimensions = melted.dimensions
        namesakes = [dimension for dimension in dimensions.values() if key(dimension.name) == key(name)]
        candidates = namesakes if keeps_all else _having_any([*namesakes, *dimensions.values()], labels_to_keep)
        if not candidates and namesakes:
            hint = quoted(nearest(" ".join(labels), namesakes[0].cells.values[:MOST_LABELS]))
            raise context.obstacle(
                layout_problems.KEEP_LABEL_UNKNOWN(label=quoted(" ".join(labels)), name=quoted(name), nearest=hint)
            )
        if not candidates:
            if context.file not in context.log.supposed:
                context.log.report(context.file, layout_problems.IDLE_KEEP(name=quoted(name)))
            continue
        chosen = candidates[0]
        is_kept = np.array([keeps_all or folded(label) in labels_to_keep for label in chosen.cells.values])
        melted = melted.take(is_kept[chosen.cells.codes])
        for slot, dimension in dimensions.items():
            if dimension is chosen and dimension.role in ("", "further"):
                kept_cells = melted.dimensions[slot].cells
                melted.dimensions[slot] = Dimension(dimension.name, dimension.where, kept_cells, role="chosen")
    return melted


def _having_any(dimensions: Sequence[Dimension], folded_labels: set[str]) -> list[Dimension]:
    return [dimension for dimension in dimensions if folded_labels & set(map(folded, dimension.cells.values))]


@dataclass
class Reduction:
    """Which counts remain, and the warnings for their tables."""

    keep: Array
    warnings: list[Coded]
    summed: bool = False


def require_one_date(dimensions: Sequence[Dimension], context: Context) -> None:
    """Refuse a population by month. Deaths can be summed over the months of a year, but people cannot."""
    for dimension in dimensions:
        labels = dimension.cells.values
        is_named = dimension.role == "month" or mentions(dimension.name, "month")
        if (
            dimension.role != "chosen"
            and len(labels) > 1
            and count_of_months(labels, is_named)
            and not any(map(is_total, labels))
        ):
            listed = phrases.first_few([quoted(label) for label in labels], MOST_LISTED)
            message = layout_problems.POPULATION_BY_MONTH(where=dimension.where, labels=listed)
            raise context.obstacle(message, keep={dimension.name: str(labels[0])})


def reduce(dimensions: Sequence[Dimension], table: Array, age: Coded, counts: Array, context: Context) -> Reduction:
    """Remove the further dimensions. The counts that remain in a table are to be summed by age.

    `table` gives each count a number, which is the same for counts of one place, sex, time and measure.
    """
    reduction = Reduction(np.ones(len(table), dtype=bool), [])
    dividing = _dividing(dimensions, table, age)
    for dimension in dimensions:
        labels = dimension.cells.values
        if dimension.role != "chosen" and len(labels) == 1 and _is_settlement_kind(labels[0]):
            reduction.warnings.append(Coded.constant(input_notes.ONLY_A_PART(part=quoted(labels[0])), len(table)))
    totals_first = sorted(dividing, key=lambda dimension: not any(map(is_total, dimension.cells.values)))
    for dimension in totals_first:
        if dimension.role == "chosen":
            reduction.summed = True
        else:
            _reduce_one(dimension, table, counts, reduction, context)
    return reduction


def _dividing(dimensions: Sequence[Dimension], table: Array, age: Coded) -> list[Dimension]:
    """The dimensions that are needed to tell the counts apart. A code beside its label, or a flag, is not."""
    cell = group_rows(table, age.codes)[0]

    def distinct_counts(by: list[Dimension]) -> int:
        return len(group_rows(cell, *(dimension.cells.codes for dimension in by))[1])

    needed = sorted((dimension for dimension in dimensions if len(dimension.cells.values) > 1), key=_priority)
    with_all = distinct_counts(needed)
    for candidate in list(needed):
        without_candidate = [dimension for dimension in needed if dimension is not candidate]
        if distinct_counts(without_candidate) == with_all:
            needed = without_candidate
    return needed


def _is_settlement_kind(label: str) -> bool:
    return any("rural" in partition and key(label) in partition for partition in vocabulary.partitions())


def _priority(dimension: Dimension) -> tuple[object, ...]:
    """A dimension that sorts first is the first to be dropped, if the others can do without it."""
    is_understood = dimension.role in ("month", "chosen") or is_further(dimension)
    return (
        dimension.role != "spare",
        not _NOT_PLACES.search(words(dimension.name)),
        is_understood,
        wordiness(dimension),
    )


def _reduce_one(dimension: Dimension, table: Array, counts: Array, reduction: Reduction, context: Context) -> None:
    """Keep only the total in the tables that have one. In the others, check that the parts may be summed."""
    cells, keep = dimension.cells, reduction.keep
    if len(cells.values) > MOST_LABELS and not any(map(is_total, cells.values)) and not is_further(dimension):
        raise context.obstacle(layout_problems.AGES_REPEAT(where=dimension.where), records=True)
    sizes = np.bincount(cells.codes, counts * keep, len(cells.values))
    total = _total_label(cells.values, sizes)
    has_total = np.bincount(table, keep & (cells.codes == total))[table] > 0
    if has_total.any():
        total_label = quoted(cells.values[total]) if cells.values[total] else phrases.THE_TOTAL
        context.tell(layout_problems.ONLY_TOTAL_READ(where=dimension.where, label=total_label))
        keep &= ~has_total | (cells.codes == total)
    rows = np.flatnonzero(keep & ~has_total)
    if not len(rows):
        return
    labels = cells[rows].in_use().values
    first_of_each_part = rows[group_rows(table[rows], cells.codes[rows])[1]]
    parts_in_table = np.bincount(table[first_of_each_part], minlength=table.max() + 1)
    parts_present = parts_in_table[table]
    if months := count_of_months(labels, dimension.role == "month" or mentions(dimension.name, "month")):
        warning = np.where(~has_total & (parts_present < months), 1, 0)
        reduction.warnings.append(Coded(warning, [None, input_notes.MONTHS_MISSING]))
    elif _is_partition(labels) and len(labels) > 1:
        warning = np.where(~has_total & (parts_present < 2), 1, 0)
        reduction.warnings.append(Coded(warning, [None, input_notes.ONE_PART_ONLY(where=dimension.where)]))
    elif _has_remainder(labels) and mentions(dimension.name, "divisions"):
        note = input_notes.LABELS_SUMMED(where=dimension.where)
        reduction.warnings.append(Coded(np.where(has_total, 0, 1), [None, note]))
    else:
        first_labels = tuple(map(quoted, labels[:MOST_LISTED]))
        listed = phrases.SOME_AND_MORE(some=first_labels) if len(labels) > MOST_LISTED else first_labels
        message = layout_problems.DIVIDED_COUNTS(where=dimension.where, labels=listed)
        if not dimension.across:
            message = layout_problems.OR_PLACES(problem=message, config=phrases.LOCATION_ENTRY(name=dimension.name))
        raise context.obstacle(message, keep={dimension.name: str(labels[0])})
    context.tell(layout_problems.COUNTS_SUMMED(where=dimension.where))
    reduction.summed = True


def _total_label(labels: Sequence[str], sizes: Array) -> int:
    """The position of the total among the labels, or -1. `sizes` has the sum of each label's counts.

    The total is known by its name, unless it is plainly less than a part. Else it equals all the others together.
    """
    named = [position for position, label in enumerate(labels) if is_total(label)]
    named = named or [position for position, label in enumerate(labels) if mentions(label, "total")]
    if named and sizes[best := max(named, key=sizes.__getitem__)] >= 0.5 * sizes.max():
        return best if is_total(labels[best]) or sizes[best] == sizes.max() else -1
    largest = int(np.argmax(sizes))
    return largest if len(labels) > 2 and abs(2 * sizes[largest] - sizes.sum()) <= 1e-4 * sizes[largest] else -1


def _is_partition(labels: Sequence[str]) -> bool:
    """A known set such as urban and rural, or two labels of which one is the other's negation."""
    stated = [label for label in labels if key(label) not in vocabulary.keys("unknown") and not is_total(label)]
    without_place_words = {key(vocabulary.pattern("place").sub("", plain(label))) or key(label) for label in stated}
    if without_place_words in vocabulary.partitions() or set(map(key, stated)) in vocabulary.partitions():
        return True
    if len(stated) != 2:
        return False
    shorter, longer = sorted(map(key, stated), key=len)
    negations = [prefix + shorter for prefix in ("non", "not", "no", "nao", "nicht")]
    return longer in negations or sum(mentions(label, "foreign") for label in stated) == 1


def _has_remainder(labels: Sequence[str]) -> bool:
    return any(vocabulary.pattern("other").match(plain(label)) for label in labels)
