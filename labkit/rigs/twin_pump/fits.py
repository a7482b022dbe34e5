"""Sweeps of one pump at several speeds: H = c + aQ², the operating point, and the points of equal efficiency."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from labkit.analysis.frame import Frame
from labkit.arrays import Array
from labkit.fitting.curves import Curve, fit, interpolate
from labkit.fitting.uncertainty import Estimate
from labkit.physics import systems
from labkit.physics.constants import M3_PER_H
from labkit.quantities import glossary as g
from labkit.quantities.parameters import constant
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.pump.fits import PumpCurves, fit_curves
from labkit.rigs.twin_pump import twin_rig
from labkit.text import as_data, say

Results = dict[Quantity, Estimate | float]

SHUT_OFF_HEAD = g.HEAD.called("shut_off_head", "Shut-off head c of the fit", "c")
CURVATURE = Quantity(
    "head_curvature", "Coefficient a of the fit", "m/(m3/h)2", "a", factor=M3_PER_H**-2, dimension="parabola"
)
RESISTANCE = CURVATURE.called("system_resistance", "Coefficient k of the system curve", "k")
OPERATING_FLOW = g.FLOW.called("operating_flow", "Operating flow, from the equations")
OPERATING_HEAD = g.HEAD.called("operating_head", "Operating head, from the equations")
GRAPHICAL_FLOW = g.FLOW.called("graphical_flow", "Operating flow, from the graph")
GRAPHICAL_HEAD = g.HEAD.called("graphical_head", "Operating head, from the graph")
EULER_HEAD = g.HEAD.called("euler_shut_off_head", "Euler's head at zero flow, u₂²/g")
_POINTS = (OPERATING_FLOW, OPERATING_HEAD, GRAPHICAL_FLOW, GRAPHICAL_HEAD)
SUMMARY = (g.BEST_EFFICIENCY, g.BEST_FLOW, g.BEST_HEAD, SHUT_OFF_HEAD, CURVATURE, EULER_HEAD, *_POINTS)
LEVELS = constant(
    "efficiency_levels",
    "Efficiency levels",
    "",
    "%",
    (1, 99),
    "Such as 60, 55, 50. Left out, four round ones below the highest reading.",
    group="analysis",
).as_list()
# An operating point is trusted up to this share beyond the largest flow that was read.
REACH = 0.15


@dataclass(frozen=True)
class Sweep:
    """One series. ``speed`` is a magnitude in rad/s, ``curves.head`` is H = c + aQ², and ``rig`` has its impeller."""

    key: str
    name: str
    speed: float
    frame: Frame
    rig: Rig
    reverse: bool = False

    @cached_property
    def curves(self) -> PumpCurves:
        head, curves = fit_head(self.frame), fit_curves(self.frame, self.rig)
        return replace(curves, head=head) if head else PumpCurves(None, curves.power, None, None)

    @cached_property
    def operating_point(self) -> tuple[Estimate, Estimate] | None:
        """Where H = c + aQ² meets the system curve. It may lie beyond the readings: see ``Curve.covers``."""
        if not (head := self.curves.head):
            return None
        k, (shut_off, curvature) = twin_rig.resistance(self.rig), head.coefficients
        flow = float(systems.operating_flow(shut_off, curvature, self.rig["static_head"], k))
        if not flow > 0:
            return None
        scatter = head.at(flow).scatter / (2 * (k - curvature) * flow)
        return _on_system_curve(Estimate(flow, scatter, head.freedom), self.rig)

    @cached_property
    def graphical_point(self) -> tuple[Estimate, Estimate] | None:
        """Where the system curve cuts the straight lines between the readings, the last of them carried on a little.

        The two readings that fix it scatter as all do about the fit, and the line between them cuts the curve's corner.
        """
        (read, heads), rig = joined(self.frame), self.rig
        if not (curve := self.curves.head) or len(read) < 2:
            return None
        end = read[-1] * (1 + REACH)
        flows, heads = np.append(read, end), np.append(heads, interpolate(end, read, heads))
        spare = heads - twin_rig.system_head(flows, rig)
        falling = np.flatnonzero((spare[:-1] > 0) & (spare[1:] <= 0))
        if not falling.size:
            return None
        first, k = falling[0], twin_rig.resistance(rig)
        slope = (heads[first + 1] - heads[first]) / (flows[first + 1] - flows[first])
        flow = float(np.roots([-k, slope, heads[first] - slope * flows[first] - rig["static_head"]]).real.max())
        low, high = read[min(first, len(read) - 2) :][:2]
        rows, share = self.frame.used(g.FLOW, g.HEAD), (flow - low) / (high - low)
        spread = math.sqrt(np.sum((rows[g.HEAD] - curve(rows[g.FLOW])) ** 2) / curve.freedom)
        corner = curve.coefficients[1] * (flow - low) * (high - flow)
        of_head = math.hypot(spread * share, spread * (1 - share), corner / math.sqrt(3))
        return _on_system_curve(Estimate(flow, of_head / (abs(2 * k * flow - slope) or math.nan), curve.freedom), rig)

    @cached_property
    def summary(self) -> Results:
        """Whichever of ``SUMMARY`` the sweep gives."""
        found: Results = {EULER_HEAD: float(twin_rig.euler_head(0.0, self.speed, self.rig))}
        head, peak = self.curves.head, self.curves.peak
        if peak:
            found |= {g.BEST_EFFICIENCY: peak.y, g.BEST_FLOW: peak.x}
        if head:
            found |= {SHUT_OFF_HEAD: head.at(0.0), CURVATURE: head.coefficient(2)}
            if peak and head.covers(peak.x.value):
                found[g.BEST_HEAD] = head.at(peak.x.value, peak.x.scatter)
        if self.operating_point:
            found |= zip((OPERATING_FLOW, OPERATING_HEAD), self.operating_point, strict=True)
        if self.graphical_point:
            found |= zip((GRAPHICAL_FLOW, GRAPHICAL_HEAD), self.graphical_point, strict=True)
        return found


def _on_system_curve(flow: Estimate, rig: Rig) -> tuple[Estimate, Estimate]:
    scatter = 2 * twin_rig.resistance(rig) * flow.value * flow.scatter
    return flow, Estimate(float(twin_rig.system_head(flow.value, rig)), scatter, flow.freedom)


def key_and_name(message: str, **values: str) -> tuple[str, str]:
    """A series' key in the JSON, which is the same in every language, and its name for the reader."""
    name = say(message, **values)
    return as_data(name), name


def positive_median(frame: Frame, quantity: Quantity, otherwise: float = math.nan) -> float:
    values = frame.used(quantity)[quantity]
    return float(np.median(values[values > 0])) if (values > 0).any() else otherwise


def best_row(frame: Frame, results: Mapping[Quantity, Quantity]) -> Results:
    """Each of these columns in the row of highest efficiency, under the name of its result."""
    if not len(rows := frame.used(g.EFFICIENCY)):
        return {}
    return {result: rows.estimate(column, int(np.argmax(rows[g.EFFICIENCY]))) for column, result in results.items()}


def fit_head(frame: Frame) -> Curve | None:
    """H = c + aQ². Gauges that show no rise of pressure give no curve."""
    used = frame.used(g.FLOW, g.HEAD)
    return (
        fit(used[g.FLOW], used[g.HEAD], (0, 2)) if (used[g.PRESSURE_RISE] != 0).any() and used[g.HEAD].any() else None
    )


def joined(frame: Frame, quantity: Quantity = g.HEAD) -> tuple[Array, Array]:
    """The corners of the line that joins the readings in order of flow; repeats are averaged."""
    used = frame.used(g.FLOW, quantity)
    flows, places = np.unique(used[g.FLOW], return_inverse=True)
    return flows, np.bincount(places, used[quantity]) / np.bincount(places)


def levels(sweeps: list[Sweep], rig: Rig) -> tuple[float, ...]:
    if chosen := rig.several("efficiency_levels"):
        return tuple(dict.fromkeys(chosen))
    readings = np.concatenate([[0.0], *(sweep.frame.used(g.EFFICIENCY)[g.EFFICIENCY] for sweep in sweeps)])
    top = float(readings[readings <= 1].max())
    step = 0.1 if top > 0.45 else 0.05
    first = math.ceil(top / step - 0.1) - 1
    return tuple(count * step for count in range(first, max(first - 4, 0), -1))


def equal_efficiency(sweeps: list[Sweep], level: float, side: int) -> Iterator[tuple[float, float]]:
    """Each sweep's flow and head at this efficiency, below its best reading's flow if ``side`` is -1, or above if 1.

    It is the construction on paper: cut the joined efficiencies at the level, and carry the flow to the joined heads.
    """
    for sweep in sweeps:
        (flows, efficiencies), heads = joined(sweep.frame, g.EFFICIENCY), joined(sweep.frame)
        if len(flows) < 2 or len(heads[0]) < 2 or not level < efficiencies.max():
            continue
        outwards = slice(int(np.argmax(efficiencies)), None, side)
        flows, efficiencies = flows[outwards], efficiencies[outwards]
        for outer in np.flatnonzero(efficiencies <= level)[:1]:
            flow = float(np.interp(level, efficiencies[[outer, outer - 1]], flows[[outer, outer - 1]]))
            yield flow, float(np.interp(flow, *heads))
