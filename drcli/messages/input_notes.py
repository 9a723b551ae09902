"""The notes that reading gives a row. Tidy and prepared tables store them: see `stored.py`."""

from .catalogue import REACH_OF_A_CENSUS, Effect, Gravity, caution, reason, remark

POPULATION_IS_ESTIMATE = remark(
    "population-is-estimate",
    "the population is an estimate, not a census",
    "The population comes from a projection or an estimate. Prefer a census where you have one.",
)
DEATHS_REPORTED = caution(
    "deaths-reported",
    "the deaths were reported in a census or survey, not registered",
    "Households reported these deaths, so the figure describes that census or survey, and not the register. Give "
    "registered deaths to judge the register.",
    Gravity.LOST,
    Effect.BLOCKS,
)
DECADES_SPLIT = caution(
    "decades-split",
    "ten-year age groups were split ({what})",
    "The table has ten-year age groups, which were halved smoothly. The interval allows for it. Five-year groups "
    "would be better.",
    Gravity.ROUGH,
)
BOTH_SEXES_TOO = remark(
    "both-sexes-too",
    "both sexes together are a series too",
    "A tidy table leaves out a total of both sexes that equals its parts. This note brings the total back when "
    "the table is read.",
)
BEFORE_TERRITORY_CHANGE = remark(
    "before-territory-change",
    "before a change of territory",
    "This population is the one before the territory changed. No period runs across the change.",
)
AFTER_TERRITORY_CHANGE = remark(
    "after-territory-change",
    "after a change of territory",
    "This population is the one after the territory changed. No period runs across the change.",
)
NO_SEX = remark(
    "no-sex",
    "no sex is given, so both sexes were assumed",
    "The table names no sex. If it is for one sex, give `sex` under `files` in the config.",
)
EMPTY_TOP_ROWS = caution(
    "empty-top-rows",
    "the rows after age {age} are empty, so it was taken as open",
    "The oldest rows have no counts. If people or deaths are missing there, add them.",
    Gravity.CAUTION,
)
BARE_LAST_AGE = caution(
    "bare-last-age",
    "the last age, {age}, was taken as open: check for lost rows",
    "Nothing says that the last age group is open. Check that the table was not cut short.",
    Gravity.LOST,
)
WIDE_GROUPS = remark(
    "wide-groups",
    "wide age groups leave the ages {first_age} to {open_age}+",
    "Wide groups at the young or old end shorten the range of ages that the methods use.",
)
NO_DEATHS_GIVEN = reason(
    "no-deaths-given",
    "no deaths are given for this period",
    "Add the deaths of this place and period, or check that its name is spelled alike in all tables.",
)
DEATHS_NOT_INTERPOLABLE = reason(
    "deaths-not-interpolable",
    "deaths are missing for {years}, which cannot be interpolated",
    "Add the deaths of those years. A gap is filled only between years at most 15 apart, "
    "or up to four years beyond the last.",
)
AGES_NOT_SHARED = reason(
    "ages-not-shared",
    "the deaths and the censuses share too few age groups",
    "Give the deaths and the censuses for the same range of ages.",
)
DEATHS_INTERPOLATED = caution(
    "deaths-interpolated",
    "deaths for {years} were interpolated",
    "Those years have no deaths, so they were filled in from the years beside them. Add them if you can.",
    Gravity.ROUGH,
)
DEATHS_EXTENDED = caution(
    "deaths-extended",
    "deaths for {years} were interpolated or copied from the nearest year",
    "Those years have no deaths, so they were filled in from the nearest years. Add them if you can.",
    Gravity.ROUGH,
)
FIRST_WINDOW_ALONE = remark(
    "first-window-alone",
    "the last window lacks a year, so the first is used alone",
    "ICSE usually averages two windows of years. One lacks a year, and was left out.",
)
LAST_WINDOW_ALONE = remark(
    "last-window-alone",
    "the first window lacks a year, so the last is used alone",
    "ICSE usually averages two windows of years. One lacks a year, and was left out.",
)
NO_WHOLE_WINDOW = remark(
    "no-whole-window", "both windows lack a year", "ICSE uses one window in the middle of the period instead."
)
MIGRANTS_TAKEN_AS_TOTALS = caution(
    "migrants-taken-as-totals",
    "migrants were taken as period totals (settle it with --deaths)",
    "The column does not say whether it holds totals or annual averages. Say so with `--deaths`.",
    Gravity.GUESSED,
)
DEATHS_UNIT_GUESSED = caution(
    "deaths-unit-guessed",
    "deaths were taken as {reading} (settle it with --deaths)",
    "The column does not say whether it holds totals or annual averages, so the plausible reading was taken. Say "
    "so with `--deaths`.",
    Gravity.GUESSED,
)
TWO_VERSIONS = caution(
    "two-versions",
    "the inputs hold two versions of a {kind} table, and the fuller was taken",
    "Two versions of one table differ enough to move a figure. Keep the right one.",
    Gravity.CAUTION,
)
TWO_CLOSE_VERSIONS = remark(
    "two-close-versions",
    "the inputs hold two versions of a {kind} table, and the fuller was taken",
    "Two versions of one table differ too little to matter.",
)
CENSUSES_DIFFER = caution(
    "censuses-differ",
    "the censuses do not count the same population, as every cohort changes alike: {cause}",
    "Every cohort grew or shrank far more than deaths and usual migration explain. Check each census's unit, sex "
    "and territory.",
    Gravity.MISFIT,
    Effect.BLOCKS,
)
DEATHS_TOO_MANY = caution(
    "deaths-too-many",
    "the deaths do not fit the censuses, being far too many: check their unit, sex, area and years",
    "The deaths cannot be those of these people. Check that both cover the same place, sex and years.",
    Gravity.MISFIT,
    Effect.BLOCKS,
)
DEATHS_TOO_FEW = caution(
    "deaths-too-few",
    "the deaths do not fit the censuses, being far too few: check their unit, sex, area and years",
    "The deaths are under about 1% of those that such a population has. They may be in thousands, or for a "
    "smaller place.",
    Gravity.MISFIT,
    Effect.BLOCKS,
)
CENSUS_UNDATED = caution(
    "census-undated",
    "a census has no date, so mid-year was taken (give census_dates)",
    "A wrong date changes the length of the period. Give `census_dates` in the config.",
    Gravity.CAUTION,
)
MORTALITY_ROW_REJECTED = reason(
    "mortality-row-rejected",
    "this place's mortality table has a rejected row: correct it, or leave the table out",
    "An error names the row. Correct it.",
)
MORTALITY_OF_NEAREST_YEAR = remark(
    "mortality-of-nearest-year",
    "5q0 and 45q15 are those of the table's nearest year",
    "The period lies up to five years outside the mortality table.",
)
MORTALITY_TOO_FAR = caution(
    "mortality-too-far",
    "the mortality table does not reach this period",
    "The period lies over five years outside the mortality table. Add rows for its years.",
    Gravity.CAUTION,
)
OTHER_SEX_GOES_ON = caution(
    "other-sex-goes-on",
    "the last age group, {age}, was taken as open, though the other sex goes on to {highest}: check for lost rows",
    "One sex's table stops at a younger age than the other's. Check that it was not cut short.",
    Gravity.LOST,
)
DE_FACTO_AND_DE_JURE = caution(
    "de-facto-and-de-jure",
    "one census is de facto and the other de jure, so their coverage may differ",
    "One census counts people where they were, and the other where they live. Use two of one kind if you can.",
    Gravity.CAUTION,
)
AGES_MISS_TOTAL = caution(
    "ages-miss-total",
    "the ages do not add up to the Total row ({what})",
    "A row may be missing or mistyped. Check the table against its total.",
    Gravity.LOST,
)
UNKNOWN_SPREAD = remark(
    "unknown-spread",
    "those of unknown {label} were spread in proportion ({what})",
    "Counts with no age or sex were shared out like the others.",
)
MANY_UNKNOWN = caution(
    "many-unknown",
    "more than {share:.0%} have no known {label} ({what})",
    "If those with no age or sex are unlike the rest, the figure is off. Find out who they are.",
    Gravity.CAUTION,
)
SEXES_MISS_TOTAL = caution(
    "sexes-miss-total",
    "men and women do not add up to both sexes ({what})",
    "A row may be missing or mistyped. Check the table against its total.",
    Gravity.LOST,
)
UNKNOWN_SEX_LEFT_OUT = caution(
    "unknown-sex-left-out",
    "counts of unknown sex were left out, since the other sex is not given",
    "Give the table of the other sex too, so that these counts can be shared between the two.",
    Gravity.LOST,
)
SEXES_ADDED = remark(
    "sexes-added",
    "the sexes were added up, since a partner table has only both",
    "One table has only both sexes together, so the other's men and women were added up to match it.",
)
TOTAL_LACKS_PLACES = caution(
    "total-lacks-places",
    "the total has only {count} of the {expected} locations in some years",
    "Add the missing tables.",
    Gravity.LOST,
)
M_BESIDE_V = caution(
    "m-beside-v",
    "M beside V was read as mujer beside varón: if it is man beside vrouw, write m and f",
    "M means women in Spanish and men in Dutch. Write m and f, or give `sexes` under `files` in the config.",
    Gravity.GUESSED,
)
YEARS_SHIFTED = caution(
    "years-shifted",
    "the years end before December, but were taken as calendar years",
    "The table's years are not calendar years, so its deaths are a few months out of step with the censuses.",
    Gravity.GUESSED,
)
COUNTS_UNUSED = caution(
    "counts-unused",
    "the counts in the column {name} were not used",
    "The column seems to hold counts. Name it under `columns` in the config, or remove it.",
    Gravity.LOST,
)
ROWS_AS_RECORDS = caution(
    "rows-as-records",
    "each row was counted as one record, though a column may hold counts (settle it with `records`)",
    "Say whether each row is one person with `records` under `files` in the config.",
    Gravity.GUESSED,
    Effect.MAY_BE_EITHER,
)
UNDATED_RECORDS = caution(
    "undated-records",
    "records with no date were left out",
    "Over 0.5% of the records have no date. They are missing from the counts, so the figure is a little low.",
    Gravity.LOST,
)
ONLY_A_PART = caution(
    "only-a-part",
    "the table covers only the part {part}",
    "The table is for one cause of death, or for urban or rural people only. Check that "
    "all the tables cover the same people.",
    Gravity.CAUTION,
    Effect.MAY_BE_EITHER,
)
MONTHS_MISSING = caution(
    "months-missing",
    "some months or quarters of a year are missing",
    "A year holds only some of its months. Complete it, or leave it out.",
    Gravity.CAUTION,
)
ONE_PART_ONLY = caution(
    "one-part-only",
    "only one part of {where} is given",
    "The table is divided in parts, and some rows have only one of them. Add the others.",
    Gravity.CAUTION,
    Effect.MAY_BE_EITHER,
)
LABELS_SUMMED = caution(
    "labels-summed",
    "the labels of {where} were summed: check that none includes another",
    "If one label includes another, its counts were taken twice. Choose labels with `keep` under `files` in the "
    "config.",
    Gravity.CAUTION,
)
COUNTS_NOT_WHOLE = caution(
    "counts-not-whole",
    "the counts are not whole numbers: check that they are no rates or thousands (or give scale)",
    "If the figures are in thousands, give `scale: 1000` under `files` in the config. If they are counts, give "
    "`scale: 1`.",
    Gravity.CAUTION,
)
STORED_WARNING = caution(
    "stored-warning", "{text}", "A table that drcli read has this warning in its notes column.", Gravity.CAUTION
)
STORED_REMARK = remark("stored-remark", "{text}", "A tidy table that drcli read has this remark in its notes column.")
PART_YEAR = caution(
    "part-year",
    "{year:.0f} has only {share:.0%} of the deaths of the years beside it: is it a whole year?",
    "The year may hold only some months, or may not be fully registered yet. Complete it, or leave it out. A "
    "period that holds it gets a wider interval.",
    Gravity.LOST,
)
DEATHS_MAYBE_ONE_SEX = caution(
    "deaths-maybe-one-sex",
    "the deaths name no sex, and are about half those expected: are they of one sex?",
    "One sex's deaths look just like a register that catches half. Give the table's `sex` under `files` in the "
    "config: m, f or b.",
    Gravity.MISFIT,
    Effect.MAY_BE_LOW,
)
HALF_AND_NO_SEX = caution(
    "half-and-no-sex",
    "no table is by sex, and the deaths are about half those expected: check that they are of both sexes",
    "Both tables were taken to be of both sexes. If the deaths are of one sex, the figure is half of what it "
    "should be.",
    Gravity.CAUTION,
)
YEARS_WITHOUT_DEATHS = caution(
    "years-without-deaths",
    "there are no deaths for {years}, so the other years stand for the whole period",
    "Deaths change from year to year, so the interval was widened. Add the missing years if you can.",
    Gravity.ROUGH,
)
SUM_LEAVES_OUT = caution(
    "sum-leaves-out",
    "the sum leaves out {names}, with {share:.0%} of the people",
    "These places lack a table, or their tables do not fit together. Both their people and their deaths were left "
    "out, and the interval allows for them.",
    Gravity.LOST,
)
SUM_LEAVES_OUT_MOST = caution(
    "sum-leaves-out-most",
    "the sum leaves out {names}, with {share:.0%} of the people, so it is no figure for the whole",
    "These places lack a table, or their tables do not fit together. The rest are too few to stand for the whole.",
    Gravity.MISFIT,
    Effect.MAY_BE_EITHER,
)
PLACE_SPLIT = caution(
    "place-split",
    "it seems to have lost territory to {other}: name both as the parts of one place under `regions`",
    "People moved to another place's count without dying or migrating. Join the parts under `regions` in the "
    "config, and judge their sum.",
    Gravity.MISFIT,
    Effect.BLOCKS,
)
PLACE_MERGED = caution(
    "place-merged",
    "it seems to have taken in {other}: name both as the parts of one place under `regions`",
    "People came from another place's count without migrating. Join the parts under `regions` in the config, and "
    "judge their sum.",
    Gravity.MISFIT,
    Effect.BLOCKS,
)
SUM_FILLED_IN = caution(
    "sum-filled-in",
    "some years' deaths of {names} were filled in, up to {share:.0%} of a year's",
    "These places lack some years of deaths, or have only a part of them. Their usual deaths were put in, and the "
    "interval allows for it.",
    Gravity.ROUGH,
)
SUM_RESTS_ON_FILLING = caution(
    "sum-rests-on-filling",
    "the deaths that were filled in are many, and may never have been registered",
    "If they were not, the sum's figure is too high. Find the missing deaths, or leave those places out.",
    Gravity.LOST,
    Effect.MAY_BE_HIGH,
)
SUM_LACKS_DEATHS = caution(
    "sum-lacks-deaths",
    "the sum holds the people of {names}, but almost none of their deaths",
    "If their register caught nothing, the figure is right. If their deaths are only missing from the tables, it "
    "is too low.",
    Gravity.LOST,
    Effect.MAY_BE_LOW,
)
YEAR_SPIKES = caution(
    "year-spikes",
    "{year:.0f} has {share:.0%} of the deaths of the years beside it: were some counted twice?",
    "If an epidemic, a war or a disaster explains it, name the year with `--shock-years`. A period that holds it "
    "gets a wider interval.",
    Gravity.SHOCK,
)
DEATHS_CUT_SHORT = caution(
    "deaths-cut-short",
    "the deaths seem to stop at ages {age}-{last}, though the censuses go on: check for lost rows",
    "The last group of deaths is no larger than a five-year group would be. Add the older ages.",
    Gravity.MISFIT,
    Effect.BLOCKS,
)
OPEN_GROUP_IMPOSSIBLE = caution(
    "open-group-impossible",
    "distrust the census of {year:.0f}: it has far too many people aged {age} and over",
    "It may hold people of unknown age. `estimate` leaves it out, but the other methods use it. Correct the "
    "census if you can.",
    Gravity.IMPOSSIBLE,
    Effect.MAY_BE_EITHER,
    REACH_OF_A_CENSUS,
)
OLD_GROUP_IMPOSSIBLE = caution(
    "old-group-impossible",
    "distrust the census of {year:.0f}: it has far too many people aged {age}-{last}",
    "It is larger than each of the two younger groups, by more than heaping or a war explains. Look for a "
    "mistyped figure.",
    Gravity.IMPOSSIBLE,
    Effect.MAY_BE_EITHER,
    REACH_OF_A_CENSUS,
)
TOO_MANY_OLD = caution(
    "too-many-old",
    "the census of {year:.0f} seems to have too many old people, which may move the figure by {share:.0%} and give a "
    "false trend",
    "Between the census years, the death rate of the oldest moved far more than that of people in their sixties. "
    "The intervals were widened, most of all for single years.",
    Gravity.UNRELIABLE,
)
SURVIVAL_IMPOSSIBLE = caution(
    "survival-impossible",
    "distrust the census of {year:.0f}: it has more old people than can have survived from {earlier:.0f}",
    "Ages were raised in the later census, or the earlier one missed the old. Pair other censuses with "
    "`--census-years`.",
    Gravity.IMPOSSIBLE,
    Effect.BLOCKS,
)
AGES_IMPLAUSIBLE = caution(
    "ages-implausible",
    "no real {what} have this pattern by age",
    "The ages may be codes, or the table may hold something else than drcli took it for. Look at it with `drcli "
    "describe`.",
    Gravity.MISFIT,
    Effect.BLOCKS,
)
AGE_CODE_AS_UNKNOWN = caution(
    "age-code-as-unknown",
    "far more records are aged {age} than a year less, so that age was taken as unknown",
    "If it stands for that age and over, say so with `ages` under `files` in the config.",
    Gravity.GUESSED,
)
BLOCK_PASSED_OVER = caution(
    "block-passed-over",
    "the counts from line {line} on were passed over, and may belong to this table",
    "Another block of counts stands under the same columns, and drcli could not tell what it is. Run `drcli "
    "describe` with `--page`, and give its rows their roles.",
    Gravity.LOST,
)
