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
from ....data.series import BOTH, FEMALE, MALE
from ....messages import input_notes, layout_problems, phrases
from ....messages.catalogue import Message
from ....messages.note_lists import note_list
from ....messages.problems import InputError, quoted
from ...files.columns import Coded
from ...grids.numbers import Numbers
from ...labels.ages import INVALID, TOTAL
from ...labels.dates import date_order
from ...labels.phrases import YEAR, is_total, months_covered, take_apart
from ...labels.sexes import NO_SEX, SEX_TOTAL, UNKNOWN_SEX, sex_of_word
from ..context import NAMES, Context, is_generic
from ..long import STATED, Fault, Labels, LongRows, Time, long_rows
from ..times import NO_TIME
from .dimensions import Dimension, sexes_of
from .further import MOST_LABELS, find_place, is_named_as_place, kept, reduce, require_one_date
from .headings import differing
from .measures import Measured, by_measure, settle_dashes
from .melting import Melted


def read_melted(sheets: Sequence[Melted]) -> Iterator[LongRows]:
    """The sheets of one workbook, or a single table. Sheets of one kind are read together."""
    found = [own for sheet in sheets for own in by_measure(kept(sheet, sheet.context))]
    for kind in ("census", "deaths"):
        if same := [_with_sex_and_time(own) for own in found if own.kind == kind]:
            yield _long_rows(kind, same)


def _with_sex_and_time(part: Measured) -> Measured:
    melted, context, size = part.melted, part.melted.context, len(part.melted)
    said, from_name = [phrases.AGE_FROM(where=melted.dimensions["age"].where)], []
    warnings = [*part.warnings, Coded.constant(context.doubt_of_deaths() if part.kind == "deaths" else None, size)]
    warnings.append(Coded.constant(context.caution, size))
    if part.kind == "deaths":
        warnings.append(
            melted.column.mapped(lambda name: input_notes.MONTHS_MISSING if months_covered(name) < 12 else None)
        )
    if own := melted.dimensions.get("sex"):
        sex, guess = _sexes(own, part.numbers.sizes, context)
        sex = _as_their_total(sex, melted.age)
        warnings.append(Coded.constant(guess, size))
    if not own or (context.given.sex and _require_one(sex, "sex", context)):
        known, source = context.sex
        sex, own = Coded.constant(known, size), None
        said += [phrases.SEX_FROM(where=source) if source else phrases.NO_SEX_SO_BOTH]
        from_name += ["sex"] * (source in NAMES)
    said += [phrases.SEX_FROM(where=own.where)] if own else []
    if own := melted.dimensions.get("time"):
        time = _times(own, part.kind, context)
        warnings.append(Coded.constant(context.doubt_of_year(own.name) if part.kind == "deaths" else None, size))
        if "" in own.cells.values:
            warnings.append(Coded.constant(_undated(own, part), size))
    if not own or ((context.given.year or context.given.date) and _require_one(time, "year", context)):
        when, source = context.time(part.kind)
        time, own = Coded.constant(when, size), None
        said.append(phrases.TIME_FROM(where=source))
        from_name += ["year"] * (source in NAMES)
    said += [phrases.TIME_FROM(where=own.where)] if own else []
    return replace(part, sex=sex, time=time, said=said, from_name=from_name, warnings=warnings)


def _undated(time: Dimension, part: Measured) -> Message | None:
    """Counts with no year are left out. That loses nothing if they are the total of the others."""
    is_blank, context = time.cells.each("".__eq__, bool), part.melted.context
    undated, dated = (part.numbers.sizes[rows].sum() for rows in (is_blank, ~is_blank))
    if abs(undated - dated) < 0.02 * dated or not undated:
        return None
    line = int(part.melted.line[np.argmax(is_blank)])
    context.log.report(context.file, layout_problems.COLUMNS_WITHOUT_YEAR, line)
    return input_notes.BLOCK_PASSED_OVER(line=line) if undated > 0.01 * dated else None


def _as_their_total(sex: Coded, age: Coded) -> Coded:
    """Ages that name no sex, beside a total that is of one sex, are of that sex."""
    named = {MALE, FEMALE} & set(sex.values)
    if len(named) == 1 and age[sex.each(named.__contains__, bool)].each(TOTAL.__eq__, bool).all():
        return sex.mapped(lambda label: min(named) if label == BOTH else label)
    return sex


def _require_one(cells: Coded, setting: str, context: Context) -> bool:
    if len(cells.values) > 1:
        raise context.obstacle(layout_problems.ONE_VALUE_GIVEN(role=phrases.term(setting)))
    return True


def _sexes(dimension: Dimension, counts: Array, context: Context) -> tuple[Coded, Message | None]:
    """Beside 1 and 2, another code is their total if it equals them, and unknown if it is small."""
    overrides, cells = dict(context.given.sexes), dimension.cells
    sex, guess = sexes_of(dimension, overrides)
    sizes = np.bincount(cells.codes, counts, len(cells.values))
    each = np.sum(counts[sex.each(lambda own: own in (MALE, FEMALE), bool)])
    paired = {MALE, FEMALE} <= set(sex.values)
    for row in group_rows(cells.codes)[1].tolist():
        label, share = cells.at(row), sizes[cells.codes[row]] / max(each, 1e-9)
        doubtful = label not in overrides and paired and (sex.at(row) in (NO_SEX, UNKNOWN_SEX) or not label)
        if doubtful and (0.98 < share < 1.25 or (share < 0.25 and (label.isdecimal() or not label))):
            overrides[label] = "both" if share > 0.5 else "unknown"
        if label not in overrides and sex.at(row) == NO_SEX:
            raise context.obstacle(
                layout_problems.NOT_A_SEX(label=quoted(label), where=dimension.where), sexes={label[:60]: "m"}
            )
    return sexes_of(dimension, overrides)[0], guess


def _times(dimension: Dimension, kind: str, context: Context) -> Coded:
    """A total over the years gets NO_TIME, and a label that is no time gets NaN."""
    labels = [without_marks(label) for label in dimension.cells.values]
    order = context.log.settings.date_order or (date_order(labels) if kind == "census" else "dmy")

    def time(label: str) -> Time:
        text = without_marks(label)
        if is_total(text):
            return NO_TIME
        if re.fullmatch(YEAR, text):
            return context.of_year(int(text), kind)
        date = parse_date(text, order)
        if kind == "deaths":
            return Time(np.floor(np.fmax(date, parse_date(text, "mdy")) if day_and_month(text) else date))
        return Time(date, STATED) if date % 1 == 0.5 else Time(date)

    times = dimension.cells.mapped(time)
    if kind == "deaths" and len(times.values) < len({key(label) for label in labels}) - 1:
        raise context.obstacle(layout_problems.SEVERAL_DATES_IN_YEAR(where=dimension.where))
    return times


def _sheet_labels(parts: Sequence[Measured]) -> list[str]:
    """What tells sister sheets apart: the words in which their titles differ, else their names."""
    if len({part.melted.context.file for part in parts}) < 2:
        return [""] * len(parts)
    if all(part.melted.is_described for part in parts):
        return [""] * len(parts)
    titles = [take_apart(" ".join(part.melted.context.titles[:1])).rest for part in parts]
    shorter = differing(titles)
    by_sex = all(sex_of_word(part.melted.context.names[0][1]) != NO_SEX for part in parts)
    if sorted(tuple(part.sex.values) for part in parts) == [(MALE,), (FEMALE,)] and all(
        is_generic(part.melted.context.names[0][1]) for part in parts
    ):
        return [""] * len(parts)
    if (
        not by_sex
        and len(set(shorter)) == len(parts)
        and not any(map(is_generic, shorter))
        and all(0 < len(own) < len(title) * 0.6 for own, title in zip(shorter, titles, strict=True))
    ):
        return shorter
    names = [part.melted.context.names[0][1] for part in parts]
    return ["" if is_generic(name) or sex_of_word(name) == BOTH else take_apart(name).rest for name in names]


def _place(melted: Melted, parts: Sequence[Measured]) -> tuple[Coded, list[Dimension], Message]:
    """Each count's place, the dimensions that remain, and where the place came from."""
    context = melted.context
    free = [
        own for name, own in melted.dimensions.items() if name not in ("age", "sex", "time") and own.role != "measure"
    ]
    found = find_place(free)
    if found and not (context.given.location or (context.titled_place and len(found[0].values) == 1)):
        if not is_named_as_place(found[1][0]) and len(labels := found[0].values) > 1:
            listed = phrases.first_few([quoted(label) for label in labels[:MOST_LABELS]], 4)
            context.tell(layout_problems.PLACE_BY_ELIMINATION(where=found[1][0].where, labels=listed))
        return found[0], [own for own in free if not any(own is used for used in found[1])], found[1][0].where
    if found and len(found[0].values) > 1 and not any(map(is_total, found[0].values)):
        raise context.obstacle(
            layout_problems.ONE_LOCATION_GIVEN,
            keep={found[1][0].name: str(found[0].values[0])},
        )
    place, source = context.given.location, phrases.SETTINGS
    if not place:
        place, source = context.titled_place, phrases.TITLE
    if not place:
        source, name = context.names[-1]
        place = context.place_in_name(name, parts[0].from_name if len(context.names) == 1 or len(parts) == 1 else ())
    return Coded.constant(place, len(melted)), free, source


def _long_rows(kind: str, parts: Sequence[Measured]) -> LongRows:
    for part, label in zip(parts, _sheet_labels(parts), strict=True):
        if label:
            part.melted.dimensions["sheet"] = Dimension(
                "sheet", phrases.SHEETS, Coded.constant(label, len(part.melted))
            )
    whole = Measured.concat(parts)
    whole = whole.take(whole.time.each(NO_TIME.__ne__, bool)) if NO_TIME in whole.time.values else whole
    melted, context, log = whole.melted, whole.melted.context, whole.melted.context.log
    if not len(melted):
        raise InputError(layout_problems.ONLY_TOTALS)
    place, further, source = _place(melted, parts)
    table = group_rows(place.codes, whole.sex.codes, whole.time.codes, whole.record.codes)[0]
    if kind == "census":
        require_one_date([entry for entry in further if _varies_within(entry, table)], context)
    reduction = reduce(further, table, melted.age, whole.numbers.sizes, context)
    rows = np.flatnonzero(reduction.keep)
    parts_of_cell = group_rows(*(own.cells.codes[rows] for own in further), np.zeros(len(rows)))[0]
    numbers = settle_dashes(whole.numbers.at(rows), whole.take(rows), place[rows], parts_of_cell, context)
    if reduction.summed:
        rows, numbers = _summed(rows, numbers, table, melted.age_labels, parts_of_cell)
    sex = whole.sex[rows].in_use()
    sexless = sex.mapped(lambda own: input_notes.NO_SEX if own == NO_SEX and kind == "deaths" else None)
    both = SEX_TOTAL if {MALE, FEMALE} <= set(sex.values) else BOTH
    labels = Labels(
        file=melted.file[rows],
        line=melted.line[rows],
        location=place[rows].in_use().mapped(log.label_number),
        sex=sex.mapped(lambda own: both if own in (BOTH, NO_SEX) else own),
        age=melted.age[rows],
        times=(whole.time[rows], Coded.constant(NO_TIME, len(rows))),
        record=whole.record[rows],
        notes=[sexless, *(own[rows] for own in (*whole.warnings, *reduction.warnings))],
    )
    found = long_rows(kind, labels, log.records, _faults(whole, rows))
    context.tell(layout_problems.UNPIVOTED(kind=phrases.term(kind), sources=note_list(parts[0].said), place=source))
    for file in np.unique(melted.file).tolist():
        log.update_file(file, read_as=f"{kind} table ({melted.form}, unpivoted)")
    role = "population" if kind == "census" else "deaths"
    return replace(found, numbers={role: numbers}, names={role: melted.column[rows]})


def _varies_within(dimension: Dimension, table: Array) -> bool:
    return len(group_rows(table, dimension.cells.codes)[1]) > table.max() + 1


def _summed(rows: Array, numbers: Numbers, table: Array, age: Coded, part: Array) -> tuple[Array, Numbers]:
    """One row for each table and age. A part that stands twice counts once; one with no figure spoils its sum."""
    once = group_rows(table[rows], age.codes[rows], part, np.nan_to_num(numbers.values, nan=-1))[1]
    rows, numbers, part = rows[once], numbers.at(once), part[once]
    cell, first = group_rows(table[rows], age.codes[rows], _turn(group_rows(table[rows], age.codes[rows], part)[0]))
    unread = {int(cell[row]): text for row, text in numbers.unread.items()}
    return rows[first], Numbers(np.bincount(cell, numbers.values), unread)


def _turn(group: Array) -> Array:
    """How many earlier rows share each row's group."""
    order = np.argsort(group, kind="stable")
    turn = np.empty(len(group), dtype=int)
    turn[order] = np.arange(len(group)) - np.searchsorted(group[order], group[order])
    return turn


def _faults(part: Measured, rows: Array) -> list[Fault]:
    melted = part.melted
    labels, dimension = melted.age_labels[rows], melted.dimensions.get("time")

    def no_age(row: int) -> Message:
        label = labels.at(row)
        return phrases.GIVE_SETTING(problem=layout_problems.NOT_AN_AGE(label=quoted(label)), setting="ages")

    faults = [Fault(np.flatnonzero(melted.age[rows].each(INVALID.__eq__, bool)), melted.dimensions["age"].name, no_age)]
    if dimension:
        undated = np.flatnonzero(part.time[rows].each(lambda time: math.isnan(time.value), bool))
        faults.append(
            Fault(
                undated,
                dimension.name,
                lambda row: layout_problems.NOT_A_TIME(label=quoted(dimension.cells.at(rows[row]))),
            )
        )
    return faults
