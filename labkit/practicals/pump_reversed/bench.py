"""The bench of ``pump-reversed``: pump B either way round, alone or with pump A. B was never measured."""

from dataclasses import replace

from labkit.physics.constants import RPM
from labkit.readings.sheet import Sheet
from labkit.rigs.twin_pump import gauges as twin_gauges
from labkit.rigs.twin_pump.gauges import SENSORS, SPEED_A, SPEED_B, THROTTLE_VALVE
from labkit.rigs.twin_pump.loop import THROTTLE, State, twin_pumps_for
from labkit.simulation.bench import Point, Positions, Steady, VirtualBench
from labkit.simulation.interface import Control
from labkit.simulation.seeded_random import SeededRandom
from labkit.text import say

ALONE, SERIES, PARALLEL = 0, 1, 2
_CONTROLS = (
    Control("reversed", say("Rotation of B"), "-", 0, 1, 1, 0, (say("0: normal"), say("1: reverse"))),
    replace(SPEED_B, start=3000),
    THROTTLE_VALVE,
    Control(
        "arrangement",
        say("Pump A"),
        "-",
        ALONE,
        PARALLEL,
        1,
        ALONE,
        (say("0: off"), say("1: in series"), say("2: in parallel")),
    ),
    replace(SPEED_A, start=3000),
)
_HYDRAULIC = tuple(SENSORS[name] for name in ("speed", "flow", "suction_pressure", "discharge_pressure", "force"))
# Nobody has measured this impeller. These are usual values for its size, and serve Euler's line alone.
_BLADES = {"outlet_blade_angle_b": "30 deg", "outlet_width_b": "5 mm"}
_SPEEDS, _STEPS = (3000, 2400, 1800), 7
# The arrangement and the throttle of each forced point.
_FORCED = [(SERIES, opening) for opening in (45, 60, 100)] + [(PARALLEL, opening) for opening in (65, 45, 25, 0)]


class ReversedBench(VirtualBench):
    def __init__(self, rng: SeededRandom) -> None:
        self.pumps = twin_pumps_for(rng)
        gauges = (*_HYDRAULIC, SENSORS["voltage"], SENSORS["current"])
        super().__init__(rng, _CONTROLS, gauges, twin_gauges.SETTINGS | _BLADES)

    def _state(self, positions: Positions) -> State:
        speed_a, speed_b = positions["speed_a"] * RPM, positions["speed_b"] * RPM * (1 - 2 * positions["reversed"])
        valve = THROTTLE.resistance(positions["throttle"])
        if positions["arrangement"] == ALONE:
            return self.pumps.b_alone(speed_b, valve)
        joined = self.pumps.series if positions["arrangement"] == SERIES else self.pumps.parallel
        return joined(speed_a, speed_b, valve)

    def steady(self, positions: Positions) -> Steady:
        duty, remark = self._state(positions).b, ""
        if duty.speed and duty.flow == 0:
            remark = say("The pump churns against the shut valve. A real one would soon run hot.")
        elif duty.torque * duty.speed < 0:
            remark = say("The balance has swung to its other side: the water is driving the motor.")
        return Steady(twin_gauges.readings(duty), remark)

    def _keys(self, table: str, positions: Positions) -> dict[str, tuple[str, str]]:
        duty = self._state(positions).b
        keys = {"direction": ("reverse" if positions["reversed"] else "normal", "")}
        flow = {"flow_direction": ("backward" if duty.flow < 0 else "forward", "")}
        if table == "forced":
            return keys | flow | {"torque_direction": ("reverse" if duty.torque < 0 else "normal", "")}
        keys |= {"nominal_speed": (f"{positions['speed_b']:g}", "rpm"), "opening": (f"{positions['throttle']:g}", "%")}
        return keys | (flow if duty.flow < 0 else {})

    def _sweep(self, backwards: int, rpm: int) -> list[Point]:
        """Even steps of flow, from wide open to shut."""
        speed = rpm * RPM * (1 - 2 * backwards)
        flows = (self.pumps.b_alone(speed).flow * (1 - step / _STEPS) for step in range(_STEPS + 1))
        valves = (self.pumps.valve_for(flow, self.pumps.b.head(flow, speed)) for flow in flows)
        return [Point({"reversed": backwards, "speed_b": rpm, "throttle": THROTTLE.opening(valve)}) for valve in valves]

    def full_test(self) -> dict[str, Sheet]:
        alone = [point for backwards in (0, 1) for rpm in _SPEEDS for point in self._sweep(backwards, rpm)]
        forced = [
            Point({"reversed": backwards, "speed_b": 2400, "arrangement": arrangement, "throttle": opening})
            for backwards in (0, 1)
            for arrangement, opening in _FORCED
        ]
        return {
            "readings": self._sheet("readings", alone, self.gauges),
            "forced": self._sheet("forced", forced, _HYDRAULIC),
        }


def build(seed: int) -> ReversedBench:
    return ReversedBench(SeededRandom(seed))
