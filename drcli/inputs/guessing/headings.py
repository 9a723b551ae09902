"""The lines of text above a sheet's blocks. A title applies to all blocks, and a heading tells them apart."""

from __future__ import annotations

from collections.abc import Sequence

from ...common.cleaning import key
from ...data.series import SEXES
from ..labels import vocabulary
from ..labels.phrases import is_total, measure_of, mentions, take_apart
from ..labels.sexes import NO_SEX
from ..layouts.context import keyed
from ..layouts.unpivot.places import differing

Heading = dict[str, str]  # by slot: sex, time, measure, part, place


def titles_and_headings(above: Sequence[Sequence[str]]) -> tuple[list[str], list[Heading]]:
    """The titles, and each block's heading. `above` has the lines above each block."""
    above_later_blocks = [lines for lines in above[1:] if lines]
    repeated = {line for line in above[0] if above_later_blocks and all(line in lines for lines in above_later_blocks)}
    varying = [[line for line in lines if line not in repeated] for lines in above]
    depth = max(map(len, varying[1:]), default=0)
    varying[0] = varying[0][-depth:] if depth else []
    titles = [line for line in above[0] if line not in varying[0]]
    blocks = [list(map(_slots, lines)) for lines in varying]
    places = list(dict.fromkeys(slots["place"] for block in blocks for slots in block if "place" in slots))
    headings = _carried_down(blocks, dict(zip(places, differing(places), strict=True)))
    filled_slots = {slot for heading in headings for slot in heading}
    if "place" in filled_slots and len(places) == 1 and "named" not in filled_slots and len(places[0].split()) > 3:
        # One long line is a title, and not a place.
        headings = [{slot: text for slot, text in heading.items() if slot != "place"} for heading in headings]
        titles += places
    return titles, headings


def _carried_down(blocks: list[list[Heading]], short_places: dict[str, str]) -> list[Heading]:
    """One heading for each block, from the slots of its lines. A slot's text holds until another replaces it."""
    # `Total` fills the slot that other headings fill at the same height above their blocks.
    slot_at_height = {
        height: slot
        for block in blocks
        for height, slots in enumerate(reversed(block))
        for slot in ("place", "sex", "part")
        if slot in slots and "total" not in slots
    }
    heading: Heading = {}
    headings = []
    for block in blocks:
        for position, slots in enumerate(block):
            height = len(block) - 1 - position
            heading = heading | slots
            if "place" in slots:
                heading["place"] = short_places[slots["place"]]
            slot_of_total = slot_at_height.get(height) or slot_at_height.get(height - 1, "place")
            if "total" in slots and slot_of_total not in slots:
                heading[slot_of_total] = slots["total"]
        headings.append(heading)
    return headings


def _slots(line: str) -> Heading:
    """What one line says of the sex, time, measure, part and place."""
    if place := keyed(line, "place"):
        parts = take_apart(place, measures=False)
        return {"place": parts.rest, "named": "yes"} | ({"time": parts.year} if parts.year else {})
    parts = take_apart(keyed(line, "sex", "time", "divisions") or line)
    slots = {}
    if parts.sex != NO_SEX:
        slots["sex"] = str(SEXES[parts.sex])
    if parts.year:
        slots["time"] = parts.year
    if measure_of(line).known:
        slots["measure"] = line
    rest = "" if slots and key(parts.rest) in vocabulary.keys("time", "sex") else parts.rest
    if slots:  # `Men - age groups`
        rest = " - ".join(phrase for phrase in rest.split(" - ") if not mentions(phrase, "age"))
    if rest and is_total(rest):
        return slots | {"total": rest}
    if any(key(rest) in partition for partition in vocabulary.partitions()):
        slots["part"] = rest
    elif key(rest) and not (slots and measure_of(rest).known):
        slots["place"] = rest
    return slots
