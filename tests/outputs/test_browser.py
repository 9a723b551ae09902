"""The report in a real browser."""

import os
import shutil

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import drcli

from ..support import brazil, labelled, stable
from .test_outputs import LABELS

SCRIPT = '</td><script>console.error("ran")</script>'


@pytest.fixture
def open_report():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    events = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)

        def opened(study):
            page, address = browser.new_page(), study.report.resolve().as_uri()
            page.on("console", lambda message: events.append(message.text))
            page.on("pageerror", lambda error: events.append(error))
            page.on("request", lambda r: r.url == address or r.url.startswith("data:") or events.append(r.url))
            page.goto(address)
            return page

        yield opened
        browser.close()
    assert events == []


def column(page, number):
    return page.locator(f"#answers tbody tr:visible td:nth-child({number})").all_text_contents()


def test_the_report_loads_offline_with_its_labels_as_text(open_report):
    page = open_report(drcli.run(labelled([SCRIPT, *LABELS]), max_places=1))
    assert column(page, 1)[::2] == [SCRIPT, *LABELS]
    assert page.locator("article h3").text_content() == SCRIPT
    widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(widths) >= 8
    assert min(widths) > 0


def test_the_table_sorts_and_filters(open_report):
    places = [stable(completeness=0.3 + 0.002 * n).assign(location=f"Simulated {n}") for n in range(400)]
    skipped = stable(years=20).assign(location="São Simulated")
    page = open_report(drcli.run(pd.concat([skipped, brazil(), *places]), max_places=0))
    assert len(column(page, 1)) == 300
    page.get_by_role("button", name="Show all").click()
    for descending in (False, True):
        page.get_by_role("button", name="Completeness %").click()
        *figures, blank = column(page, 4)
        assert (len(figures), blank) == (402, "")
        assert figures == sorted(figures, key=float, reverse=descending)
    for words, expected in (("sao", ["São Simulated"]), ("brazil male", ["Brazil"]), ("nowhere", [])):
        page.get_by_label("Filter").fill(words)
        assert column(page, 1) == expected
