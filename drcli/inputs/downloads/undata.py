"""UNdata exports of the Demographic Yearbook's tables of population and of deaths by age and sex."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import group_rows
from ...problems import InputError
from ..grid import Grid
from ..headers import read_header
from ..log import Log

_NAMES = {"countryorarea": "location", "year": "year", "sex": "sex", "age": "age"}


def reshape(grid: Grid, log: Log) -> Grid:
    """One record for each country, year and sex: the whole country, final, and de facto or by occurrence."""
    file = grid.first_file
    rows = grid.named("recordtype").each(bool, bool)  # the footnote block has none
    rows &= grid.named("sex").each(lambda sex: sex.lower() != "unknown", bool)
    whole = grid.named("area").each(lambda area: area.lower() in ("", "total"), bool)
    if (rows & ~whole).any():
        log.report("note", file, "only the rows whose Area is Total were read.")
    if not (rows & whole).any():
        raise InputError("this UNdata export has no rows whose Area is Total. Download it again with them.")
    grid = grid.take(rows & whole)
    record = grid.named("recordtype").in_use()
    is_deaths = any("tabulated" in text.lower() for text in record.values) or log.kind_of(file) == "deaths"
    country, year = grid.named("countryorarea"), grid.named("year")
    if not is_deaths and not log.settings.census_years:
        census = record.each(lambda text: "census" in text.lower(), bool)
        first = group_rows(country.codes[census], year.codes[census])[1]
        enough = np.bincount(country.codes[census][first], minlength=len(country.values)) > 1
        if (~census & enough[country.codes]).any():
            log.report("note", file, "estimates were passed over for countries with two or more censuses.")
            grid = grid.take(census | ~enough[country.codes])
    grid = _preferred_records(grid, log)
    names = _NAMES | {"value": "deaths" if is_deaths else "population"}
    header = read_header(tuple(names.get(name, "") for name in grid.header.keys))
    return replace(grid, header=header, form="UNdata export")


def _preferred_records(grid: Grid, log: Log) -> Grid:
    country, year, sex = (grid.named(name) for name in ("countryorarea", "year", "sex"))
    record, reliability, source = (grid.named(name) for name in ("recordtype", "reliability", "sourceyear"))
    version, first = group_rows(*(cells.codes for cells in (country, year, sex, record, reliability, source)))
    sizes = np.bincount(version)

    def merit(number: int) -> tuple[object, ...]:
        kind, row = record.at(first[number]).lower(), first[number]
        return (
            sizes[number] > 3,  # some versions hold only a total
            "tabulated" in kind,
            "census" in kind,
            reliability.at(row).lower().startswith("final"),
            "sample" not in kind,
            "de facto" in kind or "occurrence" in kind,
            source.at(row),
        )

    rivals: dict[tuple[str, str, str], list[int]] = {}
    for number, row in enumerate(first):
        rivals.setdefault((country.at(row), year.at(row), sex.at(row)), []).append(number)
    chosen = np.zeros(len(first), dtype=bool)
    concepts: dict[str, set[str]] = {}
    for (name, when, _), numbers in rivals.items():
        best = max(numbers, key=merit)
        chosen[best], row = True, first[best]
        concepts.setdefault(name, set()).update(c for c in ("de facto", "de jure") if c in record.at(row))
        if len(numbers) > 1:
            taken = f"{record.at(row)}; {reliability.at(row)}; source year {source.at(row)}"
            log.report("note", grid.first_file, f"{name}, {when} has several records. Taken: {taken}.")
    for name in (name for name, found in concepts.items() if len(found) > 1):
        message = f"{name} has both de facto and de jure counts, so their coverage may differ."
        log.report("warning", grid.first_file, message)
    return grid.take(chosen[version])
