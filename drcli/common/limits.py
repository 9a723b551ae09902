"""Limits far above real use. Past one comes a refusal, not a hang or a full memory."""

FILE_BYTES = 8 * 2**30
UNPACKED_BYTES = 2**30
ARCHIVE_MEMBERS = 20_000
LINE_BYTES = 2**17
COLUMNS = 1000
SHEET_CELLS = 50_000_000
SHEET_ROWS, SHEET_COLUMNS, SHEETS = 2**20, 2**14, 5000
MARKUP_TAGS, HTML_TAGS, JSON_VALUES = 20_000_000, 5_000_000, 20_000_000
BLOCKS = 50_000  # of counts, in one sheet
HEADER_ROWS = 20
LIST_DEPTH = 5
HEADER_LINES = 200  # above a table's header
CONFIG_BYTES = 2**21
YAML_DEPTH = 12
YAML_ALIASES = 10_000
YAML_VALUES = 200_000


def size(count: int) -> str:
    unit, name = next((unit, name) for unit, name in _UNITS if count >= unit)
    return f"{count / unit:g} {name}"


_UNITS = ((2**30, "GiB"), (2**20, "MiB"), (2**10, "KiB"), (1, "bytes"))
