"""Reading all inputs into one Dataset: files to grids, grids to long rows, and one assembly of them all."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeAlias

import pandas as pd

from ..data.dataset import Dataset
from ..messages.problems import InputError
from ..settings import Settings
from ..settings.per_file import FileSettings
from .assembly.assemble import assemble
from .choice import read_grid, read_sheets, read_table
from .files.sources import Stored, Text
from .grids.delimited import parse_together
from .grids.filelists import documents
from .grids.grid import NotPlain
from .grids.tables import FrameTable, TextTable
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


def read_alone(document: Text | Stored, name: str, settings: Settings) -> Dataset:
    """One file, as if it were the only input. It is read for its description."""
    log = Log(settings.reading, is_for_a_page=True)
    reader = _Reader(log)
    reader.add(replace(document, file=log.add_file(name)))
    reader.flush()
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

    def add(self, document: Text | Stored) -> None:
        log = self.log
        if isinstance(document, Stored):
            from .grids.workbooks import is_workbook, sheet_tables, single_table

            with self.guarded(document.file):
                if not is_workbook(document):
                    self.parts += read_table(single_table(document, log), log)
                elif (sheets := sheet_tables(document, log))[0].file == document.file:
                    self.parts += read_table(sheets[0], log)
                else:
                    self.parts += read_sheets(sheets, document.file, log)
        elif len(document.data) < SMALL_FILE and log.given(document.file) == FileSettings():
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
        """Plain files are read together. If some are not plain, the batch is split until they stand alone."""
        if len(texts) == 1:
            with self.guarded(texts[0].file):
                self.parts += read_table(TextTable(texts[0], texts[0].file), self.log)
            return
        try:
            with self.log.trial():
                self.parts += read_grid(parse_together(texts, self.log.renames_of(texts[0].file)), self.log)
        except (NotPlain, InputError):
            size = 1 if len(texts) <= 16 else (len(texts) + 3) // 4
            for start in range(0, len(texts), size):
                self.add_texts(texts[start : start + size])

    def add_frame(self, frame: pd.DataFrame, file: int) -> None:
        if not isinstance(frame, pd.DataFrame):
            raise TypeError(f"an input must be a path or a DataFrame, not {type(frame).__name__}")
        with self.guarded(file):
            self.parts += read_table(FrameTable.of(frame, file, "DataFrame"), self.log)
