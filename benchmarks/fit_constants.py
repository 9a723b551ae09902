"""The first stage of fitting the estimator's constants: the kinds of series with fair or good censuses.

They maximise the probability that the estimator gives to the known truths, and in part that of the series
themselves. Every fit holds the simulated faults and provinces counted by real censuses, since the real series with
a known truth are registers and estimates with almost no census error.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax

from drcli.common.arrays import Array
from drcli.methods.ddm.analysis import usable_open_age
from drcli.methods.estimate.constants import Constants
from drcli.methods.estimate.covariance import ERRORS, LEANINGS, MIGRATIONS, Covariances, covariances
from drcli.methods.estimate.identity import follow
from drcli.methods.estimate.regression import FREEDOM, first_guess

from . import districts, scenarios
from .scenarios import FITTING_SEED, SCENARIOS, Trial

# Guesses from demographic experience. The fit is held near them, which keeps it from chasing a few countries.
START = {
    "coverage": 0.01,
    **dict(zip(MIGRATIONS, (0.04, 0.02, 0.02, 0.005, 0.005), strict=True)),
    "heaping": 0.01,
    "exaggeration": 0.08,
    "exaggeration at death": 0.15,
    "jitter": 0.003,
    "completeness by age": 0.007,
    "unseen": 0.01,
    "noise": 0.002,
    "counting": 0.5,
    "movers": 0.7,
    "chance in deaths": 0.8,
    "open cohort": 0.0,
}
KINDS = list(product((0.1, 0.5, 1.2, 3), (0.2, 1, 3)))
OF_CENSUSES = ("coverage", "heaping", "exaggeration", "exaggeration at death", "jitter", "noise", "counting", "unseen")
RESTRAINT = 0.01  # what a size must gain, in the mean log probability of all sets, to move by a factor of e
OF_SERIES = 0.04  # the weight of the series' own probability, beside that of their truths
MOST_SERIES = 150  # of each real set
LEANING = 0.15  # years of age that count as much as such a factor
STEPS = 50


@dataclass(frozen=True)
class Cases:
    errors: Covariances
    dying: Array
    falling: Array
    slope: Array  # the true one; NaN where it is not known
    weight: float


def start() -> Constants:
    sizes = [
        [
            size * (moving if name in MIGRATIONS else faults if name in OF_CENSUSES else 1)
            for name, size in START.items()
        ]
        for moving, faults in KINDS
    ]
    assert tuple(START) == ERRORS
    shares, leanings = np.full(len(sizes), 1 / len(sizes)), np.zeros((len(sizes), len(LEANINGS)))
    return Constants(shares, np.array(sizes), leanings, np.zeros(len(sizes)), 0)


def cases(trials: Sequence[Trial], weight: float, chosen: Array | None = None) -> list[Cases]:
    """These trials' series, with this weight in all; with `chosen`, a sample of those of a single trial."""
    rows = [np.arange(len(trial.truth)) for trial in trials]
    if chosen is not None:
        rows = [np.random.default_rng(0).permutation(np.flatnonzero(chosen))[:MOST_SERIES]]
    batches, series_weight = [], weight / max(sum(map(len, rows)), 1)
    periods = type(trials[0].data.periods).concat([t.data.periods.take(r) for t, r in zip(trials, rows, strict=True)])
    truth = np.concatenate([trial.truth[trial_rows] for trial, trial_rows in zip(trials, rows, strict=True)])
    for block in periods.blocks(usable_open_age(periods)):
        with np.errstate(all="ignore"):
            cohorts = follow(block)
        scale = first_guess(cohorts)
        dying = cohorts.deaths * scale / cohorts.size
        slope = 1 / (truth[block.index] * scale[:, 0])
        batches.append(
            Cases(covariances(cohorts, dying, scale), dying, cohorts.fall / cohorts.size, slope, series_weight)
        )
    return batches


@cache
def common_cases() -> list[Cases]:
    few, many = scenarios.simulated(FITTING_SEED, 7), scenarios.simulated(FITTING_SEED, 30)
    batches = cases(few[:-1], 5) + cases([many[SCENARIOS.index("migration")]], 1.5) + cases(many[-1:], 4)
    batches += cases([districts.simulated(seed, 12) for seed in range(16)], 2.5)
    for name in districts.CENSUS_COUNTED:
        data = districts.read(name, deaths="annual" if "brazil" in name else None)
        batches += cases([Trial(name, data, np.full(len(data.periods), np.nan))], 0.7, np.ones(len(data.periods), bool))
    return batches


def _log_probabilities(batch: Cases, constants: Constants) -> tuple[float, Array]:
    """The cases' part of the objective, and its gradient by the logs of the shares and sizes, and by the leanings."""
    covariance = batch.errors.mixed(constants.sizes)
    precision, count = np.linalg.inv(covariance), batch.dying.shape[1]
    base = np.log(constants.shares) - np.linalg.slogdet(covariance)[1] / 2
    x = batch.dying[:, None, :, None]
    y = (batch.falling[:, None] - constants.leanings @ batch.errors.leanings)[..., None]
    px, known = precision @ x, ~np.isnan(batch.slope)
    xx = (px * x).sum(axis=(2, 3))
    fitted = ((px * y).sum(axis=(2, 3)) / xx)[..., None, None]
    value, by_share, inner = 0.0, np.zeros(len(constants.shares)), np.zeros(covariance.shape)
    by_leaning = np.zeros(constants.leanings.shape)
    # With the slope at its truth; then with the slope integrated out, which divides that to give the posterior.
    for slope, freedom, factor in (
        (np.nan_to_num(batch.slope)[:, None, None, None], FREEDOM + count, known * 1.0),
        (fitted, FREEDOM + count - 1, OF_SERIES - known),
    ):
        residual = y - slope * x
        pulled = precision @ residual
        squares = (pulled * residual).sum(axis=(2, 3))
        logs = base - freedom / 2 * np.log1p(squares / FREEDOM) - (np.log(xx) / 2 if slope is fitted else 0)
        weights = softmax(logs, axis=1) * factor[:, None]
        value += float(logsumexp(logs, axis=1) @ factor)
        by_share += weights.sum(axis=0) - factor.sum() * constants.shares
        pull = (freedom / (FREEDOM + squares))[..., None, None] * pulled
        by_leaning += np.einsum("sk,skc,sec->ke", weights, pull[..., 0], batch.errors.leanings)
        outer = pull * pulled.swapaxes(2, 3) - precision
        outer += px * px.swapaxes(2, 3) / xx[..., None, None] if slope is fitted else 0
        inner += weights[..., None, None] * outer
    by_size = batch.errors.traces(inner) * constants.sizes**2
    gradient = np.concatenate([by_share, by_size.ravel(), LEANING * by_leaning.ravel()])
    return batch.weight * value, batch.weight * gradient


def fit(real: Sequence[Cases]) -> Constants:
    initial, batches = start(), [*common_cases(), *real]
    kinds, total = len(initial.shares), sum(batch.weight * len(batch.slope) for batch in batches)

    def constants(steps: Array) -> Constants:
        shares, sizes, leanings = np.split(steps, [kinds, kinds + initial.sizes.size])
        sizes = initial.sizes * np.exp(sizes.reshape(kinds, -1))
        return replace(initial, shares=softmax(shares), sizes=sizes, leanings=LEANING * leanings.reshape(kinds, -1))

    def loss(steps: Array) -> tuple[float, Array]:
        values, gradients = zip(*(_log_probabilities(batch, constants(steps)) for batch in batches), strict=True)
        restraint = RESTRAINT / kinds
        return restraint * steps @ steps - sum(values) / total, 2 * restraint * steps - sum(gradients) / total

    none = np.zeros(kinds + initial.sizes.size + initial.leanings.size)
    return constants(minimize(loss, none, jac=True, method="L-BFGS-B", options={"maxiter": STEPS}).x)


@cache
def fit_without(country: str = "") -> Constants:
    trials = [districts.real(name) for name in districts.SETS]
    chosen = [(trial, districts.countries_of(trial) != country) for trial in trials]
    batches = []
    for trial, rows in chosen:
        if rows.any():
            batches += cases([trial], 2 if trial.name == "countries" else 1, rows)
    return fit(batches)
