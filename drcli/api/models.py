"""What needs no censuses: model life tables, the table of errors, and the simulator."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from ..messages import setting_problems
from ..messages.problems import SettingsError
from ..outputs.publishing import published
from ..settings import options_of
from ..settings.resolving import Config
from ..study.analyses import one_life_table
from .calls import Data, Numbers, Paths, Texts, analyse, public, settings_of

if TYPE_CHECKING:
    from ..simulation.study import Simulation


@public
def lifetable(
    data: Data | None = None,
    *,
    q5_0: float | None = None,
    q45_15: float | None = None,
    q15_60: float | None = None,
    inputs: Paths | None = None,
    location: Texts | None = None,
    sex: Texts | None = None,
    deaths: Literal["total", "annual"] | None = None,
    encoding: str | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    sheet: str | None = None,
    census_years: int | Sequence[int] | str | None = None,
    census_dates: Mapping[str, Any] | Sequence[Any] | None = None,
    columns: Mapping[str, str] | None = None,
    locations: Mapping[str, str] | None = None,
    zeros: Texts | None = None,
    kinds: Mapping[str, str] | None = None,
    files: Mapping[str, Mapping[str, Any]] | None = None,
    set: Mapping[str, Any] | Texts | None = None,
    total: str | None = None,
    regions: Mapping[str, Texts] | None = None,
    census_coverage: Mapping[Any, Any] | None = None,
    shock_years: int | Sequence[int | str] | str | None = None,
    codes: bool | None = None,
    strict: bool | None = None,
    config: Config = None,
) -> pd.DataFrame:
    """Model life tables for each row of a mortality table, or from sex, q5_0, q45_15 and q15_60."""
    given = dict(locals())
    if data is None:
        settings = settings_of(["lifetable", "reading", "output"], given)
        return published(one_life_table(settings), settings.output.codes)
    if typed := [name for name in options_of("lifetable") if given[name] is not None]:
        raise SettingsError(setting_problems.TABLE_AND_PROBABILITIES(name=typed[0]))
    return analyse("lifetable", given)


@public
def errors(
    *,
    survival: Numbers | None = None,
    u1: Numbers | None = None,
    u2: Numbers | None = None,
    config: Config = None,
) -> pd.DataFrame:
    """ICSE's errors by survival ratio and census undercount."""
    settings = settings_of(["errors"], locals())
    from ..methods.census_error import error_table

    return error_table(settings.errors)


@public
def simulate(
    *,
    seed: int | None = None,
    places: int | None = None,
    name: str | None = None,
    censuses: Numbers | None = None,
    population: float | None = None,
    open_age: int | None = None,
    life_expectancy: float | None = None,
    mortality_decline: float | None = None,
    fertility: float | None = None,
    fertility_decline: float | None = None,
    completeness: float | None = None,
    completeness_trend: float | None = None,
    completeness_by_age: float | None = None,
    coverage: Numbers | None = None,
    coverage_error: float | None = None,
    child_undercount: float | None = None,
    young_adult_undercount: float | None = None,
    heaping: float | None = None,
    census_exaggeration: float | None = None,
    death_exaggeration: float | None = None,
    misreporting: Literal["none", "costa-rica", "bhat", "preston"] | None = None,
    migration: float | None = None,
    noise: bool | None = None,
    districts: bool | None = None,
    exchange: float | None = None,
    completeness_spread: float | None = None,
    config: Config = None,
) -> Simulation:
    """Simulated censuses, deaths, mortality, periods and truth, each a DataFrame."""
    settings = settings_of(["simulate"], locals())
    from ..simulation.study import simulate as project

    return project(settings.simulate)
