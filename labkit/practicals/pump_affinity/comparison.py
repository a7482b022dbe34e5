"""Comparing sweeps at different speeds: best points, iso-efficiency parabolas and the prediction's error."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from labkit.analysis.frame import Frame
from labkit.arrays import Array
from labkit.fitting.uncertainty import Estimate
from labkit.practicals.pump_affinity.table import (
    BEST_MEASURED_FLOW,
    EQUAL_FLOW,
    FLOW_PREDICTED,
    HEAD_ERROR,
    HEAD_PREDICTED,
    K_RATIO,
    POWER_ERROR,
    POWER_PREDICTED,
    REFERENCE_SPEED,
    K,
)
from labkit.quantities.glossary import (
    BEST_EFFICIENCY,
    BEST_FLOW,
    BEST_HEAD,
    BEST_MEASURED,
    EFFICIENCY,
    FLOW_CORRECTED,
    HEAD_CORRECTED,
    POWER_CORRECTED,
    SPEED,
)
from labkit.quantities.quantity import Quantity
from labkit.rigs.pump.fits import PumpCurves


@dataclass(frozen=True)
class Sweep:
    speed: float
    frame: Frame
    curves: PumpCurves

    @property
    def name(self) -> str:
        return SPEED.format(self.speed)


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


def levels_below_peak(sweeps: list[Sweep]) -> tuple[float, ...]:
    top = min(max((sweep.curves.peak.y.value for sweep in sweeps if sweep.curves.peak), default=0.0), 1.0)
    first = math.ceil(top * 20 - 0.1) - 1
    return tuple(step / 20 for step in range(first, max(first - 3, 0), -1))


def parabolas_of(sweeps: list[Sweep], levels: tuple[float, ...]) -> Iterator[Parabola]:
    """A level cuts each efficiency curve twice, once or never; a peak on the edge is no peak."""
    cuts: dict[tuple[float, str], list[tuple[Sweep, Estimate]]] = {(math.inf, "peak"): []}
    for sweep in sweeps:
        efficiency, peak = sweep.curves.efficiency, sweep.curves.peak
        if not efficiency or not peak:
            continue
        if not peak.on_edge:
            cuts[math.inf, "peak"].append((sweep, peak.x))
        for level in dict.fromkeys(levels):
            flows = efficiency.crossings(level)
            left, right = [f for f in flows if f.value < peak.x.value], [f for f in flows if f.value > peak.x.value]
            for side, nearest in (("left", left[-1:]), ("right", right[:1])):
                cuts.setdefault((level, side), []).extend((sweep, flow) for flow in nearest)
    for (level, side), found in sorted(cuts.items(), key=lambda cut: -cut[0][0]):
        points = [
            (sweep, flow, head.at(flow.value, flow.scatter))
            for sweep, flow in found
            if (head := sweep.curves.head) and head.covers(flow.value) and flow.value > 0
        ]
        if points:
            k = sum(h.value * q.value**2 for _, q, h in points) / sum(q.value**4 for _, q, _ in points)
            yield Parabola(level if side != "peak" else math.nan, side, k, points)


def own_k(sweep: Sweep, flow: Estimate) -> Estimate:
    assert sweep.curves.head
    head = sweep.curves.head.at(flow.value)
    along = (sweep.curves.head.slope(flow.value) - 2 * head.value / flow.value) * flow.scatter
    return Estimate(head.value / flow.value**2, math.hypot(head.scatter, along) / flow.value**2, flow.freedom)


def shared_scatter(parabola: Parabola) -> float:
    """The shared k is the mean of the points' own, weighted by Q⁴."""
    parts = (own_k(sweep, flow).scatter * flow.value**4 for sweep, flow, _ in parabola.points)
    return math.hypot(*parts) / sum(flow.value**4 for _, flow, _ in parabola.points)


def best_point(sweep: Sweep) -> dict[Quantity, Estimate]:
    point = {REFERENCE_SPEED: Estimate(sweep.speed)}
    if len(rows := sweep.frame.used(EFFICIENCY)):
        best = int(np.argmax(rows[EFFICIENCY]))
        point |= {
            BEST_MEASURED: rows.estimate(EFFICIENCY, best),
            BEST_MEASURED_FLOW: rows.estimate(FLOW_CORRECTED, best),
        }
    if peak := sweep.curves.peak:
        point |= {BEST_EFFICIENCY: peak.y, BEST_FLOW: peak.x}
        if (head := sweep.curves.head) and head.covers(peak.x.value) and peak.x.value > 0:
            point |= {BEST_HEAD: head.at(peak.x.value, peak.x.scatter), K: own_k(sweep, peak.x)}
    return point


def compared(fast: Sweep, slow: Sweep, fast_k: Estimate | None, slow_k: Estimate | None) -> dict[Quantity, Estimate]:
    results = {}
    if fast_k and slow_k and fast_k.value and slow_k.value:
        ratio = fast_k.value / slow_k.value
        scatter = abs(ratio) * math.hypot(fast_k.scatter / fast_k.value, slow_k.scatter / slow_k.value)
        results[K_RATIO] = Estimate(ratio, scatter, min(fast_k.freedom, slow_k.freedom))
    for result, predicted, corrected in (
        (HEAD_ERROR, HEAD_PREDICTED, HEAD_CORRECTED),
        (POWER_ERROR, POWER_PREDICTED, POWER_CORRECTED),
    ):
        if len(errors := prediction_errors(fast, slow, predicted, corrected)) > 1:
            results[result] = Estimate(
                float(errors.mean()), float(errors.std(ddof=1)) / math.sqrt(len(errors)), len(errors) - 1
            )
    if (
        fast.curves.efficiency
        and slow.curves.efficiency
        and (meetings := fast.curves.efficiency.meets(slow.curves.efficiency))
    ):
        results[EQUAL_FLOW] = meetings[-1]
    return results


def prediction_errors(fast: Sweep, slow: Sweep, predicted: Quantity, corrected: Quantity) -> Array:
    """Each predicted point over the slow test's points joined by straight lines, less one."""
    forecast, measured = fast.frame.used(FLOW_PREDICTED, predicted), slow.frame.used(FLOW_CORRECTED, corrected)
    if len(measured) < 2:
        return np.empty(0)
    measured = measured.where(np.argsort(measured[FLOW_CORRECTED]))
    found = np.interp(forecast[FLOW_PREDICTED], measured[FLOW_CORRECTED], measured[corrected], np.nan, np.nan)
    errors: Array = forecast[predicted] / found - 1
    return errors[np.isfinite(errors)]
