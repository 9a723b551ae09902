"""The whole study: every method that the inputs support, as tables, a workbook and a report."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from ..data.analyses import ANALYSES, DETAILS, MAIN, InStudy, missing_input
from ..data.tables import InputFile
from ..messages import run_problems
from ..messages.language import speaking, worded
from ..messages.problems import InputError, Problem, quoted
from ..outputs.answers import Answers, answers, contradicted
from ..outputs.folder import Content
from ..outputs.maps import Map, read_map
from ..outputs.pages.model import Page
from ..outputs.pages.terminal import text
from ..outputs.publishing import published
from ..outputs.records import csv_chunks
from ..outputs.report import report
from ..outputs.summary import summary_page
from ..outputs.tables import category_files, table_name
from ..outputs.workbook import too_long, workbook
from ..settings import Settings
from ..settings.options import STUDY_SECTIONS
from .analyses import Results, require_input
from .delivery import Delivery

DEFAULT_FOLDER = "results"
_FIRST_SHEETS = ("estimate", "classify")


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
    all_cautions = settings.output.cautions == "all"
    tables = _tables(results)
    in_words = {name: published(frame, settings.output.codes) for name, frame in tables.items()}
    files: dict[str, Content] = {f"{name}.csv": csv_chunks(frame) for name, frame in in_words.items()}
    with speaking(settings.output.language), ThreadPoolExecutor(1) as other_core:
        # Most of the workbook's time goes in compressing, which leaves this thread free.
        book = other_core.submit(copy_context().run, workbook, tables, settings.output.codes)
        study_answers = answers(results)
        boundaries, map_files, problems = _map(study_answers, settings)
        data_with_map = replace(data, files=(*data.files, *map_files), problems=(*data.problems, *problems))
        summary = summary_page(study_answers, all_cautions)
        if "classify" in tables:
            files |= category_files(tables["classify"], all_cautions, contradicted(study_answers))
        files |= {"run.txt": text(summary), "report.html": report(results, study_answers, boundaries, data_with_map)}
        figures, remark = _figures(results)
        files["results.xlsx"] = book.result()
        leftovers = Delivery("run", STUDY_SECTIONS, settings, data_with_map, config).write(files, figures)
        remarks = [remark, *(f"results.xlsx: {words}" for words in too_long(tables).values()), *map(worded, leftovers)]
    return Study(in_words, folder / "report.html", tuple(filter(None, remarks)), summary, tuple(problems))


def _tables(results: Results) -> dict[str, pd.DataFrame]:
    """The published methods and the estimate, and then the further tables that have a figure."""
    tables = {}
    for view in (MAIN, DETAILS) if results.settings.output.details else (MAIN,):
        for name in _analyses_with(view, InStudy.ALWAYS):
            if results.supports(name, view):
                tables[table_name(name, view)] = results.table(name, view)
    every_view = dict.fromkeys(view for analysis in ANALYSES.values() for view in analysis.tables)
    for view in every_view:
        for name in _analyses_with(view, InStudy.IF_IT_HAS_A_FIGURE):
            if results.supports(name, view) and (results.table(name, view)["status"] != "skipped").any():
                tables[table_name(name, view)] = results.table(name, view)
    return tables


def _analyses_with(view: str, in_study: InStudy) -> list[str]:
    names = [name for name in dict.fromkeys([*_FIRST_SHEETS, *ANALYSES]) if view in ANALYSES[name].tables]
    return [name for name in names if ANALYSES[name].tables[view].in_study is in_study]


def _figures(results: Results) -> tuple[dict[str, Content], str]:
    if not results.settings.figures.plots:
        return {}, ""
    from ..outputs.figures import figure_files

    return figure_files("run", results)


def _map(study_answers: Answers, settings: Settings) -> tuple[Map | None, list[InputFile], list[Problem]]:
    """A map that cannot be used costs nothing else."""
    if not (path := settings.report.map):
        return None, [], []
    try:
        boundaries = read_map(path, settings.report.map_key, [place.name for place in study_answers.places])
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
