"""What goes wrong when a file is opened, and its cells are read."""

from .catalogue import error, notice, warning

EMPTY_DIMENSION = error("empty-dimension", "has a dimension with no values. Download it again.")
PX_WITHOUT_DATA = error("px-without-data", "is a PC-Axis file with no DATA. Download it again.")
CUBE_SIZE = error("cube-size", "has {count:,} values, but its dimensions make {size:,}. Download it again.")
TOO_MANY_VALUES = error("too-many-values", "has more than the limit of {limit:,} values. Save it as CSV.")
NOT_JSON_STAT = error("not-json-stat", "is JSON, but not one JSON-stat dataset. Save it as CSV.")
TOO_MANY_SHEETS = error("too-many-sheets", "has more than the limit of {limit:,} sheets. Split it.")
TOO_MANY_COLUMNS = error(
    "too-many-columns", "has more than the limit of {limit:,} columns.", "Remove the columns that drcli does not need."
)
XML_ENTITIES = error("xml-entities", "declares XML entities, which no spreadsheet needs. Save it as .xlsx.")
TOO_MANY_TAGS = error("too-many-tags", "has more than the limit of {limit:,} tags. Save it as CSV.")
TOO_MANY_CELLS = error("too-many-cells", "has more than the limit of {limit:,} cells. Save it as CSV.")
FILE_TOO_LARGE = error("file-too-large", "larger than the limit of {limit}. Split it.")
UNREADABLE = error("unreadable", "cannot be read ({reason}). {hint}")
EMPTY_FILE = error("empty-file", "is empty.", "Save or fetch it again.")
UNPACKS_TOO_LARGE = error("unpacks-too-large", "holds more than the limit of {limit}. Unpack or split it.")
DAMAGED_GZIP = error("damaged-gzip", "is a damaged gzip file ({reason}). Fetch it again.")
TOO_MANY_MEMBERS = error("too-many-members", "holds more than the limit of {limit:,} files. Unpack it.")
NESTED_ARCHIVE = error("nested-archive", "is an archive within an archive. Unpack it.")
DAMAGED_ZIP = error("damaged-zip", "is a damaged or locked zip file ({reason}). Unpack it or fetch it again.")
DAMAGED_FILE = error("damaged-file", "cannot be opened as a {form} ({reason}). Save or fetch it again.")
EXTRA_NEEDED = error("extra-needed", "needs drcli's `{extra}` extra. Install it with: pip install {package}")
CONTENT_TOO_LARGE = error("content-too-large", "holds more than the limit of {limit}. Split it.")
OPEN_QUOTATION = error("open-quotation", 'a quotation mark (") is never closed. Remove or close it.')
NAMED_TWICE = notice("named-twice", "{path} is named more than once, and was read once.")
LISTS_TOO_DEEP = error(
    "lists-too-deep", "lists may name other lists at most {limit} deep.", "Name the files in fewer lists."
)
EMPTY_LIST = error("empty-list", "the list names no files. Add one path on each line.")
ENTRY_MATCHES_NOTHING = error(
    "entry-matches-nothing", "{entry} matches no file, and was left out. Paths start from the list's folder."
)
COLUMN_TWICE = error("column-twice", "two columns have this name. Keep one.")
HEADER_LACKS = error(
    "header-lacks", "the header lacks {columns}. Add the column, or name yours under `columns` in the config."
)
NO_HEADER = error(
    "no-header",
    "no header of a known table was found. A table needs columns such as location, sex, age, date and population;"
    " name yours under `columns` in the config.",
)
NO_HEADER_IN_REACH = error(
    "no-header-in-reach",
    "no header of a known table was found within the limit of {limit} title lines. A table needs columns such as "
    "location, sex, age, date and population; name yours under `columns` in the config.",
)
DECIMAL_COMMA = notice("decimal-comma", "numbers were read with a decimal comma; points mark thousands.")
DECIMAL_POINT = notice("decimal-point", "numbers were read with a decimal point; commas mark thousands.")
AMBIGUOUS_MARK = error(
    "ambiguous-mark", "{value} could have a decimal mark or a thousands mark. Give --decimal point or --decimal comma."
)
NO_CELLS = error("no-cells", "has no cells.", "Save or fetch it again.")
NO_SUCH_SHEET = error("no-such-sheet", "has no sheet {name}. Give --sheet one of: {names}.")
HIDDEN_SHEETS = notice("hidden-sheets", "hidden sheets were passed over: {names}. --sheet reads one.")
UNCALCULATED_FORMULAS = warning(
    "uncalculated-formulas", "sheet {name} has formulas that were never calculated. Open and save it."
)
FILE_LEFT_OUT = error("file-left-out", "{fault} The file was left out.")
ENCODING_GUESSED = warning("encoding-guessed", "not UTF-8; read as Windows-1252. If names look wrong, give --encoding.")
LINE_TOO_LONG = error("line-too-long", "a line is longer than the limit of {limit}. Is this a table?")
WRONG_ENCODING = error("wrong-encoding", "not valid {encoding}. Check --encoding, or save the file as UTF-8.")
NOT_A_TABLE = error("not-a-table", "not a text table or a workbook. Save it as CSV or .xlsx.")
UNKNOWN_ENCODING = error(
    "unknown-encoding",
    "not UTF-8, and its encoding cannot be told. Give --encoding (such as cp1251, cp1256, gbk, cp932 or cp949), "
    "or save the file as UTF-8.",
)
DBC_FILE = error(
    "dbc-file",
    "is a DATASUS .dbc file, which is compressed. Unpack it to a .dbf with TabWin or the R package read.dbc.",
)
