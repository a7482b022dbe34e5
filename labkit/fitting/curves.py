"""Least-squares polynomials that know their measured range and their own uncertainty."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import zip_longest

import numpy as np

from labkit.arrays import Array, Values
from labkit.fitting.uncertainty import Estimate, coverage_factor

_MOST_CACHED = 400


@dataclass(frozen=True)
class Peak:
    """The highest point of a curve within its measured range."""

    x: Estimate
    y: Estimate
    on_edge: bool


@dataclass(frozen=True, eq=False)
class Curve:
    """y = Σ c_k (x / scale)^k over the given powers, fitted between ``low`` and ``high``."""

    powers: tuple[int, ...]
    scaled: Array
    covariance: Array
    scale: float
    low: float
    high: float
    freedom: int
    r_squared: float
    _derivatives: dict[tuple[float, int], tuple[float, float]] = field(default_factory=dict, init=False, repr=False)

    def __call__(self, x: Values) -> Array:
        return self._basis(x) @ self.scaled

    @property
    def coefficients(self) -> Array:
        """The coefficient of each power of x itself."""
        factors: Array = self.scaled / self.scale ** np.array(self.powers)
        return factors

    def coefficient(self, power: int) -> Estimate:
        """The coefficient of one power of x, such as a line's slope, with the uncertainty that the scatter gives it."""
        place, size = self.powers.index(power), self.scale**power
        value, scatter = float(self.scaled[place]) / size, math.sqrt(self.covariance[place, place]) / size
        return Estimate(value, scatter, self.freedom, 0.0 if power else self._beyond(0.0))

    def covers(self, x: float) -> bool:
        return self.low <= x <= self.high

    def at(self, x: float, x_scatter: float = 0.0) -> Estimate:
        """The curve's value at an x that may itself be uncertain, independently of this fit."""
        value, scatter = self._derivative(x, 0)
        return Estimate(
            value, math.hypot(scatter, x_scatter and self.slope(x) * x_scatter), self.freedom, self._beyond(x)
        )

    def slope(self, x: float) -> float:
        return self._derivative(x, 1)[0]

    def band(self, x: Array) -> Array:
        """Half-width of the 95 % confidence band that the points' scatter gives the curve."""
        basis = self._basis(x)
        variance = np.maximum(((basis @ self.covariance) * basis).sum(axis=-1), 0)
        half_width: Array = coverage_factor(self.freedom) * np.sqrt(variance)
        return half_width

    def peak(self) -> Peak:
        """The maximum. One on the edge of the data has no uncertainty of position: it may lie beyond."""
        turning = self._roots([power * factor for power, factor in enumerate(self._dense())][1:])
        x = max((self.low, self.high, *turning), key=lambda candidate: self._derivative(candidate, 0)[0])
        curvature = abs(self._derivative(x, 2)[0])
        if x in (self.low, self.high) or curvature == 0:
            return Peak(Estimate(x, math.nan), self.at(x), on_edge=True)
        return Peak(Estimate(x, self._derivative(x, 1)[1] / curvature, self.freedom), self.at(x), on_edge=False)

    def crossings(self, level: float) -> list[Estimate]:
        """Every x in the measured range where the curve passes through a level, in rising order."""
        constant, *rest = self._dense()
        slopes = {x: abs(self.slope(x)) for x in self._roots([constant - level, *rest])}
        return [Estimate(x, self.at(x).scatter / slope, self.freedom) for x, slope in slopes.items() if slope]

    def meets(self, other: "Curve") -> list[Estimate]:
        """Every x in both measured ranges where two independently fitted curves cross, in rising order."""
        theirs = (factor * (self.scale / other.scale) ** power for power, factor in enumerate(other._dense()))
        found = []
        for x in self._roots([a - b for a, b in zip_longest(self._dense(), theirs, fillvalue=0.0)]):
            if other.covers(x) and (slope := abs(self.slope(x) - other.slope(x))):
                scatter = math.hypot(self.at(x).scatter, other.at(x).scatter) / slope
                found.append(Estimate(x, scatter, min(self.freedom, other.freedom)))
        return found

    def _beyond(self, x: float) -> float:
        return float(max(self.low - x, x - self.high, 0.0)) / (self.high - self.low)

    def _basis(self, x: Values) -> Array:
        basis: Array = (np.asarray(x, dtype=float)[..., None] / self.scale) ** np.array(self.powers)
        return basis

    def _derivative(self, x: float, order: int) -> tuple[float, float]:
        """A derivative at one x, with its standard uncertainty. Each edit asks for hundreds, some of them twice."""
        if (x, order) not in self._derivatives:
            u, unit = float(x) / self.scale, self.scale**order
            row = np.array([math.perm(k, order) * u ** max(k - order, 0) / unit for k in self.powers])
            variance = float(row.dot(self.covariance).dot(row))
            self._derivatives[x, order] = float(row.dot(self.scaled)), math.sqrt(max(variance, 0.0))
        return self._derivatives[x, order]

    def _dense(self) -> list[float]:
        factors = dict(zip(self.powers, self.scaled.tolist(), strict=True))
        return [factors.get(power, 0.0) for power in range(max(self.powers) + 1)]

    def _roots(self, dense: list[float]) -> list[float]:
        """The real roots within the measured range."""
        # A leading coefficient that is only rounding error would spoil the other roots.
        least = 1e-11 * max(map(abs, dense), default=0.0)
        degree = max((power for power, factor in enumerate(dense) if abs(factor) > least), default=0)
        roots = (root.real * self.scale for root in np.roots(dense[degree::-1]).tolist() if root.imag == 0)
        return sorted(filter(self.covers, roots))


def fit(x: Array, y: Array, powers: int | Sequence[int]) -> Curve | None:
    """Fit a polynomial of a degree, or of chosen powers, to the finite points.

    There is no curve unless the distinct x outnumber the coefficients, since a curve through
    every point says nothing of its own error.

    >>> curve = fit(np.arange(5.0), np.array([0.0, 3, 4, 3, 0]), 2)
    >>> round(curve.peak().x.value, 9), round(curve.peak().y.value, 9)
    (2.0, 4.0)
    """
    terms = tuple(range(powers + 1)) if isinstance(powers, int) else tuple(powers)
    finite = np.isfinite(x) & np.isfinite(y)
    points = np.array([x[finite], y[finite]], dtype=float)
    # An edit, or the nudge of one instrument, leaves most fits as they were.
    return (_cached_fit if points.size <= _MOST_CACHED else _fit)(points.tobytes(), terms)


def _fit(points: bytes, terms: tuple[int, ...]) -> Curve | None:
    x, y = np.frombuffer(points).reshape(2, -1)
    if len(set(x.tolist())) <= len(terms):
        return None
    scale = float(np.abs(x).max())
    basis = (x[:, None] / scale) ** np.array(terms)
    left, singular, right = np.linalg.svd(basis, full_matrices=False)
    if singular[-1] < 1e-13 * singular[0]:
        return None
    solver = right.T / singular
    scaled = solver @ (left.T @ y)
    residuals, spread = y - basis @ scaled, y - y.mean()
    unexplained, total = float(residuals @ residuals), float(spread @ spread)
    freedom = len(x) - len(terms)
    covariance = solver @ solver.T * unexplained / freedom
    r_squared = 1 - unexplained / total if total > 0 else math.nan
    return Curve(terms, scaled, covariance, scale, float(x.min()), float(x.max()), freedom, r_squared)


_cached_fit = lru_cache(maxsize=1024)(_fit)


def fit_power_law(x: Array, y: Array) -> Curve | None:
    """The line of ln y against ln x through the positive points. Its ``coefficient(1)`` is the exponent.

    >>> round(fit_power_law(np.array([0.0, 1, 4, 9]), np.array([0.0, 2, 16, 54])).coefficient(1).value, 9)
    1.5
    """
    positive = (x > 0) & (y > 0)
    return fit(np.log(x[positive]), np.log(y[positive]), 1)


def slope_through_origin(x: Array, y: Array) -> Estimate:
    """The k of y = kx. One point is enough, but shows no scatter; with none it is NaN.

    >>> slope_through_origin(np.array([0.0, 2]), np.array([0.0, 3])).value
    1.5
    """
    known = np.isfinite(x + y) & (x != 0)
    x, y = x[known], y[known]
    if line := fit(x, y, [1]):
        return line.coefficient(1)
    return Estimate(float(np.mean(y / x)) if len(x) else math.nan)


def significant_intercept(x: Array, y: Array, share: float) -> float:
    """A straight line's intercept if it exceeds both its 95 % interval and this share of the largest y, or else 0.

    >>> x = np.arange(1.0, 6)
    >>> round(significant_intercept(x, 2 * x + 1, 0.05), 9), significant_intercept(x, 2 * x + 0.1, 0.05)
    (1.0, 0.0)
    """
    if not (line := fit(x, y, 1)):
        return 0.0
    intercept = line.coefficient(0)
    least = max(intercept.half_width, share * float(np.nanmax(np.abs(y))))
    return intercept.value if abs(intercept.value) > least else 0.0


def fit_up_to(x: Array, y: Array, degree: int) -> Curve | None:
    """The polynomial of this degree, or of the highest degree that the points allow, down to a parabola."""
    for tried in range(degree, min(2, degree) - 1, -1):
        if curve := fit(x, y, tried):
            return curve
    return None


def interpolate(at: float, x: Array, y: Array) -> float:
    """Straight lines between the points, carried on past the ends. The caller marks extrapolation.

    >>> interpolate(3.0, np.array([2.0, 1.0]), np.array([20.0, 10.0]))
    30.0
    """
    weights = interpolation_weights(at, x)
    return float(weights[weights != 0] @ y[weights != 0]) if weights.any() else math.nan


def interpolation_weights(at: float, x: Array) -> Array:
    """The share of each point in ``interpolate``; all zero if there are not two distinct x."""
    distinct = np.unique(x[np.isfinite(x)])
    if len(distinct) < 2 or not math.isfinite(at):
        return np.zeros(len(x))
    upper = min(max(int(np.searchsorted(distinct, at)), 1), len(distinct) - 1)
    share = (at - distinct[upper - 1]) / (distinct[upper] - distinct[upper - 1])
    below, above = x == distinct[upper - 1], x == distinct[upper]
    weights: Array = (1 - share) * below / below.sum() + share * above / above.sum()
    return weights
