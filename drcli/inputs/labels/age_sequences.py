"""Age labels in any language, from their numbers and their sequence alone."""

from __future__ import annotations

import re
from functools import lru_cache

import numpy as np

from ...common.cleaning import plain
from .ages import INVALID, OLDEST, OPEN, UNSTATED, Age, parse_age

_CODE_BEFORE = re.compile(r"^\W*\w{1,8}(?:: |_|\. |\) | - (?=\D))\s*(?=.*\w)")
FEWEST_GROUPS = 6


@lru_cache(maxsize=256)
def by_sequence(parsed: tuple[tuple[str, Age], ...]) -> dict[str, Age]:
    """The ages of the labels that `parse_age` could not read. `parsed` has every label with what it gave.

    The answer is empty unless all the labels then make one unbroken run up to old age.
    """
    ages = {label: _alone(label) for label, age in parsed if age == INVALID}
    ages = {label: age for label, age in ages.items() if age != INVALID}
    stated = [age for age in (*ages.values(), *(age for _, age in parsed)) if age.first >= 0]
    first_ages = sorted({age.first for age in stated})
    if len(first_ages) < FEWEST_GROUPS or first_ages[-1] < 55:
        return {}
    ranges = [age for age in stated if age.last > age.first]
    if sum(age.last in first_ages for age in ranges) > 0.8 * len(ranges):  # 0 to 5, 5 to 10: each ends before its limit
        ages = {label: Age(age.first, age.last - 1) if age in ranges else age for label, age in ages.items()}
    for label, age in ages.items():
        if age.first < 0 or age.last != UNSTATED:
            continue
        shared = sum(neighbour.first == age.first for neighbour in stated) > 1
        if age.first == first_ages[0] <= 15 and shared:
            ages[label] = Age(0, age.first - 1)  # "under 1" beside "1-4"
        elif age.first == first_ages[-1] and not label.strip().isdecimal():
            ages[label] = Age(age.first, OPEN)
    stated = sorted({age for age in (*ages.values(), *(age for _, age in parsed)) if age.first >= 0})
    reach = np.maximum.accumulate([age.first + 9 if age.last == UNSTATED else age.last for age in stated])
    return ages if all(age.first <= end + 1 for age, end in zip(stated[1:], reach, strict=False)) else {}


def _alone(label: str) -> Age:
    """The age of one label: without a code before or after it, or else from its one or two numbers."""
    bare = re.sub(r"\s*\[[\w-]+\]$", "", label)
    for text in (label.strip("[]() "), bare, _CODE_BEFORE.sub("", bare), label.replace("_", " ")):
        if text != label and (age := parse_age(text)) != INVALID:
            return age
    numbers = re.findall(r"\d+", plain(_CODE_BEFORE.sub("", bare)))
    if len(numbers) == 1 and len(numbers[0]) == 4:  # 0509
        numbers = [numbers[0][:2], numbers[0][2:]]
    if not 0 < len(numbers) < 3 or any(len(number) > 3 or int(number) > OLDEST for number in numbers):
        return INVALID
    first, last = int(numbers[0]), int(numbers[-1])
    if len(numbers) == 1:
        return Age(first, UNSTATED)
    return Age(first, last) if first <= last < first + 20 else INVALID
