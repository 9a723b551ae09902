"""What goes wrong when the tables of all files are put together."""

from .catalogue import error, notice, phrase, warning

AGE_TWICE = error("age-twice", "age {age} stands twice. Keep one row for each age.")
TOO_FEW_GROUPS = error("too-few-groups", "there are fewer than three age groups. Check the row's labels and dates.")
LAST_GROUP_CLOSED = error(
    "last-group-closed", "the last age group, {age}, is closed. Add the older ages, or write it as open (+)."
)
AGE_MISSING = error("age-missing", "age {age} is missing. Add its row.")
GROUP_TOO_WIDE = error("group-too-wide", "the age group {age} is too wide. Groups may span ten years.")
TOO_FEW_FIVE_YEAR_GROUPS = error(
    "too-few-five-year-groups", "there are fewer than three five-year age groups.", "Give counts in five-year groups."
)
GROUP_ENDS_ODDLY = error(
    "group-ends-oddly",
    "the age group {age} does not end with a five-year group.",
    "Regroup the ages as 0-4, 5-9 and so on.",
)
GROUPS_OVERLAP = error("groups-overlap", "the age groups from {age} overlap. Keep one for each age.")
MIGRANTS_READ_AS_TOTALS = warning(
    "migrants-read-as-totals", "bare migrants were read as period totals. If annual, give --deaths annual."
)
MIGRANTS_READ_AS_ANNUAL = notice("migrants-read-as-annual", "bare migrants were read as annual, like the deaths.")
DEATHS_MATCH_WINDOWS = notice(
    "deaths-match-windows", "deaths were read as {reading}, since they match the window columns."
)
DEATHS_READ_AS_TOTALS = warning(
    "deaths-read-as-totals",
    "deaths were read as period totals: as annual ones they would be far too many. Say so with --deaths total, or"
    " give --deaths annual.",
)
DEATHS_READ_AS_ANNUAL = warning(
    "deaths-read-as-annual", "deaths were read as annual averages. Say so with --deaths annual, or give --deaths total."
)
REPORTED_DEATHS_LEFT_OUT = notice(
    "reported-deaths-left-out",
    "deaths that a census or survey reported were left out, since registered ones are given.",
)
ESTIMATES_PASSED_OVER = notice("estimates-passed-over", "estimates were passed over in the years that have a census.")
EMPTY_YEAR = warning(
    "empty-year",
    "{name} has no deaths, though other years have about {usual:,.0f}. It was taken as missing.",
    "Add that year's deaths if you have them.",
)
MORE_EMPTY_YEARS = warning(
    "more-empty-years",
    "{count:,} more years of no deaths were taken as missing.",
    "Add those years' deaths if you have them.",
)
VERSION_LEFT_OUT = error("version-left-out", "{fault} This version of {name} was left out.")
COPY_READ_ONCE = notice("copy-read-once", "{name} is also in {file}, and was read once.")
RECORD_CHOSEN = notice("record-chosen", "{name} has several records. Taken: {record}.")
OTHER_VERSION_LEFT_OUT = error(
    "other-version-left-out",
    "{name} is also in {file}, with other figures. This one was left out.",
    "Keep the right version only.",
)
CENSUSES_UNDATED = warning(
    "censuses-undated", "the censuses of {years} have no date, so {day} was taken. Give `census_dates` in the config."
)
TABLE_LEFT_OUT = error("table-left-out", "{fault} {name} was left out.")
SERIES_SPLIT = error("series-split", "{reason}: see line {line}. Give all its rows the same ones.")
NOT_A_COUNT = error("not-a-count", "{value} is not a count.", "Correct the cell.")
COUNT_MISSING = error(
    "count-missing", "{value} is not a count. Fill it in or, if it means zero, list it under `zeros` in the config."
)
COUNT_BLANK = error(
    "count-blank", "the cell is blank. Fill it in or, if it means zero, list it under `zeros` in the config."
)
COUNT_NEGATIVE = error("count-negative", "{value} is negative, and so not a count.", "Correct the cell.")
NOT_A_FIGURE = error("not-a-figure", "{value} is not a number.", "Correct the cell.")
FIGURE_OUT_OF_RANGE = error("figure-out-of-range", "{value} is not {wanted}.")
VALUE_VARIES = error("value-varies", "the value varies within the series.", "Give one value for the whole series.")
INDICATOR_REPEATED = warning(
    "indicator-repeated",
    "{count} rows of {kind} tables repeat a place and year with other figures. The higher figures were taken: "
    "keep one row.",
)
PLACE_AND_YEAR_TWICE = error("place-and-year-twice", "this place and year stand twice. Keep one row.")
WHO_CODES_UNNAMED = notice("who-codes-unnamed", "countries are WHO's codes. List WHO's country,name file to name them.")
SPELLINGS_KEPT_APART = notice(
    "spellings-kept-apart", "{names} have counts for the same ages and years, so they were kept apart."
)
SPELLINGS_JOINED = notice("spellings-joined", "{names} were read as one place, {name}.")
MORE_SPELLINGS = notice("more-spellings", "more names differ only in case, accents or spacing.")
PLACES_HIDDEN = warning(
    "places-hidden",
    "the rows may be people, so places that have under {rows} rows are numbered and not named ({count:,} in all). A "
    "place keeps its name if a table of counts or the config names it too. If the table holds counts, give "
    "`records: false` for this file under `files` in the config.",
)
LACKS_PARTNER = notice("lacks-partner", "{name} has {lacks}.", "Add the missing table.")
LACKS_PARTNER_NEAR = warning(
    "lacks-partner-near",
    "{name} has {lacks}. The nearest name is {nearest}: if they are one, join them under `locations`.",
)
MORE_LACK_PARTNERS = notice("more-lack-partners", "{count:,} more locations have {lacks}.")
LOCATION_MATCHES_NOTHING = warning(
    "location-matches-nothing", "--location {name} matches nothing. The nearest name is {nearest}."
)
IDLE_CENSUS_YEAR = warning("idle-census-year", "--census-years {name} matches no census.", "Correct the year.")
IDLE_KIND = warning(
    "idle-kind", "`kinds` names {name}, which matches no table of counts.", "Correct or remove the entry."
)
IDLE_FILE = warning("idle-file", "`files` names {name}, which matches no input.", "Correct or remove the entry.")
IDLE_COLUMN = warning("idle-column", "`columns` names {name}, which no table has.", "Correct or remove the entry.")
IDLE_LOCATION = warning(
    "idle-location", "`{setting}` names {name}, which is not in the input.", "Correct or remove the entry."
)
WITH_NEAREST_NAME = phrase("with-nearest-name", "{problem} The nearest name is {nearest}.")
MORE_IDLE_ENTRIES = warning(
    "more-idle-entries", "{count:,} more entries of `{setting}` match nothing.", "Correct or remove them."
)
ESTIMATES_NOT_PAIRED = notice("estimates-not-paired", "estimates were not paired for places with two or more censuses.")
LONE_CENSUS = warning("lone-census", "{name} has only one census, and so no period. Most methods need another.")
MORE_LONE_CENSUSES = warning(
    "more-lone-censuses", "{count} more places have only one census.", "Most methods need a second census."
)
ANNUAL_POPULATIONS = warning(
    "annual-populations", "the populations are annual, so only some years were paired. Choose them with --census-years."
)
PAIRS_IN_PERIOD_TABLE = notice(
    "pairs-in-period-table", "{count} census pairs are in a period table too, which was used for them."
)
ROWS_REPEATED = notice("rows-repeated", "some rows repeat others, and were read once.")
DATES_REVERSED = error("dates-reversed", "the second census is not after the first. Check the dates.")
CENSUSES_WITHOUT_FIGURES = warning(
    "censuses-without-figures",
    "some censuses have no figures, and were passed over.",
    "Fill them in, or remove their rows.",
)
TOTAL_DIFFERS = warning(
    "total-differs",
    "the Total is {total:,.0f} but the ages add up to {added:,.0f}.",
    "Look for a missing or mistyped row.",
)
OVERLAPPING_GROUPS = notice("overlapping-groups", "some age groups overlap; each age was counted once.")
BOTH_SEXES_AS_CHECK = notice("both-sexes-as-check", "the counts for both sexes only served to check those of each.")
UNKNOWN_SEX_LOST = warning(
    "unknown-sex-lost",
    "counts of unknown sex were left out: they can only be spread where both sexes are given.",
    "Give the tables of both sexes.",
)
SUM_FOUND = notice(
    "sum-found",
    "{name} is the sum of {parts}.",
    "It is neither ranked nor pooled with its parts. If it is no sum, give it an empty list under `regions` in "
    "the config.",
)
MORE_SUMS = notice("more-sums", "{count:,} more locations are sums of others.")
MAY_BE_SUM = warning(
    "may-be-sum",
    "{name} has more people than all the other locations together, but is not their sum, so it was added to them. "
    "If it holds them, name it with --total.",
)
UNKNOWN_LEVELS = warning(
    "unknown-levels",
    "the locations add up to {times} times {name}, so some are sums of others. Name them and their parts under "
    "`regions` in the config.",
)
BOUNDARY_CHANGED = warning(
    "boundary-changed",
    "{name} and {other} seem to be parts of one place that was split or merged. To judge them together, put this "
    "in the config: regions: {example}",
)
SUM_OF_NOTHING = warning(
    "sum-of-nothing",
    "{name} could not be made, since none of its parts has all the tables.",
    "Give its parts' censuses and deaths for the same years.",
)
IDLE_COVERAGE = warning(
    "idle-coverage", "`census_coverage` names {name}, which matches no census.", "Correct the year or the name."
)
