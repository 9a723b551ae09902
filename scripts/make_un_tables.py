"""Rebuild the package's copy of the UN's figures: `python -m scripts.make_un_tables FOLDER`.

FOLDER holds un_wpp2024_totals.csv and un_wpp2024_mortality.csv. drcli/data/un/README.md describes them.
"""

from __future__ import annotations

import gzip
import re
import sys
from pathlib import Path

import pandas as pd
from babel import Locale
from babel.core import get_global

from drcli.data.un import FOLDER

LANGUAGES = ("en", "es", "pt", "pt_PT", "fr")
WITHOUT_ISO_CODE = {412: "XK"}
# Names in common use that neither the UN's table nor the Unicode data has, by ISO code.
OTHER_NAMES = {
    "BA": "Bosnia",
    "BO": "Bolivia (Estado Plurinacional de)",
    "CD": "DR Congo;DRC;RDC;Congo, Dem. Rep.;República Democrática del Congo;République démocratique du Congo",
    "CG": "Republic of the Congo;Congo, Rep.;República del Congo;République du Congo",
    "CI": "Ivory Coast;Costa de Marfil;Costa do Marfim",
    "CZ": "Czech Republic;República Checa;République tchèque",
    "EG": "Egypt, Arab Rep.",
    "GB": "UK;United Kingdom of Great Britain and Northern Ireland",
    "GM": "The Gambia;Gambia, The",
    "HK": "Hong Kong",
    "IR": "Iran, Islamic Rep.",
    "KG": "Kyrgyz Republic",
    "KR": "Korea, Rep.",
    "LA": "Lao PDR",
    "MK": "Macedonia",
    "MM": "Burma",
    "MO": "Macao;Macau",
    "NL": "Netherlands (Kingdom of the)",
    "PS": "Palestine;Palestina",
    "SK": "Slovak Republic",
    "SZ": "Swaziland",
    "TL": "East Timor",
    "TR": "Turkey",
    "TW": "Taiwan",
    "VE": "Venezuela, RB;Venezuela (República Bolivariana de)",
}


def countries(totals: pd.DataFrame) -> pd.DataFrame:
    aliases, rows = get_global("territory_aliases"), []
    for code, name in totals.groupby("code", sort=False)["location"].first().items():
        iso2 = WITHOUT_ISO_CODE.get(code) or aliases[f"{code:03}"][0]
        translated = [Locale.parse(language).territories[iso2] for language in LANGUAGES]
        names = dict.fromkeys([*translated, *filter(None, OTHER_NAMES.get(iso2, "").split(";"))])
        iso3 = sorted(
            alias for alias, current in aliases.items() if current == [iso2] and re.fullmatch("[A-Z]{3}", alias)
        )
        rows.append((code, name, iso2, ";".join(iso3), ";".join(names)))
    return pd.DataFrame(rows, columns=["code", "name", "iso2", "iso3", "names"])


def tables(source: Path) -> dict[str, pd.DataFrame]:
    totals, mortality = (pd.read_csv(source / f"un_wpp2024_{name}.csv") for name in ("totals", "mortality"))
    codes = totals.groupby("location")["code"].first()
    mortality.insert(0, "code", mortality["location"].map(codes))
    mortality.insert(2, "first_year", mortality["period"].str[:4].astype(int))
    return {
        "countries": countries(totals),
        "totals": totals.drop(columns="location"),
        "mortality": mortality.drop(columns=["location", "period", "q1_0"]),
    }


if __name__ == "__main__":
    for stem, table in tables(Path(sys.argv[1])).items():
        text = table.to_csv(index=False, lineterminator="\n")
        (FOLDER / f"{stem}.csv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))
