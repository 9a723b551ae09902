"""Whether a table's header says all that is needed to read it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...common.arrays import group_rows
from ...common.cleaning import clean, key
from ...data.kinds import ONE_COUNT_BY_AGE, Kind
from ...data.series import BOTH, FEMALE, MALE
from ...messages.problems import InputError
from ..files.columns import Coded, Mixed
from ..grids.grid import Grid
from ..grids.numbers import looks_numeric
from ..labels import vocabulary
from ..labels.ages import INVALID, TOTAL, parse_age
from ..labels.phrases import measure_of, mentions, sex_in, time_label, years_in
from ..labels.sexes import NO_SEX, read_sexes
from ..log import Log

# A PLAIN table is read by its header alone, and an OTHER one never is.
# A DOUBTFUL one is first tried as records or unpivoted, and is read by its header if that fails.
PLAIN, DOUBTFUL, OTHER = range(3)


def plainness_of(grid: Grid, log: Log, together: bool) -> int:
    """PLAIN, DOUBTFUL or OTHER: whether the header says all that is needed to read the table."""
    header = grid.header
    if header.kind not in (*ONE_COUNT_BY_AGE, "counts") or not len(grid):
        return PLAIN
    file_settings = log.given(grid.first_file)
    if header.kind is not Kind.CENSUS and header.has("month") and len(grid.text(header.roles["month"]).values) > 1:
        return OTHER
    if together or file_settings.keep or file_settings.records or file_settings.sexes:
        return OTHER
    if (header.years and header.by_sex) or _has_second_header(grid):
        return OTHER
    age = grid.text(header.roles["age"])
    is_ageless = age.each(lambda label: label not in file_settings.ages and parse_age(label) == INVALID, bool)
    unused = [(header.names[column], grid.text(column)) for column in header.unused if header.names[column]]
    is_divided = any(mentions(name, "divisions", "place") and len(cells.values) > 1 for name, cells in unused)
    if is_divided and "location" not in header.roles:
        return DOUBTFUL
    telling = [cells for _, cells in unused if len(cells.values) > 1 or _says_more(cells.values[0])]
    if any(_is_packed(name) and looks_numeric(str(cells.at(0))) for name, cells in unused):
        return OTHER
    if any(_says_more(label) for cells in telling if len(cells.values) < 20 for label in cells.values):
        return OTHER if _ages_repeat(grid, is_ageless, telling) else DOUBTFUL
    if (telling or is_ageless.any()) and _ages_repeat(grid, is_ageless, telling):
        return OTHER
    return DOUBTFUL if _is_doubtful(grid, age, is_ageless, len(unused)) else PLAIN


def _is_doubtful(grid: Grid, age: Coded, is_ageless: np.ndarray, unused_columns: int) -> bool:
    """Whether there is a lesser sign that the header does not say everything."""
    header = grid.header
    if header.by_sex.keys() == {BOTH} and "sex" not in header.roles and (unused_columns or grid.titles):
        return True
    if is_ageless.mean() > 0.3 or (unused_columns > 1 and "location" not in header.roles):
        return True
    columns = [Mixed.of(grid.columns[column]) for column in header.number_columns]
    has_dashes = any("-" in counts.text.values for counts in columns)
    if has_dashes and age.each(lambda label: parse_age(label) == TOTAL, bool).any():
        return True  # the totals may show that the dashes are zeros
    if all(len(counts.values) > 30 and (counts.values == 1).all() for counts in columns):
        return True  # the rows may be individual records
    if "sex" in header.roles and len((cells := grid.text(header.roles["sex"])).values) < 12:
        return any(label.isdecimal() and sex == NO_SEX for label, sex in zip(cells.values, _sexes(cells), strict=True))
    return False


def _says_more(label: str) -> bool:
    """A label of an unused column that may change what the counts are: a unit, or a part such as `Rural`."""
    return measure_of(label).known or is_part(label)


def is_part(label: str) -> bool:
    return any(key(label) in partition for partition in vocabulary.partitions())


def _sexes(cells: Coded) -> list[int]:
    try:
        return read_sexes(cells.values)[0]
    except InputError:
        return [MALE] * len(cells.values)


def _is_packed(name: str) -> bool:
    """Whether a column's name holds a year and something more, as `POP2010` does."""
    return (bool(years_in(name)) and not name.isdecimal()) or (len(name) == 5 and time_label(name) != name)


def _has_second_header(grid: Grid) -> bool:
    """Whether one of the first rows has no age, and has words over the counts that say more about them."""
    rows = np.arange(min(len(grid), 3))
    top = grid.take(rows)
    is_ageless = top.text(grid.header.roles["age"]).each(lambda label: parse_age(label) == INVALID, bool)
    label_columns = set(grid.header.roles.values()) - set(grid.header.number_columns)
    columns = [column for column in range(len(grid.columns)) if column not in label_columns]
    texts = [clean(top.text(column).at(row)) for column in columns for row in rows[is_ageless]]
    has_sex_or_year = any(sex_in(text) in (MALE, FEMALE) or key(text) in ("m", "f") or years_in(text) for text in texts)
    has_unit = any(measure.not_counts or measure.scale != 1 for measure in map(measure_of, texts))
    return has_sex_or_year or has_unit or len(set(texts) - {""}) > 1


def _ages_repeat(grid: Grid, is_ageless: np.ndarray, unused: Sequence[Coded]) -> bool:
    """Whether many rows have the same labels. The unused columns, or the lines between the rows, may say why."""
    roles = grid.header.roles
    labels = [grid.text(column) for column in roles.values() if column not in grid.header.number_columns]
    has_blanks = any(
        "" in grid.text(roles[role]).values for role in ("location", "sex", "year", "date") if role in roles
    )
    keys = [_filled(cells) if has_blanks else cells.codes for cells in labels]
    if "location" not in roles and len(unused) == 1 and not any(map(is_part, unused[0].values)):
        keys.append(unused[0].codes)  # it will serve as the location
    rows = np.flatnonzero(~is_ageless)
    if not len(rows):
        return False
    distinct = len(group_rows(grid.file[rows], *(codes[rows] for codes in keys))[1])
    return len(rows) - distinct > max(3, 0.02 * len(rows))


def _filled(cells: Coded) -> np.ndarray:
    source = np.maximum.accumulate(np.where(cells.each(bool, bool), np.arange(len(cells.codes)), 0))
    return np.asarray(cells.codes[source])
