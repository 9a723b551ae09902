"""Completeness under age 5, and at all ages.

Children's completeness c0 is the share at which the registered rates over c0 give the reference 5q0:

    q0 = m0 / (1 + (1 - a0) m0)        q1 = 4 m1 / (1 + (4 - a1) m1)        5q0 = 1 - (1 - q0)(1 - q1)

With D0 and D5 registered deaths under and over 5, and c5 the adults' figure:

    c = (D0 + D5) / (D0 / c0 + D5 / c5)
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, interpolated
from ...data.notes import Notes
from ...data.series import BOTH, FEMALE, MALE, SEXES, Dataset, location_of, sex_of
from ...data.un import FIRST_PROJECTED_YEAR
from ...lifetables import log_quadratic
from ...lifetables.arithmetic import infant_probability, separation_factors
from ...messages import annual_notes, registration_notes
from ..estimate.estimator import Z_95
from ..estimate.share import Level
from .mortality import BOYS, borrowed_5q0, child_probability_at
from .summaries import FARTHEST_CARRIED, FARTHEST_PROJECTED, population_at, populations
from .years import ENDS, SHARES, Yearly

UNDER_5, ALL_AGES = "under-5", "all-ages"
# Standard deviations of logarithms. They are judgements, which docs/all-ages.md explains.
DOUBT_OF_5Q0, DOUBT_OF_BIRTHS, DOUBT_OF_CENSUS, DOUBT_A_YEAR = 0.09, 0.03, 0.07, 0.02
FAR_ABOVE = 1.5
_MOMENTS = np.array([0.1, 0.3, 0.5, 0.7, 0.9])  # of a year or a period, over which its inputs are averaged
_MEAN_AGES = np.array([[0.5], [3.0]])  # of infants, and of children aged 1 to 4
_SHARE_OF_BIRTHS = np.zeros(len(SEXES))
_SHARE_OF_BIRTHS[[MALE, FEMALE, BOTH]] = BOYS, 1 - BOYS, 1


def under_5_probability(infant_rate: Array, child_rate: Array, infant_years: Array, child_years: Array) -> Array:
    """5q0 from m0, m1, a0 and a1."""
    q0 = infant_rate / (1 + (1 - infant_years) * infant_rate)
    q1 = 4 * child_rate / (1 + (4 - child_years) * child_rate)
    return np.asarray(1 - (1 - q0) * (1 - q1))


def share_of_children(
    infant_rate: Array, child_rate: Array, infant_years: Array, child_years: Array, q5_0: Array
) -> Array:
    """c0. The ratio of the two 5q0 runs high, so it is applied again until it settles."""
    share = under_5_probability(infant_rate, child_rate, infant_years, child_years) / q5_0
    for _ in range(20):
        rates = (
            np.divide(rate, share, out=np.zeros(len(share)), where=share > 0) for rate in (infant_rate, child_rate)
        )
        share = share * under_5_probability(next(rates), next(rates), infant_years, child_years) / q5_0
    return np.asarray(share)


def of_children(data: Dataset, place: Array, start: Array, end: Array, deaths: Array, has_infants: Array) -> Yearly:
    """For each span of time. `deaths` is (rows, 2): those of a mean year at age 0 and at 1 to 4.

    Where a table does not tell infants apart, the model life table shares its deaths out.
    """
    size, sex, notes = len(place), sex_of(place), Notes.blank(len(place))
    times = start[:, None] + (end - start)[:, None] * _MOMENTS
    places = np.repeat(place, len(_MOMENTS))
    reference, is_shared = child_probability_at(data, places, times.ravel())
    q5_0 = reference.value.reshape(times.shape).mean(axis=1)
    notes.add(np.isnan(deaths).any(axis=1), annual_notes.DEATHS_LACK_AGES)
    notes.add(np.isnan(q5_0), registration_notes.CHILDREN_NEED_5Q0)
    known_5q0 = np.nan_to_num(q5_0, nan=0.05)
    infant_rate = log_quadratic.two_inputs(known_5q0, np.full(size, np.nan), sex).rates[:, 0]
    infant_years, child_years = separation_factors(infant_rate, sex)
    q0 = np.minimum(infant_probability(infant_rate, sex), 0.95 * known_5q0)
    q1 = 1 - (1 - known_5q0) / (1 - q0)
    lived = np.array([1 - (1 - infant_years) * q0, (1 - q0) * (4 - (4 - child_years) * q1)])  # years, for each birth

    exposure, doubt = _exposure(data, places, times, lived, notes)
    registered = deaths.sum(axis=1)
    infant_deaths = np.where(has_infants, deaths[:, 0], registered * q0 / known_5q0)
    rates = infant_deaths / exposure[0], (registered - infant_deaths) / exposure[1]
    share = share_of_children(*rates, infant_years, child_years, known_5q0)
    if_complete = exposure[0] / lived[0] * q0 + exposure[1] / lived[1] * (known_5q0 - q0)
    expected = np.where(share > 0, registered / share, if_complete)

    beyond = np.nan_to_num(reference.beyond.reshape(times.shape).mean(axis=1))
    counted = registered * (end - start)
    error = np.linalg.norm(
        [np.full(size, DOUBT_OF_5Q0), doubt, DOUBT_A_YEAR * beyond, 1 / np.sqrt(counted + 1)], axis=0
    )
    figures = np.array([share, share * np.exp(-Z_95 * error), share * np.exp(Z_95 * error)])
    figures[2] = np.maximum(
        figures[2], 3 / (expected * (end - start))
    )  # so that no deaths at all still have an upper limit
    shares = np.where((figures[2] > 1) & (share > 0), Level(np.log(share), error).share(), np.minimum(figures, 1))

    is_borrowed = reference.is_borrowed.reshape(times.shape).any(axis=1)
    notes.add(True, registration_notes.COVERS_CHILDREN)
    notes.add(is_borrowed, borrowed_5q0(data, place))
    notes.add(is_borrowed & (start >= FIRST_PROJECTED_YEAR), registration_notes.UN_PROJECTION)
    notes.add(is_shared.reshape(times.shape).any(axis=1), registration_notes.PROBABILITY_OF_BOTH_SEXES)
    notes.add(beyond > 0.5, annual_notes.NEAREST_5Q0)
    notes.add(True, registration_notes.CHILD_FIGURE_MAY_BE_CIRCULAR)
    notes.add((share > FAR_ABOVE) & (figures[1] > 1), registration_notes.CHILDREN_FAR_ABOVE)
    values = dict(zip((*ENDS, *SHARES), (*figures, *shares), strict=True))
    return Yearly(values | {"deaths_registered": registered, "deaths_expected": expected}, place, start, notes)


def _exposure(data: Dataset, places: Array, times: Array, lived: Array, notes: Notes) -> tuple[Array, Array]:
    """(2, rows): the children aged 0 and 1 to 4, from the UN's births or else from the censuses; and their doubt."""
    un, place = data.un_totals, places[:: len(_MOMENTS)]

    def births(years_before: float) -> Array:
        born = interpolated(
            un.location, un.time, un.scalar("births"), location_of(places), times.ravel() - years_before
        )[0]
        return np.asarray(born.reshape(times.shape).mean(axis=1) * _SHARE_OF_BIRTHS[sex_of(place)])

    # Most infants who die are a few weeks old, and most older children are 1 or 2.
    from_births = lived * [births(0.15), (2 * births(1.5) + births(3.5)) / 3]
    has_births = ~np.isnan(from_births[0])
    children, outside, is_near = np.full(len(place), np.nan), np.zeros(len(place)), np.zeros(len(place), dtype=bool)
    by_age = lived
    if not has_births.all() and len(people := populations(data)):
        counts, years_outside, is_single = population_at(people, places, times.ravel())
        children, outside = (values.reshape(times.shape).mean(axis=1) for values in (counts[1], np.abs(years_outside)))
        a_year_later = population_at(people, places, times.ravel() + 1)[0][1]
        growth_rate = np.log(a_year_later / counts[1]).reshape(times.shape).mean(axis=1)
        by_age = lived * np.exp(-growth_rate * _MEAN_AGES)  # a growing population has more of the youngest
        is_near = outside <= np.where(is_single[:: len(_MOMENTS)], FARTHEST_CARRIED, FARTHEST_PROJECTED)
    notes.add(~has_births & ~is_near, registration_notes.CHILDREN_NEED_POPULATION)
    notes.add(has_births, registration_notes.CHILDREN_FROM_BIRTHS(country=data.country_of(location_of(place))))
    notes.add(~has_births, registration_notes.CHILDREN_FROM_CENSUSES)
    exposure = np.where(has_births, from_births, children * by_age / by_age.sum(axis=0))
    return exposure, np.where(has_births, DOUBT_OF_BIRTHS, np.hypot(DOUBT_OF_CENSUS, DOUBT_A_YEAR * outside))


def children_by_year(data: Dataset) -> Yearly:
    table = data.deaths
    rows = of_children(data, table.place, table.time1, table.time1 + 1, table.usable("deaths")[:, :2], table.infants)
    return replace(rows, notes=rows.notes.merged(table.notes))


def at_all_ages(children: Yearly, adults: dict[str, Array], older_deaths: Array) -> dict[str, Array]:
    """`adults` has the ENDS, the SHARES or both, row by row beside the children. The two errors are independent."""
    child_deaths = children.values["deaths_registered"]
    values = {"deaths_registered": child_deaths + older_deaths}
    for middle, *ends in (names for names in (ENDS, SHARES) if names[0] in adults):
        of_children, of_adults = children.values[middle], adults[middle]
        true_children = np.where(child_deaths > 0, child_deaths / of_children, children.values["deaths_expected"])
        true_deaths = true_children + older_deaths / of_adults
        values[middle] = figure = values["deaths_registered"] / true_deaths
        weight = true_children / true_deaths
        for end, sign in zip(ends, (-1, 1), strict=True):
            child_margin = np.where(child_deaths > 0, np.log(children.values[end] / of_children), Z_95 * DOUBT_OF_5Q0)
            margin = np.hypot(weight * child_margin, (1 - weight) * np.log(adults[end] / of_adults))
            values[end] = figure * np.exp(sign * margin)
    if "share_high" in values:
        is_complete = (adults["share_high"] == 1) & (children.values["share_high"] == 1)
        values["share_high"] = np.where(is_complete, 1, np.minimum(values["share_high"], 1))
    return values


def all_ages_by_year(data: Dataset, adults: Yearly, children: Yearly) -> Yearly:
    """A row for each of the adults'."""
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
    adults, children = adults.without(annual_notes.COVERS_ADULTS), children.without(registration_notes.COVERS_CHILDREN)
    return notes.merged(adults).merged(children)
