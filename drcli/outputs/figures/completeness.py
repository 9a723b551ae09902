"""One place's completeness over time and by age, after figures 2 to 4 of Li and Gerland (2019)."""

from __future__ import annotations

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
    every = pd.concat(
        [frame[["sex", "date1", "date2", "completeness"]] for frame in (estimate, icse, ddm) if len(frame)]
    )
    figure, by_sex = panels_by_sex(every, tr("Year"), COMPLETENESS)
    scale = PercentScale(every["completeness"])
    ranges = sorted(set(icse["ages"]), key=lambda ages: (len(ages), ages))
    ranges = [*[ages for ages in ranges if "-" in ages][:3], *[ages for ages in ranges if "+" in ages][:1]]
    hollow = {"markerfacecolor": "white", "linestyle": "--"}
    lines = [
        (icse[icse["ages"] == ages], look(n) | hollow | {"color": _ICSE_COLOURS[n], "label": f"ICSE {ages}"})
        for n, ages in enumerate(ranges)
    ]
    for method, rows in ddm.groupby("method", sort=False):
        lines.append((rows.drop_duplicates(["sex", "date1", "date2"]), method_look(str(method))))
    step = 0.05 * (every["date2"] - every["date1"]).min()
    for sex, axes in by_sex.items():
        _recommended(axes, estimate[estimate["sex"] == sex], scale)
        for n, (rows, style) in enumerate(lines):
            rows = rows[rows["sex"] == sex].sort_values("date1")
            middle = (rows["date1"] + rows["date2"]) / 2 + step * (n - (len(lines) - 1) / 2)
            scale.plot(axes, middle, rows["completeness"], linewidth=0.9, **style)
        axes.set_xlim(every["date1"].min() - 1, every["date2"].max() + 1)
    scale.finish(by_sex.values())
    return figure


def _recommended(axes: Axes, rows: pd.DataFrame, scale: PercentScale) -> None:
    for row in rows.to_dict("records"):
        dates = [row["date1"], row["date2"]]
        scale.plot(axes, dates, [row["completeness"]] * 2, color="black", linewidth=2.2, label=tr("Recommended"))
        band = scale(row["low"]), scale(row["high"])
        axes.fill_between(dates, *band, color="black", alpha=0.13, linewidth=0, label=tr("95% interval"))
        scale.plot(
            axes, np.linspace(row["date1"], row["date2"], 12)[[1, -2]], [row["high"]] * 2, color=GREY, linestyle="none"
        )


def by_year(annual: pd.DataFrame, target: float) -> Figure:
    """A line for each source. Only the first has its interval drawn, or the bands would hide each other."""
    figure, by_sex = panels_by_sex(annual, tr("Year"), COMPLETENESS)
    scale, sources = PercentScale(annual["completeness"]), list(dict.fromkeys(annual["source"]))
    sources.sort(key=lambda source: source != "censuses")
    for sex, axes in by_sex.items():
        for n, source in enumerate(sources):
            rows = annual[(annual["sex"] == sex) & (annual["source"] == source)]
            years, name = rows["year"].to_numpy(dtype=float), source_name(source)
            scale.plot(axes, years, rows["completeness"], markersize=2.5, label=f" {name}", **look(n))
            if n == 0 and rows["low"].notna().any():
                band = scale(rows["low"]), scale(rows["high"])
                axes.fill_between(
                    years, *band, color=look(n)["color"], alpha=0.15, linewidth=0, label=tr("95% interval")
                )
        axes.axhline(100 * target, color="black", linestyle="--", linewidth=0.9, label=tr("Target"))
    scale.finish(by_sex.values())
    return figure


def icse_by_age(icse: pd.DataFrame) -> Figure:
    figure, by_sex = panels_by_sex(icse, tr("Ages of the cohort (years)"), COMPLETENESS)
    scale = PercentScale(icse["completeness"])
    ranges = sorted(set(icse["ages"]), key=lambda ages: ("+" in ages, int(ages.rstrip("+").split("-")[0]), ages))
    periods = list(by_period(icse))
    for sex, axes in by_sex.items():
        for n, (name, rows) in enumerate(periods):
            rows = rows[rows["sex"] == sex]
            x = np.array([ranges.index(ages) for ages in rows["ages"]]) + 0.7 * ((n + 0.5) / len(periods) - 0.5)
            axes.vlines(x, scale(rows["low"]), scale(rows["high"]), color=look(n)["color"], linewidth=1)
            scale.plot(axes, x, rows["completeness"], linestyle="none", label=name, **look(n))
        every = -(-len(ranges) * len(by_sex) // 16)
        axes.set_xticks(range(0, len(ranges), every), ranges[::every], size=8)
        axes.grid(False, axis="x")
    scale.finish(by_sex.values())
    return figure


def error_range(icse: pd.DataFrame, census_error: float) -> Figure:
    """The curves of the paper's figure 2, with each estimate at its cohort's survival."""
    figure, (axes,) = panels([""], tr("Survival ratio of the cohort"), tr("Error of the ICSE estimate (%)"), height=3.4)
    survival = np.linspace(0, 0.995, 300)
    share = number(100 * census_error, "g")
    sides = tr("First census misses {share}%", share=share), tr("Second census misses {share}%", share=share)
    for bound, side, style in zip(
        completeness_range(np.ones(len(survival)), survival, census_error), sides, "-:", strict=True
    ):
        error = np.divide(100, bound, out=np.full(len(bound), np.nan), where=bound > 0) - 100
        axes.plot(survival, error, style, color="black", label=side)
    reach = 5.0
    for sex in sexes_in(icse):
        rows = icse[(icse["sex"] == sex) & (icse["low"] > 0)]
        errors = [100 * (rows["completeness"] / rows[bound] - 1) for bound in ("low", "high")]
        axes.plot(np.tile(rows["survival"], 2), np.concatenate(errors), linestyle="none", **sex_look(sex))
        reach = max(reach, errors[0].max()) if len(rows) else reach
    reach = min(2 * reach, 100)
    axes.axhline(0, color="black", linewidth=0.7)
    axes.set(xticks=np.linspace(0, 1, 6), xlim=(0, 1), ylim=(-reach, reach))
    return figure


def error_table(errors: pd.DataFrame) -> Figure:
    """The first sixteen pairs of undercounts in `drcli errors`."""
    figure, (axes,) = panels([""], tr("Survival ratio of the cohort"), tr("Error of the ICSE estimate (%)"), height=3.8)
    for n, (_, rows) in enumerate(list(errors.groupby(["u1", "u2"], sort=False))[:16]):
        u1, u2 = rows["u1"].iloc[0], rows["u2"].iloc[0]
        rows = rows.sort_values("survival")
        error = 100 * rows["completeness_error"].where(np.isfinite(rows["completeness_error"]))
        label = tr("Censuses miss {first}% and {second}%", first=number(100 * u1, "g"), second=number(100 * u2, "g"))
        axes.plot(rows["survival"], error, linestyle="-" if n < 8 else "--", label=label, **look(n))
    axes.axhline(0, color="black", linewidth=0.7)
    axes.set_ylim(top=min(axes.get_ylim()[1], 100))
    return figure
