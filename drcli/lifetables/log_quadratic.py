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
    """ln m(x) = a(x) + b(x) h + c(x) h^2 + v(x) k, with h = ln 5q0, and k solved to give 45q15. Arguments are (series).

    Where 45q15 is NaN, k is 0, which is the one-input model. Both sexes take the mean coefficients.
    """
    a, b, c, v = (_coefficient(column, sex) for column in range(1, 5))
    h = np.log(q5_0)[:, None]
    level = a + b * h + c * h**2
    adult_level, adult_v = level[:, ADULT], v[:, ADULT]
    k = _solve(lambda k: np.exp(adult_level + adult_v * k[:, None]), q45_15)
    k = np.where(np.abs(k) <= LARGEST_K, k, np.nan)
    k = np.where(np.isnan(q45_15), 0, k)
    model = Model(np.exp(level + v * k[:, None]), q5_0, sex, k, np.zeros(len(k)))
    return _if_coherent(model, infant_probability(model.rates[:, 0], sex) < q5_0)


def _coefficient(column: int, sex: Array) -> Array:
    """One column of the published table, as (series, ages)."""
    male_and_female = by_sex("log_quadratic.csv")[..., column]
    return np.vstack([male_and_female, male_and_female.mean(axis=0)])[sex]


def three_inputs(model: Model, q15_60: Array) -> Model:
    """The model with alpha solved so that it gives `q15_60`, which is (series). Where that is NaN, the rates stay."""
    rates_55_to_74 = model.rates[:, _AT_60 - 1 : _AT_60 + 3]
    alpha = _solve(lambda alpha: _raised(rates_55_to_74, alpha)[:, 1:], q15_60)
    rates = model.rates.copy()
    has_15q60 = ~np.isnan(q15_60)
    rates[has_15q60, _AT_60 - 1 :] = _raised(rates[has_15q60, _AT_60 - 1 :], alpha[has_15q60])
    raised = Model(rates, model.q5_0, model.sex, model.k, np.where(has_15q60, alpha, 0))
    return _if_coherent(raised, ((rates[:, 2:] > 0) & (rates[:, 2:] < 4)).all(axis=1))


def _raised(rates: Array, alpha: Array) -> Array:
    """Multiply the rates from 60 up by exp(alpha), and smooth the step at 60 (equations 13, 18 and 19).

        step = m(60) - sqrt(m(55) m(65))

    The step is taken from m(60), and added to the rates from 70 up. `rates` is (series, ages), from age 55.
    """
    rates = rates.copy()
    rates[:, 1:] *= np.exp(alpha)[:, None]
    step = rates[:, 1] - np.sqrt(rates[:, 0] * rates[:, 2])
    rates[:, 1] -= step
    rates[:, 3:] += step[:, None]
    return rates


def _if_coherent(model: Model, coherent: Mask) -> Model:
    """The model, with NaN for the rates of the series that are not `coherent`."""
    rates = np.where(np.reshape(coherent, (-1, 1)), model.rates, np.nan)
    return Model(rates, model.q5_0, model.sex, model.k, model.alpha)


def _solve(rates_at: Callable[[Array], Array], target: Array) -> Array:
    """The parameter at which the rates give the target probability; NaN if there is none.

    The log of the summed hazard is almost linear in it, so secant steps converge in a few turns.
    """
    target_log_hazard = np.log(-np.log1p(-target))

    def gap_at(parameter: Array) -> Array:
        return np.log(hazard(rates_at(parameter)).sum(axis=1)) - target_log_hazard

    previous_parameter = np.zeros(len(target))
    parameter = np.full(len(target), 0.1)
    previous_gap = gap_at(previous_parameter)
    for _ in range(50):
        gap = gap_at(parameter)
        moving = np.abs(gap) > 1e-13
        if not moving.any():
            break
        secant_step = gap * (parameter - previous_parameter) / (gap - previous_gap)
        step = np.clip(np.nan_to_num(secant_step), -5, 5)
        previous_parameter, previous_gap = parameter, gap
        parameter = np.where(moving, parameter - step, parameter)
    return np.where(np.abs(gap) < 1e-11, parameter, np.nan)


def explain(model: Model, notes: Notes, where: Mask = True) -> None:
    """Warn of inputs unlike those that the model was fitted to."""
    notes.add(
        where & (np.abs(model.k) > USUAL_K),
        method_notes.MODEL_STRETCHED(k=np.round(model.k, 1)),
    )
    unusual = (model.q5_0 < USUAL_Q5_0[0]) | (model.q5_0 > USUAL_Q5_0[1])
    notes.add(where & unusual, method_notes.UNUSUAL_5Q0)
    notes.add(where & (model.sex == BOTH), method_notes.MODEL_FOR_BOTH_SEXES)
