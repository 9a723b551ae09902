"""From rows to age profiles: one array row for each series, census or year of deaths.

Series nearly always share their age labels, so each distinct set of labels is planned once
and the counts of all series are added into place together.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, group_rows
from ..notes import Notes
from ..series import Columns, age_column, column_ages
from .ages import TOTAL, UNKNOWN, UNSTATED, Age, AgePlan, plan_ages
from .headers import RATIOS
from .log import Log
from .rows import Rows
from .times import census_dates
from .validation import Rejections, count_faults, ratio_faults, stray_rows

_SLICE = 2**16
SINGLE_AGES = 70  # ages 0 to 69 serve the heaping indices


@dataclass(frozen=True)
class Profiles(Columns):
    file: Array
    line: Array
    time1: Array
    time2: Array
    first_age: Array
    open_age: Array
    infants: Array
    rejected: Array
    notes: Notes


class _Layout:
    """Where each row's count goes. Three spare columns take totals, unknown ages and subtotals."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        keys = [rows.location.codes, rows.sex.codes, rows.times[0].codes, rows.times[1].codes]
        self.group, self.first = group_rows(rows.file, *keys)
        self.size, self.place = len(self.first), rows.place(self.first)
        salt = np.random.default_rng(0).integers(0, 2**63, len(rows.age.values), dtype=np.uint64)
        signature = np.zeros(self.size, dtype=np.uint64)
        for part in self.slices():
            np.add.at(signature, self.group[part], salt[rows.age.codes[part]])
        self.pattern, examples = group_rows(signature)
        members: dict[int, list[Age]] = {int(example): [] for example in examples}
        is_example = np.zeros(self.size, dtype=bool)
        is_example[examples] = True
        for row in np.flatnonzero(is_example[self.group]).tolist():
            members[int(self.group[row])].append(rows.age.at(row))
        self.labels = [tuple(sorted(labels)) for labels in members.values()]
        self.plans: list[AgePlan] = [plan_ages(labels) for labels in self.labels]
        self.width = age_column(max(10, *(plan.open_age for plan in self.plans))) + 1
        spare = {TOTAL: self.width, UNKNOWN: self.width + 1}
        targets = np.array(
            [[p.columns.get(age, spare.get(age, self.width + 2)) for age in rows.age.values] for p in self.plans],
            dtype=np.int8,
        )
        self.column = np.concatenate(
            [targets[self.pattern[self.group[part]], rows.age.codes[part]] for part in self.slices()]
        )

    def slices(self) -> Iterator[slice]:
        return (slice(start, start + _SLICE) for start in range(0, len(self.rows), _SLICE))

    def planned(self, name: str) -> Array:
        return np.array([getattr(plan, name) for plan in self.plans])[self.pattern]

    def add_up(self, values: Array) -> Array:
        sums = np.zeros((self.size, self.width + 3))
        for part in self.slices():
            cell = self.group[part].astype(np.int64) * (self.width + 3) + self.column[part]
            counts = values[part].astype(float)
            if values.dtype.kind == "f":
                counts[~(np.abs(counts) < 1e30)] = 0
            np.add.at(sums.reshape(-1), cell, counts)
        return sums


def build_profiles(rows: Rows, log: Log) -> tuple[list[Profiles], list[Columns]]:
    """The table's profiles (a set for each year of a wide table), and its censuses by single age."""
    layout = _Layout(rows)
    first = layout.first
    times = [time[first].each(float, float) for time in rows.times]
    shared = Rejections(rows, layout.group, first, log)
    shared.flag(rows.faults)
    stray_rows(shared, layout.pattern, layout.labels)
    shared.flag_ages(layout.pattern, layout.plans)
    if rows.kind == "period":
        shared.flag_groups(times[1] <= times[0], "the second census is not after the first. Check the dates.")
    _note_subtotals(layout, log)

    years = [name for name in rows.numbers if name.isdigit()]
    if not years:
        profiles = _profiles(layout, {name: name for name in rows.numbers}, times, shared)
        shared.report(*times)
        kept = _single_years(layout, times, shared.wanted & ~shared.rejected)
        return [profiles], kept
    shared.report(*times)
    found = []
    for year in years:
        own = shared.continued()
        time = np.full(layout.size, float(year))
        if rows.kind == "census":
            censuses = [(rows.location.at(row), float(year)) for row in first]
            time = np.array(census_dates(censuses, int(rows.file[0]), log))
        found.append(
            _profiles(layout, {"deaths" if rows.kind == "deaths" else "population": year}, [time, times[1]], own)
        )
        own.report(time, times[1])
    return found, []


def _profiles(layout: _Layout, names: dict[str, str], times: list[Array], rejections: Rejections) -> Profiles:
    rows, first = layout.rows, layout.first
    notes, first_age = Notes.blank(layout.size), layout.planned("first_age")
    values, keep = {}, rejections.wanted.copy()
    for role, name in names.items():
        numbers = rows.numbers[name]
        if role in RATIOS:
            values[role] = _one_per_series(layout, role, rejections)
            continue
        faults, absent = count_faults(rows, name, layout.group, layout.column < layout.width, role)
        rejections.flag(faults)
        counts = _spread_and_check(layout, layout.add_up(numbers.values), name, notes, rejections)
        counts[absent] = np.nan
        if first_age.any():
            counts[column_ages(layout.width) < first_age[:, None]] = np.nan
        values[role] = counts
        if rows.kind == "deaths":
            keep &= ~absent  # a year with no figures is a missing year, not a fault
    if rows.warnings:
        carried = rows.warnings[first].each(str, object)
        notes.warn(carried != "", "{}", carried)
    profiles = Profiles(
        values=values,
        place=layout.place,
        file=rows.file[first],
        line=rows.line[first],
        time1=times[0],
        time2=times[1],
        first_age=first_age,
        open_age=layout.planned("open_age"),
        infants=layout.planned("infants"),
        rejected=rejections.rejected.copy(),
        notes=notes,
    )
    keep &= ~np.isnan(times[0] + times[1]) & ~rejections.unplaced
    return profiles if keep.all() else profiles.take(keep)


def _spread_and_check(layout: _Layout, sums: Array, name: str, notes: Notes, rejections: Rejections) -> Array:
    """Spread unknown ages in proportion, and compare the sum with the Total row."""
    counts, total, unknown = sums[:, : layout.width], sums[:, -3], sums[:, -2]
    rows = layout.rows
    what = name if rows.kind == "period" else {"census": "people", "deaths": "deaths"}[rows.kind]
    if total.any():
        known = counts.sum(axis=1)
        slack = 1e-4 * np.abs(total) + layout.width / 2  # published figures are rounded
        gap = np.minimum(np.abs(known + unknown - total), np.abs(known - total))
        wrong = (total != 0) & (gap > slack) & rejections.wanted & ~rejections.rejected
        notes.warn(wrong, f"the ages do not add up to the Total row ({what})")
        for row in np.flatnonzero(wrong[layout.group] & (layout.column == layout.width)):
            group = layout.group[row]
            message = f"the Total is {total[group]:,.0f} but the ages add up to {known[group] + unknown[group]:,.0f}."
            rejections.log.report(
                "warning", int(rows.file[row]), f"{message} The ages were used.", rows.line[row], rows.names[name]
            )
    if unknown.any():
        size = np.abs(counts).sum(axis=1)
        share = np.divide(unknown, size, out=np.zeros(len(size)), where=size > 0)
        counts += np.abs(counts) * share[:, None]
        notes.say(unknown != 0, f"unknown ages were spread in proportion ({what})")
        notes.warn(np.abs(unknown) > 0.1 * size, f"more than a tenth have no known age ({what})")
    return counts


def _one_per_series(layout: _Layout, role: str, rejections: Rejections) -> Array:
    values = layout.rows.numbers[role].values
    given = ~np.isnan(values)
    result = np.full(layout.size, np.nan)
    result[layout.group[given][::-1]] = values[given][::-1]
    rejections.flag(ratio_faults(layout.rows, role, given & (values != result[layout.group])))
    return result


def _note_subtotals(layout: _Layout, log: Log) -> None:
    for pattern, plan in enumerate(layout.plans):
        aside = [age for age in layout.labels[pattern] if age.first >= 0 and age not in plan.columns]
        if aside and not plan.error:
            for file in np.unique(layout.rows.file[layout.first[layout.pattern == pattern]]):
                log.report("note", int(file), "some age groups overlap; each age was counted once.")


def _single_years(layout: _Layout, times: list[Array], usable: Array) -> list[Columns]:
    single = layout.planned("single_years") & usable
    if not single.any():
        return []
    rows = layout.rows
    age = rows.age.each(lambda a: a.first if a.last == UNSTATED and a.first >= 0 else SINGLE_AGES, int)
    chosen = single[layout.group] & (age < SINGLE_AGES)
    position = (np.cumsum(single) - 1)[layout.group[chosen]]
    found = []
    for name, time in (("population", times[0]), ("pop1", times[0]), ("pop2", times[1])):
        if name in rows.numbers:
            counts = np.zeros((single.sum(), SINGLE_AGES))
            counts[position, age[chosen]] = rows.numbers[name].values[chosen]
            found.append(Columns({"date": time[single], "counts": counts}, layout.place[single]))
    return found
