# Death records of Chile's DEIS. The codes were checked against real rows, and the columns' names against others' readers.
needs: [FECHA_DEF, EDAD_TIPO, EDAD_CANT]
kind: deaths
ages: {"1": years, "2": months, "3": days, "4": hours}
layout:
  records: true
  columns:
    FECHA_DEF: date
    EDAD_CANT: age
    EDAD_TIPO: age_unit
    SEXO_NOMBRE|GLOSA_SEXO: sex
    NOMBRE_REGION|GLOSA_REG_RES|COMUNA: location
