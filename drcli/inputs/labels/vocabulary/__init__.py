"""The words of statistical tables, read from one TOML file for each language. To add a language, add a file.

| Lists | Hold |
|---|---|
| male, female, both, total, unknown, other_sex | whole labels |
| age_units, over, under, to, first_year, open_ended, hours to months, numbers, tens | the parts of age labels |
| age, sex, time, month, place, divisions, variants | words in the name of a dimension |
| deaths, census, estimate, not_counts, other_events, count, counted, hundreds to millions | words for a measure |
| one_cause, included, fetal | words of a title that limit it to a cause, or that do not; labels of stillbirths |
| partitions, other, foreign | sets of labels that make a whole, and the words that complete one |
| sheet, qualifiers | words that name no place |
| year_start, year_middle, year_end | the day on which a population was counted |
| birth_date, death_date, registration_date, registration, residence | the columns of individual records |
| weight, maybe_weight, age_unit | more of those |
| bounds, not_count_codes, power | whole labels of uncertainty and of rates; columns that give a power of ten |
| missing, yes, no | marks in place of a count; whether a death is in a list |
"""

from __future__ import annotations

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from ....common.cleaning import key, plain


@cache
def _languages() -> list[dict[str, Any]]:
    return [tomllib.loads(path.read_text(encoding="utf-8")) for path in sorted(Path(__file__).parent.glob("*.toml"))]


@cache
def phrases(*lists: str) -> tuple[str, ...]:
    """The phrases of these lists in all languages, in lower case and without accents, the longest first."""
    words: set[str] = set()
    for language in _languages():
        for name in lists:
            words.update(map(plain, language.get(name, "").split(", ")))
    return tuple(sorted(words - {""}, key=lambda word: (-len(word), word)))


@cache
def keys(*lists: str) -> frozenset[str]:
    """For comparing with the `key` of a whole label."""
    return frozenset(map(key, phrases(*lists))) - {""}


def any_of(*lists: str) -> str:
    return "|".join(map(re.escape, phrases(*lists)))


@cache
def pattern(*lists: str) -> re.Pattern[str]:
    """Finds the phrases as whole words in `plain` text."""
    return re.compile(rf"(?<![a-z])(?:{any_of(*lists)})(?![a-z])")


@cache
def number_words() -> dict[str, int]:
    numbers: dict[str, int] = {}
    for language in _languages():
        for name, start, step in (("numbers", 0, 1), ("tens", 20, 10)):
            for position, words in enumerate(language.get(name, "").split(", ")):
                numbers |= {plain(word): start + step * position for word in words.split("/") if word}
    return numbers


@cache
def partitions() -> list[frozenset[str]]:
    """The sets of labels that make a whole, such as urban and rural, as keys."""
    lists = [labels for language in _languages() for labels in language.get("partitions", ())]
    return [frozenset(map(key, labels.split(", "))) for labels in lists]
