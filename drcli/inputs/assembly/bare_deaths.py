"""Whether a period table's bare `deaths` and `migrants` are totals over the period or annual averages."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array
from ...data.notes import Notes
from ...data.profiles import Profiles
from ...data.series import WINDOWS, age_column
from ...messages.language import noted
from ...messages.problems import Level
from ..log import Log
from .coherence import HIGHEST_HAZARD, TOO_MANY, Cumulated, old_age_balance, old_age_hazard


def bare_columns_are_totals(table: Profiles, notes: Notes, log: Log) -> Array:
    """For each series. The series of one file are judged together."""

    def has(name: str) -> Array:
        if name not in table.values:
            return np.zeros(len(table), dtype=bool)
        return ~np.isnan(table.values[name][np.arange(len(table)), age_column(table.open_age)])

    def per_file(values: Array) -> Array:
        return np.bincount(table.file, weights=np.nan_to_num(values))[table.file]

    def tell(rows: Array, message: str, level: Level = "note") -> None:
        log.report_each(level, table.file[rows], message)

    bare = has("deaths") & ~has("deaths_total") & ~has("deaths_annual")
    migrants = has("migrants") & ~bare
    if log.settings.deaths or not (bare | migrants).any():
        return np.full(len(table), log.settings.deaths == "total")
    is_total = ~has("deaths_annual")
    tell(migrants & is_total, "bare migrants were read as period totals. If annual, give --deaths annual.", "warning")
    notes.warn(migrants & is_total, "migrants were taken as period totals (settle it with --deaths)")
    tell(migrants & ~is_total, "bare migrants were read as annual, like the deaths.")
    if not bare.any():
        return is_total

    deaths, interval = table.values["deaths"], table.time2 - table.time1
    by_window = np.full(len(table), np.nan)
    for name in (name for name in WINDOWS if name in table.values):
        annual = np.nansum(table.values[name], axis=1) / (5 if "5" in name else 10)
        by_window = np.where(has(name), annual, by_window)
    compared = bare & (by_window > 0)
    windowed = per_file(compared) > 0
    like_total = per_file(np.nansum(deaths, axis=1) * compared) > per_file(by_window * np.sqrt(interval) * compared)
    over = Cumulated.of(table.values["pop1"], table.values["pop2"], deaths, interval, table.first_age, table.open_age)
    registered, expected = old_age_balance(over)
    hazard = per_file(old_age_hazard(over) * bare) / np.maximum(per_file(bare), 1)
    registered, expected = per_file(registered * bare), per_file(expected * bare)
    as_total = np.where(
        windowed, like_total, ((expected > 0) & (registered > TOO_MANY * expected)) | (hazard > HIGHEST_HAZARD)
    )

    for total, words, flag in ((True, noted("period totals"), "total"), (False, noted("annual averages"), "annual")):
        rows, other = bare & (as_total == total), "annual" if total else "total"
        tell(rows & windowed, f"deaths were read as {words}, since they match the window columns.")
        reason = ": as annual ones they would be far too many" if total else ""
        message = f"deaths were read as {words}{reason}. Say so with --deaths {flag}, or give --deaths {other}."
        tell(rows & ~windowed, message, "warning")
        notes.warn(rows & ~windowed, f"deaths were taken as {words} (settle it with --deaths)")
    return np.where(bare, as_total, is_total)
