"""The top of a hill, found between its sections along the ridge that joins their peaks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from labkit.arrays import Array
from labkit.fitting import hill_ridge
from labkit.fitting.hill_sections import Peaks, Sections
from labkit.fitting.uncertainty import Estimate, coverage_factor

Edge = Literal["", "x", "y", "flank"]
# A peak within this share of the highest is nearly as high.
_NEAR = 0.047
# The parabola along the ridge may miss a peak by this share of its depth, so that far flanks hardly count.
_MISS = 0.3
# The chances allow for every shape of ridge at once, and so spread wider than the tops of any one shape do. This
# share of them, and this share of their spread, hold the truth about 95 times in 100 on made-up hills.
_CONFIDENCE, _NARROWED = 0.92, 0.85
# The parabola's vertex is held between these quantiles of the places where the top may lie, unless it misses no peak
# by this share of its depth.
_CENTRAL, _EXACT = (0.4, 0.6), 0.003
# An interval stops this share of the range short of the last section, to leave room for the instruments' errors.
_MARGIN = 0.005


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
    at_end = len(among) > 1 and best in (ridge[0], ridge[-1])
    found = _between(y, sections, peaks, ridge, best) if len(ridge) > 2 and heights[best] > 0 else None
    return found or _on_section(y, peaks, best, "y" if at_end else "")


def _on_section(y: Array, peaks: Peaks, best: int, edge: Edge) -> Summit:
    freedom, parts = float(peaks.freedom[best]), (peaks.values, peaks.variances, peaks.shifts)
    x, height, *others = (
        _widened(Estimate(value, math.sqrt(variance), freedom), (shift / 2) ** 2)
        for value, variance, shift in zip(*(part[best].tolist() for part in parts), strict=True)
    )
    x = Estimate(x.value, math.nan) if edge in ("x", "flank") else x
    return Summit(x, Estimate(float(y[best]), math.nan), height, tuple(others), best, edge)


def _between(y: Array, sections: Sections, peaks: Peaks, ridge: list[int], best: int) -> Summit | None:
    """The summit among three peaks or more, unless the ridge still rises at its end."""
    low, span = y[ridge[0]], y[ridge[-1]] - y[ridge[0]]
    places, values = (y[ridge] - low) / span, peaks.values[ridge]
    heights = values[:, 1]
    depths = hill_ridge.depths(heights)
    variances, freedom = _pooled(peaks, ridge, depths)
    weights = 1 / (variances[1] + (_MISS * depths) ** 2)
    basis = np.vander(places, 3, increasing=True)
    # Each row holds the peaks' shares in one coefficient, so their variances can be carried through it.
    shares = np.linalg.solve(basis.T * weights @ basis, basis.T * weights)
    _, slope, bend = parabola = shares @ heights
    vertex = -slope / (2 * bend) if bend < -1e-9 * heights.max() else math.nan
    if not 0 < vertex < 1 and best in (ridge[0], ridge[-1]):
        return None
    top = hill_ridge.top_of(places, heights, variances[1], freedom)
    exact = 0 < vertex < 1 and (np.abs(basis @ parabola - heights) < _EXACT * depths).all()
    place, reach = _interval(top, vertex if exact else _central(top, vertex))
    here = np.array([1, place, place**2]) @ shares
    found, after = here @ values, int(np.searchsorted(places, place))
    if not all(sections.low[i] <= found[0] <= sections.high[i] for i in ridge[after - 1 : after + 1]):
        return _on_section(y, peaks, best, "flank")
    # The parabola may overshoot a lopsided ridge. Nor is a summit ever lower than one of its own peaks.
    found[1] = max(found[1] if exact else min(found[1], top.height + math.sqrt(top.variance)), heights.max())
    # Each coordinate is uncertain by its scatter, by the shape of the sections, and by where the top may lie.
    scatters = np.sqrt(here @ here * variances)
    along = np.array([np.interp(hill_ridge.TOPS, places, column) for column in values.T])
    moved = (along - found[:, None]) ** 2 @ top.chances * _NARROWED**2
    scatters[1], moved[1] = _NARROWED * math.sqrt(top.variance), (top.height - found[1]) ** 2
    variances = moved + (here @ peaks.shifts[ridge] / 2) ** 2
    x, height, *others = (
        _widened(Estimate(value, scatter, freedom), variance)
        for value, scatter, variance in zip(found.tolist(), scatters.tolist(), variances.tolist(), strict=True)
    )
    opening = Estimate(float(low + span * place), float(span * reach) / coverage_factor(math.inf))
    return Summit(x, opening, height, tuple(others), best, "")


def _pooled(peaks: Peaks, ridge: list[int], depths: Array) -> tuple[Array, float]:
    """The mean variance of the peaks near the top, with its degrees of freedom. Each alone rests on too few points."""
    size = peaks.values[ridge, 1].max()
    near = np.array(ridge)[depths <= max(np.sort(depths)[2], _NEAR * size)]
    freedoms = peaks.freedom[near]
    return freedoms @ peaks.variances[near] / freedoms.sum() + (1e-7 * size) ** 2, float(freedoms.sum())


def _central(top: hill_ridge.Top, vertex: float) -> float:
    """The likely place for the top that is nearest to the parabola's vertex, if there is one."""
    first, middle, last = top.quantiles(_CENTRAL[0], 0.5, _CENTRAL[1])
    return min(max(vertex, first), last) if math.isfinite(vertex) else middle


def _interval(top: hill_ridge.Top, place: float) -> tuple[float, float]:
    """The middle and the half-width of an interval about a place, cut short where the sections end."""
    reach = top.reach(place, _CONFIDENCE)
    low, high = max(place - reach, _MARGIN), min(place + reach, 1 - _MARGIN)
    return (low + high) / 2, (high - low) / 2


def _widened(estimate: Estimate, variance: float) -> Estimate:
    """An estimate with a further variance, and its degrees of freedom by Welch and Satterthwaite."""
    total = estimate.scatter**2 + variance
    share = estimate.scatter**2 / total if total > 0 else 0.0
    return Estimate(estimate.value, math.sqrt(total), estimate.freedom / share**2 if share > 1e-6 else math.inf)
