"""The steps that commands share: settle the settings, read, write, print."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..common.memory import keep_freed_memory
from ..data.dataset import Dataset
from ..inputs.borrowing import with_un_figures
from ..inputs.reader import read_inputs
from ..messages import registration_problems, run_problems
from ..messages.catalogue import Message
from ..messages.language import LANGUAGES, speak
from ..messages.problems import InputError, OutputError, Problem
from ..methods.ddm.choices import unmatched_overrides
from ..outputs.folder import Content
from ..outputs.publishing import published
from ..outputs.records import csv_chunks, json_chunks
from ..settings import Settings, apply, load
from ..settings.resolving import flag_of
from ..study.delivery import Delivery
from .messages import progress, say, tell_problems, tell_statuses

if TYPE_CHECKING:
    from ..outputs.pages.model import Page

DEFAULT_CONFIG = "drcli.yaml"
SOME_REJECTED = 3


class Job:
    """One run of a command. `given` holds its flags: None, or empty, for those that were not typed."""

    def __init__(self, command: str, sections: Sequence[str], given: Mapping[str, Any]) -> None:
        flags = {name: value for name, value in given.items() if value not in (None, [], ())}
        self.command, self.sections = command, sections
        self.sources: list[str] = flags.pop("input", [])
        self.config = flags.pop("config", DEFAULT_CONFIG if os.path.isfile(DEFAULT_CONFIG) else None)
        every = [*sections, "output", "figures"]
        if flags.get("language") in LANGUAGES:  # so that a wrong flag or config is told in it
            speak(flags["language"])
        encoding = apply(Settings(), every, flags, flag_of).reading.encoding
        self.settings = apply(load(self.config, encoding), every, flags, flag_of)
        speak(self.settings.output.language)
        self.quiet, self.every = self.settings.output.quiet, self.settings.output.cautions == "all"
        self.data: Dataset | None = None

    def read(self) -> Dataset:
        sources = self.sources or self.settings.reading.inputs
        if not sources and not os.path.exists("filelist.txt"):
            raise InputError(run_problems.NO_INPUT)
        keep_freed_memory()
        with progress(self.quiet) as tick:
            data = read_inputs(sources or ["filelist.txt"], self.settings, tick)
        self.data = data = with_un_figures(data, self.settings)
        if self.command == "delays" or self.settings.annual.late:
            self.data = data = replace(data, problems=tuple(map(_for_delays, data.problems)))
        tell_problems(data.problems, self.quiet)
        for message in unmatched_overrides(data, self.settings.ddm) if "ddm" in self.sections else ():
            self.tell("warning", message)
        if data.rejected and self.settings.output.strict:
            raise InputError(run_problems.STRICT_REFUSAL)
        return data

    def tell(self, level: str, message: Message | str) -> None:
        if not self.quiet:
            say(level, message)

    @property
    def exit_code(self) -> int:
        return SOME_REJECTED if self.data and self.data.rejected else 0

    @property
    def format(self) -> str:
        return self.settings.output.format or ("table" if sys.stdout.isatty() else "csv")

    def write(self, results: Mapping[str, Content], figures: Mapping[str, Content] | None = None) -> None:
        delivery = Delivery(self.command, self.sections, self.settings, self.data, self.config or "")
        for remark in delivery.write(results, figures):
            self.tell("warning", remark)

    def show(self, command: str, view: str, frame: pd.DataFrame) -> None:
        if self.format not in ("csv", "json"):
            from ..outputs.pages import MOST_ROWS, page

            self.show_page(page(command, view, frame, None if self.format == "markdown" else MOST_ROWS, self.every))
            return
        with standard_output():
            chunks = csv_chunks if self.format == "csv" else json_chunks
            sys.stdout.buffer.writelines(chunks(published(frame, self.settings.output.codes)))
            sys.stdout.flush()
            if not self.quiet:
                tell_statuses(frame)

    def show_page(self, page: Page) -> None:
        with standard_output():
            if self.format == "markdown":
                from ..outputs.pages.markdown import markdown

                sys.stdout.buffer.write(markdown(page).encode("utf-8", "replace"))
            else:
                from ..outputs.pages.terminal import show

                show(page, sys.stdout)


def _for_delays(problem: Problem) -> Problem:
    """Records with impossible dates of registration are an error only where those dates are used."""
    if not problem.said.is_a(registration_problems.RECORDS_REGISTERED_EARLY):
        return problem
    return Problem.of(problem.said, problem.file, problem.line, problem.column, "error")


@contextmanager
def standard_output() -> Iterator[None]:
    """A reader that stops early, as `head` does, is no error. A full disk is."""
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python would try again as it exits
        if not isinstance(error, BrokenPipeError):
            raise OutputError(run_problems.OUTPUT_CLOSED(reason=error.strerror)) from None
