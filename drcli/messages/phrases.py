"""Parts of other messages."""

from __future__ import annotations

from collections.abc import Sequence

from .catalogue import Message, phrase

CENSUS = phrase("census", "census")
DEATHS = phrase("deaths", "deaths")
PERIOD = phrase("period", "period")
PEOPLE = phrase("people", "people")
AGE = phrase("age", "age")
SEX = phrase("sex", "sex")
YEAR = phrase("year", "year")
DATE = phrase("date", "date")
LOCATION = phrase("location", "location")
RISING = phrase("rising", "rising")
FALLING = phrase("falling", "falling")
VARIABLE_R = phrase("variable-r", "variable-r")
SURVIVAL = phrase("survival", "survival")
PERIODS = phrase("periods", "periods")
FIRST_OF_JANUARY = phrase("first-of-january", "1 January")
MID_YEAR = phrase("mid-year", "mid-year")
THE_TOTAL = phrase("the-total", '"the total"')
VERBATIM = phrase("verbatim", "{text}")
NONE = phrase("none", "none")
ONE_AND_OTHER = phrase("one-and-other", "{one} and {other}")
SOME_AND_MORE = phrase("some-and-more", "{some} and more")
SOME_AND_OTHERS = phrase("some-and-others", "{some} and {count:,} more")
ONE_THEN_OTHER = phrase("one-then-other", "{one} {other}")
TOPIC_AND_TEXT = phrase("topic-and-text", "{topic}: {text}")
LINE = phrase("line", "line {number}")
COLUMN = phrase("column", "column {name}")
KEY = phrase("key", "key {name}")
TABLES_TO_YEAR = phrase("tables-to-year", "{name} to {year}")
THE_COLUMN = phrase("the-column", "the column {name}")
NEEDS_MORTALITY = phrase("needs-mortality", "a mortality table, or --sex and --q5-0")
NEEDS_COUNTS = phrase("needs-counts", "a table of counts by age")
NEEDS_PERIODS = phrase("needs-periods", "a period table or two censuses. `drcli check` tells what these tables allow")
NEEDS_VALUES = phrase(
    "needs-values",
    "a period table or two censuses, or a completeness table. `drcli check` tells what these tables allow",
)
NEEDS_YEARLY_SOURCE = phrase(
    "needs-yearly-source",
    "a period table or two censuses with deaths by year, or a summary table, or expected deaths. `drcli check` "
    "tells what these tables allow",
)
NEEDS_A_CENSUS = phrase(
    "needs-a-census",
    "a period table or two censuses; or one census and its deaths, with --method bgb,preston-coale. `drcli check`"
    " tells what these tables allow",
)
YEARS_WITHIN = phrase("years-within", "{count} years within {first}-{last}")
NO_DEATHS_BESIDE_CENSUSES = phrase("no-deaths-beside-censuses", "censuses but no deaths")
NO_CENSUSES_BESIDE_DEATHS = phrase("no-censuses-beside-deaths", "deaths but no censuses")
NO_CENSUSES_BESIDE_MORTALITY = phrase("no-censuses-beside-mortality", "a mortality table but no censuses")
NO_DEATHS_BESIDE_EXPECTED = phrase("no-deaths-beside-expected", "expected deaths but no registered ones")
PERIOD_TOTALS = phrase("period-totals", "period totals")
ANNUAL_AVERAGES = phrase("annual-averages", "annual averages")
IN_THOUSANDS = phrase("in-thousands", "one may be in thousands")
OF_ONE_SEX = phrase("of-one-sex", "one may be of one sex, and the other of both")
PARTIAL_COUNT = phrase("partial-count", "suspect a partial count, a changed boundary or mass migration")
UNKNOWN_SEX = phrase("unknown-sex", "unknown sex")
THE_ROW = phrase("the-row", "The row")
DATES_VARY = phrase("dates-vary", "the dates vary within the series")
LABELS_VARY = phrase("labels-vary", "the location, sex or dates vary within the series")
A_RATIO = phrase("a-ratio", "a ratio. Write 95% as 0.95")
A_SHARE = phrase("a-share", "a share of the population. Write 7% as 0.07")
A_POSITIVE_COUNT = phrase("a-positive-count", "a positive count")
A_PROBABILITY = phrase("a-probability", "a probability between 0 and 1. If it is per 1,000, divide it by 1,000")
NAME_THE_FILES = phrase("name-the-files", "Name the files in it, or use a pattern such as *.csv.")
CHECK_THE_PATH = phrase("check-the-path", "Check the path.")
SHEET_NAME = phrase("sheet-name", "the sheet's name")
FILE_NAME = phrase("file-name", "the file's name")
SETTINGS = phrase("settings", "the settings")
TITLE = phrase("title", "the title")
FOOTNOTE = phrase("footnote", "a footnote")
A_POPULATION = phrase("a-population", "a population")
A_LOCATION = phrase("a-location", "a location.")
A_SEX = phrase("a-sex", "a sex. Write m, f or b.")
AN_AGE = phrase("an-age", "an age. Write it like 60, 60-64 or 85+.")
COLUMN_NUMBER = phrase("column-number", "number {number}")
ROLE_FROM_COLUMN = phrase("role-from-column", "{role} from {column}")
A_CALENDAR_YEAR = phrase("a-calendar-year", "a single calendar year.")
A_YEAR_OR_PERIOD = phrase("a-year-or-period", "a year or a period such as 1990-1994.")
A_DATE = phrase("a-date", "a date. Write it like 2010-08-01 or 2010.58.")
A_MONTH = phrase("a-month", "a month that makes a date with the row's year and day.")
HEADER = phrase("header", "the header")
HEADINGS_IN = phrase("headings-in", "the headings in {where}")
HEADINGS = phrase("headings", "the headings")
AGE_FROM = phrase("age-from", "age from {where}")
SEX_FROM = phrase("sex-from", "sex from {where}")
NO_SEX_SO_BOTH = phrase("no-sex-so-both", "no sex, so both")
TIME_FROM = phrase("time-from", "time from {where}")
SHEETS = phrase("sheets", "the sheets")
ONLY_REGIONS = phrase("only-regions", "only rows for regions or subgroups")
WITHOUT_AGES = phrase("without-ages", "no ages")
NO_ALL_CAUSE_ROW = phrase("no-all-cause-row", "no all-cause row for a sex")
COMPLETENESS_ROWS = phrase("completeness-rows", "rows of a completeness table")
CENSUS_YEARS = phrase("census-years", "census years with deaths")
ADD_YEARS_NEAR_PERIOD = phrase(
    "add-years-near-period", "it needs a period that has an estimate, and deaths in its years or the ten after"
)
ADD_MORTALITY = phrase("add-mortality", "add a mortality table with 5q0")
ADD_POPULATION = phrase("add-population", "add a population by age")
ADD_DEATHS_NEAR_CENSUS = phrase("add-deaths-near-census", "add the deaths by age of a year near the census")
ADD_CENSUS_NEAR_DEATHS = phrase("add-census-near-deaths", "add a census near a year of deaths")
BETWEEN = phrase("between", "between {low} and {high}")
FROM_TO = phrase("from-to", "from {low} to {high}")
PER_THOUSAND_HINT = phrase("per-thousand-hint", " (divide a value per 1,000 by 1,000)")
PERCENT_HINT = phrase("percent-hint", " (write 1% as 0.01)")
MORE_PROBLEMS = phrase("more-problems", "{first} ({count} more in `problems`)")
NO_TABLES_GIVEN = phrase("no-tables-given", "no tables are given")
GIVE_SETTING = phrase(
    "give-setting",
    "{problem} Give `{setting}` for this file under `files` in the config; `drcli describe` writes the entry.",
)
SEE_DESCRIBE = phrase(
    "see-describe", "{problem} `drcli describe` writes a description of the file that you can correct."
)
UNKNOWN_AGE = phrase("unknown-age", "unknown age")
LOCATION_ENTRY = phrase("location-entry", "columns: {{location: {name}}}")
HIDDEN = phrase("hidden", "[hidden]")


_TERMS = {term.code: term for term in (CENSUS, DEATHS, PERIOD, PEOPLE, AGE, SEX, YEAR, DATE, LOCATION)}


def term(name: str) -> Message | str:
    """The word for a kind of table or a role. Any other name is that of a column, and is not translated."""
    return _TERMS.get(name, name)


def first_few(items: Sequence[object], most: int) -> object:
    """A list to stand in a message, cut short with the number of the rest."""
    some = tuple(items[:most])
    return SOME_AND_OTHERS(some=some, count=len(items) - most) if len(items) > most else some


NEEDS_DELAYS = phrase("needs-delays", "deaths by year of death and year of registration, or records with both dates")
NEEDS_LINKED = phrase(
    "needs-linked",
    "counts of deaths in both lists and in each alone, or a row for each death with in_register and in_other",
)
