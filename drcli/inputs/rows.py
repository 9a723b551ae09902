"""From a grid's cells to typed rows: labels, dates, ages and numbers, with each cell's faults."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, group_rows
from ..problems import InputError, nearest, quoted
from ..series import BOTH, SEXES
from .ages import INVALID, parse_age
from .calendar import parse_year
from .columns import Coded
from .grid import Grid, stem_of
from .headers import PERIOD_COUNTS, RATIOS, ROLES
from .log import Log
from .numbers import Numbers, read_numbers
from .times import TIME_ROLES, read_times
from .words import clean, key, read_sexes

_VALUE_ROLES = {
    "period": (*PERIOD_COUNTS, "q5_0", "q45_15"),
    "census": ("population", "count"),
    "deaths": ("deaths", "count"),
    "mortality": RATIOS[:3],
    "completeness": ("completeness",),
}


@dataclass(frozen=True)
class Fault:
    """Rows that are wrong in one way."""

    rows: Array
    column: str
    message: Callable[[int], str]


@dataclass(frozen=True)
class Rows:
    """A table's data rows. A value is named by its role or, in a wide table, by its year."""

    kind: str
    file: Array
    line: Array
    location: Coded  # of location numbers
    sex: Coded  # of 0, 1, 2, or -1 where it cannot be read
    age: Coded
    times: tuple[Coded, Coded]  # two dates; a date and its territory; a year and its middle
    numbers: dict[str, Numbers]
    names: dict[str, str]  # each value's column as the file names it
    faults: list[Fault]
    warnings: Coded | None  # that a prepared table carries over

    def __len__(self) -> int:
        return len(self.line)

    def place(self, rows: Array) -> Array:
        """Place numbers; a row whose sex cannot be read counts as both."""
        location, sex = (
            np.array(cells.values, dtype=np.int64)[cells.codes[rows]] for cells in (self.location, self.sex)
        )
        return 3 * location + np.where(sex < 0, BOTH, sex)


def read_rows(grid: Grid, kind: str, log: Log) -> Iterator[Rows]:
    """One set of rows, or one for each sex that has columns of its own."""
    header = grid.header
    layouts = {sex: _value_columns(roles, kind) for sex, roles in header.by_sex.items()}
    if {"m", "f"} <= layouts.keys() and layouts.pop("b", {}):
        grid.require_one_file()
        log.report("note", grid.first_file, "the column for both sexes was passed over.")
    shared = _value_columns(header.roles, kind) | {str(year): c for year, c in header.years.items()}
    by_sex = {sex: shared | columns for sex, columns in layouts.items() if columns} or {"": shared}
    wanted = sorted({column for columns in by_sex.values() for column in columns.values()})
    dates = [header.roles[role] for role in ("date", "date1", "date2") if role in header.roles]
    numbers = read_numbers(grid, wanted, dates, log)

    labels = _fill_down(grid, _labels(grid, log))
    keep = _data_rows(grid, labels, numbers, log)
    if not keep.any():
        raise InputError("has a header but no rows of data.")
    if not keep.all():
        grid, labels = grid.take(keep), {role: cells[keep].in_use() for role, cells in labels.items()}
        numbers = {column: found.take(keep) for column, found in numbers.items()}
    if "" in log.settings.zeros:
        ratios = {header.roles.get(role) for role in RATIOS}
        numbers = {c: found if c in ratios else found.blanks_as_zero() for c, found in numbers.items()}

    def fault(role: str, bad: Array, remedy: str) -> None:
        cells, name = labels[role], header.names[header.roles[role]] if role in header.roles else ""

        def message(row: int) -> str:
            return f"{quoted(cells.at(row))} is not {remedy}" if cells.at(row) else f"is blank, not {remedy}"

        if bad.any():
            faults.append(Fault(np.flatnonzero(bad), name, message))

    faults: list[Fault] = []
    if grid.overflow is not None and grid.overflow.any():
        text = "the row has more cells than the header. Quote any value that holds the separator."
        faults.append(Fault(np.flatnonzero(grid.overflow), "", lambda row: text))
    location = labels["location"].mapped(log.location_number)
    fault("location", labels["location"].each("".__eq__, bool), "a location.")
    sex = Coded.constant(BOTH, len(grid))
    if "sex" in labels:
        sex = _sexes(grid, labels["sex"])
        fault("sex", sex.each(lambda code: code < 0, bool), "a sex. Write m, f or b.")
    elif "" in by_sex:
        _tell_each_file(grid, log, "there is no sex column, so the counts were taken as both sexes.")
    age = labels["age"].mapped(parse_age) if "age" in labels else Coded.constant(None, len(grid))
    if INVALID in age.values:
        fault("age", age.each(INVALID.__eq__, bool), "an age. Write it like 60, 60-64 or 85+.")
    times = read_times(grid, kind, labels, location, fault, log)

    for label, columns in by_sex.items():
        yield Rows(
            kind=kind,
            file=grid.file,
            line=grid.line,
            location=location,
            sex=Coded.constant(list(SEXES).index(label), len(grid)) if label else sex,
            age=age,
            times=times,
            numbers={role: numbers[column] for role, column in columns.items()},
            names={role: header.names[column] for role, column in columns.items()},
            faults=faults,
            warnings=_carried_warnings(grid),
        )


def _value_columns(roles: dict[str, int], kind: str) -> dict[str, int]:
    wanted = _VALUE_ROLES[kind]
    return {wanted[0] if role == "count" else role: roles[role] for role in reversed(wanted) if role in roles}


def _tell_each_file(grid: Grid, log: Log, message: str, warning: bool = False) -> None:
    for file in grid.files:
        log.report("warning" if warning else "note", file, message)


def _labels(grid: Grid, log: Log) -> dict[str, Coded]:
    header = grid.header
    roles = [role for role in ("location", "sex", "age", *TIME_ROLES) if role in header.roles]
    labels = {role: grid.text(header.roles[role]).mapped(clean) for role in roles}
    unused = [column for column in header.unused if header.names[column]]
    if "location" in labels and not any(labels["location"].values):
        del labels["location"]
    if "location" not in labels:
        labels["location"], column = _stand_in_location(grid, unused, log)
        unused = [other for other in unused if other != column]
    for name in (header.names[column] for column in unused):
        meant = nearest(name, (role for role in ROLES if not header.has(role)), cutoff=0.8)
        hint = f" If it means {meant}, rename it or map it under `columns` in the config." if meant else ""
        _tell_each_file(grid, log, f"the column {quoted(name)} was not used.{hint}", warning=bool(meant))
    return labels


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
        log.report("note", grid.first_file, f"the column {quoted(grid.header.names[column])} names the locations.")
        return cells, column
    if texts:
        message = "several columns could name the locations, so the file's name does. Choose one under `columns`."
        log.report("warning", grid.first_file, message)
    group, first = group_rows(grid.file)
    return Coded(group, [clean(stem_of(log.files[file].name)) or "Unnamed" for file in grid.file[first]]), None


def _fill_down(grid: Grid, labels: dict[str, Coded]) -> dict[str, Coded]:
    """Repeat labels that stand only on a block's first row. A sex or date never crosses into a new location."""
    filled = dict(labels)
    for role in ("location", "sex", *TIME_ROLES):
        if role not in labels or "" not in labels[role].values:
            continue
        grid.require_one_file()
        starts = labels[role].each(bool, bool)
        if role != "location":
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
    if len(noted := rows[drop & written]):
        more = f", as were {len(noted) - 1} more" if len(noted) > 1 else ""
        log.report("note", grid.first_file, f"not a row of data, and passed over{more}.", grid.line[noted[0]])
    return keep


def _sexes(grid: Grid, cells: Coded) -> Coded:
    if {"h", "v"} & {key(label) for label in cells.values}:
        grid.require_one_file()
    meaning = dict(zip(cells.values, read_sexes(cells.values), strict=True))
    return cells.mapped(lambda label: list(SEXES).index(meaning[label]) if meaning[label] else -1)


def _carried_warnings(grid: Grid) -> Coded | None:
    roles = grid.header.roles
    if "status" not in roles or "notes" not in roles:
        return None
    notes = grid.text(roles["notes"]).mapped(clean)
    warned = grid.text(roles["status"]).each("warning".__eq__, bool)
    return Coded(np.where(warned, notes.codes, len(notes.values)), [*notes.values, ""])
