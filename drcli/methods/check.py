"""What was read, which methods each series supports, and the signs of its quality."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ..common.arrays import Array, group_rows
from ..data.notes import SKIPPED, WARNING, Notes, for_each_list
from ..data.series import Dataset, location_of
from ..data.un import country_named
from ..messages import estimate_notes, method_notes, registration_notes
from ..messages.note_lists import NO_NOTES, note_list
from ..settings import Settings
from . import quality
from .classify.tables import classify
from .dcmd.estimates import by_period
from .ddm.tables import outcomes
from .estimate.estimator import recommended
from .icse import series_notes
from .prospects import prospects
from .results import TEXT, WHOLE, Part, place_keys, reals, table

_SIGNS = ("age_ratio_score", "sex_ratio_score", "whipple", "myers")
SCHEMA = (
    {"open_age": WHOLE, "methods": TEXT}
    | reals(*(sign + census for sign in _SIGNS for census in "12"))
    | {"growing_cohorts": TEXT, **reals("deaths_jump")}
)
_WARNINGS = {
    "age_ratio_score": (10, method_notes.UNEVEN_AGES),
    "sex_ratio_score": (10, method_notes.UNEVEN_SEX_RATIOS),
    "whipple": (125, method_notes.AGE_HEAPING),
}
OLD_COHORT = 40  # younger cohorts often grow, through migration and the undercount of children
LARGE_JUMP, UNLIKELY_SIGMAS = 0.2, 4


def check(data: Dataset, settings: Settings) -> pd.DataFrame:
    periods = data.periods
    notes = periods.notes[:]
    notes.carry(periods.death_notes.level == WARNING, periods.death_notes.lists, WARNING)
    methods = np.full(len(periods), "", dtype=object)
    with np.errstate(all="ignore"):
        figures, signs = signs_of_quality(data)
        notes = notes.merged(signs)
        for name, reasons in _reasons(data, settings) if len(periods) else ():
            methods = np.where(reasons == NO_NOTES, methods + (name + " "), methods)
            notes.add(reasons != NO_NOTES, method_notes.METHOD_UNAVAILABLE(method=name, reason=reasons))
    blaming = (estimate_notes.CENSUS_SUSPECT, estimate_notes.SHARES_SUSPECT_CENSUS)
    blamed = for_each_list(
        recommended(data, settings.estimate).notes.lists, lambda row: note_list(row.matching(*blaming))
    )
    notes.carry(blamed != NO_NOTES, blamed, WARNING)
    others = places_without_periods(data)
    none, place = np.full(len(others), np.nan), np.concatenate([periods.place, others])
    tabled = {"classify": data.completeness, "lifetable": data.mortality}
    given, modelled = (np.isin(others, rows.place[~rows.rejected]) for rows in tabled.values())
    methods = np.append(
        methods, np.array(["", "classify ", "lifetable ", "classify lifetable "], object)[given + 2 * modelled]
    )
    notes, alone = Notes.concat([notes, Notes.blank(len(others))]), np.arange(len(place)) >= len(periods)
    lone = np.isin(place, data.lone_censuses)
    notes.add(alone & lone, method_notes.ONE_CENSUS)
    notes.add(alone & ~lone, method_notes.NO_CENSUS_PAIR)
    with np.errstate(all="ignore"):
        for name, reasons in prospects(data, settings, place):
            listed = (name in settings.ddm.method) & np.array([name in own for own in methods], dtype=bool)
            methods = np.where((reasons == NO_NOTES) & ~listed, methods + (name + " "), methods)
            notes.add(reasons.astype(bool), method_notes.METHOD_UNAVAILABLE(method=name, reason=reasons))
    if not settings.borrowing.un:
        _suggest_un(notes, data, place)
    notes.add(~alone & (methods == ""), method_notes.NO_METHOD)
    notes.carry(alone & (methods == ""), notes.lists, SKIPPED)
    labels = {
        "open_age": np.append(periods.open_age, none),
        "methods": np.array([text.strip() for text in methods], dtype=object),
    }
    figures = {
        name: np.append(own, np.full(len(others), None if own.dtype == object else np.nan))
        for name, own in figures.items()
    }
    keys = place_keys(data, place) | {"date1": np.append(periods.date1, none), "date2": np.append(periods.date2, none)}
    return table(keys, [Part(np.arange(len(place)), notes, labels, figures)], SCHEMA)


def _suggest_un(notes: Notes, data: Dataset, place: Array) -> None:
    """For the locations that have a country's name, are no part of a sum, and lack mortality or expected deaths."""
    parts = {part for members in data.sums.values() for part in members}
    served = set(data.mortality.location.tolist()) & set(data.expected.location.tolist())
    countries = np.full(len(data.locations), "", dtype=object)
    for location in set(range(len(data.locations))) - parts - served:
        if country := country_named(data.locations[location]):
            countries[location] = country.name
    country_names = countries[location_of(place)]
    notes.add(country_names != "", registration_notes.UN_WOULD_HELP(country=country_names))


def details(data: Dataset, settings: Settings) -> pd.DataFrame:
    """A row for each file, then one for each thing that was assumed or left out in it."""
    found: dict[str, list[tuple[object, ...]]] = {}
    for file in data.files:
        found.setdefault(file.name, []).append((file.name, "read as", None, None, file.read_as))
    for problem in data.problems:
        row = (problem.file or None, problem.level, problem.line, problem.column or None, problem)
        found.setdefault(problem.file, []).append(row)
    rows = [row for own in found.values() for row in own]
    return pd.DataFrame(rows, columns=["file", "level", "line", "column", "message"]).astype({"line": "Int64"})


def _reasons(data: Dataset, settings: Settings) -> Iterator[tuple[str, Array]]:
    """For each method, why it skips each series; blank where it does not."""
    periods = data.periods
    found: dict[str, Array] = {}

    def record(name: str, index: Array | slice, notes: Notes) -> None:
        found.setdefault(name, Notes.blank(len(periods)).lists)[index] = notes.only(notes.skipped).lists

    for block in periods.blocks():
        record("icse", block.index, series_notes(block, settings.icse))
    first_ranges = {method: ranges[:1] for method, ranges in settings.ddm.ages.items()}
    for block, _, method, outcome in outcomes(data, replace(settings.ddm, ages=first_ranges), single=False):
        record(method, block.index, outcome.notes)
    record("dcmd", slice(None), by_period(periods, settings.dcmd)[1])
    cases = classify(data, settings)  # the periods' places come first, in their order
    case = group_rows(periods.place)[0]
    found["classify"] = np.where(cases["status"] == "skipped", cases["notes"].to_numpy(), np.array(NO_NOTES))[case]
    record("estimate", slice(None), recommended(data, settings.estimate).notes)
    yield from found.items()


def signs_of_quality(data: Dataset) -> tuple[dict[str, Array], Notes]:
    """Each period's scores, and the warnings that they give."""

    def compute() -> tuple[dict[str, Array], Notes]:
        notes = Notes.blank(len(data.periods))
        with np.errstate(all="ignore"):
            return _signs(data, notes) if len(data.periods) else {}, notes

    return data.remembered("signs of quality", compute)


def _signs(data: Dataset, notes: Notes) -> dict[str, Array]:
    periods = data.periods
    grouped = {census: np.full((len(periods), quality.SCORED_GROUPS), np.nan) for census in "12"}
    growing = np.full(len(periods), "", dtype=object)
    oldest = np.zeros(len(periods), dtype=int)
    for block in periods.blocks(periods.census_open_age):
        closed = min(len(block.ages) - 1, quality.SCORED_GROUPS)
        for census, counts in grouped.items():
            counts[block.index, :closed] = block.counts(f"pop{census}")[:, :closed]
        grew = quality.growing_cohorts(block)
        pattern, first = group_rows(*grew.T)
        lists = [" ".join(map(str, block.ages[grew[row]])) for row in first]
        growing[block.index] = np.array(lists, dtype=object)[pattern]
        oldest[block.index] = (grew * block.ages).max(axis=1)
    figures = {"growing_cohorts": growing}
    for census, date in (("1", periods.date1), ("2", periods.date2)):
        single = quality.single_years_at(data, date)
        scores = (quality.age_ratio_score(grouped[census]), quality.sex_ratio_score(grouped[census], periods))
        for sign, values in zip(_SIGNS, (*scores, quality.whipple(single), quality.myers(single)), strict=True):
            figures[sign + census] = values
            if sign in _WARNINGS:
                notes.add(values > _WARNINGS[sign][0], _WARNINGS[sign][1])
    notes.add(oldest >= OLD_COHORT, method_notes.OLD_COHORT_GREW(age=OLD_COHORT))
    jump, year, sigmas = quality.largest_jump(periods, data.annual_deaths)
    sudden = (np.abs(jump) > LARGE_JUMP) & (sigmas > UNLIKELY_SIGMAS)
    notes.add(sudden, method_notes.DEATHS_JUMP(change=np.round(jump, 2), year=year))
    return figures | {"deaths_jump": jump}


def places_without_periods(data: Dataset) -> Array:
    tables = (data.completeness, data.mortality, data.summary, data.expected, data.linked, data.delays)
    seen = np.concatenate([data.lone_censuses, data.annual_deaths.place, *(own.place[~own.rejected] for own in tables)])
    seen = seen[group_rows(seen)[1]]
    return np.asarray(seen[~np.isin(seen, data.periods.place)])
