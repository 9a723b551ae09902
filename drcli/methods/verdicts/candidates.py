"""The figures that a verdict could rest on, as rows; and those of both sexes from each sex's."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Array
from ...data.notes import Notes
from ...data.series import BOTH, FEMALE, MALE, Columns, place_of
from ...messages import annual_notes, phrases, verdict_notes
from ...messages.note_lists import note_list
from ..joining import Group, rows_by_sex, together
from ..years import ENDS

DECIDE_NOTHING = (
    annual_notes.YEAR_INCOMPLETE, annual_notes.PANDEMIC_YEAR, annual_notes.SHOCK_YEAR, annual_notes.EXPECTED_IN_PANDEMIC
)  # fmt: skip


@dataclass(frozen=True)
class Candidates(Columns):
    """`values` has the ENDS of the share registered, and the registered `deaths` that weight the two sexes."""

    source: Array  # its position among the sources, the preferred first
    date1: Array
    date2: Array
    notes: Notes

    @property
    def middle(self) -> Array:
        return (self.date1 + self.date2) / 2

    @property
    def is_a_year(self) -> Array:
        return np.asarray(self.date2 - self.date1 == 1)


def with_both_sexes(rows: Candidates) -> Candidates:
    """Add a row for both sexes where there is none, or where it is skipped but each sex has a figure.

    The interval's ends are joined as the figures are, so the sexes' errors go together.
    """
    _, row_of_sex = rows_by_sex(rows.sex, rows.location, rows.source, np.floor(rows.date1), np.floor(rows.date2))
    has_figure = (row_of_sex >= 0) & ~rows.notes.skipped[row_of_sex]
    only_each_sex_has_figure = has_figure[:, MALE] & has_figure[:, FEMALE] & ~has_figure[:, BOTH]
    needs_row = (row_of_sex[:, BOTH] < 0) | only_each_sex_has_figure
    men, women = row_of_sex[needs_row, MALE], row_of_sex[needs_row, FEMALE]
    both = rows.take(np.where(men >= 0, men, women))
    deaths = rows.values["deaths"]
    values = {"deaths": deaths[men] + deaths[women]}
    for end in ENDS:
        share = rows.values[end]
        values[end] = together(Group(deaths[men], share[men]), Group(deaths[women], share[women]))

    notes = Notes.blank(len(both))
    has_men, has_women = has_figure[needs_row, MALE], has_figure[needs_row, FEMALE]
    reasons = np.append(rows.notes.lists, np.array([note_list([phrases.NO_TABLES_GIVEN])]))  # the last is for row -1
    notes.add(has_women & ~has_men, verdict_notes.NEEDS_MEN(reason=reasons[men]))
    notes.add(has_men & ~has_women, verdict_notes.NEEDS_WOMEN(reason=reasons[women]))
    notes = notes.merged(both.notes).merged(rows.notes[women].only(women >= 0))
    both = replace(both, values=values, place=place_of(both.location, BOTH), notes=notes)
    is_replaced = np.isin(np.arange(len(rows)), row_of_sex[needs_row, BOTH])
    return Candidates.concat([rows.take(~is_replaced), both])
