"""Telling a census from deaths, by the header, the title and the age pattern together."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Array
from ...data.kinds import Kind
from ...messages import layout_problems, phrases
from ...messages.problems import quoted
from ..files.columns import Coded
from ..labels.ages import OPEN, UNSTATED
from ..labels.phrases import measure_of, mentions
from .context import Context

AGED = "aged"  # a population with many old people, unless words say otherwise
HIGHEST_RATE = 100_000
_NOUNS = {Kind.CENSUS.value: phrases.A_POPULATION, Kind.DEATHS.value: phrases.DEATHS}


def census_or_deaths(context: Context, pattern: str, otherwise: Kind | None = None) -> Kind:
    """For counts whose header does not say. `pattern` is what their ages suggest."""
    if kind := context.log.kind_of(context.file):
        return Kind.named(kind)
    sources = [(phrases.TITLE, context.measure), *((source, measure_of(name)) for source, name in context.names)]
    for source, measure in sources:
        if measure.kind and pattern in _NOUNS and measure.kind != pattern:
            message = layout_problems.KIND_CONFLICT(source=source, said=_NOUNS[measure.kind], seen=_NOUNS[pattern])
            raise context.obstacle(message, kind=pattern)
        if measure.kind:
            if measure.kind != otherwise:
                context.tell(layout_problems.KIND_FROM_WORDS(kind=phrases.term(measure.kind), source=source))
            return Kind.named(measure.kind)
        if measure.other_events and not measure.deaths:
            text = quoted(" ".join(context.titles) if source == phrases.TITLE else context.names[-1][1])
            raise context.obstacle(layout_problems.OTHER_EVENTS(text=text), kind="deaths")
    kind = Kind.CENSUS if pattern == AGED else pattern or otherwise
    if not kind:
        raise context.obstacle(layout_problems.KIND_UNKNOWN, kind="deaths")
    if kind != otherwise:
        context.tell(layout_problems.KIND_FROM_AGES(kind=phrases.term(kind)))
    return Kind.named(kind)


def scale_of(context: Context, stated: float = 1) -> float:
    """What the counts must be multiplied by. `stated` is what their own labels say."""
    if context.given.scale:
        return context.given.scale
    scale = stated if stated != 1 else context.measure.scale
    if scale != 1:
        context.tell(layout_problems.COUNTS_SCALED(scale=scale))
    return scale


def refuse_rates(context: Context, values: Array, ages: Coded, table: Array, labelled: bool) -> None:
    """Refuse figures that look like percentages or rates. `labelled` says that the columns name a count."""
    is_number = np.isfinite(values)
    if context.given.scale or not is_number.any():
        return
    fractional = (values[is_number] % 1 != 0).mean() > 0.3
    has_age = ages.each(lambda age: age.first >= 0, bool)
    sums = np.bincount(table, np.where(is_number & has_age, values, 0))
    is_near = np.isclose(sums[sums > 0, None], [1, 50, 100, 1000], rtol=[0.005, 0.06, 0.005, 0.002])
    sum_like_shares = len(is_near) > 0 and is_near.any(axis=1).all()
    titled_as_rates = context.measure.not_counts and not labelled and values[is_number].max() <= HIGHEST_RATE
    if (fractional and (titled_as_rates or sum_like_shares)) or (
        titled_as_rates and not mentions(" ".join(context.titles), "counted")
    ):
        raise context.obstacle(layout_problems.LOOKS_LIKE_RATES, scale=1)


def by_age_pattern(ages: Coded, counts: Array, group: Array) -> Array:
    """`deaths`, `census`, AGED or blank for each group of rows. The arguments have one value for each row.

    Ages 5 to 14 have few deaths, compared with ages 0 to 4 or 55 to 74, but they have many living people.
    The counts are compared per year of age, so that overlapping groups do no harm.
    """
    stated = [age for age in ages.values if age.first >= 0 and age.last != OPEN and not age.days]
    first_ages = sorted({age.first for age in stated})
    step = dict(zip(first_ages, np.diff(first_ages, append=first_ages[-1:] or 0).tolist(), strict=False))
    widths = {age: age.last - age.first + 1 if age.last != UNSTATED else step[age.first] for age in stated}
    width = ages.each(lambda age: widths.get(age, 0), float)
    first_age = ages.each(lambda age: age.first, int)

    def density(start: int, end: int) -> Array:
        rows = (first_age >= start) & (first_age + width <= end) & (width > 0)
        years = np.bincount(group, width * rows)
        return np.asarray(np.bincount(group, counts * rows) / np.where(years > 0, years, np.nan))

    young, children, old = density(0, 5), density(5, 15), density(55, 75)
    deaths = (young > 2.4 * children) | (children < 0.15 * old)
    census = (young > 0.4 * children) & (young < 1.8 * children) & (children > 0.3 * old)
    return np.select([deaths, census & (old < children), census], [Kind.DEATHS, Kind.CENSUS, AGED], "")
