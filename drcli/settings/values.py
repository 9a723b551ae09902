"""Parsers for option values. Each takes text or a Python value and raises BadValue with the remedy."""

from __future__ import annotations

import codecs
import math
import os
import re
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from typing import Any

from ..common.dates import parse_date
from ..messages import phrases, setting_problems
from ..messages.catalogue import Message
from ..messages.problems import BadValue, nearest, quoted
from .roles import ROLES

Parser = Callable[[Any], Any]
AgeRange = tuple[int, int] | str  # a first and last point, or "auto"

OF_ALL = ("ggb", "seg", "ggbseg", "seg-delta", "trussell-menken", "preston-hill", "brass-survival", "bgb")
METHODS = (*OF_ALL, "preston-coale")


def text(value: Any) -> str:
    if isinstance(value, Mapping | list | tuple) or value is None or not str(value).strip():
        raise BadValue(setting_problems.NOT_ONE_VALUE)
    if "\0" in str(value):
        raise BadValue(setting_problems.NUL_IN_VALUE)
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value).strip()


def path(value: Any) -> str:
    return os.path.expanduser(text(value))


def switch(value: Any) -> bool:
    word = text(value).lower()
    if word not in ("true", "yes", "on", "false", "no", "off"):
        raise BadValue(setting_problems.NOT_A_SWITCH(value=quoted(value)))
    return word in ("true", "yes", "on")


def choice(*choices: str) -> Parser:
    def parse(value: Any) -> str:
        word = text(value).lower().replace("_", "-")
        for candidate in choices:
            if word == candidate.replace("_", "-"):
                return candidate
        raise BadValue(setting_problems.NOT_A_CHOICE(value=quoted(value), choices=choices))

    parse.choices = choices  # type: ignore[attr-defined]  # for shell completion
    return parse


def number(low: float, high: float, *, strict: bool = False, hint: Message | str = "") -> Parser:
    """A number from `low` to `high`; `strict` leaves out the two ends."""

    def parse(value: Any) -> float:
        try:
            result = float(text(value))
        except ValueError:
            raise BadValue(setting_problems.NOT_A_NUMBER(value=quoted(value))) from None
        if not (low < result < high if strict else low <= result <= high):
            ends = {"low": f"{low:g}", "high": f"{high:g}"}  # as they must be typed, in any language
            span = phrases.BETWEEN(**ends) if strict else phrases.FROM_TO(**ends)
            raise BadValue(setting_problems.NUMBER_OUT_OF_RANGE(value=quoted(value), span=span, hint=hint))
        return result

    return parse


def integer(low: int, high: int, step: int = 1) -> Parser:
    def parse(value: Any) -> int:
        result = number(low, high)(value)
        if result % step:
            fault = setting_problems.NOT_A_MULTIPLE if step > 1 else setting_problems.NOT_WHOLE
            raise BadValue(fault(value=quoted(value), step=step))
        return int(result)

    return parse


def share(high: float) -> Parser:
    return number(0, high, hint=phrases.PERCENT_HINT)


probability = number(0, 1, strict=True, hint=phrases.PER_THOUSAND_HINT)


def several(item: Parser, *, commas: bool = True) -> Parser:
    """A list, or one value; with `commas`, text may hold several."""

    def parse(value: Any) -> tuple[Any, ...]:
        many = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
        items: list[Any] = []
        for entry in value if many else [value]:
            items += entry.split(",") if commas and isinstance(entry, str) else [entry]
        return tuple(item(entry) for entry in items)

    return parse


def at_least_one(item: Parser) -> Parser:
    def parse(value: Any) -> tuple[Any, ...]:
        if not (items := several(item)(value)):
            raise BadValue(setting_problems.NO_VALUE)
        return items

    return parse


def mapping(item: Parser, key: Parser = text) -> Parser:
    def parse(value: Any) -> dict[Any, Any]:
        if not isinstance(value, Mapping):
            raise BadValue(setting_problems.NOT_A_MAPPING)
        return {key(name): item(entry) for name, entry in value.items()}

    return parse


def known_key(*keys: str) -> Parser:
    def parse(value: Any) -> str:
        for key in keys:
            if text(value).replace("_", "-") == key.replace("_", "-"):
                return key
        raise BadValue(setting_problems.UNKNOWN_KEY(name=quoted(value), nearest=nearest(str(value), keys)))

    return parse


def encoding(value: Any) -> str:
    try:
        name = codecs.lookup(text(value)).name
        if name in ("idna", "punycode", "undefined") or "escape" in name:
            raise LookupError
        "a".encode(name)
    except LookupError:
        raise BadValue(setting_problems.NOT_AN_ENCODING(value=quoted(value))) from None
    return name


def sex(value: Any) -> str:
    return choice("m", "f", "b", "male", "female", "both")(value)[0]


def methods(value: Any) -> tuple[str, ...]:
    chosen = at_least_one(choice(*METHODS, "all"))(value)
    return tuple(dict.fromkeys(name for name in (*OF_ALL * ("all" in chosen), *chosen) if name != "all"))


def age_range(value: Any) -> AgeRange:
    if text(value).lower() == "auto":
        return "auto"
    match = re.fullmatch(r"(\d{1,3})\s*[-–]\s*(\d{1,3})", text(value))
    if not match or int(match[1]) % 5 or int(match[2]) % 5:
        raise BadValue(setting_problems.NOT_AN_AGE_RANGE(value=quoted(value)))
    lower, upper = int(match[1]), int(match[2])
    if lower < 5 or upper - lower < 10 or upper > 110:
        raise BadValue(setting_problems.AGE_RANGE_TOO_SHORT(value=quoted(value)))
    return lower, upper


def age_ranges(value: Any) -> tuple[AgeRange, ...]:
    if isinstance(value, list | tuple) and len(value) == 2 and all(str(end).isdigit() for end in value):
        value = f"{value[0]}-{value[1]}"
    return tuple(dict.fromkeys(at_least_one(age_range)(value)))


def method_ages(value: Any) -> dict[str, tuple[AgeRange, ...]]:
    """Ranges by method, from a mapping or from one value for all."""
    if isinstance(value, Mapping):
        return mapping(age_ranges, known_key(*METHODS))(value)
    return dict.fromkeys(METHODS, age_ranges(value))


life_expectancy = number(0, 40, strict=True)


def override(value: Any, sexes: tuple[str, ...] = ("m", "f", "b")) -> dict[str, Any]:
    """One location's own `ages` and `open_expectancy`, with the same again under a sex."""
    result: dict[str, Any] = {}
    for key, entry in mapping(lambda entry: entry, known_key("ages", "open_expectancy", *sexes))(value).items():
        if key == "ages":
            result[key] = method_ages(entry)
            if any(len(ranges) > 1 for ranges in result[key].values()):
                raise BadValue(setting_problems.SEVERAL_RANGES)
        else:
            result[key] = life_expectancy(entry) if key == "open_expectancy" else override(entry, ())
    return result


def weights(value: Any) -> tuple[float, ...]:
    parts = several(number(0, 1e6))(value)
    if len(parts) != 3 or not sum(parts):
        raise BadValue(setting_problems.WRONG_WEIGHTS)
    return tuple(part / math.fsum(parts) for part in parts)


def years(value: Any) -> tuple[int, ...]:
    """Years, and runs of them such as 2010-2012."""
    found: list[int] = []
    for entry in several(text)(value):
        ends = [integer(1500, 2200)(end) for end in re.split("[-–]", entry, maxsplit=1)]
        found += range(min(ends), max(ends) + 1)
    return tuple(sorted(set(found)))


def rising_dates(value: Any) -> tuple[float, ...]:
    dates = several(number(1850, 2100))(value)
    if len(dates) < 2 or any(later - earlier < 1 for earlier, later in pairwise(dates)):
        raise BadValue(setting_problems.DATES_DO_NOT_RISE)
    return dates


def date(value: Any) -> str:
    if math.isnan(parse_date(text(value), None)):
        raise BadValue(setting_problems.NOT_A_DATE(value=quoted(value)))
    return text(value)


def census_dates(value: Any) -> dict[str, tuple[str, ...]]:
    """Dates by location; a bare list, or the location `*`, serves every location."""

    def dates(entry: Any) -> tuple[str, ...]:
        return several(date, commas=False)(entry.values() if isinstance(entry, Mapping) else entry)

    return mapping(dates)(value) if isinstance(value, Mapping) else {"*": dates(value)}


def census_coverage(value: Any) -> dict[str, dict[int, float]]:
    """By location and year; years alone, or the location `*`, serve every location."""
    by_year = mapping(number(0.5, 1.2, hint=phrases.PERCENT_HINT), integer(1500, 2200))
    entries = mapping(lambda entry: entry)(value)
    named = {name: by_year(entry) for name, entry in entries.items() if isinstance(entry, Mapping)}
    bare = by_year({year: entry for year, entry in entries.items() if year not in named})
    return named | ({"*": bare} if bare else {})


def columns(value: Any) -> dict[str, str]:
    """The user's column names by drcli's. The pairs may be written either way round."""
    result = {}
    for left, right in mapping(text)(value).items():
        if left in ROLES:
            result[left] = right
        elif right in ROLES:
            result[right] = left
        else:
            raise BadValue(setting_problems.UNKNOWN_COLUMN(name=quoted(left), nearest=nearest(left, ROLES)))
    return result
