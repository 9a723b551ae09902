# Non-fetal death records of Colombia's DANE. Checked against its dictionary of 2025. Before 2008 the codes of age differ.
needs: [GRU_ED1, SEXO, ANO, CODPTORE]
first_year: 2008
kind: deaths
keep: {TIPO_DEFUN: ["2", ""]}
layout:
  records: true
  columns: {ANO: year, GRU_ED1: age, SEXO: sex, CODPTORE: location}
  age_codes: {0-6: "0", 7-8: "1", 9-27: "5, 10...", 28: "100"}
