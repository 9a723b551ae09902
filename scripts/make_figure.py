"""The manual's picture of the simulated districts' report: part of `make samples`. It needs Chromium."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import drcli

ROOT = Path(__file__).resolve().parents[1]
SAMPLES = ROOT / "sample_data"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        boundaries = SAMPLES / "simulated_districts" / "boundaries.geojson"
        study = drcli.run(SAMPLES / "districts.txt", pool=True, total="Simulated country", map=boundaries, out=folder)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1000, "height": 820})
        page.goto(study.report.as_uri())
        page.screenshot(path=ROOT / "docs" / "report.png")
