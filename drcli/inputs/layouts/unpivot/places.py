"""The dimension that gives each count's place."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ....common.arrays import group_rows
from ....common.cleaning import key, plain
from ....common.dates import month_number
from ...files.columns import Coded
from ...labels import vocabulary
from ...labels.phrases import is_total, measure_of, mentions, words
from .dimensions import Dimension

_NOT_PLACES = re.compile(
    r"\b(?:flags?|notes?|footnotes?|status|units?|freq|frequency|type|tipo|dataflow|table|series|measure|indicator)\b"
)


def wordiness(dimension: Dimension) -> float:
    """About how many letters a label has. Names score higher than their codes."""
    labels = dimension.cells.values[:200]
    return sum(len(re.findall(r"[^\W\d]", label)) + 2 * (label != label.upper()) for label in labels) / len(labels)


def _are_initials(dimension: Dimension) -> bool:
    """Columns such as RO, AC and SE, which are Brazil's states."""
    labels = [label for label in dimension.cells.values if not is_total(label)]
    return dimension.across and len(labels) > 2 and all(re.fullmatch("[A-Z]{2,3}", label) for label in labels)


def has_only_parts(dimension: Dimension) -> bool:
    """Whether its labels belong to one known set, such as urban and rural."""
    labels = {key(label) for label in dimension.cells.values if not is_total(label)} - vocabulary.keys("unknown")
    return bool(labels) and any(labels <= partition for partition in vocabulary.partitions())


def is_further(dimension: Dimension) -> bool:
    return (
        mentions(dimension.name, "divisions", "variants", "month")
        or has_only_parts(dimension)
        or count_of_months(dimension.cells.values) > 0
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
            return len(dimension.cells.values), "name" in words(dimension.name), wordiness(dimension)
        return (len(dimension.cells.values),)

    in_words = [dimension for dimension in candidates if wordiness(dimension) > 1]
    main = max(in_words or candidates, key=merit)
    spare = [dimension for dimension in free if dimension is not main and not dimension.is_among(named)]
    codes = [dimension for dimension in spare if not forced and _names_the_same(dimension, main)]
    beside = [
        dimension
        for dimension in (*forced, *named, *codes)
        if dimension is not main and dimension.across == main.across
    ]
    beside.sort(key=wordiness, reverse=True)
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
        and not has_only_parts(dimension)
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
        (wordiness(dimension) > 3 or _are_initials(dimension))
        and not (dimension.across and "" in labels)
        and not is_further(dimension)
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
    if codes.across or place.across or wordiness(codes) >= 1 or len(place.cells.values) <= 20:
        return False
    pairs = len(group_rows(codes.cells.codes, place.cells.codes)[1])
    return len(place.cells.values) < pairs < 1.5 * len(place.cells.values)


def is_named_as_place(dimension: Dimension) -> bool:
    return dimension.role == "place" or mentions(dimension.name, "place") or key(dimension.name) == "name"


def count_of_months(labels: Sequence[str], named: bool = False) -> int:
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


def differing(texts: Sequence[str]) -> list[str]:
    """Long lines without the words that they all start and end with: `Table 2. Population. Salta`."""
    without_table_number = [re.sub(r"^\w+\.? ?\d[\d.]*[.:]? ", "", text) for text in texts]
    lines = [re.findall(r"\S+", text) for text in without_table_number]
    if len(texts) < 2 or min(map(len, lines)) < 4:
        return list(texts)
    for end in (0, -1):
        while all(lines) and len({words[end] for words in lines}) == 1 and max(map(len, lines)) > 1:
            lines = [words[1:] if end == 0 else words[:-1] for words in lines]
    return [re.sub(r"^\((.*)\)$", r"\1", " ".join(words).strip(" ,.;:-–")) for words in lines]
