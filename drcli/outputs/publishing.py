"""Giving words to a table's notes and problems, as it leaves drcli."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Array
from ..data.notes import for_each_list
from ..messages.language import english
from ..messages.problems import Problem


def published(frame: pd.DataFrame, codes: bool = False, words: Callable[[Any], str] = english) -> pd.DataFrame:
    """The table with text in place of its messages. With `codes`, a last column holds their stable names."""
    columns = _in_words(frame, codes, words)
    if not columns:
        return frame
    return frame.assign(**{name: pd.Series(texts, frame.index, object) for name, texts in columns.items()})


def for_the_library(frame: pd.DataFrame) -> pd.DataFrame:
    """A published table, with its text in the type that pandas gives to strings."""
    columns = {name: column.to_numpy() if column.dtype == object else column for name, column in frame.items()}
    return pd.DataFrame(columns, index=frame.index, copy=False)


def _in_words(frame: pd.DataFrame, codes: bool, words: Callable[[Any], str]) -> dict[str, Array]:
    columns = {}
    if "notes" in frame:
        notes = frame["notes"].to_numpy()
        columns["notes"] = for_each_list(notes, words)
        if codes:
            columns["codes"] = for_each_list(notes, lambda row: " ".join(row.codes))
    elif "message" in frame:  # problems, among plain descriptions of the files
        entries = frame["message"].tolist()
        texts = [words(entry.said) if isinstance(entry, Problem) else entry for entry in entries]
        columns["message"] = np.array(texts, dtype=object)
        if codes:
            names = [" ".join(entry.codes) if isinstance(entry, Problem) else "" for entry in entries]
            columns["codes"] = np.array(names, dtype=object)
    return columns
