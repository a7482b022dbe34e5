"""A smooth curve through every point, which never overshoots them.

It is a cubic between neighbouring points, with slopes chosen so that it rises or falls only where they do.
scipy's PCHIP has no rule of Steffen's, and importing it would slow a first form.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array, Values
from labkit.fitting.curves import interpolation_weights
from labkit.fitting.uncertainty import Estimate

_SHARES = np.linspace(0, 1, 33)


@dataclass(frozen=True, eq=False)
class Interpolant:
    """``x`` rises. Beyond its ends the curve goes on in straight lines, which the caller marks as extrapolated."""

    x: Array
    y: Array
    slopes: Array
    scatters: Array

    def __call__(self, x: Values) -> Array:
        inside = np.clip(x, self.low, self.high)
        left = np.clip(np.searchsorted(self.x, inside) - 1, 0, len(self.x) - 2)
        width = self.x[left + 1] - self.x[left]
        t, rise = (inside - self.x[left]) / width, self.y[left + 1] - self.y[left]
        bulge = (1 - t) * (width * self.slopes[left] - rise) - t * (width * self.slopes[left + 1] - rise)
        beyond = (x - inside) * np.where(np.less(x, self.low), self.slopes[0], self.slopes[-1])
        return np.asarray(self.y[left] + t * (rise + (1 - t) * bulge) + beyond)

    @property
    def low(self) -> float:
        return float(self.x[0])

    @property
    def high(self) -> float:
        return float(self.x[-1])

    def covers(self, x: float) -> bool:
        return self.low <= x <= self.high

    def at(self, x: float) -> Estimate:
        """The value within the measured range, with the scatter of the two points about it; NaN outside."""
        if not self.covers(x):
            return Estimate(math.nan)
        return Estimate(float(self(x)), float(np.linalg.norm(interpolation_weights(x, self.x) * self.scatters)))

    def samples(self) -> Array:
        """Values of x over the measured range that are close enough to draw it by, the points' own among them."""
        return np.union1d(self.x, np.linspace(self.low, self.high, 161))

    def meets(self, other: Callable[[Array], Values]) -> list[float]:
        """Every x in the measured range where the curve passes through another, in rising order."""
        x = self.samples()
        sides = np.sign(self(x) - other(x))
        found = x[sides == 0].tolist()
        for index in np.flatnonzero(sides[:-1] * sides[1:] < 0):
            near = x[index] + (x[index + 1] - x[index]) * _SHARES
            gap = self(near) - other(near)
            k = max(int(np.argmax(np.sign(gap) != np.sign(gap[0]))), 1)
            found.append(float(near[k - 1] + (near[k] - near[k - 1]) * gap[k - 1] / (gap[k - 1] - gap[k])))
        return sorted(found)


def through(x: Array, y: Array, scatters: Array | None = None, rule: str = "pchip") -> Interpolant | None:
    """The curve through the finite points, of which two must differ in x. Points at one x count by their mean.

    The slopes are Fritsch and Butland's (1984) for ``pchip``, and Steffen's (1990) for ``steffen``.

    >>> curve = through(np.array([0.0, 1, 2, 3]), np.array([0.0, 0, 1, 1]))
    >>> curve(np.array([0.5, 1.5, 2.5])).tolist()
    [0.0, 0.5, 1.0]
    """
    finite = np.isfinite(x) & np.isfinite(y)
    knots, place, counts = np.unique(x[finite], return_inverse=True, return_counts=True)
    if len(knots) < 2:
        return None
    heights = np.bincount(place, y[finite]) / counts
    variances = np.zeros(len(knots)) if scatters is None else np.bincount(place, scatters[finite] ** 2)
    return Interpolant(knots, heights, _slopes(knots, heights, rule), np.sqrt(variances) / counts)


def _slopes(x: Array, y: Array, rule: str) -> Array:
    widths = np.diff(x)
    chords = np.diff(y) / widths
    if len(chords) == 1:
        return np.repeat(chords, 2)
    before, after, left, right = chords[:-1], chords[1:], widths[:-1], widths[1:]
    with np.errstate(all="ignore"):
        if rule == "steffen":
            parabola = (before * right + after * left) / (left + right)
            inner = np.sign(before) * np.minimum(np.abs(parabola), 2 * np.minimum(np.abs(before), np.abs(after)))
        else:
            inner = 3 * (left + right) / ((left + 2 * right) / before + (2 * left + right) / after)
    inner = np.where(np.sign(before) * np.sign(after) > 0, inner, 0.0)
    steepest = 2 if rule == "steffen" else 3
    first, last = (_end_slope(chords[pair], widths[pair], steepest) for pair in ([0, 1], [-1, -2]))
    return np.concatenate([[first], inner, [last]])


def _end_slope(chords: Array, widths: Array, steepest: float) -> float:
    """That of the parabola through the three outermost points, kept between zero and a multiple of the chord's."""
    parabola = chords[0] + (chords[0] - chords[1]) * widths[0] / widths.sum()
    return float(sorted([0.0, parabola, steepest * chords[0]])[1])
