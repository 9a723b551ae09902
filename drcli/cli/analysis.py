"""Running one analysis."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ..data.analyses import ANALYSES, DETAILS, MAIN
from ..messages import run_problems, setting_problems
from ..messages.language import worded
from ..messages.problems import SettingsError
from ..outputs.folder import Content
from ..settings import options_of
from ..settings.resolving import flag_of
from ..study.analyses import Results, chosen_view, one_life_table
from .job import Job


def analyse(name: str, given: dict[str, Any]) -> int:
    analysis = ANALYSES[name]
    asked = [view for view in analysis.views if given[view]]
    given = {flag: value for flag, value in given.items() if flag == DETAILS or flag not in analysis.views}
    job = Job(name, ["reading", "borrowing", *analysis.sections], given)
    view = chosen_view(asked, flag_of)
    if not view and job.settings.output.details and DETAILS in analysis.views:  # the config may ask for them
        view = DETAILS
    typed = [option for option in options_of("lifetable") if given.get(option)]
    if typed and job.sources:
        raise SettingsError(setting_problems.TABLE_AND_PROBABILITIES(name=flag_of(typed[0])))
    if name == "lifetable" and (typed or (job.settings.lifetable.q5_0 and not job.sources)):
        _deliver(job, {"": one_life_table(job.settings)}, "", {})
        return 0
    data = job.read()
    results = Results(data, job.settings)
    wanted_views = [MAIN, view] if view and job.settings.output.out else [view]
    tables = {wanted: results.table(name, wanted) for wanted in wanted_views}
    figures: dict[str, Content] = {}
    if job.settings.figures.plots and analysis.figures:
        from ..outputs.figures import figure_files

        figures, remark = figure_files(name, results)
        saved = run_problems.FIGURES_SAVED(count=len(figures), folder=job.settings.figures.plots)
        job.tell("note", f"{worded(saved)} {remark}".strip())
    if name == "check" and not view:
        for file in data.files:
            job.tell("read", f"{file.name}: {file.read_as}")
    _deliver(job, tables, view, figures)
    return job.exit_code


def error_table(given: dict[str, Any]) -> None:
    from ..methods import census_error

    job = Job("errors", ["errors"], given)
    frame = census_error.error_table(job.settings.errors)
    figures: dict[str, Content] = {}
    if job.settings.figures.plots:
        from ..outputs.figures import error_figure_files

        figures = error_figure_files(frame, job.settings)
    _deliver(job, {"": frame}, "", figures)


def _deliver(job: Job, tables: dict[str, pd.DataFrame], view: str, figures: dict[str, Content]) -> None:
    """Files come first, so that a closed pipe cannot cost them."""
    files: dict[str, Content] = {}
    if job.settings.output.out:
        from ..outputs.tables import result_files

        for table_view, frame in tables.items():
            files |= result_files(job.command, table_view, frame, job.settings.output)
    if files or figures:
        job.write(files, figures)
    job.show(job.command, view, tables[view])
