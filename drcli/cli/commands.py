"""The commands and their help. The work is loaded only when one runs, so that --help is instant."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated, Any

import typer

from .. import __version__
from ..settings.options import STUDY_SECTIONS
from ..study.analyses import ANALYSES
from .flags import Command, GroupedCommand, with_flags

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
)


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


def _analysis(name: str, **views: str) -> Callable[[Command], Command]:
    analysis = ANALYSES[name]
    sections = [*analysis.sections, *(["figures"] if analysis.figures else []), "reading", "borrowing", "output"]
    flags = with_flags(*sections, views=views, hidden=() if analysis.views else ["details"])
    return lambda command: app.command(name, cls=GroupedCommand)(flags(command))


def _analyse(name: str, given: dict[str, Any]) -> None:
    from .analysis import analyse

    raise typer.Exit(analyse(name, given))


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


@_analysis("estimate", life_tables="Show corrected life tables, with an interval for life expectancy.")
def estimate(**given: Any) -> None:
    """One recommended completeness, with a 95% interval.

    --details gives death rates by age, as registered and as corrected.

    Example: drcli estimate filelist.txt --census-error 0.01
    """
    _analyse("estimate", given)


@_analysis("annual")
def annual(**given: Any) -> None:
    """Completeness for each year, from each source of expected deaths.

    The sources are the censuses, the Adair-Lopez models, your own expected deaths, the UN's, and linked lists.
    They are never averaged.

    Example: drcli annual filelist.txt --target 0.8
    """
    _analyse("annual", given)


@_analysis("delays")
def delays(**given: Any) -> None:
    """Late registration: how many of each year's deaths are in, and how many will be.

    It takes deaths by year of death and of registration, or records with both dates. --details gives the factors.

    Example: drcli delays simulated/delays.csv
    """
    _analyse("delays", given)


@_analysis("linked", sensitivity="Show completeness under several degrees of dependence between the lists.")
def linked(**given: Any) -> None:
    """Completeness from the register linked to a second list.

    --details gives each stratum.

    Example: drcli linked simulated/linked.csv --recall 0.95
    """
    _analyse("linked", given)


@_analysis(
    "verdicts",
    sensitivity="Show how the verdicts would move if the censuses missed 5% or 10% of people.",
    sources="Show the latest figure from every source.",
)
def verdicts(**given: Any) -> None:
    """Each place's latest figure, and whether it meets the target.

    These are the report's verdicts. --details gives the earlier figures too.

    Example: drcli verdicts filelist.txt --target 0.9
    """
    _analyse("verdicts", given)


@_analysis("icse")
def icse(**given: Any) -> None:
    """Intercensal cohort survival evaluation.

    Example: drcli icse filelist.txt --census-error 0.02
    """
    _analyse("icse", given)


@_analysis(
    "ddm",
    sensitivity="Show the estimate under every admissible age range.",
    summary="Show the mean, median and standard deviation across series.",
)
def ddm(**given: Any) -> None:
    """Death distribution methods: GGB, SEG and their kin.

    Example: drcli ddm filelist.txt --method ggb,seg --ages 15-55
    """
    _analyse("ddm", given)


@_analysis(
    "dcmd",
    life_tables="Show each period's three-input life table.",
    annual="Show 15q60 by single year.",
    summary="Show how far DCMD lies from the two-input model.",
)
def dcmd(**given: Any) -> None:
    """Old-age mortality from two censuses.

    Example: drcli dcmd filelist.txt --annual
    """
    _analyse("dcmd", given)


@_analysis("classify")
def classify(**given: Any) -> None:
    """Test whether registration is complete: categories I to IV.

    Example: drcli classify --alpha 0.05
    """
    _analyse("classify", given)


@_analysis("check")
def check(**given: Any) -> None:
    """Report on the inputs' quality, and the methods they support.

    --details lists what each file was read as, and every assumption.

    Example: drcli check filelist.txt
    """
    _analyse("check", given)


@app.command(cls=GroupedCommand)
@with_flags("describe", "reading", "output", hidden=["details", "codes", "strict", "format", "out", "cautions"])
def describe(**given: Any) -> None:
    """Write how each file is understood, as config to correct.

    It works for a file that is refused, too. --page shows it on the table itself, where you correct it by clicks.

    Example: drcli describe brazil/deaths.csv --page deaths.html
    """
    from .describing import show_description

    raise typer.Exit(show_description(given))


@_analysis("tidy")
def tidy(**given: Any) -> None:
    """Write the counts that were read, as one long table.

    It works on a single file, and its output is valid input. --details accounts for the counts that were left out.

    Example: drcli tidy brazil/deaths.csv --format csv
    """
    _analyse("tidy", given)


@_analysis("prepare")
def prepare(**given: Any) -> None:
    """Write the period table that the other commands analyse.

    Example: drcli prepare filelist.txt --format csv
    """
    _analyse("prepare", given)


@_analysis("lifetable")
def lifetable(**given: Any) -> None:
    """Model life tables, from flags or from a mortality table.

    Example: drcli lifetable --sex f --q5-0 0.03 --q45-15 0.12
    """
    _analyse("lifetable", given)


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
