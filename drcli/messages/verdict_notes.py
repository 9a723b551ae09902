"""The notes of a place's verdict."""

from .catalogue import Effect, Gravity, caution, reason, remark

NEEDS_TWO_CENSUSES = reason(
    "needs-two-censuses", "an estimate needs two censuses and deaths", "`drcli check` tells which table to add."
)
LATER_PERIOD_SKIPPED = caution(
    "later-period-skipped",
    "a later period has no estimate",
    "The verdict is on an earlier period. `drcli estimate` says why the later one has no figure.",
    Gravity.CAUTION,
)
FROM_ANOTHER_SOURCE = caution(
    "from-another-source",
    "there is no estimate from two censuses, so the figure is one year's, from another source",
    "The column `source` names it. `drcli annual` gives the other years.",
    Gravity.CAUTION,
)
NO_INTERVAL = caution(
    "no-interval",
    "the verdict rests on a figure with no interval",
    "Expected deaths are uncertain too. Add `expected_low` and `expected_high` if you have them.",
    Gravity.CAUTION,
)
NEEDS_MEN = reason(
    "needs-men",
    "a verdict for both sexes needs men too: {reason}",
    "Men's and women's deaths are often registered differently. See the row for women, and add or mend the men's "
    "tables.",
)
NEEDS_WOMEN = reason(
    "needs-women",
    "a verdict for both sexes needs women too: {reason}",
    "Men's and women's deaths are often registered differently. See the row for men, and add or mend the women's "
    "tables.",
)
MEN_BELOW = caution(
    "men-below",
    "the registration of men's deaths is clearly below the target",
    "The figure for both sexes hides it. See the row for men.",
    Gravity.UNRELIABLE,
)
WOMEN_BELOW = caution(
    "women-below",
    "the registration of women's deaths is clearly below the target",
    "The figure for both sexes hides it. See the row for women.",
    Gravity.UNRELIABLE,
)
LATER_YEARS_PASSED_OVER = caution(
    "later-years-passed-over",
    "later years were passed over, as they are incomplete or had a shock",
    "A part year, or a year of shock, decides nothing. `drcli annual` gives those years.",
    Gravity.CAUTION,
)
LOW_ON_GUESSED_UNIT = caution(
    "low-on-guessed-unit",
    "the figure is very low, and rests on a guess that the deaths are period totals",
    "Annual deaths that are read as period totals give just such a figure. Say which they are with `--deaths`.",
    Gravity.GUESSED,
    Effect.MAY_BE_LOW,
)
SUM_OF_OTHERS = remark("sum-of-others", "a sum of other locations", "It is not ranked with its parts.")
TABLES_LEFT_OUT = reason(
    "tables-left-out", "a table of this place was left out as faulty", "An error names the table and its fault."
)
LATER_YEARS_LOWER = caution(
    "later-years-lower",
    "the latest years, up to {year:.0f}, read below the target",
    "Registration may have fallen, though the change is not yet clear. `drcli annual` gives each year.",
    Gravity.SHOCK,
    Effect.MAY_BE_HIGH,
)
LATER_YEARS_HIGHER = caution(
    "later-years-higher",
    "the latest years, up to {year:.0f}, read above the target",
    "Registration may have risen, though the change is not yet clear. `drcli annual` gives each year.",
    Gravity.SHOCK,
    Effect.MAY_BE_LOW,
)
ABOUT_A_YEAR = remark(
    "about-a-year",
    "the verdict is about {year:.0f}, and not the period between the censuses",
    "For at least one sex, that year clearly differs from the period. `--details` gives the period's figure too.",
)
HAS_RISEN = remark("has-risen", "registration has clearly risen", "The year is compared with its period.")
HAS_FALLEN = remark("has-fallen", "registration has clearly fallen", "The year is compared with its period.")
DEATHS_STOP = caution(
    "deaths-stop",
    "it has no deaths after {year:.0f}, although other districts have",
    "If its register has stopped working, the figure no longer holds. Find its later deaths.",
    Gravity.LOST,
    Effect.MAY_BE_HIGH,
)
