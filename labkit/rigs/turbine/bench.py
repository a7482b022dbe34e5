"""A turbine fed by a pump through a supply valve, and braked by a generator whose drive sets the speed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from labkit.physics import turbines, water
from labkit.physics.constants import BAR, GRAVITY, M3_PER_H, RPM
from labkit.readings.sheet import Sheet
from labkit.rigs.turbine.model import ScaledTurbine, Turbine
from labkit.simulation.bench import Point, Positions, Steady, VirtualBench, on_step
from labkit.simulation.interface import Control, Gauge
from labkit.simulation.roots import last_positive
from labkit.simulation.seeded_random import SeededRandom
from labkit.simulation.valve import Valve
from labkit.text import say

_DENSITY = float(water.density(20.0))
_SUPPLY_VALVE = Control("supply_valve", "Supply valve", "%", 10, 100, 0.1, 100)
# As shares of the test's head: the supply pump's at shut-off, and at the top flow its droop and the valve's size.
_SHUT_OFF, _DROOP, _VALVE_SIZE = 1.5, 0.25, 0.35


@dataclass(frozen=True)
class Stand:
    """A turbine's rig and the plan of its test.

    ``regulators`` are the controls of the vanes, nozzle or blades, by the column that each one fixes.
    ``geometry`` is in m, under the names of a rig file. The flow is in m³/h and the speeds are in rpm.
    """

    head: float
    top_flow: float
    geometry: Mapping[str, float]
    regulators: Mapping[str, Control]
    drive: Control
    gauges: tuple[Gauge, ...]
    settings: tuple[Positions, ...]
    speeds: tuple[float, ...]
    runaway: bool = True

    @property
    def inlet(self) -> dict[str, float]:
        """What the net head depends on, beside the gauge and the flow."""
        names = ("inlet_diameter", "gauge_height", "outlet_diameter")
        known = {name: self.geometry[name] for name in names if name in self.geometry}
        return known | {"density": _DENSITY, "gravity": GRAVITY}


def drive(top: float, start: float) -> Control:
    return Control("speed", "Speed set on the drive", "rpm", 0, top, 10, start)


class TurbineBench(VirtualBench):
    """The drive only brakes: set above the runaway speed, it lets the turbine run away."""

    def __init__(self, seed: int, turbine: Turbine, stand: Stand) -> None:
        rng = SeededRandom(seed)
        factors = rng.factor("wider", 0.04), rng.factor("faster", 0.03), rng.factor("better", 0.03)
        self.turbine, self.stand = ScaledTurbine(turbine, *factors), stand
        resistance = stand.head / (stand.top_flow * M3_PER_H) ** 2
        self._droop, self._valve = _DROOP * resistance, Valve(_VALVE_SIZE * resistance)
        own = (*stand.regulators.values(), stand.drive)
        trimmed = self._trimmed({control.name: control.start for control in own}, stand.drive.start * RPM, stand.head)
        supply = replace(_SUPPLY_VALVE, start=on_step(_SUPPLY_VALVE, trimmed))
        lengths = {name: f"{length * 1000:g} mm" for name, length in stand.geometry.items()}
        super().__init__(rng, (*own, supply), stand.gauges, lengths | {"target_head": f"{stand.head:g} m"})

    def steady(self, positions: Positions) -> Steady:
        def torque_at(speed: float) -> float:
            return self.turbine.torque(positions, speed, self._head(positions, speed))

        speed = positions["speed"] * RPM
        torque, remark = torque_at(speed), ""
        if torque <= 0:
            speed, torque = last_positive(torque_at, 0.0, speed), 0.0
            remark = say(
                "The turbine is running away: it cannot reach the speed set, and the brake carries no load."
                if speed
                else "Too little water comes through to turn the runner."
            )
        head = self._head(positions, speed)
        flow = self.turbine.flow(positions, speed, head)
        pressures = self.turbine.readings(positions, speed, head)
        pressures["inlet_pressure"] = float(turbines.gauge_pressure_for(head, flow, **self.stand.inlet))
        values = {name: pressure / BAR for name, pressure in pressures.items()}
        values |= dict.fromkeys(self._torque_channels(), torque)
        return Steady(values | {"speed": speed / RPM, "flow": flow / M3_PER_H}, remark)

    def full_test(self) -> dict[str, Sheet]:
        points = [point for setting in self.stand.settings for point in self._series(setting)]
        return {"readings": self._sheet("readings", points, self.gauges)}

    def _keys(self, table: str, positions: Positions) -> dict[str, tuple[str, str]]:
        regulators = self.stand.regulators if table == "readings" else {}
        return {column: (f"{positions[own.name]:g}", own.unit or "-") for column, own in regulators.items()}

    def _series(self, setting: Positions) -> Iterator[Point]:
        stand, top = self.stand, self.stand.drive.high
        head = stand.head * self._rng.factor(f"head/{setting}", 0.004)
        runaway = last_positive(lambda speed: self.turbine.torque(setting, speed, head), 0.0, top * RPM)
        for planned in stand.speeds:
            speed = planned + self._rng.offset(f"speed/{setting}/{planned}", 0.005 * top)
            if speed * RPM < 0.97 * runaway:
                yield Point({**setting, "speed": speed, "supply_valve": self._trimmed(setting, speed * RPM, head)})
        if stand.runaway:
            positions = {**setting, "speed": top, "supply_valve": self._trimmed(setting, runaway, head)}
            yield Point(positions, dict.fromkeys(self._torque_channels(), ("0.00", "N*m")))

    def _torque_channels(self) -> list[str]:
        return [gauge.quantity for gauge in self.stand.gauges if gauge.quantity.startswith("torque")]

    def _head(self, positions: Positions, speed: float) -> float:
        """The net head at which the supply gives the flow that the turbine takes."""
        resistance = self._droop + self._valve.resistance(positions["supply_valve"])
        shut_off = _SHUT_OFF * self.stand.head
        return last_positive(
            lambda head: shut_off - resistance * self.turbine.flow(positions, speed, head) ** 2 - head, 0.0, shut_off
        )

    def _trimmed(self, setting: Positions, speed: float, head: float) -> float:
        """The supply valve's opening that gives a net head."""
        flow = self.turbine.flow(setting, speed, head)
        return self._valve.opening((_SHUT_OFF * self.stand.head - head) / flow**2 - self._droop)
