"""The error of completeness by year, and of corrected life expectancy: part of `make accuracy`."""

from __future__ import annotations

import warnings

import numpy as np
import pandas as pd

import drcli

from . import districts
from .scenarios import REFERENCE
from .tables import print_table

# Simulated registers: years, and the completeness in each.
PATHS = {
    "a step of 25 points": ([2004, 2005], [0.65, 0.9]),
    "a fast rise": ([2002, 2008], [0.5, 0.95]),
    "a collapse and recovery": ([2003, 2004, 2006, 2008], [0.9, 0.55, 0.55, 0.9]),
}
HMD_CODES = {"Ireland": "IRE", "Japan": "JPN", "New Zealand": "NZL_NP"}  # the others are a name's first three letters


def _scores(censuses: pd.DataFrame, deaths: pd.DataFrame, truth: pd.DataFrame) -> pd.DataFrame:
    """A skipped year counts as an error of 25 points, and as a miss."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", drcli.InputWarning)
        estimates = drcli.annual([censuses, deaths]).merge(truth)
    dates, time = censuses.groupby("location")["date"], estimates["year"].to_numpy(dtype=float) + 0.5
    first, last = (estimates["location"].map(end) for end in (dates.min(), dates.max()))
    spans = ["between censuses", "1 to 5 years after", "6 to 10 years after"]
    span = pd.cut((time - last).where(time >= first), [-np.inf, 0, 5, 10], labels=spans)
    columns = {
        "error": (100 * (estimates["completeness"] - estimates["truth"]).abs()).fillna(25),
        "coverage": 100 * estimates["truth"].between(estimates["low"], estimates["high"]),
        "half-width": 50 * (estimates["high"] - estimates["low"]),
    }
    return pd.DataFrame(columns).groupby(span, observed=True).mean()


def real() -> pd.DataFrame:
    names = ("thinned_by_year/censuses", "thinned_by_year/deaths", "expected/thinned_by_year")
    return _scores(*(pd.read_csv(REFERENCE / f"{name}.csv") for name in names))


def simulated(path: str, places: int = 25) -> pd.DataFrame:
    study = drcli.simulate(censuses=(1990.5, 2000.5, 2010.5, 2015.5), completeness=1, places=places, migration=2)
    share = np.interp(study.deaths["year"], *PATHS[path])
    deaths = study.deaths.assign(deaths=np.random.default_rng(0).poisson(study.deaths["deaths"] * share))
    truth = study.deaths[["location", "sex", "year"]].assign(truth=share).drop_duplicates()
    return _scores(study.censuses.query("date < 2011"), deaths, truth)


def life_expectancy_errors() -> pd.DataFrame:
    """Corrected e60 less the HMD's, for the periods that its tables cover, and whether the interval holds that."""
    hmd = pd.read_csv(REFERENCE / "hmd_life_table_indicators.csv")
    start, end = hmd["period"].str[:4].astype(int), hmd["period"].str[5:].astype(int) + 1
    rows = []
    for row in drcli.estimate(districts.real("countries").data, life_tables=True).query("age == 60").itertuples():
        hmd_code = HMD_CODES.get(row.location, row.location[:3].upper())
        is_same_series = (hmd["location"] == hmd_code) & (hmd["sex"] == row.sex)
        years = (end.clip(upper=row.date2) - start.clip(lower=row.date1)).clip(lower=0) * is_same_series
        if years.sum() > row.date2 - row.date1 - 0.01:
            truth = np.average(hmd["e60"], weights=years)
            rows.append({"error": row.ex - truth, "covered": row.ex_low <= truth <= row.ex_high})
    return pd.DataFrame(rows)


def main() -> None:
    tables = {f"Simulated: {path}": simulated(path) for path in PATHS}
    tables = {"Ten countries": real()} | tables if REFERENCE.exists() else tables
    rows = [
        [name, span, *(f"{v:.2f}" for v in figures)]
        for name, table in tables.items()
        for span, figures in table.iterrows()
    ]
    print_table("Completeness by year, in points", ["Data", "Years", "Error", "Coverage, %", "Half-width"], rows)
    if REFERENCE.exists():
        e60_errors = life_expectancy_errors()
        row = [
            str(len(e60_errors)),
            f"{e60_errors['error'].abs().mean():.2f}",
            f"{e60_errors['error'].mean():+.2f}",
            f"{100 * e60_errors['covered'].mean():.0f}",
        ]
        print_table("Corrected e60 against the HMD, in years", ["Series", "Error", "Bias", "Coverage, %"], [row])


if __name__ == "__main__":
    main()
