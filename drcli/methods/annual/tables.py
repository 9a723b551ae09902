"""A row for each place, year and source. Sources stand side by side, and are never averaged."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.arrays import Array, group_rows
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.series import location_of
from ...data.verdicts import BELOW, MEETS, UNCERTAIN, UNJUDGED, VERDICTS
from ...messages import annual_notes
from ...settings import Settings
from .. import linked
from ..results import TEXT, WHOLE, Part, place_keys, reals, table
from ..verdict_rule import judge
from ..years import ENDS, SHARES, Yearly, in_part_year, with_sexes_joined
from .adair_lopez import adair_lopez
from .censuses import from_censuses
from .children import ALL_AGES, UNDER_5, all_ages_by_year, children_by_year
from .expected import from_expected
from .late import with_late_deaths, with_late_notes
from .un import UN, from_un

_FIGURES = ("completeness", "low", "high", "deaths_registered", "deaths_expected")
SCHEMA = {"year": WHOLE, "source": TEXT, **reals(*_FIGURES), "meets_target": TEXT}
LINKED = "linked"
_MEETS_TARGET = {BELOW: "no", MEETS: "yes", UNCERTAIN: "uncertain", UNJUDGED: "uncertain"}


def by_source(data: Dataset, settings: Settings) -> dict[str, Yearly]:
    """The yearly rows of every source that the data allow, by the source's name."""

    def compute() -> dict[str, Yearly]:
        deaths = with_late_deaths(data) if settings.annual.late else data
        sources = {}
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
    """The sources that need no pair of censuses."""

    def compute() -> dict[str, Yearly]:
        deaths = with_late_deaths(data) if settings.annual.late else data
        with np.errstate(all="ignore"):
            measured = {LINKED: _from_links(data, settings)} if len(data.linked) else {}
            of_un = {UN: from_un(deaths)} if data.countries else {}
            taken_names = [*measured, *of_un]
            if settings.annual.all_ages:
                taken_names += [UNDER_5, ALL_AGES]
            of_user = dict(from_expected(deaths, taken_names))
            sources = dict(adair_lopez(deaths, settings)) | of_user | of_un
            sources = {name: _with_share(rows) for name, rows in sources.items()}
            return _finished(sources, data, settings) | measured

    return data.remembered(("other sources", *choices(settings)), compute)


def choices(settings: Settings) -> tuple[Hashable, ...]:
    """The settings that the sources' figures depend on."""
    return settings.annual, replace(settings.estimate, share=False), settings.linked, settings.borrowing


def _from_links(data: Dataset, settings: Settings) -> Yearly:
    rows = linked.by_year(data, settings.linked)
    return _with_share(replace(rows, values=rows.values | {"deaths_expected": rows.values["deaths_estimated"]}))


def _with_share(rows: Yearly) -> Yearly:
    """Add the SHARES. A ratio to expected deaths is a share already, so it and its interval are only cut at 1."""
    shares = {share: np.minimum(rows.scalar(end), 1) for share, end in zip(SHARES, ENDS, strict=True)}
    return replace(rows, values=rows.values | shares)


def _finished(sources: dict[str, Yearly], data: Dataset, settings: Settings) -> dict[str, Yearly]:
    """Add the warning for incomplete years and, under --late, the notes and error of the deaths that were added."""
    late = settings.annual.late
    for rows in sources.values():
        rows.notes.add(in_part_year(rows, with_late_deaths(data) if late else data), annual_notes.YEAR_INCOMPLETE)
    return {name: with_late_notes(rows, data) for name, rows in sources.items()} if late else sources


def annual(data: Dataset, settings: Settings) -> pd.DataFrame:
    sources = by_source(data, settings)
    if settings.annual.both_sexes:
        sources = {name: with_sexes_joined(rows) for name, rows in sources.items()}
    rows = _in_table_order(data, list(sources.values()))
    figures = {name: rows.scalar(name) for name in _FIGURES}
    share, low, high = (rows.scalar(name) for name in SHARES)
    if settings.estimate.share:
        with np.errstate(all="ignore"):
            expected = np.where(share > 0, figures["deaths_registered"] / share, figures["deaths_expected"])
        figures |= {"completeness": share, "low": low, "high": high, "deaths_expected": expected}
    verdicts = judge(share, low, high, rows.notes, settings.annual.target)
    figures["meets_target"] = np.array([_MEETS_TARGET[verdict] for verdict in VERDICTS], dtype=object)[verdicts]
    source_number = np.nan_to_num(rows.scalar("source"), nan=-1).astype(int)
    source_names = np.array([*sources, None], dtype=object)
    labels = {"year": np.floor(rows.year), "source": source_names[source_number]}
    part = Part(np.arange(len(rows)), rows.notes, labels, figures)
    return table(place_keys(data, rows.place), [part], SCHEMA)


def _in_table_order(data: Dataset, sources: list[Yearly]) -> Yearly:
    """All rows, by place as in the input, then by year, then by `source`, which is a position in `sources`."""
    numbered = [
        replace(source, values=source.values | {"source": np.full(len(source), number)})
        for number, source in enumerate(sources)
    ]
    places_of_sources = [source.place for source in sources]
    input_places = np.concatenate([data.periods.place, data.deaths.place, data.summary.place, *places_of_sources])
    rows = Yearly.concat([*numbered, _unserved(data, input_places, sources)])
    place_order, _ = group_rows(np.concatenate([input_places, rows.place]))
    place_order = place_order[len(input_places) :]
    return rows.take(np.lexsort((rows.scalar("source"), rows.year, place_order)))


def _unserved(data: Dataset, input_places: Array, sources: list[Yearly]) -> Yearly:
    """One skipped row for each place of a location that no source has a row for."""
    served = np.concatenate([np.zeros(0, dtype=int), *(source.location for source in sources)])
    _, first_rows = group_rows(input_places)
    place = input_places[first_rows]
    place = place[~np.isin(location_of(place), served)]
    has_years = np.isin(place, np.concatenate([data.deaths.place, data.summary.place, data.delays.place]))
    notes = Notes.blank(len(place))
    notes.add(~has_years, annual_notes.NEEDS_YEARS)
    notes.add(True, annual_notes.NEEDS_SOURCE)
    return Yearly({}, place, np.full(len(place), np.nan), notes)
