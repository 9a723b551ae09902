"""Tables of delays, and of two linked lists: a row for each cell, or for each death."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...common.arrays import Array, group_rows, split_groups
from ...common.cleaning import clean, key
from ...common.dates import parse_date
from ...data.kinds import LINKED_COUNTS, Kind
from ...data.series import BOTH, SEXES
from ...messages import layout_problems, phrases, registration_problems
from ...messages.catalogue import Message
from ...messages.problems import InputError, quoted
from ..files.columns import Coded, Mixed
from ..grids.grid import Grid
from ..grids.numbers import Numbers, read_numbers
from ..labels import vocabulary
from ..labels.ages import INVALID, OLDEST, TOTAL, parse_age
from ..labels.phrases import is_total, mentions
from ..labels.sexes import NO_SEX, UNKNOWN_SEX, read_sexes
from ..log import Log, Record
from ..privacy import shared_by_crowds
from .context import Context
from .long import Fault, Labels, LongRows, Time, long_rows
from .times import NO_TIME

AGES_OF_STRATA = (0, 5, 15, 45, 65)  # for records of single ages
MOST_STRATA = 12  # in a further column of records


def read_registration(grid: Grid, log: Log) -> Iterator[LongRows]:
    grid.require_one_file()
    kind = Kind.named(grid.header.kind or "")
    context = Context(grid.first_file, grid.titles, log)
    grid = grid.take(_rows_with_data(grid))
    if not len(grid):
        raise InputError(layout_problems.NO_ROWS)
    are_records = kind is Kind.LINKED and "both" not in grid.header.roles
    place_column = _place_column(grid)
    strata = _strata(grid, place_column, are_records)
    key_columns = [place_column, *map(grid.header.roles.get, ("sex", "year", "year_registered"))]
    keep = _without_totals(grid, key_columns, strata)
    grid = grid.take(keep)
    strata = [cells[keep] for cells in strata]
    faults = list[Fault]()
    labels = _labels(grid, place_column, strata if kind is Kind.LINKED else [], context, faults)
    if kind is Kind.DELAYS:
        numbers, names = _delays(grid, labels, faults, log)
    elif are_records:
        numbers, names = _of_records(grid, faults)
    else:
        numbers, names = _counts(grid, dict.fromkeys(LINKED_COUNTS), log)
    if kind is Kind.LINKED and "age" in grid.header.roles:
        ages = strata[0].mapped(parse_age)
        first_ages = ages.each(lambda age: age.first if age.first >= 0 else np.nan, float)
        last_ages = ages.each(lambda age: max(age.first, age.last) if age.first >= 0 else np.nan, float)
        numbers |= {"first_age": Numbers(first_ages, {}), "last_age": Numbers(last_ages, {})}
    if grid.overflow is not None:
        faults.append(Fault(np.flatnonzero(grid.overflow), "", lambda row: layout_problems.ROW_OVERFLOWS))
    log.update_file(grid.first_file, read_as=f"{kind} table ({grid.form})")
    yield replace(long_rows(kind, labels, log.records, faults, by_age=False), numbers=numbers, names=names)
    if kind is Kind.DELAYS and "age" in grid.header.roles:
        yield from _deaths_by_age(grid, labels, numbers, faults, log)


def _rows_with_data(grid: Grid) -> Array:
    """All rows but blank ones, footnotes, and totals over the years."""
    filled = [grid.text(column).each(str.strip, bool) for column in range(len(grid.columns))]
    keep = np.sum(filled, axis=0) > 1
    for role in {"year", "year_registered"} & grid.header.roles.keys():
        keep &= ~grid.text(grid.header.roles[role]).each(lambda text: bool(text.strip()) and is_total(text), bool)
    return np.asarray(keep)


def _place_column(grid: Grid) -> int | None:
    header = grid.header
    named = [column for column in header.unused if mentions(header.names[column], "place")]
    places = [column for column in named if not any(map(_is_settlement, grid.text(column).values))]
    return header.roles.get("location", places[0] if places else None)


def _is_settlement(label: str) -> bool:
    return any(key(label) in parts for parts in vocabulary.partitions())


def _strata(grid: Grid, place_column: int | None, are_records: bool) -> list[Coded]:
    """The columns that divide the deaths into strata, the age first.

    In records, a further column counts only if it is filled on every row and has few different labels.
    """
    header = grid.header
    further = [grid.text(column).mapped(clean).in_use() for column in header.unused if column != place_column]
    ages = [grid.text(header.roles["age"]).mapped(clean)] if "age" in header.roles else []
    if not are_records:
        return ages + [cells for cells in further if len(cells.values) > 1]
    shared = [
        cells for cells in further if 1 < len(cells.values) <= min(MOST_STRATA, len(grid) / 20) and all(cells.values)
    ]
    return [cells.mapped(_broad_age) for cells in ages] + list(map(_without_rare_labels, shared))


def _without_rare_labels(cells: Coded) -> Coded:
    """A stratum's label is shown, so those that too few records share are put together."""
    common = set(shared_by_crowds(cells.values, np.bincount(cells.codes).tolist()))
    return cells.mapped(lambda label: label if label in common else "?")


def _broad_age(label: str) -> str:
    age = parse_age(label.partition(".")[0])
    if age.first < 0 or age.last > age.first:
        return label if age.first >= 0 else "?"
    group = int(np.searchsorted(AGES_OF_STRATA, age.first, side="right"))
    end = f"-{AGES_OF_STRATA[group] - 1}" if group < len(AGES_OF_STRATA) else "+"
    return f"{AGES_OF_STRATA[group - 1]}{end}"


def _without_totals(grid: Grid, key_columns: list[int | None], strata: list[Coded]) -> Array:
    """A stratum's total is left out where the table also has its parts."""
    keys = [grid.text(column).codes for column in key_columns if column is not None]
    cell = group_rows(np.zeros(len(grid)), *keys)[0]
    keep = np.ones(len(grid), dtype=bool)
    for labels in strata:
        is_sum = labels.each(lambda label: bool(label) and (is_total(label) or parse_age(label) == TOTAL), bool)
        is_sum |= _overlaps_in_its_cell(labels, cell) | _equals_the_rest(grid, labels)
        has_parts = np.bincount(cell, keep & ~is_sum) > 0
        keep &= ~(is_sum & has_parts[cell])
    return keep


def _overlaps_in_its_cell(labels: Coded, cell: Array) -> Array:
    """Each place and year may have age groups of its own, so a group overlaps only those that stand beside it."""
    overlaps = np.zeros(len(cell), dtype=bool)
    if not _overlapping_ages(tuple(labels.values)):
        return overlaps
    for rows in split_groups(cell):
        of_cell = labels[rows].in_use()
        overlaps[rows] = of_cell.each(_overlapping_ages(tuple(of_cell.values)).__contains__, bool)
    return overlaps


@lru_cache(maxsize=64)
def _overlapping_ages(labels: tuple[str, ...]) -> set[str]:
    """The age groups to leave out: a wide group if narrower ones fill it, and otherwise the narrower ones."""
    ages = {label: parse_age(label) for label in labels[:300]}
    spans = {
        label: set(range(age.first, min(max(age.last, age.first), OLDEST) + 1))
        for label, age in ages.items()
        if age.first >= 0
    }
    overlapping: set[str] = set()
    for label, span in spans.items():
        narrower = {inner for inner in spans if spans[inner] < span}
        covered = set().union(*(spans[inner] for inner in narrower))
        overlapping |= {label} if covered == span else narrower
    return overlapping


def _equals_the_rest(grid: Grid, labels: Coded) -> Array:
    """The rows of a label whose counts are those of two or more others together, such as `Urban and rural`."""
    columns = [np.nan_to_num(Mixed.of(grid.columns[column]).values) for column in grid.header.number_columns]
    if not columns or len(labels.values) < 3:
        return np.zeros(len(grid), dtype=bool)
    sums = np.array([np.bincount(labels.codes, counts, len(labels.values)) for counts in columns])
    is_half = (2 * sums == sums.sum(axis=1, keepdims=True)).all(axis=0) & (sums.sum(axis=0) > 50)
    return np.asarray(is_half[labels.codes])


def _wrong(grid: Grid, column: int, rows: Array, expected: Message) -> Fault:
    cells = grid.text(column)
    return Fault(
        np.flatnonzero(rows),
        grid.header.names[column],
        lambda row: layout_problems.WRONG_LABEL(value=quoted(cells.at(row)), wanted=expected),
    )


def _years(grid: Grid, role: str, faults: list[Fault]) -> Coded:
    column = grid.header.roles[role]
    years = grid.text(column).mapped(lambda text: year if (year := parse_date(text, None)) % 1 == 0 else math.nan)
    faults.append(_wrong(grid, column, years.each(math.isnan, bool), phrases.A_CALENDAR_YEAR))
    return years


def _labels(grid: Grid, place_column: int | None, strata: list[Coded], context: Context, faults: list[Fault]) -> Labels:
    roles, size = grid.header.roles, len(grid)
    file_settings = context.given
    if place_column is None:
        name = file_settings.location or context.titled_place or context.place_in_name(context.names[-1][1], ())
        places = Coded.constant(name, size)
        context.log.open_places.add(name)
    else:
        places = grid.text(place_column).mapped(lambda label: file_settings.location or clean(label))
        faults.append(_wrong(grid, place_column, places.each("".__eq__, bool), phrases.A_LOCATION))
        context.log.note_places(places.values, places.codes)
    sex = Coded.constant(list(SEXES).index(file_settings.sex) if file_settings.sex else BOTH, size)
    guess = None
    if "sex" in roles:
        cells = grid.text(roles["sex"]).mapped(clean).in_use()
        sexes, guess = read_sexes([file_settings.sexes.get(label, label) for label in cells.values])
        sexes = [code if label else UNKNOWN_SEX for label, code in zip(cells.values, sexes, strict=True)]
        sex = Coded(cells.codes, sexes)
        faults.append(_wrong(grid, roles["sex"], sex.each(NO_SEX.__eq__, bool), phrases.A_SEX))
    years = (
        _years(grid, "year", faults).mapped(Time)
        if "year" in roles
        else Coded.constant(context.time(Kind.DEATHS)[0], size)
    )
    stratum, first_rows = group_rows(np.zeros(size), *(cells.codes for cells in strata))
    titles = [Record(title=", ".join(cells.at(row) for cells in strata)) for row in first_rows.tolist()]
    return Labels(
        file=grid.file,
        line=grid.line,
        location=places.in_use().mapped(context.log.label_number),
        sex=sex,
        age=Coded.constant(TOTAL, size),
        times=(years, Coded.constant(NO_TIME, size)),
        record=Coded(stratum, titles),
        notes=[Coded.constant(guess, size)],
    )


Counts = tuple[dict[str, Numbers], dict[str, Coded]]  # by role: the numbers, and their column's name


def _counts(grid: Grid, roles: dict[str, str | None], log: Log) -> Counts:
    """`roles` gives each count's role in the header, where that is not its own name."""
    columns = {name: grid.header.roles[role or name] for name, role in roles.items()}
    numbers = read_numbers(grid, list(columns.values()), [], log, whole=True)
    if "" in log.settings.zeros:
        numbers = {column: counts.blanks_as_zero() for column, counts in numbers.items()}
    names = {name: Coded.constant(grid.header.names[column], len(grid)) for name, column in columns.items()}
    return {name: numbers[column] for name, column in columns.items()}, names


def _delays(grid: Grid, labels: Labels, faults: list[Fault], log: Log) -> Counts:
    roles = grid.header.roles
    role_of_deaths = next(role for role in Kind.DELAYS.traits.columns if role in roles)
    numbers, names = _counts(grid, {"deaths": role_of_deaths}, log)
    died = labels.times[0].each(lambda time: time.value, float)
    registered = _years(grid, "year_registered", faults).each(float, float)
    faults.append(
        Fault(
            np.flatnonzero((registered < died) & (numbers["deaths"].values != 0)),
            grid.header.names[roles["year_registered"]],
            lambda row: registration_problems.REGISTERED_BEFORE_DEATH(
                year=int(died[row]), registered=int(registered[row])
            ),
        )
    )
    return numbers | {"year_registered": Numbers(registered, {})}, names


def _of_records(grid: Grid, faults: list[Fault]) -> Counts:
    in_register = _yes_or_no(grid, "in_register", faults)
    in_other = _yes_or_no(grid, "in_other", faults)
    faults.append(
        Fault(np.flatnonzero(~in_register & ~in_other), "", lambda row: registration_problems.IN_NEITHER_LIST)
    )
    cells = (in_register & in_other, in_register & ~in_other, ~in_register & in_other)
    numbers = {role: Numbers(rows.astype(float), {}) for role, rows in zip(LINKED_COUNTS, cells, strict=True)}
    return numbers, dict.fromkeys(LINKED_COUNTS, Coded.constant("", len(grid)))


def _yes_or_no(grid: Grid, role: str, faults: list[Fault]) -> Array:
    column = grid.header.roles[role]
    cells = grid.text(column).mapped(lambda text: key(text.removesuffix(".0")))
    unclear = np.flatnonzero(cells.each(lambda word: word not in vocabulary.keys("yes", "no"), bool))
    faults.append(
        Fault(
            unclear,
            grid.header.names[column],
            lambda row: registration_problems.NOT_YES_OR_NO(value=quoted(cells.at(row))),
        )
    )
    return cells.each(vocabulary.keys("yes").__contains__, bool)


def _deaths_by_age(
    grid: Grid, labels: Labels, numbers: dict[str, Numbers], faults: list[Fault], log: Log
) -> Iterator[LongRows]:
    """The deaths registered so far, for each year of death that the table follows from its start without a fault."""
    ages = grid.text(grid.header.roles["age"]).mapped(lambda label: parse_age(clean(label)))
    deaths = numbers["deaths"].values
    died = labels.times[0].each(lambda time: time.value, float)
    is_faulty = ~(deaths >= 0) | ages.each(INVALID.__eq__, bool)
    for fault in faults:
        is_faulty[fault.rows] = True
    table = group_rows(labels.location.codes, labels.sex.codes, labels.times[0].codes)[0]
    is_sound = np.bincount(table, is_faulty)[table] == 0
    rows = np.flatnonzero(is_sound & (died >= np.fmin.reduce(numbers["year_registered"].values)))
    if not len(rows) or len(ages.values) < 8:
        return
    cell, positions = group_rows(table[rows], ages.codes[rows])
    sums = Numbers(np.bincount(cell, deaths[rows]), {})
    first_rows = rows[positions]
    times = (labels.times[0][first_rows], labels.times[1][first_rows])
    summed = Labels(
        grid.file[first_rows],
        grid.line[first_rows],
        labels.location[first_rows],
        labels.sex[first_rows],
        ages[first_rows],
        times,
        labels.record[first_rows],
    )
    names = {"deaths": Coded.constant("", len(first_rows))}
    yield replace(long_rows(Kind.DEATHS_OF_DELAYS, summed, log.records), numbers={"deaths": sums}, names=names)
