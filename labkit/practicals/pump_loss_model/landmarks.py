"""The sweep of flows, and the flows at which something happens: the best point, and the end of the head."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from labkit.analysis.frame import Frame
from labkit.arrays import Array
from labkit.physics import pump_losses
from labkit.practicals.pump_loss_model import geometry
from labkit.practicals.pump_loss_model.model import (
    DIFFUSER_WHIRL,
    EULER_HEAD,
    FLOW,
    HEAD_FORMULAS,
    LOSSES,
    THROAT_VELOCITY,
    predict,
)
from labkit.quantities.glossary import EFFICIENCY, HEAD
from labkit.quantities.rig import Rig

_RUNS = 100
# Not zero, since two losses are given as heads by dividing by the flow.
_LOWEST_FLOW = 1e-5
# Flows are sought among these multiples of the one that would leave the impeller as fast as its tips move.
_DECADES = np.geomspace(1e-7, 1e2, 300)
_FINE = np.linspace(0, 1, 101)
# Where the curves end if no flow is given, as a share of the flow at which the head is gone.
_REACH = 0.995


@dataclass(frozen=True)
class Prediction:
    """``points`` has a row for shut-off, the design flow, the best point and the end of the sweep, in that order.

    A flow that the pump does not have is NaN.
    """

    rig: Rig
    points: Frame
    zero_head_flow: float
    matched_flow: float
    volute_flow: float

    @property
    def lifts(self) -> bool:
        """Whether the pump can be built, and has a head curve."""
        return self.zero_head_flow > 0

    @cached_property
    def sweep(self) -> Frame:
        largest = self.points[FLOW][LAST]
        return predict(np.linspace(min(_LOWEST_FLOW, largest / 500), largest, _RUNS), self.rig, "sweep")


SHUT_OFF, DESIGN, BEST, LAST = range(4)


def prediction(rig: Rig) -> Prediction:
    inlet_speed, tip_speed = geometry.blade_speeds(rig)
    rim = math.pi * rig["impeller_diameter"] * rig["outlet_width"]
    survey = predict(_DECADES * tip_speed * rim, rig, formulas=HEAD_FORMULAS)
    end = _zero_head_flow(survey, rig)
    largest = rig["largest_flow"] if rig.knows("largest_flow") else _REACH * end
    points = predict([0.0, rig["design_flow"], _best_flow(end, rig), largest], rig, "points")
    per_flow = float(pump_losses.eye_velocity(1.0, rig["eye_diameter"], rig["shaft_diameter"]) if end > 0 else np.nan)
    matched = inlet_speed * math.tan(rig[geometry.INLET_ANGLE]) / per_flow
    volute = _falls_through_zero(survey[FLOW], survey[DIFFUSER_WHIRL] - survey[THROAT_VELOCITY])
    return Prediction(rig, points, end, matched, volute if volute < end else math.nan)


def _zero_head_flow(survey: Frame, rig: Rig) -> float:
    lifting = np.flatnonzero(np.isfinite(survey[HEAD]))
    if not lifting.size or lifting[-1] == len(survey) - 1:
        return math.nan
    low, high = survey[FLOW][lifting[-1] : lifting[-1] + 2]
    near = predict(low + (high - low) * _FINE, rig, formulas=HEAD_FORMULAS)
    return _falls_through_zero(near[FLOW], near[EULER_HEAD] - sum(near[loss] for loss in LOSSES))


def _falls_through_zero(x: Array, y: Array) -> float:
    falls = np.flatnonzero((y[:-1] >= 0) & (y[1:] < 0))
    if not falls.size:
        return math.nan
    at = falls[-1]
    return float(x[at] + (x[at + 1] - x[at]) * y[at] / (y[at] - y[at + 1]))


def _best_flow(end: float, rig: Rig) -> float:
    """Two ever finer grids, and then the vertex of a parabola, which moves smoothly when a dimension does."""
    low, high = 0.0, end
    for _ in range(2):
        flows = low + (high - low) * _FINE
        efficiency = np.nan_to_num(predict(flows, rig)[EFFICIENCY])
        if not efficiency.any():
            return math.nan
        at = int(np.clip(np.argmax(efficiency), 1, len(flows) - 2))
        low, high = flows[at - 1], flows[at + 1]
    before, peak, after = efficiency[at - 1 : at + 2]
    bend = before - 2 * peak + after
    # At the step of the diffusion loss, or at the end of the curve, the peak is a cliff's edge and has no vertex.
    if not -1e-4 < bend < 0 or peak < max(before, after):
        return float(flows[np.argmax(efficiency)])
    return float(flows[at] + (high - low) / 4 * (before - after) / bend)
