"""Each analysis by name: its settings, its tables and the inputs that it needs.

The library and the command line both go through here. A method is imported only when it is run.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

from ..data.needs import missing_input
from ..messages import phrases, run_problems, setting_problems
from ..messages.problems import InputError, SettingsError
from ..settings import Settings

if TYPE_CHECKING:
    import pandas as pd

    from ..data.series import Dataset

    Table = Callable[[Dataset, Settings], pd.DataFrame]
Options = TypeVar("Options")


@dataclass(frozen=True)
class Analysis:
    sections: tuple[str, ...]
    tables: Callable[[], Mapping[str, Table]]  # by view; the main one is ""
    views: tuple[str, ...] = ("details",)  # the tables beside the main one
    figures: bool = True


def _tidy() -> Mapping[str, Table]:
    from ..methods.tidy import account, tidy

    return {"": lambda data, _: tidy(data), "details": lambda data, _: account(data)}


def _prepare() -> Mapping[str, Table]:
    from ..methods.prepare import prepare

    return {"": lambda data, _: prepare(data)}


def _check() -> Mapping[str, Table]:
    from ..methods.check import check, details

    return {"": check, "details": details}


def _icse() -> Mapping[str, Table]:
    from ..methods.icse import icse

    return _given(lambda s: s.icse, {"": icse, "details": lambda data, options: icse(data, options, details=True)})


def _ddm() -> Mapping[str, Table]:
    from ..methods.ddm.tables import ddm, details, of_single_censuses, sensitivity, summary

    tables = {"": ddm, "details": details, "sensitivity": sensitivity, "summary": summary}
    return _given(lambda s: s.ddm, tables | {"one_census": of_single_censuses})


def _dcmd() -> Mapping[str, Table]:
    from ..methods.dcmd.tables import annual, dcmd, details, life_tables, summary

    return _given(
        lambda s: s.dcmd,
        {"": dcmd, "details": details, "life_tables": life_tables, "annual": annual, "summary": summary},
    )


def _lifetable() -> Mapping[str, Table]:
    from ..methods.lifetable import for_mortality_table

    return {"": lambda data, _: for_mortality_table(data)}


def _classify() -> Mapping[str, Table]:
    from ..methods.classify.tables import classify, details

    return {"": classify, "details": details}


def _estimate() -> Mapping[str, Table]:
    from ..methods.estimate.life_tables import life_tables
    from ..methods.estimate.tables import details, estimate

    return _given(lambda s: s.estimate, {"": estimate, "details": details, "life_tables": life_tables})


def _annual() -> Mapping[str, Table]:
    from ..methods.annual.tables import annual

    return {"": annual}


def _verdicts() -> Mapping[str, Table]:
    from ..methods.verdicts.tables import history, of_every_source, sensitivity, verdicts

    return {"": verdicts, "details": history, "sensitivity": sensitivity, "sources": of_every_source}


def _delays() -> Mapping[str, Table]:
    from ..methods.delays.tables import delays, details

    return _given(lambda s: s.delays, {"": delays, "details": details})


def _linked() -> Mapping[str, Table]:
    from ..methods.linked import details, linked, sensitivity

    return _given(lambda s: s.linked, {"": linked, "details": details, "sensitivity": sensitivity})


def _given(
    section: Callable[[Settings], Options], tables: Mapping[str, Callable[[Dataset, Options], pd.DataFrame]]
) -> Mapping[str, Table]:
    """Tables that take only their own section of the settings."""

    def bound(table: Callable[[Dataset, Options], pd.DataFrame]) -> Table:
        return lambda data, settings: table(data, section(settings))

    return {view: bound(table) for view, table in tables.items()}


ANALYSES = {
    "tidy": Analysis((), _tidy, figures=False),
    "prepare": Analysis((), _prepare, (), figures=False),
    "check": Analysis((), _check, figures=False),
    "icse": Analysis(("icse",), _icse),
    "ddm": Analysis(("ddm",), _ddm, ("details", "sensitivity", "summary")),
    "dcmd": Analysis(("dcmd",), _dcmd, ("details", "life_tables", "annual", "summary")),
    "lifetable": Analysis(("lifetable",), _lifetable, (), figures=False),
    "classify": Analysis(("classify", "dcmd"), _classify),
    "estimate": Analysis(("estimate",), _estimate, ("details", "life_tables")),
    "annual": Analysis(("annual", "estimate", "linked"), _annual, ()),
    "verdicts": Analysis(
        ("annual", "estimate", "linked"), _verdicts, ("details", "sensitivity", "sources"), figures=False
    ),
    "delays": Analysis(("delays",), _delays, figures=False),
    "linked": Analysis(("linked",), _linked, ("details", "sensitivity"), figures=False),
}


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
    return ANALYSES[name].tables()[view](data, settings)


class Results:
    """The tables of one dataset under one set of settings, each computed once, when first wanted."""

    def __init__(self, data: Dataset, settings: Settings) -> None:
        self.data, self.settings = data, settings
        self._tables: dict[tuple[str, str], pd.DataFrame] = {}

    def supports(self, name: str, view: str = "") -> bool:
        return not missing_input(name, self.data, self.settings, view)

    def table(self, name: str, view: str = "") -> pd.DataFrame:
        if (name, view) not in self._tables:
            self._tables[name, view] = compute(name, self.data, self.settings, view)
        return self._tables[name, view]

    def with_share(self, share: bool) -> Results:
        """With the share of all deaths in the columns of completeness, or with the figure relative to the censuses."""
        if share == self.settings.estimate.share:
            return self
        return Results(self.data, replace(self.settings, estimate=replace(self.settings.estimate, share=share)))

    def of_location(self, location: int) -> Results:
        """Pooled figures need the other locations, so they are taken from here."""
        own = Results(self.data.of_location(location), self.settings)
        for name in ("estimate", "annual") if self.settings.estimate.pool else ():
            if self.supports(name):
                table = self.table(name)
                own._tables[name, ""] = table[table["location"] == self.data.locations[location]]
        return own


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
