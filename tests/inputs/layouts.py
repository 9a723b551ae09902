"""A known table of simulated counts, laid out at random as a publisher might."""

import csv
import io
import itertools
import json
import zipfile
from dataclasses import dataclass
from xml.sax.saxutils import escape, quoteattr

import openpyxl

# ruff: noqa: E501
from ..support import stable, write

WORDS = {
    "en": "Population|Deaths|Region|Sex|Age|Year|Residence|Male|Female|Both sexes|Total|Urban|Rural|{}-{}|{} and over|Source",
    "es": "Población|Defunciones|Provincia|Sexo|Edad|Año|Zona|Hombres|Mujeres|Ambos sexos|Total|Urbana|Rural|De {} a {} años|{} y más|Fuente",
    "pt": "População|Óbitos|Município|Sexo|Idade|Ano|Situação|Homens|Mulheres|Total|Total|Urbana|Rural|{} a {} anos|{} anos ou mais|Fonte",
    "fr": "Population|Décès|Région|Sexe|Âge|Année|Milieu|Hommes|Femmes|Ensemble|Ensemble|Urbain|Rural|{} à {} ans|{} ans ou plus|Source",
    "de": "Bevölkerung|Gestorbene|Kreis|Geschlecht|Alter|Jahr|Wohnort|männlich|weiblich|Insgesamt|Insgesamt|städtisch|ländlich|{} bis {} Jahre|{} Jahre und älter|Quelle",
}
NAMES = ("census", "deaths", "place", "sex", "age", "year", "part", "m", "f", "b", "total", "urban", "rural", "closed", "open", "source")  # fmt: skip
PLACES = ["Simulated Alta", "Simulated Baja", "Simulated Costa"]
AGES = list(range(0, 90, 5))
BASE = stable(growth=0.015, open_age=85, level=2).set_index("age")
BASE.loc[0, "deaths_total"] *= 5  # its law has no infant mortality


@dataclass
class Layout:
    rows: list
    kind: str
    truth: dict  # by place, sex, year and age
    about: str


def laid_out(chance):
    words = dict(zip(NAMES, WORDS[language := chance.choice(list(WORDS))].split("|"), strict=True))
    kind, first_year = chance.choice(["census", "deaths"]), chance.randrange(1990, 2015)
    members = {
        "place": PLACES[: chance.choice([1, 2, 3])],
        "year": [first_year + n * (10 if kind == "census" else 1) for n in range(chance.choice([1, 2, 3]))],
        "sex": chance.choice([["m", "f"], ["m", "f"], ["m", "f"], ["f"]]),
        "age": AGES,
        "part": chance.choice([["urban", "rural"], [None], [None]]),
    }
    base = BASE["pop1"] if kind == "census" else BASE["deaths_total"] / 10
    size = 10 ** chance.uniform(-1, 1)
    keys = itertools.product(*members.values())
    cells = {key: int(base[key[3]] * size * chance.uniform(0.9, 1.1)) for key in keys}
    shown = {name: list(values) for name, values in members.items() if values != [None]}
    for name in ("sex", "age", "part"):
        if len(shown.get(name, ())) > 1 and chance.random() < 0.5:
            shown[name].insert(chance.choice([0, len(shown[name])]), "total")
    bare, mark = chance.random() < 0.2, chance.choice(["", "", "", "*", " (1)", "¹"])

    def label(name, member):
        if name == "age" and member != "total":
            return (
                member
                if bare
                else words["open"].format(85) + mark
                if member == 85
                else words["closed"].format(member, member + 4)
            )
        return words["b"] if (name, member) == ("sex", "total") else words.get(member, member)

    def count(at):
        chosen = [values if at.get(name, "total") == "total" else [at[name]] for name, values in members.items()]
        return sum(cells[key] for key in itertools.product(*chosen))

    axes = {"title": [], "block": [], "row": [], "column": []}
    for name in chance.sample(list(shown), len(shown)):
        choices = ["row", "row", "column", "column"] + ["block"] * (name != "age" and len(shown[name]) > 1)
        axes[chance.choice(choices + ["title"] * 4 * (len(shown[name]) == 1))].append(name)
    if not axes["row"]:
        axes["row"].append((axes["column"] or axes["block"]).pop())
    title = [
        f"{words[kind]} (simulated)" + "".join(f", {shown['year'][0]}" for name in axes["title"] if name == "year")
    ]
    title += [f"{words[name]}: {label(name, shown[name][0])}" for name in axes["title"] if name != "year"]
    columns = list(itertools.product(*(shown[name] for name in axes["column"])))
    packed = len(axes["column"]) > 1 and chance.random() < 0.25
    merged, sparse, repeated, unnamed = (chance.random() < p for p in (0.6, 0.4, 0.5, 0.2 * (not bare)))

    def thinned(labels):
        """Each outer label only where it changes."""
        return [
            [
                text if n == 0 or label_row[: i + 1] != labels[n - 1][: i + 1] or i == len(label_row) - 1 else ""
                for i, text in enumerate(label_row)
            ]
            for n, label_row in enumerate(labels)
        ]

    heads = [
        [label(name, member) for name, member in zip(axes["column"], column, strict=True)] or [words[kind]]
        for column in columns
    ]
    heads = [[" ; ".join(map(str, head))] for head in heads] if packed else thinned(heads) if merged else heads
    header = [[""] * len(axes["row"]) + list(level) for level in zip(*heads, strict=True)]
    header[chance.choice([0, -1])][: len(axes["row"])] = ["" if unnamed else words[name] for name in axes["row"]]
    rows = [[line] for line in title] + [[]] * chance.randrange(2)
    for number, block in enumerate(itertools.product(*(shown[name] for name in axes["block"]))):
        headings = [[label(name, member)] for name, member in zip(axes["block"], block, strict=True)]
        rows += [[]] * (number > 0) + headings + header if repeated else header * (number == 0) + headings
        lines = list(itertools.product(*(shown[name] for name in axes["row"])))
        stubs = [[label(name, member) for name, member in zip(axes["row"], line, strict=True)] for line in lines]
        for line, stub in zip(lines, thinned(stubs) if sparse else stubs, strict=True):
            at = dict(zip([*axes["block"], *axes["row"]], [*block, *line], strict=True))
            rows.append(
                stub + [Count(count(at | dict(zip(axes["column"], column, strict=True)))) for column in columns]
            )
    rows += [[], [f"{words['source']}: drcli, 2024"]] * chance.randrange(2)
    truth = {}
    for (place, year, sex, age, _), value in cells.items():
        truth[place, sex, year, age] = truth.get((place, sex, year, age), 0) + value
    about = f"{language} {axes} packed={packed} merged={merged} sparse={sparse} repeated={repeated} bare={bare} unnamed={unnamed}"
    return Layout(rows, kind, truth, about)


class Count(int):
    """A number that a publisher formats, unlike a year or an age."""


def as_text(rows, separator=",", thousands="", flag=""):
    buffer = io.StringIO()
    cells = [
        [f"{c:,}".replace(",", thousands) + flag * (c % 7 == 0) if isinstance(c, Count) else c for c in row]
        for row in rows
    ]
    csv.writer(buffer, delimiter=separator, lineterminator="\n").writerows(cells)
    return buffer.getvalue()


def as_xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([int(cell) if isinstance(cell, int) else cell or None for cell in row])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def as_ods(rows, extra=""):
    def cell(value):
        if isinstance(value, int):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        return f"<table:table-cell><text:p>{escape(value)}</text:p></table:table-cell>"

    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}{padding}</table:table-row>" for row in rows)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f'<doc><table:table table:name="Sheet1">{body}{extra}</table:table></doc>')
    return buffer.getvalue()


def as_xml(rows):
    def cell(number, value):
        kind = "Number" if isinstance(value, int) else "String"
        return f'<Cell ss:Index="{number}"><Data ss:Type={quoteattr(kind)}>{escape(str(value))}</Data></Cell>' * (
            value != ""
        )

    body = "".join(f"<Row>{''.join(itertools.starmap(cell, enumerate(row, start=1)))}</Row>\n" for row in rows)
    return f'<?xml version="1.0"?>\n<Workbook><Worksheet ss:Name="Sheet1"><Table>{body}</Table></Worksheet></Workbook>'


def as_html(rows):
    body = "".join(f"<tr>{''.join(f'<td>{escape(str(cell))}</td>' for cell in row or [''])}</tr>\n" for row in rows)
    return f"<html><body><table>{body}</table></body></html>"


def as_json_stat(frame, title):
    """From a full cube, whose last column holds the values."""
    names = list(frame.columns[:-1])
    labels = {name: list(map(str, frame[name].unique())) for name in names}
    dimension = {
        name: {
            "label": name,
            "category": {
                "index": {f"c{n}": n for n in range(len(label_row))},
                "label": {f"c{n}": text for n, text in enumerate(label_row)},
            },
        }
        for name, label_row in labels.items()
    }
    return json.dumps(
        {"class": "dataset", "label": title, "id": names, "dimension": dimension, "value": frame.iloc[:, -1].tolist()}
    )


def saved(layout, chance):
    separator, thousands = chance.choice([(",", ""), (",", ","), (";", "."), (";", " "), ("\t", "")])
    forms = {
        "table.csv": lambda: as_text(layout.rows, separator, thousands, chance.choice(["", "", " p", "*"])),
        "table.xlsx": lambda: as_xlsx({"Sheet1": layout.rows}),
        "table.ods": lambda: as_ods(layout.rows),
        "xml/table.xls": lambda: as_xml(layout.rows),
        "html/table.xls": lambda: as_html(layout.rows),
    }
    name = chance.choices(list(forms), [5, 2, 1, 1, 1])[0]
    return write(forms[name](), name)
