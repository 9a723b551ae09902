"""A cohort projection by single years of age and time. Arrays are (places, sex, ages), males first.

Within a year, a cohort spends half its time at each of two ages and meets each age's death rate.
Migrants arrive at mid-year. The projection starts from a stable population 60 years before the
first census, so that changing fertility and mortality have marked every age by then.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..common.arrays import Array

AGES = np.arange(111)
RUN_IN = 60
_MIDDLE = AGES + 0.5
_BOYS_AND_GIRLS = np.array([0.512, 0.488])


@dataclass(frozen=True)
class History:
    """What shapes each place's true population: arrays of (places)."""

    life_expectancy: Array  # female, at the first census
    mortality_decline: Array
    ageing: Array  # the Gompertz slope
    male_excess: Array
    fertility: Array
    fertility_decline: Array
    fertility_wave: Array  # the phase of a mild baby boom and bust
    migration: Array  # net, a year, per person
    migrant_age: Array  # where migration peaks
    old_migrants: Array  # the migration rate of the old, relative to that peak
    exchange: Array | None = None  # net migration between the places, which cancels over them all
    retirees: Array | None = None  # more or less migration around age 63, relative to the peak
    sizes: Array | None = None  # of places that exchange migrants, relative to each other


@dataclass(frozen=True)
class Year:
    year: int
    population: Array  # on 1 January
    next_population: Array
    deaths: Array
    migrants: Array
    rates: Array


def death_rates(history: History, level: Array) -> Array:
    """Childhood, background, young-adult and senescent mortality, each moving with `level` at its own pace.

    The paces and sizes were set so that 5q0, 45q15 and 15q60 go together much as in real life tables.
    """
    level = level[:, None, None]
    male = np.array([1.0, 0.0])[:, None]
    excess = history.male_excess[:, None, None] * male
    childhood = np.exp(0.82 * level) * (0.031 * (AGES == 0) + 0.0073 * np.exp(-0.6 * AGES)) * (1 + 0.2 * male)
    background = np.exp(1.4 * level) * 0.0004
    hump = np.exp(1.3 * level) * (0.0003 + 0.0016 * excess) * np.exp(-((np.log(_MIDDLE / 26) / 0.35) ** 2))
    fading = np.clip((105 - _MIDDLE) / 45, 0.1, 1)  # differences narrow at the highest ages
    senescent = 0.0364 * np.exp(history.ageing[:, None, None] * (_MIDDLE - 70) + (0.34 * level + excess) * fading)
    return childhood + background + hump + senescent / (1 + senescent)


def survivors(rates: Array) -> Array:
    """The share of births who reach the middle of each year of age: exp(m(x)/2 - the sum of m from 0 to x)."""
    return np.exp(rates / 2 - np.cumsum(rates, axis=-1))


def _level_for(history: History) -> Array:
    """The `level` of `death_rates` that gives each place's female life expectancy, found by bisection."""
    low, high = np.full(len(history.ageing), -9.0), np.full(len(history.ageing), 3.0)
    for _ in range(24):
        middle = (low + high) / 2
        too_long = survivors(death_rates(history, middle))[:, 1].sum(axis=1) > history.life_expectancy
        low, high = np.where(too_long, middle, low), np.where(too_long, high, middle)
    return low


def _birth_rates(history: History, years: float) -> Array:
    """By mother's age, `years` after the first census. The fall starts 20 years before it."""
    shape = np.clip(_MIDDLE - 15, 0, None) ** 2.5 * np.exp(-(_MIDDLE - 15) / 4) * (AGES < 50)
    total_fertility = 1.7 + (history.fertility - 1.7) * np.exp(-history.fertility_decline * max(years, -20))
    total_fertility = np.clip(total_fertility, 0.8, 8.5) * (1 + 0.05 * np.sin(years / 5 + history.fertility_wave))
    return total_fertility[:, None] * shape / shape.sum()


def _migration_pattern(history: History) -> Array:
    """Children with their parents, a peak in early adulthood and a floor, after Rogers and Castro."""
    offset = _MIDDLE - history.migrant_age[:, None] + 3.5
    labour = np.exp(-0.1 * offset - np.exp(-0.35 * offset))
    pattern = 0.4 * np.exp(-0.1 * _MIDDLE) + labour / labour.max(axis=1, keepdims=True)
    if history.retirees is not None:
        pattern += history.retirees[:, None] * np.exp(-(((_MIDDLE - 63) / 9) ** 2))
    return (pattern + history.old_migrants[:, None])[:, None, :] * np.array([1.1, 0.9])[:, None]


def project(history: History, first_year: int, last_year: int) -> Iterator[Year]:
    """Each year from the first to the last, for a population of arbitrary size."""
    level, pattern = _level_for(history), _migration_pattern(history)

    def rates_after(years: float) -> Array:
        return death_rates(history, np.minimum(level - 2 * history.mortality_decline * max(years, -35), level + 1.2))

    population = _stable_population(history, rates_after(-RUN_IN))
    for year in range(first_year - RUN_IN, last_year + 1):
        rates = rates_after(year - first_year)
        dying_in_half_year = -np.expm1(-rates / 2)
        early_deaths = population * dying_in_half_year
        mid_year = _after_birthdays(population - early_deaths, _birth_rates(history, year - first_year))
        arriving = _net_migrants(history, mid_year, pattern, has_begun=year >= first_year - 15)
        late_deaths = (mid_year + arriving) * dying_in_half_year
        next_population = mid_year + arriving - late_deaths
        if year >= first_year:
            migrants = arriving / 2  # half arrive before their birthday
            migrants[..., :-1] += arriving[..., 1:] / 2
            migrants[..., 0] += arriving[..., 0] / 2
            yield Year(year, population, next_population, early_deaths + late_deaths, migrants, rates)
        population = next_population


def _stable_population(history: History, rates: Array) -> Array:
    """N(x) = survivors(x) exp(-r x), where r = ln(net reproduction rate) / the mothers' mean age."""
    alive = survivors(rates)
    daughters = alive[:, 1] * _birth_rates(history, -RUN_IN) * _BOYS_AND_GIRLS[1]
    net_reproduction = daughters.sum(axis=1)
    growth_rate = np.log(net_reproduction) * net_reproduction / (daughters * _MIDDLE).sum(axis=1)
    population = alive * _BOYS_AND_GIRLS[:, None] * np.exp(-growth_rate[:, None, None] * _MIDDLE)
    if history.sizes is not None:
        population *= (history.sizes / population.sum(axis=(1, 2)))[:, None, None]
    return population


def _after_birthdays(alive: Array, birth_rates: Array) -> Array:
    """The population at mid-year: everyone is one year older, and the year's births are aged 0."""
    population = np.zeros_like(alive)
    population[..., 1:] = alive[..., :-1]
    population[..., -1] += alive[..., -1]
    births = (population[:, 1] * birth_rates).sum(axis=1)
    population[..., 0] = births[:, None] * _BOYS_AND_GIRLS
    return population


def _net_migrants(history: History, population: Array, pattern: Array, has_begun: bool) -> Array:
    """A year's net arrivals. Those whom the places exchange are taken from all places, by their populations."""
    if not has_begun:
        return np.zeros_like(population)
    weights = population * pattern

    def migrants_at(rate: Array) -> Array:
        scale = rate * population.sum(axis=(1, 2)) / weights.sum(axis=(1, 2))
        return weights * scale[:, None, None]

    arriving = migrants_at(history.migration)
    if history.exchange is not None:
        moving = migrants_at(history.exchange)
        arriving += moving - moving.sum(axis=0) * population / np.maximum(population.sum(axis=0), 1e-300)
    return arriving
