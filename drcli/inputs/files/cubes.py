"""PC-Axis and JSON-stat: a list of values, and the dimensions that it runs through, the last one fastest."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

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
        texts = re.findall(r'"([^"]*)"', re.sub(r'(?<=[^,("])"\s*\n\s*"', "", match[4]))
        found[match[1].upper(), match[2] or "", (match[3] or "").strip('()"')], position = texts, match.end()
    language = "[en]" if any(keyword == "VALUES" and own == "[en]" for keyword, own, _ in found) else ""

    def given(keyword: str, name: str = "") -> list[str]:
        return found.get((keyword, language, name), [])

    names = [*given("STUB"), *given("HEADING")]
    dimensions: dict[str, Sequence[str]] = {
        name: _distinct(given("VALUES", name) or given("TIMEVAL", name), given("CODES", name)) for name in names
    }
    size = _size(dimensions)
    cells = re.findall(r'"[^"]*"|[^\s,;"]+', body[0])
    if any(keyword == "KEYS" for keyword, _, _ in found):
        stubs = found.get(("STUB", "", ""), [])
        keys = [[*found.get(("VALUES", "", name), []), *found.get(("CODES", "", name), [])] for name in stubs]
        cells = _unkeyed(cells, keys, [len(labels) for labels in dimensions.values()])
    if len(cells) != size:
        raise InputError(file_problems.CUBE_SIZE(count=len(cells), size=size))
    units = [unit for labels in dimensions.values() if len(labels) == 1 for unit in given("UNITS", labels[0])]
    for name, labels in dimensions.items():
        dimensions[name] = [
            " ".join([label, *(f"({unit})" for unit in given("UNITS", label) if unit)]) for label in labels
        ]
    codes, distinct = pd.factorize(np.array(cells, dtype=object))
    texts = [_SYMBOLS.get(text.strip('"'), text.strip('"')) for text in distinct]
    values = np.array([float(t) if re.fullmatch(r"-?[0-9]+\.?[0-9]*", t) else t for t in texts], dtype=object)[codes]
    day = re.findall(r"(?i)(?:reference day|stichtag)[^#]{0,30}", " ".join(given("NOTE")))
    day += [
        text
        for (keyword, own, _), texts in found.items()
        if (keyword, own) == ("REFPERIOD", language)
        for text in texts
    ][:1]
    titles = [*(given("TITLE") or given("DESCRIPTION") or given("CONTENTS")), *given("UNITS"), *units, *day]
    return _frame(dimensions, values), titles


def _unkeyed(cells: list[str], keys: list[list[str]], sizes: list[int]) -> list[str]:
    """With KEYS, each row starts with its labels or codes, and a row of zeros is left out."""
    width = math.prod(sizes[len(keys) :])
    whole = ["0"] * math.prod(sizes)
    for start in range(0, len(cells), len(keys) + width):
        row = 0
        for labels, size, cell in zip(keys, sizes, cells[start : start + len(keys)], strict=False):
            row = row * size + labels.index(cell.strip('"')) % size
        whole[row * width : (row + 1) * width] = cells[start + len(keys) : start + len(keys) + width]
    return whole


def _unit(unit: Mapping[str, Any]) -> str:
    scale = {3: " thousands", 6: " millions"}.get(int(unit.get("multiplier") or 0), "")
    return f"{unit.get('label') or unit.get('base') or ''}{scale}".strip()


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
        codes = sorted(index, key=lambda code: int(index[code])) if isinstance(index, dict) else index
        labels = _distinct([str(category.get("label", {}).get(code, code)) for code in codes], codes)
        of_each = [_unit(category.get("unit", {}).get(code, {})) for code in codes]
        if len(codes) > 1:
            labels = [f"{label} ({unit})" if unit else label for label, unit in zip(labels, of_each, strict=True)]
        dimensions[f"{dimension.get('label', '')} {name}".strip() if dimension.get("label") != name else name] = labels
        if len(codes) == 1:
            units += of_each
    values = np.full(_size(dict(dimensions)), None, dtype=object)
    if isinstance(given := dataset["value"], dict):
        values[[int(position) for position in given]] = list(given.values())
    elif len(given) != len(values):
        raise InputError(file_problems.CUBE_SIZE(count=len(given), size=len(values)))
    else:
        values[:] = [value if isinstance(value, int | float | None) else str(value) for value in given]
    return _frame(dict(dimensions), values), [str(dataset.get("label", "")), *units]
