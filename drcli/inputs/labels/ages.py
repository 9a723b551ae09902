"""Age labels."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from ...common.cleaning import key, plain, without_marks
from ...common.dates import month_number
from . import vocabulary
from .vocabulary import any_of

OLDEST = 130
OPEN, UNSTATED = 999, -1


class Age(NamedTuple):
    """`last` is the last age in the group, OPEN, or UNSTATED for a bare starting age."""

    first: int
    last: int
    days: tuple[float, ...] = ()  # a part of the first year: from, and up to
    empty: bool = False  # whether its row has no count

    def __str__(self) -> str:
        if self.first < 0:
            return {TOTAL.first: "Total", UNKNOWN.first: "Unknown", OPEN_ENDED.first: "Open"}.get(self.first, "?")
        if self.last in (UNSTATED, self.first):
            return str(self.first)
        return f"{self.first}+" if self.last == OPEN else f"{self.first}-{self.last}"


TOTAL, UNKNOWN, INVALID = Age(-1, -1), Age(-2, -2), Age(-3, -3)
OPEN_ENDED = Age(-4, -4)  # all ages above the table's other groups
_NUMBER = r"(\d{1,3})(?:[.,]0+)?"
_DAYS = {"hours": 1 / 24, "days": 1.0, "weeks": 7.0, "months": 365 / 12}


@lru_cache(maxsize=8192)
def parse_age(label: str) -> Age:
    """The age that a label stands for, or INVALID. A footnote mark is ignored."""
    age = _parse(re.sub(r"(?<=\S) ?[¹²³⁰⁴-⁹]+\)?$", "", label))
    return _parse(bare) if age == INVALID and (bare := without_marks(label)) != label else age


def _parse(label: str) -> Age:
    if label.isascii() and label.isdigit():
        if label == "999":
            return UNKNOWN
        return Age(int(label), UNSTATED) if len(label) < 4 and int(label) <= OLDEST else INVALID
    if len(label) > 80:
        return INVALID
    text = re.sub("[–—−‐〜~]", "-", plain(label)).lstrip("'")
    if age := _named(text):
        return age
    age = _from_code(text) or _in_first_year(text) or _from_text(_bare(text)) or _from_excel_date(text) or INVALID
    if age.first == OPEN and age.last == UNSTATED:
        return UNKNOWN
    if age.first > OLDEST or (age.last != UNSTATED and age.last < age.first):
        return INVALID
    return Age(age.first, OPEN) if age.last >= OLDEST else age


def single_if_bare(age: Age) -> Age:
    return Age(age.first, age.first) if age.last == UNSTATED and age.first >= 0 else age


def _named(text: str) -> Age | None:
    words = {key(text), key(vocabulary.pattern("age", "age_units").sub("", text))}
    for name, age in (("total", TOTAL), ("first_year", Age(0, 0)), ("open_ended", OPEN_ENDED)):
        if words & vocabulary.keys(name) - {"t"} or (name == "total" and text == "_t"):
            return age
    stems = tuple(word[:-1] for word in vocabulary.keys("unknown") if len(word) > 6)
    if words & vocabulary.keys("unknown") or any(word.startswith(("unk", *stems)) for word in words):
        return UNKNOWN
    return None


def _bare(text: str) -> str:
    """Without units, and with numbers in words as digits."""
    words = vocabulary.number_words()
    text = vocabulary.pattern("over").sub("+", text.replace("d'un", "de un"))
    text = re.sub(r"^(?:from|von|da|van) (?=\d)", "", text)
    text = re.sub(rf"(?<=\d)-(?={vocabulary.pattern('age_units').pattern})", " ", text)  # 1-year-olds
    text = vocabulary.pattern("age_units").sub(" ", text)
    text = re.sub(r"[a-z]+", lambda word: f"#{words[word[0]]}" if word[0] in words else word[0], text)
    text = re.sub(r"#([2-9])0(?:-| | y | e | et )#(\d)\b", r"\1\2", text.replace("#1 #100", "100"))
    return " ".join(text.replace("#", "").split())


@cache
def _forms() -> dict[str, re.Pattern[str]]:
    to, under = rf"-+|_|{any_of('to')}", rf"<|{any_of('under')}"
    over = rf"\+|-|(?:and|&|or|y|o|e|ou|et) ?(?:over|above|older|more|up|mas|mais|plus|\+)|{any_of('over')}"
    forms = {
        "up to": rf"{_NUMBER} ?(?:{to}) ?(?:{under}) ?{_NUMBER}",
        "range": rf"{_NUMBER} ?(?:{to}) ?{_NUMBER}",
        "open": rf"{_NUMBER} ?(?:{over})|(?:>=|≥|\+|ab) ?{_NUMBER}",
        "under": rf"(?:{under}) ?([1-9]\d?)?",
    }
    return {name: re.compile(form) for name, form in forms.items()}


def _from_text(text: str) -> Age | None:
    if re.fullmatch(r"\d(?:\.\d+)?e\+?0*[012]", text):  # as numpy.savetxt writes it
        text = f"{float(text):.10g}"
    if match := re.fullmatch(_NUMBER, text):
        return Age(int(match[1]), UNSTATED)
    forms = _forms()
    if match := forms["up to"].fullmatch(text):
        return Age(int(match[1]), int(match[2]) - 1) if int(match[2]) else INVALID
    if match := forms["range"].fullmatch(text):
        return Age(int(match[1]), int(match[2]))
    if match := forms["open"].fullmatch(text):
        return Age(int(match[1] or match[2]), OPEN)
    if match := forms["under"].fullmatch(text):
        return Age(0, int(match[1] or 1) - 1)
    return None


def _from_code(text: str) -> Age | None:
    """Eurostat's and SDMX's: Y5, Y5-9, Y5T9, Y_LT1, Y_GE85, Y_OPEN."""
    if match := re.fullmatch(r"y(\d{1,3})(?:[-t_]y?(\d{1,3}))?", text):
        return Age(int(match[1]), int(match[2] or match[1]))
    if match := re.fullmatch(r"y_?(lt|le|ge|gt)([1-9]\d{0,2})", text):
        age = int(match[2])
        return {"lt": Age(0, age - 1), "le": Age(0, age), "ge": Age(age, OPEN), "gt": Age(age + 1, OPEN)}[match[1]]
    return OPEN_ENDED if text == "y_open" else None


def _in_first_year(text: str) -> Age | None:
    """`7 a 27 dias`, `1-11 months`, `28 days to under 1 year`; and infants whose days are not known."""
    if (aside := re.fullmatch(r"(.*)\((.*)\)", text)) and key(aside[2]) in vocabulary.keys("unknown"):
        return Age(0, 0, (365, 366)) if _from_text(_bare(aside[1])) == Age(0, 0) else None
    units = sorted(
        (match.start(), days) for name, days in _DAYS.items() for match in vocabulary.pattern(name).finditer(text)
    )
    if not units:
        return None
    span = _bare(vocabulary.pattern(*_DAYS).sub(" ", text))
    numbers = [int(number) for number in re.findall(r"[0-9]{1,3}", span)]
    if not any(form.fullmatch(span) for form in _forms().values()) and not span.isdecimal():
        return None
    below = bool(re.search(rf"<|{any_of('under')}", span))
    if not numbers or _forms()["open"].fullmatch(span):
        return None
    first_unit_at, days_in_first_unit = units[0]
    _, days_in_last_unit = units[-1]
    start = 0.0 if below and len(numbers) == 1 else numbers[0] * days_in_first_unit
    to_a_year = len(numbers) == 2 and len(units) == 1 and re.search(r"[0-9]", text[first_unit_at:])
    limit = numbers[-1] if below else numbers[-1] + 1
    end = 365.0 if to_a_year else limit * days_in_last_unit
    return Age(0, 0, (start, min(end, 365))) if start < end <= 366.5 else INVALID


def _from_excel_date(text: str) -> Age | None:
    """Excel turns 1-4, 5-9 and 10-14 into dates: 04-Jan, 1/4/2024, 2024-09-05, Oct-14."""
    text = re.sub(r"[t ]\d\d?:\d\d.*", "", text)
    words = re.findall("[a-z]+", text)
    numbers = [int(digits[:5]) for digits in re.findall("[0-9]+", text)]
    if len(words) == 1 and (month := month_number(words[0])):
        numbers.append(month)
    elif words or len(numbers) not in (2, 3) or (len(numbers) == 2 and "/" not in text):
        return None
    parts = {number for number in numbers if number < 100}
    if {10, 14} <= parts or ({10, 1} <= parts and 2014 in numbers):
        return Age(10, 14)
    return next((Age(first, last) for first, last in ((1, 4), (5, 9)) if {first, last} <= parts), None)


def parse_overrides(ages: Mapping[str, str]) -> dict[str, Age]:
    """The age of each label that a file's `ages` setting explains."""
    return {label: parse_age(age) for label, age in ages.items()}
