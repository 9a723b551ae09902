"""What the public functions share: from their keywords to a Dataset and its settings."""

from __future__ import annotations

import inspect
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import wraps
from typing import Any, ParamSpec, TypeAlias, TypeVar

import pandas as pd

from ..data.needs import missing_input
from ..data.series import Dataset
from ..inputs.reader import Source, read_inputs
from ..messages import phrases, run_problems, setting_problems
from ..messages.language import english
from ..messages.problems import InputError, InputWarning, SettingsError, nearest, quoted
from ..outputs.publishing import published
from ..settings import Settings, apply, load, options_of
from ..settings.options import STUDY_SECTIONS
from ..settings.resolving import SECTIONS
from ..study.analyses import ANALYSES, chosen_view, compute

Data: TypeAlias = Dataset | Source | Iterable[Source]
Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Sequence[Path]
Texts: TypeAlias = str | Sequence[str]
Numbers: TypeAlias = float | Sequence[float] | str
Keywords = ParamSpec("Keywords")
Result = TypeVar("Result")


def public(function: Callable[Keywords, Result]) -> Callable[Keywords, Result]:
    """Adds each keyword's help to the docstring. An unknown keyword is a SettingsError that names the nearest."""
    names, name = list(inspect.signature(function).parameters), function.__name__
    sections = ANALYSES[name].sections if name in ANALYSES else [name] if name in SECTIONS else STUDY_SECTIONS
    helps = {
        key: own.metadata["help"]
        for section in ("output", "reading", *sections)
        for key, own in options_of(section).items()
    }

    @wraps(function)
    def checked(*arguments: Keywords.args, **keywords: Keywords.kwargs) -> Result:
        if unknown := [key for key in keywords if key not in names]:
            raise SettingsError(
                setting_problems.UNKNOWN_OPTION(name=quoted(unknown[0]), nearest=nearest(unknown[0], names))
            )
        return function(*arguments, **keywords)

    checked.__doc__ = "\n".join(
        [inspect.getdoc(function) or "", "", *(f"{key}: {helps[key]}" for key in names if key in helps)]
    )
    return checked


def _typed(given: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in given.items() if value is not None and name != "data"}


def settings_of(sections: Sequence[str], given: Mapping[str, Any]) -> Settings:
    typed = _typed(given)
    return apply(load(typed.pop("config", None)), sections, typed)


def read_data(inputs: Sequence[Source | Iterable[Source]], given: Mapping[str, Any], stacklevel: int) -> Dataset:
    reading = _typed(given)
    config, strict = reading.pop("config", None), reading.pop("strict", False)
    settings = apply(load(config, reading.get("encoding")), ["reading"], reading)
    sources: list[Source] = []
    for entry in inputs or settings.reading.inputs or ["filelist.txt"]:
        sources += [entry] if isinstance(entry, str | os.PathLike | pd.DataFrame) else list(entry)
    data = read_inputs(sources, settings)
    notable = [*data.rejected, *(problem for problem in data.problems if problem.level == "warning")]
    first = notable[0].located if notable else None
    if len(notable) > 1:
        first = phrases.MORE_PROBLEMS(first=first, count=len(notable) - 1)
    if missing_input("check", data):
        nothing = run_problems.NOTHING_USABLE
        raise InputError(phrases.ONE_THEN_OTHER(one=nothing, other=first) if first else nothing, problems=data.problems)
    if first and data.rejected and (strict or settings.output.strict):
        raise InputError(first, problems=data.problems)
    if first:
        warnings.warn(english(first), InputWarning, stacklevel=stacklevel)
    return data


def resolve(sections: Iterable[str], keywords: Mapping[str, Any]) -> tuple[Dataset, Settings]:
    """The dataset, read now if need be, and its settings with the given options laid over them."""
    data, given = keywords["data"], _typed(keywords)
    config = given.pop("config", None)
    reading = {name: given.pop(name) for name in (*options_of("reading"), "strict") if name in given}
    if not isinstance(data, Dataset):
        data = read_data([data], reading | {"config": config}, stacklevel=6)
    elif reading:
        raise SettingsError(setting_problems.OPTION_OF_READING(name=next(iter(reading))))
    settings = data.settings
    if config is not None:
        settings = replace(load(config, settings.reading.encoding), reading=settings.reading)
    return data, apply(settings, list(sections), given)


def analyse(name: str, keywords: Mapping[str, Any]) -> pd.DataFrame:
    analysis, given = ANALYSES[name], dict(keywords)
    view = chosen_view([view for view in analysis.views if given.pop(view)])
    data, settings = resolve([*analysis.sections, "output"], given)
    return published(compute(name, data, settings, view), settings.output.codes)
