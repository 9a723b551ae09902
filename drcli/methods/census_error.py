"""How census undercounts distort ICSE (Li and Gerland 2019, equations 3, 5 and a.2)."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..common.arrays import Array
from ..settings.options import Errors

TABLE_1_UNDERCOUNTS = (0.01, 0.02, 0.03, 0.04, 0.05)


def deaths_error(survival: Array, u1: Array | float, u2: Array | float) -> Array:
    """The relative error in a cohort's deaths when the censuses miss the shares u1 and u2.

        error = (s u2 - u1) / (1 - s)

    s is the cohort's survival. The arguments broadcast against each other.
    """
    return (survival * u2 - u1) / (1 - survival)


def completeness_range(completeness: Array, survival: Array, error: float) -> tuple[Array, Array]:
    """The true completeness if the first census, or else the second, missed the share u = `error`.

        low = c (1 - s - u) / (1 - s), not below 0        high = c (1 - s + s u) / (1 - s)

    c is the estimate and s the survival. Both are (series, ages).
    """
    low = completeness * (1 + deaths_error(survival, error, 0))
    return np.maximum(low, 0), completeness * (1 + deaths_error(survival, 0, error))


def error_table(options: Errors) -> pd.DataFrame:
    """The relative errors for each survival s and pair of undercounts. The default pairs are the paper's (table 1).

    of completeness: (u1 - s u2) / (1 - s - u1 + s u2)        of survival: (u1 - u2) / (1 - u1)
    """
    if options.u1 or options.u2:
        pairs = [(u1, u2) for u1 in options.u1 or (0.0,) for u2 in options.u2 or (0.0,)]
    else:
        pairs = [(u, 0.0) for u in TABLE_1_UNDERCOUNTS] + [(0.0, u) for u in TABLE_1_UNDERCOUNTS]
    u1, u2, survival = np.array([(*pair, ratio) for pair in pairs for ratio in options.survival]).T
    deaths = deaths_error(survival, u1, u2)
    shrinks = 1 + deaths > 1e-12  # 1 - 0.95 - 0.05 is zero, though not in binary
    completeness = np.divide(0 - deaths, 1 + deaths, out=np.full(len(deaths), np.inf), where=shrinks)
    return pd.DataFrame(
        {
            "survival": survival,
            "u1": u1,
            "u2": u2,
            "completeness_error": completeness,
            "deaths_error": deaths,
            "survival_error": (u1 - u2) / (1 - u1),
        }
    )
