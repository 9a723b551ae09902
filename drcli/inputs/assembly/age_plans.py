"""How one table's age labels map onto five-year groups. Each census and year has a plan of its own."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise

from ...data.series import age_column
from ...messages import assembly_problems, input_notes
from ...messages.catalogue import Message
from ..labels.ages import INVALID, OPEN, OPEN_ENDED, UNKNOWN, UNSTATED, Age

HIGHEST_OPEN_AGE = 110
SURELY_OPEN = 95  # so few live longer that a last group from here may be taken as open
CENTURY = 100
YOUNG, OLD = 25, 70  # wide groups that end before YOUNG, or start from OLD, only shorten the range of ages
LOWEST_CLOSING = 50  # a wide group may join the open group only if it starts at this age or later


@dataclass(frozen=True)
class AgePlan:
    """Which age column each label is added to; or what is wrong, and at which label."""

    columns: dict[Age, int] = field(default_factory=dict)
    first_age: int = 0
    open_age: int = 0
    infants: bool = False
    single_years: bool = False
    decades: tuple[int, ...] = ()  # the first ages of the ten-year groups that must be split
    remark: Message | None = None
    warning: Message | None = None
    error: Message | None = None
    culprit: Age | None = None


@lru_cache(maxsize=4096)
def plan_ages(labels: tuple[Age, ...]) -> AgePlan:
    """Choose labels that cover every age once. Others, such as subtotals and empty rows, are left aside."""
    stated = [age._replace(empty=False) for age in labels]
    if twice := [age for age, count in Counter(stated).items() if count > 1 and age not in (INVALID, UNKNOWN)]:
        return AgePlan(error=assembly_problems.AGE_TWICE(age=twice[0]), culprit=twice[0])
    filled = [age for age in labels if not age.empty]
    empty_ages = [age.first for age in labels if age.empty]
    plan = _plan(filled)
    if not empty_ages:
        return plan
    if plan.error or _needs_empty_rows(plan, labels, filled):
        plan = _plan(stated)  # the empty rows join the plan, so that they are reported as missing counts
        empty_columns = {age._replace(empty=True): column for age, column in plan.columns.items()}
        return replace(plan, columns=plan.columns | empty_columns)
    top = max(plan.columns, default=INVALID)
    if top.last == UNSTATED and top.first < SURELY_OPEN and {top.first + 1, top.first + 5} & set(empty_ages):
        return replace(plan, warning=input_notes.EMPTY_TOP_ROWS(age=str(top)))
    return plan


def _needs_empty_rows(plan: AgePlan, labels: tuple[Age, ...], filled: list[Age]) -> bool:
    """Whether the open group is empty, or a row below the youngest age of the plan is."""
    empty = [age for age in labels if age.empty]
    if any(age.last == OPEN for age in empty) and max(filled, default=INVALID).last != OPEN:
        return True
    return any(0 <= age.first < min(plan.columns).first for age in empty)


@lru_cache(maxsize=1024)
def plan_loosely(labels: tuple[Age, ...]) -> AgePlan:
    """For counts of unknown sex, which need not have a row for every age. Of two labels, the wider is kept."""
    plan = plan_ages(labels)
    if not plan.error or plan.error.is_a(assembly_problems.AGE_TWICE):
        return plan
    columns = {}
    last_covered = -1
    open_age = HIGHEST_OPEN_AGE
    filled = [age for age in labels if age.first >= 0 and not age.empty]
    for age in sorted(filled, key=lambda age: (age.first, -age.last)):
        if age.first > last_covered or (age.days and last_covered == 0):
            columns[age] = age_column(min(age.first, HIGHEST_OPEN_AGE))
            last_covered = max(age.first, age.last)
            if age.last == OPEN:
                open_age = min(open_age, max(age.first // 5 * 5, 10))
    return AgePlan({age: min(column, age_column(open_age)) for age, column in columns.items()}, open_age=open_age)


def _plan(labels: list[Age]) -> AgePlan:
    """Some labels, such as "and over", mean nothing alone. Ordinary labels stand in for them in the plan."""
    ages = sorted(age for age in labels if age.first >= 0 and not age.days)
    stand_ins = {age: [age] for age in ages}
    if (infant_labels := _first_year(labels)) and not {Age(0, 0), Age(0, UNSTATED)} & set(ages):
        stand_ins[Age(0, 0)] = infant_labels
    if OPEN_ENDED in labels and ages and ages[-1].last != OPEN:
        step = 5 if ages[-1].last == UNSTATED and not any(age.first % 5 > 1 for age in ages) else 1
        stand_ins[Age(max(ages[-1].first + step, ages[-1].last + 1), OPEN)] = [OPEN_ENDED]
    for bare, wide in _bare_wide_groups(ages).items():
        stand_ins[wide] = stand_ins.pop(bare)
    plan = _plan_groups(sorted(stand_ins))
    centenarians = [age for age in ages if age.first >= CENTURY]
    if plan.culprit in centenarians and all(age.last in (UNSTATED, age.first) for age in centenarians):
        # Ages that nobody reached have no row.
        stand_ins = {age: [age] for age in ages if age.first < CENTURY} | {Age(CENTURY, OPEN): centenarians}
        plan = _plan_groups(sorted(stand_ins))
    columns = {age: column for stand_in, column in plan.columns.items() for age in stand_ins[stand_in]}
    return replace(plan, columns=columns, culprit=stand_ins[plan.culprit][0] if plan.culprit else None)


def _first_year(labels: list[Age]) -> list[Age]:
    """The parts of the first year, each day once. A month is not a whole number of days, so ends may overlap."""
    chosen: list[Age] = []
    for age in sorted((age for age in labels if age.days), key=lambda age: (age.days[0], -age.days[1])):
        if not chosen or age.days[1] > chosen[-1].days[1] + 1e-9:
            chosen.append(age)
    return chosen if chosen and chosen[-1].days[1] > 330 else []


def _bare_wide_groups(ages: list[Age]) -> dict[Age, Age]:
    """The wide groups that bare first ages stand for, as in 20, 30, 40, or in 0, 15.

    One gap of ten years alone is more likely a lost row.
    """
    next_starts = [(age, older.first) for age, older in pairwise(ages) if age.last == UNSTATED]
    decades = {age.first for age, next_start in next_starts if next_start - age.first == 10 and next_start % 5 == 0}
    wide_groups = {}
    for age, next_start in next_starts:
        in_run_of_decades = age.first in decades and decades & {age.first - 10, age.first + 10}
        is_childhood = age.first <= 1 and next_start % 5 == 0 and (next_start in decades or 15 <= next_start <= YOUNG)
        if in_run_of_decades or is_childhood:
            wide_groups[age] = Age(age.first, next_start - 1)
    return wide_groups


def _plan_groups(ages: list[Age]) -> AgePlan:
    """Try each possible open group. The best plan splits no decades, and has the highest open age."""
    if len(ages) < 3:
        return AgePlan(error=assembly_problems.TOO_FEW_GROUPS)
    open_groups = [age for age in reversed(ages) if age.last == OPEN]
    if not open_groups or (ages[-1].last == UNSTATED and ages[-1].first > open_groups[0].first):
        if ages[-1].last != UNSTATED and ages[-1].first < SURELY_OPEN:
            message = assembly_problems.LAST_GROUP_CLOSED(age=ages[-1])
            return AgePlan(error=message, culprit=ages[-1])
        open_groups.insert(0, ages[-1])
    plans = [_plan_up_to(top, ages) for top in open_groups]
    sound = [plan for plan in plans if not plan.error]
    return max(sound, key=lambda plan: (not plan.decades, plan.open_age)) if sound else plans[0]


def _plan_up_to(top: Age, ages: list[Age]) -> AgePlan:
    start = ages[0].first
    if start % 5:
        return AgePlan(error=assembly_problems.AGE_MISSING(age=start // 5 * 5), culprit=ages[0])
    closed = [age for age in ages if age.last != OPEN and age.first < top.first]
    chosen: list[Age] = []
    while start < top.first:
        end = min(start + 5, top.first)
        pieces = _cover(start, end, [age for age in closed if start <= age.first < end])
        if pieces is None and (pieces := _wide_cover(start, top.first, closed)):
            end = pieces[-1].last + 1
        if not pieces:
            return _gap(start, end, ages)
        chosen += pieces
        start = end
    if lone := _lone_single_age(chosen):
        return AgePlan(error=assembly_problems.AGE_MISSING(age=lone.first + 1), culprit=lone)
    plan = _within_wide_groups(chosen, top)
    if top.last == UNSTATED and top.first % 5 == 4 and top.first < SURELY_OPEN - 5:
        plan = replace(plan, warning=input_notes.BARE_LAST_AGE(age=str(top)))
    single_ages = {age.first for age in closed if age.last in (UNSTATED, age.first)}
    return replace(plan, single_years=single_ages >= set(range(10, 70)))


def _lone_single_age(ages: list[Age]) -> Age | None:
    """A lone 60 among single years is age 60 with 61 to 64 missing. It is not a five-year group."""
    singles = [age.first for age in ages if age.first > 5 and age.first % 5 and age.last == UNSTATED]
    if not singles:
        return None
    for age in ages:
        is_lone = age.first % 5 == 0 and age.last == UNSTATED and Age(age.first + 1, UNSTATED) not in ages
        if is_lone and min(singles) < age.first < max(singles):
            return age
    return None


def _within_wide_groups(chosen: list[Age], top: Age) -> AgePlan:
    """Wide groups at either end shorten the range. Ten-year groups between them are split."""
    wide = [age for age in chosen if age.last // 5 > age.first // 5]
    inner = [age for age in wide if age.last >= YOUNG and age.first < OLD]
    not_decades = [age for age in wide if age.last - age.first != 9 or age.first % 5 or not age.first]
    has_inner_decades = any(age not in not_decades for age in inner)
    at_ends = not_decades if has_inner_decades else wide
    at_young_end = [age for age in at_ends if age.last < YOUNG]
    at_old_end = [age for age in at_ends if age.last >= YOUNG]
    first_age = max([chosen[0].first, *(age.last + 1 for age in at_young_end)]) if chosen else 0
    open_age = min(HIGHEST_OPEN_AGE, *(age.first // 5 * 5 for age in [top, *at_old_end]))
    if blocking := [age for age in at_old_end if age.first < LOWEST_CLOSING]:
        return AgePlan(error=assembly_problems.GROUP_TOO_WIDE(age=blocking[0]), culprit=blocking[0])
    if open_age < first_age + 10:
        return AgePlan(error=assembly_problems.TOO_FEW_FIVE_YEAR_GROUPS, culprit=top)
    columns = {}
    for age in [*chosen, top]:
        group_start = chosen[0].first if age.first < first_age else min(age.first, open_age)
        columns[age] = age_column(group_start)
    return AgePlan(
        columns=columns,
        first_age=first_age,
        open_age=open_age,
        infants=not first_age and any(age.first == 1 for age in chosen),
        decades=tuple(age.first for age in wide if first_age <= age.first < open_age),
        remark=input_notes.WIDE_GROUPS(first_age=first_age, open_age=open_age) if at_ends else None,
    )


def _wide_cover(start: int, top: int, ages: list[Age]) -> list[Age] | None:
    """Labels from `start` to a later multiple of five, where some label crosses one: 80-89, or 0 and 1-14."""
    for end in [*range(start + 10, top, 5), top]:
        if pieces := _cover(start, end, [age for age in ages if start <= age.first < end], wide=True):
            return pieces if pieces[-1].last == end - 1 else None
    return None


def _cover(start: int, end: int, ages: list[Age], wide: bool = False) -> list[Age] | None:
    """Labels that fill the ages from `start` up to `end`, with infants apart if they can be."""
    if start == 0:
        infant = next((age for age in ages if age in (Age(0, 0), Age(0, UNSTATED))), None)
        rest = _cover(1, end, [age for age in ages if age.first > 0], wide)
        if infant and rest:
            return [infant, *rest]
    if start == end:
        return []
    alone = len(ages) == 1 and (start % 5 == 0 or start == 1) and end % 5 == 0 and not wide
    widest_first = sorted((age for age in ages if age.first == start), reverse=True)
    for age in widest_first[:3] if wide else widest_first:
        if age.last != UNSTATED:
            next_start = age.last + 1
        elif alone:
            next_start = end
        else:
            next_start = start + 1
        if next_start == end:
            return [age]
        may_go_on = next_start < end and (not wide or next_start <= age.first // 5 * 5 + 4)
        # All the labels are passed on, so that a bare age fills a group only if it is the group's one label.
        if may_go_on and (rest := _cover(next_start, end, ages, wide)):
            return [age, *rest]
    return None


def _gap(start: int, end: int, ages: list[Age]) -> AgePlan:
    """Say why the labels do not fill the ages from `start` up to `end`."""
    for age in ages:
        if start <= age.first < end <= age.last < OPEN:
            return AgePlan(error=assembly_problems.GROUP_ENDS_ODDLY(age=age), culprit=age)
    closed = [age for age in ages if age.last != OPEN]
    covered = {year for age in closed for year in range(age.first, max(age.first, age.last) + 1)}
    missing = next((year for year in range(start, end) if year not in covered), None)
    culprit = next(age for age in ages if age.first >= (start if missing is None else missing))
    if missing is None:
        return AgePlan(error=assembly_problems.GROUPS_OVERLAP(age=start), culprit=culprit)
    return AgePlan(error=assembly_problems.AGE_MISSING(age=missing), culprit=culprit)
