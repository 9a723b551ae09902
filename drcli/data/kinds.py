"""Each kind of table, declared once. The stages of reading ask a kind what it is like, and not what it is called."""

from __future__ import annotations

from enum import Enum, StrEnum, auto
from typing import NamedTuple

WINDOWS = ("deaths5first", "deaths5last", "deaths10first", "deaths10last")
PERIOD_COUNTS = (
    "pop1", "pop2", *WINDOWS, "deaths_total", "deaths_annual", "deaths",
    "migrants_total", "migrants_annual", "migrants",
)  # fmt: skip
TOTALS = ("expected_deaths", "expected_low", "expected_high", "registered_deaths")  # of all ages
LINKED_COUNTS = ("both", "register_only", "other_only")


class Timing(Enum):
    """The time that a row of a table is about."""

    DATE = auto()  # people who were alive on one day
    YEAR = auto()  # the events of one calendar year, which may be summed over its months
    TWO_DATES = auto()  # two censuses, and the events between them
    YEAR_OR_YEARS = auto()  # a figure for one year or for several together


class Traits(NamedTuple):
    timing: Timing
    columns: tuple[str, ...]  # the roles of the columns that hold its figures
    has_ages: bool = False  # beside a place, a sex and a time, which every kind has
    is_summed_over_places: bool = False
    counts_registered_deaths: bool = False  # so that a year of registration, or a part year, is a doubt


class Kind(StrEnum):
    """Its value is its name in the config, in messages and in a tidy table."""

    traits: Traits

    def __new__(cls, name: str, traits: Traits) -> Kind:
        kind = str.__new__(cls, name)
        kind._value_, kind.traits = name, traits
        return kind

    # A table with one count takes it from the first of these columns that it has, and calls it by the first name.
    PERIOD = (
        "period",
        Traits(Timing.TWO_DATES, (*PERIOD_COUNTS, "q5_0", "q45_15"), has_ages=True, is_summed_over_places=True),
    )
    CENSUS = "census", Traits(Timing.DATE, ("population", "count", "deaths"), has_ages=True, is_summed_over_places=True)
    DEATHS = (
        "deaths",
        Traits(
            Timing.YEAR,
            ("deaths", "count", "population"),
            has_ages=True,
            is_summed_over_places=True,
            counts_registered_deaths=True,
        ),
    )
    MORTALITY = "mortality", Traits(Timing.YEAR_OR_YEARS, ("q5_0", "q45_15", "q15_60"))
    COMPLETENESS = "completeness", Traits(Timing.YEAR_OR_YEARS, ("completeness",))
    EXPECTED = "expected", Traits(Timing.YEAR_OR_YEARS, (*TOTALS, "deaths"), counts_registered_deaths=True)
    SUMMARY = (
        "summary",
        Traits(
            Timing.YEAR_OR_YEARS,
            ("registered_deaths", "deaths", "population", "share_65", "q5_0", "under5_completeness"),
            counts_registered_deaths=True,
        ),
    )
    DELAYS = "delays", Traits(Timing.YEAR, ("deaths", "registered_deaths", "count"))
    LINKED = "linked", Traits(Timing.YEAR, LINKED_COUNTS)
    # The deaths by age that a table of delays holds. They serve only if no other table has any.
    DEATHS_OF_DELAYS = "deaths of delays", Traits(Timing.YEAR, ("deaths",))

    @classmethod
    def named(cls, name: str) -> Kind:
        return cls[name.upper()]

    @property
    def figure(self) -> str:
        """The name of its figure, if it has only one."""
        return self.traits.columns[0]

    @property
    def is_of_a_date(self) -> bool:
        return self.traits.timing is Timing.DATE

    @property
    def is_of_a_year(self) -> bool:
        return self.traits.timing is Timing.YEAR

    @property
    def is_of_two_dates(self) -> bool:
        return self.traits.timing is Timing.TWO_DATES

    @property
    def is_one_count_by_age(self) -> bool:
        """Such a table may have any layout, and may be made from records."""
        return self.traits.has_ages and not self.is_of_two_dates


BY_AGE = tuple(kind for kind in Kind if kind.traits.has_ages)
ONE_COUNT_BY_AGE = tuple(kind for kind in Kind if kind.is_one_count_by_age)
INDICATORS = tuple(kind for kind in Kind if kind.traits.timing is Timing.YEAR_OR_YEARS)
