"""The column of each role, in a table of individual records."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...messages import layout_problems
from ...messages.catalogue import Message
from ...messages.problems import InputError
from ...settings.layouts import ROLES, Layout
from ..files.sheets import Sheet
from ..grids.tables import Table
from ..log import Log
from .addresses import header_row, required_columns

_DESCRIBED_ROLES = {"year": "time", "location": "place"}


@dataclass(frozen=True)
class RecordColumns:
    """Which column holds each role, in a table of individual records."""

    header: int  # the row; -1 if there is none
    roles: dict[str, int]
    sample: Sheet
    doubt: Message | None
    age_codes: Mapping[str, str] = field(default_factory=dict)


def described_records(table: Table, layout: Layout, log: Log) -> RecordColumns:
    sample = table.sample
    header = header_row(sample, layout)
    roles = {
        _DESCRIBED_ROLES.get(role, role): required_columns(sample, header, names)[0]
        for names, role in layout.columns.items()
        if role in ROLES and role not in ("ignore", "mixed", "measure", "month")
    }
    if not {"age", "birth_date"} & roles.keys() and not has_both_dates(roles):
        raise InputError(layout_problems.NO_DESCRIBED_AGE)
    if header is None:
        header = 0 if layout.header is None else -1
    return RecordColumns(header, roles, sample, None, layout.age_codes)


def has_both_dates(roles: Mapping[str, int]) -> bool:
    return "registration_date" in roles and bool({"death_date", "time"} & roles.keys())
