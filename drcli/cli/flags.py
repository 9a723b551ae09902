"""A command's flags, made from the definitions of the options. Values stay text until those parse them."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import Field
from inspect import Parameter, Signature
from typing import Any

import typer

from ..settings import options_of
from ..settings.resolving import flag_of

Command = Callable[..., None]
_SHORT = {"out": ["-o"], "quiet": ["-q"]}
_METAVARS = {"out": "DIR", "plots": "DIR", "set": "KEY=VALUE"}


def shown_default(option: Field[Any]) -> str:
    """An option's default as one would type it; blank if it has none."""
    default = option.metadata["default"]
    values = default if isinstance(default, tuple) else [default]
    shown = (f"{value:g}" if isinstance(value, float) else str(value) for value in values)
    return "" if default in (None, {}) or isinstance(default, bool) else ",".join(shown)


def with_flags(
    *sections: str, views: dict[str, str] | None = None, inputs: bool = True, hidden: Collection[str] = ()
) -> Callable[[Command], Command]:
    """Give a command the flags of some sections. `hidden` ones are accepted, as everywhere, but do nothing there."""

    def decorate(command: Command) -> Command:
        found: dict[str, tuple[Any, Any]] = {}
        if inputs:
            help = "File lists, tables, or - for standard input. Without any: the config's inputs, else filelist.txt."
            found["input"] = list[str] | None, typer.Argument(None, help=help)
        for name, help in (views or {}).items():
            found[name] = bool, typer.Option(False, flag_of(name), help=help)
        for section in sections:
            options = options_of(section).items()
            found |= {name: _flag(option, name in hidden) for name, option in options if option.metadata["flag"]}
        help = "YAML settings. Without it: drcli.yaml, if there is one."
        found["config"] = str | None, typer.Option(None, "--config", metavar="FILE", help=help)
        command.__annotations__ = {name: kind for name, (kind, _) in found.items()}
        command.__signature__ = Signature(  # type: ignore[attr-defined]
            [
                Parameter(name, Parameter.KEYWORD_ONLY, default=flag, annotation=kind)
                for name, (kind, flag) in found.items()
            ]
        )
        return command

    return decorate


def _flag(option: Field[Any], hidden: bool) -> tuple[Any, Any]:
    name, default, help = flag_of(option.name), option.metadata["default"], option.metadata["help"]
    short = _SHORT.get(option.name, [])
    if isinstance(default, bool):
        return bool | None, typer.Option(None, f"{name}/--no-{name[2:]}", *short, help=help, hidden=hidden)
    choices = getattr(option.metadata["parse"], "choices", ())
    flag = typer.Option(
        None,
        name,
        *short,
        help=f"{help} Default: {shown}." if (shown := shown_default(option)) else help,
        metavar=_METAVARS.get(option.name, "VALUE"),
        hidden=hidden,
        autocompletion=(lambda: list(choices)) if choices else None,
    )
    return (list[str] if isinstance(default, tuple | dict) else str) | None, flag
