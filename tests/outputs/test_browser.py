"""The report and the page of descriptions in a real browser."""

import os
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import drcli

from ..inputs.layouts import as_text
from ..inputs.test_descriptions import BY_SEX, ROWS, sums
from ..support import SAMPLES, brazil, labelled, read, stable, write
from .test_maps import squares
from .test_outputs import LABELS

pytestmark = pytest.mark.slow
SCRIPT = '</td></script><script>console.error("ran")</script>'


@pytest.fixture
def open_report():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    events = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)

        def opened(study, width=1280):
            path = getattr(study, "report", study)
            page, address = browser.new_page(viewport={"width": width, "height": 800}), path.resolve().as_uri()
            page.on("console", lambda message: events.append(message.text))
            page.on("pageerror", lambda error: events.append(error))
            page.on("request", lambda r: r.url == address or r.url.startswith("data:") or events.append(r.url))
            page.goto(address)
            return page

        yield opened
        browser.close()
    assert events == []


def column(page, number):
    return page.locator(f"#answers > tbody > tr:not(.panel):visible > :nth-child({number})").all_text_contents()


def places(*levels):
    return pd.concat([stable(completeness=level).assign(location=f"Simulated {n}") for n, level in enumerate(levels)])


def test_labels_and_the_maps_properties_stay_text(open_report):
    source = pd.DataFrame(
        {"location": [SCRIPT], "sex": "f", "year": 2005, "expected_deaths": 9, "deaths": 8, "source": SCRIPT}
    )
    page = open_report(
        drcli.run([labelled([SCRIPT, *LABELS]), source], map=squares([SCRIPT, *LABELS, f"{SCRIPT} more"]))
    )
    assert column(page, 1) == [SCRIPT, *LABELS]
    assert page.locator("#map path.c-absent title").text_content() == f"{SCRIPT} more"
    page.locator("#place-0 button").click()
    assert SCRIPT in page.locator(".panel").text_content()
    assert page.locator("script").count() == 2
    assert page.locator("img").count() == 0


@pytest.mark.parametrize("width", [1280, 360])
def test_every_place_opens_with_its_evidence(open_report, width):
    inputs = read(SAMPLES / "filelist.txt", SAMPLES / "simulated" / "one_census.csv", stable(years=20).assign(sex="b"))
    page = open_report(drcli.run(inputs, language="es"), width)
    for button in page.locator("#answers > tbody th button").all():
        button.click()
    assert page.locator(".panel").count() == 8
    assert "Preston-Coale" in page.locator("tr:has-text('Highlands') + .panel").text_content()
    titles = page.locator("#place-0 + .panel svg[role=img]").evaluate_all("all => all.map(own => own.ariaLabel)")
    assert [title.split()[0] for title in titles] == [
        "Completitud",
        "Completitud",
        "Equilibrio",
        "Generaciones",
        "Población",
    ]
    assert not {"NaN", "undefined", "Infinity"} & set(
        re.findall(r"[A-Za-z]{3,}", page.locator("#answers").inner_html())
    )
    assert page.evaluate("document.documentElement.scrollWidth") == width


def test_the_map_opens_a_place_by_mouse_and_by_keyboard(open_report):
    page = open_report(drcli.run(places(0.5, 0.8, 1), map=squares([f"Simulated {n}" for n in (2, 1, 0)])))
    assert page.locator("#map a path.hatched").count() == 1
    page.locator("#map a").first.click()
    page.wait_for_selector("#place-2 + .panel")
    page.locator("nav a").last.focus()
    for key in ("Tab", "Tab", "ArrowRight", "ArrowRight"):  # the chart is one stop, and the map the next
        page.keyboard.press(key)
    assert page.locator("#pointed").text_content().endswith("Below the target.")
    page.keyboard.press("Enter")
    page.wait_for_selector("#place-0 + .panel")
    page.keyboard.press("Enter")
    assert page.locator("#place-0 button").get_attribute("aria-expanded") == "false"


def test_the_table_sorts_and_filters(open_report):
    skipped = stable(years=30).assign(location="São Simulated")
    page = open_report(
        drcli.run(pd.concat([skipped, brazil(), places(*(0.3 + 0.006 * n for n in range(130)))]), sex="f")
    )
    assert len(column(page, 1)) == 100
    page.get_by_role("button", name="Show all").click()
    for descending in (False, True):
        page.get_by_role("button", name="Completeness %").click()
        *figures, blank = column(page, 3)
        assert (len(figures), blank) == (131, "")
        assert figures == sorted(figures, key=float, reverse=descending)
    for words, expected in (("sao", ["São Simulated"]), ("brazil meets", ["Brazil"]), ("nowhere", [])):
        page.get_by_label("Filter").fill(words)
        assert column(page, 1) == expected


def test_a_wrong_proposal_is_corrected_by_clicks_and_by_keyboard(open_report):
    rows = [
        ["Edad", SCRIPT, "Hombres", "Mujeres"],
        *([age, 7000 - 13 * men % 900, men, women] for age, men, women in ROWS),
    ]
    name = write(as_text([*rows, ["Nota al pie", 1, 2, 3]]))
    drcli.describe(name, page="page.html", language="es")
    page = open_report(Path("page.html"))
    assert SCRIPT in page.locator("td").all_text_contents()
    stray = page.locator("tbody tr:nth-child(3) td:nth-of-type(2)")
    assert stray.get_attribute("data-role") == "counts"

    stray.click()
    assert page.evaluate("document.activeElement.ariaLabel") == "Columna B"
    page.keyboard.press("Escape")
    page.get_by_label("Columna B").select_option("")
    page.get_by_label("Fila 1", exact=True).select_option("sex")
    assert stray.get_attribute("data-role") == ""

    page.get_by_label("Fila 19").focus()
    page.keyboard.press("ArrowUp")
    page.locator("[name=kind]").focus()
    page.keyboard.press("End")
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    page.keyboard.type("2015")
    with page.expect_download() as download:
        page.locator("#download").press("Enter")
    download.value.save_as("drcli.yaml")
    assert sums(name, config="drcli.yaml") == BY_SEX
