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
SPIKE = 1.5  # times the years on both sides
FARTHEST = 6  # years to a neighbour: enough to step over the pandemic


def is_shock(year: Array, named: Sequence[int]) -> Array:
    return np.isin(year, [*PANDEMIC, *named])


def odd_year_shares(place: Array, year: Array, deaths: Array, shock_years: Sequence[int]) -> Array:
    """For each year that seems incomplete or counted twice, its deaths over those beside it; NaN for any other.

    The rows are sorted by place and year. A year of shock is no standard for its neighbours.
    """
    shock = is_shock(year, shock_years)
    usual = np.flatnonzero((deaths > 0) & ~shock)
    padded = np.concatenate([[-1] * 3, usual, [-1] * 3])
    rows = _unsteady(place, deaths)

    def deaths_of(neighbour: Array) -> Array:
        near = (neighbour >= 0) & (place[neighbour] == place[rows]) & (np.abs(year[neighbour] - year[rows]) <= FARTHEST)
        return np.where(near, deaths[neighbour], np.nan)

    previous, following = np.searchsorted(usual, rows) + 2, np.searchsorted(usual, rows, side="right") + 3
    before = [deaths_of(padded[previous - step]) for step in range(3)]
    after = [deaths_of(padded[following + step]) for step in range(3)]
    # The middle one of three years, so that two short years in a row do not vouch for each other.
    usual_before, usual_after = _middle(*before), _middle(*after)
    only_one_after = np.isnan(after[1]) & ~np.isnan(usual_before)
    lower = np.where(only_one_after, usual_before, np.fmin(usual_before, usual_after))
    upper = np.maximum(before[0], after[0])
    is_last = np.diff(place, append=-1)[rows] != 0

    def exceeds(more: Array, fewer: Array, share: float) -> Array:
        return np.asarray((fewer < share * more) & (more - fewer > UNLIKELY_SIGMAS * np.sqrt(more + fewer)))

    tests = [
        (exceeds(lower, deaths[rows], PART_SHARE), lower),
        (is_last & exceeds(before[0], deaths[rows], PART_SHARE_OF_LAST), before[0]),
        (~shock[rows] & exceeds(deaths[rows], np.fmax(upper, lower), 1 / SPIKE) & ~np.isnan(upper), upper),
    ]
    shares = np.full(len(place), np.nan)
    shares[rows] = deaths[rows] / np.select([odd for odd, _ in tests], [beside for _, beside in tests], np.nan)
    return shares


def _unsteady(place: Array, deaths: Array) -> Array:
    """The rows of the places whose deaths ever change by over a tenth in a year. No other needs a closer look."""
    with np.errstate(all="ignore"):
        steps = (np.diff(place) == 0) & ~(np.abs(np.diff(np.log(deaths))) < 0.1)
    return np.flatnonzero(np.isin(place, place[1:][steps]))


def _middle(first: Array, second: Array, third: Array) -> Array:
    """The median of three; with fewer, the first."""
    return np.where(np.isnan(third), first, np.clip(third, np.minimum(first, second), np.maximum(first, second)))


def years_text(years: Sequence[int]) -> str:
    """Rising years in runs, as in "1999, 2003-2005"."""
    runs = np.split(np.array(years), np.flatnonzero(np.diff(years) > 1) + 1)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def years_in(text: object) -> list[int]:
    """The inverse of `years_text`."""
    runs = re.findall(r"(\d{4})(?:-(\d{4}))?", str(text)) if isinstance(text, str | int) else []
    return [year for first, last in runs for year in range(int(first), int(last or first) + 1)]
