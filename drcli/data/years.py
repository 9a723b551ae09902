"""Calendar years: those of shock, those that seem incomplete, and lists of them as notes show them."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ..common.arrays import Array

PANDEMIC = (2020, 2021, 2022)
# A year seems incomplete under this share of the years beside it. Late registration leaves the last a little short.
PART_SHARE, PART_SHARE_OF_LAST = 0.8, 0.88
UNLIKELY_SIGMAS = 3.5
FARTHEST_NEIGHBOUR = 4  # years: enough to step over the pandemic


def is_shock(year: Array, named: Sequence[int]) -> Array:
    return np.isin(year, [*PANDEMIC, *named])


def part_year_shares(place: Array, year: Array, deaths: Array, shock_years: Sequence[int]) -> Array:
    """For each year that seems incomplete, its deaths over those of the years beside it; NaN for any other.

    The rows are sorted by place and year. A year of shock is no standard for its neighbours.
    """
    usual = np.flatnonzero((deaths > 0) & ~is_shock(year, shock_years))
    rows = np.arange(len(place))
    candidates = np.concatenate([[-1], usual, [-1]])
    before = candidates[np.searchsorted(usual, rows, side="left")]
    after = candidates[np.searchsorted(usual, rows, side="right") + 1]

    def deaths_of(neighbour: Array) -> Array:
        near = (neighbour >= 0) & (place[neighbour] == place) & (np.abs(year[neighbour] - year) <= FARTHEST_NEIGHBOUR)
        return np.where(near, deaths[neighbour], np.nan)

    beside = np.fmin(deaths_of(before), deaths_of(after))
    is_last = np.diff(place, append=-1) != 0
    short = deaths < np.where(is_last, PART_SHARE_OF_LAST, PART_SHARE) * beside
    beyond_chance = beside - deaths > UNLIKELY_SIGMAS * np.sqrt(beside + deaths)
    return np.where(short & beyond_chance, deaths / beside, np.nan)


def years_text(years: Sequence[int]) -> str:
    """Rising years in runs, as in "1999, 2003-2005"."""
    runs = np.split(np.array(years), np.flatnonzero(np.diff(years) > 1) + 1)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def years_in(text: object) -> list[int]:
    """The inverse of `years_text`."""
    runs = re.findall(r"(\d{4})(?:-(\d{4}))?", str(text)) if isinstance(text, str | int) else []
    return [year for first, last in runs for year in range(int(first), int(last or first) + 1)]
