"""Each analysis by name: its settings, its tables and the inputs that it needs.

The library and the command line both go through here. A method is imported only when it is run.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .problems import InputError, SettingsError
from .settings import Settings

if TYPE_CHECKING:
    import pandas as pd

    from .series import Dataset


@dataclass(frozen=True)
class Analysis:
    sections: tuple[str, ...]
    views: tuple[str, ...] = ("details",)  # the tables beside the main one
    figures: bool = True


ANALYSES = {
    "prepare": Analysis((), (), figures=False),
    "check": Analysis((), figures=False),
    "icse": Analysis(("icse",)),
    "ddm": Analysis(("ddm",), ("details", "sensitivity", "summary")),
    "dcmd": Analysis(("dcmd",), ("details", "life_tables", "annual", "summary")),
    "lifetable": Analysis(("lifetable",), (), figures=False),
    "classify": Analysis(("classify", "dcmd")),
    "estimate": Analysis(("estimate",)),
}
STUDY_SECTIONS = ("icse", "ddm", "dcmd", "classify", "estimate", "figures", "reading")


def missing_input(name: str, data: Dataset) -> str:
    """What the analysis needs and the data lack, if anything."""
    if name == "lifetable":
        return "" if (~data.mortality.rejected).any() else "a mortality table, or --sex and --q5-0"
    others = (~data.completeness.rejected).any() or len(data.lone_censuses)
    if len(data.periods) or (name == "classify" and others):
        return ""
    if name == "check" and (others or len(data.annual_deaths) or (~data.mortality.rejected).any()):
        return ""
    return "a period table or two censuses" + (", or a completeness table" if name == "classify" else "")


def require_input(name: str, data: Dataset) -> None:
    if missing := missing_input(name, data):
        cause = f"The first fault: {data.rejected[0]}" if data.rejected else f"It takes {missing}."
        raise InputError(f"nothing usable was read. {cause}", problems=data.problems)


def compute(name: str, data: Dataset, settings: Settings, view: str = "") -> pd.DataFrame:
    """The main table of an analysis, or one of its views."""
    require_input(name, data)
    match name:
        case "prepare":
            from .methods.prepare import prepare

            return prepare(data)
        case "check":
            from .methods import check

            return getattr(check, view or name)(data, settings)
        case "icse":
            from .methods.icse import icse

            return icse(data, settings.icse, details=bool(view))
        case "ddm":
            from .methods.ddm import tables as ddm

            return getattr(ddm, view or name)(data, settings.ddm)
        case "dcmd":
            from .methods.dcmd import tables as dcmd

            return getattr(dcmd, view or name)(data, settings.dcmd)
        case "classify":
            from .methods.classify import tables as classify

            return getattr(classify, view or name)(data, settings)
        case "estimate":
            from .methods.estimate import tables as estimate

            return getattr(estimate, view or name)(data, settings.estimate)
        case _:
            from .methods.lifetable import for_mortality_table

            return for_mortality_table(data)


class Results:
    """The tables of one dataset under one set of settings, each computed once, when first wanted."""

    def __init__(self, data: Dataset, settings: Settings) -> None:
        self.data, self.settings = data, settings
        self._tables: dict[tuple[str, str], pd.DataFrame] = {}

    def supports(self, name: str) -> bool:
        return not missing_input(name, self.data)

    def table(self, name: str, view: str = "") -> pd.DataFrame:
        if (name, view) not in self._tables:
            self._tables[name, view] = compute(name, self.data, self.settings, view)
        return self._tables[name, view]

    def of_location(self, location: int) -> Results:
        return Results(self.data.of_location(location), self.settings)


def one_life_table(settings: Settings) -> pd.DataFrame:
    """The model life table of the probabilities in the settings, for each sex that they name."""
    from .methods.lifetable import for_probabilities

    if settings.lifetable.q5_0 is None or not settings.reading.sex:
        raise SettingsError("a model life table needs --sex and --q5-0; --q45-15 and --q15-60 are optional.")
    return for_probabilities(settings.lifetable, settings.reading.sex)


def chosen_view(views: Sequence[str], label: Callable[[str], str] = str) -> str:
    if len(views) > 1:
        raise SettingsError(f"ask for one of {' and '.join(map(label, views))} at a time.")
    return views[0] if views else ""
