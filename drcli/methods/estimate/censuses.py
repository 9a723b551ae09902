"""What the estimator makes of each census: the signs of a poor one, and the faults of an impossible one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array
from ...data.notes import Notes
from ...data.old_ages import impossible_open_groups
from ...data.series import Block, Periods, age_column
from ...messages import estimate_notes, input_notes, method_notes

USUAL_YOUNG_SHARE = 0.35  # of adults: those aged 15 to 29
OPEN_GROUP_ERROR = 0.2  # of the open cohort's size, once its impossible count is replaced
USUAL_DECLINE = 0.01  # of death rates at 55-74, a year
OPPOSITE = 1.25  # how much lower than an impossible period its neighbour must read, for their census to be blamed


def youth(block: Block) -> Array:
    """How young each population is, from -1.5 to 1.5, by the share of its adults that is aged 15 to 29.

    A young population is the mark of the countries and times in which ages are poorly known. It says nothing of the
    level of completeness, since the deaths have no part in it.
    """
    if block.open_age < 60:
        return np.zeros(len(block))
    adults = block.mean_population[:, block.ages >= 15]
    young_adults = block.mean_population[:, (block.ages >= 15) & (block.ages < 30)]
    young_share = young_adults.sum(axis=1) / adults.sum(axis=1)
    return np.nan_to_num(np.clip((young_share - USUAL_YOUNG_SHARE) / 0.1, -1.5, 1.5))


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
