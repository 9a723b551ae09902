"""Years whose deaths are missing or incomplete, and the error that they leave in a period."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows
from ...data.profiles import Profiles
from ...data.series import Periods, total
from ...data.years import is_shock, odd_year_shares, years_in
from ...messages import input_notes
from ...messages.catalogue import Message
from ...messages.note_lists import NoteList
from .annual_deaths import FARTHEST_COPY

# Standard deviations, as shares of the deaths. docs/estimator.md explains them.
OF_EACH_ABSENT_YEAR = 0.0125  # deaths drift by 2.5% a year, and each absent year moves the middle by half a year
OF_INTERPOLATION, OF_SHOCK = 0.03, 0.25  # of one year's deaths
OF_CHANCE = 1.5  # of an absent year, over the root of a year's deaths at 60 and over: its own chance and its stand-in's
FEWEST_DEATHS = 25  # added under that root, for places with almost none
OF_SHORTFALL = 0.5  # of the deaths that odd years lack or add, so that the interval reaches further by all of them
USUAL_PART = 0.4  # of a part year whose share is not stated
_ODD_YEARS = (input_notes.PART_YEAR, input_notes.YEAR_SPIKES)
_GAPS = (input_notes.YEARS_WITHOUT_DEATHS, input_notes.DEATHS_EXTENDED, input_notes.DEATHS_INTERPOLATED)


def flag_odd_years(deaths: Profiles, shock_years: Sequence[int]) -> None:
    """Add a note to each year with far fewer or far more deaths than usual. The table is sorted by place and year."""
    totals = np.where(deaths.rejected, np.nan, deaths.totals())
    shares = odd_year_shares(deaths.place, deaths.time1, totals, shock_years)
    for odd, note in ((shares < 1, input_notes.PART_YEAR), (shares > 1, input_notes.YEAR_SPIKES)):
        if odd.any():  # a tidy table brings its own notes
            deaths.notes.add(odd & ~deaths.notes.has(note), note(year=deaths.time1, share=np.round(shares, 2)))


def with_gap_errors(periods: Periods, shock_years: Sequence[int]) -> Periods:
    """Give each period its `gap_error`. It is worked out from the notes, because a tidy table keeps those too."""
    notes = periods.notes.merged(periods.death_notes)
    rows = np.flatnonzero(notes.has(*_GAPS, *_ODD_YEARS))
    errors = np.zeros(len(periods))
    if not len(rows):
        return replace(periods, values=periods.values | {"gap_error": errors})
    group, first_rows = group_rows(notes.lists[rows], periods.date1[rows], periods.date2[rows])
    group_errors = [
        _gap_error(notes.lists[row], periods.date1[row], periods.date2[row], shock_years) for row in rows[first_rows]
    ]
    absent_years = [_absent_years(notes.lists[row], periods.date1[row], periods.date2[row]) for row in rows[first_rows]]
    old_deaths = total(np.nan_to_num(periods.take(rows).annual_deaths()), (60, None))
    chance = OF_CHANCE * np.array(absent_years)[group] / periods.interval[rows] / np.sqrt(old_deaths + FEWEST_DEATHS)
    errors[rows] = np.array(group_errors)[group] + chance
    return replace(periods, values=periods.values | {"gap_error": errors})


def _within(years: Array, date1: float, date2: float) -> Array:
    """The share of each calendar year that lies in the period."""
    return np.clip(np.minimum(years + 1, date2) - np.maximum(years, date1), 0, None)


def _absent_years(notes: NoteList, date1: float, date2: float) -> float:
    filled = notes.matching(input_notes.DEATHS_EXTENDED, input_notes.DEATHS_INTERPOLATED)
    years = [year for note in filled for year in years_in(note.value("years"))]
    return float(_within(np.array(years), date1, date2).sum())


def _gap_error(notes: NoteList, date1: float, date2: float, shock_years: Sequence[int]) -> float:
    """The standard deviation that gaps leave in a period's deaths, as a share of them.

    It is the sum of the errors from absent years and odd years. Each gap also moves the figure. In a sum of squares a
    further gap would add less than that, and could make a verdict firmer.
    """
    interval = date2 - date1
    errors = []
    filled_years: list[int] = []
    for note in notes.matching(*_GAPS):
        years = np.array(years_in(note.value("years")))
        absent = _within(years, date1, date2)
        if note.is_a(input_notes.YEARS_WITHOUT_DEATHS):
            errors.append(OF_EACH_ABSENT_YEAR * absent.sum())
            reach = 0
        else:  # a year that is filled in from a shock is as unsure as a shock
            errors.append(OF_INTERPOLATION * absent.sum() / interval)
            reach = FARTHEST_COPY if note.is_a(input_notes.DEATHS_EXTENDED) else 2
            filled_years += years.tolist()
        near_shock = np.any([is_shock(years + step, shock_years) for step in range(-reach, reach + 1)], axis=0)
        errors.append(OF_SHOCK * absent[near_shock].sum() / interval)
    shortfall = 0.0
    for note in notes.matching(*_ODD_YEARS):
        year = _number(note, "year", 0)
        affected = [year]
        if year - 1 in filled_years or year + 1 in filled_years:  # they were filled in from the odd year
            affected += filled_years
        shortfall += abs(1 - _number(note, "share", USUAL_PART)) * _within(np.array(affected), date1, date2).sum()
    return float(sum(errors) + OF_SHORTFALL * shortfall / interval)


def _number(note: Message, name: str, otherwise: float) -> float:
    """A stored note may lack the value, or hold any text in its place."""
    value = dict(note.values).get(name)
    return value if isinstance(value, int | float) else otherwise
