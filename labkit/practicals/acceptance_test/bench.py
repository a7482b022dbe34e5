"""The bench of ``acceptance-test``: a delivery valve, and a closed tank whose pressure sets the NPSH."""

from collections.abc import Iterator

from labkit.authoring import Control, Gauge, SeededRandom, say
from labkit.physics import pipes, water
from labkit.physics.constants import BAR, GRAVITY, M3_PER_H, RPM
from labkit.practicals.acceptance_test import model
from labkit.readings.sheet import Sheet
from labkit.simulation.bench import Point, Positions, Steady, VirtualBench
from labkit.simulation.roots import last_positive
from labkit.simulation.valve import Valve

_INLET, _OUTLET, _ROUGHNESS = 0.06605, 0.0403, 5e-5
# Assumed, in m per (m³/s)²: with the valve open, the pump gives about the largest flow of the sample sheet.
_SUCTION, _LOOP, _VALVE = 0.0002 / M3_PER_H**2, 0.0325 / M3_PER_H**2, Valve(0.03 / M3_PER_H**2)
_CONTROLS = (
    Control("delivery_valve", "Delivery valve", "%", 0, 100, 0.1, 40),
    Control("tank_pressure", "Pressure in the tank", "bar", -0.9, 1.0, 0.001, 0.85),
)
_FLOW_GAUGES = (
    Gauge("speed", "rpm", 0, 6000, 1),
    Gauge("suction_pressure", "bar", -1, 1.5, 0.001),
    Gauge("discharge_pressure", "bar", -1, 10, 0.01),
    Gauge("flow", "m3/h", 0, 50, 0.1),
)
_DRIVE_GAUGES = (Gauge("electric_power", "kW", 0, 12, 0.02), Gauge("motor_efficiency", "%", 0, 100, 0.01))
_THERMOMETER = Gauge("water_temperature", "degC", 0, 60, 0.1)
_AMBIENT_GAUGES = (Gauge("barometer", "hPa", 900, 1100, 0.1), Gauge("ambient_temperature", "degC", 0, 50, 0.1))
_SETTINGS = {
    "guarantee_flow": "16.8 m3/h",
    "guarantee_head": "52.5 m",
    "rated_speed": "3500 rpm",
    "rated_density": "890 kg/m3",
    "guarantee_efficiency": "51.4 %",
    "guarantee_power": "4.16 kW",
    "guarantee_npshr": "1.4 m",
    "inlet_diameter": f"{_INLET * 1000:g} mm",
    "outlet_diameter": f"{_OUTLET * 1000:g} mm",
    "gauge_height_difference": "0 m",
    "inlet_gauge_height": "0 m",
    "instruments.flow.accuracy": "0.5 %",
    "instruments.speed.accuracy": "0.1 %",
    "instruments.suction_pressure.accuracy": "0.003 bar",
    "instruments.discharge_pressure.accuracy": "0.4 % of 10 bar",
    "instruments.electric_power.accuracy": "1.5 %",
    "instruments.motor_efficiency.accuracy": "1 %",
}
# In m³/h at the test speed, which is 2.4 % above the rated: two of them lie closely about the guarantee.
_FLOWS = (0.0, 5.0, 11.0, 16.8, 17.65, 24.0, 30.0, 35.0)
_REPEATS = 4
_SWEPT_FLOWS = (11.0, 17.4, 26.0)
_MARGINS = (5.0, 2.0, 0.9, 0.45, 0.2, 0.06, -0.05, -0.14)


class AcceptanceBench(VirtualBench):
    def __init__(self, rng: SeededRandom) -> None:
        self.pump = model.pump_for(rng)
        self._temperature, self._air = 29.3 + rng.offset("water", 2), 24 + rng.offset("air", 3)
        self._barometer = 96259 + rng.offset("barometer", 800)
        self._density = float(water.density(self._temperature))
        gauges = (*_FLOW_GAUGES, *_DRIVE_GAUGES, _THERMOMETER, *_AMBIENT_GAUGES)
        super().__init__(rng, _CONTROLS, gauges, dict(_SETTINGS))

    def steady(self, positions: Positions) -> Steady:
        pump, tank, weight = self.pump, positions["tank_pressure"] * BAR, self._density * GRAVITY
        resistance = _LOOP + _VALVE.resistance(positions["delivery_valve"])

        def head(flow: float) -> float:
            return model.head_ratio(self._margin(flow, tank)) * pump.head(flow, pump.speed(flow))

        shut = positions["delivery_valve"] <= 0
        flow = 0.0 if shut else last_positive(lambda flow: head(flow) - resistance * flow**2, 0, 45 * M3_PER_H)
        speed = pump.speed(flow)
        shaft = pump.shaft_power(flow, speed) * self._density / 1000
        inlet = tank / weight - _SUCTION * flow**2 - float(pipes.velocity_head(flow, _INLET, GRAVITY))
        values = {
            "speed": speed / RPM,
            "suction_pressure": inlet * weight / BAR,
            "discharge_pressure": (inlet + head(flow) - self._unseen_head(flow)) * weight / BAR,
            "flow": flow / M3_PER_H,
            "electric_power": pump.electric_power(shaft) / 1000,
            "motor_efficiency": 100 * shaft / pump.electric_power(shaft),
            "water_temperature": self._temperature,
            "barometer": self._barometer / 100,
            "ambient_temperature": self._air,
        }
        return Steady(values, _remark(shut, self._margin(flow, tank)))

    def full_test(self) -> dict[str, Sheet]:
        flows = [flow and flow + self._rng.offset(f"flow/{flow}", 0.012 * flow) for flow in _FLOWS]
        points = [Point({"delivery_valve": self._opening(flow * M3_PER_H)}) for flow in flows for _ in range(_REPEATS)]
        sweeps = [point for flow in _SWEPT_FLOWS for point in self._sweep(flow * M3_PER_H)]
        return {
            "readings": self._sheet("readings", points, (*_FLOW_GAUGES, *_DRIVE_GAUGES, _THERMOMETER)),
            "npsh_sweep": self._sheet("npsh_sweep", sweeps, (*_FLOW_GAUGES, _THERMOMETER)),
            "ambient": self._sheet("ambient", [Point({})], _AMBIENT_GAUGES),
        }

    def _keys(self, table: str, positions: Positions) -> dict[str, tuple[str, str]]:
        """The valve's position names a point or a run, so readings that leave it alone belong together."""
        column = {"readings": "point", "npsh_sweep": "run"}.get(table)
        return {column: (f"{positions['delivery_valve']:g} %", "")} if column else {}

    def _margin(self, flow: float, tank: float) -> float:
        above_vapour = self._barometer + tank - float(water.vapour_pressure(self._temperature))
        available = above_vapour / (self._density * GRAVITY) - _SUCTION * flow**2
        return available - self.pump.npsh_required(flow, self.pump.speed(flow))

    def _unseen_head(self, flow: float) -> float:
        """What the gauges do not show: the gain in velocity head, and friction over two bores at each flange."""
        viscosity = water.viscosity(self._temperature) / self._density
        losses = (
            pipes.pipe_loss(flow, bore, 2 * bore, roughness=_ROUGHNESS, kinematic_viscosity=viscosity, gravity=GRAVITY)
            for bore in (_INLET, _OUTLET)
        )
        gain = pipes.velocity_head(flow, _OUTLET, GRAVITY) - pipes.velocity_head(flow, _INLET, GRAVITY)
        return float(gain + sum(losses))

    def _opening(self, flow: float) -> float:
        return flow and _VALVE.opening(self.pump.head(flow, self.pump.speed(flow)) / flow**2 - _LOOP)

    def _sweep(self, flow: float) -> Iterator[Point]:
        for margin in _MARGINS:
            tank = (margin - self._margin(flow, 0.0)) * self._density * GRAVITY / BAR
            yield Point({"delivery_valve": self._opening(flow), "tank_pressure": tank})


def _remark(shut: bool, margin: float) -> str:
    if shut:
        return say("The valve is shut. Take the reading quickly, before the casing warms.")
    return say("The pump crackles, and the water in the suction spool is cloudy.") if margin < 0.2 else ""


def build(seed: int) -> AcceptanceBench:
    return AcceptanceBench(SeededRandom(seed))
