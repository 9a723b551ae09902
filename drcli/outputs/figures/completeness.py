"""One place's completeness over time and by age, after figures 2 to 4 of Li and Gerland (2019)."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...messages.language import number, tr
from ...methods.census_error import completeness_range
from ..wording import source_name
from .canvas import (
    COMPLETENESS,
    GREY,
    PURPLE,
    RED,
    SKY,
    PercentScale,
    by_period,
    look,
    method_look,
    panels,
    panels_by_sex,
    sex_look,
    sexes_in,
)

_ICSE_COLOURS = (RED, PURPLE, SKY, GREY)


def over_time(estimate: pd.DataFrame, icse: pd.DataFrame, ddm: pd.DataFrame) -> Figure:
    columns = ["sex", "date1", "date2", "completeness"]
    all_rows = pd.concat([frame[columns] for frame in (estimate, icse, ddm) if len(frame)])
    figure, by_sex = panels_by_sex(all_rows, tr("Year"), COMPLETENESS)
    scale = PercentScale(all_rows["completeness"])
    lines = _icse_lines(icse)
    for method, rows in ddm.groupby("method", sort=False):
        lines.append((rows.drop_duplicates(["sex", "date1", "date2"]), method_look(str(method))))
    step = 0.05 * (all_rows["date2"] - all_rows["date1"]).min()
    for sex, axes in by_sex.items():
        _recommended(axes, estimate[estimate["sex"] == sex], scale)
        for position, (rows, style) in enumerate(lines):
            rows = rows[rows["sex"] == sex].sort_values("date1")
            middle = (rows["date1"] + rows["date2"]) / 2
            shift = step * (position - (len(lines) - 1) / 2)  # so that the points do not hide each other
            scale.plot(axes, middle + shift, rows["completeness"], linewidth=0.9, **style)
        axes.set_xlim(all_rows["date1"].min() - 1, all_rows["date2"].max() + 1)
    scale.finish(by_sex.values())
    return figure


def _icse_lines(icse: pd.DataFrame) -> list[tuple[pd.DataFrame, dict[str, Any]]]:
    """The rows and the style of the first three closed age ranges, and of the first open one."""
    ranges = sorted(set(icse["ages"]), key=lambda ages: (len(ages), ages))
    closed_ranges = [ages for ages in ranges if "-" in ages]
    open_ranges = [ages for ages in ranges if "+" in ages]
    hollow = {"markerfacecolor": "white", "linestyle": "--"}
    lines = []
    for position, ages in enumerate(closed_ranges[:3] + open_ranges[:1]):
        style = look(position) | hollow | {"color": _ICSE_COLOURS[position], "label": f"ICSE {ages}"}
        lines.append((icse[icse["ages"] == ages], style))
    return lines


def _recommended(axes: Axes, rows: pd.DataFrame, scale: PercentScale) -> None:
    for row in rows.to_dict("records"):
        dates = [row["date1"], row["date2"]]
        scale.plot(axes, dates, [row["completeness"]] * 2, color="black", linewidth=2.2, label=tr("Recommended"))
        band = scale(row["low"]), scale(row["high"])
        axes.fill_between(dates, *band, color="black", alpha=0.13, linewidth=0, label=tr("95% interval"))
        # These two points are seen only where the interval goes above the scale.
        near_the_ends = np.linspace(row["date1"], row["date2"], 12)[[1, -2]]
        scale.plot(axes, near_the_ends, [row["high"]] * 2, color=GREY, linestyle="none")


def by_year(annual: pd.DataFrame, target: float) -> Figure:
    """A line for each source. Only the first has its interval drawn, or the bands would hide each other."""
    figure, by_sex = panels_by_sex(annual, tr("Year"), COMPLETENESS)
    scale = PercentScale(annual["completeness"])
    sources = list(dict.fromkeys(annual["source"]))
    sources.sort(key=lambda source: source != "censuses")
    for sex, axes in by_sex.items():
        for position, source in enumerate(sources):
            rows = annual[(annual["sex"] == sex) & (annual["source"] == source)]
            years = rows["year"].to_numpy(dtype=float)
            scale.plot(
                axes, years, rows["completeness"], markersize=2.5, label=f" {source_name(source)}", **look(position)
            )
            if position == 0 and rows["low"].notna().any():
                band = scale(rows["low"]), scale(rows["high"])
                axes.fill_between(
                    years, *band, color=look(position)["color"], alpha=0.15, linewidth=0, label=tr("95% interval")
                )
        axes.axhline(100 * target, color="black", linestyle="--", linewidth=0.9, label=tr("Target"))
    scale.finish(by_sex.values())
    return figure


def icse_by_age(icse: pd.DataFrame) -> Figure:
    figure, by_sex = panels_by_sex(icse, tr("Ages of the cohort (years)"), COMPLETENESS)
    scale = PercentScale(icse["completeness"])
    ranges = sorted(set(icse["ages"]), key=_age_order)
    periods = list(by_period(icse))
    for sex, axes in by_sex.items():
        for position, (period_name, rows) in enumerate(periods):
            rows = rows[rows["sex"] == sex]
            shift = 0.7 * ((position + 0.5) / len(periods) - 0.5)  # the periods stand side by side
            x = np.array([ranges.index(ages) for ages in rows["ages"]]) + shift
            axes.vlines(x, scale(rows["low"]), scale(rows["high"]), color=look(position)["color"], linewidth=1)
            scale.plot(axes, x, rows["completeness"], linestyle="none", label=period_name, **look(position))
        tick_step = math.ceil(len(ranges) * len(by_sex) / 16)
        axes.set_xticks(range(0, len(ranges), tick_step), ranges[::tick_step], size=8)
        axes.grid(False, axis="x")
    scale.finish(by_sex.values())
    return figure


def _age_order(ages: str) -> tuple[bool, int, str]:
    """Closed ranges such as 60-64 come before open ones such as 60+. Each kind is in the order of its first age."""
    first_age = ages.rstrip("+").split("-")[0]
    return "+" in ages, int(first_age), ages


def error_range(icse: pd.DataFrame, census_error: float) -> Figure:
    """The curves of figure 2 of Li and Gerland (2019), with each estimate drawn at its cohort's survival ratio.

    error (%) = 100 * (estimate / true completeness - 1), if one of the censuses misses the share `census_error`.
    """
    figure, (axes,) = panels([""], tr("Survival ratio of the cohort"), tr("Error of the ICSE estimate (%)"), height=3.4)
    survival = np.linspace(0, 0.995, 300)
    share = number(100 * census_error, "g")
    labels = tr("First census misses {share}%", share=share), tr("Second census misses {share}%", share=share)
    bounds = completeness_range(np.ones(len(survival)), survival, census_error)
    for bound, label, style in zip(bounds, labels, ("-", ":"), strict=True):
        error = np.divide(100, bound, out=np.full(len(bound), np.nan), where=bound > 0) - 100
        axes.plot(survival, error, style, color="black", label=label)
    y_limit = 5.0
    for sex in sexes_in(icse):
        rows = icse[(icse["sex"] == sex) & (icse["low"] > 0)]
        errors = [100 * (rows["completeness"] / rows[bound] - 1) for bound in ("low", "high")]
        axes.plot(np.tile(rows["survival"], 2), np.concatenate(errors), linestyle="none", **sex_look(sex))
        if len(rows):
            y_limit = max(y_limit, errors[0].max())
    y_limit = min(2 * y_limit, 100)
    axes.axhline(0, color="black", linewidth=0.7)
    axes.set(xticks=np.linspace(0, 1, 6), xlim=(0, 1), ylim=(-y_limit, y_limit))
    return figure


def error_table(errors: pd.DataFrame) -> Figure:
    """The first sixteen pairs of undercounts in `drcli errors`."""
    figure, (axes,) = panels([""], tr("Survival ratio of the cohort"), tr("Error of the ICSE estimate (%)"), height=3.8)
    curves = [rows for _, rows in errors.groupby(["u1", "u2"], sort=False)]
    for position, rows in enumerate(curves[:16]):
        u1, u2 = rows["u1"].iloc[0], rows["u2"].iloc[0]
        rows = rows.sort_values("survival")
        error = 100 * rows["completeness_error"].where(np.isfinite(rows["completeness_error"]))
        label = tr("Censuses miss {first}% and {second}%", first=number(100 * u1, "g"), second=number(100 * u2, "g"))
        axes.plot(rows["survival"], error, linestyle="-" if position < 8 else "--", label=label, **look(position))
    axes.axhline(0, color="black", linewidth=0.7)
    axes.set_ylim(top=min(axes.get_ylim()[1], 100))
    return figure
