"""The estimator on real, flawed censuses, each country left out of the fit: part of `make accuracy`."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

import drcli
from drcli.data.verdicts import VERDICTS
from drcli.methods.estimate.constants import Constants
from drcli.methods.estimate.estimator import judged
from drcli.methods.estimate.share import levels
from drcli.methods.verdict_rule import judge
from drcli.settings.options import Estimate

from . import accuracy, districts, fit_fewer_kinds
from .scenarios import REFERENCE, Trial
from .tables import print_table

TARGET, WRONG_BY = 0.8, 0.03


def figures(trial: Trial, constants_without: Callable[[str], Constants]) -> pd.DataFrame:
    """For each series that has a reference: the relative figure, alone, and the share. Mexico's states are pooled."""
    countries, parts = districts.countries_of(trial), []
    for country in dict.fromkeys(countries[~np.isnan(trial.truth)]):
        constants = constants_without(country)
        relative = judged(trial.data, Estimate(pool="mexico" in trial.name), constants)
        level = levels(trial.data.periods, relative)
        level.warn_if_above_ceiling(relative.notes)
        with np.errstate(all="ignore"):
            share = np.where(relative.notes.skipped, np.nan, level.share())
        columns = dict(zip(("share", "share_low", "share_high"), share, strict=True))
        columns |= dict(zip(("relative", "low", "high"), accuracy.estimator(trial, constants), strict=True))
        columns["verdict"] = np.array(VERDICTS)[judge(share[0], share[1], share[2], relative.notes, TARGET)]
        parts.append(pd.DataFrame(columns).assign(truth=trial.truth)[countries == country])
    return pd.concat(parts).sort_index().dropna(subset="truth")


def share_scores(table: pd.DataFrame) -> dict[str, float]:
    truth, verdict = table["truth"], table["verdict"]
    wrong = (verdict == "meets") & (truth < TARGET - WRONG_BY) | (verdict == "below") & (truth > TARGET + WRONG_BY)
    scores = districts.scores(table[["share", "share_low", "share_high"]].to_numpy().T, truth.to_numpy())
    return scores | {"Firm verdicts, %": 100 * verdict.isin(["meets", "below"]).mean(), "Wrong, %": 100 * wrong.mean()}


def relative_scores(table: pd.DataFrame) -> dict[str, float]:
    return districts.scores(table[["relative", "low", "high"]].to_numpy().T, table["truth"].to_numpy())


def published_errors(trial: Trial) -> dict[str, float]:
    methods = drcli.ddm(trial.data).groupby("method", sort=False)["completeness"]
    known = ~np.isnan(trial.truth)
    return {
        str(method): districts.scores(np.array([values.to_numpy()[known]] * 3), trial.truth[known])["Error"]
        for method, values in methods
    }


def _print(title: str, rows: dict[str, dict[str, float]]) -> None:
    table = pd.DataFrame(rows).T
    table.loc["Mean"] = table.mean()
    print_table(
        title, ["Set", *table.columns], [[str(name), *(f"{v:.1f}" for v in row)] for name, row in table.iterrows()]
    )


def main(constants_without: Callable[[str], Constants] = fit_fewer_kinds.fit_without) -> None:
    if not REFERENCE.exists():
        print("The reference data are absent, so the flawed censuses are not scored.\n")
        return
    trials = {name.replace("_", " ").capitalize(): districts.flawed(name) for name in districts.FLAWED}
    tables = {name: figures(trial, constants_without) for name, trial in trials.items()}
    _print("The share registered", {name: share_scores(table) for name, table in tables.items()})
    thinned = [name for name in tables if "thinned" in name]
    _print(
        "The relative figure, alone",
        {name: relative_scores(tables[name]) | published_errors(trials[name]) for name in thinned},
    )


if __name__ == "__main__":
    main()
