"""The sweep of flows, and the flows at which something happens: the best point, and the end of the head."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Frame, Rig
from labkit.physics import pump_losses
from labkit.practicals.pump_loss_model import geometry, model
from labkit.practicals.pump_loss_model.model import FLOW, predict
from labkit.quantities.glossary import EFFICIENCY, HEAD

_RUNS = 100
# Not zero, since two losses are given as heads by dividing by the flow.
_LOWEST_FLOW = 1e-5
# Flows are sought among these multiples of the one that would leave the impeller as fast as its tips move.
_DECADES = np.geomspace(1e-7, 1e2, 300)
_FINE = np.linspace(0, 1, 101)
# Where the curves end if no flow is given, as a share of the flow at which the head is gone.
_REACH = 0.995
SHUT_OFF, DESIGN, BEST, LAST = range(4)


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

    @classmethod
    def of(cls, rig: Rig) -> "Prediction":
        inlet_speed, tip_speed = geometry.blade_speeds(rig)
        rim = math.pi * rig["impeller_diameter"] * rig["outlet_width"]
        coarse = predict(_DECADES * tip_speed * rim, rig, formulas=model.HEAD_FORMULAS)
        end = _zero_head_flow(coarse, rig)
        largest = rig["largest_flow"] if rig.knows("largest_flow") else _REACH * end
        points = predict([0.0, rig["design_flow"], _best_flow(end, rig), largest], rig, "points")
        eye = rig["eye_diameter"], rig["shaft_diameter"]
        per_flow = float(pump_losses.eye_velocity(1.0, *eye)) if end > 0 else math.nan
        matched = inlet_speed * math.tan(rig[geometry.INLET_ANGLE]) / per_flow
        volute = _falls_through_zero(coarse[FLOW], coarse[model.DIFFUSER_WHIRL] - coarse[model.THROAT_VELOCITY])
        return cls(rig, points, end, matched, volute if volute < end else math.nan)

    @property
    def lifts(self) -> bool:
        """Whether the pump can be built, and has a head curve."""
        return self.zero_head_flow > 0

    @cached_property
    def sweep(self) -> Frame:
        largest = self.points[FLOW][LAST]
        return predict(np.linspace(min(_LOWEST_FLOW, largest / 500), largest, _RUNS), self.rig, "sweep")


def _zero_head_flow(coarse: Frame, rig: Rig) -> float:
    lifting = np.flatnonzero(np.isfinite(coarse[HEAD]))
    if not lifting.size or lifting[-1] == len(coarse) - 1:
        return math.nan
    low, high = coarse[FLOW][lifting[-1] : lifting[-1] + 2]
    near = predict(low + (high - low) * _FINE, rig, formulas=model.HEAD_FORMULAS)
    return _falls_through_zero(near[FLOW], near[model.EULER_HEAD] - sum(near[loss] for loss in model.LOSSES))


def _falls_through_zero(x: Array, y: Array) -> float:
    falls = np.flatnonzero((y[:-1] >= 0) & (y[1:] < 0))
    if not falls.size:
        return math.nan
    rising = falls[-1] + np.array([1, 0])
    return float(np.interp(0.0, y[rising], x[rising]))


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
    curvature = before - 2 * peak + after
    # At the step of the diffusion loss, or at the end of the curve, the peak is a cliff's edge and has no vertex.
    if not -1e-4 < curvature < 0 or peak < max(before, after):
        return float(flows[np.argmax(efficiency)])
    return float(flows[at] + (high - low) / 4 * (before - after) / curvature)
