"""Charts as the page takes them, where its scripts draw them with bqplot.

A widget for each scale, axis and mark would be slow to make, and would cost a message each at every edit. So all of a
gallery's charts travel in one message: their words as JSON, and their numbers in one buffer.
"""

from typing import Any

import numpy as np

from labkit.arrays import Array
from labkit.charts.model import Axis, Chart, Layer, opacity, outline
from labkit.charts.palette import shades
from labkit.charts.scales import Scale, tick_text

MARGIN = {"top": 8, "bottom": 40, "left": 56, "right": 25}
# The versions of bqplot's scripts that come with the releases that pyproject.toml allows.
MODULES = {"bqplot": "^0.6.1", "bqscales": "^0.3"}


class Parcel:
    """Describes charts, and gathers their ``numbers``. An array is described by where it starts and ends in those."""

    def __init__(self) -> None:
        self._arrays: list[Array] = [np.empty(0)]
        self._size = 0

    @property
    def numbers(self) -> bytes:
        return np.concatenate(self._arrays).astype("<f8", copy=False).tobytes()

    def chart(self, chart: Chart) -> dict[str, Any]:
        return {
            "key": chart.key,
            "title": chart.title,
            "stamp": chart.stamp,
            "notes": chart.notes,
            "equal": chart.equal,
            "legend": [_look(layer) | {"label": layer.label} for layer in chart.legend],
            "drawing": self._drawing(chart),
            "residuals": self._drawing(chart.residual_chart()) if chart.residuals else None,
        }

    def _drawing(self, chart: Chart) -> dict[str, Any]:
        return {
            "axes": list(map(_axis, (chart.x, chart.y), chart.scales)),
            "layers": [self._layer(layer) for layer in chart.layers if len(layer.x)],
        }

    def _layer(self, layer: Layer) -> dict[str, Any]:
        x, y = (layer.x, layer.y) if layer.kind == "points" else outline(layer)
        described = _look(layer) | {"x": self._packed(x), "y": self._packed(y)}
        if layer.kind in ("points", "text"):
            described |= {"label": layer.label, "names": layer.names, "table": layer.table, "rows": layer.rows}
        if layer.kind == "points" and layer.y_error is not None:
            across = 0 * x if layer.x_error is None else layer.x_error
            described["errors"] = self._packed(across), self._packed(layer.y_error)
        return described

    def _packed(self, values: Array) -> tuple[int, int]:
        self._arrays.append(values)
        self._size += len(values)
        return self._size - len(values), self._size


def _look(layer: Layer) -> dict[str, Any]:
    look = {"kind": layer.kind, "shades": shades(layer.colour), "thin": bool(layer.thin)}
    if layer.kind == "points":
        return look | {"marker": layer.marker, "hollow": bool(layer.hollow), "large": bool(layer.large)}
    return look | ({"dash": layer.dash} if layer.kind in ("line", "text") else {"tint": opacity(layer)})


def _axis(axis: Axis, scale: Scale) -> dict[str, Any]:
    """``texts`` go with the ticks, where those are not plain numbers."""
    texts = [*(tick_text(tick, True) for tick in scale.ticks), *[""] * len(scale.minor)] if axis.log else axis.names
    return {
        "label": axis.label,
        "log": axis.log,
        "named": bool(axis.names),
        "range": (scale.low, scale.high),
        "ticks": scale.ticks + scale.minor,
        "texts": texts,
    }
