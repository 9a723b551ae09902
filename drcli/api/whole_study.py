"""Every method at once: as files, or as figures."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from ..common.cleaning import folded
from ..data.series import Dataset
from ..messages import setting_problems
from ..messages.language import speaking
from ..messages.problems import InputWarning, SettingsError, nearest, quoted
from ..settings.options import STUDY_SECTIONS
from ..settings.resolving import Config
from ..study.analyses import ANALYSES, Results, require_input
from .calls import Data, Numbers, Path, Paths, Texts, public, resolve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..study.whole import Study


@public
def run(
    data: Data,
    *,
    format: Literal["table", "csv", "json", "markdown"] | None = None,
    out: Path | None = None,
    details: bool | None = None,
    codes: bool | None = None,
    quiet: bool | None = None,
    strict: bool | None = None,
    language: str | None = None,
    cautions: Literal["worst", "all"] | None = None,
    census_error: float | None = None,
    min_age: int | None = None,
    max_interval: float | None = None,
    method: Texts | None = None,
    ages: Texts | tuple[int, int] | Mapping[str, Any] | None = None,
    line: Literal["rma", "ols", "tls", "tukey"] | None = None,
    seg_compare: Literal["age_group", "exact_age"] | None = None,
    open_expectancy: float | None = None,
    preset: Literal["un2019"] | None = None,
    overrides: Mapping[str, Mapping[str, Any]] | None = None,
    growth_rate: float | None = None,
    weights: Numbers | None = None,
    closure: Literal["linear", "gompertz"] | None = None,
    bandwidth: float | None = None,
    alpha: float | None = None,
    threshold: float | None = None,
    min_n: int | None = None,
    undercount: float | None = None,
    basis: Literal["auto", "census-year", "period", "given"] | None = None,
    pool: bool | None = None,
    share: bool | None = None,
    target: float | None = None,
    country: str | None = None,
    decline: float | None = None,
    map: Path | None = None,
    map_key: str | None = None,
    plots: Path | None = None,
    plot_format: Literal["png", "svg"] | None = None,
    max_places: int | None = None,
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
) -> Study:
    """Run every method, and write the tables, the workbook and the report to `out` (else results/)."""
    dataset, settings = resolve([*STUDY_SECTIONS, "output"], locals())
    from ..study.whole import write_study

    study = write_study(Results(dataset, settings), os.fspath(config) if isinstance(config, str | os.PathLike) else "")
    for problem in study.problems:
        warnings.warn(str(problem), InputWarning, stacklevel=3)
    return study


@public
def plot(
    data: Data,
    command: Literal["run", "estimate", "annual", "icse", "ddm", "dcmd", "classify"] = "run",
    *,
    max_places: int | None = None,
    language: str | None = None,
    census_error: float | None = None,
    min_age: int | None = None,
    max_interval: float | None = None,
    method: Texts | None = None,
    ages: Texts | tuple[int, int] | Mapping[str, Any] | None = None,
    line: Literal["rma", "ols", "tls", "tukey"] | None = None,
    seg_compare: Literal["age_group", "exact_age"] | None = None,
    open_expectancy: float | None = None,
    preset: Literal["un2019"] | None = None,
    overrides: Mapping[str, Mapping[str, Any]] | None = None,
    growth_rate: float | None = None,
    weights: Numbers | None = None,
    closure: Literal["linear", "gompertz"] | None = None,
    bandwidth: float | None = None,
    alpha: float | None = None,
    threshold: float | None = None,
    min_n: int | None = None,
    undercount: float | None = None,
    basis: Literal["auto", "census-year", "period", "given"] | None = None,
    pool: bool | None = None,
    share: bool | None = None,
    target: float | None = None,
    country: str | None = None,
    decline: float | None = None,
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
    strict: bool | None = None,
    config: Config = None,
) -> dict[str, Figure]:
    """A command's matplotlib figures, by the stems of the files that --plots would save. `run` has them all.

    With a Dataset, `location` chooses whose figures to draw, and pooling still uses every place.
    """
    given = dict(locals())
    del given["command"]
    chosen = given.pop("location") if isinstance(data, Dataset) else None
    if command != "run" and not (command in ANALYSES and ANALYSES[command].figures):
        raise SettingsError(setting_problems.NO_FIGURES(command=quoted(command)))
    dataset, settings = resolve([*STUDY_SECTIONS, "output"], given)
    require_input("check" if command == "run" else command, dataset, settings)
    from ..outputs.figures import figures

    with speaking(settings.output.language):
        found, remark = figures(command, Results(dataset, settings), _numbers(dataset, chosen) if chosen else None)
    if remark:
        warnings.warn(remark, InputWarning, stacklevel=3)
    return found


def _numbers(data: Dataset, names: Texts) -> list[int]:
    numbers = {folded(name): number for number, name in enumerate(data.locations)}
    names = [names] if isinstance(names, str) else names
    if unknown := [name for name in names if folded(name) not in numbers]:
        hint = quoted(nearest(unknown[0], data.locations))
        raise SettingsError(setting_problems.NO_SUCH_LOCATION(name=quoted(unknown[0]), nearest=hint))
    return [numbers[folded(name)] for name in names]
