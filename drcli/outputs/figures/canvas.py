"""What all figures share: colours, panels, legends and labels that do not collide.

Margins are fixed, in inches: an automatic layout would draw each figure twice.
"""

from __future__ import annotations

import io
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...common.arrays import Array
from ...messages.language import later, tr
from ..wording import METHOD_NAMES, SEX_NAMES, method_name, period, sex_name

# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers differ too.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
RED = "#D55E00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
GREY = "#666666"
_COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, "black", GREY)
_MARKERS = "osDvP<X>"
WIDTH = 9.0
_LEFT, _RIGHT, _ABOVE, _BELOW = 0.8, 0.15, 0.32, 0.55  # around each panel
COMPLETENESS = later("Completeness (%)")
LABEL_POINTS = 7.5


@dataclass(frozen=True)
class Chart:
    name: str  # for its file
    title: str
    draw: Callable[[], Figure]
    location: str = ""


class _Shown(Figure):
    def _repr_png_(self) -> bytes:
        """This lets a notebook show the figure without pyplot."""
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


def look(number: int) -> dict[str, Any]:
    return {"color": _COLOURS[number % len(_COLOURS)], "marker": _MARKERS[number % len(_MARKERS)]}


def method_look(method: str) -> dict[str, Any]:
    return look(list(METHOD_NAMES).index(method)) | {"label": method_name(method)}


def sex_look(sex: str) -> dict[str, Any]:
    return look(list(SEX_NAMES).index(sex)) | {"label": sex_name(sex)}


def sexes_in(frame: pd.DataFrame) -> list[str]:
    return [sex for sex in SEX_NAMES if (frame["sex"] == sex).any()]


def by_period(frame: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    for (date1, date2), rows in frame.groupby(["date1", "date2"]):
        yield period({"date1": date1, "date2": date2}), rows


def panels(
    titles: Sequence[str], x_label: str, y_label: str, columns: int = 2, height: float = 3.1
) -> tuple[Figure, list[Axes]]:
    """A figure with a panel for each title. `height` is that of one row of panels, in inches."""
    columns = min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    width = WIDTH if columns > 1 else 0.8 * WIDTH
    figure = _Shown(figsize=(width, rows * height))
    column_width = width / columns
    plot_width = column_width - _LEFT - _RIGHT
    plot_height = height - _ABOVE - _BELOW
    all_axes = []
    for number, title in enumerate(titles):
        row, column = divmod(number, columns)
        left = (column * column_width + _LEFT) / width
        bottom = (rows - 1 - row + _BELOW / height) / rows
        axes = figure.add_axes((left, bottom, plot_width / width, plot_height / height / rows))
        axes.set_title(title, y=1)
        axes.set(xlabel=tr(x_label), ylabel=tr(y_label))
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10], integer=True))
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10], integer=True))
        axes.xaxis.set_label_coords(0.5, -0.27 / plot_height)
        axes.yaxis.set_label_coords(-0.5 / plot_width, 0.5)
        all_axes.append(axes)
    return figure, all_axes


def panels_by_sex(frame: pd.DataFrame, x_label: str, y_label: str) -> tuple[Figure, dict[str, Axes]]:
    """A panel for each sex, side by side and on one scale."""
    sexes = sexes_in(frame)
    figure, axes = panels([sex_name(sex) for sex in sexes], x_label, y_label, columns=3)
    for panel in axes[1:]:
        panel.sharex(axes[0])
        panel.sharey(axes[0])
    return figure, dict(zip(sexes, axes, strict=True))


def panels_by_series(frame: pd.DataFrame, x_label: str, y_label: str) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
    """A panel for each period and sex, each with its rows."""
    titles, series_rows = [], []
    for period_name, rows in by_period(frame):
        for sex in sexes_in(rows):
            titles.append(f"{sex_name(sex)}, {period_name}")
            series_rows.append(rows[rows["sex"] == sex])
    figure, axes = panels(titles, x_label, y_label, columns=max(len(sexes_in(frame)), 2), height=2.8)
    return figure, list(zip(axes, series_rows, strict=True))


class PercentScale:
    """An axis of completeness. An extreme value is marked at the axis's end, so that the others can still be read."""

    def __init__(self, usual: Iterable[float]) -> None:
        values = np.array([value for value in usual if np.isfinite(value)] or [1.0])
        self.ceiling = max(150.0, 150 * float(np.median(values)))

    def __call__(self, ratios: Any) -> Array:
        return np.clip(100 * np.asarray(ratios, dtype=float), 0, self.ceiling)

    def plot(self, axes: Axes, x: Any, ratios: Any, **style: Any) -> None:
        y = self(ratios)
        beyond = y >= self.ceiling
        axes.plot(x, np.where(beyond, np.nan, y), **style)
        if beyond.any():
            axes.plot(np.asarray(x)[beyond], y[beyond], "^", color=style["color"], markersize=7, markerfacecolor="none")
            axes.plot([], [], "^", color=GREY, markersize=7, markerfacecolor="none", label=tr("Above the scale"))

    @staticmethod
    def finish(all_axes: Iterable[Axes]) -> None:
        """Draw a line at 100%. Show at least 92% to 104%, so that a small difference does not look large."""
        for axes in all_axes:
            axes.axhline(100, color="black", linewidth=0.7, zorder=1)
            axes.update_datalim([(0, 92), (0, 104)], updatex=False)
            axes.autoscale_view()


class _Box(NamedTuple):
    """A rectangle on the figure, in printer's points."""

    left: float
    bottom: float
    right: float
    top: float

    def contains(self, box: _Box) -> bool:
        return self.left < box.left and self.bottom < box.bottom and box.right < self.right and box.top < self.top

    def overlaps(self, box: _Box) -> bool:
        return self.left < box.right and box.left < self.right and self.bottom < box.top and box.bottom < self.top


def label_points(axes: Axes, x: Any, y: Any, labels: Iterable[str]) -> None:
    """Put each label beside its point where there is room, and where it cannot be taken for another point's."""
    axes.autoscale_view()
    points_per_pixel = 72 / axes.figure.dpi
    positions = axes.transData.transform(np.column_stack([x, y])) * points_per_pixel
    panel = _Box(*np.array(axes.bbox.extents) * points_per_pixel)
    taken = [_Box(across - 2.5, up - 2.5, across + 2.5, up + 2.5) for across, up in positions]
    for (across, up), data_x, data_y, label in zip(positions, x, y, labels, strict=True):
        distances = np.hypot(positions[:, 0] - across, positions[:, 1] - up)
        if (distances < 4.5).sum() > 1:
            continue
        width = _label_width(label)
        # Try above left, below right, above right and below left.
        for dx, dy in ((-width - 3, 2), (3, -LABEL_POINTS - 2), (4, 2), (-width - 4, -LABEL_POINTS - 2)):
            box = _Box(across + dx, up + dy, across + dx + width, up + dy + LABEL_POINTS)
            if panel.contains(box) and not any(map(box.overlaps, taken)):
                taken.append(box)
                side, offset = ("left", dx) if dx > 0 else ("right", dx + width)
                axes.annotate(
                    label, (data_x, data_y), (offset, dy + 1), textcoords="offset points", ha=side, size=LABEL_POINTS
                )
                break


def _label_width(label: str) -> float:
    """Roughly, in printer's points. Chinese, Japanese and Korean characters are wider than others."""
    return sum(1.05 if ord(char) > 0x2E80 else 0.62 for char in label) * LABEL_POINTS
