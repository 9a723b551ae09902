"""The answer for each location: its latest figure for both sexes, its verdict and its cautions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..common.arrays import group_rows
from ..common.cleaning import clean, folded
from ..data.series import age_column
from ..data.totals import are_sums
from ..messages import estimate_notes, verdict_notes
from ..messages.catalogue import Message
from ..messages.note_lists import joined_notes, note_list
from .cautions import common
from .pages.model import Row, grouped, rows_of
from .source import Results
from .verdicts import BELOW, MEETS, UNJUDGED, Verdict, verdict
from .wording import beside, period

_ENDS = ("completeness", "low", "high")


@dataclass(frozen=True)
class Answer:
    name: str
    location: int
    history: Sequence[Row]  # a figure for each period, or without periods for each year of the best source
    series: Sequence[Row]  # the estimate's rows, with the cautions of `check`
    cautions: Sequence[Message]  # on the latest figure, or why there is none; the gravest first
    verdict: Verdict

    @property
    def latest(self) -> Row:
        return self.history[-1] if self.history else dict.fromkeys((*_ENDS, "date1", "source"))

    @property
    def completeness(self) -> float | None:
        return self.latest["completeness"]

    @property
    def low(self) -> float | None:
        return self.latest["low"]

    @property
    def high(self) -> float | None:
        return self.latest["high"]

    @property
    def when(self) -> str:
        return when(self.latest)


def when(row: Row) -> str:
    return str(row["year"]) if row.get("year") else period(row)


@dataclass(frozen=True)
class Answers:
    total: Answer | None
    places: Sequence[Answer]  # the others: the lowest first, and last those that cannot be judged
    target: float
    last_year: Row | None  # of the total, or of the only place, by the censuses
    rejected: int

    @property
    def ranked(self) -> list[Answer]:
        return [*filter(None, [self.total]), *self.places]

    @cached_property
    def common(self) -> dict[Message, int]:
        """The cautions of most places that have a figure."""
        return common([own.cautions for own in self.ranked if own.history])

    def own_cautions(self, answer: Answer) -> list[Message]:
        """Those that are not said once for all. The reason for having no verdict always stays."""
        return [
            note
            for n, note in enumerate(answer.cautions)
            if note not in self.common or (not n and answer.verdict is UNJUDGED)
        ]


def answers(results: Results) -> Answers:
    data, target = results.data, results.settings.annual.target
    series = grouped(_series(results), "location")
    names = list(dict.fromkeys(results.table("check")["location"]))
    total = _total(results)
    lead = total or (names[0] if len(names) == 1 else "")
    served = {name for (name,), rows in series.items() if any(row["completeness"] for row in rows)}
    years = _years(results, [name for name in names if name not in served or name == lead])
    numbers, found = {name: number for number, name in enumerate(data.locations)}, []
    for name in dict.fromkeys([*names, *(own for (own,) in years)]):
        rows = series.get((name,), [])
        history = _both_sexes(rows, "period") or _best_source(years.get((name,), []))
        cautions = _cautions(history, rows) if history else rows[-1]["notes"].ranked if rows else [_NO_SERIES]
        for row in history:
            row |= {end: beside(row[end], target) for end in _ENDS}
        completeness, low, high = (history[-1][end] if history else None for end in _ENDS)
        judged = verdict(completeness, low, high, cautions, target)
        if judged in (BELOW, MEETS):  # however wide, the interval has settled the question
            cautions = [note for note in cautions if not note.is_a(estimate_notes.TOO_WIDE)]
        found.append(Answer(name, numbers[name], history, rows, cautions, judged))
    found.sort(key=lambda own: (own.verdict is UNJUDGED, own.completeness is None, own.completeness))
    by_year = _both_sexes([row for row in years.get((lead,), []) if row["source"] == "censuses"], "year")
    last_year = by_year[-1] | {end: beside(by_year[-1][end], target) for end in _ENDS} if by_year else None
    whole = next((own for own in found if own.name == total), None)
    return Answers(whole, [own for own in found if own is not whole], target, last_year, len(data.rejected))


_NO_SERIES = verdict_notes.NEEDS_TWO_CENSUSES


def _series(results: Results) -> list[Row]:
    if not results.supports("estimate"):
        return []
    rows, periods = rows_of(results.table("estimate")), results.data.periods
    deaths = np.nansum(periods.annual_deaths()[:, age_column(15) :], axis=1)
    for row, notes, adults in zip(rows, results.table("check")["notes"], deaths.tolist(), strict=False):
        row |= {"period": period(row), "deaths_registered": adults, "source": None}
        if row["status"] != "skipped":
            row["notes"] = row["notes"] + notes.cautions
    return rows


def _years(results: Results, names: list[str]) -> dict[tuple[str, ...], list[Row]]:
    if not results.supports("annual"):
        return {}
    table = results.table("annual")
    return grouped(rows_of(table[table["location"].isin(names) & (table["status"] != "skipped")]), "location")


def _best_source(rows: list[Row]) -> list[Row]:
    """The censuses, else the user's first source, else Adair and Lopez's first model, else their second."""
    sources = sorted(
        dict.fromkeys(row["source"] for row in rows),
        key=lambda name: (name != "censuses", name * name.startswith("adair")),
    )
    return _both_sexes([row for row in rows if row["source"] == sources[0]], "year")


def _both_sexes(rows: Sequence[Row], time: str) -> list[Row]:
    """For each time, all registered deaths over all corrected ones. The sexes' errors are taken to go together."""
    found = []
    for own in grouped((row for row in rows if row["completeness"]), time).values():
        by_sex = {row["sex"]: row for row in own}
        own = [by_sex["b"]] if "b" in by_sex else list(by_sex.values())
        joined = own[0] | {
            "sex": "b" if len(own) > 1 else own[0]["sex"],
            "notes": joined_notes(row["notes"] for row in own),
        }
        for end in _ENDS if len(own) > 1 else ():
            corrected = [row[end] and row["deaths_registered"] / row[end] for row in own]
            joined[end] = sum(row["deaths_registered"] for row in own) / sum(corrected) if all(corrected) else None
        found.append(joined)
    return sorted(found, key=lambda row: row.get("date2") or row["year"])


def _cautions(history: Sequence[Row], series: Sequence[Row]) -> list[Message]:
    latest = history[-1]
    notes = list(latest["notes"].messages)
    notes += (
        [{"m": verdict_notes.MEN_ALONE, "f": verdict_notes.WOMEN_ALONE}[latest["sex"]]] if latest["sex"] != "b" else []
    )
    if not latest["source"] and any(row["date2"] > latest["date2"] + 1 for row in series):
        notes.append(verdict_notes.LATER_PERIOD_SKIPPED)
    if latest["source"]:
        notes.append(verdict_notes.FROM_ANOTHER_SOURCE)
    if latest["low"] is None:
        notes.append(verdict_notes.NO_INTERVAL)
    return list(note_list(notes).cautions.messages)


def _total(results: Results) -> str | None:
    """The location of --total, else one that is the sum of the others in all its periods."""
    data, periods = results.data, results.data.periods
    if name := data.settings.reading.total:
        return next((own for own in data.locations[::-1] if folded(own) == folded(clean(name))), None)
    if not len(periods):
        return None
    sums = are_sums(group_rows(periods.sex, np.floor(periods.date2))[0], np.nansum(periods.values["pop2"], axis=1))
    always = np.flatnonzero(np.bincount(periods.location, sums) == np.maximum(np.bincount(periods.location), 1))
    return str(data.locations[always[0]]) if len(always) else None


def contradicted(every: Answers) -> set[tuple[str, str]]:
    """The places and sexes with an interval that excludes 100%, or with a figure that cannot be judged."""
    return {
        (own.name, row["sex"])
        for own in every.ranked
        for row in own.series
        if row["completeness"] and (not row["low"] <= 1 <= row["high"] or own.verdict is UNJUDGED)
    }
