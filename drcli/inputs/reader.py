"""Reading all inputs into one Dataset."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

import numpy as np
import pandas as pd

from ..problems import InputError
from ..series import Columns, Dataset, Indicators
from ..settings import Settings
from .annual_deaths import attach_deaths
from .delimited import parse_text, parse_together
from .downloads import hmd, undata, who
from .filelists import documents
from .grid import Grid, NotPlain, grid_of_frame
from .indicators import attach_mortality, build_indicators, join_indicators
from .kinds import census_or_deaths
from .log import Log
from .partners import report_unmatched, report_unmet_filter
from .periods import from_period_tables, in_input_order, join_profiles, pair_censuses
from .profiles import Profiles, build_profiles
from .rows import read_rows
from .sources import Text, Workbook
from .workbooks import sheet_grids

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
    return reader.finish(settings)


class _Reader:
    def __init__(self, log: Log) -> None:
        self.log = log
        self.profiles: dict[str, list[Profiles]] = {"period": [], "census": [], "deaths": []}
        self.indicators: dict[str, list[Indicators]] = {"mortality": [], "completeness": []}
        self.single_years: list[Columns] = []
        self.waiting: dict[bytes, list[Text]] = {}  # small files by their first line
        self.who_grids: list[Grid] = []  # read last, once the countries' names are known
        self.who_names: dict[str, str] = {}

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
        log, kind = self.log, grid.header.kind
        if not len(grid):
            raise InputError("has a header but no rows of data.")
        if kind in ("who", "names", "undata"):
            grid.require_one_file()
        if kind == "who":
            self.who_grids.append(who.national_totals(grid, log))
        elif kind == "names":
            self.who_names |= who.country_names(grid)
            log.update_file(grid.first_file, read_as="WHO's country names")
        elif kind == "undata":
            self.add_grid(undata.reshape(grid, log))
        elif hmd.is_hmd(grid):
            hmd.refuse_other_tables(grid, log)
            kind = census_or_deaths(grid, log)
            self.add_table(hmd.reshape(grid, kind, log), kind)
        elif kind == "counts":
            self.add_table(grid, census_or_deaths(grid, log))
        elif kind:
            self.add_table(grid, kind)
            if kind == "census" and grid.header.has("deaths") and grid.header.has("year"):
                self.add_table(grid, "deaths")

    def add_table(self, grid: Grid, kind: str) -> None:
        for rows in read_rows(grid, kind, self.log):
            if kind in self.indicators:
                self.indicators[kind].append(build_indicators(rows, self.log))
            else:
                profiles, single_years = build_profiles(rows, self.log)
                self.profiles[kind] += profiles
                self.single_years += single_years
        for file in grid.files:
            self.log.update_file(file, read_as=f"{kind} table ({grid.form})")

    def finish(self, settings: Settings) -> Dataset:
        log = self.log
        for grid in self.who_grids:
            with self.guarded(grid.first_file):
                self.add_grid(who.reshape(grid, self.who_names, log))
        tables = {kind: join_profiles(parts, kind, log) for kind, parts in self.profiles.items()}
        mortality, completeness = (join_indicators(parts, kind, log) for kind, parts in self.indicators.items())
        counted = np.concatenate([tables["period"].place, tables["census"].place])
        paired, position, lone = pair_censuses(tables.pop("census"), log)
        periods = in_input_order(from_period_tables(tables.pop("period"), log), (paired, position), log)
        deaths = tables.pop("deaths")
        if (np.diff(order := np.lexsort((deaths.time1, deaths.place))) < 0).any():
            deaths = deaths.take(order)
        periods = attach_mortality(attach_deaths(periods, deaths), mortality)

        without_deaths = periods.place[periods.death_notes.skipped]
        report_unmatched(without_deaths, deaths.place, "censuses but no deaths", log, counted)
        report_unmatched(
            deaths.place, counted, "deaths but no censuses", log, periods.place[~periods.death_notes.skipped]
        )
        report_unmatched(mortality.place, counted, "a mortality table but no censuses", log)
        report_unmet_filter(log)
        counts = deaths.values["deaths"]
        yearly = Columns({"year": deaths.time1, "deaths": counts.sum(axis=1, where=counts > 0)}, deaths.place)
        return Dataset(
            locations=np.array(log.locations, dtype=object),
            periods=periods,
            mortality=mortality,
            completeness=completeness,
            single_years=Columns.concat([Columns({}, np.zeros(0, dtype=int)), *self.single_years]),
            lone_censuses=lone,
            annual_deaths=yearly.take(~deaths.rejected),
            files=tuple(log.files),
            problems=log.problems,
            settings=settings,
        )
