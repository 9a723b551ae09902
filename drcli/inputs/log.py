"""The record of one reading: files seen, problems found, labels met, and what became of the counts."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Array
from ..data.profiles import COUNTED, Entry
from ..data.series import InputFile
from ..messages import file_problems
from ..messages.catalogue import Level, Message
from ..messages.problems import InputError, Problem
from ..settings.options import Reading
from ..settings.per_file import FileSettings

_NOTHING_GIVEN = FileSettings()


class Record(NamedTuple):
    """What a publisher says of one version of a table. The higher `rank` is preferred."""

    source: int = COUNTED
    title: str = ""
    basis: str = ""  # versions that share it may be pieces of one table
    rank: tuple[object, ...] = ()
    concept: str = ""  # de facto or de jure


class Log:
    def __init__(self, settings: Reading) -> None:
        self.settings = settings
        self.files: list[InputFile] = []
        self.named = self.opened = 0  # files, for the progress bar
        self.labels: dict[tuple[str, bool], int] = {}  # of locations, and whether each is one of WHO's codes
        self.code_names: dict[str, str] = {}
        self.coded_warnings: list[tuple[str, int, Message, int, str]] = []  # about a code, until its name is known
        self.records: dict[Record, int] = {}
        self.locations: list[str] = []  # known once all files are read
        self.matched: set[tuple[str, str]] = set()  # the entries of the settings that found something
        self.supposed: dict[int, dict[str, Any]] = {}  # by file: settings that the user's own beat
        self._problems: list[tuple[int, Problem]] = []
        self._account: dict[tuple[str, int, str], float] = defaultdict(float)

    @property
    def problems(self) -> tuple[Problem, ...]:
        """In the order of the files, each once."""
        ordered = sorted(self._problems, key=lambda entry: (entry[0] < 0, entry[0], entry[1].line or 0))
        return tuple(dict.fromkeys(problem for _, problem in ordered))

    @property
    def account(self) -> tuple[Entry, ...]:
        entries = sorted(self._account.items(), key=lambda entry: (entry[0][1], entry[0][0]))
        return tuple(Entry(kind, self.files[file].name, fate, amount) for (kind, file, fate), amount in entries)

    @contextmanager
    def trial(self, keep: bool = True) -> Iterator[None]:
        """Forget what was reported if the attempt fails, or was only a test: it will be made again."""
        problems, labels = len(self._problems), len(self.labels)
        kept = False
        try:
            yield
            kept = keep
        finally:
            del self._problems[len(self._problems) if kept else problems :]
            while not kept and len(self.labels) > labels:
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

    def book(self, kind: str, fate: str, files: Array, amounts: Array) -> None:
        """Enter counts in the account, by their files."""
        if len(files):
            lowest = int(files.min())
            sums = np.bincount(files - lowest, amounts)
            for file in np.flatnonzero(sums).tolist():
                self._account[kind, lowest + file, fate] += float(sums[file])

    def given(self, file: int) -> FileSettings:
        """The entries of `files` that match, the later over the earlier, and --set over them all."""
        if not self.settings.files and not self.settings.set and file not in self.supposed:
            return _NOTHING_GIVEN
        name = self.files[file].name.replace("\\", "/")
        found: dict[str, Any] = {}
        sheet = re.fullmatch(r"(.*) \[(.*)\]", name)
        paths = [name, sheet[1]] if sheet else [name]
        paths += [path[: archive.end()] for path in paths if (archive := re.search(r"(?i)\.zip(?=/)", path))]
        for pattern, entry in self.settings.files.items():
            own = unicodedata.normalize("NFC", pattern).replace("\\", "/").removeprefix("./").casefold()
            ends = (unicodedata.normalize("NFC", path).casefold().split("/")[-own.count("/") - 1 :] for path in paths)
            if any(end == own or fnmatchcase(end, own) for end in map("/".join, ends)):
                self.matched.add(("files", pattern))
                found |= entry
        if {"year", "date"} & self.settings.set.keys():
            found |= {"year": None, "date": None}
        found |= self.settings.set
        for setting, value in self.supposed.get(file, {}).items():
            if isinstance(value, dict):
                found[setting] = value | found.get(setting, {})
            elif setting == "layout" or setting not in found:
                found[setting] = value
        return FileSettings(**found)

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
