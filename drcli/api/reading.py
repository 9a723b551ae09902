"""Reading the inputs, and showing what was read."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from typing import Unpack

import pandas as pd

from ..data.dataset import Dataset
from ..inputs.reader import Source
from ..messages.language import speaking
from ..messages.problems import InputWarning
from . import keywords
from .calls import Data, analyse, public, read_data, settings_of
from .keywords import Path


@public
def read(*sources: Source | Iterable[Source], **options: Unpack[keywords.Read]) -> Dataset:
    """Read file lists, tables or DataFrames. With none, read the config's `inputs`, else ./filelist.txt.

    What was left out or assumed is in the result's `problems`, and raises one InputWarning.
    InputError is raised if nothing is usable or, with `strict`, if anything was rejected.
    """
    return read_data(sources, options, stacklevel=4)


@public
def tidy(data: Data, *, details: bool = False, **options: Unpack[keywords.Table]) -> pd.DataFrame:
    """The counts that were read, as one long table. `details`: the counts read, kept and left out in each file."""
    return analyse("tidy", data, options, details=details)


@public
def prepare(data: Data, **options: Unpack[keywords.Table]) -> pd.DataFrame:
    """The period table that the methods analyse."""
    return analyse("prepare", data, options)


@public
def check(data: Data, *, details: bool = False, **options: Unpack[keywords.Table]) -> pd.DataFrame:
    """The methods that each series supports, and signs of its quality. `details`: how each file was read."""
    return analyse("check", data, options, details=details)


@public
def describe(*sources: Path, **options: Unpack[keywords.Describe]) -> str:
    """How each file is understood, as the `files` section of a config, with totals and doubts as comments."""
    from ..study.describing import describe_files

    settings = settings_of(["reading", "describe", "output"], options)
    with speaking(settings.output.language):
        text, problems = describe_files([os.fspath(path) for path in sources], settings, settings.describe.page)
    for problem in problems:
        warnings.warn(str(problem), InputWarning, stacklevel=3)
    return text
