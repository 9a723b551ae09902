"""The notes of the published methods, and of `check`."""

from .catalogue import Effect, Gravity, caution, reason, remark

MODEL_STRETCHED = caution(
    "model-stretched",
    "k = {k} is beyond 4: 45q15 is unusual for this 5q0, so the model is stretched",
    "Check 5q0 and 45q15. Real populations seldom pair such values.",
    Gravity.CAUTION,
)
UNUSUAL_5Q0 = caution(
    "unusual-5q0",
    "5q0 is outside 0.001-0.5, beyond the tables behind the model",
    "Check that 5q0 is a probability, and not per 1,000.",
    Gravity.CAUTION,
)
MODEL_FOR_BOTH_SEXES = remark(
    "model-for-both-sexes",
    "the model for both sexes is the mean of the male and female ones",
    "The model life tables are by sex. Give each sex's probabilities if you have them.",
)
NO_DEATHS_REGISTERED = reason(
    "no-deaths-registered", "no deaths were registered", "Every count of deaths is zero. Check the table."
)
BLANK_VALUE = reason("blank-value", "a value is blank", "Fill in the value, or remove its row.")
NO_PERIOD_ESTIMATED = reason(
    "no-period-estimated",
    "no period has an estimate: {reason}",
    "The reason is that of one period. `drcli check` lists them all.",
)
UNEVEN_AGES = caution(
    "uneven-ages",
    "the age groups are uneven: suspect misreported ages",
    "Neighbouring age groups differ more than real ones do. Expect larger errors.",
    Gravity.CAUTION,
)
UNEVEN_SEX_RATIOS = caution(
    "uneven-sex-ratios",
    "the sex ratios are uneven: suspect misreported ages, or migration",
    "Men per 100 women jump from one age group to the next. Expect larger errors.",
    Gravity.CAUTION,
)
AGE_HEAPING = caution(
    "age-heaping", "ages heap on 0 and 5", "Many people rounded their age. Expect larger errors.", Gravity.CAUTION
)
METHOD_UNAVAILABLE = remark(
    "method-unavailable", "no {method}: {reason}", "The named method cannot serve this series, for the reason given."
)
ONE_CENSUS = remark(
    "one-census", "only one census: a second would add estimate and the other methods", "Add a second census."
)
NO_CENSUS_PAIR = remark(
    "no-census-pair", "no pair of censuses: two would add estimate and the other methods", "Add two censuses."
)
NO_METHOD = caution(
    "no-method", "no method can serve this series", "The other notes say what each method lacks.", Gravity.CAUTION
)
OLD_COHORT_GREW = caution(
    "old-cohort-grew",
    "a cohort aged {age} or more grew: suspect migration or census coverage",
    "A cohort can grow only through migration or census errors. Give migrants if you have them.",
    Gravity.CAUTION,
)
DEATHS_JUMP = caution(
    "deaths-jump",
    "deaths jump by {change:+.0%} in {year:.0f}",
    "Check that year for a shock, a change in registration or a missing part.",
    Gravity.SHOCK,
)
NO_VALUES = reason(
    "no-values", "no values on this basis", "Choose another `--basis`, or add the tables that this one needs."
)
ONLY_ONE_CENSUS = reason("only-one-census", "only one census", "Add a second census.")
TOO_FEW_VALUES = reason(
    "too-few-values", "needs {needed} {unit} and has {count}", "Add censuses or values, or lower `--min-n`."
)
VALUES_LOST = reason(
    "values-lost", "needs {needed} {unit} and has {count}: {reason}", "Mend what the reason names, or lower `--min-n`."
)
TWO_VALUES = caution(
    "two-values",
    "two values give an unreliable variance: the paper's test failed in 82% of such cases",
    "Add a third value before you trust the category.",
    Gravity.WEAK,
)
SOME_VALUES_MISSING = remark(
    "some-values-missing", "some values are missing: {reason}", "The test uses the values that remain."
)
VALUE_REJECTED = caution(
    "value-rejected", "a value was rejected", "An error names the row. Correct it.", Gravity.CAUTION
)
ABOVE_ONE = remark(
    "above-one",
    "significantly above 1: the censuses probably undercount the old",
    "Try `--undercount` to see whether a small census undercount explains it.",
)
JUST_UNDER_ONE = remark(
    "just-under-one", "just under 1: a small shortfall, precisely measured", "The register is nearly complete."
)
TREND_IN_VALUES = remark(
    "trend-in-values",
    "likely cause: a {direction} trend, so the values have no one mean",
    "Use `drcli estimate` or `drcli annual`, which give each period its own figure.",
)
FEW_VALUES = remark("few-values", "likely cause: few values", "More censuses would give the test more power.")
VALUES_VARY = remark("values-vary", "likely cause: the values vary widely", "Look at the values with `--details`.")
WEAK_EVIDENCE = caution(
    "weak-evidence",
    "weak evidence: the values vary widely or lie far above 1, so a shortfall could go unseen",
    "Do not read category IV as a complete register here.",
    Gravity.WEAK,
)
EQUAL_VALUES = caution(
    "equal-values",
    "the values are all equal, so T says nothing about their precision",
    "Give the values with more digits.",
    Gravity.CAUTION,
)
PERIODS_SHARE_CENSUS = remark(
    "periods-share-census",
    "neighbouring periods share a census, so the values are not quite independent",
    "The test is a little too sure on this basis.",
)
NOBODY_AT_60_74 = reason(
    "nobody-at-60-74",
    "a census counted nobody in an age group within 60-74",
    "The place is too small for this method. Join it to its neighbours.",
)
NO_DCMD = reason("no-dcmd", "no DCMD estimate ({reason})", "Mend what the reason names.")
NO_CENSUS_YEAR_DEATHS = reason(
    "no-census-year-deaths",
    "no deaths at 60-74 in a census year",
    "Add the deaths of the census years, or use `--basis period`.",
)
DCMD_WARNS = caution(
    "dcmd-warns",
    "some DCMD estimates have warnings: see drcli dcmd",
    "Run `drcli dcmd` to read those warnings.",
    Gravity.CAUTION,
)
DCMD_WITHOUT_MODEL = remark(
    "dcmd-without-model",
    "DCMD rests on the censuses alone, without 5q0 and 45q15",
    "Add a mortality table for the third component.",
)
DEATHS_LACK_60_74 = reason(
    "deaths-lack-60-74",
    "the deaths lack the closed groups within 60-74",
    "Give deaths in five-year groups up to 75 or more.",
)
INTERVAL_TOO_LONG = reason(
    "interval-too-long",
    "the censuses are {years} years apart, and must be less than {longest:g}",
    "Use censuses that are closer together.",
)
INTERVAL_TOO_SHORT = reason(
    "interval-too-short",
    "the censuses are {years} years apart, and must be at least 3",
    "Use censuses that are further apart.",
)
INTERVAL_BEYOND_REACH = reason(
    "interval-beyond-reach",
    "the censuses are {years} years apart, and may be {longest} at most",
    "Use censuses that are closer together.",
)
INTERVAL_OVER_LIMIT = reason(
    "interval-over-limit",
    "the censuses are {years} years apart, and must be less than {longest:g} (see --max-interval)",
    "Give `--max-interval 25` to accept a rougher figure.",
)
LONG_INTERVAL = caution(
    "long-interval",
    "the censuses are {years} years apart, so the figure is a rough average over a long time",
    "Registration may have changed much within the period. See `drcli annual`.",
    Gravity.ROUGH,
)
CENSUS_MOVED = caution(
    "census-moved",
    "a census was moved {years} years to fit the window",
    "The method needs censuses five or ten years apart, so one was moved by its growth rates. Prefer `drcli estimate`.",
    Gravity.CAUTION,
)
CENSUSES_LACK_60_74 = reason(
    "censuses-lack-60-74",
    "needs the closed age groups 60-64, 65-69 and 70-74 in both censuses",
    "Give censuses in five-year groups up to 75 or more.",
)
COHORT_GREW = reason(
    "cohort-grew",
    "a cohort grew between the censuses: migration or census errors",
    "The method assumes no migration and equal coverage. Try `drcli estimate`.",
)
IMPOSSIBLE_15Q60 = reason(
    "impossible-15q60",
    "the {component} estimate is not between 0 and 1: the censuses are inconsistent",
    "Check the censuses' ages and coverage.",
)
ONLY_MODEL_WEIGHTED = reason(
    "only-model-weighted",
    "all the weight is on the model, which needs usable 5q0 and 45q15",
    "Add a mortality table, or change `--weights`.",
)
CENSUS_COMPONENTS_ONLY = remark(
    "census-components-only",
    "without 5q0 and 45q15, only the two census components are used",
    "Add a mortality table for the third component.",
)
MODEL_OUT_OF_REACH = caution(
    "model-out-of-reach",
    "5q0 and 45q15 are outside the model's reach, so only the census components are used",
    "Check 5q0 and 45q15.",
    Gravity.CAUTION,
)
COMPONENTS_DISAGREE = caution(
    "components-disagree",
    "the components disagree widely: suspect age errors or a coverage change",
    "Look at the three components before you use their mean.",
    Gravity.DISAGREEMENT,
)
NO_LIFE_TABLE = caution(
    "no-life-table",
    "no life table: 15q60 is outside the model's reach for this 5q0 and 45q15",
    "Check 5q0 and 45q15 against the censuses' 15q60.",
    Gravity.CAUTION,
)
LIFE_TABLE_NEEDS_MORTALITY = reason(
    "life-table-needs-mortality",
    "a life table needs 5q0 and 45q15: add them, or a mortality table",
    "Add 5q0 and 45q15.",
)
THREE_INPUTS_OUT_OF_REACH = reason(
    "three-inputs-out-of-reach",
    "5q0, 45q15 and 15q60 are outside the model's reach",
    "Check the three probabilities. No model life table has them all.",
)
ONE_PERIOD = remark("one-period", "one period gives a constant", "A trend needs two periods or more.")
SOME_PERIODS_SKIPPED = caution(
    "some-periods-skipped", "some periods have no estimate", "Run `drcli dcmd` to see why.", Gravity.CAUTION
)
SOME_PERIODS_WARN = caution(
    "some-periods-warn",
    "some periods have warnings: see drcli dcmd",
    "Run `drcli dcmd` to read those warnings.",
    Gravity.CAUTION,
)
NOTHING_TO_COMPARE = reason(
    "nothing-to-compare", "no period has both an estimate and 5q0 and 45q15", "Add a mortality table."
)
ALL_SERIES = remark("all-series", "all series together", "This row covers both sexes' series.")
IMPLAUSIBLY_HIGH = caution(
    "implausibly-high",
    "implausibly high: suspect migration, ages, coverage or --deaths",
    "A figure over 120% says that the tables are wrong, and not that the register is complete. Check them.",
    Gravity.IMPOSSIBLE,
    Effect.BLOCKS,
)
IMPLAUSIBLY_LOW = caution(
    "implausibly-low",
    "implausibly low, or too low to correct deaths by: check --deaths",
    "Under a fifth of deaths are registered, or the deaths were misread. Rates corrected by so low a figure are "
    "unreliable.",
    Gravity.UNRELIABLE,
)
EMPTY_CENSUS = reason("empty-census", "a census counted nobody", "Check the census table.")
UNDER_A_YEAR = reason("under-a-year", "the censuses are less than a year apart", "Check the censuses' dates.")
CLOSED_EARLY = remark(
    "closed-early",
    "closed at {age}+ because an older group is empty",
    "The oldest groups were joined, as the place is small.",
)
NO_AUTOMATIC_RANGE = reason(
    "no-automatic-range", "no run of eight usable points within ages 15-75: give --ages", "Give `--ages`."
)
TOO_FEW_POINTS = reason(
    "too-few-points",
    "fewer than three usable points at {lower}-{upper}: the ages run from {first_age} to {open_age}+, or some "
    "groups are empty",
    "Give `--ages` within the ages that the tables have.",
)
RANGE_SHORTENED = remark(
    "range-shortened",
    "the range {lower}-{upper} was shortened to fit the ages given",
    "The columns `age_lower` and `age_upper` give the range that was used.",
)
EMPTY_POINTS = caution(
    "empty-points",
    "points at empty age groups were left out",
    "The place is small, so expect large errors.",
    Gravity.CAUTION,
)
ASSUMES_STABLE = remark(
    "assumes-stable",
    "assumes a stable population",
    "The method is wrong where fertility or mortality has changed. Prefer `ggb`.",
)
NO_CENSUS_RATIO = reason("no-census-ratio", "GGB gave no census ratio: {reason}", "Mend what the reason names.")
NO_GROWTH_RATE = reason("no-growth-rate", "BGB gave no growth rate: {reason}", "Give `--growth-rate`.")
NO_DEATHS_IN_RANGE = reason(
    "no-deaths-in-range", "no deaths were registered at these ages", "Choose other ages with `--ages`."
)
NO_LEVEL_RATIOS = reason(
    "no-level-ratios", "no change of coverage makes the ratios level", "Choose other ages, or another method."
)
POINTS_DO_NOT_RISE = reason(
    "points-do-not-rise",
    "the points do not rise with the death rate",
    "Migration or census errors outweigh the deaths. Choose older ages, or try `drcli estimate`.",
)
NO_POSITIVE_ESTIMATE = reason(
    "no-positive-estimate",
    "the points give no positive estimate",
    "Migration or census errors outweigh the deaths. Choose older ages, or try `drcli estimate`.",
)
POOR_FIT = caution(
    "poor-fit",
    "poor fit: look at the points (--details or --plots)",
    "The method's assumptions do not hold well. Choose ages at which the points are regular.",
    Gravity.CAUTION,
)
COVERAGE_CHANGE = caution(
    "coverage-change",
    "large change in census coverage (over 5%), or migration",
    "Prefer a method that allows for it: `ggb`, `ggbseg` or `drcli estimate`.",
    Gravity.CAUTION,
)
FEW_DEATHS_IN_RANGE = caution(
    "few-deaths-in-range",
    "fewer than {count} deaths at these ages",
    "Chance alone moves the figure. Join small places.",
    Gravity.FEW,
)
DISTANT_CENSUSES = caution(
    "distant-censuses",
    "the censuses are 15 or more years apart",
    "The figure is a rough average over a long time.",
    Gravity.ROUGH,
)
CLOSE_CENSUSES = caution(
    "close-censuses",
    "the censuses are less than 3 years apart",
    "Small census errors then outweigh the deaths.",
    Gravity.ROUGH,
)
ONE_CENSUS_METHOD = caution(
    "one-census-method",
    "it assumes a stable population, and typically errs by 15 to 30 points or more",
    "Take it as a rough sign only. A second census would allow the other methods.",
    Gravity.UNRELIABLE,
)
NO_DEATHS_NEAR_CENSUS = reason(
    "no-deaths-near-census",
    "no deaths are given within two years of the census",
    "Add the deaths of a year near the census.",
)
OPEN_AGE_UNDER_60 = reason(
    "open-age-under-60",
    "the open age is below 60: give --open-expectancy",
    "Give `--open-expectancy`, or tables with older age groups.",
)
EXPECTANCY_NEEDS_YOUTHS = reason(
    "expectancy-needs-youths",
    "the model life expectancy needs ages from 15: give --open-expectancy",
    "Give `--open-expectancy`, or tables with younger age groups.",
)
EXPECTANCY_NEEDS_DEATHS = reason(
    "expectancy-needs-deaths",
    "no deaths at ages 10-59 to choose a model life table: give --open-expectancy",
    "Give `--open-expectancy`.",
)
CHILDREN_ASSUMED = remark(
    "children-assumed",
    "deaths at 10-14 were put at two thirds of those at 15-19",
    "It serves only to choose a model life table, and matters little.",
)
EXPECTANCY_AT_END = remark(
    "expectancy-at-end",
    "the life expectancy at the open age is held at the end of the Coale-Demeny table",
    "Mortality is beyond the model's range. Give `--open-expectancy` if you know it.",
)
NO_ADMISSIBLE_RANGE = reason(
    "no-admissible-range",
    "no run of eight usable points within ages 15-75",
    "The tables have too few age groups for this view.",
)
NO_SERIES_ESTIMATED = reason("no-series-estimated", "no series has an estimate", "Run `drcli ddm` to see why.")
SERIES_LEFT_OUT = remark("series-left-out", "{count} series have no estimate", "The summary is of the other series.")
ONE_SERIES = remark("one-series", "one series has no standard deviation", "A standard deviation needs two series.")
PRESET_UN2019 = remark(
    "preset-un2019",
    "preset un2019 replicates R's DDM 1.0, which departs from the textbook",
    "Use the preset only to reproduce published work.",
)
OPEN_AGE_TOO_LOW_FOR_COHORT = reason(
    "open-age-too-low-for-cohort",
    "the open age group, {open_age}+, is too low to follow the cohort aged {age}",
    "Give tables with older age groups, or lower `--min-age`.",
)
CENTRED_WINDOW = remark(
    "centred-window",
    "one {years}-year window, centred on the period, with average annual deaths",
    "Deaths by calendar year would allow the paper's two windows.",
)
ONLY_FIRST_WINDOW = remark(
    "only-first-window",
    "only the first window's deaths are given",
    "Add the last window's deaths for the paper's mean of two.",
)
ONLY_LAST_WINDOW = remark(
    "only-last-window",
    "only the last window's deaths are given",
    "Add the first window's deaths for the paper's mean of two.",
)
EMPTY_COHORT = reason(
    "empty-cohort", "the first census counted nobody in this cohort", "The place is too small for this range of ages."
)
COHORT_DID_NOT_SHRINK = reason(
    "cohort-did-not-shrink",
    "the cohort did not shrink: migration or census errors outweigh its deaths",
    "Use older cohorts, or `drcli estimate`.",
)
YOUNG_COHORT = caution(
    "young-cohort",
    "young ages mislead: migration and census errors outweigh deaths",
    "Use ages from 60.",
    Gravity.CAUTION,
)
NO_COHORT_DEATHS = caution(
    "no-cohort-deaths", "no deaths were registered in this cohort", "Check the deaths at these ages.", Gravity.CAUTION
)
EXTINCT_COHORT = caution(
    "extinct-cohort",
    "the second census counted nobody in this cohort",
    "The place is too small for this range of ages.",
    Gravity.CAUTION,
)
COHORT_IMPLAUSIBLE = caution(
    "cohort-implausible",
    "implausibly far above 100%: suspect migration, ages or census coverage",
    "A figure over 120% says that the tables are wrong at these ages. Check them.",
    Gravity.IMPOSSIBLE,
    Effect.BLOCKS,
)
NO_5Q0 = reason("no-5q0", "5q0 is not given", "Fill in 5q0.")
TWO_INPUTS_OUT_OF_REACH = reason(
    "two-inputs-out-of-reach",
    "5q0 and 45q15 are outside the model's reach: no life table has both",
    "Check 5q0 and 45q15.",
)
OLD_AGE_OUT_OF_REACH = reason(
    "old-age-out-of-reach", "15q60 is outside the model's reach for this 5q0 and 45q15", "Check 15q60."
)
UNUSUAL_15Q60 = caution(
    "unusual-15q60", "15q60 is far from what the other inputs suggest", "Check 15q60.", Gravity.CAUTION
)
RATES_FALL_WITH_AGE = caution(
    "rates-fall-with-age",
    "death rates fall with age after 50, which real ones do not: check the inputs",
    "The inputs may not belong together, or ages may be exaggerated.",
    Gravity.CAUTION,
)
