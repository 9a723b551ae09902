"""The descriptions that drcli ships, and recognising a file by its columns."""

from __future__ import annotations

from collections.abc import Iterable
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
    rows = (map(key, sample.row(row)) for row in range(min(len(sample.lines), HEADER_ROWS)))
    return next(filter(None, map(with_columns, rows)), None)


def with_columns(keys: Iterable[str]) -> Shipped | None:
    """The first description whose columns are all among those with these keys."""
    present = set(keys)
    fitting = (description for description in shipped().values() if all(present & names for names in description.needs))
    return next(fitting, None)
