"""What goes wrong with a run as a whole: its map and its output."""

from .catalogue import error, notice, phrase, warning

OUT_OF_MEMORY = error("out-of-memory", "out of memory. Split the input, or choose some places with --location.")
FIGURES_SAVED = notice("figures-saved", "{count} figures go to {folder}.")
FIGURES_OF_SOME = notice(
    "figures-of-some",
    "Only the first {count:,} of {total:,} locations have figures of their own. "
    "Choose others with --location, or raise --max-places.",
)
FONT_LACKS = notice("font-lacks", "No installed font has {letters}: give --plot-format svg.")
NO_INPUT = error(
    "no-input", "no input was named, and there is no filelist.txt here. `drcli init DIR` writes an example."
)
STRICT_REFUSAL = error("strict-refusal", "some input was rejected, so --strict wrote nothing.")
OUTPUT_CLOSED = error("output-closed", "standard output cannot be written ({reason}).", "Free some space.")
MORE_REMARKS = notice("more-remarks", "{count:,} more; `drcli check --details` lists them all.")
ROWS_WARN = warning("rows-warn", "{count:,} of {total:,} rows have warnings (see `notes`). The worst: {note}.")
ROWS_SKIPPED = notice("rows-skipped", "{count:,} of {total:,} rows were skipped (see `notes`). The first: {note}.")
MAY_BE_REAL_DATA = error("may-be-real-data", "{path} exists, and may be real data. Choose a new folder for --out.")
NOTHING_USABLE = error("nothing-usable", "nothing usable was read.", "Read the errors before it.")
FIRST_FAULT = phrase("first-fault", "The first fault: {fault}")
IT_TAKES = phrase("it-takes", "It takes {tables}.")
UNWRITABLE = error(
    "unwritable",
    "{path}: cannot be written ({reason}). Free some space, close the file if it is open, or choose another folder.",
)
OUTPUT_IS_FOLDER = error(
    "output-is-folder", "{path} is a folder. Move it, or choose another --out. Nothing was written."
)
OUTPUT_IS_INPUT = error("output-is-input", "{path} is one of the inputs. Choose another --out. Nothing was written.")
LEFTOVERS = warning(
    "leftovers",
    "these files in {folder} are not from this run: {names}.",
    "Move or delete them, so that no one takes them for new results.",
)
ALREADY_EXISTS = error("already-exists", "{path} already exists, so nothing was written. Choose a new folder.")
SEVERAL_EXIST = error(
    "several-exist", "{path} already exists (and {count} more), so nothing was written. Choose a new folder."
)
MAP_TOO_LARGE = error("map-too-large", "is over the limit of {limit} MB for a map. Simplify its boundaries.")
MAP_UNREADABLE = error("map-unreadable", "cannot be read ({reason}). Check the path given to --map.")
MAP_DAMAGED = error(
    "map-damaged", "is damaged, or no map. Give GeoJSON, or a .zip that holds a shapefile's .shp and .dbf."
)
MAP_WITHOUT_POLYGONS = error(
    "map-without-polygons", "holds no polygons. Give GeoJSON, or a .zip that holds a shapefile's .shp and .dbf."
)
NOT_GEOJSON = error(
    "not-geojson", "is not GeoJSON ({reason}). Give GeoJSON, or a .zip that holds a shapefile's .shp and .dbf."
)
MAP_UNPACKS_TOO_LARGE = error(
    "map-unpacks-too-large", "unpacks to over the limit of {limit} MB. Simplify its boundaries."
)
SHAPEFILE_WITHOUT_DBF = error(
    "shapefile-without-dbf", "has a .shp but no .dbf, which holds the names. Put both in the archive."
)
NO_SUCH_PROPERTY = error(
    "no-such-property", "has no property {name}. Its properties are {properties}. Correct --map-key."
)
MAP_NAMES_NOTHING = error(
    "map-names-nothing",
    "no property names the locations, such as {name}. Its properties are {properties}. Give the locations those "
    "names under `locations` in the config.",
)
MAP_KEY_AMBIGUOUS = error(
    "map-key-ambiguous",
    "the properties {one} and {other} both fit the locations, but differ. Choose one with --map-key.",
)
MAP_LEFT_OUT = error("map-left-out", "{fault} The map was left out.")
STRICT_MAP = error("strict-map", "{fault} --strict wrote nothing.")
PLACES_WITHOUT_SHAPE = warning(
    "places-without-shape",
    "{count:,} of the locations have no shape. The first is {name}, and the report lists them.",
    "Rename them under `locations` in the config.",
)
PLACES_ON_SEVERAL_SHAPES = warning(
    "places-on-several-shapes",
    "{count:,} of the locations match several shapes. The first is {name}, and the report lists them.",
    "Choose another property with `--map-key`.",
)
MAP_BY_ROW_NUMBER = error(
    "map-by-row-number",
    "only the property {name} fits the locations, and it is a row number. If that is right, name it with --map-key.",
)
