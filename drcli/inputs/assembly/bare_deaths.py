"""Whether a period table's bare `deaths` and `migrants` are totals over the period or annual averages."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array
from ...data.notes import Notes
from ...data.profiles import Profiles
from ...data.series import WINDOWS, age_column
from ...messages import assembly_problems, input_notes, phrases
from ...messages.catalogue import Message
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

    def tell(rows: Array, message: Message) -> None:
        log.report_each(table.file[rows], message)

    bare = has("deaths") & ~has("deaths_total") & ~has("deaths_annual")
    migrants = has("migrants") & ~bare
    if log.settings.deaths or not (bare | migrants).any():
        return np.full(len(table), log.settings.deaths == "total")
    is_total = ~has("deaths_annual")
    tell(migrants & is_total, assembly_problems.MIGRANTS_READ_AS_TOTALS)
    notes.add(migrants & is_total, input_notes.MIGRANTS_TAKEN_AS_TOTALS)
    tell(migrants & ~is_total, assembly_problems.MIGRANTS_READ_AS_ANNUAL)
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

    for rows, reading, guess in (
        (bare & as_total, phrases.PERIOD_TOTALS, assembly_problems.DEATHS_READ_AS_TOTALS),
        (bare & ~as_total, phrases.ANNUAL_AVERAGES, assembly_problems.DEATHS_READ_AS_ANNUAL),
    ):
        tell(rows & windowed, assembly_problems.DEATHS_MATCH_WINDOWS(reading=reading))
        tell(rows & ~windowed, guess)
        notes.add(rows & ~windowed, input_notes.DEATHS_UNIT_GUESSED(reading=reading))
    return np.where(bare, as_total, is_total)
