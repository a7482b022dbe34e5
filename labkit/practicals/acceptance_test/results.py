"""The pump at its rated speed, read where the guarantee asks."""

import math
from dataclasses import dataclass

import numpy as np

from labkit.authoring import Estimate, Frame, Quantity, ReducedTest, Rig, glossary as g
from labkit.fitting.interpolant import Interpolant, through
from labkit.practicals.acceptance_test import npsh
from labkit.practicals.acceptance_test.points import SAME_FLOW, Points, average
from labkit.practicals.acceptance_test.tables import RATED_FLOW, RATED_HEAD, RATED_NPSH, RATED_POWER, READINGS

HEAD_AT_GUARANTEE = g.HEAD.called("head_at_guarantee", "Head at the guaranteed flow")
HEAD_DEVIATION = g.EFFICIENCY.called("head_deviation", "Its departure from the guaranteed head")
DUTY_FLOW = g.FLOW.called("duty_flow", "Flow where the line from the origin meets the curve")
DUTY_EFFICIENCY = g.EFFICIENCY.called("duty_efficiency", "Efficiency at that flow")
DUTY_POWER = RATED_POWER.called("duty_power", "Power at that flow, in the rated liquid")
NPSH_AT_GUARANTEE = RATED_NPSH.called("npsh_at_guarantee", "NPSH required at the guaranteed flow")
BEST_FLOW = g.FLOW.called("best_measured_flow", "Flow of that point, at rated speed")
RESULTS = (
    HEAD_AT_GUARANTEE, HEAD_DEVIATION, DUTY_FLOW, DUTY_EFFICIENCY, DUTY_POWER, NPSH_AT_GUARANTEE, g.SHUT_OFF_HEAD,
    g.BEST_MEASURED, BEST_FLOW,
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Performance:
    """``curves`` are against the rated flow; one is None while it has fewer than two points."""

    points: Points
    npsh_points: Frame
    curves: dict[Quantity, Interpolant | None]
    results: dict[Quantity, Estimate]

    @classmethod
    def of(cls, test: ReducedTest) -> "Performance":
        rig, points = test.rig, average(test[READINGS.name])
        curves = {quantity: points.curve(quantity, rig) for quantity in (RATED_HEAD, g.EFFICIENCY, RATED_POWER)}
        limits = npsh.required(test, curves[RATED_HEAD])
        rule = rig.choice("interpolation")
        curves[RATED_NPSH] = through(limits[RATED_FLOW], limits[RATED_NPSH], limits.scatter(RATED_NPSH), rule)
        results = _of_points(points)
        if rig.stated("rated_speed"):
            results |= _at_guarantee(curves, rig) | {NPSH_AT_GUARANTEE: _npsh(limits, curves[RATED_NPSH], rig)}
        return cls(points, limits, curves, results)

    def value(self, result: Quantity) -> float:
        return self.results[result].value if result in self.results else math.nan


def _of_points(points: Points) -> dict[Quantity, Estimate]:
    means, results = points.means, {}
    if len(points) and points.is_shut(lowest := int(np.argmin(means[g.FLOW]))):
        results[g.SHUT_OFF_HEAD] = means.estimate(RATED_HEAD, lowest)
    if means.has(g.EFFICIENCY):
        best = int(np.nanargmax(means[g.EFFICIENCY]))
        results |= {g.BEST_MEASURED: means.estimate(g.EFFICIENCY, best), BEST_FLOW: means.estimate(RATED_FLOW, best)}
    return results


def _at_guarantee(curves: dict[Quantity, Interpolant | None], rig: Rig) -> dict[Quantity, Estimate]:
    flow, head, curve = rig["guarantee_flow"], rig["guarantee_head"], curves[RATED_HEAD]
    if not curve:
        return {}
    reached = curve.at(flow)
    results = {HEAD_AT_GUARANTEE: reached, HEAD_DEVIATION: Estimate(reached.value / head - 1, reached.scatter / head)}
    if crossings := curve.meets(lambda along: along * head / flow):
        duty = min(crossings, key=lambda crossing: abs(crossing - flow))
        results[DUTY_FLOW] = Estimate(duty, curve.at(duty).scatter * flow / head)
        for result, quantity in ((DUTY_EFFICIENCY, g.EFFICIENCY), (DUTY_POWER, RATED_POWER)):
            if other := curves[quantity]:
                results[result] = other.at(duty)
    return results


def _npsh(limits: Frame, curve: Interpolant | None, rig: Rig) -> Estimate:
    """From the curve, or else from a point that was taken at the guaranteed flow itself."""
    flow = rig["guarantee_flow"]
    if curve and curve.covers(flow):
        return curve.at(flow)
    near = limits.where(np.abs(limits[RATED_FLOW] / flow - 1) <= SAME_FLOW)
    return near.estimate(RATED_NPSH, int(np.argmax(near[RATED_NPSH]))) if len(near) else Estimate(math.nan)
