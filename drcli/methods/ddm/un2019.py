"""How R's DDM 1.0 differs from the textbook. That package gave table 3 of Li and Gerland (2019).

These variants are here only to replicate published work. The residual of `growth_balance` favours ranges
whose slope is near 1, and so pulls GGB towards 100%.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Array
from ...data.series import Block
from ...lifetables import coale_demeny
from .balance import Points
from .fits import AUTO_AGES, Fit
from .lines import rms
from .seg import Generations

METHODS = ("ggb", "seg", "ggbseg")


def valid_points(block: Block, values: Array) -> Array:
    """An open group at 75 counts as a point."""
    last_age = block.open_age if block.open_age <= AUTO_AGES[1] else block.open_age - 5
    return np.isfinite(values) & (block.ages > 0) & (block.ages <= last_age)


def growth_balance(block: Block, points: Points, used: Array, line: str) -> Fit:
    """For the line Y = a + bX, DDM 1.0 takes the residual as Y - a/b - X/b, and the census ratio as exp(t a/b)."""
    fit = points.fit(used, line)
    intercept = fit.intercept / fit.slope
    residual = rms(points.y - intercept[:, None] - points.x / fit.slope[:, None], used)
    return replace(fit, residual=residual, census_ratio=np.exp(intercept * block.periods.interval))


class LegacyGenerations(Generations):
    TABLE = coale_demeny.WEST_OF_DDM_1_0

    def open_group(self, deaths: Array, z: Array) -> Array:
        """N(A) = D(A) exp(z) - |z|^(1/3)."""
        return deaths * np.exp(z) - np.cbrt(np.abs(z))

    def valid(self, ratios: Array) -> Array:
        return valid_points(self.block, ratios)


def reported_completeness(method: str, fit: Fit) -> Array:
    """GGB-SEG is given relative to the second census."""
    return fit.completeness * np.sqrt(fit.census_ratio) if method == "ggbseg" else fit.completeness
