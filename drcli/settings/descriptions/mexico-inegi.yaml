# Death records of Mexico's INEGI. Checked against its dictionary of 2019 and its catalogues of 2018.
needs: [ent_resid, sexo, edad, anio_ocur]
kind: deaths
layout:
  records: true
  columns: {anio_ocur: year, edad: age, sexo: sex, ent_resid: location}
  age_codes: {1000-3999: "0", 4001-4120: "1..."}
