"""DCMD's errors and the categories' rates on simulated populations: part of `make accuracy`."""

from __future__ import annotations

from typing import Any

import drcli

from .tables import print_table

PLACES = 200
SPACINGS = {5: (1995.5, 2000.5, 2005.5, 2010.5), 10: (1980.5, 1990.5, 2000.5, 2010.5)}
COMPONENTS = ("q15_60_variable_r", "q15_60_survival", "q15_60_model", "q15_60")
ORDINARY: dict[str, Any] = {"coverage_error": 0.01, "heaping": 0.05, "noise": True}


def dcmd_errors() -> None:
    rows = []
    for life_expectancy, heaping in ((62, 0), (62, 0.2), (78, 0)):
        for years, censuses in SPACINGS.items():
            study = drcli.simulate(places=PLACES, censuses=censuses, life_expectancy=life_expectancy, heaping=heaping)
            estimates = drcli.dcmd([study.censuses, study.mortality])
            errors = [100 * (estimates[name] / study.truth["q15_60"] - 1) for name in COMPONENTS]
            cells = [f"{error.abs().median():.1f} ({error.median():+z.1f})" for error in errors]
            rows.append([str(life_expectancy), f"{heaping:.0%}", str(years), *cells])
    headings = ["Female e0", "Heaping", "Years apart", "Variable-r", "Survival", "Model", "Mean"]
    print_table("Median absolute (and signed) error of 15q60, % of the truth", headings, rows)


def category_rates() -> None:
    rows = []
    for completeness in (0.7, 0.9, 1):
        study = drcli.simulate(places=PLACES, completeness=completeness, **ORDINARY)
        for given, tables in (("yes", [study.mortality]), ("no", [])):
            categories = drcli.classify([study.censuses, study.deaths, *tables])["category"]
            shares = [f"{100 * (categories == name).mean():.0f}" for name in ("I", "II", "III", "IV")]
            rows.append([f"{completeness:.0%}", given, *shares])
    print_table("Cases in each category, %", ["Completeness", "5q0 and 45q15 given", "I", "II", "III", "IV"], rows)


if __name__ == "__main__":
    dcmd_errors()
    category_rates()
