"""How large each error is expected to be. `make constants` fits constants.json anew."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

PATH = Path(__file__).with_name("constants.json")


@dataclass(frozen=True)
class Constants:
    """Standard deviations, as shares of a cohort unless said otherwise."""

    coverage: float  # the change in coverage between the censuses
    migration_peak: float  # unrecorded net migration in ten years, at age 25
    migration_floor: float  # and at any age
    migration_fall: float  # years of age in which the peak falls by 1/e
    migration_reach: float  # years of age over which migration keeps its sign
    noise: float  # each cohort's own error
    death_noise: float  # as a share of the cohort's deaths
    count_noise: float  # a multiple of the Poisson variance
    heaping: float  # the share of an age group that crosses its boundary, alike in all tables
    jitter: float  # the same, but in one census and at one boundary
    exaggeration: float  # years added to the ages of the old, alike in all tables
    death_exaggeration: float  # and in the deaths alone
    tilt: float  # the relative change in completeness per ten years of age
    disagreement: float  # what the interval takes from the spread of GGB, SEG and GGB-SEG
    residual: float  # the relative error of completeness that no cohort can reveal


@cache
def fitted() -> Constants:
    return Constants(**json.loads(PATH.read_text(encoding="ascii")))
