"""PC-Axis and JSON-stat: a list of values, and the dimensions that it runs through, the last one fastest."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...common import limits
from ...common.arrays import Array
from ...messages import file_problems
from ...messages.problems import InputError
from .sheets import too_many_cells

Cube = tuple[pd.DataFrame, list[str]]  # a row for each value, and the titles
_STATEMENT = re.compile(r'\s*([A-Za-z0-9_-]+)(\[[^\]]*\])?(\((?:"[^"]*"|[^)"])*+\))?\s*=((?:"[^"]*"|[^;"])*+);')
_SYMBOLS = {"-": "0"}  # PC-Axis defines the dash as nil


def _frame(dimensions: dict[str, Sequence[str]], values: Array) -> pd.DataFrame:
    size, inner, columns = len(values), 1, {}
    for name, labels in reversed(dimensions.items()):
        codes, distinct = pd.factorize(np.array(labels, dtype=object))
        columns[name] = pd.Categorical.from_codes(codes[np.arange(size) // inner % len(labels)], pd.Index(distinct))
        inner *= len(labels)
    return pd.DataFrame(dict(reversed(columns.items())) | {"value": values})


def _size(dimensions: dict[str, Sequence[str]]) -> int:
    size = math.prod(map(len, dimensions.values()))
    if size * (len(dimensions) + 1) > limits.SHEET_CELLS:
        raise too_many_cells()
    if not size or not dimensions:
        raise InputError(file_problems.EMPTY_DIMENSION)
    return size


def _distinct(labels: Sequence[str], codes: Sequence[str]) -> list[str]:
    """Two places of one name are told apart by their codes."""
    repeated = pd.Index(labels).duplicated(keep=False) if len(codes) == len(labels) else [False] * len(labels)
    return [f"{label} ({codes[n]})" if repeated[n] else label for n, label in enumerate(labels)]


def pc_axis(data: bytes) -> Cube:
    """In English if the file has it, else in its own language."""
    head, *body = re.split(r"(?m)(?:^|(?<=;))\s*DATA\s*=", data.decode(), maxsplit=1)
    if not body:
        raise InputError(file_problems.PX_WITHOUT_DATA)
    found: dict[tuple[str, str, str], list[str]] = {}
    position = 0
    while match := _STATEMENT.match(head, position):
        texts = re.findall(r'"([^"]*)"', re.sub(r'(?<=[^,(\s"])"\s*\n\s*"', "", match[4]))
        found[match[1].upper(), match[2] or "", (match[3] or "").strip('()"')], position = texts, match.end()
    if any(keyword == "KEYS" for keyword, _, _ in found):
        raise InputError(file_problems.PX_WITH_KEYS)
    language = "[en]" if any(keyword == "VALUES" and own == "[en]" for keyword, own, _ in found) else ""

    def given(keyword: str, name: str = "") -> list[str]:
        return found.get((keyword, language, name), [])

    names = [*given("STUB"), *given("HEADING")]
    dimensions: dict[str, Sequence[str]] = {
        name: _distinct(given("VALUES", name), given("CODES", name)) for name in names
    }
    size = _size(dimensions)
    cells = re.findall(r'"[^"]*"|[^\s,;"]+', body[0])
    if len(cells) != size:
        raise InputError(file_problems.CUBE_SIZE(count=len(cells), size=size))
    codes, distinct = pd.factorize(np.array(cells, dtype=object))
    texts = [_SYMBOLS.get(text.strip('"'), text.strip('"')) for text in distinct]
    values = np.array([float(t) if re.fullmatch(r"-?[0-9]+\.?[0-9]*", t) else t for t in texts], dtype=object)[codes]
    day = re.findall(r"(?i)(?:reference day|stichtag)[^#]{0,30}", " ".join(given("NOTE")))
    titles = [*(given("TITLE") or given("DESCRIPTION") or given("CONTENTS")), *given("UNITS"), *day]
    return _frame(dimensions, values), titles


def json_stat(data: bytes) -> Cube:
    """Version 2, or the one dataset in a bundle of version 1."""
    if data.count(b",") > limits.JSON_VALUES:
        raise InputError(file_problems.TOO_MANY_VALUES(limit=limits.JSON_VALUES))
    content = json.loads(data)
    sets = (
        [content]
        if "dimension" in content
        else [own for own in content.values() if isinstance(own, dict) and "dimension" in own]
    )
    if len(sets) != 1:
        raise InputError(file_problems.NOT_JSON_STAT)
    dataset, dimensions, units = sets[0], {}, []
    for name in dataset.get("id") or dataset["dimension"]["id"]:
        dimension = dataset["dimension"][name]
        category = dimension["category"]
        index = category.get("index") or list(category["label"])
        codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
        labels = _distinct([str(category.get("label", {}).get(code, code)) for code in codes], codes)
        dimensions[f"{dimension.get('label', '')} {name}".strip() if dimension.get("label") != name else name] = labels
        if len(codes) == 1:
            units += [str(unit.get("label") or unit.get("base") or "") for unit in category.get("unit", {}).values()]
    values = np.full(_size(dict(dimensions)), None, dtype=object)
    if isinstance(given := dataset["value"], dict):
        values[[int(position) for position in given]] = list(given.values())
    elif len(given) != len(values):
        raise InputError(file_problems.CUBE_SIZE(count=len(given), size=len(values)))
    else:
        values[:] = [value if isinstance(value, int | float | None) else str(value) for value in given]
    return _frame(dict(dimensions), values), [str(dataset.get("label", "")), *units]
