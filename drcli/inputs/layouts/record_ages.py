"""The ages of individual records: from numbers, codes, units or dates of birth."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial

import numpy as np

from ...common.arrays import Array
from ...common.dates import parse_date
from ...data.series import age_column, column_ages
from ...messages import input_notes, layout_problems
from ...messages.catalogue import Message
from ...settings.layouts import run_of
from ..files.columns import Coded
from ..labels.ages import OLDEST, OPEN, UNKNOWN, UNSTATED, Age, parse_age
from ..labels.phrases import mentions
from .context import Context
from .record_dates import day_number, read_dates

HIGHEST_OPEN_AGE = 100


def ages_of_records(
    columns: dict[str, Coded], dates: Coded | None, codes: Mapping[str, str], context: Context
) -> tuple[Coded, list[Message]]:
    """Each record's five-year group, or UNKNOWN. Ages that the records give in groups stay as they are."""
    size = len(next(iter(columns.values())).codes)
    years = np.full(size, -1, dtype=np.int32)  # negative where the age is not known
    notes: list[Message] = []
    open_age = HIGHEST_OPEN_AGE
    if cells := columns.get("age"):
        overrides = {} if "age_unit" in columns else context.given.ages
        is_sim = bool(cells.each(_is_sim_code, bool).mean() > 0.5)
        read_age = partial(_decoded, codes=codes) if codes else partial(_age, is_sim=is_sim)
        ages = cells.mapped(lambda text: parse_age(overrides[text]) if text in overrides else read_age(text))
        if sum(age.last > age.first >= 0 for age in ages.values) > 3:
            return ages.mapped(lambda age: age if age.first >= 0 else UNKNOWN), notes
        years = ages.each(lambda age: age.first, np.int32)
        if "age_unit" in columns:
            years = _in_years(years, columns["age_unit"], context)
        if not codes and not is_sim and "99" not in overrides and _is_code(years, 99):
            years[years == 99] = -1
            notes.append(input_notes.AGE_CODE_AS_UNKNOWN(age=99))
        open_age = min([HIGHEST_OPEN_AGE, *(age.first for age in ages.values if age.last == OPEN)])
    if "birth_date" in columns:
        if dates is None and not context.given.date and not cells:
            raise context.obstacle(layout_problems.NO_DATE_FOR_AGES, date="2010-08-01")
        years = _filled_from_births(years, columns["birth_date"], dates, context)
    return _in_groups(years, open_age), notes


def _filled_from_births(years: Array, birth_dates: Coded, dates: Coded | None, context: Context) -> Array:
    """Work out the ages that are not known from the dates of birth. `dates` are those of death, or of the census."""
    day = (
        dates.each(day_number, np.int32) if dates else np.int32(day_number(parse_date(context.given.date or "", None)))
    )
    born = read_dates(birth_dates, context.log).each(day_number, np.int32)
    completed_years = (day - born) // 10_000
    is_possible = (born > 0) & (day >= born) & (completed_years <= OLDEST)
    return np.where((years < 0) & is_possible, completed_years, years)


def _in_groups(years: Array, highest_open_age: int) -> Coded:
    """The open group is that of the oldest record, if that is lower than `highest_open_age`."""
    oldest = min(highest_open_age, int(years.max()))
    open_age = max(oldest // 5 * 5, 10)
    closed_groups = [Age(int(age), UNSTATED) for age in column_ages(age_column(open_age))]
    labels = [*closed_groups, Age(open_age, OPEN), UNKNOWN]
    group = np.where(years < 0, len(labels) - 1, age_column(np.minimum(years, open_age)))
    return Coded(group.astype(np.int8), labels)


def _is_code(years: Array, age: int) -> bool:
    """Whether an age is so much commoner than its neighbours that it must be the code for an unknown age."""
    counts = np.bincount(years[(years > age - 4) & (years <= age + 1)], minlength=age + 2)
    return bool(counts[age] > 20 + 6 * max(counts[age - 1], counts[age + 1]))


def _in_years(numbers: Array, units: Coded, context: Context) -> Array:
    """Ages in years, by each record's unit. A unit is a word, or a code that `ages` explains. Any other gives -1."""

    def per_year(label: str) -> float:
        label = context.given.ages.get(label, label)
        lengths = {"hours": 8766, "days": 365.25, "weeks": 52.18, "months": 12, "age_units": 1}
        return next((length for name, length in lengths.items() if mentions(label, name)), np.nan)

    lengths = units.each(per_year, np.float32)
    if np.isnan(lengths).mean() > 0.3:
        raise context.obstacle(layout_problems.RECORDS_WITHOUT_AGE, ages={"1": "years"})
    years = np.where(numbers < 0, np.nan, numbers / lengths)
    years = np.where(lengths > 12, 0, years)  # an age in weeks, days or hours is that of an infant
    return np.nan_to_num(years, nan=-1).astype(np.int32)


def _decoded(text: str, codes: Mapping[str, str]) -> Age:
    """The age by a description's `age_codes`.

    A run of codes stands for one age, or for rising ones: `1...` by single years, and `5, 10...` by that step.
    """
    if not text.isdecimal() or len(text) >= 9:
        return UNKNOWN
    for run, ages in codes.items():
        span = run_of(run) or range(0)
        if int(text) in span:
            numbers = [int(number) for number in re.findall(r"\d{1,3}", ages)]
            if not ages.endswith("...") or not numbers:
                return parse_age(ages)
            step = numbers[1] - numbers[0] if len(numbers) > 1 else 1
            return Age(numbers[0] + step * (int(text) - span.start), UNSTATED)
    return UNKNOWN


def _is_sim_code(text: str) -> bool:
    return text.isdecimal() and len(text) == 3 and "400" <= text < "530"


def _age(text: str, is_sim: bool) -> Age:
    """In Brazil's SIM, the first of three digits is the unit: 4 for years, and 5 for years past 100."""
    if is_sim and text.isdecimal() and len(text) <= 3:
        return UNKNOWN if not 0 < int(text) < 530 else Age(max(int(text) - 400, 0), UNSTATED)
    if re.fullmatch(r"[0-9]{1,3}[.,][0-9]+", text):
        text = re.split("[.,]", text)[0]
    return parse_age(text)
