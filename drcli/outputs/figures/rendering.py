"""A chart as a figure, and as PNG or SVG bytes. The same chart gives the same bytes."""

from __future__ import annotations

import io
import logging
import math
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter

from ...messages.language import current
from .canvas import Chart

_FONT = "DejaVu Sans"
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e8e8e8",
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "text.parse_math": False,  # a $ in a label is a dollar sign
    "svg.fonttype": "none",  # the viewer's fonts then draw any script
    "svg.hashsalt": "drcli",
}
_LINE_INCHES = 0.21
logging.getLogger("matplotlib").setLevel(logging.ERROR)


@contextmanager
def _styled(fonts: list[str]) -> Iterator[None]:
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        matplotlib.rcParams.update(
            {key: matplotlib.rcParamsDefault[key] for key in matplotlib.rcParamsDefault if key != "backend"}
        )
        matplotlib.rcParams.update(_STYLE | {"font.family": [_FONT, *fonts]})
        yield


def _fonts(file_format: str, names: str) -> list[str]:
    return fonts_for(names)[0] if file_format == "png" else ["Verdana", "sans-serif"]


def finished(chart: Chart, file_format: str = "png", names: str = "") -> Figure:
    """The chart with its title and legend. `names` is the users' text that it may show, for which a PNG needs fonts."""
    with _styled(_fonts(file_format, names)):
        figure = chart.draw()
        place = textwrap.shorten(chart.location, 200, placeholder="...")
        _localise_ticks(figure)
        _add_title_and_legend(figure, f"{place}: {chart.title}" if place else chart.title)
    return figure


def _localise_ticks(figure: Figure) -> None:
    if marks := current().marks:
        for axes in figure.axes:
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(_Localised(axis.get_major_formatter(), marks))


def _add_title_and_legend(figure: Figure, title: str) -> None:
    """The figure grows to make room above and below its panels. Widths and heights are in inches."""
    width, height = figure.get_size_inches()
    title_lines = textwrap.wrap(title, int(width * 9.5))
    legend: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        legend |= dict(zip(labels, handles, strict=True))
    longest_label = max(map(len, legend), default=0)
    columns = max(int(width / (0.75 + 0.07 * longest_label)), 1)
    legend_height = 0.17 + _LINE_INCHES * math.ceil(len(legend) / columns) if legend else 0.0
    new_height = legend_height + height + 0.12 + _LINE_INCHES * len(title_lines)

    figure.set_size_inches(width, new_height)
    for axes in figure.axes:
        left, bottom, across, up = axes.get_position().bounds
        axes.set_position((left, (legend_height + bottom * height) / new_height, across, up * height / new_height))
    figure.text(0.015, (legend_height + height) / new_height, "\n".join(title_lines), size=11, va="bottom")
    if legend:
        anchor = 0.5, legend_height / new_height
        figure.legend(legend.values(), legend, loc="upper center", bbox_to_anchor=anchor, ncols=columns, frameon=False)


def render(chart: Chart, file_format: str, names: str = "") -> bytes:
    figure = finished(chart, file_format, names)
    buffer = io.BytesIO()
    with _styled(_fonts(file_format, names)):
        metadata = {"Date": None, "Creator": None, "Format": None, "Type": None} if file_format == "svg" else None
        figure.savefig(buffer, format=file_format, dpi=130, metadata=metadata)
    return buffer.getvalue()


class _Localised(Formatter):
    """Another formatter's ticks, with the language's decimal mark."""

    def __init__(self, inner: Formatter, marks: dict[int, str]) -> None:
        self.inner, self.marks = inner, marks

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.inner(x, pos).translate(self.marks)

    def set_locs(self, locs: Any) -> None:
        self.inner.set_locs(locs)


@cache
def fonts_for(text: str) -> tuple[list[str], str]:
    """Installed fonts for the characters that the usual one lacks, and the characters that none has."""
    usual_font = font_manager.get_font(font_manager.findfont(_FONT))
    lacking = {ord(char) for char in text} - usual_font.get_charmap().keys()
    fonts = []
    installed = sorted(font_manager.fontManager.ttflist, key=lambda font: ("Sans" not in font.name, font.fname))
    for font in installed:
        if not lacking:
            break
        try:
            drawn = lacking & font_manager.get_font(font.fname).get_charmap().keys()
        except (OSError, RuntimeError):  # removed, or not a font that can be drawn
            continue
        if drawn and "Last Resort" not in font.name and not font.name.startswith(("cm", "STIX")):
            fonts.append(font.name)
            lacking -= drawn
    return fonts, "".join(map(chr, sorted(lacking)))
