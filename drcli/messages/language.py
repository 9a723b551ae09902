"""What people read, in their language. Each language is one gettext catalogue in this folder.

`worded` gives the words of a declared message, and `tr` translates the headings and sentences of the outputs where they
are written. `make translations` gathers both kinds.
"""

from __future__ import annotations

import gettext
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from numbers import Real
from pathlib import Path
from string import Formatter

from .catalogue import Message
from .note_lists import SEPARATOR, NoteList

FOLDER = Path(__file__).with_name("translations")
LANGUAGES = ("en", *sorted(path.stem for path in FOLDER.glob("*.po")))


@dataclass(frozen=True, eq=False)
class Language:
    code: str = "en"
    messages: gettext.NullTranslations = field(default_factory=gettext.NullTranslations)
    marks: dict[int, str] = field(default_factory=dict)  # for the decimal point and the thousands' comma


@cache
def _language(code: str) -> Language:
    if code == "en":
        return Language()
    from babel import numbers
    from babel.messages import mofile, pofile

    with (FOLDER / f"{code}.po").open("rb") as file:
        catalogue = pofile.read_po(file)
    compiled = io.BytesIO()
    mofile.write_mo(compiled, catalogue)
    compiled.seek(0)
    marks = {ord("."): numbers.get_decimal_symbol(code), ord(","): numbers.get_group_symbol(code)}
    return Language(code, gettext.GNUTranslations(compiled), marks)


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
    """Translate a text into the current language, and fill in its values."""
    text = current().messages.gettext(message) if message else ""
    return text.format(**values) if values else text


def trn(one: str, many: str, n: int, **values: object) -> str:
    """Like `tr`, but `n` chooses between the singular and the plural."""
    return current().messages.ngettext(one, many, n).format(n=number(n), **values)


def later(message: str) -> str:
    """Marks a message that `tr` will be given where it is shown."""
    return message


def number(value: float, spec: str = ",.0f") -> str:
    return format(value, spec).translate(current().marks)


def listed(names: Sequence[str]) -> str:
    """A list in words, such as "A, B and C"."""
    if len(names) <= 1:
        return "".join(names)
    return tr("{some} and {last}", some=", ".join(names[:-1]), last=names[-1])


def speak(code: str) -> None:
    """Use this language from now on. This is for the command line, which has one language from start to end."""
    _code.set(code)


def worded(message: Message | NoteList) -> str:
    return _worded(message, current())


def english(message: Message | NoteList) -> str:
    """A message in English, whatever the current language is. Output for programs uses this."""
    return _worded(message, _language("en"))


def _worded(value: object, language: Language, spec: str = "") -> str:
    if isinstance(value, Message):
        template = language.messages.pgettext(value.code, value.declaration.template)
        words = ""
        for literal_text, field_name, field_spec, _ in Formatter().parse(template):
            words += literal_text
            if field_name:
                words += _worded(value.value(field_name), language, field_spec or "")
        return words
    if isinstance(value, NoteList):
        return SEPARATOR.join(dict.fromkeys(_worded(message, language) for message in value.messages))
    if isinstance(value, tuple) and not hasattr(value, "_fields"):  # a named tuple has its own text
        return ", ".join(_worded(element, language) for element in value)
    if isinstance(value, Real):
        return format(value, spec).translate(language.marks)
    return str(value)
