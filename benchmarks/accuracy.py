"""Every method's error against a known truth, as Markdown tables: `make accuracy`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

import drcli
from drcli.common.arrays import Array
from drcli.methods.estimate.constants import Constants, fitted
from drcli.methods.estimate.estimator import judged
from drcli.settings.options import Estimate

from . import districts, fit_fewer_kinds
from .scenarios import REFERENCE, REPORTING_SEED, Trial, misreported, simulated
from .tables import print_table

PLACES = 25


def estimator(trial: Trial, constants: Constants, pool: bool = False) -> Array:
    """The estimate and its interval, as (3, series); NaN where a series is skipped."""
    judgement = judged(trial.data, Estimate(pool=pool), constants)
    with np.errstate(all="ignore"):
        return np.where(judgement.notes.skipped, np.nan, [judgement.completeness, judgement.low, judgement.high])


def left_out(trial: Trial, pool: bool = False) -> Array:
    """Each series estimated with constants that were fitted without its country."""
    countries = districts.countries_of(trial)
    estimates = np.full((3, len(countries)), np.nan)
    for country in dict.fromkeys(countries):
        estimates[:, countries == country] = estimator(trial, fit_fewer_kinds.fit_without(country), pool)[
            :, countries == country
        ]
    return estimates


def pooled_coverage(trials: Iterable[Trial]) -> float:
    return float(np.mean([districts.scores(estimator(t, fitted(), pool=True), t.truth)["Coverage, %"] for t in trials]))


def changed_coverage() -> list[Trial]:
    return [districts.simulated(s, coverage=(1, 0.96)[:: (-1) ** s], coverage_error=0.005) for s in range(100, 112)]


def failing_districts() -> tuple[float, float, float]:
    """Pooled, with every twentieth district's deaths halved: coverage of all and of those, and their share found.

    One is found if its whole interval lies below the median district.
    """
    covered, failing, detected = [], [], []
    for trial in (districts.simulated(seed, 60, failing=20) for seed in range(120, 130)):
        estimate, low, high = estimator(trial, fitted(), pool=True)
        covered.append((low <= trial.truth) & (trial.truth <= high))
        failing.append(trial.data.periods.location % 20 == 0)
        detected.append(high < np.nanmedian(estimate))
    halved = np.concatenate(failing)
    return (
        100 * np.mean(covered),
        100 * np.concatenate(covered)[halved].mean(),
        100 * np.concatenate(detected)[halved].mean(),
    )


def rank_against_linkage(pool: bool) -> float:
    data = districts.read(districts.CENSUS_COUNTED[0], deaths="annual")
    ours = drcli.estimate(data, pool=pool).groupby("location")["completeness"].mean()
    linked = pd.read_csv(REFERENCE / "expected" / "mesoregions_linkage_2015.csv", dtype={"location": str})
    return float(ours.corr(linked.set_index("location")["completeness"], method="spearman"))


def report_districts() -> None:
    rows = []
    for trial in map(districts.real, districts.SETS):
        alone = districts.scores(left_out(trial), trial.truth)
        pooled = districts.scores(left_out(trial, pool=trial.name != "countries"), trial.truth)
        rows.append([len(trial.truth), *alone.values(), *pooled.values()])
    names = [*(name.replace("_", " ").capitalize() for name in districts.SETS), "Mean"]
    cells = [[f"{row[0]:,.0f}", *(f"{v:.1f}" for v in row[1:])] for row in [*rows, np.mean(rows, axis=0)]]
    cells[-1][0], cells[-1][1], cells[-1][5] = "", *(f"{np.mean(rows, axis=0)[n]:.2f}" for n in (1, 5))
    headings = ["Set", "Series", *alone, *(f"Pooled: {name.lower()}" for name in alone)]
    print_table(
        "Real series, each country left out", headings, [[n, *row] for n, row in zip(names, cells, strict=True)]
    )
    complete = [districts.real(name, thinned=False) for name in districts.SETS if name != "countries"]
    least = min(districts.scores(left_out(trial, pool=True), trial.truth)["Coverage, %"] for trial in complete)
    checks = {
        "Coverage with a 4% change in census coverage, %": f"{pooled_coverage(changed_coverage()):.1f}",
        "Coverage on the complete districts, lowest set, %": f"{least:.1f}",
        "One district in twenty halved: coverage of all, of those, and those found, %": ", ".join(
            f"{v:.1f}" for v in failing_districts()
        ),
        "Spearman's correlation with the linkage, alone and pooled": ", ".join(
            f"{rank_against_linkage(p):.3f}" for p in (False, True)
        ),
    }
    print_table("Pooling", ["Check", "Result"], [list(row) for row in checks.items()])


def other_methods(trial: Trial) -> dict[str, Array]:
    ddm = drcli.ddm(trial.data, method="all")
    by_method = {str(method): rows["completeness"].to_numpy() for method, rows in ddm.groupby("method", sort=False)}
    icse = drcli.icse(trial.data)
    by_method["icse 60+"] = icse.loc[icse["ages"].fillna("60+") == "60+", "completeness"].to_numpy()
    by_method["mean of ggb, seg, ggbseg"] = (by_method["ggb"] + by_method["seg"] + by_method["ggbseg"]) / 3
    return by_method


def scores(trial: Trial, estimates: Array) -> pd.DataFrame:
    """Errors in points of completeness, a column for each method, and the estimator's intervals."""
    errors = {name: 100 * (values - trial.truth) for name, values in other_methods(trial).items()}
    estimate, low, high = estimates
    return pd.DataFrame(errors | {"estimate": 100 * (estimate - trial.truth)}).assign(
        covered=(low <= trial.truth) & (trial.truth <= high), half_width=50 * (high - low)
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
    patterned = misreported(REPORTING_SEED, PLACES)
    results[patterned.name] = scores(patterned, estimator(patterned, fitted()))
    if not REFERENCE.exists():
        print("The reference data are absent, so only simulated data are scored.\n")
        report(results)
        return
    countries = districts.real("countries")
    report(results | {"real countries": scores(countries, left_out(countries))})
    report_districts()


if __name__ == "__main__":
    main()
