"""A false trend from one census that has too many old people.

Such a census makes too many deaths expected in the years near it, so registration seems to improve away from it. A
true change in registration moves the registered rates at all ages. This fault moves those of the oldest alone.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...common.arrays import Array
from ...data.profiles import Profiles
from ...data.series import Periods, total
from .years import Yearly

SIXTIES = (60, 70)
OLDEST_AGES = (75, 80)  # where the oldest group starts: at 80, or else at 75
NOTABLE_DRIFT = 0.35  # in logs; ten countries with good censuses stay within 0.3
UNLIKELY_SIGMAS = 3


class Drift(NamedTuple):
    """For each period; 0 where nothing is amiss."""

    census_year: Array  # of the census that has too many old people
    size: Array  # how far it may tilt the log of the yearly figures, from one census to the other


def drift_of_the_oldest(periods: Periods, deaths: Profiles) -> Drift:
    """With r the registered death rate of the oldest over that of people in their sixties, in each census year:

        drift = ln(r2 / r1)        size = |drift| * the oldest group's share of adults' deaths

    A rise blames the first census, and a fall the second, since ages are overstated far more often than understated.
    """
    years = np.floor([periods.date1, periods.date2])
    by_year = Yearly({}, deaths.place, deaths.time1, deaths.notes)
    counts = deaths.usable("deaths")
    counts = np.vstack([counts, np.full(counts.shape[1], np.nan)])  # the last row is for a year that is not given
    has_80 = periods.open_age >= OLDEST_AGES[1]

    def of_oldest(by_age: Array) -> Array:
        return np.where(has_80, total(by_age, (OLDEST_AGES[1], None)), total(by_age, (OLDEST_AGES[0], None)))

    ratios, variance, oldest_share = [], np.zeros(len(periods)), np.zeros(len(periods))
    for year, people in zip(years, (periods.values["pop1"], periods.values["pop2"]), strict=True):
        dead = counts[by_year.rows_at(periods.place, year)]
        ratios.append(of_oldest(dead) / of_oldest(people) / (total(dead, SIXTIES) / total(people, SIXTIES)))
        variance += 1 / of_oldest(dead) + 1 / total(dead, SIXTIES)
        oldest_share += of_oldest(dead) / total(dead, (15, None)) / 2
    drift = np.log(ratios[1] / ratios[0])
    is_notable = np.abs(drift) > np.hypot(NOTABLE_DRIFT, UNLIKELY_SIGMAS * np.sqrt(variance))
    is_notable &= periods.open_age >= OLDEST_AGES[0]
    blamed_year = np.where(drift > 0, years[0], years[1])
    return Drift(np.where(is_notable, blamed_year, 0), np.where(is_notable, np.abs(drift) * oldest_share, 0))
