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

# The methods that `all` stands for.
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
            parsed = float(text(value))
        except ValueError:
            raise BadValue(setting_problems.NOT_A_NUMBER(value=quoted(value))) from None
        if not (low < parsed < high if strict else low <= parsed <= high):
            ends = {"low": f"{low:g}", "high": f"{high:g}"}  # as they must be typed, in any language
            span = phrases.BETWEEN(**ends) if strict else phrases.FROM_TO(**ends)
            raise BadValue(setting_problems.NUMBER_OUT_OF_RANGE(value=quoted(value), span=span, hint=hint))
        return parsed

    return parse


def integer(low: int, high: int, step: int = 1) -> Parser:
    def parse(value: Any) -> int:
        parsed = number(low, high)(value)
        if parsed % step:
            fault = setting_problems.NOT_A_MULTIPLE if step > 1 else setting_problems.NOT_WHOLE
            raise BadValue(fault(value=quoted(value), step=step))
        return int(parsed)

    return parse


def share(high: float) -> Parser:
    return number(0, high, hint=phrases.PERCENT_HINT)


probability = number(0, 1, strict=True, hint=phrases.PER_THOUSAND_HINT)


def several(parse_one: Parser, *, commas: bool = True) -> Parser:
    """A list, or one value. With `commas`, a text may hold several values."""

    def parse(value: Any) -> tuple[Any, ...]:
        is_list = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
        elements = value if is_list else [value]
        unparsed: list[Any] = []
        for element in elements:
            unparsed += element.split(",") if commas and isinstance(element, str) else [element]
        return tuple(parse_one(element) for element in unparsed)

    return parse


def at_least_one(parse_one: Parser) -> Parser:
    def parse(value: Any) -> tuple[Any, ...]:
        if not (parsed := several(parse_one)(value)):
            raise BadValue(setting_problems.NO_VALUE)
        return parsed

    return parse


def mapping(parse_value: Parser, parse_key: Parser = text) -> Parser:
    def parse(value: Any) -> dict[Any, Any]:
        if not isinstance(value, Mapping):
            raise BadValue(setting_problems.NOT_A_MAPPING)
        return {parse_key(name): parse_value(unparsed) for name, unparsed in value.items()}

    return parse


def known_key(*keys: str) -> Parser:
    def parse(value: Any) -> str:
        for key in keys:
            if text(value).replace("_", "-") == key.replace("_", "-"):
                return key
        raise BadValue(setting_problems.UNKNOWN_KEY(name=quoted(value), nearest=nearest(str(value), keys)))

    return parse


def with_keys(*keys: str) -> Parser:
    """A mapping that may have only these keys. Its values are left for the caller to parse."""
    return mapping(_unchanged, known_key(*keys))


def _unchanged(value: Any) -> Any:
    return value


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
    if "all" in chosen:
        chosen = (*OF_ALL, *chosen)
    return tuple(dict.fromkeys(name for name in chosen if name != "all"))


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
    """One location's own `ages` and `open_expectancy`. The same keys may stand again under a sex."""
    overrides: dict[str, Any] = {}
    for key, unparsed in with_keys("ages", "open_expectancy", *sexes)(value).items():
        if key == "ages":
            overrides[key] = method_ages(unparsed)
            if any(len(ranges) > 1 for ranges in overrides[key].values()):
                raise BadValue(setting_problems.SEVERAL_RANGES)
        elif key == "open_expectancy":
            overrides[key] = life_expectancy(unparsed)
        else:
            overrides[key] = override(unparsed, sexes=())
    return overrides


def weights(value: Any) -> tuple[float, ...]:
    relative_weights = several(number(0, 1e6))(value)
    if len(relative_weights) != 3 or not sum(relative_weights):
        raise BadValue(setting_problems.WRONG_WEIGHTS)
    return tuple(weight / math.fsum(relative_weights) for weight in relative_weights)


def years(value: Any) -> tuple[int, ...]:
    """Years, and runs of them such as 2010-2012."""
    all_years: list[int] = []
    for run in several(text)(value):
        ends = [integer(1500, 2200)(end) for end in re.split("[-–]", run, maxsplit=1)]
        all_years += range(min(ends), max(ends) + 1)
    return tuple(sorted(set(all_years)))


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

    def dates(of_location: Any) -> tuple[str, ...]:
        return several(date, commas=False)(of_location.values() if isinstance(of_location, Mapping) else of_location)

    return mapping(dates)(value) if isinstance(value, Mapping) else {"*": dates(value)}


def census_coverage(value: Any) -> dict[str, dict[int, float]]:
    """Coverage by location and year. Years without a location, or under the location `*`, serve every location."""
    parse_years = mapping(number(0.5, 1.2, hint=phrases.PERCENT_HINT), integer(1500, 2200))
    unparsed = mapping(_unchanged)(value)
    by_location = {name: parse_years(shares) for name, shares in unparsed.items() if isinstance(shares, Mapping)}
    for_all = parse_years({year: coverage for year, coverage in unparsed.items() if year not in by_location})
    if for_all:
        by_location["*"] = for_all
    return by_location


def columns(value: Any) -> dict[str, str]:
    """The user's column names by drcli's. The pairs may be written either way round."""
    column_by_role = {}
    for left, right in mapping(text)(value).items():
        if left in ROLES:
            column_by_role[left] = right
        elif right in ROLES:
            column_by_role[right] = left
        else:
            raise BadValue(setting_problems.UNKNOWN_COLUMN(name=quoted(left), nearest=nearest(left, ROLES)))
    return column_by_role
