"""What was read, which methods each series supports, and the signs of its quality."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..common.arrays import Array, group_rows
from ..data.dataset import Dataset
from ..data.notes import SKIPPED, WARNING, Notes, for_each_list
from ..data.series import location_of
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
    """A row for each period, and then one for each place that has none."""
    periods, others = data.periods, places_without_periods(data)
    place = np.concatenate([periods.place, others])
    has_period = np.arange(len(place)) < len(periods)
    with np.errstate(all="ignore"):
        methods, notes = _methods_of_periods(data, settings)
        methods = np.append(methods, _methods_without_periods(data, others))
        notes = Notes.concat([notes, Notes.blank(len(others))])
        has_one_census = np.isin(place, data.lone_censuses)
        notes.add(~has_period & has_one_census, method_notes.ONE_CENSUS)
        notes.add(~has_period & ~has_one_census, method_notes.NO_CENSUS_PAIR)
        for name, reasons in prospects(data, settings, place):
            is_new = reasons == NO_NOTES
            if name in settings.ddm.method:
                is_new &= np.array([name not in listed for listed in methods], dtype=bool)
            methods = np.where(is_new, methods + (name + " "), methods)
            notes.add(reasons.astype(bool), method_notes.METHOD_UNAVAILABLE(method=name, reason=reasons))
    if not settings.borrowing.un:
        _suggest_un(notes, data, place)
    notes.add(has_period & (methods == ""), method_notes.NO_METHOD)
    notes.carry(~has_period & (methods == ""), notes.lists, SKIPPED)

    def blank_for_others(values: Array) -> Array:
        return np.append(values, np.full(len(others), None if values.dtype == object else np.nan))

    labels = {
        "open_age": blank_for_others(periods.open_age),
        "methods": np.array([listed.strip() for listed in methods], dtype=object),
    }
    figures = {name: blank_for_others(values) for name, values in signs_of_quality(data)[0].items()}
    dates = {"date1": blank_for_others(periods.date1), "date2": blank_for_others(periods.date2)}
    return table(place_keys(data, place) | dates, [Part(np.arange(len(place)), notes, labels, figures)], SCHEMA)


def _methods_of_periods(data: Dataset, settings: Settings) -> tuple[Array, Notes]:
    """The names of the methods that serve each period, each followed by a space, and the period's notes."""
    periods = data.periods
    notes = periods.notes[:]
    notes.carry(periods.death_notes.level == WARNING, periods.death_notes.lists, WARNING)
    notes = notes.merged(signs_of_quality(data)[1])
    methods = np.full(len(periods), "", dtype=object)
    for name, reasons in _reasons(data, settings).items() if len(periods) else ():
        methods = np.where(reasons == NO_NOTES, methods + (name + " "), methods)
        notes.add(reasons != NO_NOTES, method_notes.METHOD_UNAVAILABLE(method=name, reason=reasons))
    blaming = (estimate_notes.CENSUS_SUSPECT, estimate_notes.SHARES_SUSPECT_CENSUS)
    of_estimates = recommended(data, settings.estimate).notes.lists
    blamed = for_each_list(of_estimates, lambda row: note_list(row.matching(*blaming)))
    notes.carry(blamed != NO_NOTES, blamed, WARNING)
    return methods, notes


def _methods_without_periods(data: Dataset, place: Array) -> Array:
    methods = np.full(len(place), "", dtype=object)
    for name, rows in (("classify", data.completeness), ("lifetable", data.mortality)):
        methods[np.isin(place, rows.place[~rows.rejected])] += name + " "
    return methods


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
    rows_by_file: dict[str, list[tuple[object, ...]]] = {}
    for file in data.files:
        rows_by_file.setdefault(file.name, []).append((file.name, "read as", None, None, file.read_as))
    for problem in data.problems:
        row = (problem.file or None, problem.level, problem.line, problem.column or None, problem)
        rows_by_file.setdefault(problem.file, []).append(row)
    rows = [row for rows_of_file in rows_by_file.values() for row in rows_of_file]
    return pd.DataFrame(rows, columns=["file", "level", "line", "column", "message"]).astype({"line": "Int64"})


def _reasons(data: Dataset, settings: Settings) -> dict[str, Array]:
    """For each method, why it skips each series; blank where it does not."""
    periods = data.periods
    reasons: dict[str, Array] = {}

    def record(name: str, index: Array | slice, notes: Notes) -> None:
        reasons.setdefault(name, Notes.blank(len(periods)).lists)[index] = notes.only(notes.skipped).lists

    for block in periods.blocks():
        record("icse", block.index, series_notes(block, settings.icse))
    first_ranges = {method: ranges[:1] for method, ranges in settings.ddm.ages.items()}
    for block, _, method, outcome in outcomes(data, replace(settings.ddm, ages=first_ranges), single=False):
        record(method, block.index, outcome.notes)
    record("dcmd", slice(None), by_period(periods, settings.dcmd)[1])
    cases = classify(data, settings)  # the periods' places come first, in their order
    case = group_rows(periods.place)[0]
    reasons["classify"] = np.where(cases["status"] == "skipped", cases["notes"].to_numpy(), np.array(NO_NOTES))[case]
    record("estimate", slice(None), recommended(data, settings.estimate).notes)
    return reasons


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
    in_tables = [rows.place[~rows.rejected] for rows in tables]
    seen = np.concatenate([data.lone_censuses, data.annual_deaths.place, *in_tables])
    seen = seen[group_rows(seen)[1]]
    return np.asarray(seen[~np.isin(seen, data.periods.place)])
