# The yearly tables of Argentina's DEIS, such as defweb19.csv. Checked against those of 2010, 2019, 2020 and 2023.
# They do not state their year, and a row that they lack is zero.
needs: [PROVRES, SEXO, CAUSA, MAT, GRUPEDAD, CUENTA]
kind: deaths
keep: {CAUSA: "*", MAT: "*"}
sexes: {"3": unknown, "9": unknown}
layout:
  counts: CUENTA
  columns: {PROVRES: location, SEXO: sex, CAUSA: CAUSA, MAT: MAT, GRUPEDAD: age}
