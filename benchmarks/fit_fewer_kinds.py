"""The last stage of fitting the estimator's constants, which writes them into the package: `make constants`.

Kinds that are much alike are merged. The fewer kinds are then adjusted until they give the figures and the errors that
all fifteen gave. The truths play no part in it.
"""

from __future__ import annotations

import sys
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax

from drcli.common.arrays import Array
from drcli.methods.estimate.constants import PATH, Constants

from . import fit_poor_kinds, scenarios
from .fit_constants import LEANING
from .fit_poor_kinds import Cases, Fits, every_case, fits_of

# By their positions among the fifteen. Each further merger that was tried cost over 0.15 points on some set.
MERGED = ((0, 3), (1,), (2, 5), (4, 10), (6,), (7,), (8, 11), (9,), (12,), (13,), (14,))
USUAL_ERROR = 0.04  # a difference in the figure is weighed by the geometric mean of this and the series' own error
OF_ERRORS, OF_SERIES = 0.3, 0.002  # the weights of the errors and of the series' own probability, beside the figures'
RESTRAINT, STEPS = 2e-5, 100


def merged(constants: Constants) -> Constants:
    belongs = np.array([np.isin(np.arange(len(constants.shares)), group) for group in MERGED])
    shares = belongs @ constants.shares
    weights = belongs * constants.shares / shares[:, None]
    sizes = (weights @ np.sqrt(constants.sizes)) ** 2
    poor = np.round(weights @ constants.poor)
    return Constants(shares, sizes, weights @ constants.leanings, poor, constants.of_youth)


def _averaged(fits: Fits, prior: Array) -> tuple[Array, Array, Array]:
    """The kinds' weights, and the slope and its variance as columns."""
    weights = softmax(np.log(prior) + fits.log_likelihood, axis=1)
    slope = (weights * fits.slope).sum(axis=1, keepdims=True)
    variance = (weights * (fits.variance + (fits.slope - slope) ** 2)).sum(axis=1, keepdims=True)
    return weights, slope, variance


def _distance(batch: Cases, aim: tuple[Array, ...], counted: Array, constants: Constants) -> tuple[float, Array]:
    """How far these constants' slopes and variances lie from the `aim`; and the gradient of that by the steps."""
    _, aimed_slope, aimed_variance = aim
    fits, back = fits_of(batch, constants.sizes, constants.leanings)
    prior = constants.shares_given(batch.youth)
    weights, slope, variance = _averaged(fits, prior)
    unit = USUAL_ERROR * np.abs(aimed_slope) * np.sqrt(aimed_variance)
    log_ratio = np.log(variance / aimed_variance) / 2
    of_series = logsumexp(np.log(prior) + fits.log_likelihood, axis=1, keepdims=True)
    value = (counted * ((slope - aimed_slope) ** 2 / unit + OF_ERRORS * log_ratio**2 - OF_SERIES * of_series)).sum()

    by_slope, by_variance = counted * 2 * (slope - aimed_slope) / unit, counted * OF_ERRORS * log_ratio / variance
    apart = fits.slope - slope
    by_marginal = weights * (
        by_slope * apart + by_variance * (fits.variance + apart**2 - variance) - OF_SERIES * counted
    )
    by_odds = by_marginal + OF_SERIES * counted * prior
    by_size, by_leaning = back(Fits(by_marginal, weights * (by_slope + 2 * by_variance * apart), weights * by_variance))
    by_youth = by_odds @ constants.poor @ batch.youth
    return float(value), np.concatenate(
        [by_odds.sum(axis=0), by_size.ravel(), LEANING * by_leaning.ravel(), [by_youth]]
    )


@cache
def fit_without(country: str = "") -> Constants:
    every_kind = fit_poor_kinds.fit_without(country)
    start, batches = merged(every_kind), []
    total = sum(batch.weights.sum() for batch in every_case())
    for batch in every_case():
        aim = _averaged(fits_of(batch, every_kind.sizes, every_kind.leanings)[0], every_kind.shares_given(batch.youth))
        batches.append((batch, aim, (batch.weights * (batch.countries != country) / total)[:, None]))
    cuts = np.cumsum([len(start.shares), start.sizes.size, start.leanings.size])

    def constants(steps: Array) -> Constants:
        shares, sizes, leanings, of_youth = np.split(steps, cuts)
        return replace(
            start,
            shares=softmax(np.log(start.shares) + shares),
            sizes=start.sizes * np.exp(sizes.reshape(start.sizes.shape)),
            leanings=start.leanings + LEANING * leanings.reshape(start.leanings.shape),
            of_youth=start.of_youth + of_youth[0],
        )

    def loss(steps: Array) -> tuple[float, Array]:
        values, gradients = zip(*(_distance(*batch, constants(steps)) for batch in batches), strict=True)
        return RESTRAINT * steps @ steps + sum(values), 2 * RESTRAINT * steps + sum(gradients)

    return constants(minimize(loss, np.zeros(cuts[-1] + 1), jac=True, method="L-BFGS-B", options={"maxiter": STEPS}).x)


def main() -> None:
    if not scenarios.REFERENCE.exists():
        sys.exit("The reference data are absent. Constants fitted without them do badly on real data.")
    PATH.write_text(fit_without().as_json())
    print(PATH.read_text())


if __name__ == "__main__":
    main()
