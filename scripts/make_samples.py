"""Write the simulated countries of sample_data/ from a seed: `make samples`."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import drcli
from drcli.settings.options import Simulate
from drcli.simulation.study import Simulation, design_of, pooled, run_design

FOLDER = Path(__file__).resolve().parents[1] / "sample_data" / "simulated"
DISTRICTS_FOLDER = FOLDER.with_name("simulated_districts")
SEED = 2030
FOUR, FIVE = (1990.5, 2000.3, 2010.6, 2020.4), (1980.4, 1990.6, 2000.5, 2010.3, 2020.5)
ORDINARY = {"noise": True, "heaping": 0.05, "child_undercount": 0.04, "young_adult_undercount": 0.015}
COUNTRIES: dict[str, dict[str, Any]] = {
    # Category I: a complete register, beside censuses that all miss one in ten.
    "Simulated North": {"censuses": FOUR, "completeness": 1, "coverage": 0.9, "life_expectancy": 68},
    # II: a register that steadily misses three deaths in ten.
    "Simulated East": {"censuses": FOUR, "completeness": 0.7, "coverage_error": 0.01, "life_expectancy": 58},
    # III: a register that improves, so that its values have no one mean.
    "Simulated South": {"censuses": FOUR, "completeness": 0.95, "completeness_trend": 0.02, "migration": -2},
    # IV: a complete register and ordinary censuses.
    "Simulated West": {"censuses": FIVE, "completeness": 1, "coverage_error": 0.01, "life_expectancy": 68},
}

# The share of deaths that each district registers. On the map they lie in rows of four, from the north-west.
DISTRICTS = {
    "Simulated Acacia": 0.98,
    "Simulated Bamboo": 0.95,
    "Simulated Cedar": 0.92,
    "Simulated Dahlia": 0.84,
    "Simulated Elm": 0.96,
    "Simulated Fig": 0.88,
    "Simulated Ginger": 0.81,
    "Simulated Hazel": 0.76,
    "Simulated Iris": 0.85,
    "Simulated Jasmine": 0.70,
    "Simulated Kapok": 0.62,
    "Simulated Lotus": 0.50,
}
MAP_COLUMNS = 4
FAULTY_DISTRICT, FAULTY_COVERAGE = "Simulated Iris", 0.65  # its second census has this share of the usual count

LAST_YEAR = 2025
PERFECT = {"completeness": 1, "completeness_trend": 0, "noise": False}


def _country(number: int, name: str, **changes: Any) -> Simulation:
    """The deaths after the last census, up to the last year, are those of the same history with one census more."""
    options = ORDINARY | COUNTRIES[name] | changes | {"name": name, "seed": SEED + number}
    study, longer = (
        drcli.simulate(**options | {"censuses": (*options["censuses"], *more)}) for more in ([], [LAST_YEAR + 0.5])
    )
    deaths, mortality = (
        pd.concat([earlier, later[later["year"] > earlier["year"].max()]])
        for earlier, later in ((study.deaths, longer.deaths), (study.mortality, longer.mortality))
    )
    return replace(study, deaths=deaths, mortality=mortality)


def _expected() -> pd.DataFrame:
    """What an agency might expect: the true deaths, 3% too high."""
    deaths = pd.concat([_country(number, name, **PERFECT).deaths for number, name in enumerate(COUNTRIES)])
    totals = deaths.query("year >= 2010").groupby(["location", "sex", "year"], sort=False)["deaths"].sum()
    expected = (1.03 * totals).round(-1).astype(int).rename("expected_deaths").reset_index()
    return expected.assign(source="Simulated agency")


def _summary() -> pd.DataFrame:
    """A country with yearly totals alone, whose register is 75% complete."""
    years = [year + 0.5 for year in range(2012, LAST_YEAR + 1)]
    study = drcli.simulate(
        name="Simulated Islands",
        seed=SEED,
        censuses=years,
        completeness=0.75,
        life_expectancy=68,
        fertility=3,
        population=8e5,
        noise=True,
    )
    people = study.censuses.assign(year=study.censuses["date"].astype(int))
    everyone, old = (counted.groupby("year")["population"].sum() for counted in (people, people.query("age >= 65")))
    columns = {
        "registered_deaths": study.deaths.groupby("year")["deaths"].sum().astype(int),
        "population": everyone.astype(int),
        "share_65": (old / everyone).round(4),
        "q5_0": study.mortality.groupby("year")["q5_0"].mean().round(4),
    }
    table = pd.DataFrame(columns).dropna().reset_index().assign(location="Simulated Islands", sex="b")
    return table[["location", "sex", "year", *columns]]


def _one_census() -> pd.DataFrame:
    """A nearly stable population, whose register is 60% complete."""
    steady = {"mortality_decline": 0, "fertility_decline": 0, "completeness": 0.6, "noise": True}
    study = drcli.simulate(name="Simulated Highlands", seed=SEED, censuses=(2010.5, 2020.5), **steady)
    return study.censuses.query("date > 2020").merge(study.deaths.query("year == 2020").drop(columns="year"))


def _coast() -> dict[str, pd.DataFrame]:
    """A register that is 75% complete, and 40% for children. A quarter of its deaths come late."""
    planted = {"completeness": 0.75, "child_completeness": 0.4, "late": 0.25, "other_list": 0.05, "noise": True}
    study = drcli.simulate(name="Simulated Coast", seed=SEED, censuses=(2012.5, 2022.5, 2025.5), **planted)
    assert study.delays is not None and study.linked is not None and study.yearly_truth is not None
    deaths = study.deaths.pivot_table("deaths", ["location", "sex", "age"], "year", sort=False).sort_index(axis=1)
    return {
        "coast_censuses": study.censuses.query("date < 2025"),
        "coast_deaths": deaths.astype("Int64").reset_index(),
        "coast_mortality": study.mortality.round(4),
        "coast_truth": study.yearly_truth.drop(columns="share_of_linked").round(3),
        "delays": study.delays.query("year >= 2018"),
        "linked": study.linked.query("year == 2024"),
    }


def sample_tables() -> dict[str, pd.DataFrame]:
    study = pooled([_country(number, name) for number, name in enumerate(COUNTRIES)])
    deaths = study.deaths.pivot_table("deaths", ["location", "sex", "age"], "year", sort=False).sort_index(axis=1)
    return {
        "censuses": study.censuses,
        "deaths": deaths.astype("Int64").reset_index(),
        "mortality": study.mortality[study.mortality["year"] % 5 == 0].round(4),
        "truth": study.truth.round(4),
        "expected": _expected(),
        "summary": _summary(),
        "one_census": _one_census(),
        **_coast(),
    }


def district_tables() -> dict[str, pd.DataFrame]:
    """The country of docs/districts.md. Its districts exchange migrants, and share the censuses' errors."""
    country = {"censuses": (2009.5, 2019.5), "population": 6e6, "life_expectancy": 68, "fertility": 3}
    coverage = {"coverage": (0.98,), "coverage_error": 0.01}
    options = Simulate(seed=SEED, districts=True, places=len(DISTRICTS), **ORDINARY | country | coverage)
    random = np.random.default_rng(SEED)
    design = design_of(options, list(DISTRICTS), random)
    counted = design.errors.coverage.copy()
    counted[design.names.index(FAULTY_DISTRICT), 1] *= FAULTY_COVERAGE
    errors = replace(design.errors, completeness=np.array(list(DISTRICTS.values())), coverage=counted)
    study = run_design(replace(design, errors=errors), random)
    deaths = study.deaths.pivot_table("deaths", ["location", "sex", "age"], "year", sort=False)
    return {"censuses": study.censuses, "deaths": deaths.astype(int).reset_index(), "truth": study.truth.round(4)}


def district_boundaries() -> str:
    """Made-up GeoJSON: a grid whose corners are moved at random. It lies in the open ocean."""
    rows = len(DISTRICTS) // MAP_COLUMNS
    grid = np.stack(np.meshgrid(np.arange(MAP_COLUMNS + 1) - 25, -np.arange(rows + 1) - 10), axis=2)
    corners = (grid + np.random.default_rng(SEED).uniform(-0.25, 0.25, grid.shape)).round(2)
    features = []
    for number, name in enumerate(DISTRICTS):
        row, column = divmod(number, MAP_COLUMNS)
        ring = [
            corners[row + down, column + right].tolist() for down, right in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))
        ]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        features.append(json.dumps({"type": "Feature", "properties": {"district": name}, "geometry": geometry}))
    start = '{"type": "FeatureCollection", "name": "Simulated districts, not real places", "features": [\n'
    return start + ",\n".join(features) + "\n]}\n"


if __name__ == "__main__":
    for folder, tables in ((FOLDER, sample_tables()), (DISTRICTS_FOLDER, district_tables())):
        for stem, table in tables.items():
            table.to_csv(folder / f"{stem}.csv", index=False, lineterminator="\n")
    (DISTRICTS_FOLDER / "boundaries.geojson").write_text(district_boundaries(), encoding="ascii", newline="\n")
