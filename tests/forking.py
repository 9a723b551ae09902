"""The command in a process of its own, forked from a server that has loaded the package. That saves a second a call."""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

CAN_FORK = sys.platform == "linux"
LOADED = ["drcli.cli.commands", "drcli.cli.analysis", "drcli.study.whole", "drcli.api", "openpyxl", __name__]


def _command(words, folder, environment, streams):
    os.chdir(folder)
    os.environ.update(environment)
    for number, name in ((1, "stdout"), (2, "stderr")):
        os.dup2(os.open(streams / name, os.O_WRONLY | os.O_CREAT), number)
        getattr(sys, name).reconfigure(encoding="utf-8")
    sys.argv = ["drcli", *words]
    from drcli.cli import main

    main()


def run_forked(words, folder, environment):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(LOADED)
    with tempfile.TemporaryDirectory() as streams:
        process = context.Process(target=_command, args=(words, Path(folder).resolve(), environment, Path(streams)))
        process.start()
        process.join()
        output, errors = (Path(streams, name).read_text(encoding="utf-8") for name in ("stdout", "stderr"))
    return subprocess.CompletedProcess(words, process.exitcode, output, errors)
