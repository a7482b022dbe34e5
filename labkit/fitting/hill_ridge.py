"""Where the top of a ridge may lie, given a few noisy peaks along it.

Ridges of many shapes are tried with their tops at every place, and each is weighed by how well it explains the peaks.
A parabola alone would misplace the top of a lopsided ridge, and be sure of it. Places run from 0 to 1.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from labkit.arrays import Array

_BORDERS = np.linspace(0, 1, 49)
TOPS = (_BORDERS[1:] + _BORDERS[:-1]) / 2
# A ridge of skew k falls by (exp(kd) − 1 − kd)/k² at a distance d from its top. It is a parabola as k goes to 0.
_SKEWS = np.array([-13, -7, -3, 1e-3, 3, 7, 13])
# Another kind has a parabola on each side of its top, the first so many times as steep as the second.
_RATIOS = np.array([1 / 30, 1 / 8, 1 / 3, 3, 8, 30])
# No real ridge has just such a shape. It may miss a peak by one of these shares of that peak's depth.
_MISSES = np.array([0.02, 0.2])
# The sweeps' own scatter is trusted as far as this many readings would be, since whole sweeps can stand off a ridge.
_MOST_FREEDOM = 6.0


@dataclass(frozen=True, eq=False)
class Top:
    """The ``chances`` that it lies at each of ``TOPS``, and its likely height with the variance of that."""

    chances: Array
    height: float
    variance: float

    def quantiles(self, *shares: float) -> list[float]:
        return [float(place) for place in np.interp(shares, self._below(), _BORDERS)]

    def reach(self, place: float, share: float) -> float:
        """How far to either side of a place one must go to hold this share of the chances."""
        below, distances = self._below(), np.sort(np.abs(_BORDERS - place))
        held = np.interp(place + distances, _BORDERS, below) - np.interp(place - distances, _BORDERS, below)
        return float(np.interp(share, held, distances))

    def _below(self) -> Array:
        return np.concatenate([[0.0], np.cumsum(self.chances)])


def depths(heights: Array) -> Array:
    """About how far each peak lies below the top, which may stand between two of them."""
    below: Array = heights.max() - heights
    return below + float(np.sort(below)[2]) / 3


def top_of(places: Array, heights: Array, variance: float, freedom: float) -> Top:
    """For three peaks or more, whose ``variance`` is known with so many degrees of ``freedom``.

    Each ridge is linear in its height and its steepness, so its evidence has a closed form.
    """
    falls, squares = _falls(places.tobytes())
    freedom, level = min(freedom, _MOST_FREEDOM), heights - heights.max()
    weights = 1 / (variance + np.outer(depths(heights), _MISSES) ** 2)
    total = weights.sum(axis=0)
    mean = level @ weights / total
    centred = level[:, None] - mean
    mean_fall = falls @ weights / total
    spread = np.maximum(squares @ weights - total * mean_fall**2, 1e-9 * total)
    steepness = -(falls @ (weights * centred)) / spread
    misfit = freedom + np.maximum((weights * centred**2).sum(axis=0) - steepness**2 * spread, 0)
    left = freedom + len(places) - 2
    scale = misfit / left
    evidence = (np.log(weights).sum(axis=0) - np.log(total * spread) - left * np.log(misfit)) / 2
    # A ridge that fits only upside down has no top. The logistic curve stands in for the normal distribution.
    upright = 1 + np.tanh(0.85 * steepness * np.sqrt(spread / scale))
    chances = np.exp(evidence - evidence.max()) * (upright + 1e-9)
    chances /= chances.sum()
    tops = mean + np.maximum(steepness, 0) * mean_fall
    height = float((chances * tops).sum())
    variances = scale * (1 / total + mean_fall**2 / spread) + (tops - height) ** 2
    by_place = chances.reshape(len(TOPS), -1).sum(axis=1)
    return Top(by_place, float(heights.max()) + height, float((chances * variances).sum()))


@lru_cache(maxsize=32)
def _falls(places: bytes) -> tuple[Array, Array]:
    """How far each ridge has fallen at each peak, as a share of its greatest fall; and the squares of that."""
    distances = np.frombuffer(places) - TOPS[:, None, None]
    turned = _SKEWS[:, None] * distances
    halves = np.where(distances < 0, _RATIOS[:, None], 1.0) * distances**2
    falls = np.hstack([np.expm1(turned) - turned, halves]).reshape(-1, distances.shape[-1])
    falls /= falls.max(axis=1, keepdims=True)
    return falls, falls**2
