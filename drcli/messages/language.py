"""What people read, in their language. Each language is one gettext catalogue in this folder.

`tr` translates a message where it is written. A row's notes are stored in English, for scripts, so `remark` finds the
catalogue's message that a note was made from. `make translations` gathers both kinds.
"""

from __future__ import annotations

import gettext
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path

FOLDER = Path(__file__).with_name("translations")
LANGUAGES = ("en", *sorted(path.stem for path in FOLDER.glob("*.po")))
NOTE = "note"  # the context of the messages that notes are made from
_NUMBER = re.compile(r"[-+]?[\d.,]+%?")


@dataclass(frozen=True, eq=False)
class Language:
    code: str = "en"
    messages: gettext.NullTranslations = field(default_factory=gettext.NullTranslations)
    marks: dict[int, str] = field(default_factory=dict)  # for the decimal point and the thousands' comma
    notes: Sequence[tuple[re.Pattern[str], str]] = ()  # the most particular first


@cache
def _language(code: str) -> Language:
    if code == "en":
        return Language()
    from babel import numbers
    from babel.messages import mofile, pofile

    with (FOLDER / f"{code}.po").open("rb") as file:
        catalogue, compiled = pofile.read_po(file), io.BytesIO()
    mofile.write_mo(compiled, catalogue)
    compiled.seek(0)
    notes = {str(own.id): str(own.string) for own in catalogue if own.context == NOTE and own.string}
    patterns = [
        (re.compile("(.+?)".join(map(re.escape, note.split("{}")))), notes[note])
        for note in sorted(notes, key=lambda note: -len(note.replace("{}", "")))
    ]
    marks = {ord("."): numbers.get_decimal_symbol(code), ord(","): numbers.get_group_symbol(code)}
    return Language(code, gettext.GNUTranslations(compiled), marks, patterns)


_code = ContextVar("language", default="en")


def current() -> Language:
    return _language(_code.get())


@contextmanager
def speaking(code: str) -> Iterator[None]:
    token = _code.set(code)
    try:
        yield
    finally:
        _code.reset(token)


def tr(message: str, **values: object) -> str:
    text = current().messages.gettext(message) if message else ""
    return text.format(**values) if values else text


def trn(one: str, many: str, n: int, **values: object) -> str:
    return current().messages.ngettext(one, many, n).format(n=number(n), **values)


def later(message: str) -> str:
    """Marks a message that `tr` will be given where it is shown."""
    return message


def noted(message: str) -> str:
    """Marks words that reach a row's notes by a way that `make translations` cannot follow."""
    return message


def number(value: float, spec: str = ",.0f") -> str:
    return format(value, spec).translate(current().marks)


def listed(items: Sequence[str]) -> str:
    return tr("{some} and {last}", some=", ".join(items[:-1]), last=items[-1]) if len(items) > 1 else "".join(items)


def remark(text: str) -> str:
    """One of a row's notes. Words that no message fits, such as the user's own, stay as they are."""
    return _remark(text, current())


@lru_cache(maxsize=4096)
def _remark(text: str, language: Language) -> str:
    if _NUMBER.fullmatch(text):
        return text.translate(language.marks)
    for pattern, translation in language.notes:
        if found := pattern.fullmatch(text):
            return translation.format(*(_remark(part, language) for part in found.groups()))
    return text
