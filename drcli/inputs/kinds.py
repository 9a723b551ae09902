"""Telling a census from a deaths table where the header fits both."""

from __future__ import annotations

import re

import numpy as np

from ..problems import InputError
from .ages import parse_age
from .grid import Grid, NotPlain, stem_of
from .log import Log
from .numbers import read_numbers
from .words import plain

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


def _by_age_pattern(grid: Grid, log: Log) -> str | None:
    """Few people die at ages 5 to 14, beside the under-fives or the old; but many live."""
    numbers = read_numbers(grid, grid.header.number_columns, [], log)
    counts = np.sum([np.nan_to_num(found.values, posinf=0, neginf=0) for found in numbers.values()], axis=0)
    age = grid.text(grid.header.roles["age"]).each(lambda label: parse_age(label).first, int)
    young, children, old = (counts[(age >= a) & (age < b)].sum() for a, b in ((0, 5), (5, 15), (60, 70)))
    if young > 1.2 * children or children < 0.15 * old:
        return "deaths"
    return "census" if 0.2 * children < young < 0.9 * children and children > 0.3 * old else None
