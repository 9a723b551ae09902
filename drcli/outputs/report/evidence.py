"""Each place's evidence, as data that the page draws when the place is opened."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.arrays import Array
from ...data.series import SEXES, Dataset
from ...messages.catalogue import Message
from ...messages.language import current, number, tr
from ...messages.note_lists import NoteList, note_list
from ...methods.ddm.tables import outcomes
from ..answers import Answer, Answers
from ..pages.model import Row, grouped, rows_of
from ..source import Results
from ..verdicts import verdict_name
from ..wording import SEX_NAMES, heading, method_name, percent, sentence, sex_name, source_name, span, word

MOST_PLACES = 2000
MOST_PERIODS = 6  # of a place, with figures by age
DRAWN = ("ggb", "seg", "ggbseg")
Key = tuple[str, str, float, float]  # location, sex and dates


def evidence(results: Results, answers: Answers) -> dict[str, Any]:
    places = answers.ranked[:MOST_PLACES]
    names, notes = [own.name for own in places], dict[Message, int]()

    def numbered(of_row: NoteList) -> list[int]:
        return [notes.setdefault(note, len(notes)) for note in of_row.ranked]

    def table(name: str, view: str = "") -> list[Row]:
        if not results.supports(name, view):
            return []
        frame = (results.with_share(True) if name == "annual" else results).table(name, view)
        return rows_of(frame[frame["location"].isin(names) & (frame["status"] != "skipped")])

    data = results.data.of_location(np.array([own.location for own in places], dtype=int))
    by_age = dict(_by_age(data, results))
    methods = list(dict.fromkeys(results.settings.ddm.method))
    published = grouped(table("ddm"), "location", "sex", "date1", "date2")
    years, singles = (grouped(table(*own), "location") for own in (["annual"], ["ddm", "one_census"]))

    def series(row: Row, recent: bool) -> dict[str, Any]:
        key = row["location"], row["sex"], row["date1"], row["date2"]
        others = {own["method"]: own["completeness"] for own in reversed(published.get(key, []))}
        return {
            "sex": row["sex"],
            "dates": [round(row["date1"], 2), round(row["date2"], 2)],
            "figure": _percents(*row["share"]),
            "others": _percents(row["completeness"], *map(others.get, methods)),
            "notes": numbered(row["notes"]),
        } | (by_age.get(key, {}) if recent else {})

    def place(answer: Answer) -> dict[str, Any]:
        recent = sorted({row["date2"] for row in answer.series})[-MOST_PERIODS:]
        sources = [
            {
                "source": source_name(rows[0]["source"]),
                "sex": rows[0]["sex"],
                "years": [[row["year"], *_percents(row["completeness"], row["low"], row["high"])] for row in rows],
                "meets": word(rows[-1]["meets_target"]),
                "notes": numbered(rows[-1]["notes"]),
            }
            for rows in grouped(years.get((answer.name,), []), "source", "sex").values()
        ]
        periods = [series(row, row["date2"] in recent) for row in answer.series]
        single = [
            [
                str(int(row["date1"] + 0.5)),
                sex_name(row["sex"]),
                method_name(row["method"]),
                percent(row["completeness"], 0),
                numbered(row["notes"]),
            ]
            for row in singles.get((answer.name,), [])
        ]
        undercounted = [
            [
                percent(row["undercount"], 0),
                percent(row["completeness"], 0),
                span(row["low"], row["high"], 0),
                verdict_name(row["verdict"]),
            ]
            for row in answer.undercounted
        ]
        return {
            "undercounted": undercounted,
            "series": periods,
            "sources": sources,
            "single": single,
            "cautions": numbered(note_list(answer.cautions)),
        }

    return {
        "places": [place(own) for own in places],
        "notes": [[sentence(note), note.is_caution] for note in notes],
        "methods": [tr("Correction factor"), *map(method_name, methods)],
        "target": round(100 * answers.target, 1),
        "marks": [".".translate(current().marks), ",".translate(current().marks)],
        "words": _words(),
    }


def _percents(*ratios: float | None) -> list[float | None]:
    return [None if ratio is None else round(100 * ratio, 1) for ratio in ratios]


def _lists(values: Array, decimals: int) -> list[list[float | None]]:
    rounded = np.round(np.nan_to_num(values, posinf=0, neginf=0), decimals)
    return np.where(
        np.isfinite(values), (rounded if decimals else rounded.astype(np.int64)).astype(object), np.array(None)
    ).tolist()


def _by_age(data: Dataset, results: Results) -> Iterator[tuple[Key, dict[str, Any]]]:
    """For each series: both censuses, GGB's points and line per 1,000, and the SEG ratios, each with its ages."""
    periods, options = data.periods, results.settings.ddm
    found: list[dict[str, Any]] = [{} for _ in range(len(periods))]
    options = replace(options, method=DRAWN, ages={name: ranges[:1] for name, ranges in options.ages.items()})
    with np.errstate(all="ignore"):
        for block in periods.blocks(periods.census_open_age) if len(periods) else ():
            for row, *counts in zip(block.index, _lists(block.pop1, 0), _lists(block.pop2, 0), strict=True):
                found[row]["people"] = counts
        for block, _, method, outcome in outcomes(data, options, single=False):
            fit = outcome.fit
            lines = (
                [_lists(1000 * own[:, :-1], 2) for own in (fit.x, fit.y, fit.fitted)]
                if method == "ggb"
                else [_lists(100 * fit.y[:, :-1], 1)]
            )
            for n in np.flatnonzero(~outcome.notes.skipped).tolist():
                found[block.index[n]][method] = [
                    int(outcome.lower[n]),
                    int(outcome.upper[n]),
                    *(own[n] for own in lines),
                ]
    keys = zip(
        data.locations[periods.location],
        SEXES[periods.sex],
        periods.date1.tolist(),
        periods.date2.tolist(),
        strict=True,
    )
    return zip(keys, found, strict=True)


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
