"""The valves and instruments around the virtual pump."""

from labkit.physics.constants import KGF_PER_CM2, M3_PER_H, RPM
from labkit.readings.sheet import Sheet
from labkit.rigs.pump import model
from labkit.rigs.pump.model import Duty, PumpModel, pump_for
from labkit.simulation import fitted
from labkit.simulation.bench import Point, Positions, Steady, VirtualBench
from labkit.simulation.interface import Control, Gauge
from labkit.simulation.seeded_random import SeededRandom
from labkit.simulation.valve import Valve
from labkit.text import say

SUCTION, DELIVERY = Valve(0.002 / M3_PER_H**2), Valve(0.006 / M3_PER_H**2)
DELIVERY_VALVE = Control("delivery_valve", "Delivery valve", "%", 0, 100, 0.5, 60)
DISCHARGE_GAUGE = Gauge("discharge_pressure", "kgf/cm2", -0.5, 3, 0.01)
SUCTION_GAUGE = Gauge("suction_pressure", "kgf/cm2", -1, 0, 0.005)
FLOWMETER = Gauge("flow", "m3/h", 0, 80, 0.1)
TACHOMETER = Gauge("speed", "rpm", 0, 2000, 1)
GAUGES = (DISCHARGE_GAUGE, SUCTION_GAUGE, FLOWMETER, TACHOMETER)
TORQUE_GAUGE = Gauge("torque", "N*m", 0, 50, 0.01)
_SETTINGS = {
    "inlet_diameter": f"{model.INLET_DIAMETER * 1000:g} mm",
    "outlet_diameter": f"{model.OUTLET_DIAMETER * 1000:g} mm",
    "gauge_height_difference": "0 m",
    "outlet_tap_distance": f"{model.TAP_DISTANCE:g} m",
    "friction_factor": f"{model.FRICTION_FACTOR:g}",
}


class PumpBench(VirtualBench):
    """Without a control for it, the suction valve stays open."""

    def __init__(
        self, rng: SeededRandom, pump: PumpModel, controls: tuple[Control, ...], gauges: tuple[Gauge, ...]
    ) -> None:
        self.pump = pump
        super().__init__(rng, controls, gauges, dict(_SETTINGS))

    def _running(self, positions: Positions) -> PumpModel:
        return self.pump

    def _suction_resistance(self, positions: Positions) -> float:
        return SUCTION.resistance(positions.get("suction_valve", 100))

    def steady(self, positions: Positions) -> Steady:
        pump = self._running(positions)
        duty = pump.between(self._suction_resistance(positions), DELIVERY.resistance(positions["delivery_valve"]))
        return Steady(readings(pump, duty), _remark(duty))

    def _sweep(self, pump: PumpModel, count: int) -> list[dict[str, float]]:
        """Delivery-valve positions for even steps of flow, from fully open to nearly shut."""
        top = pump.between(0, 0).flow
        steps = count + self._rng.offset("sweep", 0.4)
        shares = [1 - step / steps for step in range(1, count)]
        openings = [100.0, *(delivery_opening(pump, pump.at_flow(top * share)) for share in shares)]
        return [{"delivery_valve": opening} for opening in openings]


class ThrottlingBench(PumpBench):
    """One valve, a torque meter, and a wattmeter on the motor. A full test is one sweep.

    The source's test with these instruments shows a deeper suction, and a little more head and torque, than its others.
    """

    def __init__(self, seed: int) -> None:
        rng, wattmeter = SeededRandom(seed), Gauge("electric_power", "W", 0, 7500, 5)
        pump = pump_for(rng, **fitted.constants(model.FOLDER, "pump_curves"))
        super().__init__(rng, pump, (DELIVERY_VALVE,), (*GAUGES, TORQUE_GAUGE, wattmeter))

    def full_test(self) -> dict[str, Sheet]:
        return {"readings": self._sheet("readings", map(Point, self._sweep(self.pump, 21)), self.gauges)}


def readings(pump: PumpModel, duty: Duty) -> dict[str, float]:
    return {
        "discharge_pressure": duty.discharge_pressure / KGF_PER_CM2,
        "suction_pressure": duty.suction_pressure / KGF_PER_CM2,
        "flow": duty.flow / M3_PER_H,
        "speed": duty.speed / RPM,
        "torque": duty.torque,
        "electric_power": pump.electric_power(duty),
        "barometer": pump.barometer,
        "ambient_temperature": pump.temperature,
        "water_temperature": pump.temperature,
    }


def delivery_opening(pump: PumpModel, duty: Duty) -> float:
    return DELIVERY.opening(pump.spare_head(duty) / duty.flow**2)


def _remark(duty: Duty) -> str:
    if duty.flow == 0:
        return say("The pump churns against the shut valve. A real one would soon run hot.")
    if duty.head_ratio < 0.9:
        return say("The water is white with vapour, and the pump rattles as if it were pumping gravel.")
    if duty.head_ratio < 0.97:
        return say("The water in the suction pipe turns milky and the pump crackles.")
    if duty.head_ratio < 0.985:
        return say("Fine bubbles show in the suction pipe, and the pump hisses.")
    return ""
