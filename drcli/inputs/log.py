"""The record of one reading: files seen, problems found, labels met, and what became of the counts."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cache
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Array
from ..data.kinds import Kind
from ..data.profiles import COUNTED, Entry
from ..data.tables import InputFile
from ..messages import file_problems, layout_problems
from ..messages.catalogue import Level, Message
from ..messages.problems import InputError, Problem
from ..settings.options import Reading
from ..settings.per_file import FileSettings
from .privacy import CROWD, OF_COUNTS, Disclosure, shared_by_crowds, texts_in

_NOTHING_GIVEN = FileSettings()


class Record(NamedTuple):
    """What a publisher says of one version of a table. The higher `rank` is preferred."""

    source: int = COUNTED
    title: str = ""
    basis: str = ""  # versions that share it may be pieces of one table
    rank: tuple[object, ...] = ()
    concept: str = ""  # de facto or de jure


class Log:
    def __init__(self, settings: Reading, is_for_a_page: bool = False) -> None:
        self.settings = settings
        self.is_for_a_page = is_for_a_page  # a description of the file, which names no rare place
        self.files: list[InputFile] = []
        self.named = self.opened = 0  # files, for the progress bar
        self.labels: dict[tuple[str, bool], int] = {}  # of locations, and whether each is one of WHO's codes
        self.code_names: dict[str, str] = {}
        self.coded_warnings: list[tuple[str, int, Message, int, str]] = []  # about a code, until its name is known
        self.records: dict[Record, int] = {}
        self.locations: list[str] = []  # known once all files are read
        self.matched: set[tuple[str, str]] = set()  # the entries of the settings that found something
        self.supposed: dict[int, dict[str, Any]] = {}  # by file: drcli's settings, which the user's overrule
        self.disclosures: dict[int, Disclosure] = {}  # by file, for each table that has been looked at
        self.open_places: set[str] = set()  # the labels of places in records that may be shown
        self.read_with: dict[int, list[int]] = {}  # by file: the sheets whose cells its messages may quote
        self._problems: list[tuple[int, Problem]] = []
        self._account: dict[tuple[str, int, str], float] = defaultdict(float)

    @property
    def problems(self) -> tuple[Problem, ...]:
        """In the order of the files, each once, and without the cells that may not be shown."""

        def position(file_and_problem: tuple[int, Problem]) -> tuple[bool, int, int]:
            file, problem = file_and_problem
            return file < 0, file, problem.line or 0

        ordered = sorted(self._screened_problems(), key=position)
        return tuple(dict.fromkeys(problem for _, problem in ordered))

    def _screened_problems(self) -> Iterator[tuple[int, Problem]]:
        disclosure = cache(self.disclosure)
        for file, problem in self._problems:
            screened = problem
            for source in self.read_with.get(file, [file]):
                screened = disclosure(source).screened_problem(screened)
            yield file, screened
            if screened.message != problem.message:
                yield file, Problem.of(layout_problems.CELLS_HIDDEN(rows=CROWD), problem.file)

    def disclosure(self, file: int) -> Disclosure:
        """What may be shown of a file: that of its table, and the names that come from elsewhere.

        A file in which no table has been looked at, such as a damaged one, has no cells to hide.
        """
        of_table = self.disclosures.get(file, OF_COUNTS)
        if of_table.holds_counts:
            return of_table
        sheet_name = re.findall(r" \[(.*)\]$", self.files[file].name)
        settings = texts_in([self.given(file), self.settings.columns])
        return of_table.including([*sheet_name, *settings, *self.locations])

    def holds_counts(self, file: int) -> bool:
        return file in self.disclosures and self.disclosures[file].holds_counts

    def note_places(self, labels: Sequence[str], codes: Array) -> None:
        """A sorted table's first rows have few of its places, so these are judged by all rows. Each row has a code."""
        self.open_places.update(shared_by_crowds(labels, np.bincount(codes).tolist()))

    def screened(self, error: InputError, files: Sequence[int]) -> InputError:
        """The error of some sheets, as it may stand in a message about their workbook."""
        problem = Problem.of(error.said, line=error.line, column=error.column, level="error")
        for file in files:
            problem = self.disclosure(file).screened_problem(problem)
        return InputError(problem.said, problem.line, problem.column)

    @property
    def account(self) -> tuple[Entry, ...]:
        by_file_and_kind = sorted(self._account, key=itemgetter(1, 0))
        return tuple(
            Entry(kind, self.files[file].name, fate, self._account[kind, file, fate])
            for kind, file, fate in by_file_and_kind
        )

    @contextmanager
    def trial(self, keep: bool = True) -> Iterator[None]:
        """Forget what was reported if the attempt fails, or was only a test: it will be made again."""
        problems_before, labels_before = len(self._problems), len(self.labels)
        kept = False
        try:
            yield
            kept = keep
        finally:
            if not kept:
                del self._problems[problems_before:]
                while len(self.labels) > labels_before:
                    self.labels.popitem()

    def add_file(self, name: str, sha256: str = "", path: str = "") -> int:
        self.files.append(InputFile(name, sha256, path))
        return len(self.files) - 1

    def update_file(self, file: int, **changes: str) -> None:
        self.files[file] = replace(self.files[file], **changes)

    def report(
        self, file: int, message: Message, line: int | None = None, column: str = "", level: Level | None = None
    ) -> None:
        """`file` is -1 for a problem of the inputs as a whole. `level` overrules the declared one."""
        name = self.files[file].name if file >= 0 else ""
        self._problems.append((int(file), Problem.of(message, name, int(line) if line else None, column, level)))

    def report_each(self, files: Array, message: Message, level: Level | None = None) -> None:
        for file in np.unique(files):
            self.report(file, message, level=level)

    def reject_file(self, file: int, error: InputError) -> None:
        self.update_file(file, read_as="rejected")
        self.report(file, file_problems.FILE_LEFT_OUT(fault=error.said), error.line, error.column)

    def book(self, kind: Kind, fate: str, files: Array, amounts: Array) -> None:
        """Enter counts in the account, by their files."""
        if len(files):
            lowest = int(files.min())
            sums = np.bincount(files - lowest, amounts)
            for file in np.flatnonzero(sums).tolist():
                self._account[kind.value, lowest + file, fate] += float(sums[file])

    def given(self, file: int) -> FileSettings:
        """The settings for one file. A later entry of `files` overrules an earlier one, and --set overrules all."""
        if not self.settings.files and not self.settings.set and file not in self.supposed:
            return _NOTHING_GIVEN
        paths = _paths_of(self.files[file].name)
        merged: dict[str, Any] = {}
        for pattern, file_settings in self.settings.files.items():
            if _matches(pattern, paths):
                self.matched.add(("files", pattern))
                merged |= file_settings
        if {"year", "date"} & self.settings.set.keys():
            merged |= {"year": None, "date": None}
        merged |= self.settings.set
        for setting, value in self.supposed.get(file, {}).items():
            if isinstance(value, dict):
                merged[setting] = value | merged.get(setting, {})
            elif setting == "layout" or setting not in merged:
                merged[setting] = value
        return FileSettings(**merged)

    def renames_of(self, file: int) -> tuple[tuple[str, str], ...]:
        return tuple({**self.settings.columns, **self.given(file).columns}.items())

    def kind_of(self, file: int) -> str | None:
        """What the config's `kinds` or `files` says that a file holds."""
        if kind := self.given(file).kind:
            return kind
        name = self.files[file].name.replace("\\", "/")
        for end, kind in self.settings.kinds.items():
            if f"/{name}".endswith(f"/{end}") or name.endswith(f"[{end}]"):
                self.matched.add(("kinds", end))
                return kind
        return None

    def label_number(self, label: str, is_code: bool = False) -> int:
        return self.labels.setdefault((label, is_code), len(self.labels))


def _paths_of(name: str) -> list[str]:
    """The names by which the config may refer to a file: its own, its workbook's, and its archive's."""
    name = name.replace("\\", "/")
    sheet = re.fullmatch(r"(.*) \[(.*)\]", name)
    paths = [name, sheet[1]] if sheet else [name]
    return paths + [path[: archive.end()] for path in paths if (archive := re.search(r"(?i)\.zip(?=/)", path))]


def _matches(pattern: str, paths: list[str]) -> bool:
    """Whether the pattern fits the end of one of the paths, in upper or lower case."""
    pattern = unicodedata.normalize("NFC", pattern).replace("\\", "/").removeprefix("./").casefold()
    depth = pattern.count("/") + 1
    for path in paths:
        folders_and_name = unicodedata.normalize("NFC", path).casefold().split("/")
        end = "/".join(folders_and_name[-depth:])
        if end == pattern or fnmatchcase(end, pattern):
            return True
    return False
