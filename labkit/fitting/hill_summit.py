"""The top of a hill, found between its sections by a parabola along the ridge that joins their peaks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from labkit.arrays import Array, Indices
from labkit.fitting.hill_sections import Peaks, Sections
from labkit.fitting.uncertainty import Estimate

Edge = Literal["", "x", "y", "flank"]
# Peaks that are lower than the highest by a few times its scatter share the top with it. These shares of its
# height bound that depth: a deeper stretch of ridge is no parabola, and a shallower one hides how peaks scatter.
_SHALLOWEST, _NEAR = 0.013, 0.047


@dataclass(frozen=True)
class Summit:
    """``others`` are the further columns there, and ``section`` is the one with the highest peak.

    ``edge`` names the direction in which the points end while the hill still rises, or is ``flank`` if
    a neighbouring section stops short of the top. A coordinate that could not be located has a scatter of NaN.
    """

    x: Estimate
    y: Estimate
    height: Estimate
    others: tuple[Estimate, ...]
    section: int
    edge: Edge


def summit(
    y: Array, sections: Sections, peaks: Peaks, among: Sequence[int], *, continuous: bool = True
) -> Summit | None:
    """The summit of the hill made by the sections ``among``, which have curves and come in rising order of y.

    Unless y is ``continuous``, nothing lies between the sections or beyond them.
    """
    if not among:
        return None
    heights = peaks.values[:, 1].tolist()
    best = max(among, key=heights.__getitem__)
    if peaks.on_edge[best]:
        return _on_section(y, peaks, best, "x")
    if not continuous:
        return _on_section(y, peaks, best, "")
    x = peaks.values[best, 0]
    # A section that stops short of the ridge shows one flank only, and says little of its own peak.
    ridge = [i for i in among if not peaks.on_edge[i] or sections.low[i] <= x <= sections.high[i]]
    place = among.index(best)
    for beside in (i for i in among[max(place - 1, 0) : place + 2] if i not in ridge):
        as_high = heights[beside] > heights[best] - _NEAR * abs(heights[best])
        if as_high or heights[beside] > sections.at(peaks.values[beside, :1])[best, 0]:
            return _on_section(y, peaks, best, "flank")
    size = abs(heights[best])
    depth = min(max(6 * math.sqrt(peaks.variances[best, 1]), _SHALLOWEST * size), _NEAR * size)
    for window in _windows(ridge, best, heights, heights[best] - depth):
        if found := _between(y, sections, peaks, window, best):
            return found
    return _on_section(y, peaks, best, "y" if len(among) > 1 and best in (ridge[0], ridge[-1]) else "")


def _windows(ridge: list[int], best: int, heights: list[float], floor: float) -> list[list[int]]:
    """The stretch of ridge that is nearly as high as its best peak; failing that, the nearest three peaks."""
    if len(ridge) < 3:
        return []
    first = nearest = min(max(ridge.index(best) - 1, 0), len(ridge) - 3)
    last = first + 2
    while first > 0 and min(heights[ridge[first]], heights[ridge[first - 1]]) > floor:
        first -= 1
    while last < len(ridge) - 1 and min(heights[ridge[last]], heights[ridge[last + 1]]) > floor:
        last += 1
    three = ridge[nearest : nearest + 3]
    return [ridge[first : last + 1], three] if last - first > 2 else [three]


def _on_section(y: Array, peaks: Peaks, best: int, edge: Edge) -> Summit:
    freedom = float(peaks.freedom[best])
    x, height, *others = (
        Estimate(value, math.sqrt(variance), freedom)
        for value, variance in zip(peaks.values[best].tolist(), peaks.variances[best].tolist(), strict=True)
    )
    x = Estimate(x.value, math.nan) if edge in ("x", "flank") else x
    return Summit(x, Estimate(float(y[best]), math.nan), height, tuple(others), best, edge)


def _between(y: Array, sections: Sections, peaks: Peaks, window: list[int], best: int) -> Summit | None:
    """The vertex of the least-squares parabola through these peaks, if it is a maximum that lies among them."""
    places, values, freedoms = y[window], peaks.values[window], peaks.freedom[window]
    if len(set(places.tolist())) < 3:
        return None
    centre, half = places.mean(), (places[-1] - places[0]) / 2
    t = (places - centre) / half
    basis = np.vander(t, 3, increasing=True)
    # Each row holds the peaks' weights in one coefficient, so their variances can be carried through it.
    weights = np.linalg.solve(basis.T @ basis, basis.T)
    coefficients = weights @ values
    slope, curvature = coefficients[1, 1], 2 * coefficients[2, 1]
    if not curvature < -1e-9 * abs(values[0, 1]) or not t[0] < (top := -slope / curvature) < t[-1]:
        return None
    in_value, in_slope = np.array([[1, top, top**2], [0, 1, 2 * top]]) @ weights
    # Whole series may stand off the ridge, as when a setting has backlash; the larger scatter is the one that counts.
    misfits = ((basis @ coefficients - values) ** 2).sum(axis=0) / (len(t) - 3) if len(t) > 3 else 0.0
    variances = np.maximum(peaks.variances[window], misfits)
    top_variances = (in_slope / curvature) ** 2 * variances[:, 1]
    parts = in_value[:, None] ** 2 * variances + np.outer(top_variances, (in_slope @ values) ** 2)
    x, height, *others = (_combined(*column, freedoms) for column in zip(in_value @ values, parts.T, strict=True))
    after = int(np.searchsorted(t, top))
    if not all(sections.low[i] <= x.value <= sections.high[i] for i in window[after - 1 : after + 1]):
        return _on_section(y, peaks, best, "flank")
    return Summit(x, _combined(centre + half * top, half**2 * top_variances, freedoms), height, tuple(others), best, "")


def _combined(value: float, variances: Array, freedoms: Indices) -> Estimate:
    """A value whose variance is a sum over sections, with its degrees of freedom by Welch and Satterthwaite."""
    total = variances.sum()
    if not total > 0:
        return Estimate(float(value))
    return Estimate(float(value), math.sqrt(total), 1 / float((variances / total) ** 2 @ (1 / freedoms)))
