"""The t-test on each place's completeness values, and its category."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.arrays import Array, group_rows
from ...data.notes import OK, WARNING, Notes
from ...data.series import Dataset
from ...messages import method_notes, phrases
from ...messages.note_lists import NO_NOTES, note_list
from ...settings import Settings
from ...settings.options import Classify
from ..results import TEXT, WHOLE, Part, place_keys, reals, table
from .values import BASES, CENSUS_YEAR, GIVEN, PERIOD, Values, candidates

SCHEMA = (
    {"n": WHOLE, **reals("completeness", "t", "t_critical", "p_value", "significance_index")}
    | dict.fromkeys(("category", "interpretation", "basis"), TEXT)
)  # fmt: skip
DETAILS = {**reals("year", "q15_60_registered", "q15_60_dcmd", "completeness"), "basis": TEXT}
CATEGORIES = {
    "I": "evaluation failure",
    "II": "probabilistically incomplete",
    "III": "evaluation failure",
    "IV": "probabilistically complete",
}
_WHAT_EACH_NEEDS = np.array([phrases.COMPLETENESS_ROWS, phrases.CENSUS_YEARS, phrases.PERIODS], dtype=object)
MOST_WARNINGS = 4  # of a place's values
WIDE_SPREAD = 0.1  # a standard deviation that leaves the test little power


@dataclass(frozen=True)
class _Sample:
    place: Array
    basis: Array  # (places)
    values: Values  # on each place's basis, by place and year
    owner: Array  # each value's position among the places


def _sample(data: Dataset, settings: Settings) -> _Sample:
    found, options = candidates(data, settings), settings.classify
    seen = np.concatenate(
        [data.periods.place, data.completeness.place[~data.completeness.rejected], data.lone_censuses]
    )
    place = seen[group_rows(seen)[1]]
    position = np.zeros(place.max(initial=0) + 1, dtype=int)
    position[place] = np.arange(len(place))
    owner = position[found.place]
    if options.basis == "auto":
        given, years, periods = (
            np.bincount(owner, (found.basis == basis) & ~found.notes.skipped, len(place)) for basis in range(3)
        )
        by_year = (years >= options.min_n) | ((years > 0) & (years >= periods)) | np.isin(place, data.lone_censuses)
        tabled = (given > 0) | ~np.isin(place, np.concatenate([data.periods.place, data.lone_censuses]))
        basis = np.select([tabled, by_year], [GIVEN, CENSUS_YEAR], PERIOD)
    else:
        basis = np.full(len(place), list(BASES).index(options.basis))
    rows = np.flatnonzero(found.basis == basis[owner])
    rows = rows[np.lexsort((found.year[rows], owner[rows]))]
    return _Sample(place, basis, found.take(rows), owner[rows])


def details(data: Dataset, settings: Settings) -> pd.DataFrame:
    sample = _sample(data, settings)
    values = sample.values
    rows = Part(sample.owner, values.notes, {"year": values.year, "basis": BASES[values.basis]}, values.values)
    empty = np.setdiff1d(np.arange(len(sample.place)), sample.owner)
    notes = Notes.blank(len(empty))
    notes.add(True, method_notes.NO_VALUES)
    none = Part(empty, notes, {"basis": BASES[sample.basis[empty]]}, {})
    return table(place_keys(data, sample.place), [rows, none], DETAILS)


def classify(data: Dataset, settings: Settings) -> pd.DataFrame:
    sample, options = _sample(data, settings), settings.classify
    usable = ~sample.values.notes.skipped
    owner, size = sample.owner[usable], len(sample.place)
    n = np.bincount(owner, minlength=size)
    with np.errstate(all="ignore"):

        def centred(values: Array) -> tuple[Array, Array]:
            mean = np.bincount(owner, values[usable], size) / n
            return mean, values[usable] - mean[owner]

        mean, deviation = centred(sample.values.scalar("completeness"))
        time = centred(sample.values.year)[1]
        squares = np.bincount(owner, deviation**2, size)
        correlation = np.bincount(owner, deviation * time, size) / np.sqrt(squares * np.bincount(owner, time**2, size))
        # Rounding keeps 0.95, 0.95, 0.95 at a mean of exactly 0.95, with no spread.
        mean, spread = np.round(mean, 12), np.round(np.sqrt(squares / (n - 1)), 12)
        figures = t_test(mean, spread, n, options.alpha)
    significant, high = np.abs(figures["t"]) > figures["t_critical"], mean > options.threshold
    code = np.where(significant, np.where(high, 0, 1), np.where(high, 3, 2))
    figures["category"] = np.array(list(CATEGORIES), dtype=object)[code]
    figures["interpretation"] = np.array(list(CATEGORIES.values()), dtype=object)[code]
    notes = _notes(data, sample, n, options)
    _explain_categories(notes, figures["category"], mean, spread, correlation, n)
    notes = _with_remarks_on_values(notes, sample)
    labels = {"n": n, "basis": BASES[sample.basis]}
    part = Part(np.arange(size), notes, labels, figures | {"completeness": mean})
    return table(place_keys(data, sample.place), [part], SCHEMA)


def t_test(mean: Array, spread: Array, n: Array, alpha: float) -> dict[str, Array]:
    """T = (1 - mean) / (S / sqrt(n)): one-tailed for T >= 0, two-tailed for T < 0."""
    from scipy.special import stdtr, stdtrit

    t = np.where(mean == 1, 0, (1 - mean) / (spread / np.sqrt(n)))
    freedom, tails = np.maximum(n - 1, 1), np.where(t < 0, 2, 1)
    case, first = group_rows(freedom, tails)
    critical = -stdtrit(freedom[first], alpha / tails[first])[case]
    p_value = tails * stdtr(freedom, -np.abs(t))
    return {"t": t, "t_critical": critical, "p_value": p_value, "significance_index": np.abs(t) / critical - 1}


def _first_notes(sample: _Sample, chosen: Array) -> Array:
    """For each place, the note of its first chosen value."""
    lists = Notes.blank(len(sample.place)).lists
    lists[sample.owner[chosen][::-1]] = sample.values.notes.lists[chosen][::-1]
    return lists


def _notes(data: Dataset, sample: _Sample, n: Array, options: Classify) -> Notes:
    notes, unit = Notes.blank(len(n)), _WHAT_EACH_NEEDS[sample.basis]
    lost = _first_notes(sample, sample.values.notes.skipped)
    lost[np.isin(sample.place, data.lone_censuses) & (sample.basis != GIVEN)] = note_list(
        [method_notes.ONLY_ONE_CENSUS]
    )
    lacks = {"needed": options.min_n, "unit": unit, "count": n}
    notes.add((n < options.min_n) & (lost != NO_NOTES), method_notes.VALUES_LOST(**lacks, reason=lost))
    notes.add(n < options.min_n, method_notes.TOO_FEW_VALUES(**lacks))
    notes.add(n == 2, method_notes.TWO_VALUES)
    notes.add(lost != NO_NOTES, method_notes.SOME_VALUES_MISSING(reason=lost))
    notes.add(np.isin(sample.place, data.completeness.place[data.completeness.rejected]), method_notes.VALUE_REJECTED)
    return notes


def _explain_categories(notes: Notes, category: Array, mean: Array, spread: Array, trend: Array, n: Array) -> None:
    notes.add((category == "I") & (mean > 1), method_notes.ABOVE_ONE)
    notes.add((category == "I") & (mean <= 1), method_notes.JUST_UNDER_ONE)
    drifting = (np.abs(trend) > 0.8) & (spread > 0.03) & (n > 2)
    direction = np.where(trend > 0, np.array(phrases.RISING), np.array(phrases.FALLING))
    notes.add((category == "III") & drifting, method_notes.TREND_IN_VALUES(direction=direction))
    notes.add((category == "III") & ~drifting & (n <= 4), method_notes.FEW_VALUES)
    notes.add((category == "III") & ~drifting & (n > 4), method_notes.VALUES_VARY)
    notes.add(
        (category == "IV") & ((spread > WIDE_SPREAD) | (mean > 1.2)),
        method_notes.WEAK_EVIDENCE,
    )
    notes.add(spread == 0, method_notes.EQUAL_VALUES)


def _with_remarks_on_values(notes: Notes, sample: _Sample) -> Notes:
    own = sample.values.notes
    for level in (WARNING, OK):
        waiting = (own.level == level) & own.any
        for _ in range(MOST_WARNINGS if level == WARNING else 1):
            if waiting.any():
                lists = _first_notes(sample, waiting)
                notes.carry(lists != NO_NOTES, lists, level)
                waiting &= own.lists != lists[sample.owner]
    notes.add(sample.basis == PERIOD, method_notes.PERIODS_SHARE_CENSUS)
    return notes
