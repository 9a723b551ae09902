"""A simulated study: the tables that an analyst would have, and the truth behind them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Array
from ..messages import setting_problems
from ..messages.problems import SettingsError
from ..settings.options import Simulate
from .misreporting import pattern
from .observation import Errors, counted, misreported, registered
from .projection import History, Year, project
from .registration import late_registrations, linked_lists

ADULT_AGE = 15
_PLACES_AT_ONCE = 500


@dataclass(frozen=True)
class Simulation:
    """Simulated tables. `periods` repeats the censuses and deaths as a period table, with the true migrants.

    `yearly_truth`, `delays` and `linked` are there only if the options ask for children, late deaths or a second list.
    """

    censuses: pd.DataFrame
    deaths: pd.DataFrame
    mortality: pd.DataFrame
    periods: pd.DataFrame
    truth: pd.DataFrame
    yearly_truth: pd.DataFrame | None = None
    delays: pd.DataFrame | None = None
    linked: pd.DataFrame | None = None

    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: table for name, table in vars(self).items() if table is not None}


@dataclass(frozen=True)
class Design:
    names: list[str]
    dates: tuple[float, ...]
    open_age: int
    population: Array  # (places), at the first census
    history: History
    errors: Errors
    noise: bool


def simulate(options: Simulate) -> Simulation:
    if len(options.coverage) not in (1, len(options.censuses)):
        raise SettingsError(setting_problems.WRONG_COVERAGE_COUNT(count=len(options.censuses)))
    name = options.name if "simulated" in options.name.lower() else f"Simulated {options.name}"
    digits = len(str(options.places))
    names = [name] if options.places == 1 else [f"{name} {number:0{digits}}" for number in range(1, options.places + 1)]
    random = np.random.default_rng(options.seed)
    batches = [
        run_design(design_of(options, names[start : start + _PLACES_AT_ONCE], random), random)
        for start in range(0, len(names), _PLACES_AT_ONCE)
    ]
    study = pooled(batches)
    if options.child_completeness is None and not options.late and not options.other_list:
        return replace(study, yearly_truth=None)
    assert study.yearly_truth is not None
    if options.other_list:
        linked, listed_share = linked_lists(study.yearly_truth, options, random)
        study = replace(study, linked=linked, yearly_truth=study.yearly_truth.assign(share_of_linked=listed_share))
    if options.late:
        assert study.yearly_truth is not None
        delays, deaths, eventual = late_registrations(study.deaths, options, random)
        study = replace(
            study, delays=delays, deaths=deaths, yearly_truth=study.yearly_truth.assign(deaths_eventual=eventual)
        )
    return study


def pooled(parts: list[Simulation]) -> Simulation:
    """Several simulations' places, as one."""
    tables = {}
    for name in parts[0].tables():
        tables[name] = pd.concat([part.tables()[name] for part in parts], ignore_index=True)
    return Simulation(**tables)


def design_of(options: Simulate, names: list[str], random: np.random.Generator) -> Design:
    """The options' values for every place, with an age pattern of mortality and migration drawn for each."""
    size, censuses = len(names), len(options.censuses)

    def for_all_places(name: str) -> Array:
        return np.full(size, getattr(options, name))

    def by_census(value: Any) -> Array:
        return np.broadcast_to(value, (size, censuses))

    history = History(
        life_expectancy=for_all_places("life_expectancy"),
        mortality_decline=for_all_places("mortality_decline"),
        ageing=random.uniform(0.085, 0.11, size),
        male_excess=random.uniform(0.2, 0.55, size),
        fertility=for_all_places("fertility"),
        fertility_decline=for_all_places("fertility_decline"),
        fertility_wave=random.uniform(0, 2 * np.pi, size),
        migration=for_all_places("migration") / 1000,
        migrant_age=random.uniform(20, 28, size),
        old_migrants=random.uniform(0.01, 0.1, size),
    )
    errors = Errors(
        completeness=for_all_places("completeness"),
        completeness_trend=for_all_places("completeness_trend"),
        completeness_by_age=for_all_places("completeness_by_age"),
        coverage=by_census(options.coverage) * np.exp(random.normal(0, options.coverage_error, (size, censuses))),
        child_undercount=by_census(options.child_undercount),
        young_adult_undercount=by_census(options.young_adult_undercount),
        heaping=for_all_places("heaping"),
        census_exaggeration=for_all_places("census_exaggeration"),
        death_exaggeration=for_all_places("death_exaggeration"),
        misreporting=options.misreporting,
        child_completeness=options.child_completeness,
    )
    design = Design(
        names, options.censuses, options.open_age, for_all_places("population"), history, errors, options.noise
    )
    return _as_districts(design, options, random) if options.districts else design


def _as_districts(design: Design, options: Simulate, random: np.random.Generator) -> Design:
    """One country's population, shared out. Its censuses' coverage is the same everywhere, but for a small error."""
    size = len(design.names)
    country_random = np.random.default_rng([options.seed, 0])  # the same draws for every batch of districts
    sizes = random.lognormal(0, 0.8, size)
    history = replace(
        design.history,
        life_expectancy=options.life_expectancy + random.normal(0, 1.5, size),
        ageing=np.full(size, country_random.uniform(0.085, 0.11)),
        male_excess=np.full(size, country_random.uniform(0.2, 0.55)),
        exchange=np.clip(random.normal(0, 1, size), -3, 3) * options.exchange / 1000,
        migrant_age=random.uniform(20, 32, size),
        old_migrants=random.uniform(0.02, 0.4, size),
        retirees=random.normal(0, 0.25, size),
        sizes=sizes,
    )
    country_coverage = (
        np.exp(country_random.normal(0, options.coverage_error, len(options.censuses))) * options.coverage
    )
    share = options.completeness + random.normal(0, options.completeness_spread, size)
    errors = replace(
        design.errors,
        completeness=np.clip(share, min(options.completeness, 0.1), max(options.completeness, 1)),
        coverage=country_coverage * np.exp(random.normal(0, options.coverage_error / 2, design.errors.coverage.shape)),
    )
    population = np.full(size, options.population / options.places)
    return replace(design, history=history, errors=errors, population=population)


def run_design(design: Design, random: np.random.Generator) -> Simulation:
    """Project the true population, observe it, and make the tables. Arrays are (places, sex, times, ages)."""
    dates, errors = np.array(design.dates), design.errors
    years = list(project(design.history, int(dates[0]), int(dates[-1])))
    calendar = np.array([year.year for year in years])
    true_people = [_population_at(years[int(date) - calendar[0]], date % 1) for date in dates]
    true_deaths = [year.deaths for year in years]
    rates = np.stack([year.rates for year in years], axis=2)
    scale = _scale(design, true_people[0])
    ages = np.array([0, 1, *range(5, design.open_age + 1, 5)])

    def published(counts: Array, exaggeration: Array) -> Array:
        counts = counts if errors.misreporting == "none" else counts @ pattern(errors.misreporting)
        grouped = np.add.reduceat(misreported(counts * scale, errors.heaping, exaggeration), ages, axis=-1)
        return random.poisson(grouped) if design.noise else grouped

    counted_people = [counted(population, errors, census) for census, population in enumerate(true_people)]
    middle_date = dates[[0, -1]].mean()
    registered_deaths = [registered(year.deaths, errors, year.year + 0.5 - middle_date) for year in years]
    censuses = np.stack([published(counts, errors.census_exaggeration) for counts in counted_people], axis=2)
    deaths = np.stack([published(counts, errors.death_exaggeration) for counts in registered_deaths], axis=2)
    migrants = np.stack([np.add.reduceat(year.migrants * scale, ages, axis=-1) for year in years], axis=2)

    periods = {"age": ages, "pop1": censuses[:, :, :-1], "pop2": censuses[:, :, 1:]}
    periods |= {"date1": dates[:-1, None], "date2": dates[1:, None]}
    periods |= {"deaths_total": _over_periods(deaths, dates), "migrants_total": _over_periods(migrants, dates)}
    share_registered = _over_periods(_adults(registered_deaths), dates) / _over_periods(_adults(true_deaths), dates)
    coverage = _adults(counted_people) / _adults(true_people)
    child_and_adult = {name: values for name, values in _probabilities(rates).items() if name != "q15_60"}
    return Simulation(
        yearly_truth=_frame(design.names, {"year": calendar} | _yearly_truth(true_deaths, registered_deaths, scale)),
        censuses=_frame(design.names, {"age": ages, "date": dates[:, None], "population": censuses}),
        deaths=_frame(design.names, {"age": ages, "year": calendar[:, None], "deaths": deaths}),
        mortality=_frame(design.names, {"year": calendar, **child_and_adult}),
        periods=_frame(design.names, periods),
        truth=_frame(design.names, _truth_of_periods(dates, share_registered, coverage, rates)),
    )


def _scale(design: Design, first_population: Array) -> Array:
    """(places, 1, 1): the factor that gives the projection its size at the first census."""
    if design.history.exchange is not None:  # one factor for all, so that migrants still cancel
        return np.full((len(first_population), 1, 1), design.population.sum() / first_population.sum())
    return (design.population / first_population.sum(axis=(1, 2)))[:, None, None]


def _over_periods(annual: Array, dates: Array) -> Array:
    """From (places, sex, years, ...) to (places, sex, periods, ...). A year counts for its part within the period."""
    calendar = np.arange(int(dates[0]), int(dates[-1]) + 1)
    overlap = np.minimum(calendar + 1, dates[1:, None]) - np.maximum(calendar, dates[:-1, None])
    return np.einsum("py,lsy...->lsp...", np.clip(overlap, 0, None), annual)


def _adults(counts_by_time: list[Array]) -> Array:
    """The totals of adults, as (places, sex, times)."""
    return np.stack([counts[..., ADULT_AGE:].sum(axis=-1) for counts in counts_by_time], axis=2)


def _truth_of_periods(dates: Array, share_registered: Array, coverage: Array, rates: Array) -> dict[str, Array]:
    """With c the share of adults' deaths registered, and k the censuses' coverage: completeness = c / sqrt(k1 k2)."""
    coverage1, coverage2 = coverage[..., :-1], coverage[..., 1:]
    mean_rates = _over_periods(rates, dates) / np.diff(dates)[:, None]
    return {
        "date1": dates[:-1],
        "date2": dates[1:],
        "completeness": share_registered / np.sqrt(coverage1 * coverage2),
        "share_registered": share_registered,
        "census_ratio": coverage1 / coverage2,
        **_probabilities(mean_rates),
    }


def _yearly_truth(true_deaths: list[Array], registered_deaths: list[Array], scale: Array) -> dict[str, Array]:
    true_by_age, registered_by_age = np.stack(true_deaths, axis=2), np.stack(registered_deaths, axis=2)
    return {
        "deaths_true": true_by_age.sum(axis=-1) * scale,
        "share_all_ages": registered_by_age.sum(axis=-1) / true_by_age.sum(axis=-1),
        "share_under_5": registered_by_age[..., :5].sum(axis=-1) / true_by_age[..., :5].sum(axis=-1),
    }


def _population_at(year: Year, fraction: float) -> Array:
    return year.population * (1 - fraction) + year.next_population * fraction


def _probabilities(rates: Array) -> dict[str, Array]:
    """The probabilities of dying, 1 - exp(-the sum of the rates), from rates by single age."""
    spans = {"q5_0": slice(0, 5), "q45_15": slice(15, 60), "q15_60": slice(60, 75)}
    return {name: -np.expm1(-rates[..., ages].sum(axis=-1)) for name, ages in spans.items()}


def _frame(names: list[str], columns: dict[str, Array]) -> pd.DataFrame:
    """A long table from arrays that broadcast to (places, sex, ...)."""
    shape = np.broadcast_shapes(*(values.shape for values in columns.values()))
    rows_per_sex = int(np.prod(shape[2:]))
    keys = {
        "location": np.repeat(np.array(names, dtype=object), 2 * rows_per_sex),
        "sex": np.tile(np.repeat(np.array(["m", "f"], dtype=object), rows_per_sex), len(names)),
    }
    return pd.DataFrame(keys | {name: np.broadcast_to(values, shape).ravel() for name, values in columns.items()})
