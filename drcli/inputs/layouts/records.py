"""Counting individual records, which have a row for each death or person.

Only the columns of age, sex, time, place and weight are loaded.
"""

from __future__ import annotations

import math
from contextlib import nullcontext, suppress
from dataclasses import replace

import numpy as np

from ...common import limits
from ...common.arrays import Array, group_rows, slices
from ...common.cleaning import clean, folded, key
from ...data.kinds import Kind
from ...data.series import BOTH, FEMALE, MALE
from ...messages import input_notes, layout_problems, phrases
from ...messages.catalogue import Message
from ...messages.problems import InputError, quoted
from ...settings.layouts import column_letters
from ..files.columns import Coded
from ..files.sheets import too_many_cells
from ..grids.numbers import Numbers, read_cells
from ..grids.tables import Table
from ..labels import vocabulary
from ..labels.sexes import NO_SEX, UNKNOWN_SEX, read_sexes
from ..log import Log, Record
from .addresses import columns_of
from .context import Context
from .kinds import by_age_pattern, census_or_deaths
from .long import Labels, LongRows, long_rows
from .record_ages import ages_of_records
from .record_columns import RecordColumns
from .record_dates import read_dates, times_of_records, years_with_empty_months
from .record_delays import delays_of_records
from .record_privacy import disclosure_of_records
from .times import NO_TIME

UNKNOWN_PLACE = "Unknown place"


def read_records(table: Table, layout: RecordColumns, log: Log) -> list[LongRows]:
    """Count the records by place, sex, year and age. With dates of registration, also make a table of delays."""
    sample = layout.sample
    log.disclosures[table.file] = disclosure_of_records(sample)
    titles = [*sample.titles, *(" ".join(filter(None, sample.row(row))) for row in range(layout.header))]
    context = Context(table.file, titles, log)
    columns, lines = _kept_columns(table, layout, context)
    size = len(lines)
    is_written = np.any([cells.each(bool, bool) for cells in columns.values()], axis=0)
    weights = _weights(columns, lines, layout, context) * is_written
    date_cells = columns.get("death_date") or columns.get("time")
    dates = read_dates(date_cells, log) if date_cells and not (context.given.year or context.given.date) else None
    sex, sex_guess = _sexes(columns.get("sex"), context, size)
    place = _places(columns.get("place"), context, size)
    delays = []
    if date_cells and "registration_date" in columns:
        has_ages = bool({"age", "birth_date"} & columns.keys())
        with suppress(InputError) if has_ages else nullcontext():  # unclear dates of registration cost only the delays
            died = read_dates(date_cells, log)
            registered = read_dates(columns["registration_date"], log)
            delays = delays_of_records(place, sex, died, registered, weights, lines, context)
        if not has_ages:
            log.update_file(table.file, read_as=f"delays table ({sample.form}, individual records)")
            return delays

    age, age_notes = ages_of_records(columns, dates, layout.age_codes, context)
    has_age = age.each(lambda group: group.first >= 0, bool)
    if has_age.sum() < 0.5 * is_written.sum():
        raise context.obstacle(layout_problems.RECORDS_WITHOUT_AGE, columns={"age": "YOUR_COLUMN"})
    kind = Kind.DEATHS if "death_date" in columns and not context.given.kind else _kind(age, weights, context)
    time, time_notes = times_of_records(dates, weights, kind, context, size)
    if "time" in layout.roles and "death_date" not in layout.roles and kind.is_of_a_year and layout.header >= 0:
        time_notes += filter(None, [context.doubt_of_year(sample.row(layout.header)[layout.roles["time"]])])
    sexless = input_notes.NO_SEX if NO_SEX in sex.values and kind.is_of_a_year else None
    notes = [note for note in (sexless, *age_notes, *time_notes, sex_guess, layout.doubt) if note]
    part_years = years_with_empty_months(dates, weights) if dates and kind.is_of_a_year else set()
    header_line = sample.lines[max(layout.header, 0)]
    rows = _counted((place, sex, time, age), weights, kind, notes, part_years, header_line, context)
    _tell_what_was_read(layout, kind, int(is_written.sum()), context)
    return [rows, *delays]


def _kind(age: Coded, weights: Array, context: Context) -> Kind:
    by_age = np.bincount(age.codes, weights, len(age.values))
    age_groups = Coded(np.arange(len(by_age)), age.values)
    pattern = by_age_pattern(age_groups, by_age, np.zeros(len(by_age), dtype=int))[0]
    return census_or_deaths(context, str(pattern))


def _counted(
    record_labels: tuple[Coded, Coded, Coded, Coded],
    weights: Array,
    kind: Kind,
    notes: list[Message],
    part_years: set[int],
    line: int,
    context: Context,
) -> LongRows:
    """One row for each place, sex, time and age. `record_labels` has those four for each record.

    A place that has any deaths gets rows for every year. A place in a census gets them only when it was counted.
    """
    place, sex, time, age = record_labels
    is_dated = np.array([not math.isnan(when.value) for when in time.values], dtype=bool)
    counts = _tabulated(record_labels, weights * is_dated[time.codes])
    summed_axes = (1, 3) if kind.is_of_a_date else (1, 2, 3)
    has_records = counts.sum(axis=summed_axes, keepdims=True) > 0
    at_place, at_sex, at_time, at_age = np.nonzero(np.broadcast_to(has_records & is_dated[:, None], counts.shape))
    size = len(at_age)
    if not size:
        raise InputError(layout_problems.RECORDS_WITHOUT_DATE)
    note_by_time = [input_notes.MONTHS_MISSING if when.value in part_years else None for when in time.values]
    labels = Labels(
        file=np.full(size, context.file, dtype=np.int32),
        line=np.full(size, line, dtype=np.int32),
        location=Coded(at_place, place.values).in_use().mapped(context.log.label_number),
        sex=Coded(at_sex, sex.values).mapped(lambda code: BOTH if code == NO_SEX else code),
        age=Coded(at_age, age.values),
        times=(Coded(at_time, time.values), Coded.constant(NO_TIME, size)),
        record=Coded.constant(Record(), size),
        notes=[*(Coded.constant(note, size) for note in notes), Coded(at_time, note_by_time)],
    )
    numbers = Numbers(counts[at_place, at_sex, at_time, at_age], {})
    rows = long_rows(kind, labels, context.log.records)
    return replace(rows, numbers={kind.figure: numbers}, names={kind.figure: Coded.constant("", size)})


def _tell_what_was_read(layout: RecordColumns, kind: Kind, count: int, context: Context) -> None:
    log, names = context.log, layout.sample.row(layout.header)
    sources = tuple(
        phrases.ROLE_FROM_COLUMN(
            role=phrases.term(role.replace("_", " ")),
            column=names[column] if layout.header >= 0 else column_letters(column),
        )
        for role, column in layout.roles.items()
    )
    context.tell(layout_problems.RECORDS_COUNTED(count=count, columns=sources))
    log.update_file(context.file, read_as=f"{kind} table ({layout.sample.form}, individual records)")
    log.matched |= {("columns", theirs) for _, theirs in log.renames_of(context.file) if key(theirs) in map(key, names)}


def _kept_columns(table: Table, layout: RecordColumns, context: Context) -> tuple[dict[str, Coded], Array]:
    """The columns by their roles, and their lines, for the records that `keep` chooses."""
    header = layout.header if layout.header >= 0 else None
    filters = {}
    for name, labels in context.given.keep.items():
        if columns := columns_of(layout.sample, header, name):
            filters[columns[0]] = set(map(folded, labels))
        elif table.file not in context.log.supposed:
            context.tell(layout_problems.IDLE_KEEP(name=quoted(name)))
    fetal = [column for column in _columns_of_fetal_deaths(layout) if column not in filters]
    to_load = list(dict.fromkeys([*layout.roles.values(), *filters, *fetal]))
    loaded, lines = table.columns(layout.header, to_load)
    cells = {column: texts.mapped(clean) for column, texts in zip(to_load, loaded, strict=True)}
    keep = np.ones(len(lines), dtype=bool)
    for column, chosen in filters.items():
        is_chosen = np.array(["*" in chosen or folded(label) in chosen for label in cells[column].values])
        keep &= is_chosen[cells[column].codes]
    if not keep.all():
        context.tell(layout_problems.RECORDS_LEFT_OUT(count=int((~keep).sum())))
    for column in fetal:
        is_fetal = cells[column].each(_is_fetal, bool)
        name = layout.sample.row(layout.header)[column]
        context.tell(layout_problems.FETAL_DEATHS_LEFT_OUT(count=int(is_fetal.sum()), name=quoted(name)))
        keep &= ~is_fetal
    if len(keep) and not keep.any():
        raise InputError(layout_problems.NO_RECORD_KEPT)
    if keep.all():
        return {role: cells[column] for role, column in layout.roles.items()}, lines
    return {role: cells[column][keep].in_use() for role, column in layout.roles.items()}, lines[keep]


def _is_fetal(label: str) -> bool:
    return key(label) in vocabulary.keys("fetal")


def _columns_of_fetal_deaths(layout: RecordColumns) -> list[int]:
    codes = [
        code
        for code, text in enumerate(layout.sample.texts)
        if len(text) < 20 and text[:1].isalpha() and _is_fetal(text)
    ]
    return np.flatnonzero(np.isin(layout.sample.codes[layout.header + 1 :], codes).any(axis=0)).tolist()


def _tabulated(labels: tuple[Coded, ...], weights: Array) -> Array:
    """The sum of the weights, in an array with one axis for each of the labels."""
    shape = tuple(len(cells.values) for cells in labels)
    if math.prod(shape) > limits.SHEET_CELLS:
        raise too_many_cells()
    counts = np.zeros(math.prod(shape))
    for chunk in slices(len(weights), 2**20):
        np.add.at(counts, np.ravel_multi_index([cells.codes[chunk] for cells in labels], shape), weights[chunk])
    return counts.reshape(shape)


def _weights(columns: dict[str, Coded], lines: Array, layout: RecordColumns, context: Context) -> Array:
    scale = context.given.scale or 1
    if "weight" not in columns:
        return np.full(len(lines), scale, dtype=np.float32 if scale == 1 else float)
    cells = columns["weight"]
    first_rows = group_rows(cells.codes)[1]
    file = np.full(len(first_rows), context.file)
    values = np.zeros(len(cells.values))
    numbers = read_cells(cells[first_rows], lines[first_rows], file, layout.sample.separator, True, context.log)
    values[cells.codes[first_rows]] = numbers.values
    weights = values[cells.codes]
    is_written = np.any([role_cells.each(bool, bool) for role_cells in columns.values()], axis=0)
    if (bad := ~((weights >= 0) & (weights < 1e12)) & is_written).any():
        name = layout.sample.row(layout.header)[layout.roles["weight"]]
        raise InputError(layout_problems.BAD_WEIGHTS(count=bad.sum()), int(lines[np.argmax(bad)]), name)
    return np.nan_to_num(weights) * scale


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
        context.log.open_places.add(name)
        return Coded.constant(name, size)
    is_shipped = "layout" in context.log.supposed.get(context.file, {})
    is_ibge = is_shipped and all(label.isdecimal() and len(label) == 7 for label in cells.values if label)
    # The seventh digit of a Brazilian municipality's code is only a check digit.
    places = cells.mapped(lambda label: (label[:6] if is_ibge else label) or UNKNOWN_PLACE)
    context.log.note_places(places.values, places.codes)
    # A shipped description was checked against its publisher's dictionary, so its column holds areas.
    context.log.open_places.update(places.values if is_shipped else [UNKNOWN_PLACE])
    return places
