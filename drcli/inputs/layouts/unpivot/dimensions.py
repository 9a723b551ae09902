"""A section's dimensions, and which of them are age, sex and time. Their values tell, wherever they stand."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import itemgetter

import numpy as np

from ....common.arrays import Array, group_rows
from ....common.cleaning import key, plain, without_marks
from ....common.dates import month_number, parse_date
from ....data.series import BOTH, FEMALE, MALE, SEXES
from ....messages import phrases
from ....messages.catalogue import Message
from ....messages.problems import InputError, quoted
from ....settings.layouts import column_letters
from ...files.columns import Coded
from ...labels.age_sequences import by_sequence
from ...labels.ages import INVALID, TOTAL, UNSTATED, Age, parse_age
from ...labels.phrases import YEAR, is_total, measure_of, mentions, take_apart
from ...labels.sexes import NO_SEX, UNKNOWN_SEX, read_sexes, sex_of_word
from .sections import LETTERED, Section, numbers_columns

_MONTHLY = re.compile(
    rf"({YEAR})[-/ ]?[mqw]?(\d\d?)|([a-z]{{3,10}})\W{{1,3}}(?:de )?({YEAR})|({YEAR})\W([a-z]{{3,10}})\.?"
)
_DAILY = re.compile(rf"{YEAR}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]{YEAR}")
FEWEST_DAYS = 300  # fewer dates may be those of censuses


@dataclass(frozen=True)
class Dimension:
    name: str
    where: Message  # in words
    cells: Coded  # of text, for each row or each column of counts
    across: bool = False
    role: str = ""  # age, sex, time, month, measure or place; further, for one that is surely none of those
    source: int = -1  # its column, or its row if it runs across

    def having(self, cells: Coded, role: str = "") -> Dimension:
        return replace(self, cells=cells, role=role, name=f"{self.name} ({role})" if role else self.name)


def are_twins(one: Dimension, other: Dimension) -> bool:
    """Whether their labels map one to one, as codes and names do."""
    if one.across != other.across or (size := len(one.cells.in_use().values)) < 2:
        return False
    return size == len(other.cells.in_use().values) == len(group_rows(one.cells.codes, other.cells.codes)[1])


def column_dimensions(section: Section) -> Iterator[Dimension]:
    """One for each column of labels. Labels that stand only on their first row are repeated."""
    rows = section.rows
    for position, column in enumerate(section.labels):
        cells, name = section.shape.sheet.column(column, rows), section.name(column)
        blank = cells.each("".__eq__, bool)
        repeats = (np.diff(cells.codes) == 0) & ~blank[1:]
        if not blank[0] and blank.mean() >= 0.3 and repeats.sum() <= 0.02 * len(rows):
            cells = cells[np.maximum.accumulate(np.where(blank, 0, np.arange(len(rows))))].in_use()
        yield Dimension(
            name or f"column {position + 1}",
            phrases.THE_COLUMN(name=quoted(name) if name else column_letters(column)),
            cells,
            source=column,
        )


def header_dimensions(section: Section) -> Iterator[Dimension]:
    """One for each header row. A label serves the blank cells to its right, as a merged cell does."""
    sheet, rows = section.shape.sheet, [row for row in section.header if not numbers_columns(section, row)]
    table = [[sheet.row(row)[column] for column in section.counts] for row in rows]
    table, rows = [own for own in table if any(own)], [row for row, own in zip(rows, table, strict=True) if any(own)]
    starts = np.zeros(len(section.counts), dtype=bool)
    for level, (row, labels) in enumerate(zip(rows, table, strict=True)):
        lowest = level == len(table) - 1 or not any(sum(map(bool, own)) > 1 for own in table[level + 1 :])
        if not lowest or sum(map(bool, labels)) == 1:
            labels = _centred(labels, table[level + 1] if not lowest else []) or _filled(labels, starts)
        starts[1:] |= np.array(labels[1:], dtype=object) != np.array(labels[:-1], dtype=object)
        stub = [text for column in section.labels if (text := sheet.row(row)[column])]
        named_below = any(sheet.row(lower)[column] for lower in rows[level + 1 :] for column in section.labels)
        name = stub[-1] if len(stub) == 1 and named_below else f"header {level + 1}"
        yield Dimension(name, phrases.HEADER, Coded.of_cells(np.array(labels, dtype=object)), across=True, source=row)


def _filled(labels: list[str], starts: Array) -> list[str]:
    filled = list(labels)
    for column in range(1, len(labels)):
        filled[column] = labels[column] or ("" if starts[column] else filled[column - 1])
    return filled if sum(map(bool, labels)) > 1 or starts.any() else [max(labels)] * len(labels)


def _centred(labels: list[str], below: list[str]) -> list[str] | None:
    """Labels that stand anywhere over their run of columns, where the row below repeats itself."""
    period = next((n for n in range(2, len(below)) if below == below[:n] * (len(below) // n)), 0)
    runs = [[text for text in labels[start : start + period] if text] for start in range(0, len(labels), period or 1)]
    return [run[0] for run in runs for _ in range(period)] if period and all(len(run) == 1 for run in runs) else None


def unpacked(dimension: Dimension, overrides: dict[str, Age]) -> list[Dimension]:
    """The dimensions that are packed in one: `A,NR,F,Y_LT1`, `Male ; 0`, `Total 1998`, ages under headings."""
    values = [value for value in dimension.cells.values if value]
    if not values or len(values) > 20_000 or role_of(dimension, overrides) == "sex":
        return [dimension]
    if len(values) > FEWEST_DAYS and all(map(_DAILY.fullmatch, values)):
        years = dimension.cells.mapped(lambda text: "".join(re.findall(YEAR, text)))
        days = dimension.cells.mapped(lambda text: "D" + re.sub(YEAR, "", text).strip("-/."))
        return [dimension.having(years, "time"), dimension.having(days, "month")]
    if role_of(dimension, overrides) == "time" and not all(_MONTHLY.fullmatch(plain(value)) for value in values):
        return [dimension]
    if all(_MONTHLY.fullmatch(plain(value)) and _year_and_month(value) for value in values):
        parts = dimension.cells.mapped(lambda text: _year_and_month(text) or ("", ""))
        return [dimension.having(parts.mapped(itemgetter(n)), role) for n, role in enumerate(("time", "month"))]
    for mark in ";|,":
        if len({value.count(mark) for value in values}) == 1 and mark in values[0]:
            pieces = _split(dimension, mark)
            if mark != "," or any(role_of(piece, overrides) for piece in pieces):
                return [found for piece in pieces for found in unpacked(piece, overrides)]
    if role_of(dimension, overrides) != "age":
        return _taken_apart(dimension, overrides)
    shared = replace(dimension, cells=dimension.cells.mapped(lambda _: _prefix(dimension).strip(" ,;:-")))
    said = _taken_apart(replace(shared, name="label"), overrides) if shared.cells.values[0] else []
    return [*_under_headings(dimension, overrides), *said]


def _year_and_month(text: str) -> tuple[str, str] | None:
    match = _MONTHLY.fullmatch(plain(text))
    if not match:
        return None
    year, month = match[1] or match[4] or match[5], match[2] or month_number(match[3] or match[6])
    unit = next((letter for letter in "QW" if letter in text.upper() and match[2]), "")
    last = 99 if unit == "W" else 12  # week 99 is the unknown one
    return (year, f"{unit}{int(month)}") if month and 1 <= int(month) <= last and len(text) > 5 else None


def _split(dimension: Dimension, mark: str) -> list[Dimension]:
    count = max(value.count(mark) for value in dimension.cells.values) + 1
    names = dimension.name.partition("\\")[0].split(mark)
    names = names if len(names) == count else [f"{dimension.name} part {n + 1}" for n in range(count)]
    parts = dimension.cells.mapped(
        lambda text: tuple(part.strip() for part in text.split(mark)) if text else ("",) * count
    )
    return [replace(dimension, name=name, cells=parts.mapped(itemgetter(n))) for n, name in enumerate(names)]


def _taken_apart(dimension: Dimension, overrides: dict[str, Age]) -> list[Dimension]:
    """Sex, year, measure and what remains. In a column of labels, only if nearly every label has the part."""
    cells = dimension.cells
    if not dimension.across and mentions(dimension.name, "place") and len(dimension.name.split()) < 4:
        return [dimension]
    letters = {value: match for value in cells.values if (match := LETTERED.fullmatch(value))}
    named = {(match[1] or match[4]).lower() for match in letters.values()}
    if dimension.across and "m" in named and named & {"f", "h"}:
        codes = {"f": "female", "h": "male", "m": "female" if "h" in named else "male", "t": "both sexes"}
        cells = cells.mapped(
            lambda v: f"{codes[(m[1] or m[4]).lower()]} {m[2] or m[3]}" if (m := letters.get(v)) else v
        )
    parts = {value: take_apart(value) for value in cells.values}
    sexes = {
        value: sex_of_word(value) if sex_of_word(value) == UNKNOWN_SEX else own.sex for value, own in parts.items()
    }
    least = 1 if dimension.across else 0.9 * len(parts)
    found = []
    wholes = {value for value in parts if not dimension.across and mentions(value, "total", "census", "deaths")}
    sexed = sum(sex != NO_SEX or value in wholes for value, sex in sexes.items()) >= least
    if sexed := sexed and bool({MALE, FEMALE} & set(sexes.values())):
        names = {NO_SEX: "b", UNKNOWN_SEX: "unknown", **dict(enumerate(SEXES))}
        found.append(dimension.having(cells.mapped(lambda value: names[sexes[value]]), "sex"))
    if sum(bool(own.year) for own in parts.values()) >= least:
        found.append(dimension.having(cells.mapped(lambda value: parts[value].year), "time"))
    measured = sum(measure_of(value).known for value in parts) >= (1 if dimension.across else len(parts) / 2)
    if measured and (dimension.across or not mentions(dimension.name, "place", "divisions")):
        found.append(dimension.having(cells, "measure"))
    if not found:
        return [dimension]

    def rest(value: str) -> str:
        text = parts[value].rest
        own = measure_of(text)
        return "" if own.known or key(text) == "persons" or (sexed and sexes[value] == UNKNOWN_SEX) else text

    remaining = replace(dimension, cells=cells.mapped(rest))
    if role_of(plainer := replace(remaining, cells=remaining.cells.mapped(_without_total)), overrides) == "age":
        remaining = plainer
    return [*found, remaining]


def _without_total(text: str) -> str:
    """`Total 0-4` beside `Male 0-4`; and `5 9`, where the label was `m_5_9`."""
    return re.sub(r"^(\d+) (\d+)$", r"\1-\2", re.sub(r"(?i)^total\W+(?=\S)|(?<=\S)\W+total$", "", text))


def _under_headings(dimension: Dimension, overrides: dict[str, Age]) -> list[Dimension]:
    """A label among the ages that is none, just above the youngest, heads the rows below it and is their total."""
    ages = ages_of(dimension, overrides)
    if dimension.across or INVALID not in ages.values:
        return [dimension]
    first = ages.each(lambda age: age.first, int)
    rows = np.arange(len(first))
    upcoming = np.minimum.accumulate(np.where(first >= 0, rows, len(rows) - 1)[::-1])[::-1]
    heads = ((first == INVALID.first) | (first == TOTAL.first)) & (first[upcoming] == first[first >= 0].min())
    worded = heads & (first == INVALID.first)
    if not worded.any():
        return [dimension]
    heads &= worded | (rows == 0)  # any other total closes the block above it, or follows its heading
    cells, blank = dimension.cells, len(dimension.cells.values)
    source = np.maximum.accumulate(np.where(heads, rows, -1))
    heading = Coded(np.where(source < 0, blank, cells.codes[source]), [*cells.values, ""]).in_use()
    own = replace(dimension, cells=Coded(np.where(worded, blank, cells.codes), [*cells.values, "Total"]).in_use())
    where = phrases.HEADINGS_IN(where=dimension.where)
    return [own, *unpacked(Dimension(f"{dimension.name} headings", where, heading), overrides)]


def _prefix(dimension: Dimension) -> str:
    """Words that all the labels start with, as in `Population 00-04`."""
    values = [value for value in dimension.cells.values if value]
    prefix = re.sub(r"\S*$", "", re.split(r"[\d<]", values[0])[0]) if len(values) > 2 else ""
    return prefix if all(value.startswith(prefix) for value in values) else ""


def ages_of(dimension: Dimension, overrides: dict[str, Age]) -> Coded:
    prefix = _prefix(dimension)

    def age(text: str) -> Age:
        if not text or text in overrides:
            return overrides.get(text, TOTAL)
        found = parse_age(text)
        return parse_age(text.removeprefix(prefix)) if found == INVALID else found

    ages = {label: age(label) for label in dimension.cells.values}
    if INVALID in ages.values() and (dimension.role == "age" or len(ages) < 150):
        ages |= by_sequence(tuple(ages.items()))
    return dimension.cells.mapped(ages.__getitem__)


def age_score(dimension: Dimension, overrides: dict[str, Age]) -> tuple[int, int] | None:
    """How surely its labels are ages, for choosing among several; None if they are not."""
    if len(dimension.cells.values) > 2000:
        return None
    ages = ages_of(dimension, overrides)
    real = [age for age in ages.values if age.first >= 0]
    stated, named = sum(age.last != UNSTATED for age in real), mentions(dimension.name, "age")
    if len(real) < 3 or ages.each(INVALID.__eq__, bool).mean() > 0.4:
        return None
    if stated < 3 and not named:
        firsts = sorted({age.first for age in real})
        if (
            len(firsts) < 8
            or firsts[-1] < 60
            or max(np.diff(firsts)) > 15
            or (mentions(dimension.name, "place", "month") and not _are_in_years(dimension))
        ):
            return None
    return stated + 1000 * named * (not mentions(dimension.name, "time")) * (stated > 2), named * 1000 + len(real)


def _are_in_years(dimension: Dimension) -> bool:
    labels = dimension.cells.values
    return sum(mentions(label, "age_units") for label in labels) > len(labels) / 2


def sexes_of(dimension: Dimension, overrides: dict[str, str] | None = None) -> tuple[Coded, Message | None]:
    values = [(overrides or {}).get(value) or without_marks(value) for value in dimension.cells.values]
    sexes, guess = read_sexes(values)
    meaning = {text: sex if text else BOTH for text, sex in zip(dimension.cells.values, sexes, strict=True)}
    return dimension.cells.mapped(meaning.__getitem__), guess


def _is_sex(dimension: Dimension) -> bool:
    values = dimension.cells.values
    if len(values) > 8:
        return False
    try:
        sexes = sexes_of(dimension)[0]
    except InputError:
        return True
    if mentions(dimension.name, "sex") and not mentions(dimension.name, "age"):
        return any(sex != NO_SEX for sex in sexes.values)
    coded = any(value.isdecimal() for value in values)
    lone_letter = len(values) == 1 and len(values[0]) == 1 and values[0] not in "FMfm"
    return not coded and not lone_letter and NO_SEX not in sexes.values and bool({MALE, FEMALE} & set(sexes.values))


def is_time(text: str) -> bool:
    text = without_marks(text)
    return (
        bool(re.search(YEAR, text))
        and not math.isnan(
            parse_date(text, None)
            if "/" not in text and text.count(".") < 2
            else np.fmax(parse_date(text, "dmy"), parse_date(text, "mdy"))
        )
        and not re.fullmatch(r"\d{5,7}", text)
    )


def role_of(dimension: Dimension, overrides: dict[str, Age]) -> str:
    if dimension.role:
        return dimension.role
    values = [value for value in dimension.cells.values if not is_total(value)]
    if _is_sex(dimension):
        return "sex"
    if values and len(values) < 5000 and sum(map(is_time, values)) >= 0.8 * len(values):
        are_codes = mentions(dimension.name, "place") and not mentions(dimension.name, "time")
        return "" if are_codes else "time"
    return "age" if age_score(dimension, overrides) else ""
