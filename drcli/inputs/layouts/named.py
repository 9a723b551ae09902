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
from ..labels.headers import COUNTS, PERIOD_COUNTS, RATIOS, TOTALS
from ..labels.phrases import measure_of
from ..labels.sexes import NO_SEX, SEX_TOTAL, read_sexes
from ..log import Log, Record
from .context import NAMES, Context
from .kinds import AGED, by_age_pattern, census_or_deaths, refuse_rates, scale_of
from .long import MIDYEAR, Fault, Labels, LongRows, long_rows
from .stored import stored_notes
from .times import TIME_ROLES, read_times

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
    header, kind = grid.header, kind_of_counts(grid, log) if kind == "counts" else _as_given(grid, kind, log)
    context = context_of(grid, log)
    by_age, given = kind in ("census", "deaths") and grid.form not in _OWN_FORMS, context.given
    layouts = {sex: columns for sex, roles in header.by_sex.items() if (columns := _value_columns(roles, kind))}
    if {MALE, FEMALE, BOTH} <= layouts.keys():
        layouts[SEX_TOTAL] = layouts.pop(BOTH)
    if kind not in ("census", "deaths"):
        layouts.pop(SEX_TOTAL, None)
    shared = {str(year): column for year, column in header.years.items()} or _value_columns(header.roles, kind)
    by_sex = {sex: shared | columns for sex, columns in layouts.items()} or {NO_SEX: shared}
    wanted = sorted({column for columns in by_sex.values() for column in columns.values()})
    dates = [header.roles[role] for role in ("date", "date1", "date2") if role in header.roles]
    scale = scale_of(context) if by_age else given.scale or 1
    numbers = read_numbers(grid, wanted, dates, log, whole=by_age and scale == 1, scaled=scale != 1)
    if scale != 1:
        ratios = {header.roles.get(role) for role in RATIOS}
        numbers = {c: own if c in ratios else replace(own, values=own.values * scale) for c, own in numbers.items()}

    labels, doubt = _labels(grid, kind, wanted, log)
    labels = _fill_down(grid, labels)
    if given.ages and "age" in labels:
        labels["age"] = labels["age"].mapped(lambda label: given.ages.get(label, label))
    keep = _data_rows(grid, labels, numbers, log)
    if not keep.any():
        raise InputError(layout_problems.NO_ROWS)
    if not keep.all():
        grid, labels = grid.take(keep), {role: cells[keep].in_use() for role, cells in labels.items()}
        records = records[keep] if records else None
        numbers = {column: found.take(keep) for column, found in numbers.items()}
    if "" in log.settings.zeros:
        ratios = {header.roles.get(role) for role in RATIOS}
        numbers = {c: found if c in ratios else found.blanks_as_zero() for c, found in numbers.items()}

    labels = _with_context(grid, labels, kind, NO_SEX in by_sex, context)

    def fault(role: str, bad: Array, remedy: Message) -> None:
        cells, name = labels[role], header.names[header.roles[role]] if role in header.roles else ""

        def message(row: int) -> Message:
            return (
                layout_problems.WRONG_LABEL(value=quoted(cells.at(row)), wanted=remedy)
                if cells.at(row)
                else layout_problems.BLANK_LABEL(wanted=remedy)
            )

        if bad.any():
            faults.append(Fault(np.flatnonzero(bad), name, message))

    faults: list[Fault] = []
    if grid.overflow is not None and grid.overflow.any():
        text = layout_problems.ROW_OVERFLOWS
        faults.append(Fault(np.flatnonzero(grid.overflow), "", lambda row: text))
    location = labels["location"].mapped(lambda label: log.label_number(label, grid.form == WHO_FORM))
    fault("location", labels["location"].each("".__eq__, bool), phrases.A_LOCATION)
    sex, notes = Coded.constant(BOTH, len(grid)), [stored_notes(grid)]
    if "sex" in labels:
        sex, guess = _sexes(grid, labels["sex"])
        fault("sex", sex.each(NO_SEX.__eq__, bool), phrases.A_SEX)
        if guess:
            log.report_each(np.array(grid.files), layout_problems.SEX_GUESSED(guess=guess))
            notes.append(Coded.constant(guess, len(grid)))
    elif NO_SEX in by_sex:
        log.report_each(np.array(grid.files), layout_problems.NO_SEX_COLUMN)
        notes += [Coded.constant(input_notes.NO_SEX, len(grid))] * (kind == "deaths")
    notes += [Coded.constant(doubt, len(grid))] * bool(doubt)
    age = labels["age"].mapped(parse_age) if "age" in labels else Coded.constant(TOTAL, len(grid))
    if grid.form == "UNdata export":  # which marks every group, so that a bare age is a single year
        age = age.mapped(single_if_bare)
    if INVALID in age.values:
        fault("age", age.each(INVALID.__eq__, bool), phrases.AN_AGE)
    times = read_times(grid, kind, labels, fault, log)
    if by_age and scale == 1 and len(grid) < MOST_JUDGED and grid.file[0] == grid.file[-1]:
        table = group_rows(location.codes, sex.codes, times[0].codes)[0]
        refuse_rates(context, numbers[wanted[0]].values, age, table, header.kind != "counts")
    notes += [Coded.constant(doubt, len(grid))] if kind == "deaths" and (doubt := context.doubt_of_deaths()) else []
    if kind in ("deaths", "summary", "expected") and "year" in header.roles:
        notes.append(Coded.constant(context.doubt_of_year(header.names[header.roles["year"]]), len(grid)))
    if kind == "census":
        times = times[0].mapped(lambda t: context.of_year(t.value // 1, kind) if t.dating == MIDYEAR else t), times[1]
    records = _sources(grid, log) if kind == "expected" else records or Coded.constant(Record(), len(grid))
    found = Labels(grid.file, grid.line, location, sex, age, times, records, notes)
    rows = long_rows(kind, found, log.records, faults, by_age="age" in labels)

    def with_counts(part: LongRows, columns: dict[str, int]) -> LongRows:
        names = {role: Coded.constant(header.names[column], len(grid)) for role, column in columns.items()}
        return replace(part, numbers={role: numbers[column] for role, column in columns.items()}, names=names)

    for label, columns in by_sex.items():
        part = rows if label == NO_SEX else rows.of_sex(label)
        if not header.years:
            yield with_counts(part, columns)
        for year, column in header.years.items():
            time = context.of_year(year, kind)
            yield with_counts(part.at_time(time), {_VALUE_ROLES[kind][0]: column})
    for file in grid.files:
        log.update_file(file, read_as=f"{kind} table ({grid.form})")


def _sources(grid: Grid, log: Log) -> Coded:
    """Whose expected deaths each row holds: those of its `source`, else of its file's name."""
    grid.require_one_file()
    stem = clean(stem_of(log.files[grid.first_file].name)) or "expected"
    if "source" not in grid.header.roles:
        return Coded.constant(Record(title=stem), len(grid))
    return grid.text(grid.header.roles["source"]).mapped(lambda name: Record(title=clean(name) or stem))


def has_own_deaths(grid: Grid) -> bool:
    """Whether a census table's deaths are those of its year: if it gives years, or one date for each location."""
    roles = grid.header.roles
    if not grid.header.has("deaths") or "year" in roles:
        return grid.header.has("deaths")
    grid.require_one_file()
    place = grid.text(roles["location"]).codes if "location" in roles else grid.file
    return len(group_rows(place)[1]) == len(group_rows(place, grid.text(roles["date"]).codes)[1])


def context_of(grid: Grid, log: Log) -> Context:
    return Context(grid.first_file, grid.titles, log)


def kind_of_counts(grid: Grid, log: Log) -> str:
    """For a header that fits both a census and deaths."""
    if not grid.header.years or log.settings.kinds:
        grid.require_one_file()
    if len(grid) > MOST_JUDGED and len(grid.files) == 1:
        grid = grid.take(np.arange(MOST_JUDGED))
    with log.trial(keep=False):
        numbers = read_numbers(grid, grid.header.number_columns, [], log, whole=True)
    counts = np.sum([found.sizes for found in numbers.values()], axis=0)
    group, first = group_rows(grid.file)
    patterns = set(by_age_pattern(grid.text(grid.header.roles["age"]).mapped(parse_age), counts, group).tolist())
    if len(first) > 1:
        names = (measure_of(stem_of(log.files[file].name)) for file in grid.files)
        if patterns & {"census", AGED} or any(name.census or name.other_events for name in names):
            raise NotPlain
        return "deaths"
    otherwise = "deaths" if grid.header.years else "census" if grid.header.has("date") else ""
    return census_or_deaths(context_of(grid, log), patterns.pop(), otherwise)


def _as_given(grid: Grid, kind: str, log: Log) -> str:
    """The settings beat a header that names one kind of count."""
    both = grid.header.has("population") and grid.header.has("deaths")
    return (
        (log.given(grid.first_file).kind or kind)
        if kind in ("census", "deaths") and not both and grid.form not in _OWN_FORMS
        else kind
    )


def _with_context(grid: Grid, labels: dict[str, Coded], kind: str, unsexed: bool, context: Context) -> dict[str, Coded]:
    """The labels, with those that the settings give, and the sex or place that only a title or a name does."""
    given, size = context.given, len(grid)
    labels = dict(labels)
    fixed = {"location": given.location, "sex": given.sex}
    if kind != "period" and (when := given.date or given.year) and not grid.header.years:
        fixed |= {
            "date" if given.date and kind == "census" else "year": str(when)
            if kind == "census"
            else str(int(parse_date(str(when), None)))
        }
        several = any(len(labels[role].values) > 1 for role in ("date", "year") if role in labels)
        if not several:
            labels = {role: cells for role, cells in labels.items() if role not in TIME_ROLES}
    elif given.date or given.year:
        raise context.obstacle(layout_problems.ONE_YEAR_GIVEN)
    for role, label in fixed.items():
        others = [own for own in ((role,) if role in ("location", "sex") else ("date", "year")) if own in labels]
        if label and (any(len(labels[own].values) > 1 for own in others) or (role == "sex" and not unsexed)):
            raise context.obstacle(layout_problems.ONE_VALUE_GIVEN(role=phrases.term(role)))
        labels |= {role: Coded.constant(label, size)} if label else {}
    if "sex" not in labels and unsexed and grid.form not in _OWN_FORMS:
        if len(grid.files) > 1 and any(Context(file, (), context.log).sex[0] != NO_SEX for file in grid.files):
            raise NotPlain
        sex, source = context.sex
        if sex in (MALE, FEMALE):
            context.tell(layout_problems.SEX_FROM_CONTEXT(source=source))
            labels["sex"] = Coded.constant(SEXES[sex], size)
            if source in NAMES and labels["location"].values == [clean(context.names[0][1])]:
                labels["location"] = Coded.constant(context.place_in_name(context.names[0][1], ["sex"]), size)
    return labels


def _value_columns(roles: dict[str, int], kind: str) -> dict[str, int]:
    wanted = _VALUE_ROLES[kind]
    if kind in ("expected", "summary") and "deaths" in roles:
        roles = {"registered_deaths": roles["deaths"]} | {role: at for role, at in roles.items() if role != "deaths"}
    return {
        wanted[0] if kind in ("census", "deaths") else role: roles[role] for role in reversed(wanted) if role in roles
    }


def _labels(grid: Grid, kind: str, counts: list[int], log: Log) -> tuple[dict[str, Coded], Message | None]:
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
        unused = [other for other in unused if other != column]
    unused += [column for column in header.unused if not header.names[column] and _holds_counts(grid, column, labels)]
    read_too = {"deaths", "population"} if header.kind == "census" and has_own_deaths(grid) else set()
    for own in (header.roles, *header.by_sex.values()) if kind in ("period", "census", "deaths") else ():
        idle = [c for role, c in own.items() if role in COUNTS and role not in read_too and c not in counts]
        unused += idle if own is not header.by_sex.get(BOTH) else []
    doubt, files = None, np.array(grid.files)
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
    return labels, doubt


def _holds_counts(grid: Grid, column: int, labels: dict[str, Coded]) -> bool:
    """Whether its first rows are numbers that keep changing, but neither count the rows nor restate the age."""
    rows = np.arange(min(len(grid), 200))
    cells = Mixed.of(grid.columns[column][rows]).cells()
    values = np.array(
        [float(re.sub(r"[^0-9]", "", str(cell)) or 0) if _NUMBER.fullmatch(str(cell)) else np.nan for cell in cells]
    )
    known = values[~np.isnan(values)]
    if len(known) < len(rows) / 2 or len(set(np.diff(known))) < 4 or "age" not in labels:
        return False
    age = labels["age"].codes[rows]
    by_age = len(group_rows(age, np.nan_to_num(values))[1]) == len(set(age)) and np.nanmax(values) < 1000
    return bool(not by_age and np.count_nonzero(np.diff(known)) > len(known) / 3)


def _stand_in_location(grid: Grid, unused: list[int], log: Log) -> tuple[Coded, int | None]:
    """The one text column that is left over, else the file's name."""
    if unused:
        grid.require_one_file()
    most = len(grid) / 3 + 1 if grid.header.has("age") else len(grid)
    texts = {column: grid.text(column).mapped(clean) for column in unused}
    texts = {
        column: cells
        for column, cells in texts.items()
        if len(cells.values) <= most and cells.at(0) and any(re.search(r"[^\W\d]", v) for v in cells.values)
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
    group, first = group_rows(grid.file)
    return Coded(group, [clean(stem_of(log.files[file].name)) or "Unnamed" for file in grid.file[first]]), None


def _fill_down(grid: Grid, labels: dict[str, Coded]) -> dict[str, Coded]:
    """Repeat labels that stand only on a block's first row. Only those left of the location cross into a new one."""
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
        role, unlabelled = "age", labels["age"].each(lambda text: parse_age(text) == INVALID, bool)
    else:
        role = next(role for role in ("year", "period", "date") if role in labels)
        unlabelled = labels[role].each(lambda text: math.isnan(parse_year(text)[0]), bool)
    rows = np.flatnonzero(unlabelled)
    keep = np.ones(len(grid), dtype=bool)
    if not len(rows):
        return keep
    grid.require_one_file()
    suspects, own = grid.take(rows), labels[role][rows]
    heading = key(grid.header.names[grid.header.roles[role]])
    drop = np.all([np.isnan(found.values[rows]) for found in numbers.values()], axis=0)
    drop |= own.each(lambda text: key(text) == heading, bool)
    written = np.zeros(len(rows), dtype=bool)
    # A grand total has no age, or else no sex: a spreadsheet may have summed the ages too.
    unplaced = ~own.each(bool, bool) | ("sex" in labels and ~labels["sex"][rows].each(bool, bool))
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
