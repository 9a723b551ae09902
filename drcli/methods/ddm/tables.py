"""The result tables of the death distribution methods."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.arrays import finite, group_rows
from ...data.notes import Notes
from ...data.series import SEXES, Block, Dataset, Periods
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


Outcomes = Iterator[tuple[Block, Choices, str, Outcome]]


def _singles(data: Dataset, options: Ddm) -> Periods:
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
    plans = list(runs(data, options))
    for block, able in _blocks(data, options, paired, single):
        for choices, methods in plans:
            analysis = Analysis(block, options, choices)
            yield from ((block, choices, method, analysis.outcome(method)) for method in methods if method in able)


def _table(data: Dataset, options: Ddm, parts: Iterable[Part], schema: Schema) -> pd.DataFrame:
    return period_table(data, parts, schema, _singles(data, options))


def _row(block: Block, method: str, outcome: Outcome) -> Part:
    fit, root = outcome.fit, np.sqrt(outcome.fit.census_ratio)
    figures = {
        "completeness": outcome.completeness,
        "age_lower": outcome.lower,
        "age_upper": outcome.upper,
        "census_ratio": fit.census_ratio,
        "completeness_census1": fit.completeness / root,
        "completeness_census2": fit.completeness * root,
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
        base = next(runs(data, options))[0]
        base = replace(base, overrides={place: {**own, "ages": {}} for place, own in base.overrides.items()})
        for block, methods in _blocks(data, options, True, True):
            ranges = sorted(admissible_ranges(block.open_age))
            analyses = [Analysis(block, options, replace(base, ages=dict.fromkeys(METHODS, r))) for r in ranges]
            for method in (name for name in options.method if name in methods):
                shown, reasons = np.zeros(len(block), dtype=bool), block.notes_with_deaths()
                for (lower, upper), analysis in zip(ranges, analyses, strict=True):
                    outcome = analysis.outcome(method)
                    whole = ~outcome.notes.skipped & (outcome.lower == lower) & (outcome.upper == upper)
                    reasons = reasons.merged(outcome.notes) if (lower, upper) == ranges[0] else reasons
                    shown |= whole
                    yield _row(block, method, outcome).take(whole)
                reasons.add(True, method_notes.NO_ADMISSIBLE_RANGE)
                yield Part(block.index, reasons, {"method": method}, {}).take(~shown)

    return _table(data, options, parts(), SCHEMA)


def summary(data: Dataset, options: Ddm) -> pd.DataFrame:
    """The spread of the estimates across series, by sex, method, range and net migration."""
    if not options.ages and not options.preset:
        options = replace(options, ages=dict.fromkeys(METHODS, SUMMARY_RANGES))
    found = []
    with np.errstate(all="ignore"):
        for block, choices, method, outcome in outcomes(data, options):
            rate = np.nansum(block.migrants, axis=1) / np.nansum(block.mean_population, axis=1)
            kind = np.select([rate <= -NOTABLE_MIGRATION, rate >= NOTABLE_MIGRATION], [1, 3], 2)
            asked = choices.ages[method]
            columns = {
                "sex": block.periods.sex,
                "method": method,
                "ages": asked if isinstance(asked, str) else f"{asked[0]}-{asked[1]}",
                "completeness": np.where(outcome.notes.skipped, np.nan, outcome.completeness),
            }
            found.append(pd.DataFrame(columns | {"kind": 0}))
            found.append(pd.DataFrame(columns | {"kind": kind})[block.periods.given("migrants_total")])
    frame = pd.concat(found, ignore_index=True)
    frame["turn"] = frame["method"].map(options.method.index) * 1000 + group_rows(frame["ages"].to_numpy())[0]
    groups = frame.groupby(["kind", "sex", "turn", "method", "ages"])["completeness"]
    stats = groups.agg(n="count", size="size", mean="mean", median="median", sd="std").reset_index()
    count, left_out = stats["n"].to_numpy(), (stats["size"] - stats["n"]).to_numpy()
    notes = Notes.blank(len(stats))
    notes.add(count == 0, method_notes.NO_SERIES_ESTIMATED)
    notes.add(left_out > 0, method_notes.SERIES_LEFT_OUT(count=left_out))
    notes.add(count == 1, method_notes.ONE_SERIES)
    kinds = np.array(["all", "net emigration", "little migration", "net immigration"], dtype=object)
    labels = {name: stats[name].to_numpy() for name in ("method", "ages", "n", "mean", "median", "sd")}
    keys = {"location": np.full(len(stats), "All", dtype=object), "sex": SEXES[stats["sex"].to_numpy()]}
    part = Part(np.arange(len(stats)), notes, labels | {"migration": kinds[stats["kind"].to_numpy()]}, {})
    return table(keys, [part], SUMMARY)
