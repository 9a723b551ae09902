"""Each place's latest figure and its verdict: a row for both sexes, and one for each sex that is given."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...common.arrays import Array, group_rows
from ...data.notes import Notes
from ...data.series import BOTH, FEMALE, MALE, SEXES, Dataset, location_of, place_of
from ...data.verdicts import BELOW, VERDICTS
from ...messages import annual_notes, verdict_notes
from ...settings import Settings
from ..check import places_without_periods
from ..results import TEXT, Part, place_keys, reals, table
from .figures import CENSUSES, ENDS, Candidates, candidates, years_by_censuses
from .rule import judge

SCHEMA = {"source": TEXT, **reals(*ENDS), "verdict": TEXT}
_DECIDE_NOTHING = (
    annual_notes.YEAR_INCOMPLETE, annual_notes.PANDEMIC_YEAR, annual_notes.SHOCK_YEAR, annual_notes.EXPECTED_IN_PANDEMIC
)  # fmt: skip


def verdicts(data: Dataset, settings: Settings) -> pd.DataFrame:
    sources, rows = _candidates(data, settings)
    latest = rows.take(chosen := _chosen(rows))
    _warn_of_later(latest, rows)
    places = _places(data)
    unserved = places[~np.isin(places, rows.place[chosen])]
    blank, notes = np.full(len(unserved), np.nan), Notes.blank(len(unserved))
    notes.add(True, verdict_notes.NEEDS_TWO_CENSUSES)
    latest = Candidates.concat([latest, Candidates({}, unserved, np.full(len(unserved), -1), blank, blank, notes)])
    latest = _in_input_order(latest, places)
    found = _judged(latest, settings)
    is_below = found == VERDICTS.index(BELOW)
    for sex, note in ((MALE, verdict_notes.MEN_BELOW), (FEMALE, verdict_notes.WOMEN_BELOW)):
        one_sex_below = np.isin(latest.location, latest.location[is_below & (latest.sex == sex)])
        latest.notes.add(one_sex_below & (latest.sex == BOTH) & ~is_below, note)
    latest.notes.add(data.is_sum(latest.location), verdict_notes.SUM_OF_OTHERS)
    return _table(data, latest, found, sources)


def history(data: Dataset, settings: Settings) -> pd.DataFrame:
    """Every figure from the source that each verdict rests on, in the order of time."""
    sources, rows = _candidates(data, settings)
    source = np.zeros(len(SEXES) * len(data.locations), dtype=int)
    chosen = _chosen(rows)
    source[rows.place[chosen]] = rows.source[chosen]
    rows = _in_input_order(rows.take(rows.source == source[rows.place]), _places(data))
    return _table(data, rows, _judged(rows, settings), sources)


def projected_years(data: Dataset, settings: Settings, location: int) -> pd.DataFrame:
    """One location's single years by the censuses, with both sexes joined."""
    rows = _in_input_order(years_by_censuses(data, settings, location), _places(data))
    return _table(data, rows, _judged(rows, settings), [CENSUSES])


def _candidates(data: Dataset, settings: Settings) -> tuple[list[str], Candidates]:
    return data.remembered(("verdicts", settings.annual, settings.estimate), lambda: candidates(data, settings))


def _chosen(rows: Candidates) -> Array:
    """For each place, the latest figure of the best source that has one. Part years and shocks come last."""
    keys = (-rows.date2, rows.notes.has(*_DECIDE_NOTHING), rows.source, rows.notes.skipped, rows.place)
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


def _places(data: Dataset) -> Array:
    """In the order of the input, with both sexes for every location."""
    given = np.concatenate([data.periods.place, places_without_periods(data), data.censuses.place])
    return np.asarray(pd.unique(np.concatenate([given, place_of(location_of(given), BOTH)])))


def _in_input_order(rows: Candidates, places: Array) -> Candidates:
    position = group_rows(np.concatenate([location_of(places), rows.location]))[0][len(places) :]
    return rows.take(np.lexsort((rows.date2, (rows.sex + 1) % len(SEXES), position)))


def _judged(rows: Candidates, settings: Settings) -> Array:
    completeness, low, high = (rows.scalar(end) for end in ENDS)
    return judge(completeness, low, high, rows.notes, settings.annual.target)


def _table(data: Dataset, rows: Candidates, found: Array, sources: list[str]) -> pd.DataFrame:
    keys = place_keys(data, rows.place) | {"date1": rows.date1, "date2": rows.date2}
    labels = {
        "source": np.array([*sources, None], dtype=object)[rows.source],
        "verdict": np.array(VERDICTS, dtype=object)[found],
    }
    return table(
        keys, [Part(np.arange(len(rows)), rows.notes, labels, {end: rows.scalar(end) for end in ENDS})], SCHEMA
    )
