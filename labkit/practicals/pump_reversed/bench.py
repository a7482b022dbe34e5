"""The bench of ``pump-reversed``: pump B either way round, alone or with pump A. B was never measured."""

from dataclasses import replace

from labkit.authoring import Control, SeededRandom, say
from labkit.physics.constants import RPM
from labkit.readings.sheet import Sheet
from labkit.rigs.twin_pump import gauges as twin_gauges
from labkit.rigs.twin_pump.gauges import SENSORS, SPEED_A, SPEED_B, THROTTLE_VALVE
from labkit.rigs.twin_pump.loop import THROTTLE, State, twin_pumps_for
from labkit.simulation.bench import Point, Positions, Steady, VirtualBench

ALONE, SERIES, PARALLEL = 0, 1, 2
_CONTROLS = (
    Control("reversed", "Rotation of B", "-", 0, 1, 1, 0, ("0: normal", "1: reverse")),
    replace(SPEED_B, start=3000),
    THROTTLE_VALVE,
    Control("arrangement", "Pump A", "-", ALONE, PARALLEL, 1, ALONE, ("0: off", "1: in series", "2: in parallel")),
    replace(SPEED_A, start=3000),
)
_HYDRAULIC = tuple(SENSORS[name] for name in ("speed", "flow", "suction_pressure", "discharge_pressure", "force"))
# Nobody has measured this impeller. These are usual values for its size, and serve Euler's line alone.
_BLADES = {"outlet_blade_angle_b": "30 deg", "outlet_width_b": "5 mm"}
_SPEEDS = (3000, 2400, 1800)
# The arrangement and the throttle of each forced point.
_FORCED = [(SERIES, opening) for opening in (45, 60, 100)] + [(PARALLEL, opening) for opening in (65, 45, 25, 0)]


class ReversedBench(VirtualBench):
    def __init__(self, rng: SeededRandom) -> None:
        self.loop = twin_pumps_for(rng)
        gauges = (*_HYDRAULIC, SENSORS["voltage"], SENSORS["current"])
        super().__init__(rng, _CONTROLS, gauges, twin_gauges.SETTINGS | _BLADES)

    def _state(self, positions: Positions) -> State:
        speed_a, speed_b = positions["speed_a"] * RPM, positions["speed_b"] * RPM * (1 - 2 * positions["reversed"])
        valve = THROTTLE.resistance(positions["throttle"])
        if positions["arrangement"] == ALONE:
            return self.loop.b_alone(speed_b, valve)
        joined = self.loop.series if positions["arrangement"] == SERIES else self.loop.parallel
        return joined(speed_a, speed_b, valve)

    def steady(self, positions: Positions) -> Steady:
        duty, remark = self._state(positions).b, ""
        if duty.speed and duty.flow == 0:
            remark = say(twin_gauges.CHURNING)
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

    def full_test(self) -> dict[str, Sheet]:
        alone = [
            Point({"reversed": backwards, "speed_b": rpm, "throttle": opening})
            for backwards in (0, 1)
            for rpm in _SPEEDS
            for opening in self.loop.openings(self.loop.b, rpm * RPM * (1 - 2 * backwards))
        ]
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
