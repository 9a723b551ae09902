"""PC-Axis and JSON-stat files. Each holds one list of values that runs through its dimensions, the last one fastest."""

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
Statements = dict[tuple[str, str, str], list[str]]  # the texts of each keyword, language and name
# A PC-Axis statement reads KEYWORD[language]("name")="text","text"; and may lack the language and the name.
_STATEMENT = re.compile(r'\s*([A-Za-z0-9_-]+)(\[[^\]]*\])?(\((?:"[^"]*"|[^)"])*+\))?\s*=((?:"[^"]*"|[^;"])*+);')
_SYMBOLS = {"-": "0"}  # PC-Axis defines the dash as nil


def _frame(dimensions: dict[str, Sequence[str]], values: Array) -> pd.DataFrame:
    columns = {}
    run_length = 1  # the rows for which one label of this dimension stands
    for name, labels in reversed(dimensions.items()):
        codes, distinct = pd.factorize(np.array(labels, dtype=object))
        label_of_row = np.arange(len(values)) // run_length % len(labels)
        columns[name] = pd.Categorical.from_codes(codes[label_of_row], pd.Index(distinct))
        run_length *= len(labels)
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
    return [f"{label} ({codes[position]})" if repeated[position] else label for position, label in enumerate(labels)]


def pc_axis(data: bytes) -> Cube:
    """In English if the file has it, else in its own language."""
    head, *body = re.split(r"(?m)(?:^|(?<=;))\s*DATA\s*=", data.decode(), maxsplit=1)
    if not body:
        raise InputError(file_problems.PX_WITHOUT_DATA)
    statements = _statements(head)
    has_english = any(keyword == "VALUES" and language == "[en]" for keyword, language, _ in statements)
    chosen_language = "[en]" if has_english else ""

    def stated(keyword: str, name: str = "") -> list[str]:
        return statements.get((keyword, chosen_language, name), [])

    dimensions: dict[str, Sequence[str]] = {
        name: _distinct(stated("VALUES", name) or stated("TIMEVAL", name), stated("CODES", name))
        for name in [*stated("STUB"), *stated("HEADING")]
    }
    values = _pc_axis_values(body[0], statements, dimensions)
    titles = [*(stated("TITLE") or stated("DESCRIPTION") or stated("CONTENTS")), *stated("UNITS")]
    for name, labels in dimensions.items():
        if len(labels) == 1:
            titles += stated("UNITS", labels[0])
        dimensions[name] = [_with_units(label, stated("UNITS", label)) for label in labels]
    titles += re.findall(r"(?i)(?:reference day|stichtag)[^#]{0,30}", " ".join(stated("NOTE")))
    reference_periods = []
    for (keyword, language, _), texts in statements.items():
        if keyword == "REFPERIOD" and language == chosen_language:
            reference_periods += texts
    return _frame(dimensions, values), titles + reference_periods[:1]


def _statements(head: str) -> Statements:
    statements: Statements = {}
    position = 0
    while statement := _STATEMENT.match(head, position):
        keyword, language, name, content = statement.groups(default="")
        content = re.sub(r'(?<=[^,("])"\s*\n\s*"', "", content)  # a long text may go on in the next line
        statements[keyword.upper(), language, name.strip('()"')] = re.findall(r'"([^"]*)"', content)
        position = statement.end()
    return statements


def _pc_axis_values(body: str, statements: Statements, dimensions: dict[str, Sequence[str]]) -> Array:
    """Numbers as floats, and symbols as text."""
    size = _size(dimensions)
    cells = re.findall(r'"[^"]*"|[^\s,;"]+', body)
    if any(keyword == "KEYS" for keyword, _, _ in statements):
        keys = [
            statements.get(("VALUES", "", name), []) + statements.get(("CODES", "", name), [])
            for name in statements.get(("STUB", "", ""), [])
        ]
        cells = _unkeyed(cells, keys, [len(labels) for labels in dimensions.values()])
    if len(cells) != size:
        raise InputError(file_problems.CUBE_SIZE(count=len(cells), size=size))
    codes, distinct = pd.factorize(np.array(cells, dtype=object))
    texts = [_SYMBOLS.get(text.strip('"'), text.strip('"')) for text in distinct]
    values = [float(text) if re.fullmatch(r"-?[0-9]+\.?[0-9]*", text) else text for text in texts]
    return np.array(values, dtype=object)[codes]


def _with_units(label: str, units: Sequence[str]) -> str:
    return " ".join([label, *(f"({unit})" for unit in units if unit)])


def _unkeyed(cells: list[str], keys: list[list[str]], sizes: list[int]) -> list[str]:
    """With KEYS, each row starts with its labels or codes, and a row of zeros is left out."""
    width = math.prod(sizes[len(keys) :])
    all_cells = ["0"] * math.prod(sizes)
    for start in range(0, len(cells), len(keys) + width):
        row = 0
        for labels, size, cell in zip(keys, sizes, cells[start : start + len(keys)], strict=False):
            row = row * size + labels.index(cell.strip('"')) % size
        all_cells[row * width : (row + 1) * width] = cells[start + len(keys) : start + len(keys) + width]
    return all_cells


def _unit(unit: Mapping[str, Any]) -> str:
    scale = {3: " thousands", 6: " millions"}.get(int(unit.get("multiplier") or 0), "")
    return f"{unit.get('label') or unit.get('base') or ''}{scale}".strip()


def json_stat(data: bytes) -> Cube:
    """Version 2, or the one dataset in a bundle of version 1."""
    if data.count(b",") > limits.JSON_VALUES:
        raise InputError(file_problems.TOO_MANY_VALUES(limit=limits.JSON_VALUES))
    content = json.loads(data)
    if "dimension" in content:
        datasets = [content]
    else:
        datasets = [member for member in content.values() if isinstance(member, dict) and "dimension" in member]
    if len(datasets) != 1:
        raise InputError(file_problems.NOT_JSON_STAT)
    dataset = datasets[0]
    dimensions: dict[str, Sequence[str]] = {}
    titles = [str(dataset.get("label", ""))]
    for name in dataset.get("id") or dataset["dimension"]["id"]:
        dimension = dataset["dimension"][name]
        labels, units = _labels_and_units(dimension["category"])
        if len(labels) == 1:
            titles += units
        else:
            labels = [_with_units(label, [unit]) for label, unit in zip(labels, units, strict=True)]
        heading = name if dimension.get("label") == name else f"{dimension.get('label', '')} {name}".strip()
        dimensions[heading] = labels
    size = _size(dimensions)
    return _frame(dimensions, _json_stat_values(dataset["value"], size)), titles


def _labels_and_units(category: Mapping[str, Any]) -> tuple[list[str], list[str]]:
    index = category.get("index") or list(category["label"])
    codes = sorted(index, key=lambda code: int(index[code])) if isinstance(index, dict) else index
    labels = _distinct([str(category.get("label", {}).get(code, code)) for code in codes], codes)
    return labels, [_unit(category.get("unit", {}).get(code, {})) for code in codes]


def _json_stat_values(stored: Any, size: int) -> Array:
    """A file lists all its values, or gives some of them by their positions."""
    values = np.full(size, None, dtype=object)
    if isinstance(stored, dict):
        values[[int(position) for position in stored]] = list(stored.values())
    elif len(stored) != size:
        raise InputError(file_problems.CUBE_SIZE(count=len(stored), size=size))
    else:
        values[:] = [value if isinstance(value, int | float | None) else str(value) for value in stored]
    return values
