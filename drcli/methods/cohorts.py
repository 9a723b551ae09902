"""Following cohorts from one census to the next: shared by ICSE and the cohort methods."""

from __future__ import annotations

import numpy as np

from ..common.arrays import Array, older
from ..data.notes import Notes
from ..data.series import Block
from ..messages import method_notes

SHORTEST_INTERVAL = 3
LONGEST_INTERVAL = 15
VERY_LONGEST = 25
FARTHEST_MOVE = 2.05  # "about two years"


def cohort_events(events: Array, window: int) -> Array:
    """The deaths (or migrants) of the cohort aged x at the start of a window, from the window's events d by age.

        in ten years:   d(x)/4 + d(x+5)/2 + d(x+10)/4
        in five years:  d(x)/2 + d(x+5)/2

    This spreads events evenly over age and time (Li and Gerland 2019). It also holds for sums from x up.
    Arrays are (series, ages).
    """
    if window == 5:
        return (events + older(events)) / 2
    return events / 4 + older(events) / 2 + older(events, 2) / 4


def check_interval(block: Block, notes: Notes, longest: float = LONGEST_INTERVAL) -> None:
    interval = np.round(block.periods.interval, 1)
    notes.add(block.periods.interval >= longest, method_notes.INTERVAL_TOO_LONG(years=interval, longest=longest))
    notes.add(block.periods.interval < SHORTEST_INTERVAL, method_notes.INTERVAL_TOO_SHORT(years=interval))


def check_long_interval(block: Block, notes: Notes, longest: float) -> None:
    """For the methods that can serve censuses up to 25 years apart, if the user asks."""
    interval = block.periods.interval
    rounded = np.round(interval, 1)
    notes.add(rounded > VERY_LONGEST, method_notes.INTERVAL_BEYOND_REACH(years=rounded, longest=VERY_LONGEST))
    if longest < VERY_LONGEST:
        notes.add(interval >= longest, method_notes.INTERVAL_OVER_LIMIT(years=rounded, longest=longest))
    check_interval(block, notes, np.inf)
    notes.add(interval >= LONGEST_INTERVAL, method_notes.LONG_INTERVAL(years=rounded))


def years_moved(block: Block, start: Array) -> Array:
    """The larger of the two distances, in years, between a census and its end of the window."""
    return np.maximum(np.abs(start - block.periods.date1), np.abs(start + block.window - block.periods.date2))


def warn_of_move(notes: Notes, moved: Array) -> None:
    notes.add(moved > FARTHEST_MOVE, method_notes.CENSUS_MOVED(years=np.round(moved, 1)))
