"""Completeness under age 5, and at all ages.

Children's completeness c0 is the share at which the registered rates over c0 give the reference 5q0:

    q0 = m0 / (1 + (1 - a0) m0)        q1 = 4 m1 / (1 + (4 - a1) m1)        5q0 = 1 - (1 - q0)(1 - q1)
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Array, interpolated
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.series import BOTH, FEMALE, MALE, SEXES, location_of, sex_of
from ...data.un import FIRST_PROJECTED_YEAR
from ...lifetables import log_quadratic
from ...lifetables.arithmetic import infant_probability, separation_factors
from ...messages import annual_notes, registration_notes
from ..estimate.recommended import Z_95
from ..estimate.share import Level
from ..joining import Group, together
from ..years import ENDS, SHARES, Yearly
from .mortality import BOYS, borrowed_5q0, child_probability_at
from .summaries import FARTHEST_CARRIED, FARTHEST_PROJECTED, population_at, populations

UNDER_5, ALL_AGES = "under-5", "all-ages"
# Standard deviations of logarithms. They are judgements, which docs/all-ages.md explains.
DOUBT_OF_5Q0, DOUBT_OF_BIRTHS, DOUBT_OF_CENSUS, DOUBT_A_YEAR = 0.09, 0.03, 0.07, 0.02
FAR_ABOVE = 1.5
_MOMENTS = np.array([0.1, 0.3, 0.5, 0.7, 0.9])  # of a year or a period, over which its inputs are averaged
_MEAN_AGES = np.array([[0.5], [3.0]])  # of infants, and of children aged 1 to 4
_SHARE_OF_BIRTHS = np.zeros(len(SEXES))
_SHARE_OF_BIRTHS[[MALE, FEMALE, BOTH]] = BOYS, 1 - BOYS, 1


def under_5_probability(infant_rate: Array, child_rate: Array, infant_years: Array, child_years: Array) -> Array:
    """5q0 from m0, m1, a0 and a1, as above. a0 and a1 are the years lived in the group by those who die in it."""
    q0 = infant_rate / (1 + (1 - infant_years) * infant_rate)
    q1 = 4 * child_rate / (1 + (4 - child_years) * child_rate)
    return np.asarray(1 - (1 - q0) * (1 - q1))


def share_of_children(
    infant_rate: Array, child_rate: Array, infant_years: Array, child_years: Array, q5_0: Array
) -> Array:
    """c0, which solves 5q0(m0 / c0, m1 / c0) = the reference 5q0. All arrays are (rows).

    The registered 5q0 over the reference is a little too high, so the correction is repeated until it settles.
    """
    share = under_5_probability(infant_rate, child_rate, infant_years, child_years) / q5_0
    for _ in range(20):
        true_infant_rate = np.divide(infant_rate, share, out=np.zeros(len(share)), where=share > 0)
        true_child_rate = np.divide(child_rate, share, out=np.zeros(len(share)), where=share > 0)
        share = share * under_5_probability(true_infant_rate, true_child_rate, infant_years, child_years) / q5_0
    return np.asarray(share)


@dataclass(frozen=True)
class _ChildTable:
    """The model life table under age 5, for each row's 5q0."""

    q5_0: Array
    q0: Array
    infant_years: Array  # a0
    child_years: Array  # a1
    years_lived: Array  # (2, rows): L0 and 4L1, for each birth

    @classmethod
    def of(cls, q5_0: Array, sex: Array) -> _ChildTable:
        """L0 = 1 - (1 - a0) q0, and 4L1 = (1 - q0)(4 - (4 - a1) q1)."""
        infant_rate = log_quadratic.two_inputs(q5_0, np.full(len(q5_0), np.nan), sex).rates[:, 0]
        infant_years, child_years = separation_factors(infant_rate, sex)
        q0 = np.minimum(infant_probability(infant_rate, sex), 0.95 * q5_0)
        q1 = 1 - (1 - q5_0) / (1 - q0)
        years_lived = np.array([1 - (1 - infant_years) * q0, (1 - q0) * (4 - (4 - child_years) * q1)])
        return cls(q5_0, q0, infant_years, child_years, years_lived)

    def deaths_among(self, exposure: Array) -> Array:
        """The deaths of a year among `exposure`, the (2, rows) children aged 0 and 1 to 4."""
        infants, older_children = exposure / self.years_lived
        return infants * self.q0 + older_children * (self.q5_0 - self.q0)


def of_children(data: Dataset, place: Array, start: Array, end: Array, deaths: Array, has_infants: Array) -> Yearly:
    """For each span of time. `deaths` is (rows, 2): those of a mean year at age 0 and at 1 to 4.

    Where a table does not tell infants apart, the model life table shares its deaths out.
    """
    notes = Notes.blank(len(place))
    years = end - start
    times = start[:, None] + years[:, None] * _MOMENTS  # (rows, moments)
    places = np.repeat(place, len(_MOMENTS))
    reference, is_shared = child_probability_at(data, places, times.ravel())
    q5_0 = reference.value.reshape(times.shape).mean(axis=1)
    notes.add(np.isnan(deaths).any(axis=1), annual_notes.DEATHS_LACK_AGES)
    notes.add(np.isnan(q5_0), registration_notes.CHILDREN_NEED_5Q0)
    model = _ChildTable.of(np.nan_to_num(q5_0, nan=0.05), sex_of(place))  # rows with no 5q0 are skipped anyway

    exposure, exposure_error = _exposure(data, places, times, model.years_lived, notes)
    registered = deaths.sum(axis=1)
    infant_deaths = np.where(has_infants, deaths[:, 0], registered * model.q0 / model.q5_0)
    infant_rate = infant_deaths / exposure[0]
    child_rate = (registered - infant_deaths) / exposure[1]
    share = share_of_children(infant_rate, child_rate, model.infant_years, model.child_years, model.q5_0)
    expected = np.where(share > 0, registered / share, model.deaths_among(exposure))

    beyond = np.nan_to_num(reference.beyond.reshape(times.shape).mean(axis=1))
    counting_error = 1 / np.sqrt(registered * years + 1)
    errors = [np.full(len(place), DOUBT_OF_5Q0), exposure_error, DOUBT_A_YEAR * beyond, counting_error]
    values = _with_intervals(share, np.linalg.norm(errors, axis=0), expected * years)

    is_borrowed = reference.is_borrowed.reshape(times.shape).any(axis=1)
    notes.add(True, registration_notes.COVERS_CHILDREN)
    notes.add(is_borrowed, borrowed_5q0(data, place))
    notes.add(is_borrowed & (start >= FIRST_PROJECTED_YEAR), registration_notes.UN_PROJECTION)
    notes.add(is_shared.reshape(times.shape).any(axis=1), registration_notes.PROBABILITY_OF_BOTH_SEXES)
    notes.add(beyond > 0.5, annual_notes.NEAREST_5Q0)
    notes.add(True, registration_notes.CHILD_FIGURE_MAY_BE_CIRCULAR)
    notes.add((share > FAR_ABOVE) & (values["low"] > 1), registration_notes.CHILDREN_FAR_ABOVE)
    return Yearly(values | {"deaths_registered": registered, "deaths_expected": expected}, place, start, notes)


def _with_intervals(share: Array, error: Array, expected_count: Array) -> dict[str, Array]:
    """The ENDS and the SHARES. `error` is the standard deviation of the log of `share`."""
    low = share * np.exp(-Z_95 * error)
    # Where no deaths were registered, the upper limit is that of three deaths.
    high = np.maximum(share * np.exp(Z_95 * error), 3 / expected_count)
    capped, capped_low, _ = Level(np.log(share), error).share()
    return dict(zip((*ENDS, *SHARES), (share, low, high, capped, capped_low, np.minimum(high, 1)), strict=True))


def _exposure(data: Dataset, places: Array, times: Array, years_lived: Array, notes: Notes) -> tuple[Array, Array]:
    """The children aged 0 and 1 to 4, as (2, rows), and the standard deviation of their log, as (rows).

    They are the UN's births times the years lived, or else the censuses' children. `times` is (rows, moments), and
    `places` has the place of each of its cells.
    """
    un, place = data.un_totals, places[:: len(_MOMENTS)]

    def mean_of_moments(values: Array) -> Array:
        return values.reshape(times.shape).mean(axis=1)

    def births(years_before: float) -> Array:
        birth_times = times.ravel() - years_before
        born, _ = interpolated(un.location, un.time, un.scalar("births"), location_of(places), birth_times)
        return np.asarray(mean_of_moments(born) * _SHARE_OF_BIRTHS[sex_of(place)])

    # Most infants who die are a few weeks old, and most older children are 1 or 2.
    from_births = years_lived * [births(0.15), (2 * births(1.5) + births(3.5)) / 3]
    has_births = ~np.isnan(from_births[0])
    from_censuses = np.full(from_births.shape, np.nan)
    outside = np.zeros(len(place))
    is_near = np.zeros(len(place), dtype=bool)
    if not has_births.all() and len(people := populations(data)):
        (_, children, _), years_outside, is_single = population_at(people, places, times.ravel())
        (_, a_year_later, _), _, _ = population_at(people, places, times.ravel() + 1)
        growth_rate = mean_of_moments(np.log(a_year_later / children))
        by_age = years_lived * np.exp(-growth_rate * _MEAN_AGES)  # a growing population has more of the youngest
        from_censuses = mean_of_moments(children) * by_age / by_age.sum(axis=0)
        outside = mean_of_moments(np.abs(years_outside))
        is_near = outside <= np.where(is_single[:: len(_MOMENTS)], FARTHEST_CARRIED, FARTHEST_PROJECTED)
    notes.add(~has_births & ~is_near, registration_notes.CHILDREN_NEED_POPULATION)
    notes.add(has_births, registration_notes.CHILDREN_FROM_BIRTHS(country=data.country_of(location_of(place))))
    notes.add(~has_births, registration_notes.CHILDREN_FROM_CENSUSES)
    error = np.where(has_births, DOUBT_OF_BIRTHS, np.hypot(DOUBT_OF_CENSUS, DOUBT_A_YEAR * outside))
    return np.where(has_births, from_births, from_censuses), error


def children_by_year(data: Dataset) -> Yearly:
    table = data.deaths
    rows = of_children(data, table.place, table.time1, table.time1 + 1, table.usable("deaths")[:, :2], table.infants)
    return replace(rows, notes=rows.notes.merged(table.notes))


def at_all_ages(children: Yearly, adults: dict[str, Array], older_deaths: Array) -> dict[str, Array]:
    """Children and adults together, with the interval.

    `adults` has the ENDS, the SHARES or both, with the same rows as `children`. The two errors are independent,
    so with w the children's share of true deaths, the margins in logs combine as sqrt((w e0)^2 + ((1 - w) e5)^2).
    """
    child_deaths = children.values["deaths_registered"]
    values = {"deaths_registered": child_deaths + older_deaths}
    for middle, *ends in (ENDS, SHARES):
        if middle not in adults:
            continue
        child_figure, adult_figure = children.values[middle], adults[middle]
        young = Group(child_deaths, child_figure, children.values["deaths_expected"])
        older = Group(older_deaths, adult_figure)
        values[middle] = figure = together(young, older)
        child_weight = young.true_deaths / (young.true_deaths + older.true_deaths)
        for end, sign in zip(ends, (-1, 1), strict=True):
            child_margin = np.where(child_deaths > 0, np.log(children.values[end] / child_figure), Z_95 * DOUBT_OF_5Q0)
            adult_margin = np.log(adults[end] / adult_figure)
            margin = np.hypot(child_weight * child_margin, (1 - child_weight) * adult_margin)
            values[end] = figure * np.exp(sign * margin)
    if "share_high" in values:
        is_complete = (adults["share_high"] == 1) & (children.values["share_high"] == 1)
        values["share_high"] = np.where(is_complete, 1, np.minimum(values["share_high"], 1))
    return values


def all_ages_by_year(data: Dataset, adults: Yearly, children: Yearly) -> Yearly:
    """Completeness at all ages, for each of the adults' rows."""
    rows = children.rows_at(adults.place, adults.year)
    children = children.take(rows)
    older_deaths = data.deaths.totals()[rows] - children.values["deaths_registered"]
    values = at_all_ages(children, {name: adults.scalar(name) for name in (*ENDS, *SHARES)}, older_deaths)
    values["deaths_expected"] = values["deaths_registered"] / values["completeness"]
    return replace(adults, values=values, notes=notes_of_all_ages(adults.notes, children.notes))


def notes_of_all_ages(adults: Notes, children: Notes) -> Notes:
    notes = Notes.blank(len(adults.lists))
    notes.add(adults.skipped, registration_notes.ALL_AGES_LACKS_A_PART(reason=adults.lists))
    notes.add(children.skipped, registration_notes.ALL_AGES_LACKS_A_PART(reason=children.lists))
    notes.add(True, registration_notes.CHILDREN_AND_ADULTS)
    adults = adults.without(annual_notes.COVERS_ADULTS)
    children = children.without(registration_notes.COVERS_CHILDREN)
    return notes.merged(adults).merged(children)
