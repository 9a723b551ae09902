"""The lines of text above a sheet's blocks: titles say something of them all, and headings tell them apart."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ....common.cleaning import key
from ....data.series import SEXES
from ...labels import vocabulary
from ...labels.phrases import is_total, measure_of, mentions, take_apart
from ...labels.sexes import NO_SEX
from ..context import keyed

Heading = dict[str, str]  # by slot: sex, time, measure, part, place


def titles_and_headings(above: Sequence[Sequence[str]]) -> tuple[list[str], list[Heading]]:
    """From the lines above each block. A heading holds until another of its kind replaces it."""
    later = [lines for lines in above[1:] if lines]
    constant = {line for line in above[0] if later and all(line in lines for lines in later)}
    varying = [[line for line in lines if line not in constant] for lines in above]
    depth = max(map(len, varying[1:]), default=0)
    varying[0] = varying[0][-depth:] if depth else []
    titles = [line for line in above[0] if line not in varying[0]]
    parts = [[_slots(line) for line in lines] for lines in varying]
    places = list(dict.fromkeys(own["place"] for block in parts for own in block if "place" in own))
    shorter = dict(zip(places, differing(places), strict=True))
    # `Total` is of the kind that other headings have at its height above their blocks.
    kinds = {
        height: name
        for block in parts
        for height, own in enumerate(reversed(block))
        for name in ("place", "sex", "part")
        if name in own and "total" not in own
    }
    state: Heading = {}
    headings = []
    for block in parts:
        for height, own in reversed(list(enumerate(reversed(block)))):
            state = state | own | ({"place": shorter[own["place"]]} if "place" in own else {})
            total = kinds.get(height) or kinds.get(height - 1, "place")
            state |= {total: own["total"]} if "total" in own and total not in own else {}
        headings.append(state)
    used = {name for own in headings for name in own}
    if "place" in used and len(places) == 1 and "named" not in used and len(places[0].split()) > 3:
        headings = [{name: text for name, text in own.items() if name != "place"} for own in headings]
        titles += places
    return titles, headings


def _slots(line: str) -> Heading:
    if place := keyed(line, "place"):
        parts = take_apart(place, measures=False)
        return {"place": parts.rest, "named": "yes"} | ({"time": parts.year} if parts.year else {})
    parts, slots = take_apart(keyed(line, "sex", "time", "divisions") or line), {}
    if parts.sex != NO_SEX:
        slots["sex"] = str(SEXES[parts.sex])
    if parts.year:
        slots["time"] = parts.year
    if measure_of(line).known:
        slots["measure"] = line
    rest = "" if slots and key(parts.rest) in vocabulary.keys("time", "sex") else parts.rest
    if slots:  # `Men - age groups`
        rest = " - ".join(part for part in rest.split(" - ") if not mentions(part, "age"))
    if rest and is_total(rest):
        return slots | {"total": rest}
    if any(key(rest) in own for own in vocabulary.partitions()):
        slots["part"] = rest
    elif key(rest) and not (slots and measure_of(rest).known):
        slots["place"] = rest
    return slots


def differing(texts: Sequence[str]) -> list[str]:
    """Long lines without the words that they all start and end with: `Table 2. Population. Salta`."""
    split = [re.findall(r"\S+", re.sub(r"^\w+\.? ?\d[\d.]*[.:]? ", "", text)) for text in texts]
    if len(texts) < 2 or min(map(len, split)) < 4:
        return list(texts)
    for end in (0, -1):
        while all(split) and len({own[end] for own in split}) == 1 and max(map(len, split)) > 1:
            split = [own[1:] if end == 0 else own[:-1] for own in split]
    return [re.sub(r"^\((.*)\)$", r"\1", " ".join(own).strip(" ,.;:-–")) for own in split]
