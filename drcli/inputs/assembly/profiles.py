"""From long rows to age profiles: one array row for each census, year of deaths or period.

Tables nearly always share their age labels, so each distinct set of labels is planned once
and the counts of all tables are added into place together.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows, slices
from ...data.notes import Notes
from ...data.profiles import Profiles
from ...data.series import age_column
from ...messages import assembly_problems, input_notes, phrases
from ...messages.catalogue import Message
from ..files.columns import Coded
from ..grids.numbers import is_missing
from ..labels.ages import TOTAL, UNKNOWN, UNSTATED
from ..labels.headers import RATIOS
from ..labels.sexes import UNKNOWN_SEX
from ..layouts.long import Cells, LongRows
from ..log import Log
from .age_plans import plan_ages, plan_loosely
from .flaws import Flaw, Rejections, count_faults, ratio_faults, stray_rows
from .locations import wanted_places
from .splitting import split_decades

SINGLE_AGES = 70  # ages 0 to 69 serve the heaping indices
LARGE_SHARE = 0.05  # of unknown age or sex: so many, if unlike the rest, can move a figure by a point
OVERLAPS = "a total or an overlapping age group"
NOUNS = {"population": phrases.PEOPLE, "deaths": phrases.DEATHS}


class Placing:
    """Where each row's count goes. Three spare columns take totals, unknown ages and subtotals."""

    def __init__(self, cells: Cells, sexless: Array) -> None:
        self.cells, self.sexless, self.size = cells, sexless, len(sexless)
        pattern, labels = cells.patterns
        self.pattern, first = group_rows(pattern, sexless)
        self.labels = [labels[pattern[table]] for table in first]
        self.plans = [(plan_loosely if sexless[t] else plan_ages)(labels[pattern[t]]) for t in first]
        self.width = age_column(max(10, *(plan.open_age for plan in self.plans))) + 1
        spare = {TOTAL: self.width, UNKNOWN: self.width + 1}
        targets = np.array(
            [[p.columns.get(age, spare.get(age, self.width + 2)) for age in cells.age.values] for p in self.plans],
            dtype=np.int8,
        )
        self.column = np.concatenate(
            [targets[self.pattern[cells.table[part]], cells.age.codes[part]] for part in slices(len(cells))]
        )

    def planned(self, name: str, dtype: type) -> Array:
        return np.array([getattr(plan, name) for plan in self.plans], dtype=dtype)[self.pattern]

    def add_up(self, values: Array) -> Array:
        sums = np.zeros((self.size, self.width + 3))
        for part in slices(len(self.cells)):
            cell = self.cells.table[part].astype(np.int64) * (self.width + 3) + self.column[part]
            counts = values[part].astype(float)
            if values.dtype.kind == "f":
                counts[~(np.abs(counts) < 1e30)] = 0
            np.add.at(sums.reshape(-1), cell, counts)
        return sums


class Builder:
    """Builds the profiles of each part in turn. The columns of a wide table share one placing."""

    def __init__(self, flaws: list[Flaw], log: Log) -> None:
        self.flaws, self.log = flaws, log
        self.placing: Placing | None = None

    def profiles(self, part: LongRows, own: Array) -> tuple[Profiles, Array]:
        """The profiles of the tables that `own` masks, and which of those are stray rows and no table."""
        heads, cells, sexless = part.heads, _with_empty_rows_marked(part), part.heads.sex_label == UNKNOWN_SEX
        if not (self.placing and self.placing.cells is cells and np.array_equal(self.placing.sexless, sexless)):
            self.placing = Placing(cells, sexless)
        placing, rejections = self.placing, Rejections(part, self.flaws)
        rejections.flag(part.faults)
        stray_rows(part, own, rejections)
        rejections.flag_ages(cells, placing.pattern, placing.plans)
        if part.kind == "period":
            rejections.flag_tables(heads.time2 <= heads.time1, assembly_problems.DATES_REVERSED)
        found = Profiles(
            **vars(replace(heads, values={}, notes=heads.notes[:])),
            first_age=placing.planned("first_age", np.int16),
            open_age=placing.planned("open_age", np.int16),
            infants=placing.planned("infants", bool),
            bare_top=np.array([max(p.columns, default=TOTAL).last == UNSTATED for p in placing.plans])[placing.pattern],
            loose=np.zeros(len(heads)),
            mismatch=np.zeros(len(heads), dtype=bool),
            flaw=rejections.flaw,
        )
        keep = own.copy()
        for role in part.numbers:
            if role in RATIOS:
                found.values[role] = _one_per_table(part, role, rejections)
                continue
            faults, absent = count_faults(part, role, placing.column < placing.width)
            rejections.flag(faults)
            found.values[role] = self._counts(part, role, placing, found, own & ~absent)
            found.values[role][absent] = np.nan
            if part.kind != "period":
                keep &= ~absent  # a year with no figures is a missing year, not a fault
                if part.kind == "census":
                    message = assembly_problems.CENSUSES_WITHOUT_FIGURES
                    self.log.report_each(heads.file[own & absent], message)
        self._remark_on_ages(placing, found, keep & ~found.rejected, part.kind)
        found.values.update(_single_years(part, placing))
        stray = rejections.stray | np.isnan(heads.time1 + heads.time2)
        return (found, stray) if keep.all() else (found.take(keep), stray[keep])

    def _counts(self, part: LongRows, role: str, placing: Placing, found: Profiles, own: Array) -> Array:
        """Counts by age, checked against the Total row, with decades split and unknown ages spread."""
        values = part.numbers[role].values
        sums = placing.add_up(values)
        counts, total, unknown = sums[:, : placing.width], sums[:, -3], sums[:, -2]
        if unknown.any():  # the code 999 is a total for some publishers: it is if it equals the rest
            is_total = (total == 0) & (unknown > 100) & np.isclose(unknown, counts.sum(axis=1), rtol=1e-4)
            total[is_total], unknown[is_total] = unknown[is_total], 0
        what = NOUNS[role] if part.kind != "period" else role
        if (aside := np.abs(total) + np.abs(sums[:, -1])).any():
            self.log.book(part.kind, OVERLAPS, found.file[own], aside[own])
        if total.any():
            known = counts.sum(axis=1)
            slack = 1e-4 * np.abs(total) + placing.width / 2  # published figures are rounded
            gap = np.minimum(np.abs(known + unknown - total), np.abs(known - total))
            wrong = (total != 0) & (gap > slack) & own & ~found.rejected & ~placing.sexless
            found.mismatch[wrong] = True
            found.notes.add(wrong, input_notes.AGES_MISS_TOTAL(what=what))
            cells, wrong = part.cells, wrong & wanted_places(found, self.log) if wrong.any() else wrong
            for row in np.flatnonzero(wrong[cells.table] & (placing.column == placing.width)) if wrong.any() else ():
                table = cells.table[row]
                added = known[table] + unknown[table]
                message = assembly_problems.TOTAL_DIFFERS(total=total[table], added=added)
                self.log.report(cells.file[row], message, cells.line[row], part.names[role].at(int(row)))
        for number, plan in enumerate(placing.plans):
            if plan.decades:
                rows = placing.pattern == number
                counts[rows] = split_decades(counts[rows], plan)
        if unknown.any():
            size = np.abs(counts).sum(axis=1)
            spread = (size > 0) & ~placing.sexless
            counts += np.abs(counts) * np.divide(unknown, size, out=np.zeros(len(size)), where=spread)[:, None]
            found.loose[~spread] += np.abs(unknown[~spread])
            say_spread(found.notes, np.abs(unknown) * ~placing.sexless, size, phrases.AGE, what)
        return counts

    def _remark_on_ages(self, placing: Placing, found: Profiles, sound: Array, kind: str) -> None:
        for number, (plan, labels) in enumerate(zip(placing.plans, placing.labels, strict=True)):
            aside = [age for age in labels if age.first >= 0 and not age.empty and age not in plan.columns]
            if plan.error or not (aside or plan.remark or plan.warning or plan.decades):
                continue
            rows = (placing.pattern == number) & sound & ~placing.sexless
            for note in filter(None, (plan.remark, plan.warning)):
                found.notes.add(rows, note)
            for what in [phrases.PEOPLE] * (kind != "deaths") + [phrases.DEATHS] * (kind != "census"):
                found.notes.add(rows & bool(plan.decades), input_notes.DECADES_SPLIT(what=what))
            message = assembly_problems.OVERLAPPING_GROUPS
            self.log.report_each(found.file[rows & bool(aside)], message)


def say_spread(notes: Notes, unknown: Array, known: Array, label: Message, what: Message | str) -> None:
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
    return replace(part.cells, age=Coded(codes, [*ages.values, *(age._replace(empty=True) for age in ages.values)]))


def _one_per_table(part: LongRows, role: str, rejections: Rejections) -> Array:
    values, table = part.numbers[role].values, part.cells.table
    given = ~np.isnan(values)
    result = np.full(len(part.heads), np.nan)
    result[table[given][::-1]] = values[given][::-1]
    rejections.flag(ratio_faults(part, role, given & (values != result[table])))
    return result


def _single_years(part: LongRows, placing: Placing) -> dict[str, Array]:
    """For each census by single age, its counts at 0 to 69 as one object; NaN for the others."""
    single, cells = placing.planned("single_years", bool), part.cells
    if part.kind == "deaths" or not single.any():
        return {}
    age = cells.age.each(lambda a: a.first if a.first >= 0 and a.last in (UNSTATED, a.first) else SINGLE_AGES, int)
    chosen = single[cells.table] & (age < SINGLE_AGES)
    found = {}
    for role in {"population", "pop1", "pop2"} & part.numbers.keys():
        counts = np.zeros((len(single), SINGLE_AGES))
        counts[cells.table[chosen], age[chosen]] = part.numbers[role].values[chosen]
        found[f"single {role}"] = np.full(len(single), np.nan, dtype=object)
        for table in np.flatnonzero(single).tolist():
            found[f"single {role}"][table] = counts[table]
    return found
