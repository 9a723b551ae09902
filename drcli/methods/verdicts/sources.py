"""Comparing a place's figure with others: that for all ages, which replaces the adults', and sources that disagree."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array, group_rows
from ...data.dataset import Dataset
from ...data.verdicts import BELOW, MEETS, VERDICTS
from ...messages import annual_notes, registration_notes
from ...messages.catalogue import Effect
from ...settings import Settings
from ..verdict_rule import judge
from ..years import ENDS, Yearly
from .candidates import DECIDE_NOTHING, Candidates
from .figures import of_children_and_all_ages


def judged(rows: Candidates, settings: Settings) -> Array:
    completeness, low, high = (rows.scalar(end) for end in ENDS)
    return judge(completeness, low, high, rows.notes, settings.annual.target)


def of_same_periods(rows: Candidates, others: Candidates) -> Array:
    """For each row from the censuses, the row of `others` with the same place and dates; -1 if it has no figure."""
    middles = np.where(others.notes.skipped, 0, others.middle)  # no date matches 0
    position = Yearly({}, others.place, middles, others.notes).rows_at(rows.place, np.nan_to_num(rows.middle, nan=-1))
    return np.where(rows.source == 0, position, -1)


def with_all_ages(
    rows: Candidates, data: Dataset, settings: Settings, source: int, undercount: float | None = None
) -> Candidates:
    """The figure for all ages takes the adults' place as `source`, unless the children's cannot be trusted."""
    children, everyone = of_children_and_all_ages(data, settings, undercount)
    position = of_same_periods(rows, everyone)
    children_blocked = np.append(children.notes.have_effect(Effect.BLOCKS), True)  # row -1 has no figure
    blocked = children_blocked[of_same_periods(rows, children)]
    served = np.flatnonzero((position >= 0) & ~blocked & ~rows.notes.skipped)
    if not len(served):
        return rows
    rows = rows.take(np.arange(len(rows)))  # a copy, since it is changed below
    everyone = everyone.take(position[served])
    for end in ENDS:
        rows.values[end][served] = everyone.values[end]
    rows.source[served] = source
    rows.notes[served] = everyone.notes.merged(rows.notes[served].without(annual_notes.COVERS_ADULTS))
    return rows


def warn_of_other_sources(
    latest: Candidates, chosen_source: Array, rows: Candidates, sources: list[str], settings: Settings
) -> None:
    """Warn where another source gives the opposite verdict, or an interval that does not overlap.

    Two years of each source are compared: the one nearest to the middle of the chosen figure, and its latest.
    `latest` is sorted by place, and `chosen_source` numbers its sources as `rows` does.
    """
    chosen = np.searchsorted(latest.place, rows.place)
    is_sound = ~rows.notes.skipped & ~rows.notes.has(*DECIDE_NOTHING) & ~rows.notes.have_effect(Effect.BLOCKS)
    is_other_source = rows.source != chosen_source[chosen]
    is_compared = is_sound & is_other_source & (rows.date2 > latest.date1[chosen]) & ~latest.notes.skipped[chosen]
    others, chosen = rows.take(is_compared), chosen[is_compared]
    if not len(others):
        return
    distance = np.abs(others.date1 + others.date2 - (latest.date1 + latest.date2)[chosen])
    is_nearest = _first_of_each_source(others, distance) & (others.date1 < latest.date2[chosen])
    is_latest = _first_of_each_source(others, -others.date2)

    other_verdict, chosen_verdict = judged(others, settings), judged(latest, settings)[chosen]
    firm = [VERDICTS.index(BELOW), VERDICTS.index(MEETS)]
    both_firm = np.isin(other_verdict, firm) & np.isin(chosen_verdict, firm)
    opposes = (is_nearest | is_latest) & both_firm & (other_verdict != chosen_verdict)
    is_lower = others.scalar("high") < latest.scalar("low")[chosen]
    is_higher = others.scalar("low") > latest.scalar("high")[chosen]
    disagrees = (is_lower | is_higher) & is_nearest & ~opposes & ~others.notes.have_effect(Effect.MAY_BE_EITHER)

    warnings = ((opposes, registration_notes.SOURCES_OPPOSED), (disagrees, registration_notes.SOURCES_DISAGREE))
    for applies, note in warnings:
        quoted_row = np.full(len(latest), -1)
        last_to_first = np.flatnonzero(applies)[::-1]  # so that each place is left with its first row
        quoted_row[chosen[last_to_first]] = last_to_first
        source = np.array(sources, dtype=object)[others.source[quoted_row]]
        share = np.round(others.scalar("completeness")[quoted_row], 2)
        year = others.date1[quoted_row].astype(int)
        latest.notes.add(quoted_row >= 0, note(source=source, share=share, year=year))


def _first_of_each_source(rows: Candidates, rank: Array) -> Array:
    """A mask of the row with the lowest `rank`, for each place and source."""
    order = np.argsort(rank, kind="stable")
    _, first_in_order = group_rows(rows.place[order], rows.source[order])
    is_first = np.zeros(len(rows), dtype=bool)
    is_first[order[first_in_order]] = True
    return is_first
