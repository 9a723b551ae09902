"""From long rows to age profiles: one array row for each census, year of deaths or period.

Tables nearly always share their age labels, so each distinct set of labels is planned once
and the counts of all tables are added into place together.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows, slices
from ...data.kinds import Kind
from ...data.notes import Notes
from ...data.profiles import Heads, Profiles
from ...data.series import age_column
from ...messages import assembly_problems, input_notes, phrases
from ...messages.catalogue import Message
from ..files.columns import Coded
from ..grids.numbers import is_missing
from ..labels.ages import TOTAL, UNKNOWN, UNSTATED, Age
from ..labels.headers import RATIOS
from ..labels.sexes import UNKNOWN_SEX
from ..layouts.long import Cells, LongRows
from ..log import Log
from .age_plans import AgePlan, plan_ages, plan_loosely
from .flaws import Flaw, Rejections, count_faults, ratio_faults, stray_rows
from .locations import wanted_places
from .splitting import split_decades

SINGLE_AGES = 70  # ages 0 to 69 serve the heaping indices
LARGE_SHARE = 0.05  # a larger share of unknown age or sex can move a figure by a point
OVERLAPS = "a total or an overlapping age group"
NOUNS = {"population": phrases.PEOPLE, "deaths": phrases.DEATHS}


class Placing:
    """Where each row's count goes. Three spare columns take totals, unknown ages and subtotals."""

    def __init__(self, cells: Cells, sexless: Array) -> None:
        self.cells, self.sexless = cells, sexless
        self.size = len(sexless)
        pattern, label_sets = cells.patterns
        self.pattern, first_tables = group_rows(pattern, sexless)
        self.labels = [label_sets[pattern[table]] for table in first_tables]
        self.plans = [
            plan_loosely(labels) if sexless[table] else plan_ages(labels)
            for table, labels in zip(first_tables, self.labels, strict=True)
        ]
        self.width = age_column(max(10, *(plan.open_age for plan in self.plans))) + 1
        targets = np.array([self._columns_of_labels(plan) for plan in self.plans], dtype=np.int8)  # (plans, labels)
        self.column = np.concatenate(
            [targets[self.pattern[cells.table[rows]], cells.age.codes[rows]] for rows in slices(len(cells))]
        )

    def _columns_of_labels(self, plan: AgePlan) -> list[int]:
        columns = {TOTAL: self.width, UNKNOWN: self.width + 1} | plan.columns
        return [columns.get(age, self.width + 2) for age in self.cells.age.values]

    def planned(self, name: str, dtype: type) -> Array:
        """For each table, the named attribute of its plan."""
        return np.array([getattr(plan, name) for plan in self.plans], dtype=dtype)[self.pattern]

    def add_up(self, values: Array) -> Array:
        """Add each row's count into its place. Returns (tables, age columns and the three spare columns)."""
        sums = np.zeros((self.size, self.width + 3))
        for rows in slices(len(self.cells)):
            cell = self.cells.table[rows].astype(np.int64) * (self.width + 3) + self.column[rows]
            counts = values[rows].astype(float)
            if values.dtype.kind == "f":
                counts[~(np.abs(counts) < 1e30)] = 0
            np.add.at(sums.reshape(-1), cell, counts)
        return sums


class Builder:
    """Builds the profiles of each part in turn. The columns of a wide table share one placing."""

    def __init__(self, flaws: list[Flaw], log: Log) -> None:
        self.flaws, self.log = flaws, log
        self.placing: Placing | None = None

    def profiles(self, part: LongRows, unjoined: Array) -> tuple[Profiles, Array]:
        """The profiles of the tables that `unjoined` masks, and which of those are only stray rows."""
        heads = part.heads
        cells = _with_empty_rows_marked(part)
        sexless = heads.sex_label == UNKNOWN_SEX
        if not (self.placing and self.placing.cells is cells and np.array_equal(self.placing.sexless, sexless)):
            self.placing = Placing(cells, sexless)
        placing = self.placing
        rejections = Rejections(part, self.flaws)
        rejections.flag(part.faults)
        stray_rows(part, unjoined, rejections)
        rejections.flag_ages(cells, placing.pattern, placing.plans)
        if part.kind.is_of_two_dates:
            rejections.flag_tables(heads.time2 <= heads.time1, assembly_problems.DATES_REVERSED)
        profiles = _without_counts(heads, placing, rejections)
        keep = unjoined.copy()
        for role in part.numbers:
            if role in RATIOS:
                profiles.values[role] = _one_per_table(part, role, rejections)
                continue
            faults, absent = count_faults(part, role, placing.column < placing.width)
            rejections.flag(faults)
            profiles.values[role] = self._counts(part, role, placing, profiles, unjoined & ~absent)
            profiles.values[role][absent] = np.nan
            if part.kind.is_one_count_by_age:
                keep &= ~absent  # a year with no figures is a missing year, not a fault
            if part.kind.is_of_a_date:
                self.log.report_each(heads.file[unjoined & absent], assembly_problems.CENSUSES_WITHOUT_FIGURES)
        self._remark_on_ages(placing, profiles, keep & ~profiles.rejected, part.kind)
        profiles.values.update(_single_years(part, placing))
        stray = rejections.stray | np.isnan(heads.time1 + heads.time2)
        return (profiles, stray) if keep.all() else (profiles.take(keep), stray[keep])

    def _counts(self, part: LongRows, role: str, placing: Placing, profiles: Profiles, in_use: Array) -> Array:
        """Counts by age, checked against the Total row, with decades split and unknown ages spread."""
        sums = placing.add_up(part.numbers[role].values)
        counts = sums[:, : placing.width]
        total, unknown, subtotals = sums[:, -3], sums[:, -2], sums[:, -1]
        if unknown.any():  # some publishers use the code 999 for the total, which then equals the other rows
            is_total = (total == 0) & (unknown > 100) & np.isclose(unknown, counts.sum(axis=1), rtol=1e-4)
            total[is_total] = unknown[is_total]
            unknown[is_total] = 0
        what = NOUNS[role] if part.kind.is_one_count_by_age else role
        aside = np.abs(total) + np.abs(subtotals)
        if aside.any():
            self.log.book(part.kind, OVERLAPS, profiles.file[in_use], aside[in_use])
        if total.any():
            of_known_age = counts.sum(axis=1)
            added = of_known_age + unknown
            slack = 1e-4 * np.abs(total) + placing.width / 2  # published figures are rounded
            gap = np.minimum(np.abs(added - total), np.abs(of_known_age - total))
            wrong = (total != 0) & (gap > slack) & in_use & ~profiles.rejected & ~placing.sexless
            profiles.mismatch[wrong] = True
            profiles.notes.add(wrong, input_notes.AGES_MISS_TOTAL(what=what))
            if wrong.any():
                self._report_totals(part, role, placing, wrong & wanted_places(profiles, self.log), total, added)
        for number, plan in enumerate(placing.plans):
            if plan.decades:
                rows = placing.pattern == number
                counts[rows] = split_decades(counts[rows], plan)
        if unknown.any():
            _spread_unknown_ages(counts, unknown, placing.sexless, profiles, what)
        return counts

    def _report_totals(
        self, part: LongRows, role: str, placing: Placing, wrong: Array, total: Array, added: Array
    ) -> None:
        """Report the Total row of each `wrong` table."""
        cells = part.cells
        is_total_row = placing.column == placing.width
        for row in np.flatnonzero(wrong[cells.table] & is_total_row):
            table = cells.table[row]
            message = assembly_problems.TOTAL_DIFFERS(total=total[table], added=added[table])
            self.log.report(cells.file[row], message, cells.line[row], part.names[role].at(int(row)))

    def _remark_on_ages(self, placing: Placing, profiles: Profiles, sound: Array, kind: Kind) -> None:
        for number, (plan, labels) in enumerate(zip(placing.plans, placing.labels, strict=True)):
            aside = [age for age in labels if age.first >= 0 and not age.empty and age not in plan.columns]
            if plan.error or not (aside or plan.remark or plan.warning or plan.decades):
                continue
            rows = (placing.pattern == number) & sound & ~placing.sexless
            for note in filter(None, (plan.remark, plan.warning)):
                profiles.notes.add(rows, note)
            for what in [NOUNS[kind.figure]] if kind.is_one_count_by_age else NOUNS.values():
                profiles.notes.add(rows & bool(plan.decades), input_notes.DECADES_SPLIT(what=what))
            message = assembly_problems.OVERLAPPING_GROUPS
            self.log.report_each(profiles.file[rows & bool(aside)], message)


def _without_counts(heads: Heads, placing: Placing, rejections: Rejections) -> Profiles:
    """Profiles that have their ages, and still lack their counts."""
    has_bare_top = np.array([max(plan.columns, default=TOTAL).last == UNSTATED for plan in placing.plans])
    return Profiles(
        **vars(replace(heads, values={}, notes=heads.notes[:])),
        first_age=placing.planned("first_age", np.int16),
        open_age=placing.planned("open_age", np.int16),
        infants=placing.planned("infants", bool),
        bare_top=has_bare_top[placing.pattern],
        loose=np.zeros(len(heads)),
        mismatch=np.zeros(len(heads), dtype=bool),
        flaw=rejections.flaw,
    )


def _spread_unknown_ages(
    counts: Array, unknown: Array, sexless: Array, profiles: Profiles, what: Message | str
) -> None:
    """Share the counts of unknown age among the ages, in proportion. What cannot be shared yet is kept as `loose`.

        count(x) += |count(x)| * unknown / sum(|count|)

    `counts` is (tables, age columns), and `unknown` is (tables,).
    """
    size = np.abs(counts).sum(axis=1)
    can_spread = (size > 0) & ~sexless
    unknown_ratio = np.divide(unknown, size, out=np.zeros(len(size)), where=can_spread)
    counts += np.abs(counts) * unknown_ratio[:, None]
    profiles.loose[~can_spread] += np.abs(unknown[~can_spread])
    say_spread(profiles.notes, np.where(sexless, 0, np.abs(unknown)), size, phrases.AGE, what)


def say_spread(notes: Notes, unknown: Array, known: Array, label: Message, what: Message | str) -> None:
    """Note that counts of unknown age or sex were spread, and warn where they are many."""
    notes.add(unknown > 0, input_notes.UNKNOWN_SPREAD(label=label, what=what))
    large = unknown > LARGE_SHARE * (known + unknown)
    notes.add(large, input_notes.MANY_UNKNOWN(share=LARGE_SHARE, label=label, what=what))


def _with_empty_rows_marked(part: LongRows) -> Cells:
    """Rows with no count at all get an age label that says so, since they need not be a fault."""
    counts = [numbers for role, numbers in part.numbers.items() if role not in RATIOS]
    if not counts or any(numbers.values.dtype.kind != "f" for numbers in counts):
        return part.cells
    empty = np.isnan(counts[0].values)
    for numbers in counts:
        empty &= np.isnan(numbers.values)
        empty[[row for row, text in numbers.unread.items() if not is_missing(text)]] = False
    if not empty.any():
        return part.cells
    ages = part.cells.age
    codes = ages.codes.astype(np.min_scalar_type(-2 * len(ages.values) - 1))
    codes[empty] += len(ages.values)
    empty_labels = [age._replace(empty=True) for age in ages.values]
    return replace(part.cells, age=Coded(codes, [*ages.values, *empty_labels]))


def _one_per_table(part: LongRows, role: str, rejections: Rejections) -> Array:
    """Each table's first value in a column such as 5q0. A table with two different values is rejected."""
    values, table = part.numbers[role].values, part.cells.table
    has_value = ~np.isnan(values)
    by_table = np.full(len(part.heads), np.nan)
    by_table[table[has_value][::-1]] = values[has_value][::-1]  # backwards, so that the first is written last
    rejections.flag(ratio_faults(part, role, varying=has_value & (values != by_table[table])))
    return by_table


def _single_years(part: LongRows, placing: Placing) -> dict[str, Array]:
    """For each census by single age, its counts at 0 to 69 as one object; NaN for the others."""
    cells = part.cells
    is_single = placing.planned("single_years", bool)
    if part.kind.is_of_a_year or not is_single.any():
        return {}
    age = cells.age.each(_single_age, int)
    rows = is_single[cells.table] & (age < SINGLE_AGES)
    columns = {}
    for role in {"population", "pop1", "pop2"} & part.numbers.keys():
        counts = np.zeros((len(is_single), SINGLE_AGES))
        counts[cells.table[rows], age[rows]] = part.numbers[role].values[rows]
        columns[f"single {role}"] = np.full(len(is_single), np.nan, dtype=object)
        for table in np.flatnonzero(is_single).tolist():
            columns[f"single {role}"][table] = counts[table]
    return columns


def _single_age(age: Age) -> int:
    """The one year of age that a label holds, or SINGLE_AGES for any other label."""
    return age.first if age.first >= 0 and age.last in (UNSTATED, age.first) else SINGLE_AGES
