inputs: [filelist.txt]
location: [Brazil]
sex: [f, m]
deaths: total
encoding: cp1251
date_order: dmy
decimal: comma
sheet: Deaths
census_years: [2000, 2010]
census_dates: {China: [2000-11-01, 2010-11-01]}
columns: {location: NUTS3}
locations: {Brasil: Brazil}
zeros: ["-"]
kinds: {table3.csv: census}
files: {"obitos*.csv": {kind: deaths, location: Brazil}}
set: {year: 2011}
total: Brazil
format: csv
out: results
details: false
quiet: false
strict: false
language: en
cautions: worst
plots: figures
plot_format: png
max_places: 6
icse:
  census_error: 0.01
  min_age: 60
  max_interval: 15
errors:
  survival: [0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95]
  u1: [0.01, 0.02]
  u2: [0, 0.01]
ddm:
  method: [ggb, seg, ggbseg]
  ages: {ggb: 40-70, seg: 50-80, ggbseg: 40-70, seg-delta: 40-70}
  line: rma
  seg_compare: age_group
  open_expectancy: 5.5
  preset: un2019
  overrides: {Brazil: {ages: 25-70, f: {ages: {seg: 45-75}, open_expectancy: 6.1}}}
  growth_rate: 0.025
dcmd:
  weights: [1, 1, 1]
  closure: linear
  bandwidth: 15
  max_interval: 15
lifetable:
  q5_0: 0.03
  q45_15: 0.12
  q15_60: 0.3
classify:
  alpha: 0.05
  threshold: 0.95
  min_n: 3
  undercount: 0
  basis: auto
estimate:
  census_error: 0.01
  pool: false
  share: false
  max_interval: 15
simulate:
  seed: 1
  places: 1
  name: Simulated
  censuses: [1980.5, 1990.5, 2000.5, 2010.5]
  population: 5e+06
  open_age: 85
  life_expectancy: 62
  mortality_decline: 0.015
  fertility: 4.5
  fertility_decline: 0.02
  completeness: 0.8
  completeness_trend: 0
  completeness_by_age: 0
  coverage: [1]
  coverage_error: 0
  child_undercount: 0
  young_adult_undercount: 0
  heaping: 0
  census_exaggeration: 0
  death_exaggeration: 0
  migration: 0
  noise: false
  districts: false
  exchange: 5
  completeness_spread: 0.1
  misreporting: none
  child_completeness: 0.4
  late: 0
  delay: 1.3
  delay_change: 0
  other_list: 0
  list_dependence: 1
annual:
  target: 0.8
  country: Brazil
  decline: 0.015
  all_ages: false
  both_sexes: false
  late: false
map: boundaries.geojson
map_key: NAME_1
regions: {South: [Paraná, Santa Catarina]}
census_coverage: {Brazil: {2010: 0.98, 2022: 0.917}}
shock_years: [1994, 2010-2011]
codes: false
un: false
country: Brazil
describe:
  page: page.html
delays:
  limit: 1
linked:
  recall: 1
  precision: 1
  dependence: 1
