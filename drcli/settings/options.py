"""Every option, with its default, its parser and its help.

A field is at once a config key, a keyword argument and (unless `flag=False`) a flag.
`--help`, configs/drcli.yaml and the reference pages are all made from these definitions.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ..messages import phrases
from ..messages.language import LANGUAGES
from . import per_file
from . import values as v


def option(default: Any, parse: v.Parser, help: str, example: str = "", flag: bool = True) -> Any:
    """`example` is YAML for the example config, where the default shows too little."""
    metadata = {"parse": parse, "help": help, "example": example, "flag": flag, "default": default}
    return field(default_factory=lambda: default, metadata=metadata)


_MAX_INTERVAL = "Skip censuses this many years apart, or more. With 25, estimate and dcmd serve up to 25 years."


# fmt: off
@dataclass(frozen=True)
class Reading:
    inputs: tuple[str, ...] = option(
        (), v.several(v.path, commas=False),
        "File lists or tables to read when the command names none, relative to the config.",
        "[filelist.txt]", flag=False,
    )
    location: tuple[str, ...] = option(
        (), v.several(v.text, commas=False), "Keep only this location; may be repeated.", "[Brazil]"
    )
    sex: tuple[str, ...] = option((), v.several(v.sex), "Keep only these sexes: m, f, b.", "[f, m]")
    deaths: str | None = option(
        None, v.choice("total", "annual"),
        "What a bare deaths or migrants column holds: total (over the period) or annual.", "total",
    )
    encoding: str | None = option(None, v.encoding, "Encoding of files that are not Unicode.", "cp1251")
    date_order: str | None = option(
        None, v.choice("dmy", "mdy"), "How to read a date such as 01/08/2000: dmy or mdy.", "dmy"
    )
    decimal: str | None = option(
        None, v.choice("point", "comma"), "The decimal mark where a file does not show it: point or comma.",
        "comma",
    )
    sheet: str | None = option(None, v.text, "Read only this sheet of a workbook.", "Deaths")
    census_years: tuple[int, ...] = option(
        (), v.several(v.integer(1500, 2200)), "Pair only the censuses or estimates of these years.",
        "[2000, 2010]",
    )
    census_dates: dict[str, tuple[str, ...]] = option(
        {}, v.census_dates, "Dates, by location, of censuses that a table gives by year alone.",
        "{China: [2000-11-01, 2010-11-01]}", flag=False,
    )
    columns: dict[str, str] = option(
        {}, v.columns, "Your own column names, as `drcli's name: yours`.", "{location: NUTS3}", flag=False
    )
    locations: dict[str, str] = option(
        {}, v.mapping(v.text), "Renames that join sources, as `name in a file: name to use`.",
        "{Brasil: Brazil}", flag=False,
    )
    zeros: tuple[str, ...] = option(
        (), v.several(str, commas=False), "Marks that stand for a count of zero, not for a missing one.",
        '["-"]', flag=False,
    )
    kinds: dict[str, str] = option(
        {}, v.mapping(v.choice("census", "deaths")),
        "By file name, whether a table is census or deaths where its header does not say.",
        "{table3.csv: census}", flag=False,
    )
    files: dict[str, dict[str, Any]] = option(
        {}, v.mapping(per_file.entry),
        "By file name or pattern, what a file does not say: kind, location, sex, year, date, scale, sheet, records, "
        "keep, columns, ages, sexes, layout.",
        '{"obitos*.csv": {kind: deaths, location: Brazil}}', flag=False,
    )
    set: dict[str, Any] = option(
        {}, per_file.assignments,
        "What every input does not say, as KEY=VALUE with a key of the config's files; may be repeated.",
        "{year: 2011}",
    )
    total: str | None = option(
        None, v.text, "The location that is the sum of all others. It is added if the input lacks it.", "Brazil"
    )
    regions: dict[str, tuple[str, ...]] = option(
        {}, v.mapping(v.several(v.text, commas=False)),
        "Which locations are sums, and of what. One that the input lacks is added, and an empty list means no sum.",
        "{South: [Paraná, Santa Catarina]}", flag=False,
    )
    census_coverage: dict[str, dict[int, float]] = option(
        {}, v.census_coverage,
        "The share of people that each census counted, from post-enumeration surveys: by place and year, or by year.",
        "{Brazil: {2010: 0.98, 2022: 0.917}}", flag=False,
    )
    shock_years: tuple[int, ...] = option(
        (), v.years, "Years of epidemic, war or disaster, whose jump in deaths is real. 2020-2022 always count.",
        "[1994, 2010-2011]",
    )


@dataclass(frozen=True)
class Borrowing:
    un: bool = option(
        False, v.switch, "Use the UN's expected deaths, births and mortality for a country, where you give none."
    )
    country: str | None = option(
        None, v.text,
        "The study's country, by name or code, for the UN's figures and Adair-Lopez's country effect. "
        "Without it: each location's, by its name.", "Brazil",
    )


@dataclass(frozen=True)
class Output:
    format: str | None = option(
        None, v.choice("table", "csv", "json", "markdown"),
        "table, csv, json or markdown. Without it: table on a terminal, csv in a pipe.", "csv",
    )
    out: str | None = option(None, v.path, "Also write the results and a manifest to this folder.", "results")
    details: bool = option(False, v.switch, "Show the working columns behind each figure.")
    codes: bool = option(False, v.switch, "Add a last column, codes, with the stable names of each row's notes.")
    quiet: bool = option(False, v.switch, "Print no progress, notes or warnings; errors still show.")
    strict: bool = option(False, v.switch, "Write nothing, and exit with 1, if any input is rejected.")
    language: str = option(
        "en", v.choice(*LANGUAGES), "Language of what people read: the report, figures, workbook, tables and messages."
    )
    cautions: str = option(
        "worst", v.choice("worst", "all"), "In tables for people, mark each row's worst caution, or all its notes."
    )


@dataclass(frozen=True)
class Report:
    map: str | None = option(
        None, v.path, "Boundaries for the report's map: GeoJSON, TopoJSON or a zipped shapefile.", "boundaries.geojson"
    )
    map_key: str | None = option(
        None, v.text, "The map's property that holds the locations. Without it: the one that matches most.", "NAME_1"
    )


@dataclass(frozen=True)
class Describe:
    page: str | None = option(
        None, v.path, "Also write a page that shows each table, and lets you correct it by clicks.", "tables.html"
    )


@dataclass(frozen=True)
class Figures:
    plots: str | None = option(None, v.path, "Save the figures in this folder.", "figures")
    plot_format: str = option("png", v.choice("png", "svg"), "Format of saved figures: png or svg.")
    max_places: int = option(
        6, v.integer(0, 100_000), "Save figures for at most this many locations, or for those of --location."
    )


@dataclass(frozen=True)
class Icse:
    census_error: float = option(0.01, v.share(0.5), "Undercount of either census that low and high allow for.")
    min_age: int = option(60, v.integer(0, 100, 5), "First age. Results below 60 can mislead.")
    max_interval: float = option(15.0, v.number(3, 50), _MAX_INTERVAL)


@dataclass(frozen=True)
class Errors:
    survival: tuple[float, ...] = option(
        tuple(percent / 100 for percent in range(50, 100, 5)), v.at_least_one(v.number(0, 1, strict=True)),
        "Survival ratios.",
    )
    u1: tuple[float, ...] = option(
        (), v.several(v.number(-1, 1, strict=True)), "Undercounts of the first census.", "[0.01, 0.02]"
    )
    u2: tuple[float, ...] = option(
        (), v.several(v.number(-1, 1, strict=True)), "Undercounts of the second census.", "[0, 0.01]"
    )


@dataclass(frozen=True)
class Ddm:
    method: tuple[str, ...] = option(
        v.METHODS[:3], v.methods,
        f"Any of {', '.join(v.METHODS)}; all is the first eight. The last two serve a single census.",
    )
    ages: dict[str, tuple[v.AgeRange, ...]] = option(
        {}, v.method_ages,
        "Age range such as 15-55, or auto; several give a row each. The config may set one per method.",
        "{ggb: 40-70, seg: 50-80, ggbseg: 40-70, seg-delta: 40-70}",
    )
    line: str | None = option(
        None, v.choice("rma", "ols", "tls", "tukey"),
        "Line fit: rma, ols, tls or tukey. Without it: rma, but ols for the cohort methods.", "rma",
    )
    seg_compare: str | None = option(
        None, v.choice("age_group", "exact_age"),
        "SEG compares populations by age_group (the default) or at each exact_age.", "age_group",
    )
    open_expectancy: float | None = option(
        None, v.life_expectancy, "Life expectancy at the open age. Without it: Coale-Demeny West.", "5.5"
    )
    preset: str | None = option(
        None, v.choice("un2019"), "un2019 replicates R's DDM 1.0, with its departures from the textbook.",
        "un2019",
    )
    overrides: dict[str, dict[str, Any]] = option(
        {}, v.mapping(v.override),
        "A location's own ages and open_expectancy, for both sexes or under m, f or b.",
        "{Brazil: {ages: 25-70, f: {ages: {seg: 45-75}, open_expectancy: 6.1}}}", flag=False,
    )
    growth_rate: float | None = option(
        None, v.number(-0.1, 0.1, hint=phrases.PERCENT_HINT),
        "Yearly growth rate for preston-coale. Without it: that of bgb.", "0.025",
    )


@dataclass(frozen=True)
class Dcmd:
    weights: tuple[float, ...] = option(
        (1.0, 1.0, 1.0), v.weights, "Relative weights of the variable-r, survival and model estimates."
    )
    closure: str = option(
        "linear", v.choice("linear", "gompertz"), "How variable-r gets survivors: linear or gompertz."
    )
    bandwidth: float = option(15.0, v.number(1, 500), "Least bandwidth, in years, of the single-year fit.")
    max_interval: float = option(15.0, v.number(3, 50), _MAX_INTERVAL)


@dataclass(frozen=True)
class Lifetable:
    q5_0: float | None = option(None, v.probability, "Probability of dying before age 5.", "0.03")
    q45_15: float | None = option(None, v.probability, "Probability of dying between 15 and 60.", "0.12")
    q15_60: float | None = option(None, v.probability, "Probability of dying between 60 and 75.", "0.3")


@dataclass(frozen=True)
class Classify:
    alpha: float = option(0.05, v.number(0, 0.5, strict=True), "Significance level.")
    threshold: float = option(0.95, v.share(1.5), "Mean completeness above which a register counts as high.")
    min_n: int = option(3, v.integer(2, 1000), "Fewest values to test; 2 is unreliable.")
    undercount: float = option(
        0.0, v.number(-0.5, 0.5, hint=phrases.PERCENT_HINT), "Share by which to raise the census counts."
    )
    basis: str = option(
        "auto", v.choice("auto", "census-year", "period", "given"),
        "Source of the values: auto, census-year, period or given.",
    )


@dataclass(frozen=True)
class Estimate:
    census_error: float | None = option(
        None, v.share(0.5),
        "How far the censuses' coverage may differ (one standard deviation), if you know. "
        "As a flag of run, it sets ICSE's too.", "0.01",
    )
    pool: bool = option(False, v.switch, "The locations are districts of one country: let them learn from each other.")
    share: bool = option(
        False, v.switch, "Show the share of all true deaths that was registered, which cannot pass 100%."
    )
    max_interval: float = option(15.0, v.number(3, 50), _MAX_INTERVAL)


@dataclass(frozen=True)
class Annual:
    target: float = option(0.8, v.share(1), "Completeness to meet; 0.8 is that of SDG indicator 17.19.2.")
    country: str | None = option(
        None, v.text,
        "Whose Adair-Lopez country effect all locations get, or none. Without it: each location's, by its name.",
        "Brazil",
    )
    decline: float = option(
        0.015, v.number(-0.05, 0.05, hint=phrases.PERCENT_HINT),
        "Yearly fall of adult death rates to expect beforehand, where no mortality table gives the trend.",
    )
    all_ages: bool = option(False, v.switch, "Add the sources under-5 and all-ages. They need 5q0, or --un.")
    both_sexes: bool = option(False, v.switch, "Add rows for men and women together.")
    late: bool = option(False, v.switch, "Add the deaths that are still to be registered, from a table of delays.")


@dataclass(frozen=True)
class Delays:
    limit: int = option(
        365, v.integer(0, 3650), "Days within which a registration is in time, where records give both dates."
    )


@dataclass(frozen=True)
class Linked:
    recall: float = option(
        1.0, v.number(0.3, 1, hint=phrases.PERCENT_HINT), "Share of the true pairs that the linkage found."
    )
    precision: float = option(
        1.0, v.number(0.3, 1, hint=phrases.PERCENT_HINT), "Share of the links that are true pairs."
    )
    dependence: float = option(
        1.0, v.number(0.05, 20), "Factor by which being in one list multiplies the odds of being in the other."
    )


@dataclass(frozen=True)
class Simulate:
    seed: int = option(1, v.integer(0, 2**32), "Seed of the random numbers.")
    places: int = option(1, v.integer(1, 100_000), "Number of places, each with its own history.")
    name: str = option("Simulated", v.text, "Label of the places.")
    censuses: tuple[float, ...] = option((1980.5, 1990.5, 2000.5, 2010.5), v.rising_dates, "Census dates.")
    population: float = option(5e6, v.number(100, 1e10), "Population at the first census.")
    open_age: int = option(85, v.integer(50, 100, 5), "Start of the open age group.")
    life_expectancy: float = option(62.0, v.number(35, 85), "Female life expectancy at the first census.")
    mortality_decline: float = option(0.015, v.number(-0.02, 0.04), "Roughly the yearly fall of adult death rates.")
    fertility: float = option(4.5, v.number(1, 8), "Total fertility at the first census.")
    fertility_decline: float = option(0.02, v.number(0, 0.1), "Yearly fall of fertility towards 1.7.")
    completeness: float = option(0.8, v.share(1.5), "Share of deaths registered at age 60, mid-way in time.")
    completeness_trend: float = option(0.0, v.number(-0.05, 0.05), "Change in completeness per year.")
    completeness_by_age: float = option(0.0, v.number(-0.2, 0.2), "Change in completeness per ten years of age.")
    coverage: tuple[float, ...] = option(
        (1.0,), v.at_least_one(v.number(0.5, 1.5)), "Share that each census counts: one value, or one each."
    )
    coverage_error: float = option(0.0, v.share(0.1), "Standard deviation of random changes to coverage.")
    child_undercount: float = option(0.0, v.share(0.5), "Extra share of young children missed.")
    young_adult_undercount: float = option(0.0, v.share(0.5), "Extra share missed around age 25.")
    heaping: float = option(0.0, v.share(1), "Share of adults who round their age to 0 or 5.")
    census_exaggeration: float = option(0.0, v.share(0.9), "Share of the old whose census age is raised.")
    death_exaggeration: float = option(0.0, v.share(0.9), "Share of the old whose age at death is raised.")
    misreporting: str = option(
        "none", v.choice("none", "costa-rica", "bhat", "preston"),
        "A published pattern of misreported ages, in censuses and deaths: none, costa-rica, bhat or preston.",
    )
    migration: float = option(0.0, v.number(-30, 50), "Net in-migrants a year per 1,000 people.")
    noise: bool = option(False, v.switch, "Draw whole counts with Poisson noise.")
    districts: bool = option(
        False, v.switch, "Make the places districts of one country, which exchange migrants and share census errors."
    )
    exchange: float = option(
        5.0, v.number(0, 20), "Standard deviation of the districts' net internal migration, a year per 1,000."
    )
    completeness_spread: float = option(0.1, v.share(0.3), "Standard deviation of the districts' completeness.")
    child_completeness: float | None = option(
        None, v.share(1.5), "Share of deaths under age 5 that is registered. Without it: as at other ages.", "0.4"
    )
    late: float = option(0.0, v.share(0.9), "Share of registrations that come after the year of death.")
    delay: float = option(1.3, v.number(1, 10), "Mean number of calendar years by which those come late.")
    delay_change: float = option(0.0, v.share(1), "Standard deviation, between years, of the log odds of being late.")
    other_list: float = option(0.0, v.share(0.99), "Share of registered deaths that a second, linked list also holds.")
    list_dependence: float = option(
        1.0, v.number(0.05, 20), "Factor by which being registered multiplies the odds of being in that list."
    )
# fmt: on


@dataclass(frozen=True)
class Settings:
    """All the options. The fields named in TOP_LEVEL hold the config's top-level keys, and the others its sections."""

    reading: Reading = field(default_factory=Reading)
    output: Output = field(default_factory=Output)
    figures: Figures = field(default_factory=Figures)
    icse: Icse = field(default_factory=Icse)
    errors: Errors = field(default_factory=Errors)
    ddm: Ddm = field(default_factory=Ddm)
    dcmd: Dcmd = field(default_factory=Dcmd)
    lifetable: Lifetable = field(default_factory=Lifetable)
    classify: Classify = field(default_factory=Classify)
    estimate: Estimate = field(default_factory=Estimate)
    simulate: Simulate = field(default_factory=Simulate)
    annual: Annual = field(default_factory=Annual)
    report: Report = field(default_factory=Report)
    describe: Describe = field(default_factory=Describe)
    borrowing: Borrowing = field(default_factory=Borrowing)
    delays: Delays = field(default_factory=Delays)
    linked: Linked = field(default_factory=Linked)


TOP_LEVEL = ("reading", "output", "figures", "report", "borrowing")


# The sections that `run` takes.
STUDY_SECTIONS = (
    "icse",
    "ddm",
    "dcmd",
    "classify",
    "estimate",
    "annual",
    "delays",
    "linked",
    "report",
    "figures",
    "reading",
    "borrowing",
)
