"""The keywords of each section of the settings, for editors and type checkers. A test holds them to the options."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from ..settings.resolving import Config

Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Sequence[Path]
Texts: TypeAlias = str | Sequence[str]
Numbers: TypeAlias = float | Sequence[float] | str


class Configured(TypedDict, total=False):
    config: Config


class Reading(Configured, total=False):
    inputs: Paths | None
    location: Texts | None
    sex: Texts | None
    deaths: Literal["total", "annual"] | None
    encoding: str | None
    date_order: Literal["dmy", "mdy"] | None
    decimal: Literal["point", "comma"] | None
    sheet: str | None
    census_years: int | Sequence[int] | str | None
    census_dates: Mapping[str, Any] | Sequence[Any] | None
    columns: Mapping[str, str] | None
    locations: Mapping[str, str] | None
    zeros: Texts | None
    kinds: Mapping[str, str] | None
    files: Mapping[str, Mapping[str, Any]] | None
    set: Mapping[str, Any] | Texts | None
    total: str | None
    regions: Mapping[str, Texts] | None
    census_coverage: Mapping[Any, Any] | None
    shock_years: int | Sequence[int | str] | str | None


class Borrowing(Configured, total=False):
    un: bool | None
    country: str | None


class Read(Reading, Borrowing, total=False):
    strict: bool | None


class Table(Read, total=False):
    codes: bool | None


class Icse(Configured, total=False):
    census_error: float | None
    min_age: int | None
    max_interval: float | None


class Ddm(Configured, total=False):
    method: Texts | None
    ages: Texts | tuple[int, int] | Mapping[str, Any] | None
    line: Literal["rma", "ols", "tls", "tukey"] | None
    seg_compare: Literal["age_group", "exact_age"] | None
    open_expectancy: float | None
    preset: Literal["un2019"] | None
    overrides: Mapping[str, Mapping[str, Any]] | None
    growth_rate: float | None


class Dcmd(Configured, total=False):
    weights: Numbers | None
    closure: Literal["linear", "gompertz"] | None
    bandwidth: float | None
    max_interval: float | None


class Classify(Configured, total=False):
    alpha: float | None
    threshold: float | None
    min_n: int | None
    undercount: float | None
    basis: Literal["auto", "census-year", "period", "given"] | None


class Estimate(Configured, total=False):
    census_error: float | None
    pool: bool | None
    share: bool | None
    max_interval: float | None


class Lifetable(Configured, total=False):
    q5_0: float | None
    q45_15: float | None
    q15_60: float | None


class Errors(Configured, total=False):
    survival: Numbers | None
    u1: Numbers | None
    u2: Numbers | None


class Annual(Borrowing, total=False):
    target: float | None
    decline: float | None
    all_ages: bool | None
    both_sexes: bool | None
    late: bool | None


class Delays(Configured, total=False):
    limit: int | None


class Linked(Configured, total=False):
    recall: float | None
    precision: float | None
    dependence: float | None


class Simulate(Configured, total=False):
    seed: int | None
    places: int | None
    name: str | None
    censuses: Numbers | None
    population: float | None
    open_age: int | None
    life_expectancy: float | None
    mortality_decline: float | None
    fertility: float | None
    fertility_decline: float | None
    completeness: float | None
    completeness_trend: float | None
    completeness_by_age: float | None
    coverage: Numbers | None
    coverage_error: float | None
    child_undercount: float | None
    young_adult_undercount: float | None
    heaping: float | None
    census_exaggeration: float | None
    death_exaggeration: float | None
    misreporting: Literal["none", "costa-rica", "bhat", "preston"] | None
    migration: float | None
    noise: bool | None
    districts: bool | None
    exchange: float | None
    completeness_spread: float | None
    child_completeness: float | None
    late: float | None
    delay: float | None
    delay_change: float | None
    other_list: float | None
    list_dependence: float | None


class Methods(Icse, Ddm, Dcmd, Classify, Estimate, Annual, Delays, Linked): ...


class Describe(Reading, total=False):
    page: Path | None
    language: str | None


class Plot(Methods, Read, total=False):
    max_places: int | None
    language: str | None


class Run(Plot, Table, total=False):
    map: Path | None
    map_key: str | None
    plots: Path | None
    plot_format: Literal["png", "svg"] | None
    format: Literal["table", "csv", "json", "markdown"] | None
    out: Path | None
    details: bool | None
    quiet: bool | None
    cautions: Literal["worst", "all"] | None


class OfIcse(Icse, Table): ...


class OfDdm(Ddm, Table): ...


class OfDcmd(Dcmd, Table): ...


class OfClassify(Classify, Dcmd, Table): ...


class OfEstimate(Estimate, Table): ...


class OfAnnual(Annual, Estimate, Linked, Table): ...


class OfLifetable(Lifetable, Table): ...


class OfDelays(Delays, Table): ...


class OfLinked(Linked, Table): ...
