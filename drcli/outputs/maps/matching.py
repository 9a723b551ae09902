"""Finding the property of a map that holds the locations' names or codes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ...common.cleaning import key
from ...messages import phrases, run_problems
from ...messages.problems import InputError, quoted
from .boundaries import Feature

_CODE_AND_NAME = re.compile(r"(\d+)\W+(\D.*)")
_ROW_NUMBER = re.compile(r"(?i)objectid\w*|[fo]id_?|rowid|index")


class Match(NamedTuple):
    """The locations that one property of one layer names."""

    layer: list[Feature]
    property_name: str
    locations: list[str | None]  # one for each feature

    @property
    def score(self) -> tuple[int, int]:
        """The match that names more locations is better. If two name as many, the smaller layer is better."""
        return len(set(self.locations) - {None}), -len(self.layer)

    def contradicts(self, other: Match) -> bool:
        """Whether the two give some feature different locations."""
        if self.layer is not other.layer:
            return False
        pairs = zip(self.locations, other.locations, strict=True)
        return any(location and rival and location != rival for location, rival in pairs)


def _loose(label: str) -> str:
    """Without case, accents, punctuation or a code's leading zeros."""
    return str(int(label)) if label.isascii() and label.isdecimal() and len(label) < 20 else key(label)


def _forms(label: str) -> list[str]:
    """The forms by which a label can match, the exact one first. `0114 Upplands Väsby` also has its code and name."""
    label_match = _CODE_AND_NAME.fullmatch(label)
    code_and_name = label_match.groups() if label_match else ()
    # Brazil's codes have seven digits, and are often written without the last one, which is a check digit.
    short_codes = [code[:6] for code in (label, *code_and_name) if len(code) == 7 and code.isdecimal()]
    loose_forms = [_loose(text) for text in (label, *code_and_name, *short_codes)]
    return [form for form in (f"={label}", *loose_forms) if form]


def _locations_by_form(locations: Sequence[str]) -> dict[str, str]:
    """A form that several locations share is left out."""
    counts = Counter(form for location in locations for form in set(_forms(location)))
    return {form: location for location in locations for form in _forms(location) if counts[form] == 1}


def _location_of(label: str, by_form: dict[str, str]) -> str | None:
    if not label:
        return None
    return next((by_form[form] for form in _forms(label) if form in by_form), None)


def _property_names(layer: list[Feature]) -> list[str]:
    return list(dict.fromkeys(name for feature in layer for name in feature.properties))


def best_match(layers: list[list[Feature]], map_key: str | None, locations: Sequence[str]) -> Match:
    """The layer and the property that name most locations. With `map_key`, only that property is tried."""
    by_form = _locations_by_form(locations)
    properties = [(layer, name) for layer in layers for name in _property_names(layer)]
    matches = []
    for layer, name in properties:
        if map_key is None or key(name) == key(map_key):
            labels = [feature.properties.get(name, "") for feature in layer]
            matches.append(Match(layer, name, [_location_of(label, by_form) for label in labels]))

    examples = {name: layer[0].properties.get(name, "") for layer, name in properties[:12]}
    listing = ", ".join(f"{quoted(name)} ({quoted(value)})" for name, value in examples.items()) or phrases.NONE
    if map_key and not matches:
        raise InputError(run_problems.NO_SUCH_PROPERTY(name=quoted(map_key), properties=listing))
    best = max(matches, key=lambda match: match.score, default=None)
    if best is None or all(location is None for location in best.locations):
        raise InputError(run_problems.MAP_NAMES_NOTHING(name=quoted("".join(locations[:1])), properties=listing))
    for rival in matches:
        if rival.score == best.score and rival.contradicts(best):
            raise InputError(
                run_problems.MAP_KEY_AMBIGUOUS(one=quoted(best.property_name), other=quoted(rival.property_name))
            )
    # A row number matches codes that count from 1, but not always the right ones.
    if map_key is None and _ROW_NUMBER.fullmatch(best.property_name) and len(best.layer) > 1:
        raise InputError(run_problems.MAP_BY_ROW_NUMBER(name=quoted(best.property_name)))
    return best
