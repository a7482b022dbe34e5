"""A chart as plain data, in the units in which it is shown."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from labkit.arrays import Array
from labkit.charts.scales import Scale, named_scale, scale_for, true_scales
from labkit.text import say

Kind = Literal["points", "line", "band", "area", "text"]
Marker = Literal["circle", "triangle-up", "diamond", "square", "triangle-down", "cross"]
Dash = Literal["solid", "dashed", "dotted"]
MARKERS: tuple[Marker, ...] = get_args(Marker)
ASPECT = 1.5  # Width over height of the frame of a chart whose axes share one scale.
INK = -1
MUTED = -2


@dataclass(frozen=True)
class Axis:
    """An axis with ``names`` has categories in place of numbers."""

    label: str
    log: bool = False
    from_zero: bool = False
    names: tuple[str, ...] = ()
    unit: str = ""  # As it is printed. The label has it already.

    def scale(self, values: Array) -> Scale:
        return named_scale(len(self.names)) if self.names else scale_for(values, self.log, self.from_zero)


@dataclass(frozen=True, eq=False)
class Layer:
    """Points, a line (broken at NaN), a band of ± ``y_error`` about a line, a filled area, or ``names`` as text.

    Points that are readings carry their ``table`` and ``rows``. A layer that does not ``frame`` the chart
    is clipped to the range of those that do.
    """

    kind: Kind
    x: Array
    y: Array
    label: str = ""
    colour: int = 0
    marker: Marker = "circle"
    dash: Dash = "solid"
    hollow: bool = False
    large: bool = False
    thin: bool = False
    frame: bool = True
    x_error: Array | None = None
    y_error: Array | None = None
    names: tuple[str, ...] = ()
    table: str = ""
    rows: tuple[int, ...] = ()


def outline(layer: Layer) -> tuple[Array, Array]:
    """The edge of a band or an area."""
    if layer.y_error is None:
        return layer.x, layer.y
    return np.r_[layer.x, layer.x[::-1]], np.r_[layer.y + layer.y_error, (layer.y - layer.y_error)[::-1]]


def opacity(layer: Layer) -> float:
    """How strongly a band or an area is filled. A ``thin`` area only tints what stands on it."""
    return 0.55 if layer.kind == "area" and not layer.thin else 0.17


@dataclass(frozen=True, eq=False)
class Chart:
    """``notes`` stand under the chart; ``stamp`` says if the data are an example or simulated.

    ``plotted`` names, for each table of readings that it shows, the columns that give x and y.
    """

    key: str
    title: str
    x: Axis
    y: Axis
    layers: list[Layer] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    stamp: str = ""
    residuals: list[Layer] = field(default_factory=list)
    live: bool = True  # If not, it goes into reports and is left out of the form.
    plotted: dict[str, tuple[str, str]] = field(default_factory=dict)
    equal: bool = False  # One scale on both axes, as a drawing needs.

    @cached_property
    def scales(self) -> tuple[Scale, Scale]:
        framing = [layer for layer in self.layers if layer.frame]
        xs, ys = [layer.x for layer in framing], [layer.y for layer in framing]
        for layer in framing:
            if layer.kind == "points" and layer.y_error is not None:
                xs += [layer.x, layer.x]
                ys += [layer.y - layer.y_error, layer.y + layer.y_error]
        x, y = np.concatenate([[], *xs]), np.concatenate([[], *ys])
        shown = np.isfinite(x) & np.isfinite(y)
        if self.equal:
            return true_scales(x[shown], y[shown], ASPECT)
        return self.x.scale(x[shown]), self.y.scale(y[shown])

    @property
    def legend(self) -> list[Layer]:
        """The series in the order drawn, and then the marks that single out a point of them.

        The points and lines of one series share an entry. Series of different colours never do, whatever their labels.
        """
        labelled = {(layer.colour, layer.label): layer for layer in self.layers if layer.label and len(layer.x)}
        return sorted(labelled.values(), key=lambda layer: layer.large)

    def residual_chart(self) -> "Chart":
        """The residuals over the same stretch of x."""
        x = self.scales[0]
        inset = (x.high - x.low) * 0.02
        ends = np.array([x.low + inset, x.high - inset])
        zero = Layer("line", ends, np.zeros(2), colour=MUTED, thin=True)
        label = f"{say('Residual')} [{self.y.unit}]" if self.y.unit else say("Residual")
        chart = Chart(f"{self.key}-residuals", "", self.x, Axis(label), [zero, *self.residuals])
        chart.__dict__["scales"] = x, chart.scales[1]
        return chart
