"""Tables whose one header row names their columns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows
from ...common.cleaning import clean, key
from ...data.kinds import Kind
from ...data.series import BOTH, FEMALE, MALE
from ...messages import input_notes, layout_problems, phrases
from ...messages.catalogue import Message
from ...messages.problems import InputError, quoted
from ..files.columns import Coded
from ..grids.grid import Grid, NotPlain, stem_of
from ..grids.numbers import Numbers, read_numbers
from ..labels.ages import INVALID, TOTAL, parse_age, single_if_bare
from ..labels.headers import RATIOS, Header
from ..labels.phrases import measure_of
from ..labels.sexes import NO_SEX, SEX_TOTAL, read_sexes
from ..log import Log, Record
from .context import Context
from .kinds import AGED, by_age_pattern, census_or_deaths, refuse_rates, scale_of
from .long import MIDYEAR, Fault, Labels, LongRows, long_rows
from .named_labels import OWN_FORMS, WHO_FORM, context_of, data_rows, fill_down, label_columns, with_context
from .stored import stored_notes
from .times import Flag, read_times

MOST_JUDGED = 50_000  # rows: enough to tell what a table holds


def read_named(grid: Grid, kind: Kind | None, log: Log, records: Coded | None = None) -> Iterator[LongRows]:
    """One set of rows, or one for each sex and year that has columns of its own.

    Without a `kind`, the counts decide whether they are a census or deaths.
    """
    header = grid.header
    kind = kind_of_counts(grid, log) if kind is None else _as_given(grid, kind, log)
    context = context_of(grid, log)
    by_age = kind.is_one_count_by_age and grid.form not in OWN_FORMS
    columns_by_sex = _columns_by_sex(header, kind)
    count_columns = sorted({column for columns in columns_by_sex.values() for column in columns.values()})
    scale = scale_of(context) if by_age else context.given.scale or 1
    numbers = _numbers(grid, count_columns, scale, by_age, log)

    labels, doubt = label_columns(grid, kind, count_columns, log)
    labels = fill_down(grid, labels)
    if context.given.ages and "age" in labels:
        labels["age"] = labels["age"].mapped(lambda label: context.given.ages.get(label, label))
    keep = data_rows(grid, labels, numbers, log)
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
    labels = with_context(grid, labels, kind, unsexed, context)

    if not log.holds_counts(grid.first_file):
        log.note_places(labels["location"].values, labels["location"].codes)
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
    if kind.is_of_a_date:
        dates = times[0].mapped(lambda time: context.of_year(time.value // 1, kind) if time.dating == MIDYEAR else time)
        times = dates, times[1]
    records = _sources(grid, log) if kind is Kind.EXPECTED else records or Coded.constant(Record(), len(grid))
    row_labels = Labels(grid.file, grid.line, location, sex, age, times, records, notes)
    rows = long_rows(kind, row_labels, log.records, faults.listed, by_age="age" in labels)
    yield from _with_counts(rows, header, columns_by_sex, numbers, context)
    for file in grid.files:
        log.update_file(file, read_as=f"{kind} table ({grid.form})")


def _columns_by_sex(header: Header, kind: Kind) -> dict[int, dict[str, int]]:
    """For each sex, the column of each role. The only sex is NO_SEX if the header names none."""
    by_sex = {sex: columns for sex, roles in header.by_sex.items() if (columns := _value_columns(roles, kind))}
    if {MALE, FEMALE, BOTH} <= by_sex.keys():
        by_sex[SEX_TOTAL] = by_sex.pop(BOTH)
    if not kind.is_one_count_by_age:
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
    grid: Grid, labels: dict[str, Coded], kind: Kind, unsexed: bool, fault: Flag, log: Log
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
    return Coded.constant(BOTH, len(grid)), input_notes.NO_SEX if unsexed and kind.is_of_a_year else None


def _read_age(grid: Grid, labels: dict[str, Coded], fault: Flag) -> Coded:
    age = labels["age"].mapped(parse_age) if "age" in labels else Coded.constant(TOTAL, len(grid))
    if grid.form == "UNdata export":  # which marks every group, so that a bare age is a single year
        age = age.mapped(single_if_bare)
    if INVALID in age.values:
        fault("age", age.each(INVALID.__eq__, bool), phrases.AN_AGE)
    return age


def _doubts_of_deaths(grid: Grid, kind: Kind, context: Context) -> list[Coded]:
    """Warnings that the deaths may be only a part of a year's deaths, or may be by year of registration."""
    header = grid.header
    doubts = []
    if kind.is_of_a_year and (doubt := context.doubt_of_deaths()):
        doubts.append(Coded.constant(doubt, len(grid)))
    if kind.traits.counts_registered_deaths and "year" in header.roles:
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
            yield filled(of_sex.at_time(time), {rows.kind.figure: column})


def _sources(grid: Grid, log: Log) -> Coded:
    """Whose expected deaths each row holds: those of its `source`, else of its file's name."""
    grid.require_one_file()
    stem = clean(stem_of(log.files[grid.first_file].name)) or "expected"
    if "source" not in grid.header.roles:
        return Coded.constant(Record(title=stem), len(grid))
    return grid.text(grid.header.roles["source"]).mapped(lambda name: Record(title=clean(name) or stem))


def kind_of_counts(grid: Grid, log: Log) -> Kind:
    """A census or deaths, for a header that fits both."""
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
        if patterns & {Kind.CENSUS, AGED} or any(name.census or name.other_events for name in names):
            raise NotPlain
        return Kind.DEATHS
    otherwise = None
    if grid.header.years:
        otherwise = Kind.DEATHS
    elif grid.header.has("date"):
        otherwise = Kind.CENSUS
    return census_or_deaths(context_of(grid, log), patterns.pop(), otherwise)


def _as_given(grid: Grid, kind: Kind, log: Log) -> Kind:
    """The settings overrule a header that names only one kind of count."""
    names_both = grid.header.has("population") and grid.header.has("deaths")
    if kind.is_one_count_by_age and not names_both and grid.form not in OWN_FORMS:
        return Kind.named(log.given(grid.first_file).kind or kind)
    return kind


def _value_columns(roles: dict[str, int], kind: Kind) -> dict[str, int]:
    """The columns of figures that this kind of table reads, by their roles."""
    if "registered_deaths" in kind.traits.columns and "deaths" in roles:
        roles = {"registered_deaths": roles["deaths"]} | roles
        del roles["deaths"]
    present = [role for role in kind.traits.columns if role in roles]
    if kind.is_one_count_by_age:  # whatever its column is called
        return {kind.figure: roles[present[0]]} if present else {}
    return {role: roles[role] for role in reversed(present)}


def _sexes(grid: Grid, cells: Coded) -> tuple[Coded, Message | None]:
    if {"h", "v"} & {key(label) for label in cells.values}:
        grid.require_one_file()
    sexes, guess = read_sexes(cells.values)
    return cells.mapped(dict(zip(cells.values, sexes, strict=True)).__getitem__), guess
