"""Figures, as files. Only this package imports matplotlib."""

from __future__ import annotations

import re
import unicodedata
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...messages import run_problems
from ...messages.language import tr, worded
from ...settings import Settings
from ..folder import Content
from ..source import Results
from . import completeness
from .canvas import Chart
from .catalogue import drawn_locations, overview_charts, place_charts
from .overview import MOST_LABELS
from .rendering import finished, fonts_for, render


def _charts(command: str, results: Results, chosen: list[int] | None = None) -> tuple[dict[str, Chart], str, str]:
    """Each chart by its file's stem, the users' text that they may show, and a remark on any that are missing."""
    locations, remark = drawn_locations(results) if chosen is None else (np.array(chosen), "")
    charts = {chart.name: chart for chart in overview_charts(command, results)}
    taken: set[str] = set()
    for location in locations:
        stem = _file_stem(results.data.locations[location], taken)
        charts |= {f"{stem}_{chart.name}": chart for chart in place_charts(command, results.of_location(location))}
    names = "".join([*results.data.locations[:MOST_LABELS], *results.data.locations[locations]])
    return charts, names, remark


def figures(command: str, results: Results, chosen: list[int] | None) -> tuple[dict[str, Figure], str]:
    charts, names, remark = _charts(command, results, chosen)
    return {name: finished(chart, names=names) for name, chart in charts.items()}, remark


def figure_files(command: str, results: Results) -> tuple[dict[str, Content], str]:
    """Each figure by its file's name, and a remark on any that are missing or flawed."""
    file_format = results.settings.figures.plot_format
    charts, names, remark = _charts(command, results)
    if file_format == "png" and (lacking := fonts_for(names)[1]):
        remark += " " + worded(run_problems.FONT_LACKS(letters=lacking[:10]))
    return {
        f"{name}.{file_format}": render(chart, file_format, names) for name, chart in charts.items()
    }, remark.strip()


def error_figure_files(frame: pd.DataFrame, settings: Settings) -> dict[str, Content]:
    file_format = settings.figures.plot_format
    chart = Chart("errors", tr("How census undercounts distort ICSE"), partial(completeness.error_table, frame))
    return {f"{chart.name}.{file_format}": render(chart, file_format)}


def _file_stem(location: str, taken: set[str]) -> str:
    """A location's part of a file's name: letters, digits and hyphens. It differs from `taken` by more than case."""
    kept = "".join(char if unicodedata.category(char)[0] in "LMN" else "-" for char in location)
    stem = base = re.sub("-+", "-", kept)[:50].strip("-") or "location"
    number = 1
    while stem.casefold() in taken:
        number += 1
        stem = f"{base}-{number}"
    taken.add(stem.casefold())
    return stem
