"""Registered deaths at all ages over the deaths that the user expects, such as the UN's or WHO's."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows, interpolated, split_groups
from ...data.notes import Notes
from ...data.series import BOTH, FEMALE, MALE, Dataset, Indicators, no_indicators, place_of
from ...data.years import PANDEMIC, is_shock
from ...messages import annual_notes, input_notes, method_notes
from ..ddm.analysis import PLAUSIBLE
from .adair_lopez import MODELS
from .years import Yearly, first_of_each, registered_totals, totals_in, warn_of_shocks

_FIGURES = ("expected_deaths", "expected_low", "expected_high")
IN_OTHER_UNITS = 0.002  # a lower figure comes from counts in thousands
LEAST_JUMP = 1.05
_OURS = ("censuses", *MODELS)


def _yearly(table: Indicators, **names: str) -> Yearly:
    values = {ours: table.scalar(theirs) for ours, theirs in names.items()}
    return Yearly(values, table.place, table.year, Notes.blank(len(table)))


def from_expected(data: Dataset, taken: Collection[str]) -> Iterator[tuple[str, Yearly]]:
    """Years that have no registered deaths are left out, as long as the place has some that do.

    A source whose name is `taken` by one of drcli's own is marked as the user's.
    """
    table = data.expected.take(~data.expected.rejected)
    if not len(table):
        return
    without_expected = replace(data, expected=no_indicators())
    for members in split_groups(group_rows(table.values["source"])[0]):
        own = table.take(members)
        known = first_of_each([totals_in(own), registered_totals(without_expected)])
        rows = _yearly(own, **{name: name for name in _FIGURES}).with_both_sexes()
        by_sex = np.isin(place_of(rows.location, MALE), known.place) | np.isin(
            place_of(rows.location, FEMALE), known.place
        )
        rows = rows.take((np.arange(len(rows)) < len(own)) | (np.isin(rows.place, known.place) & ~by_sex))
        name = str(own.values["source"][0])
        yield (
            f"{name} (yours)" if name in (*_OURS, *taken) else name,
            _compared(rows, known.with_both_sexes(), data.settings.reading.shock_years),
        )


def warn_if_far(notes: Notes, completeness: Array) -> None:
    notes.add((completeness < IN_OTHER_UNITS) | (completeness > PLAUSIBLE[1]), annual_notes.FAR_FROM_EXPECTED)
    notes.add((completeness >= IN_OTHER_UNITS) & (completeness < PLAUSIBLE[0]), annual_notes.FAR_BELOW_EXPECTED)


def _compared(rows: Yearly, known: Yearly, shock_years: Sequence[int]) -> Yearly:
    registered = known.at("deaths", rows.place, rows.year)
    expected, fewest, most = (rows.values[name] for name in _FIGURES)
    notes = Notes.blank(len(rows))
    notes.add(True, annual_notes.COVERS_ALL_AGES)
    notes = notes.merged(known.notes_at(rows.place, rows.year))
    notes.add(rows.year % 1 != 0, annual_notes.NOT_ONE_YEAR)
    notes.add(np.isnan(expected), method_notes.BLANK_VALUE)
    notes.add(np.isnan(registered), annual_notes.NO_REGISTERED_TOTAL)
    notes.add((fewest > expected) | (most < expected), annual_notes.EXPECTED_OUTSIDE_INTERVAL)
    bounded = ~np.isnan(fewest + most)
    notes.add(~bounded, annual_notes.EXPECTED_WITHOUT_INTERVAL)
    completeness = registered / expected
    warn_if_far(notes, completeness)
    shock = is_shock(rows.year, shock_years)
    steady = ~shock & (completeness > 0)
    usual = interpolated(rows.place[steady], rows.year[steady], completeness[steady], rows.place, rows.year)[0]
    allowed_for = completeness < LEAST_JUMP * usual  # the expected deaths rose with the registered ones
    notes.add(np.isin(rows.year, PANDEMIC), annual_notes.EXPECTED_IN_PANDEMIC)
    warn_of_shocks(replace(rows, notes=notes), shock_years, ~allowed_for)
    notes.add(notes.has(input_notes.SUM_LEAVES_OUT), annual_notes.REGISTERED_LACKS_PLACES)
    values = {"completeness": completeness, "deaths_registered": registered, "deaths_expected": expected}
    values |= {name: np.where(bounded, registered / end, np.nan) for name, end in (("low", most), ("high", fewest))}
    # A location with no match at all keeps one row for each sex, which says so.
    served = np.isin(rows.location, rows.location[~np.isnan(registered)])
    first = np.isin(np.arange(len(rows)), group_rows(rows.place)[1])
    unserved = first & (~served | ((rows.sex == BOTH) & ~np.isin(rows.place, rows.place[~np.isnan(registered)])))
    return replace(rows, values=values, notes=notes).take(~np.isnan(registered) | unserved | (rows.year % 1 != 0))
