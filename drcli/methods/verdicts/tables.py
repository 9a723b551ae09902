"""Each place's latest figure and its verdict: a row for both sexes, and one for each sex that is given."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.arrays import Array, group_rows, last_of_place, time_span
from ...data.notes import Notes
from ...data.series import BOTH, FEMALE, MALE, SEXES, Dataset, location_of, place_of
from ...data.verdicts import BELOW, VERDICTS
from ...messages import annual_notes, verdict_notes
from ...settings import Settings
from ..annual.children import ALL_AGES, UNDER_5
from ..annual.tables import choices
from ..annual.years import ENDS
from ..check import places_without_periods
from ..results import TEXT, Part, place_keys, reals, table
from .figures import CENSUSES, Candidates, candidates, of_children_and_all_ages, years_by_censuses
from .sources import DECIDE_NOTHING, judged, of_same_periods, warn_of_other_sources, with_all_ages

SCHEMA = {"source": TEXT, **reals(*ENDS), "verdict": TEXT}
UNDERCOUNTS = (0.05, 0.1)


def verdicts(data: Dataset, settings: Settings, undercount: float | None = None) -> pd.DataFrame:
    sources, rows = _candidates(data, settings, undercount)
    latest = rows.take(chosen := _chosen(rows))
    _warn_of_later(latest, rows)
    _warn_if_overtaken(latest, data, settings)
    chosen_source = latest.source
    latest = with_all_ages(latest, data, settings, len(sources), undercount)
    warn_of_other_sources(latest, chosen_source, rows, sources, settings)
    places = _places(data)
    unserved = places[~np.isin(places, rows.place[chosen])]
    blank, notes = np.full(len(unserved), np.nan), Notes.blank(len(unserved))
    has_tables = np.bincount(data.censuses.location, minlength=len(data.locations)) > len(SEXES)
    notes.add(has_tables[location_of(unserved)] & bool(data.rejected), verdict_notes.TABLES_LEFT_OUT)
    notes.add(True, verdict_notes.NEEDS_TWO_CENSUSES)
    latest = Candidates.concat([latest, Candidates({}, unserved, np.full(len(unserved), -1), blank, blank, notes)])
    latest = _in_input_order(latest, places)
    found = judged(latest, settings)
    is_below = found == VERDICTS.index(BELOW)
    for sex, note in ((MALE, verdict_notes.MEN_BELOW), (FEMALE, verdict_notes.WOMEN_BELOW)):
        one_sex_below = np.isin(latest.location, latest.location[is_below & (latest.sex == sex)])
        latest.notes.add(one_sex_below & (latest.sex == BOTH) & ~is_below, note)
    latest.notes.add(data.is_sum(latest.location), verdict_notes.SUM_OF_OTHERS)
    return _table(data, latest, found, [*sources, ALL_AGES])


def sensitivity(data: Dataset, settings: Settings) -> pd.DataFrame:
    """The verdicts as they are, with a blank `undercount`, and as they would be if the censuses missed more people."""
    tables = [verdicts(data, settings, undercount) for undercount in (None, *UNDERCOUNTS)]
    for part, undercount in zip(tables, (np.nan, *UNDERCOUNTS), strict=True):
        part.insert(list(part).index("completeness"), "undercount", undercount)
    return pd.concat(tables).sort_index(kind="stable").reset_index(drop=True)


def history(data: Dataset, settings: Settings) -> pd.DataFrame:
    """Every figure from the source that each verdict rests on, in the order of time."""
    sources, rows = _candidates(data, settings)
    source = np.zeros(len(SEXES) * len(data.locations), dtype=int)
    chosen = _chosen(rows)
    source[rows.place[chosen]] = rows.source[chosen]
    rows = _in_input_order(rows.take(rows.source == source[rows.place]), _places(data))
    rows = with_all_ages(rows, data, settings, len(sources))
    return _table(data, rows, judged(rows, settings), [*sources, ALL_AGES])


def of_every_source(data: Dataset, settings: Settings) -> pd.DataFrame:
    """Each source's latest figure, judged alone. Children and all ages have the period of the adults."""
    sources, rows = _candidates(data, settings)
    rows = rows.take(~rows.notes.skipped)
    order = np.lexsort((-rows.date2, rows.notes.has(*DECIDE_NOTHING), rows.source, rows.place))
    latest = rows.take(order[group_rows(rows.place[order], rows.source[order])[1]])
    parts = [latest]
    for source, by_age in enumerate(of_children_and_all_ages(data, settings, None), len(sources)):
        position = of_same_periods(latest, by_age)
        by_age = by_age.take(position[position >= 0])
        parts.append(replace(by_age, source=np.full(len(by_age), source)))
    rows = _in_input_order(Candidates.concat(parts), _places(data))
    return _table(data, rows, judged(rows, settings), [*sources, UNDER_5, ALL_AGES])


def projected_years(data: Dataset, settings: Settings, location: int) -> pd.DataFrame:
    """One location's single years by the censuses, with both sexes joined."""
    rows = years_by_censuses(data, settings)
    rows = _in_input_order(rows.take(rows.location == location), _places(data))
    return _table(data, rows, judged(rows, settings), [CENSUSES])


def _candidates(data: Dataset, settings: Settings, undercount: float | None = None) -> tuple[list[str], Candidates]:
    key = ("candidates", *choices(settings), undercount)
    return data.remembered(key, lambda: candidates(data, settings, undercount))


def _chosen(rows: Candidates) -> Array:
    """For each place, the latest figure of the best source that has one. Part years and shocks come last.

    An old figure for both sexes does not stand where one sex has a newer one.
    """
    lacks_a_sex = (rows.source == 0) & rows.notes.has(verdict_notes.NEEDS_MEN, verdict_notes.NEEDS_WOMEN)
    outdates = lacks_a_sex & np.isin(rows.place, rows.place[(rows.source == 0) & ~rows.notes.skipped])
    keys = (-rows.date2, rows.notes.has(*DECIDE_NOTHING), rows.source, rows.notes.skipped & ~outdates, rows.place)
    order = np.lexsort(keys)
    return np.asarray(order[group_rows(rows.place[order])[1]])


def _warn_of_later(latest: Candidates, rows: Candidates) -> None:
    """`latest` is sorted by place."""
    chosen = np.searchsorted(latest.place, rows.place)
    later = (rows.source == latest.source[chosen]) & (rows.date2 > latest.date2[chosen] + 0.5)
    by_censuses = latest.source == 0
    latest.notes.add(by_censuses & np.isin(latest.place, rows.place[later]), verdict_notes.LATER_PERIOD_SKIPPED)
    passed_over = np.isin(latest.place, rows.place[later & ~rows.notes.skipped])
    latest.notes.add(~by_censuses & passed_over, verdict_notes.LATER_YEARS_PASSED_OVER)


def _warn_if_overtaken(latest: Candidates, data: Dataset, settings: Settings) -> None:
    """A period's verdict does not stand against a later whole year that lies on the other side of the target."""
    last_year = time_span(data.deaths.place, data.deaths.time1, data.periods.place)[1]
    if not (last_year > time_span(data.periods.place, data.periods.date2, data.periods.place)[1]).any():
        return
    years, target = years_by_censuses(data, settings), settings.annual.target
    years = years.take(~years.notes.skipped & ~years.notes.has(*DECIDE_NOTHING, annual_notes.SHOCK_TAKEN_AS_REAL))
    row = last_of_place(years.place, years.date1, latest.place)
    year, low, high = (np.append(values, np.nan)[row] for values in (years.date1, *map(years.scalar, ENDS[1:])))
    later = (latest.source == 0) & (year > latest.date2)
    latest.notes.add(
        later & (high < target) & (latest.scalar("low") >= target), verdict_notes.LATER_YEARS_LOWER(year=year)
    )
    latest.notes.add(
        later & (low >= target) & (latest.scalar("high") < target), verdict_notes.LATER_YEARS_HIGHER(year=year)
    )


def _places(data: Dataset) -> Array:
    """In the order of the input, with both sexes for every location."""
    given = np.concatenate([data.periods.place, places_without_periods(data), data.censuses.place])
    return np.asarray(pd.unique(np.concatenate([given, place_of(location_of(given), BOTH)])))


def _in_input_order(rows: Candidates, places: Array) -> Candidates:
    position = group_rows(np.concatenate([location_of(places), rows.location]))[0][len(places) :]
    return rows.take(np.lexsort((rows.date2, (rows.sex + 1) % len(SEXES), position)))


def _table(data: Dataset, rows: Candidates, found: Array, sources: list[str]) -> pd.DataFrame:
    keys = place_keys(data, rows.place) | {"date1": rows.date1, "date2": rows.date2}
    labels = {
        "source": np.array([*sources, None], dtype=object)[rows.source],
        "verdict": np.array(VERDICTS, dtype=object)[found],
    }
    return table(
        keys, [Part(np.arange(len(rows)), rows.notes, labels, {end: rows.scalar(end) for end in ENDS})], SCHEMA
    )
