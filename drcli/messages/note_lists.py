"""The notes of one row."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from operator import or_
from threading import RLock
from typing import Any
from weakref import WeakValueDictionary

from .catalogue import Effect, Message

SEPARATOR = "; "


class NoteList:
    """Messages in the order of their making, each once. Make one with `note_list`.

    Equal lists are one object, so that a column of a million rows is compared and grouped by identity.
    """

    def __init__(self, messages: tuple[Message, ...]) -> None:
        self.messages = messages

    def __bool__(self) -> bool:
        return bool(self.messages)

    def __add__(self, other: NoteList) -> NoteList:
        if self and other:
            return note_list(self.messages + other.messages)
        return self or other

    def __reduce__(self) -> tuple[Any, ...]:
        return note_list, (self.messages,)

    def __repr__(self) -> str:
        return f"<notes: {' '.join(self.codes)}>"

    def has(self, *kinds: Message) -> bool:
        return any(message.is_a(*kinds) for message in self.messages)

    def matching(self, *kinds: Message) -> list[Message]:
        return [message for message in self.messages if message.is_a(*kinds)]

    def without(self, *kinds: Message) -> NoteList:
        return note_list(message for message in self.messages if not message.is_a(*kinds))

    @cached_property
    def ranked(self) -> tuple[Message, ...]:
        """The gravest first."""
        return tuple(sorted(self.messages, key=lambda message: message.gravity))

    @cached_property
    def cautions(self) -> NoteList:
        """The notes that do more than inform, the gravest first."""
        return note_list(message for message in self.ranked if message.is_caution)

    @cached_property
    def effect(self) -> Effect:
        return reduce(or_, (message.declaration.effect for message in self.messages), Effect.NONE)

    def reach(self, effect: Effect) -> float:
        """The factor by which the faults that have this effect could move the figure, all together."""
        return math.prod(message.reach for message in self.messages if message.declaration.effect & effect)

    @cached_property
    def codes(self) -> tuple[str, ...]:
        """The notes' codes, including those of any note that another note quotes as its reason."""
        return tuple(dict.fromkeys(code for message in self.messages for code in _codes(message)))


def _codes(message: Message) -> Iterator[str]:
    if message.declaration.kind == "row":
        yield message.code
    for _, value in message.values:
        if isinstance(value, NoteList):
            yield from value.codes
        elif isinstance(value, Message):
            yield from _codes(value)


_LISTS: WeakValueDictionary[tuple[Message, ...], NoteList] = WeakValueDictionary()
_LOCK = RLock()  # or two threads could each make the same list


def note_list(messages: Iterable[Message]) -> NoteList:
    """Of a graded note that is given both as a remark and as a caution, the caution is kept."""
    distinct = tuple(dict.fromkeys(messages))
    if any(message.is_extreme for message in distinct):
        distinct = tuple(message for message in distinct if message.is_extreme or message.extreme not in distinct)
    with _LOCK:
        return _LISTS.setdefault(distinct, NoteList(distinct))


def joined_notes(lists: Iterable[NoteList]) -> NoteList:
    return note_list(message for notes in lists for message in notes.messages)


NO_NOTES = note_list(())
