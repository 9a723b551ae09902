"""The library's entry points.

Each analysis takes a Dataset from `read` (or anything that `read` takes) and returns a DataFrame.
Keyword options are the command's flags with underscores, and beat the config.
"""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from .analyses import ANALYSES, STUDY_SECTIONS, chosen_view, compute, missing_input, one_life_table
from .inputs.reader import Source, read_inputs
from .problems import InputError, InputWarning, SettingsError
from .series import Dataset
from .settings import Settings, apply, load, options_of
from .settings.resolving import Config

if TYPE_CHECKING:
    from .simulation.study import Simulation
    from .study import Study

Data: TypeAlias = Dataset | Source | Iterable[Source]


def read(*inputs: Source | Iterable[Source], config: Config = None, strict: bool = False, **reading: Any) -> Dataset:
    """Read file lists, tables or DataFrames. With none, read the config's `inputs`, else ./filelist.txt.

    What was left out or assumed is in the result's `problems`, and raises one InputWarning.
    InputError is raised if nothing is usable or, with `strict`, if anything was rejected.
    """
    settings = apply(load(config, reading.get("encoding")), ["reading"], reading)
    sources: list[Source] = []
    for entry in inputs or settings.reading.inputs or ["filelist.txt"]:
        sources += [entry] if isinstance(entry, str | os.PathLike | pd.DataFrame) else list(entry)
    data = read_inputs(sources, settings)
    notable = [*data.rejected, *(problem for problem in data.problems if problem.level == "warning")]
    more = f" ({len(notable) - 1} more in `problems`)" if len(notable) > 1 else ""
    first = f"{notable[0]}{more}" if notable else ""
    if missing_input("check", data):
        raise InputError(f"nothing usable was read. {first}".strip(), problems=data.problems)
    if data.rejected and (strict or settings.output.strict):
        raise InputError(first, problems=data.problems)
    if notable:
        warnings.warn(first, InputWarning, stacklevel=2)
    return data


def resolve(data: Data, sections: Iterable[str], given: dict[str, Any]) -> tuple[Dataset, Settings]:
    """The dataset, read now if need be, and its settings with the given options laid over them."""
    config = given.pop("config", None)
    reading = {name: given.pop(name) for name in (*options_of("reading"), "strict") if name in given}
    if not isinstance(data, Dataset):
        data = read(data, config=config, **reading)
    elif reading:
        raise SettingsError(f"{next(iter(reading))} concerns reading: give it to drcli.read.")
    settings = data.settings
    if config is not None:
        settings = replace(load(config, settings.reading.encoding), reading=settings.reading)
    return data, apply(settings, list(sections), given)


def _analyse(name: str, data: Data, given: dict[str, Any], **views: bool) -> pd.DataFrame:
    view = chosen_view([view for view, wanted in views.items() if wanted])
    return compute(name, *resolve(data, ANALYSES[name].sections, given), view)


def tidy(data: Data, *, details: bool = False, **options: Any) -> pd.DataFrame:
    """The counts that were read, as one long table. `details`: the counts read, kept and left out in each file."""
    return _analyse("tidy", data, options, details=details)


def prepare(data: Data, **options: Any) -> pd.DataFrame:
    """The period table that the methods analyse."""
    return _analyse("prepare", data, options)


def check(data: Data, *, details: bool = False, **options: Any) -> pd.DataFrame:
    """The methods that each series supports, and signs of its quality. `details`: how each file was read."""
    return _analyse("check", data, options, details=details)


def icse(data: Data, *, details: bool = False, **options: Any) -> pd.DataFrame:
    """Intercensal cohort survival evaluation. Options: census_error, min_age, max_interval."""
    return _analyse("icse", data, options, details=details)


def ddm(
    data: Data, *, details: bool = False, sensitivity: bool = False, summary: bool = False, **options: Any
) -> pd.DataFrame:
    """Death distribution methods. Options: method, ages, line, seg_compare, open_expectancy, preset, overrides."""
    return _analyse("ddm", data, options, details=details, sensitivity=sensitivity, summary=summary)


def dcmd(
    data: Data,
    *,
    details: bool = False,
    life_tables: bool = False,
    annual: bool = False,
    summary: bool = False,
    **options: Any,
) -> pd.DataFrame:
    """Old-age mortality from two censuses. Options: weights, closure, bandwidth."""
    return _analyse("dcmd", data, options, details=details, life_tables=life_tables, annual=annual, summary=summary)


def classify(data: Data, *, details: bool = False, **options: Any) -> pd.DataFrame:
    """Probabilistic evaluation. Options: alpha, threshold, min_n, undercount, basis, and those of `dcmd`."""
    return _analyse("classify", data, options, details=details)


def estimate(data: Data, *, details: bool = False, life_tables: bool = False, **options: Any) -> pd.DataFrame:
    """One recommended completeness for each series, with a 95% interval. Options: census_error, pool, max_interval."""
    return _analyse("estimate", data, options, details=details, life_tables=life_tables)


def annual(data: Data, **options: Any) -> pd.DataFrame:
    """Completeness for each year and source. Options: target, country, decline, and those of `estimate`."""
    return _analyse("annual", data, options)


def run(data: Data, *, out: str | os.PathLike[str] | None = None, **options: Any) -> Study:
    """Run every method, and write the tables, the workbook and the report to `out` (else results/)."""
    from .study import write_study

    config = options.get("config")
    path = os.fspath(config) if isinstance(config, str | os.PathLike) else ""
    return write_study(*resolve(data, [*STUDY_SECTIONS, "output"], options | {"out": out}), path)


def lifetable(data: Data | None = None, **given: Any) -> pd.DataFrame:
    """Model life tables for each row of a mortality table, or from sex, q5_0, q45_15 and q15_60."""
    if data is None:
        return one_life_table(_settings(["lifetable", "reading"], given))
    if typed := [name for name in options_of("lifetable") if given.get(name) is not None]:
        raise SettingsError(f"give either a mortality table or {typed[0]}, not both.")
    return _analyse("lifetable", data, given)


def errors(**options: Any) -> pd.DataFrame:
    """ICSE's errors by survival ratio and census undercount. Options: survival, u1, u2."""
    from .methods.census_error import error_table

    return error_table(_settings(["errors"], options).errors)


def simulate(**options: Any) -> Simulation:
    """Simulated censuses, deaths, mortality, periods and truth, each a DataFrame."""
    from .simulation.study import simulate as project

    return project(_settings(["simulate"], options).simulate)


def _settings(sections: list[str], given: dict[str, Any]) -> Settings:
    return apply(load(given.pop("config", None)), sections, given)
