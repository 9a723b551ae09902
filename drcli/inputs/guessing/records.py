"""Recognising a table of individual records, and finding the column of each role."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows
from ...common.cleaning import key
from ...messages import input_notes, layout_problems
from ...messages.problems import quoted
from ...settings.layouts import Layout, column_letters
from ..files.columns import Coded
from ..grids.numbers import looks_numeric
from ..grids.tables import Table
from ..labels import vocabulary
from ..labels.ages import INVALID, parse_age
from ..labels.phrases import is_total, measure_of, mentions, take_apart, words
from ..labels.sexes import NO_SEX
from ..layouts.record_columns import RecordColumns, has_both_dates
from ..log import Log

_ID = re.compile(r"\b(?:id|code|cod|codigo|serial|record|row|index)\b|^$")
_FORCED = {
    "location": "place",
    "year": "time",
    "date": "time",
    "year_registered": "registration_date",
    "deaths": "weight",
    "population": "weight",
}
_ROLES = ("age", "sex", "time", "place", "birth_date", "death_date", "registration_date", "weight", "age_unit")
_PERSONAL = re.compile(
    r"\b(?:name|nome|nombre|nom|address|birth|nasc|nac|naissance|mother|father|mae|madre|type|tipo|unit|unidad)\b"
)


def layout_of_records(columns: RecordColumns) -> Layout:
    roles = {"time": "year", "death_date": "year", "place": "location"}
    to_describe = {
        role: column for role, column in columns.roles.items() if role != "time" or "death_date" not in columns.roles
    }
    return Layout(
        records=True,
        header=int(columns.sample.lines[columns.header]),
        columns={column_letters(column): roles.get(role, role) for role, column in to_describe.items()},
    )


def find_records(table: Table, log: Log) -> RecordColumns | None:
    """The columns, if the table has a row for each death or person; else None.

    Such a table names an age or a date of birth and no count, and some of its ages have many more rows than others.
    """
    sample = table.sample
    said_to_be_records = log.given(table.file).records
    forced = {key(theirs): _FORCED.get(role, role) for role, theirs in log.renames_of(table.file)}
    for header in range(min(len(sample.lines) - 1, 20)):
        names = sample.row(header)
        roles = _roles(names, forced)
        if sum(map(bool, names)) > 1 and ({"age", "birth_date"} & roles.keys() or has_both_dates(roles)):
            break
    else:
        return None
    if "death_date" in roles and forced.get(key(names[roles.get("weight", 0)])) != "weight":
        roles.pop("weight", None)  # beside a date of death, a weight is that of a newborn
    columns = RecordColumns(header, roles, sample, None)
    if said_to_be_records is not None:
        return columns if said_to_be_records else None
    rows = np.arange(header + 1, len(sample.lines))
    spare = [(name, sample.column(column, rows)) for column, name in enumerate(names) if column not in roles.values()]
    numeric = [(name, cells) for name, cells in spare if cells.each(looks_numeric, bool).mean() > 0.5]
    if any(_is_named_as_count(name) and set(cells.values) != {"1"} for name, cells in numeric):
        return None
    for name, _ in numeric:
        if mentions(name, "maybe_weight") and "weight" not in roles and "death_date" not in roles:
            log.report(table.file, layout_problems.WEIGHT_UNUSED(name=quoted(name)))
    if "birth_date" in roles or "age" not in roles:
        return columns
    return _judged_by_ages(columns, rows, numeric)


def _is_named_as_label(name: str) -> bool:
    return mentions(name, "divisions", "place", "month", "time")


def _is_named_as_count(name: str) -> bool:
    """Whether a column's name is a measure, a sex, a year, a total or an age, as in a table of counts."""
    parts = take_apart(name)
    is_label_of_counts = parts.sex != NO_SEX or bool(parts.year) or is_total(name) or parse_age(name) != INVALID
    return (measure_of(name).known or is_label_of_counts) and not _is_named_as_label(name)


def _judged_by_ages(columns: RecordColumns, rows: Array, numeric: list[tuple[str, Coded]]) -> RecordColumns | None:
    """None if the rows look like a table of counts, in which every age has the same number of rows.

    `numeric` has the names and the cells of the columns of numbers that have no role.
    """
    sample, roles = columns.sample, columns.roles
    ages = sample.column(roles["age"], rows)
    has_age = ages.each(lambda label: parse_age(label).first >= 0, bool) | ages.each(looks_numeric, bool)
    if has_age.mean() < 0.7 or len(rows) < 30:
        return None
    if any(len(cells.values) > 1 and key(name) in vocabulary.keys("count") for name, cells in numeric):
        return None
    rows_by_age = np.bincount(group_rows(sample.codes[rows[has_age], roles["age"]])[0])
    ages_are_uneven = (
        len(rows_by_age) >= 10 and np.quantile(rows_by_age, 0.9) >= 1.5 * np.quantile(rows_by_age, 0.2) + 1
    )
    labels = [sample.codes[rows[has_age], column] for role, column in roles.items() if role != "weight"]
    rows_repeat = len(group_rows(*labels)[1]) < 0.95 * has_age.sum()
    unexplained = [cells for name, cells in numeric if not _is_named_as_label(name) and not _ID.search(words(name))]
    may_have_counts = any(len(cells.values) > 12 for cells in unexplained)
    if "death_date" in roles:
        return columns if ages_are_uneven or not may_have_counts else None
    if may_have_counts:
        return replace(columns, doubt=input_notes.ROWS_AS_RECORDS) if ages_are_uneven and rows_repeat else None
    return columns if ages_are_uneven or (rows_repeat and not unexplained) else None


def _roles(names: list[str], forced: dict[str, str]) -> dict[str, int]:
    """For each role, the column whose name fits it best."""
    best: dict[str, tuple[int, int]] = {}  # by role: the rank, and the column
    for column, name in enumerate(names):
        if role_and_rank := _role_of_name(name, forced):
            role, rank = role_and_rank
            best[role] = min(best.get(role, (rank, column)), (rank, column))
    if "registration_date" in best and not {"death_date", "time"} & best.keys():
        best["time"] = best.pop("registration_date")
    return {role: column for role, (_, column) in best.items() if role in _ROLES}


def _role_of_name(name: str, forced: dict[str, str]) -> tuple[str, int] | None:
    """The role and its rank. The lowest rank wins: the user's choice, then a known name, then the shortest name."""
    if key(name) in forced:
        return forced[key(name)], -200
    for role in ("birth_date", "death_date", "registration_date", "weight", "age_unit"):
        if key(name) in vocabulary.keys(role):
            return role, -150
    mentioned = [role for role in ("age", "sex", "time", "place") if mentions(name, role)]
    is_personal = _PERSONAL.search(words(name)) and not (mentioned == ["place"] and _is_name_of_place(name))
    if re.search("civil|marital", words(name)):  # a marital "state" is not a place
        mentioned = [role for role in mentioned if role != "place"]
    if not mentioned or is_personal or len(name) > 40:
        return None
    penalty = 100 if mentions(name, "registration") else 0
    if mentions(name, "residence"):
        penalty -= 100
    role = mentioned[0]
    if role == "time" and penalty > 0:
        role = "registration_date"
    elif role == "time" and measure_of(name).deaths:
        role = "death_date"
    return role, len(name) + penalty


def _is_name_of_place(name: str) -> bool:
    """`District name` is, and `Place of birth` is not."""
    text = words(name)
    return len(text.split()) > 1 and "birth" not in text and mentions(re.sub("name", "", text), "place")
