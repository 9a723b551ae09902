"""Each place's evidence, as data that the page draws when the place is opened."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.arrays import Array
from ...data.dataset import Dataset
from ...data.series import SEXES
from ...messages.catalogue import Message
from ...messages.language import current, number, tr
from ...messages.note_lists import NoteList, note_list
from ...methods.ddm.tables import outcomes
from ...methods.years import ENDS
from ..answers import Answer, Answers
from ..pages.model import Row, grouped, rows_of
from ..source import Results
from ..verdicts import verdict_name
from ..wording import SEX_NAMES, beside, heading, method_name, percent, sentence, sex_name, source_name, span, word

MOST_PLACES = 2000
MOST_PERIODS = 6  # of a place, with figures by age
DRAWN = ("ggb", "seg", "ggbseg")
Key = tuple[str, str, float, float]  # location, sex and dates


def evidence(results: Results, answers: Answers) -> dict[str, Any]:
    places = answers.ranked[:MOST_PLACES]
    study = _StudyEvidence(results, places)
    place_evidence = [study.of_place(place) for place in places]  # this also numbers the notes
    return {
        "places": place_evidence,
        "notes": [[sentence(note), note.is_caution] for note in study.note_numbers],
        "methods": [tr("Correction factor"), *map(method_name, study.methods)],
        "target": round(100 * answers.target, 1),
        "marks": [".".translate(current().marks), ",".translate(current().marks)],
        "words": _words(),
    }


class _StudyEvidence:
    """A study's rows, grouped by place. The page holds each note once, and a row holds only its notes' numbers."""

    def __init__(self, results: Results, places: Sequence[Answer]) -> None:
        names = [place.name for place in places]
        data = results.data.of_location(np.array([place.location for place in places], dtype=int))
        self.by_age = dict(_by_age(data, results))
        self.methods = list(dict.fromkeys(results.settings.ddm.method))
        self.published = grouped(_rows(results, names, "ddm"), "location", "sex", "date1", "date2")
        self.years = grouped(_rows(results, names, "annual"), "location")
        self.one_census = grouped(_rows(results, names, "ddm", "one_census"), "location")
        self.target = results.settings.annual.target
        self.note_numbers: dict[Message, int] = {}

    def of_place(self, place: Answer) -> dict[str, Any]:
        by_source = grouped(self.years.get((place.name,), []), "source", "sex")
        sources = [self._source(rows) for rows in by_source.values()]
        recent_dates = sorted({row["date2"] for row in place.series})[-MOST_PERIODS:]
        series = [self._series(row, with_ages=row["date2"] in recent_dates) for row in place.series]
        one_census = [self._one_census_cells(row) for row in self.one_census.get((place.name,), [])]
        return {
            "undercounted": [_undercount_cells(row) for row in place.undercounted],
            "series": series,
            "sources": sources,
            "single": one_census,
            "cautions": self._numbered(note_list(place.cautions)),
        }

    def _source(self, rows: list[Row]) -> dict[str, Any]:
        """The years of one source and sex."""
        return {
            "source": source_name(rows[0]["source"]),
            "sex": rows[0]["sex"],
            "years": [self._point(row) for row in rows],
            "shown": self._shown(*(rows[-1][end] for end in ENDS)),
            "meets": word(rows[-1]["meets_target"]),
            "notes": self._numbered(rows[-1]["notes"]),
        }

    def _point(self, row: Row) -> list[Any]:
        """A year, its figure and interval to draw, and the figure to write."""
        ends = [row[end] for end in ENDS]
        return [row["year"], *_percents(*ends), self._shown(*ends)[0]]

    def _series(self, row: Row, with_ages: bool) -> dict[str, Any]:
        key = row["location"], row["sex"], row["date1"], row["date2"]
        by_method: dict[str, float] = {}
        for method_row in self.published.get(key, []):  # of several age ranges, the first is shown
            by_method.setdefault(method_row["method"], method_row["completeness"])
        series = {
            "sex": row["sex"],
            "dates": [round(row["date1"], 2), round(row["date2"], 2)],
            "figure": _percents(*row["share"]),
            "shown": self._shown(*row["share"]),
            "others": [percent(figure, 0) for figure in (row["completeness"], *map(by_method.get, self.methods))],
            "notes": self._numbered(row["notes"]),
        }
        return series | self.by_age.get(key, {}) if with_ages else series

    def _shown(self, *ends: float | None) -> list[str]:
        """A share and its interval, rounded as the verdicts are."""
        share, low, high = (beside(end, self.target) for end in ends)
        return [percent(share, 0), span(low, high, 0)]

    def _one_census_cells(self, row: Row) -> list[Any]:
        return [
            str(int(row["date1"] + 0.5)),
            sex_name(row["sex"]),
            method_name(row["method"]),
            percent(row["completeness"], 0),
            self._numbered(row["notes"]),
        ]

    def _numbered(self, notes: NoteList) -> list[int]:
        return [self.note_numbers.setdefault(note, len(self.note_numbers)) for note in notes.ranked]


def _rows(results: Results, locations: list[str], name: str, view: str = "") -> list[Row]:
    """The rows of a table that are for these locations and were not skipped."""
    if not results.supports(name, view):
        return []
    if name == "annual":
        results = results.with_share(True)
    frame = results.table(name, view)
    return rows_of(frame[frame["location"].isin(locations) & (frame["status"] != "skipped")])


def _undercount_cells(row: Row) -> list[str]:
    return [
        percent(row["undercount"], 0),
        percent(row["completeness"], 0),
        span(row["low"], row["high"], 0),
        verdict_name(row["verdict"]),
    ]


def _percents(*ratios: float | None) -> list[float | None]:
    return [None if ratio is None else round(100 * ratio, 1) for ratio in ratios]


def _lists(values: Array, decimals: int) -> list[list[float | None]]:
    """An array of (series, ages) as rounded lists for JSON, with None where a value is not finite."""
    rounded = np.round(np.nan_to_num(values, posinf=0, neginf=0), decimals)
    if not decimals:
        rounded = rounded.astype(np.int64)
    return np.where(np.isfinite(values), rounded.astype(object), np.array(None)).tolist()


def _by_age(data: Dataset, results: Results) -> Iterator[tuple[Key, dict[str, Any]]]:
    """For each series: both censuses, GGB's points and line per 1,000, and the SEG ratios, each with its ages."""
    periods, options = data.periods, results.settings.ddm
    charts: list[dict[str, Any]] = [{} for _ in range(len(periods))]
    first_ranges = {method: ranges[:1] for method, ranges in options.ages.items()}
    options = replace(options, method=DRAWN, ages=first_ranges)
    with np.errstate(all="ignore"):
        for block in periods.blocks(periods.census_open_age) if len(periods) else ():
            for row, *counts in zip(block.index, _lists(block.pop1, 0), _lists(block.pop2, 0), strict=True):
                charts[row]["people"] = counts
        for block, _, method, outcome in outcomes(data, options, single=False):
            fit = outcome.fit
            if method == "ggb":
                lines = [_lists(1000 * rates[:, :-1], 2) for rates in (fit.x, fit.y, fit.fitted)]
            else:
                lines = [_lists(100 * fit.y[:, :-1], 1)]
            for position in np.flatnonzero(~outcome.notes.skipped).tolist():
                fitted_ages = [int(outcome.lower[position]), int(outcome.upper[position])]
                series_lines = [line[position] for line in lines]
                charts[block.index[position]][method] = [*fitted_ages, *series_lines]
    keys = zip(
        data.locations[periods.location],
        SEXES[periods.sex],
        periods.date1.tolist(),
        periods.date2.tolist(),
        strict=True,
    )
    return zip(keys, charts, strict=True)


def _words() -> dict[str, str]:
    """What the page's script writes."""
    headings = {
        name: heading(name)
        for name in (
            "sex",
            "period",
            "year",
            "source",
            "method",
            "completeness",
            "interval",
            "notes",
            "meets_target",
            "undercount",
            "verdict",
        )
    }
    return (
        headings
        | {sex: sex_name(sex) for sex in SEX_NAMES}
        | {
            "time": tr("Completeness over time"),
            "timeHelp": tr("Bars are the periods between censuses, with their intervals. Lines are single years."),
            "recommended": tr("Recommended"),
            "target": tr("Target"),
            "history": tr("Each period, beside the published methods"),
            "historyHelp": tr(
                "The correction factor and the published methods are percentages relative to the censuses, so they can "
                "pass 100. Divide the registered death rates by the correction factor."
            ),
            "undercounted": tr("The verdicts, if the censuses missed more people"),
            "latestYear": tr("The latest year, by each source"),
            "single": tr("Rough figures from one census"),
            "byAge": tr("The evidence by age"),
            "ggb": tr("Growth balance (GGB)"),
            "ggbHelp": tr("Points should lie on a straight line. The steeper it is, the fewer deaths are registered."),
            "ggbX": tr("Registered death rate at x+ (per 1,000)"),
            "ggbY": tr("Entries less growth (per 1,000)"),
            "fitted": tr("Fitted line"),
            "whole": tr("Slope if every death were registered"),
            "unused": tr("Ages not used"),
            "seg": tr("Extinct generations (SEG)"),
            "segHelp": tr("The ratios should be level. A slope points to migration, age errors or a coverage change."),
            "age": tr("Age (years)"),
            "pyramid": tr("Population in both censuses"),
            "pyramidHelp": tr(
                "Each age group's share of the people, in percent. Steps and bulges point to migration or age errors."
            ),
            "none": tr("The method has no result here."),
            "cautions": tr("Cautions on the latest figure"),
            "allNotes": tr("All notes"),
            "beyond": tr(
                "Only the first {count} places have their evidence here. Choose this one with --location.",
                count=number(MOST_PLACES),
            ),
            "shown": tr("{shown} of {total} places are shown"),
        }
    )
