"""The notes of completeness by year."""

from .catalogue import Effect, Gravity, caution, reason, remark

COUNTRY_EFFECT = remark(
    "country-effect",
    "the country effect of {country} was applied",
    "The model was adjusted for this country. Set `--country` if that is wrong.",
)
NO_COUNTRY_EFFECT = remark(
    "no-country-effect",
    "no country effect was applied",
    "The interval is wider without one. For districts, name their country with `--country`.",
)
MODEL_1_LACKS_CHILDREN = reason(
    "model-1-lacks-children",
    "model 1 needs both sexes' completeness under age 5, or their deaths and 5q0",
    "Add `under5_completeness`, or use model 2.",
)
MODEL_IS_BLIND = caution(
    "model-is-blind",
    "5q0 is under 0.02, where the model hardly sees missing deaths",
    "At low child mortality the model gives a high figure to a poor register too. Use another source.",
    Gravity.UNRELIABLE,
    Effect.MAY_BE_HIGH,
)
MODEL_TURNS = caution(
    "model-turns",
    "above 17 deaths per 1,000, the model falls as registration rises",
    "Use another source.",
    Gravity.CAUTION,
    Effect.MAY_BE_LOW,
)
YEAR_BEYOND_MODEL = caution(
    "year-beyond-model",
    "the model was fitted on the years 1970 to 2016",
    "The model was not tested on this year.",
    Gravity.CAUTION,
)
INPUTS_BEYOND_MODEL = caution(
    "inputs-beyond-model",
    "the death rate, the share aged 65+ or 5q0 is beyond those that the model was fitted on",
    "Check the inputs. If they are right, use another source.",
    Gravity.CAUTION,
)
MODEL_ERRS_WHEN_LOW = caution(
    "model-errs-when-low",
    "below 90% the model errs by about ten points",
    "Compare it with another source.",
    Gravity.CAUTION,
)
MODEL_FAILS_WITH_HIV = remark(
    "model-fails-with-hiv",
    "the model fails where adult mortality is high for the 5q0, as with HIV or conflict",
    "Add 45q15 to the mortality table, and drcli will warn if that is so here.",
)
BEFORE_FIRST_CENSUS = reason(
    "before-first-census", "the year is before the first usable census", "Add an earlier census."
)
TOO_LONG_AFTER_CENSUS = reason(
    "too-long-after-census",
    "the last usable census is over ten years earlier: add a census or population estimates",
    "Add a later census, or population estimates.",
)
YEAR_LACKS_ADULTS = reason(
    "year-lacks-adults", "this year's deaths lack some adult ages", "Give this year's deaths for all adult ages."
)
OWN_POPULATION = remark(
    "own-population", "the population is your own estimate", "Your population estimates replace drcli's projection."
)
PROJECTED_POPULATION = remark(
    "projected-population",
    "the population is projected from the last census",
    "The interval widens with each year after the census. Population estimates would help.",
)
TREND_FROM_TABLE = remark(
    "trend-from-table",
    "the trend in mortality follows the mortality table",
    "The figure is only as good as that table's trend.",
)
TREND_FROM_PRIOR = remark(
    "trend-from-prior",
    "the trend in mortality rests on the periods and a prior fall of {decline:g}% a year",
    "A mortality table, or `--decline`, would give a better trend.",
)
YEAR_JUMPS = caution(
    "year-jumps",
    "deaths jump from the year before: a shock would look like better registration",
    "Either registration improved or more people died. If it was an epidemic, a war or a disaster, name the year "
    "with `--shock-years`.",
    Gravity.SHOCK,
    Effect.MAY_BE_HIGH,
)
YEAR_DROPS = caution(
    "year-drops",
    "deaths drop from the year before: the year may not be fully registered yet",
    "Either registration worsened or the year is not all in yet. Check with the registry.",
    Gravity.SHOCK,
    Effect.MAY_BE_LOW,
)
NOT_ONE_YEAR = reason("not-one-year", "the year must be one calendar year", "Give one row for each calendar year.")
NO_REGISTERED_TOTAL = reason(
    "no-registered-total",
    "no registered deaths at all ages are given for this place, sex and year",
    "Add the registered deaths, or check that the place is spelled alike in all tables.",
)
EXPECTED_OUTSIDE_INTERVAL = reason(
    "expected-outside-interval", "expected_deaths is not between expected_low and expected_high", "Correct the row."
)
EXPECTED_WITHOUT_INTERVAL = remark(
    "expected-without-interval",
    "the expected deaths have no interval, so the verdict rests on the figure alone",
    "Add `expected_low` and `expected_high` if you have them.",
)
FAR_FROM_EXPECTED = caution(
    "far-from-expected",
    "far from the expected deaths: check their units, ages and territory",
    "The registered and expected deaths cannot be those of the same people. Check both.",
    Gravity.MISFIT,
    Effect.BLOCKS,
)
EXPECTED_IN_PANDEMIC = caution(
    "expected-in-pandemic",
    "in 2020-2022 the expected deaths must include the pandemic's",
    "Expected deaths that were made before the pandemic are too few, and flatter the register.",
    Gravity.SHOCK,
)
SUMMARY_INCOMPLETE = reason(
    "summary-incomplete",
    "the model needs registered_deaths, population, share_65 and q5_0",
    "Fill in the missing columns.",
)
IMPOSSIBLE_DEATH_RATE = reason(
    "impossible-death-rate", "over a tenth of the people die: check the units", "The population may be in thousands."
)
ADULT_MORTALITY_HIGH = caution(
    "adult-mortality-high",
    "adult mortality is high for this 5q0, so the model's figure is too high",
    "Use another source.",
    Gravity.CAUTION,
    Effect.MAY_BE_HIGH,
)
DEATHS_LACK_AGES = reason("deaths-lack-ages", "the deaths do not cover all ages", "Give deaths from age 0.")
NO_NEAR_POPULATION = reason(
    "no-near-population", "no population is given for a date near enough", "Add a population for a date near this year."
)
NO_NEAR_MORTALITY = reason(
    "no-near-mortality",
    "the mortality table does not reach this year",
    "Add rows for this year to the mortality table.",
)
POPULATION_EXTENDED = remark(
    "population-extended",
    "the population is extended at its past rate of growth",
    "Population estimates for this year would be better.",
)
POPULATION_OF_OTHER_YEAR = caution(
    "population-of-other-year",
    "the population is that of another year",
    "Add a population for this year.",
    Gravity.CAUTION,
)
NEAREST_5Q0 = remark("nearest-5q0", "5q0 is that of the table's nearest year", "Add 5q0 for this year if you have it.")
NEEDS_YEARS = reason(
    "needs-years", "add deaths by calendar year", "Completeness by year needs a table of deaths by year."
)
NEEDS_SOURCE = reason(
    "needs-source",
    "add two censuses, or a population and 5q0, or expected deaths, or give --un for a whole country",
    "Registered deaths alone cannot tell the completeness.",
)
COVERS_ADULTS = remark(
    "covers-adults",
    "covers adults, from age {age}",
    "Children's deaths are usually registered less well, so the figure for all ages is lower.",
)
COVERS_ALL_AGES = remark("covers-all-ages", "covers all ages", "The figure includes children's deaths.")
PANDEMIC_YEAR = caution(
    "pandemic-year",
    "in 2020-2022 the pandemic's deaths look like better registration",
    "More people died than this source expects, so the figure is too high. Judge by the years before or after.",
    Gravity.SHOCK,
    Effect.MAY_BE_HIGH,
)
YEAR_INCOMPLETE = caution(
    "year-incomplete",
    "this year's deaths seem incomplete, so its figure decides nothing",
    "Judge by a whole year. If the year is whole, registration has fallen sharply.",
    Gravity.LOST,
    Effect.MAY_BE_EITHER,
)
SHOCK_TAKEN_AS_REAL = caution(
    "shock-taken-as-real",
    "the jump in this year's deaths was taken as real, so its figure follows the years beside it",
    "In 2020-2022 and in `--shock-years`, a jump is put down to mortality. The year then tells nothing new about "
    "registration.",
    Gravity.SHOCK,
    Effect.MAY_BE_EITHER,
)
SHOCK_YEAR = caution(
    "shock-year",
    "in a year of shock, the extra deaths look like better registration",
    "More people died than this source expects, so the figure is too high. Judge by the years before or after.",
    Gravity.SHOCK,
    Effect.MAY_BE_HIGH,
)
FAR_BELOW_EXPECTED = caution(
    "far-below-expected",
    "under a fifth of the expected deaths: check their ages and territory",
    "Either the register is very poor, or the two counts are not of the same people.",
    Gravity.UNRELIABLE,
)
REGISTERED_LACKS_PLACES = caution(
    "registered-lacks-places",
    "the registered deaths leave out places that the expected deaths may include",
    "Add the missing places' tables, or give expected deaths for the same places.",
    Gravity.LOST,
    Effect.MAY_BE_LOW,
)
