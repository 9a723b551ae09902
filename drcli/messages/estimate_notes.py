"""The notes of the recommended estimate."""

from .catalogue import REACH_OF_A_CENSUS, Effect, Gravity, caution, graded, reason, remark

OPEN_AGE_UNDER_50 = reason(
    "open-age-under-50", "the open age group must start at {age} or above", "Give tables with older age groups."
)
TOO_FEW_COHORTS = reason(
    "too-few-cohorts",
    "ages {first_age} to {open_age}+ hold fewer than three cohorts",
    "Give tables with more age groups.",
)
NO_ADULT_DEATHS = reason(
    "no-adult-deaths", "no adult deaths were registered", "Every count of adult deaths is zero. Check the table."
)
TOO_FEW_OLD = reason(
    "too-few-old",
    "too few old people or registered deaths among them",
    "The place is too small. Join it to its neighbours.",
)
COHORTS_DID_NOT_SHRINK = reason(
    "cohorts-did-not-shrink",
    "the cohorts did not shrink: migration or census errors outweigh their deaths",
    "Check the censuses, and give migrants if you have them.",
)
NO_UPPER_END = reason(
    "no-upper-end",
    "the interval has no upper end: the data cannot tell the completeness",
    "The deaths are too few beside migration and census errors. Try `--pool`, or join small places.",
)
INTERVAL_USELESS = reason(
    "interval-useless",
    "the interval is over 200 points wide: the data cannot tell the completeness",
    "The deaths are too few beside migration and census errors. Try `--pool`, or join small places.",
)
TOO_WIDE = graded(
    "too-wide",
    "the interval is wide: quote it, and not the figure",
    "The interval reaches over 15% of the figure to each side. From 40% the row is a warning. `--pool` may narrow it.",
    Gravity.WIDE,
)
METHODS_DISAGREE = graded(
    "methods-disagree",
    "GGB, SEG and GGB-SEG disagree widely: suspect migration, ages or coverage",
    "They differ by over 15% of their mean. From 50% the row is a warning. `drcli ddm --details` shows at which ages "
    "they part.",
    Gravity.DISAGREEMENT,
)
FEW_ADULT_DEATHS = caution(
    "few-adult-deaths",
    "fewer than {count} adult deaths",
    "Chance alone moves the figure. Try `--pool`, or join small places.",
    Gravity.FEW,
)
LOW_OPEN_AGE = caution(
    "low-open-age",
    "the open age is below {age}, so most old deaths have no age",
    "The accuracy was measured only for open ages from 75. Give older age groups if you have them.",
    Gravity.CAUTION,
)
RATES_MAKE_NO_TABLE = reason(
    "rates-make-no-table", "the death rates make no life table", "Check the deaths and people at old ages."
)
TABLE_STARTS_LATE = remark(
    "table-starts-late",
    "the table starts at age {age}, since children's deaths need a given 5q0",
    "Add a mortality table with 5q0 for a table from birth.",
)
CHILDREN_FOLLOW_5Q0 = remark(
    "children-follow-5q0",
    "ages under 5 follow the given 5q0, whose error is not in the interval",
    "Life expectancy at birth is less sure than its interval says.",
)
RATES_SMOOTHED = remark(
    "rates-smoothed",
    "rates were smoothed at ages with fewer than {count} deaths",
    "Rates that rest on few deaths were drawn towards a smooth curve.",
)
OPEN_GROUP_EXTENDED = remark(
    "open-group-extended",
    "rates from age {age} follow a curve that matches the open group",
    "The oldest rates come from a model.",
)
RATES_LOWERED = remark(
    "rates-lowered",
    "completeness is above 100%, so the rates are lowered for the censuses' undercount",
    "The censuses missed more people than the register missed deaths.",
)
OPEN_RATE_TOO_HIGH = caution(
    "open-rate-too-high",
    "the open group's rate is too high for the group before it: suspect the ages",
    "Ages at death may be exaggerated, so life expectancy at old ages is unsure.",
    Gravity.CAUTION,
)
POOLED = remark(
    "pooled", "pooled with the other districts", "The figure draws on the other districts. `--details` shows its own."
)
NOT_POOLED = remark(
    "not-pooled",
    "not pooled: it is the sum of the others, or too few districts share its sex and period",
    "The figure rests on this series alone.",
)
PROBABILITY_LACKS_AGES = remark(
    "probability-lacks-ages",
    "{width}q{first} needs people in each closed age group from {first} to {last}",
    "The columns of that probability are blank.",
)
EMPTY_GROUP_NO_RATE = remark(
    "empty-group-no-rate", "an age group that a census found empty has no rate", "The place is small."
)
UNFIT_FOR_POOL = remark(
    "unfit-for-pool",
    "not pooled, since its tables fail their checks",
    "Its errors would spread to the other districts. Mend what its other notes name.",
)
BEFORE_POOLING = graded(
    "before-pooling",
    "before pooling, {note}",
    "The pooled figure leans on the other districts. The row is a warning if that figure lies outside the series' own "
    "interval, which `--details` shows.",
    Gravity.CAUTION,
)
AGES_TOO_FEW_FOR_POOL = remark(
    "ages-too-few-for-pool",
    "not pooled, since it has fewer age groups than the other districts",
    "Pooling it would cut all districts to its ages.",
)
POOR_CENSUSES = remark(
    "poor-censuses",
    "the censuses seem poor, so the oldest ages were trusted less",
    "The cohorts are irregular in the way of censuses with misreported ages. The interval is wider for it.",
)
CENSUS_SUSPECT = caution(
    "census-suspect",
    "distrust the census of {year:.0f}: the periods on its two sides err in opposite ways",
    "Too many old people in one census make the period before it read high, and the period after it low. Leave it "
    "out with `--census-years`.",
    Gravity.IMPOSSIBLE,
    Effect.MAY_BE_EITHER,
    REACH_OF_A_CENSUS,
)
SHARES_SUSPECT_CENSUS = caution(
    "shares-suspect-census",
    "it shares the census of {year:.0f} with a period whose figure is impossible",
    "The fault may lie in that census, and would then move this figure the other way. Leave it out with "
    "`--census-years`.",
    Gravity.IMPOSSIBLE,
    Effect.MAY_BE_EITHER,
    REACH_OF_A_CENSUS,
)
AGES_REGISTERED_UNLIKE = caution(
    "ages-registered-unlike",
    "by the mortality table, {share:.0%} of deaths at 15-59 are registered: the corrected 45q15 and life table "
    "assume one level for all adults",
    "The figure rests mostly on the old. Take 45q15 from the mortality table, and do not use the corrected life "
    "table under 60.",
    Gravity.DISAGREEMENT,
)
COVERAGE_GIVEN = remark(
    "coverage-given",
    "the censuses' coverage was taken as {first:.1%} and {second:.1%}",
    "It comes from `census_coverage` in the config.",
)
SHARE_RESTS_ON_PRIOR = remark(
    "share-rests-on-prior",
    "the censuses were assumed to miss about {share:.1%} of adults",
    "Give `census_coverage` from a post-enumeration survey if there is one. `drcli verdicts --sensitivity` shows "
    "what a larger undercount would do.",
)
ABOVE_CEILING = caution(
    "above-ceiling",
    "more deaths are registered than can have occurred",
    "Some deaths are counted twice or belong elsewhere, or the censuses missed many people. Give "
    "`census_coverage` if you know it.",
    Gravity.IMPOSSIBLE,
    Effect.BLOCKS,
)
MAY_BE_ABOVE_CEILING = caution(
    "may-be-above-ceiling",
    "more deaths seem to be registered than occurred, though the interval is too wide to be sure",
    "The share is cut at 100%, and the figure behind it is over 110%. That is no proof of a complete register.",
    Gravity.UNRELIABLE,
    Effect.MAY_BE_HIGH,
)
SEXES_DIE_ALIKE = caution(
    "sexes-die-alike",
    "once corrected, women aged 15-59 die about as fast as men, or faster: one sex's figure may be wrong",
    "That is rare, and here it comes from the correction. Migration or census errors probably differ between the "
    "sexes, so do not conclude that women's deaths are registered less well.",
    Gravity.DISAGREEMENT,
    Effect.MAY_BE_EITHER,
    reach=1.3,
)
DEATHS_MAY_BE_ELSEWHERE = caution(
    "deaths-may-be-elsewhere",
    "{name} has more deaths than its people can have had: some may be this place's, counted where they occurred",
    "Deaths in a hospital are often counted in its town. Ask for deaths by place of residence. The figure for the sum "
    "of the places does not depend on it.",
    Gravity.UNRELIABLE,
    Effect.MAY_BE_LOW,
)
HEAPING_DIFFERS = caution(
    "heaping-differs",
    "ages heap more in one census than in the other",
    "Rounded ages make people look older, so a change in rounding looks like a change in deaths. The interval was "
    "widened.",
    Gravity.CAUTION,
)
