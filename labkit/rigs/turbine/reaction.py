"""A Francis or Kaplan turbine on one mean streamline: the net head is Euler's head and the losses.

Flow q, speed s and head are shares of the machine's rated ones. A whirl is r·cᵤ, scaled so that
Euler's head is s (inlet whirl − exit whirl).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from labkit.physics import water
from labkit.physics.constants import GRAVITY
from labkit.simulation.bench import Positions

_WEIGHT = float(water.density(20.0)) * GRAVITY


@dataclass(frozen=True)
class TurbineFrame:
    """What is known of a machine without fitting. ``openings`` gives those of its vanes and blades, as fractions."""

    head: float
    flow: float
    speed: float
    draft_gauge_height: float
    openings: Callable[[Positions], tuple[float, float]]


@dataclass(frozen=True)
class Coefficients:
    """Those ending in ``_pitch`` say how a constant changes as movable runner blades close."""

    vane_whirl: float
    vane_knee: float
    vane_sharpness: float
    vane_power: float
    vane_turn: float
    vane_loss: float
    vane_shock: float
    best_vanes: float
    throat_loss: float
    friction: float
    shock: float
    inlet_blade: float
    inlet_rim: float
    exit_blade: float
    exit_rim: float
    exit_loss: float
    bearing_torque: float
    windage_torque: float
    draft_still: float
    draft_flow: float
    draft_cross: float
    draft_whirl: float
    friction_pitch: float = 0.0
    inlet_pitch: float = 0.0
    exit_pitch: float = 0.0
    rim_pitch: float = 0.0
    pitch_range: float = 1.0


@dataclass(frozen=True)
class Reaction:
    frame: TurbineFrame
    c: Coefficients

    def flow(self, setting: Positions, speed: float, head: float) -> float:
        """The energy balance is a quadratic in the flow."""
        c, s = self.c, speed / self.frame.speed
        vanes, blades = self._openings(setting)
        throat = self._throat(vanes)
        whirl, (rim, leaving) = self._whirl(vanes), self._exit_blade(blades)
        meeting = whirl + c.inlet_blade + c.inlet_pitch * blades
        passages = c.friction * math.exp(c.friction_pitch * blades) + c.throat_loss * throat**2 + c.vane_loss * whirl**2
        passages += c.vane_shock * (vanes - c.best_vanes) ** 2
        square = passages + c.shock * meeting**2 + c.exit_loss * leaving**2
        linear = s * (whirl + leaving - 2 * c.shock * meeting * c.inlet_rim - 2 * c.exit_loss * leaving * rim)
        rest = s**2 * (c.shock * c.inlet_rim**2 + c.exit_loss * rim**2 - rim) - head / self.frame.head
        discriminant = linear**2 - 4 * square * rest
        return self.frame.flow * max(math.sqrt(discriminant) - linear, 0.0) / (2 * square) if discriminant > 0 else 0.0

    def torque(self, setting: Positions, speed: float, head: float) -> float:
        """Euler's torque, less the bearings and windage."""
        frame, (q, leaving) = self.frame, self._exit(setting, speed, head)
        entering = q * self._whirl(self._openings(setting)[0])
        euler = _WEIGHT * frame.flow * frame.head / frame.speed * q * (entering - leaving)
        return euler - self.c.bearing_torque - self.c.windage_torque * (speed / frame.speed) ** 2

    def readings(self, setting: Positions, speed: float, head: float) -> dict[str, float]:
        """The draft tube recovers some of the axial velocity, while whirl raises the pressure at its wall."""
        c, (q, whirl) = self.c, self._exit(setting, speed, head)
        dynamic = c.draft_still + c.draft_flow * q**2 + c.draft_cross * q * whirl + c.draft_whirl * whirl**2
        return {"draft_tube_pressure": _WEIGHT * (dynamic - self.frame.draft_gauge_height)}

    def _exit(self, setting: Positions, speed: float, head: float) -> tuple[float, float]:
        q = self.flow(setting, speed, head) / self.frame.flow
        rim, leaving = self._exit_blade(self._openings(setting)[1])
        return q, rim * speed / self.frame.speed - leaving * q

    def _openings(self, setting: Positions) -> tuple[float, float]:
        """Of the vanes, and of the blades as the share of their whole effect that is still to come."""
        vanes, blades = self.frame.openings(setting)
        return vanes, math.exp(-blades / self.c.pitch_range)

    def _exit_blade(self, blades: float) -> tuple[float, float]:
        """The exit whirl that the blades add for each unit of speed, and take away for each unit of flow."""
        c = self.c
        return c.exit_rim * math.exp(c.rim_pitch * blades), c.exit_blade * math.exp(c.exit_pitch * blades)

    def _throat(self, vanes: float) -> float:
        """The velocity between the vanes at rated flow. Past the knee, opening them widens the throat no more."""
        c = self.c
        return math.pow(1 + (c.vane_knee / vanes) ** c.vane_sharpness, 1 / c.vane_sharpness)

    def _whirl(self, vanes: float) -> float:
        return (
            self.c.vane_whirl * math.pow(self._throat(vanes), self.c.vane_power) * math.exp(-self.c.vane_turn * vanes)
        )
