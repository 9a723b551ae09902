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

MOST_REPORTED = 10


def renamed(label: str, log: Log) -> str:
    """A label under the name that the config's `locations` gives it."""
    name = location_name(label)
    for old, new in log.settings.locations.items():
        if location_name(old) == name:
            return location_name(new)
    return name


def settle_locations(parts: list[LongRows], log: Log) -> list[LongRows]:
    """Name WHO's codes, apply the config's renames, and join spellings. Fills `log.locations`."""
    aliases = {location_name(old): (old, location_name(new)) for old, new in log.settings.locations.items()}
    loosely = {folded(name): alias for name, alias in aliases.items()}
    names = []
    for label, is_code in log.labels:
        name = location_name(log.code_names.get(label, label) if is_code else label)
        if aliases and (alias := aliases.get(name) or loosely.get(folded(name))):
            log.matched.add(("locations", alias[0]))
            name = alias[1]
        names.append(name)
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
    return [replace(p, heads=replace(p.heads, place=place_of(location[p.heads.location], p.heads.sex))) for p in parts]


def _joined_spellings(names: list[str], parts: list[LongRows], log: Log) -> dict[str, str]:
    """Names that differ only in case, accents or spacing take the commonest spelling, unless they give one count."""
    distinct = dict.fromkeys(names)
    if len(set(map(folded, distinct))) == len(distinct):
        return {}
    alike: dict[str, list[str]] = defaultdict(list)
    for name in distinct:
        alike[folded(name)].append(name)
    cells = _cells_of([name if len(alike[folded(name)]) > 1 else None for name in names], parts)
    joined: dict[str, str] = {}
    for number, spellings in enumerate(own for own in alike.values() if len(own) > 1):
        listed = phrases.ONE_AND_OTHER(one=tuple(map(quoted, spellings[:-1])), other=quoted(spellings[-1]))
        if len(set().union(*(cells[name] for name in spellings))) < sum(len(cells[name]) for name in spellings):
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
    wanted = np.array([name is not None for name in names])
    found: dict[str, set[tuple[object, ...]]] = defaultdict(set)
    for part in parts:
        heads, (pattern, labels) = part.heads, part.cells.patterns
        for table in np.flatnonzero(wanted[heads.location]).tolist():
            key = (part.kind, heads.sex_label[table], heads.time1[table] // 1, heads.time2[table] // 1)
            own = found[names[location_of(heads.place[table])] or ""]
            own.update((*key, age.first) for age in labels[pattern[table]])
    return found


def wanted_locations(table: Columns, log: Log) -> Array:
    """Which rows pass --location."""
    if not log.settings.location:
        return np.ones(len(table), dtype=bool)
    wanted = {renamed(name, log).casefold() for name in log.settings.location}
    if unmet := wanted - {name.casefold() for name in log.locations}:
        loose = set(map(folded, unmet))
        wanted |= {name.casefold() for name in log.locations if folded(name) in loose}
    return np.array([name.casefold() in wanted for name in log.locations], dtype=bool)[table.location]


def wanted_places(table: Columns, log: Log) -> Array:
    """Which rows pass --location and --sex."""
    wanted = wanted_locations(table, log)
    return wanted & np.isin(SEXES, log.settings.sex)[table.sex] if log.settings.sex else wanted
