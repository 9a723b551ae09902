"""Problems with the UN's countries, and with tables of delays and of linked lists."""

from __future__ import annotations

from .catalogue import error, notice, phrase, warning

NO_SUCH_COUNTRY = warning(
    "no-such-country",
    "{name} is no country that the UN lists, so it gets none of the UN's figures. For one country give --country,"
    " and for several give their names under `locations` in the config.",
)
WITH_NEAREST_COUNTRY = phrase("with-nearest-country", "{problem} The nearest name is {nearest}.")
MORE_WITHOUT_COUNTRY = warning("more-without-country", "{count:,} more locations are no countries that the UN lists.")
MAY_BE_DISTRICT = warning(
    "may-be-district",
    "{name} stands among districts, so it was not taken for {country}. Name the country with --country, and the "
    "sum of its districts with --total.",
)
NOT_THE_WHOLE_COUNTRY = warning(
    "not-the-whole-country",
    "{name} counts far fewer or far more children than {country} has, so it gets none of the UN's figures.",
)
NO_NATIONAL_LOCATION = warning(
    "no-national-location",
    "no location is the whole of {country}, and a district gets none of the UN's figures. Give --total to add the"
    " districts up.",
)
TAKEN_AS_COUNTRY = notice("taken-as-country", "{name} was taken for the whole of {country}.")
REGISTERED_BEFORE_DEATH = error(
    "registered-before-death", "deaths of {year} cannot have been registered in {registered}. Correct the row."
)
RECORDS_REGISTERED_EARLY = warning(
    "records-registered-early",
    "{count:,} records were registered before the death, and were left out of the delays. Correct their dates.",
)
RECORDS_LACK_A_DATE = warning(
    "records-lack-a-date", "{count:,} records lack one of the two dates, and were left out of the delays."
)
YEARS_BEFORE_REGISTRATIONS = notice(
    "years-before-registrations",
    "deaths from before {year} are not followed, since their first registrations are not in the table.",
)
NO_OVERLAP = error("no-overlap", "no death is in both lists, so completeness cannot be estimated. Check the linkage.")
IN_NEITHER_LIST = error("in-neither-list", "this death is in neither list. Correct the row.")
NOT_YES_OR_NO = error("not-yes-or-no", "{value} is not yes or no. Write 1 or 0.")
BY_REGISTRATION_YEAR = warning(
    "by-registration-year",
    "the deaths are by the year of their registration, not of their occurrence. Late and catch-up registrations "
    "make a year look better or worse than it is.",
)
CELLS_IN_TWO_FILES = error(
    "cells-in-two-files",
    "another file has counts for the same places and years, so those were left out. Give each count once.",
)
UNKNOWN_SEX_SHARED = notice(
    "unknown-sex-shared", "deaths of unknown sex were shared between men and women in proportion."
)
LAST_REGISTRATIONS_FEW = warning(
    "last-registrations-few",
    "{name}: the registrations from {year} on are far fewer than the years before lead one to expect, so their "
    "{count:,.0f} deaths were left out of the delays. The year may be unfinished, or mistyped.",
)
MORTALITY_OF_BOTH_SEXES = warning(
    "mortality-of-both-sexes",
    "the mortality table of {name} is for both sexes. It serves for children's completeness, but the other "
    "methods take the UN's figures for each sex. Give it by sex.",
)
