## Settings for drcli. To use one, remove the "# " before its key; a line with "##" is only a remark.
## A flag beats this file. Each value is the default, unless its remark says "For example".

## File lists or tables to read when the command names none, relative to the config. For example:
# inputs: [filelist.txt]

## Keep only this location; may be repeated. For example:
# location: [Brazil]

## Keep only these sexes: m, f, b. For example:
# sex: [f, m]

## What a bare deaths or migrants column holds: total (over the period) or annual. For example:
# deaths: total

## Encoding of files that are not Unicode. For example:
# encoding: cp1251

## How to read a date such as 01/08/2000: dmy or mdy. For example:
# date_order: dmy

## The decimal mark where a file does not show it: point or comma. For example:
# decimal: comma

## Read only this sheet of a workbook. For example:
# sheet: Deaths

## Pair only the censuses or estimates of these years. For example:
# census_years: [2000, 2010]

## Dates, by location, of censuses that a table gives by year alone. For example:
# census_dates: {China: [2000-11-01, 2010-11-01]}

## Your own column names, as `drcli's name: yours`. For example:
# columns: {location: NUTS3}

## Renames that join sources, as `name in a file: name to use`. For example:
# locations: {Brasil: Brazil}

## Marks that stand for a count of zero, not for a missing one. For example:
# zeros: ["-"]

## By file name, whether a table is census or deaths where its header does not say. For example:
# kinds: {table3.csv: census}

## By file name or pattern, what a file does not say: kind, location, sex, year, date, scale, sheet, records,
## keep, columns, ages, sexes, layout. For example:
# files: {"obitos*.csv": {kind: deaths, location: Brazil}}

## What every input does not say, as KEY=VALUE with a key of the config's files; may be repeated. For example:
# set: {year: 2011}

## The location that is the sum of all others. It is added if the input lacks it. For example:
# total: Brazil

## Which locations are sums, and of what. One that the input lacks is added, and an empty list means no sum.
## For example:
# regions: {South: [Paraná, Santa Catarina]}

## The share of people that each census counted, from post-enumeration surveys: by place and year, or by year.
## For example:
# census_coverage: {Brazil: {2010: 0.98, 2022: 0.917}}

## Years of epidemic, war or disaster, whose jump in deaths is real. 2020-2022 always count. For example:
# shock_years: [1994, 2010-2011]

## table, csv, json or markdown. Without it: table on a terminal, csv in a pipe. For example:
# format: csv

## Also write the results and a manifest to this folder. For example:
# out: results

## Show the working columns behind each figure.
# details: false

## Add a last column, codes, with the stable names of each row's notes.
# codes: false

## Print no progress, notes or warnings; errors still show.
# quiet: false

## Write nothing, and exit with 1, if any input is rejected.
# strict: false

## Language of what people read: the report, figures, workbook, tables and messages.
# language: en

## In tables for people, mark each row's worst caution, or all its notes.
# cautions: worst

## Save the figures in this folder. For example:
# plots: figures

## Format of saved figures: png or svg.
# plot_format: png

## Save figures for at most this many locations, or for those of --location.
# max_places: 6

icse:
  ## Undercount of either census that low and high allow for.
  # census_error: 0.01

  ## First age. Results below 60 can mislead.
  # min_age: 60

  ## Skip censuses this many years apart, or more. With 25, estimate and dcmd serve up to 25 years.
  # max_interval: 15

errors:
  ## Survival ratios.
  # survival: [0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95]

  ## Undercounts of the first census. For example:
  # u1: [0.01, 0.02]

  ## Undercounts of the second census. For example:
  # u2: [0, 0.01]

ddm:
  ## Any of ggb, seg, ggbseg, seg-delta, trussell-menken, preston-hill, brass-survival, bgb, preston-coale;
  ## all is the first eight. The last two serve a single census.
  # method: [ggb, seg, ggbseg]

  ## Age range such as 15-55, or auto; several give a row each. The config may set one per method. For
  ## example:
  # ages: {ggb: 40-70, seg: 50-80, ggbseg: 40-70, seg-delta: 40-70}

  ## Line fit: rma, ols, tls or tukey. Without it: rma, but ols for the cohort methods. For example:
  # line: rma

  ## SEG compares populations by age_group (the default) or at each exact_age. For example:
  # seg_compare: age_group

  ## Life expectancy at the open age. Without it: Coale-Demeny West. For example:
  # open_expectancy: 5.5

  ## un2019 replicates R's DDM 1.0, with its departures from the textbook. For example:
  # preset: un2019

  ## A location's own ages and open_expectancy, for both sexes or under m, f or b. For example:
  # overrides: {Brazil: {ages: 25-70, f: {ages: {seg: 45-75}, open_expectancy: 6.1}}}

  ## Yearly growth rate for preston-coale. Without it: that of bgb. For example:
  # growth_rate: 0.025

dcmd:
  ## Relative weights of the variable-r, survival and model estimates.
  # weights: [1, 1, 1]

  ## How variable-r gets survivors: linear or gompertz.
  # closure: linear

  ## Least bandwidth, in years, of the single-year fit.
  # bandwidth: 15

  ## Skip censuses this many years apart, or more. With 25, estimate and dcmd serve up to 25 years.
  # max_interval: 15

lifetable:
  ## Probability of dying before age 5. For example:
  # q5_0: 0.03

  ## Probability of dying between 15 and 60. For example:
  # q45_15: 0.12

  ## Probability of dying between 60 and 75. For example:
  # q15_60: 0.3

classify:
  ## Significance level.
  # alpha: 0.05

  ## Mean completeness above which a register counts as high.
  # threshold: 0.95

  ## Fewest values to test; 2 is unreliable.
  # min_n: 3

  ## Share by which to raise the census counts.
  # undercount: 0

  ## Source of the values: auto, census-year, period or given.
  # basis: auto

estimate:
  ## How far the censuses' coverage may differ (one standard deviation), if you know. As a flag of run, it
  ## sets ICSE's too. For example:
  # census_error: 0.01

  ## The locations are districts of one country: let them learn from each other.
  # pool: false

  ## Show the share of all true deaths that was registered, which cannot pass 100%.
  # share: false

  ## Skip censuses this many years apart, or more. With 25, estimate and dcmd serve up to 25 years.
  # max_interval: 15

simulate:
  ## Seed of the random numbers.
  # seed: 1

  ## Number of places, each with its own history.
  # places: 1

  ## Label of the places.
  # name: Simulated

  ## Census dates.
  # censuses: [1980.5, 1990.5, 2000.5, 2010.5]

  ## Population at the first census.
  # population: 5e+06

  ## Start of the open age group.
  # open_age: 85

  ## Female life expectancy at the first census.
  # life_expectancy: 62

  ## Roughly the yearly fall of adult death rates.
  # mortality_decline: 0.015

  ## Total fertility at the first census.
  # fertility: 4.5

  ## Yearly fall of fertility towards 1.7.
  # fertility_decline: 0.02

  ## Share of deaths registered at age 60, mid-way in time.
  # completeness: 0.8

  ## Change in completeness per year.
  # completeness_trend: 0

  ## Change in completeness per ten years of age.
  # completeness_by_age: 0

  ## Share that each census counts: one value, or one each.
  # coverage: [1]

  ## Standard deviation of random changes to coverage.
  # coverage_error: 0

  ## Extra share of young children missed.
  # child_undercount: 0

  ## Extra share missed around age 25.
  # young_adult_undercount: 0

  ## Share of adults who round their age to 0 or 5.
  # heaping: 0

  ## Share of the old whose census age is raised.
  # census_exaggeration: 0

  ## Share of the old whose age at death is raised.
  # death_exaggeration: 0

  ## A published pattern of misreported ages, in censuses and deaths: none, costa-rica, bhat or preston.
  # misreporting: none

  ## Net in-migrants a year per 1,000 people.
  # migration: 0

  ## Draw whole counts with Poisson noise.
  # noise: false

  ## Make the places districts of one country, which exchange migrants and share census errors.
  # districts: false

  ## Standard deviation of the districts' net internal migration, a year per 1,000.
  # exchange: 5

  ## Standard deviation of the districts' completeness.
  # completeness_spread: 0.1

  ## Share of deaths under age 5 that is registered. Without it: as at other ages. For example:
  # child_completeness: 0.4

  ## Share of registrations that come after the year of death.
  # late: 0

  ## Mean number of calendar years by which those come late.
  # delay: 1.3

  ## Standard deviation, between years, of the log odds of being late.
  # delay_change: 0

  ## Share of registered deaths that a second, linked list also holds.
  # other_list: 0

  ## Factor by which being registered multiplies the odds of being in that list.
  # list_dependence: 1

annual:
  ## Completeness to meet; 0.8 is that of SDG indicator 17.19.2.
  # target: 0.8

  ## Whose Adair-Lopez country effect all locations get, or none. Without it: each location's, by its name.
  ## For example:
  # country: Brazil

  ## Yearly fall of adult death rates to expect beforehand, where no mortality table gives the trend.
  # decline: 0.015

  ## Add the sources under-5 and all-ages. They need 5q0, or --un.
  # all_ages: false

  ## Add rows for men and women together.
  # both_sexes: false

  ## Add the deaths that are still to be registered, from a table of delays.
  # late: false

## Boundaries for the report's map: GeoJSON, TopoJSON or a zipped shapefile. For example:
# map: boundaries.geojson

## The map's property that holds the locations. Without it: the one that matches most. For example:
# map_key: NAME_1

describe:
  ## Also write a page that shows each table, and lets you correct it by clicks. For example:
  # page: tables.html

## Use the UN's expected deaths, births and mortality for a country, where you give none.
# un: false

## The study's country, by name or code, for the UN's figures and Adair-Lopez's country effect. Without it:
## each location's, by its name. For example:
# country: Brazil

delays:
  ## Days within which a registration is in time, where records give both dates.
  # limit: 365

linked:
  ## Share of the true pairs that the linkage found.
  # recall: 1

  ## Share of the links that are true pairs.
  # precision: 1

  ## Factor by which being in one list multiplies the odds of being in the other.
  # dependence: 1
