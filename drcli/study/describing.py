"""`describe`: the proposals for a study's files, as config and as a page."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from ..inputs.proposing import propose
from ..messages import run_problems
from ..messages.problems import InputError, Problem
from ..outputs.description.config import config_text
from ..outputs.description.page import page_text
from ..outputs.folder import write_files
from ..settings import Settings


def describe_files(sources: Sequence[str], settings: Settings, page: str | None) -> tuple[str, tuple[Problem, ...]]:
    """The config's text, and the problems of the files that could not be opened. The page is written if it is named."""
    proposals, log = propose(sources or settings.reading.inputs or ["filelist.txt"], settings)
    if not proposals:
        raise InputError(log.problems[0].located if log.problems else run_problems.NO_INPUT, problems=log.problems)
    if page:
        write_files({Path(page): page_text(proposals)}, [file.path for file in log.files if file.path])
    return config_text(proposals), log.problems
