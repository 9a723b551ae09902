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
        rows = rows[rows["age"] <= rows.loc[rows["used"].astype(bool), "age"].max() + 10]  # the oldest dwarf the rest
        x, y, fitted = (1000 * rows[name].to_numpy(dtype=float) for name in ("x", "y", "fitted"))
        used = rows["used"].to_numpy(dtype=bool)
        axes.plot(x[used], y[used], "o", color=BLUE, label=tr("Ages used"), zorder=3)
        axes.plot(x[~used], y[~used], "o", color=GREY, markerfacecolor="white", label=tr("Ages not used"))
        axes.plot(x, fitted, color=RED, label=tr("Fitted line"), zorder=1.8)
        axes.plot(
            [0, x.max()], [0, x.max()], ":", color="black", label=tr("Slope if every death were registered"), zorder=1.7
        )
        label_points(axes, x[::-1], y[::-1], [str(age) for age in rows["age"]][::-1])
    return figure


def ratios_by_age(details: pd.DataFrame) -> Figure:
    figure, series = panels_by_series(details, tr("Age (years)"), COMPLETENESS)
    scale, methods = PercentScale(details["y"]), list(dict.fromkeys(details["method"]))
    for axes, own in series:
        for method in methods:
            rows = own[own["method"] == method].drop_duplicates("age")
            used = rows[rows["used"].astype(bool)]
            scale.plot(axes, rows["age"], rows["y"], markerfacecolor="white", **method_look(method) | {"label": None})
            scale.plot(axes, used["age"], used["y"], **method_look(method))
        axes.plot([], [], "o", color=GREY, markerfacecolor="white", label=tr("Ages not used"))
        if axes is not series[0][0]:
            axes.sharey(series[0][0])
    scale.finish(axes for axes, _ in series)
    return figure


def sensitivity(ranges: pd.DataFrame) -> Figure:
    """A run of points for each first age, within which the last age rises to the right."""
    figure, series = panels_by_series(ranges, tr("First age of the range (years)"), COMPLETENESS)
    scale = PercentScale(ranges["completeness"])
    for axes, own in series:
        for method, rows in own.groupby("method", sort=False):
            lower, upper = (rows[name].to_numpy(dtype=float) for name in ("age_lower", "age_upper"))
            x = lower + 0.15 * (upper - (lower + 35 + upper.max()) / 2)
            gaps = np.flatnonzero(np.diff(lower)) + 1
            x, y = (np.insert(values, gaps, np.nan) for values in (x, rows["completeness"].to_numpy()))
            scale.plot(axes, x, y, markersize=3, **method_look(str(method)))
        axes.set_xticks(sorted(set(own["age_lower"])))
        axes.grid(False, axis="x")
        if axes is not series[0][0]:
            axes.sharey(series[0][0])
    scale.finish(axes for axes, _ in series)
    return figure
