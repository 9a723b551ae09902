"""The descriptions that drcli ships, and recognising a file by its columns."""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

from ...common.cleaning import key
from ...settings import per_file
from ...settings.layouts import SHIPPED, shipped_names
from ..files.sheets import Sheet

HEADER_ROWS = 12


class Shipped(NamedTuple):
    name: str
    needs: list[set[str]]  # for each column that marks it, the keys of its names
    first_year: int
    entry: dict[str, Any]  # as under `files` in the config


@cache
def shipped() -> dict[str, Shipped]:
    import yaml

    descriptions = {}
    for name in shipped_names():
        content = yaml.safe_load((SHIPPED / f"{name}.yaml").read_text(encoding="utf-8"))
        needs = [set(map(key, names.split("|"))) for names in content.pop("needs")]
        descriptions[name] = Shipped(name, needs, content.pop("first_year", 0), per_file.entry(content))
    return descriptions


def recognised(sample: Sheet) -> Shipped | None:
    """The first description whose columns all stand in one of the sample's top rows."""
    rows = [set(map(key, sample.row(row))) for row in range(min(len(sample.lines), HEADER_ROWS))]
    for description in shipped().values():
        for row in rows:
            if all(row & names for names in description.needs):
                return description
    return None
