"""Which figures each command has, and what each one shows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ...analyses import Results
from ...arrays import Array, group_rows
from ...methods.dcmd.tables import life_tables
from ..wording import METHOD_NAMES
from . import completeness, diagnostics, mortality, overview
from .canvas import Chart

MOST_PERIODS = 6  # in the figures by age
MANY_SERIES = 40
_NO_ROWS = pd.DataFrame(columns=["location", "sex", "date1", "date2", "ages", "method", "completeness", "status"])


def _served(results: Results, name: str, view: str = "") -> pd.DataFrame:
    frame = results.table(name, view) if results.supports(name) else _NO_ROWS
    return frame[frame["status"] != "skipped"]


def drawn_locations(results: Results, every: bool = False) -> tuple[Array, str]:
    """The numbers of the locations that get figures of their own, and a remark if some do not."""
    data, settings = results.data, results.settings
    location = np.concatenate([own.location for own in (data.periods, data.deaths, data.summary, data.expected)])
    found = location[group_rows(location)[1]]
    most = settings.figures.max_places
    if every or settings.reading.location or len(found) <= most:
        return found, ""
    return found[:most], (
        f"Only the first {most:,} of {len(found):,} locations have figures of their own. "
        "Choose others with --location, or raise --max-places."
    )


def overview_charts(command: str, results: Results) -> Iterator[Chart]:
    if command in ("run", "estimate") and len(found := _served(results, "estimate")) >= MANY_SERIES:
        caption = "How many series have each level of the recommended estimate."
        yield Chart("distribution", "Completeness across series", caption, partial(overview.distribution, found))
    if command in ("run", "classify") and len(cases := _served(results, "classify")):
        threshold = results.settings.classify.threshold
        caption = (
            f"Right of the vertical line, the mean is above {100 * threshold:g}%. Above the horizontal one, it differs "
            "significantly from 100%."
        )
        yield Chart(
            "quadrants", "Completeness and significance", caption, partial(overview.quadrants, cases, threshold)
        )
    shown = {
        "classify": ("mean completeness at 60-74", "A point for each location."),
        "estimate": ("recommended estimate", "A point for each location and period."),
    }
    for name, (what, caption) in shown.items():
        if command in ("run", name) and len(pairs := overview.pairs_of_sexes(_served(results, name))):
            caption += " Below the line, women's deaths are registered less completely than men's."
            draw = partial(overview.female_against_male, pairs)
            yield Chart(f"sexes-{name}", f"Female against male: {what}", caption, draw)


def place_charts(command: str, results: Results) -> Iterator[Chart]:
    """The figures of results that hold one location."""
    location = results.data.locations[drawn_locations(results, every=True)[0][0]]
    for commands, charts in _BY_COMMAND:
        if command == "run" or command in commands:
            yield from (replace(chart, location=location) for chart in charts(results, command == "run"))


def _latest(frame: pd.DataFrame, periods: int = MOST_PERIODS) -> tuple[pd.DataFrame, str]:
    """The rows of the last few periods, and a sentence for the caption if there were more."""
    starts = np.unique(frame["date1"])
    if len(starts) <= periods:
        return frame, ""
    said = f" The last {periods} periods are shown." if periods > 1 else " The latest period is shown."
    return frame[frame["date1"] >= starts[-periods]], said


def _over_time(results: Results, brief: bool) -> Iterator[Chart]:
    frames = [_served(results, name) for name in ("estimate", "icse", "ddm")]
    if any(map(len, frames)):
        caption = "The recommended estimate spans its period. The other methods stand near the period's middle."
        yield Chart("completeness", "Completeness over time", caption, partial(completeness.over_time, *frames))


def _by_year(results: Results, brief: bool) -> Iterator[Chart]:
    if len(years := _served(results, "annual")):
        caption = "Each source has its own expected deaths. Those from the censuses are adults', the others all ages'."
        draw = partial(completeness.by_year, years, results.settings.annual.target)
        yield Chart("years", "Completeness by year", caption, draw)


def _icse(results: Results, brief: bool) -> Iterator[Chart]:
    (icse, cut), error = _latest(_served(results, "icse")), results.settings.icse.census_error
    if len(icse):
        caption = f"Each bar is the range if either census missed {100 * error:g}% of the cohort.{cut}"
        yield Chart("icse-ages", "ICSE by age", caption, partial(completeness.icse_by_age, icse))
        caption = f"The more of a cohort survives, the more a census error distorts ICSE. Points are cohorts.{cut}"
        yield Chart("icse-error", "ICSE and census error", caption, partial(completeness.error_range, icse, error))


def _ddm(results: Results, brief: bool) -> Iterator[Chart]:
    if not results.supports("ddm"):
        return
    details, cut = _latest(_served(results, "ddm", "details"))
    lines = details["method"].isin(list(diagnostics.LINE_AXES))
    caption = (
        "Points should lie on a straight line; the steeper it is, the fewer deaths are registered. "
        f"Numbers are ages, up to ten years past the range.{cut}"
    )
    for method, rows in details[lines].groupby("method", sort=False):
        draw = partial(diagnostics.line_and_points, rows, method)
        yield Chart(method, f"{METHOD_NAMES[method]} points and line", caption, draw)
    if not lines.all():
        caption = f"The ratios should be level. A slope points to migration, age errors or a coverage change.{cut}"
        yield Chart("seg", "SEG ratios by age", caption, partial(diagnostics.ratios_by_age, details[~lines]))
    ranges, cut = _latest(_served(results, "ddm", "sensitivity"), 1 if brief else MOST_PERIODS)
    if len(ranges):
        caption = f"Each point is an age range. Joined ones share a first age; their last age rises to the right.{cut}"
        yield Chart("sensitivity", "Sensitivity to the age range", caption, partial(diagnostics.sensitivity, ranges))


def _old_age(results: Results, brief: bool) -> Iterator[Chart]:
    frames = [_served(results, *table) for table in (("dcmd", ""), ("dcmd", "annual"), ("classify", "details"))]
    if len(frames[0]):
        caption = "The chance of dying between 60 and 75. Registered points below DCMD's line mean missing deaths."
        yield Chart("old-age", "Registered and DCMD 15q60", caption, partial(mortality.old_age_over_time, *frames))


def _death_rates(results: Results, brief: bool) -> Iterator[Chart]:
    three, cut = _latest(_served(results, "dcmd", "life_tables"), 1 if brief else MOST_PERIODS)
    if len(three):
        two = life_tables(results.data, results.settings.dcmd, inputs=2).loc[three.index]
        caption = f"Two inputs are 5q0 and 45q15. The third, DCMD's 15q60, moves the yearly rates from 60 up.{cut}"
        yield Chart("death-rates", "Model death rates", caption, partial(mortality.death_rates, two, three))


_BY_COMMAND = (
    (("estimate", "icse", "ddm"), _over_time),
    (("annual",), _by_year),
    (("icse",), _icse),
    (("ddm",), _ddm),
    (("dcmd", "classify"), _old_age),
    (("dcmd",), _death_rates),
)
