"""The commands and their help. The work is loaded only when one runs, so that --help is instant."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from typing import Annotated, Any

import typer
from typer.models import CommandInfo

from .. import __version__
from ..data.analyses import ANALYSES, DETAILS, Analysis
from ..settings.options import STUDY_SECTIONS
from .flags import GroupedCommand, with_flags

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
)


def app_for(arguments: Sequence[str]) -> typer.Typer:
    """With only the command that the arguments name, if they do: building all the others takes a sixth of a second."""
    named = [command for command in app.registered_commands if _name_of(command) in arguments[:1]]
    narrowed = copy(app)
    narrowed.registered_commands = named or app.registered_commands
    return narrowed


def _name_of(command: CommandInfo) -> str:
    return command.callback.__name__ if command.callback else ""


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"drcli {__version__}")
        raise typer.Exit


@app.callback()
def _drcli(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Estimate what share of deaths a register catches, from censuses and registered deaths.

    Example: drcli init study && cd study && drcli run
    """


def _add_analysis(name: str, analysis: Analysis) -> None:
    """Make the command of a declared analysis."""

    def command(**given: Any) -> None:
        from .analysis import analyse

        raise typer.Exit(analyse(name, given))

    command.__name__ = name
    command.__doc__ = f"{analysis.help}\n\nExample: drcli {name} {analysis.example}"
    sections = [*analysis.sections, *(["figures"] if analysis.figures else []), "reading", "borrowing", "output"]
    view_helps = {view: table.help for view, table in analysis.tables.items() if table.help}
    add_flags = with_flags(*sections, views=view_helps, hidden=() if DETAILS in analysis.tables else ["details"])
    app.command(name, cls=GroupedCommand)(add_flags(command))


@app.command()
def init(folder: Annotated[str, typer.Argument(metavar="DIR", help="Where to write the example.")]) -> None:
    """Write a working example: data, a file list and a config.

    Nothing is ever overwritten.

    Example: drcli init study
    """
    from ..study.samples import init
    from .messages import say

    say("note", f"wrote {len(init(folder))} files to {folder}. Next, in that folder: drcli run")


@app.command(cls=GroupedCommand)
@with_flags(*STUDY_SECTIONS, "output")
def run(**given: Any) -> None:
    """Run every method, and write tables and a report.

    The files go to --out, else to results/.

    Example: drcli run filelist.txt --out results
    """
    from .whole_study import run_study

    raise typer.Exit(run_study(given))


for _name, _analysis in ANALYSES.items():
    _add_analysis(_name, _analysis)


@app.command(cls=GroupedCommand)
@with_flags("describe", "reading", "output", hidden=["details", "codes", "strict", "format", "out", "cautions"])
def describe(**given: Any) -> None:
    """Write how each file is understood, as config to correct.

    It works for a file that is refused, too. --page shows it on the table itself, where you correct it by clicks.

    Example: drcli describe brazil/deaths.csv --page deaths.html
    """
    from .describing import show_description

    raise typer.Exit(show_description(given))


@app.command(cls=GroupedCommand)
@with_flags("errors", "figures", "output", inputs=False, hidden=["details", "codes", "strict", "max_places"])
def errors(**given: Any) -> None:
    """How census undercounts distort ICSE.

    Without options, this is table 1 of Li and Gerland (2019).

    Example: drcli errors --survival 0.8,0.9 --u1 0.02
    """
    from .analysis import error_table

    error_table(given)


@app.command(cls=GroupedCommand)
@with_flags("simulate", "output", inputs=False, hidden=["details", "codes", "strict"])
def simulate(**given: Any) -> None:
    """Write simulated populations with known completeness.

    With --out, it writes the tables and a file list there, and shows the truth. Without, it shows a period table.

    Example: drcli simulate --completeness 0.7 --heaping 0.2 --out trial
    """
    from .simulation import write_simulation

    write_simulation(given)
