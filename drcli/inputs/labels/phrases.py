"""What a title, heading or packed column name says: `POPESTIMATE2010`, `Total 1998`, `Sexo: Masc`."""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import NamedTuple

from ...common.cleaning import clean, key, plain
from ...common.dates import month_number
from ...data.series import BOTH, FEMALE, MALE
from . import vocabulary
from .sexes import NO_SEX, sex_of_word

YEAR = r"(?:1[89]|20)\d\d"
_LONE_YEAR = re.compile(rf"(?<![\d.,/])(?<!\d[-–])(?<!\d [-–] ){YEAR}(?!\d|[.,/]\d| ?[-–] ?\d)")
_JOINTS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d{4})(?=[^\W\d])|_")
_SCALES = {"ten_thousands": 1e4, "thousands": 1e3, "millions": 1e6, "hundreds": 1e2}
_MONTH_TO_MONTH = re.compile(r"(?=\b([a-z]{3,10})\.? ?(?:[-–]| to | a | al | bis )[ \d]*(?:de )?([a-z]{3,10})\b)")
_AMBIGUOUS = ("man", "mann", "boys", "girls")  # in a sentence: the Isle of Man


class Measure(NamedTuple):
    """Which kinds of words for a measure a text has."""

    deaths: bool = False
    census: bool = False
    estimate: bool = False
    not_counts: bool = False
    other_events: bool = False
    is_count: bool = False
    scale: float = 1

    @property
    def kind(self) -> str:
        """`deaths` or `census`, if only one fits."""
        if self.deaths == self.census:
            return ""
        return "deaths" if self.deaths else "census"

    @property
    def known(self) -> bool:
        """Whether the text says anything of what was measured."""
        return any(self[:-1]) or self.scale != 1


class Parts(NamedTuple):
    sex: int
    year: str
    rest: str  # without those two, and without the words for the measure


@lru_cache(maxsize=8192)
def words(text: str) -> str:
    """Plain words, with `PopMale` and `deaths_2010` taken apart."""
    return plain(_spaced(text))


def _spaced(text: str) -> str:
    """Capitals run together, as in POPESTIMATE, are cut at the words for a measure."""
    text = _JOINTS.sub(" ", clean(text))
    return re.sub(r"\b[A-Z]{7,}\b", lambda run: _run_together().sub(r" \g<0> ", run[0]), text)


@cache
def _run_together() -> re.Pattern[str]:
    long = [word for word in vocabulary.phrases("deaths", "census", "estimate") if len(word) > 4]
    return re.compile("|".join([*map(re.escape, long), "^pop(?=est|proj|male|fem|tot)"]), re.IGNORECASE)


def mentions(text: str, *lists: str) -> bool:
    """Whether the text has a word from any of these lists of the vocabulary."""
    pattern = vocabulary.pattern(*lists)
    return bool(pattern.search(words(text)) or pattern.search(plain(text)))


@lru_cache(maxsize=8192)
def measure_of(text: str) -> Measure:
    per = re.search(r"\b(?:per|por|pour|je|pro) (?:1[ ,.]?000|100[ ,.]?000|thousand|mil|mille|tausend)\b", words(text))
    scale = 1 if per else next((scale for name, scale in _SCALES.items() if mentions(text, name)), 1)
    mentioned = {name: mentions(text, name) for name in ("deaths", "census", "estimate", "not_counts", "other_events")}
    mentioned["not_counts"] |= bool(per) or key(text) in vocabulary.keys("bounds", "not_count_codes")
    return Measure(**mentioned, is_count=key(text) in vocabulary.keys("count"), scale=scale)


def years_in(text: str) -> list[str]:
    """The years that stand alone, not those of a span such as 2000-2010."""
    return list(dict.fromkeys(_LONE_YEAR.findall(words(text))))


def months_covered(text: str) -> int:
    """6 for `January-June`; 12 if the text names no span of months."""
    for first, last in _MONTH_TO_MONTH.findall(plain(text)):
        if (start := month_number(first)) and (end := month_number(last)):
            return (end - start) % 12 + 1
    return 12


def sex_in(text: str) -> int:
    """The one sex that a sentence speaks of; BOTH if it names the two."""
    if (sex := sex_of_word(text)) in (MALE, FEMALE):
        return sex
    plain_words = words(text)
    sexes = [
        sex
        for sex, name in ((MALE, "male"), (FEMALE, "female"))
        if any(word not in _AMBIGUOUS for word in vocabulary.pattern(name).findall(plain_words))
    ]
    both = any(" " in word for word in vocabulary.pattern("both").findall(plain_words)) or key(text) in vocabulary.keys(
        "both"
    )
    if len(sexes) == 2 or both:
        return BOTH
    return sexes[0] if sexes else NO_SEX


@lru_cache(maxsize=8192)
def take_apart(text: str, measures: bool = True) -> Parts:
    """The sex, the one year, and the rest of a text. With `measures` false, the rest keeps words like `deaths`."""
    spaced = _spaced(text)
    years = years_in(text)
    sex = sex_in(text)
    lower = "".join((plain(char) or " ")[0] for char in spaced)  # as long as the text, so that spans carry over
    patterns = [_LONE_YEAR] if len(years) == 1 else []
    patterns += [vocabulary.pattern("both", "male", "female")] if sex != NO_SEX else []
    patterns += [vocabulary.pattern("deaths", "census", "estimate", "thousands")] if measures else []
    kept = list(spaced)
    for pattern in patterns:
        for match in pattern.finditer(lower):
            kept[match.start() : match.end()] = " " * len(match[0])
    rest = "".join(kept)
    rest = clean(text) if rest == spaced else re.sub(r"\(\s*\)", "", clean(rest)).strip(" ,;:.-–/|")
    return Parts(sex, years[0] if len(years) == 1 else "", clean(rest))


def is_total(text: str) -> bool:
    """`Total`, or `Residence - total`; a blank beside other labels is one too."""
    return (
        not text or key(text) in vocabulary.keys("total", "both") or bool(_total_of_dimension().fullmatch(plain(text)))
    )


@cache
def _total_of_dimension() -> re.Pattern[str]:
    return re.compile(rf"[^\d]+ [-–] (?:{vocabulary.any_of('total')})")


def time_label(text: str) -> str:
    """The year or date in a label: `1 9 9 0`, `2019 [YR2019]`, `1990 1)`, or `20101` with its footnote's digit."""
    if match := re.fullmatch(rf"({YEAR})\d?\)?", text.replace(" ", "")):
        return match[1]
    years = years_in(text)
    is_date = re.search(r"\d[./-]\d|\d ?[^\W\d]{3,10},? ?(?:de )?\d{4}$|[^\W\d]{3} \d\d?, \d{4}$", text)
    return years[0] if len(years) == 1 and not is_date else text


def sex_label(text: str) -> str:
    """The word for the sex that a phrase speaks of; any other label as it stands."""
    sex = NO_SEX if sex_of_word(text) != NO_SEX or len(text) < 2 else sex_in(text)
    if sex != NO_SEX:
        return ("male", "female", "both")[sex]
    return "both" if len(text) > 5 and mentions(text, "total") else text
