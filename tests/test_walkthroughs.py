"""The walkthroughs' commands run in an empty folder, and print what their pages quote."""

import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest

from scripts.make_samples import DISTRICTS_FOLDER, district_boundaries, district_tables

from .support import ROOT

NEXT_STEP = "=== next step ==="


def steps(page):
    """Each `sh` block, with the lines of the `text` blocks that follow it."""
    steps = []
    content = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    for language, block in re.findall(r"```(\w+)\n(.*?)```", content, flags=re.DOTALL):
        if language == "sh":
            steps.append((block, []))
        elif language == "text":
            steps[-1][1].extend(block.splitlines())
    return steps


def on_a_terminal(script):
    """What a reader sees, 80 columns wide. In a pipe, drcli would print CSV."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = os.environ | {"PATH": path, "TERM": "dumb", "COLUMNS": "80"}
    screen, terminal = os.openpty()
    shell = subprocess.Popen(
        ["bash", "-ec", script], stdin=subprocess.DEVNULL, stdout=terminal, stderr=terminal, env=env
    )
    os.close(terminal)
    shown = b""
    with suppress(OSError):  # Linux ends a closed terminal with an error
        while more := os.read(screen, 65536):
            shown += more
    os.close(screen)
    assert shell.wait() == 0, shown.decode()[-2000:]
    return shown.decode()


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs bash")
@pytest.mark.parametrize("page", ["tutorial", "districts"])
def test_each_step_prints_what_the_page_quotes(page):
    commands, quoted = zip(*steps(page), strict=True)
    printed = on_a_terminal(f"echo '{NEXT_STEP}'\n".join(commands)).split(NEXT_STEP)
    assert any(quoted)
    for command, lines, output in zip(commands, quoted, printed, strict=True):
        rest = " ".join(output.split())
        for line in lines:
            _, match, rest = rest.partition(" ".join(line.split()))
            assert match, f"{command}did not print this line, or printed it earlier:\n{line}\n\n{output}"


def test_the_districts_truth_and_map_come_from_the_script():
    stored = pd.read_csv(DISTRICTS_FOLDER / "truth.csv")
    pd.testing.assert_frame_equal(district_tables()["truth"], stored, check_dtype=False, atol=2e-4)
    assert (DISTRICTS_FOLDER / "boundaries.geojson").read_text(encoding="ascii") == district_boundaries()
