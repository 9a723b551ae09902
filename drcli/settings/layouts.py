"""A file's description: where its counts are, and what each row, column, heading, cell and sheet says of them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..messages import setting_problems
from ..messages.problems import BadValue, nearest, quoted
from . import roles
from . import values as v

SHIPPED = Path(__file__).with_name("descriptions")
# Any other word names a further dimension, which `keep` can choose from.
ROLES = (
    "age",
    "sex",
    "year",
    "location",
    "measure",
    "month",
    "mixed",
    "ignore",
    "weight",
    "age_unit",
    "birth_date",
    "registration_date",
)
NAMED_TABLES = ("period", "mortality", "completeness", "expected", "summary", "delays", "linked")
# These may be described by their names or by `counts`. A table of `counts` does not say whether of people or of deaths.
TABLES_BY_AGE = ("census", "deaths", "counts")
FIXED_FORMS = ("who", "undata", "tidy")
_SYNONYMS = {"date": "year", "time": "year", "place": "location", "week": "month", "quarter": "month"}
_BLOCK = re.compile(r"([A-Z]{1,3})([1-9]\d{0,7})?(?::([A-Z]{1,3})?([1-9]\d{0,7})?)?")


@dataclass(frozen=True)
class Layout:
    """One table. A role may also be a pattern such as `POP.{age}.{sex}`."""

    sheet: tuple[str, ...] = ()  # names or patterns; none for every sheet
    counts: tuple[str, ...] = ()  # blocks such as C6:H28, or the names of columns
    records: bool = False
    header: int | None = None  # the row of the columns' names
    rows: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    cells: Mapping[str, str] = field(default_factory=dict)
    headings: tuple[str, ...] = ()  # the roles of the rows that have text and no counts
    sheet_name: str = ""
    title: str = ""  # read as if it stood above the table
    age_codes: Mapping[str, str] = field(default_factory=dict)  # of records: a code or a run, and its first age
    table: str = ""  # the kind of a table that is read by the names in its header, in place of `counts`
    names: Mapping[str, str] = field(default_factory=dict)  # of such a table: the name of each role's column


def column_number(letters: str) -> int:
    """A is 0, Z is 25 and AA is 26."""
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def column_letters(number: int) -> str:
    """0 is A, 25 is Z and 26 is AA."""
    last_letter = chr(ord("A") + number % 26)
    return column_letters(number // 26 - 1) + last_letter if number >= 26 else last_letter


def block_of(text: str) -> tuple[int, int | None, int | None, int | None] | None:
    """The first and last column and the first and last row of a block such as C6:H28, or None if the text is not one.

    An end that the text leaves open is None.
    """
    if not (match := _BLOCK.fullmatch(text)):
        return None
    left, top, right, bottom = match.groups()
    if ":" not in text:
        right, bottom = left, top
    return (
        column_number(left),
        column_number(right) if right else None,
        int(top) if top else None,
        int(bottom) if bottom else None,
    )


def run_of(text: str) -> range | None:
    """The numbers that a text such as `7` or `30-34` stands for."""
    match = re.fullmatch(r"(\d{1,8})(?: ?[-:] ?(\d{1,8}))?", text)
    return range(int(match[1]), int(match[2] or match[1]) + 1) if match else None


def role_name(word: str) -> str:
    """The standard name of a role. Any other word stays as it was written."""
    lower_case = word.lower()
    if lower_case in _SYNONYMS:
        return _SYNONYMS[lower_case]
    return lower_case if lower_case in ROLES else word


def _role(value: Any) -> str:
    text = v.text(value)
    names = re.findall(r"\{(\w+)\}", text)
    if len(set(names)) != text.count("{") or len(names) != text.count("}") or len(names) > 5:
        raise BadValue(setting_problems.BAD_PATTERN(value=quoted(text)))
    return text if names else role_name(text)


def _run(value: Any) -> str:
    if not run_of(v.text(value)):
        raise BadValue(setting_problems.NOT_A_ROW(value=quoted(value)))
    return v.text(value)


def _cell(value: Any) -> str:
    if not re.fullmatch(r"[A-Z]{1,3}[1-9]\d{0,7}", v.text(value)):
        raise BadValue(setting_problems.NOT_A_RANGE(value=quoted(value)))
    return v.text(value)


_PARSERS: dict[str, v.Parser] = {
    "sheet": v.several(v.text, commas=False),
    "counts": v.several(v.text, commas=False),
    "records": v.switch,
    "header": v.integer(0, 10**7),
    "rows": v.mapping(_role, _run),
    "columns": v.mapping(_role),
    "cells": v.mapping(_role, _cell),
    "headings": v.several(_role, commas=False),
    "sheet_name": _role,
    "title": v.text,
    "age_codes": v.mapping(v.text, _run),
    "table": v.choice(*NAMED_TABLES, *TABLES_BY_AGE, *FIXED_FORMS),
    "names": v.mapping(v.text, v.choice(*dict.fromkeys([*roles.ROLES, *roles.OF_REGISTRATION]))),
}


def shipped_names() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.yaml"))


def layouts(value: Any) -> str | tuple[Layout, ...]:
    """The name of a description that drcli ships, or one or more tables."""
    if isinstance(value, str):
        if value not in shipped_names():
            raise BadValue(setting_problems.UNKNOWN_LAYOUT(name=quoted(value), nearest=nearest(value, shipped_names())))
        return value
    return v.at_least_one(_layout)(value)


def _layout(value: Any) -> Layout:
    if isinstance(value, Layout):
        return value
    unparsed = v.with_keys(*_PARSERS)(value)
    layout = Layout(
        **{name: _PARSERS[name](setting) for name, setting in unparsed.items() if setting not in (None, "")}
    )
    if not (layout.counts or layout.records or layout.table):
        raise BadValue(setting_problems.LAYOUT_WITHOUT_COUNTS)
    return layout


def as_config(layout: Layout) -> dict[str, Any]:
    """As a user would write it: without the keys that say nothing, and with no list around a single value."""
    config: dict[str, Any] = {}
    for name, value in vars(layout).items():
        if value == getattr(Layout(), name):
            continue
        if isinstance(value, tuple):
            value = value[0] if len(value) == 1 else list(value)
        elif name == "rows":
            value = {int(row) if row.isdecimal() else row: role for row, role in value.items()}
        config[name] = value
    return config
