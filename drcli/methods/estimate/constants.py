"""How large each error is in each kind of series. `make constants` fits constants.json anew."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from ...common.arrays import Array
from .covariance import ERRORS, LEANINGS

PATH = Path(__file__).with_name("constants.json")


@dataclass(frozen=True)
class Constants:
    """A series is of one of several kinds, from a register with no migration to a district with poor censuses."""

    shares: Array  # (kinds): how common each is
    sizes: Array  # (kinds, errors): standard deviations, in the order of ERRORS
    leanings: Array  # (kinds, errors): mean shifts in years of age, in the order of LEANINGS
    poor: Array  # (kinds): 1 for those of poor censuses, else 0
    of_youth: float  # what a young population adds to the log odds of those kinds

    def shares_given(self, youth: Array) -> Array:
        """(series, kinds): how likely each kind is in a population so young, before its cohorts are seen."""
        odds = self.shares * np.exp(np.outer(youth * self.of_youth, self.poor))
        return np.asarray(odds / odds.sum(axis=1, keepdims=True))

    def with_coverage(self, census_error: float | None) -> Constants:
        """With the change in census coverage that the user gives, in every kind."""
        if census_error is None:
            return self
        return replace(self, sizes=np.where(np.array(ERRORS) == "coverage", census_error, self.sizes))

    def as_json(self) -> str:
        rows = {"shares": self.shares} | dict(zip(ERRORS + LEANINGS, [*self.sizes.T, *self.leanings.T], strict=True))
        rows |= {"poor": self.poor, "youth": np.array([self.of_youth])}
        lines = [f'  "{name}": [{", ".join(f"{value:.3g}" for value in row)}]' for name, row in rows.items()]
        return "{\n" + ",\n".join(lines) + "\n}\n"


@cache
def fitted() -> Constants:
    rows = json.loads(PATH.read_text(encoding="ascii"))
    sizes, leanings = (np.array([rows[name] for name in names]).T for names in (ERRORS, LEANINGS))
    return Constants(np.array(rows["shares"]), sizes, leanings, np.array(rows["poor"]), rows["youth"][0])
