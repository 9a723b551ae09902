"""A command's flags, made from the definitions of the options. Values stay text until those parse them."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import Field
from inspect import Parameter, Signature
from typing import Any

import typer
from typer.core import TyperCommand

from ..settings import options_of
from ..settings.resolving import flag_of

Command = Callable[..., None]
_SHORT = {"out": ["-o"], "quiet": ["-q"]}
_METAVARS = {
    **dict.fromkeys(("out", "plots"), "DIR"),
    **dict.fromkeys(("location", "total", "country", "name", "sheet", "encoding", "map_key"), "NAME"),
    **dict.fromkeys(("census_years", "shock_years", "censuses"), "YEAR,..."),
    **dict.fromkeys(("survival", "u1", "u2", "coverage"), "NUMBER,..."),
    "set": "KEY=VALUE",
    "map": "FILE",
    "page": "FILE",
    "sex": "m|f|b",
    "method": "METHOD,...",
    "ages": "FIRST-LAST|auto",
    "weights": "A,B,C",
}
VIEWS = "Other tables"
_GROUPS = {"reading": "Reading", "output": "Output", "figures": "Figures", "report": "Report"}


class GroupedCommand(TyperCommand):
    """Its help lists the flags under their sections, without the cost of loading Rich."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                group = "Arguments" if parameter.param_type_name == "argument" else "Options"
                groups.setdefault(getattr(parameter, "rich_help_panel", None) or group, []).append(record)
        for title, records in groups.items():
            with formatter.section(title):
                formatter.write_dl(records)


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
        flags: dict[str, tuple[Any, Any]] = {}
        if inputs:
            help = "File lists, tables, or - for standard input. Without any: the config's inputs, else filelist.txt."
            flags["input"] = list[str] | None, typer.Argument(None, help=help)
        for name, help in (views or {}).items():
            flags[name] = bool, typer.Option(False, flag_of(name), help=help, rich_help_panel=VIEWS)
        for section in sections:
            options = options_of(section).items()
            group = _GROUPS.get(section, f"Options of {section}")
            flags |= {name: _flag(option, name in hidden, group) for name, option in options if option.metadata["flag"]}
        help = "YAML settings. Without it: drcli.yaml, if there is one."
        flags["config"] = str | None, typer.Option(None, "--config", metavar="FILE", help=help)
        command.__annotations__ = {name: kind for name, (kind, _) in flags.items()}
        command.__signature__ = Signature(  # type: ignore[attr-defined]
            [
                Parameter(name, Parameter.KEYWORD_ONLY, default=flag, annotation=kind)
                for name, (kind, flag) in flags.items()
            ]
        )
        return command

    return decorate


def _flag(option: Field[Any], hidden: bool, group: str) -> tuple[Any, Any]:
    name, default, help = flag_of(option.name), option.metadata["default"], option.metadata["help"]
    short = _SHORT.get(option.name, [])
    if isinstance(default, bool):
        return bool | None, typer.Option(
            None, f"{name}/--no-{name[2:]}", *short, help=help, hidden=hidden, rich_help_panel=group
        )
    choices = getattr(option.metadata["parse"], "choices", ())
    flag = typer.Option(
        None,
        name,
        *short,
        help=f"{help} Default: {shown}." if (shown := shown_default(option)) else help,
        metavar=_METAVARS.get(option.name) or "|".join(choices) or "NUMBER",
        rich_help_panel=group,
        hidden=hidden,
        autocompletion=(lambda: list(choices)) if choices else None,
    )
    return (list[str] if isinstance(default, tuple | dict) else str) | None, flag
