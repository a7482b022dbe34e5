"""The bench of ``sensor-calibration``: pump A with reference instruments, and a converter with a line of its own."""

from dataclasses import dataclass, replace

from labkit.authoring import Control, Gauge, SeededRandom, say
from labkit.physics.constants import PSI, RPM
from labkit.practicals.sensor_calibration.sensors import COUNT, SENSORS
from labkit.readings.sheet import Sheet
from labkit.rigs.twin_pump import gauges as twin_gauges
from labkit.rigs.twin_pump.loop import THROTTLE, twin_pumps_for
from labkit.simulation.bench import Point, Positions, Steady, VirtualBench
from labkit.simulation.converter import COUNT_LINES, FULL_COUNT

_WEIGHTS = Control("weights", "Weights on the load cell", "g", 0, 3000, 50, 200)
# Pump A alone need not reach the highest current and flow of the source's tests.
_RIG = {"current_in_use": "1.5, 6.3 A", "flow_in_use": "0, 4.4 L/s"}
_SPEED = replace(twin_gauges.SPEED_A, start=1500)


@dataclass(frozen=True)
class _Chain:
    """A sensor's true line and scatter, and its reference's range and step, in the reference's unit."""

    slope: float
    intercept: float
    scatter: float
    low: float
    high: float
    step: float


# The scatter is that of the residuals of the teacher's calibrations; the encoder's is assumed.
_CHAINS = {
    "pressure": _Chain(*COUNT_LINES["pressure"], 0.7, -15, 60, 0.1),
    "flow": _Chain(*COUNT_LINES["flow"], 0.04, 0, 10, 0.02),
    "current": _Chain(*COUNT_LINES["current"], 0.03, 0, 20, 0.01),
    "force": _Chain(*COUNT_LINES["force"], 1.0, 0, 5000, 0.1),
    "speed": _Chain(*COUNT_LINES["speed"], 2.0, 0, 9999, 1),
}


class CalibrationBench(VirtualBench):
    """The references are gauges. A count is taken from the converter's display, for the table being filled in."""

    def __init__(self, rng: SeededRandom) -> None:
        self._loop = twin_pumps_for(rng)
        self._chains = {
            name: replace(
                chain,
                slope=chain.slope * rng.factor(f"{name}/gain", 0.08 * (name != "speed")),
                intercept=chain.intercept * rng.factor(f"{name}/zero", 0.3),
            )
            for name, chain in _CHAINS.items()
        }
        self._noise = rng
        gauges = tuple(
            Gauge(sensor.reference.name, sensor.dial, chain.low, chain.high, chain.step)
            for sensor, chain in zip(SENSORS, _CHAINS.values(), strict=True)
        )
        super().__init__(rng, (_SPEED, twin_gauges.THROTTLE_VALVE, _WEIGHTS), gauges, _RIG)

    def steady(self, positions: Positions) -> Steady:
        true = self._true(positions)
        counts = "; ".join(f"{sensor.title}: {self._count(sensor.name, positions)}" for sensor in SENSORS)
        remark = say("The controller shows these counts. {counts}.", counts=counts)
        return Steady({sensor.reference.name: true[sensor.name] for sensor in SENSORS}, remark)

    def full_test(self) -> dict[str, Sheet]:
        speeds = range(600, 3001, 400)
        plans: dict[str, list[Positions]] = {
            "pressure": [{_SPEED.name: speed, "throttle": 0} for speed in (0, *speeds)],
            "flow": [{_SPEED.name: speed, "throttle": 100} for speed in (0, *speeds)],
            "current": [{_SPEED.name: speed, "throttle": 100} for speed in speeds],
            "force": [{_SPEED.name: 0, _WEIGHTS.name: mass} for mass in (0, 100, 200, 500, 1000, 1500, 2000, 2600)],
            "speed": [{_SPEED.name: speed} for speed in speeds],
        }
        return {
            sensor.table: self._sheet(sensor.table, map(Point, plans[sensor.name]), [gauge])
            for sensor, gauge in zip(SENSORS, self.gauges, strict=True)
        }

    def _keys(self, table: str, positions: Positions) -> dict[str, tuple[str, str]]:
        name = next(sensor.name for sensor in SENSORS if sensor.table == table)
        return {COUNT.name: (str(self._count(name, positions)), "-")}

    def _true(self, positions: Positions) -> dict[str, float]:
        duty = self._loop.a_alone(positions[_SPEED.name] * RPM, THROTTLE.resistance(positions["throttle"])).a
        shown = twin_gauges.readings(duty)
        return shown | {"pressure": duty.discharge_pressure / PSI, "force": positions[_WEIGHTS.name]}

    def _count(self, name: str, positions: Positions) -> int:
        chain, setting = self._chains[name], "/".join(f"{value:g}" for value in positions.values())
        signal = self._true(positions)[name] + chain.scatter * self._noise.normal(f"{name}/{setting}")
        return min(max(round((signal - chain.intercept) / chain.slope), 0), FULL_COUNT)


def build(seed: int) -> CalibrationBench:
    return CalibrationBench(SeededRandom(seed))
