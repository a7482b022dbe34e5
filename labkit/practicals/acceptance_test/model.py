"""The pump of the sample sheets in ISO 9906:2012, with its motor, in a closed loop whose tank can be evacuated.

Flows are in m³/s, speeds in rad/s and heads in m. A coefficient is the head, or the power, that its term has at
30 m³/h and 3500 rpm; q and s are the flow and the speed as shares of those.
"""

import math
from dataclasses import dataclass, replace

from labkit.authoring import SeededRandom
from labkit.physics.constants import M3_PER_H, RPM
from labkit.simulation import fitted

RATED_SPEED = 3500 * RPM
_FLOW = 30 * M3_PER_H
_SPREADS = {"shut_head": 0.04, "head_bend": 0.1, "idle_power": 0.06, "power_rise": 0.05, "npsh_at_rest": 0.1}
# Assumed: the loss of head grows e-fold with each such fall in NPSH. The sheets hold no sweep to fit it to.
_KNEE = 0.15


@dataclass(frozen=True)
class SamplePump:
    """The powers are those in water of 1000 kg/m³, and ``slip`` is the speed lost for each kilowatt, in rpm."""

    shut_head: float
    head_rise: float
    head_bend: float
    idle_power: float
    power_rise: float
    idle_speed: float
    slip: float
    motor_loss: float
    load_loss: float
    npsh_at_rest: float
    npsh_rise: float
    npsh_climb: float

    def speed(self, flow: float) -> float:
        speed = self.idle_speed * RPM
        for _ in range(3):
            speed = (self.idle_speed - self.slip * self.shaft_power(flow, speed) / 1000) * RPM
        return speed

    def head(self, flow: float, speed: float) -> float:
        q, s = flow / _FLOW, speed / RATED_SPEED
        return self.shut_head * s**2 + self.head_rise * q * s - self.head_bend * q**2

    def shaft_power(self, flow: float, speed: float) -> float:
        q, s = flow / _FLOW, speed / RATED_SPEED
        return s**2 * (self.idle_power * s + self.power_rise * q)

    def electric_power(self, shaft_power: float) -> float:
        return shaft_power * (1 + self.load_loss) + self.motor_loss

    def npsh_required(self, flow: float, speed: float) -> float:
        s = speed / RATED_SPEED
        q = flow / _FLOW / s
        return s**2 * (self.npsh_at_rest + self.npsh_rise * q + self.npsh_climb * q**8)


def head_ratio(margin: float) -> float:
    """The share of the head that cavitation leaves, at a margin above NPSH required."""
    return max(1 - 0.03 * math.exp(min(-margin / _KNEE, 9)), 0.0)


def pump_for(rng: SeededRandom) -> SamplePump:
    """Another seed is another pump from the same production line, and some of them miss the guarantee."""
    pump = SamplePump(**fitted.constants("acceptance-test", "sample_pump"))
    return replace(pump, **{name: getattr(pump, name) * rng.factor(name, by) for name, by in _SPREADS.items()})
