"""The methods of estimating completeness and mortality."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import pandas as pd

from ..settings.resolving import Config
from .calls import Data, Numbers, Paths, Texts, analyse, public


@public
def estimate(
    data: Data,
    *,
    details: bool = False,
    life_tables: bool = False,
    census_error: float | None = None,
    pool: bool | None = None,
    share: bool | None = None,
    max_interval: float | None = None,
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
    """One recommended completeness for each series, with a 95% interval. `life_tables`: corrected life tables."""
    return analyse("estimate", locals())


@public
def annual(
    data: Data,
    *,
    target: float | None = None,
    country: str | None = None,
    decline: float | None = None,
    census_error: float | None = None,
    pool: bool | None = None,
    share: bool | None = None,
    max_interval: float | None = None,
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
    """Completeness for each year and source."""
    return analyse("annual", locals())


@public
def verdicts(
    data: Data,
    *,
    details: bool = False,
    sensitivity: bool = False,
    target: float | None = None,
    country: str | None = None,
    decline: float | None = None,
    census_error: float | None = None,
    pool: bool | None = None,
    share: bool | None = None,
    max_interval: float | None = None,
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
    """Each place's latest share and verdict. `details`: earlier ones. `sensitivity`: with larger undercounts."""
    return analyse("verdicts", locals())


@public
def icse(
    data: Data,
    *,
    details: bool = False,
    census_error: float | None = None,
    min_age: int | None = None,
    max_interval: float | None = None,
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
    """Intercensal cohort survival evaluation."""
    return analyse("icse", locals())


@public
def ddm(
    data: Data,
    *,
    details: bool = False,
    sensitivity: bool = False,
    summary: bool = False,
    method: Texts | None = None,
    ages: Texts | tuple[int, int] | Mapping[str, Any] | None = None,
    line: Literal["rma", "ols", "tls", "tukey"] | None = None,
    seg_compare: Literal["age_group", "exact_age"] | None = None,
    open_expectancy: float | None = None,
    preset: Literal["un2019"] | None = None,
    overrides: Mapping[str, Mapping[str, Any]] | None = None,
    growth_rate: float | None = None,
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
    """Death distribution methods."""
    return analyse("ddm", locals())


@public
def dcmd(
    data: Data,
    *,
    details: bool = False,
    life_tables: bool = False,
    annual: bool = False,
    summary: bool = False,
    weights: Numbers | None = None,
    closure: Literal["linear", "gompertz"] | None = None,
    bandwidth: float | None = None,
    max_interval: float | None = None,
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
    """Old-age mortality from two censuses."""
    return analyse("dcmd", locals())


@public
def classify(
    data: Data,
    *,
    details: bool = False,
    alpha: float | None = None,
    threshold: float | None = None,
    min_n: int | None = None,
    undercount: float | None = None,
    basis: Literal["auto", "census-year", "period", "given"] | None = None,
    weights: Numbers | None = None,
    closure: Literal["linear", "gompertz"] | None = None,
    bandwidth: float | None = None,
    max_interval: float | None = None,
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
    """Probabilistic evaluation."""
    return analyse("classify", locals())
