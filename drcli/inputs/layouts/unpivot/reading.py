"""Unpivoting: find the counts, give each its labels, settle what was measured, and remove further dimensions."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ....common.arrays import Array, group_rows
from ....common.cleaning import key, without_marks
from ....common.dates import day_and_month, parse_date
from ....data.kinds import ONE_COUNT_BY_AGE, Kind
from ....data.series import BOTH, FEMALE, MALE
from ....messages import input_notes, layout_problems, phrases
from ....messages.catalogue import Message
from ....messages.note_lists import note_list
from ....messages.problems import InputError, quoted
from ...files.columns import Coded
from ...grids.numbers import Numbers
from ...labels.ages import INVALID, TOTAL
from ...labels.dates import date_order
from ...labels.headers import role_named
from ...labels.phrases import YEAR, is_total, months_covered, take_apart
from ...labels.sexes import NO_SEX, SEX_TOTAL, UNKNOWN_SEX, sex_of_word
from ..context import NAMES, Context, is_generic
from ..long import EXACT, STATED, Fault, Labels, LongRows, Time, long_rows
from ..times import NO_TIME, dates_of_parts
from .dimensions import Dimension, sexes_of
from .further import MOST_LABELS, kept, reduce, require_one_date
from .measures import Measured, by_measure, settle_dashes
from .melting import Melted
from .places import differing, find_place, is_named_as_place


def read_melted(sheets: Sequence[Melted]) -> Iterator[LongRows]:
    """The sheets of one workbook, or a single table. Sheets of one kind are read together."""
    tables: list[Measured] = []
    for sheet in sheets:
        tables += by_measure(kept(sheet, sheet.context))
    for kind in ONE_COUNT_BY_AGE:
        if of_kind := [_with_time(_with_sex(_with_doubts(table))) for table in tables if table.kind == kind]:
            yield _long_rows(kind, of_kind)


def _with_doubts(table: Measured) -> Measured:
    """Add the warnings that the titles and the names of the columns call for."""
    context, size = table.melted.context, len(table.melted)
    doubt = context.doubt_of_deaths() if table.kind.is_of_a_year else None
    warnings = [*table.warnings, Coded.constant(doubt, size), Coded.constant(context.caution, size)]
    if table.kind.is_of_a_year:
        warnings.append(
            table.melted.column.mapped(lambda name: input_notes.MONTHS_MISSING if months_covered(name) < 12 else None)
        )
    return replace(table, warnings=warnings)


def _with_sex(table: Measured) -> Measured:
    """Each count's sex: from its dimension, else from the settings, a title or a name."""
    context, size = table.melted.context, len(table.melted)
    if dimension := table.melted.dimensions.get("sex"):
        sex, guess = _sexes(dimension, table.numbers.sizes, context)
        sex = _as_their_total(sex, table.melted.age)
        table = replace(table, warnings=[*table.warnings, Coded.constant(guess, size)])
        if not context.given.sex:
            return replace(table, sex=sex, sources=[phrases.SEX_FROM(where=dimension.where)])
        _require_one(sex, "sex", context)
    only_sex, source = context.sex
    return replace(
        table,
        sex=Coded.constant(only_sex, size),
        sources=[phrases.SEX_FROM(where=source) if source else phrases.NO_SEX_SO_BOTH],
        from_name=["sex"] if source in NAMES else [],
    )


def _with_time(table: Measured) -> Measured:
    """Each count's time: from its dimension, else from the settings, a title, a footnote or a name."""
    context, size = table.melted.context, len(table.melted)
    if dimension := table.melted.dimensions.get("time"):
        time = _times(dimension, table.kind, context)
        if table.kind.is_of_a_date:
            time = _with_month_and_day(time, table.melted)
        doubts = [context.doubt_of_year(dimension.name) if table.kind.is_of_a_year else None]
        if "" in dimension.cells.values:
            doubts.append(_undated(dimension, table))
        table = replace(table, warnings=table.warnings + [Coded.constant(doubt, size) for doubt in doubts])
        if not (context.given.year or context.given.date):
            return replace(table, time=time, sources=[*table.sources, phrases.TIME_FROM(where=dimension.where)])
        _require_one(time, "year", context)
    only_time, source = context.time(table.kind)
    return replace(
        table,
        time=Coded.constant(only_time, size),
        sources=[*table.sources, phrases.TIME_FROM(where=source)],
        from_name=[*table.from_name, "year"] if source in NAMES else table.from_name,
    )


def _with_month_and_day(years: Coded, melted: Melted) -> Coded:
    """Where each place and year has one month, that dates its census. Several months are parts, to choose from."""
    columns = {role_named(dimension.name): dimension.cells for dimension in melted.dimensions.values()}
    if "month" not in columns or any(time.dating == EXACT for time in years.values):
        return years
    dates = dates_of_parts(years, columns["month"], columns.get("day"))
    others = [cells.codes for role, cells in columns.items() if role == "location"]
    has_one_date = len(group_rows(dates.codes, *others)[1]) == len(group_rows(years.codes, *others)[1])
    return dates if has_one_date and not any(math.isnan(time.value) for time in dates.values) else years


def _undated(time: Dimension, table: Measured) -> Message | None:
    """Counts with no year are left out. That loses nothing if they are the total of the others."""
    context = table.melted.context
    is_blank = time.cells.each("".__eq__, bool)
    undated = table.numbers.sizes[is_blank].sum()
    dated = table.numbers.sizes[~is_blank].sum()
    if abs(undated - dated) < 0.02 * dated or not undated:
        return None
    line = int(table.melted.line[np.argmax(is_blank)])
    context.log.report(context.file, layout_problems.COLUMNS_WITHOUT_YEAR, line)
    return input_notes.BLOCK_PASSED_OVER(line=line) if undated > 0.01 * dated else None


def _as_their_total(sex: Coded, age: Coded) -> Coded:
    """Ages that name no sex, beside a total that is of one sex, are of that sex."""
    named = {MALE, FEMALE} & set(sex.values)
    if len(named) == 1 and age[sex.each(named.__contains__, bool)].each(TOTAL.__eq__, bool).all():
        return sex.mapped(lambda label: min(named) if label == BOTH else label)
    return sex


def _require_one(cells: Coded, setting: str, context: Context) -> None:
    if len(cells.values) > 1:
        raise context.obstacle(layout_problems.ONE_VALUE_GIVEN(role=phrases.term(setting)))


def _sexes(dimension: Dimension, counts: Array, context: Context) -> tuple[Coded, Message | None]:
    """Beside 1 and 2, another code is their total if it equals them, and unknown if it is small."""
    overrides = dict(context.given.sexes)
    cells = dimension.cells
    sex, guess = sexes_of(dimension, overrides)
    sizes = np.bincount(cells.codes, counts, len(cells.values))
    males_and_females = np.sum(counts[sex.each(lambda code: code in (MALE, FEMALE), bool)])
    has_each_sex = {MALE, FEMALE} <= set(sex.values)
    for row in group_rows(cells.codes)[1].tolist():
        label = cells.at(row)
        share = sizes[cells.codes[row]] / max(males_and_females, 1e-9)
        doubtful = label not in overrides and has_each_sex and (sex.at(row) in (NO_SEX, UNKNOWN_SEX) or not label)
        if doubtful and (0.98 < share < 1.25 or (share < 0.25 and (label.isdecimal() or not label))):
            overrides[label] = "both" if share > 0.5 else "unknown"
        if label not in overrides and sex.at(row) == NO_SEX:
            raise context.obstacle(
                layout_problems.NOT_A_SEX(label=quoted(label), where=dimension.where), sexes={label[:60]: "m"}
            )
    return sexes_of(dimension, overrides)[0], guess


def _times(dimension: Dimension, kind: Kind, context: Context) -> Coded:
    """A total over the years gets NO_TIME, and a label that is no time gets NaN."""
    labels = [without_marks(label) for label in dimension.cells.values]
    order = context.log.settings.date_order or (date_order(labels) if kind.is_of_a_date else "dmy")

    def time(label: str) -> Time:
        text = without_marks(label)
        if is_total(text):
            return NO_TIME
        if re.fullmatch(YEAR, text):
            return context.of_year(int(text), kind)
        date = parse_date(text, order)
        if kind.is_of_a_year:
            return Time(np.floor(np.fmax(date, parse_date(text, "mdy")) if day_and_month(text) else date))
        return Time(date, STATED) if date % 1 == 0.5 else Time(date)

    times = dimension.cells.mapped(time)
    if kind.is_of_a_year and len(times.values) < len({key(label) for label in labels}) - 1:
        raise context.obstacle(layout_problems.SEVERAL_DATES_IN_YEAR(where=dimension.where))
    return times


def _sheet_labels(tables: Sequence[Measured]) -> list[str]:
    """What tells a workbook's sheets apart: the words in which their titles differ, else their names."""
    contexts = [table.melted.context for table in tables]
    no_labels = [""] * len(tables)
    if len({context.file for context in contexts}) < 2 or all(table.melted.is_described for table in tables):
        return no_labels
    names = [context.names[0][1] for context in contexts]
    one_for_each_sex = sorted(tuple(table.sex.values) for table in tables) == [(MALE,), (FEMALE,)]
    if one_for_each_sex and all(map(is_generic, names)):
        return no_labels
    titles = [take_apart(" ".join(context.titles[:1])).rest for context in contexts]
    differences = differing(titles)
    named_by_sex = all(sex_of_word(name) != NO_SEX for name in names)
    if (
        not named_by_sex
        and len(set(differences)) == len(tables)
        and not any(map(is_generic, differences))
        and all(0 < len(words) < len(title) * 0.6 for words, title in zip(differences, titles, strict=True))
    ):
        return differences
    return ["" if is_generic(name) or sex_of_word(name) == BOTH else take_apart(name).rest for name in names]


def _place(melted: Melted, tables: Sequence[Measured]) -> tuple[Coded, list[Dimension], Message]:
    """Each count's place, the dimensions that remain, and where the place came from."""
    context = melted.context
    free = [
        dimension
        for name, dimension in melted.dimensions.items()
        if name not in ("age", "sex", "time") and dimension.role != "measure"
    ]
    if places_and_dimensions := find_place(free):
        places, place_dimensions = places_and_dimensions
        main, labels = place_dimensions[0], places.values
        is_overruled = context.given.location or (context.titled_place and len(labels) == 1)
        if not is_overruled:
            if not main.across and not context.log.holds_counts(context.file):
                context.log.note_places(labels, places.codes[group_rows(melted.file, melted.line)[1]])
            if not is_named_as_place(main) and len(labels) > 1:
                listed = phrases.first_few([quoted(label) for label in labels[:MOST_LABELS]], 4)
                context.tell(layout_problems.PLACE_BY_ELIMINATION(where=main.where, labels=listed))
            return places, [dimension for dimension in free if not dimension.is_among(place_dimensions)], main.where
        if len(labels) > 1 and not any(map(is_total, labels)):
            raise context.obstacle(layout_problems.ONE_LOCATION_GIVEN, keep={main.name: str(labels[0])})
    place, source = context.given.location, phrases.SETTINGS
    if not place:
        place, source = context.titled_place, phrases.TITLE
    if not place:
        source, name = context.names[-1]
        place = context.place_in_name(name, tables[0].from_name if len(context.names) == 1 or len(tables) == 1 else ())
    return Coded.constant(place, len(melted)), free, source


def _joined(tables: Sequence[Measured]) -> Measured:
    """All sheets as one table, without the totals over the years. What tells the sheets apart is a dimension."""
    for table, label in zip(tables, _sheet_labels(tables), strict=True):
        if label:
            cells = Coded.constant(label, len(table.melted))
            table.melted.dimensions["sheet"] = Dimension("sheet", phrases.SHEETS, cells)
    whole = Measured.concat(tables)
    return whole.take(whole.time.each(NO_TIME.__ne__, bool)) if NO_TIME in whole.time.values else whole


def _long_rows(kind: Kind, tables: Sequence[Measured]) -> LongRows:
    whole = _joined(tables)
    melted = whole.melted
    context, log = melted.context, melted.context.log
    if not len(melted):
        raise InputError(layout_problems.ONLY_TOTALS)
    place, further, place_source = _place(melted, tables)
    table = group_rows(place.codes, whole.sex.codes, whole.time.codes, whole.record.codes)[0]
    if kind.is_of_a_date:
        require_one_date([dimension for dimension in further if _varies_within(dimension, table)], context)
    reduction = reduce(further, table, melted.age, whole.numbers.sizes, context)
    rows = np.flatnonzero(reduction.keep)
    parts_of_cell = group_rows(*(dimension.cells.codes[rows] for dimension in further), np.zeros(len(rows)))[0]
    numbers = settle_dashes(whole.numbers.at(rows), whole.take(rows), place[rows], parts_of_cell, context)
    if reduction.summed:
        rows, numbers = _summed(rows, numbers, table, melted.age_labels, parts_of_cell)
    sex = whole.sex[rows].in_use()
    sexless = sex.mapped(lambda code: input_notes.NO_SEX if code == NO_SEX and kind.is_of_a_year else None)
    both = SEX_TOTAL if {MALE, FEMALE} <= set(sex.values) else BOTH
    labels = Labels(
        file=melted.file[rows],
        line=melted.line[rows],
        location=place[rows].in_use().mapped(log.label_number),
        sex=sex.mapped(lambda code: both if code in (BOTH, NO_SEX) else code),
        age=melted.age[rows],
        times=(whole.time[rows], Coded.constant(NO_TIME, len(rows))),
        record=whole.record[rows],
        notes=[sexless, *(warning[rows] for warning in (*whole.warnings, *reduction.warnings))],
    )
    labelled_rows = long_rows(kind, labels, log.records, _faults(whole, rows))
    sources = note_list([phrases.AGE_FROM(where=tables[0].melted.dimensions["age"].where), *tables[0].sources])
    context.tell(layout_problems.UNPIVOTED(kind=phrases.term(kind), sources=sources, place=place_source))
    for file in np.unique(melted.file).tolist():
        log.update_file(file, read_as=f"{kind} table ({melted.form}, unpivoted)")
    return replace(labelled_rows, numbers={kind.figure: numbers}, names={kind.figure: melted.column[rows]})


def _varies_within(dimension: Dimension, table: Array) -> bool:
    return len(group_rows(table, dimension.cells.codes)[1]) > table.max() + 1


def _summed(rows: Array, numbers: Numbers, table: Array, age: Coded, part: Array) -> tuple[Array, Numbers]:
    """Sum the parts, to give one row for each table and age.

    A part that stands twice with the same figure counts once. If a part has no figure, neither has the sum.
    """
    once = group_rows(table[rows], age.codes[rows], part, np.nan_to_num(numbers.values, nan=-1))[1]
    rows, numbers, part = rows[once], numbers.at(once), part[once]
    repeat = _turn(group_rows(table[rows], age.codes[rows], part)[0])
    cell, first_rows = group_rows(table[rows], age.codes[rows], repeat)
    unread = {int(cell[row]): text for row, text in numbers.unread.items()}
    return rows[first_rows], Numbers(np.bincount(cell, numbers.values), unread)


def _turn(group: Array) -> Array:
    """How many earlier rows share each row's group."""
    order = np.argsort(group, kind="stable")
    turn = np.empty(len(group), dtype=int)
    turn[order] = np.arange(len(group)) - np.searchsorted(group[order], group[order])
    return turn


def _faults(table: Measured, rows: Array) -> list[Fault]:
    melted = table.melted
    labels = melted.age_labels[rows]
    dimension = melted.dimensions.get("time")

    def no_age(row: int) -> Message:
        label = labels.at(row)
        return phrases.GIVE_SETTING(problem=layout_problems.NOT_AN_AGE(label=quoted(label)), setting="ages")

    ageless = np.flatnonzero(melted.age[rows].each(INVALID.__eq__, bool))
    faults = [Fault(ageless, melted.dimensions["age"].name, no_age)]
    if dimension:
        undated = np.flatnonzero(table.time[rows].each(lambda time: math.isnan(time.value), bool))
        faults.append(
            Fault(
                undated,
                dimension.name,
                lambda row: layout_problems.NOT_A_TIME(label=quoted(dimension.cells.at(rows[row]))),
            )
        )
    return faults
