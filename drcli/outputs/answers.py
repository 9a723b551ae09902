"""The table of verdicts, arranged for the report: an answer for each location, with its history and its cautions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..data.dataset import Dataset
from ..data.series import SEXES
from ..data.verdicts import BELOW, MEETS, UNJUDGED
from ..messages import estimate_notes
from ..messages.catalogue import Effect, Message
from ..methods.verdict_rule import may_be_quoted
from ..methods.verdicts.change import Change, change_between, change_since_period
from ..methods.verdicts.figures import OF_PERIODS
from ..methods.verdicts.later_years import OVERTAKEN
from ..methods.verdicts.tables import projected_years
from ..methods.years import ENDS
from .cautions import common
from .pages.model import Row, grouped, rows_of
from .source import Results
from .wording import beside, period


@dataclass(frozen=True)
class Answer:
    name: str
    location: int
    latest: Row  # the place's row in the table of verdicts
    history: Sequence[Row]  # the earlier figures that may be quoted
    sexes: Mapping[str, Row]  # the verdicts of men and women
    series: Sequence[Row]  # the estimate's rows, with their `share` and the cautions of `check`
    undercounted: Sequence[Row]  # the verdict if the censuses missed more people; empty for other sources

    @property
    def verdict(self) -> str:
        return self.latest["verdict"]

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
        return period(self.latest) if self.completeness is not None else ""

    @property
    def may_be_quoted(self) -> bool:
        return self.completeness is not None and may_be_quoted(self.latest["notes"])

    @property
    def trend(self) -> tuple[Row, Change] | None:
        """The earlier figure that the latest is compared with, and how registration has changed since."""
        notes = self.latest["notes"].without(*OVERTAKEN)
        if not self.history or self.low is None or notes.effect:
            return None
        if (change := change_since_period(self.latest)) != Change.NONE:
            return self.history[-1], change
        return (self.history[0], change_between(self.history[0], self.latest)) if may_be_quoted(notes) else None

    @property
    def cautions(self) -> Sequence[Message]:
        """The cautions, the gravest first. A very wide interval needs no caution if it still gives a clear verdict."""
        notes = self.latest["notes"].cautions
        return (notes.without(estimate_notes.TOO_WIDE) if self.verdict in (BELOW, MEETS) else notes).messages


@dataclass(frozen=True)
class Answers:
    total: Answer | None
    places: Sequence[Answer]  # the lowest first, and last those that cannot be judged
    regions: Sequence[Answer]  # the other sums, which are not ranked
    sex: str  # b, unless the whole study is of one sex
    target: float
    last_year: Row | None  # the censuses' figure for the total (or the only place), projected to the last year
    rejected: int  # the number of files and series that were left out
    sources: Sequence[Row] = ()  # for the same place, each source's latest figure that may be quoted
    delays: Row | None = None  # the registered and eventual deaths of that place's last year

    @property
    def ranked(self) -> list[Answer]:
        total = [self.total] if self.total else []
        return [*total, *self.places, *self.regions]

    @cached_property
    def common(self) -> dict[Message, int]:
        """The cautions of most places that have a figure."""
        return common([answer.cautions for answer in self.ranked if answer.completeness is not None])

    def own_cautions(self, answer: Answer) -> list[Message]:
        """A place's cautions, without those that most places share. A caution that affects the verdict always stays."""
        return [note for note in answer.cautions if note not in self.common or note.declaration.effect]


def answers(results: Results) -> Answers:
    data, target = results.data, results.settings.annual.target
    sex = _sex_of_study(data)
    all_answers = _answer_each_location(results, sex)
    total = next((answer for answer in all_answers if answer.location == data.total), None)
    regions = [answer for answer in all_answers if answer.location in data.sums and answer is not total]
    places = [answer for answer in all_answers if answer.location not in data.sums and answer is not total]
    places.sort(key=lambda answer: (answer.verdict == UNJUDGED, answer.completeness is None, answer.completeness))

    # The findings open with the total, or with the only place.
    lead = total or (all_answers[0] if len(all_answers) == 1 else None)
    if lead is None:
        return Answers(total, places, regions, sex, target, last_year=None, rejected=len(data.rejected))
    last_year = _last_year(results, lead, sex)
    return Answers(
        total,
        places,
        regions,
        sex,
        target,
        last_year=_as_shown(last_year, target) if last_year else None,
        rejected=len(data.rejected),
        sources=_quotable_sources(results, lead, sex),
        delays=_last_delays(results, lead),
    )


def _answer_each_location(results: Results, sex: str) -> list[Answer]:
    target = results.settings.annual.target
    verdicts = [_as_shown(row, target) for row in rows_of(results.table("verdicts"))]
    over_time = grouped(rows_of(results.table("verdicts", "details")), "location", "sex")
    series = _series(results)
    if_undercounted = _verdicts_if_undercounted(results)
    location_numbers = {name: number for number, name in enumerate(results.data.locations)}
    all_answers = []
    for (name,), rows in grouped(verdicts, "location").items():
        by_sex = {row["sex"]: row for row in rows}
        latest = by_sex.pop(sex, rows[0])
        by_sex.pop("b", None)
        history = [_as_shown(row, target) for row in _history(over_time.get((name, sex), []), latest)]
        undercounted = [_as_shown(row, target) for row in if_undercounted.get((name, sex), [])]
        all_answers.append(
            Answer(name, location_numbers[name], latest, history, by_sex, series.get((name,), []), undercounted)
        )
    return all_answers


def _history(rows: Sequence[Row], latest: Row) -> list[Row]:
    """The earlier figures that may be quoted, from the same source as the latest figure."""
    earlier = [row for row in rows if row["completeness"] and row["date1"] < latest["date1"]]
    return [row for row in earlier if may_be_quoted(row["notes"]) and row["source"] == latest["source"]]


def _quotable_sources(results: Results, lead: Answer, sex: str) -> list[Row]:
    rows = _rows_of_place(results, lead, "verdicts", "sources")
    sources = [_as_shown(row, results.settings.annual.target) for row in rows if row["sex"] == sex]
    return [row for row in sources if row["completeness"] is not None and may_be_quoted(row["notes"])]


def _rows_of_place(results: Results, place: Answer, name: str, view: str = "") -> list[Row]:
    if not results.supports(name):
        return []
    table = results.table(name, view)
    return rows_of(table[(table["location"] == place.name) & (table["status"] != "skipped")])


def _last_delays(results: Results, lead: Answer) -> Row | None:
    """The registered and eventual deaths of the last year, of all the sexes that are given."""
    if not (rows := _rows_of_place(results, lead, "delays")):
        return None
    year = max(row["year"] for row in rows)
    rows = [row for row in rows if row["year"] == year]
    rows = [row for row in rows if row["sex"] == "b"] or rows
    return {"year": year} | {name: sum(row[name] for row in rows) for name in ("deaths_registered", "deaths_eventual")}


def _sex_of_study(data: Dataset) -> str:
    tables = (data.periods, data.censuses, data.deaths, data.summary, data.expected, data.delays, data.linked)
    sexes = np.unique(np.concatenate([table.sex for table in tables]))
    return str(SEXES[sexes[0]]) if len(sexes) == 1 else "b"


def _as_shown(row: Row, target: float) -> Row:
    """A figure that cannot be judged is not shown."""
    return row | {end: None if row["verdict"] == UNJUDGED else beside(row[end], target) for end in ENDS}


def _verdicts_if_undercounted(results: Results) -> dict[tuple[str, ...], list[Row]]:
    """By location and sex, the verdicts if the censuses missed more people."""
    table = results.table("verdicts", "sensitivity")
    is_shown = table["undercount"].notna() & table["source"].isin(OF_PERIODS) & (table["verdict"] != UNJUDGED)
    return grouped(rows_of(table[is_shown]), "location", "sex")


def _series(results: Results) -> dict[tuple[str, ...], list[Row]]:
    """The estimate's rows by location. Each gains its share of true deaths, and the cautions of `check`."""
    if not results.supports("estimate"):
        return {}
    rows = rows_of(results.with_share(False).table("estimate"))
    shares = rows_of(results.with_share(True).table("estimate")[list(ENDS)])
    for row, share, notes in zip(rows, shares, results.table("check")["notes"], strict=False):
        row["share"] = list(share.values())
        if row["status"] != "skipped":
            row["notes"] += notes.cautions
    return grouped(rows, "location")


def _last_year(results: Results, lead: Answer, sex: str) -> Row | None:
    """The latest year after the verdict's dates that has a figure and no doubt. A wide interval does not hide it."""
    if lead.latest["source"] not in OF_PERIODS or not results.supports("annual"):
        return None
    years = projected_years(results.data, results.settings, lead.location)
    later = [row for row in rows_of(years) if row["sex"] == sex and row["date1"] >= lead.latest["date2"]]
    sound = [row for row in later if row["completeness"] and not row["notes"].effect]
    return sound[-1] if sound else None


def contradicted(study: Answers) -> set[tuple[str, str]]:
    """The places and sexes with an interval that excludes 100%, or with a figure that cannot be judged."""
    return {
        (answer.name, row["sex"])
        for answer in study.ranked
        for row in answer.series
        if row["completeness"] and (not row["low"] <= 1 <= row["high"] or row["notes"].effect & Effect.BLOCKS)
    }
