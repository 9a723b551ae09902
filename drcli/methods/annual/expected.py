"""Registered deaths at all ages over the deaths that the user expects, such as the UN's or WHO's."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows, interpolated, split_groups
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.series import BOTH, FEMALE, MALE, Indicators, no_indicators, place_of
from ...data.years import PANDEMIC, is_shock
from ...messages import annual_notes, input_notes, method_notes
from ..ddm.analysis import PLAUSIBLE
from ..years import Yearly, first_of_each, registered_totals, totals_in, warn_of_shocks
from .adair_lopez import MODELS

_FIGURES = ("expected_deaths", "expected_low", "expected_high")
IN_OTHER_UNITS = 0.002  # a lower figure comes from counts in thousands
LEAST_JUMP = 1.05
_RESERVED_NAMES = ("censuses", *MODELS)


def from_expected(data: Dataset, taken: Collection[str]) -> Iterator[tuple[str, Yearly]]:
    """Each source's name and rows. Years with no registered deaths are left out, if the place has other years.

    If drcli uses a source's name for one of its own, or the name is `taken`, it is marked as the user's.
    """
    table = data.expected.take(~data.expected.rejected)
    if not len(table):
        return
    without_expected = replace(data, expected=no_indicators())
    source_number, _ = group_rows(table.values["source"])
    for source_rows in split_groups(source_number):
        source = table.take(source_rows)
        totals = first_of_each([totals_in(source), registered_totals(without_expected)])
        name = str(source.values["source"][0])
        if name in (*_RESERVED_NAMES, *taken):
            name = f"{name} (yours)"
        rows = _expected_rows(source, totals)
        yield name, _compared(rows, totals.with_both_sexes(), data.settings.reading.shock_years)


def _expected_rows(source: Indicators, totals: Yearly) -> Yearly:
    """The source's rows, with the sums of its sexes where the registered `totals` are only for both together."""
    values = {name: source.scalar(name) for name in _FIGURES}
    rows = Yearly(values, source.place, source.year, Notes.blank(len(source))).with_both_sexes()
    is_original = np.arange(len(rows)) < len(source)
    has_men = np.isin(place_of(rows.location, MALE), totals.place)
    has_women = np.isin(place_of(rows.location, FEMALE), totals.place)
    needs_sum = np.isin(rows.place, totals.place) & ~has_men & ~has_women
    return rows.take(is_original | needs_sum)


def warn_if_far(notes: Notes, completeness: Array) -> None:
    notes.add((completeness < IN_OTHER_UNITS) | (completeness > PLAUSIBLE[1]), annual_notes.FAR_FROM_EXPECTED)
    notes.add((completeness >= IN_OTHER_UNITS) & (completeness < PLAUSIBLE[0]), annual_notes.FAR_BELOW_EXPECTED)


def _compared(rows: Yearly, totals: Yearly, shock_years: Sequence[int]) -> Yearly:
    """Completeness is registered over expected deaths. The highest expected count gives the low end of its interval."""
    registered = totals.at("deaths", rows.place, rows.year)
    expected, fewest, most = (rows.values[name] for name in _FIGURES)
    notes = Notes.blank(len(rows))
    notes.add(True, annual_notes.COVERS_ALL_AGES)
    notes = notes.merged(totals.notes_at(rows.place, rows.year))
    notes.add(rows.year % 1 != 0, annual_notes.NOT_ONE_YEAR)
    notes.add(np.isnan(expected), method_notes.BLANK_VALUE)
    notes.add(np.isnan(registered), annual_notes.NO_REGISTERED_TOTAL)
    notes.add((fewest > expected) | (most < expected), annual_notes.EXPECTED_OUTSIDE_INTERVAL)
    has_interval = ~np.isnan(fewest + most)
    notes.add(~has_interval, annual_notes.EXPECTED_WITHOUT_INTERVAL)
    completeness = registered / expected
    warn_if_far(notes, completeness)
    notes.add(np.isin(rows.year, PANDEMIC), annual_notes.EXPECTED_IN_PANDEMIC)
    warn_of_shocks(replace(rows, notes=notes), shock_years, ~_allows_for_shock(rows, completeness, shock_years))
    notes.add(notes.has(input_notes.SUM_LEAVES_OUT), annual_notes.REGISTERED_LACKS_PLACES)
    values = {"completeness": completeness, "deaths_registered": registered, "deaths_expected": expected}
    values["low"] = np.where(has_interval, registered / most, np.nan)
    values["high"] = np.where(has_interval, registered / fewest, np.nan)
    return replace(rows, values=values, notes=notes).take(_is_shown(rows, ~np.isnan(registered)))


def _allows_for_shock(rows: Yearly, completeness: Array, shock_years: Sequence[int]) -> Array:
    """Where completeness is not above that of the steady years, so the expected deaths rose with the registered."""
    steady = ~is_shock(rows.year, shock_years) & (completeness > 0)
    usual, _ = interpolated(rows.place[steady], rows.year[steady], completeness[steady], rows.place, rows.year)
    return completeness < LEAST_JUMP * usual


def _is_shown(rows: Yearly, has_registered: Array) -> Array:
    """The rows with registered deaths. A location that has none keeps one row for each sex, which says so."""
    location_has_none = ~np.isin(rows.location, rows.location[has_registered])
    both_sexes_have_none = (rows.sex == BOTH) & ~np.isin(rows.place, rows.place[has_registered])
    _, first_rows = group_rows(rows.place)
    is_first_of_place = np.isin(np.arange(len(rows)), first_rows)
    says_so = is_first_of_place & (location_has_none | both_sexes_have_none)
    return has_registered | says_so | (rows.year % 1 != 0)
