"""Every method at once: as files, or as figures."""

from __future__ import annotations

import os
import warnings
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, Unpack

from ..common.cleaning import folded
from ..data.analyses import ANALYSES
from ..data.dataset import Dataset
from ..messages import setting_problems
from ..messages.language import speaking
from ..messages.problems import InputWarning, SettingsError, nearest, quoted
from ..outputs.publishing import for_the_library
from ..settings.options import STUDY_SECTIONS
from ..study.analyses import Results, require_input
from . import keywords
from .calls import Data, public, resolve
from .keywords import Texts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..study.whole import Study


@public
def run(data: Data, **options: Unpack[keywords.Run]) -> Study:
    """Run every method, and write the tables, the workbook and the report to `out` (else results/)."""
    dataset, settings = resolve(data, [*STUDY_SECTIONS, "output"], options)
    config = options.get("config")
    from ..study.whole import write_study

    study = write_study(Results(dataset, settings), os.fspath(config) if isinstance(config, str | os.PathLike) else "")
    for problem in study.problems:
        warnings.warn(str(problem), InputWarning, stacklevel=3)
    return replace(study, tables={name: for_the_library(table) for name, table in study.tables.items()})


@public
def plot(
    data: Data,
    command: Literal["run", "estimate", "annual", "icse", "ddm", "dcmd", "classify"] = "run",
    **options: Unpack[keywords.Plot],
) -> dict[str, Figure]:
    """A command's matplotlib figures, by the stems of the files that --plots would save. `run` has them all.

    With a Dataset, `location` chooses whose figures to draw, and pooling still uses every place.
    """
    chosen = options.pop("location", None) if isinstance(data, Dataset) else None
    if command != "run" and not (command in ANALYSES and ANALYSES[command].figures):
        raise SettingsError(setting_problems.NO_FIGURES(command=quoted(command)))
    dataset, settings = resolve(data, [*STUDY_SECTIONS, "output"], options)
    require_input("check" if command == "run" else command, dataset, settings)
    from ..outputs.figures import figures

    locations = _numbers(dataset, chosen) if chosen else None
    with speaking(settings.output.language):
        figures_by_name, remark = figures(command, Results(dataset, settings), locations)
    if remark:
        warnings.warn(remark, InputWarning, stacklevel=3)
    return figures_by_name


def _numbers(data: Dataset, names: Texts) -> list[int]:
    numbers = {folded(name): number for number, name in enumerate(data.locations)}
    names = [names] if isinstance(names, str) else names
    if unknown := [name for name in names if folded(name) not in numbers]:
        hint = quoted(nearest(unknown[0], data.locations))
        raise SettingsError(setting_problems.NO_SUCH_LOCATION(name=quoted(unknown[0]), nearest=hint))
    return [numbers[folded(name)] for name in names]
