"""Write the example config and the reference pages from the options' definitions: `make reference`."""

from __future__ import annotations

import inspect
import json
import math
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import Field
from pathlib import Path
from typing import Any

from drcli.cli.commands import app
from drcli.cli.flags import shown_default
from drcli.messages.catalogue import NOTE_MODULES, PROBLEM_MODULES, Declaration, Effect, Gravity, declared_in
from drcli.messages.stored import WORDINGS, wordings
from drcli.settings import options_of
from drcli.settings.options import TOP_LEVEL
from drcli.settings.resolving import SECTIONS, flag_of

ROOT = Path(__file__).resolve().parents[1]
GENERATED = "<!-- Made by `make reference` from drcli/settings/options.py and drcli/cli/commands.py. -->"
CONFIG_HEAD = """\
## Settings for drcli. To use one, remove the "# " before its key; a line with "##" is only a remark.
## A flag beats this file. Each value is the default, unless its remark says "For example".
"""
CONFIG_PAGE = """\
drcli reads `--config FILE`, else `drcli.yaml` in the current folder if there is one. The library reads a config only
when given `config=`. A flag beats the config, which beats a preset, which beats the default. An unknown key is an error
that names the nearest valid one.

[configs/drcli.yaml](../configs/drcli.yaml) has every key, commented out; `drcli init` writes a copy. A key such as
`classify.alpha` is written under its section:

```yaml
inputs: [filelist.txt]
classify:
  alpha: 0.1
ddm:
  ages: {ggb: 30-70}
  overrides:
    Brazil: {ages: 25-70}
```

Only `inputs` starts from the config's folder; `out` and `plots` start from the current one. Ratios are fractions:
write 1% as 0.01."""
COMMANDS_PAGE = """\
A command that reads data takes file lists, tables, or `-` for standard input. Without any, it reads the config's
`inputs`, else `filelist.txt`. `--config FILE` names the [config](config.md), and `--help` shows a command's flags.
A flag that takes several values takes them with commas, or repeated. A switch such as `--quiet` has an opposite,
`--no-quiet`, to undo the config.

`drcli --version` prints the version. `drcli --install-completion` sets up tab completion for your shell, and
`drcli --show-completion` prints its script."""
MADE_FROM_MESSAGES = "<!-- Made by `make reference` from the declarations in drcli/messages. -->"
MESSAGES_PAGE = """\
A *note* stands in the `notes` column of a row of results. A *problem* is about an input, a setting or the output, and
goes to standard error. Each has a code that never changes, though its words may. Scripts should test the code:
`--codes` adds the codes to any table, and `drcli check --details --codes` gives those of the problems.

Capitals mark the words that depend on your data. The column "Verdict" says what a note does to the
[verdict](report.md#verdicts) on its row. A problem of the level `error` means that something was left out."""
MESSAGE_SECTIONS = {
    "verdict_notes": "Notes on verdicts",
    "estimate_notes": "Notes on the recommended estimate",
    "annual_notes": "Notes on completeness by year",
    "registration_notes": "Notes on the UN's figures, children, late registration and linked lists",
    "input_notes": "Notes on what was read",
    "method_notes": "Notes on the published methods, and of check",
    "file_problems": "Problems with a file",
    "layout_problems": "Problems with a table's layout",
    "registration_problems": "Problems with countries, delays and linked lists",
    "assembly_problems": "Problems in putting the tables together",
    "setting_problems": "Problems with the settings",
    "run_problems": "Problems with the map and the output",
}
EFFECTS = {
    Effect.NONE: "",
    Effect.MAY_BE_HIGH: "never `meets`",
    Effect.MAY_BE_LOW: "never `below`",
    Effect.MAY_BE_EITHER: "`uncertain`",
    Effect.BLOCKS: "`unjudged`",
}
SHARED = {"reading": "Reading flags", "output": "Output flags", "figures": "Figure flags"}


def example_value(option: Field[Any]) -> str:
    default, shown = option.metadata["default"], shown_default(option)
    if option.metadata["example"] or isinstance(default, bool):
        return option.metadata["example"] or str(default).lower()
    return f"[{shown.replace(',', ', ')}]" if isinstance(default, tuple) else shown


def config() -> str:
    lines = [CONFIG_HEAD]
    for section in SECTIONS:
        indent = "" if section in TOP_LEVEL else "  "
        lines += [f"{section}:"] if indent else []
        for name, option in options_of(section).items():
            remark = option.metadata["help"] + (" For example:" if option.metadata["example"] else "")
            lines += textwrap.wrap(remark, 110, initial_indent=f"{indent}## ", subsequent_indent=f"{indent}## ")
            lines += [f"{indent}# {name}: {example_value(option)}", ""]
    return "\n".join(lines)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [headings, ["---"] * len(headings), *rows])


def code(text: str) -> str:
    return f"`{text}`" if text else ""


def config_page() -> Iterator[str]:
    yield from ("# Config", GENERATED, CONFIG_PAGE)
    for section in SECTIONS:
        prefix = "" if section in TOP_LEVEL else f"{section}."
        rows = [
            [code(prefix + name), code(shown_default(o)), o.metadata["help"], code(o.metadata["example"])]
            for name, o in options_of(section).items()
        ]
        yield f"## {section if prefix else section.capitalize() + ' (at the top level)'}"
        yield table(["Key", "Default", "Meaning", "Example"], rows)


def flags_of(callback: Any) -> dict[str, str]:
    """A command's visible flags, with their help."""
    parameters = inspect.signature(callback).parameters.items()
    shown = {name: parameter.default for name, parameter in parameters if name not in ("input", "folder", "config")}
    return {name: flag.help for name, flag in shown.items() if not flag.hidden}


def flag_table(flags: dict[str, str]) -> str:
    return table(["Flag", "Meaning"], ([code(flag_of(name)), help] for name, help in flags.items()))


def commands_page() -> Iterator[str]:
    yield from ("# Commands", GENERATED, COMMANDS_PAGE)
    commands = {command.callback.__name__: command.callback for command in app.registered_commands if command.callback}
    for name, callback in commands.items():
        about, _, example = (inspect.getdoc(callback) or "").partition("Example: ")
        yield from (f"## drcli {name}", " ".join(about.split()), f"```sh\n{example}\n```")
        flags = flags_of(callback)
        shared = [section for section in SHARED if flags.keys() & options_of(section).keys()]
        shared_flags = {flag for section in shared for flag in options_of(section)}
        if unshared_flags := {flag: help for flag, help in flags.items() if flag not in shared_flags}:
            yield flag_table(unshared_flags)
        if shared:
            yield (
                "Also: "
                + ", ".join(f"[{SHARED[s].lower()}](#{SHARED[s].lower().replace(' ', '-')})" for s in shared)
                + "."
            )
    for section, title in SHARED.items():
        yield f"## {title}"
        yield flag_table(
            {name: help for name, help in flags_of(commands["run"]).items() if name in options_of(section)}
        )


def messages_page() -> Iterator[str]:
    yield from ("# Notes and problems", MADE_FROM_MESSAGES, MESSAGES_PAGE)
    for module in (*NOTE_MODULES, *PROBLEM_MODULES):
        yield f"## {MESSAGE_SECTIONS[module]}"
        last = ["Status", "Verdict"] if module in NOTE_MODULES else ["Level"]
        yield table(["Code", "Message, and what to do", *last], map(message_row, declared_in(module)))


def message_row(entry: Declaration) -> list[str]:
    words = re.sub(r"\{(\w+).*?\}", lambda field: field[1].upper(), entry.template).replace("|", r"\|")
    meaning = f"*{words.replace('*', '&ast;')}*" + (f"<br>{entry.advice}" if entry.advice else "")
    if entry.kind != "row":
        return [code(entry.code), meaning, entry.level]
    status = {Gravity.REMARK: "ok", Gravity.SKIP: "skipped"}.get(entry.gravity, "warning")
    reach = f", within a factor of {entry.reach:g}" if math.isfinite(entry.reach) else ""
    return [code(entry.code), meaning, "ok or warning" if entry.is_graded else status, EFFECTS[entry.effect] + reach]


def files() -> dict[Path, str]:
    pages = {"config": config_page(), "commands": commands_page(), "messages": messages_page()}
    written = {ROOT / "docs" / f"{name}.md": "\n\n".join(blocks) + "\n" for name, blocks in pages.items()}
    written[WORDINGS] = json.dumps(wordings(), indent=0, ensure_ascii=False) + "\n"
    return written | {ROOT / "configs" / "drcli.yaml": config()}


if __name__ == "__main__":
    for path, content in files().items():
        path.write_text(content, encoding="utf-8")
