"""--un: which locations are countries, and the UN's figures for them. A district never gets its country's."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ..common.arrays import Array, interpolated
from ..common.cleaning import key
from ..data.dataset import Dataset
from ..data.series import BOTH, SEXES, Indicators, Periods, location_of, place_of
from ..data.un import PERIOD_YEARS, Country, country_coded, country_named, country_names, un_table
from ..messages import registration_notes, registration_problems, setting_problems
from ..messages.catalogue import Message
from ..messages.problems import Problem, SettingsError, nearest, quoted
from ..settings import Settings
from .assembly.indicators import attach_mortality

NO_COUNTRY = ("none", "false", "off", "no")
# A census's children under 5, over the UN's births of five years. Outside this range it is not of the whole country.
WHOLE_COUNTRY = (0.55, 1.5)
MOST_REPORTED = 5


def with_un_figures(data: Dataset, settings: Settings) -> Dataset:
    if not settings.borrowing.un:
        return data
    named = settings.borrowing.country or settings.annual.country
    return data.remembered(("un", named), lambda: _borrowed(data, named))


def _borrowed(data: Dataset, named: str | None) -> Dataset:
    if not len(data.locations):
        return data
    if named and key(named) not in NO_COUNTRY:
        countries, messages = _of_named_country(data, named)
    else:
        countries, messages = _by_their_names(data)
    totals = _totals(countries)
    for location in _parts_of_a_country(data, totals):
        names = {"name": quoted(data.locations[location]), "country": countries.pop(location).name}
        messages.append(registration_problems.NOT_THE_WHOLE_COUNTRY(**names))
    for location in sorted(countries.keys() & _with_mortality_of_both_sexes_only(data)):
        messages.append(registration_problems.MORTALITY_OF_BOTH_SEXES(name=quoted(data.locations[location])))
    borrowed = replace(
        data,
        countries={location: country.name for location, country in countries.items()},
        un_totals=_totals(countries),
        un_mortality=_mortality(countries),
        problems=(*data.problems, *map(Problem.of, messages)),
    )
    return replace(borrowed, periods=_with_mortality(borrowed))


def _with_mortality_of_both_sexes_only(data: Dataset) -> set[int]:
    """The locations that have deaths of one sex, for which the user gave mortality only for both sexes together."""
    mortality = data.mortality
    places = np.concatenate([data.periods.place, data.deaths.place])
    lacking = location_of(places[~np.isin(places, mortality.place)])
    return set(lacking.tolist()) & set(mortality.location[mortality.sex == BOTH].tolist())


def _of_named_country(data: Dataset, named: str) -> tuple[dict[int, Country], list[Message]]:
    """The whole country is the location with its name, else the sum of all locations, else the only location."""
    country = country_named(named) or country_coded(named)
    if country is None:
        hint = quoted(nearest(named, country_names()))
        raise SettingsError(setting_problems.UNKNOWN_UN_COUNTRY(name=quoted(named), nearest=hint))
    namesakes = [
        location
        for location, name in enumerate(data.locations)
        if country in (country_named(name), country_coded(name))
    ]
    if not _are_mostly_countries(data):
        namesakes = [location for location in namesakes if _may_be_whole(data, location) or _outweighs(data, location)]
    if namesakes:
        return {namesakes[0]: country}, []
    if data.total is None and len(data.locations) != 1:
        return {}, [registration_problems.NO_NATIONAL_LOCATION(country=country.name)]
    whole = 0 if data.total is None else data.total
    taken = registration_problems.TAKEN_AS_COUNTRY(name=quoted(data.locations[whole]), country=country.name)
    return {whole: country}, [taken]


def _by_their_names(data: Dataset) -> tuple[dict[int, Country], list[Message]]:
    """Districts may have a country's name or code, as Georgia and SE do. So the other locations count as evidence."""
    countries = _namesakes(data)
    names = data.locations
    if _are_mostly_countries(data):
        others = [
            name for location, name in enumerate(names) if location not in countries and location not in data.sums
        ]
        return countries, list(_unmatched(others))
    messages = []
    for location in [location for location in countries if not _may_be_whole(data, location)]:
        words = {"name": quoted(names[location]), "country": countries.pop(location).name}
        messages.append(registration_problems.MAY_BE_DISTRICT(**words))
    if not countries and not messages:
        messages += _unmatched([names[data.total or 0]])
    return countries, messages


def _namesakes(data: Dataset) -> dict[int, Country]:
    """Codes count only if nearly every location has one, since districts have short codes too."""
    by_name = {location: country for location, name in enumerate(data.locations) if (country := country_named(name))}
    by_code = {location: country for location, name in enumerate(data.locations) if (country := country_coded(name))}
    either = by_code | by_name
    return either if len(either.keys() | data.sums.keys()) >= 0.9 * len(data.locations) else by_name


def _are_mostly_countries(data: Dataset) -> bool:
    return len(_namesakes(data).keys() - data.sums.keys()) > (len(data.locations) - len(data.sums)) / 2


def _may_be_whole(data: Dataset, location: int) -> bool:
    """Whether a location may be a whole country. If it has a census, its size is checked later."""
    if any(location in parts for parts in data.sums.values()):
        return False
    return location == data.total or location in data.censuses.location or location in data.periods.location


def _unmatched(names: list[str]) -> Iterator[Message]:
    for name in names[:MOST_REPORTED]:
        message = registration_problems.NO_SUCH_COUNTRY(name=quoted(name))
        hint = nearest(name, country_names(), cutoff=0.75)
        yield registration_problems.WITH_NEAREST_COUNTRY(problem=message, nearest=quoted(hint)) if hint else message
    if len(names) > MOST_REPORTED:
        yield registration_problems.MORE_WITHOUT_COUNTRY(count=len(names) - MOST_REPORTED)


def _outweighs(data: Dataset, location: int) -> bool:
    """Whether it has twice the deaths of all the other locations together, sums aside."""
    deaths = np.zeros(len(data.locations))
    for table, counts in (
        (data.annual_deaths, data.annual_deaths.scalar("deaths")),
        (data.periods, np.nansum(data.periods.annual_deaths(), axis=1)),
        (data.summary, data.summary.scalar("registered_deaths")),
        (data.expected, data.expected.scalar("registered_deaths")),
        (data.delays, data.delays.scalar("deaths")),
    ):
        deaths += np.bincount(table.location, np.nan_to_num(counts), len(deaths))
    others = np.delete(deaths, [location, *data.sums])
    return bool(deaths[location] >= 2 * others.sum()) and not data.settings.reading.location


def _parts_of_a_country(data: Dataset, totals: Indicators) -> list[int]:
    """The locations whose censuses count far fewer children than the country has, or far more.

    For each census, ratio = children under 5 / (5 * the UN's yearly births 2.5 years earlier).
    The children of one sex are doubled. A location is judged by the median of its ratios.
    """
    censuses, periods = data.censuses, data.periods
    place = np.concatenate([censuses.place, periods.place])
    date = np.concatenate([censuses.time1, periods.date2])
    children = np.concatenate([censuses.usable("population")[:, :2], periods.values["pop2"][:, :2]]).sum(axis=1)
    location, sex = np.divmod(place, len(SEXES))
    births = interpolated(totals.location, totals.time, totals.scalar("births"), location, date - 2.5)[0]
    ratios = children * np.where(sex == BOTH, 1, 2) / (5 * births)
    medians = pd.Series(ratios).groupby(location).median().dropna()
    return list(medians.index[~medians.between(*WHOLE_COUNTRY)])


def _rows_of(name: str, countries: dict[int, Country]) -> pd.DataFrame:
    codes = pd.DataFrame(
        {"location": list(countries), "code": [country.code for country in countries.values()]}, dtype=int
    )
    return codes.merge(un_table(name), on="code")


def _indicators(rows: pd.DataFrame, names: tuple[str, ...], sex: Array | int, year: Array, time: Array) -> Indicators:
    values = {name: rows[name].to_numpy(dtype=float) for name in names}
    return Indicators(values, place_of(rows["location"].to_numpy(), sex), year, time, np.zeros(len(rows), dtype=bool))


def _totals(countries: dict[int, Country]) -> Indicators:
    rows = _rows_of("totals", countries)
    year = rows["year"].to_numpy(dtype=float)
    return _indicators(rows, ("deaths", "births"), BOTH, year, year + 0.5)


def _mortality(countries: dict[int, Country]) -> Indicators:
    rows = _rows_of("mortality", countries)
    middle = rows["first_year"].to_numpy() + PERIOD_YEARS / 2
    sex = pd.Index(SEXES).get_indexer(pd.Index(rows["sex"]))
    return _indicators(rows, ("q5_0", "q45_15", "q15_60"), sex, middle, middle)


def _with_mortality(data: Dataset) -> Periods:
    """The UN's probabilities, where the user gave none. `borrowed_q5_0` and `borrowed_q45_15` mark them with 1."""
    periods = data.periods
    filled = attach_mortality(periods, data.un_mortality)
    values = dict(filled.values)
    notes = periods.mortality_notes[:]
    borrowed = {name: np.isnan(periods.scalar(name)) & ~np.isnan(filled.scalar(name)) for name in ("q5_0", "q45_15")}
    served = (borrowed["q5_0"] | borrowed["q45_15"]) & ~notes.skipped
    notes = notes.only(~served)
    for (name, rows), label in zip(borrowed.items(), ("5q0", "45q15"), strict=True):
        values[f"borrowed_{name}"] = rows.astype(float)
        notes.add(rows, registration_notes.BORROWED_FROM_UN(figure=label, country=data.country_of(periods.location)))
    return replace(periods, values=values, mortality_notes=notes)
