"""A chart as a figure, and as PNG or SVG bytes. The same chart gives the same bytes."""

from __future__ import annotations

import io
import logging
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


def _fonts(form: str, names: str) -> list[str]:
    return fonts_for(names)[0] if form == "png" else ["Verdana", "sans-serif"]


def finished(chart: Chart, form: str = "png", names: str = "") -> Figure:
    """With its title and legend. `names` is the users' text that the chart may show, for which a PNG needs fonts."""
    with _styled(_fonts(form, names)):
        figure = chart.draw()
        width, height = figure.get_size_inches()
        place = textwrap.shorten(chart.location, 200, placeholder="...")
        title = textwrap.wrap(f"{place}: {chart.title}" if place else chart.title, int(width * 9.5))
        entries: dict[str, Any] = {}
        for axes in figure.axes:
            handles, labels = axes.get_legend_handles_labels()
            entries |= dict(zip(labels, handles, strict=True))
            for axis in (axes.xaxis, axes.yaxis) if current().marks else ():
                axis.set_major_formatter(_Localised(axis.get_major_formatter(), current().marks))
        columns = max(int(width / (0.75 + 0.07 * max(map(len, entries), default=0))), 1)
        below = (0.17 + _LINE_INCHES * -(-len(entries) // columns)) * bool(entries)
        total = below + height + 0.12 + _LINE_INCHES * len(title)
        figure.set_size_inches(width, total)
        for axes in figure.axes:
            x, y, across, up = axes.get_position().bounds
            axes.set_position((x, (below + y * height) / total, across, up * height / total))
        figure.text(0.015, (below + height) / total, "\n".join(title), size=11, va="bottom")
        if entries:
            anchor = 0.5, below / total
            figure.legend(
                entries.values(), entries, loc="upper center", bbox_to_anchor=anchor, ncols=columns, frameon=False
            )
    return figure


def render(chart: Chart, form: str, names: str = "") -> bytes:
    figure, buffer = finished(chart, form, names), io.BytesIO()
    with _styled(_fonts(form, names)):
        metadata = {"Date": None, "Creator": None, "Format": None, "Type": None} if form == "svg" else None
        figure.savefig(buffer, format=form, dpi=130, metadata=metadata)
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
    lacking = {ord(char) for char in text} - font_manager.get_font(font_manager.findfont(_FONT)).get_charmap().keys()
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
