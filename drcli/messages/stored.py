"""The notes of a tidy or prepared table that drcli wrote, read back as messages.

Such a table stores its notes as English words. `stored_wordings.json` keeps every wording that a release has written,
and `make reference` adds today's, so that rewording a note never changes how an older table is read.
"""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from string import Formatter

from . import input_notes
from .catalogue import Message, declared_in
from .note_lists import SEPARATOR, NoteList, note_list

WORDINGS = Path(__file__).with_name("stored_wordings.json")
# The phrases that can be a value of a stored note.
_PHRASES = (
    "census", "deaths", "period", "people", "age", "sex", "years-within", "period-totals", "annual-averages",
    "in-thousands", "of-one-sex", "partial-count", "the-column", "header", "headings", "headings-in", "sheets",
    "column-number", "some-and-others",
)  # fmt: skip
_Pattern = tuple[re.Pattern[str], Message]


def wordings() -> dict[str, str]:
    """The code of each template, of today and of earlier releases."""
    today = [*declared_in("input_notes"), *(phrase for phrase in declared_in("phrases") if phrase.code in _PHRASES)]
    verbatim = (input_notes.STORED_WARNING.code, input_notes.STORED_REMARK.code)
    released = json.loads(WORDINGS.read_text(encoding="utf-8"))
    return {
        **released,
        **{declaration.template: declaration.code for declaration in today if declaration.code not in verbatim},
    }


class StoredNotes:
    """Reads the cells of a column of notes. Words that no template fits are kept as they stand."""

    def __init__(self) -> None:
        code_by_template = wordings()
        # The template with the most fixed text is tried first, because it is the most specific.
        templates = sorted(code_by_template, key=_fixed_length, reverse=True)
        patterns = [(_pattern(template), Message(code_by_template[template])) for template in templates]
        self.notes = [(pattern, message) for pattern, message in patterns if message.declaration.kind == "row"]
        self.phrases = [(pattern, message) for pattern, message in patterns if message.declaration.kind == "phrase"]

    def read(self, cell: str, warned: bool = False) -> NoteList:
        verbatim = input_notes.STORED_WARNING if warned else input_notes.STORED_REMARK
        texts = filter(None, cell.split(SEPARATOR))
        return note_list(self._matched(text, self.notes) or verbatim(text=text) for text in texts)

    def _matched(self, text: str, patterns: Sequence[_Pattern]) -> Message | None:
        for pattern, message in patterns:
            if match := pattern.fullmatch(text):
                values = {name: self._value(value_text) for name, value_text in match.groupdict().items()}
                return message(**values)
        return None

    def _value(self, text: str) -> object:
        if re.fullmatch(r"[0-9]{1,9}%?", text):
            return int(text[:-1]) / 100 if text.endswith("%") else int(text)
        return self._matched(text, self.phrases) or text


def _fixed_length(template: str) -> int:
    """The length of a template without its fields."""
    return len(re.sub(r"\{.*?\}", "", template))


@lru_cache(maxsize=1024)
def _pattern(template: str) -> re.Pattern[str]:
    """A regular expression for a template, with a named group for each of its fields."""
    expression = ""
    for literal_text, field_name, _, _ in Formatter().parse(template):
        expression += re.escape(literal_text)
        if field_name:
            expression += f"(?P<{field_name}>.{{1,400}}?)"
    return re.compile(expression)
