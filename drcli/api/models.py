"""What needs no censuses: model life tables, the table of errors, and the simulator."""

from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

import pandas as pd

from ..messages import setting_problems
from ..messages.problems import SettingsError
from ..outputs.publishing import for_the_library, published
from ..settings import options_of
from ..study.analyses import one_life_table
from . import keywords
from .calls import Data, analyse, public, settings_of

if TYPE_CHECKING:
    from ..simulation.study import Simulation


@public
def lifetable(data: Data | None = None, **options: Unpack[keywords.OfLifetable]) -> pd.DataFrame:
    """Model life tables for each row of a mortality table, or from sex, q5_0, q45_15 and q15_60."""
    if data is None:
        settings = settings_of(["lifetable", "reading", "borrowing", "output"], options)
        return for_the_library(published(one_life_table(settings), settings.output.codes))
    if typed := [name for name in options_of("lifetable") if dict(options).get(name) is not None]:
        raise SettingsError(setting_problems.TABLE_AND_PROBABILITIES(name=typed[0]))
    return analyse("lifetable", data, options)


@public
def errors(**options: Unpack[keywords.Errors]) -> pd.DataFrame:
    """ICSE's errors by survival ratio and census undercount."""
    settings = settings_of(["errors"], options)
    from ..methods.census_error import error_table

    return error_table(settings.errors)


@public
def simulate(**options: Unpack[keywords.Simulate]) -> Simulation:
    """Simulated censuses, deaths, mortality, periods and truth, each a DataFrame."""
    settings = settings_of(["simulate"], options)
    from ..simulation.study import simulate as project

    return project(settings.simulate)
