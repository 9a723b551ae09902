"""Reading all inputs into one Dataset: files to grids, grids to long rows, and one assembly of them all."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

import pandas as pd

from ..problems import InputError
from ..series import Dataset
from ..settings import Settings
from .assembly.assemble import assemble
from .files.delimited import parse_text, parse_together
from .files.filelists import documents
from .files.grid import Grid, NotPlain, grid_of_frame
from .files.sources import Text, Workbook
from .files.workbooks import sheet_grids
from .layouts.choice import read_grid
from .layouts.long import LongRows
from .log import Log

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame
SMALL_FILE = 2**17  # files below this size that share a header are parsed together
BATCH_FILES = 1024


def read_inputs(
    sources: Sequence[Source], settings: Settings, tick: Callable[[int, int], None] | None = None
) -> Dataset:
    """`tick` is called with the number of files opened, and of those named so far."""
    log = Log(settings.reading)
    reader = _Reader(log)
    paths: list[str] = []
    for number, source in enumerate([*sources, None], start=1):
        if isinstance(source, str | os.PathLike):
            paths.append(os.fspath(source))
            continue
        for document in documents(paths, log):
            reader.add(document)
            if tick:
                tick(log.opened, log.named)
        paths = []
        reader.flush()
        if source is not None:
            reader.add_frame(source, log.add_file(f"DataFrame {number}"))
    return assemble(reader.parts, settings, log)


class _Reader:
    def __init__(self, log: Log) -> None:
        self.log = log
        self.parts: list[LongRows] = []
        self.waiting: dict[bytes, list[Text]] = {}  # small files by their first line

    @contextmanager
    def guarded(self, file: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.log.reject_file(file, error)

    def add(self, document: Text | Workbook) -> None:
        if isinstance(document, Workbook):
            with self.guarded(document.file):
                for grid in sheet_grids(document, self.log):
                    with self.guarded(grid.first_file):
                        self.add_grid(grid)
        elif len(document.data) < SMALL_FILE:
            first_line = document.data[: document.data.index(b"\n")]
            self.waiting.setdefault(first_line, []).append(document)
            if len(self.waiting[first_line]) >= BATCH_FILES:
                self.add_texts(self.waiting.pop(first_line))
        else:
            self.add_texts([document])

    def flush(self) -> None:
        for first_line in list(self.waiting):
            self.add_texts(self.waiting.pop(first_line))

    def add_texts(self, texts: list[Text]) -> None:
        """Plain files are read together; halving the batch finds those that are not."""
        if len(texts) == 1:
            with self.guarded(texts[0].file):
                self.add_grid(parse_text(texts[0], self.log.renames))
            return
        try:
            with self.log.trial():
                self.add_grid(parse_together(texts, self.log.renames))
        except (NotPlain, InputError):
            size = 1 if len(texts) <= 16 else (len(texts) + 3) // 4
            for start in range(0, len(texts), size):
                self.add_texts(texts[start : start + size])

    def add_frame(self, frame: pd.DataFrame, file: int) -> None:
        if not isinstance(frame, pd.DataFrame):
            raise TypeError(f"an input must be a path or a DataFrame, not {type(frame).__name__}")
        with self.guarded(file):
            self.add_grid(grid_of_frame(frame, file, self.log.renames))

    def add_grid(self, grid: Grid) -> None:
        self.parts += read_grid(grid, self.log)
