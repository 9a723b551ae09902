"""Each place's latest figure and its verdict: a row for both sexes, and one for each sex that is given."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.arrays import Array, group_rows
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.series import BOTH, FEMALE, MALE, SEXES, location_of, place_of
from ...data.verdicts import BELOW, VERDICTS
from ...messages import verdict_notes
from ...settings import Settings
from ..annual.children import ALL_AGES, UNDER_5
from ..annual.tables import choices
from ..check import places_without_periods
from ..results import TEXT, Part, place_keys, reals, table
from ..years import ENDS
from .candidates import DECIDE_NOTHING, Candidates, with_both_sexes
from .figures import CENSUSES, candidates, of_children_and_all_ages, years_by_censuses
from .later_years import warn_if_deaths_stop, warn_if_overtaken
from .sources import judged, of_same_periods, warn_of_other_sources, with_all_ages

SCHEMA = {"source": TEXT, **reals(*ENDS), "verdict": TEXT}
UNDERCOUNTS = (0.05, 0.1)


def verdicts(data: Dataset, settings: Settings, undercount: float | None = None) -> pd.DataFrame:
    sources, rows = _candidates(data, settings, undercount)
    chosen = rows.take(_chosen(rows))
    _warn_of_later(chosen, rows)
    latest = with_all_ages(chosen, data, settings, len(sources), undercount)
    years = with_both_sexes(years_by_censuses(data, settings, undercount))
    warn_if_overtaken(latest, chosen, years, settings.annual.target)
    warn_if_deaths_stop(latest, years, data)
    warn_of_other_sources(latest, chosen.source, rows, sources, settings)
    places = _places(data)
    unserved = _without_figures(data, places[~np.isin(places, latest.place)])
    latest = _in_input_order(Candidates.concat([latest, unserved]), places)
    verdict = judged(latest, settings)
    is_below = verdict == VERDICTS.index(BELOW)
    for sex, note in ((MALE, verdict_notes.MEN_BELOW), (FEMALE, verdict_notes.WOMEN_BELOW)):
        one_sex_below = np.isin(latest.location, latest.location[is_below & (latest.sex == sex)])
        latest.notes.add(one_sex_below & (latest.sex == BOTH) & ~is_below, note)
    latest.notes.add(data.is_sum(latest.location), verdict_notes.SUM_OF_OTHERS)
    return _table(data, latest, verdict, [*sources, ALL_AGES])


def _without_figures(data: Dataset, place: Array) -> Candidates:
    """A skipped row for each place that no source serves, with the reason."""
    notes = Notes.blank(len(place))
    has_tables = np.bincount(data.censuses.location, minlength=len(data.locations)) > len(SEXES)
    notes.add(has_tables[location_of(place)] & bool(data.rejected), verdict_notes.TABLES_LEFT_OUT)
    notes.add(True, verdict_notes.NEEDS_TWO_CENSUSES)
    no_date = np.full(len(place), np.nan)
    return Candidates({}, place, np.full(len(place), -1), no_date, no_date, notes)


def sensitivity(data: Dataset, settings: Settings) -> pd.DataFrame:
    """The verdicts as they are, with a blank `undercount`, and as they would be if the censuses missed more people."""
    frames = [verdicts(data, settings, undercount) for undercount in (None, *UNDERCOUNTS)]
    for frame, undercount in zip(frames, (np.nan, *UNDERCOUNTS), strict=True):
        frame.insert(list(frame).index("completeness"), "undercount", undercount)
    return pd.concat(frames).sort_index(kind="stable").reset_index(drop=True)


def history(data: Dataset, settings: Settings) -> pd.DataFrame:
    """Every figure from the source that each verdict rests on, in the order of time."""
    sources, rows = _candidates(data, settings)
    source_of_place = np.zeros(len(SEXES) * len(data.locations), dtype=int)
    chosen = _chosen(rows)
    source_of_place[rows.place[chosen]] = rows.source[chosen]
    rows = _in_input_order(rows.take(rows.source == source_of_place[rows.place]), _places(data))
    rows = with_all_ages(rows, data, settings, len(sources))
    return _table(data, rows, judged(rows, settings), [*sources, ALL_AGES])


def of_every_source(data: Dataset, settings: Settings) -> pd.DataFrame:
    """Each source's latest figure, judged alone. Children and all ages have the period of the adults."""
    sources, rows = _candidates(data, settings)
    rows = rows.take(~rows.notes.skipped)
    order = np.lexsort((*_preference(rows), rows.place))
    _, first_in_order = group_rows(rows.place[order], rows.source[order])
    latest = rows.take(order[first_in_order])
    has_censuses = np.isin(latest.place, latest.place[latest.source == 0])
    latest.notes[has_censuses] = latest.notes[has_censuses].without(verdict_notes.FROM_ANOTHER_SOURCE)
    parts = [latest]
    for source, by_age in enumerate(of_children_and_all_ages(data, settings, None), len(sources)):
        position = of_same_periods(latest, by_age)
        by_age = by_age.take(position[position >= 0])
        parts.append(replace(by_age, source=np.full(len(by_age), source)))
    rows = _in_input_order(Candidates.concat(parts), _places(data))
    return _table(data, rows, judged(rows, settings), [*sources, UNDER_5, ALL_AGES])


def projected_years(data: Dataset, settings: Settings, location: int) -> pd.DataFrame:
    """One location's single years by the censuses, with both sexes joined."""
    rows = with_both_sexes(years_by_censuses(data, settings))
    rows = _in_input_order(rows.take(rows.location == location), _places(data))
    return _table(data, rows, judged(rows, settings), [CENSUSES])


def _candidates(data: Dataset, settings: Settings, undercount: float | None = None) -> tuple[list[str], Candidates]:
    key = ("candidates", *choices(settings), undercount)
    return data.remembered(key, lambda: candidates(data, settings, undercount))


def _preference(rows: Candidates) -> tuple[Array, ...]:
    """Keys for `lexsort`, in which the last sorts first: the best source, a sound figure, a year, and the latest."""
    return -rows.date2, ~rows.is_a_year, rows.notes.has(*DECIDE_NOTHING), rows.source


def _chosen(rows: Candidates) -> Array:
    """For each place, the latest figure of the best source that has one. Part years and shocks come last.

    An old figure for both sexes does not stand where one sex has a newer one. A year is among the censuses' figures
    only where it takes its period's place.
    """
    lacks_a_sex = (rows.source == 0) & rows.notes.has(verdict_notes.NEEDS_MEN, verdict_notes.NEEDS_WOMEN)
    outdates = lacks_a_sex & np.isin(rows.place, rows.place[(rows.source == 0) & ~rows.notes.skipped])
    is_unusable = rows.notes.skipped & ~outdates
    order = np.lexsort((*_preference(rows), is_unusable, rows.place))
    _, first_in_order = group_rows(rows.place[order])
    return np.asarray(order[first_in_order])


def _warn_of_later(latest: Candidates, rows: Candidates) -> None:
    """Warn where the chosen source has a later period or year, which was not used. `latest` is sorted by place."""
    chosen = np.searchsorted(latest.place, rows.place)
    later = (rows.source == latest.source[chosen]) & (rows.middle > latest.middle[chosen] + 0.5)
    by_censuses = latest.source == 0
    latest.notes.add(by_censuses & np.isin(latest.place, rows.place[later]), verdict_notes.LATER_PERIOD_SKIPPED)
    passed_over = np.isin(latest.place, rows.place[later & ~rows.notes.skipped])
    latest.notes.add(~by_censuses & passed_over, verdict_notes.LATER_YEARS_PASSED_OVER)


def _places(data: Dataset) -> Array:
    """In the order of the input, with both sexes for every location."""
    input_places = np.concatenate([data.periods.place, places_without_periods(data), data.censuses.place])
    return np.asarray(pd.unique(np.concatenate([input_places, place_of(location_of(input_places), BOTH)])))


def _in_input_order(rows: Candidates, places: Array) -> Candidates:
    """By location as in `places`, then both sexes, men and women, then by date."""
    location_order, _ = group_rows(np.concatenate([location_of(places), rows.location]))
    sex_order = (rows.sex + 1) % len(SEXES)
    return rows.take(np.lexsort((rows.middle, sex_order, location_order[len(places) :])))


def _table(data: Dataset, rows: Candidates, verdict: Array, sources: list[str]) -> pd.DataFrame:
    keys = place_keys(data, rows.place) | {"date1": rows.date1, "date2": rows.date2}
    labels = {
        "source": np.array([*sources, None], dtype=object)[rows.source],
        "verdict": np.array(VERDICTS, dtype=object)[verdict],
    }
    figures = {end: rows.scalar(end) for end in ENDS}
    return table(keys, [Part(np.arange(len(rows)), rows.notes, labels, figures)], SCHEMA)
