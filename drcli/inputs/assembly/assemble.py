"""The steps from the long table to a Dataset."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array
from ...data.profiles import SUMMED, Profiles, no_profiles
from ...data.series import Columns, Dataset, Periods
from ...messages import phrases
from ...settings import Settings
from ..layouts.long import LongRows
from ..layouts.registration import DEATHS_OF_DELAYS
from ..log import Log
from . import choosing, sexes
from .absent_rows import with_absent_zeros
from .annual_deaths import attach_deaths
from .coherence import warn_if_incoherent
from .coverage import coverage_table, with_coverage
from .dates import settle_dates, warn_of_undated
from .flaws import Flaw, report_flaws
from .gaps import flag_odd_years, with_gap_errors
from .indicators import INDICATORS, attach_mortality, join_indicators
from .locations import settle_locations, wanted_locations, wanted_places
from .partners import report_idle_settings, report_unmatched
from .periods import from_period_tables, in_input_order, needless_estimates, pair_censuses, warn_of_lost_rows
from .pieces import join_pieces
from .places.adding import with_declared_sums
from .places.boundaries import warn_of_changed_boundaries
from .places.finding import sum_among_totals
from .places.head_counts import HeadCounts
from .places.members import Trial, warn_of_absent_deaths
from .places.settling import Hierarchy, number_declared, settle_sums, yearly_deaths
from .plausibility import warn_of_age_patterns, warn_of_fractions
from .profiles import Builder
from .registration import join_delays, join_linked

KINDS = ("period", "census", "deaths")


def assemble(parts: list[LongRows], settings: Settings, log: Log) -> Dataset:
    """Empties `parts`, so that each one's rows are freed once they are added up."""
    parts[:] = settle_locations(sorted(parts, key=lambda part: part.heads.file[0]), log)
    by_kind = {kind: [part for part in parts if part.kind == kind] for kind in (*KINDS, *INDICATORS)}
    delays = join_delays([part for part in parts if part.kind == "delays"], log)
    linked = join_linked([part for part in parts if part.kind == "linked"], log)
    if not by_kind["deaths"]:
        by_kind["deaths"] = [replace(part, kind="deaths") for part in parts if part.kind == DEATHS_OF_DELAYS]
    parts.clear()
    tables = {kind: _tables(by_kind.pop(kind), kind, log) for kind in KINDS}
    mortality, completeness, expected, summary = (join_indicators(own, kind, log) for kind, own in by_kind.items())
    both = np.unique(np.concatenate([sexes.only_both(table) for table in tables.values()]))
    tables = {kind: sexes.with_sums(table, both) if kind != "period" else table for kind, table in tables.items()}
    tables["deaths"] = _in_order_of_years(tables["deaths"], log)
    regions, total = number_declared(log)
    heads = HeadCounts.of(tables, len(log.locations))
    if not len(heads.years) and total is None:
        regions = sum_among_totals([summary, expected], len(log.locations)) | regions
    hierarchy = settle_sums(regions, total, heads, yearly_deaths(tables, len(log.locations)), log)
    if hierarchy.declared:
        with log.trial(keep=False):
            periods, changes, _, _ = _periods(tables, heads, hierarchy, log)
        tables = with_declared_sums(tables, hierarchy, Trial(periods, changes, heads, tables["deaths"]), log)
        tables["deaths"] = _in_order_of_years(tables["deaths"], log)
    warn_of_absent_deaths(tables["deaths"], hierarchy, heads, log)
    tables = {kind: _chosen_places(table, kind, log) for kind, table in tables.items()}
    periods, _, given, lone = _periods(tables, heads, hierarchy, log)
    periods = with_gap_errors(attach_mortality(periods, mortality), log.settings.shock_years)
    tabled, censuses, deaths = (tables.pop(kind) for kind in KINDS)

    counted, served = np.concatenate([tabled.place, censuses.place]), ~periods.death_notes.skipped
    report_unmatched(periods.place[~served], deaths.place, phrases.NO_DEATHS_BESIDE_CENSUSES, log, counted)
    report_unmatched(deaths.place, counted, phrases.NO_CENSUSES_BESIDE_DEATHS, log, periods.place[served])
    report_unmatched(mortality.place, counted, phrases.NO_CENSUSES_BESIDE_MORTALITY, log)
    own_deaths = expected.place[~np.isnan(expected.scalar("registered_deaths"))]
    registered = np.concatenate([deaths.place, summary.place, own_deaths, delays.place])
    report_unmatched(expected.place, registered, phrases.NO_DEATHS_BESIDE_EXPECTED, log)
    report_idle_settings(log)
    tabled, censuses, deaths = (
        own.take(~own.rejected) if own.rejected.any() else own for own in (tabled, censuses, deaths)
    )
    return Dataset(
        locations=np.array(log.locations, dtype=object),
        periods=periods,
        mortality=mortality,
        completeness=completeness,
        single_years=_single_years(tabled, censuses),
        lone_censuses=lone,
        annual_deaths=Columns({"year": deaths.time1, "deaths": deaths.totals()}, deaths.place),
        files=tuple(log.files),
        problems=log.problems,
        settings=settings,
        censuses=censuses,
        deaths=deaths,
        period_tables=replace(tabled, values=given.values, notes=tabled.notes.merged(given.death_notes)),
        account=log.account,
        expected=expected,
        summary=summary,
        sums=hierarchy.sums,
        total=hierarchy.total,
        delays=delays,
        linked=linked,
    )


def _in_order_of_years(deaths: Profiles, log: Log) -> Profiles:
    if (np.diff(order := np.lexsort((deaths.time1, deaths.place))) < 0).any():
        deaths = deaths.take(order)
    flag_odd_years(deaths, log.settings.shock_years)
    return deaths


def _periods(
    tables: dict[str, Profiles], heads: HeadCounts, hierarchy: Hierarchy, log: Log
) -> tuple[Periods, Array, Periods, Array]:
    """All periods, their cohorts' unexplained changes, the periods of period tables, and the places with one census."""
    censuses = tables["census"]
    needless = needless_estimates(censuses, log)
    paired, position, lone = pair_censuses(censuses.take(~needless) if needless.any() else censuses, log)
    given = from_period_tables(tables["period"], log)
    periods = attach_deaths(in_input_order(given, (paired, position), log), tables["deaths"])
    if log.settings.census_coverage:
        periods = with_coverage(periods, coverage_table(heads, hierarchy, log), heads.years)
    changes = warn_if_incoherent(periods.on_one_coverage())
    warn_of_changed_boundaries(periods, changes, heads, hierarchy, log)
    return periods, changes, given[0], lone


def _tables(parts: list[LongRows], kind: str, log: Log) -> Profiles:
    """All the tables of a kind, each once. A rejected one stays, so that nothing is paired across it."""
    flaws: list[Flaw] = []
    table = _profiles(parts, kind, flaws, log)
    if not log.settings.total and not log.settings.regions:
        table = choosing.leave_out(table, ~wanted_locations(table, log), kind, "not chosen by --location", log)
    if kind == "deaths":
        table = choosing.without_empty_years(choosing.without_reported_deaths(table, log), log)
    if kind == "census":
        table = choosing.without_estimates_in_census_years(table, log)
    table = choosing.choose(table, kind, flaws, log)
    if kind == "census":
        table = choosing.leave_out(table, table.rejected & needless_estimates(table, log), kind, "rejected", log)
    report_flaws(table, table.flaw, wanted_places(table, log), kind, flaws, log)
    if kind != "deaths":
        warn_of_undated(table, log)
    warn_of_lost_rows(table)
    warn_of_age_patterns(table, kind)
    return sexes.spread_unknown_sex(table, kind, log)


def _profiles(parts: list[LongRows], kind: str, flaws: list[Flaw], log: Log) -> Profiles:
    parts[:] = with_absent_zeros(parts, log)
    for part in parts:
        warn_of_fractions(part, log)
        for role, numbers in part.numbers.items():
            if not role.startswith("q"):
                log.book(kind, "read", *numbers.by_file(part.cells.file))
    waiting = join_pieces(parts if kind == "deaths" else settle_dates(parts, log), log)
    parts.clear()
    builder, built = Builder(flaws, log), [no_profiles()]
    while waiting:
        found, stray = builder.profiles(*waiting.pop(0))
        report_flaws(found, found.flaw, stray & wanted_places(found, log) if stray.any() else stray, kind, flaws, log)
        built.append(choosing.leave_out(found, stray, kind, "rejected", log))
    del builder
    table = Profiles.concat(built)
    built.clear()
    # Small files wait for others with their header, and joined pieces come last.
    if (np.diff(table.file) < 0).any() or (kind != "deaths" and (np.diff(table.line) < 0).any()):
        table = table.take(np.lexsort((table.line, table.file)))
    return table


def _chosen_places(table: Profiles, kind: str, log: Log) -> Profiles:
    """Apply --sex and --location, and close the account. Sums were never read, and so are not in it."""
    wanted, read = wanted_places(table, log), table.sex_label != SUMMED
    fates = {"rejected": table.rejected, "not chosen by --sex or --location": ~table.rejected & ~wanted}
    totals = table.totals()
    for fate, rows in (fates | {"kept": ~table.rejected & wanted}).items():
        log.book(kind, fate, table.file[rows & read], totals[rows & read])
    return table if wanted.all() else table.take(wanted)


def _single_years(tabled: Profiles, censuses: Profiles) -> Columns:
    found = [Columns({}, np.zeros(0, dtype=int))]
    for table, name, dates in (
        (tabled, "pop1", tabled.time1),
        (tabled, "pop2", tabled.time2),
        (censuses, "population", censuses.time1),
    ):
        own = table.values.get(f"single {name}", ())
        if rows := [row for row, counts in enumerate(own) if isinstance(counts, np.ndarray)]:
            found.append(
                Columns({"date": dates[rows], "counts": np.stack([own[row] for row in rows])}, table.place[rows])
            )
    return Columns.concat(found)
