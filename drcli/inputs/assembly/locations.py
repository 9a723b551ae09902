"""From the labels that the files use to locations."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ...common.arrays import Array
from ...common.cleaning import folded, location_name
from ...data.series import SEXES, Columns, location_of, place_of
from ...messages import assembly_problems, phrases
from ...messages.problems import quoted
from ..layouts.long import LongRows
from ..log import Log
from .screening import without_private_names

MOST_REPORTED = 10


def renamed(label: str, log: Log) -> str:
    """A label under the name that the config's `locations` gives it."""
    name = location_name(label)
    for old, new in log.settings.locations.items():
        if location_name(old) == name:
            return location_name(new)
    return name


def settle_locations(parts: list[LongRows], log: Log) -> list[LongRows]:
    """Name WHO's codes, apply the config's renames, hide private names, and join spellings. Fills `log.locations`."""
    names = without_private_names(_names_of_labels(log), parts, log)
    for code, file, message, line, column in log.coded_warnings:
        name = f"{code} ({log.code_names[code]})" if code in log.code_names else code
        log.report(file, message(country=name, **dict(message.values)), line, column)
    if not log.code_names and any(is_code for _, is_code in log.labels):
        log.report(-1, assembly_problems.WHO_CODES_UNNAMED)
    joined = _joined_spellings(names, parts, log)
    numbers: dict[str, int] = {}
    location = np.array([numbers.setdefault(joined.get(name, name), len(numbers)) for name in names], dtype=np.int64)
    log.locations = list(numbers)
    if len(numbers) == len(names):
        return parts
    renumbered = []
    for part in parts:
        place = place_of(location[part.heads.location], part.heads.sex)
        renumbered.append(replace(part, heads=replace(part.heads, place=place)))
    return renumbered


def _names_of_labels(log: Log) -> list[str]:
    """Each label's name, after WHO's codes are looked up and the config's renames are applied."""
    renames = {location_name(old): (old, location_name(new)) for old, new in log.settings.locations.items()}
    folded_renames = {folded(name): rename for name, rename in renames.items()}
    names = []
    for label, is_code in log.labels:
        name = location_name(log.code_names.get(label, label) if is_code else label)
        if renames and (rename := renames.get(name) or folded_renames.get(folded(name))):
            old_name, name = rename
            log.matched.add(("locations", old_name))
        names.append(name)
    return names


def _joined_spellings(names: list[str], parts: list[LongRows], log: Log) -> dict[str, str]:
    """Names that differ only in case, accents or spacing take the commonest spelling.

    They stay apart if two of them have a count for the same sex, year and age, since they are then two places.
    """
    distinct = dict.fromkeys(names)
    if len(set(map(folded, distinct))) == len(distinct):
        return {}
    alike: dict[str, list[str]] = defaultdict(list)
    for name in distinct:
        alike[folded(name)].append(name)
    cells = _cells_of([name if len(alike[folded(name)]) > 1 else None for name in names], parts)
    joined: dict[str, str] = {}
    spelling_groups = [spellings for spellings in alike.values() if len(spellings) > 1]
    for number, spellings in enumerate(spelling_groups):
        listed = phrases.ONE_AND_OTHER(one=tuple(map(quoted, spellings[:-1])), other=quoted(spellings[-1]))
        cells_by_spelling = [cells[name] for name in spellings]
        share_a_cell = len(set().union(*cells_by_spelling)) < sum(map(len, cells_by_spelling))
        if share_a_cell:
            message = assembly_problems.SPELLINGS_KEPT_APART(names=listed)
        else:
            best = max(spellings, key=lambda name: (len(cells[name]), not name.isupper(), name))
            joined |= dict.fromkeys(spellings, best)
            message = assembly_problems.SPELLINGS_JOINED(names=listed, name=quoted(best))
        if number < MOST_REPORTED:
            log.report(-1, message)
        elif number == MOST_REPORTED:
            log.report(-1, assembly_problems.MORE_SPELLINGS)
    return joined


def _cells_of(names: list[str | None], parts: list[LongRows]) -> dict[str, set[tuple[object, ...]]]:
    """For the labels that have a name here: the kind, sex, years and age of every count."""
    has_name = np.array([name is not None for name in names])
    cells: dict[str, set[tuple[object, ...]]] = defaultdict(set)
    for part in parts:
        heads = part.heads
        pattern, labels = part.cells.patterns
        for table in np.flatnonzero(has_name[heads.location]).tolist():
            key = (part.kind, heads.sex_label[table], heads.time1[table] // 1, heads.time2[table] // 1)
            name = names[location_of(heads.place[table])] or ""
            cells[name].update((*key, age.first) for age in labels[pattern[table]])
    return cells


def wanted_locations(table: Columns, log: Log) -> Array:
    """Which rows pass --location."""
    if not log.settings.location:
        return np.ones(len(table), dtype=bool)
    chosen_names = {renamed(name, log).casefold() for name in log.settings.location}
    if unmatched := chosen_names - {name.casefold() for name in log.locations}:
        folded_unmatched = set(map(folded, unmatched))
        chosen_names |= {name.casefold() for name in log.locations if folded(name) in folded_unmatched}
    return np.array([name.casefold() in chosen_names for name in log.locations], dtype=bool)[table.location]


def wanted_places(table: Columns, log: Log) -> Array:
    """Which rows pass --location and --sex."""
    is_chosen = wanted_locations(table, log)
    if log.settings.sex:
        is_chosen &= np.isin(SEXES, log.settings.sex)[table.sex]
    return is_chosen
