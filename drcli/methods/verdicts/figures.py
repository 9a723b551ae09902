"""Every figure that a verdict could rest on, for each sex and for both."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, last_of_place
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.series import total
from ...messages import estimate_notes, input_notes, method_notes, phrases, verdict_notes
from ...settings import Settings
from ..annual.adair_lopez import MODELS
from ..annual.children import ALL_AGES, UNDER_5, at_all_ages, children_by_year, notes_of_all_ages, of_children
from ..annual.late import with_late_deaths
from ..annual.tables import LINKED, by_source, choices, other_sources
from ..annual.un import UN
from ..check import signs_of_quality
from ..estimate.estimator import with_long_periods
from ..estimate.share import Level, levels, note_assumed_coverage
from ..years import ENDS, SHARES, Yearly
from .candidates import Candidates, with_both_sexes
from .change import years_that_decide

CENSUSES = "censuses"
OWN = object()  # stands for the user's expected deaths, whatever their name
PREFERENCE = (CENSUSES, LINKED, OWN, UN, *MODELS)
OF_PERIODS = (CENSUSES, UNDER_5, ALL_AGES)  # the sources that rest on the periods between censuses
_OF_THE_FIGURE = (estimate_notes.TOO_WIDE, estimate_notes.ABOVE_CEILING, estimate_notes.MAY_BE_ABOVE_CEILING)


def candidates(data: Dataset, settings: Settings, undercount: float | None = None) -> tuple[list[str], Candidates]:
    """The sources' names, the preferred first, and all their figures."""
    yearly = other_sources(data, settings)
    names = sorted(yearly, key=lambda name: PREFERENCE.index(name if name in PREFERENCE else OWN))
    by_censuses = [_of_periods(data, settings, undercount), _deciding_years(data, settings, undercount)]
    of_years = [_of_years(yearly[name], rank) for rank, name in enumerate(names, 1)]
    return [CENSUSES, *names], with_both_sexes(Candidates.concat([*by_censuses, *of_years]))


def years_by_censuses(data: Dataset, settings: Settings, undercount: float | None = None) -> Candidates:
    """Of each sex that is given. An `undercount` takes the place of the censuses' coverage."""
    rows = by_source(data, settings).get(CENSUSES) or Yearly({}, np.zeros(0, dtype=int), np.zeros(0), Notes.blank(0))
    years = _of_years(rows, 0)
    years.values.update({name: rows.scalar(name) for name in ("change", "change_error")})
    if undercount is not None:
        with np.errstate(all="ignore"):
            level = Level(np.log(rows.scalar("completeness") * (1 - undercount)), rows.scalar("share_error"))
        years.values.update(zip(ENDS, level.share(), strict=True))
    return years


def _deciding_years(data: Dataset, settings: Settings, undercount: float | None) -> Candidates:
    """The years that take their periods' place. They keep what was noted of the periods' censuses."""

    def compute() -> Candidates:
        periods = _of_periods(data, settings, undercount)
        years = years_that_decide(years_by_censuses(data, settings, undercount), periods)
        periods = periods.take(~periods.notes.skipped)
        of_periods = periods.notes[last_of_place(periods.place, periods.date2, years.place)]
        return replace(years, notes=years.notes.merged(of_periods.without(*_OF_THE_FIGURE)))

    return data.remembered(("deciding years", *choices(settings), undercount), compute)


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
    values["deaths"] = total(np.nan_to_num(periods.annual_deaths()), (15, None))
    return Candidates(values, periods.place, np.zeros(len(periods), dtype=int), periods.date1, periods.date2, notes)


def of_children_and_all_ages(
    data: Dataset, settings: Settings, undercount: float | None
) -> tuple[Candidates, Candidates]:
    """For the periods, and the years that take their place, that have a 5q0 and their children's deaths."""
    with np.errstate(all="ignore"):
        of_periods = _by_age_in_periods(data, _of_periods(data, settings, undercount))
        of_years = _by_age_in_years(data, settings, _deciding_years(data, settings, undercount))
    children, everyone = (with_both_sexes(Candidates.concat(rows)) for rows in zip(of_periods, of_years, strict=True))
    return children, everyone


def _by_age_in_periods(data: Dataset, adults: Candidates) -> tuple[Candidates, Candidates]:
    periods = data.periods
    has_5q0 = ~np.isnan(periods.scalar("q5_0")) | np.isin(periods.location, data.mortality.location)
    rows = np.flatnonzero(has_5q0 & ~adults.notes.skipped & (periods.first_age == 0))
    periods, adults = periods.take(rows), adults.take(rows)
    if not len(rows):
        return adults, adults
    deaths = periods.annual_deaths()
    children = data.remembered(
        ("children", rows.tobytes()),
        lambda: of_children(data, periods.place, periods.date1, periods.date2, deaths[:, :2], periods.infants),
    )
    return _joined(adults, children, total(deaths, (5, None)))


def _by_age_in_years(data: Dataset, settings: Settings, adults: Candidates) -> tuple[Candidates, Candidates]:
    if not len(adults):
        return adults, adults
    data = with_late_deaths(data) if settings.annual.late else data
    every_year = data.remembered("children by year", lambda: children_by_year(data))
    rows = every_year.rows_at(adults.place, adults.date1)
    children = every_year.take(rows)
    older_deaths = data.deaths.totals()[rows] - children.values["deaths_registered"]
    is_served = ~children.notes.skipped
    return _joined(adults.take(is_served), children.take(is_served), older_deaths[is_served])


def _joined(adults: Candidates, children: Yearly, older_deaths: Array) -> tuple[Candidates, Candidates]:
    """The children's figures and those for all ages, in the adults' rows."""

    def as_candidates(values: dict[str, Array], notes: Notes) -> Candidates:
        figures = {end: values[share] for end, share in zip(ENDS, SHARES, strict=True)}
        return replace(adults, values=figures | {"deaths": values["deaths_registered"]}, notes=notes)

    shares = {share: adults.values[end] for share, end in zip(SHARES, ENDS, strict=True)}
    everyone = at_all_ages(children, shares, older_deaths)
    notes = notes_of_all_ages(adults.notes, children.notes)
    return as_candidates(children.values, children.notes[:]), as_candidates(everyone, notes)


def _of_years(rows: Yearly, source: int) -> Candidates:
    values = {end: rows.scalar(share) for end, share in zip(ENDS, SHARES, strict=True)}
    values["deaths"] = rows.scalar("deaths_registered")
    notes = rows.notes[:]
    notes.add(source > 0, verdict_notes.FROM_ANOTHER_SOURCE)
    notes.add(np.isnan(values["low"]), verdict_notes.NO_INTERVAL)
    return Candidates(values, rows.place, np.full(len(rows), source), rows.year, rows.year + 1, notes)
