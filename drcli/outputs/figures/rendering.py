"""A chart as PNG or SVG bytes. The same chart gives the same bytes."""

from __future__ import annotations

import io
import logging
import textwrap
import warnings
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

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


def render(chart: Chart, form: str, titled: bool = True, names: str = "") -> bytes:
    """`names` is the users' text that the chart may show, for which a PNG needs fonts."""
    fonts = [_FONT, *(fonts_for(names)[0] if form == "png" else ["Verdana", "sans-serif"])]
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE | {"font.family": fonts})
        figure = chart.draw()
        width, height = figure.get_size_inches()
        above = _add_title(figure, chart) if titled else 0
        buffer, box = io.BytesIO(), Bbox([[0, -_add_legend(figure)], [width, height + above]])
        metadata = {"Date": None, "Creator": None, "Format": None, "Type": None} if form == "svg" else None
        figure.savefig(buffer, format=form, dpi=130, bbox_inches=box, metadata=metadata)
    return buffer.getvalue()


def _add_title(figure: Figure, chart: Chart) -> float:
    """Above the panels; returns the inches that it takes."""
    place = textwrap.shorten(chart.location, 200, placeholder="...")
    lines = textwrap.wrap(f"{place}: {chart.title}" if place else chart.title, int(figure.get_figwidth() * 9.5))
    figure.text(0.015, 1, "\n".join(lines), size=11, va="bottom")
    return 0.12 + _LINE_INCHES * len(lines)


def _add_legend(figure: Figure) -> float:
    """Below the panels, each label once; returns the inches that it takes."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if not entries:
        return 0
    columns = max(int(figure.get_figwidth() / (0.75 + 0.07 * max(map(len, entries)))), 1)
    figure.legend(entries.values(), entries, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=columns, frameon=False)
    return 0.17 + _LINE_INCHES * -(-len(entries) // columns)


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
