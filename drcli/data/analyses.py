"""Every analysis, declared once: its help, its options, its tables and the inputs that it needs.

The commands, the library, `run` and the report all read this list. It names the functions of methods/ without
importing them, so that `--help` is instant and a command loads only its own method.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING

from ..messages.catalogue import Message
from ..settings import Settings
from . import needs

if TYPE_CHECKING:
    from .tables import Tables

MAIN, DETAILS = "", "details"


class InStudy(Enum):
    """When `run` writes a table."""

    NEVER = auto()
    ALWAYS = auto()  # if the inputs allow it; a table of details only with --details
    IF_IT_HAS_A_FIGURE = auto()


class Takes(Enum):
    """What an analysis's functions take after the Dataset."""

    ITS_OPTIONS = auto()  # the section of the settings that has the analysis's name
    ALL_SETTINGS = auto()
    NOTHING = auto()


@dataclass(frozen=True)
class View:
    """One table of an analysis."""

    function: str  # the one that computes it, as its path within drcli.methods
    help: str = ""  # of the flag that shows it. Without one, a further table has no flag
    in_study: InStudy = InStudy.NEVER
    needs: needs.Need | None = None  # where they differ from the analysis's


@dataclass(frozen=True)
class Analysis:
    help: str
    example: str
    tables: Mapping[str, View]  # by name: MAIN, DETAILS and any others
    sections: tuple[str, ...] = ()  # of the settings, which give the command its flags
    takes: Takes = Takes.ITS_OPTIONS
    needs: needs.Need = needs.periods
    figures: bool = False  # whether --plots draws any
    reports_skips: bool = True  # whether the report lists the rows that it skipped

    @property
    def views(self) -> tuple[str, ...]:
        """The tables that a flag shows in place of the main one."""
        return tuple(name for name, view in self.tables.items() if name == DETAILS or view.help)


def _in_study(function: str) -> View:
    return View(function, in_study=InStudy.ALWAYS)


# The workbook's sheets follow this order, so a new analysis goes after those that `run` already writes.
ANALYSES = {
    "estimate": Analysis(
        "One recommended completeness, with a 95% interval.\n\n"
        "--details gives death rates by age, as registered and as corrected.",
        "filelist.txt --census-error 0.01",
        {
            MAIN: _in_study("estimate.tables.estimate"),
            DETAILS: _in_study("estimate.tables.details"),
            "life_tables": View(
                "estimate.life_tables.life_tables",
                "Show corrected life tables, with an interval for life expectancy.",
                InStudy.IF_IT_HAS_A_FIGURE,
            ),
        },
        sections=("estimate",),
        figures=True,
    ),
    "annual": Analysis(
        "Completeness for each year, from each source of expected deaths.\n\n"
        "The sources are the censuses, the Adair-Lopez models, your own expected deaths, the UN's, and linked lists. "
        "They are never averaged.",
        "filelist.txt --target 0.8",
        {MAIN: View("annual.tables.annual", in_study=InStudy.IF_IT_HAS_A_FIGURE)},
        sections=("annual", "estimate", "linked"),
        takes=Takes.ALL_SETTINGS,
        needs=needs.yearly_source,
        figures=True,
    ),
    "icse": Analysis(
        "Intercensal cohort survival evaluation.",
        "filelist.txt --census-error 0.02",
        {MAIN: _in_study("icse.icse"), DETAILS: _in_study("icse.details")},
        sections=("icse",),
        figures=True,
    ),
    "ddm": Analysis(
        "Death distribution methods: GGB, SEG and their kin.",
        "filelist.txt --method ggb,seg --ages 15-55",
        {
            MAIN: _in_study("ddm.tables.ddm"),
            DETAILS: _in_study("ddm.tables.details"),
            "sensitivity": View("ddm.tables.sensitivity", "Show the estimate under every admissible age range."),
            "summary": View("ddm.tables.summary", "Show the mean, median and standard deviation across series."),
            "one_census": View(
                "ddm.tables.of_single_censuses", in_study=InStudy.IF_IT_HAS_A_FIGURE, needs=needs.census_and_deaths
            ),
        },
        sections=("ddm",),
        needs=needs.censuses_for_ddm,
        figures=True,
    ),
    "dcmd": Analysis(
        "Old-age mortality from two censuses.",
        "filelist.txt --annual",
        {
            MAIN: _in_study("dcmd.tables.dcmd"),
            DETAILS: _in_study("dcmd.tables.details"),
            "life_tables": View("dcmd.tables.life_tables", "Show each period's three-input life table."),
            "annual": View("dcmd.tables.annual", "Show 15q60 by single year."),
            "summary": View("dcmd.tables.summary", "Show how far DCMD lies from the two-input model."),
        },
        sections=("dcmd",),
        figures=True,
    ),
    "classify": Analysis(
        "Test whether registration is complete: categories I to IV.",
        "--alpha 0.05",
        {MAIN: _in_study("classify.tables.classify"), DETAILS: _in_study("classify.tables.details")},
        sections=("classify", "dcmd"),
        takes=Takes.ALL_SETTINGS,
        needs=needs.values_to_classify,
        figures=True,
    ),
    "check": Analysis(
        "Report on the inputs' quality, and the methods they support.\n\n"
        "--details lists what each file was read as, and every assumption.",
        "filelist.txt",
        {MAIN: _in_study("check.check"), DETAILS: _in_study("check.details")},
        takes=Takes.ALL_SETTINGS,
        needs=needs.any_table,
        reports_skips=False,
    ),
    "verdicts": Analysis(
        "Each place's latest figure, and whether it meets the target.\n\n"
        "These are the report's verdicts. --details gives the earlier figures too.",
        "filelist.txt --target 0.9",
        {
            MAIN: _in_study("verdicts.tables.verdicts"),
            DETAILS: _in_study("verdicts.tables.history"),
            "sensitivity": View(
                "verdicts.tables.sensitivity",
                "Show how the verdicts would move if the censuses missed 5% or 10% of people.",
            ),
            "sources": View("verdicts.tables.of_every_source", "Show the latest figure from every source."),
        },
        sections=("annual", "estimate", "linked"),
        takes=Takes.ALL_SETTINGS,
        needs=needs.any_table,
        reports_skips=False,
    ),
    "delays": Analysis(
        "Late registration: how many of each year's deaths are in, and how many will be.\n\n"
        "It takes deaths by year of death and of registration, or records with both dates. "
        "--details gives the factors.",
        "simulated/delays.csv",
        {MAIN: _in_study("delays.tables.delays"), DETAILS: _in_study("delays.tables.details")},
        sections=("delays",),
        needs=needs.delays,
    ),
    "linked": Analysis(
        "Completeness from the register linked to a second list.\n\n--details gives each stratum.",
        "simulated/linked.csv --recall 0.95",
        {
            MAIN: _in_study("linked.linked"),
            DETAILS: _in_study("linked.details"),
            "sensitivity": View(
                "linked.sensitivity", "Show completeness under several degrees of dependence between the lists."
            ),
        },
        sections=("linked",),
        needs=needs.linked_lists,
    ),
    "tidy": Analysis(
        "Write the counts that were read, as one long table.\n\n"
        "It works on a single file, and its output is valid input. "
        "--details accounts for the counts that were left out.",
        "brazil/deaths.csv --format csv",
        {MAIN: View("tidy.tidy"), DETAILS: View("tidy.account")},
        takes=Takes.NOTHING,
        needs=needs.counts,
        reports_skips=False,
    ),
    "prepare": Analysis(
        "Write the period table that the other commands analyse.",
        "filelist.txt --format csv",
        {MAIN: View("prepare.prepare")},
        takes=Takes.NOTHING,
        reports_skips=False,
    ),
    "lifetable": Analysis(
        "Model life tables, from flags or from a mortality table.",
        "--sex f --q5-0 0.03 --q45-15 0.12",
        {MAIN: View("lifetable.for_mortality_table")},
        sections=("lifetable",),
        takes=Takes.NOTHING,
        needs=needs.mortality,
        reports_skips=False,
    ),
}


def missing_input(name: str, data: Tables, settings: Settings | None = None, view: str = MAIN) -> Message | None:
    """What a table of the analysis needs and the data lack, if anything."""
    analysis = ANALYSES[name]
    need = analysis.tables[view].needs or analysis.needs
    return need(data, settings or data.settings)
