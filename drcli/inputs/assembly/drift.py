"""One census that has too many old people, as the deaths of the two census years show it.

Such a census moves the period's figure, and tilts the years', since too many deaths are expected near it. A true
change in registration moves the registered rates at all ages. This fault moves those of the oldest alone.
"""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array
from ...data.series import Periods, total
from ...messages import input_notes

SIXTIES = (60, 70)
NOTABLE_DRIFT = 0.35  # in logs; ten countries with good censuses stay within 0.3
UNLIKELY_SIGMAS = 3


def _drift_of_the_oldest(periods: Periods) -> Array:
    """How far the fault may move the log of a figure; 0 where nothing is amiss, or a census year has no deaths.

        drift = ln(r2 / r1) * the oldest group's share of adults' deaths

    r is the registered death rate of the oldest over that of people in their sixties, in each census year. The oldest
    are those of 80 and over, or of 75 and over where the tables end there.
    """

    def of_oldest(counts: Array) -> Array:
        return np.where(periods.open_age >= 80, total(counts, (80, None)), total(counts, (75, None)))

    ratios, variance, oldest_share = [], np.zeros(len(periods)), np.zeros(len(periods))
    for census in "12":
        people, dead = periods.values[f"pop{census}"], periods.values[f"deaths_year{census}"]
        ratios.append(of_oldest(dead) / of_oldest(people) / (total(dead, SIXTIES) / total(people, SIXTIES)))
        variance += 1 / of_oldest(dead) + 1 / total(dead, SIXTIES)
        oldest_share += of_oldest(dead) / total(dead, (15, None)) / 2
    change = np.log(ratios[1] / ratios[0])
    is_notable = np.abs(change) > np.hypot(NOTABLE_DRIFT, UNLIKELY_SIGMAS * np.sqrt(variance))
    return np.where(is_notable & (periods.open_age >= 75), change * oldest_share, 0)


def warn_of_too_many_old(periods: Periods) -> None:
    """A rise blames the first census and a fall the second, since ages are overstated far more often than not.

    The note holds the size of the fault, so that a prepared table keeps it.
    """
    if "deaths_year1" not in periods.values:
        return
    with np.errstate(all="ignore"):
        drift = _drift_of_the_oldest(periods)
    year = np.floor(np.where(drift > 0, periods.date1, periods.date2))
    share = np.round(np.abs(drift), 2)
    periods.notes.add(share > 0, input_notes.TOO_MANY_OLD(year=year, share=share))
