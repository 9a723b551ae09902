"""UNdata exports of the Demographic Yearbook's tables of population and of deaths by age and sex."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...common.arrays import Array, group_rows
from ...data.kinds import Kind
from ...data.profiles import COUNTED, ESTIMATED, REPORTED
from ...messages import layout_problems
from ...messages.problems import InputError
from ..files.columns import Coded
from ..grids.grid import Grid
from ..grids.numbers import read_numbers
from ..labels.ages import parse_age, single_if_bare
from ..labels.headers import read_header
from ..log import Log, Record
from .kinds import by_age_pattern
from .long import LongRows
from .named import read_named

_NAMES = {"countryorarea": "location", "year": "year", "sex": "sex", "age": "age"}


def read_undata(grid: Grid, log: Log) -> Iterator[LongRows]:
    """Every record for a whole country. Several exports, of either kind, may stand in one file."""
    rows = grid.named("recordtype").each(lambda text: text.lower() not in ("", "record type"), bool)
    is_national = grid.named("area").each(lambda area: area.lower() in ("", "total"), bool)
    if (rows & ~is_national).any():
        log.report(grid.first_file, layout_problems.UNDATA_TOTAL_AREA)
    if not (rows & is_national).any():
        raise InputError(layout_problems.UNDATA_WITHOUT_TOTAL)
    grid = replace(grid, overflow=None if grid.overflow is None else grid.overflow & rows).take(rows & is_national)
    deaths = _are_deaths(grid, log)
    for kind, is_of_kind in ((Kind.CENSUS, ~deaths), (Kind.DEATHS, deaths)):
        if is_of_kind.any():
            of_kind = grid.take(is_of_kind)
            labels = [of_kind.named(name) for name in ("recordtype", "reliability", "sourceyear")]
            group, first_rows = group_rows(*(cells.codes for cells in labels))
            records = Coded(group, [_record(kind, *(cells.at(row) for cells in labels)) for row in first_rows])
            names = _NAMES | {"value": kind.figure}
            header = read_header(tuple(names.get(name, "-") for name in grid.header.keys))
            yield from read_named(replace(of_kind, header=header, form="UNdata export"), kind, log, records)


def _are_deaths(grid: Grid, log: Log) -> Array:
    """Whether each row is of deaths, by its record's type. A census or survey may give either kind: its ages decide."""
    record = grid.named("recordtype").mapped(str.lower)
    vital = record.each(lambda text: "tabulated" in text or "vital" in text, bool)
    if log.kind_of(grid.first_file) == Kind.DEATHS:
        return np.ones(len(grid), dtype=bool)
    if vital.all():
        return vital
    column = grid.header.keys.index("value")
    counts = read_numbers(grid, [column], [], log)[column].sizes
    ages = grid.named("age").mapped(lambda label: single_if_bare(parse_age(label)))
    group = group_rows(grid.named("countryorarea").codes, grid.named("year").codes, record.codes)[0]
    return np.asarray(vital | (by_age_pattern(ages, counts, group) == Kind.DEATHS)[group])


def _record(kind: Kind, type_: str, reliability: str, source_year: str) -> Record:
    """The best is final, a full count, de facto or by year of occurrence, and the latest."""
    words = type_.lower()
    if kind.is_of_a_year:
        source = REPORTED if "census" in words or "survey" in words else COUNTED
    else:
        source = COUNTED if "census" in words else ESTIMATED
    rank = (
        "tabulated" in words,
        reliability.lower().startswith("final"),
        "sample" not in words,
        "de facto" in words or "occurrence" in words,
        source_year,
    )
    concept = next((concept for concept in ("de facto", "de jure") if concept in words), "")
    return Record(source, f"{type_}; {reliability}; source year {source_year}", words, rank, concept)
