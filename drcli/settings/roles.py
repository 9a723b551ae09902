"""The columns that drcli knows by name, with their other spellings."""

from __future__ import annotations

_WINDOWS = ("deaths5first", "deaths5last", "deaths10first", "deaths10last")
# Of expected and summary tables. In a table by age, these names mean nothing of their own.
WITHOUT_AGE = {
    "expected_deaths": "deathsexpected expected estimateddeaths defuncionesesperadas obitosesperados decesattendus",
    "expected_low": "expecteddeathslow",
    "expected_high": "expecteddeathshigh",
    "source": "fuente fonte",
    "registered_deaths": "deathsregistered defuncionesregistradas obitosregistrados decesenregistres",
    "share_65": "share65plus",
    "under5_completeness": "",
}


def _numbered(digit: str) -> dict[str, str]:
    """The columns of the first or the second census, such as pop1 and date1."""
    spellings = {
        "pop#": "population# census# poblacion# populacao#",
        "date#": "date#dec fecha# data#",
        "year#": "ano# annee#",
        "month#": "mes# mois#",
        "day#": "dia# jour#",
    }
    return {role.replace("#", digit): names.replace("#", digit) for role, names in spellings.items()}


# Where a header has several spellings of one role, the earliest here is used.
ROLES = {
    "location": "locationname place district districtname municipality municipio province provincename "
    "provincia state estado uf region regiao ubicacion localidad localidade lugar lieu name countryname "
    "country countryorarea pais pays cod id code locationid locid",
    "sex": "gender sexo sexe",
    "age": "agestart agegroup agegrp ages edad idade grupodeedad grupoedad grupoetario faixaetaria groupedage",
    "date": "censusdate datedec fecha data",
    "year": "censusyear ano anio annee",
    "month": "mes mois",
    "day": "dia jour",
    "period": "periodo periode",
    **_numbered("1"),
    **_numbered("2"),
    "population": "pop poblacion populacao habitantes",
    "deaths": "death defunciones muertes obitos mortes deces",
    "deaths_total": "totaldeaths",
    "deaths_annual": "annualdeaths",
    **dict.fromkeys(_WINDOWS, ""),
    "migrants": "mig migration netmigrants netmigration migrantes",
    "migrants_total": "",
    "migrants_annual": "",
    "q5_0": "5q0",
    "q45_15": "45q15",
    "q15_60": "15q60",
    "completeness": "completitud completude",
    **WITHOUT_AGE,
    "count": "value valor valeur",
    "status": "",
    "notes": "",
}
# Of tables of delays and of linked lists. Anywhere else, these names mean nothing of their own.
OF_REGISTRATION = {
    "year_registered": "registrationyear yearofregistration regyear yearreg anoderegistro anoregistro anioregistro "
    "anioregis anodeinscripcion anodoregistro anneedenregistrement anneeenregistrement",
    "year": "ano anio annee yearoccurred yearofdeath deathyear yearofoccurrence occurrenceyear anodeocurrencia "
    "anoocurrencia anioocur anodedefuncion anodoobito anodeocorrencia anneededeces anneedudeces",
    "both": "inboth matched ambas ambos lesdeux",
    "register_only": "onlyregister soloregistro soregistro registreseul",
    "other_only": "onlyother solootra sooutra autreseule",
    "in_register": "enregistro noregistro dansregistre",
    "in_other": "enotra naoutra dansautre",
}
