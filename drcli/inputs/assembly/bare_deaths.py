"""Whether a period table's bare `deaths` and `migrants` are totals over the period or annual averages."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array
from ...data.kinds import WINDOWS
from ...data.notes import Notes
from ...data.profiles import Profiles
from ...data.series import age_column
from ...messages import assembly_problems, input_notes, phrases
from ..log import Log
from .coherence import HIGHEST_HAZARD, TOO_MANY, Cumulated, old_age_balance, old_age_hazard


def bare_columns_are_totals(table: Profiles, notes: Notes, log: Log) -> Array:
    """Decide for each series, and say what was decided. The series of one file are judged together."""
    bare = _has(table, "deaths") & ~_has(table, "deaths_total") & ~_has(table, "deaths_annual")
    migrants = _has(table, "migrants") & ~bare
    if log.settings.deaths or not (bare | migrants).any():
        return np.full(len(table), log.settings.deaths == "total")
    is_total = ~_has(table, "deaths_annual")
    log.report_each(table.file[migrants & is_total], assembly_problems.MIGRANTS_READ_AS_TOTALS)
    notes.add(migrants & is_total, input_notes.MIGRANTS_TAKEN_AS_TOTALS)
    log.report_each(table.file[migrants & ~is_total], assembly_problems.MIGRANTS_READ_AS_ANNUAL)
    if not bare.any():
        return is_total

    has_windows, total_by_windows = _compare_with_windows(table, bare)
    as_total = np.where(has_windows, total_by_windows, _too_many_for_one_year(table, bare))
    for rows, reading, guess in (
        (bare & as_total, phrases.PERIOD_TOTALS, assembly_problems.DEATHS_READ_AS_TOTALS),
        (bare & ~as_total, phrases.ANNUAL_AVERAGES, assembly_problems.DEATHS_READ_AS_ANNUAL),
    ):
        log.report_each(table.file[rows & has_windows], assembly_problems.DEATHS_MATCH_WINDOWS(reading=reading))
        log.report_each(table.file[rows & ~has_windows], guess)
        notes.add(rows & ~has_windows, input_notes.DEATHS_UNIT_GUESSED(reading=reading))
    return np.where(bare, as_total, is_total)


def _compare_with_windows(table: Profiles, bare: Array) -> tuple[Array, Array]:
    """Whether each series' file also has deaths in five or ten years, and whether those show `deaths` to be totals.

    A total is `interval` times a year's deaths. The line is drawn half-way in the logarithm, at sqrt(interval).
    """
    annual = np.full(len(table), np.nan)
    for window in WINDOWS:
        if window in table.values:
            years = 5 if "5" in window else 10
            annual = np.where(_has(table, window), np.nansum(table.values[window], axis=1) / years, annual)
    compared = bare & (annual > 0)
    deaths = _file_sums(table, np.nansum(table.values["deaths"], axis=1) * compared)
    half_way = _file_sums(table, annual * np.sqrt(table.time2 - table.time1) * compared)
    return _file_sums(table, compared) > 0, deaths > half_way


def _too_many_for_one_year(table: Profiles, bare: Array) -> Array:
    """Whether the deaths of the old, if read as annual, are more than the censuses of the file allow."""
    values, interval = table.values, table.time2 - table.time1
    over = Cumulated.of(values["pop1"], values["pop2"], values["deaths"], interval, table.first_age, table.open_age)
    registered, expected = old_age_balance(over)
    registered = _file_sums(table, registered * bare)
    expected = _file_sums(table, expected * bare)
    mean_hazard = _file_sums(table, old_age_hazard(over) * bare) / np.maximum(_file_sums(table, bare), 1)
    return np.asarray(((expected > 0) & (registered > TOO_MANY * expected)) | (mean_hazard > HIGHEST_HAZARD))


def _has(table: Profiles, name: str) -> Array:
    """Which series have the named column."""
    if name not in table.values:
        return np.zeros(len(table), dtype=bool)
    open_groups = table.values[name][np.arange(len(table)), age_column(table.open_age)]
    return ~np.isnan(open_groups)


def _file_sums(table: Profiles, values: Array) -> Array:
    """For each series, the sum over all the series of its file."""
    return np.bincount(table.file, weights=np.nan_to_num(values))[table.file]
