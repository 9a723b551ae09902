"""Districts with a known truth, real and simulated, and how estimates of them are scored."""

from __future__ import annotations

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

import drcli
from drcli.common.arrays import Array
from drcli.data.series import SEXES
from drcli.settings.options import Simulate
from drcli.simulation.study import design_of, run_design

from .scenarios import REFERENCE, Trial

# Each set's country. In `countries`, each location is its own.
SETS = {
    "australia_states": "Australia",
    "new_zealand_regions": "New Zealand",
    "russia_regions": "Russia",
    "spain_provinces": "Spain",
    "sweden_counties": "Sweden",
    "sweden_municipalities": "Sweden",
    "countries": "",
}
FLAWED = ("countries", "countries_thinned", "mexico_states", "mexico_states_thinned")
CENSUS_COUNTED = ("brazil_mesoregions_2000_2010.txt", "ecuador_provinces_2001_2010.csv")  # with no known truth
SKIPPED_ERROR, WORST_SCORE = 25, 100


def read(name: str, **options: object) -> drcli.Dataset:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", drcli.InputWarning)
        return drcli.read(REFERENCE / name, **options)  # type: ignore[arg-type]


def real(name: str, thinned: bool = True) -> Trial:
    data = read(f"{'thinned' if thinned else 'complete'}/{name}.csv")
    if not thinned:
        return Trial(name, data, np.ones(len(data.periods)))
    return Trial(name, data, _truths(data, "thinned", name))


def flawed(name: str) -> Trial:
    """Its truths are models' figures, or assumed. They are NaN where a model has none."""
    data = read(f"flawed/{name}.csv")
    return Trial(f"flawed {name}", data, _truths(data, "flawed", name))


def _truths(data: drcli.Dataset, file: str, name: str) -> Array:
    truth = pd.read_csv(REFERENCE / "expected" / f"{file}.csv", dtype={"location": str})
    truth = truth[truth["set"] == name].round({"date1": 2}).set_index(["location", "sex", "date1"])["truth"]
    periods = data.periods
    keys = zip(data.locations[periods.location], SEXES[periods.sex], periods.date1.round(2), strict=True)
    return truth.reindex(list(keys)).to_numpy()


def countries_of(trial: Trial) -> Array:
    locations = trial.data.locations[trial.data.periods.location]
    country = "Mexico" if "mexico" in trial.name else SETS.get(trial.name)
    names = np.full(len(locations), country, dtype=object) if country else locations
    return np.where(names == "Russian Federation", "Russia", names)


def simulated(seed: int, places: int = 40, failing: int = 0, **options: object) -> Trial:
    """A country with ordinary faults. Every `failing`-th district has lost half its deaths."""
    random = np.random.default_rng([seed, 99])
    usual = {
        "censuses": (2000.4, 2000.4 + random.choice([10, 10, 9.3, 11, 5])),
        "population": places * 10 ** random.uniform(4.3, 6),
        "life_expectancy": random.uniform(58, 80),
        "fertility": random.uniform(2, 5),
        "open_age": int(random.choice([80, 85, 85, 95])),
        "exchange": random.uniform(3, 12),
        "migration": random.normal(0, 2),
        "coverage_error": random.uniform(0.005, 0.025),
        "heaping": random.uniform(0, 0.25),
        "census_exaggeration": (exaggeration := random.uniform(0, 0.15)),
        "death_exaggeration": exaggeration * random.uniform(0.3, 1.5),
        "child_undercount": random.uniform(0, 0.08),
        "young_adult_undercount": random.uniform(0, 0.05),
        "completeness_by_age": random.normal(0, 0.008),
    }
    settings = Simulate(**{"seed": seed, "places": places, "districts": True, "noise": True} | usual | options)  # type: ignore[arg-type]
    design = design_of(settings, [f"Simulated {number}" for number in range(places)], random)
    if failing:
        halved = design.errors.completeness * np.where(np.arange(places) % failing, 1, 0.5)
        design = replace(design, errors=replace(design.errors, completeness=halved))
    return Trial.of("simulated districts", run_design(design, random))


def scores(estimates: Array, truth: Array) -> dict[str, float]:
    """From the estimate and its interval as (3, series), in points. A skipped series misses, and scores worst."""
    (estimate, low, high), truth = 100 * estimates, 100 * truth
    missed = np.maximum(low - truth, 0) + np.maximum(truth - high, 0)
    return {
        "Error": np.nan_to_num(np.abs(estimate - truth), nan=SKIPPED_ERROR).mean(),
        "Coverage, %": 100 * (missed == 0).mean(),
        "Half-width": float(np.nanmedian(high - low) / 2),
        "Interval score": np.fmin(high - low + 40 * missed, WORST_SCORE).mean(),
    }
