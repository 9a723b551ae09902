"""What is known of a table apart from its cells: from the config, its title, its footnotes and its name."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...common.cleaning import clean, key, plain
from ...common.dates import parse_date
from ...data.kinds import Kind
from ...data.series import FEMALE, MALE, SEXES
from ...messages import input_notes, layout_problems, phrases, registration_notes, registration_problems
from ...messages.catalogue import Message
from ...messages.problems import InputError, quoted
from ...settings.per_file import FileSettings
from ..grids.grid import stem_of
from ..labels import vocabulary
from ..labels.phrases import (
    YEAR,
    Measure,
    is_total,
    measure_of,
    mentions,
    months_covered,
    sex_in,
    take_apart,
    words,
    years_in,
)
from ..labels.sexes import NO_SEX
from ..log import Log
from .long import EXACT, MIDYEAR, STATED, Time

_KEYED = re.compile(r"([^:=]{2,40}?)\s*[:=]\s*(.{1,80})")
_DATE = re.compile(
    rf"{YEAR}-\d\d-\d\d|\b\d\d?(?:st|nd|rd|th|er|\.)? (?:de |of )?[a-z]{{3,10}},? (?:de )?{YEAR}"
    rf"|[a-z]{{3,9}} \d\d?, {YEAR}"
)
# The words of a line whose date is that of publication or download, and not that of the counts.
_STAMP = re.compile(
    r"updat|modif|creat|access|acess|query date|extract|release|publi|actualiz|atualiz|erstellt|stand\b|©|copyright"
)
NAMES = (phrases.SHEET_NAME, phrases.FILE_NAME)  # the sources of a label that are names
_DAYS = {"year_start": 0.0, "year_middle": 0.5, "year_end": 364 / 365}
_SEX_SUFFIX = re.compile(r"[-_. ]([mf])$", re.IGNORECASE)


class Obstacle(InputError):
    """A table was found, but cannot be read without help."""

    def __init__(
        self, fault: Message, line: int | None = None, column: str = "", stand_in: Mapping[str, Any] | None = None
    ) -> None:
        """`stand_in` is a setting that gets past it. Its value is made up, and only serves to find the next one."""
        self.fault, self.stand_in = fault, dict(stand_in or {})
        advised = phrases.GIVE_SETTING(problem=fault, setting=next(iter(self.stand_in))) if self.stand_in else fault
        super().__init__(advised, line, column)


def keyed(line: str, *lists: str) -> str:
    """The value of a line such as `Unidade da Federação: Acre`, if its key has one of these words."""
    match = _KEYED.fullmatch(line)
    return match[2].strip() if match and len(match[1].split()) < 5 and mentions(match[1], *lists) else ""


def is_generic(name: str) -> bool:
    """`Sheet1`, `Table 3`, `Deaths`: a name that can be no place's."""
    return not re.search(r"[^\W\d]", vocabulary.pattern("sheet").sub("", words(take_apart(name).rest)))


def _dates_in(lines: Sequence[str]) -> set[float]:
    """The full dates, such as `1st April 2011`, as decimal years."""
    texts = [text for line in lines for text in _DATE.findall(plain(line))]
    without_ordinals = [re.sub(r"(?<=\d)(st|nd|rd|th|er)\b", "", text) for text in texts]
    return {date for text in without_ordinals if (date := parse_date(text, None)) > 0}


@dataclass(frozen=True)
class Context:
    file: int
    titles: Sequence[str]
    log: Log
    footers: Sequence[str] = ()
    beside: Message | None = None  # says that another table stands beside this one
    caution: Message | None = None  # a warning for every row

    @cached_property
    def given(self) -> FileSettings:
        """The settings that apply to this file."""
        return self.log.given(self.file)

    @cached_property
    def names(self) -> list[tuple[Message, str]]:
        """The sheet's name, if this is a sheet, and then the file's. Each is paired with the phrase that cites it."""
        full_name = self.log.files[self.file].name
        file_name = re.sub(r" \[.*\]$", "", full_name)
        names = [(phrases.FILE_NAME, stem_of(file_name))]
        return names if file_name == full_name else [(phrases.SHEET_NAME, stem_of(full_name)), *names]

    def tell(self, message: Message) -> None:
        self.log.report(self.file, message)

    def obstacle(self, message: Message, line: int | None = None, column: str = "", **remedy: Any) -> Obstacle:
        fault = phrases.ONE_THEN_OTHER(one=self.beside, other=message) if self.beside else message
        return Obstacle(fault, line, column, remedy)

    @cached_property
    def measure(self) -> Measure:
        """What the titles say was measured. A short footnote may give the unit."""
        measure = measure_of(" ; ".join(self.titles))
        units = {measure_of(line).scale for line in self.footers if len(line) < 30} - {1}
        return measure._replace(scale=units.pop()) if len(units) == 1 and measure.scale == 1 else measure

    @cached_property
    def sex(self) -> tuple[int, Message | None]:
        """The sex of a table that has no such dimension, and where it came from."""
        if self.given.sex:
            return list(SEXES).index(self.given.sex), phrases.SETTINGS
        lines = [*self.titles, *self.footers]
        for source, texts in (
            (phrases.TITLE, [value for line in lines if (value := keyed(line, "sex"))]),
            (phrases.TITLE, self.titles),
            *((source, [name]) for source, name in self.names),
        ):
            if sexes := {sex_in(text) for text in texts} - {NO_SEX}:
                return (sexes.pop(), source) if len(sexes) == 1 else (NO_SEX, None)
        if suffix := _SEX_SUFFIX.search(self.names[0][1]):
            return MALE if suffix[1] in "mM" else FEMALE, self.names[0][0]
        return NO_SEX, None

    def time(self, kind: Kind) -> tuple[Time, Message]:
        """The date or year of a table that has no such dimension, and where it came from."""
        if when := self.given.date or self.given.year:
            time = Time(parse_date(str(when), None)) if self.given.date else self.of_year(int(when), kind)
            return time if kind.is_of_a_date else Time(time.value // 1), phrases.SETTINGS
        titles = [line for line in self.titles if not _STAMP.search(words(line))]
        footers = [line for line in self.footers if not _STAMP.search(words(line))]
        if kind.is_of_a_date and len(dates := _dates_in(titles)) == 1:
            return Time(dates.pop(), EXACT), phrases.TITLE
        census_footers = [line for line in footers if measure_of(line).kind == Kind.CENSUS and len(line) < 80]
        for source, texts in (
            (phrases.TITLE, [value for line in titles if (value := keyed(line, "time"))]),
            (phrases.TITLE, titles),
            (phrases.FOOTNOTE, [value for line in footers if (value := keyed(line, "time"))]),
            *((source, [name]) for source, name in self.names),
            (phrases.FOOTNOTE, census_footers if kind.is_of_a_date else []),
        ):
            years = {year for text in texts for year in years_in(text)}
            span = next((text for text in texts if re.search(rf"{YEAR} ?[-–/] ?\d\d", text)), "")
            if len(years) == 1:
                return self.of_year(int(years.pop()), kind), source
            if years or (span and source == phrases.TITLE):
                unclear_text = span or next(text for text in texts if years_in(text))
                raise self.obstacle(layout_problems.SEVERAL_YEARS(text=quoted(unclear_text)), year=2010)
        if len(years := set(re.findall(rf"\b\d\d?[./]\d\d?[./]({YEAR})\b", " ".join(titles)))) == 1:
            return self.of_year(int(years.pop()), kind), phrases.TITLE
        raise self.obstacle(layout_problems.NO_YEAR, year=2010)

    def of_year(self, year: float, kind: Kind) -> Time:
        """The Time of a bare year. A population is of the day that the title states, or else of mid-year."""
        if not kind.is_of_a_date:
            return Time(float(year))
        days = [day for name, day in _DAYS.items() if any(mentions(line, name) for line in self.titles)]
        return Time(year + days[0], STATED) if len(days) == 1 else Time(year + 0.5, MIDYEAR)

    @cached_property
    def titled_place(self) -> str:
        return next((value for line in self.titles if (value := keyed(line, "place")) and not is_total(value)), "")

    def place_in_name(self, name: str, roles_from_name: Sequence[str]) -> str:
        """A name without the year or sex that it gave the table, so that sister files share a place."""
        if not roles_from_name:
            return clean(name) or "Unnamed"
        name = _SEX_SUFFIX.sub("", name) if "sex" in roles_from_name else name
        for measures in (True, False):
            if key(rest := take_apart(name, measures).rest):
                return rest
        return self.place_in_name(self.names[-1][1], ()) if len(self.names) > 1 else "Unnamed"

    def doubt_of_year(self, text: str) -> Message | None:
        """A warning if a title, or the name of the column of years, speaks of the year of registration."""
        is_name = (
            len(text) < 30 and mentions(text, "time") and mentions(text, "registration") and not measure_of(text).deaths
        )
        if not is_name and not mentions(text, "registration_date"):
            return None
        self.tell(registration_problems.BY_REGISTRATION_YEAR)
        return registration_notes.YEAR_OF_REGISTRATION

    def doubt_of_deaths(self) -> Message | None:
        """A warning if the title speaks of one cause, of a part year, or of years that do not end in December."""
        headlines = [
            line for line in self.titles if len(line) < 120 and (measure_of(line).deaths or _KEYED.match(line))
        ]
        for line in headlines:
            if mentions(line, "one_cause") and not mentions(line, "included") and not self.given.keep:
                return input_notes.ONLY_A_PART(part=quoted(line))
            if months_covered(line) < 12 and not _STAMP.search(words(line)):
                return input_notes.MONTHS_MISSING
            if doubt := self.doubt_of_year(line):
                return doubt
        ends_early = re.search(
            r"(?:annual ?-|years? end(?:ed|ing)(?: \d+)?) ?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov)",
            words(" ".join(self.titles)),
        )
        return input_notes.YEARS_SHIFTED if ends_early else None
