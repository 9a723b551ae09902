"""The share registered at five levels of completeness, on real censuses: part of `make accuracy`.

On each rung every place keeps the same part of its deaths. A rule that suits only nearly complete registers, or only
districts that differ, fails on some rung.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

import drcli

from . import districts
from .scenarios import REFERENCE
from .tables import print_table

RUNGS = (1, 0.9, 0.85, 0.75, 0.6)
TARGET = 0.8
WRONG_BY = 0.03  # how far the truth must lie on the target's other side, for a firm verdict to be wrong
CONSTANT_GUESS = float(np.median(RUNGS))


class RealSet(NamedTuple):
    censuses: str  # flawed or good
    table: pd.DataFrame
    truth: np.ndarray  # of each series, before thinning
    is_pooled: bool


def real_sets() -> Iterator[RealSet]:
    def table(name: str) -> pd.DataFrame:
        return pd.read_csv(REFERENCE / f"{name}.csv", dtype={"location": str})

    for name in ("countries", "mexico_states"):
        yield RealSet("Flawed", table(f"flawed/{name}"), districts.flawed(name).truth, name != "countries")
    for name in districts.SETS:
        yield RealSet("Good", table(f"complete/{name}"), districts.real(name, thinned=False).truth, name != "countries")


def _scores(real: RealSet, rung: float) -> dict[str, float]:
    kept = np.random.default_rng(1).binomial(real.table["deaths_total"].round().astype(int), rung)
    with warnings.catch_warnings(action="ignore", category=drcli.InputWarning):
        rows = drcli.estimate(real.table.assign(deaths_total=kept), pool=real.is_pooled, share=True)
    is_known = ~np.isnan(real.truth)
    rows, truth = rows[is_known], rung * real.truth[is_known]
    share, low, high = figures = rows[["completeness", "low", "high"]].to_numpy().T
    meets, below = low >= TARGET, high < TARGET
    is_wrong = meets & (truth < TARGET - WRONG_BY) | below & (truth > TARGET + WRONG_BY)
    return districts.scores(figures, truth) | {
        "Bias": 100 * np.nanmean(share - truth),
        "Firm, %": 100 * np.mean(meets | below),
        "Wrong, %": 100 * is_wrong.mean(),
        "Warned, %": 100 * (rows["status"] != "ok").mean(),
        "Error of a constant": 100 * np.abs(CONSTANT_GUESS - truth).mean(),
    }


def climbed() -> pd.DataFrame:
    """The mean of the sets' scores, by the kind of censuses and the rung."""
    rows = [{"Censuses": real.censuses, "Kept": rung} | _scores(real, rung) for real in real_sets() for rung in RUNGS]
    return pd.DataFrame(rows).groupby(["Censuses", "Kept"], sort=False).mean()


def main() -> None:
    if not REFERENCE.exists():
        print("The reference data are absent, so the ladder is not climbed.\n")
        return
    scores, rows = climbed(), []
    for censuses, rungs in scores.groupby("Censuses", sort=False):
        named = {f"{kept:.0%}": rung for (_, kept), rung in rungs.iterrows()} | {"Mean": rungs.mean()}
        rows += [[str(censuses), name, *(f"{score:z.1f}" for score in rung)] for name, rung in named.items()]
    print_table("The share registered, with a part of the deaths kept", [*scores.index.names, *scores.columns], rows)


if __name__ == "__main__":
    main()
