# The World Bank's DataBank and bulk files, with a row for each series and a column for each year. Checked against a
# real DataBank extract. Only the counts by age and sex are kept.
needs: [Series Code|Indicator Code, Country Code|Country Name]
kind: census
sexes: {MA: m, FE: f}
ages: {80UP: 80+}
layout:
  counts: ["[12][0-9][0-9][0-9]*"]
  rows: {0: year}
  columns: {Country Name|Country Code: location, Series Code|Indicator Code: "SP.POP.{age}.{sex}"}
