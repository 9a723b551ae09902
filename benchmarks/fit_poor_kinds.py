"""The second stage of fitting the estimator's constants: the kinds of series with poor censuses.

The kinds of the first stage stay as they are. This stage adds three, and the weight of a young population as a sign of
them. It maximises the probability of the truths. Those of the real, flawed censuses are only models' figures,
so they are given an error of their own: otherwise the fit would blame the estimator for it, and double the intervals.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax

from drcli.common.arrays import Array
from drcli.messages.catalogue import Effect
from drcli.methods.estimate.additions import ADDITIONS
from drcli.methods.estimate.censuses import as_estimated, youth
from drcli.methods.estimate.constants import Constants
from drcli.methods.estimate.covariance import ERRORS, LEANINGS, MIGRATIONS, Covariances, covariances
from drcli.methods.estimate.drafts import blocks
from drcli.methods.estimate.identity import follow
from drcli.methods.estimate.regression import FREEDOM, first_guess

from . import districts, fit_constants, scenarios
from .scenarios import Trial

MIGRATION_SIZES = (0.3, 1.2, 3)  # one poor kind for each, as factors on the first stage's guesses
_OF_AGES = ("heaping", "exaggeration", "exaggeration at death", "jitter")
AGE_ERRORS, CENSUS_ERRORS = 5, 3
OWN_SIZES = {"open cohort": 0.03}
LEANINGS_GUESSED, LEANING_UNIT = (0.45, 0.4), 0.3  # years of age
YOUTH_GUESSED, LOG_ODDS_GUESSED = 2, -3
REFERENCE_ERROR, FLAWED_WEIGHT = 0.06, 8
UNSEEN = ADDITIONS[0].size
RESTRAINT, OF_SERIES, STEPS = 0.001, 0.02, 40
TAIL = 5  # the degrees of freedom of each kind's error in the slope


class Fits(NamedTuple):
    """Each kind's fit of each series, as (series, kinds)."""

    log_likelihood: Array
    slope: Array
    variance: Array


@dataclass(frozen=True)
class Cases:
    errors: Covariances
    dying: Array
    falling: Array
    youth: Array
    slope: Array  # the true one
    truth_error: float
    weights: Array
    countries: Array


def cases(trial: Trial, weight: float, most: int = 10**6, truth_error: float = 0) -> list[Cases]:
    """A sample of the series whose tables pass their checks, with this weight in all."""
    periods = as_estimated(trial.data.periods)
    sound = ~np.isnan(trial.truth) & ~periods.notes.merged(periods.death_notes).have_effect(Effect.BLOCKS)
    rows = np.random.default_rng(0).permutation(np.flatnonzero(sound))[:most]
    countries, batches = districts.countries_of(trial), []
    for block in blocks(periods.take(rows)):
        with np.errstate(all="ignore"):
            cohorts = follow(block)
        scale, index = first_guess(cohorts), rows[block.index]
        dying, falling = cohorts.deaths * scale / cohorts.size, cohorts.fall / cohorts.size
        slope, weights = 1 / (trial.truth[index] * scale[:, 0]), np.full(len(block), weight / len(rows))
        batches.append(
            Cases(
                covariances(cohorts, dying, scale),
                dying,
                falling,
                youth(block),
                slope,
                truth_error,
                weights,
                countries[index],
            )
        )
    return batches


@cache
def every_case() -> list[Cases]:
    seed = scenarios.FITTING_SEED
    weighted = [(trial, 1.3) for trial in scenarios.simulated(seed, 3)[:-1]]
    weighted += [(scenarios.simulated(seed, 12)[-1], 4), (scenarios.misreported(seed, 6), 1.5)]
    weighted += [(districts.simulated(number, 6), 0.2) for number in range(12)]
    batches = [batch for trial, weight in weighted for batch in cases(trial, weight)]
    for name in districts.SETS:
        batches += cases(districts.real(name), 2 if name == "countries" else 1, 100)
    batches += cases(districts.flawed("countries_thinned"), FLAWED_WEIGHT, truth_error=REFERENCE_ERROR)
    return batches + cases(districts.flawed("mexico_states_thinned"), FLAWED_WEIGHT / 4, 60, REFERENCE_ERROR)


def fits_of(batch: Cases, sizes: Array, leanings: Array) -> tuple[Fits, Callable[[Fits], tuple[Array, Array]]]:
    """As in `regression.fit`; and what carries a gradient by the fits back to the sizes' logs and the leanings."""
    covariance = batch.errors.mixed(sizes)
    precision, count = np.linalg.inv(covariance), batch.dying.shape[1]
    x, y = batch.dying[:, None, :, None], (batch.falling[:, None] - leanings @ batch.errors.leanings)[..., None]
    px = precision @ x
    xx = (px * x).sum(axis=(2, 3))
    slope = (px * y).sum(axis=(2, 3)) / xx
    residual = y - slope[..., None, None] * x
    pr = precision @ residual
    spread = FREEDOM + (pr * residual).sum(axis=(2, 3))
    power = (FREEDOM + count - 1) / 2
    likelihood = -np.linalg.slogdet(covariance)[1] / 2 - np.log(xx) / 2 - power * np.log(spread / FREEDOM)
    variance = spread / (FREEDOM + count - 3) / xx

    def back(by: Fits) -> tuple[Array, Array]:
        by_squares = ((by.variance * variance - by.log_likelihood * power) / spread)[..., None, None]
        by_xx = (-(by.log_likelihood / 2 + by.variance * variance) / xx)[..., None, None]
        by_xy = (by.slope / xx)[..., None, None]
        by_y = by_squares * 2 * pr + by_xy * px
        by_covariance = -by.log_likelihood[..., None, None] / 2 * precision - by_xx * px * px.swapaxes(2, 3)
        by_covariance -= (by_squares * pr + by_xy * px) * pr.swapaxes(2, 3)
        by_leaning = -np.einsum("skc,sec->ke", by_y[..., 0], batch.errors.leanings)
        return 2 * batch.errors.traces(by_covariance) * sizes**2, by_leaning

    return Fits(likelihood, slope, variance), back


def _objective(batch: Cases, first: Fits, weights: Array, constants: Constants) -> tuple[float, Array]:
    """The log probability of the truths, and in small part of the series; and its gradient by the steps."""
    poor = constants.poor > 0
    added, back = fits_of(batch, constants.sizes[poor], constants.leanings[poor])
    likelihood, slope, variance = (np.hstack(pair) for pair in zip(first, added, strict=True))
    prior, truth = constants.shares_given(batch.youth), batch.slope[:, None]
    marginal = np.log(prior) + likelihood
    width = (variance + (batch.truth_error**2 + UNSEEN**2) * truth**2) * (TAIL - 2)
    misfit = 1 + (slope - truth) ** 2 / width
    joint = marginal - np.log(width) / 2 - (TAIL + 1) / 2 * np.log(misfit)
    value = weights @ (logsumexp(joint, axis=1) + (OF_SERIES - 1) * logsumexp(marginal, axis=1))

    by_joint = softmax(joint, axis=1) * weights[:, None]
    by_marginal = by_joint + (OF_SERIES - 1) * softmax(marginal, axis=1) * weights[:, None]
    by_slope = -by_joint * (TAIL + 1) * (slope - truth) / width / misfit
    by_variance = by_joint * ((TAIL + 1) * (1 - 1 / misfit) - 1) / 2 * (TAIL - 2) / width
    by_odds = (by_marginal - OF_SERIES * weights[:, None] * prior)[:, poor]
    by_size, by_leaning = back(Fits(by_marginal[:, poor], by_slope[:, poor], by_variance[:, poor]))
    by_youth = by_odds.sum(axis=1) @ batch.youth
    parts = [by_odds.sum(axis=0), by_size.ravel(), LEANING_UNIT * by_leaning.ravel(), [by_youth]]
    return float(value), np.concatenate(parts)


def _guessed_sizes() -> Array:
    def size(name: str, moving: float) -> float:
        factor = AGE_ERRORS if name in _OF_AGES else CENSUS_ERRORS if name in fit_constants.OF_CENSUSES else 1
        return OWN_SIZES.get(name, fit_constants.START[name] * (moving if name in MIGRATIONS else factor))

    return np.array([[size(name, moving) for name in ERRORS] for moving in MIGRATION_SIZES])


def with_poor_kinds(first: Constants, without: str = "") -> Constants:
    guessed, kinds = _guessed_sizes(), len(MIGRATION_SIZES)
    batches = [
        (batch, fits_of(batch, first.sizes, first.leanings)[0], batch.weights * (batch.countries != without))
        for batch in every_case()
    ]
    total = sum(weights.sum() for _, _, weights in batches)

    def constants(steps: Array) -> Constants:
        odds, sizes, leanings, of_youth = np.split(steps, np.cumsum([kinds, guessed.size, kinds * len(LEANINGS)]))
        shares = np.append(first.shares, np.exp(LOG_ODDS_GUESSED + odds))
        return Constants(
            shares / shares.sum(),
            np.vstack([first.sizes, guessed * np.exp(sizes.reshape(kinds, -1))]),
            np.vstack([first.leanings, LEANINGS_GUESSED + LEANING_UNIT * leanings.reshape(kinds, -1)]),
            np.append(first.poor, np.ones(kinds)),
            YOUTH_GUESSED + of_youth[0],
        )

    def loss(steps: Array) -> tuple[float, Array]:
        trial = constants(steps)
        values, gradients = zip(*(_objective(*batch, trial) for batch in batches), strict=True)
        return RESTRAINT * steps @ steps - sum(values) / total, 2 * RESTRAINT * steps - sum(gradients) / total

    none = np.zeros(kinds + guessed.size + kinds * len(LEANINGS) + 1)
    return constants(minimize(loss, none, jac=True, method="L-BFGS-B", options={"maxiter": STEPS}).x)


@cache
def fit_without(country: str = "") -> Constants:
    in_first_stage = {name for trial in map(districts.real, districts.SETS) for name in districts.countries_of(trial)}
    return with_poor_kinds(fit_constants.fit_without(country if country in in_first_stage else ""), country)
