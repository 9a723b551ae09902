"""Writing a simulated study."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..messages import run_problems
from ..messages.problems import OutputError
from ..outputs.folder import Content
from ..outputs.manifest import command_of
from ..outputs.records import csv_chunks
from ..outputs.tables import result_files
from ..simulation.study import simulate
from .job import Job

FILE_LIST = """\
# Simulated data, from `drcli simulate`. truth.csv holds what the methods should find.
# periods.csv repeats the censuses and deaths, with the true migrants.
censuses.csv
deaths.csv
mortality.csv
"""


def write_simulation(given: dict[str, Any]) -> None:
    job = Job("simulate", ["simulate"], given)
    simulation = simulate(job.settings.simulate)
    if not (out := job.settings.output.out):
        job.show("prepare", "", simulation.periods)
        return
    files: dict[str, Content] = {f"{name}.csv": csv_chunks(frame) for name, frame in simulation.tables().items()}
    files |= {
        "filelist.txt": FILE_LIST
        + "".join(f"{name}.csv\n" for name in ("delays", "linked") if name in simulation.tables())
    } | result_files("simulate", "", simulation.truth, job.settings.output)
    # These are the very names that a real study's inputs have.
    if command_of(Path(out)) != "simulate" and (taken := [name for name in files if Path(out, name).exists()]):
        raise OutputError(run_problems.MAY_BE_REAL_DATA(path=Path(out, taken[0])))
    job.write(files)
    job.show("simulate", "", simulation.truth)
