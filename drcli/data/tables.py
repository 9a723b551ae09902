"""The tables that reading yields, with the files and the problems behind them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from ..common.arrays import Array
from ..messages.problems import Problem
from ..settings import Settings
from .profiles import Entry, Profiles
from .series import Columns, Indicators, Periods, location_of, no_indicators


@dataclass(frozen=True)
class InputFile:
    """One file, workbook sheet or DataFrame, and what it was read as."""

    name: str
    sha256: str = ""
    path: str = ""
    read_as: str = "rejected"


@dataclass(frozen=True, repr=False)
class Tables:
    locations: Array
    periods: Periods
    mortality: Indicators
    completeness: Indicators
    single_years: Columns  # censuses by single age: `date`, and `counts` at ages 0 to 69
    lone_censuses: Array  # places with one census, and so no period
    annual_deaths: Columns  # `year` and `deaths` at all ages, sorted by place and year
    files: tuple[InputFile, ...]
    problems: tuple[Problem, ...]
    settings: Settings
    censuses: Profiles  # the sound tables that were read, before any pairing
    deaths: Profiles  # sorted by place and year
    period_tables: Profiles
    account: tuple[Entry, ...]  # what became of every count
    expected: Indicators  # also by `source`
    summary: Indicators
    sums: Mapping[int, tuple[int, ...]]  # each location that is a sum, with its smallest parts
    total: int | None  # the sum of all
    delays: Indicators = field(default_factory=no_indicators)  # `deaths` by `year_registered`, and from records `days`
    linked: Indicators = field(default_factory=no_indicators)  # `both`, `register_only` and `other_only` by `stratum`
    countries: Mapping[int, str] = field(default_factory=dict)  # with --un: the locations that are countries
    un_totals: Indicators = field(default_factory=no_indicators)  # their `deaths` and `births`
    un_mortality: Indicators = field(default_factory=no_indicators)

    @property
    def rejected(self) -> tuple[Problem, ...]:
        """The errors: each names a file or series that was left out."""
        return tuple(problem for problem in self.problems if problem.level == "error")

    def country_of(self, location: Array) -> Array:
        """The UN's name for each; blank for one that is no country."""
        names = np.full(len(self.locations), "", dtype=object)
        names[list(self.countries)] = list(self.countries.values())
        return np.asarray(names[location])

    def is_sum(self, location: Array) -> Array:
        return np.isin(location, list(self.sums))

    def of_location(self, location: int | Array) -> Self:
        """The same data, for the location of this number alone, or for those of these."""
        tables: dict[str, Any] = {
            name: table.take(np.flatnonzero(np.isin(table.location, location)))
            for name, table in vars(self).items()
            if isinstance(table, Columns)
        }
        lone = self.lone_censuses[np.isin(location_of(self.lone_censuses), location)]
        return replace(self, lone_censuses=lone, **tables)
