"""The Human Mortality Database's Population and Deaths text files."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import replace

from ...data.profiles import COUNTED, ESTIMATED
from ...messages import layout_problems
from ...messages.problems import InputError
from ..files.columns import Coded
from ..grids.grid import Grid, stem_of
from ..labels.headers import read_header
from ..log import Log, Record
from .long import LongRows
from .named import kind_of_counts, read_named

_TITLE = re.compile(r"(.+?),\s+(population|deaths?|exposure)\b.*last modified", re.IGNORECASE)
_OTHER_TABLES = re.compile(r"death rates|exposure|(?<![a-z])mx(?![a-z])", re.IGNORECASE)
_FILE_WORDS = re.compile(r"(?i)(?<![a-z])(?:hmd|population5?|deaths|\d+x\d+)(?![a-z])")


def is_hmd(grid: Grid) -> bool:
    aligned = grid.form == "space-separated" or bool(_TITLE.match(grid.title))
    return aligned and grid.header.keys == ["year", "age", "female", "male", "total"]


def read_hmd(grid: Grid, log: Log) -> Iterator[LongRows]:
    """Name the place, and date the populations: the HMD's are estimates for 1 January."""
    if _OTHER_TABLES.search(grid.title or stem_of(log.files[grid.first_file].name)):
        raise InputError(layout_problems.HMD_RATES)
    kind = kind_of_counts(grid, log)
    path = log.files[grid.first_file].name
    if title := _TITLE.match(grid.title):
        name = title[1]
    else:  # what a Population and a Deaths file of one country have in common
        name = _FILE_WORDS.sub("", stem_of(path)).strip("_-. ")
        name = name or os.path.basename(os.path.dirname(os.path.abspath(path))) or "HMD"
    header = read_header(("date" if kind.is_of_a_date else "year", *grid.header.names[1:], "location"))
    grid = replace(grid, header=header, columns=[*grid.columns, Coded.constant(name, len(grid))], form="HMD file")
    return read_named(grid, kind, log, Coded.constant(Record(ESTIMATED if kind.is_of_a_date else COUNTED), len(grid)))
