"""Drawing a chart with matplotlib, for reports and exports. A live page never imports this module."""

import io
import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from labkit.charts import fonts
from labkit.charts.model import ASPECT, Chart, Layer, opacity, outline
from labkit.charts.palette import shades
from labkit.charts.scales import tick_text
from labkit.text import printable, shortened

_MARKERS = {"circle": "o", "triangle-up": "^", "diamond": "D", "square": "s", "triangle-down": "v", "cross": "P"}
_STYLE: Any = {"font.size": 8.5, "text.parse_math": False, "svg.hashsalt": "labkit", "axes.unicode_minus": True}
# In inches: a chart without its caption, and one line of that. A report sets two side by side.
_WIDTH, _HEIGHT, _LINE = 4.7, 3.0, 0.15
_LETTERS = 78
# More points than this are drawn as a picture, also within an SVG.
_MOST_MARKERS = 1000


def figure(charts: Sequence[Chart], columns: int = 1) -> Figure:
    """The charts in a grid, each with its title, legend and notes."""
    charts = list(map(_drawable, charts))
    rows = max(-(-len(charts) // columns), 1)
    height = _HEIGHT + _LINE * max(map(_caption_lines, charts), default=0)
    with mpl.rc_context(_STYLE | {"font.family": fonts.for_text("".join(map(_words, charts))).families}):
        whole = Figure(figsize=(_WIDTH * columns, height * rows), layout="constrained")
        for chart, part in zip(charts, whole.subfigures(rows, columns, squeeze=False).flat, strict=False):
            _draw(chart, part)
    return whole


def image(charts: Sequence[Chart], kind: str, columns: int = 1, dpi: int = 150) -> bytes:
    """``kind`` is png or svg. The same charts always give the same bytes."""
    buffer = io.BytesIO()
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not|constrained_layout not")
        metadata: Any = {"Date": None} if kind == "svg" else None
        figure(charts, columns).savefig(buffer, format=kind, dpi=dpi, metadata=metadata)
    return buffer.getvalue()


def _words(chart: Chart) -> str:
    layers = (each for layer in chart.layers for each in (layer.label, *(layer.names * (layer.kind == "text"))))
    return "".join([chart.title, chart.stamp, chart.x.label, chart.y.label, *chart.x.names, *chart.notes, *layers])


def _drawable(chart: Chart) -> Chart:
    """Users name the series, so any text may be too long, hold control characters or need a font that there is not."""

    def plain(text: str, longest: int = _LETTERS) -> str:
        return printable(shortened(text, longest)).replace("\t", " ")

    layers = [replace(each, label=plain(each.label), names=tuple(map(plain, each.names))) for each in chart.layers]
    x, notes = replace(chart.x, names=tuple(map(plain, chart.x.names))), [plain(n, 8 * _LETTERS) for n in chart.notes]
    chart = replace(chart, title=plain(chart.title, 2 * _LETTERS), x=x, layers=layers, notes=notes)
    chart.notes.extend(filter(None, [fonts.for_text(_words(chart)).warning]))
    return chart


def _note_lines(chart: Chart) -> list[str]:
    return [line for note in chart.notes for line in textwrap.wrap(note, _LETTERS)]


def _legend_columns(chart: Chart) -> int:
    return max(1, min(6, _LETTERS // (max((len(layer.label) for layer in chart.legend), default=1) + 7)))


def _caption_lines(chart: Chart) -> int:
    return len(_note_lines(chart)) + -(-len(chart.legend) // _legend_columns(chart))


def _draw(chart: Chart, part: SubFigure) -> None:
    axes = part.add_subplot()
    handles = {layer: draw_layer(axes, layer) for layer in chart.layers if len(layer.x)}
    for axis, scale, name in zip((chart.x, chart.y), chart.scales, "xy", strict=True):
        axes.set(**{f"{name}scale": "log" if axis.log else "linear", f"{name}label": axis.label})
        own = getattr(axes, f"{name}axis")
        names = [textwrap.fill(each, max(58 // len(axis.names), 8)) for each in axis.names]
        own.set_ticks(scale.ticks, names or [tick_text(tick, axis.log) for tick in scale.ticks])
        own.set_ticks(scale.minor, [""] * len(scale.minor), minor=True)
        axes.set(**{f"{name}lim": (scale.low, scale.high)})
    axes.grid(color="#e3e3e3", linewidth=0.6)
    axes.grid(which="minor", color="#efefef", linewidth=0.5)
    axes.set_axisbelow(True)
    if chart.equal:
        axes.set_box_aspect(1 / ASPECT)
    axes.spines[["top", "right"]].set_visible(False)
    title = textwrap.fill(chart.title, max(48 - len(chart.stamp), 12))
    axes.set_title(title, loc="left", fontweight="bold", fontsize=9.5)
    if chart.stamp:
        axes.set_title(chart.stamp, loc="right", color="#8a5a00", fontsize=8)
    notes = "\n".join(_note_lines(chart))
    legend = chart.legend
    if legend or notes:
        part.legend(
            [handles[layer] for layer in legend],
            [layer.label for layer in legend],
            loc="outside lower left",
            ncols=_legend_columns(chart),
            frameon=False,
            fontsize=7.5,
            title=notes or None,
            title_fontsize=7.5,
            alignment="left",
            columnspacing=1.2,
        )


def draw_layer(axes: Axes, layer: Layer) -> Any:
    colour = shades(layer.colour)[0]
    if layer.kind in ("band", "area"):
        return axes.fill(*outline(layer), color=colour, alpha=opacity(layer), linewidth=0)[0]
    if layer.kind == "line":
        return axes.plot(layer.x, layer.y, color=colour, linestyle=layer.dash, linewidth=0.9 if layer.thin else 1.5)[0]
    if layer.kind == "text":
        backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.6}
        for x, y, name in zip(layer.x, layer.y, layer.names, strict=True):
            axes.text(x, y, name, color=colour, fontsize=7.5, ha="center", va="center", bbox=backing, in_layout=False)
        return None
    if layer.y_error is not None:
        axes.errorbar(
            layer.x, layer.y, layer.y_error, layer.x_error, fmt="none", ecolor=colour, elinewidth=0.7, alpha=0.6
        )
    return axes.plot(
        layer.x,
        layer.y,
        linestyle="none",
        marker=_MARKERS[layer.marker],
        markersize=9 if layer.large else 2.5 if layer.thin else 5 if layer.hollow else 4,
        color=colour,
        markerfacecolor="none" if layer.hollow else colour,
        zorder=3,
        rasterized=len(layer.x) > _MOST_MARKERS,
    )[0]
