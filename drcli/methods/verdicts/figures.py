"""Every figure that a verdict could rest on, for each sex and for both."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Array, group_rows
from ...data.notes import Notes
from ...data.series import BOTH, FEMALE, MALE, SEXES, Columns, Dataset, age_column, place_of
from ...messages import input_notes, method_notes, phrases, verdict_notes
from ...messages.note_lists import note_list
from ...settings import Settings
from ..annual.adair_lopez import MODELS
from ..annual.children import ALL_AGES, UNDER_5, at_all_ages, notes_of_all_ages, of_children
from ..annual.tables import LINKED, by_source, other_sources
from ..annual.years import ENDS, SHARES, Yearly
from ..check import signs_of_quality
from ..estimate.estimator import with_long_periods
from ..estimate.share import levels, note_assumed_coverage

CENSUSES = "censuses"
OF_PERIODS = (CENSUSES, UNDER_5, ALL_AGES)  # the sources whose verdicts are for a period, not a year


@dataclass(frozen=True)
class Candidates(Columns):
    """`values` has the ENDS of the share registered, and the registered `deaths` that weight the two sexes."""

    source: Array  # its position among the sources, the preferred first
    date1: Array
    date2: Array
    notes: Notes


def candidates(data: Dataset, settings: Settings, undercount: float | None = None) -> tuple[list[str], Candidates]:
    """The sources' names, the preferred first, and all their figures.

    The order is: periods between censuses, linked lists, the user's expected deaths, the UN's, and Adair and Lopez.
    """
    yearly = other_sources(data, settings)
    names = sorted(yearly, key=lambda name: (name != LINKED, name in MODELS))
    of_periods = _of_periods(data, settings, undercount)
    of_years = [_of_years(yearly[name], rank) for rank, name in enumerate(names, 1)]
    return [CENSUSES, *names], _with_both_sexes(Candidates.concat([of_periods, *of_years]))


def years_by_censuses(data: Dataset, settings: Settings) -> Candidates:
    rows = by_source(data, settings).get(CENSUSES) or Yearly({}, np.zeros(0, dtype=int), np.zeros(0), Notes.blank(0))
    return _with_both_sexes(_of_years(rows, 0))


def _of_periods(data: Dataset, settings: Settings, undercount: float | None) -> Candidates:
    key = ("verdicts of periods", settings.estimate, undercount)
    return data.remembered(key, lambda: _compute_periods(data, settings, undercount))


def _compute_periods(data: Dataset, settings: Settings, undercount: float | None) -> Candidates:
    periods, estimates = data.periods, with_long_periods(data, settings.estimate)
    quality_notes = signs_of_quality(data)[1]
    notes = estimates.notes.merged(quality_notes)
    if undercount is None:
        note_assumed_coverage(notes, periods)
    unit_was_guessed = notes.holds(input_notes.DEATHS_UNIT_GUESSED(reading=phrases.PERIOD_TOTALS))
    notes.add(unit_was_guessed & notes.has(method_notes.IMPLAUSIBLY_LOW), verdict_notes.LOW_ON_GUESSED_UNIT)
    level = levels(periods, estimates, undercount)
    level.warn_if_above_ceiling(notes)
    with np.errstate(all="ignore"):
        values = dict(zip(ENDS, level.share(), strict=True))
    values["deaths"] = np.nansum(periods.annual_deaths()[:, age_column(15) :], axis=1)
    return Candidates(values, periods.place, np.zeros(len(periods), dtype=int), periods.date1, periods.date2, notes)


def of_children_and_all_ages(
    data: Dataset, settings: Settings, undercount: float | None
) -> tuple[Candidates, Candidates]:
    """For the periods that have a 5q0 and their children's deaths."""
    periods = data.periods
    adults = _of_periods(data, settings, undercount)
    has_5q0 = ~np.isnan(periods.scalar("q5_0")) | np.isin(periods.location, data.mortality.location)
    rows = np.flatnonzero(has_5q0 & ~adults.notes.skipped & (periods.first_age == 0))
    periods, adults = periods.take(rows), adults.take(rows)
    if not len(rows):
        return adults, adults
    deaths = periods.annual_deaths()
    with np.errstate(all="ignore"):
        children = data.remembered(
            ("children", rows.tobytes()),
            lambda: of_children(data, periods.place, periods.date1, periods.date2, deaths[:, :2], periods.infants),
        )
        shares = {share: adults.values[end] for share, end in zip(SHARES, ENDS, strict=True)}
        everyone = at_all_ages(children, shares, deaths[:, 2:].sum(axis=1))

    def as_candidates(values: dict[str, Array], notes: Notes) -> Candidates:
        figures = {end: values[share] for end, share in zip(ENDS, SHARES, strict=True)}
        return _with_both_sexes(replace(adults, values=figures | {"deaths": values["deaths_registered"]}, notes=notes))

    notes = notes_of_all_ages(adults.notes, children.notes)
    return as_candidates(children.values, children.notes[:]), as_candidates(everyone, notes)


def _of_years(rows: Yearly, source: int) -> Candidates:
    values = {end: rows.scalar(share) for end, share in zip(ENDS, SHARES, strict=True)}
    values["deaths"] = rows.scalar("deaths_registered")
    notes = rows.notes[:]
    notes.add(source > 0, verdict_notes.FROM_ANOTHER_SOURCE)
    notes.add(np.isnan(values["low"]), verdict_notes.NO_INTERVAL)
    return Candidates(values, rows.place, np.full(len(rows), source), rows.year, rows.year + 1, notes)


def _with_both_sexes(rows: Candidates) -> Candidates:
    """Add a row for both sexes where there is none, or where it is skipped but each sex has a figure.

        c = (Dm + Df) / (Dm / cm + Df / cf)

    D is registered deaths. The interval's ends are joined in the same way, so the sexes' errors go together.
    """
    group, first_rows = group_rows(rows.location, rows.source, np.floor(rows.date1), np.floor(rows.date2))
    row_of_sex = np.full((len(first_rows), len(SEXES)), -1)
    row_of_sex[group, rows.sex] = np.arange(len(rows))
    has_figure = (row_of_sex >= 0) & ~rows.notes.skipped[row_of_sex]
    only_each_sex_has_figure = has_figure[:, MALE] & has_figure[:, FEMALE] & ~has_figure[:, BOTH]
    needs_row = (row_of_sex[:, BOTH] < 0) | only_each_sex_has_figure
    men, women = row_of_sex[needs_row, MALE], row_of_sex[needs_row, FEMALE]
    both = rows.take(np.where(men >= 0, men, women))
    deaths = rows.values["deaths"]
    values = {"deaths": deaths[men] + deaths[women]}
    with np.errstate(all="ignore"):
        for end in ENDS:
            share = rows.values[end]
            values[end] = values["deaths"] / (deaths[men] / share[men] + deaths[women] / share[women])

    notes = Notes.blank(len(both))
    has_men, has_women = has_figure[needs_row, MALE], has_figure[needs_row, FEMALE]
    reasons = np.append(rows.notes.lists, np.array([note_list([phrases.NO_TABLES_GIVEN])]))  # the last is for row -1
    notes.add(has_women & ~has_men, verdict_notes.NEEDS_MEN(reason=reasons[men]))
    notes.add(has_men & ~has_women, verdict_notes.NEEDS_WOMEN(reason=reasons[women]))
    notes = notes.merged(both.notes).merged(rows.notes[women].only(women >= 0))
    both = replace(both, values=values, place=place_of(both.location, BOTH), notes=notes)
    is_replaced = np.isin(np.arange(len(rows)), row_of_sex[needs_row, BOTH])
    return Candidates.concat([rows.take(~is_replaced), both])
