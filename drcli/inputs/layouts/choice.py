"""Which layout a table has: one of the named ones, individual records, or anything else, to be unpivoted."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from ...common.arrays import group_rows
from ...common.cleaning import clean, key
from ...data.series import BOTH, FEMALE, MALE
from ...messages import file_problems, layout_problems, phrases
from ...messages.problems import InputError, quoted
from ...settings import per_file
from ..files.columns import Coded, Mixed
from ..files.sheets import Sheet
from ..grids.grid import Grid, NotPlain, stem_of
from ..grids.numbers import looks_numeric
from ..grids.tables import SAMPLE_ROWS, Table
from ..labels import vocabulary
from ..labels.ages import INVALID, TOTAL, parse_age
from ..labels.phrases import measure_of, mentions, sex_in, time_label, years_in
from ..labels.sexes import NO_SEX, read_sexes, sex_of_word
from ..log import Log
from . import hmd, who
from .context import Obstacle, is_generic
from .described import described, for_sheet
from .long import LongRows
from .named import has_own_deaths, read_named
from .proposals import special_layouts
from .records import described_records, find_records, read_records
from .registration import read_registration
from .shipped import Shipped, recognised, shipped
from .tidy import read_tidy
from .undata import read_undata
from .unpivot.melting import Melted, melt
from .unpivot.reading import read_melted
from .unpivot.shape import without_marks_on_years

_OWN_READERS = {"who": who.read_who, "names": who.read_names, "undata": read_undata, "tidy": read_tidy}
_OWN_READERS |= dict.fromkeys(("delays", "linked"), read_registration)
_OF_ANY_LAYOUT = (
    file_problems.OPEN_QUOTATION,
    file_problems.TOO_MANY_COLUMNS,
    file_problems.TOO_MANY_CELLS,
    file_problems.CONTENT_TOO_LARGE,
)
_CAN_STAND_IN = {"year", "date", "kind", "keep", "scale"}
_NOT_UNDERSTOOD = {layout_problems.NO_AGE_LABELS.code, layout_problems.NO_BLOCK.code, file_problems.HEADER_LACKS.code}
PLAIN, DOUBTFUL, OTHER = range(3)  # as its header says; perhaps more, else so; surely more than its header says


def read_table(table: Table, log: Log) -> list[LongRows]:
    try:
        with log.trial():
            return _read_whole(table, log)
    except InputError as error:
        raise with_every_obstacle(error, partial(_read_whole, table, log), table.file, log) from None


def _read_whole(table: Table, log: Log) -> list[LongRows]:
    found = _read_or_melt(table, log, together=False)
    return list(read_melted([found])) if isinstance(found, Melted) else found


def with_every_obstacle(first: InputError, read: Callable[[], object], file: int, log: Log) -> InputError:
    """Each obstacle is passed with a stand-in for its setting, so that one refusal can name them all."""
    errors, before = [first], dict(log.supposed)
    while isinstance(last := errors[-1], Obstacle) and last.stand_in.keys() & _CAN_STAND_IN and len(errors) < 5:
        log.supposed[file] = log.supposed.get(file, {}) | per_file.entry(last.stand_in)
        try:
            with log.trial(keep=False):
                read()
            break
        except InputError as later:
            if not isinstance(later, Obstacle) or later.stand_in.keys() == last.stand_in.keys():
                break
            errors.append(later)
    log.supposed = before
    said = first.said
    for error in errors[1:]:
        said = phrases.ONE_THEN_OTHER(one=said, other=error.said)
    if not _has_remedy(first) and set(first.codes) & _NOT_UNDERSTOOD:
        said = phrases.SEE_DESCRIBE(problem=said)
    combined = InputError(said, first.line, first.column)
    combined.faulty = first.faulty
    return combined


def read_sheets(sheets: Sequence[Table], book: int, log: Log) -> list[LongRows]:
    """A workbook's sheets. Those that must be unpivoted are read together, as their names may be a dimension."""
    names = [stem_of(log.files[sheet.file].name) for sheet in sheets]
    together = sum(map(_is_part, names)) > 1 or {MALE, FEMALE} <= set(map(sex_of_word, names))
    together |= {MALE, FEMALE} <= {
        _titled_sex(sheet) for sheet, name in zip(sheets, names, strict=True) if is_generic(name)
    }
    parts, melted, passed = [], [], []
    for sheet, name in zip(sheets, names, strict=True):
        layouts = log.given(sheet.file).layout
        if len(sheets) > 1 and layouts and not isinstance(layouts, str) and not for_sheet(layouts, sheet.file, log):
            log.update_file(sheet.file, read_as="passed over")
            continue
        try:
            with log.trial():
                found = _read_or_melt(sheet, log, together)
                if isinstance(found, Melted):
                    with log.trial(keep=False):
                        list(read_melted([found]))
                    melted.append(found)
                else:
                    parts += found
        except InputError as error:
            passed.append((sheet, name, error))
    if not parts and not melted:
        if not passed:
            raise InputError(layout_problems.NO_DESCRIBED_SHEET)
        sheet, name, reason = max(passed, key=lambda entry: _names_a_table(entry[2]))
        reason = with_every_obstacle(reason, partial(_read_whole, sheet, log), sheet.file, log)
        raise InputError(layout_problems.IN_SHEET(name=quoted(name), fault=reason.said), reason.line, reason.column)
    for sheet, name, reason in passed:
        if reason.faulty:
            log.reject_file(sheet.file, reason)
            continue
        log.update_file(sheet.file, read_as="passed over")
        message = layout_problems.SHEET_PASSED_OVER if _names_a_table(reason) else layout_problems.SHEET_WITHOUT_TABLE
        log.report(book, message(name=quoted(name), fault=reason.said), reason.line)
    return parts + list(read_melted(melted))


def _titled_sex(table: Table) -> int:
    """The sex in the lines of text at the top of a sheet."""
    with suppress(InputError):
        top = table.sheet(4)
        rows = [list(filter(None, top.row(row))) for row in range(len(top.lines))]
        return sex_in(" ".join(cells[0] for cells in rows if len(cells) == 1))
    return NO_SEX


def _names_a_table(error: InputError) -> bool:
    bare = {layout_problems.NO_AGE_LABELS.code, layout_problems.NO_COUNT_COLUMN.code} & set(error.codes)
    return error.faulty or (not bare and (error.line is not None or _has_remedy(error)))


def _has_remedy(error: InputError) -> bool:
    return isinstance(error, Obstacle) and bool(error.stand_in)


def _read_or_melt(table: Table, log: Log, together: bool) -> list[LongRows] | Melted:
    if layout := log.given(table.file).layout:
        return _as_described(table, shipped()[layout] if isinstance(layout, str) else None, log)
    grid, lacking = None, None
    try:
        grid = table.grid(log.renames_of(table.file))
    except InputError as error:
        lacking = error
    plainness = _plainness(grid, log, together) if grid is not None else OTHER
    if plainness != PLAIN:
        try:
            with log.trial():
                if not log.renames_of(table.file) and (known := recognised(table.sheet(SAMPLE_ROWS))):
                    return _as_described(table, known, log)
                if records := find_records(table, log):
                    return read_records(table, records, log)
                found = _guessed(table.sheet(), log)
                if plainness == DOUBTFUL:
                    with log.trial(keep=False):
                        list(read_melted([found]))
                return found
        except InputError as error:
            if plainness == OTHER:
                raise _clearer(lacking, error) from None
    assert grid is not None
    try:
        return read_grid(grid, log)
    except InputError as error:
        error.faulty = True
        raise


def _as_described(table: Table, known: Shipped | None, log: Log) -> list[LongRows] | Melted:
    if known:
        log.supposed[table.file] = log.supposed.get(table.file, {}) | known.entry
        log.report(table.file, layout_problems.SHIPPED_LAYOUT(name=known.name))
    every = log.given(table.file).layout
    assert not isinstance(every, str)
    if not (layouts := for_sheet(every, table.file, log)):
        raise InputError(layout_problems.NO_DESCRIBED_SHEET)
    if not layouts[0].records:
        return described(table.sheet(), layouts, log)
    rows = read_records(table, described_records(table, layouts[0], log), log)
    if known and rows[0].heads.time1.min() < known.first_year:
        raise InputError(layout_problems.SHIPPED_TOO_EARLY(name=known.name, year=known.first_year))
    return rows


def _guessed(sheet: Sheet, log: Log) -> Melted:
    """A shape that is recognised as a whole is read through its description."""
    if layouts := special_layouts(sheet, log):
        return described(sheet, layouts, log)
    return melt(without_marks_on_years(sheet), log)


def _clearer(named: InputError | None, general: InputError) -> InputError:
    """A header that is nearly that of a period, mortality or completeness table is best explained as one."""
    if named is None:
        return general
    lacking = named.said.value("columns") if named.said.is_a(file_problems.HEADER_LACKS) else ()
    about_header = bool({"pop1", "pop2", "date1", "date2", "q5_0"} & set(lacking)) or named.said.is_a(*_OF_ANY_LAYOUT)
    return named if about_header or (named.column and not _has_remedy(general)) else general


def read_grid(grid: Grid, log: Log) -> list[LongRows]:
    """The long rows of a table with a named header. It is read whole or not at all."""
    if not len(grid):
        raise InputError(layout_problems.NO_ROWS)
    kind = grid.header.kind or ""
    if grid.file[0] != grid.file[-1] and (kind in _OWN_READERS or _plainness(grid, log, False) != PLAIN):
        raise NotPlain
    if kind in _OWN_READERS:
        parts = list(_OWN_READERS[kind](grid, log))
    elif hmd.is_hmd(grid):
        parts = list(hmd.read_hmd(grid, log))
    elif kind in ("expected", "summary"):
        marks = {"summary": "share_65", "mortality": "q45_15"}  # one table may serve as several
        kinds = dict.fromkeys([kind, *(own for own, role in marks.items() if grid.header.has(role))])
        parts = [part for own in reversed(kinds) for part in read_named(grid, own, log)]
    elif kind == "census" and has_own_deaths(grid):
        wanted = log.given(grid.first_file).kind
        parts = [part for own in ([wanted] if wanted else ["census", "deaths"]) for part in read_named(grid, own, log)]
    else:
        parts = list(read_named(grid, kind, log))
    names = set(grid.header.keys)
    log.matched |= {("columns", theirs) for _, theirs in log.renames_of(grid.first_file) if key(theirs) in names}
    return parts


def _plainness(grid: Grid, log: Log, together: bool) -> int:
    header = grid.header
    if header.kind not in ("census", "deaths", "counts") or hmd.is_hmd(grid) or not len(grid):
        return PLAIN
    given = log.given(grid.first_file)
    if header.kind != "census" and header.has("month") and len(grid.text(header.roles["month"]).values) > 1:
        return OTHER
    if (
        together
        or given.keep
        or given.records
        or given.sexes
        or (header.years and header.by_sex)
        or _has_second_header(grid)
    ):
        return OTHER
    age = grid.text(header.roles["age"])
    odd = age.each(lambda label: label not in given.ages and parse_age(label) == INVALID, bool)
    named = [column for column in header.unused if header.names[column]]
    if (
        any(
            mentions(header.names[column], "divisions", "place") and len(grid.text(column).values) > 1
            for column in named
        )
        and "location" not in header.roles
    ):
        return DOUBTFUL
    texts = [cells for column in named if len((cells := grid.text(column)).values) > 1 or _says_more(cells.values[0])]
    if any(_is_packed(header.names[column]) and looks_numeric(str(grid.text(column).at(0))) for column in named):
        return OTHER
    if any(_says_more(label) for cells in texts if len(cells.values) < 20 for label in cells.values):
        return DOUBTFUL if _repeats(grid, odd, texts, log) != OTHER else OTHER
    if (texts or odd.any()) and (found := _repeats(grid, odd, texts, log)):
        return found
    counts = [Mixed.of(grid.columns[column]) for column in header.number_columns]
    doubtful: bool | np.bool_ = (
        header.by_sex.keys() == {BOTH} and "sex" not in header.roles and bool(named or grid.titles)
    )
    doubtful |= bool(odd.mean() > 0.3) or (len(named) > 1 and "location" not in header.roles)
    doubtful |= (
        any("-" in own.text.values for own in counts) and age.each(lambda text: parse_age(text) == TOTAL, bool).any()
    )
    doubtful |= all(len(own.values) > 30 and (own.values == 1).all() for own in counts)
    if "sex" in header.roles and len((sex := grid.text(header.roles["sex"])).values) < 12:
        doubtful |= any(
            label.isdecimal() and found == NO_SEX for label, found in zip(sex.values, _sexes(sex), strict=True)
        )
    return DOUBTFUL if doubtful else PLAIN


def _says_more(label: str) -> bool:
    """A label of an unused column that may change what the counts are: a unit, or a part such as `Rural`."""
    return measure_of(label).known or _is_part(label)


def _is_part(label: str) -> bool:
    return any(key(label) in own for own in vocabulary.partitions())


def _sexes(cells: Coded) -> list[int]:
    try:
        return read_sexes(cells.values)[0]
    except InputError:
        return [MALE] * len(cells.values)


def _is_packed(name: str) -> bool:
    return (bool(years_in(name)) and not name.isdecimal()) or (len(name) == 5 and time_label(name) != name)


def _has_second_header(grid: Grid) -> bool:
    """Whether one of the first rows has no age, and words over the counts that say more of them."""
    rows = np.arange(min(len(grid), 3))
    first = grid.take(rows)
    ageless = first.text(grid.header.roles["age"]).each(lambda label: parse_age(label) == INVALID, bool)
    labels = set(grid.header.roles.values()) - set(grid.header.number_columns)
    texts = [clean(first.text(c).at(row)) for c in range(len(grid.columns)) if c not in labels for row in rows[ageless]]
    measures = [measure_of(text) for text in texts]
    said = any(sex_in(text) in (MALE, FEMALE) or key(text) in ("m", "f") or years_in(text) for text in texts)
    return said or any(own.not_counts or own.scale != 1 for own in measures) or len(set(texts) - {""}) > 1


def _repeats(grid: Grid, odd: np.ndarray, texts: Sequence[Coded], log: Log) -> int:
    """OTHER if a table's ages repeat, and the unused columns or the lines between the rows may say why."""
    header = grid.header
    keys = [grid.text(column).codes for role, column in header.roles.items() if column not in header.number_columns]
    if any(
        "" in grid.text(header.roles[role]).values
        for role in ("location", "sex", "year", "date")
        if role in header.roles
    ):
        keys = [
            _filled(grid.text(column)) for role, column in header.roles.items() if column not in header.number_columns
        ]
    rows = np.flatnonzero(~odd)
    if "location" not in header.roles and len(texts) == 1 and not any(map(_is_part, texts[0].values)):
        keys.append(texts[0].codes)
    repeated = len(rows) - len(group_rows(grid.file[rows], *(own[rows] for own in keys))[1]) if len(rows) else 0
    return OTHER if repeated > max(3, 0.02 * len(rows)) else PLAIN


def _filled(cells: Coded) -> np.ndarray:
    source = np.maximum.accumulate(np.where(cells.each(bool, bool), np.arange(len(cells.codes)), 0))
    return np.asarray(cells.codes[source])
