"""Write the simulated countries of sample_data/ from a seed: `make samples`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

import drcli
from drcli.simulation.study import pooled

FOLDER = Path(__file__).resolve().parents[1] / "sample_data" / "simulated"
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


def sample_tables() -> dict[str, pd.DataFrame]:
    study = pooled(
        [
            drcli.simulate(name=name, seed=SEED + number, **ORDINARY, **options)
            for number, (name, options) in enumerate(COUNTRIES.items())
        ]
    )
    deaths = study.deaths.pivot_table("deaths", ["location", "sex", "age"], "year", sort=False).sort_index(axis=1)
    return {
        "censuses": study.censuses,
        "deaths": deaths.astype("Int64").reset_index(),
        "mortality": study.mortality[study.mortality["year"] % 5 == 0].round(4),
        "truth": study.truth.round(4),
    }


if __name__ == "__main__":
    for stem, table in sample_tables().items():
        table.to_csv(FOLDER / f"{stem}.csv", index=False, lineterminator="\n")
