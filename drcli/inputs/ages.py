"""Age labels, and how a series' labels map onto five-year groups."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from ..series import age_column
from .calendar import month_number
from .words import key, plain

OLDEST = 130
HIGHEST_OPEN_AGE = 110
OPEN, UNSTATED = 999, -1


class Age(NamedTuple):
    """`last` is the last age in the group, OPEN, or UNSTATED for a bare starting age."""

    first: int
    last: int

    def __str__(self) -> str:
        if self.first < 0:
            return {TOTAL: "Total", UNKNOWN: "Unknown"}.get(self, "?")
        if self.last in (UNSTATED, self.first):
            return str(self.first)
        return f"{self.first}+" if self.last == OPEN else f"{self.first}-{self.last}"


TOTAL, UNKNOWN, INVALID = Age(-1, -1), Age(-2, -2), Age(-3, -3)

_TOTALS = {"total", "totals", "all", "allages", "totalallages", "todas", "todos", "todaslasedades",
           "todasasidades", "tousages", "ensemble", "tot", "sum"}  # fmt: skip
_UNKNOWN = re.compile(
    "^(?:age|edad|idade)?(?:unk|notstated|notknown|notspecified|unspecified|ns$|ne$|nd$|ignor|desconoc"
    "|desconhec|noespecif|sinespecif|nodeclar|naodeclar|naoinform|inconnu|nondeclar|nonprecis|999$)"
)
_UNITS = re.compile(r"(?<![a-z])(?:years?|yrs?|anos?|ans?|ages?|aged|old|de|of|edad|idade|d'un|the)(?![a-z])")
_NUMBER = r"(\d{1,3})(?:[.,]0+)?"
_AND_OVER = r"\+|-|(?:and|&|or|y|o|e|ou|et) ?(?:over|above|older|more|up|mas|mais|plus|\+)|plus|over"
_UNDER = r"<|under|less than|menos|menor(?:es)?|moins"


@lru_cache(maxsize=4096)
def parse_age(label: str) -> Age:
    if key(label) in _TOTALS:
        return TOTAL
    if _UNKNOWN.match(key(label)):
        return UNKNOWN
    text = " ".join(_UNITS.sub(" ", re.sub("[–—−‐]", "-", plain(label))).split()).lstrip("'")
    age = _from_text(text) or _from_excel_date(text) or INVALID
    if age.first > OLDEST or (age.last != UNSTATED and age.last < age.first):
        return INVALID
    return Age(age.first, OPEN) if age.last >= OLDEST else age


def _from_text(text: str) -> Age | None:
    if re.fullmatch(r"\d(?:\.\d+)?e\+?0*[012]", text):  # as numpy.savetxt writes it
        text = f"{float(text):.10g}"
    if match := re.fullmatch(_NUMBER, text):
        return Age(int(match[1]), UNSTATED)
    if match := re.fullmatch(rf"{_NUMBER} ?(?:-+|_|to|a|ate) ?{_NUMBER}", text):
        return Age(int(match[1]), int(match[2]))
    if match := re.fullmatch(rf"{_NUMBER} ?(?:{_AND_OVER})|(?:>=|≥|\+) ?{_NUMBER}", text):
        return Age(int(match[1] or match[2]), OPEN)
    if match := re.fullmatch(rf"(?:{_UNDER}) ?(?:([1-9]\d?)|one|un|um)?", text):
        return Age(0, int(match[1] or 1) - 1)
    return None


def _from_excel_date(text: str) -> Age | None:
    """Excel turns 1-4, 5-9 and 10-14 into dates: 04-Jan, 1/4/2024, 2024-09-05, Oct-14."""
    text = re.sub(r"[t ]\d\d?:\d\d.*", "", text)
    words, numbers = re.findall("[a-z]+", text), [int(n[:5]) for n in re.findall("[0-9]+", text)]
    if len(words) == 1 and (month := month_number(words[0])):
        numbers.append(month)
    elif words or len(numbers) not in (2, 3) or (len(numbers) == 2 and "/" not in text):
        return None
    parts = {number for number in numbers if number < 100}
    if {10, 14} <= parts or ({10, 1} <= parts and 2014 in numbers):
        return Age(10, 14)
    return next((age for age in (Age(1, 4), Age(5, 9)) if set(age) <= parts), None)


@dataclass(frozen=True)
class AgePlan:
    """Which age column each label is added to; or what is wrong, and at which label."""

    columns: dict[Age, int] = field(default_factory=dict)
    first_age: int = 0
    open_age: int = 0
    infants: bool = False
    single_years: bool = False
    error: str = ""
    culprit: Age | None = None


@lru_cache(maxsize=4096)
def plan_ages(labels: tuple[Age, ...]) -> AgePlan:
    """Choose labels that cover every age once. Others, such as subtotals, are left aside."""
    twice = [age for age, count in Counter(labels).items() if count > 1 and age not in (INVALID, UNKNOWN)]
    if twice:
        return AgePlan(error=f"age {twice[0]} stands twice. Keep one row for each age.", culprit=twice[0])
    ages = sorted(age for age in labels if age.first >= 0)
    if len(ages) < 3:
        return AgePlan(error="there are fewer than three age groups. Check the row's labels and dates.")
    open_groups = [age for age in reversed(ages) if age.last == OPEN]
    if not open_groups or (ages[-1].last == UNSTATED and ages[-1].first > open_groups[0].first):
        if ages[-1].last != UNSTATED and ages[-1].first < 95:
            message = f"the last age group, {ages[-1]}, is closed. Add the older ages, or write it as open (+)."
            return AgePlan(error=message, culprit=ages[-1])
        open_groups.insert(0, ages[-1])
    plans = [_plan_up_to(top, ages) for top in open_groups]
    return next((plan for plan in plans if not plan.error), plans[0])


def _plan_up_to(top: Age, ages: list[Age]) -> AgePlan:
    first_age, open_age = ages[0].first, min(top.first // 5 * 5, HIGHEST_OPEN_AGE)
    if first_age % 5:
        return AgePlan(error=f"age {first_age // 5 * 5} is missing. Add its row.", culprit=ages[0])
    if open_age < first_age + 10:
        return AgePlan(error="there are fewer than three five-year age groups.", culprit=top)
    closed = [age for age in ages if age.last != OPEN and age.first < top.first]
    chosen: list[Age] = []
    for start in range(first_age, top.first, 5):
        end = min(start + 5, top.first)
        pieces = _cover(start, end, [age for age in closed if start <= age.first < end])
        if pieces is None:
            return _gap(start, end, ages)
        chosen += pieces
    # A lone 60 among single years is age 60 with 61 to 64 missing, not a five-year group.
    singles = [age.first for age in chosen if age.first > 5 and age.first % 5 and age.last == UNSTATED]
    for age in chosen if singles else ():
        lone = age.first % 5 == 0 and age.last == UNSTATED and Age(age.first + 1, UNSTATED) not in chosen
        if lone and min(singles) < age.first < max(singles):
            return AgePlan(error=f"age {age.first + 1} is missing. Add its row.", culprit=age)
    return AgePlan(
        columns={age: age_column(min(age.first, open_age)) for age in [*chosen, top]},
        first_age=first_age,
        open_age=open_age,
        infants=any(age.first == 1 for age in chosen),
        single_years=all(Age(age, UNSTATED) in closed for age in range(10, 70)),
    )


def _cover(start: int, end: int, ages: list[Age]) -> list[Age] | None:
    """Labels that fill the ages from `start` up to `end`, with infants apart if they can be."""
    if start == 0:
        infant = next((age for age in ages if age in (Age(0, 0), Age(0, UNSTATED))), None)
        rest = _cover(1, end, [age for age in ages if age.first > 0])
        if infant and rest:
            return [infant, *rest]
    if start == end:
        return []
    alone = len(ages) == 1 and (start % 5 == 0 or start == 1) and end % 5 == 0
    for age in sorted((age for age in ages if age.first == start), reverse=True):
        after = age.last + 1 if age.last != UNSTATED else end if alone else start + 1
        # Ages that remain are passed on whole, so that only a group's one label counts as alone.
        if after <= end and (rest := _cover(after, end, ages)) is not None:
            return [age, *rest]
    return None


def _gap(start: int, end: int, ages: list[Age]) -> AgePlan:
    for age in ages:
        if start <= age.first < end <= age.last < OPEN:
            return AgePlan(error=f"the age group {age} is not within one five-year group.", culprit=age)
    covered = {year for age in ages if age.last != OPEN for year in range(age.first, max(age) + 1)}
    missing = next((year for year in range(start, end) if year not in covered), None)
    culprit = next(age for age in ages if age.first >= (start if missing is None else missing))
    if missing is None:
        return AgePlan(error=f"the age groups from {start} overlap. Keep one for each age.", culprit=culprit)
    return AgePlan(error=f"age {missing} is missing. Add its row; groups may be five years at most.", culprit=culprit)
