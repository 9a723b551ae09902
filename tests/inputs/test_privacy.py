"""No page, message or output shows a record. The records are made up, and every private cell bears a marker."""

import csv
import io
import json
import random
import re
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import drcli

from ..support import DATA, cli, csv_of, messages, read, write

MARKER = re.compile(r"ZQ|zq|(?<![\d.])7,?391,?\d{3}")
PLACES = ("North", "South", "Centre")
GROUPS = [*(f"{age}-{age + 4}" for age in range(0, 85, 5)), "85+"]
# For each form, its columns: the name in the header, and the field of the person.
FORMS = {
    "register": {"name": "name", "sex": "sex", "age": "age", "date of death": "died", "district": "place", "id": "id"},
    "unknown words": {"jina": "name", "jinsia": "sex", "umri": "age", "tarehe": "died", "namba": "id"},
    "age groups": {"name": "name", "age": "group", "sex": "sex", "year": "year", "certificate": "id"},
    "only numbers": {"row": "row", "age": "age", "sex": "sex code", "year": "year", "certificate": "id"},
    "a one for each": {"name": "name", "sex": "sex", "age": "age", "year": "year", "deaths": "one"},
    "numbered deaths": {"name": "name", "sex": "sex", "age": "age", "year": "year", "deaths": "row"},
    "named as counts": {"name": "name", "sex": "sex", "age": "age", "year": "year", "population": "id"},
    "countries": {"name": "name", "country": "place"},
    "names as places": {"place": "name", "sex": "sex", "age": "age", "date of death": "died"},
    "linked": {"name": "name", "year": "year", "age": "age", "in_register": "one", "in_other": "yes", "ward": "place"},
    "registered": {"name": "name", "district": "place", "date of death": "died", "date of registration": "registered"},
}


def person(number, chance):
    age, month = min(int(chance.triangular(0, 100, 75)), 99), chance.randint(1, 11)
    return {
        "row": number,
        "name": f"Ana ZQ{number}",
        "id": 7_391_000 + number * 7 % 1000,
        "age": age,
        "group": GROUPS[min(age // 5, 17)],
        "sex": chance.choice("MF"),
        "sex code": chance.choice((1, 2)),
        "year": 2019,
        "died": f"2019-{month:02}-{chance.randint(1, 28):02}",
        "registered": f"2019-{month + 1:02}-{chance.randint(1, 28):02}",
        "place": chance.choice(PLACES),
        "one": 1,
        "yes": chance.choice((0, 1)),
    }


def records(form, size, header="whole", titles=0, by_age=False, bad_cell=None, seed=0):
    chance = random.Random(seed)
    people = [person(number, chance) for number in range(size)]
    if by_age:
        people.sort(key=lambda fields: fields["age"])
    rows = [[fields[field] for field in FORMS[form].values()] for fields in people]
    if bad_cell:
        row, column = bad_cell
        rows[row % size][column % len(rows[0])] = "Luis ZQ"
    names = list(FORMS[form])
    headers = {"whole": [names], "none": [], "blanks": [["", *names[1:-1], ""]]}
    return [*[["Register of deaths"], ["Civil registry, 2019"], []][:titles], *headers[header], *rows]


def counts(place="North", bad_cell=None):
    rows = [[place, group, 900 + 37 * number, 800 + 41 * number] for number, group in enumerate(GROUPS)]
    if bad_cell:
        rows[5][2] = bad_cell
    return [["Deaths in 2019"], ["District", "Age", "Males", "Females"], *rows]


def as_csv(rows, name="deaths.csv"):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return write(text.getvalue(), name)


def as_workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save("deaths.xlsx")
    return "deaths.xlsx"


def all_that_is_shown(path):
    """What describe, tidy and check print, and the files that they write."""
    folder = Path("shown")
    folder.mkdir(exist_ok=True)
    commands = (["describe", "--page", folder / "page.html"], ["tidy", "--out", folder / "tidy"], ["check"])
    runs = [cli(command, path, *flags, code=(0, 1, 3)) for command, *flags in commands]
    files = [file for file in folder.rglob("*") if file.is_file()]
    texts = [file.read_text(encoding="utf-8") for file in files]
    for file in files:
        file.unlink()
    shown = "\n".join([*texts, *(run.stdout + run.stderr for run in runs)])
    return re.sub(r"\b[0-9a-f]{64}\b", "", shown)  # a checksum may hold any digits


def drawn(path, **options):
    """The first table of the page."""
    drcli.describe(path, page="page.html", **options)
    data = re.search(r'id="data">(.*?)</script>', Path("page.html").read_text(encoding="utf-8"), re.DOTALL)
    return json.loads(data[1])["files"][0]["tables"][0]


@pytest.mark.parametrize("name", ["under_titles.xlsx", "without_header.csv"])
def test_a_register_is_not_shown(name):
    shown = all_that_is_shown(DATA / "privacy" / name)
    assert "The rows may be people" in shown
    assert not MARKER.search(shown)


RECORDS = st.builds(
    records,
    form=st.sampled_from(list(FORMS)),
    size=st.sampled_from([90, 400, 25, 8, 2]),
    header=st.sampled_from(["whole", "none", "blanks"]),
    titles=st.integers(0, 3),
    by_age=st.booleans(),
    bad_cell=st.none() | st.tuples(st.integers(0, 400), st.integers(0, 5)),
    seed=st.integers(0, 1000),
)


@pytest.mark.slow
@settings(max_examples=20)
@given(RECORDS, st.sampled_from(["csv", "xlsx", "after counts", "twice"]))
def test_no_marker_is_shown(rows, stored):
    sheets = {"xlsx": [rows], "after counts": [counts(), rows], "twice": [rows, rows]}
    path = as_csv(rows) if stored == "csv" else as_workbook(*sheets[stored])
    assert not MARKER.findall(all_that_is_shown(path))


@pytest.mark.parametrize("form", FORMS)
def test_a_bad_cell_of_a_record_is_shown_in_no_column(form):
    for column in range(len(FORMS[form])):
        path = as_csv(records(form, 90, bad_cell=(40, column)))
        assert not MARKER.search(messages(path) + drcli.describe(path))


@pytest.mark.parametrize("form", ["register", "unknown words", "only numbers"])
def test_a_known_header_is_shown_and_a_first_record_is_not(form):
    assert drawn(as_csv(records(form, 40, titles=2)))["rows"] == [[3, list(FORMS[form])]]
    table = drawn(as_csv(records(form, 40, header="none")))
    assert table["rows"] == []
    assert "records: false" in " ".join(table["why_hidden"])


@pytest.mark.parametrize("form", ["numbered deaths", "named as counts", "countries"])
def test_the_header_of_a_table_of_counts_does_not_make_records_public(form):
    assert not MARKER.search(str(drawn(as_csv(records(form, 25)))))


def test_counts_with_a_key_in_each_row_are_drawn():
    rows = [[f"key-{chr(97 + number)}", 2019, group, 900 + 37 * number] for number, group in enumerate(GROUPS)]
    assert len(drawn(as_csv([["key", "year", "age", "deaths"], *rows]))["rows"]) == len(GROUPS) + 1


def test_a_value_is_shown_from_ten_rows_on():
    rows = [[f"Ana ZQ{number}", "Often" if number < 10 else "Seldom"] for number in range(19)]
    assert drawn(as_csv(rows))["summaries"][1] == "Different values: 2 (Often)"


def test_counts_are_drawn_and_their_bad_cell_is_quoted():
    path = as_csv(counts(bad_cell="12x4"))
    assert len(drawn(path)["rows"]) == len(GROUPS) + 2
    assert '"12x4" is not a count' in messages(path)


def test_counts_are_drawn_in_whatever_order_their_rows_stand():
    rows = [[sex, group, 900 + 37 * number] for sex in "MF" for number, group in enumerate(GROUPS)]
    random.Random(0).shuffle(rows)
    assert len(drawn(as_csv([["Sex", "Age", "OBS_VALUE"], *rows]))["rows"]) == len(rows) + 1


def test_a_sheet_of_records_does_not_hide_a_sheet_of_counts():
    path = as_workbook(counts(bad_cell="12x4"), records("unknown words", 25, header="none"))
    assert '"12x4" is not a count' in messages(path)


@pytest.mark.parametrize("setting", ["records: false", "layout: {counts: 'C2:C', columns: {B: age}}"])
def test_the_user_may_say_that_a_table_holds_counts(setting):
    path = as_csv([["ward", "band", "n"], ["Hill", "young", 5], ["Hill", "old", 7]])
    assert "young" not in str(drawn(path))
    config = write(f"files:\n  deaths.csv:\n    {setting}\n", "said.yaml")
    assert "young" in str(drawn(path, config=config)["rows"])


def test_a_flag_may_say_that_a_table_holds_counts():
    path = as_csv([["ward", "band", "n"], ["Hill", "young", 5], ["Hill", "old", 7]])
    cli("describe", path, "--page", "page.html", "--set", "records=false")
    assert "young" in Path("page.html").read_text(encoding="utf-8")


def test_saving_the_proposed_config_does_not_say_that_records_are_counts():
    path = as_csv(records("age groups", 25, by_age=True))
    proposed = drcli.describe(path)
    assert "counts:" in proposed
    write(proposed, "drcli.yaml")
    assert not MARKER.search(all_that_is_shown(path))


def test_a_rare_place_keeps_its_name_in_the_results_but_not_on_the_page():
    rows = records("register", 400)
    rows[1][4] = "Hamlet"
    path = as_csv(rows)
    assert set(read(path).locations) == {*PLACES, "Hamlet"}
    assert "Hamlet" not in drcli.describe(path, page="page.html") + Path("page.html").read_text(encoding="utf-8")


def test_peoples_names_in_the_column_of_places_are_numbered_and_still_counted():
    rows = records("register", 400)
    for number, row in enumerate(rows[1:]):
        row[4] = f"Ana ZQ{number}"
    path = as_csv(rows)
    assert not MARKER.search(all_that_is_shown(path))
    assert csv_of(cli("tidy", path, "--format", "csv").stdout)["count"].sum() == pytest.approx(400)


@pytest.mark.parametrize(
    "header", [["name", "sex", "age", "year", "cause"], ["Edad", "Nombre", "Sexo", "Causa", "Año"]]
)
def test_a_list_of_people_under_a_table_of_counts_is_not_shown(header):
    table = [["location", "sex", "age", "year", "deaths"], *(["North", "f", age, 2015, 90] for age in GROUPS)]
    cells = {"sex": "f", "sexo": "f", "age": 34, "edad": 34, "year": 2015, "año": 2015}
    people = [[cells.get(name.lower(), f"ZQ{number}") for name in header] for number in range(3)]
    assert not MARKER.search(all_that_is_shown(as_csv([*table, [], ["Late registrations"], header, *people])))


def test_a_keep_that_leaves_no_record_is_an_error_and_quotes_none():
    rows = records("register", 40)
    said = messages(as_csv(rows), set={"keep": {rows[0][4]: "Nowhere"}})
    assert "no record has the labels" in said and not MARKER.search(said)


def test_records_that_look_like_a_file_list_are_not_quoted():
    path = write("".join(f"ZQ{number}|M|03/05/2019\n" for number in range(5)), "deaths.txt")
    assert "matches no file" in messages(path)
    assert not MARKER.search(messages(path))
