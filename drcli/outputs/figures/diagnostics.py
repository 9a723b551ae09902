"""The plots by which the death distribution methods are judged."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...messages.language import later, tr
from .canvas import (
    BLUE,
    COMPLETENESS,
    GREY,
    RED,
    PercentScale,
    label_points,
    method_look,
    panels_by_series,
)

_RATES = later("Registered death rate at x+ (per 1,000)")
_COHORT = (later("Registered deaths of the cohort x+ (per 1,000)"), later("Fall of the cohort (per 1,000)"))
LINE_AXES = {
    "ggb": (_RATES, later("Entries less growth (per 1,000)")),
    "bgb": (_RATES, later("Entry rate (per 1,000)")),
    **dict.fromkeys(("trussell-menken", "preston-hill", "brass-survival"), _COHORT),
}


def line_and_points(details: pd.DataFrame, method: str) -> Figure:
    figure, series = panels_by_series(details, *LINE_AXES[method])
    for axes, rows in series:
        rows = rows.drop_duplicates("age")
        last_age_used = rows.loc[rows["used"].astype(bool), "age"].max()
        rows = rows[rows["age"] <= last_age_used + 10]  # the rates of older ages would dwarf the rest
        x, y, fitted = (1000 * rows[name].to_numpy(dtype=float) for name in ("x", "y", "fitted"))
        is_used = rows["used"].to_numpy(dtype=bool)
        axes.plot(x[is_used], y[is_used], "o", color=BLUE, label=tr("Ages used"), zorder=3)
        axes.plot(x[~is_used], y[~is_used], "o", color=GREY, markerfacecolor="white", label=tr("Ages not used"))
        axes.plot(x, fitted, color=RED, label=tr("Fitted line"), zorder=1.8)
        diagonal = [0, x.max()]
        axes.plot(diagonal, diagonal, ":", color="black", label=tr("Slope if every death were registered"), zorder=1.7)
        ages = [str(age) for age in rows["age"]]
        label_points(axes, x[::-1], y[::-1], ages[::-1])  # the oldest first
    return figure


def ratios_by_age(details: pd.DataFrame) -> Figure:
    figure, series = panels_by_series(details, tr("Age (years)"), COMPLETENESS)
    scale = PercentScale(details["y"])
    methods = list(dict.fromkeys(details["method"]))
    for axes, series_rows in series:
        for method in methods:
            rows = series_rows[series_rows["method"] == method].drop_duplicates("age")
            fitted_rows = rows[rows["used"].astype(bool)]
            scale.plot(axes, rows["age"], rows["y"], markerfacecolor="white", **method_look(method) | {"label": None})
            scale.plot(axes, fitted_rows["age"], fitted_rows["y"], **method_look(method))
        axes.plot([], [], "o", color=GREY, markerfacecolor="white", label=tr("Ages not used"))
        if axes is not series[0][0]:
            axes.sharey(series[0][0])
    scale.finish(axes for axes, _ in series)
    return figure


def sensitivity(ranges: pd.DataFrame) -> Figure:
    """A run of points for each first age, within which the last age rises to the right."""
    figure, series = panels_by_series(ranges, tr("First age of the range (years)"), COMPLETENESS)
    scale = PercentScale(ranges["completeness"])
    for axes, series_rows in series:
        for method, rows in series_rows.groupby("method", sort=False):
            lower, upper = (rows[name].to_numpy(dtype=float) for name in ("age_lower", "age_upper"))
            middle_upper = (lower + 35 + upper.max()) / 2
            x = lower + 0.15 * (upper - middle_upper)
            # A NaN breaks the line where the first age changes.
            gaps = np.flatnonzero(np.diff(lower)) + 1
            x = np.insert(x, gaps, np.nan)
            y = np.insert(rows["completeness"].to_numpy(), gaps, np.nan)
            scale.plot(axes, x, y, markersize=3, **method_look(str(method)))
        axes.set_xticks(sorted(set(series_rows["age_lower"])))
        axes.grid(False, axis="x")
        if axes is not series[0][0]:
            axes.sharey(series[0][0])
    scale.finish(axes for axes, _ in series)
    return figure
