# The World Bank's population by age and sex, with a column for each series. Checked against a real extract.
needs: [SP.POP.0004.FE|SP.POP.0004.MA]
kind: census
sexes: {MA: m, FE: f}
ages: {80UP: 80+}
layout:
  counts: ["SP.POP.????.FE", "SP.POP.????.MA"]
  rows: {0: "SP.POP.{age}.{sex}"}
  columns: {country|Country Name|economy|iso3c: location, date|year|Time: year}
