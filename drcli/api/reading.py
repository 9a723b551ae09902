"""Reading the inputs, and showing what was read."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import pandas as pd

from ..data.series import Dataset
from ..inputs.reader import Source
from ..messages.language import speaking
from ..messages.problems import InputWarning
from ..settings.resolving import Config
from .calls import Data, Path, Paths, Texts, analyse, public, read_data, settings_of


@public
def read(
    *sources: Source | Iterable[Source],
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
    strict: bool = False,
    config: Config = None,
) -> Dataset:
    """Read file lists, tables or DataFrames. With none, read the config's `inputs`, else ./filelist.txt.

    What was left out or assumed is in the result's `problems`, and raises one InputWarning.
    InputError is raised if nothing is usable or, with `strict`, if anything was rejected.
    """
    given = dict(locals())
    return read_data(given.pop("sources"), given, stacklevel=4)


@public
def tidy(
    data: Data,
    *,
    details: bool = False,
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
    """The counts that were read, as one long table. `details`: the counts read, kept and left out in each file."""
    return analyse("tidy", locals())


@public
def prepare(
    data: Data,
    *,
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
    """The period table that the methods analyse."""
    return analyse("prepare", locals())


@public
def check(
    data: Data,
    *,
    details: bool = False,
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
    """The methods that each series supports, and signs of its quality. `details`: how each file was read."""
    return analyse("check", locals())


@public
def describe(
    *sources: Path,
    page: Path | None = None,
    language: str | None = None,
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
    config: Config = None,
) -> str:
    """How each file is understood, as the `files` section of a config, with totals and doubts as comments."""
    from ..study.describing import describe_files

    given = {name: value for name, value in locals().items() if name not in ("sources", "describe_files")}
    settings = settings_of(["reading", "describe", "output"], given)
    with speaking(settings.output.language):
        text, problems = describe_files([os.fspath(path) for path in sources], settings, settings.describe.page)
    for problem in problems:
        warnings.warn(str(problem), InputWarning, stacklevel=3)
    return text
