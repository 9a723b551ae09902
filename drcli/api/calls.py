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

from ..data.analyses import ANALYSES, missing_input
from ..data.dataset import Dataset
from ..inputs.borrowing import with_un_figures
from ..inputs.reader import Source, read_inputs
from ..messages import phrases, run_problems, setting_problems
from ..messages.language import english
from ..messages.problems import InputError, InputWarning, SettingsError, nearest, quoted
from ..outputs.publishing import for_the_library, published
from ..settings import Settings, apply, load, options_of
from ..settings.options import STUDY_SECTIONS
from ..settings.resolving import SECTIONS
from ..study.analyses import chosen_view, compute
from . import keywords

Data: TypeAlias = Dataset | Source | Iterable[Source]
Keywords = ParamSpec("Keywords")
Result = TypeVar("Result")


def public(function: Callable[Keywords, Result]) -> Callable[Keywords, Result]:
    """Spells out the function's `**options` in its signature, and adds each one's help to its docstring.

    An unknown keyword is a SettingsError that names the nearest.
    """
    signature = inspect.signature(function)
    *named, _ = signature.parameters.values()
    options = _keyword_types(function)
    names = [*(parameter.name for parameter in named), *options]

    @wraps(function)
    def checked(*arguments: Keywords.args, **given: Keywords.kwargs) -> Result:
        if unknown := [name for name in given if name not in names]:
            hint = nearest(unknown[0], names)
            raise SettingsError(setting_problems.UNKNOWN_OPTION(name=quoted(unknown[0]), nearest=hint))
        return function(*arguments, **given)

    keyword = inspect.Parameter.KEYWORD_ONLY
    spelled = [inspect.Parameter(name, keyword, default=None, annotation=kind) for name, kind in options.items()]
    checked.__signature__ = signature.replace(parameters=[*named, *spelled])  # type: ignore[attr-defined]
    helps = _helps(function.__name__)
    lines = [f"{name}: {helps[name]}" for name in names if name in helps]
    checked.__doc__ = "\n".join([inspect.getdoc(function) or "", "", *lines])
    return checked


def _keyword_types(function: Callable[..., object]) -> dict[str, str]:
    """From its annotation, which reads `Unpack[keywords.Name]`."""
    name = function.__annotations__["options"].removeprefix("Unpack[keywords.").removesuffix("]")
    return {
        keyword: kind.__forward_arg__ for keyword, kind in reversed(getattr(keywords, name).__annotations__.items())
    }


def _helps(name: str) -> dict[str, str]:
    sections: Sequence[str] = STUDY_SECTIONS
    if name in ANALYSES:
        sections = ANALYSES[name].sections
    elif name in SECTIONS:
        sections = [name]
    return {
        keyword: option.metadata["help"]
        for section in ("output", "reading", "borrowing", *sections)
        for keyword, option in options_of(section).items()
    }


def _typed(given: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in given.items() if value is not None}


def settings_of(sections: Sequence[str], given: Mapping[str, Any]) -> Settings:
    typed = _typed(given)
    return apply(load(typed.pop("config", None)), sections, typed)


def read_data(inputs: Sequence[Source | Iterable[Source]], given: Mapping[str, Any], stacklevel: int) -> Dataset:
    reading = _typed(given)
    config, strict = reading.pop("config", None), reading.pop("strict", False)
    settings = apply(load(config, reading.get("encoding")), ["reading", "borrowing"], reading)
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


def resolve(data: Data, sections: Iterable[str], options: Mapping[str, Any]) -> tuple[Dataset, Settings]:
    """The dataset, read now if need be, and its settings with the given options laid over them."""
    given = _typed(options)
    config = given.pop("config", None)
    reading = {name: given.pop(name) for name in (*options_of("reading"), "strict") if name in given}
    if not isinstance(data, Dataset):
        data = read_data([data], reading | {"config": config}, stacklevel=6)
    elif reading:
        raise SettingsError(setting_problems.OPTION_OF_READING(name=next(iter(reading))))
    settings = data.settings
    if config is not None:
        settings = replace(load(config, settings.reading.encoding), reading=settings.reading)
    settings = apply(settings, [*sections, "borrowing"], given)
    completed = with_un_figures(data, settings)
    for problem in completed.problems[len(data.problems) :]:
        if problem.level == "warning":
            warnings.warn(str(problem), InputWarning, stacklevel=5)
    return completed, settings


def analyse(name: str, data: Data, options: Mapping[str, Any], **views: bool) -> pd.DataFrame:
    view = chosen_view([view for view, wanted in views.items() if wanted])
    dataset, settings = resolve(data, [*ANALYSES[name].sections, "output"], options)
    return for_the_library(published(compute(name, dataset, settings, view), settings.output.codes))
