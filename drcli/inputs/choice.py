"""Which layout a table has: one of the named ones, individual records, or anything else, to be unpivoted."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from ..common.cleaning import key
from ..data.kinds import Kind
from ..data.series import FEMALE, MALE
from ..messages import file_problems, layout_problems, phrases
from ..messages.problems import InputError, quoted
from ..settings import per_file
from ..settings.layouts import Layout
from .files.sheets import Sheet
from .grids.grid import Grid, NotPlain, stem_of
from .grids.tables import Table
from .guessing.evidence import disclosure_of, is_one_table, names_counts
from .guessing.plainness import (
    DOUBTFUL,
    OTHER,
    PLAIN,
    is_part,
    plainness_of,
)
from .guessing.proposals import special_layouts
from .guessing.records import find_records
from .guessing.tables import guessed_tables
from .labels.phrases import sex_in
from .labels.sexes import NO_SEX, sex_of_word
from .layouts import hmd, who
from .layouts.addresses import for_sheet
from .layouts.context import Obstacle, is_generic
from .layouts.described import described
from .layouts.long import LongRows
from .layouts.named import read_named
from .layouts.named_labels import has_own_deaths
from .layouts.record_columns import described_records
from .layouts.records import read_records
from .layouts.registration import read_registration
from .layouts.shipped import Shipped, recognised, shipped, with_columns
from .layouts.tidy import read_tidy
from .layouts.undata import read_undata
from .layouts.unpivot.melting import Melted, melted_sections
from .layouts.unpivot.reading import read_melted
from .layouts.unpivot.shape import without_marks_on_years
from .log import Log
from .privacy import OF_COUNTS

_OWN_READERS = {"who": who.read_who, "names": who.read_names, "undata": read_undata, "tidy": read_tidy}
_OWN_READERS |= dict.fromkeys((Kind.DELAYS, Kind.LINKED), read_registration)
_OF_ANY_LAYOUT = (
    file_problems.OPEN_QUOTATION,
    file_problems.TOO_MANY_COLUMNS,
    file_problems.TOO_MANY_CELLS,
    file_problems.CONTENT_TOO_LARGE,
)
_CAN_STAND_IN = {"year", "date", "kind", "keep", "scale"}
_NOT_UNDERSTOOD = {layout_problems.NO_AGE_LABELS.code, layout_problems.NO_BLOCK.code, file_problems.HEADER_LACKS.code}


def read_table(table: Table, log: Log) -> list[LongRows]:
    try:
        with log.trial():
            return _read_whole(table, log)
    except InputError as error:
        raise with_every_obstacle(error, partial(_read_whole, table, log), table.file, log) from None


def _read_whole(table: Table, log: Log) -> list[LongRows]:
    contents = _read_or_melt(table, log, together=False)
    return list(read_melted([contents])) if isinstance(contents, Melted) else contents


def with_every_obstacle(first_error: InputError, read: Callable[[], object], file: int, log: Log) -> InputError:
    """One error that names every setting that the file needs.

    To find the next obstacle, the file is read again with a made-up value for the setting that the last one asks for.
    """
    errors = [first_error]
    supposed_before = dict(log.supposed)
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
    log.supposed = supposed_before
    message = first_error.said
    for error in errors[1:]:
        message = phrases.ONE_THEN_OTHER(one=message, other=error.said)
    if not _has_remedy(first_error) and set(first_error.codes) & _NOT_UNDERSTOOD:
        message = phrases.SEE_DESCRIBE(problem=message)
    combined = InputError(message, first_error.line, first_error.column)
    combined.faulty = first_error.faulty
    return combined


def read_sheets(sheets: Sequence[Table], book: int, log: Log) -> list[LongRows]:
    """A workbook's sheets. Those that must be unpivoted are read together, as their names may be a dimension."""
    names = [stem_of(log.files[sheet.file].name) for sheet in sheets]
    together = sum(map(is_part, names)) > 1 or {MALE, FEMALE} <= set(map(sex_of_word, names))
    titled_sexes = {_titled_sex(sheet) for sheet, name in zip(sheets, names, strict=True) if is_generic(name)}
    together |= {MALE, FEMALE} <= titled_sexes
    parts, melted, failures = [], [], []
    for sheet, name in zip(sheets, names, strict=True):
        layouts = log.given(sheet.file).layout
        if len(sheets) > 1 and layouts and not isinstance(layouts, str) and not for_sheet(layouts, sheet.file, log):
            log.update_file(sheet.file, read_as="passed over")
            continue
        try:
            with log.trial():
                contents = _read_or_melt(sheet, log, together)
                if isinstance(contents, Melted):
                    with log.trial(keep=False):
                        list(read_melted([contents]))
                    melted.append(contents)
                else:
                    parts += contents
        except InputError as error:
            failures.append((sheet, name, error))
    if not parts and not melted:
        if not failures:
            raise InputError(layout_problems.NO_DESCRIBED_SHEET)
        sheet, name, reason = max(failures, key=lambda failure: _names_a_table(failure[2]))
        reason = with_every_obstacle(reason, partial(_read_whole, sheet, log), sheet.file, log)
        reason = log.screened(reason, [sheet.file])
        raise InputError(layout_problems.IN_SHEET(name=quoted(name), fault=reason.said), reason.line, reason.column)
    for sheet, name, reason in failures:
        if reason.faulty:
            log.reject_file(sheet.file, reason)
            continue
        log.update_file(sheet.file, read_as="passed over")
        message = layout_problems.SHEET_PASSED_OVER if _names_a_table(reason) else layout_problems.SHEET_WITHOUT_TABLE
        log.report(book, message(name=quoted(name), fault=log.screened(reason, [sheet.file]).said), reason.line)
    return parts + _read_together(melted, log)


def _read_together(sheets: Sequence[Melted], log: Log) -> list[LongRows]:
    """What is said of one of these sheets may quote any of them."""
    files = [sheet.context.file for sheet in sheets]
    log.read_with |= dict.fromkeys(files, files)
    try:
        return list(read_melted(sheets))
    except InputError as error:
        raise log.screened(error, files) from None


def _titled_sex(table: Table) -> int:
    """The sex in the lines of text at the top of a sheet."""
    with suppress(InputError):
        top = table.sheet(4)
        rows = [list(filter(None, top.row(row))) for row in range(len(top.lines))]
        return sex_in(" ".join(cells[0] for cells in rows if len(cells) == 1))
    return NO_SEX


def _names_a_table(error: InputError) -> bool:
    """Whether an error is about a table that was found, and not about a sheet that has none."""
    bare = {layout_problems.NO_AGE_LABELS.code, layout_problems.NO_COUNT_COLUMN.code} & set(error.codes)
    return error.faulty or (not bare and (error.line is not None or _has_remedy(error)))


def _has_remedy(error: InputError) -> bool:
    return isinstance(error, Obstacle) and bool(error.stand_in)


def _read_or_melt(table: Table, log: Log, together: bool) -> list[LongRows] | Melted:
    """The long rows, or a melted table that is still to be read. `together` says that it is one of several parts."""
    try:
        return _contents(table, log, together)
    finally:
        if table.file not in log.disclosures:  # most tables have shown what they are while they were read
            log.disclosures[table.file] = disclosure_of(table, log)


def _contents(table: Table, log: Log, together: bool) -> list[LongRows] | Melted:
    if layout := log.given(table.file).layout:
        return _as_described(table, shipped()[layout] if isinstance(layout, str) else None, log)
    grid, header_error = None, None
    try:
        grid = table.grid(log.renames_of(table.file))
    except InputError as error:
        header_error = error
    plainness = _plainness(grid, log, together) if grid is not None else OTHER
    if grid is not None and not log.renames_of(table.file) and (description := with_columns(grid.header.keys)):
        return _as_described(table, description, log)
    if plainness != PLAIN:
        try:
            with log.trial():
                if not log.renames_of(table.file) and (description := recognised(table.sample)):
                    return _as_described(table, description, log)
                if records := find_records(table, log):
                    return read_records(table, records, log)
                melted = _guessed(table.sheet(), log)
                if plainness == DOUBTFUL:
                    with log.trial(keep=False):
                        list(read_melted([melted]))
                return melted
        except InputError as error:
            if plainness == OTHER:
                raise _clearer(header_error, error) from None
    assert grid is not None
    try:
        return read_grid(grid, log)
    except InputError as error:
        error.faulty = True
        raise


def _as_described(table: Table, description: Shipped | None, log: Log) -> list[LongRows] | Melted:
    if description:
        log.supposed[table.file] = log.supposed.get(table.file, {}) | description.entry
        log.report(table.file, layout_problems.SHIPPED_LAYOUT(name=description.name))
    all_layouts = log.given(table.file).layout
    assert not isinstance(all_layouts, str)
    if not (layouts := for_sheet(all_layouts, table.file, log)):
        raise InputError(layout_problems.NO_DESCRIBED_SHEET)
    if layouts[0].table:
        return _read_by_names(table, layouts[0], log)
    if not layouts[0].records:
        return described(without_marks_on_years(table.sheet()), layouts, log)
    rows = read_records(table, described_records(table, layouts[0], log), log)
    if description and rows[0].heads.time1.min() < description.first_year:
        raise InputError(layout_problems.SHIPPED_TOO_EARLY(name=description.name, year=description.first_year))
    return rows


def _read_by_names(table: Table, layout: Layout, log: Log) -> list[LongRows]:
    grid = table.grid(tuple({**dict(log.renames_of(table.file)), **layout.names}.items()))
    if absent := [name for name in layout.names.values() if key(name) not in grid.header.keys]:
        raise InputError(layout_problems.NO_SUCH_COLUMN(name=quoted(absent[0])))
    if grid.header.kind != layout.table:
        raise InputError(layout_problems.OTHER_TABLE(kind=layout.table))
    return read_grid(grid, log)


def _guessed(sheet: Sheet, log: Log) -> Melted:
    """A shape that is recognised as a whole is read through its description."""
    if layouts := special_layouts(sheet, log):
        return described(sheet, layouts, log)
    return melted_sections(*guessed_tables(without_marks_on_years(sheet), log))


def _clearer(of_header: InputError | None, general: InputError) -> InputError:
    """A header that is nearly that of a period, mortality or completeness table is best explained as one."""
    if of_header is None:
        return general
    lacking = of_header.said.value("columns") if of_header.said.is_a(file_problems.HEADER_LACKS) else ()
    about_header = bool({"pop1", "pop2", "date1", "date2", "q5_0"} & set(lacking)) or of_header.said.is_a(
        *_OF_ANY_LAYOUT
    )
    return of_header if about_header or (of_header.column and not _has_remedy(general)) else general


def read_grid(grid: Grid, log: Log) -> list[LongRows]:
    """The long rows of a table with a named header. It is read whole or not at all."""
    if not len(grid):
        raise InputError(layout_problems.NO_ROWS)
    kind = grid.header.kind or ""
    has_own_reader = kind in _OWN_READERS or with_columns(grid.header.keys)
    if grid.file[0] != grid.file[-1] and (has_own_reader or _plainness(grid, log, False) != PLAIN):
        raise NotPlain
    if not log.given(grid.first_file).records and names_counts(grid) and is_one_table(grid):
        log.disclosures |= dict.fromkeys(grid.files, OF_COUNTS)
    elif len(grid.files) > 1:
        raise NotPlain  # what may be shown is judged file by file
    if kind in _OWN_READERS:
        parts = list(_OWN_READERS[kind](grid, log))
    elif hmd.is_hmd(grid):
        parts = list(hmd.read_hmd(grid, log))
    elif kind is Kind.EXPECTED or kind is Kind.SUMMARY:
        marks = {Kind.SUMMARY: "share_65", Kind.MORTALITY: "q45_15"}  # one table may serve as several
        further_kinds = [further for further, role in marks.items() if grid.header.has(role) and further != kind]
        parts = _read_as(grid, [*reversed(further_kinds), kind], log)
    elif kind is Kind.CENSUS and has_own_deaths(grid):
        chosen_kind = log.given(grid.first_file).kind
        parts = _read_as(grid, [Kind.named(chosen_kind)] if chosen_kind else [Kind.CENSUS, Kind.DEATHS], log)
    else:
        parts = list(read_named(grid, kind if isinstance(kind, Kind) else None, log))
    names = set(grid.header.keys)
    log.matched |= {("columns", theirs) for _, theirs in log.renames_of(grid.first_file) if key(theirs) in names}
    return parts


def _plainness(grid: Grid, log: Log, together: bool) -> int:
    return PLAIN if hmd.is_hmd(grid) else plainness_of(grid, log, together)


def _read_as(grid: Grid, kinds: list[Kind], log: Log) -> list[LongRows]:
    return [rows for kind in kinds for rows in read_named(grid, kind, log)]
