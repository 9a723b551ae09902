"""The record of one reading: files seen, problems found and locations named."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..problems import InputError, Level, Problem
from ..series import InputFile
from ..settings.options import Reading
from .words import location_name


class Log:
    def __init__(self, settings: Reading) -> None:
        self.settings = settings
        self.renames = tuple(settings.columns.items())
        self.files: list[InputFile] = []
        self.named = self.opened = 0  # files, for the progress bar
        self.locations: list[str] = []
        self._problems: list[tuple[int, Problem]] = []
        self._numbers: dict[str, int] = {}
        self._by_label: dict[str, int] = {}
        self._aliases = {location_name(old): location_name(new) for old, new in settings.locations.items()}
        self.wanted_locations = {self.location_key(name) for name in settings.location}

    @property
    def problems(self) -> tuple[Problem, ...]:
        """In the order of the files, each once."""
        ordered = sorted(self._problems, key=lambda entry: (entry[0] < 0, entry[0], entry[1].line or 0))
        return tuple(dict.fromkeys(problem for _, problem in ordered))

    @contextmanager
    def trial(self) -> Iterator[None]:
        """Forget what was reported if the attempt fails: it will be made again another way."""
        before = len(self._problems)
        try:
            yield
        except BaseException:
            del self._problems[before:]
            raise

    def add_file(self, name: str, sha256: str = "", path: str = "") -> int:
        self.files.append(InputFile(name, sha256, path))
        return len(self.files) - 1

    def update_file(self, file: int, **changes: str) -> None:
        self.files[file] = replace(self.files[file], **changes)

    def report(self, level: Level, file: int, message: str, line: int | None = None, column: str = "") -> None:
        """`file` is -1 for a problem of the inputs as a whole."""
        name = self.files[file].name if file >= 0 else ""
        self._problems.append((file, Problem(level, message, name, int(line) if line else None, column)))

    def reject_file(self, file: int, error: InputError) -> None:
        self.update_file(file, read_as="rejected")
        self.report("error", file, f"{error} The file was left out.", error.line, error.column)

    def kind_of(self, file: int) -> str | None:
        """What the config's `kinds` says that a file holds."""
        name = self.files[file].name.replace("\\", "/")
        kinds = self.settings.kinds.items()
        return next((kind for end, kind in kinds if f"/{name}".endswith(f"/{end}") or name.endswith(f"[{end}]")), None)

    def location_name(self, label: str) -> str:
        name = location_name(label)
        return self._aliases.get(name, name)

    def location_key(self, label: str) -> str:
        return self.location_name(label).casefold()

    def location_number(self, label: str) -> int:
        if label not in self._by_label:
            name = self.location_name(label)
            if name not in self._numbers:
                self._numbers[name] = len(self.locations)
                self.locations.append(name)
            self._by_label[label] = self._numbers[name]
        return self._by_label[label]
