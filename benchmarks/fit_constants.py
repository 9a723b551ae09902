"""Fit the estimator's constants, and write them into the package: `make constants`."""

from __future__ import annotations

import json
import sys
from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np
from scipy.optimize import least_squares

from drcli.arrays import Array
from drcli.methods.ddm.analysis import usable_open_age
from drcli.methods.estimate import regression
from drcli.methods.estimate.constants import PATH, Constants
from drcli.methods.estimate.identity import Cohorts, follow

from .scenarios import FITTING_SEED, Trial, real, simulated

# Guesses from demographic experience. The fit is held near them, which keeps it from chasing a few countries.
START = Constants(
    coverage=0.015,
    migration_peak=0.05,
    migration_floor=0.006,
    migration_fall=18,
    migration_reach=20,
    noise=0.004,
    death_noise=0.01,
    count_noise=2,
    heaping=0.02,
    jitter=0.01,
    exaggeration=0.3,
    death_exaggeration=0.3,
    tilt=0.015,
    disagreement=0.15,
    residual=0.013,
)
FREE = [name for name in asdict(START) if name not in ("disagreement", "residual")]  # those two only widen intervals
RESTRAINT = 0.25  # points of error that a constant must save to move by a factor of e
PLACES = 12
Cases = list[tuple[Cohorts, Array]]


def cases(trials: Sequence[Trial], chosen: Array | None = None) -> Cases:
    """Blocks of cohorts with their truths; with `chosen`, only those series of a single trial."""
    found = []
    for trial in trials:
        rows = np.arange(len(trial.truth)) if chosen is None else np.flatnonzero(chosen)
        periods = trial.data.periods.take(rows)
        found += [(follow(block), trial.truth[rows][block.index]) for block in periods.blocks(usable_open_age(periods))]
    return found


def fitting_cases() -> Cases:
    return cases(simulated(FITTING_SEED, PLACES))


def fit(*sets: Cases) -> Constants:
    """Minimise the sum of the sets' mean squared errors."""

    def constants(steps: Array) -> Constants:
        values = {name: getattr(START, name) * np.exp(step) for name, step in zip(FREE, steps, strict=True)}
        return replace(START, **values)

    def errors(own: Cases, tried: Constants) -> Array:
        points = np.concatenate([100 * (regression.fit(cohorts, tried, None)[0] - truth) for cohorts, truth in own])
        return points / np.sqrt(len(points))

    def residuals(steps: Array) -> Array:
        return np.concatenate([*(errors(own, constants(steps)) for own in sets), RESTRAINT * steps])

    best = constants(least_squares(residuals, np.zeros(len(FREE)), max_nfev=8).x)
    return Constants(**{name: float(f"{value:.3g}") for name, value in asdict(best).items()})


def main() -> None:
    if (trial := real()) is None:
        sys.exit("The real known-truth file is absent. Constants fitted without it do badly on real data.")
    PATH.write_text(json.dumps(asdict(fit(fitting_cases(), cases([trial]))), indent=2) + "\n")
    print(PATH.read_text())


if __name__ == "__main__":
    main()
