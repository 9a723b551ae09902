"""Wrong flags, keywords and configs. Those that end in no full stop are the fault in WRONG_SETTING."""

from .catalogue import error, warning

UNKNOWN_OPTION = error("unknown-option", "unknown option {name}; the nearest is {nearest}.")
OPTION_OF_READING = error("option-of-reading", "{name} concerns reading: give it to drcli.read.")
TABLE_AND_PROBABILITIES = error("table-and-probabilities", "give either a mortality table or {name}, not both.")
NO_FIGURES = error("no-figures", "{command} has no figures. Give run, or a method such as estimate.")
NO_SUCH_LOCATION = error("no-such-location", "there is no location {name}. The nearest is {nearest}.")
UNKNOWN_COUNTRY = error(
    "unknown-country",
    "annual.country: Adair and Lopez give no effect for {name}. The nearest name is {nearest}. Write none for a "
    "country that they lack.",
)
IDLE_OVERRIDE = warning(
    "idle-override", "ddm.overrides names {name}, which is not in the input. The nearest name is {nearest}."
)
YEAR_AND_DATE = error("year-and-date", "give a year or a date, not both")
NOT_AN_ASSIGNMENT = error("not-an-assignment", "{value} is not KEY=VALUE, such as year=2011")
WRONG_SETTING = error("wrong-setting", "{where}: {fault}.")
KEY_IS_SECTION = error("key-is-section", "{where}: {key} is a section: put its keys on indented lines below it.")
NOT_ONE_VALUE = error("not-one-value", "expected one value")
NUL_IN_VALUE = error("nul-in-value", "a value cannot hold a NUL character")
NOT_A_SWITCH = error("not-a-switch", "{value} is not true or false")
NOT_A_CHOICE = error("not-a-choice", "{value} is not one of {choices}")
NOT_A_NUMBER = error("not-a-number", "{value} is not a number (write decimals with a point)")
NUMBER_OUT_OF_RANGE = error("number-out-of-range", "{value} is not {span}{hint}")
NOT_WHOLE = error("not-whole", "{value} is not whole")
NOT_A_MULTIPLE = error("not-a-multiple", "{value} is not a multiple of {step}")
NO_VALUE = error("no-value", "give at least one value")
NOT_A_MAPPING = error("not-a-mapping", "expected lines of `name: value`")
UNKNOWN_KEY = error("unknown-key", "unknown key {name}; the nearest valid key is {nearest}")
NOT_AN_ENCODING = error("not-an-encoding", "{value} is not an encoding (try cp1252, cp1251, gbk or utf-16)")
NOT_AN_AGE_RANGE = error("not-an-age-range", "{value} is not auto or a range of multiples of 5, such as 15-55")
AGE_RANGE_TOO_SHORT = error("age-range-too-short", "{value} must lie within 5-110 and rise over at least three points")
SEVERAL_RANGES = error("several-ranges", "an override takes one range for each method")
WRONG_WEIGHTS = error("wrong-weights", "give three weights, not all zero: variable-r, survival, model")
DATES_DO_NOT_RISE = error("dates-do-not-rise", "give two or more decimal years, rising by at least a year each")
NOT_A_DATE = error("not-a-date", "{value} is not a date: write it as 2010-11-01 or 2010.83")
UNKNOWN_COLUMN = error("unknown-column", "{name} is not a column of drcli's; the nearest is {nearest}")
CONFIG_TOO_LARGE = error("config-too-large", "a config may hold at most {limit}.")
CONFIG_UNREADABLE = error("config-unreadable", "{path}: cannot read the config ({reason}).")
INVALID_YAML = error("invalid-yaml", "{where}: not valid YAML ({reason}). Indent with spaces, and quote odd names.")
CONFIG_NOT_A_MAPPING = error("config-not-a-mapping", "{path}: a config is made of `key: value` lines.")
CONFIG_TOO_LONG = error("config-too-long", "holds more than the limit of {limit:,} values. Shorten it.")
CONFIG_TOO_DEEP = error("config-too-deep", "a config may nest {depth} deep and use {aliases:,} aliases at most.")
ALIASES_EXPAND = error(
    "aliases-expand", "aliases expand past {values:,} values or {depth} levels. Write the values out."
)
KEY_NOT_PLAIN = error("key-not-plain", "a key must be a plain name.")
KEY_TWICE = error("key-twice", "the key {name} stands twice. Keep one.")
WRONG_COVERAGE_COUNT = error(
    "wrong-coverage-count", "coverage: give one value, or one for each of the {count} censuses."
)
LIFE_TABLE_OPTIONS = error(
    "life-table-options", "a model life table needs --sex and --q5-0; --q45-15 and --q15-60 are optional."
)
ONE_VIEW = error("one-view", "ask for one of {views} at a time.")
UNKNOWN_PART = error(
    "unknown-part",
    "`regions` names {name} as a part of {region}, but it is not in the input. The nearest name is {nearest}.",
)
REGION_HOLDS_ITSELF = error("region-holds-itself", "under `regions`, {name} is a part of itself. Correct its list.")
NOT_A_RANGE = error(
    "not-a-range", "{value} is not a block of cells or a column. Write it like C6:H28, or C6:H for all rows from 6 on."
)
NOT_A_ROW = error("not-a-row", "{value} is not a row. Write its number, or several like 30-34.")
UNKNOWN_LAYOUT = error("unknown-layout", "drcli ships no description {name}. The nearest is {nearest}.")
BAD_PATTERN = error("bad-pattern", "the pattern {value} must name each role once, in braces.")
LAYOUT_WITHOUT_COUNTS = error("layout-without-counts", "a layout needs `counts`, or `records: true`.")
UNKNOWN_UN_COUNTRY = error("unknown-un-country", "the UN lists no country {name}. The nearest is {nearest}.")
