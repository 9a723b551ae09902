"""Every message has a translation, and programs' files have none."""

import html
import re
from pathlib import Path
from string import Formatter

import openpyxl
import pytest
from babel.messages import pofile

import drcli
from drcli.messages.language import FOLDER, LANGUAGES, number, speaking, worded
from drcli.messages.method_notes import INTERVAL_TOO_SHORT
from drcli.outputs.wording import COLUMNS
from scripts.make_translations import template

from ..support import BRAZIL, SAMPLES, cli, labelled, read, with_cell, write

OTHERS = LANGUAGES[1:]


def fields(text):
    return sorted(name for _, name, _, _ in Formatter().parse(text) if name is not None)


@pytest.mark.parametrize("code", OTHERS)
def test_every_message_is_translated_with_its_fields(code):
    with (FOLDER / f"{code}.po").open("rb") as file:
        catalogue = pofile.read_po(file)
    wanted = [message for message in template() if message.id]
    assert len(catalogue) == len(wanted), "run `make translations`"
    for message in wanted:
        translation = catalogue.get(message.id, message.context)
        assert translation is not None and not translation.fuzzy, message.id
        source, texts = (
            (message.id[1], translation.string) if message.pluralizable else (message.id, [translation.string])
        )
        assert all(text and fields(text) == fields(source) for text in texts), message.id


def test_every_column_has_a_heading():
    data = read(SAMPLES / "filelist.txt", SAMPLES / "simulated" / "one_census.csv")
    assert {name for table in drcli.run(data, details=True).tables.values() for name in table} <= COLUMNS.keys()


def test_problems_with_files_and_settings_are_translated():
    write(with_cell("pop2", "many"))
    shown = cli("estimate", "table.csv", "--language", "es", code=3).stderr
    assert "error: table.csv, línea 27, columna pop2: " in shown
    assert " is " not in shown
    write("language: fr\nclassify: {alpha: many}", "drcli.yaml")
    assert "nombre" in cli("classify", "table.csv", code=2).stderr


@pytest.mark.slow
def test_no_english_is_left_in_the_report_the_summaries_or_the_figures():
    cli(
        "run",
        SAMPLES / "filelist.txt",
        "--language",
        "pt",
        "--plots",
        "results",
        "--plot-format",
        "svg",
        "--max-places",
        "2",
    )
    texts = [
        path.read_text(encoding="utf-8")
        for path in Path("results").iterdir()
        if path.suffix in (".html", ".txt", ".md", ".svg")
    ]
    for text in texts:
        text = re.sub(r'(?s)<(script|style)(>| type="text).*?</\1>|<(ul|pre)[^>]* lang="en">.*?</\3>', "", text)
        shown = html.unescape(re.sub(r'(?s)<[^>]*>|"\w+":', " ", text))
        assert not re.findall(
            r".{0,20}\b(?:the|of|and|with|[Cc]ompleteness|Male|Year|Notes|deaths(?!\.))\b.{0,20}",
            shown.replace("--deaths", ""),
        )


def test_csv_stays_as_it_is_and_the_workbook_is_translated():
    table = labelled(["yes", "Notes"]).query("age < 75")
    for code in ("en", "fr"):
        drcli.run(table, language=code, out=code)
    assert all(path.read_bytes() == Path("fr", path.name).read_bytes() for path in Path("en").glob("*.csv"))
    (head, row), (english, _) = (
        list(openpyxl.load_workbook(f"{code}/results.xlsx")["estimate"].values)[:2] for code in ("fr", "en")
    )
    assert (english[4], head[4], row[0]) == ("completeness", "Complétude", "yes")
    assert "groupe ouvert" in row[-1]


def test_numbers_take_the_languages_marks():
    for code, expected in (("en", "12,345.6"), ("pt", "12.345,6"), ("fr", "12\u202f345,6")):
        with speaking(code):
            assert number(12345.6, ",.1f") == expected
    with speaking("pt"):
        assert worded(INTERVAL_TOO_SHORT(years=2.5)).startswith("os censos distam 2,5 anos")
    assert "100,5" in cli("icse", BRAZIL, "--format", "table", "--language", "es").stdout
