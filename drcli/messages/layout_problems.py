"""What goes wrong when a table's rows and columns are given their meaning."""

from .catalogue import error, notice, phrase, warning

AMBIGUOUS_DATE = error(
    "ambiguous-date",
    "{value} could be day-first or month-first. Give --date-order dmy or mdy, or write dates as 2010-08-01.",
)
THREE_SEX_LETTERS = error("three-sex-letters", "the sexes M, H and F all occur, so M could be either. Write m and f.")
IN_SHEET = error("in-sheet", "in sheet {name}, {fault}")
SHEET_PASSED_OVER = warning("sheet-passed-over", "sheet {name} was passed over: {fault}")
SHEET_WITHOUT_TABLE = notice("sheet-without-table", "sheet {name} holds no known table.")
NO_ROWS = error("no-rows", "has a header but no rows of data.", "Add the rows, or leave the file out.")
SEVERAL_YEARS = error(
    "several-years",
    "the counts have no year of their own, and {text} names several.",
    "Give `year` under `files` in the config.",
)
NO_YEAR = error(
    "no-year", "nothing in the table, its title or its name gives the year.", "Give `year` under `files` in the config."
)
HMD_RATES = error("hmd-rates", "holds HMD rates or exposures. Download the Population and Deaths files.")
KIND_CONFLICT = error(
    "kind-conflict",
    "{source} speaks of {said}, but the ages look like {seen}.",
    "Give `kind` under `files` in the config.",
)
KIND_FROM_WORDS = notice("kind-from-words", "read as a {kind} table because of {source}.")
OTHER_EVENTS = error(
    "other-events", "{text} speaks of neither people nor deaths.", "Give `kind` under `files` in the config."
)
KIND_UNKNOWN = error(
    "kind-unknown", "it cannot be told whether these are people or deaths.", "Give `kind` under `files` in the config."
)
KIND_FROM_AGES = notice(
    "kind-from-ages", "read as a {kind} table because of its ages. `kind` under `files` in the config overrules this."
)
COUNTS_SCALED = notice("counts-scaled", "the counts were multiplied by {scale:,.0f}, as the table's unit says.")
LOOKS_LIKE_RATES = error(
    "looks-like-rates", "the figures look like rates or percentages, not counts. If they are counts, give their scale."
)
WRONG_LABEL = error("wrong-label", "{value} is not {wanted}")
BLANK_LABEL = error("blank-label", "is blank, not {wanted}")
ROW_OVERFLOWS = error(
    "row-overflows", "the row has more cells than the header. Quote any value that holds the separator."
)
NO_SEX_COLUMN = notice("no-sex-column", "there is no sex column, so the counts were taken as both sexes.")
ONE_YEAR_GIVEN = error("one-year-given", "the settings give one year, but the table has several. Remove it.")
ONE_VALUE_GIVEN = error(
    "one-value-given", "the settings give one {role}, but the table has several. Remove it, or choose with `keep`."
)
SEX_FROM_CONTEXT = notice("sex-from-context", "the sex was taken from {source}.")
COLUMN_UNUSED = notice("column-unused", "the column {name} was not used.")
COUNTS_COLUMN_UNUSED = warning(
    "counts-column-unused",
    "the column {name} holds counts but was not used.",
    "Name it under `columns` in the config, or remove it.",
)
WITH_LIKELY_ROLE = phrase(
    "with-likely-role", "{problem} If it means {role}, rename it or map it under `columns` in the config."
)
SEX_GUESSED = warning("sex-guessed", "{guess}.")
LOCATION_COLUMN = notice("location-column", "the column {name} names the locations.")
SEVERAL_LOCATION_COLUMNS = warning(
    "several-location-columns",
    "several columns could name the locations, so the file's name does. Choose one under `columns`.",
)
LOCATION_FROM_TITLE = notice("location-from-title", "the location was taken from the title.")
ROW_PASSED_OVER = notice("row-passed-over", "not a row of data, and passed over.")
ROWS_PASSED_OVER = notice("rows-passed-over", "not a row of data, and passed over, as were {count} more.")
RECORDS_WITHOUT_AGE = error(
    "records-without-age",
    "most records have no age that can be read.",
    "Name the column of ages under `columns` in the config.",
)
RECORDS_WITHOUT_DATE = error(
    "records-without-date", "has no records with a date.", "Give `year` under `files` in the config."
)
RECORDS_COUNTED = notice("records-counted", "{count:,} individual records were counted: {columns}.")
BAD_WEIGHTS = error("bad-weights", "{count:,} records have no usable weight. Correct or remove them.")
AMBIGUOUS_DATES = error("ambiguous-dates", "the dates could be day-first or month-first. Give --date-order dmy or mdy.")
NO_DATE_FOR_AGES = error(
    "no-date-for-ages",
    "the records have dates of birth, but no date to count ages at.",
    "Give `date` under `files` in the config.",
)
STRAY_YEARS = warning(
    "stray-years",
    "{count:,.0f} records of years that the file barely covers ({first:.0f} to {last:.0f}) were left out.",
    "Give each year's records whole.",
)
RECORDS_UNDATED = warning(
    "records-undated", "{count:,.0f} records have no date that can be read, and were left out.", "Correct their dates."
)
RECORDS_WITHOUT_SEX = error(
    "records-without-sex", "many records have no sex that can be read.", "Give `sexes` under `files` in the config."
)
UNKNOWN_KIND = error("unknown-kind", "{value} is not census or deaths.", "Correct the cell.")
DEATHS_OF_CENSUS_YEAR = notice("deaths-of-census-year", "the deaths were taken as those of the census's calendar year.")
DAY_FIRST = notice("day-first", "dates were read day-first.")
MONTH_FIRST = notice("month-first", "dates were read month-first.")
UNDATA_TOTAL_AREA = notice("undata-total-area", "only the rows whose Area is Total were read.")
UNDATA_WITHOUT_TOTAL = error(
    "undata-without-total", "this UNdata export has no rows whose Area is Total. Download it again with them."
)
IDLE_KEEP = warning("idle-keep", "`keep` names {name}, which is not in the table.", "Correct or remove the entry.")
KEEP_LABEL_UNKNOWN = error(
    "keep-label-unknown", "`keep` names {label}, which is not under {name}. The nearest is {nearest}."
)
NO_RECORD_KEPT = error(
    "no-record-kept",
    "no record has the labels that `keep` chooses. Give `keep` for this file under `files` in the config.",
    "A description that drcli ships has a `keep` of its own, which expects the publisher's codes.",
)
OTHER_TABLE = error(
    "other-table",
    "its description says `table: {kind}`, but its columns make another kind of table. Correct `table` or `names`.",
)
AGES_REPEAT = error(
    "ages-repeat",
    "the ages repeat, once for each value in {where}.",
    "If each row is one person, give `records: true` under `files` in the config.",
)
ONLY_TOTAL_READ = notice("only-total-read", "of {where}, only {label} was read.")
DIVIDED_COUNTS = error(
    "divided-counts",
    'the counts are divided by {where} ({labels}), with no total. Choose with `keep`; a list, or "*" for all, is '
    "summed.",
)
OR_PLACES = phrase("or-places", "{problem} If they are places, give `{config}` instead.")
COUNTS_SUMMED = notice("counts-summed", "the counts were summed over {where}.")
NO_COUNT_MEASURE = error("no-count-measure", "{label} is no count of people or deaths. If it is one, give its scale.")
MEASURES_PASSED_OVER = notice(
    "measures-passed-over", "figures that are no counts of people or deaths were passed over: {names}."
)
POPULATION_LACKS_OLD = warning(
    "population-lacks-old",
    "the population lacks its oldest ages, so only deaths were read.",
    "Give the population in a table of its own.",
)
NO_COUNTS = error("no-counts", "no counts were found beside the ages.", "Check that the cells hold numbers.")
DASHES_AS_ZEROS = notice("dashes-as-zeros", "dashes were read as zeros, since the totals add up without them.")
NO_BLOCK = error(
    "no-block", "no block of counts was found. A table needs numbers, and labels of age beside or above them."
)
AGES_STOP_SHORT = error("ages-stop-short", "its ages stop short of 60.", "Give counts up to an open age group.")
UNHEADED_CELLS = notice("unheaded-cells", "the cells from column {column} on have no heading, and were passed over.")
LINES_PASSED_OVER = warning("lines-passed-over", "the lines to {last} were passed over: {fault}")
NO_COUNT_COLUMN = error("no-count-column", "no column of counts was found.", "Name it under `columns` in the config.")
NOT_AN_AGE = error(
    "not-an-age", "{label} is not an age.", "Say what the label means with `ages` under `files` in the config."
)
NO_AGE_LABELS = error(
    "no-age-labels",
    "no labels of age were found beside or above the counts.",
    "Name the column of ages under `columns` in the config.",
)
UNHEADED_COLUMN = warning(
    "unheaded-column",
    "the column number {number} has no heading, and was not used.",
    "Give it a heading, or remove it.",
)
COLUMNS_WITHOUT_YEAR = warning(
    "columns-without-year",
    "some counts have no year, and were not used.",
    "Give each column of counts its year.",
)
NOT_A_SEX = error(
    "not-a-sex",
    "{label} in {where} is not a sex.",
    "Say what the label means with `sexes` under `files` in the config.",
)
SEVERAL_DATES_IN_YEAR = error(
    "several-dates-in-year", "{where} has several dates in a year. Deaths need years or months."
)
ONE_LOCATION_GIVEN = error(
    "one-location-given",
    "the settings give one location, but the table has several.",
    "Remove `location`, or choose with `keep`.",
)
ONLY_TOTALS = error("only-totals", "has only totals over the years.", "Give the counts of each year.")
UNPIVOTED = notice("unpivoted", "{kind} table: {sources}; place from {place}.")
NOT_A_TIME = error("not-a-time", "{label} is not a date or a year.", "Correct the cell.")
TOO_MANY_BLOCKS = error("too-many-blocks", "has more than the limit of {limit:,} blocks of counts. Split it.")
NO_TABLE_IN_REACH = error(
    "no-table-in-reach",
    "no table was found within the limit of {limit} title lines.",
    "Remove the lines above the table.",
)
WHO_WITHOUT_AGES = error(
    "who-without-ages", "this WHO file has no national rows by age.", "Download the file that has your country."
)
WHO_WITHOUT_ALL_CAUSES = error(
    "who-without-all-causes",
    "this WHO file has no national rows by age for all causes.",
    "Download the file that has your country.",
)
WHO_LIST_UNKNOWN = warning(
    "who-list-unknown",
    "rows of List {name} were left out: its all-cause code is unknown.",
    "Give those years' deaths in a table of their own.",
)
WHO_YEARS_LEFT_OUT = warning(
    "who-years-left-out",
    "country {country} has {fault} in {years}; those years were left out.",
    "Give those years' counts in a table of their own.",
)
WHO_COLUMN_MISSING = error("who-column-missing", "this WHO file lacks the column {prefix}{number}. Download it again.")
NO_SUCH_COLUMN = error("no-such-column", "`layout` names the column {name}, which the table does not have.")
NO_SUCH_ROW = error("no-such-row", "`layout` names row {row}, which the table does not have.")
NO_DESCRIBED_COUNTS = error("no-described-counts", "the block that `layout` gives as `counts` holds no numbers.")
NO_DESCRIBED_AGE = error("no-described-age", "`layout` gives no row, column, heading or cell the role `age`.")
NO_DESCRIBED_SHEET = error("no-described-sheet", "no sheet has a name that `layout` gives.")
PATTERN_MISFIT = error("pattern-misfit", "{label} does not fit the pattern {pattern}.")
SHIPPED_LAYOUT = notice("shipped-layout", "read by the description {name}, which drcli ships.")
SHIPPED_TOO_EARLY = error(
    "shipped-too-early",
    "this looks like {name}, whose codes drcli knows only from {year} on. Describe it under `layout`.",
)
RECORDS_LEFT_OUT = notice("records-left-out", "{count:,} records were left out by `keep`.")
WEIGHT_UNUSED = warning(
    "weight-unused",
    "the column {name} may be a weight, but was not used.",
    "Name it as `weight` in the file's `layout` if each record stands for several people.",
)
PLACE_BY_ELIMINATION = warning(
    "place-by-elimination",
    "the locations were taken from {where}, though nothing says that they are places: {labels}.",
    "Check the locations in the output. If they are no places, choose one label with `keep`.",
)
AGES_BY_NUMBERS = notice(
    "ages-by-numbers", "the age labels were read by their numbers alone: {first} as {youngest}, and {last} as {oldest}."
)
LABEL_BY_SUMS = notice("label-by-sums", "{label} was read as {meaning}, from its counts.")
ABSENT_ROWS_AS_ZEROS = notice(
    "absent-rows-as-zeros", "the table has no zeros and lacks some rows, so those were read as zeros."
)
SECOND_TABLE = warning(
    "second-table",
    "two tables stand side by side. The second, from column {column} on, was passed over.",
    "To read it, describe both under `layout`.",
)
POPULATION_BY_MONTH = error(
    "population-by-month",
    "the population is given for several dates of a year, in {where} ({labels}). Choose one with `keep`.",
)
HEADER_CHANGES = error(
    "header-changes",
    "this row is a header that differs from the one that `layout` gives. Describe the counts below it as a second"
    " table: `layout` may be a list.",
)
FETAL_DEATHS_LEFT_OUT = notice("fetal-deaths-left-out", "{count:,} fetal deaths were left out, by the column {name}.")
CELLS_HIDDEN = notice(
    "cells-hidden",
    "the rows may be people, so a cell is shown only if {rows} rows share its value. If the table holds counts, give "
    "`records: false` for this file under `files` in the config.",
)
