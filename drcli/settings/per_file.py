"""What a file does not say, or says wrongly: the entries of the config's `files`, and of --set."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..messages import phrases, setting_problems
from ..messages.problems import BadValue, quoted
from . import values as v
from .layouts import Layout, layouts
from .layouts import as_config as layout_as_config


@dataclass(frozen=True)
class FileSettings:
    kind: str | None = None
    location: str | None = None
    sex: str | None = None
    year: int | None = None
    date: str | None = None
    scale: float | None = None
    sheet: str | None = None
    records: bool | None = None
    keep: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    ages: Mapping[str, str] = field(default_factory=dict)
    sexes: Mapping[str, str] = field(default_factory=dict)
    layout: str | tuple[Layout, ...] = ()


def _sex_label(value: Any) -> str:
    return "unknown" if v.text(value).lower() in ("u", "unknown") else v.sex(value)


_PARSERS: dict[str, v.Parser] = {
    "kind": v.choice("census", "deaths"),
    "location": v.text,
    "sex": v.sex,
    "year": v.integer(1500, 2200),
    "date": v.date,
    "scale": v.number(0, 1e9, strict=True),
    "sheet": v.text,
    "records": v.switch,
    "keep": v.mapping(v.several(str, commas=False)),
    "columns": v.columns,
    "ages": v.mapping(v.text),
    "sexes": v.mapping(_sex_label),
    "layout": layouts,
}


def entry(value: Any) -> dict[str, Any]:
    """Parse the settings of one file."""
    settings = {}
    for name, unparsed in v.with_keys(*_PARSERS)(value).items():
        try:
            settings[name] = _PARSERS[name](unparsed)
        except BadValue as error:
            raise BadValue(phrases.TOPIC_AND_TEXT(topic=name, text=error.said)) from None
    if "year" in settings and "date" in settings:
        raise BadValue(setting_problems.YEAR_AND_DATE)
    return settings


def assignments(value: Any) -> dict[str, Any]:
    """A file's settings from a mapping, or from texts such as `year=2011` and `keep.Residence=Total`."""
    if isinstance(value, Mapping):
        return entry(value)
    settings: dict[str, Any] = {}
    for text in v.several(v.text, commas=False)(value):
        dotted_name, equals, assigned = (piece.strip() for piece in text.partition("="))
        if not equals:
            raise BadValue(setting_problems.NOT_AN_ASSIGNMENT(value=quoted(text)))
        name, dot, inner_key = dotted_name.partition(".")
        inner_mapping = settings.setdefault(name, {}) if dot else None
        if not isinstance(inner_mapping, dict):
            settings[name] = assigned
        elif name == "keep":  # it may be repeated, to keep several labels
            inner_mapping.setdefault(inner_key, []).append(assigned)
        else:
            inner_mapping[inner_key] = assigned
    return entry(settings)


def as_config(settings: FileSettings) -> dict[str, Any]:
    """The entry under `files` that gives these settings."""
    config = {name: value for name, value in vars(settings).items() if value != getattr(FileSettings(), name)}
    if settings.keep:
        config["keep"] = {name: list(labels) for name, labels in settings.keep.items()}
    if settings.layout and not isinstance(settings.layout, str):
        tables = [layout_as_config(layout) for layout in settings.layout]
        config["layout"] = tables[0] if len(tables) == 1 else tables
    return config
