"""The people of every location side by side, from census and period tables alike."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....common.arrays import Array
from ....data.kinds import Kind
from ....data.profiles import Profiles
from ....data.series import BOTH, FEMALE, MALE, SEXES, age_column, location_of, sex_of, widen


@dataclass(frozen=True)
class HeadCounts:
    """A row for each sound census. Where there are no censuses, the years of deaths stand in for them."""

    location: Array
    sex: Array
    year: Array  # each row's position in `years`
    years: Array
    by_age: Array  # (rows, ages), in the age groups that all rows share
    totals: Array  # (locations, years, sexes): NaN where there is no table

    @classmethod
    def of(cls, tables: Mapping[Kind, Profiles], locations: int) -> HeadCounts:
        census, period, deaths = tables[Kind.CENSUS], tables[Kind.PERIOD], tables[Kind.DEATHS]
        columns = [(census, "population", census.time1), (period, "pop1", period.time1), (period, "pop2", period.time2)]
        columns = [(table, name, date) for table, name, date in columns if len(table)]
        if not columns:
            columns = [(deaths, "deaths", deaths.time1)]
        first_age = max(table.first_age[~table.rejected].max(initial=0) for table, _, _ in columns)
        open_age = min(table.open_age[~table.rejected].min(initial=125) for table, _, _ in columns)
        place = np.concatenate([table.place[~table.rejected] for table, _, _ in columns])
        dates = np.concatenate([date[~table.rejected] for table, _, date in columns])
        by_age = np.vstack(
            [_grouped(table.values[name], first_age, open_age)[~table.rejected] for table, name, _ in columns]
        )
        years, year = np.unique(np.floor(dates), return_inverse=True)
        totals = np.full((locations, len(years), len(SEXES)), np.nan)
        totals[location_of(place), year, sex_of(place)] = by_age.sum(axis=1)
        return cls(location_of(place), sex_of(place), year, years, by_age, totals)

    @cached_property
    def people(self) -> Array:
        """(locations, years): both sexes, or the one that is given; 0 where there is no table."""
        sexes_added = np.nansum(self.totals[..., :BOTH], axis=2)
        return np.where(np.isnan(self.totals[..., BOTH]), sexes_added, self.totals[..., BOTH])

    @cached_property
    def size(self) -> Array:
        """Each location's people in a mean census of its own."""
        return np.asarray(self.people.sum(axis=1) / np.maximum((self.people > 0).sum(axis=1), 1))

    def table(self, year: int, sex: int) -> Array:
        """(locations, ages), with zeros for a location that lacks it. Both sexes are added up where need be."""
        counts = np.zeros((len(self.totals), self.by_age.shape[1]))
        if sex == BOTH:
            counts = self.table(year, MALE) + self.table(year, FEMALE)
        rows = (self.year == year) & (self.sex == sex)
        counts[self.location[rows]] = self.by_age[rows]
        return counts


def _grouped(counts: Array, first_age: int, open_age: int) -> Array:
    """The children together, five-year groups, and one open group."""
    starts = np.arange(age_column(max(first_age, 5)), age_column(open_age) + 1)
    counts = np.nan_to_num(widen(counts, age_column(open_age) + 1))
    return np.add.reduceat(counts, np.append(0, starts), axis=1)
