"""Draw the README's figure from the samples: part of `make samples`."""

from __future__ import annotations

from pathlib import Path

import drcli
from drcli.analyses import Results
from drcli.outputs.figures.catalogue import place_charts
from drcli.outputs.figures.rendering import render

ROOT = Path(__file__).resolve().parents[1]

if __name__ == "__main__":
    data = drcli.read(ROOT / "sample_data" / "filelist.txt", location="Simulated South")
    chart = next(place_charts("estimate", Results(data, data.settings)))
    (ROOT / "docs" / "completeness.png").write_bytes(render(chart, "png"))
