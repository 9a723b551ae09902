"""Finding the property of a map that holds the locations' names or codes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from ...common.cleaning import key
from ...messages import phrases, run_problems
from ...messages.problems import InputError, quoted
from .boundaries import Feature

_CODE_AND_NAME = re.compile(r"(\d+)\W+(\D.*)")


def _loose(label: str) -> str:
    """Without case, accents, punctuation or a code's leading zeros."""
    return str(int(label)) if label.isascii() and label.isdecimal() and len(label) < 20 else key(label)


def _forms(label: str) -> list[str]:
    """`0114 Upplands Väsby` also answers to its code and to its name."""
    parts = found.groups() if (found := _CODE_AND_NAME.fullmatch(label)) else ()
    unchecked = [
        code[:6] for code in (label, *parts) if len(code) == 7 and code.isdecimal()
    ]  # as Brazil's codes are cut
    return [form for form in (f"={label}", _loose(label), *map(_loose, (*parts, *unchecked))) if form]


def best_match(
    layers: list[list[Feature]], wanted: str | None, locations: Sequence[str]
) -> tuple[list[Feature], str, list[str | None]]:
    """The layer and the property that name most locations, and each feature's location. An ambiguous name is none."""
    counts = Counter(form for name in locations for form in set(_forms(name)))
    known = {form: name for name in locations for form in _forms(name) if counts[form] == 1}

    def owner(label: str) -> str | None:
        return next((known[form] for form in _forms(label) if form in known), None) if label else None

    properties = [
        (layer, name) for layer in layers for name in dict.fromkeys(n for own in layer for n in own.properties)
    ]
    tried = [
        (layer, name, [owner(feature.properties.get(name, "")) for feature in layer])
        for layer, name in properties
        if wanted is None or key(name) == key(wanted)
    ]
    examples = {name: layer[0].properties.get(name, "") for layer, name in properties[:12]}
    listing = ", ".join(f"{quoted(name)} ({quoted(value)})" for name, value in examples.items()) or phrases.NONE
    if wanted and not tried:
        raise InputError(run_problems.NO_SUCH_PROPERTY(name=quoted(wanted), properties=listing))
    scores = [(len(set(owners) - {None}), -len(layer)) for layer, _, owners in tried]
    if not scores or not max(scores)[0]:
        raise InputError(run_problems.MAP_NAMES_NOTHING(name=quoted("".join(locations[:1])), properties=listing))
    # A row number matches codes that count from 1, but not always the right ones.
    best = [own for own, score in zip(tried, scores, strict=True) if score == max(scores)]
    if rival := next((own for own in best if own[0] is best[0][0] and _disagree(own[2], best[0][2])), None):
        raise InputError(run_problems.MAP_KEY_AMBIGUOUS(one=quoted(best[0][1]), other=quoted(rival[1])))
    layer, name, _ = best[0]
    if wanted is None and re.fullmatch(r"(?i)objectid\w*|[fo]id_?|rowid|index", name) and len(layer) > 1:
        raise InputError(run_problems.MAP_BY_ROW_NUMBER(name=quoted(name)))
    return best[0]


def _disagree(one: Sequence[str | None], other: Sequence[str | None]) -> bool:
    return any(a and b and a != b for a, b in zip(one, other, strict=True))
