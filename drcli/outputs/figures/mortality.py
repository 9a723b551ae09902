"""One place's old-age mortality: registered, from DCMD, and in the model life tables."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from ...messages.language import tr
from .canvas import BLUE, RED, panels_by_series, panels_by_sex


def old_age_over_time(dcmd: pd.DataFrame, annual: pd.DataFrame, values: pd.DataFrame) -> Figure:
    figure, by_sex = panels_by_sex(dcmd, tr("Year"), tr("15q60 (deaths per 1,000 aged 60)"))
    for sex, axes in by_sex.items():
        periods, years, registered = (frame[frame["sex"] == sex] for frame in (dcmd, annual, values))
        registered = registered.dropna(subset="q15_60_registered")
        middle = (periods["date1"] + periods["date2"]) / 2
        axes.plot(middle, 1000 * periods["q15_60"], "o", color=BLUE, label=tr("DCMD, by period"))
        axes.plot(years["year"] + 0.5, 1000 * years["q15_60"], color=BLUE, label=tr("DCMD, by year"))
        if len(registered):
            time = registered["year"] + np.where(registered["basis"] == "census-year", 0.5, 0)
            axes.plot(time, 1000 * registered["q15_60_registered"], "s--", color=RED, label=tr("Registered"))
        axes.update_datalim([(middle.mean(), 0)])
        axes.autoscale_view()
    next(iter(by_sex.values())).set_ylim(bottom=0)
    return figure


def death_rates(two_inputs: pd.DataFrame, three_inputs: pd.DataFrame) -> Figure:
    """The two model life tables' death rates. They start at age 45, because the tables are the same below 60."""
    both = pd.concat([two_inputs.assign(inputs=2), three_inputs.assign(inputs=3)])
    figure, series = panels_by_series(both, tr("Age (years)"), tr("Deaths per 1,000 (log scale)"))
    for axes, series_rows in series:
        for inputs, style, colour, label in ((2, "s--", RED, tr("Two inputs")), (3, "o-", BLUE, tr("Three inputs"))):
            rows = series_rows[
                (series_rows["inputs"] == inputs) & (series_rows["age"] >= 45) & (series_rows["age"] <= 85)
            ]
            axes.plot(rows["age"] + 2.5, 1000 * rows["mx"], style, color=colour, markersize=3, label=label)
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, position: f"{value:g}"))
        axes.yaxis.set_minor_locator(NullLocator())
    return figure
