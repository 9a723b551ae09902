"""The place, and the further dimensions that must go: by their total, by their sum, or by the user's choice."""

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
        wanted, dimensions = set(map(folded, labels)), melted.dimensions
        having = [own for own in dimensions.values() if "*" in wanted or wanted & set(map(folded, own.cells.values))]
        named = [own for own in dimensions.values() if key(own.name) == key(name)]
        found = next((own for own in named if any(own is other for other in having)), None)
        if (found := found or (having[0] if having and "*" not in wanted else None)) is None:
            if not named and context.file in context.log.supposed:
                continue
            if not named:
                context.log.report(context.file, layout_problems.IDLE_KEEP(name=quoted(name)))
                continue
            hint = quoted(nearest(" ".join(labels), named[0].cells.values[:MOST_LABELS]))
            raise context.obstacle(
                layout_problems.KEEP_LABEL_UNKNOWN(label=quoted(" ".join(labels)), name=quoted(name), nearest=hint)
            )
        chosen = np.array(["*" in wanted or folded(label) in wanted for label in found.cells.values])
        melted = melted.take(chosen[found.cells.codes])
        for own_name, own in dimensions.items():
            if own is found and own.role in ("", "further"):
                melted.dimensions[own_name] = Dimension(
                    own.name, own.where, melted.dimensions[own_name].cells, role="chosen"
                )
    return melted


def _wordiness(dimension: Dimension) -> float:
    """Labels beat their codes."""
    labels = dimension.cells.values[:200]
    return sum(len(re.findall(r"[^\W\d]", label)) + 2 * (label != label.upper()) for label in labels) / len(labels)


def _are_initials(dimension: Dimension) -> bool:
    """Columns such as RO, AC and SE, which are Brazil's states."""
    labels = [label for label in dimension.cells.values if not is_total(label)]
    return dimension.across and len(labels) > 2 and all(re.fullmatch("[A-Z]{2,3}", label) for label in labels)


def _has_only_parts(dimension: Dimension) -> bool:
    labels = {key(label) for label in dimension.cells.values if not is_total(label)} - vocabulary.keys("unknown")
    return bool(labels) and any(labels <= own for own in vocabulary.partitions())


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
    """The finest dimension that is named as a place, else the one that can be nothing else; and those it uses up."""
    forced = [own for own in dimensions if own.role == "place"]
    free = [own for own in dimensions if not own.role and any(own.cells.values)]
    partitions = [own for own in free if _is_further(own)]
    named = [
        own
        for own in free
        if (mentions(own.name, "place") or key(own.name) == "name") and not _NOT_PLACES.search(words(own.name))
    ]
    named = [own for own in named if not _has_only_parts(own)]
    unnamed = [
        own
        for own in free
        if (_wordiness(own) > 3 or _are_initials(own))
        and not (own.across and "" in own.cells.values)
        and not any(own is other for other in partitions)
        and not _NOT_PLACES.search(words(own.name))
        and not all(is_total(label) or _is_filler(label) or measure_of(label).known for label in own.cells.values)
        and (len(own.cells.values) > 1 or own.name.startswith(("column", "heading", "sheet", "header")))
    ]
    named = [own for own in named if len(own.cells.values) > 1 or not is_total(own.cells.values[0])] or named
    named = [own for own in named if not (mentions(own.name, "divisions") and mentions(own.name, "other_events"))]
    if not (choices := forced or named or unnamed):
        return None
    worded = [own for own in choices if _wordiness(own) > 1] or choices
    best = max(
        worded,
        key=lambda own: (
            (len(own.cells.values), "name" in words(own.name), _wordiness(own))
            if forced or named
            else (len(own.cells.values), 0, 0)
        ),
    )
    place, used = best.cells.mapped(lambda label: label or "Total"), [best]
    unused = [own for own in free if own is not best and not any(own is other for other in named)]
    codes = [own for own in unused if not forced and _names_the_same(own, best)]
    beside = [other for other in (*forced, *named, *codes) if other is not best and other.across == best.across]
    for other in sorted(beside, key=_wordiness, reverse=True):
        group, first = group_rows(place.codes, other.cells.codes)
        twice = np.bincount(place.codes[first]) > 1  # two places of one name
        marks = {row: other.cells.at(row) if twice[place.codes[row]] else "" for row in first.tolist()}
        labels = [f"{place.at(row)} ({mark})" if mark else place.at(row) for row, mark in marks.items()]
        place, used = Coded(group, labels), [*used, other]
    return place, used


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
    """Deaths add up over the months of a year. People do not."""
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
    """`table` numbers each count's place, sex, time and measure. What remains of a table is to be summed by age."""
    result = Reduction(np.ones(len(table), dtype=bool), [])
    cell = group_rows(table, age.codes)[0]
    needed = sorted((own for own in dimensions if len(own.cells.values) > 1), key=_priority)
    distinct = len(group_rows(cell, *(own.cells.codes for own in needed))[1])
    for own in list(needed):  # a code beside its label, or a flag, tells nothing more apart
        others = [other for other in needed if other is not own]
        if len(group_rows(cell, *(other.cells.codes for other in others))[1]) == distinct:
            needed = others
    for own in dimensions:
        labels = own.cells.values
        if own.role != "chosen" and len(labels) == 1 and any(key(labels[0]) in parts for parts in _settlement_kinds()):
            result.warnings.append(Coded.constant(input_notes.ONLY_A_PART(part=quoted(labels[0])), len(table)))
    for own in sorted(needed, key=lambda own: not any(map(is_total, own.cells.values))):
        result.summed |= own.role == "chosen"
        if own.role != "chosen":
            _reduce_one(own, table, counts, result, context)
    return result


def _settlement_kinds() -> list[frozenset[str]]:
    return [parts for parts in vocabulary.partitions() if "rural" in parts]


def _priority(dimension: Dimension) -> tuple[object, ...]:
    """The first to be tried as needless."""
    known = dimension.role in ("month", "chosen") or _is_further(dimension)
    return dimension.role != "spare", not _NOT_PLACES.search(words(dimension.name)), known, _wordiness(dimension)


def _reduce_one(dimension: Dimension, table: Array, counts: Array, result: Reduction, context: Context) -> None:
    cells, keep = dimension.cells, result.keep
    if len(cells.values) > MOST_LABELS and not any(map(is_total, cells.values)) and not _is_further(dimension):
        raise context.obstacle(layout_problems.AGES_REPEAT(where=dimension.where), records=True)
    sizes = np.bincount(cells.codes, counts * keep, len(cells.values))
    total = _total_label(cells.values, sizes)
    has_total = np.bincount(table, keep & (cells.codes == total))[table] > 0
    if has_total.any():
        context.tell(
            layout_problems.ONLY_TOTAL_READ(
                where=dimension.where, label=quoted(cells.values[total]) if cells.values[total] else phrases.THE_TOTAL
            )
        )
        keep &= ~has_total | (cells.codes == total)
    rows = np.flatnonzero(keep & ~has_total)
    if not len(rows):
        return
    labels = cells[rows].in_use().values
    present = np.bincount(table[rows[group_rows(table[rows], cells.codes[rows])[1]]], minlength=table.max() + 1)[table]
    if months := _months(labels, dimension.role == "month" or mentions(dimension.name, "month")):
        warning = np.where(~has_total & (present < months), 1, 0)
        result.warnings.append(Coded(warning, [None, input_notes.MONTHS_MISSING]))
    elif _is_partition(labels) and len(labels) > 1:
        result.warnings.append(
            Coded(np.where(~has_total & (present < 2), 1, 0), [None, input_notes.ONE_PART_ONLY(where=dimension.where)])
        )
    elif _has_remainder(labels) and mentions(dimension.name, "divisions"):
        said = input_notes.LABELS_SUMMED(where=dimension.where)
        result.warnings.append(Coded(np.where(has_total, 0, 1), [None, said]))
    else:
        some = tuple(map(quoted, labels[:MOST_LISTED]))
        listed = phrases.SOME_AND_MORE(some=some) if len(labels) > MOST_LISTED else some
        message = layout_problems.DIVIDED_COUNTS(where=dimension.where, labels=listed)
        if not dimension.across:
            message = layout_problems.OR_PLACES(problem=message, config=f"columns: {{location: {dimension.name}}}")
        raise context.obstacle(message, keep={dimension.name: str(labels[0])})
    context.tell(layout_problems.COUNTS_SUMMED(where=dimension.where))
    result.summed = True


def _total_label(labels: Sequence[str], sizes: Array) -> int:
    """By its name, if it is not plainly less than a part; else the one that equals all the others together."""
    named = [n for n, label in enumerate(labels) if is_total(label)]
    named = named or [n for n, label in enumerate(labels) if mentions(label, "total")]
    if named and sizes[best := max(named, key=sizes.__getitem__)] >= 0.5 * sizes.max():
        return best if is_total(labels[best]) or sizes[best] == sizes.max() else -1
    largest = int(np.argmax(sizes))
    return largest if len(labels) > 2 and abs(2 * sizes[largest] - sizes.sum()) <= 1e-4 * sizes[largest] else -1


def _is_partition(labels: Sequence[str]) -> bool:
    """A known set such as urban and rural, or two labels of which one is the other's negation."""
    stated = [label for label in labels if key(label) not in vocabulary.keys("unknown") and not is_total(label)]
    known = {key(vocabulary.pattern("place").sub("", plain(label))) or key(label) for label in stated}
    if any(own in vocabulary.partitions() for own in (known, set(map(key, stated)))):
        return True
    if len(stated) != 2:
        return False
    one, other = sorted(map(key, stated), key=len)
    return (
        other in (f"non{one}", f"not{one}", f"no{one}", f"nao{one}", f"nicht{one}")
        or sum(mentions(label, "foreign") for label in stated) == 1
    )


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
