"""Verdicts on whole simulated studies, each with a random mixture of the faults that real ones have."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

import drcli

from .tables import print_table

TARGET, CLEAR = 0.8, 0.1  # a sound place this far from the target should get a firm verdict
SITUATIONS = (
    "national row", "regions", "--total", "--pool", "capital", "no deaths", "no census", "no men", "missing years",
    "part year", "shock", "split", "bad district",
)  # fmt: skip
KEYS = {"population": ["sex", "age", "date"], "deaths": ["sex", "age", "year"]}


@dataclass
class Study:
    censuses: pd.DataFrame
    deaths: pd.DataFrame
    truth: dict[str, float]  # the share registered, for both sexes
    options: dict[str, Any] = field(default_factory=dict)
    unsound: set[str] = field(default_factory=set)
    situations: list[str] = field(default_factory=list)


def summed(table: pd.DataFrame, names: Sequence[str], name: str) -> pd.DataFrame:
    count = "population" if "population" in table else "deaths"
    parts = table[table["location"].isin(names)]
    return parts.groupby(KEYS[count], sort=False)[count].sum().reset_index().assign(location=name)


def drawn(seed: int) -> Study:
    """Registers are thinned here from complete ones, so that every sum's truth is known."""
    random = np.random.default_rng(seed)
    has = {name: random.random() < (0.5 if name.startswith("--") else 0.25) for name in SITUATIONS}
    first, last = (2010.6, 2022.6) if has["shock"] else (2000.5, 2010.5)
    size = int(random.integers(5, 13))
    simulated = drcli.simulate(
        seed=seed, districts=True, places=size, population=size * 8e5, censuses=(first, last), completeness=1,
        completeness_spread=0, coverage_error=0.01, noise=True,
    )  # fmt: skip
    censuses, deaths = (table.astype({"age": int}) for table in (simulated.censuses, simulated.deaths))
    names = list(random.permutation(censuses["location"].unique()))
    if has["capital"]:
        people = censuses[censuses["date"] == first].groupby("location")["population"].sum()
        factor = people[names[1:]].sum() / people[names[0]]
        for table, count in ((censuses, "population"), (deaths, "deaths")):
            table[count] = (table[count] * np.where(table["location"] == names[0], factor, 1)).round()
    if has["shock"]:
        _add_shock(censuses, deaths, last, random.uniform(0.1, 0.6))
    shares = dict(zip(names, random.uniform(0.45, 1, size), strict=True))
    of_men = {name: min(share + random.normal(0, 0.04), 1) for name, share in shares.items()}
    kept = np.where(deaths["sex"] == "m", deaths["location"].map(of_men), deaths["location"].map(shares))
    true_deaths, deaths = deaths, deaths.assign(deaths=random.binomial(deaths["deaths"].astype(int), kept))

    sums = {"Nation": names} | {f"Region {n + 1}": names[n::2] for n in range(2)}
    adults = [table[table["age"] >= 15].groupby("location")["deaths"].sum() for table in (deaths, true_deaths)]
    groups = sums | {name: [name] for name in names} | {"All": names, "New": names[1:2]}
    study = Study(
        censuses, deaths, {name: adults[0][parts].sum() / adults[1][parts].sum() for name, parts in groups.items()}
    )
    for name, parts in sums.items():
        if has["national row" if name == "Nation" else "regions"]:
            study.censuses = pd.concat([study.censuses, summed(censuses, parts, name)], ignore_index=True)
            study.deaths = pd.concat([study.deaths, summed(deaths, parts, name)], ignore_index=True)
    study.options = {"total": "All" if has["--total"] else None, "pool": has["--pool"]}
    study.situations = [name for name in SITUATIONS if has[name]]
    _spoil(study, names, (first, last), random)
    return study


def _add_shock(censuses: pd.DataFrame, deaths: pd.DataFrame, last: float, excess: float) -> None:
    """More die in 2020 and 2021, and the last census lacks them."""
    shaken = deaths["year"].isin([2020, 2021])
    extra = deaths[shaken].groupby(["location", "sex", "age"])["deaths"].sum() * excess
    deaths["deaths"] = (deaths["deaths"] * np.where(shaken, 1 + excess, 1)).round()
    later = censuses["date"] == last
    lost = extra.reindex(pd.MultiIndex.from_frame(censuses.loc[later, ["location", "sex", "age"]]))
    aged = 0.7 * lost + 0.3 * lost.groupby(["location", "sex"]).shift(fill_value=0)
    aged += 0.3 * lost * (lost.index.get_level_values("age") == censuses["age"].max())
    censuses["population"] = censuses["population"].astype(float)
    censuses.loc[later, "population"] -= aged.round().to_numpy()


def _spoil(study: Study, names: list[str], dates: tuple[float, float], random: np.random.Generator) -> None:
    censuses, deaths = study.censuses.astype({"population": float}), study.deaths.astype({"deaths": float})
    split, no_deaths, no_census, no_men, bad = names[1], names[2], names[3], names[4], names[-1]
    if "split" in study.situations:
        share, year = random.uniform(0.15, 0.45), int(random.integers(dates[0] + 2, dates[1] - 1))
        tables = []
        for table, count, later in (
            (censuses, "population", censuses["date"] > year),
            (deaths, "deaths", deaths["year"] >= year),
        ):
            rows = later & (table["location"] == split)
            new = table[rows].assign(
                location="New", **{count: random.binomial(table.loc[rows, count].astype(int), share)}
            )
            table.loc[rows, count] -= new[count]
            tables.append(pd.concat([table, new], ignore_index=True))
        censuses, deaths = tables
        study.unsound |= {split, "New"}
    if "no deaths" in study.situations:
        deaths = deaths[deaths["location"] != no_deaths]
        study.unsound.add(no_deaths)
    if "no census" in study.situations:
        censuses = censuses[(censuses["location"] != no_census) | (censuses["date"] != random.choice(dates))]
        study.unsound.add(no_census)
    if "no men" in study.situations:
        deaths = deaths[(deaths["location"] != no_men) | (deaths["sex"] != "m")]
        study.unsound.add(no_men)
    if "missing years" in study.situations:
        start = random.choice([int(dates[0]), int(dates[0]) + 4, int(dates[1]) - 2])
        deaths = deaths[~deaths["year"].between(start, start + random.integers(0, 3))]
    if "part year" in study.situations:
        deaths = deaths.assign(
            deaths=(deaths["deaths"] * np.where(deaths["year"] == deaths["year"].max(), 0.5, 1)).round()
        )
    if "bad district" in study.situations:
        if random.random() < 0.5:
            factor = np.where(
                (censuses["location"] == bad) & (censuses["date"] == dates[1]), random.choice([0.001, 0.5]), 1
            )
            censuses = censuses.assign(population=censuses["population"] * factor)
        else:
            deaths = deaths.assign(deaths=deaths["deaths"] * np.where(deaths["location"] == bad, 10, 1))
        study.unsound.add(bad)
    study.censuses, study.deaths = censuses, deaths


def verdicts_of(study: Study) -> dict[str, str]:
    table = drcli.verdicts([study.censuses, study.deaths], target=TARGET, **study.options).query("sex == 'b'")
    return dict(zip(table["location"], table["verdict"], strict=True))


def outcomes(seeds: Iterable[int], judge: Callable[[Study], dict[str, str]] = verdicts_of) -> pd.DataFrame:
    """A row for each place of each study."""
    rows = []
    for seed in seeds:
        study = drawn(seed)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", drcli.InputWarning)
            verdicts = judge(study)
        for name, verdict in verdicts.items():
            truth, firm = study.truth[name], verdict in ("below", "meets")
            clear = name not in study.unsound and abs(truth - TARGET) >= CLEAR
            wrong = firm and (verdict == "meets") != (truth >= TARGET)
            rows.append((seed, name, truth, verdict, firm, wrong, clear, ", ".join(study.situations)))
    return pd.DataFrame(rows, columns=["seed", "place", "truth", "verdict", "firm", "wrong", "clear", "situations"])


def scores(table: pd.DataFrame) -> tuple[float, float]:
    """The share of firm verdicts that are wrong, and that of the clear cases that get one."""
    return table["wrong"].sum() / table["firm"].sum(), table.loc[table["clear"], "firm"].mean()


def main() -> None:
    table = outcomes(range(1000, 1400))
    row = [f"{len(table):,}", *(f"{100 * score:.1f}" for score in scores(table))]
    print_table("Verdicts on 400 simulated studies", ["Places", "Firm and wrong, %", "Clear and firm, %"], [row])


if __name__ == "__main__":
    main()
