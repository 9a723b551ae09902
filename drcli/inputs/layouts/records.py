"""Individual records: a row for each death or person.

Only the columns of age, sex, time, place and weight are loaded, and no message quotes a cell.
"""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ...common import limits
from ...common.arrays import Array, group_rows, slices
from ...common.cleaning import clean, folded, key
from ...common.dates import parse_date
from ...data.series import BOTH, FEMALE, MALE, age_column, column_ages
from ...messages import input_notes, layout_problems, phrases
from ...messages.catalogue import Message
from ...messages.problems import InputError, quoted
from ...settings.layouts import ROLES, Layout, column_letters, run_of
from ..files.columns import Coded
from ..files.sheets import Sheet, too_many_cells
from ..grids.numbers import Numbers, looks_numeric, read_cells
from ..grids.tables import SAMPLE_ROWS, Table
from ..labels import vocabulary
from ..labels.ages import INVALID, OLDEST, OPEN, UNKNOWN, UNSTATED, Age, parse_age
from ..labels.dates import date_order
from ..labels.phrases import is_total, measure_of, mentions, take_apart, words
from ..labels.sexes import NO_SEX, UNKNOWN_SEX, read_sexes
from ..log import Log, Record
from .context import Context
from .described import columns_of, header_row, required_columns
from .kinds import by_age_pattern, census_or_deaths
from .long import Labels, LongRows, Time, long_rows
from .record_delays import delays_of_records
from .times import NO_TIME

HIGHEST_OPEN_AGE = 100
STRAY_YEAR = 0.1  # a year with under this share of the fullest year's records is not covered by the file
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


@dataclass(frozen=True)
class RecordColumns:
    header: int  # the row
    roles: dict[str, int]
    sample: Sheet
    doubt: Message | None
    age_codes: Mapping[str, str] = field(default_factory=dict)


_DESCRIBED_ROLES = {"year": "time", "location": "place"}


def described_records(table: Table, layout: Layout, log: Log) -> RecordColumns:
    sample = table.sheet(SAMPLE_ROWS)
    header = header_row(sample, layout)
    roles = {
        _DESCRIBED_ROLES.get(role, role): required_columns(sample, header, names)[0]
        for names, role in layout.columns.items()
        if role in ROLES and role not in ("ignore", "mixed", "measure", "month")
    }
    if not {"age", "birth_date"} & roles.keys() and not _has_both_dates(roles):
        raise InputError(layout_problems.NO_DESCRIBED_AGE)
    first = 0 if header is None and layout.header is None else -1 if header is None else header
    return RecordColumns(first, roles, sample, None, layout.age_codes)


def layout_of_records(columns: RecordColumns) -> Layout:
    roles = {"time": "year", "death_date": "year", "place": "location"}
    used = {
        role: column for role, column in columns.roles.items() if role != "time" or "death_date" not in columns.roles
    }
    return Layout(
        records=True,
        header=int(columns.sample.lines[columns.header]),
        columns={column_letters(column): roles.get(role, role) for role, column in used.items()},
    )


def may_be_personal(names: list[str]) -> bool:
    return any(_PERSONAL.search(words(name)) for name in names)


def find_records(table: Table, log: Log) -> RecordColumns | None:
    """A header that names an age or a date of birth, and no count; and ages that are not each as common as the next."""
    sample, given = table.sheet(SAMPLE_ROWS), log.given(table.file)
    forced = {key(theirs): _FORCED.get(role, role) for role, theirs in log.renames_of(table.file)}
    for header in range(min(len(sample.lines) - 1, 20)):
        names = sample.row(header)
        roles = _roles(names, forced)
        if sum(map(bool, names)) > 1 and ({"age", "birth_date"} & roles.keys() or _has_both_dates(roles)):
            break
    else:
        return None
    if "death_date" in roles and forced.get(key(names[roles.get("weight", 0)])) != "weight":
        roles.pop("weight", None)  # beside a death, it is that of a newborn
    if given.records is not None:
        return RecordColumns(header, roles, sample, None) if given.records else None
    rows = np.arange(header + 1, len(sample.lines))
    others = [(name, sample.column(column, rows)) for column, name in enumerate(names) if column not in roles.values()]
    numeric = [(name, cells) for name, cells in others if cells.each(looks_numeric, bool).mean() > 0.5]
    for name, cells in numeric:
        parts = take_apart(name)
        counted = (
            measure_of(name).known or parts.sex != NO_SEX or parts.year or is_total(name) or parse_age(name) != INVALID
        )
        if counted and not mentions(name, "divisions", "place", "month", "time") and set(cells.values) != {"1"}:
            return None
    for name, _ in numeric:
        if mentions(name, "maybe_weight") and "weight" not in roles and "death_date" not in roles:
            log.report(table.file, layout_problems.WEIGHT_UNUSED(name=quoted(name)))
    unnamed = [
        cells
        for name, cells in numeric
        if not mentions(name, "divisions", "place", "month", "time") and not _ID.search(words(name))
    ]
    unexplained = [cells for cells in unnamed if len(cells.values) > 12]
    ages = sample.column(roles["age"], rows).mapped(parse_age) if "age" in roles else None
    if "birth_date" in roles or ages is None:
        return RecordColumns(header, roles, sample, None)
    stated = ages.each(lambda age: age.first >= 0, bool) | sample.column(roles["age"], rows).each(looks_numeric, bool)
    labels = [sample.codes[rows[stated], column] for role, column in roles.items() if role != "weight"]
    if stated.mean() < 0.7 or len(rows) < 30:
        return None
    uses = np.bincount(group_rows(sample.codes[rows[stated], roles["age"]])[0])
    uneven = len(uses) >= 10 and np.quantile(uses, 0.9) >= 1.5 * np.quantile(uses, 0.2) + 1
    repeated = len(group_rows(*labels)[1]) < 0.95 * stated.sum()
    if any(len(cells.values) > 1 and key(name) in vocabulary.keys("count") for name, cells in numeric):
        return None
    if unexplained and not (uneven and (repeated or "death_date" in roles)):
        return None
    if not (uneven or repeated or "death_date" in roles) or (unnamed and not uneven and "death_date" not in roles):
        return None
    doubt = input_notes.ROWS_AS_RECORDS
    return RecordColumns(header, roles, sample, doubt if unexplained and "death_date" not in roles else None)


def _has_both_dates(roles: Mapping[str, int]) -> bool:
    return "registration_date" in roles and bool({"death_date", "time"} & roles.keys())


def _roles(names: list[str], forced: dict[str, str]) -> dict[str, int]:
    """For each role, the column with the shortest name that fits."""
    found: dict[str, tuple[int, int]] = {}
    for column, name in enumerate(names):
        exact = [
            role
            for role in ("birth_date", "death_date", "registration_date", "weight", "age_unit")
            if key(name) in vocabulary.keys(role)
        ]
        loose = [role for role in ("age", "sex", "time", "place") if mentions(name, role)]
        personal = _PERSONAL.search(words(name)) and not (
            loose == ["place"]
            and len(words(name).split()) > 1
            and "birth" not in words(name)
            and mentions(re.sub("name", "", words(name)), "place")
        )
        loose = [role for role in loose if role != "place" or not re.search("civil|marital", words(name))]
        preference = 100 * (mentions(name, "registration") - mentions(name, "residence"))
        dated = ["death_date"] if loose[:1] == ["time"] and measure_of(name).deaths else []
        dated = ["registration_date"] if loose[:1] == ["time"] and preference > 0 else dated
        for rank, roles in (
            (-200, [forced[key(name)]] if key(name) in forced else []),
            (-150, exact),
            (len(name) + preference, [] if personal or len(name) > 40 else dated or loose),
        ):
            if roles:
                found[roles[0]] = min(found.get(roles[0], (rank, column)), (rank, column))
                break
    if "registration_date" in found and not {"death_date", "time"} & found.keys():
        found["time"] = found.pop("registration_date")
    return {role: column for role, (_, column) in found.items() if role in _ROLES}


def read_records(table: Table, found: RecordColumns, log: Log) -> list[LongRows]:
    sample = found.sample
    titles = [*sample.titles, *(" ".join(filter(None, sample.row(row))) for row in range(found.header))]
    context = Context(table.file, titles, log)
    columns, lines = _kept_columns(table, found, context)
    size = len(lines)
    written = np.any([cells.each(bool, bool) for cells in columns.values()], axis=0)
    weights = _weights(columns, lines, found, context) * written
    when = columns.get("death_date") or columns.get("time")
    dates = _dates(when, log) if when and not (context.given.year or context.given.date) else None
    sex, guess = _sexes(columns.get("sex"), context, size)
    place = _places(columns.get("place"), context, size)
    delays = []
    if when and "registration_date" in columns:
        has_ages = bool({"age", "birth_date"} & columns.keys())
        with suppress(InputError) if has_ages else nullcontext():  # unclear dates of registration cost only the delays
            both_dates = _dates(when, log), _dates(columns["registration_date"], log)
            delays = delays_of_records(place, sex, *both_dates, weights, lines, context)
        if not has_ages:
            log.update_file(table.file, read_as=f"delays table ({sample.form}, individual records)")
            return delays
    age, of_ages = _ages(columns, dates, found.age_codes, context)
    stated = age.each(lambda own: own.first >= 0, bool)
    if stated.sum() < 0.5 * written.sum():
        raise context.obstacle(layout_problems.RECORDS_WITHOUT_AGE, columns={"age": "YOUR_COLUMN"})
    by_age = np.bincount(age.codes, weights, len(age.values))
    pattern = str(
        by_age_pattern(Coded(np.arange(len(by_age)), age.values), by_age, np.zeros(len(by_age), dtype=int))[0]
    )
    kind = context.given.kind or ("deaths" if "death_date" in columns else census_or_deaths(context, pattern))
    time, warnings = _times(dates, weights, kind, context, size)
    if "time" in found.roles and "death_date" not in found.roles and kind == "deaths" and found.header >= 0:
        warnings += filter(None, [context.doubt_of_year(sample.row(found.header)[found.roles["time"]])])
    known = time.each(lambda own: not math.isnan(own.value), bool)
    counts = _tabulated((place, sex, time, age), weights * known)
    at_place, at_sex, at_time, at_age = np.nonzero(
        np.ones(counts.shape, dtype=bool)
        & np.array([not math.isnan(own.value) for own in time.values])[:, None]
        & (
            counts.sum(axis=(1, 3), keepdims=True) > 0
            if kind == "census"
            else counts.sum(axis=(1, 2, 3), keepdims=True) > 0
        )
    )
    rows = len(at_age)
    sexless = input_notes.NO_SEX if NO_SEX in sex.values and kind == "deaths" else None
    short = _years_with_empty_months(dates, weights) if dates and kind == "deaths" else set()
    part_years = Coded(at_time, [input_notes.MONTHS_MISSING if own.value in short else None for own in time.values])
    labels = Labels(
        file=np.full(rows, table.file, dtype=np.int32),
        line=np.full(rows, sample.lines[max(found.header, 0)], dtype=np.int32),
        location=Coded(at_place, place.values).in_use().mapped(log.label_number),
        sex=Coded(at_sex, sex.values).mapped(lambda own: BOTH if own == NO_SEX else own),
        age=Coded(at_age, age.values),
        times=(Coded(at_time, time.values), Coded.constant(NO_TIME, rows)),
        record=Coded.constant(Record(), rows),
        notes=[
            *(Coded.constant(note, rows) for note in (sexless, *of_ages, *warnings, guess, found.doubt) if note),
            part_years,
        ],
    )
    if not rows:
        raise InputError(layout_problems.RECORDS_WITHOUT_DATE)
    used = tuple(
        phrases.ROLE_FROM_COLUMN(
            role=phrases.term(role.replace("_", " ")),
            column=sample.row(found.header)[column][:40] if found.header >= 0 else column_letters(column),
        )
        for role, column in found.roles.items()
    )
    context.tell(layout_problems.RECORDS_COUNTED(count=int(written.sum()), columns=used))
    log.update_file(table.file, read_as=f"{kind} table ({sample.form}, individual records)")
    log.matched |= {
        ("columns", theirs)
        for _, theirs in log.renames_of(table.file)
        if key(theirs) in map(key, sample.row(found.header))
    }
    role = "population" if kind == "census" else "deaths"
    numbers = Numbers(counts[at_place, at_sex, at_time, at_age], {})
    names = {role: Coded.constant("", rows)}
    return [replace(long_rows(kind, labels, log.records), numbers={role: numbers}, names=names), *delays]


def _kept_columns(table: Table, found: RecordColumns, context: Context) -> tuple[dict[str, Coded], Array]:
    """The columns by their roles, and their lines, for the records that `keep` chooses."""
    header = found.header if found.header >= 0 else None
    filters = {}
    for name, labels in context.given.keep.items():
        if columns := columns_of(found.sample, header, name):
            filters[columns[0]] = set(map(folded, labels))
        elif table.file not in context.log.supposed:
            context.tell(layout_problems.IDLE_KEEP(name=quoted(name)))
    fetal = [column for column in _columns_of_fetal_deaths(found) if column not in filters]
    wanted = list(dict.fromkeys([*found.roles.values(), *filters, *fetal]))
    loaded, lines = table.columns(found.header, wanted)
    cells = {column: texts.mapped(clean) for column, texts in zip(wanted, loaded, strict=True)}
    keep = np.ones(len(lines), dtype=bool)
    for column, chosen in filters.items():
        keep &= np.array(["*" in chosen or folded(label) in chosen for label in cells[column].values])[
            cells[column].codes
        ]
    if not keep.all():
        context.tell(layout_problems.RECORDS_LEFT_OUT(count=int((~keep).sum())))
    for column in fetal:
        is_fetal, name = cells[column].each(_is_fetal, bool), found.sample.row(found.header)[column]
        context.tell(layout_problems.FETAL_DEATHS_LEFT_OUT(count=int(is_fetal.sum()), name=quoted(name)))
        keep &= ~is_fetal
    if keep.all():
        return {role: cells[column] for role, column in found.roles.items()}, lines
    return {role: cells[column][keep].in_use() for role, column in found.roles.items()}, lines[keep]


def _is_fetal(label: str) -> bool:
    return key(label) in vocabulary.keys("fetal")


def _columns_of_fetal_deaths(found: RecordColumns) -> list[int]:
    codes = [
        code
        for code, text in enumerate(found.sample.texts)
        if len(text) < 20 and text[:1].isalpha() and _is_fetal(text)
    ]
    return np.flatnonzero(np.isin(found.sample.codes[found.header + 1 :], codes).any(axis=0)).tolist()


def _years_with_empty_months(dates: Coded, weights: Array) -> set[int]:
    """Those in which a month has under a fifth of the usual deaths, and far too few for chance."""
    days = np.array(dates.values, dtype=float)
    deaths, is_exact = np.bincount(dates.codes, weights, len(days)), days > 0
    years = set()
    for year in np.unique(days[is_exact] // 1).tolist():
        within = is_exact & (days // 1 == year)
        months = [_day_number(day) // 100 % 100 - 1 for day in days[within].tolist()]
        by_month = np.bincount(months, deaths[within], 12)
        usual = np.median(by_month[by_month > 0]) if by_month.any() else 0
        if usual >= 15 and by_month.min() < usual / 5 and within.sum() > 1:
            years.add(int(year))
    return years


def _tabulated(labels: tuple[Coded, ...], weights: Array) -> Array:
    shape = tuple(len(own.values) for own in labels)
    if math.prod(shape) > limits.SHEET_CELLS:
        raise too_many_cells()
    counts = np.zeros(math.prod(shape))
    for part in slices(len(weights), 2**20):
        np.add.at(counts, np.ravel_multi_index([own.codes[part] for own in labels], shape), weights[part])
    return counts.reshape(shape)


def _weights(columns: dict[str, Coded], lines: Array, found: RecordColumns, context: Context) -> Array:
    scale = context.given.scale or 1
    if "weight" not in columns:
        return np.full(len(lines), scale, dtype=np.float32 if scale == 1 else float)
    cells = columns["weight"]
    first = group_rows(cells.codes)[1]
    file = np.full(len(first), context.file)
    values = np.zeros(len(cells.values))
    values[cells.codes[first]] = read_cells(
        cells[first], lines[first], file, found.sample.separator, True, context.log
    ).values
    weights = values[cells.codes]
    others = np.any([own.each(bool, bool) for own in columns.values()], axis=0)
    if (bad := ~((weights >= 0) & (weights < 1e12)) & others).any():
        name = found.sample.row(found.header)[found.roles["weight"]]
        raise InputError(layout_problems.BAD_WEIGHTS(count=bad.sum()), int(lines[np.argmax(bad)]), name)
    return np.nan_to_num(weights) * scale


def _dates(cells: Coded, log: Log) -> Coded:
    """Decimal years, with a year alone as a negative number. Eight digits may also be ddmmyyyy."""
    texts = [text.zfill(8) if text.isdecimal() and len(text) == 7 else text for text in cells.values]
    packed = [text for text in texts[:2000] if len(text) == 8 and text.isdecimal()]
    if sum(math.isnan(parse_date(text, None)) for text in packed) > len(packed) / 2:
        texts = [f"{t[4:]}-{t[2:4]}-{t[:2]}" if len(t) == 8 and t.isdecimal() else t for t in texts]
    try:
        order = log.settings.date_order or date_order(texts)
    except InputError:
        raise InputError(layout_problems.AMBIGUOUS_DATES) from None
    dates = [parse_date(text, order) for text in texts]
    return Coded(
        cells.codes,
        [
            -date if len(text) < 7 and date % 1 == 0 and len(text) != 5 else date
            for text, date in zip(texts, dates, strict=True)
        ],
    )


def _day_number(date: float) -> int:
    """yyyymmdd, so that a difference over 10,000 is an age; 0 where the day is not known."""
    if not date > 0:
        return 0
    start = dt.date(int(date), 1, 1)
    day = start + dt.timedelta(round(date % 1 * (dt.date(start.year + 1, 1, 1) - start).days))
    return day.year * 10_000 + day.month * 100 + day.day


def _ages(
    columns: dict[str, Coded], dates: Coded | None, codes: Mapping[str, str], context: Context
) -> tuple[Coded, list[Message]]:
    """Every five-year group up to the oldest, and UNKNOWN. Ages that the records give in groups stay as they are."""
    size = len(next(iter(columns.values())).codes)
    years, notes = np.full(size, -1, dtype=np.int32), list[Message]()
    if cells := columns.get("age"):
        overrides = context.given.ages
        coded = (
            cells.each(lambda text: text.isdecimal() and len(text) == 3 and "400" <= text < "530", bool).mean() > 0.5
        )
        overrides = {} if "age_unit" in columns else overrides
        reading = partial(_decoded, codes=codes) if codes else partial(_age, coded=bool(coded))
        ages = cells.mapped(lambda text: parse_age(overrides[text]) if text in overrides else reading(text))
        if sum(age.last > age.first >= 0 for age in ages.values) > 3:
            return ages.mapped(lambda age: age if age.first >= 0 else UNKNOWN), notes
        years = ages.each(lambda age: age.first, np.int32)
        if "age_unit" in columns:
            years = _in_years(years, columns["age_unit"], context)
        if not codes and not coded and "99" not in overrides and _is_code(years, 99):
            years[years == 99] = -1
            notes.append(input_notes.AGE_CODE_AS_UNKNOWN(age=99))
        top = min([HIGHEST_OPEN_AGE, *(age.first for age in ages.values if age.last == OPEN)])
    else:
        top = HIGHEST_OPEN_AGE
    if "birth_date" in columns:
        given = context.given.date
        if dates is None and not given and not cells:
            raise context.obstacle(layout_problems.NO_DATE_FOR_AGES, date="2010-08-01")
        then = dates.each(_day_number, np.int32) if dates else np.int32(_day_number(parse_date(given or "", None)))
        born = _dates(columns["birth_date"], context.log).each(_day_number, np.int32)
        exact = (then - born) // 10_000
        years = np.where((years < 0) & (born > 0) & (then >= born) & (exact <= OLDEST), exact, years)
    top = max(min(top, int(years.max())) // 5 * 5, 10)
    labels = [Age(int(age), UNSTATED) for age in column_ages(age_column(top))] + [Age(top, OPEN), UNKNOWN]
    return Coded(
        np.where(years < 0, len(labels) - 1, age_column(np.minimum(years, top))).astype(np.int8), labels
    ), notes


def _is_code(years: Array, age: int) -> bool:
    counts = np.bincount(years[(years > age - 4) & (years <= age + 1)], minlength=age + 2)
    return bool(counts[age] > 20 + 6 * max(counts[age - 1], counts[age + 1]))


def _in_years(numbers: Array, units: Coded, context: Context) -> Array:
    """By each record's unit of age, which is a word or a code that `ages` explains. Any other gives an unknown age."""

    def per_year(label: str) -> float:
        label = context.given.ages.get(label, label)
        lengths = {"hours": 8766, "days": 365.25, "weeks": 52.18, "months": 12, "age_units": 1}
        return next((length for name, length in lengths.items() if mentions(label, name)), np.nan)

    lengths = units.each(per_year, np.float32)
    if np.isnan(lengths).mean() > 0.3:
        raise context.obstacle(layout_problems.RECORDS_WITHOUT_AGE, ages={"1": "years"})
    years = np.where(lengths > 12, 0, np.where(numbers < 0, np.nan, numbers / lengths))
    return np.nan_to_num(years, nan=-1).astype(np.int32)


def _decoded(text: str, codes: Mapping[str, str]) -> Age:
    """A run of codes stands for one age, or for rising ones: `1...` by single years, and `5, 10...` by that step."""
    for run, ages in codes.items() if text.isdecimal() and len(text) < 9 else ():
        if int(text) in (span := run_of(run) or range(0)):
            numbers = [int(number) for number in re.findall(r"\d{1,3}", ages)]
            if not ages.endswith("...") or not numbers:
                return parse_age(ages)
            step = numbers[1] - numbers[0] if len(numbers) > 1 else 1
            return Age(numbers[0] + step * (int(text) - span.start), UNSTATED)
    return UNKNOWN


def _age(text: str, coded: bool) -> Age:
    """`coded` as in Brazil's SIM: the first of three digits is the unit, 4 for years and 5 for years past 100."""
    if coded and text.isdecimal() and len(text) <= 3:
        return UNKNOWN if not 0 < int(text) < 530 else Age(max(int(text) - 400, 0), UNSTATED)
    if re.fullmatch(r"[0-9]{1,3}[.,][0-9]+", text):
        text = re.split("[.,]", text)[0]
    return parse_age(text)


def _times(dates: Coded | None, weights: Array, kind: str, context: Context, size: int) -> tuple[Coded, list[Message]]:
    if dates is None:
        return Coded.constant(context.time(kind)[0], size), []
    years = dates.mapped(lambda date: abs(date) // 1 if not math.isnan(date) else 0)
    sizes = dict(zip(years.values, np.bincount(years.codes, weights, len(years.values)).tolist(), strict=True))
    fullest = max((count for year, count in sizes.items() if year), default=0)
    stray = sorted(year for year, count in sizes.items() if year and count < STRAY_YEAR * fullest)
    if stray:
        count = sum(sizes[year] for year in stray)
        message = layout_problems.STRAY_YEARS(count=count, first=stray[0], last=stray[-1])
        context.log.report(context.file, message)
    if undated := sizes.get(0, 0):
        context.log.report(context.file, layout_problems.RECORDS_UNDATED(count=undated))
    exact = (
        {int(date): date for date in dates.values if date > 0}
        if kind == "census" and len(dates.values) == len(years.values)
        else {}
    )

    def time(year: float) -> Time:
        if not year or year in stray:
            return Time(math.nan)
        return Time(exact[int(year)]) if year in exact else context.of_year(year, kind)

    return years.mapped(time), [input_notes.UNDATED_RECORDS] * (undated > 0.005 * sum(sizes.values()))


def _sexes(cells: Coded | None, context: Context, size: int) -> tuple[Coded, Message | None]:
    if cells is None or context.given.sex:
        return Coded.constant(context.sex[0], size), None
    sexes, guess = read_sexes([context.given.sexes.get(label, label) for label in cells.values])
    meaning = {
        label: sex if sex in (MALE, FEMALE) else UNKNOWN_SEX for label, sex in zip(cells.values, sexes, strict=True)
    }
    sex = cells.mapped(meaning.__getitem__)
    if sex.each(UNKNOWN_SEX.__eq__, bool).mean() > 0.3:
        raise context.obstacle(layout_problems.RECORDS_WITHOUT_SEX, sexes={"0": "m", "1": "f"})
    return sex, guess


def _places(cells: Coded | None, context: Context, size: int) -> Coded:
    if cells is None or context.given.location:
        name = context.given.location or context.titled_place or context.place_in_name(context.names[-1][1], ["year"])
        return Coded.constant(name, size)
    is_ibge = context.log.supposed.get(context.file) and all(
        label.isdecimal() and len(label) == 7 for label in cells.values if label
    )
    return cells.mapped(
        lambda label: (label[:6] if is_ibge else label) or "Unknown place"
    )  # the seventh digit only checks
