"""Which layout a table has: one of the named ones, individual records, or anything else, to be unpivoted."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from ...common.arrays import group_rows
from ...common.cleaning import clean, key
from ...data.kinds import ONE_COUNT_BY_AGE, Kind
from ...data.series import BOTH, FEMALE, MALE
from ...messages import file_problems, layout_problems, phrases
from ...messages.problems import InputError, quoted
from ...settings import per_file
from ...settings.layouts import Layout
from ..files.columns import Coded, Mixed
from ..files.sheets import Sheet
from ..grids.grid import Grid, NotPlain, stem_of
from ..grids.numbers import looks_numeric
from ..grids.tables import Table
from ..labels import vocabulary
from ..labels.ages import INVALID, TOTAL, parse_age
from ..labels.phrases import measure_of, mentions, sex_in, time_label, years_in
from ..labels.sexes import NO_SEX, read_sexes, sex_of_word
from ..log import Log
from ..privacy import OF_COUNTS
from . import hmd, who
from .context import Obstacle, is_generic
from .described import described, for_sheet
from .evidence import disclosure_of, is_one_table, names_counts
from .long import LongRows
from .named import read_named
from .named_labels import has_own_deaths
from .proposals import special_layouts
from .record_columns import described_records, find_records
from .records import read_records
from .registration import read_registration
from .shipped import Shipped, recognised, shipped, with_columns
from .tidy import read_tidy
from .undata import read_undata
from .unpivot.melting import Melted, melt
from .unpivot.reading import read_melted
from .unpivot.shape import without_marks_on_years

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
# A PLAIN table is read by its header alone, and an OTHER one never is.
# A DOUBTFUL one is first tried as records or unpivoted, and is read by its header if that fails.
PLAIN, DOUBTFUL, OTHER = range(3)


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
    together = sum(map(_is_part, names)) > 1 or {MALE, FEMALE} <= set(map(sex_of_word, names))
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
    return melt(without_marks_on_years(sheet), log)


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


def _read_as(grid: Grid, kinds: list[Kind], log: Log) -> list[LongRows]:
    return [rows for kind in kinds for rows in read_named(grid, kind, log)]


def _plainness(grid: Grid, log: Log, together: bool) -> int:
    """PLAIN, DOUBTFUL or OTHER: whether the header says all that is needed to read the table."""
    header = grid.header
    if header.kind not in (*ONE_COUNT_BY_AGE, "counts") or hmd.is_hmd(grid) or not len(grid):
        return PLAIN
    file_settings = log.given(grid.first_file)
    if header.kind is not Kind.CENSUS and header.has("month") and len(grid.text(header.roles["month"]).values) > 1:
        return OTHER
    if together or file_settings.keep or file_settings.records or file_settings.sexes:
        return OTHER
    if (header.years and header.by_sex) or _has_second_header(grid):
        return OTHER
    age = grid.text(header.roles["age"])
    is_ageless = age.each(lambda label: label not in file_settings.ages and parse_age(label) == INVALID, bool)
    unused = [(header.names[column], grid.text(column)) for column in header.unused if header.names[column]]
    is_divided = any(mentions(name, "divisions", "place") and len(cells.values) > 1 for name, cells in unused)
    if is_divided and "location" not in header.roles:
        return DOUBTFUL
    telling = [cells for _, cells in unused if len(cells.values) > 1 or _says_more(cells.values[0])]
    if any(_is_packed(name) and looks_numeric(str(cells.at(0))) for name, cells in unused):
        return OTHER
    if any(_says_more(label) for cells in telling if len(cells.values) < 20 for label in cells.values):
        return OTHER if _ages_repeat(grid, is_ageless, telling) else DOUBTFUL
    if (telling or is_ageless.any()) and _ages_repeat(grid, is_ageless, telling):
        return OTHER
    return DOUBTFUL if _is_doubtful(grid, age, is_ageless, len(unused)) else PLAIN


def _is_doubtful(grid: Grid, age: Coded, is_ageless: np.ndarray, unused_columns: int) -> bool:
    """Whether there is a lesser sign that the header does not say everything."""
    header = grid.header
    if header.by_sex.keys() == {BOTH} and "sex" not in header.roles and (unused_columns or grid.titles):
        return True
    if is_ageless.mean() > 0.3 or (unused_columns > 1 and "location" not in header.roles):
        return True
    columns = [Mixed.of(grid.columns[column]) for column in header.number_columns]
    has_dashes = any("-" in counts.text.values for counts in columns)
    if has_dashes and age.each(lambda label: parse_age(label) == TOTAL, bool).any():
        return True  # the totals may show that the dashes are zeros
    if all(len(counts.values) > 30 and (counts.values == 1).all() for counts in columns):
        return True  # the rows may be individual records
    if "sex" in header.roles and len((cells := grid.text(header.roles["sex"])).values) < 12:
        return any(label.isdecimal() and sex == NO_SEX for label, sex in zip(cells.values, _sexes(cells), strict=True))
    return False


def _says_more(label: str) -> bool:
    """A label of an unused column that may change what the counts are: a unit, or a part such as `Rural`."""
    return measure_of(label).known or _is_part(label)


def _is_part(label: str) -> bool:
    return any(key(label) in partition for partition in vocabulary.partitions())


def _sexes(cells: Coded) -> list[int]:
    try:
        return read_sexes(cells.values)[0]
    except InputError:
        return [MALE] * len(cells.values)


def _is_packed(name: str) -> bool:
    """Whether a column's name holds a year and something more, as `POP2010` does."""
    return (bool(years_in(name)) and not name.isdecimal()) or (len(name) == 5 and time_label(name) != name)


def _has_second_header(grid: Grid) -> bool:
    """Whether one of the first rows has no age, and has words over the counts that say more about them."""
    rows = np.arange(min(len(grid), 3))
    top = grid.take(rows)
    is_ageless = top.text(grid.header.roles["age"]).each(lambda label: parse_age(label) == INVALID, bool)
    label_columns = set(grid.header.roles.values()) - set(grid.header.number_columns)
    columns = [column for column in range(len(grid.columns)) if column not in label_columns]
    texts = [clean(top.text(column).at(row)) for column in columns for row in rows[is_ageless]]
    has_sex_or_year = any(sex_in(text) in (MALE, FEMALE) or key(text) in ("m", "f") or years_in(text) for text in texts)
    has_unit = any(measure.not_counts or measure.scale != 1 for measure in map(measure_of, texts))
    return has_sex_or_year or has_unit or len(set(texts) - {""}) > 1


def _ages_repeat(grid: Grid, is_ageless: np.ndarray, unused: Sequence[Coded]) -> bool:
    """Whether many rows have the same labels. The unused columns, or the lines between the rows, may say why."""
    roles = grid.header.roles
    labels = [grid.text(column) for column in roles.values() if column not in grid.header.number_columns]
    has_blanks = any(
        "" in grid.text(roles[role]).values for role in ("location", "sex", "year", "date") if role in roles
    )
    keys = [_filled(cells) if has_blanks else cells.codes for cells in labels]
    if "location" not in roles and len(unused) == 1 and not any(map(_is_part, unused[0].values)):
        keys.append(unused[0].codes)  # it will serve as the location
    rows = np.flatnonzero(~is_ageless)
    if not len(rows):
        return False
    distinct = len(group_rows(grid.file[rows], *(codes[rows] for codes in keys))[1])
    return len(rows) - distinct > max(3, 0.02 * len(rows))


def _filled(cells: Coded) -> np.ndarray:
    source = np.maximum.accumulate(np.where(cells.each(bool, bool), np.arange(len(cells.codes)), 0))
    return np.asarray(cells.codes[source])
