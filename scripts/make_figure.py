"""The README's picture of a simulated country's report: part of `make samples`. It needs Chromium."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import drcli

ROOT = Path(__file__).resolve().parents[1]

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        districts = drcli.simulate(
            districts=True, places=14, seed=4, population=8e6, completeness=0.82, completeness_trend=0.006, noise=True
        )
        study = drcli.run([districts.censuses, districts.deaths], pool=True, total="All districts", out=folder)
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(
            viewport={"width": 1000, "height": 720}
        )
        page.goto(study.report.as_uri())
        page.screenshot(path=ROOT / "docs" / "report.png")
