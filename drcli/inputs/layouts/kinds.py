"""Telling a census from a deaths table where the header fits both."""

from __future__ import annotations

import re

import numpy as np

from ...arrays import Array
from ...problems import InputError
from ...text.cleaning import plain
from ..files.columns import Coded
from ..files.grid import Grid, NotPlain, stem_of
from ..labels.ages import OPEN, UNSTATED, parse_age
from ..labels.numbers import read_numbers
from ..log import Log

_WORDS = {
    "deaths": re.compile("death|defunc|muert|obito|mortes|deces"),
    "census": re.compile("population|poblacion|populacao|census|censo|recensement"),
}


def census_or_deaths(grid: Grid, log: Log) -> str:
    """By the config, the title or the file's name; else years across mean deaths; else by the age pattern."""
    if len(grid.files) > 1:
        stems = [plain(stem_of(log.files[file].name)) for file in grid.files]
        if grid.header.years and not log.settings.kinds and not any(map(_WORDS["census"].search, stems)):
            return "deaths"
        raise NotPlain
    file = grid.first_file
    if kind := log.kind_of(file):
        return kind
    for source, text in (("title", grid.title), ("name", stem_of(log.files[file].name))):
        found = [kind for kind, words in _WORDS.items() if words.search(plain(text))]
        if len(found) == 1:
            if found[0] == "census" or not grid.header.years:
                log.report("note", file, f"read as a {found[0]} table because of its {source}.")
            return found[0]
    if grid.header.years:
        return "deaths"
    if kind := "census" if grid.header.has("date") else _by_age_pattern(grid, log):
        log.report("note", file, f"read as a {kind} table because of its shape. `kinds` in the config overrules this.")
        return kind
    raise InputError(
        "it cannot be told whether these are people or deaths. Say so in the file's name or a title line, "
        "or under `kinds` in the config."
    )


def _by_age_pattern(grid: Grid, log: Log) -> str:
    numbers = read_numbers(grid, grid.header.number_columns, [], log)
    counts = np.sum([np.nan_to_num(found.values, posinf=0, neginf=0) for found in numbers.values()], axis=0)
    ages = grid.text(grid.header.roles["age"]).mapped(parse_age)
    return str(by_age_pattern(ages, counts, np.zeros(len(counts), dtype=int))[0])


def by_age_pattern(ages: Coded, counts: Array, group: Array) -> Array:
    """`deaths`, `census` or blank for each group of rows.

    Few people die at ages 5 to 14, beside the under-fives or the old; but many live. The counts are compared
    per year of age, so that overlapping groups do no harm.
    """
    stated = [age for age in ages.values if age.first >= 0 and age.last != OPEN and not age.days]
    firsts = sorted({age.first for age in stated})
    step = dict(zip(firsts, np.diff(firsts, append=firsts[-1:] or 0).tolist(), strict=False))
    widths = {age: age.last - age.first + 1 if age.last != UNSTATED else step[age.first] for age in stated}
    width, first = ages.each(lambda age: widths.get(age, 0), float), ages.each(lambda age: age.first, int)

    def density(start: int, end: int) -> Array:
        rows = (first >= start) & (first + width <= end) & (width > 0)
        years = np.bincount(group, width * rows)
        return np.asarray(np.bincount(group, counts * rows) / np.where(years > 0, years, np.nan))

    young, children, old = density(0, 5), density(5, 15), density(55, 75)
    deaths = (young > 2.4 * children) | (children < 0.15 * old)
    census = (young > 0.4 * children) & (young < 1.8 * children) & (children > 0.3 * old)
    return np.select([deaths, census], ["deaths", "census"], "")
