"""Whether a period's censuses and deaths can belong together. Every method, and `check`, carries these warnings.

Migration moves some ages far more than others. A partial count, a count in thousands, one sex against both
and a changed boundary move every cohort alike. So a pair is doubted only when all its broad cohorts agree.
docs/inputs.md gives the rate of alarms on real data.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...common.arrays import Array, slices
from ...data.notes import Notes
from ...data.old_ages import impossible_closed_groups, impossible_open_groups
from ...data.series import BLOCK_SIZE, Periods, age_column, column_ages
from ...messages import input_notes, phrases

COHORT_AGES = np.array([10, 25, 40, 55])  # the bounds of three broad cohorts, at the first census
LEAST_CHANGE, YEARLY_CHANGE = 0.1, 0.012  # in the log of a cohort's size: what coverage and migration may explain
TOO_MANY = 1.6  # registered deaths over those that the censuses imply
LOWEST_HAZARD, HIGHEST_HAZARD = 0.002, 1.8  # of dying from 60 to 75; real populations lie within 0.07 to 1.3
ABOUT_HALF = (0.3, 0.62)
FEWEST_OLD = 300  # people aged 60 and over, among whom some must die
LEAST_RISE = 2.0  # rates rise by 1.4 to 1.8 in five years, and all the older deaths would more than double that
LOWEST_DEATH_RATES = ((60, 65, 70), (0.014, 0.02, 0.03))  # from each age up: about two thirds of the lowest real ones
BY_SEX = np.array([1.3, 1, 1.1])  # on those rates, for men, women and both
SIGMAS = 3  # of counting noise


class Cumulated(NamedTuple):
    """Counts at each age and over, as (series, age columns). Deaths are annual."""

    pop1: Array
    pop2: Array
    deaths: Array
    interval: Array
    first_age: Array
    open_age: Array

    @classmethod
    def of(cls, pop1: Array, pop2: Array, deaths: Array, *rest: Array) -> Cumulated:
        return cls(_cumulated(pop1), _cumulated(pop2), _cumulated(deaths), *rest)


def _cumulated(counts: Array) -> Array:
    return np.where(np.isnan(counts), 0, counts) @ np.tri(counts.shape[1])


def warn_if_incoherent(periods: Periods) -> Array:
    """Returns the log of the change in each broad cohort that its deaths and migrants do not explain."""
    interval, annual = periods.interval, periods.annual_deaths()
    changes = np.empty((len(periods), len(COHORT_AGES) - 1))
    for rows in slices(len(periods), BLOCK_SIZE):
        counts = {name: values[rows] for name, values in periods.values.items() if values.ndim == 2}
        with np.errstate(all="ignore"):
            deaths = annual[rows]
            if "deaths_year1" in counts:  # only the census years may have deaths
                deaths = np.where(
                    np.isnan(deaths[:, -1:]), np.fmax(counts["deaths_year1"], counts["deaths_year2"]), deaths
                )
            ages = periods.first_age[rows], periods.open_age[rows]
            over = Cumulated.of(counts["pop1"], counts["pop2"], deaths, interval[rows], *ages)
            apart, changes[rows] = _compare_censuses(over, counts.get("migrants_total"), periods.notes.view(rows))
            own = periods.death_notes.view(rows), periods.year_notes.view(rows)
            _compare_deaths(over, ~apart & ~np.isnan(deaths[:, -1]), own, periods.notes.view(rows))
            dates = np.floor([periods.date1[rows], periods.date2[rows]])
            _warn_of_old_groups((counts["pop1"], counts["pop2"]), over.interval, dates, periods.notes.view(rows))
            _warn_of_survival(
                over,
                periods.census_open_age[rows],
                periods.sex[rows],
                counts.get("migrants_total"),
                changes[rows],
                dates,
                periods.notes.view(rows),
            )
            finer = periods.open_age[rows] < periods.census_open_age[rows]
            _warn_if_cut_short(over, finer, periods.death_notes.view(rows))
    return changes


def _at(over: Array, ages: Array) -> Array:
    """The counts at each of these ages and over, linear within a group. `ages` is (series, points), from 5 up."""
    position = np.clip(ages / 5 + 1, 0, over.shape[1] - 1)
    low = np.minimum(position.astype(int), over.shape[1] - 2)
    cell = low + over.shape[1] * np.arange(len(over))[:, None]
    below, above = over.take(cell), over.take(cell + 1)
    return below + (above - below) * (position - low)


def _compare_censuses(over: Cumulated, migrants: Array | None, notes: Notes) -> tuple[Array, Array]:
    years = over.interval[:, None]
    bounds = np.clip(COHORT_AGES, over.first_age[:, None], over.open_age[:, None] - years)

    def cohorts(values: Array, later: Array | float) -> Array:
        return -np.diff(_at(values, bounds + later), axis=1)

    start, end = cohorts(over.pop1, 0), cohorts(over.pop2, years)
    end += np.minimum(cohorts(over.deaths, years / 2) * years, 0.3 * end)
    if migrants is not None:
        start += cohorts(_cumulated(migrants), years / 2)
    change = np.where(np.diff(bounds, axis=1) >= 5, np.log(end / start), np.nan)
    allowed = LEAST_CHANGE + YEARLY_CHANGE * over.interval + 1 / np.sqrt(start.sum(axis=1))
    apart: Array = (np.fmin.reduce(change, axis=1) > allowed) | (np.fmax.reduce(change, axis=1) < -allowed)
    doublings = np.abs(np.log2(end.sum(axis=1) / start.sum(axis=1)))
    causes = {
        phrases.IN_THOUSANDS: doublings > 7,
        phrases.OF_ONE_SEX: np.abs(doublings - 1) < 0.1,
    }
    causes[phrases.PARTIAL_COUNT] = ~np.any(list(causes.values()), axis=0)
    for cause, rows in causes.items():
        notes.add(apart & rows, input_notes.CENSUSES_DIFFER(cause=cause))
    return apart, change


def _compare_deaths(over: Cumulated, usable: Array, all_notes: tuple[Notes, ...], census_notes: Notes) -> None:
    hazard, (registered, expected) = old_age_hazard(over), old_age_balance(over)
    people = over.pop1[:, min(age_column(60), over.pop1.shape[1] - 1)]
    many = (expected > 0) & (registered > TOO_MANY * (expected + SIGMAS * np.sqrt(people) / over.interval))
    half = (registered > ABOUT_HALF[0] * expected) & (registered < ABOUT_HALF[1] * expected)
    half &= all_notes[0].has(input_notes.NO_SEX)
    sexless = ~census_notes.has(input_notes.SEXES_ADDED)
    for notes in all_notes:
        notes.add(usable & (many | (hazard > HIGHEST_HAZARD)), input_notes.DEATHS_TOO_MANY)
        notes.add(usable & (hazard < LOWEST_HAZARD) & (people > FEWEST_OLD), input_notes.DEATHS_TOO_FEW)
        notes.add(usable & half & ~sexless, input_notes.DEATHS_MAYBE_ONE_SEX)
        notes.add(usable & half & sexless, input_notes.HALF_AND_NO_SEX)


def _warn_of_old_groups(censuses: tuple[Array, Array], interval: Array, years: Array, notes: Notes) -> None:
    for counts, other, year in zip(censuses, censuses[::-1], years, strict=True):
        impossible, last, _ = impossible_open_groups(counts, other, interval)
        notes.add(impossible, input_notes.OPEN_GROUP_IMPOSSIBLE(year=year, age=column_ages(counts.shape[1])[last]))
        age = impossible_closed_groups(counts)
        notes.add(age > 0, input_notes.OLD_GROUP_IMPOSSIBLE(year=year, age=age, last=age + 4))


def _warn_of_survival(
    over: Cumulated, open_age: Array, sex: Array, migrants: Array | None, changes: Array, years: Array, notes: Notes
) -> None:
    """The old must die at some least rate, whatever the register says. What younger cohorts gained is allowed for."""
    age = np.minimum(70, open_age - over.interval)[:, None]
    start, end = _at(over.pop1, age)[:, 0], _at(over.pop2, age + over.interval[:, None])[:, 0]
    if migrants is not None:
        start = start + _at(_cumulated(migrants), age + over.interval[:, None] / 2)[:, 0]
    allowed = np.fmax(np.fmax.reduce(changes, axis=1), 0) + SIGMAS / np.sqrt(start)
    death_rate = (np.log(start / end) + allowed) / over.interval
    lowest = np.interp(age[:, 0], *LOWEST_DEATH_RATES) * BY_SEX[sex]
    impossible = (age[:, 0] >= 60) & (over.interval >= 3) & (death_rate < lowest)
    impossible &= ~notes.has(input_notes.OPEN_GROUP_IMPOSSIBLE, input_notes.CENSUSES_DIFFER)
    notes.add(impossible, input_notes.SURVIVAL_IMPOSSIBLE(year=years[1], earlier=years[0]))


def _warn_if_cut_short(over: Cumulated, finer: Array, notes: Notes) -> None:
    """Where the censuses go on, the last deaths can be set against the people of their first five years alone."""
    if not (finer := finer & (over.open_age <= 80) & (over.open_age >= 60)).any():
        return
    ages = over.open_age[:, None] + np.array([-5, 0, 5])
    people = -np.diff(_at(over.pop1, ages) + _at(over.pop2, ages), axis=1)
    from_previous, last = _at(over.deaths, ages[:, :2]).T
    rise = last / (from_previous - last) * people[:, 0] / people[:, 1]
    noise = SIGMAS * np.sqrt(2 / (last * over.interval))
    note = input_notes.DEATHS_CUT_SHORT(age=over.open_age, last=over.open_age + 4)
    notes.add(finer & (rise * (1 + noise) < LEAST_RISE), note)


def old_age_hazard(over: Cumulated) -> Array:
    """Fifteen times the death rate at 60 to 74, or in the open group if that starts lower."""
    bounds = np.minimum(over.open_age[:, None], [60, 75])
    first, second, died = (own[:, 0] - own[:, 1] * (over.open_age > 60) for own in (_at(c, bounds) for c in over[:3]))
    with np.errstate(all="ignore"):
        return np.asarray(np.where(first * second > 0, 15 * died / np.sqrt(first * second), np.nan))


def old_age_balance(over: Cumulated) -> tuple[Array, Array]:
    """Annual deaths of the old, as registered and as the censuses imply: entries less growth.

    Both are taken net of the rates at 35 and over. A change in census coverage adds alike to the rates of
    all ages, and so cancels, as it does in the slope of the growth balance.
    """
    old = np.clip(over.open_age - 5, 10, 60)
    ages = np.column_stack([np.minimum(np.maximum(old - 25, over.first_age + 5), old - 5), old])
    below1, at1, at2, above2 = (
        _at(over.pop1, ages - 5),
        _at(over.pop1, ages),
        _at(over.pop2, ages),
        _at(over.pop2, ages + 5),
    )
    with np.errstate(all="ignore"):
        exposure = np.sqrt(at1 * at2)
        implied = np.sqrt((below1 - at1) * (at2 - above2)) / 5 / exposure - np.log(at2 / at1) / over.interval[:, None]
        rates = _at(over.deaths, ages) / exposure
        registered, expected = (np.diff(own, axis=1)[:, 0] * exposure[:, 1] for own in (rates, implied))
    known = np.isfinite(registered + expected)
    return np.where(known, registered, 0), np.where(known, expected, 0)
