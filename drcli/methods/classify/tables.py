"""The t-test on each place's completeness values, and its category."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.arrays import Array, group_rows
from ...data.dataset import Dataset
from ...data.notes import OK, WARNING, Notes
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
    """The values that each place is tested on."""

    place: Array
    basis: Array  # (places)
    values: Values  # on each place's basis, by place and year
    owner: Array  # each value's position among the places


def _sample(data: Dataset, settings: Settings) -> _Sample:
    values, options = candidates(data, settings), settings.classify
    input_places = np.concatenate(
        [data.periods.place, data.completeness.place[~data.completeness.rejected], data.lone_censuses]
    )
    _, first_rows = group_rows(input_places)
    place = input_places[first_rows]
    position = np.zeros(place.max(initial=0) + 1, dtype=int)
    position[place] = np.arange(len(place))
    owner = position[values.place]
    if options.basis == "auto":
        basis = _automatic_basis(data, place, values, owner, options.min_n)
    else:
        basis = np.full(len(place), list(BASES).index(options.basis))
    rows = np.flatnonzero(values.basis == basis[owner])
    rows = rows[np.lexsort((values.year[rows], owner[rows]))]
    return _Sample(place, basis, values.take(rows), owner[rows])


def _automatic_basis(data: Dataset, place: Array, values: Values, owner: Array, min_n: int) -> Array:
    """The user's values if there are any; else census years, unless they are too few and periods give more."""

    def count(basis: int) -> Array:
        return np.bincount(owner, (values.basis == basis) & ~values.notes.skipped, len(place))

    year_count = count(CENSUS_YEAR)
    has_one_census = np.isin(place, data.lone_censuses)
    has_censuses = has_one_census | np.isin(place, data.periods.place)
    by_given = (count(GIVEN) > 0) | ~has_censuses
    by_year = (year_count >= min_n) | ((year_count > 0) & (year_count >= count(PERIOD))) | has_one_census
    return np.select([by_given, by_year], [GIVEN, CENSUS_YEAR], PERIOD)


def details(data: Dataset, settings: Settings) -> pd.DataFrame:
    sample = _sample(data, settings)
    values = sample.values
    rows = Part(sample.owner, values.notes, {"year": values.year, "basis": BASES[values.basis]}, values.values)
    without_values = np.setdiff1d(np.arange(len(sample.place)), sample.owner)
    notes = Notes.blank(len(without_values))
    notes.add(True, method_notes.NO_VALUES)
    empty_rows = Part(without_values, notes, {"basis": BASES[sample.basis[without_values]]}, {})
    return table(place_keys(data, sample.place), [rows, empty_rows], DETAILS)


def classify(data: Dataset, settings: Settings) -> pd.DataFrame:
    sample, options = _sample(data, settings), settings.classify
    with np.errstate(all="ignore"):
        n, mean, spread, correlation = _statistics(sample)
        figures = t_test(mean, spread, n, options.alpha)
    significant = np.abs(figures["t"]) > figures["t_critical"]
    high = mean > options.threshold
    in_category = [significant & high, significant & ~high, ~significant & ~high, ~significant & high]  # I to IV
    position = np.argmax(in_category, axis=0)
    figures["category"] = np.array(list(CATEGORIES), dtype=object)[position]
    figures["interpretation"] = np.array(list(CATEGORIES.values()), dtype=object)[position]
    notes = _notes(data, sample, n, options)
    _explain_categories(notes, figures["category"], mean, spread, correlation, n)
    notes = _with_remarks_on_values(notes, sample)
    labels = {"n": n, "basis": BASES[sample.basis]}
    part = Part(np.arange(len(n)), notes, labels, figures | {"completeness": mean})
    return table(place_keys(data, sample.place), [part], SCHEMA)


def _statistics(sample: _Sample) -> tuple[Array, Array, Array, Array]:
    """For each place: the number of values, their mean, their standard deviation, and their correlation with time."""
    usable = ~sample.values.notes.skipped
    owner = sample.owner[usable]
    completeness, year = sample.values.scalar("completeness")[usable], sample.values.year[usable]

    def sums(values: Array) -> Array:
        return np.bincount(owner, values, len(sample.place))

    n = np.bincount(owner, minlength=len(sample.place))
    mean = sums(completeness) / n
    deviation = completeness - mean[owner]
    centred_year = year - (sums(year) / n)[owner]
    squares = sums(deviation**2)
    correlation = sums(deviation * centred_year) / np.sqrt(squares * sums(centred_year**2))
    # Rounding keeps 0.95, 0.95, 0.95 at a mean of exactly 0.95, with no spread.
    return n, np.round(mean, 12), np.round(np.sqrt(squares / (n - 1)), 12), correlation


def t_test(mean: Array, spread: Array, n: Array, alpha: float) -> dict[str, Array]:
    """The test of Li, Mi and Tang, with n - 1 degrees of freedom. `spread` is S, and all arrays are (places).

        T = (1 - mean) / (S / sqrt(n))        significance index = |T| / critical value - 1

    It is one-tailed for T >= 0, and two-tailed for T < 0.
    """
    from scipy.special import stdtr, stdtrit

    t = np.where(mean == 1, 0, (1 - mean) / (spread / np.sqrt(n)))
    freedom = np.maximum(n - 1, 1)
    tails = np.where(t < 0, 2, 1)
    case, first_rows = group_rows(freedom, tails)  # each distinct critical value is computed once
    critical = -stdtrit(freedom[first_rows], alpha / tails[first_rows])[case]
    p_value = tails * stdtr(freedom, -np.abs(t))
    return {"t": t, "t_critical": critical, "p_value": p_value, "significance_index": np.abs(t) / critical - 1}


def _first_notes(sample: _Sample, chosen: Array) -> Array:
    """For each place, the note of its first chosen value."""
    lists = Notes.blank(len(sample.place)).lists
    last_to_first = np.flatnonzero(chosen)[::-1]  # so that the first is written last, and stays
    lists[sample.owner[last_to_first]] = sample.values.notes.lists[last_to_first]
    return lists


def _notes(data: Dataset, sample: _Sample, n: Array, options: Classify) -> Notes:
    notes, unit = Notes.blank(len(n)), _WHAT_EACH_NEEDS[sample.basis]
    why_lost = _first_notes(sample, sample.values.notes.skipped)
    has_one_census = np.isin(sample.place, data.lone_censuses) & (sample.basis != GIVEN)
    why_lost[has_one_census] = note_list([method_notes.ONLY_ONE_CENSUS])
    shortage = {"needed": options.min_n, "unit": unit, "count": n}
    notes.add((n < options.min_n) & (why_lost != NO_NOTES), method_notes.VALUES_LOST(**shortage, reason=why_lost))
    notes.add(n < options.min_n, method_notes.TOO_FEW_VALUES(**shortage))
    notes.add(n == 2, method_notes.TWO_VALUES)
    notes.add(why_lost != NO_NOTES, method_notes.SOME_VALUES_MISSING(reason=why_lost))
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
    """Carry the values' notes up to their place: a few different warnings, and one remark."""
    value_notes = sample.values.notes
    for level in (WARNING, OK):
        not_yet_carried = (value_notes.level == level) & value_notes.any
        for _ in range(MOST_WARNINGS if level == WARNING else 1):
            if not_yet_carried.any():
                lists = _first_notes(sample, not_yet_carried)
                notes.carry(lists != NO_NOTES, lists, level)
                not_yet_carried &= value_notes.lists != lists[sample.owner]
    notes.add(sample.basis == PERIOD, method_notes.PERIODS_SHARE_CENSUS)
    return notes
