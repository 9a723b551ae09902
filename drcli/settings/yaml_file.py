"""Reading a config file. Scalars stay text, so that `011` and `NO` are still names."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import yaml

from ..common import limits
from ..messages import phrases, setting_problems
from ..messages.problems import InputError, Problem, SettingsError, quoted
from .decoding import decode

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # ten times as fast, where PyYAML was built with it


def read_yaml(path: Path, encoding: str | None) -> tuple[dict[str, Any], dict[str, int]]:
    """The file's mapping, and the line of each dotted key."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.CONFIG_BYTES + 1)
        if len(data) > limits.CONFIG_BYTES:
            raise InputError(setting_problems.CONFIG_TOO_LARGE(limit=limits.size(limits.CONFIG_BYTES)))
        text = decode(data, encoding)[0].replace("\xa0", " ")
        _check_shape(text)
        builder = _Builder()
        root = yaml.compose(text, _LOADER)
        content = builder.build(root, ()) if root else None
    except OSError as error:
        raise SettingsError(setting_problems.CONFIG_UNREADABLE(path=path, reason=error.strerror)) from None
    except InputError as error:
        raise SettingsError(Problem.of(error.said, str(path), error.line).located) from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        mark = getattr(error, "problem_mark", None)
        where = (path, phrases.LINE(number=mark.line + 1), phrases.COLUMN(name=mark.column + 1)) if mark else path
        reason = getattr(error, "problem", None) or str(error).partition("\n")[0]
        raise SettingsError(setting_problems.INVALID_YAML(where=where, reason=reason)) from None
    if not isinstance(content, dict | None):
        raise SettingsError(setting_problems.CONFIG_NOT_A_MAPPING(path=path))
    return content or {}, builder.lines


def _check_shape(text: str) -> None:
    """Refuse deep nesting and floods of values or aliases before anything recurses over them."""
    depth = aliases = values = 0
    for event in yaml.parse(text, _LOADER):
        if isinstance(event, yaml.CollectionStartEvent):
            depth += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            depth -= 1
        elif isinstance(event, yaml.AliasEvent):
            aliases += 1
        if isinstance(event, yaml.NodeEvent):
            values += 1
        if values > limits.YAML_VALUES:
            raise InputError(setting_problems.CONFIG_TOO_LONG(limit=limits.YAML_VALUES))
        if depth > limits.YAML_DEPTH or aliases > limits.YAML_ALIASES:
            raise InputError(
                setting_problems.CONFIG_TOO_DEEP(depth=limits.YAML_DEPTH, aliases=limits.YAML_ALIASES),
                event.start_mark.line + 1 if event.start_mark else None,
            )


class _Builder:
    """Turns YAML's nodes into dicts, lists and texts, and notes the line of each key."""

    def __init__(self) -> None:
        self.lines: dict[str, int] = {}
        self.values = 0

    def build(self, node: yaml.Node, path: tuple[str, ...]) -> Any:
        self.values += 1
        if self.values > limits.YAML_VALUES or len(path) > limits.YAML_DEPTH:
            raise InputError(
                setting_problems.ALIASES_EXPAND(values=limits.YAML_VALUES, depth=limits.YAML_DEPTH),
                node.start_mark.line + 1,
            )
        if isinstance(node, yaml.ScalarNode):
            return None if node.tag.endswith(":null") else node.value
        if isinstance(node, yaml.SequenceNode):
            return [self.build(child, (*path, "")) for child in node.value]
        inherited: dict[str, Any] = {}  # through YAML's merge key, <<
        written: dict[str, Any] = {}
        for key, value in node.value:
            line = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarNode):
                raise InputError(setting_problems.KEY_NOT_PLAIN, line)
            if written.get(key.value) is not None:
                raise InputError(setting_problems.KEY_TWICE(name=quoted(key.value)), line)
            self.lines[".".join((*path, key.value))] = line
            built = self.build(value, (*path, key.value))
            if key.value == "<<" and isinstance(built, dict):
                inherited |= built
            else:
                written[key.value] = built
        return inherited | written
