"""The whole study: every method that the inputs support, as tables, a workbook and a report."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from .analyses import STUDY_SECTIONS, Results, missing_input, require_input
from .outputs.answers import answers
from .outputs.delivery import Delivery
from .outputs.figures import figure_files
from .outputs.folder import Content
from .outputs.pages.model import Page
from .outputs.pages.summary import summary_page
from .outputs.pages.terminal import text
from .outputs.records import csv_chunks
from .outputs.report import report
from .outputs.tables import result_files, table_name
from .outputs.workbook import too_long, workbook
from .series import Dataset
from .settings import Settings

DEFAULT_FOLDER = "results"
_ANALYSES = ("estimate", "classify", "icse", "ddm", "dcmd", "check")
_FURTHER = (("annual", ""), ("estimate", "life_tables"), ("ddm", "one_census"))


@dataclass(frozen=True)
class Study:
    """What was written. `tables` holds each CSV file's table, by the file's stem."""

    tables: dict[str, pd.DataFrame]
    report: Path
    remarks: tuple[str, ...]  # on what the files leave out
    summary: Page


def write_study(data: Dataset, settings: Settings, config: str = "") -> Study:
    if missing_input("annual", data):
        require_input("classify", data)
    folder = Path(settings.output.out or DEFAULT_FOLDER)
    settings = replace(settings, output=replace(settings.output, out=str(folder)))
    results = Results(data, settings)
    views = ("", "details") if settings.output.details else ("",)
    tables = {table_name(n, view): results.table(n, view) for view in views for n in _ANALYSES if results.supports(n)}
    tables |= _further_tables(results)
    rows = answers(results)
    summary = summary_page(rows, len(data.rejected))
    files: dict[str, Content] = {f"{name}.csv": csv_chunks(frame) for name, frame in tables.items()}
    files |= result_files("classify", "", tables["classify"]) if "classify" in tables else {}
    files |= {"run.txt": text(summary), "results.xlsx": workbook(tables)}
    files["report.html"] = report(results, rows, STUDY_SECTIONS)
    figures, remark = figure_files("run", results) if settings.figures.plots else ({}, "")
    left = Delivery("run", STUDY_SECTIONS, settings, data, config).write(files, figures)
    remarks = [remark, *(f"results.xlsx: {words}" for words in too_long(tables).values()), *left]
    return Study(tables, folder / "report.html", tuple(filter(None, remarks)), summary)


def _further_tables(results: Results) -> dict[str, pd.DataFrame]:
    """Those that have a figure."""
    data, settings = results.data, results.settings
    wanted = [own for own in _FURTHER if not missing_input(own[0], data, settings, own[1])]
    tables = {table_name(*own): results.table(*own) for own in wanted}
    return {name: frame for name, frame in tables.items() if (frame["status"] != "skipped").any()}
