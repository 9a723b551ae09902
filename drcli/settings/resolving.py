"""Laying a config, flags and keyword arguments over the defaults."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import Field, asdict, fields, replace
from functools import cache
from pathlib import Path
from typing import Any

from ..messages import phrases, setting_problems
from ..messages.problems import BadValue, SettingsError, nearest, quoted
from .options import TOP_LEVEL, Settings

Config = str | os.PathLike[str] | Mapping[str, Any] | None
SECTIONS = tuple(section.name for section in fields(Settings))
_NAMED_SECTIONS = tuple(section for section in SECTIONS if section not in TOP_LEVEL)  # a config has these as keys


@cache
def options_of(section: str) -> dict[str, Field[Any]]:
    return {option.name: option for option in fields(getattr(Settings(), section))}


def config_keys() -> dict[str, tuple[str, str]]:
    """Each dotted config key, with its section and name."""
    keys = {}
    for section in SECTIONS:
        for name in options_of(section):
            key = name if section in TOP_LEVEL else f"{section}.{name}"
            keys[key] = (section, name)
    return keys


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def load(config: Config, encoding: str | None = None) -> Settings:
    """The settings of a YAML file or a mapping of the same shape; the defaults for None."""
    if config is None:
        return Settings()
    if isinstance(config, Mapping):
        return _from_mapping(config, lambda key: ("config",))
    from .yaml_file import read_yaml

    path = Path(os.path.expanduser(config))
    content, lines = read_yaml(path, encoding)
    try:
        settings = _from_mapping(content, lambda key: (path, phrases.LINE(number=lines.get(key, 1))))
    except SettingsError as error:
        error.language = str(content.get("language")).lower()
        raise
    inputs = tuple(str(path.parent / name.replace("\\", "/")) for name in settings.reading.inputs)
    return replace(settings, reading=replace(settings.reading, inputs=inputs))


def apply(
    settings: Settings, sections: Sequence[str], given: Mapping[str, Any], label: Callable[[str], str] = str
) -> Settings:
    """Set each given option in those of `sections` that have it. None leaves an option as it is."""
    for name, value in given.items():
        sections_with_option = [section for section in sections if name in options_of(section)]
        if not sections_with_option:
            valid_names = [option for section in sections for option in options_of(section)]
            raise SettingsError(setting_problems.UNKNOWN_OPTION(name=quoted(name), nearest=nearest(name, valid_names)))
        if value is None:
            continue
        for section in sections_with_option:
            settings = _set(settings, section, name, value, label(name))
    if given.get("ages") is not None and "overrides" not in given:
        settings = replace(settings, ddm=replace(settings.ddm, overrides=_without_ages(settings.ddm.overrides)))
    return settings


def describe(settings: Settings, sections: Sequence[str]) -> dict[str, Any]:
    """The named sections in the shape of a config."""
    described: dict[str, Any] = {}
    for section in sections:
        values = asdict(getattr(settings, section))
        described |= values if section in TOP_LEVEL else {section: values}
    return described


def _without_ages(overrides: dict[str, Any]) -> dict[str, Any]:
    """A flag overrules the config. So the flag's age ranges also replace those that the config gives to a location."""
    return {
        key: _without_ages(value) if isinstance(value, dict) else value
        for key, value in overrides.items()
        if key != "ages"
    }


def _set(settings: Settings, section: str, name: str, value: Any, label: object) -> Settings:
    try:
        parsed = options_of(section)[name].metadata["parse"](value)
    except BadValue as error:
        raise SettingsError(setting_problems.WRONG_SETTING(where=label, fault=error.said)) from None
    return replace(settings, **{section: replace(getattr(settings, section), **{name: parsed})})


def _from_mapping(content: Mapping[str, Any], where: Callable[[str], tuple[object, ...]]) -> Settings:
    """`where` gives the place of a key in the config, for messages."""
    keys = config_keys()
    settings = Settings()
    for key, value in _with_dotted_keys(content, where).items():
        standard_key = key.replace("-", "_")
        if standard_key not in keys:
            fault = setting_problems.UNKNOWN_KEY(name=quoted(key), nearest=_nearest_key(key))
            raise SettingsError(setting_problems.WRONG_SETTING(where=where(key), fault=fault))
        if value is not None:
            section, name = keys[standard_key]
            settings = _set(settings, section, name, value, (*where(key), phrases.KEY(name=key)))
    return settings


def _with_dotted_keys(content: Mapping[str, Any], where: Callable[[str], tuple[object, ...]]) -> dict[str, Any]:
    """`{"ddm": {"line": "ols"}}` becomes `{"ddm.line": "ols"}`."""
    flat: dict[str, Any] = {}
    for key, value in content.items():
        if key not in _NAMED_SECTIONS:
            flat[str(key)] = value
        elif isinstance(value, Mapping):
            flat |= {f"{key}.{name}": setting for name, setting in value.items()}
        elif value is not None:
            raise SettingsError(setting_problems.KEY_IS_SECTION(where=where(key), key=key))
    return flat


def _nearest_key(wrong_key: str) -> str | None:
    """The option of the same name in another section, or else the key with the most similar spelling."""
    keys = config_keys()
    last_name = wrong_key.rpartition(".")[2]
    same_name = [key for key, (_, name) in keys.items() if name == last_name]
    return nearest(wrong_key, same_name or [*keys, *_NAMED_SECTIONS])
