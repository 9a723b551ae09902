"""Warnings that come from comparing a figure with a mortality table, with the other sex, and with other districts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows, split_groups
from ...data.dataset import Dataset
from ...data.series import FEMALE, MALE, Periods, total
from ...messages import estimate_notes, input_notes, method_notes
from ..joining import rows_by_sex
from .recommended import Recommended

YOUNG_ADULTS = (15, 60)
UNLIKE_AGES = 0.2  # in logs, beyond the estimate's error: how far young adults' completeness may lie from it
HIGHEST_FEMALE_RATIO = 0.9  # of women's death rates at 15-59 to men's; the usual ratio is 0.5 to 0.7
UNLIKE_SEXES = 1.15  # men's figure over women's, from which the correction may be to blame for that ratio
NOTABLE_EXCESS = 0.02  # of the other districts' deaths
OF_NEIGHBOURS = 3  # how many times its even share of a district's excess one other district may have lost


def _young_adult_hazard(periods: Periods) -> Array:
    """Five times the sum of the registered rates at 15-59; NaN where the tables lack those ages."""
    rates = periods.annual_deaths() / np.sqrt(periods.values["pop1"] * periods.values["pop2"])
    return np.where(periods.open_age >= YOUNG_ADULTS[1], 5 * total(rates, YOUNG_ADULTS), np.nan)


def _chance_in_young_adults(periods: Periods) -> Array:
    """Two standard deviations of the log of their deaths."""
    return np.asarray(2 / np.sqrt(total(periods.annual_deaths(), YOUNG_ADULTS) * periods.interval))


def completeness_of_young_adults(periods: Periods) -> Array:
    """By the user's mortality table: 5 * (the sum of the registered rates at 15-59) / -ln(1 - 45q15)."""
    return np.asarray(_young_adult_hazard(periods) / -np.log1p(-periods.given_probability("q45_15")))


def compare_young_adults(periods: Periods, figures: Recommended) -> None:
    """A given 45q15 tells the completeness at 15-59, while the estimate rests mostly on the old."""
    if "q45_15" not in periods.values:
        return
    young_completeness = completeness_of_young_adults(periods)
    difference = np.abs(np.log(young_completeness / figures.completeness))
    is_unlike = difference > UNLIKE_AGES + np.hypot(figures.error, _chance_in_young_adults(periods))
    figures.notes.add(is_unlike, estimate_notes.AGES_REGISTERED_UNLIKE(share=np.round(young_completeness, 2)))


def compare_sexes(periods: Periods, figures: Recommended) -> None:
    """Warn both sexes where correcting women's deaths more than men's has taken away their usual advantage."""
    pair, row_of_sex = rows_by_sex(periods.sex, periods.location, periods.date1, periods.date2)
    row_of_sex[figures.notes.skipped[row_of_sex]] = -1
    men, women = row_of_sex[:, MALE], row_of_sex[:, FEMALE]
    correction = figures.completeness[men] / figures.completeness[women]
    pairs = np.flatnonzero((men >= 0) & (women >= 0) & (correction > UNLIKE_SEXES))
    of_men, of_women = periods.take(men[pairs]), periods.take(women[pairs])
    corrected_ratio = correction[pairs] * _young_adult_hazard(of_women) / _young_adult_hazard(of_men)
    chance = np.hypot(_chance_in_young_adults(of_men), _chance_in_young_adults(of_women))
    die_alike = np.log(corrected_ratio / HIGHEST_FEMALE_RATIO) > chance
    figures.notes.add(np.isin(pair, pairs[die_alike]), estimate_notes.SEXES_DIE_ALIKE)


def compare_districts(data: Dataset, figures: Recommended, are_pooled: bool) -> None:
    """Where one district has impossibly many deaths, warn the others that are short of theirs.

    Its excess is what its deaths would have to lose for the low end of its interval to be 100%. The note reaches
    further, the larger that excess is beside the other districts' deaths.
    """
    periods, notes = data.periods, figures.notes
    has_other_cause = notes.has(estimate_notes.CENSUS_SUSPECT, input_notes.CENSUSES_DIFFER, input_notes.PLACE_MERGED)
    is_impossible = notes.has(method_notes.IMPLAUSIBLY_HIGH) & (figures.low > 1) & ~has_other_cause
    if not is_impossible.any():
        return
    deaths = np.nansum(periods.annual_deaths(), axis=1)
    excess = np.where(is_impossible, deaths * (1 - 1 / figures.low), 0)
    is_short = ~notes.skipped & (figures.completeness < 1)
    for rows in _districts_of_one_whole(data, are_pooled):
        others = rows[is_short[rows]]
        if not len(others) or (share := excess[rows].sum() / deaths[others].sum()) <= NOTABLE_EXCESS:
            continue
        if excess[rows].sum() > (deaths / figures.low - deaths)[others].sum():
            continue  # the others cannot have lost so many, so these deaths are not theirs
        largest = rows[np.argmax(excess[rows])]
        note = estimate_notes.DEATHS_MAY_BE_ELSEWHERE(name=data.locations[periods.location[largest]])
        is_unwarned = np.isin(np.arange(len(periods)), others) & ~notes.has(note)
        notes.add(is_unwarned, replace(note, own_reach=1 + OF_NEIGHBOURS * share))


def _districts_of_one_whole(data: Dataset, are_pooled: bool) -> Iterator[Array]:
    """The rows of each sum's districts, or of the pool's, for one sex and period at a time. Small sums come first."""
    periods = data.periods
    wholes = [np.isin(periods.location, parts) for parts in sorted(data.sums.values(), key=len)]
    if are_pooled:
        wholes.append(~data.is_sum(periods.location))
    sex_and_years = periods.sex_and_years
    for is_part in wholes:
        rows = np.flatnonzero(is_part)
        if len(rows):
            yield from (rows[members] for members in split_groups(group_rows(sex_and_years[rows])[0]))
