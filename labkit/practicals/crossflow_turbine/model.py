"""A crossflow turbine: a free jet that gives up its whirl in two passes through the runner."""

import math
from dataclasses import dataclass

from labkit.physics import turbines, water
from labkit.physics.constants import GRAVITY
from labkit.simulation.bench import Positions

RUNNER_DIAMETER = 0.24
_DENSITY = float(water.density(20.0))


@dataclass(frozen=True)
class Crossflow:
    """The nozzle's effective area is ``gap_area`` + ``width`` × opening, in mm² and mm.

    The jet's whirl is ``whirl`` √(2gH) at a wide opening, and less at a narrow one. Around a rim speed of
    ``spill_ratio`` √(2gH), the blades begin to carry water past the second pass, which loses ``spill`` of the torque.
    A jet that is wider or narrower than suits the runner is turned less, and spills sooner.
    """

    gap_area: float
    width: float
    whirl: float
    narrow_loss: float
    turning: float
    narrow_turning: float
    wide_turning: float
    spill: float
    spill_ratio: float
    spill_range: float
    narrow_spill: float
    wide_spill: float
    bearing_torque: float

    def flow(self, setting: Positions, speed: float, head: float) -> float:
        return (self.gap_area + self.width * setting["nozzle"]) * 1e-6 * float(turbines.jet_velocity(head, GRAVITY))

    def torque(self, setting: Positions, speed: float, head: float) -> float:
        """Euler's torque ρQR (cᵤ − u)(1 + ψ), less the spill and the bearings."""
        spouting, rim = float(turbines.jet_velocity(head, GRAVITY)), speed * RUNNER_DIAMETER / 2
        narrow, wide = 5 / setting["nozzle"], (setting["nozzle"] / 30) ** 3
        whirl = self.whirl * (1 - self.narrow_loss * narrow) * spouting
        turning = self.turning * (1 - self.narrow_turning * narrow**2 - self.wide_turning * wide)
        past = rim / max(spouting, 1e-9) - self.spill_ratio + self.narrow_spill * narrow + self.wide_spill * wide
        spilt = self.spill * (1 + math.tanh(past / self.spill_range)) / 2
        euler = _DENSITY * self.flow(setting, speed, head) * RUNNER_DIAMETER / 2 * (whirl - rim) * turning
        return euler * (1 - spilt) - self.bearing_torque

    def readings(self, setting: Positions, speed: float, head: float) -> dict[str, float]:
        return {}
