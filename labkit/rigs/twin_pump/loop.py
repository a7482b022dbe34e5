"""The loop of the Gilkes bench: where its two pumps settle, alone, together, or with one driving the other.

Units and signs are those of ``machines``. A ``valve`` is the throttle's resistance in m per (m³/s)², infinite
when it is shut. The pumps are level with the tank, and the branches between them lose nothing.
"""

import math
from dataclasses import dataclass, replace

from labkit.physics import pipes, water
from labkit.physics.constants import GRAVITY
from labkit.rigs.twin_pump.machines import LITRE, MOTOR, PUMP_A, PUMP_B, RATED_SPEED, DirectCurrentMachine, SignedPump
from labkit.simulation.roots import last_positive
from labkit.simulation.seeded_random import SeededRandom
from labkit.simulation.valve import Valve

INLET_DIAMETER, OUTLET_DIAMETER, TORQUE_ARM, TEMPERATURE = 0.052, 0.0405, 0.165, 25.0
WEIGHT = float(water.density(TEMPERATURE)) * GRAVITY
THROTTLE = Valve(0.6 / LITRE**2)
_SPREADS = {
    "shut_head": 0.03, "reversed_shut_head": 0.08, "droop": 0.06, "backflow_rise": 0.05, "shut_torque": 0.06,
    "torque_rise": 0.06, "backflow_torque": 0.05,
}  # fmt: skip


@dataclass(frozen=True)
class Duty:
    """One machine's state. ``head`` is total head; pressures are gauge, in Pa; the meters' values have no sign."""

    flow: float = 0.0
    speed: float = 0.0
    head: float = 0.0
    torque: float = 0.0
    suction_pressure: float = 0.0
    discharge_pressure: float = 0.0
    voltage: float = 0.0
    current: float = 0.0


@dataclass(frozen=True)
class State:
    """Both machines, the flow through the throttle, and the head of the whole arrangement."""

    a: Duty
    b: Duty
    flow: float
    head: float


@dataclass(frozen=True)
class TwinPumps:
    """``loop_loss`` is the open loop's loss at 1 L/s, and ``suction_loss`` the part of it before the pumps."""

    a: SignedPump = PUMP_A
    b: SignedPump = PUMP_B
    motor: DirectCurrentMachine = MOTOR
    loop_loss: float = 0.1675
    suction_loss: float = 0.0205

    def flow_alone(self, pump: SignedPump, speed: float, valve: float = 0.0) -> float:
        return self._through(pump.head(0.0, speed), pump.droop, valve)

    def a_alone(self, speed: float, valve: float = 0.0) -> State:
        a = self.duty(self.a, self.flow_alone(self.a, speed, valve), speed)
        return State(a, Duty(), a.flow, a.head)

    def b_alone(self, speed: float, valve: float = 0.0) -> State:
        b = self.duty(self.b, self.flow_alone(self.b, speed, valve), speed)
        return State(Duty(), b, b.flow, b.head)

    def series(self, speed_a: float, speed_b: float, valve: float = 0.0) -> State:
        """A delivers into B."""
        shut = self.a.head(0.0, speed_a) + self.b.head(0.0, speed_b)
        flow = self._through(shut, self.a.droop + self.b.droop, valve)
        a = self.duty(self.a, flow, speed_a)
        b = self.duty(self.b, flow, speed_b, self._inlet(flow) + a.head)
        return State(a, b, flow, a.head + b.head)

    def parallel(self, speed_a: float, speed_b: float, valve: float = 0.0, *, check_valves: bool = False) -> State:
        """Without check valves, water runs back through a pump whose shut-off head is below the common head."""

        def flows(head: float) -> list[float]:
            both = [self.a.flow(head, speed_a), self.b.flow(head, speed_b)]
            return [max(flow, 0.0) for flow in both] if check_valves else both

        def surplus(head: float) -> float:
            return sum(flows(head)) - self._through(head, 0.0, valve)

        head = last_positive(surplus, 0.0, max(self.a.head(0.0, speed_a), self.b.head(0.0, speed_b)))
        flow = self._through(head, 0.0, valve)
        own_a, own_b = (0.0, 0.0) if check_valves and flow == 0 else flows(head)
        a = self.duty(self.a, own_a, speed_a, self._inlet(flow))
        return State(a, self.duty(self.b, own_b, speed_b, self._inlet(flow)), flow, head)

    def turbine(self, speed_a: float, load: float, valve: float = 0.0) -> State:
        """A drives B backwards against a dynamo with a load of so many ohms. The state's head is that across B."""

        def surplus(speed: float) -> float:
            torque = self.b.torque(-self._supply(speed_a, speed, valve), -speed)
            return torque - self.motor.braking_torque(speed, load)

        state = self.turbine_at(speed_a, last_positive(surplus, 0.0, 3 * RATED_SPEED), valve)
        voltage, current = self.motor.as_dynamo(state.b.speed, load)
        return replace(state, b=replace(state.b, voltage=voltage, current=current))

    def turbine_at(self, speed_a: float, speed: float, valve: float = 0.0) -> State:
        """The same with B held at a speed, given without its sign, and no current in the dynamo."""
        flow = self._supply(speed_a, speed, valve)
        b = replace(self.duty(self.b, -flow, -speed), voltage=0.0, current=0.0)
        return State(self.duty(self.a, flow, speed_a), b, flow, b.head)

    def duty(self, pump: SignedPump, flow: float, speed: float, inlet: float | None = None) -> Duty:
        """A pump at a given flow. ``inlet`` is the total head at its suction tap; left out, the tap faces the tank."""
        inlet = self._inlet(flow) if inlet is None else inlet
        head, torque = pump.head(flow, speed), pump.torque(flow, speed)
        suction = inlet - float(pipes.velocity_head(flow, INLET_DIAMETER, GRAVITY))
        discharge = inlet + head - float(pipes.velocity_head(flow, OUTLET_DIAMETER, GRAVITY))
        meters = self.motor.as_motor(torque, speed)
        return Duty(flow, speed, head, torque, suction * WEIGHT, discharge * WEIGHT, *meters)

    def valve_for(self, flow: float, head: float) -> float:
        """The throttle that passes this flow when the pumps give this head."""
        return max(head / flow**2 - self.loop_loss / LITRE**2, 0.0) if flow > 0 else math.inf

    def openings(self, pump: SignedPump, speed: float) -> list[float]:
        """The throttle's positions that take a pump alone from wide open to shut, in seven even steps of flow."""
        flows = (self.flow_alone(pump, speed) * step / 7 for step in range(7, -1, -1))
        return [THROTTLE.opening(self.valve_for(flow, pump.head(flow, speed))) for flow in flows]

    def _through(self, head: float, droop: float, valve: float) -> float:
        return LITRE * math.sqrt(max(head, 0.0) / (droop + self.loop_loss + valve * LITRE**2))

    def _supply(self, speed_a: float, speed: float, valve: float) -> float:
        spare = self.a.head(0.0, speed_a) - self.b.head(0.0, -speed)
        return self._through(spare, self.a.droop + self.b.backflow_rise, valve)

    def _inlet(self, flow: float) -> float:
        return -self.suction_loss * flow * abs(flow) / LITRE**2


def twin_pumps_for(rng: SeededRandom) -> TwinPumps:
    """The bench, with each constant moved a little unless the seed is 0."""

    def varied(pump: SignedPump, key: str) -> SignedPump:
        moved = {name: getattr(pump, name) * rng.factor(f"{key}/{name}", by) for name, by in _SPREADS.items()}
        return SignedPump(**moved)

    usual = TwinPumps()
    motor = replace(usual.motor, constant=usual.motor.constant * rng.factor("motor", 0.03))
    return TwinPumps(varied(usual.a, "a"), varied(usual.b, "b"), motor, usual.loop_loss * rng.factor("loop", 0.08))
