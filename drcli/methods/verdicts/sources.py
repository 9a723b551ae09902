"""A figure beside those of the other sources: all ages in place of adults, and sources that disagree."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array, group_rows
from ...data.series import Dataset
from ...data.verdicts import BELOW, MEETS, VERDICTS
from ...messages import annual_notes, registration_notes
from ...messages.catalogue import Effect
from ...settings import Settings
from ..annual.years import ENDS, Yearly
from .figures import Candidates, of_children_and_all_ages
from .rule import judge

DECIDE_NOTHING = (
    annual_notes.YEAR_INCOMPLETE, annual_notes.PANDEMIC_YEAR, annual_notes.SHOCK_YEAR, annual_notes.EXPECTED_IN_PANDEMIC
)  # fmt: skip


def judged(rows: Candidates, settings: Settings) -> Array:
    completeness, low, high = (rows.scalar(end) for end in ENDS)
    return judge(completeness, low, high, rows.notes, settings.annual.target)


def of_same_periods(rows: Candidates, others: Candidates) -> Array:
    """For each row by the censuses, its position among the others; -1 if they have no figure for it."""
    by_end = Yearly({}, others.place, np.where(others.notes.skipped, 0, others.date2), others.notes)
    return np.where(rows.source == 0, by_end.rows_at(rows.place, np.nan_to_num(rows.date2, nan=-1)), -1)


def with_all_ages(
    rows: Candidates, data: Dataset, settings: Settings, source: int, undercount: float | None = None
) -> Candidates:
    """The figure for all ages takes the adults' place as `source`, unless the children's cannot be trusted."""
    children, everyone = of_children_and_all_ages(data, settings, undercount)
    position = of_same_periods(rows, everyone)
    blocked = np.append(children.notes.have_effect(Effect.BLOCKS), True)[of_same_periods(rows, children)]
    served = np.flatnonzero((position >= 0) & ~blocked & ~rows.notes.skipped)
    if not len(served):
        return rows
    rows, everyone = rows.take(np.arange(len(rows))), everyone.take(position[served])
    for end in ENDS:
        rows.values[end][served] = everyone.values[end]
    rows.source[served] = source
    rows.notes[served] = everyone.notes.merged(rows.notes[served])
    return rows


def warn_of_other_sources(
    latest: Candidates, chosen_source: Array, rows: Candidates, sources: list[str], settings: Settings
) -> None:
    """Each other source is heard twice: in the year nearest to the figure's middle, and in its latest year.

    `latest` is sorted by place, and `chosen_source` numbers its sources as `rows` does.
    """
    chosen = np.searchsorted(latest.place, rows.place)
    is_heard = (rows.source != chosen_source[chosen]) & (rows.date2 > latest.date1[chosen]) & ~rows.notes.skipped
    is_heard &= (
        ~rows.notes.has(*DECIDE_NOTHING) & ~rows.notes.have_effect(Effect.BLOCKS) & ~latest.notes.skipped[chosen]
    )
    others, chosen = rows.take(is_heard), chosen[is_heard]
    if not len(others):
        return
    distance = np.abs(others.date1 + others.date2 - (latest.date1 + latest.date2)[chosen])
    is_nearest = _first_of_each_source(others, distance) & (others.date1 < latest.date2[chosen])
    is_latest = _first_of_each_source(others, -others.date2)
    theirs, ours = judged(others, settings), judged(latest, settings)[chosen]
    firm = [VERDICTS.index(BELOW), VERDICTS.index(MEETS)]
    opposed = (is_nearest | is_latest) & np.isin(theirs, firm) & np.isin(ours, firm) & (theirs != ours)
    apart = (others.scalar("high") < latest.scalar("low")[chosen]) | (
        others.scalar("low") > latest.scalar("high")[chosen]
    )
    apart &= is_nearest & ~opposed & ~others.notes.have_effect(Effect.MAY_BE_EITHER)
    for wanted, note in ((opposed, registration_notes.SOURCES_OPPOSED), (apart, registration_notes.SOURCES_DISAGREE)):
        witness = np.full(len(latest), -1)
        witness[chosen[wanted][::-1]] = np.flatnonzero(wanted)[::-1]
        source = np.array(sources, dtype=object)[others.source[witness]]
        share, year = np.round(others.scalar("completeness")[witness], 2), others.date1[witness].astype(int)
        latest.notes.add(witness >= 0, note(source=source, share=share, year=year))


def _first_of_each_source(rows: Candidates, rank: Array) -> Array:
    order = np.argsort(rank, kind="stable")
    is_first = np.zeros(len(rows), dtype=bool)
    is_first[order[group_rows(rows.place[order], rows.source[order])[1]]] = True
    return is_first
