"""Every method's error against a known truth, as Markdown tables: `make accuracy`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

import drcli
from drcli.arrays import Array
from drcli.methods.estimate.constants import Constants, fitted
from drcli.methods.estimate.estimator import estimates
from drcli.settings.options import Estimate

from . import fit_constants
from .scenarios import REPORTING_SEED, Trial, blocks, real, simulated
from .tables import print_table

PLACES = 25
FOLDS = 5


def estimator(trial: Trial, constants: Constants) -> Array:
    """The estimate and its interval, as (3, series); NaN where a series is skipped."""
    result = np.full((3, len(trial.truth)), np.nan)
    with np.errstate(all="ignore"):
        for found in estimates(trial.data.periods, Estimate(), constants):
            figures = [found.completeness, found.low, found.high]
            result[:, found.block.index] = np.where(found.notes.skipped, np.nan, figures)
    return result


def cross_validated(trial: Trial) -> Array:
    """Each series estimated with constants that were fitted without its block of locations."""
    fold, common = blocks(trial) % FOLDS, fit_constants.fitting_cases()
    result = np.full((3, len(fold)), np.nan)
    for number in range(FOLDS):
        constants = fit_constants.fit(common, fit_constants.cases([trial], fold != number))
        result[:, fold == number] = estimator(trial, constants)[:, fold == number]
    return result


def other_methods(trial: Trial) -> dict[str, Array]:
    ddm = drcli.ddm(trial.data, method="all")
    found = {str(method): own["completeness"].to_numpy() for method, own in ddm.groupby("method", sort=False)}
    icse = drcli.icse(trial.data)
    found["icse 60+"] = icse.loc[icse["ages"].fillna("60+") == "60+", "completeness"].to_numpy()
    found["mean of ggb, seg, ggbseg"] = (found["ggb"] + found["seg"] + found["ggbseg"]) / 3
    return found


def scores(trial: Trial, own: Array) -> pd.DataFrame:
    """Errors in points of completeness, a column for each method, and the estimator's intervals."""
    errors = {name: 100 * (values - trial.truth) for name, values in other_methods(trial).items()}
    return pd.DataFrame(errors | {"estimate": 100 * (own[0] - trial.truth)}).assign(
        covered=(own[1] <= trial.truth) & (trial.truth <= own[2]), half_width=50 * (own[2] - own[1])
    )


def report(results: dict[str, pd.DataFrame]) -> None:
    def row(name: str, cells: Iterable[str]) -> Sequence[str]:
        return [name, *cells]

    frames = list(results.values())
    methods = frames[0].columns[:-2]
    rows = [row(m, (f"{np.sqrt((f[m] ** 2).mean()):.2f} ({f[m].mean():+z.1f})" for f in frames)) for m in methods]
    print_table("RMSE (bias), in points of completeness", ["Method", *results], rows)
    rows = [
        row("Series", (f"{len(f):,}" for f in frames)),
        row("Skipped", (str(f["estimate"].isna().sum()) for f in frames)),
        row("Truth within the interval, %", (f"{100 * f['covered'].mean():.1f}" for f in frames)),
        row("Median half-width, points", (f"{f['half_width'].median():.1f}" for f in frames)),
    ]
    print_table("The estimator's 95% interval", ["", *results], rows)


def main() -> None:
    results = {trial.name: scores(trial, estimator(trial, fitted())) for trial in simulated(REPORTING_SEED, PLACES)}
    results["all simulated"] = pd.concat(results.values())
    if trial := real():
        results["real"] = scores(trial, cross_validated(trial))
    else:
        print("The real known-truth file is absent, so only simulated data are scored.\n")
    report(results)


if __name__ == "__main__":
    main()
