# Death records of Brazil's Sistema de Informações sobre Mortalidade. Checked against a real extract of 2016.
needs: [DTOBITO, IDADE, SEXO, CODMUNRES]
kind: deaths
keep: {TIPOBITO: ["2", ""]}  # 1 is a fetal death
layout:
  records: true
  columns: {DTOBITO: date, IDADE: age, SEXO: sex, CODMUNRES: location}
  # The first digit is the unit: up to 3 for parts of a year, 4 for years, and 5 for years past 100.
  age_codes: {1-399: "0", 400-529: "0..."}
