"""Comparing sweeps at different speeds: best points, iso-efficiency parabolas and the prediction's error."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Estimate, Frame, Quantity, ReducedTest, Solution, glossary as g
from labkit.physics.constants import M3_PER_H
from labkit.practicals.pump_affinity.tables import (
    CORRECTED,
    FLOW_PREDICTED,
    HEAD_PREDICTED,
    POWER_PREDICTED,
    REFERENCE_SPEED,
)
from labkit.quantities.quantity import label, number
from labkit.rigs.pump.fits import PumpCurves, fit_curves
from labkit.text import N_

FAST = {
    g.BEST_EFFICIENCY: g.EFFICIENCY.called(g.BEST_EFFICIENCY.name, "Best efficiency at the fastest speed"),
    g.BEST_FLOW: g.FLOW.called(g.BEST_FLOW.name, "Best-point flow at the fastest speed"),
    g.BEST_HEAD: g.HEAD.called(g.BEST_HEAD.name, "Best-point head at the fastest speed"),
}
SLOW = {
    g.BEST_EFFICIENCY: g.EFFICIENCY.called("slow_best_efficiency", "Best efficiency at the slowest speed"),
    g.BEST_FLOW: g.FLOW.called("slow_best_flow", "Best-point flow at the slowest speed"),
    g.BEST_HEAD: g.HEAD.called("slow_best_head", "Best-point head at the slowest speed"),
}
K_RATIO = number("best_k_ratio", "k of the fastest best point over k of the slowest")
HEAD_ERROR = g.EFFICIENCY.called("head_prediction_error", "Mean error of the head predicted for the slowest speed")
_POWER_ERROR = g.EFFICIENCY.called("power_prediction_error", "Mean error of the power predicted for the slowest speed")
_EQUAL_FLOW = g.FLOW.called("equal_efficiency_flow", "Flow at which the fastest and slowest are equally efficient")
_BEST_ROW_FLOW = g.FLOW.called("best_measured_flow", "Corrected flow in that row")
_FAST_ROW = {
    g.BEST_MEASURED: g.EFFICIENCY.called(g.BEST_MEASURED.name, "Best measured efficiency at the fastest speed"),
    _BEST_ROW_FLOW: _BEST_ROW_FLOW,
}
RESULTS = (*FAST.values(), *SLOW.values(), K_RATIO, HEAD_ERROR, _POWER_ERROR, _EQUAL_FLOW, *_FAST_ROW.values())
# A predicted flow this near an end of the slow test, as a share of its top flow, is still within it.
_AT_THE_END = 1e-4
# Where a measured value is less than this share of the largest, an error in per cent of it means nothing.
_NEAR_ZERO = 0.05

PEAK, _LEFT, _RIGHT = N_("peak"), N_("left"), N_("right")
_SIDE = label("side", "Side of the peak")
_K = Quantity("k", "Own k = H/Q²", "m/(m3/h)2", "k", factor=1 / M3_PER_H**2, dimension="parabola")
_K_FITTED = _K.called("k_fitted", "k of the parabola")
_BEST_COLUMNS = (REFERENCE_SPEED, *SLOW, _K, g.BEST_MEASURED, _BEST_ROW_FLOW)
_ISO_COLUMNS = (_SIDE, g.EFFICIENCY, REFERENCE_SPEED, g.FLOW, g.HEAD, _K, _K_FITTED)


@dataclass(frozen=True)
class Sweep:
    speed: float
    frame: Frame
    curves: PumpCurves

    @property
    def name(self) -> str:
        return g.SPEED.format(self.speed)


@dataclass(frozen=True)
class Parabola:
    """H = kQ² through the points of one efficiency on one side of the peak; ``level`` is NaN for the peaks."""

    level: float
    side: str
    k: float
    points: list[tuple[Sweep, Estimate, Estimate]]


@dataclass(frozen=True)
class Comparison:
    sweeps: list[Sweep]
    levels: tuple[float, ...]
    parabolas: list[Parabola]


def solve(test: ReducedTest) -> Solution[Comparison]:
    frame, sweeps = test["readings"], []
    for speed in sorted(set(frame.used(REFERENCE_SPEED)[REFERENCE_SPEED].tolist()), reverse=True):
        rows = frame.where(frame[REFERENCE_SPEED] == speed)
        sweeps.append(Sweep(speed, rows, fit_curves(rows, test.rig, *CORRECTED)))
    levels = test.rig.several("efficiency_levels") or _levels_below_peak(sweeps)
    parabolas, best = list(_parabolas(sweeps, levels)), [_best_point(sweep) for sweep in sweeps]
    results: dict[Quantity, Estimate | float] = {}
    if best:
        results |= {fast: best[0][own] for own, fast in (FAST | _FAST_ROW).items() if own in best[0]}
    if len(sweeps) > 1:
        results |= {slow: best[-1][fast] for fast, slow in SLOW.items() if fast in best[-1]}
        results |= _compare(sweeps[0], sweeps[-1], best[0].get(_K), best[-1].get(_K))
    points = [point for parabola in parabolas for point in _iso_efficiency_points(parabola)]
    tables = Frame.of("best_points", _BEST_COLUMNS, best), Frame.of("iso_efficiency", _ISO_COLUMNS, points)
    return Solution(Comparison(sweeps, levels, parabolas), results, tables)


def _levels_below_peak(sweeps: list[Sweep]) -> tuple[float, ...]:
    top = min(max((sweep.curves.peak.y.value for sweep in sweeps if sweep.curves.peak), default=0.0), 1.0)
    first = math.ceil(top * 20 - 0.1) - 1
    return tuple(step / 20 for step in range(first, max(first - 3, 0), -1))


def _parabolas(sweeps: list[Sweep], levels: tuple[float, ...]) -> Iterator[Parabola]:
    """A level cuts each efficiency curve twice, once or never; a peak on the edge is no peak."""
    cuts: dict[tuple[float, str], list[tuple[Sweep, Estimate]]] = {(math.inf, PEAK): []}
    for sweep in sweeps:
        efficiency, peak = sweep.curves.efficiency, sweep.curves.peak
        if not efficiency or not peak:
            continue
        if not peak.on_edge:
            cuts[math.inf, PEAK].append((sweep, peak.x))
        for level in dict.fromkeys(levels):
            flows = efficiency.crossings(level)
            left, right = [f for f in flows if f.value < peak.x.value], [f for f in flows if f.value > peak.x.value]
            for side, nearest in ((_LEFT, left[-1:]), (_RIGHT, right[:1])):
                cuts.setdefault((level, side), []).extend((sweep, flow) for flow in nearest)
    for (level, side), found in sorted(cuts.items(), key=lambda cut: -cut[0][0]):
        points = [
            (sweep, flow, head.at(flow.value, flow.scatter))
            for sweep, flow in found
            if (head := sweep.curves.head) and head.covers(flow.value) and flow.value > 0
        ]
        if points:
            k = sum(h.value * q.value**2 for _, q, h in points) / sum(q.value**4 for _, q, _ in points)
            yield Parabola(level if side != PEAK else math.nan, side, k, points)


def _own_k(sweep: Sweep, flow: Estimate) -> Estimate:
    assert sweep.curves.head
    head = sweep.curves.head.at(flow.value)
    along = (sweep.curves.head.slope(flow.value) - 2 * head.value / flow.value) * flow.scatter
    return Estimate(head.value / flow.value**2, math.hypot(head.scatter, along) / flow.value**2, flow.freedom)


def _iso_efficiency_points(parabola: Parabola) -> Iterator[dict[Quantity, object]]:
    """The parabola's k is the mean of the points' own, weighted by Q⁴."""
    parts = (_own_k(sweep, flow).scatter * flow.value**4 for sweep, flow, _ in parabola.points)
    scatter = math.hypot(*parts) / sum(flow.value**4 for _, flow, _ in parabola.points)
    for sweep, flow, head in parabola.points:
        yield {
            _SIDE: parabola.side,
            g.EFFICIENCY: parabola.level
            if math.isfinite(parabola.level)
            else sweep.curves.peak and sweep.curves.peak.y,
            REFERENCE_SPEED: sweep.speed,
            g.FLOW: flow,
            g.HEAD: head,
            _K: _own_k(sweep, flow),
            _K_FITTED: Estimate(parabola.k, scatter),
        }


def _best_point(sweep: Sweep) -> dict[Quantity, Estimate]:
    point = {REFERENCE_SPEED: Estimate(sweep.speed)}
    if len(rows := sweep.frame.used(g.EFFICIENCY)):
        best = int(np.argmax(rows[g.EFFICIENCY]))
        point[g.BEST_MEASURED] = rows.estimate(g.EFFICIENCY, best)
        point[_BEST_ROW_FLOW] = rows.estimate(g.FLOW_CORRECTED, best)
    if peak := sweep.curves.peak:
        point |= {g.BEST_EFFICIENCY: peak.y, g.BEST_FLOW: peak.x}
        if (head := sweep.curves.head) and head.covers(peak.x.value) and peak.x.value > 0:
            point |= {g.BEST_HEAD: head.at(peak.x.value, peak.x.scatter), _K: _own_k(sweep, peak.x)}
    return point


def _compare(fast: Sweep, slow: Sweep, fast_k: Estimate | None, slow_k: Estimate | None) -> dict[Quantity, Estimate]:
    results = {}
    if fast_k and slow_k and fast_k.value and slow_k.value:
        ratio = fast_k.value / slow_k.value
        scatter = abs(ratio) * math.hypot(fast_k.scatter / fast_k.value, slow_k.scatter / slow_k.value)
        results[K_RATIO] = Estimate(ratio, scatter, min(fast_k.freedom, slow_k.freedom))
    for result, predicted, corrected in (
        (HEAD_ERROR, HEAD_PREDICTED, g.HEAD_CORRECTED),
        (_POWER_ERROR, POWER_PREDICTED, g.POWER_CORRECTED),
    ):
        if len(errors := prediction_errors(fast, slow, predicted, corrected)) > 1:
            scatter = float(errors.std(ddof=1)) / math.sqrt(len(errors))
            results[result] = Estimate(float(errors.mean()), scatter, len(errors) - 1)
    one, other = fast.curves.efficiency, slow.curves.efficiency
    # Curves that run together cross anywhere, or nowhere.
    if one and other and (meetings := one.meets(other)) and meetings[-1].half_width < (other.high - other.low) / 2:
        results[_EQUAL_FLOW] = meetings[-1]
    return results


def prediction_errors(fast: Sweep, slow: Sweep, predicted: Quantity, corrected: Quantity) -> Array:
    """Each predicted point over the slow test's points joined by straight lines, less one."""
    forecast, measured = fast.frame.used(FLOW_PREDICTED, predicted), slow.frame.used(g.FLOW_CORRECTED, corrected)
    if len(measured) < 2:
        return np.empty(0)
    measured = measured.where(np.argsort(measured[g.FLOW_CORRECTED]))
    flows, wanted = measured[g.FLOW_CORRECTED], forecast[FLOW_PREDICTED]
    found = np.interp(wanted, flows, measured[corrected])
    within = np.abs(wanted - wanted.clip(flows[0], flows[-1])) <= _AT_THE_END * flows[-1]
    errors: Array = (forecast[predicted] / found - 1)[within & (found > _NEAR_ZERO * measured[corrected].max())]
    return errors[np.isfinite(errors)]
