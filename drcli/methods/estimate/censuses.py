"""What the estimator makes of each census: the signs of a poor one, and the faults of an impossible one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array
from ...data.notes import Notes
from ...data.old_ages import impossible_open_groups
from ...data.series import Block, Periods, age_column
from ...messages import estimate_notes, input_notes, method_notes

SIGNS = ("heaping", "youth", "slope")
OPEN_GROUP_ERROR = 0.2  # of the open cohort's size, once its impossible count is replaced
USUAL_DECLINE = 0.01  # of death rates at 55-74, a year
OPPOSITE = 1.25  # how much lower than an impossible period its neighbour must read, for their census to be blamed


def signs_of_poor_censuses(block: Block) -> Array:
    """(series, SIGNS), each scaled to about -1 to 1. None depends on the level of completeness.

    Heaping counts only as far as both censuses and the deaths show it, since large and small cohorts can mimic it in
    one table. A young population is the mark of the countries and times in which ages are poorly known. Raised ages
    flatten the rise of the death rates from 45-54 to 60-69.
    """
    people, deaths = block.mean_population, block.deaths * block.interval
    if block.open_age < 60:
        return np.zeros((len(block), len(SIGNS)))
    heaping = np.min([_alternation(counts) for counts in (block.pop1, block.pop2, deaths)], axis=0)
    youth = people[:, 3:6].sum(axis=1) / people[:, 3:].sum(axis=1)  # ages 15-29 among adults
    rates = [deaths[:, ages].sum(axis=1) / people[:, ages].sum(axis=1) for ages in (slice(9, 11), slice(12, 14))]
    slope = np.log(rates[1] / rates[0]) / 15 if block.open_age >= 70 else np.full(len(block), np.nan)
    scaled = [
        np.clip(heaping / 0.02, -1, 2),
        np.clip((youth - 0.35) / 0.1, -1.5, 1.5),
        np.clip((slope - 0.085) / 0.015, -1.7, 1.7),
    ]
    return np.nan_to_num(np.column_stack(scaled))


def _alternation(counts: Array) -> Array:
    """How far the closed groups from 35 to 74 that hold an age ending in 0 stand above the others, in logs."""
    last = min(counts.shape[1] - 1, 15)
    fourth_differences = np.diff(np.log(counts[:, 7:last] + 0.5), 4, axis=1)
    return np.asarray((fourth_differences * (-1.0) ** np.arange(7, last - 4)).mean(axis=1) / 16)


def as_estimated(periods: Periods) -> Periods:
    """On one coverage, and with a usual count in place of an impossible open group, whose cohort then counts little."""
    periods = periods.on_one_coverage()
    if not len(periods) or not periods.notes.has(input_notes.OPEN_GROUP_IMPOSSIBLE).any():
        return periods
    values = periods.values | {"open_error": np.zeros(len(periods))}
    for name, other in (("pop1", "pop2"), ("pop2", "pop1")):
        impossible, last, usual = impossible_open_groups(periods.values[name], periods.values[other], periods.interval)
        values[name] = periods.values[name].copy()
        values[name][impossible, last[impossible]] = usual[impossible]
        values["open_error"][impossible] = OPEN_GROUP_ERROR
    return replace(periods, values=values)


def warn_of_shared_censuses(periods: Periods, completeness: Array, low: Array, notes: Notes) -> None:
    """The fault of an impossible period may lie in either of its censuses, and so in a neighbour too."""
    too_high = notes.has(method_notes.IMPLAUSIBLY_HIGH) & (low > 1)
    impossible = too_high | notes.has(input_notes.DEATHS_TOO_MANY) | periods.notes.has(input_notes.SURVIVAL_IMPOSSIBLE)
    if not len(periods):
        return
    order = np.lexsort((periods.date1, periods.place))
    adjacent = (np.diff(periods.place[order]) == 0) & (np.abs(periods.date1[order[1:]] - periods.date2[order[:-1]]) < 1)
    before, after = np.full((2, len(periods)), -1)
    before[order[1:][adjacent]], after[order[:-1][adjacent]] = order[:-1][adjacent], order[1:][adjacent]
    figures = np.append(np.where(notes.skipped, np.nan, completeness), np.nan)
    _warn_of_opposite_errors(periods, figures, np.append(low, np.nan), after, notes)
    lowest = np.fmin(figures[before], figures[after])
    for neighbour, date in ((before, periods.date1), (after, periods.date2)):
        year = np.floor(date)
        blamed = impossible & (figures[neighbour] == lowest) & (OPPOSITE * lowest < np.minimum(completeness, OPPOSITE))
        notes.add(blamed, estimate_notes.CENSUS_SUSPECT(year=year))
        notes.add(
            ~impossible & (neighbour >= 0) & impossible[neighbour], estimate_notes.SHARES_SUSPECT_CENSUS(year=year)
        )


def _warn_of_opposite_errors(periods: Periods, figures: Array, low: Array, after: Array, notes: Notes) -> None:
    """A true change in completeness moves the registered rates. A faulty census moves the corrected ones instead."""
    change = np.log(figures[after] / figures[:-1])
    margins = np.log(figures / low)
    rows = np.flatnonzero(np.abs(change) > np.maximum(np.log(OPPOSITE), margins[:-1] + margins[after]))
    if not len(rows):
        return
    old = slice(age_column(55), age_column(75))
    people = np.sqrt(periods.values["pop1"][:, old] * periods.values["pop2"][:, old])
    rates = np.where(periods.open_age >= 75, (periods.annual_deaths()[:, old] / people).sum(axis=1), np.nan)
    years = (periods.date2[after[rows]] - periods.date1[rows]) / 2
    registered = np.log(rates[after[rows]] / rates[rows]) + USUAL_DECLINE * years
    rows = rows[registered / change[rows] < 0.25]
    for suspects, date in ((rows, periods.date2), (after[rows], periods.date1)):
        notes.add(np.isin(np.arange(len(periods)), suspects), estimate_notes.CENSUS_SUSPECT(year=np.floor(date)))
