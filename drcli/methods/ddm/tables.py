"""The result tables of the death distribution methods."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np
import pandas as pd

from ...common.arrays import finite, group_rows
from ...common.threads import in_threads
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.series import SEXES, Block, Periods
from ...messages import method_notes
from ...settings.options import Ddm
from ...settings.values import METHODS
from ..results import FLAG, TEXT, WHOLE, Part, Schema, by_age, period_table, reals, table
from . import one_census
from .analysis import Analysis, Outcome, usable_open_age
from .choices import Choices, runs
from .fits import admissible_ranges

SCHEMA = (
    {"method": TEXT, **reals("completeness"), "age_lower": WHOLE, "age_upper": WHOLE}
    | reals("census_ratio", "completeness_census1", "completeness_census2", "slope", "intercept")
)  # fmt: skip
DETAILS = {"method": TEXT, "age": WHOLE, **reals("x", "y", "fitted"), "used": FLAG}
SUMMARY = {"method": TEXT, "ages": TEXT, "migration": TEXT, "n": WHOLE, **reals("mean", "median", "sd")}
SUMMARY_RANGES = ((15, 55), (5, 65), (40, 80))
NOTABLE_MIGRATION = 0.001  # a year, as a share of the population
_MIGRATION_NAMES = np.array(["all", "net emigration", "little migration", "net immigration"], dtype=object)
_ALL_SERIES, _EMIGRATION, _LITTLE_MIGRATION, _IMMIGRATION = range(len(_MIGRATION_NAMES))


Outcomes = Iterator[tuple[Block, Choices, str, Outcome]]


def _singles(data: Dataset, options: Ddm) -> Periods:
    """The single censuses, if a method that was asked for can use them."""
    if set(options.method) & set(one_census.METHODS) and len(data.censuses):
        return data.remembered("single censuses", lambda: one_census.single_censuses(data))
    return data.periods.take(np.zeros(0, dtype=int))


def _blocks(data: Dataset, options: Ddm, paired: bool, single: bool) -> Iterator[tuple[Block, tuple[str, ...]]]:
    """Each block with the methods that can serve it. Single censuses are numbered after the periods."""
    if paired and len(data.periods):
        yield from ((block, METHODS) for block in data.periods.blocks(usable_open_age(data.periods)))
    if single and len(singles := _singles(data, options)):
        for block in singles.blocks(usable_open_age(singles)):
            yield replace(block, index=block.index + len(data.periods)), one_census.METHODS


def outcomes(data: Dataset, options: Ddm, paired: bool = True, single: bool = True) -> Outcomes:
    """Each method's outcome, for each block and each choice of ranges."""
    planned_runs = list(runs(data, options))

    def of_block(block_and_methods: tuple[Block, tuple[str, ...]]) -> Outcomes:
        block, possible_methods = block_and_methods
        for choices, methods in planned_runs:
            analysis = Analysis(block, options, choices)
            for method in methods:
                if method in possible_methods:
                    yield block, choices, method, analysis.outcome(method)

    blocks = _blocks(data, options, paired, single)
    return chain.from_iterable(in_threads(lambda block: list(of_block(block)), blocks))


def _table(data: Dataset, options: Ddm, parts: Iterable[Part], schema: Schema) -> pd.DataFrame:
    return period_table(data, parts, schema, _singles(data, options))


def _row(block: Block, method: str, outcome: Outcome) -> Part:
    """With k = k1/k2, completeness is c / sqrt(k) relative to the first census, and c sqrt(k) to the second."""
    fit = outcome.fit
    root_of_ratio = np.sqrt(fit.census_ratio)
    figures = {
        "completeness": outcome.completeness,
        "age_lower": outcome.lower,
        "age_upper": outcome.upper,
        "census_ratio": fit.census_ratio,
        "completeness_census1": fit.completeness / root_of_ratio,
        "completeness_census2": fit.completeness * root_of_ratio,
        "slope": fit.slope,
        "intercept": fit.intercept,
    }
    return Part(block.index, outcome.notes, {"method": method}, figures)


def ddm(data: Dataset, options: Ddm) -> pd.DataFrame:
    rows = (_row(block, method, outcome) for block, _, method, outcome in outcomes(data, options))
    return _table(data, options, rows, SCHEMA)


def of_single_censuses(data: Dataset, options: Ddm) -> pd.DataFrame:
    options = replace(options, method=one_census.METHODS)
    rows = (_row(block, method, outcome) for block, _, method, outcome in outcomes(data, options, paired=False))
    return _table(data, options, rows, SCHEMA)


def details(data: Dataset, options: Ddm) -> pd.DataFrame:
    """Each age's point. For the SEG methods x is the age and y the ratio."""

    def parts() -> Iterator[Part]:
        for block, _, method, outcome in outcomes(data, options):
            fit = outcome.fit
            shown = fit.used | (np.isfinite(fit.x + fit.y) & (block.ages > 0) & (block.ages < block.open_age))
            figures = {"x": fit.x, "y": fit.y, "fitted": finite(fit.fitted), "used": fit.used}
            yield from by_age(block, outcome.notes, shown, figures, method=method)

    return _table(data, options, parts(), DETAILS)


def sensitivity(data: Dataset, options: Ddm) -> pd.DataFrame:
    """The estimate under every range that the automatic search would try, set for all methods at once."""

    def parts() -> Iterator[Part]:
        choices, _ = next(runs(data, options))
        without_ages = {place: {**override, "ages": {}} for place, override in choices.overrides.items()}
        choices = replace(choices, overrides=without_ages)
        for block, possible_methods in _blocks(data, options, paired=True, single=True):
            analyses = {
                ages: Analysis(block, options, replace(choices, ages=dict.fromkeys(METHODS, ages)))
                for ages in sorted(admissible_ranges(block.open_age))
            }
            for method in options.method:
                if method in possible_methods:
                    yield from _rows_by_range(block, method, analyses)

    return _table(data, options, parts(), SCHEMA)


def _rows_by_range(block: Block, method: str, analyses: dict[tuple[int, int], Analysis]) -> Iterator[Part]:
    """A row for each range that a series can use whole. A series that can use none gets one row, which says why."""
    has_row = np.zeros(len(block), dtype=bool)
    reasons = block.notes_with_deaths()
    for position, ((lower, upper), analysis) in enumerate(analyses.items()):
        outcome = analysis.outcome(method)
        if position == 0:
            reasons = reasons.merged(outcome.notes)
        is_whole = ~outcome.notes.skipped & (outcome.lower == lower) & (outcome.upper == upper)
        has_row |= is_whole
        yield _row(block, method, outcome).take(is_whole)
    reasons.add(True, method_notes.NO_ADMISSIBLE_RANGE)
    yield Part(block.index, reasons, {"method": method}, {}).take(~has_row)


def summary(data: Dataset, options: Ddm) -> pd.DataFrame:
    """The spread of the estimates across series, by sex, method, range and net migration."""
    if not options.ages and not options.preset:
        options = replace(options, ages=dict.fromkeys(METHODS, SUMMARY_RANGES))
    estimates = _estimates_by_migration(data, options)
    method_order = estimates["method"].map(options.method.index)
    range_order, _ = group_rows(estimates["ages"].to_numpy())
    estimates["order"] = method_order * 1000 + range_order
    groups = estimates.groupby(["migration", "sex", "order", "method", "ages"])["completeness"]
    stats = groups.agg(n="count", size="size", mean="mean", median="median", sd="std").reset_index()

    count = stats["n"].to_numpy()
    left_out = stats["size"].to_numpy() - count
    notes = Notes.blank(len(stats))
    notes.add(count == 0, method_notes.NO_SERIES_ESTIMATED)
    notes.add(left_out > 0, method_notes.SERIES_LEFT_OUT(count=left_out))
    notes.add(count == 1, method_notes.ONE_SERIES)
    labels = {name: stats[name].to_numpy() for name in ("method", "ages", "n", "mean", "median", "sd")}
    labels["migration"] = _MIGRATION_NAMES[stats["migration"].to_numpy()]
    keys = {"location": np.full(len(stats), "All", dtype=object), "sex": SEXES[stats["sex"].to_numpy()]}
    return table(keys, [Part(np.arange(len(stats)), notes, labels, {})], SUMMARY)


def _estimates_by_migration(data: Dataset, options: Ddm) -> pd.DataFrame:
    """Each estimate once among all series and, if its migrants are given, once more under its kind of migration."""
    frames = []
    with np.errstate(all="ignore"):
        for block, choices, method, outcome in outcomes(data, options):
            rate = np.nansum(block.migrants, axis=1) / np.nansum(block.mean_population, axis=1)
            migration = np.select(
                [rate <= -NOTABLE_MIGRATION, rate >= NOTABLE_MIGRATION], [_EMIGRATION, _IMMIGRATION], _LITTLE_MIGRATION
            )
            ages = choices.ages[method]
            columns = {
                "sex": block.periods.sex,
                "method": method,
                "ages": ages if isinstance(ages, str) else f"{ages[0]}-{ages[1]}",
                "completeness": np.where(outcome.notes.skipped, np.nan, outcome.completeness),
            }
            has_migrants = block.periods.given("migrants_total")
            frames.append(pd.DataFrame(columns | {"migration": _ALL_SERIES}))
            frames.append(pd.DataFrame(columns | {"migration": migration})[has_migrants])
    return pd.concat(frames, ignore_index=True)
