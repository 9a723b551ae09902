"""Which layout a grid has."""

from __future__ import annotations

from ...problems import InputError
from ...text.cleaning import key
from ..files.grid import Grid
from ..log import Log
from . import hmd, who
from .kinds import census_or_deaths
from .long import LongRows
from .named import read_named
from .tidy import read_tidy
from .undata import read_undata


def read_grid(grid: Grid, log: Log) -> list[LongRows]:
    """A grid's long rows. It is read whole or not at all."""
    if not len(grid):
        raise InputError("has a header but no rows of data.")
    parts = _by_layout(grid, grid.header.kind or "", log)
    names = set(grid.header.keys)
    log.matched |= {("columns", theirs) for theirs in log.settings.columns.values() if key(theirs) in names}
    return parts


def _by_layout(grid: Grid, kind: str, log: Log) -> list[LongRows]:
    if download := {"who": who.read_who, "names": who.read_names, "undata": read_undata, "tidy": read_tidy}.get(kind):
        grid.require_one_file()
        return list(download(grid, log))
    if hmd.is_hmd(grid):
        return list(hmd.read_hmd(grid, log))
    parts = list(read_named(grid, census_or_deaths(grid, log) if kind == "counts" else kind, log))
    if kind == "census" and grid.header.has("deaths") and grid.header.has("year"):
        parts += read_named(grid, "deaths", log)
    return parts
