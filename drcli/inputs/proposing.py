"""For each file, a description that reads it as drcli does, with what was read and what is in doubt."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..data.dataset import Dataset
from ..data.kinds import Kind
from ..data.series import SEXES
from ..messages import assembly_problems, phrases
from ..messages.catalogue import Message
from ..messages.problems import InputError, Problem
from ..settings import Settings
from ..settings.layouts import FIXED_FORMS, NAMED_TABLES, TABLES_BY_AGE, Layout
from ..settings.per_file import FileSettings
from .files.sheets import Sheet
from .files.sources import Stored, Text
from .grids.filelists import documents
from .grids.grid import stem_of
from .grids.tables import Table, TextTable
from .grids.workbooks import is_workbook, sheet_tables, single_table
from .guessing.evidence import disclosure_of
from .guessing.proposals import proposed_layouts
from .guessing.records import find_records, layout_of_records
from .layouts.addresses import for_sheet
from .layouts.described import in_letters
from .layouts.shipped import recognised, shipped, with_columns
from .log import Log
from .privacy import Disclosure
from .reader import read_alone

# These are about a study as a whole, and are of no use for one file alone.
_OF_A_STUDY = (
    assembly_problems.LONE_CENSUS,
    assembly_problems.MORE_LONE_CENSUSES,
    assembly_problems.LACKS_PARTNER,
    assembly_problems.MORE_LACK_PARTNERS,
    assembly_problems.CENSUSES_UNDATED,
    assembly_problems.ESTIMATES_NOT_PAIRED,
    assembly_problems.ANNUAL_POPULATIONS,
)
_SHEET_ROLES = ("", "mixed", "location")  # what the names of a workbook's sheets may say


class Total(NamedTuple):
    kind: str
    location: str
    sex: str
    year: int
    counted: float


@dataclass(frozen=True)
class SheetProposal:
    name: str  # blank if the file has no sheets
    sheet: Sheet
    layouts: tuple[Layout, ...]
    disclosure: Disclosure
    in_letters: tuple[Layout, ...] = ()

    @property
    def needs_consent(self) -> bool:
        """Whether its layouts name counts, and so would let rows be shown that may be people."""
        return not self.disclosure.holds_counts and any(layout.counts for layout in self.layouts)


@dataclass(frozen=True)
class Proposal:
    name: str  # its key under `files`
    given: FileSettings
    proposed: FileSettings
    reads_alike: bool  # false if the file is read as it stands, and the proposal would read it otherwise
    needs_consent: bool  # true if the proposal would say of rows that may be people that they are counts
    sheets: tuple[SheetProposal, ...]
    totals: tuple[Total, ...]
    doubts: tuple[Problem, ...]

    @property
    def offered(self) -> FileSettings:
        """The settings that may be saved as they are."""
        return self.proposed if self.reads_alike and not self.needs_consent else self.given

    @property
    def lacking(self) -> list[str]:
        """The settings that its refusal asks for."""
        return list(dict.fromkeys(name for doubt in self.doubts for name in _settings_named(doubt.said)))


def _settings_named(message: Message) -> Iterator[str]:
    if message.is_a(phrases.GIVE_SETTING):
        yield message.value("setting")
    for _, value in message.values:
        if isinstance(value, Message):
            yield from _settings_named(value)


def propose(sources: Sequence[str], settings: Settings) -> tuple[list[Proposal], Log]:
    """The log has the files, and the problems of those that could not be opened."""
    log = Log(settings.reading)
    proposals = [_proposal(document, log, settings) for document in documents(sources, log)]
    short_names = [os.path.basename(proposal.name) for proposal in proposals]
    uses = Counter(short_names)
    named = zip(proposals, short_names, strict=True)
    return [replace(proposal, name=name) if uses[name] == 1 else proposal for proposal, name in named], log


def _proposal(document: Text | Stored, log: Log, settings: Settings) -> Proposal:
    """Propose a description, and read the file with it to check that it gives the same rows and notes."""
    name = log.files[document.file].name
    file_settings = log.given(document.file)
    as_it_stands = _read_with(file_settings, document, name, settings)
    with log.trial(keep=False):
        by_header = _by_header(document, log)
        is_named_table = any(layout.table in NAMED_TABLES and not layout.sheet for layout in by_header)
        by_names = by_header if is_named_table else ()
        sheets, shipped_name = ([], "") if by_names else _sheet_proposals(document, as_it_stands, log)
    was_read = bool(_totals(as_it_stands))
    best = as_it_stands
    proposed = replace(file_settings, layout=file_settings.layout or shipped_name or by_names)
    reads_alike = True
    needs_consent = not proposed.layout and any(sheet.needs_consent for sheet in sheets)
    if not proposed.layout and (attempts := _attempts(file_settings, sheets, as_it_stands)):
        proposed, reads_alike = attempts[0], not was_read
        if was_read and by_header:
            attempts.append(replace(file_settings, layout=by_header))
        for attempt in [] if needs_consent else attempts:
            described = _read_with(attempt, document, name, settings)
            if was_read and _reading(described) == _reading(as_it_stands):
                proposed, reads_alike = attempt, True
                break
            if not was_read and _totals(described):
                proposed, best = attempt, described
                if not described.rejected:
                    break
    doubts = tuple(problem for problem in best.problems if not problem.said.is_a(*_OF_A_STUDY) and problem.file)
    return Proposal(name, file_settings, proposed, reads_alike, needs_consent, tuple(sheets), _totals(best), doubts)


def _attempts(file_settings: FileSettings, sheets: list[SheetProposal], as_it_stands: Dataset) -> list[FileSettings]:
    """The settings to try: the sheets' layouts, with each role that the names of the sheets may have."""
    if not (layouts := _merged(sheets)):
        return []
    kinds = {total.kind for total in _totals(as_it_stands)}
    if len(kinds) == 1:
        file_settings = replace(file_settings, kind=kinds.pop())
    attempts = []
    for role in _SHEET_ROLES if len(sheets) > 1 else [""]:
        with_role = tuple(replace(layout, sheet_name=role) for layout in layouts)
        attempts.append(replace(file_settings, layout=with_role))
    return attempts


def _read_with(file_settings: FileSettings, document: Text | Stored, name: str, settings: Settings) -> Dataset:
    changed = {key: value for key, value in vars(file_settings).items() if value != getattr(FileSettings(), key)}
    reading = replace(settings.reading, files={}, set=changed, total=None, regions={}, census_coverage={})
    return read_alone(document, name, replace(settings, reading=reading))


def _by_header(document: Text | Stored, log: Log) -> tuple[Layout, ...]:
    """A description of each of the file's tables whose header says what it is."""
    layouts = []
    with suppress(InputError):
        tables = _tables(document, log)
        for table in tables:
            sheet = (stem_of(log.files[table.file].name).strip(),) if len(tables) > 1 else ()
            with suppress(InputError):
                header = table.grid(log.renames_of(table.file)).header
                names = {role: header.names[column] for role, column in header.roles.items()}
                if header.kind in FIXED_FORMS:
                    layouts.append(Layout(sheet, table=str(header.kind)))
                elif header.kind in (*NAMED_TABLES, *TABLES_BY_AGE) and not with_columns(header.keys):
                    layouts.append(Layout(sheet, table=str(header.kind), names=names))
    return tuple(layouts)


def _sheet_proposals(document: Text | Stored, dataset: Dataset, log: Log) -> tuple[list[SheetProposal], str]:
    """Those of the sheets that hold counts by age, and the name of the shipped description that fits."""
    by_names = (dataset.period_tables, dataset.mortality, dataset.completeness, dataset.expected, dataset.summary)
    if any(map(len, by_names)):
        return [], ""
    passed_over = {stem_of(file.name) for file in dataset.files if file.read_as == "passed over"}
    sheets, shipped_name = [], ""
    with suppress(InputError):
        for table in _tables(document, log):
            name = stem_of(log.files[table.file].name) if table.file != document.file else ""
            layout_setting = log.given(table.file).layout
            if not layout_setting and (description := recognised(table.sample)):
                layout_setting = shipped_name = description.name
                log.supposed[table.file] = dict(description.entry)
            layouts = shipped()[layout_setting].entry["layout"] if isinstance(layout_setting, str) else layout_setting
            if name not in passed_over:
                sheets.append(_sheet_proposal(table, name, for_sheet(layouts, table.file, log), log))
    aged = [sheet for sheet in sheets if any(map(_has_ages, sheet.layouts))]
    return aged or sorted(sheets, key=lambda sheet_proposal: sheet_proposal.sheet.codes.size)[-1:], shipped_name


def _tables(document: Text | Stored, log: Log) -> list[Table]:
    if isinstance(document, Text):
        return [TextTable(document, document.file)]
    return sheet_tables(document, log) if is_workbook(document) else [single_table(document, log)]


def _sheet_proposal(table: Table, name: str, layouts: list[Layout], log: Log) -> SheetProposal:
    sheet = table.sample
    if not layouts and (records := find_records(table, log)):
        layouts = [layout_of_records(records)]
    are_records = any(layout.records for layout in layouts)
    if not are_records:
        with suppress(InputError):
            sheet = table.sheet()
            layouts = layouts or proposed_layouts(sheet, log)
    lettered = []
    with suppress(InputError):
        lettered = [in_letters(sheet, layout, log) for layout in layouts]
    return SheetProposal(name, sheet, tuple(layouts), disclosure_of(table, log), tuple(lettered))


def _has_ages(layout: Layout) -> bool:
    roles = (*layout.rows.values(), *layout.columns.values(), *layout.cells.values(), *layout.headings)
    return any(role in ("age", "mixed", "birth_date") or "{age}" in role for role in roles)


def _merged(sheets: Sequence[SheetProposal]) -> list[Layout]:
    """Each layout once, with the names of the sheets that have it."""
    layouts: list[Layout] = []
    names: list[list[str]] = []
    for sheet in sheets:
        for layout in sheet.layouts:
            if layout not in layouts:
                layouts.append(layout)
                names.append([])
            names[layouts.index(layout)] += filter(None, [sheet.name.strip()])
    return [replace(layout, sheet=tuple(sheets)) for layout, sheets in zip(layouts, names, strict=True)]


def _totals(data: Dataset) -> tuple[Total, ...]:
    return tuple(
        Total(kind, data.locations[location], SEXES[sex], int(time), float(count))
        for kind, table in ((Kind.CENSUS.value, data.censuses), (Kind.DEATHS.value, data.deaths))
        for location, sex, time, count in zip(table.location, table.sex, table.time1, table.totals(), strict=True)
    )


def _reading(data: Dataset) -> list[tuple[object, ...]]:
    """Every table that was read, in order and with its notes. A saved description must not lift a warning."""
    return [
        (name, data.locations[location], sex, time, notes, np.trim_zeros(np.nan_to_num(counts).round(4), "b").tobytes())
        for name, table in (("population", data.censuses), ("deaths", data.deaths))
        for location, sex, time, notes, counts in zip(
            table.location, table.sex, table.time1, table.notes.lists, table.values[name], strict=True
        )
    ]
