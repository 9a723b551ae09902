"""What goes to standard error: problems, remarks and progress."""

from __future__ import annotations

import contextlib
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from ..messages import run_problems
from ..messages.catalogue import Message
from ..messages.language import worded
from ..messages.note_lists import joined_notes
from ..messages.problems import Problem
from ..outputs.wording import printable

if TYPE_CHECKING:
    import pandas as pd

MOST_REMARKS = 20  # of notes, and of warnings; every error is shown
LONG_LIST = 50
MOST_RANKED = 20_000


def say(level: str, message: Message | str) -> None:
    """The level stays in English, for the scripts that look for it."""
    text = message if isinstance(message, str) else worded(message)
    with contextlib.suppress(OSError):
        print(f"{level}: {printable(text)}", file=sys.stderr)


def tell_problems(problems: Sequence[Problem], quiet: bool) -> None:
    seen: Counter[str] = Counter()
    for problem in problems:
        seen[problem.level] += 1
        if problem.level == "error" or (not quiet and seen[problem.level] <= MOST_REMARKS):
            say(problem.level, problem.located)
    for level in () if quiet else ("warning", "note"):
        if seen[level] > MOST_REMARKS:
            say(level, run_problems.MORE_REMARKS(count=seen[level] - MOST_REMARKS))


def tell_statuses(frame: pd.DataFrame) -> None:
    """Point to the notes column, which is easy to miss in a pipe."""
    if "status" not in frame:
        return
    import numpy as np

    status, notes = (np.asarray(frame[name].array) for name in ("status", "notes"))
    if len(rows := np.flatnonzero(status == "warning")):
        worst = joined_notes(dict.fromkeys(notes[rows[:MOST_RANKED]])).ranked[0]
        say("warning", run_problems.ROWS_WARN(count=len(rows), total=len(frame), note=worst))
    if len(rows := np.flatnonzero(status == "skipped")):
        say("note", run_problems.ROWS_SKIPPED(count=len(rows), total=len(frame), note=notes[rows[0]]))


@contextlib.contextmanager
def progress(quiet: bool) -> Iterator[Callable[[int, int], None] | None]:
    """A function to call with the files read and the files known. The bar shows only for long lists."""
    if quiet or not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    bar = Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=Console(stderr=True), transient=True)
    task = bar.add_task("Reading files")

    def tick(done: int, known: int) -> None:
        bar.update(task, completed=done, total=known)
        if known >= LONG_LIST:
            bar.start()

    try:
        yield tick
    finally:
        if bar.live.is_started:
            bar.stop()
