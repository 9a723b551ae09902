"""Computing the tables of the analyses that data/analyses.py declares.

The library and the command line both go through here. A method is imported only when it is run.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from ..data.analyses import ANALYSES, Takes, missing_input
from ..messages import phrases, run_problems, setting_problems
from ..messages.problems import InputError, SettingsError
from ..settings import Settings

if TYPE_CHECKING:
    import pandas as pd

    from ..data.dataset import Dataset


def require_input(name: str, data: Dataset, settings: Settings | None = None, view: str = "") -> None:
    if missing := missing_input(name, data, settings, view):
        cause = (
            run_problems.FIRST_FAULT(fault=data.rejected[0].located)
            if data.rejected
            else run_problems.IT_TAKES(tables=missing)
        )
        raise InputError(phrases.ONE_THEN_OTHER(one=run_problems.NOTHING_USABLE, other=cause), problems=data.problems)


def compute(name: str, data: Dataset, settings: Settings, view: str = "") -> pd.DataFrame:
    """The main table of an analysis, or one of its views."""
    require_input(name, data, settings, view)
    analysis = ANALYSES[name]
    module, _, function_name = analysis.tables[view].function.rpartition(".")
    function: Callable[..., pd.DataFrame] = getattr(import_module(f"drcli.methods.{module}"), function_name)
    if analysis.takes is Takes.NOTHING:
        return function(data)
    return function(data, settings if analysis.takes is Takes.ALL_SETTINGS else getattr(settings, name))


class Results:
    """The tables of one dataset under one set of settings. The dataset remembers each, once it has been wanted."""

    def __init__(self, data: Dataset, settings: Settings) -> None:
        self.data, self.settings = data, settings
        self._choices = repr(settings)  # settings hold mappings, and so cannot be a key themselves

    def supports(self, name: str, view: str = "") -> bool:
        return not missing_input(name, self.data, self.settings, view)

    def table(self, name: str, view: str = "") -> pd.DataFrame:
        return self.data.remembered((name, view, self._choices), lambda: compute(name, self.data, self.settings, view))

    def with_share(self, share: bool) -> Results:
        """With the share of all deaths in the columns of completeness, or with the figure relative to the censuses."""
        if share == self.settings.estimate.share:
            return self
        return Results(self.data, replace(self.settings, estimate=replace(self.settings.estimate, share=share)))

    def of_location(self, location: int) -> Results:
        """Pooled figures need the other locations, so they are taken from here."""
        data = self.data.of_location(location)
        for name in ("estimate", "annual") if self.settings.estimate.pool else ():
            if self.supports(name):
                data.remembered((name, "", self._choices), partial(self._rows_of, name, location))
        return Results(data, self.settings)

    def _rows_of(self, name: str, location: int) -> pd.DataFrame:
        table = self.table(name)
        return table[table["location"] == self.data.locations[location]]


def one_life_table(settings: Settings) -> pd.DataFrame:
    """The model life table of the probabilities in the settings, for each sex that they name."""
    from ..methods.lifetable import for_probabilities

    if settings.lifetable.q5_0 is None or not settings.reading.sex:
        raise SettingsError(setting_problems.LIFE_TABLE_OPTIONS)
    return for_probabilities(settings.lifetable, settings.reading.sex)


def chosen_view(views: Sequence[str], label: Callable[[str], str] = str) -> str:
    if len(views) > 1:
        some, last = tuple(map(label, views[:-1])), label(views[-1])
        raise SettingsError(setting_problems.ONE_VIEW(views=phrases.ONE_AND_OTHER(one=some, other=last)))
    return views[0] if views else ""
