"""Accuracy at all ages, of `delays` and of `linked`: the tables of docs/all-ages.md and docs/registers.md."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import drcli

REFERENCE = Path(__file__).resolve().parents[2] / "shared" / "reference"
KEYS = ["location", "sex", "year"]
DELAYS: dict[str, dict[str, Any]] = {
    "Short delays, large": {"late": 0.03, "delay": 1.1, "population": 5e6},
    "Long delays, large": {"late": 0.4, "delay": 2.5, "population": 5e6},
    "Long delays, about 60 deaths a year": {"late": 0.4, "delay": 2.5, "population": 8e3},
    "Delays that change between years": {"late": 0.25, "delay": 1.6, "delay_change": 0.2, "population": 1e6},
}
LISTS: dict[str, dict[str, Any]] = {
    "A survey of 2% of deaths": {"other_list": 0.02, "population": 5e6},
    "A list of half the deaths": {"other_list": 0.5, "population": 2e5},
    "About 20 links": {"other_list": 0.3, "population": 2e4},
    "Dependent lists, with the dependence given": {"other_list": 0.4, "list_dependence": 2, "population": 2e5},
}


def read(*tables: Any, **options: Any) -> drcli.Dataset:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", drcli.InputWarning)
        return drcli.read(*tables, **options)


def score(rows: pd.DataFrame, figure: str, truth: str) -> dict[str, float]:
    error = rows[figure] - rows[truth]
    covered = rows[truth].between(rows["low"] - 1e-9, rows["high"] + 1e-9)
    return {
        "rows": len(rows),
        "error": 100 * error.abs().mean(),
        "bias": 100 * error.mean(),
        "coverage": 100 * covered.mean(),
    }


def children_at_half() -> pd.DataFrame:
    """Countries with whole registers, thinned by a known share, and their children's deaths then halved."""
    censuses, deaths = (pd.read_csv(REFERENCE / "thinned_by_year" / f"{name}.csv") for name in ("censuses", "deaths"))
    deaths = deaths.merge(pd.read_csv(REFERENCE / "expected" / "thinned_by_year.csv"), on=KEYS)
    deaths["true"] = deaths["deaths"] / deaths["truth"]
    deaths["deaths"] = np.where(deaths["age"] < 5, 0.5, 1) * deaths["deaths"]
    truths = []
    for source, part in (("under-5", deaths[deaths["age"] < 5]), ("all-ages", deaths)):
        sums = part.groupby(KEYS)[["deaths", "true"]].sum()
        truths.append((sums["deaths"] / sums["true"]).rename("truth").reset_index().assign(source=source))
    table = drcli.annual(read(censuses, deaths[[*KEYS, "age", "deaths"]]), un=True, all_ages=True)
    dates = censuses.groupby("location")["date"].agg(["min", "max"])
    rows = table.dropna(subset="completeness").merge(pd.concat(truths)).join(dates, on="location")
    rows = rows[(rows["year"] + 0.5).between(rows["min"], rows["max"])]
    return pd.DataFrame({source: score(part, "completeness", "truth") for source, part in rows.groupby("source")}).T


def against_karlinsky() -> pd.DataFrame:
    """His figure is the registered deaths over the mean of three agencies' expected ones, at most 1."""
    his = pd.read_csv(REFERENCE / "expected" / "karlinsky.csv").rename(columns={"country_name": "location"})
    his["location"] = his["location"].replace({"Russia": "Russian Federation"})
    his["truth"] = (his["reg_deaths"] / his.filter(like="expected").mean(axis=1)).clip(upper=1)
    data = read(*(REFERENCE / "flawed" / "by_year" / f"{name}.csv" for name in ("censuses", "deaths")))
    table = drcli.annual(data, un=True, all_ages=True, both_sexes=True, share=True)
    rows = (
        table.query("sex == 'b' and source in ('all-ages', 'un-wpp')")
        .merge(his)
        .dropna(subset=["completeness", "truth"])
    )
    return pd.DataFrame({source: score(part, "completeness", "truth") for source, part in rows.groupby("source")}).T


def mexico() -> dict[str, float]:
    """Each state's deaths of one year, from what was known at that year's end, against those registered by 2018."""
    table = pd.read_csv(REFERENCE / "mexico_late_registration.csv").set_axis(
        ["location", "year", "year_registered", "deaths"], axis=1
    )
    table = table[table["year"].between(2012, table["year_registered"])]
    errors = []
    for year in range(2013, 2018):
        known = read(table[table["year_registered"] <= year])
        first = drcli.delays(known).query("year == @year").set_index("location")["deaths_registered"]
        shares = drcli.delays(known, details=True).pivot(index="location", columns="delay", values="share_registered")
        horizon = min(2018 - year, year - 2012)  # as far as both the earlier years and the later registrations reach
        later = table[(table["year"] == year) & (table["year_registered"] <= year + horizon)]
        truth = later.groupby(later["location"].astype(str))["deaths"].sum()
        errors.append(
            pd.DataFrame({"adjusted": first * shares[horizon] / shares[0] / truth, "unadjusted": first / truth})
        )
    return dict(100 * (pd.concat(errors) - 1).abs().mean())


def simulated_delays(options: dict[str, Any], places: int = 300) -> dict[str, float]:
    """The last three years, which are those that still lack deaths; or only the last, where delays are short."""
    study = drcli.simulate(places=places, censuses=(2005.5, 2020.5), noise=True, seed=7, **options)
    assert study.yearly_truth is not None
    truth = study.yearly_truth.rename(columns={"deaths_eventual": "truth"})
    rows = drcli.delays(read(study.delays)).merge(truth, on=KEYS)
    rows = rows[rows["year"] >= (2020 if options["delay"] < 1.5 else 2018)]
    return score(
        rows[["deaths_eventual", "low", "high", "truth"]].div(rows["truth"], axis=0), "deaths_eventual", "truth"
    )


def simulated_lists(options: dict[str, Any], places: int = 100) -> dict[str, float]:
    study = drcli.simulate(places=places, censuses=(2010.5, 2020.5), completeness=0.7, noise=True, seed=7, **options)
    rows = drcli.linked(read(study.linked), dependence=options.get("list_dependence")).merge(
        study.yearly_truth, on=KEYS
    )
    return score(rows.dropna(subset="completeness"), "completeness", "share_of_linked")


if __name__ == "__main__":
    print(children_at_half().round(2), against_karlinsky().round(2), mexico(), sep="\n\n")
    for cases, simulated in ((DELAYS, simulated_delays), (LISTS, simulated_lists)):
        print(pd.DataFrame({name: simulated(options) for name, options in cases.items()}).T.round(2))
