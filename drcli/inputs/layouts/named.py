"""Tables whose one header row names their columns."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows
from ...common.cleaning import clean, key
from ...common.dates import parse_date, parse_year
from ...data.series import BOTH, FEMALE, MALE, SEXES
from ...messages import input_notes, layout_problems, phrases
from ...messages.catalogue import Message
from ...messages.problems import InputError, nearest, quoted
from ...settings.roles import ROLES
from ..files.columns import Coded, Mixed
from ..grids.grid import Grid, NotPlain, stem_of
from ..grids.numbers import Numbers, read_numbers
from ..labels.ages import INVALID, TOTAL, parse_age, single_if_bare
from ..labels.headers import COUNTS, PERIOD_COUNTS, RATIOS, TOTALS, Header
from ..labels.phrases import measure_of
from ..labels.sexes import NO_SEX, SEX_TOTAL, read_sexes
from ..log import Log, Record
from .context import NAMES, Context
from .kinds import AGED, by_age_pattern, census_or_deaths, refuse_rates, scale_of
from .long import MIDYEAR, Fault, Labels, LongRows, long_rows
from .stored import stored_notes
from .times import TIME_ROLES, Flag, read_times

WHO_FORM = "WHO Mortality Database file"
_OWN_FORMS = (WHO_FORM, "HMD file", "UNdata export", "tidy table")  # whose titles and names add nothing
MOST_JUDGED = 50_000  # rows: enough to tell what a table holds
_NUMBER = re.compile(r"-?[0-9][0-9., ]{0,20}")
_VALUE_ROLES = {
    "period": (*PERIOD_COUNTS, "q5_0", "q45_15"),
    "census": ("population", "count", "deaths"),
    "deaths": ("deaths", "count", "population"),
    "mortality": RATIOS[:3],
    "completeness": ("completeness",),
    "expected": (*TOTALS, "deaths"),
    "summary": ("registered_deaths", "deaths", "population", "share_65", "q5_0", "under5_completeness"),
}


def read_named(grid: Grid, kind: str, log: Log, records: Coded | None = None) -> Iterator[LongRows]:
    """One set of rows, or one for each sex and year that has columns of its own."""
    header = grid.header
    kind = kind_of_counts(grid, log) if kind == "counts" else _as_given(grid, kind, log)
    context = context_of(grid, log)
    by_age = kind in ("census", "deaths") and grid.form not in _OWN_FORMS
    columns_by_sex = _columns_by_sex(header, kind)
    count_columns = sorted({column for columns in columns_by_sex.values() for column in columns.values()})
    scale = scale_of(context) if by_age else context.given.scale or 1
    numbers = _numbers(grid, count_columns, scale, by_age, log)

    labels, doubt = _labels(grid, kind, count_columns, log)
    labels = _fill_down(grid, labels)
    if context.given.ages and "age" in labels:
        labels["age"] = labels["age"].mapped(lambda label: context.given.ages.get(label, label))
    keep = _data_rows(grid, labels, numbers, log)
    if not keep.any():
        raise InputError(layout_problems.NO_ROWS)
    if not keep.all():
        grid = grid.take(keep)
        labels = {role: cells[keep].in_use() for role, cells in labels.items()}
        records = records[keep] if records else None
        numbers = {column: figures.take(keep) for column, figures in numbers.items()}
    if "" in log.settings.zeros:
        numbers |= {column: numbers[column].blanks_as_zero() for column in numbers.keys() - _ratio_columns(header)}
    unsexed = NO_SEX in columns_by_sex
    labels = _with_context(grid, labels, kind, unsexed, context)

    faults = _Faults(grid, labels)
    location = labels["location"].mapped(lambda label: log.label_number(label, grid.form == WHO_FORM))
    faults.add("location", labels["location"].each("".__eq__, bool), phrases.A_LOCATION)
    notes = [stored_notes(grid)]
    sex, sex_note = _read_sex(grid, labels, kind, unsexed, faults.add, log)
    notes += [Coded.constant(note, len(grid)) for note in (sex_note, doubt) if note]
    age = _read_age(grid, labels, faults.add)
    times = read_times(grid, kind, labels, faults.add, log)
    if by_age and scale == 1 and len(grid) < MOST_JUDGED and grid.file[0] == grid.file[-1]:
        table = group_rows(location.codes, sex.codes, times[0].codes)[0]
        refuse_rates(context, numbers[count_columns[0]].values, age, table, header.kind != "counts")
    notes += _doubts_of_deaths(grid, kind, context)
    if kind == "census":
        dates = times[0].mapped(lambda time: context.of_year(time.value // 1, kind) if time.dating == MIDYEAR else time)
        times = dates, times[1]
    records = _sources(grid, log) if kind == "expected" else records or Coded.constant(Record(), len(grid))
    row_labels = Labels(grid.file, grid.line, location, sex, age, times, records, notes)
    rows = long_rows(kind, row_labels, log.records, faults.listed, by_age="age" in labels)
    yield from _with_counts(rows, header, columns_by_sex, numbers, context)
    for file in grid.files:
        log.update_file(file, read_as=f"{kind} table ({grid.form})")


def _columns_by_sex(header: Header, kind: str) -> dict[int, dict[str, int]]:
    """For each sex, the column of each role. The only sex is NO_SEX if the header names none."""
    by_sex = {sex: columns for sex, roles in header.by_sex.items() if (columns := _value_columns(roles, kind))}
    if {MALE, FEMALE, BOTH} <= by_sex.keys():
        by_sex[SEX_TOTAL] = by_sex.pop(BOTH)
    if kind not in ("census", "deaths"):
        by_sex.pop(SEX_TOTAL, None)
    shared = {str(year): column for year, column in header.years.items()} or _value_columns(header.roles, kind)
    return {sex: shared | columns for sex, columns in by_sex.items()} or {NO_SEX: shared}


def _ratio_columns(header: Header) -> set[int]:
    return {header.roles[role] for role in RATIOS if role in header.roles}


def _numbers(grid: Grid, columns: list[int], scale: float, by_age: bool, log: Log) -> dict[int, Numbers]:
    """The numbers of each column. Counts are multiplied by `scale`, and ratios are not."""
    roles = grid.header.roles
    date_columns = [roles[role] for role in ("date", "date1", "date2") if role in roles]
    numbers = read_numbers(grid, columns, date_columns, log, whole=by_age and scale == 1, scaled=scale != 1)
    if scale != 1:
        for column in numbers.keys() - _ratio_columns(grid.header):
            numbers[column] = replace(numbers[column], values=numbers[column].values * scale)
    return numbers


class _Faults:
    """Collects the rows that have too many cells, or a label that cannot be read."""

    def __init__(self, grid: Grid, labels: dict[str, Coded]) -> None:
        self.header, self.labels = grid.header, labels
        self.listed: list[Fault] = []
        if grid.overflow is not None and grid.overflow.any():
            self.listed.append(Fault(np.flatnonzero(grid.overflow), "", lambda row: layout_problems.ROW_OVERFLOWS))

    def add(self, role: str, is_bad: Array, expected: Message) -> None:
        cells = self.labels[role]
        name = self.header.names[self.header.roles[role]] if role in self.header.roles else ""

        def message(row: int) -> Message:
            if cells.at(row):
                return layout_problems.WRONG_LABEL(value=quoted(cells.at(row)), wanted=expected)
            return layout_problems.BLANK_LABEL(wanted=expected)

        if is_bad.any():
            self.listed.append(Fault(np.flatnonzero(is_bad), name, message))


def _read_sex(
    grid: Grid, labels: dict[str, Coded], kind: str, unsexed: bool, fault: Flag, log: Log
) -> tuple[Coded, Message | None]:
    """Each row's sex, and a note if it was guessed or is missing. `unsexed` says that the header names no sex."""
    if "sex" in labels:
        sex, guess = _sexes(grid, labels["sex"])
        fault("sex", sex.each(NO_SEX.__eq__, bool), phrases.A_SEX)
        if guess:
            log.report_each(np.array(grid.files), layout_problems.SEX_GUESSED(guess=guess))
        return sex, guess
    if unsexed:
        log.report_each(np.array(grid.files), layout_problems.NO_SEX_COLUMN)
    return Coded.constant(BOTH, len(grid)), input_notes.NO_SEX if unsexed and kind == "deaths" else None


def _read_age(grid: Grid, labels: dict[str, Coded], fault: Flag) -> Coded:
    age = labels["age"].mapped(parse_age) if "age" in labels else Coded.constant(TOTAL, len(grid))
    if grid.form == "UNdata export":  # which marks every group, so that a bare age is a single year
        age = age.mapped(single_if_bare)
    if INVALID in age.values:
        fault("age", age.each(INVALID.__eq__, bool), phrases.AN_AGE)
    return age


def _doubts_of_deaths(grid: Grid, kind: str, context: Context) -> list[Coded]:
    """Warnings that the deaths may be only a part of a year's deaths, or may be by year of registration."""
    header = grid.header
    doubts = []
    if kind == "deaths" and (doubt := context.doubt_of_deaths()):
        doubts.append(Coded.constant(doubt, len(grid)))
    if kind in ("deaths", "summary", "expected") and "year" in header.roles:
        doubts.append(Coded.constant(context.doubt_of_year(header.names[header.roles["year"]]), len(grid)))
    return doubts


def _with_counts(
    rows: LongRows,
    header: Header,
    columns_by_sex: dict[int, dict[str, int]],
    numbers: dict[int, Numbers],
    context: Context,
) -> Iterator[LongRows]:
    """The labelled rows with their counts, once for each sex and year that has columns of its own."""

    def filled(labelled: LongRows, columns: dict[str, int]) -> LongRows:
        names = {role: Coded.constant(header.names[column], len(rows.cells)) for role, column in columns.items()}
        return replace(labelled, numbers={role: numbers[column] for role, column in columns.items()}, names=names)

    for sex, columns in columns_by_sex.items():
        of_sex = rows if sex == NO_SEX else rows.of_sex(sex)
        if not header.years:
            yield filled(of_sex, columns)
        for year, column in header.years.items():
            time = context.of_year(year, rows.kind)
            yield filled(of_sex.at_time(time), {_VALUE_ROLES[rows.kind][0]: column})


def _sources(grid: Grid, log: Log) -> Coded:
    """Whose expected deaths each row holds: those of its `source`, else of its file's name."""
    grid.require_one_file()
    stem = clean(stem_of(log.files[grid.first_file].name)) or "expected"
    if "source" not in grid.header.roles:
        return Coded.constant(Record(title=stem), len(grid))
    return grid.text(grid.header.roles["source"]).mapped(lambda name: Record(title=clean(name) or stem))


def has_own_deaths(grid: Grid) -> bool:
    """Whether a census table also holds the deaths of its year. It must give years, or one date for each location."""
    roles = grid.header.roles
    if not grid.header.has("deaths") or "year" in roles:
        return grid.header.has("deaths")
    grid.require_one_file()
    place = grid.text(roles["location"]).codes if "location" in roles else grid.file
    return len(group_rows(place)[1]) == len(group_rows(place, grid.text(roles["date"]).codes)[1])


def context_of(grid: Grid, log: Log) -> Context:
    return Context(grid.first_file, grid.titles, log)


def kind_of_counts(grid: Grid, log: Log) -> str:
    """`census` or `deaths`, for a header that fits both."""
    if not grid.header.years or log.settings.kinds:
        grid.require_one_file()
    if len(grid) > MOST_JUDGED and len(grid.files) == 1:
        grid = grid.take(np.arange(MOST_JUDGED))
    with log.trial(keep=False):
        numbers = read_numbers(grid, grid.header.number_columns, [], log, whole=True)
    counts = np.sum([figures.sizes for figures in numbers.values()], axis=0)
    group, first_rows = group_rows(grid.file)
    ages = grid.text(grid.header.roles["age"]).mapped(parse_age)
    patterns = set(by_age_pattern(ages, counts, group).tolist())
    if len(first_rows) > 1:
        names = (measure_of(stem_of(log.files[file].name)) for file in grid.files)
        if patterns & {"census", AGED} or any(name.census or name.other_events for name in names):
            raise NotPlain
        return "deaths"
    otherwise = ""
    if grid.header.years:
        otherwise = "deaths"
    elif grid.header.has("date"):
        otherwise = "census"
    return census_or_deaths(context_of(grid, log), patterns.pop(), otherwise)


def _as_given(grid: Grid, kind: str, log: Log) -> str:
    """The settings overrule a header that names only one kind of count."""
    names_both = grid.header.has("population") and grid.header.has("deaths")
    if kind in ("census", "deaths") and not names_both and grid.form not in _OWN_FORMS:
        return log.given(grid.first_file).kind or kind
    return kind


def _with_settings(
    grid: Grid, labels: dict[str, Coded], kind: str, unsexed: bool, context: Context
) -> dict[str, Coded]:
    """The labels, with the location, sex and time that the settings give. Each may replace only a single label."""
    file_settings = context.given
    labels = dict(labels)

    def varies(*roles: str) -> bool:
        return any(len(labels[role].values) > 1 for role in roles if role in labels)

    fixed = {"location": file_settings.location, "sex": file_settings.sex}
    if when := file_settings.date or file_settings.year:
        if kind == "period" or grid.header.years:
            raise context.obstacle(layout_problems.ONE_YEAR_GIVEN)
        if kind == "census":
            fixed["date" if file_settings.date else "year"] = str(when)
        else:
            fixed["year"] = str(int(parse_date(str(when), None)))
        if not varies("date", "year"):
            labels = {role: cells for role, cells in labels.items() if role not in TIME_ROLES}
    for role, label in fixed.items():
        if not label:
            continue
        replaced_roles = (role,) if role in ("location", "sex") else ("date", "year")
        if varies(*replaced_roles) or (role == "sex" and not unsexed):
            raise context.obstacle(layout_problems.ONE_VALUE_GIVEN(role=phrases.term(role)))
        labels[role] = Coded.constant(label, len(grid))
    return labels


def _with_context(grid: Grid, labels: dict[str, Coded], kind: str, unsexed: bool, context: Context) -> dict[str, Coded]:
    """The labels, with those that the settings give, and with a sex that only a title or a name gives."""
    labels = _with_settings(grid, labels, kind, unsexed, context)
    if "sex" not in labels and unsexed and grid.form not in _OWN_FORMS:
        if len(grid.files) > 1 and any(Context(file, (), context.log).sex[0] != NO_SEX for file in grid.files):
            raise NotPlain
        sex, source = context.sex
        if sex in (MALE, FEMALE):
            context.tell(layout_problems.SEX_FROM_CONTEXT(source=source))
            labels["sex"] = Coded.constant(SEXES[sex], len(grid))
            _, name = context.names[0]
            if source in NAMES and labels["location"].values == [clean(name)]:
                labels["location"] = Coded.constant(context.place_in_name(name, ["sex"]), len(grid))
    return labels


def _value_columns(roles: dict[str, int], kind: str) -> dict[str, int]:
    """The columns of figures that this kind of table reads, by their roles."""
    if kind in ("expected", "summary") and "deaths" in roles:
        roles = {"registered_deaths": roles["deaths"]} | roles
        del roles["deaths"]
    present = [role for role in _VALUE_ROLES[kind] if role in roles]
    if kind in ("census", "deaths"):  # these have one count, whatever its column is called
        return {_VALUE_ROLES[kind][0]: roles[present[0]]} if present else {}
    return {role: roles[role] for role in reversed(present)}


def _labels(grid: Grid, kind: str, count_columns: list[int], log: Log) -> tuple[dict[str, Coded], Message | None]:
    """The columns of labels, and a warning for the rows if counts that may belong to them went unused."""
    header = grid.header
    roles = [role for role in ("location", "sex", "age", *TIME_ROLES) if role in header.roles]
    labels = {role: grid.text(header.roles[role]).mapped(clean) for role in roles}
    ignored = ("", "-", "codes") if {"status", "notes"} <= header.roles.keys() else ("", "-")
    unused = [column for column in header.unused if header.names[column] not in ignored]
    if "location" in labels and not any(labels["location"].values):
        del labels["location"]
    if "location" not in labels:
        labels["location"], column = _stand_in_location(grid, unused, log)
        unused = [candidate for candidate in unused if candidate != column]
    unused += [column for column in header.unused if not header.names[column] and _holds_counts(grid, column, labels)]
    read_too = {"deaths", "population"} if header.kind == "census" and has_own_deaths(grid) else set()
    if kind in ("period", "census", "deaths"):
        of_each_sex = [columns for sex, columns in header.by_sex.items() if sex != BOTH]
        for columns in (header.roles, *of_each_sex):
            counts = [column for role, column in columns.items() if role in COUNTS and role not in read_too]
            unused += [column for column in counts if column not in count_columns]
    return labels, _report_unused(grid, unused, labels, log)


def _report_unused(grid: Grid, unused: list[int], labels: dict[str, Coded], log: Log) -> Message | None:
    """Tell the user of each unused column. Returns a warning if one may hold the counts of a sex."""
    header, files = grid.header, np.array(grid.files)
    doubt = None
    for column in unused:
        name = quoted(header.names[column]) if header.names[column] else phrases.COLUMN_NUMBER(number=column + 1)
        meant = nearest(header.names[column], (role for role in ROLES if not header.has(role)), cutoff=0.8)
        counted = "age" in labels and _holds_counts(grid, column, labels)
        message = (layout_problems.COUNTS_COLUMN_UNUSED if counted else layout_problems.COLUMN_UNUSED)(name=name)
        if meant:
            message = layout_problems.WITH_LIKELY_ROLE(problem=message, role=meant)
        log.report_each(files, message, "warning" if meant else None)
        if counted and header.by_sex and BOTH not in header.by_sex:
            doubt = input_notes.COUNTS_UNUSED(name=name)
    return doubt


def _holds_counts(grid: Grid, column: int, labels: dict[str, Coded]) -> bool:
    """Whether its first rows are numbers that keep changing, but neither count the rows nor restate the age."""
    rows = np.arange(min(len(grid), 200))
    cells = Mixed.of(grid.columns[column][rows]).cells()
    values = np.array(
        [float(re.sub(r"[^0-9]", "", str(cell)) or 0) if _NUMBER.fullmatch(str(cell)) else np.nan for cell in cells]
    )
    numbers = values[~np.isnan(values)]
    if len(numbers) < len(rows) / 2 or len(set(np.diff(numbers))) < 4 or "age" not in labels:
        return False
    age = labels["age"].codes[rows]
    restates_age = len(group_rows(age, np.nan_to_num(values))[1]) == len(set(age)) and np.nanmax(values) < 1000
    return bool(not restates_age and np.count_nonzero(np.diff(numbers)) > len(numbers) / 3)


def _stand_in_location(grid: Grid, unused: list[int], log: Log) -> tuple[Coded, int | None]:
    """The one text column that is left over, else the file's name."""
    if unused:
        grid.require_one_file()
    most_places = len(grid) / 3 + 1 if grid.header.has("age") else len(grid)
    texts = {column: grid.text(column).mapped(clean) for column in unused}
    texts = {
        column: cells
        for column, cells in texts.items()
        if len(cells.values) <= most_places
        and cells.at(0)
        and any(re.search(r"[^\W\d]", label) for label in cells.values)
    }
    if len(texts) == 1:
        column, cells = texts.popitem()
        log.report(grid.first_file, layout_problems.LOCATION_COLUMN(name=quoted(grid.header.names[column])))
        return cells, column
    if texts:
        message = layout_problems.SEVERAL_LOCATION_COLUMNS
        log.report(grid.first_file, message)
    if place := context_of(grid, log).titled_place:
        log.report(grid.first_file, layout_problems.LOCATION_FROM_TITLE)
        return Coded.constant(place, len(grid)), None
    group, first_rows = group_rows(grid.file)
    return Coded(group, [clean(stem_of(log.files[file].name)) or "Unnamed" for file in grid.file[first_rows]]), None


def _fill_down(grid: Grid, labels: dict[str, Coded]) -> dict[str, Coded]:
    """Repeat labels that stand only on a block's first row.

    A label carries over into the next location only if its column is to the left of the location's.
    """
    filled = dict(labels)
    for role in ("location", "sex", *TIME_ROLES):
        if role not in labels or "" not in labels[role].values:
            continue
        grid.require_one_file()
        starts = labels[role].each(bool, bool)
        if role != "location" and grid.header.roles.get(role, 0) >= grid.header.roles.get("location", 0):
            starts[1:] |= np.diff(filled["location"].codes) != 0
        source = np.maximum.accumulate(np.where(starts, np.arange(len(grid), dtype=np.int32), 0))
        if role in ("location", "sex") or grid.header.has("age"):
            filled[role] = labels[role][source].in_use()
    return filled


def _data_rows(grid: Grid, labels: dict[str, Coded], numbers: dict[int, Numbers], log: Log) -> Array:
    """All but blank rows, notes, units, repeated headers and a grand total."""
    if "age" in labels:
        role = "age"
        unlabelled = labels["age"].each(lambda text: parse_age(text) == INVALID, bool)
    else:
        role = next(role for role in ("year", "period", "date") if role in labels)
        unlabelled = labels[role].each(lambda text: math.isnan(parse_year(text)[0]), bool)
    rows = np.flatnonzero(unlabelled)
    keep = np.ones(len(grid), dtype=bool)
    if not len(rows):
        return keep
    grid.require_one_file()
    suspects = grid.take(rows)
    suspect_labels = labels[role][rows]
    heading = key(grid.header.names[grid.header.roles[role]])
    drop = np.all([np.isnan(figures.values[rows]) for figures in numbers.values()], axis=0)
    drop |= suspect_labels.each(lambda text: key(text) == heading, bool)
    written = np.zeros(len(rows), dtype=bool)
    # A grand total has no age, or else no sex: a spreadsheet may have summed the ages too.
    unplaced = ~suspect_labels.each(bool, bool)
    if "sex" in labels:
        unplaced |= ~labels["sex"][rows].each(bool, bool)
    for column in range(len(grid.columns)):
        cells = suspects.text(column).in_use()
        written |= cells.each(str.strip, bool)
        drop |= cells.each(lambda text: key(text) in ("total", "totals", "grandtotal"), bool) & unplaced
    keep[rows[drop]] = False
    if len(passed := rows[drop & written]):
        message = layout_problems.ROWS_PASSED_OVER if len(passed) > 1 else layout_problems.ROW_PASSED_OVER
        log.report(grid.first_file, message(count=len(passed) - 1), grid.line[passed[0]])
    return keep


def _sexes(grid: Grid, cells: Coded) -> tuple[Coded, Message | None]:
    if {"h", "v"} & {key(label) for label in cells.values}:
        grid.require_one_file()
    sexes, guess = read_sexes(cells.values)
    return cells.mapped(dict(zip(cells.values, sexes, strict=True)).__getitem__), guess
