"""A row for each place, year and source. Sources stand side by side, and are never averaged."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.arrays import Array, group_rows
from ...data.notes import Notes
from ...data.series import Dataset, location_of
from ...data.verdicts import BELOW, MEETS, UNCERTAIN, UNJUDGED, VERDICTS
from ...messages import annual_notes
from ...settings import Settings
from .. import linked
from ..estimate.estimator import Z_95
from ..estimate.share import Level
from ..results import TEXT, WHOLE, Part, place_keys, reals, table
from ..verdicts.rule import judge
from .adair_lopez import adair_lopez
from .censuses import from_censuses
from .children import ALL_AGES, UNDER_5, all_ages_by_year, children_by_year
from .expected import from_expected
from .late import with_late_deaths, with_late_notes
from .un import UN, from_un
from .years import ENDS, SHARES, Yearly, in_part_year, with_sexes_joined

_FIGURES = ("completeness", "low", "high", "deaths_registered", "deaths_expected")
SCHEMA = {"year": WHOLE, "source": TEXT, **reals(*_FIGURES), "meets_target": TEXT}
LINKED = "linked"
_MEETS_TARGET = {BELOW: "no", MEETS: "yes", UNCERTAIN: "uncertain", UNJUDGED: "uncertain"}


def by_source(data: Dataset, settings: Settings) -> dict[str, Yearly]:
    def compute() -> dict[str, Yearly]:
        deaths, sources = with_late_deaths(data) if settings.annual.late else data, {}
        with np.errstate(all="ignore"):
            if len(data.periods) and len(data.deaths):
                sources["censuses"] = from_censuses(deaths, settings)
            if settings.annual.all_ages and len(data.deaths):
                sources[UNDER_5] = children_by_year(deaths)
            if settings.annual.all_ages and "censuses" in sources:
                sources[ALL_AGES] = all_ages_by_year(deaths, sources["censuses"], sources[UNDER_5])
            return _finished(sources, data, settings) | other_sources(data, settings)

    return data.remembered(("by source", *choices(settings)), compute)


def other_sources(data: Dataset, settings: Settings) -> dict[str, Yearly]:
    """Those that need no pair of censuses."""

    def compute() -> dict[str, Yearly]:
        deaths = with_late_deaths(data) if settings.annual.late else data
        with np.errstate(all="ignore"):
            measured = {LINKED: _from_links(data, settings)} if len(data.linked) else {}
            of_un = {UN: from_un(deaths)} if data.countries else {}
            users = dict(from_expected(deaths, [*measured, *of_un, *[UNDER_5, ALL_AGES] * settings.annual.all_ages]))
            sources = dict(adair_lopez(deaths, settings)) | users | of_un
            return _finished({name: _with_share(rows) for name, rows in sources.items()}, data, settings) | measured

    return data.remembered(("other sources", *choices(settings)), compute)


def choices(settings: Settings) -> tuple[Hashable, ...]:
    """The settings that the sources' figures depend on."""
    return settings.annual, replace(settings.estimate, share=False), settings.linked, settings.borrowing


def _from_links(data: Dataset, settings: Settings) -> Yearly:
    rows = linked.by_year(data, settings.linked)
    shares = {share: rows.values[end] for share, end in zip(SHARES, ENDS, strict=True)}
    return replace(rows, values=rows.values | shares | {"deaths_expected": rows.values["deaths_estimated"]})


def _with_share(rows: Yearly) -> Yearly:
    """Expected deaths are true ones already, so only an interval that passes 100% is changed."""
    completeness, low, high = figures = np.array([rows.scalar(name) for name in _FIGURES[:3]])
    capped = Level(np.log(completeness), np.maximum(np.log(high / low) / (2 * Z_95), 1e-3)).share()
    shares = np.where(high > 1, capped, np.minimum(figures, 1))
    return replace(rows, values=rows.values | dict(zip(SHARES, shares, strict=True)))


def _finished(sources: dict[str, Yearly], data: Dataset, settings: Settings) -> dict[str, Yearly]:
    """With the warnings of part years and, under --late, the allowance's notes and error."""
    late = settings.annual.late
    for rows in sources.values():
        rows.notes.add(in_part_year(rows, with_late_deaths(data) if late else data), annual_notes.YEAR_INCOMPLETE)
    return {name: with_late_notes(rows, data) for name, rows in sources.items()} if late else sources


def annual(data: Dataset, settings: Settings) -> pd.DataFrame:
    found = by_source(data, settings)
    if settings.annual.both_sexes:
        found = {name: with_sexes_joined(rows) for name, rows in found.items()}
    parts = [replace(own, values=own.values | {"source": np.full(len(own), n)}) for n, own in enumerate(found.values())]
    seen = np.concatenate([data.periods.place, data.deaths.place, data.summary.place, *(own.place for own in parts)])
    rows = Yearly.concat([*parts, _unserved(data, seen, parts)])
    rank = group_rows(np.concatenate([seen, rows.place]))[0][len(seen) :]
    rows = rows.take(np.lexsort((rows.scalar("source"), rows.year, rank)))
    figures = {name: rows.scalar(name) for name in _FIGURES}
    share, low, high = (rows.scalar(name) for name in SHARES)
    if settings.estimate.share:
        with np.errstate(all="ignore"):
            expected = np.where(share > 0, figures["deaths_registered"] / share, figures["deaths_expected"])
        figures |= {"completeness": share, "low": low, "high": high, "deaths_expected": expected}
    verdicts = judge(share, low, high, rows.notes, settings.annual.target)
    figures["meets_target"] = np.array([_MEETS_TARGET[verdict] for verdict in VERDICTS], dtype=object)[verdicts]
    names = np.array([*found, None], dtype=object)[np.nan_to_num(rows.scalar("source"), nan=-1).astype(int)]
    part = Part(np.arange(len(rows)), rows.notes, {"year": np.floor(rows.year), "source": names}, figures)
    return table(place_keys(data, rows.place), [part], SCHEMA)


def _unserved(data: Dataset, seen: Array, parts: list[Yearly]) -> Yearly:
    """One skipped row for each place of a location that no source has a row for."""
    served = np.concatenate([np.zeros(0, dtype=int), *(own.location for own in parts)])
    place = seen[group_rows(seen)[1]]
    place = place[~np.isin(location_of(place), served)]
    notes = Notes.blank(len(place))
    notes.add(
        ~np.isin(place, np.concatenate([data.deaths.place, data.summary.place, data.delays.place])),
        annual_notes.NEEDS_YEARS,
    )
    notes.add(True, annual_notes.NEEDS_SOURCE)
    return Yearly({}, place, np.full(len(place), np.nan), notes)
