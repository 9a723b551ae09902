"""Whether a period's censuses and deaths can belong together. Every method, and `check`, carries these warnings.

Migration moves some ages far more than others. A partial count, a count in thousands, one sex against both
and a changed boundary move every cohort alike. So a pair is doubted only when all its broad cohorts agree.
docs/inputs.md gives the rate of alarms on real data.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...common.arrays import Array, slices
from ...common.threads import in_threads
from ...data.notes import Notes
from ...data.old_ages import impossible_closed_groups, impossible_open_groups
from ...data.series import BLOCK_SIZE, Periods, age_column, column_ages
from ...messages import input_notes, phrases

COHORT_AGES = np.array([10, 25, 40, 55])  # the bounds of three broad cohorts, at the first census
LEAST_CHANGE = 0.1  # the change in the log of a cohort's size that census coverage may explain
YEARLY_CHANGE = 0.012  # the further change in each year that migration may explain
TOO_MANY = 1.6  # registered deaths over those that the censuses imply
LOWEST_HAZARD, HIGHEST_HAZARD = 0.002, 1.8  # of dying from 60 to 75; real populations lie within 0.07 to 1.3
ABOUT_HALF = (0.3, 0.62)
FEWEST_OLD = 300  # people aged 60 and over, among whom some must die
LEAST_RISE = 2.0  # rates rise by 1.4 to 1.8 in five years, and all the older deaths would more than double that
LOWEST_DEATH_RATES = ((60, 65, 70), (0.014, 0.02, 0.03))  # from each age up: about two thirds of the lowest real ones
BY_SEX = np.array([1.3, 1, 1.1])  # factors on those rates, for men, women and both sexes
SIGMAS = 3  # standard deviations that chance may explain


class Cumulated(NamedTuple):
    """Counts at each age and over, as (series, age columns). Deaths are annual."""

    pop1: Array
    pop2: Array
    deaths: Array
    interval: Array
    first_age: Array
    open_age: Array

    @classmethod
    def of(
        cls, pop1: Array, pop2: Array, deaths: Array, interval: Array, first_age: Array, open_age: Array
    ) -> Cumulated:
        return cls(_cumulated(pop1), _cumulated(pop2), _cumulated(deaths), interval, first_age, open_age)


def _cumulated(counts: Array) -> Array:
    return np.where(np.isnan(counts), 0, counts) @ np.tri(counts.shape[1])


def warn_if_incoherent(periods: Periods) -> Array:
    """Add the warnings. Returns the log of the change in each broad cohort that deaths and migrants do not explain."""
    interval, annual_deaths = periods.interval, periods.annual_deaths()

    def check_rows(rows: slice) -> Array:
        return _check_block(periods, rows, interval[rows], annual_deaths[rows])

    with np.errstate(all="ignore"):
        changes = list(in_threads(check_rows, slices(len(periods), BLOCK_SIZE)))
    return np.vstack([np.empty((0, len(COHORT_AGES) - 1)), *changes])


def _check_block(periods: Periods, rows: slice, interval: Array, deaths: Array) -> Array:
    counts = {name: values[rows] for name, values in periods.values.items() if values.ndim == 2}
    if "deaths_year1" in counts:  # a period may have deaths only in its census years
        in_census_years = np.fmax(counts["deaths_year1"], counts["deaths_year2"])
        deaths = np.where(np.isnan(deaths[:, -1:]), in_census_years, deaths)
    pop1, pop2, migrants = counts["pop1"], counts["pop2"], counts.get("migrants_total")
    over = Cumulated.of(pop1, pop2, deaths, interval, periods.first_age[rows], periods.open_age[rows])
    census_open_age = periods.census_open_age[rows]
    census_years = np.floor([periods.date1[rows], periods.date2[rows]])
    notes, death_notes = periods.notes.view(rows), periods.death_notes.view(rows)

    censuses_differ, changes = _compare_censuses(over, migrants, notes)
    comparable = ~censuses_differ & ~np.isnan(deaths[:, -1])
    _compare_deaths(over, comparable, death_notes, periods.year_notes.view(rows), notes)
    _warn_of_old_groups((pop1, pop2), interval, census_years, notes)
    _warn_of_survival(over, census_open_age, periods.sex[rows], migrants, changes, census_years, notes)
    _warn_if_cut_short(over, over.open_age < census_open_age, death_notes)
    return changes


def _at(over: Array, ages: Array) -> Array:
    """The counts at each of these ages and over, linear within a group. `ages` is (series, points), from 5 up."""
    position = np.clip(ages / 5 + 1, 0, over.shape[1] - 1)
    low = np.minimum(position.astype(int), over.shape[1] - 2)
    cell = low + over.shape[1] * np.arange(len(over))[:, None]
    below, above = over.take(cell), over.take(cell + 1)
    return below + (above - below) * (position - low)


def _compare_censuses(over: Cumulated, migrants: Array | None, notes: Notes) -> tuple[Array, Array]:
    """Which pairs of censuses cannot be of one population, and each broad cohort's change, as (series, cohorts).

        change = ln((P2 + deaths) / (P1 + migrants))

    P1 and P2 are the cohort's people at the two censuses. Its deaths count for at most 30% of P2.
    """
    years = over.interval[:, None]
    bounds = np.clip(COHORT_AGES, over.first_age[:, None], over.open_age[:, None] - years)

    def cohorts(cumulated: Array, years_later: Array | float) -> Array:
        return -np.diff(_at(cumulated, bounds + years_later), axis=1)

    start, end = cohorts(over.pop1, 0), cohorts(over.pop2, years)
    end += np.minimum(cohorts(over.deaths, years / 2) * years, 0.3 * end)
    if migrants is not None:
        start += cohorts(_cumulated(migrants), years / 2)
    change = np.where(np.diff(bounds, axis=1) >= 5, np.log(end / start), np.nan)
    allowed = LEAST_CHANGE + YEARLY_CHANGE * over.interval + 1 / np.sqrt(start.sum(axis=1))
    all_grew = np.fmin.reduce(change, axis=1) > allowed
    all_shrank = np.fmax.reduce(change, axis=1) < -allowed
    apart: Array = all_grew | all_shrank
    doublings = np.abs(np.log2(end.sum(axis=1) / start.sum(axis=1)))
    causes = {
        phrases.IN_THOUSANDS: doublings > 7,
        phrases.OF_ONE_SEX: np.abs(doublings - 1) < 0.1,
    }
    causes[phrases.PARTIAL_COUNT] = ~np.any(list(causes.values()), axis=0)
    for cause, rows in causes.items():
        notes.add(apart & rows, input_notes.CENSUSES_DIFFER(cause=cause))
    return apart, change


def _compare_deaths(over: Cumulated, usable: Array, death_notes: Notes, year_notes: Notes, census_notes: Notes) -> None:
    """Warn where the deaths of the old are far too many, far too few, or about those of one sex."""
    hazard = old_age_hazard(over)
    registered, expected = old_age_balance(over)
    old_people = over.pop1[:, min(age_column(60), over.pop1.shape[1] - 1)]
    noise = SIGMAS * np.sqrt(old_people) / over.interval
    too_many = ((expected > 0) & (registered > TOO_MANY * (expected + noise))) | (hazard > HIGHEST_HAZARD)
    too_few = (hazard < LOWEST_HAZARD) & (old_people > FEWEST_OLD)
    about_half = (registered > ABOUT_HALF[0] * expected) & (registered < ABOUT_HALF[1] * expected)
    about_half &= death_notes.has(input_notes.NO_SEX)
    censuses_by_sex = census_notes.has(input_notes.SEXES_ADDED)
    for notes in (death_notes, year_notes):
        notes.add(usable & too_many, input_notes.DEATHS_TOO_MANY)
        notes.add(usable & too_few, input_notes.DEATHS_TOO_FEW)
        notes.add(usable & about_half & censuses_by_sex, input_notes.DEATHS_MAYBE_ONE_SEX)
        notes.add(usable & about_half & ~censuses_by_sex, input_notes.HALF_AND_NO_SEX)


def _warn_of_old_groups(censuses: tuple[Array, Array], interval: Array, years: Array, notes: Notes) -> None:
    for counts, other_census, year in zip(censuses, censuses[::-1], years, strict=True):
        impossible, open_column, _ = impossible_open_groups(counts, other_census, interval)
        notes.add(
            impossible, input_notes.OPEN_GROUP_IMPOSSIBLE(year=year, age=column_ages(counts.shape[1])[open_column])
        )
        age = impossible_closed_groups(counts)
        notes.add(age > 0, input_notes.OLD_GROUP_IMPOSSIBLE(year=year, age=age, last=age + 4))


def _warn_of_survival(
    over: Cumulated, open_age: Array, sex: Array, migrants: Array | None, changes: Array, years: Array, notes: Notes
) -> None:
    """Warn where too many of the old survive from one census to the next. The register plays no part.

        death rate = (ln(P1(x+) / P2((x + t)+)) + allowed) / t

    t is the interval, and x is 70 or the highest age that the open group permits. `allowed` is the largest gain of
    a younger cohort, plus what chance may explain. All are (series,).
    """
    age = np.minimum(70, open_age - over.interval)[:, None]
    start = _at(over.pop1, age)[:, 0]
    end = _at(over.pop2, age + over.interval[:, None])[:, 0]
    if migrants is not None:
        start = start + _at(_cumulated(migrants), age + over.interval[:, None] / 2)[:, 0]
    allowed = np.fmax(np.fmax.reduce(changes, axis=1), 0) + SIGMAS / np.sqrt(start)
    death_rate = (np.log(start / end) + allowed) / over.interval
    lowest = np.interp(age[:, 0], *LOWEST_DEATH_RATES) * BY_SEX[sex]
    impossible = (age[:, 0] >= 60) & (over.interval >= 3) & (death_rate < lowest)
    impossible &= ~notes.has(input_notes.OPEN_GROUP_IMPOSSIBLE, input_notes.CENSUSES_DIFFER)
    notes.add(impossible, input_notes.SURVIVAL_IMPOSSIBLE(year=years[1], earlier=years[0]))


def _warn_if_cut_short(over: Cumulated, finer: Array, notes: Notes) -> None:
    """Warn where the last group of deaths seems to hold only five years of age, and not all the older deaths.

        rise = (D(x+) / P(x to x+4)) / (D(x-5 to x-1) / P(x-5 to x-1))

    x is the open age of the deaths. `finer` says which series have censuses that go on beyond it.
    """
    finer = finer & (over.open_age <= 80) & (over.open_age >= 60)
    if not finer.any():
        return
    ages = over.open_age[:, None] + np.array([-5, 0, 5])
    people = -np.diff(_at(over.pop1, ages) + _at(over.pop2, ages), axis=1)
    last_two_groups, last_deaths = _at(over.deaths, ages[:, :2]).T
    rise = last_deaths / (last_two_groups - last_deaths) * people[:, 0] / people[:, 1]
    noise = SIGMAS * np.sqrt(2 / (last_deaths * over.interval))
    note = input_notes.DEATHS_CUT_SHORT(age=over.open_age, last=over.open_age + 4)
    notes.add(finer & (rise * (1 + noise) < LEAST_RISE), note)


def old_age_hazard(over: Cumulated) -> Array:
    """The cumulative hazard of dying from 60 to 75, as (series,).

        hazard = 15 * D / sqrt(P1 * P2)

    D, P1 and P2 are annual deaths and people at 60 to 74, or in the open group if that starts at 60 or lower.
    """
    bounds = np.minimum(over.open_age[:, None], [60, 75])

    def within_bounds(cumulated: Array) -> Array:
        from_lower, from_upper = _at(cumulated, bounds).T
        return np.asarray(from_lower - from_upper * (over.open_age > 60))

    pop1, pop2, deaths = within_bounds(over.pop1), within_bounds(over.pop2), within_bounds(over.deaths)
    with np.errstate(all="ignore"):
        return np.asarray(np.where(pop1 * pop2 > 0, 15 * deaths / np.sqrt(pop1 * pop2), np.nan))


def old_age_balance(over: Cumulated) -> tuple[Array, Array]:
    """Annual deaths of the old, as registered and as the censuses imply. Both are (series,).

    The rates are those of the generalized growth balance (Hill 1987):

        exposure(x+) = sqrt(P1(x+) * P2(x+))
        birthdays(x) = sqrt(P1(x-5 to x-1) * P2(x to x+4)) / 5
        implied rate(x+) = birthdays(x) / exposure(x+) - ln(P2(x+) / P1(x+)) / interval
        registered rate(x+) = D(x+) / exposure(x+)
        deaths = (rate(60+) - rate(35+)) * exposure(60+)

    A change in census coverage adds alike to the rates of all ages, and so cancels in the last line. The ages
    move where a table does not reach them.
    """
    old_age = np.clip(over.open_age - 5, 10, 60)
    middle_age = np.minimum(np.maximum(old_age - 25, over.first_age + 5), old_age - 5)
    ages = np.column_stack([middle_age, old_age])
    pop1, pop2 = _at(over.pop1, ages), _at(over.pop2, ages)
    with np.errstate(all="ignore"):
        exposure = np.sqrt(pop1 * pop2)
        group_below = _at(over.pop1, ages - 5) - pop1
        group_above = pop2 - _at(over.pop2, ages + 5)
        birthdays = np.sqrt(group_below * group_above) / 5
        growth_rate = np.log(pop2 / pop1) / over.interval[:, None]
        implied_rate = birthdays / exposure - growth_rate
        registered_rate = _at(over.deaths, ages) / exposure
        registered = (registered_rate[:, 1] - registered_rate[:, 0]) * exposure[:, 1]
        expected = (implied_rate[:, 1] - implied_rate[:, 0]) * exposure[:, 1]
    is_finite = np.isfinite(registered + expected)
    return np.where(is_finite, registered, 0), np.where(is_finite, expected, 0)
