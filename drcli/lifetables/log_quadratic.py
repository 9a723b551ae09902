"""The log-quadratic model (Wilmoth and others 2012), with the third input of Li and others (2018).

ln m(x) = a + b h + c h^2 + v k, where h = ln 5q0. The second input, 45q15, sets k. The third,
15q60, sets alpha: the rates from 60 up are multiplied by exp(alpha), then smoothed.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..common.arrays import Array, Mask
from ..data.notes import Notes
from ..data.series import BOTH
from ..messages import method_notes
from .arithmetic import ADULT, AGES, OLD, LifeTable, hazard, infant_probability, life_table, probability
from .coefficients import by_sex

USUAL_K = 4
LARGEST_K = 20
USUAL_Q5_0 = (0.001, 0.5)
_AT_60 = list(AGES).index(60)


@dataclass(frozen=True)
class Model:
    """Rates as (series, ages), NaN for a series that the model cannot reach."""

    rates: Array
    q5_0: Array
    sex: Array
    k: Array
    alpha: Array

    @property
    def q15_60(self) -> Array:
        return probability(self.rates[:, OLD])

    def life_table(self) -> LifeTable:
        return life_table(self.rates, self.q5_0, self.sex)


def two_inputs(q5_0: Array, q45_15: Array, sex: Array) -> Model:
    """Where 45q15 is NaN, k is 0: the one-input model. Both sexes take the mean coefficients."""
    table = by_sex("log_quadratic.csv")
    a, b, c, v = (np.vstack([table[..., n], table[..., n].mean(axis=0)])[sex] for n in range(1, 5))
    h = np.log(q5_0)[:, None]
    level = a + b * h + c * h**2
    adult_level, adult_v = level[:, ADULT], v[:, ADULT]
    k = _solve(lambda k: np.exp(adult_level + adult_v * k[:, None]), q45_15)
    k = np.where(np.isnan(q45_15), 0, np.where(np.abs(k) <= LARGEST_K, k, np.nan))
    model = Model(np.exp(level + v * k[:, None]), q5_0, sex, k, np.zeros(len(k)))
    return _if_coherent(model, infant_probability(model.rates[:, 0], sex) < q5_0)


def three_inputs(model: Model, q15_60: Array) -> Model:
    """Where 15q60 is NaN, the two-input rates stay."""
    near = model.rates[:, _AT_60 - 1 : _AT_60 + 3]
    alpha = _solve(lambda alpha: _raised(near, alpha)[:, 1:], q15_60)
    rates = model.rates.copy()
    given = ~np.isnan(q15_60)
    rates[given, _AT_60 - 1 :] = _raised(rates[given, _AT_60 - 1 :], alpha[given])
    raised = Model(rates, model.q5_0, model.sex, model.k, np.where(given, alpha, 0))
    return _if_coherent(raised, ((rates[:, 2:] > 0) & (rates[:, 2:] < 4)).all(axis=1))


def _raised(rates: Array, alpha: Array) -> Array:
    """Equations 13, 18 and 19, on rates from age 55 up."""
    rates = rates.copy()
    rates[:, 1:] *= np.exp(alpha)[:, None]
    step = rates[:, 1] - np.sqrt(rates[:, 0] * rates[:, 2])
    rates[:, 1] -= step
    rates[:, 3:] += step[:, None]
    return rates


def _if_coherent(model: Model, coherent: Mask) -> Model:
    return Model(
        np.where(np.reshape(coherent, (-1, 1)), model.rates, np.nan), model.q5_0, model.sex, model.k, model.alpha
    )


def _solve(rates_at: Callable[[Array], Array], target: Array) -> Array:
    """The parameter at which the rates give the target probability; NaN if there is none.

    The log of the summed hazard is almost linear in it, so secant steps converge in a few turns.
    """
    wanted = np.log(-np.log1p(-target))

    def miss(parameter: Array) -> Array:
        return np.log(hazard(rates_at(parameter)).sum(axis=1)) - wanted

    previous, parameter = np.zeros(len(target)), np.full(len(target), 0.1)
    before = miss(previous)
    for _ in range(50):
        now = miss(parameter)
        moving = np.abs(now) > 1e-13
        if not moving.any():
            break
        step = np.clip(np.nan_to_num(now * (parameter - previous) / (now - before)), -5, 5)
        previous, before, parameter = parameter, now, np.where(moving, parameter - step, parameter)
    return np.where(np.abs(now) < 1e-11, parameter, np.nan)


def explain(model: Model, notes: Notes, where: Mask = True) -> None:
    """Warn of inputs unlike those that the model was fitted to."""
    notes.add(
        where & (np.abs(model.k) > USUAL_K),
        method_notes.MODEL_STRETCHED(k=np.round(model.k, 1)),
    )
    unusual = (model.q5_0 < USUAL_Q5_0[0]) | (model.q5_0 > USUAL_Q5_0[1])
    notes.add(where & unusual, method_notes.UNUSUAL_5Q0)
    notes.add(where & (model.sex == BOTH), method_notes.MODEL_FOR_BOTH_SEXES)
