"""Seeded, simulated inputs of any size. A few hundred simulated places are copied at many population sizes."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import drcli
from drcli.outputs.records import csv_chunks

PLACES = 250
_COUNTS = ("pop1", "pop2", "deaths_total", "population", *map(str, range(2000, 2011)), "deaths")


@cache
def _templates() -> dict[str, pd.DataFrame]:
    study = drcli.simulate(places=PLACES, censuses=(2000.5, 2010.5), coverage_error=0.01, heaping=0.1, noise=True)
    mortality = study.mortality[study.mortality["year"] == 2005].drop(columns="year").round(4)
    wide = study.deaths.pivot_table("deaths", ["location", "sex", "age"], "year", sort=False).rename(columns=str)
    return {
        "periods": study.periods.drop(columns="migrants_total").merge(mortality, on=["location", "sex"]),
        "censuses": study.censuses,
        "deaths": wide.reset_index(),
        "long": study.deaths,
    }


def write_table(path: Path, kind: str, series: int, bad: int = 0) -> Path:
    """`bad` series, spread through the file, get a count that is no number."""
    template, copies = _templates()[kind], -(-series // (2 * PLACES))
    place, counts = pd.factorize(template["location"])[0], [name for name in _COUNTS if name in template]
    with path.open("wb") as stream:
        for copy in range(copies):
            scale = np.random.default_rng(copy).uniform(0.05, 3, PLACES)[place, None]
            table = template.assign(location=[f"Simulated {copy * PLACES + number}" for number in place])
            table[counts] = np.rint(template[counts].to_numpy() * scale)
            header, *chunks = csv_chunks(table)
            body = b"".join(chunks)
            if bad and copy % max(copies // bad, 1) == 0:
                first, rest = body.split(b"\n", 1)
                cells = first.split(b",")
                cells[list(table).index(counts[0])] = b"?"
                body = b",".join(cells) + b"\n" + rest
            stream.write(body if copy else header + body)
    return path


def write_countries(folder: Path, count: int) -> Path:
    """A file list of files that each hold one place's two series."""
    folder.mkdir()
    header, *lines = write_table(folder / "all", "periods", 2 * count).read_bytes().splitlines(keepends=True)
    rows = len(_templates()["periods"]) // PLACES
    for number in range(count):
        (folder / f"{number}.csv").write_bytes(b"".join([header, *lines[number * rows : (number + 1) * rows]]))
    (folder / "filelist.txt").write_text("".join(f"{number}.csv\n" for number in range(count)))
    return folder / "filelist.txt"
