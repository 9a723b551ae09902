# Populations of the Human Mortality Database, as the R package HMDHFDplus returns them. By its manual (`readHMD`),
# the columns that end in 1 are for 1 January, and those that end in 2 for 31 December.
needs: [Year, Age, OpenInterval, Female1, Male1, Female2, Male2]
kind: census
layout:
  title: Population estimates on 1 January
  counts: [Female1, Male1]
  rows: {0: "{sex}1"}
  columns: {Year: year, Age: age}
