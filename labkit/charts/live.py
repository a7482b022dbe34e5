"""Drawing a chart with bqplot.

Every changed mark costs a message and a redraw, so layers of one style share a mark, marks are kept
between edits, and only what differs is sent.
"""

from collections.abc import Callable, Sequence
from typing import Any

import bqplot
import numpy as np
from ipywidgets import Layout

from labkit.arrays import Array
from labkit.charts.model import Axis, Chart, Layer, colour_name, opacity, outline
from labkit.charts.scales import Scale, tick_text

MARGIN = {"top": 8, "bottom": 40, "left": 56, "right": 25}
_ORDER = ("area", "band", "errors", "line", "points", "text")
Traits = dict[str, Any]


def colour_variable(colour: int) -> str:
    return f"var({colour_name(colour)})"


class LiveFigure:
    """``on_pick`` gets the table and the row of a clicked reading."""

    def __init__(self, chart: Chart, on_pick: Callable[[str, int], None], layout: Layout, plain: Layout) -> None:
        self._on_pick, self._logs = on_pick, (chart.x.log, chart.y.log)
        self._marks: dict[tuple[Any, ...], Any] = {}
        self._sent: dict[int, Traits] = {}
        self._readings: dict[tuple[Any, ...], list[tuple[str, int] | None]] = {}
        self._scales, axes = {}, []
        for name, axis, scale in zip("xy", (chart.x, chart.y), chart.scales, strict=True):
            kind = bqplot.LogScale if axis.log else bqplot.LinearScale
            self._scales[name] = self._create(kind, _range(scale), allow_padding=False)
            placing = (
                {"side": "bottom", "label_offset": "32px"} if name == "x" else {"side": "left", "label_offset": "42px"}
            )
            axes.append(
                self._create(bqplot.Axis, _ticks(axis, scale), scale=self._scales[name], tick_format="~g", **placing)
            )
        self._tooltip = bqplot.Tooltip(
            fields=["name", "x", "y"],
            labels=["", chart.x.label, chart.y.label],
            formats=["", ".5~g", ".5~g"],
            layout=plain,
        )
        self.figure = bqplot.Figure(
            marks=self._update_marks(chart),
            axes=axes,
            scale_x=self._scales["x"],
            scale_y=self._scales["y"],
            fig_margin=MARGIN,
            padding_y=0,
            layout=layout,
            display_toolbar=False,
        )

    def suits(self, chart: Chart) -> bool:
        """A figure cannot change between linear and logarithmic axes."""
        return self._logs == (chart.x.log, chart.y.log)

    def show(self, chart: Chart, *, hover: bool = True) -> None:
        """Without ``hover``, pointing at a reading names its row but gives no values."""
        self._tooltip.fields = ["name", "x", "y"] if hover else ["name"]
        self._tooltip.labels = ["", chart.x.label, chart.y.label]
        for name, widget, axis, scale in zip("xy", self.figure.axes, (chart.x, chart.y), chart.scales, strict=True):
            self._send(self._scales[name], _range(scale))
            self._send(widget, _ticks(axis, scale))
        self.figure.marks = self._update_marks(chart)

    def close(self) -> None:
        parts = (*self._marks.values(), *self.figure.axes, *self._scales.values(), self._tooltip)
        for widget in (self.figure, *parts):
            widget.close()

    def _update_marks(self, chart: Chart) -> list[Any]:
        groups: dict[tuple[Any, ...], list[Layer]] = {}
        for layer in chart.layers:
            for style in _styles(layer):
                groups.setdefault(style, []).append(layer)
        for style, layers in groups.items():
            traits = _TRAITS[style[0]](layers) | {"visible": True}
            if style[0] == "points":
                self._readings[style] = [
                    (layer.table, layer.rows[i]) if layer.rows else None
                    for layer in layers
                    for i in range(len(layer.x))
                ]
            if style in self._marks:
                self._send(self._marks[style], traits)
            else:
                self._marks[style] = self._new_mark(style, traits)
        for style in self._marks.keys() - groups.keys():
            self._send(self._marks[style], {"visible": False})
        return [
            self._marks[style] for style in sorted(self._marks, key=lambda style: (_ORDER.index(style[0]), style[-1]))
        ]

    def _new_mark(self, style: tuple[Any, ...], traits: Traits) -> Any:
        common = {"scales": self._scales, "preserve_domain": {"x": True, "y": True}}
        match style:
            case ("points", marker, hollow, thin, large):
                mark = self._create(
                    bqplot.Scatter,
                    traits,
                    marker=marker,
                    fill=not hollow,
                    stroke_width=1.5 if hollow else 0,
                    default_size=110 if large else 12 if thin else 60 if hollow else 42,
                    display_names=False,
                    names_unique=False,
                    tooltip=self._tooltip,
                    apply_clip=False,
                    **common,
                )
                mark.on_element_click(lambda _, event: self._picked(style, event["data"]["index"]))
                return mark
            case ("line", dash, thin):
                return self._create(bqplot.Lines, traits, line_style=dash, stroke_width=1.1 if thin else 1.9, **common)
            case ("errors",):
                return self._create(bqplot.Lines, traits, stroke_width=1, **common)
            case ("band",) | ("area",):
                return self._create(bqplot.Lines, traits, fill="inside", stroke_width=0, **common)
        return self._create(
            bqplot.Label, traits, default_size=11, font_weight="normal", align="middle", apply_clip=False, **common
        )

    def _picked(self, style: tuple[Any, ...], index: int) -> None:
        readings = self._readings[style]
        if index < len(readings) and (reading := readings[index]):
            self._on_pick(*reading)

    def _create(self, kind: Any, traits: Traits, **fixed: Any) -> Any:
        widget = kind(**traits, **fixed)
        self._sent[id(widget)] = dict(traits)
        return widget

    def _send(self, widget: Any, traits: Traits) -> None:
        sent = self._sent[id(widget)]
        if changed := {name: value for name, value in traits.items() if not _same(sent[name], value)}:
            sent.update(changed)
            with widget.hold_sync():
                for name, value in changed.items():
                    setattr(widget, name, value)


def _same(old: Any, new: Any) -> bool:
    if isinstance(new, np.ndarray):
        return bool(old.shape == new.shape and old.tobytes() == new.tobytes())
    return bool(old == new)


def _range(scale: Scale) -> Traits:
    return {"min": scale.low, "max": scale.high}


def _ticks(axis: Axis, scale: Scale) -> Traits:
    texts: dict[float, str] = dict(enumerate(axis.names))
    if axis.log:
        texts = {tick: tick_text(tick, True) for tick in scale.ticks} | dict.fromkeys(scale.minor, "")
    labels = {_as_in_javascript(tick): text for tick, text in texts.items()}
    return {"label": axis.label, "tick_values": np.array(scale.ticks + scale.minor), "tick_labels": labels or None}


def _as_in_javascript(tick: float) -> str:
    """The key under which the page looks up a tick's text."""
    if not tick or 1e-6 <= tick < 1e21:
        return np.format_float_positional(tick, trim="-")
    return np.format_float_scientific(tick, trim="-", exp_digits=1)


def _styles(layer: Layer) -> list[tuple[Any, ...]]:
    if not len(layer.x):
        return []
    if layer.kind == "points":
        bars = [] if layer.y_error is None else [("errors",)]
        return [("points", layer.marker, layer.hollow, layer.thin, layer.large), *bars]
    return [("line", layer.dash, layer.thin)] if layer.kind == "line" else [(layer.kind,)]


def _paths(layers: Sequence[Layer], paths: Sequence[tuple[Array, Array]]) -> Traits:
    """One row for each path, padded to a common length with gaps at its start: bqplot needs a real last point."""
    paths = [(xs[:end], ys[:end]) for xs, ys in paths for end in [len(np.trim_zeros(np.isfinite(xs + ys), "b"))]]
    x, y = np.full((2, len(paths), max(2, *(len(path[0]) for path in paths))), np.nan)
    for row, (xs, ys) in enumerate(paths):
        x[row, x.shape[1] - len(xs) :], y[row, y.shape[1] - len(ys) :] = xs, ys
    # bqplot ends a line at a missing y but wants every x to be a number.
    y[np.isnan(x)] = np.nan
    x[np.isnan(x)] = 1.0
    return {"x": x, "y": y, "colors": [colour_variable(layer.colour) for layer in layers]}


def _lines(layers: list[Layer]) -> Traits:
    return _paths(layers, [(layer.x, layer.y) for layer in layers])


def _filled(layers: list[Layer]) -> Traits:
    traits = _paths(layers, [outline(layer) for layer in layers])
    return traits | {"fill_colors": traits["colors"], "fill_opacities": [opacity(layer) for layer in layers]}


def _errors(layers: list[Layer]) -> Traits:
    crosses = []
    for layer in layers:
        x, y, gap = layer.x, layer.y, np.full(len(layer.x), np.nan)
        dx, dy = (0 * x if error is None else error for error in (layer.x_error, layer.y_error))
        xs, ys = np.array([x, x, gap, x - dx, x + dx, gap]), np.array([y - dy, y + dy, gap, y, y, gap])
        crosses.append((xs.T.ravel(), ys.T.ravel()))
    return _paths(layers, crosses) | {"opacities": [0.6] * len(layers)}


def _placed(layers: list[Layer]) -> Traits:
    colours = [colour_variable(layer.colour) for layer in layers for _ in layer.x]
    return {
        "x": np.concatenate([layer.x for layer in layers]),
        "y": np.concatenate([layer.y for layer in layers]),
        "colors": colours if len(set(colours)) > 1 else colours[:1],
    }


def _points(layers: list[Layer]) -> Traits:
    names = [name for layer in layers for name in layer.names or [layer.label] * len(layer.x)]
    # bqplot writes a tooltip as HTML, and a series may be named by the user.
    return _placed(layers) | {"names": np.array([name.replace("<", "‹").replace("&", "＆") for name in names])}


def _texts(layers: list[Layer]) -> Traits:
    return _placed(layers) | {"text": np.array([name for layer in layers for name in layer.names])}


_TRAITS = {"line": _lines, "band": _filled, "area": _filled, "errors": _errors, "points": _points, "text": _texts}
