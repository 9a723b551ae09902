"""What all figures share: colours, panels, legends and labels that do not collide.

Margins are fixed, in inches: an automatic layout would draw each figure twice.
"""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...common.arrays import Array
from ...messages.language import later, tr
from ..wording import METHOD_NAMES, SEX_NAMES, method_name, period, sex_name

# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers differ too.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
    "#666666",
)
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
        """A notebook then shows it without pyplot."""
        self.savefig(buffer := io.BytesIO(), format="png")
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
    columns = min(columns, len(titles))
    rows, width = -(-len(titles) // columns), WIDTH if columns > 1 else 0.8 * WIDTH
    figure, each = _Shown(figsize=(width, rows * height)), width / columns
    found = []
    for number, title in enumerate(titles):
        row, column = divmod(number, columns)
        axes = figure.add_axes(
            (
                (column * each + _LEFT) / width,
                (rows - 1 - row + _BELOW / height) / rows,
                (each - _LEFT - _RIGHT) / width,
                (height - _ABOVE - _BELOW) / height / rows,
            )
        )
        axes.set_title(title, y=1)
        axes.set(xlabel=tr(x_label), ylabel=tr(y_label))
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10], integer=True))
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10], integer=True))
        axes.xaxis.set_label_coords(0.5, -0.27 / (height - _ABOVE - _BELOW))
        axes.yaxis.set_label_coords(-0.5 / (each - _LEFT - _RIGHT), 0.5)
        found.append(axes)
    return figure, found


def panels_by_sex(frame: pd.DataFrame, x_label: str, y_label: str) -> tuple[Figure, dict[str, Axes]]:
    """Side by side, on one scale."""
    sexes = sexes_in(frame)
    figure, axes = panels([sex_name(sex) for sex in sexes], x_label, y_label, columns=3)
    for other in axes[1:]:
        other.sharex(axes[0])
        other.sharey(axes[0])
    return figure, dict(zip(sexes, axes, strict=True))


def panels_by_series(frame: pd.DataFrame, x_label: str, y_label: str) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
    """A panel for each period and sex."""
    groups = {
        (f"{sex_name(sex)}, {name}", number): rows[rows["sex"] == sex]
        for number, (name, rows) in enumerate(by_period(frame))
        for sex in sexes_in(rows)
    }
    figure, axes = panels([title for title, _ in groups], x_label, y_label, max(len(sexes_in(frame)), 2), 2.8)
    return figure, list(zip(axes, groups.values(), strict=True))


class PercentScale:
    """An axis of completeness. A wild value is drawn at its edge, and marked, so that the others stay legible."""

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
        """Mark 100%, and keep a few points of difference from filling the panel."""
        for axes in all_axes:
            axes.axhline(100, color="black", linewidth=0.7, zorder=1)
            axes.update_datalim([(0, 92), (0, 104)], updatex=False)
            axes.autoscale_view()


def label_points(axes: Axes, x: Any, y: Any, labels: Iterable[str]) -> None:
    """Put each label beside its point where there is room, and where it cannot be taken for another point's."""
    axes.autoscale_view()
    scale = 72 / axes.figure.dpi
    points = axes.transData.transform(np.column_stack([x, y])) * scale
    frame = np.array(axes.bbox.extents) * scale
    taken = [(px - 2.5, py - 2.5, px + 2.5, py + 2.5) for px, py in points]
    for (px, py), at_x, at_y, label in zip(points, x, y, labels, strict=True):
        if (np.hypot(*(points - (px, py)).T) < 4.5).sum() > 1:
            continue
        width = sum(1.05 if ord(char) > 0x2E80 else 0.62 for char in label) * LABEL_POINTS
        for dx, dy in ((-width - 3, 2), (3, -LABEL_POINTS - 2), (4, 2), (-width - 4, -LABEL_POINTS - 2)):
            box = (px + dx, py + dy, px + dx + width, py + dy + LABEL_POINTS)
            inside = box[0] > frame[0] and box[1] > frame[1] and box[2] < frame[2] and box[3] < frame[3]
            if inside and not any(box[0] < b[2] and b[0] < box[2] and box[1] < b[3] and b[1] < box[3] for b in taken):
                taken.append(box)
                side, offset = ("left", dx) if dx > 0 else ("right", dx + width)
                axes.annotate(
                    label, (at_x, at_y), (offset, dy + 1), textcoords="offset points", ha=side, size=LABEL_POINTS
                )
                break
