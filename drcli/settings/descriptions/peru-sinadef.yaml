# Death records of Peru's SINADEF. Checked against its dictionary.
needs: [SEXO, EDAD, TIEMPO EDAD, FECHA, DEPARTAMENTO DOMICILIO]
kind: deaths
layout:
  records: true
  columns: {AÑO|ANIO|FECHA: year, EDAD: age, TIEMPO EDAD: age_unit, SEXO: sex, DEPARTAMENTO DOMICILIO: location}
