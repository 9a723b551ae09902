"""The steps from the long table to a Dataset."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array
from ...data.dataset import Dataset
from ...data.kinds import BY_AGE, INDICATORS, ONE_COUNT_BY_AGE, Kind
from ...data.profiles import SUMMED, Profiles, no_profiles
from ...data.series import Columns, Indicators, Periods
from ...messages import phrases
from ...settings import Settings
from ..layouts.long import LongRows
from ..log import Log
from . import choosing, sexes
from .absent_rows import with_absent_zeros
from .annual_deaths import attach_deaths
from .coherence import warn_if_incoherent
from .coverage import coverage_table, with_coverage
from .dates import settle_dates, warn_of_undated
from .drift import warn_of_too_many_old
from .flaws import Flaw, report_flaws
from .gaps import flag_odd_years, with_gap_errors
from .indicators import attach_mortality, join_indicators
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
from .screening import with_screened_notes


def assemble(parts: list[LongRows], settings: Settings, log: Log) -> Dataset:
    """Build the dataset. This empties `parts`, so that each one's rows are freed once they are added up."""
    parts[:] = [with_screened_notes(part, log) for part in parts]
    parts[:] = settle_locations(sorted(parts, key=lambda part: part.heads.file[0]), log)
    by_kind = {kind: [part for part in parts if part.kind == kind] for kind in Kind}
    delays = join_delays(by_kind[Kind.DELAYS], log)
    linked = join_linked(by_kind[Kind.LINKED], log)
    if not by_kind[Kind.DEATHS]:
        by_kind[Kind.DEATHS] = [replace(part, kind=Kind.DEATHS) for part in by_kind[Kind.DEATHS_OF_DELAYS]]
    parts.clear()
    tables = {kind: _tables(by_kind.pop(kind), kind, log) for kind in BY_AGE}
    indicators = {kind: join_indicators(by_kind[kind], kind, log) for kind in INDICATORS}

    _add_both_sexes(tables)
    tables[Kind.DEATHS] = _in_order_of_years(tables[Kind.DEATHS], log)
    heads, hierarchy = _settle_places(tables, indicators, log)
    tables = {kind: _chosen_places(table, kind, log) for kind, table in tables.items()}
    periods, _, tabled_periods, lone_places = _periods(tables, heads, hierarchy, log)
    periods = with_gap_errors(attach_mortality(periods, indicators[Kind.MORTALITY]), log.settings.shock_years)
    _report_unmatched(periods, tables, indicators, delays, log)
    report_idle_settings(log)

    tabled = _without_rejected(tables.pop(Kind.PERIOD))
    censuses = _without_rejected(tables.pop(Kind.CENSUS))
    deaths = _without_rejected(tables.pop(Kind.DEATHS))
    return Dataset(
        locations=np.array(log.locations, dtype=object),
        periods=periods,
        mortality=indicators[Kind.MORTALITY],
        completeness=indicators[Kind.COMPLETENESS],
        single_years=_single_years(tabled, censuses),
        lone_censuses=lone_places,
        annual_deaths=Columns({"year": deaths.time1, "deaths": deaths.totals()}, deaths.place),
        files=tuple(log.files),
        problems=log.problems,
        settings=settings,
        censuses=censuses,
        deaths=deaths,
        period_tables=replace(
            tabled, values=tabled_periods.values, notes=tabled.notes.merged(tabled_periods.death_notes)
        ),
        account=log.account,
        expected=indicators[Kind.EXPECTED],
        summary=indicators[Kind.SUMMARY],
        sums=hierarchy.sums,
        total=hierarchy.total,
        delays=delays,
        linked=linked,
    )


def _add_both_sexes(tables: dict[Kind, Profiles]) -> None:
    """Where one of a location's tables has only both sexes together, add up the sexes in its other tables."""
    locations = np.unique(np.concatenate([sexes.only_both(table) for table in tables.values()]))
    for kind in ONE_COUNT_BY_AGE:
        tables[kind] = sexes.with_sums(tables[kind], locations)


def _settle_places(
    tables: dict[Kind, Profiles], indicators: dict[Kind, Indicators], log: Log
) -> tuple[HeadCounts, Hierarchy]:
    """Decide which locations are sums of others. The sums that the settings ask for are added to `tables`."""
    regions, total = number_declared(log)
    heads = HeadCounts.of(tables, len(log.locations))
    if not len(heads.years) and total is None:
        regions = sum_among_totals([indicators[Kind.SUMMARY], indicators[Kind.EXPECTED]], len(log.locations)) | regions
    hierarchy = settle_sums(regions, total, heads, yearly_deaths(tables, len(log.locations)), log)
    if hierarchy.declared:
        with log.trial(keep=False):
            periods, changes, _, _ = _periods(tables, heads, hierarchy, log)
        trial = Trial(periods, changes, heads, tables[Kind.DEATHS])
        tables.update(with_declared_sums(tables, hierarchy, trial, log))
        tables[Kind.DEATHS] = _in_order_of_years(tables[Kind.DEATHS], log)
    warn_of_absent_deaths(tables[Kind.DEATHS], hierarchy, heads, log)
    return heads, hierarchy


def _report_unmatched(
    periods: Periods, tables: dict[Kind, Profiles], indicators: dict[Kind, Indicators], delays: Indicators, log: Log
) -> None:
    """Warn of the locations that have one kind of table, and lack the kind that must go with it."""
    with_people = np.concatenate([tables[Kind.PERIOD].place, tables[Kind.CENSUS].place])
    with_deaths = tables[Kind.DEATHS].place
    lacks_deaths = periods.death_notes.skipped
    report_unmatched(periods.place[lacks_deaths], with_deaths, phrases.NO_DEATHS_BESIDE_CENSUSES, log, with_people)
    report_unmatched(with_deaths, with_people, phrases.NO_CENSUSES_BESIDE_DEATHS, log, periods.place[~lacks_deaths])
    report_unmatched(indicators[Kind.MORTALITY].place, with_people, phrases.NO_CENSUSES_BESIDE_MORTALITY, log)
    expected = indicators[Kind.EXPECTED]
    with_both_counts = expected.place[~np.isnan(expected.scalar("registered_deaths"))]
    with_registered = np.concatenate([with_deaths, indicators[Kind.SUMMARY].place, with_both_counts, delays.place])
    report_unmatched(expected.place, with_registered, phrases.NO_DEATHS_BESIDE_EXPECTED, log)


def _without_rejected(table: Profiles) -> Profiles:
    return table.take(~table.rejected) if table.rejected.any() else table


def _in_order_of_years(deaths: Profiles, log: Log) -> Profiles:
    order = np.lexsort((deaths.time1, deaths.place))
    if (np.diff(order) < 0).any():
        deaths = deaths.take(order)
    flag_odd_years(deaths, log.settings.shock_years)
    return deaths


def _periods(
    tables: dict[Kind, Profiles], heads: HeadCounts, hierarchy: Hierarchy, log: Log
) -> tuple[Periods, Array, Periods, Array]:
    """All periods, their cohorts' unexplained changes, the periods of period tables, and the places with one census."""
    censuses = tables[Kind.CENSUS]
    needless = needless_estimates(censuses, log)
    paired, position, lone_places = pair_censuses(censuses.take(~needless) if needless.any() else censuses, log)
    tabled = from_period_tables(tables[Kind.PERIOD], log)
    periods = in_input_order(tabled, (paired, position), log)
    periods = attach_deaths(periods, tables[Kind.DEATHS])
    if log.settings.census_coverage:
        periods = with_coverage(periods, coverage_table(heads, hierarchy, log), heads.years)
    changes = warn_if_incoherent(periods.on_one_coverage())
    warn_of_too_many_old(periods)
    warn_of_changed_boundaries(periods, changes, heads, hierarchy, log)
    return periods, changes, tabled[0], lone_places


def _tables(parts: list[LongRows], kind: Kind, log: Log) -> Profiles:
    """All the tables of a kind, each once. A rejected one stays, so that nothing is paired across it."""
    flaws: list[Flaw] = []
    table = _profiles(parts, kind, flaws, log)
    if not log.settings.total and not log.settings.regions:
        table = choosing.leave_out(table, ~wanted_locations(table, log), kind, "not chosen by --location", log)
    if kind.is_of_a_year:
        table = choosing.without_empty_years(choosing.without_reported_deaths(table, log), log)
    if kind.is_of_a_date:
        table = choosing.without_estimates_in_census_years(table, log)
    table = choosing.choose(table, kind, flaws, log)
    if kind.is_of_a_date:
        table = choosing.leave_out(table, table.rejected & needless_estimates(table, log), kind, "rejected", log)
    report_flaws(table, table.flaw, wanted_places(table, log), kind, flaws, log)
    if not kind.is_of_a_year:
        warn_of_undated(table, log)
    warn_of_lost_rows(table)
    warn_of_age_patterns(table, kind)
    return sexes.spread_unknown_sex(table, kind, log)


def _profiles(parts: list[LongRows], kind: Kind, flaws: list[Flaw], log: Log) -> Profiles:
    parts[:] = with_absent_zeros(parts, log)
    for part in parts:
        warn_of_fractions(part, log)
        for role, numbers in part.numbers.items():
            if not role.startswith("q"):
                log.book(kind, "read", *numbers.by_file(part.cells.file))
    waiting = join_pieces(parts if kind.is_of_a_year else settle_dates(parts, log), log)
    parts.clear()
    builder = Builder(flaws, log)
    built = [no_profiles()]
    while waiting:
        profiles, stray = builder.profiles(*waiting.pop(0))
        to_report = (stray & wanted_places(profiles, log)) if stray.any() else stray
        report_flaws(profiles, profiles.flaw, to_report, kind, flaws, log)
        built.append(choosing.leave_out(profiles, stray, kind, "rejected", log))
    del builder
    table = Profiles.concat(built)
    built.clear()
    # Restore the order of the input: small files with one header were read together, and joined pieces came last.
    if (np.diff(table.file) < 0).any() or (not kind.is_of_a_year and (np.diff(table.line) < 0).any()):
        table = table.take(np.lexsort((table.line, table.file)))
    return table


def _chosen_places(table: Profiles, kind: Kind, log: Log) -> Profiles:
    """Apply --sex and --location, and close the account. Sums were never read, and so are not in it."""
    is_chosen = wanted_places(table, log)
    was_read = table.sex_label != SUMMED
    fates = {
        "rejected": table.rejected,
        "not chosen by --sex or --location": ~table.rejected & ~is_chosen,
        "kept": ~table.rejected & is_chosen,
    }
    totals = table.totals()
    for fate, rows in fates.items():
        log.book(kind, fate, table.file[rows & was_read], totals[rows & was_read])
    return table if is_chosen.all() else table.take(is_chosen)


def _single_years(tabled: Profiles, censuses: Profiles) -> Columns:
    """The censuses that count people by single years of age."""
    single_year_tables = [Columns({}, np.zeros(0, dtype=int))]
    for table, name, dates in (
        (tabled, "pop1", tabled.time1),
        (tabled, "pop2", tabled.time2),
        (censuses, "population", censuses.time1),
    ):
        by_single_age = table.values.get(f"single {name}", ())
        if rows := [row for row, counts in enumerate(by_single_age) if isinstance(counts, np.ndarray)]:
            values = {"date": dates[rows], "counts": np.stack([by_single_age[row] for row in rows])}
            single_year_tables.append(Columns(values, table.place[rows]))
    return Columns.concat(single_year_tables)
