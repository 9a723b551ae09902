"""Whole-process time and peak memory, beside a process that only reads the same files: `make bench`."""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from .inputs import write_countries, write_table
from .tables import print_table

DRCLI = str(Path(sys.executable).with_name("drcli"))
BRAZIL = Path(__file__).resolve().parents[1] / "sample_data" / "brazil" / "brazil_2000_2010.csv"
COMMANDS = ("icse", "ddm", "ddm --ages auto", "dcmd", "classify", "estimate", "estimate --pool")
READ = "import sys, pandas\nfor path in sys.argv[1:]: pandas.read_csv(path)"
# A child's peak memory starts from its parent's, so a bare interpreter starts each one.
PEAK = """import os, sys
status, usage = os.wait4(os.posix_spawn(sys.argv[2], sys.argv[2:], os.environ), 0)[1:]
open(sys.argv[1], "w").write(f"{os.waitstatus_to_exitcode(status)} {usage.ru_maxrss}")"""


def seconds(command: Sequence[str | Path], folder: Path) -> float:
    with (folder / "output").open("wb") as output:
        start = time.perf_counter()
        code = subprocess.run(command, stdout=output, stderr=subprocess.DEVNULL, cwd=folder, check=False).returncode
    if code not in (0, 3):
        sys.exit(f"{command[:3]} ended with {code}")
    return time.perf_counter() - start


def measure(command: Sequence[str | Path], folder: Path, repeats: int) -> tuple[float, float]:
    """The best time, and the peak memory in MB."""
    best = min(seconds([sys.executable, "-S", "-c", PEAK, "peak", *command], folder) for _ in range(repeats))
    code, peak = map(int, (folder / "peak").read_text().split())
    if code not in (0, 3):
        sys.exit(f"{command[:3]} ended with {code}")
    return best, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def batch(name: str, files: Sequence[Path], folder: Path, repeats: int) -> list[str]:
    baseline, memory = measure([sys.executable, "-c", READ, *files], folder, repeats)
    cells = [name, f"{baseline:.2f} s, {memory:,.0f} MB"]
    for command in COMMANDS:
        took, memory = measure([DRCLI, *command.split(), *files], folder, repeats)
        cells.append(f"{took:.2f} s ({took / baseline:.1f}), {memory:,.0f} MB")
    return cells


def batches(sizes: Sequence[int], folder: Path, repeats: int) -> None:
    def table(kind: str, size: int, bad: int = 0) -> Path:
        return write_table(folder / f"{kind}.csv", kind, size, bad)

    rows = [batch(f"{size:,} series", [table("periods", size)], folder, repeats) for size in sizes]
    size = min(max(sizes), 100_000)
    rows.append(batch(f"{size:,}, five bad", [table("periods", size, 5)], folder, repeats))
    for name, kind, bad in (("wide", "deaths", 0), ("long", "long", 0), ("long, five bad", "long", 5)):
        files = [table("censuses", size), table(kind, size, bad)]
        rows.append(batch(f"{size:,}, censuses and deaths ({name})", files, folder, repeats))
    print_table("Time (times the baseline) and peak memory", ["Input", "Baseline", *COMMANDS], rows)


def small_jobs(folder: Path, repeats: int) -> None:
    listed = write_countries(folder / "countries", 5000)
    files = [os.path.relpath(path, folder) for path in listed.parent.glob("*.csv")]
    loop, pandas = [sys.executable, "-c", READ, *files], [sys.executable, "-c", "import pandas"]
    study = write_table(folder / "study.csv", "periods", 11_000)
    jobs: list[tuple[str, Sequence[str | Path], str, Sequence[str], int]] = [
        ("ddm on a list of 5,000 files", ["ddm", listed], "a loop of read_csv", loop, repeats),
        ("run on 11,000 series", ["run", study], "read_csv", [sys.executable, "-c", READ, str(study)], repeats),
        ("--help", ["--help"], "import pandas", pandas, 10),
        ("icse on Brazil, as CSV", ["icse", BRAZIL], "import pandas", pandas, 10),
        ("icse on Brazil, as a table", ["icse", BRAZIL, "--format", "table"], "import pandas", pandas, 10),
    ]
    rows = []
    for name, arguments, other, command, turns in jobs:
        pairs = [(seconds([DRCLI, *arguments], folder), seconds(command, folder)) for _ in range(turns)]
        took, baseline = map(min, zip(*pairs, strict=True))
        rows.append([name, f"{took:.2f} s", f"{other}: {baseline:.2f} s", f"{took / baseline:.2f}"])
    print_table("Small jobs", ["Command", "Time", "Baseline", "Ratio"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", type=int, nargs="*", default=[1000, 10_000, 100_000], help="numbers of series")
    parser.add_argument("--repeats", type=int, default=3, help="the best of this many runs counts")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        batches(arguments.sizes, Path(folder), arguments.repeats)
        small_jobs(Path(folder), arguments.repeats)


if __name__ == "__main__":
    main()
