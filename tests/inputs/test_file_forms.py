"""A file as people really save it gives the clean file's result, or a message that names the cause."""

import datetime as dt
import gzip
import zipfile

import pandas as pd
import pytest
import xlwt

import drcli

from ..support import BRAZIL, CENSUSES, DEATHS, assert_same, brazil, messages, read, write

CLEAN = brazil().assign(location="São Paulo")
TEXT = CLEAN.to_csv(index=False, lineterminator="\n")
COUNTS = ["pop1", "pop2", "deaths10first", "deaths10last"]
DATED = CLEAN.assign(date1=2000 + 213 / 366, date2=2010 + 257 / 365)  # 1 August and 15 September


def separated(separator, table=CLEAN):
    return table.to_csv(index=False, sep=separator, lineterminator="\n")


def marked(thousands, decimal):
    counts = {name: [f"{value:,}".replace(",", thousands) for value in CLEAN[name]] for name in COUNTS}
    return CLEAN.assign(**counts, date1=f"2000{decimal}59", date2=f"2010{decimal}71")


def with_ages(infant, closed, last, **special):
    labels = {0: infant, 1: closed.format(1, 4), 85: last} | {int(age[1:]): label for age, label in special.items()}
    return CLEAN.assign(age=[labels.get(age, closed.format(age, age + 4)) for age in CLEAN["age"]])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(encoding, ending):
    assert_same(write(TEXT.replace("\n", ending), encoding=encoding), CLEAN)


@pytest.mark.parametrize(("name", "encoding"), [("Москва", "cp1251"), ("北京市", "gbk"), ("القاهرة", "cp1256")])
def test_other_code_pages_need_the_flag(name, encoding):
    table = CLEAN.assign(location=name)
    assert "--encoding" in messages(write(table, encoding=encoding))
    assert_same("table.csv", table, encoding=encoding)


FORMS = {
    "semicolons": separated(";"),
    "tabs": separated("\t"),
    "aligned spaces": CLEAN.to_string(index=False),
    "sep line": "sep=;\n" + separated(";"),
    "write.csv": CLEAN.set_axis(range(1, 39)).to_csv(quoting=2),
    "write.table": CLEAN.set_axis(map(str, range(1, 39))).to_csv(sep=" ", quoting=2, index_label=False),
    "titles": "Table 4. Population and deaths, by age\n\nSource: the census office,,,\n" + TEXT,
    "notes below": TEXT + "\nSource: census office.\n* Provisional, as of 2012\n",
    "a grand total": TEXT + "Total,,1532,169799170,190755799,76022.42,76406.98,9,9\n",
    "exponents": CLEAN.astype({"age": float, "pop1": float}).to_csv(index=False, float_format="%.18e"),
    "blank rows": TEXT.replace("\nSão Paulo,f,0", "\n\n,,,,,,,,\nSão Paulo,f,0"),
    "blank columns": "".join(f",{line.replace(',', ',,', 1)},\n" for line in TEXT.splitlines()),
    "header case": CLEAN.rename(columns=lambda name: f" {name.upper()} ").rename(columns={" DATE1 ": "Date1 dec"}),
    "row order": CLEAN.sample(frac=1, random_state=1),
    "column order": CLEAN.iloc[:, ::-1],
    "labels on first rows": CLEAN.assign(**{n: CLEAN[n].where(CLEAN["age"] == 0) for n in ("location", "sex")}),
    "decimal commas": separated(";", marked("", ",")),
    "points for thousands": separated(";", marked(".", ",")),
    "commas for thousands": marked(",", "."),
    "spaces for thousands": separated(";", marked(" ", ",")),
    "no-break spaces": marked("\u202f", "."),
    "apostrophes": marked("'", "."),
    "age ranges": with_ages("<1", "{}-{}", "85+"),
    "spaced ranges": with_ages("0", "{} - {}", "85 and over"),
    "Spanish ages": with_ages("Menor de 1 año", "{} a {}", "85 y más"),
    "ages that Excel took for dates": with_ages("0", "{}-{}", "85+", a1="04-Jan", a5="09-May", a10="Oct-14"),
    **{
        f"sexes {male}, {female}": CLEAN.assign(sex=CLEAN["sex"].map({"m": male, "f": female}))
        for male, female in map(
            str.split, ("Male Female", "Hombres Mujeres", "Homens Mulheres", "Masculin Féminin", "1 2", "H M", "M F")
        )
    },
    "a text column left over": CLEAN.rename(columns={"location": "NUTS3"}),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(form):
    assert_same(write(FORMS[form]), CLEAN)


def test_sexes_in_columns_of_their_own():
    wide = pd.read_csv(CENSUSES).pivot_table("population", ["location", "date", "age"], "sex").reset_index()
    assert_same([write(wide.rename(columns={"m": "Male", "f": "Female"})), DEATHS], [CENSUSES, DEATHS])


@pytest.mark.parametrize(
    "dates",
    [
        ("2000-08-01", "2010-09-15"),
        ("2000-08-01 00:00:00", "2010-09-15 00:00:00"),
        ("01/08/2000", "15/09/2010"),
        ("8/1/2000", "9/15/2010"),
        ("1 August 2000", "Sep 15, 2010"),
        ("1 de agosto de 2000", "15 septembre 2010"),
        (36739, 40436),
    ],
)
def test_dates(dates):
    assert_same(write(CLEAN.assign(date1=dates[0], date2=dates[1])), DATED)


def test_dates_in_three_columns():
    parts = {"year1": 2000, "month1": 8, "day1": 1, "year2": 2010, "month2": 9, "day2": 15}
    assert_same(write(CLEAN.drop(columns=["date1", "date2"]).assign(**parts)), DATED)


def test_an_ambiguous_date_is_refused():
    write(CLEAN.assign(date1="01/08/2000", date2="01/08/2010"))
    assert "line 2, column date1" in messages("table.csv")
    assert "--date-order" in messages("table.csv")
    assert_same("table.csv", CLEAN.assign(date1="2000-01-08", date2="2010-01-08"), date_order="mdy")


def test_an_ambiguous_mark_is_refused():
    small = CLEAN.assign(**{name: CLEAN[name] // 20 for name in COUNTS}, date1=2000, date2=2010)
    write(separated(";", small.assign(**{name: [f"{n:,}".replace(",", ".") for n in small[name]] for name in COUNTS})))
    assert "--decimal" in messages("table.csv")
    assert_same("table.csv", small, decimal="comma")


def test_a_mark_is_never_decided_by_cell():
    table = marked(".", ",")
    table.loc[25, "pop1"] = "1234567.5"
    assert "line 27, column pop1" in messages(write(separated(";", table)))


@pytest.mark.parametrize("label", ["011", "NA", "1.10", "null", "TRUE"])
def test_labels_stay_text(label):
    assert list(read(write(CLEAN.assign(location=label))).locations) == [label]


def test_without_a_location_the_file_names_it():
    assert_same(write(CLEAN.drop(columns="location"), "São Paulo.csv"), CLEAN)


def test_the_config_maps_other_columns():
    assert_same(write(CLEAN.rename(columns={"pop1": "first"})), CLEAN, config={"columns": {"pop1": "first"}})


def test_gzip_and_zip():
    assert_same(write(gzip.compress(TEXT.encode()), "table.csv.gz"), CLEAN)
    with zipfile.ZipFile("tables.zip", "w") as archive:
        archive.write(CENSUSES, "folder/censuses.csv")
        archive.write(DEATHS, "deaths.csv")
        archive.writestr("__MACOSX/._deaths.csv", b"\0\5\x16\7")
    assert_same("tables.zip", [CENSUSES, DEATHS])


def test_every_sheet_of_a_workbook_or_a_named_one():
    with pd.ExcelWriter("book.xlsx") as book:
        pd.DataFrame({"About": ["These are the tables."]}).to_excel(book, sheet_name="Read me")
        pd.read_csv(CENSUSES).to_excel(book, sheet_name="Censuses", startrow=3, startcol=1, index=False)
        pd.read_csv(DEATHS).to_excel(book, sheet_name="Deaths", index=False)
    assert_same("book.xlsx", [CENSUSES, DEATHS])
    assert_same("book.xlsx", CENSUSES, sheet="Censuses")
    assert '"Read me", "Censuses", "Deaths"' in messages("book.xlsx", sheet="Other")


def test_a_workbooks_own_dates():
    table = with_ages(0, "{}-{}", "85+", a1=dt.date(2024, 1, 4), a5=dt.date(2024, 9, 5), a10=dt.date(2014, 10, 1))
    table.assign(date1=dt.date(2000, 8, 1), date2=dt.date(2010, 9, 15)).to_excel("book.xlsx", index=False)
    assert_same("book.xlsx", DATED)


def test_an_old_workbook():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Table")
    for row, cells in enumerate([list(CLEAN), *CLEAN.to_numpy().tolist()]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save("book.xls")
    assert_same("book.xls", CLEAN)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_file_lists(encoding):
    write(CENSUSES.read_bytes(), "study/my data/censuses.csv")
    write(DEATHS.read_bytes(), "study/deaths/all.csv")
    listed = '# The tables\r\n\r\n"my data\\censuses.csv"\r\n  deaths/*.csv  # by year\r\n'
    assert_same(write(listed, "study/filelist.txt", encoding), [CENSUSES, DEATHS])


def test_a_txt_file_may_be_a_table():
    assert_same(write(separated("\t"), "table.txt"), CLEAN)


def test_a_list_names_its_line_that_matches_nothing_and_may_name_itself():
    data = read(write(f"{BRAZIL}\nabsent.csv\nfilelist.txt\n", "filelist.txt"))
    assert [(problem.file, problem.line) for problem in data.rejected] == [("filelist.txt", 2)]
    assert len(drcli.dcmd(data)) == 2
