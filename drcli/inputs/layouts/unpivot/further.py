"""Finding the dimension of places, and removing further dimensions, such as urban and rural.

A further dimension is removed by reading only its total, by summing its parts, or by the user's choice.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....common.arrays import Array, group_rows
from ....common.cleaning import folded, key, plain
from ....common.dates import month_number
from ....messages import input_notes, layout_problems, phrases
from ....messages.problems import nearest, quoted
from ...files.columns import Coded
from ...labels import vocabulary
from ...labels.phrases import is_total, measure_of, mentions, words
from ..context import Context
from .dimensions import Dimension
from .melting import Melted

MOST_LISTED = 6
MOST_LABELS = 200  # a dimension with more may be a person's name, which no message may show
_NOT_PLACES = re.compile(
    r"\b(?:flags?|notes?|footnotes?|status|units?|freq|frequency|type|tipo|dataflow|table|series|measure|indicator)\b"
)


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


def _wordiness(dimension: Dimension) -> float:
    """About how many letters a label has. Names score higher than their codes."""
    labels = dimension.cells.values[:200]
    return sum(len(re.findall(r"[^\W\d]", label)) + 2 * (label != label.upper()) for label in labels) / len(labels)


def _are_initials(dimension: Dimension) -> bool:
    """Columns such as RO, AC and SE, which are Brazil's states."""
    labels = [label for label in dimension.cells.values if not is_total(label)]
    return dimension.across and len(labels) > 2 and all(re.fullmatch("[A-Z]{2,3}", label) for label in labels)


def _has_only_parts(dimension: Dimension) -> bool:
    """Whether its labels belong to one known set, such as urban and rural."""
    labels = {key(label) for label in dimension.cells.values if not is_total(label)} - vocabulary.keys("unknown")
    return bool(labels) and any(labels <= partition for partition in vocabulary.partitions())


def _is_further(dimension: Dimension) -> bool:
    return (
        mentions(dimension.name, "divisions", "variants", "month")
        or _has_only_parts(dimension)
        or _months(dimension.cells.values) > 0
        or (len(dimension.cells.values) < 6 and any(mentions(label, "foreign") for label in dimension.cells.values))
    )


def _is_filler(label: str) -> bool:
    """The name of a dimension, or a word of a measure's name, where a label might stand."""
    return mentions(label, "age", "sex", "time", "counted", "qualifiers") or bool(re.search(r"\d{4}", label))


def find_place(dimensions: Sequence[Dimension]) -> tuple[Coded, list[Dimension]] | None:
    """Each count's place, and the dimensions that gave it, the main one first.

    The main one is the finest that is named as a place. If none is so named, it is one that can be nothing else.
    """
    forced = [dimension for dimension in dimensions if dimension.role == "place"]
    free = [dimension for dimension in dimensions if not dimension.role and any(dimension.cells.values)]
    named = _named_as_places(free)
    candidates = forced or named or [dimension for dimension in free if _may_hold_places(dimension)]
    if not candidates:
        return None

    def merit(dimension: Dimension) -> tuple[float, ...]:
        if forced or named:
            return len(dimension.cells.values), "name" in words(dimension.name), _wordiness(dimension)
        return (len(dimension.cells.values),)

    in_words = [dimension for dimension in candidates if _wordiness(dimension) > 1]
    main = max(in_words or candidates, key=merit)
    spare = [dimension for dimension in free if dimension is not main and not dimension.is_among(named)]
    codes = [dimension for dimension in spare if not forced and _names_the_same(dimension, main)]
    beside = [
        dimension
        for dimension in (*forced, *named, *codes)
        if dimension is not main and dimension.across == main.across
    ]
    beside.sort(key=_wordiness, reverse=True)
    place = main.cells.mapped(lambda label: label or "Total")
    for dimension in beside:
        place = _told_apart(place, dimension.cells)
    return place, [main, *beside]


def _named_as_places(dimensions: Sequence[Dimension]) -> list[Dimension]:
    named = [
        dimension
        for dimension in dimensions
        if is_named_as_place(dimension)
        and not _NOT_PLACES.search(words(dimension.name))
        and not _has_only_parts(dimension)
    ]
    more_than_a_total = [
        dimension for dimension in named if len(dimension.cells.values) > 1 or not is_total(dimension.cells.values[0])
    ]
    return [
        dimension
        for dimension in more_than_a_total or named
        if not (mentions(dimension.name, "divisions") and mentions(dimension.name, "other_events"))
    ]


def _may_hold_places(dimension: Dimension) -> bool:
    """Whether its labels are words that can be nothing but places."""
    labels = dimension.cells.values
    return (
        (_wordiness(dimension) > 3 or _are_initials(dimension))
        and not (dimension.across and "" in labels)
        and not _is_further(dimension)
        and not _NOT_PLACES.search(words(dimension.name))
        and not all(is_total(label) or _is_filler(label) or measure_of(label).known for label in labels)
        and (len(labels) > 1 or dimension.name.startswith(("column", "heading", "sheet", "header")))
    )


def _told_apart(place: Coded, marks: Coded) -> Coded:
    """Places that share a name get their mark, such as a province or a code, in brackets."""
    group, first_rows = group_rows(place.codes, marks.codes)
    is_shared = np.bincount(place.codes[first_rows]) > 1
    labels = []
    for row in first_rows.tolist():
        mark = marks.at(row) if is_shared[place.codes[row]] else ""
        labels.append(f"{place.at(row)} ({mark})" if mark else place.at(row))
    return Coded(group, labels)


def _names_the_same(codes: Dimension, place: Dimension) -> bool:
    """A column of codes that tells apart the few places that share a name."""
    if codes.across or place.across or _wordiness(codes) >= 1 or len(place.cells.values) <= 20:
        return False
    pairs = len(group_rows(codes.cells.codes, place.cells.codes)[1])
    return len(place.cells.values) < pairs < 1.5 * len(place.cells.values)


def is_named_as_place(dimension: Dimension) -> bool:
    return dimension.role == "place" or mentions(dimension.name, "place") or key(dimension.name) == "name"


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
            and _months(labels, is_named)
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
    is_understood = dimension.role in ("month", "chosen") or _is_further(dimension)
    return (
        dimension.role != "spare",
        not _NOT_PLACES.search(words(dimension.name)),
        is_understood,
        _wordiness(dimension),
    )


def _reduce_one(dimension: Dimension, table: Array, counts: Array, reduction: Reduction, context: Context) -> None:
    """Keep only the total in the tables that have one. In the others, check that the parts may be summed."""
    cells, keep = dimension.cells, reduction.keep
    if len(cells.values) > MOST_LABELS and not any(map(is_total, cells.values)) and not _is_further(dimension):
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
    if months := _months(labels, dimension.role == "month" or mentions(dimension.name, "month")):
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


def _months(labels: Sequence[str], named: bool = False) -> int:
    """12 if the labels are months, 365 if days, 52 if weeks, 4 if quarters, else 0."""
    stated = [plain(label) for label in labels if key(label) not in vocabulary.keys("unknown") and not is_total(label)]
    if stated and all(re.fullmatch(r"d\d\d?[-/.]\d\d?", label) for label in stated):
        return 365
    if stated and all(re.fullmatch(r"w\d\d?", label) for label in stated):
        return 52
    if stated and all(re.fullmatch(r"[qt] ?[1-4]", label) for label in stated):
        return 4
    numbered = named and all(label.isdecimal() and len(label) < 3 and 1 <= int(label) <= 12 for label in stated)
    return 12 if len(stated) > 1 and (numbered or all(month_number(label.rstrip(".")) for label in stated)) else 0
