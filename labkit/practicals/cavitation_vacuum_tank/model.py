"""A pump that circulates water from a closed tank, and loses head as the tank's pressure falls."""

import math
from dataclasses import dataclass

from labkit.physics import pipes
from labkit.physics.constants import GRAVITY
from labkit.simulation.liquid import Filled
from labkit.simulation.roots import last_positive

NOMINAL_SPEED = 2760.0
BORE, TANK_LEVEL, GAUGE_RISE = 0.02, 0.5, 0.2
# The entrance, two elbows, and a metre of pipe with a friction factor of 0.022.
_SUCTION_LOSS = 2 + 0.022 / BORE
_SCALE_FLOW = 60.0
_KNEE_LOSS = 0.04
# Within this head of boiling in the pipe itself, the flow breaks down.
_CHOKE = 0.1


@dataclass(frozen=True)
class State:
    """The flow in L/min, the head in m and the inlet's absolute pressure in Pa. ``loss`` is H_sound/H − 1."""

    flow: float
    head: float
    inlet: float
    loss: float


@dataclass(frozen=True)
class Loop(Filled):
    """Flows are in L/min as the meter shows them, and speeds in rpm. Other speeds follow by similarity.

    The head is a parabola divided by 1 + loss. The loss grows e-fold for each ``width`` by which NPSH falls, and is
    4 % at the knee. The pump is heard once the loss passes a value that is a straight line in the flow.
    """

    shut_head: float
    head_slope: float
    head_bend: float
    knee_at_rest: float
    knee_rise: float
    knee_power: float
    width: float
    width_power: float
    heard: float
    heard_slope: float
    atmosphere: float = 94_900.0
    temperature: float = 20.0

    def sound_head(self, flow: float, speed: float) -> float:
        share, ratio = _homologous(flow, speed)
        return ratio * (self.shut_head - self.head_slope * share - self.head_bend * share**2)

    def audible_loss(self, flow: float, speed: float) -> float:
        return max(self.heard + self.heard_slope * (_homologous(flow, speed)[0] - 1), 0.01)

    def at_flow(self, flow: float, speed: float, tank: float) -> State:
        """``tank`` is the absolute pressure over the water."""
        kinetic = _kinetic(flow)
        npsh = (tank - self.vapour) / self.weight + TANK_LEVEL - _SUCTION_LOSS * kinetic
        knee, width = self._knee(flow, speed)
        static = max(npsh - kinetic, 0.0)
        loss = _KNEE_LOSS * math.exp(min((knee - npsh) / width, 6.0))
        head = self.sound_head(flow, speed) / (1 + loss) * min(static / _CHOKE, 1.0)
        return State(flow, head, self.vapour + self.weight * static, loss)

    def against(self, resistance: float, speed: float, tank: float) -> State:
        """Where the pump meets a loop that takes resistance × flow² of head."""
        flow = last_positive(lambda flow: self.at_flow(flow, speed, tank).head - resistance * flow**2, 0, 150)
        return self.at_flow(flow, speed, tank)

    def after_drop(self, initial_flow: float, speed: float, drop: float) -> State:
        """The state once the gauges show this share less head than with the tank vented, the valve untouched."""
        head = (1 - drop) * self.at_flow(initial_flow, speed, self.atmosphere).head
        flow = initial_flow * math.sqrt(1 - drop)
        return self._losing(flow, speed, self.sound_head(flow, speed) / head - 1)

    def first_heard(self, initial_flow: float, speed: float, keenness: float = 1.0) -> State:
        """The state at the first crackle. A keener listener hears a smaller loss."""
        loss = self.audible_loss(initial_flow, speed) / keenness
        resistance = self.at_flow(initial_flow, speed, self.atmosphere).head / initial_flow**2
        flow = last_positive(lambda flow: self.sound_head(flow, speed) / (1 + loss) - resistance * flow**2, 0, 150)
        return self._losing(flow, speed, loss)

    def _losing(self, flow: float, speed: float, loss: float) -> State:
        knee, width = self._knee(flow, speed)
        static = knee - width * math.log(loss / _KNEE_LOSS) - _kinetic(flow)
        return State(flow, self.sound_head(flow, speed) / (1 + loss), self.vapour + self.weight * static, loss)

    def _knee(self, flow: float, speed: float) -> tuple[float, float]:
        share, ratio = _homologous(flow, speed)
        knee = self.knee_at_rest + self.knee_rise * share**self.knee_power
        return ratio * knee, ratio * max(self.width * share**self.width_power, 0.05)


def _homologous(flow: float, speed: float) -> tuple[float, float]:
    """The flow at the nominal speed as a share of the scale flow, and the factor on heads."""
    return flow / _SCALE_FLOW * NOMINAL_SPEED / speed, (speed / NOMINAL_SPEED) ** 2


def _kinetic(flow: float) -> float:
    return float(pipes.velocity_head(flow / 60_000, BORE, GRAVITY))
