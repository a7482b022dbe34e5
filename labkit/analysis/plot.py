"""Building a chart from SI frames and curves: units, error bars, bands, equations and honesty marks."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labkit.analysis.frame import Frame
from labkit.arrays import Array, Mask
from labkit.charts import marks
from labkit.charts.model import INK, MUTED, Axis, Chart, Layer, Marker
from labkit.charts.palette import SERIES_COLOURS, is_colour
from labkit.charts.scales import POWERS
from labkit.errors import Refusal
from labkit.fitting.curves import Curve, Peak
from labkit.language import localized
from labkit.quantities import units
from labkit.quantities.quantity import Quantity
from labkit.text import N_, as_data, quoted, say

_SAMPLES = np.linspace(0, 1, 41)
_MOST_BARS = 300


@dataclass(frozen=True)
class Fit:
    """A fitted curve in the fixed units of its chart. ``coefficients`` go with ``powers`` of x."""

    x: str
    y: str
    equation: str
    powers: tuple[int, ...]
    coefficients: tuple[float, ...]
    r_squared: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Residuals:
    """How far a fit's points are above it, in SI. ``series`` heads what is said of it."""

    frame: Frame
    x: Quantity
    y: Quantity
    values: Array
    series: str


class Plot:
    """Every method takes SI. ``style`` arguments are those of a chart Layer.

    ``log`` and ``from_zero`` name their axes, and True is both. ``equal`` gives both axes one scale, for a drawing.
    """

    def __init__(
        self,
        key: str,
        title: str,
        x: Quantity,
        y: Quantity,
        *,
        log: bool | str = False,
        from_zero: str = "x",
        equal: bool = False,
    ) -> None:
        self.key, self.x, self.y = key, x, y
        self.live = True
        self.fits: dict[str, Fit] = {}
        self.residuals: list[Residuals] = []
        self._stamps: dict[str, None] = {}
        logs = log if isinstance(log, str) else "xy" * log
        across, up = (
            Axis(q.caption, name in logs, name in from_zero, unit=units.pretty(q.unit).strip("-"))
            for name, q in (("x", x), ("y", y))
        )
        self._chart = Chart(key, title, across, up, equal=equal)
        self._sized: list[Callable[[Chart], list[Layer]]] = []

    @property
    def chart(self) -> Chart:
        framed = replace(self._chart)
        layers = [*framed.layers, *(layer for draw in self._sized for layer in draw(framed))]
        return replace(framed, layers=layers, stamp=" + ".join(self._stamps), live=self.live)

    def note(self, sentence: str) -> None:
        self._chart.notes.append(sentence)

    def shows(self, frame: Frame) -> None:
        """Stamp the chart if it draws on example or simulated readings."""
        if frame.stamp and len(frame):
            self.stamp(frame.stamp)

    def stamp(self, word: str) -> None:
        self._stamps[word] = None

    def readings(
        self,
        frame: Frame,
        label: str,
        x: Quantity | None = None,
        y: Quantity | None = None,
        *,
        bars: bool = True,
        of_table: bool = True,
        **style: Any,
    ) -> None:
        """A frame's rows as points with error bars; excluded rows become grey crosses."""
        x, y = x or self.x, y or self.y
        if of_table:
            self._chart.plotted.setdefault(frame.name, (x.name, y.name))
        frame = frame.where(self._drawable(frame[x], frame[y]))
        self.shows(frame)
        left_out = {"colour": MUTED, "marker": "cross", "hollow": True, "frame": True}
        for part, name, look in (
            (frame.where(frame.included), label, style),
            (frame.where(~frame.included), say("Excluded"), left_out),
        ):
            if not len(part):
                continue
            if bars and look is style and y in frame.errors and len(part) <= _MOST_BARS:
                look = look | {"x_error": part.error(x) / self.x.scale, "y_error": part.error(y) / self.y.scale}
            rows = tuple(part.rows.tolist()) if of_table else ()
            self._add("points", part[x], part[y], label=name, table=frame.name, rows=rows, **look)

    def points(self, x: ArrayLike, y: ArrayLike, label: str = "", *, bars: Array | None = None, **style: Any) -> None:
        """``bars`` are the half-widths of error bars in y."""
        x, y = np.atleast_1d(np.asarray(x, dtype=float)), np.atleast_1d(np.asarray(y, dtype=float))
        known = self._drawable(x, y)
        if bars is not None:
            style["y_error"] = bars[known] / self.y.scale
        self._add("points", x[known], y[known], label=label, **style)

    def line(self, x: ArrayLike, y: ArrayLike, label: str = "", **style: Any) -> None:
        self._add("line", x, y, label=label, **style)

    def text(self, x: float, y: float, words: str, colour: int = INK) -> None:
        if np.isfinite([x, y]).all():
            self._add("text", [x], [y], names=(words,), colour=colour)

    def shape(self, x: ArrayLike, y: ArrayLike, label: str = "", **style: Any) -> None:
        """A filled outline. Corners that are not known are left out."""
        x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        known = np.isfinite(x) & np.isfinite(y)
        self._add("area", x[known], y[known], label=label, **style)

    def area(self, x: ArrayLike, lower: ArrayLike, upper: ArrayLike, label: str = "", **style: Any) -> None:
        """The space between two curves, filled wherever both are known."""
        x, lower, upper = np.broadcast_arrays(x, lower, upper)
        known = np.flatnonzero(np.isfinite(x + lower + upper))
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            self.shape(np.r_[x[run], x[run][::-1]], np.r_[upper[run], lower[run][::-1]], label, **style)

    def shade(self, low: float, high: float, label: str = "", colour: int = MUTED) -> None:
        """Tint a stretch of x over the chart's whole height. An infinite end reaches the edge."""
        self._sized.append(partial(marks.shade, low / self.x.scale, high / self.x.scale, label, colour))

    def arrow(
        self,
        x0: float,
        y0: float,
        x1: float,
        y1: float,
        name: str = "",
        *,
        side: int = 1,
        colour: int = INK,
        **style: Any,
    ) -> None:
        """``name`` stands beside its middle: to the left as the arrow points, or to the right if ``side`` is -1."""
        if np.isfinite([x0, y0, x1, y1]).all():
            self.line([x0, x1], [y0, y1], colour=colour, **style)
            self._sized.append(partial(marks.arrow_head, self._chart.layers[-1], name, side))

    def bars(self, names: Sequence[str], series: Mapping[str, ArrayLike]) -> None:
        """Grouped bars over named categories, which replace the x axis. A lone series may have no label."""
        self._chart = replace(
            self._chart, x=replace(self._chart.x, names=tuple(names)), y=replace(self._chart.y, from_zero=True)
        )
        heights = {label: np.asarray(values, dtype=float) / self.y.scale for label, values in series.items()}
        self._chart.layers.extend(marks.bars(heights))

    def curve(self, curve: Curve | None, label: str = "", times: float = 1.0, **style: Any) -> None:
        """A curve over its measured range, without band or equation."""
        if curve:
            x = curve.low + (curve.high - curve.low) * _SAMPLES
            self.line(x, times * curve(x), label, **style)

    def fit(
        self,
        name: str,
        curve: Curve | None,
        frame: Frame,
        x: Quantity | None = None,
        y: Quantity | None = None,
        *,
        colour: int = 0,
        prefix: str = "",
        exponential: bool = False,
        of_table: bool = True,
    ) -> None:
        """A fit with its 95 % band, equation, R² and residuals. An ``exponential`` one was fitted to ln y."""
        x, y = x or self.x, y or self.y
        frame = frame.used(x, y)
        if not curve:
            if len(frame):
                self.note(prefix + say("Too few points for a curve so far."))
            return
        along = curve.low + (curve.high - curve.low) * _SAMPLES
        fitted, band, predicted = curve(along), curve.band(along), curve(frame[x])
        if exponential:
            fitted, band, predicted = np.exp(fitted), np.exp(fitted) * band, np.exp(predicted)
        self._add("band", along, fitted, y_error=band / self.y.scale, colour=colour, frame=False)
        self.line(along, fitted, colour=colour)
        if name in self.fits:
            name = f"{name} ({len(self.fits) + 1})"
        record = self.fits[as_data(name, prefix + y.label)] = self._record(curve, x, y, exponential)
        # A long equation breaks only before a sign.
        equation = re.sub(r" (?![−+] )", "\u00a0", record.equation) if len(curve.powers) > 3 else record.equation
        self.note(prefix + localized(equation) + localized(_quality(curve)))
        self._add_residuals(Residuals(frame, x, y, frame[y] - predicted, prefix), colour, of_table=of_table)

    def power_law(self, name: str, curve: Curve | None, frame: Frame, *, colour: int = 0, prefix: str = "") -> None:
        """What ``fit_power_law`` gave for this chart's quantities, with its band, equation, R² and residuals."""
        frame = frame.used().where((frame.used()[self.x] > 0) & (frame.used()[self.y] > 0))
        if not curve:
            self.fit(name, None, frame, prefix=prefix)
            return
        along = curve.low + (curve.high - curve.low) * _SAMPLES
        fitted = np.exp(curve(along))
        band = fitted * -np.expm1(-curve.band(along))
        self._add("band", np.exp(along), fitted, y_error=band / self.y.scale, colour=colour, frame=False)
        self.line(np.exp(along), fitted, colour=colour)
        (intercept, exponent), shift = curve.coefficients.tolist(), math.log(self.x.scale)
        intercept += exponent * shift - math.log(self.y.scale)
        equation = f"{self.y.symbol} = {_figures(float(np.exp(intercept)))} {self.x.symbol}^{exponent:.3f}"
        self.fits[as_data(name, prefix + self.y.label)] = Fit(
            as_data(f"ln({self.x.key})", f"ln({self.x.caption})"), f"ln({self.y.key})", equation, curve.powers,
            (intercept, exponent), curve.r_squared, curve.low - shift, curve.high - shift,
        )  # fmt: skip
        self.note(prefix + localized(equation) + localized(_quality(curve)))
        misses = frame[self.y] - np.exp(curve(np.log(frame[self.x])))
        self._add_residuals(Residuals(frame, self.x, self.y, misses, prefix), colour, of_table=True)

    def best(self, peak: Peak | None, y: float | None = None, marker: Marker = "diamond") -> None:
        """Mark the best-efficiency point, at height ``y`` if this chart is not of efficiency."""
        if peak:
            label = say("Best point (on the edge)") if peak.on_edge else say("Best point")
            height = peak.y.value if y is None else y
            self.points(peak.x.value, height, label, colour=INK, marker=marker, hollow=True, large=True)

    def _drawable(self, x: Array, y: Array) -> Mask:
        """A logarithmic axis has no place for zero or less."""
        known: Mask = np.isfinite(x) & np.isfinite(y)
        return known & ((x > 0) | (not self._chart.x.log)) & ((y > 0) | (not self._chart.y.log))

    def _add_residuals(self, residuals: Residuals, colour: int, *, of_table: bool) -> None:
        self.residuals.append(residuals)
        frame = residuals.frame
        x, y = frame[residuals.x] / self.x.scale, residuals.values / self.y.scale
        rows = tuple(frame.rows.tolist()) if of_table else ()
        self._chart.residuals.append(Layer("points", x, y, colour=colour, table=frame.name, rows=rows))

    def _add(self, kind: Any, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        if not is_colour(colour := style.get("colour", 0)):
            template = N_("A colour is a number from 0 to {last}, not {colour}.")
            raise Refusal(template, last=SERIES_COLOURS - 1, colour=quoted(colour))
        xs, ys = np.asarray(x, dtype=float) / self.x.scale, np.asarray(y, dtype=float) / self.y.scale
        self._chart.layers.append(Layer(kind, xs, ys, **style))

    def _record(self, curve: Curve, x: Quantity, y: Quantity, exponential: bool) -> Fit:
        factors: Array = curve.coefficients * self.x.scale ** np.array(curve.powers)
        if exponential:
            with np.errstate(over="ignore"):
                size = _figures(float(np.exp(factors[0])) / self.y.scale)
            equation = f"{self.y.symbol} = {size} exp({_figures(factors[1])} {self.x.symbol})"
        else:
            factors = factors / self.y.scale
            terms = [
                f"{'−' if factor < 0 else '+'} {_figures(abs(factor))}"
                + (f" {self.x.symbol}{str(power).translate(POWERS) if power > 1 else ''}" if power else "")
                for power, factor in zip(curve.powers, factors, strict=True)
            ]
            equation = f"{self.y.symbol} = " + " ".join([terms[0].replace(" ", "", 1).lstrip("+"), *terms[1:]])
        y_key = f"ln({y.key})" if exponential else y.key
        limits = curve.low / self.x.scale, curve.high / self.x.scale
        x_key = as_data(x.key, x.caption)
        return Fit(x_key, y_key, equation, curve.powers, tuple(factors.tolist()), curve.r_squared, *limits)


def _quality(curve: Curve) -> str:
    return f", R²\u00a0=\u00a0{curve.r_squared:.4f}" if np.isfinite(curve.r_squared) else ""


def _figures(value: float) -> str:
    digits, _, exponent = f"{abs(value):.5g}".partition("e")
    digits = f"−{digits}" if value < 0 else digits
    return f"{digits}×10{str(int(exponent)).translate(POWERS)}" if exponent else digits
