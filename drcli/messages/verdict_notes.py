"""The notes of a place's verdict."""

from .catalogue import Gravity, caution, reason

NEEDS_TWO_CENSUSES = reason(
    "needs-two-censuses", "an estimate needs two censuses and deaths", "`drcli check` tells which table to add."
)
MEN_ALONE = caution("men-alone", "the figure is for men alone", "Add women's tables.", Gravity.CAUTION)
WOMEN_ALONE = caution("women-alone", "the figure is for women alone", "Add men's tables.", Gravity.CAUTION)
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
