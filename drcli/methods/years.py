"""Figures by place and year: finding them, and the rows that every source yields."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..common.arrays import Array, Mask, group_rows, neighbours
from ..data.dataset import Dataset
from ..data.notes import Notes
from ..data.series import BOTH, FEMALE, MALE, Columns, Indicators, place_of
from ..data.years import PANDEMIC, odd_year_shares
from ..messages import annual_notes, input_notes, registration_notes
from .joining import Group, together

ENDS = ("completeness", "low", "high")
SHARES = ("share", "share_low", "share_high")  # the same as shares of true deaths: unlike the ENDS, they cannot pass 1
_DEATHS = ("deaths_registered", "deaths_expected")


@dataclass(frozen=True)
class Yearly(Columns):
    """`values` has the figures of each place and year."""

    year: Array
    notes: Notes

    def rows_at(self, place: Array, year: Array) -> Array:
        """The row of each place and year; -1 where there is none."""
        order = np.lexsort((self.year, self.place))
        before, after = neighbours(self.place[order], self.year[order], place, year)
        position = np.where(before == after, before, -1)
        return np.append(order, -1)[position]

    def at(self, name: str, place: Array, year: Array) -> Array:
        """The named figure of each place and year; NaN where there is none."""
        return np.append(self.scalar(name), np.nan)[self.rows_at(place, year)]

    def notes_at(self, place: Array, year: Array) -> Notes:
        return Notes.concat([self.notes, Notes.blank(1)])[self.rows_at(place, year)]

    def pairs_of_sexes(self) -> tuple[Yearly, Yearly]:
        """The men's and the women's rows of the places and years that have no row for both."""
        womens_row = self.rows_at(place_of(self.location, FEMALE), self.year)
        lacks_both = self.rows_at(place_of(self.location, BOTH), self.year) < 0
        men = np.flatnonzero((self.sex == MALE) & (womens_row >= 0) & lacks_both)
        return self.take(men), self.take(womens_row[men])

    def with_both_sexes(self) -> Yearly:
        """With the sums of men's and women's counts, where both sexes have no row of their own."""
        return Yearly.concat([self, _added(*self.pairs_of_sexes())])


def _added(men: Yearly, women: Yearly) -> Yearly:
    sums = {name: counts + women.values[name] for name, counts in men.values.items()}
    return Yearly(sums, place_of(men.location, BOTH), men.year, men.notes.merged(women.notes))


def with_sexes_joined(rows: Yearly) -> Yearly:
    """Add rows for both sexes. The intervals' ends are joined as the figures are, so the sexes' errors go together."""
    rows = replace(rows, values={name: rows.scalar(name) for name in (*ENDS, *SHARES, *_DEATHS)})
    men, women = rows.pairs_of_sexes()

    def group(sex: Yearly, end: str) -> Group:
        return Group(sex.values["deaths_registered"], sex.values[end], sex.values["deaths_expected"])

    both_sexes = _added(men, women)
    both_sexes.values.update({end: together(group(men, end), group(women, end)) for end in (*ENDS, *SHARES)})
    return Yearly.concat([rows, both_sexes])


def first_of_each(tables: list[Yearly]) -> Yearly:
    """For each place and year, the row of the first table that has one."""
    rows = Yearly.concat(tables)
    _, first_rows = group_rows(rows.place, rows.year)
    return rows.take(first_rows)


def registered_by_age(data: Dataset) -> Yearly:
    """`deaths` at all ages, and `under5`, from the tables by age. NaN where a table lacks the children."""
    table = data.deaths
    counts = table.usable("deaths")
    at_all_ages = np.where(table.first_age == 0, table.totals(), np.nan)
    values = {"deaths": at_all_ages, "under5": counts[:, :2].sum(axis=1)}
    return Yearly(values, table.place, table.time1, table.notes)


def registered_totals(data: Dataset, whole: bool = True) -> Yearly:
    """`deaths` at all ages: from totals, else tables by age, else tables of expected deaths, else tables of delays.

    Unless `whole`, a table that lacks the children counts too.
    """
    by_age = registered_by_age(data)
    if not whole:
        by_age = replace(by_age, values={"deaths": data.deaths.totals()})
    tables = [totals_in(data.summary), by_age, totals_in(data.expected), _totals_of_delays(data.delays)]
    return first_of_each([table.take(~np.isnan(table.values["deaths"])) for table in tables])


def totals_in(table: Indicators) -> Yearly:
    table = table.take(~table.rejected & ~np.isnan(table.scalar("registered_deaths")))
    notes = Notes.blank(len(table))
    notes.add(table.scalar("by_registration") == 1, registration_notes.YEAR_OF_REGISTRATION)
    return Yearly({"deaths": table.scalar("registered_deaths")}, table.place, table.year, notes)


def _totals_of_delays(table: Indicators) -> Yearly:
    cell, first_rows = group_rows(table.place, table.year)
    deaths = np.bincount(cell, np.where(table.rejected, np.nan, table.scalar("deaths")), len(first_rows))
    return Yearly(
        {"deaths": deaths.astype(float)}, table.place[first_rows], table.year[first_rows], Notes.blank(len(first_rows))
    )


def warn_of_shocks(rows: Yearly, shock_years: Sequence[int], where: Mask = True) -> None:
    pandemic = np.isin(rows.year, PANDEMIC)
    rows.notes.add(where & pandemic, annual_notes.PANDEMIC_YEAR)
    rows.notes.add(where & ~pandemic & np.isin(rows.year, shock_years), annual_notes.SHOCK_YEAR)


def in_part_year(rows: Yearly, data: Dataset) -> Array:
    """Which rows' registered deaths seem incomplete, in any table. Both sexes' are if either sex's are."""
    part_years = data.remembered("part years", lambda: _part_years(data))
    is_part_year = part_years.rows_at(rows.place, rows.year) >= 0
    for sex in (MALE, FEMALE):
        in_this_sex = part_years.rows_at(place_of(rows.location, sex), rows.year) >= 0
        is_part_year |= (rows.sex == BOTH) & in_this_sex
    return is_part_year


def _part_years(data: Dataset) -> Yearly:
    flagged = data.deaths.notes.has(input_notes.PART_YEAR, input_notes.MONTHS_MISSING)
    places, years = [data.deaths.place[flagged]], [data.deaths.time1[flagged]]
    of_delays = _totals_of_delays(data.delays)
    of_delays = of_delays.take(~np.isin(of_delays.location, np.append(data.deaths.location, data.summary.location)))
    for table in (totals_in(data.summary), totals_in(data.expected), of_delays):
        table = table.take(~np.isnan(table.values["deaths"]))
        table = first_of_each([table])
        table = table.take(np.lexsort((table.year, table.place)))
        shares = odd_year_shares(table.place, table.year, table.values["deaths"], data.settings.reading.shock_years)
        places.append(table.place[shares < 1])
        years.append(table.year[shares < 1])
    return Yearly({}, np.concatenate(places), np.concatenate(years), Notes.blank(sum(map(len, places))))
