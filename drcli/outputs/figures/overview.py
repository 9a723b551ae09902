"""All places in one figure."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ...messages.language import tr
from ..wording import CATEGORY_NAMES
from .canvas import BLUE, COMPLETENESS, GREY, PercentScale, label_points, panels, panels_by_sex, sex_look, sexes_in

MOST_LABELS = 30
_HIGHEST_INDEX = 30
_CORNERS = {"I": ("top", "right"), "II": ("top", "left"), "III": ("bottom", "left"), "IV": ("bottom", "right")}


def _crowd(size: int) -> dict[str, Any]:
    """Many points are drawn small and faint, and as one picture."""
    if size > 2000:
        return {"linestyle": "none", "markersize": 2, "alpha": 0.3, "rasterized": True}
    return {"linestyle": "none", "markersize": 5, "alpha": 0.75}


def _names(locations: pd.Series) -> list[str]:
    return [_short_name(name) for name in locations]


def _short_name(name: str) -> str:
    """At most 24 characters, cut between words if that is possible."""
    if len(name) <= 24:
        return name
    return textwrap.shorten(name, 24, placeholder="") or name[:24]


def quadrants(cases: pd.DataFrame, threshold: float) -> Figure:
    """Figure 2 of Li, Mi and Tang: the axes cross at the threshold and at a significance index of 0."""
    figure, (axes,) = panels(
        [""], tr("Mean completeness (%)"), tr("Significance index (log scale above 1)"), height=4.6
    )
    x = PercentScale(cases["completeness"])(cases["completeness"])
    y = np.minimum(cases["significance_index"].to_numpy(), _HIGHEST_INDEX)
    off_scale = (x < 100 * cases["completeness"].to_numpy()) | (y == _HIGHEST_INDEX)
    for sex in sexes_in(cases):
        is_of_sex = (cases["sex"] == sex).to_numpy()
        axes.plot(x[is_of_sex], y[is_of_sex], **sex_look(sex), **_crowd(len(cases)))
    if off_scale.any():
        style: dict[str, Any] = {"markersize": 10, "markerfacecolor": "none", "color": GREY}
        axes.plot(x[off_scale], y[off_scale], "o", label=tr("Beyond the scale"), **style)
    axes.set_yscale("symlog", linthresh=1, linscale=0.7)
    axes.set_yticks([-1, 0, 1, 3, 10, 30])
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, position: f"{value:g}".replace("-", "−")))
    origin = 100 * threshold
    left, right = min(x.min(), origin - 10), max(x.max(), origin + 10)
    room = 0.14 * (right - left)
    axes.set(xlim=(left - room / 2, right + room), ylim=(-1.7, 2.5 * max(y.max(), 1.5)))
    axes.axvline(origin, color="black", linewidth=0.9)
    axes.axhline(0, color="black", linewidth=0.9)
    for category, (vertical, horizontal) in _CORNERS.items():
        across = 0.99 if horizontal == "right" else 0.01
        up = 0.99 if vertical == "top" else 0.01
        name = tr(CATEGORY_NAMES[category])
        axes.text(across, up, name, transform=axes.transAxes, weight="bold", ha=horizontal, va=vertical)
    if len(cases) <= MOST_LABELS:
        label_points(axes, x, y, _names(cases["location"]))
    return figure


def pairs_of_sexes(results: pd.DataFrame) -> pd.DataFrame:
    keys = [name for name in ("location", "date1", "date2") if name in results]
    male, female = (results.loc[results["sex"] == sex, [*keys, "completeness"]] for sex in "mf")
    return male.merge(female, on=keys, suffixes=("_m", "_f"))


def female_against_male(pairs: pd.DataFrame) -> Figure:
    figure, (axes,) = panels([""], tr("Male completeness (%)"), tr("Female completeness (%)"), height=4.6)
    scale = PercentScale(pairs["completeness_m"])
    x, y = scale(pairs["completeness_m"]), scale(pairs["completeness_f"])
    ends = np.array([min(x.min(), y.min(), 90), max(x.max(), y.max(), 100)])
    ends = ends + np.array([-0.06, 0.06]) * np.ptp(ends)
    axes.plot(ends, ends, color="black", linewidth=0.7, label=tr("Equal for both sexes"))
    beyond = np.maximum(x, y) >= scale.ceiling
    axes.plot(x[~beyond], y[~beyond], marker="o", color=BLUE, **_crowd(len(pairs)))
    if beyond.any():
        axes.plot(x[beyond], y[beyond], "^", color=BLUE, markerfacecolor="none", label=tr("Beyond the scale"))
    axes.set(xlim=tuple(ends), ylim=tuple(ends))
    if len(pairs) <= MOST_LABELS:
        label_points(axes, x, y, _names(pairs["location"]))
    return figure


def distribution(results: pd.DataFrame) -> Figure:
    scale = PercentScale(results["completeness"])
    values = scale(results["completeness"])
    x_label = COMPLETENESS
    if values.max() >= scale.ceiling:
        x_label = tr("Completeness (%); the last bar holds all above {value}", value=round(scale.ceiling))
    figure, by_sex = panels_by_sex(results, x_label, tr("Number of series"))
    edges = np.linspace(min(values.min(), 80), max(values.max(), 110), 31)
    for sex, axes in by_sex.items():
        axes.hist(values[results["sex"] == sex], edges.tolist(), color=sex_look(sex)["color"], rwidth=0.9)
        axes.axvline(100, color="black", linewidth=0.7)
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    return figure
