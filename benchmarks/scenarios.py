"""Seeded simulated scenarios with known completeness."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from itertools import cycle
from pathlib import Path

import numpy as np

import drcli
from drcli.common.arrays import Array
from drcli.settings.options import Simulate
from drcli.simulation.study import Design, Simulation, design_of, pooled, run_design

REFERENCE = Path(__file__).resolve().parents[2] / "shared" / "reference"
SCENARIOS = ("clean", "coverage change", "migration", "age errors", "errors by age", "all together")
FITTING_SEED, REPORTING_SEED = 1, 2
# Years between the censuses, and the open age.
LAYOUTS = ((10, 85), (10.3, 80), (5, 85), (9.2, 75), (11.6, 95), (7, 80), (10, 100), (10, 75))


@dataclass(frozen=True)
class Trial:
    name: str
    data: drcli.Dataset
    truth: Array  # for each series

    @classmethod
    def of(cls, name: str, study: Simulation) -> Trial:
        """With the migrants undisclosed."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", drcli.InputWarning)
            data = drcli.read(study.periods.drop(columns="migrants_total"))
        return cls(name, data, study.truth["completeness"].to_numpy())


def simulated(seed: int, places: int) -> list[Trial]:
    """Each scenario, with this many places of each layout. Migrants are never disclosed."""
    trials = []
    for number, name in enumerate(SCENARIOS):
        random = np.random.default_rng([seed, number])
        study = pooled([run_design(_design(name, *layout, places, random), random) for layout in LAYOUTS])
        trials.append(Trial.of(name, study))
    return trials


def misreported(seed: int, places: int) -> Trial:
    """All the faults together, in young populations whose ages follow the published patterns."""
    random, studies = np.random.default_rng([seed, len(SCENARIOS)]), []
    for layout, name in zip(LAYOUTS, cycle(("costa-rica", "bhat", "costa-rica", "preston")), strict=False):
        design = _design("all together", *layout, places, random)
        history = replace(design.history, fertility=np.maximum(design.history.fertility, 3.5))
        studies.append(
            run_design(replace(design, history=history, errors=replace(design.errors, misreporting=name)), random)
        )
    return Trial.of("published misreporting", pooled(studies))


def _design(scenario: str, interval: float, open_age: int, size: int, random: np.random.Generator) -> Design:
    def draw(low: float, high: float) -> Array:
        return random.uniform(low, high, size)

    def by_census(high: float) -> Array:
        return draw(0, high)[:, None] * random.uniform(0.6, 1.4, (size, 2))

    names = [f"Simulated {interval} {open_age} {number}" for number in range(size)]
    design = design_of(Simulate(censuses=(2000.4, 2000.4 + interval), open_age=open_age, noise=True), names, random)
    life_expectancy = draw(50, 82)
    history = replace(
        design.history,
        life_expectancy=life_expectancy,
        mortality_decline=draw(0, 0.025),
        fertility=np.clip(6.5 - (life_expectancy - 50) / 7 + draw(-1, 1), 1.4, 7.5),
        fertility_decline=draw(0, 0.035),
    )
    errors = replace(design.errors, completeness=draw(0.5, 1))
    planted = SCENARIOS if scenario == "all together" else (scenario,)
    if "coverage change" in planted:
        errors = replace(errors, coverage=np.exp(random.normal(-0.02, 0.02, (size, 2))))
    if "migration" in planted:
        history = replace(history, migration=np.clip(random.normal(0, 0.004, size), -0.012, 0.012))
    if "age errors" in planted:
        in_censuses = draw(0, 0.2)
        errors = replace(
            errors,
            heaping=draw(0, 0.4),
            census_exaggeration=in_censuses,
            death_exaggeration=in_censuses * draw(0.3, 1.5),
        )
    if "errors by age" in planted:
        errors = replace(
            errors,
            completeness_by_age=random.normal(0, 0.012, size),
            completeness_trend=draw(0, 0.01),
            child_undercount=by_census(0.1),
            young_adult_undercount=by_census(0.06),
        )
    return replace(design, history=history, errors=errors, population=10 ** draw(5.5, 7.7))
