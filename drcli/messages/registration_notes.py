"""Notes on the UN's figures, children's deaths, late registration and linked lists."""

from __future__ import annotations

from .catalogue import Effect, Gravity, caution, reason, remark

BORROWED_FROM_UN = remark(
    "borrowed-from-un",
    "{figure} is the UN's for {country}",
    "You gave no such figure, so that of World Population Prospects 2024 was used. A mortality table of your own "
    "replaces it.",
)
UN_WOULD_HELP = remark(
    "un-would-help",
    "--un would add the UN's expected deaths and mortality for {country}",
    "Give --un, if this location is the whole country.",
)
UN_EXPECTED_DEATHS = remark(
    "un-expected-deaths",
    "the expected deaths are the UN's for {country}, which may rest on this same register",
    "Where the UN took the register as complete, a figure near 100% proves little. The interval is the spread "
    "between the UN, WHO and GBD.",
)
UN_PROJECTION = remark(
    "un-projection",
    "the UN's figure for this year is a projection",
    "The UN made it before the year's deaths were known.",
)
UN_NEEDS_BOTH_SEXES = reason(
    "un-needs-both-sexes",
    "the UN's expected deaths are for both sexes, so give each year's deaths of both",
    "Add the other sex, or a row for both, at all ages.",
)
UN_LACKS_YEAR = reason(
    "un-lacks-year", "the UN's figures cover 1950 to 2030", "Give expected deaths of your own for this year."
)
TREND_FROM_UN = remark(
    "trend-from-un", "the trend in mortality is the UN's for {country}", "A mortality table of your own replaces it."
)
COVERS_CHILDREN = remark(
    "covers-children",
    "covers children under 5",
    "The figure compares the registered deaths with those that 5q0 implies.",
)
CHILDREN_FROM_BIRTHS = remark(
    "children-from-births",
    "the number of children comes from the UN's births for {country}",
    "Expected births are used because censuses miss infants.",
)
CHILDREN_FROM_CENSUSES = remark(
    "children-from-censuses",
    "the number of children comes from the censuses, which often miss some, so the figure may be high",
    "For a whole country, --un uses the UN's births instead.",
)
CHILD_FIGURE_MAY_BE_CIRCULAR = remark(
    "child-figure-may-be-circular",
    "if the 5q0 rests on this register, the children's figure proves nothing",
    "Use a 5q0 from surveys or censuses. A national 5q0 does not hold for a district.",
)
CHILDREN_NEED_5Q0 = reason(
    "children-need-5q0",
    "add 5q0 for this place and time, or give --un for a whole country",
    "Children's completeness compares their registered deaths with a 5q0 from another source.",
)
CHILDREN_NEED_POPULATION = reason(
    "children-need-population",
    "add a population under age 5 for a date near this year",
    "For a whole country, --un uses the UN's births instead.",
)
CHILDREN_FAR_ABOVE = caution(
    "children-far-above",
    "far more children's deaths are registered than the 5q0 implies; check the 5q0 and the ages",
    "The 5q0 may be that of another place, or stillbirths may be among the deaths.",
    Gravity.UNRELIABLE,
    Effect.BLOCKS,
)
ALL_AGES_LACKS_A_PART = reason(
    "all-ages-lacks-a-part",
    "the figure for all ages needs those of children and of adults: {reason}",
    "See the rows of the sources `under-5` and `censuses`.",
)
CHILDREN_AND_ADULTS = remark(
    "children-and-adults",
    "covers all ages; those aged 5 to 14 are given the adults' figure",
    "The source `under-5` has the children's figure, and `censuses` the adults'.",
)
SOURCES_DISAGREE = caution(
    "sources-disagree",
    "{source} gives {share:.0%} for {year}, and the two intervals do not overlap",
    "At least one source is wrong. `drcli verdicts --sources` shows them all.",
    Gravity.DISAGREEMENT,
)
SOURCES_OPPOSED = caution(
    "sources-opposed",
    "{source} gives {share:.0%} for {year}, which is firmly on the other side of the target",
    "One source is wrong, or registration has changed. `drcli verdicts --sources` shows them all.",
    Gravity.UNRELIABLE,
    Effect.MAY_BE_EITHER,
)
YEAR_OF_REGISTRATION = caution(
    "year-of-registration",
    "the deaths are by year of registration",
    "Use deaths by year of occurrence if you can. `drcli delays` takes a table by both years.",
    Gravity.CAUTION,
)
LATE_DEATHS_ADDED = remark(
    "late-deaths-added",
    "the registered deaths were raised by {share:.1%} for late registration",
    "`drcli delays` shows how many more deaths are expected.",
)
LATE_WITHOUT_DELAYS = caution(
    "late-without-delays",
    "no table of delays serves this place, so late deaths were not added",
    "Add deaths by year of death and year of registration.",
    Gravity.CAUTION,
)
DELAYS_OF_OTHER_COUNTS = caution(
    "delays-of-other-counts",
    "the table of delays has other counts for this year, so check that both tables were drawn at the same time",
    "The allowance for late deaths is wrong if one table is newer than the other.",
    Gravity.CAUTION,
)
DELAYS_NEED_TWO_YEARS = reason(
    "delays-need-two-years",
    "the delays need two years of deaths and of registrations",
    "Add an earlier year of deaths, with its later registrations.",
)
DELAYS_YEAR_REJECTED = reason(
    "delays-year-rejected", "a row of this year was rejected", "Correct the row that the error names."
)
DELAYS_YEAR_UNFINISHED = reason(
    "delays-year-unfinished", "the records end within this year", "Give records that run to the end of the year."
)
IN_TIME_BY_YEARS = remark(
    "in-time-by-years",
    "in time means by the end of the next year",
    "A table by years cannot show delays in days. Records with both dates can.",
)
IN_TIME_BY_DAYS = remark("in-time-by-days", "in time means within {days} days", "`--limit` sets the number of days.")
IN_TIME_OF_EARLIER_YEARS = remark(
    "in-time-of-earlier-years",
    "the share in time is that of earlier years",
    "The limit has not yet passed for all of this year's deaths.",
)
DELAYS_OUTLAST_TABLE = caution(
    "delays-outlast-table",
    "deaths are still being registered after {years} years, the longest delay in the table, so the eventual count"
    " may be low",
    "The upper limit allows for it. Add earlier years of deaths if you can.",
    Gravity.CAUTION,
)
DELAYS_UNSTEADY = caution(
    "delays-unsteady",
    "the delays differ much between years, as after a campaign or a closure",
    "The method assumes that delays stay as they were. The interval allows for the changes that it saw.",
    Gravity.CAUTION,
)
COVERS_THE_LISTS = remark(
    "covers-the-lists",
    "covers the deaths that both lists could have held",
    "If the second list is for some ages or areas only, the figure holds for those.",
)
LISTS_TAKEN_AS_INDEPENDENT = remark(
    "lists-taken-as-independent",
    "the lists are taken as independent; with a dependence of 2 the figure would be {share:.0%}",
    "Deaths that one list misses are often missed by the other, which flatters the register. Try `--dependence` "
    "or `--sensitivity`.",
)
LISTS_DEPENDENT = remark(
    "lists-dependent",
    "the dependence between the lists is taken as {dependence:g}",
    "Two lists cannot show their dependence, so it is the one that you gave.",
)
LINKS_CORRECTED = remark(
    "links-corrected",
    "the links were corrected for a recall of {recall:.1%} and a precision of {precision:.1%}",
    "These are the figures that you gave.",
)
LINKS_TAKEN_AS_PERFECT = remark(
    "links-taken-as-perfect",
    "the linkage is taken as perfect",
    "Missed links make the register look worse. Give `--recall` and `--precision`.",
)
LINKS_EXCEED_LIST = caution(
    "links-exceed-list",
    "the corrected links are more than a list holds; check the recall and the precision",
    "The links were cut to the size of the shorter list.",
    Gravity.UNRELIABLE,
    Effect.MAY_BE_HIGH,
)
STRATA_MERGED = remark(
    "strata-merged",
    "{count} strata with few links were merged with others",
    "A stratum needs about seven deaths in both lists. `--details` shows the merged ones.",
)
FEW_LINKS = caution(
    "few-links",
    "fewer than {count} deaths are in both lists",
    "Join years or places, or use a larger second list.",
    Gravity.FEW,
    Effect.MAY_BE_EITHER,
)
LINKED_ROW_REJECTED = reason(
    "linked-row-rejected", "a row of this place and year was rejected", "Correct the row that the error names."
)
PROBABILITY_OF_BOTH_SEXES = remark(
    "5q0-of-both-sexes",
    "5q0 is that of both sexes, with the usual excess of boys",
    "Give 5q0 for each sex if you have it.",
)
LISTS_OF_SOME_AGES = caution(
    "lists-of-some-ages",
    "the lists cover only the ages {ages}",
    "The figure does not hold for the whole register.",
    Gravity.CAUTION,
    Effect.MAY_BE_EITHER,
)
UN_TERRITORY_DIFFERS = caution(
    "un-territory-differs",
    "the UN's deaths are for the whole territory of {country}, and the register may serve only a part of it",
    "The figure is then too low. Give your own expected deaths for the area that the register serves.",
    Gravity.MISFIT,
    Effect.MAY_BE_LOW,
    reach=1.5,
)
