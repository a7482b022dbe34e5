"""Marks that are made of plainer layers, or that take their size from the chart's frame."""

from collections.abc import Mapping

import numpy as np

from labkit.arrays import Array
from labkit.charts.model import ASPECT, MUTED, Chart, Layer
from labkit.charts.palette import series_style

# As shares of the frame's height.
_HEAD_LENGTH, _HEAD_WIDTH, _NAME_OFFSET = 0.04, 0.014, 0.05


def shade(low: float, high: float, label: str, colour: int, chart: Chart) -> list[Layer]:
    x, y = chart.scales
    low, high = np.clip([low, high], x.low, x.high)
    if not low < high:
        return []
    corners = np.array([low, high, high, low]), np.array([y.low, y.low, y.high, y.high])
    return [Layer("area", *corners, label, colour, thin=True, frame=False)]


def arrow_head(shaft: Layer, name: str, side: int, chart: Chart) -> list[Layer]:
    x, y = chart.scales
    unit = np.array([(x.high - x.low) / ASPECT, y.high - y.low])
    tail, tip = np.c_[shaft.x, shaft.y] / unit
    length = float(np.hypot(*(tip - tail)))
    if not length:
        return []
    along = (tip - tail) / length
    left = np.array([-along[1], along[0]])
    size = min(1.0, length / (2 * _HEAD_LENGTH))
    back, wing = tip - size * _HEAD_LENGTH * along, size * _HEAD_WIDTH * left
    head = np.array([back + wing, tip, back - wing]) * unit
    place = ((tail + tip) / 2 + side * _NAME_OFFSET * left) * unit
    layers = [Layer("line", head[:, 0], head[:, 1], colour=shaft.colour, thin=shaft.thin, frame=False)]
    return layers + [Layer("text", place[:1], place[1:], colour=shaft.colour, frame=False, names=(name,))] * bool(name)


def bars(series: Mapping[str, Array]) -> list[Layer]:
    """One outline for each series, running along zero between its bars."""
    width, layers = 0.8 / max(len(series), 1), []
    for index, (label, heights) in enumerate(series.items()):
        places = np.flatnonzero(np.isfinite(heights))
        x = (places - 0.4 + index * width)[:, None] + width * np.array([0.05, 0.05, 0.95, 0.95])
        y = heights[places, None] * np.array([0.0, 1.0, 1.0, 0.0])
        layers.append(Layer("area", x.ravel(), y.ravel(), label, series_style(index)[0]))
    if count := max(map(len, series.values()), default=0):
        layers.append(Layer("line", np.array([-0.6, count - 0.4]), np.zeros(2), colour=MUTED, thin=True, frame=False))
    return layers
