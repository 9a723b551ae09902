"""The whole study: every method that the inputs support, as tables, a workbook and a report."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from ..data.needs import missing_input
from ..data.series import InputFile
from ..messages import run_problems
from ..messages.language import speaking, worded
from ..messages.problems import InputError, Problem, quoted
from ..outputs.answers import Answers, answers, contradicted
from ..outputs.folder import Content
from ..outputs.maps import Map, read_map
from ..outputs.pages.model import Page
from ..outputs.pages.summary import summary_page
from ..outputs.pages.terminal import text
from ..outputs.publishing import published
from ..outputs.records import csv_chunks
from ..outputs.report import report
from ..outputs.tables import category_files, table_name
from ..outputs.workbook import too_long, workbook
from ..settings import Settings
from ..settings.options import STUDY_SECTIONS
from .analyses import Results, require_input
from .delivery import Delivery

DEFAULT_FOLDER = "results"
_ANALYSES = ("estimate", "classify", "icse", "ddm", "dcmd", "check", "verdicts", "delays", "linked")
_FURTHER = (("annual", ""), ("estimate", "life_tables"), ("ddm", "one_census"))


@dataclass(frozen=True)
class Study:
    """What was written. `tables` holds each CSV file's table, by the file's stem."""

    tables: dict[str, pd.DataFrame]
    report: Path
    remarks: tuple[str, ...]  # on what the files leave out
    summary: Page
    problems: tuple[Problem, ...] = ()  # with the map


def write_study(results: Results, config: str = "") -> Study:
    data, settings = results.data, results.settings
    if missing_input("annual", data) and missing_input("delays", data):
        require_input("classify", data)
    folder = Path(settings.output.out or DEFAULT_FOLDER)
    settings = replace(settings, output=replace(settings.output, out=str(folder)))
    every = settings.output.cautions == "all"
    tables = _tables(results)
    in_words = {name: published(frame, settings.output.codes) for name, frame in tables.items()}
    files: dict[str, Content] = {f"{name}.csv": csv_chunks(frame) for name, frame in in_words.items()}
    with speaking(settings.output.language), ThreadPoolExecutor(1) as other_core:
        book = other_core.submit(
            copy_context().run, workbook, tables, settings.output.codes
        )  # most of its time goes in compressing
        found = answers(results)
        boundaries, file, problems = _map(found, settings)
        read = replace(data, files=(*data.files, *file), problems=(*data.problems, *problems))
        summary = summary_page(found, every)
        files |= category_files(tables["classify"], every, contradicted(found)) if "classify" in tables else {}
        files |= {"run.txt": text(summary), "report.html": report(results, found, boundaries, read)}
        figures, remark = _figures(results)
        files["results.xlsx"] = book.result()
        left = Delivery("run", STUDY_SECTIONS, settings, read, config).write(files, figures)
        remarks = [remark, *(f"results.xlsx: {words}" for words in too_long(tables).values()), *map(worded, left)]
    return Study(in_words, folder / "report.html", tuple(filter(None, remarks)), summary, tuple(problems))


def _tables(results: Results) -> dict[str, pd.DataFrame]:
    """The published methods and the estimate, and then the further tables that have a figure."""
    views = ("", "details") if results.settings.output.details else ("",)
    tables = {table_name(n, view): results.table(n, view) for view in views for n in _ANALYSES if results.supports(n)}
    for name, view in _FURTHER:
        if results.supports(name, view) and (results.table(name, view)["status"] != "skipped").any():
            tables[table_name(name, view)] = results.table(name, view)
    return tables


def _figures(results: Results) -> tuple[dict[str, Content], str]:
    if not results.settings.figures.plots:
        return {}, ""
    from ..outputs.figures import figure_files

    return figure_files("run", results)


def _map(found: Answers, settings: Settings) -> tuple[Map | None, list[InputFile], list[Problem]]:
    """A map that cannot be used costs nothing else."""
    if not (path := settings.report.map):
        return None, [], []
    try:
        boundaries = read_map(path, settings.report.map_key, [own.name for own in found.places])
    except InputError as error:
        problem = Problem.of(run_problems.MAP_LEFT_OUT(fault=error.said), path, error.line, error.column)
        if settings.output.strict:
            raise InputError(run_problems.STRICT_MAP(fault=problem.located), problems=[problem]) from None
        return None, [InputFile(path, path=path)], [problem]
    faults = (
        (boundaries.unmatched, run_problems.PLACES_WITHOUT_SHAPE),
        (boundaries.shared, run_problems.PLACES_ON_SEVERAL_SHAPES),
    )
    problems = [Problem.of(fault(count=len(names), name=quoted(names[0])), path) for names, fault in faults if names]
    return boundaries, [boundaries.file], problems
