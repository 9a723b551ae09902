"""The labels of a table with named columns, as text: which columns and rows hold them, and what fills their gaps."""

from __future__ import annotations

import math
import re

import numpy as np

from ...common.arrays import Array, group_rows
from ...common.cleaning import clean, key
from ...common.dates import parse_date, parse_year
from ...data.kinds import Kind
from ...data.series import BOTH, FEMALE, MALE, SEXES
from ...messages import input_notes, layout_problems, phrases
from ...messages.catalogue import Message
from ...messages.problems import nearest, quoted
from ...settings.roles import ROLES
from ..files.columns import Coded, Mixed
from ..grids.grid import Grid, NotPlain, stem_of
from ..grids.numbers import Numbers
from ..labels.ages import INVALID, parse_age
from ..labels.headers import COUNTS
from ..labels.sexes import NO_SEX
from ..log import Log
from .context import NAMES, Context
from .times import TIME_ROLES

WHO_FORM = "WHO Mortality Database file"
OWN_FORMS = (WHO_FORM, "HMD file", "UNdata export", "tidy table")  # whose titles and names add nothing
_NUMBER = re.compile(r"-?[0-9][0-9., ]{0,20}")


def label_columns(
    grid: Grid, kind: Kind, count_columns: list[int], log: Log
) -> tuple[dict[str, Coded], Message | None]:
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
    read_too = {"deaths", "population"} if header.kind is Kind.CENSUS and has_own_deaths(grid) else set()
    if kind.traits.has_ages:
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


def fill_down(grid: Grid, labels: dict[str, Coded]) -> dict[str, Coded]:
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


def data_rows(grid: Grid, labels: dict[str, Coded], numbers: dict[int, Numbers], log: Log) -> Array:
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


def with_context(grid: Grid, labels: dict[str, Coded], kind: Kind, unsexed: bool, context: Context) -> dict[str, Coded]:
    """The labels, with those that the settings give, and with a sex that only a title or a name gives."""
    labels = _with_settings(grid, labels, kind, unsexed, context)
    if "sex" not in labels and unsexed and grid.form not in OWN_FORMS:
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


def _with_settings(
    grid: Grid, labels: dict[str, Coded], kind: Kind, unsexed: bool, context: Context
) -> dict[str, Coded]:
    """The labels, with the location, sex and time that the settings give. Each may replace only a single label."""
    file_settings = context.given
    labels = dict(labels)

    def varies(*roles: str) -> bool:
        return any(len(labels[role].values) > 1 for role in roles if role in labels)

    fixed = {"location": file_settings.location, "sex": file_settings.sex}
    if when := file_settings.date or file_settings.year:
        if kind.is_of_two_dates or grid.header.years:
            raise context.obstacle(layout_problems.ONE_YEAR_GIVEN)
        if kind.is_of_a_date:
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
