"""A section's dimensions, and which of them are age, sex and time.

A dimension is one set of labels: a column of labels, or a row of the header. Its labels show what it is.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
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
    where: Message  # where it stands, for messages
    cells: Coded  # of text, for each row or each column of counts
    across: bool = False  # whether it is a row of the header
    role: str = ""  # age, sex, time, month, measure or place; further, for one that is surely none of those
    source: int = -1  # its column, or its row if it runs across

    def having(self, cells: Coded, role: str = "") -> Dimension:
        return replace(self, cells=cells, role=role, name=f"{self.name} ({role})" if role else self.name)

    def is_among(self, dimensions: Sequence[Dimension]) -> bool:
        return any(self is dimension for dimension in dimensions)


def are_twins(left: Dimension, right: Dimension) -> bool:
    """Whether their labels map one to one, as codes and names do."""
    if left.across != right.across or (size := len(left.cells.in_use().values)) < 2:
        return False
    return size == len(right.cells.in_use().values) == len(group_rows(left.cells.codes, right.cells.codes)[1])


def column_dimensions(section: Section) -> Iterator[Dimension]:
    """One for each column of labels. Labels that stand only on their first row are repeated."""
    rows = section.rows
    for position, column in enumerate(section.labels):
        cells, name = section.shape.sheet.column(column, rows), section.name(column)
        blank = cells.each("".__eq__, bool)
        repeats = (np.diff(cells.codes) == 0) & ~blank[1:]
        if not blank[0] and blank.mean() >= 0.3 and repeats.sum() <= 0.02 * len(rows):
            last_labelled_row = np.maximum.accumulate(np.where(blank, 0, np.arange(len(rows))))
            cells = cells[last_labelled_row].in_use()
        yield Dimension(
            name or f"column {position + 1}",
            phrases.THE_COLUMN(name=quoted(name) if name else column_letters(column)),
            cells,
            source=column,
        )


def header_dimensions(section: Section) -> Iterator[Dimension]:
    """One for each header row. A label also applies to the blank cells to its right, as a merged cell does."""
    sheet = section.shape.sheet
    rows, labels_by_level = [], []
    for row in section.header:
        labels = [sheet.row(row)[column] for column in section.counts]
        if any(labels) and not numbers_columns(section, row):
            rows.append(row)
            labels_by_level.append(labels)
    starts = np.zeros(len(section.counts), dtype=bool)  # the columns at which a label of a higher row starts
    for level, (row, labels) in enumerate(zip(rows, labels_by_level, strict=True)):
        lower_levels = labels_by_level[level + 1 :]
        is_lowest = not any(_count_filled(lower_labels) > 1 for lower_labels in lower_levels)
        if not is_lowest or _count_filled(labels) == 1:
            labels = _centred(labels, [] if is_lowest else lower_levels[0]) or _filled(labels, starts)
        starts[1:] |= np.array(labels[1:], dtype=object) != np.array(labels[:-1], dtype=object)
        stub = [text for column in section.labels if (text := sheet.row(row)[column])]
        named_below = any(sheet.row(lower)[column] for lower in rows[level + 1 :] for column in section.labels)
        name = stub[-1] if len(stub) == 1 and named_below else f"header {level + 1}"
        yield Dimension(name, phrases.HEADER, Coded.of_cells(np.array(labels, dtype=object)), across=True, source=row)


def _count_filled(labels: list[str]) -> int:
    return sum(map(bool, labels))


def _filled(labels: list[str], starts: Array) -> list[str]:
    """Repeat each label to its right, up to the next of `starts`. A lone label on the top row covers all columns."""
    if _count_filled(labels) <= 1 and not starts.any():
        return [max(labels)] * len(labels)
    filled = list(labels)
    for column in range(1, len(labels)):
        if not labels[column] and not starts[column]:
            filled[column] = filled[column - 1]
    return filled


def _centred(labels: list[str], below: list[str]) -> list[str] | None:
    """If the row below repeats itself, and one label stands anywhere over each repeat, spread it over that repeat."""
    period = next((size for size in range(2, len(below)) if below == below[:size] * (len(below) // size)), 0)
    if not period:
        return None
    spread = []
    for start in range(0, len(labels), period):
        written = [text for text in labels[start : start + period] if text]
        if len(written) != 1:
            return None
        spread += written * period
    return spread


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
        pairs = dimension.cells.mapped(lambda text: _year_and_month(text) or ("", ""))
        years, months = pairs.mapped(itemgetter(0)), pairs.mapped(itemgetter(1))
        return [dimension.having(years, "time"), dimension.having(months, "month")]
    for mark in ";|,":
        if len({value.count(mark) for value in values}) == 1 and mark in values[0]:
            pieces = _split(dimension, mark)
            if mark != "," or any(role_of(piece, overrides) for piece in pieces):
                return [inner for piece in pieces for inner in unpacked(piece, overrides)]
    if role_of(dimension, overrides) != "age":
        return _taken_apart(dimension, overrides)
    prefixes = replace(dimension, cells=dimension.cells.mapped(lambda _: _prefix(dimension).strip(" ,;:-")))
    in_prefix = _taken_apart(replace(prefixes, name="label"), overrides) if prefixes.cells.values[0] else []
    return [*_under_headings(dimension, overrides), *in_prefix]


def _year_and_month(text: str) -> tuple[str, str] | None:
    """The year, and the number of the month. A quarter's number starts with Q, and a week's with W."""
    match = _MONTHLY.fullmatch(plain(text))
    if not match:
        return None
    year = match[1] or match[4] or match[5]
    month = match[2] or month_number(match[3] or match[6])
    unit = next((letter for letter in "QW" if letter in text.upper() and match[2]), "")
    last = 99 if unit == "W" else 12  # week 99 is the unknown one
    return (year, f"{unit}{int(month)}") if month and 1 <= int(month) <= last and len(text) > 5 else None


def _split(dimension: Dimension, mark: str) -> list[Dimension]:
    count = max(value.count(mark) for value in dimension.cells.values) + 1
    names = dimension.name.partition("\\")[0].split(mark)
    names = names if len(names) == count else [f"{dimension.name} part {position + 1}" for position in range(count)]
    parts = dimension.cells.mapped(
        lambda text: tuple(part.strip() for part in text.split(mark)) if text else ("",) * count
    )
    return [
        replace(dimension, name=name, cells=parts.mapped(itemgetter(position))) for position, name in enumerate(names)
    ]


def _taken_apart(dimension: Dimension, overrides: dict[str, Age]) -> list[Dimension]:
    """Split the labels into sex, year, measure and what remains.

    In a header, one label with a sex or a year is enough. In a column, nearly every label must have it.
    """
    if not dimension.across and mentions(dimension.name, "place") and len(dimension.name.split()) < 4:
        return [dimension]
    cells = _with_sexes_in_words(dimension.cells) if dimension.across else dimension.cells
    parts = {label: take_apart(label) for label in cells.values}
    sexes = {label: UNKNOWN_SEX if sex_of_word(label) == UNKNOWN_SEX else parts[label].sex for label in parts}
    fewest_labels = 1 if dimension.across else 0.9 * len(parts)
    totals = {label for label in parts if not dimension.across and mentions(label, "total", "census", "deaths")}
    labels_with_sex = sum(sex != NO_SEX or label in totals for label, sex in sexes.items())
    has_sex = labels_with_sex >= fewest_labels and bool({MALE, FEMALE} & set(sexes.values()))
    has_year = sum(bool(parts[label].year) for label in parts) >= fewest_labels
    has_measure = sum(measure_of(label).known for label in parts) >= (1 if dimension.across else len(parts) / 2)

    extracted = []
    if has_sex:
        names = {NO_SEX: "b", UNKNOWN_SEX: "unknown", **dict(enumerate(SEXES))}
        extracted.append(dimension.having(cells.mapped(lambda label: names[sexes[label]]), "sex"))
    if has_year:
        extracted.append(dimension.having(cells.mapped(lambda label: parts[label].year), "time"))
    if has_measure and (dimension.across or not mentions(dimension.name, "place", "divisions")):
        extracted.append(dimension.having(cells, "measure"))
    if not extracted:
        return [dimension]

    def rest(label: str) -> str:
        text = parts[label].rest
        is_explained = measure_of(text).known or key(text) == "persons" or (has_sex and sexes[label] == UNKNOWN_SEX)
        return "" if is_explained else text

    remaining = replace(dimension, cells=cells.mapped(rest))
    as_ages = replace(remaining, cells=remaining.cells.mapped(_without_total))
    return [*extracted, as_ages if role_of(as_ages, overrides) == "age" else remaining]


def _with_sexes_in_words(cells: Coded) -> Coded:
    """`M_0_4` becomes `male 0_4`, if M stands beside F or H. Beside H, M means women."""
    matches = {label: match for label in cells.values if (match := LETTERED.fullmatch(label))}
    letters = {label: (match[1] or match[4]).lower() for label, match in matches.items()}
    present = set(letters.values())
    if "m" not in present or not present & {"f", "h"}:
        return cells
    sexes = {"f": "female", "h": "male", "m": "female" if "h" in present else "male", "t": "both sexes"}
    in_words = {label: f"{sexes[letters[label]]} {match[2] or match[3]}" for label, match in matches.items()}
    return cells.mapped(lambda label: in_words.get(label, label))


def _without_total(text: str) -> str:
    """`Total 0-4` becomes `0-4`. And `5 9`, which is what remains of `m_5_9`, becomes `5-9`."""
    text = re.sub(r"(?i)^total\W+(?=\S)|(?<=\S)\W+total$", "", text)
    return re.sub(r"^(\d+) (\d+)$", r"\1-\2", text)


def _under_headings(dimension: Dimension, overrides: dict[str, Age]) -> list[Dimension]:
    """Separate the ages from the headings that stand among them.

    A heading is a label that is not an age, just above the youngest age. Its row is the total of the rows below it.
    """
    ages = ages_of(dimension, overrides)
    if dimension.across or INVALID not in ages.values:
        return [dimension]
    first_age = ages.each(lambda age: age.first, int)
    rows = np.arange(len(first_age))
    has_age = first_age >= 0
    next_row_with_age = np.minimum.accumulate(np.where(has_age, rows, len(rows) - 1)[::-1])[::-1]
    is_above_youngest = first_age[next_row_with_age] == first_age[has_age].min()
    is_worded = is_above_youngest & (first_age == INVALID.first)
    if not is_worded.any():
        return [dimension]
    # A total is a heading only on the first row. Any other closes the block above it, or follows its heading.
    is_heading = is_worded | (is_above_youngest & (first_age == TOTAL.first) & (rows == 0))
    cells = dimension.cells
    new_code = len(cells.values)
    heading_row = np.maximum.accumulate(np.where(is_heading, rows, -1))
    headings = Coded(np.where(heading_row < 0, new_code, cells.codes[heading_row]), [*cells.values, ""]).in_use()
    age_labels = Coded(np.where(is_worded, new_code, cells.codes), [*cells.values, "Total"]).in_use()
    heading_dimension = Dimension(f"{dimension.name} headings", phrases.HEADINGS_IN(where=dimension.where), headings)
    return [replace(dimension, cells=age_labels), *unpacked(heading_dimension, overrides)]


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
        as_written = parse_age(text)
        return parse_age(text.removeprefix(prefix)) if as_written == INVALID else as_written

    ages = {label: age(label) for label in dimension.cells.values}
    if INVALID in ages.values() and (dimension.role == "age" or len(ages) < 150):
        ages |= by_sequence(tuple(ages.items()))
    return dimension.cells.mapped(ages.__getitem__)


def age_score(dimension: Dimension, overrides: dict[str, Age]) -> tuple[int, int] | None:
    """How surely its labels are ages, for choosing among several; None if they are not."""
    if len(dimension.cells.values) > 2000:
        return None
    ages = ages_of(dimension, overrides)
    real_ages = [age for age in ages.values if age.first >= 0]
    groups = sum(age.last != UNSTATED for age in real_ages)  # such as 5-9, and not a bare 5
    is_named_age = mentions(dimension.name, "age")
    if len(real_ages) < 3 or ages.each(INVALID.__eq__, bool).mean() > 0.4:
        return None
    if groups < 3 and not is_named_age:
        first_ages = sorted({age.first for age in real_ages})
        if len(first_ages) < 8 or first_ages[-1] < 60 or max(np.diff(first_ages)) > 15:
            return None
        if mentions(dimension.name, "place", "month") and not _are_in_years(dimension):
            return None
    name_bonus = 1000 if is_named_age else 0
    group_bonus = name_bonus if groups > 2 and not mentions(dimension.name, "time") else 0
    return groups + group_bonus, len(real_ages) + name_bonus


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
    if not re.search(YEAR, text):
        return False
    if "/" not in text and text.count(".") < 2:
        date = parse_date(text, None)
    else:
        date = np.fmax(parse_date(text, "dmy"), parse_date(text, "mdy"))
    return not math.isnan(date) and not re.fullmatch(r"\d{5,7}", text)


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
