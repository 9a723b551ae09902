"""Which figures each command has."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ...common.arrays import Array, group_rows
from ...messages import run_problems
from ...messages.language import tr, worded
from ...methods.dcmd.tables import life_tables
from ..source import Results
from ..wording import method_name
from . import completeness, diagnostics, mortality, overview
from .canvas import Chart

MOST_PERIODS = 6  # in the figures by age
MANY_SERIES = 40
_NO_ROWS = pd.DataFrame(columns=["location", "sex", "date1", "date2", "ages", "method", "completeness", "status"])


def _served(results: Results, name: str, view: str = "") -> pd.DataFrame:
    """The rows of a table that were not skipped. There are none if the data do not support the analysis."""
    frame = results.table(name, view) if results.supports(name) else _NO_ROWS
    return frame[frame["status"] != "skipped"]


def drawn_locations(results: Results, every: bool = False) -> tuple[Array, str]:
    """The numbers of the locations that get figures of their own, and a remark if some do not."""
    data, settings = results.data, results.settings
    location_of_row = np.concatenate(
        [table.location for table in (data.periods, data.deaths, data.summary, data.expected)]
    )
    _, first_rows = group_rows(location_of_row)
    locations = location_of_row[first_rows]
    most = settings.figures.max_places
    if every or settings.reading.location or len(locations) <= most:
        return locations, ""
    return locations[:most], worded(run_problems.FIGURES_OF_SOME(count=most, total=len(locations)))


def overview_charts(command: str, results: Results) -> Iterator[Chart]:
    if command in ("run", "estimate") and len(estimates := _served(results, "estimate")) >= MANY_SERIES:
        yield Chart("distribution", tr("Completeness across series"), partial(overview.distribution, estimates))
    if command in ("run", "classify") and len(cases := _served(results, "classify")):
        draw = partial(overview.quadrants, cases, results.settings.classify.threshold)
        yield Chart("quadrants", tr("Completeness and significance"), draw)
    titles = {
        "classify": tr("Female against male: mean completeness at 60-74"),
        "estimate": tr("Female against male: recommended estimate"),
    }
    for name, title in titles.items():
        if command in ("run", name) and len(pairs := overview.pairs_of_sexes(_served(results, name))):
            yield Chart(f"sexes-{name}", title, partial(overview.female_against_male, pairs))


def place_charts(command: str, results: Results) -> Iterator[Chart]:
    """The figures of results that hold one location."""
    location_numbers, _ = drawn_locations(results, every=True)
    location = "".join(results.data.locations[location_numbers])
    brief = command == "run"
    for commands, charts in _BY_COMMAND:
        if command == "run" or command in commands:
            yield from (replace(chart, location=location) for chart in charts(results, brief))


def _latest(frame: pd.DataFrame, periods: int = MOST_PERIODS) -> pd.DataFrame:
    return frame[frame["date1"].isin(np.unique(frame["date1"])[-periods:])]


def _over_time(results: Results, brief: bool) -> Iterator[Chart]:
    frames = [_served(results, name) for name in ("estimate", "icse", "ddm")]
    if any(map(len, frames)):
        yield Chart("completeness", tr("Completeness over time"), partial(completeness.over_time, *frames))


def _by_year(results: Results, brief: bool) -> Iterator[Chart]:
    if len(years := _served(results, "annual")):
        yield Chart(
            "years", tr("Completeness by year"), partial(completeness.by_year, years, results.settings.annual.target)
        )


def _icse(results: Results, brief: bool) -> Iterator[Chart]:
    icse = _latest(_served(results, "icse"))
    error = results.settings.icse.census_error
    if len(icse):
        yield Chart("icse-ages", tr("ICSE by age"), partial(completeness.icse_by_age, icse))
        yield Chart("icse-error", tr("ICSE and census error"), partial(completeness.error_range, icse, error))


def _ddm(results: Results, brief: bool) -> Iterator[Chart]:
    details = _latest(_served(results, "ddm", "details"))
    fits_a_line = details["method"].isin(list(diagnostics.LINE_AXES))
    for method, rows in details[fits_a_line].groupby("method", sort=False):
        title = tr("{method} points and line", method=method_name(str(method)))
        yield Chart(str(method), title, partial(diagnostics.line_and_points, rows, str(method)))
    if not fits_a_line.all():
        yield Chart("seg", tr("SEG ratios by age"), partial(diagnostics.ratios_by_age, details[~fits_a_line]))
    if len(ranges := _latest(_served(results, "ddm", "sensitivity"), 1 if brief else MOST_PERIODS)):
        yield Chart("sensitivity", tr("Sensitivity to the age range"), partial(diagnostics.sensitivity, ranges))


def _old_age(results: Results, brief: bool) -> Iterator[Chart]:
    periods = _served(results, "dcmd")
    years = _served(results, "dcmd", "annual")
    registered = _served(results, "classify", "details")
    if len(periods):
        draw = partial(mortality.old_age_over_time, periods, years, registered)
        yield Chart("old-age", tr("Registered and DCMD 15q60"), draw)


def _death_rates(results: Results, brief: bool) -> Iterator[Chart]:
    if len(three_inputs := _latest(_served(results, "dcmd", "life_tables"), 1 if brief else MOST_PERIODS)):
        two_inputs = life_tables(results.data, results.settings.dcmd, inputs=2).loc[three_inputs.index]
        yield Chart("death-rates", tr("Model death rates"), partial(mortality.death_rates, two_inputs, three_inputs))


_BY_COMMAND = (
    (("estimate", "icse", "ddm"), _over_time),
    (("annual",), _by_year),
    (("icse",), _icse),
    (("ddm",), _ddm),
    (("dcmd", "classify"), _old_age),
    (("dcmd",), _death_rates),
)
